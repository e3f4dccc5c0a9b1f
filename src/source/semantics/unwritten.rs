//! What a run asks for as it goes.

use crate::source::language::{Term, World};
use std::time::Instant;

/// The parts of a program that are written only when a run first needs them.
pub(crate) trait Unwritten {
    fn hole(&mut self, hole: usize) -> Option<Term>;

    /// A metavariable's body, and whether its first result is kept.
    fn meta(&mut self, meta: usize) -> Option<(Term, bool)>;

    /// What a cell holds before the program writes to it.
    fn content(&mut self, cell: usize) -> Option<Term>;

    /// If so, the fuel counts as used up.
    fn is_late(&self) -> bool {
        false
    }
}

/// A whole program has no such parts but the world's cells. Its run may have a deadline.
pub(crate) struct Whole<'a>(pub(crate) &'a World, pub(crate) Option<Instant>);

impl Unwritten for Whole<'_> {
    fn is_late(&self) -> bool {
        self.1.is_some_and(|deadline| Instant::now() >= deadline)
    }

    fn hole(&mut self, _: usize) -> Option<Term> {
        None
    }

    fn meta(&mut self, _: usize) -> Option<(Term, bool)> {
        None
    }

    fn content(&mut self, cell: usize) -> Option<Term> {
        Some(self.0.cells[cell].content.clone())
    }
}
