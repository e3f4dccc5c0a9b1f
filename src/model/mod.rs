//! Denotational semantics. A model is a table of clauses from ECBPV into its own pure values.
//!
//! Nothing here proves anything. A denotation is a script that stands alone, and is checked as any other is.

mod clause;
mod obligations;
mod scope;
mod subject;
mod table;
mod terms;
mod types;

pub(crate) use obligations::equations;
pub(crate) use scope::{Models, SHIPPED_TEXT};
pub(crate) use subject::{Denotation, Subject};
pub(crate) use table::Model;
