//! Reordering computations, by the `swap` principles and by assumptions.

use crate::kernel::{Op, Term};
use crate::prove::compare::Comparer;
use crate::prove::derivation::part::Part;
use crate::prove::derivation::rewrite::Direction;
use crate::prove::derivation::rules::Rule::*;
use crate::prove::derivation::{Proved, Rewriting};
use crate::prove::normalise::{Normaliser, Principles};
use crate::prove::terms::{strengthen, suspended_arms};
use crate::stack::deep;

pub(super) trait Reorders<'a>: Part<'a> {
    /// Exchanges the first two computations of `M to x. N to y. K`.
    fn swap(&mut self, term: Term) -> Proved;

    /// Rewrites the term to `wanted to x. …`, if everything that runs before `wanted` commutes with it.
    fn hoist(&mut self, term: Term, wanted: Term) -> Proved {
        let is_operation = matches!(self.derivation().op(wanted), Op::Print | Op::Read | Op::Write);
        if !is_operation && !self.derivation().occurs(term, wanted, 0)? {
            return Ok(None);
        }
        deep(|| self.hoist_present(term, wanted))
    }

    fn hoist_present(&mut self, term: Term, wanted: Term) -> Proved {
        let derivation = self.derivation();
        derivation.spend(1)?;
        if suspended_arms(derivation.store(), term).is_some() {
            return self.hoist_from_arms(term, wanted);
        }
        let is_cell = derivation.op(term) == Op::Need;
        let Some(exposed) = (if is_cell { Some(Rewriting::at(term)) } else { derivation.as_sequence(term)? }) else {
            return Ok(None);
        };
        if !is_cell && derivation.store().alike(derivation.child(exposed.term, 0), wanted) {
            return Ok(Some(exposed));
        }
        let (rest, shifted) = (derivation.child(exposed.term, 1), derivation.store_mut().shift(wanted, 1)?);
        let Some(below) = deep(|| self.hoist_present(rest, shifted))? else { return Ok(None) };
        let Some(adjacent) = self.derivation().inside(exposed.term, 1, below)? else { return Ok(None) };
        let swapped =
            if is_cell { self.derivation().backward(ToNeedSwap, adjacent.term)? } else { self.swap(adjacent.term)? };
        let Some(swapped) = swapped else { return Ok(None) };
        let rewriting = self.derivation().then(exposed, adjacent)?;
        self.derivation().then(rewriting, swapped).map(Some)
    }

    fn hoist_from_arms(&mut self, term: Term, wanted: Term) -> Proved {
        let derivation = self.derivation();
        let (case, shifted) = (derivation.child(term, 0), derivation.store_mut().shift(wanted, 1)?);
        let mut parts = [Rewriting::at(derivation.child(case, 0)); 3];
        for position in [1, 2] {
            let thunk = self.derivation().child(case, position);
            let arm = self.derivation().child(thunk, 0);
            let Some(arm) = self.hoist(arm, shifted)? else { return Ok(None) };
            parts[position] = self.derivation().rebuilt(thunk, &[arm])?;
        }
        let derivation = self.derivation();
        let case = derivation.rebuilt(case, &parts)?;
        let rewriting = derivation.rebuilt(term, &[case])?;
        derivation.backward(ToCase, rewriting.term)?.map(|step| derivation.then(rewriting, step)).transpose()
    }
}

impl<'a> Reorders<'a> for Normaliser<'a> {
    fn swap(&mut self, term: Term) -> Proved {
        if self.mode.principles == Principles::None {
            return Ok(None);
        }
        if let Some(step) = self.forward_any(&[SwapReaders, SwapPure, SwapChoice, SwapStore], term)? {
            return Ok(Some(step));
        }
        for rule in [SwapPure, SwapChoice, SwapStore] {
            if let Some(step) = self.backward(rule, term)? {
                return Ok(Some(step));
            }
        }
        Ok(None)
    }
}

impl<'a> Reorders<'a> for Comparer<'a> {
    fn swap(&mut self, term: Term) -> Proved {
        match self.normaliser.swap(term)? {
            None if self.uses_assumptions() => self.swap_by_assumption(term),
            step => Ok(step),
        }
    }
}

impl Comparer<'_> {
    /// Brings what one side does first to the front of the other.
    pub(in crate::prove) fn compare_reordered(&mut self, left: Term, right: Term) -> Proved {
        for flipped in [false, true] {
            let (leader, follower) = if flipped { (right, left) } else { (left, right) };
            let Some(leading) = self.as_sequence(leader)? else { continue };
            let first = self.child(leading.term, 0);
            let run_first = self.available(RunFirst).filter(|_| self.mode.principles != Principles::None);
            let following = match (self.hoist(follower, first)?, run_first) {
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

    /// One use of an assumption, as it stands or as it looks in a normal form.
    fn swap_by_assumption(&mut self, term: Term) -> Proved {
        let Some(target) = self.swapped(term) else { return Ok(None) };
        if let Some(step) = self.bridge_at_root(&self.assumptions(), term, target)? {
            return Ok(Some(step));
        }
        let wanted = self.normalise(target)?;
        for variant in self.variants()?.iter() {
            let Some(step) = self.rewrite_variant(variant, term)? else { continue };
            let reached = self.normalise(step.term)?;
            if self.store().alike(reached.term, wanted.term) {
                let (there, back) = (self.then(step, reached)?, self.back(target, wanted)?);
                return self.then(there, back).map(Some);
            }
        }
        Ok(None)
    }

    /// `N to y. M to x. K` for `M to x. N to y. K`.
    fn swapped(&mut self, term: Term) -> Option<Term> {
        let (first, inner) = (self.child(term, 0), self.child(term, 1));
        let (second, rest, store) = (self.child(inner, 0), self.child(inner, 1), self.store_mut());
        let (second, first) = (strengthen(store, second, 1)?, store.shift(first, 1).ok()?);
        let mut result = |index: u32, bound: Term| {
            let ty = store.bound_type(Op::To, 1, store.type_of(bound)).ok()?;
            store.make(Op::Var(index, ty), &[]).ok()
        };
        let exchanged = [result(0, first)?, result(1, second)?];
        let rest = store.substitute(rest, &exchanged, 2).ok()?;
        let inner_swapped = store.remake(term, Op::To, &[first, rest]).ok()?;
        store.remake(inner, Op::To, &[second, inner_swapped]).ok()
    }
}
