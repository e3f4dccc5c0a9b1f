//! Counterexamples to the steps of a claim.

mod audit;
mod grades;
mod script;
mod search;
mod source;

pub(in crate::check) use search::survives;
