//! What to try where a comparison is stuck at a match on a bound variable, or at a recursion.

use super::Comparer;
use crate::kernel::{Op, Sort, Store, Term};
use crate::prove::derivation::part::Part;
use crate::prove::derivation::{Proved, Rewriting};
use crate::stack::deep;

/// How many detours there may be on one path. A program with no unknown in it is just run, and may take more.
const MAX_DETOURS: (usize, usize) = (7, 200);

/// How often all the recursions of both sides are unfolded together.
const MAX_ROUNDS: usize = 4;

/// A way to relate two terms.
pub(in crate::prove) type Relate<'a> = fn(&mut Comparer<'a>, Term, Term) -> Proved;

impl<'a> Comparer<'a> {
    /// Runs `search`, unless too many detours lead to these sides already.
    pub(in crate::prove) fn detour(&mut self, sides: [Term; 2], search: impl FnOnce(&mut Self) -> Proved) -> Proved {
        let store = self.store();
        let is_closed =
            sides.iter().all(|&side| store.reach(store.free(side)) == 0 && store.metas_in(side).iter().len() == 0);
        if self.detours >= if is_closed { MAX_DETOURS.1 } else { MAX_DETOURS.0 } {
            return Ok(None);
        }
        self.detours += 1;
        let found = search(self);
        self.detours -= 1;
        found
    }

    pub(in crate::prove) fn without_detours(&mut self, search: impl FnOnce(&mut Self) -> Proved) -> Proved {
        let outer = std::mem::replace(&mut self.detours, usize::MAX / 2);
        let found = search(self);
        self.detours = outer;
        found
    }

    pub(in crate::prove) fn by_unfolding(&mut self, left: Term, right: Term, relate: Relate<'a>) -> Proved {
        if let Some(subject) = [left, right].into_iter().find_map(|side| matched_first(self.store(), side)) {
            return self.detour([left, right], |prover| prover.by_match(left, right, subject, relate));
        }
        let (from, to) = (self.unfold_head(left)?, self.unfold_head(right)?);
        // With a recursion on each side, either may be the one that is behind.
        let ways = [(from.is_some(), None, to), (to.is_some(), from, None)];
        for (_, from, to) in ways.into_iter().filter(|(_, from, to)| from.or(*to).is_some()) {
            let (from, to) = (from.unwrap_or(Rewriting::at(left)), to.unwrap_or(Rewriting::at(right)));
            let cost = 2 * usize::from(ways[0].0 && ways[1].0);
            self.detours += cost;
            let found = self.detour([left, right], |prover| prover.between(from, to, right, relate));
            self.detours -= cost;
            if !matches!(found, Ok(None)) {
                return found;
            }
        }
        Ok(None)
    }

    /// At each place where the sides differ, one has a recursion and the other has its unfolding. Nothing around
    /// those places is evaluated, since that may never end.
    pub(in crate::prove) fn by_unfolding_in_place(&mut self, left: Term, right: Term) -> Proved {
        let store = self.store();
        if store.alike(left, right) {
            return Ok(Some(Rewriting::at(left)));
        }
        if !store.is_inductive(left) && !store.is_inductive(right) {
            return Ok(None);
        }
        self.spend(1)?;
        for (position, side) in [left, right].into_iter().enumerate() {
            if let Op::Rec(_) = self.op(side)
                && let Some(unfolded) = self.unfold_recursion(side)?
            {
                let mut ends = [left, right].map(Rewriting::at);
                ends[position] = unfolded;
                if let Some(found) = self.without_detours(|own| own.between(ends[0], ends[1], right, Self::equate))? {
                    return Ok(Some(found));
                }
            }
        }
        self.pairwise(left, right, |prover, _, left, right| deep(|| prover.by_unfolding_in_place(left, right)))
    }

    /// Unfolds the recursions of both sides, wherever they stand.
    pub(in crate::prove) fn by_unfolding_all(&mut self, left: Term, right: Term) -> Proved {
        let (mut from, mut to) = (Rewriting::at(left), Rewriting::at(right));
        for _ in 0..MAX_ROUNDS {
            let (next, other) = (self.unfold_outermost(from.term)?, self.unfold_outermost(to.term)?);
            if next.fact.or(other.fact).is_none() {
                break;
            }
            (from, to) = (self.then(from, next)?, self.then(to, other)?);
            let found = self.without_detours(|prover| prover.between(from, to, right, Self::equate));
            if !matches!(found, Ok(None)) {
                return found;
            }
        }
        Ok(None)
    }

    fn by_match(&mut self, left: Term, right: Term, subject: Term, relate: Relate<'a>) -> Proved {
        let (Some(from), Some(to)) = (self.split_data(left, subject)?, self.split_data(right, subject)?) else {
            return Ok(None);
        };
        let arms = |prover: &mut Self, left, right| {
            prover.pairwise(left, right, |prover, _, left, right| relate(prover, left, right))
        };
        self.between(from, to, right, |prover, left, right| match prover.store().sort(prover.store().type_of(left)) {
            Sort::Computation => prover.pairwise(left, right, |prover, _, left, right| arms(prover, left, right)),
            _ => arms(prover, left, right),
        })
    }
}

/// What the match that the term runs first inspects, if that has a bound variable. Induction splits on any other.
fn matched_first(store: &Store, mut term: Term) -> Option<Term> {
    loop {
        term = match (store.op(term), store.children(term)) {
            (Op::Match, &[subject, ..]) if store.op(subject) != Op::Match => {
                return (store.reach(store.free(subject)) > 0).then_some(subject);
            }
            (op, &[first, ..]) if matches!(op, Op::Match | Op::Force) || store.is_frame(term) => first,
            _ => return None,
        };
    }
}
