//! Type inference for source expressions, by the solver of the core language.

mod infer;
mod solver;

pub(super) use infer::{Inference, has_type, type_pattern};
pub(super) use solver::{Solved, Typed};
