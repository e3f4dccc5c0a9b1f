//! What only `~=` allows: dropping, copying and reordering computations.

use crate::kernel::{Effects, MetaKind, Op, Term, TypeNode};
use crate::prove::compare::Comparer;
use crate::prove::derivation::part::Part;
use crate::prove::derivation::rewrite::Direction;
use crate::prove::derivation::rules::Rule::*;
use crate::prove::derivation::{Proved, Rewriting};
use crate::prove::normalise::Normaliser;
use crate::prove::terms::{is_trivial, suspended_arms};
use crate::stack::deep;

impl Normaliser<'_> {
    /// Whether it is a stuck computation that at most chooses, with a result that says nothing.
    pub(in crate::prove) fn is_idle(&self, term: Term) -> bool {
        let store = self.store();
        let TypeNode::Returner(effects, result) = store.type_node(store.type_of(term)) else { return false };
        matches!(store.op(term), Op::Var(..) | Op::Meta(_) | Op::Force | Op::Apply | Op::First | Op::Second)
            && effects.within(Effects::CHOOSE)
            && is_trivial(store, result)
    }

    pub(in crate::prove) fn discard_last(&mut self, term: Term) -> Proved {
        let Some(sequence) = self.as_sequence(term)? else { return Ok(None) };
        let result = self.normalise(self.child(sequence.term, 1))?;
        let Some(constant) = self.inside(sequence.term, 1, result)? else { return Ok(None) };
        let Some(discarded) = self.forward(Discard, constant.term)? else { return Ok(None) };
        [constant, discarded].into_iter().try_fold(sequence, |rewriting, step| self.then(rewriting, step)).map(Some)
    }

    /// Takes out a binding that need not run, or a later run of the same computation.
    pub(in crate::prove) fn drop_repeats(&mut self, term: Term) -> Proved {
        if let Some(step) = self.forward_any(&[Discard, BeforeOmega], term)? {
            return Ok(Some(step));
        }
        let (first, rest) = (self.child(term, 0), self.child(term, 1));
        let repeatable = Effects::DIVERGE | Effects::ERROR | Effects::READ;
        let may_repeat = match (self.op(first), self.store().type_node(self.store().type_of(first))) {
            (Op::Var(..), _) => true,
            (Op::Meta(meta), _) if self.store().meta(meta).kind == MetaKind::NeedVariable => true,
            (_, ty) => matches!(ty, TypeNode::Returner(effects, _) if effects.within(repeatable)),
        };
        if !may_repeat || !self.occurs(rest, first, 1)? {
            return Ok(None);
        }
        if let Some(step) = self.forward_any(&[NeedShare, KnownResult], term)?
            && !self.store().alike(step.term, term)
        {
            return Ok(Some(step));
        }
        let again = self.store_mut().shift(first, 1)?;
        let Some(hoisted) = self.hoist(rest, again)? else { return Ok(None) };
        let Some(adjacent) = self.inside(term, 1, hoisted)? else { return Ok(None) };
        self.forward(Copy, adjacent.term)?.map(|step| self.then(adjacent, step)).transpose()
    }

    /// Rewrites the term to `wanted to x. …`, if everything that runs before `wanted` commutes with it.
    fn hoist(&mut self, term: Term, wanted: Term) -> Proved {
        let is_operation = matches!(self.op(wanted), Op::Print | Op::Read | Op::Write);
        if !is_operation && !self.occurs(term, wanted, 0)? {
            return Ok(None);
        }
        deep(|| self.hoist_present(term, wanted))
    }

    fn hoist_present(&mut self, term: Term, wanted: Term) -> Proved {
        self.spend(1)?;
        if suspended_arms(self.store(), term).is_some() {
            return self.hoist_from_arms(term, wanted);
        }
        let is_cell = self.op(term) == Op::Need;
        let Some(exposed) = (if is_cell { Some(Rewriting::at(term)) } else { self.as_sequence(term)? }) else {
            return Ok(None);
        };
        if !is_cell && self.store().alike(self.child(exposed.term, 0), wanted) {
            return Ok(Some(exposed));
        }
        let shifted = self.store_mut().shift(wanted, 1)?;
        let Some(below) = deep(|| self.hoist_present(self.child(exposed.term, 1), shifted))? else { return Ok(None) };
        let Some(adjacent) = self.inside(exposed.term, 1, below)? else { return Ok(None) };
        let swapped = if is_cell { self.backward(ToNeedSwap, adjacent.term)? } else { self.swap(adjacent.term)? };
        let Some(swapped) = swapped else { return Ok(None) };
        let rewriting = self.then(exposed, adjacent)?;
        self.then(rewriting, swapped).map(Some)
    }

    fn hoist_from_arms(&mut self, term: Term, wanted: Term) -> Proved {
        let (case, shifted) = (self.child(term, 0), self.store_mut().shift(wanted, 1)?);
        let mut parts = [Rewriting::at(self.child(case, 0)); 3];
        for position in [1, 2] {
            let thunk = self.child(case, position);
            let Some(arm) = self.hoist(self.child(thunk, 0), shifted)? else { return Ok(None) };
            parts[position] = self.rebuilt(thunk, &[arm])?;
        }
        let case = self.rebuilt(case, &parts)?;
        let rewriting = self.rebuilt(term, &[case])?;
        self.backward(ToCase, rewriting.term)?.map(|step| self.then(rewriting, step)).transpose()
    }

    fn swap(&mut self, term: Term) -> Proved {
        if let Some(step) = self.forward_any(&[SwapReaders, SwapPure, SwapChoice], term)? {
            return Ok(Some(step));
        }
        self.backward(SwapPure, term)?.map_or_else(|| self.backward(SwapChoice, term), |step| Ok(Some(step)))
    }
}

impl Comparer<'_> {
    /// Brings what one side does first to the front of the other, by the `swap` principles.
    pub(in crate::prove) fn compare_reordered(&mut self, left: Term, right: Term) -> Proved {
        for flipped in [false, true] {
            let (leader, follower) = if flipped { (right, left) } else { (left, right) };
            let Some(leading) = self.as_sequence(leader)? else { continue };
            let first = self.child(leading.term, 0);
            let following = match (self.hoist(follower, first)?, self.available(RunFirst)) {
                // What is pure may also come from inside a thunk.
                (None, Some(rule)) if self.occurs(follower, first, 0)? => {
                    self.rewrite(rule, Direction::Forward, follower, Some(first))?
                }
                (hoisted, _) => hoisted,
            };
            let Some(following) = following else { continue };
            let (from, to) = if flipped { (following, leading) } else { (leading, following) };
            if let Some(rewriting) = self.between(from, to, right, Self::part_by_part)? {
                return Ok(Some(rewriting));
            }
        }
        Ok(None)
    }
}
