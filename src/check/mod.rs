//! Runs scripts' claims, within budgets, to verdicts.

mod certificates;
mod decide;
mod library;
mod live;
mod load;
mod memory;
mod programs;
mod query;
mod run;
mod settings;
mod verdict;
mod words;

pub(crate) use certificates::{Certificates, MAX_CERTIFICATE_BYTES};
pub(crate) use live::run_live;
pub(crate) use load::{Buffers, Files, Script, canonical, read_source};
pub(crate) use memory::Memory;
pub(crate) use query::{
    Content, Denoted, Home, Index, Occurrence, Offer, OfferKind, ShownState, Single, SourceTerm, Statements, Waiting,
    claim_statement, type_classes,
};
pub(crate) use run::{Input, Progress, run};
pub(crate) use settings::{Engine, Settings, Wants};
pub(crate) use verdict::*;

/// Does now what every run needs done once.
pub(crate) fn prepare() {
    crate::elaborate::shipped();
}
