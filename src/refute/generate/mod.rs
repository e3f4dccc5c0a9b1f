//! Writes the parts of an ECBPV program, each when a run first needs it.

mod computations;
mod data;
pub(super) mod draft;
pub(super) mod setting;
mod style;
pub(super) mod values;
