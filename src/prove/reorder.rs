//! Bringing a cell or a computation to the front of one side, to meet the other side.

use super::apply::Direction;
use super::compare::Proved;
use super::prover::{Prover, Trail};
use super::rules::Rule::*;
use super::terms::suspended_arms;
use crate::kernel::{Op, Term, TypeNode};
use crate::stack::deep;

impl Prover<'_> {
    /// Tries each of the right side's leading cells against the left side's first.
    pub(super) fn compare_cells(&mut self, left: Term, right: Term) -> Proved {
        if self.op(left) != Op::Need {
            return Ok(None);
        }
        let (mut below, mut depth) = (right, 0);
        while self.op(below) == Op::Need {
            if depth > 0
                && self.store().skeleton(self.store().type_of(self.child(below, 0)))
                    == self.store().skeleton(self.store().type_of(self.child(left, 0)))
                && let Some(raised) = self.raise_cell(right, depth)?
                && let Some(trail) = self.between(Trail::at(left), raised, right, Self::part_by_part)?
            {
                return Ok(Some(trail));
            }
            (below, depth) = (self.child(below, 1), depth + 1);
        }
        Ok(None)
    }

    /// Compares `M` with `N to x. P` as `M to x. return x`.
    pub(super) fn compare_as_sequences(&mut self, left: Term, right: Term) -> Proved {
        if (self.op(left) == Op::To) == (self.op(right) == Op::To) {
            return Ok(None);
        }
        let (Some(from), Some(to)) = (self.as_sequence(left)?, self.as_sequence(right)?) else { return Ok(None) };
        self.between(from, to, right, Self::part_by_part)
    }

    /// Brings what one side does first to the front of the other, by the `swap` principles.
    pub(super) fn compare_reordered(&mut self, left: Term, right: Term) -> Proved {
        for flipped in [false, true] {
            let (leader, follower) = if flipped { (right, left) } else { (left, right) };
            let Some(leading) = self.as_sequence(leader)? else { continue };
            let first = self.child(leading.term, 0);
            let following = match (self.hoist(follower, first)?, self.tool(RunFirst)) {
                // What is pure may also come from inside a thunk.
                (None, Some(tool)) if self.occurs(follower, first, 0)? => {
                    self.rewrite(tool, Direction::Forward, follower, Some(first))?
                }
                (hoisted, _) => hoisted,
            };
            let Some(following) = following else { continue };
            let (from, to) = if flipped { (following, leading) } else { (leading, following) };
            if let Some(trail) = self.between(from, to, right, Self::part_by_part)? {
                return Ok(Some(trail));
            }
        }
        Ok(None)
    }

    /// Rewrites the term to `wanted to x. …`, if everything that runs before `wanted` commutes with it.
    pub(super) fn hoist(&mut self, term: Term, wanted: Term) -> Proved {
        let is_operation = matches!(self.op(wanted), Op::Print | Op::Read | Op::Write);
        if !is_operation && !self.occurs(term, wanted, 0)? {
            return Ok(None);
        }
        deep(|| self.hoist_present(term, wanted))
    }

    /// The term as `M to x. N`, where `M` is one operation or a computation that is stuck.
    pub(super) fn as_sequence(&mut self, term: Term) -> Proved {
        let is_returner = matches!(self.store().type_node(self.store().type_of(term)), TypeNode::Returner(..));
        match self.op(term) {
            Op::To => Ok(Some(Trail::at(term))),
            Op::Print => self.forward(PrintAsTo, term),
            Op::Read => self.forward(ReadAsTo, term),
            Op::Write => self.forward(WriteAsTo, term),
            Op::Return | Op::Need | Op::Choose | Op::Diverge(_) | Op::Error(_) => Ok(None),
            _ if is_returner && suspended_arms(self.store(), term).is_none() => self.backward(EtaTo, term),
            _ => Ok(None),
        }
    }

    fn hoist_present(&mut self, term: Term, wanted: Term) -> Proved {
        self.spend(1)?;
        if suspended_arms(self.store(), term).is_some() {
            return self.hoist_from_arms(term, wanted);
        }
        let is_cell = self.op(term) == Op::Need;
        let Some(exposed) = (if is_cell { Some(Trail::at(term)) } else { self.as_sequence(term)? }) else {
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
        let trail = self.then(exposed, adjacent)?;
        self.then(trail, swapped).map(Some)
    }

    fn hoist_from_arms(&mut self, term: Term, wanted: Term) -> Proved {
        let (case, shifted) = (self.child(term, 0), self.store_mut().shift(wanted, 1)?);
        let mut parts = [Trail::at(self.child(case, 0)); 3];
        for position in [1, 2] {
            let thunk = self.child(case, position);
            let Some(arm) = self.hoist(self.child(thunk, 0), shifted)? else { return Ok(None) };
            parts[position] = self.rebuilt(thunk, &[arm])?;
        }
        let case = self.rebuilt(case, &parts)?;
        let trail = self.rebuilt(term, &[case])?;
        self.backward(ToCase, trail.term)?.map(|step| self.then(trail, step)).transpose()
    }

    fn swap(&mut self, term: Term) -> Proved {
        if let Some(step) = self.forward_any(&[SwapReaders, SwapPure, SwapChoice], term)? {
            return Ok(Some(step));
        }
        self.backward(SwapPure, term)?.map_or_else(|| self.backward(SwapChoice, term), |step| Ok(Some(step)))
    }

    /// Brings the cell that is `depth` cells down to the front.
    fn raise_cell(&mut self, term: Term, depth: usize) -> Proved {
        if depth == 0 {
            return Ok(Some(Trail::at(term)));
        }
        let Some(below) = deep(|| self.raise_cell(self.child(term, 1), depth - 1))? else { return Ok(None) };
        let Some(adjacent) = self.inside(term, 1, below)? else { return Ok(None) };
        self.commute_cells(adjacent.term)?.map(|step| self.then(adjacent, step)).transpose()
    }
}
