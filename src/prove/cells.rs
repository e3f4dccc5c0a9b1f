//! Need cells. Each sinks until it is run, dropped or escapes, and stays only where it escapes.

use super::prover::{Principles, Prover, Search, Trail};
use super::rules::Rule::{self, *};
use super::terms::{inspected, strengthen, suspended_arms};
use crate::kernel::{Op, Term};

impl Prover<'_> {
    /// Normalises the cell's scope, and what is in the cell only if it stays: one that is run may be reassociated.
    pub(super) fn normalise_cell(&mut self, term: Term) -> Search<Trail> {
        let (content, scope) = (self.child(term, 0), self.child(term, 1));
        let scope = self.normalise_part(term, 1, content, scope)?;
        let trail = self.rebuilt(term, &[Trail::at(content), scope])?;
        let next = self.move_cell(trail.term)?;
        self.then(trail, next)
    }

    /// The steps for a cell that escapes.
    pub(super) fn simplify_cell(&mut self, term: Term) -> Search<Option<Trail>> {
        let content = self.child(term, 0);
        if let Some(sum) = inspected(self.store(), content) {
            return self.split(term, sum);
        }
        let mut last = content;
        while self.op(last) == Op::Need {
            last = self.child(last, 1);
        }
        if last != content && (self.op(last) == Op::Return || inspected(self.store(), last).is_some()) {
            return self.forward(NeedAssoc, term);
        }
        let rules: &[Rule] = match self.mode.principles {
            Principles::None => &[],
            Principles::ByName => &[NeedAlias, NameNeed, NeedValue],
            Principles::ByValue => &[NeedAlias, NeedValue, NameNeed],
        };
        self.forward_any(rules, term)
    }

    #[inline(never)]
    fn move_cell(&mut self, term: Term) -> Search<Trail> {
        if let Some(step) = self.sink(term)? {
            return Ok(step);
        }
        let content = self.normalise(self.child(term, 0))?;
        let scope = Trail::at(self.child(term, 1));
        self.rebuilt(term, &[content, scope])
    }

    fn sink(&mut self, term: Term) -> Search<Option<Trail>> {
        let scope = self.child(term, 1);
        if !self.mentions(scope, 0) {
            return self.forward(NeedGc, term);
        }
        match self.op(scope) {
            Op::Need => self.sink_past_cells(term),
            _ if self.escapes_at(scope, 0) => Ok(None),
            Op::Var(..) => self.forward(NeedUnit, term),
            Op::To if self.mentions(self.child(scope, 0), 0) => self.forward(NeedForce, term),
            Op::To => self.backward(ToNeedSwap, term),
            Op::Lambda(_) => self.backward(NeedFun, term),
            Op::Both => self.backward(NeedWith, term),
            Op::Print => self.forward(NeedPrint, term),
            Op::Read => self.forward(NeedRead, term),
            Op::Write => self.forward(NeedWrite, term),
            Op::Choose => self.forward(NeedChoose, term),
            _ => {
                let sum = inspected(self.store(), scope).and_then(|sum| strengthen(self.store_mut(), sum, 1));
                sum.map_or(Ok(None), |sum| self.split(term, sum))
            }
        }
    }

    /// Whether the first thing that `scope` does takes the cell at `index` along without running it.
    fn escapes_at(&self, scope: Term, index: u32) -> bool {
        let first = match self.op(scope) {
            Op::Lambda(_) | Op::Both | Op::Choose | Op::Read => return false,
            Op::To | Op::Print => self.child(scope, 0),
            Op::Write => self.child(scope, 1),
            _ if suspended_arms(self.store(), scope).is_some() => self.child(self.child(scope, 0), 0),
            _ => scope,
        };
        self.mentions(first, index) && !matches!(self.op(first), Op::Var(..))
    }

    /// The cells below this one have all escaped at one place. This one passes them if it does not escape there,
    /// and goes into one of them if nothing else mentions it.
    fn sink_past_cells(&mut self, term: Term) -> Search<Option<Trail>> {
        let (mut scope, mut index) = (self.child(term, 1), 0);
        while self.op(scope) == Op::Need && !self.mentions(self.child(scope, 0), index) {
            (scope, index) = (self.child(scope, 1), index + 1);
        }
        let moves = match self.op(scope) {
            Op::Need => !self.mentions(self.child(scope, 1), index + 1),
            _ => !self.escapes_at(scope, index),
        };
        match index {
            _ if !moves => Ok(None),
            0 => self.backward(NeedAssoc, term),
            _ => self.commute_cells(term),
        }
    }

    /// Exchanges two independent cells. The equations derive this, but a `by` list may have only the principle.
    pub(super) fn commute_cells(&mut self, term: Term) -> Search<Option<Trail>> {
        self.forward_any(&[NeedCommute, NeedSwap], term)
    }
}
