//! Runs scripts' claims, within budgets, to verdicts.

mod certificates;
mod decide;
mod library;
mod load;
mod programs;
mod query;
mod run;
mod settings;
mod verdict;
mod words;

pub(crate) use certificates::{Certificates, MAX_CERTIFICATE_BYTES};
pub(crate) use load::{Script, read_source};
pub(crate) use query::{Content, Definition, ShownState, Single, SourceTerm, Statements, Waiting, claim_statement};
pub(crate) use run::{Input, Progress, run};
pub(crate) use settings::{Engine, Settings, Wants};
pub(crate) use verdict::*;

/// Does now what every run needs done once.
pub(crate) fn prepare() {
    crate::elaborate::shipped();
}
