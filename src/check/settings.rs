//! What a run is asked to do.

use super::certificates::Certificates;
use super::load::Files;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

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
    pub(crate) files: Files,
}

impl Settings {
    /// Claims are still elaborated, so their errors show.
    pub(crate) fn without_search(self) -> Self {
        Self { cancelled: Some(Arc::new(AtomicBool::new(true))), timeout: Some(Duration::ZERO), ..self }
    }
}

/// What a report should hold besides the verdicts.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Wants {
    pub(crate) explanations: bool,
    pub(crate) certificates: bool,
    pub(crate) coq: bool,
    pub(crate) graphs: bool,
    pub(crate) timings: bool,
}
