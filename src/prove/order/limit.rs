//! Fixed-point induction. Some recursions are replaced by their `n`th approximants, and the claim is shown for all `n`.

use crate::kernel::{Children, Op, Step, Store, Term, Type};
use crate::prove::budget::Stop;
use crate::prove::compare::{Comparer, MANAGEABLE};
use crate::prove::derivation::part::Part;
use crate::prove::derivation::rules::{RewriteRule, Rule};
use crate::prove::derivation::{Proved, Rewriting};
use crate::prove::terms::subterms;
use crate::stack::deep;

/// How many of a side's recursions are tried one at a time.
const MAX_SINGLES: usize = 3;

const STEPS_FOR_A_TRY: usize = 20_000;

/// Which of a side's recursions become approximants.
#[derive(Clone, Copy, PartialEq)]
enum Chosen {
    None,
    Outermost,
    /// The outermost one at this position.
    Only(usize),
    All,
}

/// The ways to approximate the sides with the number `count`, likeliest first. For `<=`, the right side may stay whole.
pub(in crate::prove) fn approximations(
    store: &mut Store,
    sides: [Term; 2],
    count: Term,
    is_ordered: bool,
) -> Vec<[Term; 2]> {
    use Chosen::*;
    let singles = (0..MAX_SINGLES).map(|position| [Only(position), None]);
    let ways: Vec<[Chosen; 2]> = match is_ordered {
        true => [[Outermost, None]].into_iter().chain(singles).chain([[All, None], [Outermost; 2]]).collect(),
        false => vec![[Outermost; 2], [All; 2]],
    };
    let mut found = Vec::new();
    for way in ways.into_iter().filter(|_| sides.iter().all(|&side| store.size(side) <= MANAGEABLE)).collect::<Vec<_>>()
    {
        let [left, right] = [0, 1].map(|side| approximated(store, sides[side], count, way[side], &mut 0));
        found.extend(left.zip(right).map(<[Term; 2]>::from).filter(|own| *own != sides && !found.contains(own)));
    }
    found
}

/// The ways to approximate one of the term's outermost recursions.
pub(in crate::prove) fn single_approximations(store: &mut Store, term: Term, count: Term) -> Vec<Term> {
    let ways = (0..2 * MAX_SINGLES).map(|position| approximated(store, term, count, Chosen::Only(position), &mut 0));
    ways.take_while(|&way| way != Some(term)).flatten().collect()
}

/// The term with each approximant as its recursion.
pub(in crate::prove) fn without_counts(store: &mut Store, term: Term) -> Term {
    if !store.is_inductive(term) {
        return term;
    }
    let (op, children) = store.open(term);
    let children: Children = children.into_iter().map(|child| deep(|| without_counts(store, child))).collect();
    match op {
        Op::Unrolled(ty) => store.remake(term, Op::Rec(ty), &children[1..]),
        _ => store.remake(term, op, &children),
    }
    .unwrap_or(term)
}

fn approximated(store: &mut Store, term: Term, count: Term, chosen: Chosen, passed: &mut usize) -> Option<Term> {
    let (op, mut children) = store.open(term);
    let is_recursion = matches!(op, Op::Rec(_) | Op::Unrolled(_));
    if chosen == Chosen::None || !store.is_inductive(term) {
        return Some(term);
    }
    for (position, child) in children.iter_mut().enumerate().filter(|_| !is_recursion || chosen == Chosen::All) {
        let count = store.shift(count, op.binds(position)).ok()?;
        *child = deep(|| approximated(store, *child, count, chosen, passed))?;
    }
    *passed += usize::from(matches!(op, Op::Rec(_)));
    match op {
        Op::Rec(ty) if !matches!(chosen, Chosen::Only(position) if position + 1 != *passed) => {
            store.remake(term, Op::Unrolled(ty), &[count, children[0]]).ok()
        }
        _ => store.remake(term, op, &children).ok(),
    }
}

pub(in crate::prove) fn has_approximant(store: &Store, sides: [Term; 2]) -> bool {
    sides.iter().any(|&side| store.is_inductive(side) && store.size(side) <= MANAGEABLE)
        && subterms(store, &sides).into_iter().any(|term| matches!(store.op(term), Op::Unrolled(_)))
}

impl Comparer<'_> {
    pub(in crate::prove) fn below_in_the_limit(&mut self, left: Term, right: Term) -> Proved {
        self.in_the_limit(left, right, true)?.map_or_else(|| self.below(left, right), |found| Ok(Some(found)))
    }

    /// Uses what the assumptions say of approximants.
    pub(in crate::prove) fn in_the_limit(&mut self, left: Term, right: Term, is_ordered: bool) -> Proved {
        let rule = self.available(if is_ordered { Rule::FixedPoint } else { Rule::SameLimit });
        let Some(RewriteRule::Law(law, _)) = rule else { return Ok(None) };
        let mut rules = self.assumptions();
        rules.extend(self.orderings().into_iter().filter(|_| is_ordered));
        rules.retain(|rule| has_approximant(self.store(), [rule.statement().left, rule.statement().right]));
        if rules.is_empty() {
            return Ok(None);
        }
        let (from, to) = (self.normalise(left)?, self.normalise(right)?);
        let store = self.store_mut();
        let (count, mut ways) = (store.make(Op::Var(0, Type::NAT), &[])?, Vec::new());
        for (from, to) in [(Rewriting::at(left), Rewriting::at(right)), (from, to)] {
            let sides = [store.shift(from.term, 1)?, store.shift(to.term, 1)?];
            ways.extend(approximations(store, sides, count, is_ordered).into_iter().map(|sides| (from, to, sides)));
        }
        // A lemma that fits as it stands is looked for before any that needs more.
        for (is_thorough, (from, to, [one, other])) in
            [false, true].into_iter().flat_map(|is_thorough| ways.iter().map(move |&way| (is_thorough, way)))
        {
            let found = match (is_thorough, is_ordered) {
                (false, _) => self.bridge(&rules, one, other)?,
                (true, _) if from.term != self.normalise(from.term)?.term => None,
                (true, true) => self.within_reason(|prover| prover.below(one, other))?,
                (true, false) => {
                    self.within_reason(|prover| prover.with_last_resort(true, |prover| prover.equate(one, other)))?
                }
            };
            if let Some(found) = found {
                let fact = self.fact_of(found).and_then(|fact| self.offer(Step::Limit { fact, law }))?;
                return self.between(from, to, right, |_, _, term| Ok(Some(Rewriting { term, fact: Some(fact) })));
            }
        }
        Ok(None)
    }

    /// A search that takes long has found nothing.
    pub(in crate::prove) fn within_reason(&mut self, search: impl FnOnce(&mut Self) -> Proved) -> Proved {
        match self.with_budget(STEPS_FOR_A_TRY, Stop::GraphBudget, search) {
            Err(Stop::GraphBudget | Stop::Unexplained) => self.spend(0).map(|()| None),
            found => found,
        }
    }
}
