//! Counterexamples to a step of a claim.

use super::StepPlace;
use super::claim::Case;
use crate::refute::Effort;

pub(crate) struct Refutation {
    pub(crate) step: Option<StepPlace>,
    pub(crate) script: String,
}

impl Case<'_> {
    /// A counterexample to the step at `index`, or else how many instances were run.
    pub(super) fn counterexample(&mut self, _index: usize, _effort: Effort) -> Result<Refutation, usize> {
        Err(0)
    }
}
