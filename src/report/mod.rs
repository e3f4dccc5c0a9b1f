//! Verdicts and errors as text for people and for programs. Nothing here decides anything.

mod counterexample;
mod errors;
mod human;
mod json;
mod source;
mod text;
mod trace;

pub(crate) use errors::error_text;
pub(crate) use human::{HumanOptions, human, outcome_line};
pub(crate) use json::json;
pub(crate) use source::{side_by_side, step_text};
pub(crate) use text::{WIDTH, printable};
pub(crate) use trace::state_text;
