//! Verdicts and errors as text for people and for programs. Nothing here decides anything.

mod errors;
mod human;
mod json;
mod text;

pub(crate) use errors::error_text;
pub(crate) use human::{HumanOptions, human};
pub(crate) use json::json;
pub(crate) use text::{WIDTH, printable};
