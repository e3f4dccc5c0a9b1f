//! A proved claim as a theorem of Coq.

use super::claim::ElaboratedClaim;
use crate::coq;
use crate::prove::Proof;

impl ElaboratedClaim<'_> {
    pub(super) fn in_coq(&mut self, proofs: &[Proof]) -> Result<coq::Theorem, coq::Outside> {
        let steps = self.goals.iter().zip(proofs);
        // Coq has no rule of conversion.
        let small = Vec::from_iter(steps.clone().map(|(goal, proof)| self.in_small_steps(goal, proof).ok().flatten()));
        let steps =
            Vec::from_iter(steps.zip(&small).map(|((goal, proof), small)| (goal, small.as_ref().unwrap_or(proof))));
        let lemmas = Vec::from_iter(self.citations.iter().flat_map(|cited| &cited.assumptions).copied());
        coq::export(&mut self.store, self.declaration.view().language(), &self.claim.law, &steps, &lemmas)
    }
}
