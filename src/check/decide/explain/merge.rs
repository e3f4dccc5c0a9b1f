//! From the kernel's steps to those that a person would write. Nothing here is trusted: the result is checked again.

use super::routine::{Reduced, Reducer, has_case_of_computations, in_case, is_routine, laws_between};
use crate::check::verdict::extend_once;
use crate::kernel::{MetaId, Op, Relation, Store, Term};
use crate::name::Name;
use crate::stack::deep;
use rustc_hash::FxHashMap;

/// How far ahead a step looks for its like in another arm.
const LOOKAHEAD: usize = 24;
/// A reduction copies, so it may make a term larger. Beyond this factor the small steps are shown.
const MAX_GROWTH: u32 = 4;

#[derive(Clone, PartialEq)]
pub(super) struct Chain {
    pub(super) start: Term,
    pub(super) strides: Vec<Stride>,
}

#[derive(Clone, PartialEq)]
pub(super) struct Stride {
    /// The term after the step.
    pub(super) term: Term,
    /// The child positions down to what was rewritten.
    pub(super) path: Vec<usize>,
    pub(super) laws: Vec<Name>,
    pub(super) relation: Relation,
    pub(super) is_backward: bool,
}

/// The chain, in the case where some variables are `known`, with no step that only makes routine reductions.
pub(super) fn merged(store: &mut Store, small: &Chain, known: &[(MetaId, Term)]) -> Option<Chain> {
    let mut chain = between_reduced_terms(store, small, known)?;
    chain.drop_circles(store);
    chain.pair_arms(store);
    // In a case, the point is how the two sides meet, so each run of reductions is one step.
    chain.join(store, |one, next| {
        let is_wanted = !known.is_empty() || one.laws.iter().all(is_routine) || next.laws.iter().all(is_routine);
        is_wanted && one.is_backward == next.is_backward && one.is_reduction() && next.is_reduction()
    });
    Some(chain)
}

fn between_reduced_terms(store: &mut Store, small: &Chain, known: &[(MetaId, Term)]) -> Option<Chain> {
    let terms: Vec<Term> = small.terms().collect();
    let mut reducer = Reducer::new(store, known);
    let reduced = terms.iter().map(|&term| reducer.reduce(term)).collect::<Option<Vec<Reduced>>>()?;
    if terms.iter().zip(&reduced).any(|(&term, reduced)| store.size(reduced.term) / MAX_GROWTH > store.size(term)) {
        return None;
    }
    let [start, end] = [in_case(store, terms[0], known)?, in_case(store, *terms.last()?, known)?]
        .map(|term| Reduced { term, uses: Default::default() });
    let routine = |is_backward| Stride {
        term: end.term,
        path: Vec::new(),
        laws: Vec::new(),
        relation: Relation::Equal,
        is_backward,
    };
    let (opening, closing) = (routine(false), routine(true));
    let steps = [&opening].into_iter().chain(&small.strides).chain([&closing]);
    let (mut chain, mut before) = (Chain { start: start.term, strides: Vec::new() }, start);
    for (position, (step, after)) in steps.zip(reduced.iter().copied().chain([end])).enumerate() {
        if !store.alike(before.term, after.term) {
            let is_unchanged = position > 0 && (terms[position - 1], step.term) == (before.term, after.term);
            let path = if is_unchanged { step.path.clone() } else { difference(store, before.term, after.term) };
            let laws = if is_unchanged { step.laws.clone() } else { cited(store, step, before, after) };
            chain.strides.push(Stride { term: after.term, path, laws, ..*step });
        }
        before = after;
    }
    Some(chain)
}

/// The step's own laws, and the routine ones that it now takes in.
fn cited(store: &Store, step: &Stride, before: Reduced, after: Reduced) -> Vec<Name> {
    let mut laws = step.laws.clone();
    extend_once(&mut laws, &laws_between(before, after));
    // A split passes through thunks and contents of type `unit` that neither side shows.
    if step.is_split() {
        let is_implied = [before, after].iter().any(|side| has_case_of_computations(store, side.term));
        laws.retain(|law| law.as_str() != "eta_unit" && !(is_implied && law.as_str() == "beta_thunk"));
    }
    laws
}

impl Stride {
    pub(super) fn is_split(&self) -> bool {
        self.laws.first().is_some_and(|law| law.as_str() == "eta_sum")
    }

    fn is_reduction(&self) -> bool {
        self.laws.iter().all(|law| law.as_str().starts_with("beta_") || is_routine(law))
    }
}

