//! From surface trees to source expressions, types and definitions.

mod constructors;
mod decision;
mod group;
mod outline;
mod resolve;
mod types;

pub(crate) use group::{Read, read_group};
pub(crate) use outline::{Outline, outline, throwing};
pub(crate) use resolve::{Meaning, Resolver, Surroundings, patterns, patterns_with};
pub(crate) use types::too_large;
