//! Translations into ECBPV: tables of clauses, their checks and their use.

mod clause;
mod derived;
mod expander;
mod lazy;
mod pattern;
mod preservation;
mod recursion;

mod running;
mod scope;
mod table;
mod terms;
mod types;

pub(crate) use expander::Expander;
#[cfg(test)]
pub(super) use preservation::{check_clauses, lost_effects};

pub(crate) use scope::{SHIPPED_TEXT, Translations};
pub(super) use table::{Table, is_computation};
pub(super) use terms::{Translator, form_text, schema_name, uncovered};
pub(super) use types::TypeTranslator;
