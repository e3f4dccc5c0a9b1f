//! The claims of ECBPV that `sound` and `agree` come to.

mod equations;
mod schema;
mod texts;

pub(crate) use equations::{Obligation, Obligations};
pub(super) use schema::{FORMS, Schema, for_each_cell, with_schema_cells};
