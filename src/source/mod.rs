//! The source language: its types, its semantics under each strategy, and its translations into ECBPV.
//!
//! Nothing here proves anything. A source claim, and each obligation of `sound` and `agree`, becomes an
//! ordinary claim of ECBPV in surface syntax.

mod counterexample;
mod display;
mod escape;
mod explore;
mod fidelity;
mod infer;
mod interpret;
mod meta;
mod names;
mod obligations;
mod outcome;
mod outline;
mod preservation;
mod program;
mod reduce;
mod resolve;
mod rewrite;
mod rules;
mod schema;
mod search;
mod solver;
mod statement;
mod table;
mod term;
#[cfg(test)]
mod tests;
mod translate;
mod translate_type;
mod translations;
mod types;
mod world;

pub(crate) use counterexample::Counterexample;
pub(crate) use obligations::{Obligation, Obligations};
pub(crate) use outcome::{Behaviour, Outcome, Unfinished};
pub(crate) use program::{Program, TraceStep};
pub(crate) use resolve::Surroundings;
pub(crate) use rules::Strategy;
pub(crate) use search::Effort;
pub(crate) use statement::{Statement, Translated};
pub(crate) use translations::{Expander, SHIPPED_TEXT, Translations};
pub(crate) use world::{Content, World};
