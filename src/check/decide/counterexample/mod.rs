//! Counterexamples to the steps of a claim.

mod audit;
mod choices;
mod constants;
mod grades;
mod script;
mod search;
mod source;

pub(in crate::check) use search::survives;
