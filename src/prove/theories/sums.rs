//! Sums and `empty`: splitting into cases, and cases that cannot occur.

use crate::kernel::{Effects, Meta, Op, Sort, Store, Term, Type, TypeNode};
use crate::prove::compare::MANAGEABLE;
use crate::prove::derivation::part::Part;
use crate::prove::derivation::rewrite::Direction;
use crate::prove::derivation::rules::Rule;
use crate::prove::derivation::rules::Rule::*;
use crate::prove::derivation::{Derivation, Proved, Rewriting};
use crate::prove::normalise::Normaliser;
use crate::prove::terms::{absurdity, inspected, is_empty, subterms};

impl Derivation<'_> {
    /// Makes the term a `case` on `sum`, with what is known of `sum` put into each arm.
    pub(in crate::prove) fn split(&mut self, term: Term, sum: Term) -> Proved {
        let (rule, direction) = match self.store().sort(self.store().type_of(term)) {
            Sort::Value => (Rule::EtaSum, Direction::Backward),
            Sort::Computation => (Rule::Split, Direction::Forward),
            Sort::Label => return Ok(None),
        };
        // Without these, the arms would not get rid of the `case` that called for the split.
        let reduces = self.available(Rule::BetaInl).and(self.available(Rule::BetaInr));
        let Some(rule) = reduces.and(self.available(rule)) else { return Ok(None) };
        let rewriting = self.rewrite(rule, direction, term, Some(sum))?;
        Ok(rewriting.filter(|rewriting| !self.store().alike(rewriting.term, term)))
    }

    /// Rewrites any term to `absurd` of a value of type `empty`.
    pub(in crate::prove) fn make_absurd(&mut self, term: Term, impossible: Term) -> Proved {
        let is_value = self.store().sort(self.store().type_of(term)) == Sort::Value;
        let Some(rule) = self.available(if is_value { Rule::EtaEmpty } else { Rule::FromEmpty }) else {
            return Ok(None);
        };
        self.rewrite(rule, Direction::Forward, term, Some(impossible))
    }

    /// A value of type `empty` from the variable bound at `position`.
    pub(in crate::prove) fn bound_absurdity(&mut self, op: Op, position: usize, first: Term) -> Option<Term> {
        let store = self.store_mut();
        let ty = store.bound_type(op, position, store.type_of(first)).ok()?;
        let variable = is_empty(store, ty).then(|| store.make(Op::Var(0, ty), &[]))?;
        absurdity(store, variable.ok()?)
    }

    pub(in crate::prove) fn by_absurdity(&mut self, left: Term, right: Term, impossible: Term) -> Proved {
        let (Some(from), Some(to)) = (self.make_absurd(left, impossible)?, self.make_absurd(right, impossible)?) else {
            return Ok(None);
        };
        self.between(from, to, right, |_, same, _| Ok(Some(Rewriting::at(same))))
    }

    /// Whether the claim has something that `Mode::tabulate` would write out.
    pub(in crate::prove) fn has_tables(&self) -> bool {
        let (store, sides) = (self.store(), [self.goal.left, self.goal.right]);
        let is_small = sides.iter().all(|&side| store.size(side) <= MANAGEABLE);
        let is_table = |meta: &Meta| is_sum(store, meta.ty) && meta.holes.iter().any(|&hole| is_sum(store, hole));
        self.goal.variables.iter().any(|meta| is_table(store.meta(meta)))
            || (is_small && subterms(store, &sides).into_iter().any(|term| open_argument(store, term).is_some()))
    }
}

impl Normaliser<'_> {
    pub(in crate::prove) fn simplify_case(&mut self, term: Term) -> Proved {
        let is_value = self.op(term) == Op::Case;
        let case = if is_value { term } else { self.child(term, 0) };
        let [sum, first, second] = [0, 1, 2].map(|position| self.child(case, position));
        if self.occurs(first, sum, 1)? || self.occurs(second, sum, 1)? {
            return self.split(term, sum);
        }
        if let Some(step) = self.drop_impossible_arm(term, case)? {
            return Ok(Some(step));
        }
        let rules: &[Rule] = match (self.op(first), is_value) {
            (_, true) if self.store().alike(first, second) => &[SameValues],
            (_, false) if self.store().alike(first, second) => &[SameArms],
            (Op::Inl(_), true) => &[CaseIdentity, IfIdentity],
            _ => &[],
        };
        self.forward_any(rules, term)
    }

    /// An arm that cannot be taken may as well be the other arm, and then the two merge.
    fn drop_impossible_arm(&mut self, term: Term, case: Term) -> Proved {
        for (dead, live) in [(1, 2), (2, 1)] {
            let [sum, other, dead_arm] = [0, live, dead].map(|position| self.child(case, position));
            if !self.mentions(other, 0)
                && let Some(impossible) = self.bound_absurdity(Op::Case, dead, sum)
                && let Some(copied) = self.by_absurdity(dead_arm, other, impossible)?
                && let Some(mut rewriting) = self.inside(case, dead, copied)?
            {
                if term != case {
                    rewriting = self.rebuilt(term, &[rewriting])?;
                }
                return self
                    .forward_any(&[SameValues, SameArms], rewriting.term)?
                    .map(|step| self.then(rewriting, step))
                    .transpose();
            }
        }
        Ok(None)
    }

    pub(in crate::prove) fn tabulate(&mut self, term: Term) -> Proved {
        let sum =
            open_argument(self.store(), term).map(|argument| inspected(self.store(), argument).unwrap_or(argument));
        sum.map_or(Ok(None), |sum| self.split(term, sum))
    }
}

fn is_sum(store: &Store, ty: Type) -> bool {
    matches!(store.type_node(ty), TypeNode::Sum(..))
}

/// Of a metavariable or a call that gives a sum, and the same one each time: an argument that is an unknown sum.
fn open_argument(store: &Store, mut term: Term) -> Option<Term> {
    let result = match store.type_node(store.type_of(term)) {
        TypeNode::Returner(effects, result) if effects.within(Effects::DIVERGE | Effects::ERROR) => result,
        _ => store.type_of(term),
    };
    let is_open = |&argument: &Term| {
        is_sum(store, store.type_of(argument)) && !matches!(store.op(argument), Op::Inl(_) | Op::Inr(_))
    };
    while is_sum(store, result) {
        match (store.op(term), store.children(term)) {
            (Op::Meta(_), arguments) => return arguments.iter().copied().find(is_open),
            (Op::Apply, &[_, argument]) if is_open(&argument) => return Some(argument),
            (Op::Apply, &[function, _]) => term = function,
            _ => break,
        }
    }
    None
}
