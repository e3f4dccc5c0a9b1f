//! The commands that take a single term.

pub(super) mod evaluating;
pub(super) mod terms;
pub(super) mod translating;
