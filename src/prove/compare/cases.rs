//! Comparing two terms case by case.

use super::recursion::Relate;
use super::{Comparer, MANAGEABLE};
use crate::kernel::{Op, Store, Term};
use crate::prove::budget::Search;
use crate::prove::derivation::part::Part;
use crate::prove::derivation::rules::Rule;
use crate::prove::derivation::{Proved, Rewriting};
use crate::prove::terms::{abstract_subterms, absurdity, find_in_scope, inspected, is_empty, suspended_arms};
use crate::stack::deep;

impl<'a> Comparer<'a> {
    /// Shows that two terms are equal in each case of `sum`.
    pub(in crate::prove) fn by_cases(&mut self, left: Term, right: Term, sum: Term) -> Proved {
        let (from, to) = (self.as_case_on(left, sum)?, self.as_case_on(right, sum)?);
        let (Some(from), Some(to)) = (from, to) else { return Ok(None) };
        self.between(from, to, right, Self::arm_by_arm)
    }

    /// Splits on the first sum that either side inspects anywhere, and that is in scope here.
    pub(in crate::prove) fn by_any_cases(&mut self, left: Term, right: Term) -> Proved {
        let mut inspects =
            |store: &mut Store, term: Term| inspected(store, term).filter(|&sum| is_unknown_sum(store, sum));
        let size = self.store().size(left).max(self.store().size(right));
        self.spend(size.min(MANAGEABLE) as usize)?;
        let sum = [left, right].into_iter().find_map(|side| find_in_scope(self.store_mut(), side, &mut inspects));
        sum.map_or(Ok(None), |sum| self.by_cases(left, right, sum))
    }

    #[inline(never)]
    pub(in crate::prove) fn compare_cases(&mut self, left: Term, right: Term, sum: Term) -> Proved {
        // Sums that are the same only up to η must not be split on one after the other.
        if let (Some(one), Some(other)) = (inspected(self.store(), left), inspected(self.store(), right))
            && (self.at_leaves.is_some() || self.op(one) == self.op(other))
            && !self.store().alike(one, other)
            && let Some(rewriting) = self.arm_by_arm(left, right)?
        {
            return Ok(Some(rewriting));
        }
        if is_unknown_sum(self.store(), sum) { self.by_cases(left, right, sum) } else { self.arm_by_arm(left, right) }
    }

    /// The term as a `case` on `sum` whose arms do not mention it.
    pub(in crate::prove) fn as_case_on(&mut self, term: Term, sum: Term) -> Proved {
        let exposed = self.expose(term, sum)?;
        let is_case = self.op(term) == Op::Case || suspended_arms(self.store(), term).is_some();
        let is_normal = self.is_normal(exposed.term);
        if is_case && is_normal && inspected(self.store(), term).is_some_and(|own| self.store().alike(own, sum)) {
            return Ok(Some(exposed));
        }
        self.split(exposed.term, sum)?.map(|step| self.then(exposed, step)).transpose()
    }

    /// Where `part` is a projection of a pair, writes that pair out as its parts, so that `part` shows in it.
    pub(in crate::prove) fn expose(&mut self, term: Term, part: Term) -> Search<Rewriting> {
        let (Op::Fst | Op::Snd, Some(rule)) = (self.op(part), self.available(Rule::EtaPair)) else {
            return Ok(Rewriting::at(term));
        };
        let pair = self.child(part, 0);
        let outer = deep(|| self.expose(term, pair))?;
        let store = self.store_mut();
        let parts = [store.make(Op::Fst, &[pair])?, store.make(Op::Snd, &[pair])?];
        let (written_out, body) =
            (store.make(Op::Pair, &parts)?, abstract_subterms(store, outer.term, 0, &[Some(pair)]));
        let Some(target) = body.and_then(|body| store.substitute(body, &[written_out], 0).ok()) else {
            return Ok(outer);
        };
        self.bridge(&[rule], outer.term, target)?
            .map_or(Ok(outer), |step| self.then(outer, Rewriting { term: target, ..step }))
    }

    fn arm_by_arm(&mut self, left: Term, right: Term) -> Proved {
        self.relate_arms(left, right, Self::equate)
    }

    pub(in crate::prove) fn relate_arms(&mut self, left: Term, right: Term, relate: Relate<'a>) -> Proved {
        let parts = |prover: &mut Self, left, right| {
            prover.pairwise(left, right, |prover, _, left, right| relate(prover, left, right))
        };
        if suspended_arms(self.store(), left).and(suspended_arms(self.store(), right)).is_none() {
            return parts(self, left, right);
        }
        self.pairwise(left, right, |prover, _, left, right| {
            prover.pairwise(left, right, |prover, position, left, right| match position {
                0 => prover.equate(left, right),
                _ => parts(prover, left, right),
            })
        })
    }

    /// Looks for an impossible value in either side, if the claim has one that may give it.
    #[inline(never)]
    pub(in crate::prove) fn by_any_absurdity(&mut self, left: Term, right: Term) -> Proved {
        let store = self.store();
        if !self.goal.variables.iter().any(|meta| is_empty(store, store.meta(meta).ty)) {
            return Ok(None);
        }
        let impossible =
            [left, right].into_iter().find_map(|side| find_in_scope(self.store_mut(), side, &mut absurdity));
        impossible.map_or(Ok(None), |impossible| self.by_absurdity(left, right, impossible))
    }
}

/// Whether splitting on this value says something new.
pub(in crate::prove) fn is_unknown_sum(store: &Store, value: Term) -> bool {
    matches!(store.op(value), Op::Var(..) | Op::Meta(_) | Op::Fst | Op::Snd | Op::Absurd(_) | Op::At | Op::Call(..))
}
