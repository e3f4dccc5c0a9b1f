//! Type inference for source expressions, by the solver of the core language.

mod constraints;
mod infer;
mod rules;

pub(super) use constraints::{Solved, Typed};
pub(super) use infer::{Inference, has_type, type_pattern};
