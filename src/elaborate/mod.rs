//! Surface trees to core terms and back.
//!
//! A declaration goes through three passes: `resolve` finds names, sorts and types without their
//! effects; `grade` finds the effects; `build` unfolds short forms and definitions into core terms.
//! A claim that needs none of this takes the shortcut `direct`.

mod algebra;
#[cfg(test)]
mod algebra_tests;
mod binders;
mod build;
mod citations;
mod claim;
mod declare;
mod declared;
mod direct;
mod draft;
mod finite;
mod flow;
mod grade;
mod graded;
mod import;
mod names;
mod narrowing;
mod resolve;
mod resolve_names;
mod resolve_operations;
mod scope;
mod shape;
mod shipped;
mod surface;
mod surface_types;
mod theory;
mod written;

pub(crate) use algebra::Algebra;
pub(crate) use citations::Citations;
pub(crate) use claim::{ChainStep, Claim, Options, Typed};
pub(crate) use import::Standing;
pub(crate) use names::{Clash, Names};
pub(crate) use narrowing::narrowed_by_middle;
pub(crate) use resolve_names::need_beside_control;
pub(crate) use scope::{Assumption, AssumptionKind, Scope, View};
pub(crate) use shipped::{Shipped, ShippedLaw, shipped, speaks_of_cells};
pub(crate) use surface::{Annotations, Surface};
pub(crate) use surface_types::{show_type, surface_type};
pub(crate) use theory::{Language, Theory};

/// Empty when the only fault is the use of a declaration whose own error is reported.
pub(crate) type Errors = Vec<crate::syntax::Diagnostic>;