impl Chain {
    pub(super) fn terms(&self) -> impl Iterator<Item = Term> {
        [self.start].into_iter().chain(self.strides.iter().map(|stride| stride.term))
    }

    fn before(&self, step: usize) -> Term {
        step.checked_sub(1).map_or(self.start, |earlier| self.strides[earlier].term)
    }

    /// Leaves out the steps between two visits to one term.
    fn drop_circles(&mut self, store: &Store) {
        let last: FxHashMap<Term, usize> = self.terms().zip(0..).collect();
        let (all, mut next) = (std::mem::take(&mut self.strides), last[&self.start]);
        while let Some(stride) = all.get(next) {
            let is_new = !store.alike(self.before(self.strides.len()), stride.term);
            self.strides.extend(is_new.then(|| stride.clone()));
            next = last[&stride.term];
        }
    }

    /// Makes one step of the same laws in several arms of a `case`. Steps in different arms may go in any order.
    fn pair_arms(&mut self, store: &mut Store) {
        let mut step = 0;
        while step < self.strides.len() {
            let mut places = vec![difference(store, self.before(step), self.strides[step].term)];
            let mut later = step + 1;
            while later < self.strides.len().min(step + LOOKAHEAD) {
                let (own, other) = (&self.strides[step], &self.strides[later]);
                let place = difference(store, self.before(later), other.term);
                let is_free = places.iter().all(|earlier| are_in_different_arms(store, own.term, earlier, &place));
                if !(is_free && is_like(own, other) && self.hoist(store, step, later, &place).is_some()) {
                    later += 1;
                }
                places.push(place);
            }
            step += 1;
        }
    }

    fn hoist(&mut self, store: &mut Store, step: usize, later: usize, place: &[usize]) -> Option<()> {
        let part = subterm(store, self.strides[later].term, place)?;
        let terms = self.strides[step..later].iter().map(|stride| replaced(store, stride.term, place, part));
        let terms = terms.collect::<Option<Vec<Term>>>()?;
        self.strides[step..].iter_mut().zip(terms).for_each(|(stride, term)| stride.term = term);
        let moved = self.strides.remove(later);
        extend_once(&mut self.strides[step].laws, &moved.laws);
        self.strides[step].path = difference(store, self.before(step), self.strides[step].term);
        Some(())
    }

    fn join(&mut self, store: &Store, is_one: impl Fn(&Stride, &Stride) -> bool) {
        for mut stride in std::mem::take(&mut self.strides) {
            if let Some(mut earlier) = self.strides.pop_if(|earlier| is_one(earlier, &stride)) {
                extend_once(&mut earlier.laws, &stride.laws);
                stride.path = difference(store, self.before(self.strides.len()), stride.term);
                stride.laws = earlier.laws;
            }
            self.strides.push(stride);
        }
    }
}

fn is_like(one: &Stride, other: &Stride) -> bool {
    let [own, others] = [one, other].map(|step| step.laws.iter().filter(|law| !is_routine(law)));
    own.eq(others) && one.is_backward == other.is_backward && one.relation == other.relation
}

fn are_in_different_arms(store: &Store, term: Term, one: &[usize], other: &[usize]) -> bool {
    let Some(fork) = one.iter().zip(other).position(|(one, other)| one != other) else { return false };
    let is_case = |case: Term| matches!(store.op(case), Op::Case | Op::Match);
    one[fork] > 0 && other[fork] > 0 && subterm(store, term, &one[..fork]).is_some_and(is_case)
}

/// The child positions down to the smallest part outside which the two are the same.
fn difference(store: &Store, mut one: Term, mut other: Term) -> Vec<usize> {
    let mut path = Vec::new();
    while store.erase(store.op(one)) == store.erase(store.op(other)) {
        let pairs = store.children(one).iter().zip(store.children(other));
        let mut differing = pairs.enumerate().filter(|(_, (one, other))| !store.alike(**one, **other));
        let (Some((position, (&left, &right))), None) = (differing.next(), differing.next()) else { break };
        path.push(position);
        (one, other) = (left, right);
    }
    path
}

pub(super) fn subterm(store: &Store, term: Term, path: &[usize]) -> Option<Term> {
    path.iter().try_fold(term, |term, &position| store.children(term).get(position).copied())
}

fn replaced(store: &mut Store, term: Term, path: &[usize], part: Term) -> Option<Term> {
    let Some((&position, rest)) = path.split_first() else { return Some(part) };
    let (op, mut children) = store.open(term);
    let child = children.get_mut(position)?;
    *child = deep(|| replaced(store, *child, rest, part))?;
    store.remake(term, op, &children).ok()
}
