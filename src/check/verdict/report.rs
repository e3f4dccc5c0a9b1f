//! What a whole run found.

use super::claim::{ClaimReport, Verdict};
use super::error::Error;
use super::timings::Timings;
use crate::elaborate::Theory;
use crate::kernel::Effects;
use crate::syntax::{Decl, Source, Span};
use std::sync::Arc;

#[derive(Default)]
pub(crate) struct Report {
    pub(crate) files: Vec<FileReport>,
    pub(crate) errors: Vec<Error>,
    pub(crate) warnings: Vec<Error>,
    /// Whether a warning fails the run.
    pub(crate) denies_warnings: bool,
    /// Lemmas of imported files that a verdict rests on, and of these files that were not asked for.
    pub(crate) supporting: Vec<Arc<ClaimReport>>,
    pub(crate) timings: Option<Timings>,
}

pub(crate) struct FileReport {
    pub(crate) source: Arc<Source>,
    pub(crate) decls: Arc<Vec<Decl>>,
    pub(crate) imported: Vec<Arc<Source>>,
    /// For each of those, the `import` that leads to it.
    pub(crate) imports: Vec<Span>,
    /// The theories that its verdicts hold for.
    pub(crate) theories: Vec<Theory>,
    /// In source order.
    pub(crate) claims: Vec<Arc<ClaimReport>>,
}

impl Report {
    pub(crate) fn claims(&self) -> impl Iterator<Item = &ClaimReport> {
        self.files.iter().flat_map(|file| &file.claims).map(|claim| &**claim)
    }

    /// The certificate of each proved claim and obligation, and of each lemma that one rests on.
    pub(crate) fn certificates(&self) -> impl Iterator<Item = (&ClaimReport, &str)> {
        let claims = self.claims().chain(self.supporting.iter().map(|claim| &**claim));
        claims.flat_map(|claim| [claim].into_iter().chain(&claim.obligations)).filter_map(|claim| {
            match &claim.verdict {
                Verdict::Proved(proved) => Some((claim, proved.certificate.as_deref()?)),
                _ => None,
            }
        })
    }

    /// The files whose claims were checked.
    pub(crate) fn checked_paths(&self) -> impl Iterator<Item = &str> {
        self.files.iter().flat_map(|file| file.source.paths())
    }

    /// Those, and the files that they import.
    pub(crate) fn read_paths(&self) -> impl Iterator<Item = &str> {
        self.checked_paths().chain(self.files.iter().flat_map(|file| &file.imported).flat_map(|source| source.paths()))
    }

    pub(crate) fn exit_code(&self) -> u8 {
        let is_unknown = |claim: &ClaimReport| matches!(claim.verdict, Verdict::Unknown(_));
        match () {
            () if !self.errors.is_empty() || (self.denies_warnings && !self.warnings.is_empty()) => 2,
            () if self.claims().any(|claim| !claim.is_ok() && !is_unknown(claim)) => 1,
            () if self.claims().any(is_unknown) => 3,
            () => 0,
        }
    }
}

impl FileReport {
    /// Its theories, as a report says them.
    pub(crate) fn language(&self) -> String {
        let names: Vec<&str> = self.theories.iter().map(|theory| theory.name()).collect();
        match (&names[..], self.theories.iter().all(|theory| theory.effects() == Effects::NONE)) {
            ([], _) => "no effects".into(),
            (_, true) => format!("use {}; no effects", names.join(", ")),
            (_, false) => format!("use {}", names.join(", ")),
        }
    }
}
