//! Sums and `empty`: splitting into cases, and cases that cannot occur.

use crate::kernel::{Op, Sort, Term, TypeNode};
use crate::prove::derivation::part::Part;
use crate::prove::derivation::rewrite::Direction;
use crate::prove::derivation::rules::Rule;
use crate::prove::derivation::rules::Rule::*;
use crate::prove::derivation::{Derivation, Proved, Rewriting};
use crate::prove::normalise::Normaliser;
use crate::prove::terms::{absurdity, inspected, is_empty};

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

    /// Whether the claim has a metavariable that `Mode::tabulate` would write out.
    pub(in crate::prove) fn has_tables(&self) -> bool {
        let store = self.store();
        let is_sum = |ty| matches!(store.type_node(ty), TypeNode::Sum(..));
        self.goal
            .variables
            .iter()
            .map(|meta| store.meta(meta))
            .any(|meta| is_sum(meta.ty) && meta.holes.iter().any(|&hole| is_sum(hole)))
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
        let store = self.store();
        let is_sum = |term: Term| matches!(store.type_node(store.type_of(term)), TypeNode::Sum(..));
        let is_open = |&argument: &Term| is_sum(argument) && !matches!(store.op(argument), Op::Inl(_) | Op::Inr(_));
        let open = store.children(term).iter().copied().find(is_open).filter(|_| is_sum(term));
        let sum = open.map(|argument| inspected(self.store(), argument).unwrap_or(argument));
        sum.map_or(Ok(None), |sum| self.split(term, sum))
    }
}
