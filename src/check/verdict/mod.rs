//! What checking finds. Terms are kept as surface trees, so that each format can lay them out.

mod claim;
mod error;
mod refutation;
mod report;
mod timings;

pub(crate) use claim::*;
pub(crate) use error::*;
pub(crate) use refutation::*;
pub(crate) use report::*;
pub(crate) use timings::*;
