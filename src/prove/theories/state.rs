//! The store. Reads and writes are put in order, and compared by their effect.

use crate::kernel::{Effects, Op, Term, TypeNode};
use crate::prove::compare::Comparer;
use crate::prove::derivation::Proved;
use crate::prove::derivation::part::Part;
use crate::prove::derivation::rewrite::Direction;
use crate::prove::derivation::rules::Rule;
use crate::prove::derivation::rules::Rule::*;
use crate::prove::normalise::{Normaliser, Principles};
use crate::prove::terms::inspected;

impl Normaliser<'_> {
    /// Reads come first, then tests, choices and lines, then writes. Each kind is in the order of the cells.
    pub(in crate::prove) fn simplify_store(&mut self, term: Term) -> Proved {
        let is_read = self.op(term) == Op::Read;
        let rest = self.child(term, if is_read { 1 } else { 2 });
        let cell_of = |operation: Term| match self.op(self.child(operation, 0)) {
            Op::Cell(cell) => (Some(cell), None),
            Op::Meta(meta) => (None, Some(meta)),
            _ => (None, None),
        };
        let rules: &[Rule] = match (is_read, self.op(rest)) {
            (true, Op::Read) if cell_of(rest) < cell_of(term) => &[ReadUnused, ReadReadSwap],
            (true, _) => &[ReadUnused, ReadRead, ReadWrite],
            (false, Op::Read) => &[WriteRead, WriteReadSwap],
            (false, Op::Write) if cell_of(rest) < cell_of(term) => &[WriteWriteSwap],
            (false, Op::Write) => &[WriteWrite],
            (false, Op::Choose) => &[WriteChoose],
            (false, Op::Print) => &[WritePrint],
            (false, Op::Diverge(_)) => &[WriteDiverge],
            (false, Op::Error(_)) => &[WriteError],
            (false, Op::To) if self.mode.principles != Principles::None => return self.delay_write(term),
            (false, _) => return inspected(self.store(), rest).map_or(Ok(None), |sum| self.split(term, sum)),
        };
        self.forward_any(rules, term)
    }

    /// Moves a write past a computation that does not use the store.
    fn delay_write(&mut self, term: Term) -> Proved {
        let (store, next) = (self.store(), self.child(self.child(term, 2), 0));
        let uses_store =
            |effects: Effects| effects & (Effects::READ | Effects::WRITE | Effects::CONTROL) != Effects::NONE;
        if matches!(store.type_node(store.type_of(next)), TypeNode::Returner(effects, _) if uses_store(effects)) {
            return Ok(None);
        }
        let Some(sequence) = self.as_sequence(term)? else { return Ok(None) };
        self.forward(SwapStore, sequence.term)?.map(|step| self.then(sequence, step)).transpose()
    }
}

impl Comparer<'_> {
    /// A cell that some alternative begins by reading, or that only some begin by writing.
    pub(in crate::prove) fn unsettled_cell(&self, alternatives: &[Term]) -> Option<Term> {
        let operations = |first: Term| {
            std::iter::successors(Some(first), |&write| (self.op(write) == Op::Write).then(|| self.child(write, 2)))
        };
        let writes = |first: Term| {
            operations(first).filter(|&operation| self.op(operation) == Op::Write).map(|write| self.child(write, 0))
        };
        // Alternatives that were joined under a write have been through this already.
        if alternatives.iter().flat_map(|&alternative| operations(alternative)).any(|last| self.op(last) == Op::Choose)
        {
            return None;
        }
        let read =
            alternatives.iter().find(|&&alternative| self.op(alternative) == Op::Read).map(|&read| self.child(read, 0));
        let mut written = alternatives.iter().flat_map(|&alternative| writes(alternative));
        read.or_else(|| {
            written.find(|&cell| alternatives.iter().any(|&alternative| writes(alternative).all(|other| other != cell)))
        })
    }

    /// Puts `read c as x. c := x.` before both sides. The write then answers every read, and meets every other write.
    pub(in crate::prove) fn with_cell_known(&mut self, left: Term, right: Term, cell: Term) -> Proved {
        let Some(rule) = self.available(Restore).filter(|_| self.has_every_law()) else { return Ok(None) };
        let from = self.rewrite(rule, Direction::Forward, left, Some(cell))?;
        let to = self.rewrite(rule, Direction::Forward, right, Some(cell))?;
        let (Some(from), Some(to)) = (from, to) else { return Ok(None) };
        self.between(from, to, right, Self::part_by_part)
    }
}
