//! The decisions that make a trial. Two explorers take turns: one goes through every sequence of decisions,
//! cheapest first, as Lazy SmallCheck does, and one decides at random.

/// One way to go on.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Choice {
    /// What it adds to the size of the trial. Choices that cost nothing must not be able to go on for ever.
    pub(crate) cost: u32,
    /// How much a random trial favours it.
    pub(crate) weight: u32,
}

/// A trial must be a function of what [`Choices::pick`] and [`Choices::vary`] return, since it is replayed.
pub(crate) struct Choices {
    systematic: Systematic,
    random: u64,
    trials: u64,
    is_random: bool,
    fingerprint: u64,
}

/// Depth-first search under a bound on the total cost, which grows when the tree is used up.
#[derive(Default)]
struct Systematic {
    path: Vec<Decision>,
    replayed: usize,
    bound: u32,
    spent: u32,
    pruned: bool,
}

struct Decision {
    taken: usize,
    next: Option<usize>,
}

/// The first trials are all systematic, so that a claim with a tiny counterexample gets that one.
const OPENING: u64 = 8;
/// After them, one trial in this many is.
const TURN: u64 = 3;

impl Choices {
    pub(crate) fn new(seed: u64) -> Self {
        Self { systematic: Systematic::default(), random: seed, trials: 0, is_random: false, fingerprint: 0 }
    }

    /// Starts the next trial, unless every sequence of decisions has been tried.
    pub(crate) fn begin(&mut self) -> bool {
        if self.trials > 0 && !self.is_random && !self.systematic.advance() {
            return false;
        }
        self.is_random = self.trials >= OPENING && !self.trials.is_multiple_of(TURN);
        self.trials += 1;
        self.fingerprint = 0;
        true
    }

    /// The position of one of the options, or `None` if the trial can afford none and must be given up.
    pub(crate) fn pick(&mut self, options: impl Iterator<Item = Choice> + Clone) -> Option<usize> {
        let position = if self.is_random { self.draw(options) } else { self.systematic.pick(options) }?;
        self.fingerprint = mix(self.fingerprint.wrapping_add(position as u64 + 1));
        Some(position)
    }

    /// Like [`Choices::pick`], among things with their cost and weight.
    pub(crate) fn among<T: Copy>(&mut self, options: &[(T, u32, u32)]) -> Option<T> {
        self.pick(options.iter().map(|&(_, cost, weight)| Choice { cost, weight })).map(|position| options[position].0)
    }

    /// A setting that only sways weights: any of these in a random trial, and otherwise the first.
    pub(crate) fn vary<T: Copy>(&mut self, settings: &[T]) -> T {
        settings[if self.is_random { self.below(settings.len() as u64) as usize } else { 0 }]
    }

    /// How large a random trial should be. It is the logarithm of the number of trials so far.
    pub(crate) fn size(&self) -> u32 {
        self.trials.max(1).ilog2()
    }

    /// A hash of this trial's decisions.
    pub(crate) fn fingerprint(&self) -> u64 {
        self.fingerprint
    }

    fn draw(&mut self, mut options: impl Iterator<Item = Choice> + Clone) -> Option<usize> {
        let total: u64 = options.clone().map(|option| u64::from(option.weight)).sum();
        if total == 0 {
            return cheapest(options);
        }
        let (target, mut passed) = (self.below(total), 0);
        options.position(|option| {
            passed += u64::from(option.weight);
            target < passed
        })
    }

    /// Steele, Lea and Flood's SplitMix64. It is written out so that no new release of a crate can change a verdict.
    fn below(&mut self, bound: u64) -> u64 {
        self.random = self.random.wrapping_add(0x9e37_79b9_7f4a_7c15);
        ((u128::from(mix(self.random)) * u128::from(bound)) >> 64) as u64
    }
}

/// The position of the first option of least cost.
pub(super) fn cheapest(options: impl Iterator<Item = Choice>) -> Option<usize> {
    options.enumerate().min_by_key(|(_, option)| option.cost).map(|(position, _)| position)
}

fn mix(bits: u64) -> u64 {
    let bits = (bits ^ (bits >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let bits = (bits ^ (bits >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    bits ^ (bits >> 31)
}

impl Systematic {
    fn pick(&mut self, options: impl Iterator<Item = Choice> + Clone) -> Option<usize> {
        let left = self.bound - self.spent;
        self.pruned |= options.clone().any(|option| option.cost > left);
        let from = self.path.get(self.replayed).map_or(0, |decision| decision.taken);
        let mut affordable = options.enumerate().skip(from).filter(|(_, option)| option.cost <= left);
        let (taken, option) = affordable.next()?;
        let decision = Decision { taken, next: affordable.next().map(|(position, _)| position) };
        match self.path.get_mut(self.replayed) {
            Some(old) => *old = decision,
            None => self.path.push(decision),
        }
        self.replayed += 1;
        self.spent += option.cost;
        Some(taken)
    }

    /// Moves on to the next sequence, if there is one.
    fn advance(&mut self) -> bool {
        self.path.truncate(self.replayed);
        (self.replayed, self.spent) = (0, 0);
        while let Some(last) = self.path.pop() {
            if let Some(taken) = last.next {
                self.path.push(Decision { taken, next: None });
                return true;
            }
        }
        self.bound += 1;
        std::mem::take(&mut self.pruned)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::collections::BTreeSet;

    #[test]
    fn a_finite_tree_is_used_up_even_where_random_trials_never_go() {
        let (mut choices, mut seen) = (Choices::new(1), BTreeSet::new());
        while choices.begin() {
            seen.insert([(); 3].map(|()| choices.among(&[('a', 0, 1), ('b', 1, 0), ('c', 2, 0)])));
        }
        assert_eq!(seen.len(), 27);
    }

    #[test]
    fn the_first_trials_come_cheapest_first() {
        let mut choices = Choices::new(1);
        let lengths = [(); 6].map(|()| {
            choices.begin();
            (0..).find(|_| choices.among(&[(true, 0, 1), (false, 1, 1)]) == Some(true))
        });
        assert_eq!(lengths, [0, 0, 1, 0, 1, 2].map(Some));
    }
}
