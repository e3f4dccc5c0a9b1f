//! Type inference for source expressions, by the solver of the core language.

mod constraints;
mod definitions;
mod encoding;
mod infer;
mod probe;
mod rules;

pub(super) use constraints::{Solved, Typed};
pub(super) use definitions::{check_definition, unusable};
pub(super) use infer::{Inference, has_type, type_pattern};
