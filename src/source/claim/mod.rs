//! What a script says in the source language, and the checks that its translation says the same.

mod binders;
mod definitions;
mod escape;
mod fidelity;
mod probe;
mod program;
mod statement;

pub(crate) use definitions::Definitions;
pub(crate) use probe::type_at;
pub(crate) use program::{Program, TraceStep};
pub(super) use statement::Chain;
pub(crate) use statement::{Statement, Translated};
