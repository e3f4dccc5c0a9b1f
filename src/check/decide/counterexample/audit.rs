//! The safety net under `proved`: looking for a counterexample to a claim that has a proof.

use crate::check::decide::claim::ElaboratedClaim;
use crate::check::decide::declaration::Subject;
use crate::check::verdict::{ClaimReport, Verdict};
use crate::refute::Effort;

impl ElaboratedClaim<'_> {
    /// Searches between the claim's two ends. A source claim is searched as it was written, and as it was translated.
    pub(in crate::check::decide) fn audit(&mut self, verdict: &Verdict) {
        if !self.declaration.settings.audit || !matches!(verdict, Verdict::Proved(_)) {
            return;
        }
        let is_obligation = matches!(self.declaration.subject, Some(Subject::Obligation(..)));
        let (ends, effort) = (0..self.goals.len(), if is_obligation { Effort::QUICK } else { Effort::TEST });
        let mut found = self.counterexample(ends.clone(), effort);
        if self.declaration.subject.is_some() {
            found = found.or_else(|_| self.core_counterexample(ends, effort));
        }
        self.report.clash = found.ok().map(Box::new);
    }
}

impl ClaimReport {
    /// Once it is known whether the proof stands: a proof that does gives way to the counterexample.
    pub(in crate::check) fn settle_clash(&mut self) {
        let own = self.clash.take().or_else(|| self.obligations.iter().find_map(|obligation| obligation.clash.clone()));
        let (Some(clash), Verdict::Proved(proved)) = (own, &self.verdict) else { return };
        let axioms: Vec<String> = proved.axioms.iter().map(|axiom| format!("`{axiom}`")).collect();
        let doubt =
            if axioms.is_empty() { String::new() } else { format!(", unless {} is false", axioms.join(" or ")) };
        self.faults.push(format!("the audit found a counterexample to a claim that was proved{doubt}"));
        (self.verdict, self.clash) = (Verdict::Refuted(clash.clone()), Some(clash));
    }
}
