//! The source language: its types, its semantics under each strategy, and its translations into ECBPV.
//!
//! Nothing here proves anything. A source claim, and each obligation of `sound` and `agree`, becomes an
//! ordinary claim of ECBPV in surface syntax.

mod claim;
mod language;
mod obligations;
mod search;
mod semantics;
#[cfg(test)]
mod tests;
mod translation;
mod typing;

pub(crate) use claim::{Program, Statement, TraceStep, Translated, type_at};
pub(crate) use language::{Content, Surroundings, World};
pub(crate) use obligations::{Obligation, Obligations};
pub(crate) use search::{Counterexample, Effort};
pub(crate) use semantics::{Behaviour, Outcome, Unfinished};
pub(crate) use translation::{Expander, SHIPPED_TEXT, Translations};
