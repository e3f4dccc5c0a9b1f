//! Surface trees to core terms and back.
//!
//! Every term goes through three passes: `resolve` finds names, sorts and types without their effects; `effects`
//! finds the effects; `build` unfolds short forms and definitions into core terms. `readback` goes the other way.

mod build;
mod claim;
mod effects;
mod language;
mod narrowing;
mod probe;
mod readback;
mod records;
mod resolve;
mod scope;
mod shipped;
mod statement;

pub(crate) use claim::{ChainStep, Claim, Options, Typed};
pub(crate) use language::algebra::Algebra;
pub(crate) use language::{Language, Theory};
pub(crate) use narrowing::narrowed_by_middle;
pub(crate) use readback::data::flat_pattern;
pub(crate) use readback::declarations::{Needs, declared_names};
pub(crate) use readback::statement::surface_binder;
pub(crate) use readback::types::{show_type, surface_type};
pub(crate) use readback::{Annotations, Surface};
pub(crate) use resolve::names::need_beside_control;
pub(crate) use scope::citations::{Citations, asks_for_induction};
pub(crate) use scope::constants::{all_sides, constants_in, fixed_types};
pub(crate) use scope::import::{Standing, WIDER_WHEN_NARROWED};
pub(crate) use scope::names::{Clash, Names};
pub(crate) use scope::properties::{generic_type, restated, variables_at};
pub(crate) use scope::{Assumption, AssumptionKind, Scope, View, recursive_groups};
pub(crate) use shipped::{Shipped, ShippedLaw, needs_antisymmetry, shipped, speaks_of_cells};

/// Unification of shapes, and then flows between effects. The source language is typed by them too.
pub(crate) mod solver {
    pub(crate) use super::effects::constraints::{Cause, Slot};
    pub(crate) use super::effects::graded_type::{Graded, GradedTypes};
    pub(crate) use super::resolve::former::Former;
    pub(crate) use super::resolve::unification::{Shape, Shapes, Unresolved};
}

/// Empty when the only fault is the use of a declaration whose own error is reported.
pub(crate) type Errors = Vec<crate::syntax::Diagnostic>;
