//! Runs scripts' claims, within budgets, to verdicts.

mod audit;
mod certificate;
mod claim;
mod conditions;
mod counterexample;
mod evaluate;
mod explain;
mod grades;
mod library;
mod lower;
mod obligations;
mod paper;
mod parsing;
#[cfg(test)]
mod property_tests;
mod query;
mod refutation;
mod run;
mod script;
mod search;
mod single;
mod source_claim;
mod source_term;
mod statements;
mod trace;
mod unknown;
mod verdict;
mod verify;
mod warnings;

pub(crate) use certificate::MAX_CERTIFICATE_BYTES;
pub(crate) use library::read_source;
pub(crate) use query::Definition;
pub(crate) use refutation::{Choice, Refutation};
pub(crate) use run::{Input, Progress, run};
pub(crate) use script::Script;
pub(crate) use single::Single;
pub(crate) use source_term::SourceTerm;
pub(crate) use statements::{Statements, claim_statement};
pub(crate) use trace::{Content, ShownState, Waiting};
pub(crate) use verdict::*;
pub(crate) use verify::Certificates;

use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

/// Does now what every run needs done once.
pub(crate) fn prepare() {
    crate::elaborate::shipped();
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Engine {
    #[default]
    Auto,
    Egraph,
    Normalize,
}

#[derive(Clone, Default)]
pub(crate) struct Settings {
    pub(crate) engine: Engine,
    /// If any are given, just the claims of these names.
    pub(crate) only: Vec<String>,
    /// `(index, count)`: every `count`th claim, from the one at `index`.
    pub(crate) shard: Option<(usize, usize)>,
    /// The default is one for each core.
    pub(crate) jobs: Option<usize>,
    pub(crate) seed: u64,
    /// For each claim.
    pub(crate) timeout: Option<Duration>,
    pub(crate) cancelled: Option<Arc<AtomicBool>>,
    pub(crate) wants: Wants,
    /// Whether to look for a counterexample to each proved claim too.
    pub(crate) audit: bool,
    /// If present, lemmas are checked from these, with no search, and other claims are passed over.
    pub(crate) verify: Option<Arc<Certificates>>,
}

/// What a report should hold besides the verdicts.
#[derive(Clone, Copy, Default)]
pub(crate) struct Wants {
    pub(crate) explanations: bool,
    pub(crate) certificates: bool,
    pub(crate) graphs: bool,
    pub(crate) timings: bool,
}
