//! A proved claim as a theorem of Coq.

use super::claim::ElaboratedClaim;
use crate::coq;
use crate::kernel::Goal;
use crate::prove::{Method, Proof};

impl ElaboratedClaim<'_> {
    /// Coq has no rule of conversion, so a proof that has one is found again a law at a time.
    pub(super) fn in_coq(&mut self, proofs: &[Proof]) -> Result<coq::Theorem, coq::Outside> {
        let steps = Vec::from_iter(self.goals.iter().zip(proofs));
        let lemmas = Vec::from_iter(self.citations.iter().flat_map(|cited| &cited.assumptions).copied());
        let again = |&(goal, proof): &(&Goal, &Proof)| {
            proof.has_conversion().then(|| self.attempt(goal, Method::SmallSteps).ok())?
        };
        let small = Vec::from_iter(steps.iter().map(again));
        let steps = Vec::from_iter(
            steps.iter().zip(&small).map(|(&(goal, proof), small)| (goal, small.as_ref().unwrap_or(proof))),
        );
        coq::export(&mut self.store, self.declaration.view().language(), &self.claim.law, &steps, &lemmas)
    }
}
