//! The trial loop and its accounts, for ECBPV and for the source language alike.

use super::Choices;
use rustc_hash::FxHashSet;

/// What is charged for setting a trial up, besides its runs.
pub(super) const TRIAL_WORK: u64 = 40;

/// What a search has spent, in steps of a run, and what it has tested.
#[derive(Default)]
pub(crate) struct Progress {
    pub(crate) work: u64,
    pub(super) limit: u64,
    /// The fingerprints of the trials that count as tests.
    pub(crate) instances: FxHashSet<u64>,
}

pub(crate) enum Tried<Found> {
    /// It shows nothing, and is not counted.
    Abandoned,
    Passed,
    Separated(Found),
}

/// A part of a search that does work.
pub(crate) trait Budgeted {
    fn progress(&mut self) -> &mut Progress;

    /// The safety net: whether the claim's time is up.
    fn is_cancelled(&self) -> bool;

    fn is_over(&mut self) -> bool {
        self.progress().work >= self.progress().limit || self.is_cancelled()
    }
}

pub(crate) trait Trials: Budgeted {
    type Found;

    /// Runs both sides in the instance and the context that `choices` decides, and charges for it.
    fn trial(&mut self, choices: &mut Choices) -> Tried<Self::Found>;
}

impl Progress {
    /// The search is over after this much more work.
    pub(crate) fn allow(&mut self, work: u64) {
        self.limit = self.work + work;
    }
}

/// Runs trials until one separates the sides, `work` is used up, or there are no more.
pub(crate) fn explore<T: Trials>(trials: &mut T, seed: u64, work: u64) -> Option<T::Found> {
    let mut choices = Choices::new(seed);
    trials.progress().allow(work);
    while !trials.is_over() && choices.begin() {
        trials.progress().work += TRIAL_WORK;
        match trials.trial(&mut choices) {
            Tried::Abandoned => {}
            Tried::Passed => _ = trials.progress().instances.insert(choices.fingerprint()),
            Tried::Separated(found) => return Some(found),
        }
    }
    None
}
