//! Checking a claim from its certificate, with no search.

use super::claim::ElaboratedClaim;
use crate::check::certificates::{Certificate, Certificates, Reading, Tables};
use crate::check::verdict::{Verdict, extend_once};
use crate::kernel::{Checker, Equation, Law, Refusal, Sort, Term, Theorem};

impl<'a> ElaboratedClaim<'a> {
    pub(super) fn verify(&mut self, certificates: &Certificates) -> Verdict {
        let mut reason = "it has no certificate".to_string();
        for certificate in certificates.of(&self.report.name) {
            match self.replay(certificate) {
                Ok((theorems, used)) => {
                    return self.proved(&theorems, &used);
                }
                Err(fault) => reason = format!("its certificate is rejected: {fault}"),
            }
        }
        Verdict::unknown(reason)
    }

    fn replay(&mut self, certificate: &Certificate) -> Reading<(Vec<Theorem>, Vec<&'a Law>)> {
        if certificate.proofs.len() != self.goals.len() {
            return Err(format!(
                "it has {} proofs, and the claim {} steps",
                certificate.proofs.len(),
                self.goals.len()
            ));
        }
        let tables = Tables::read(&mut self.store, &self.claim.law, certificate)?;
        let (mut theorems, mut used) = (Vec::new(), Vec::new());
        for (goal, entries) in self.goals.iter().zip(&certificate.proofs) {
            let (mut checker, mut last, mut laws) = (Checker::new(&mut self.store, goal), None, Vec::new());
            for (position, entry) in entries.iter().enumerate() {
                let step =
                    tables.step(checker.store(), goal, entry).map_err(|fault| format!("step {position}: {fault}"))?;
                match checker.check(step) {
                    Ok(fact) => last = Some(fact),
                    Err(refused) => return Err(format!("step {position}: {}", self.refusal(&refused))),
                }
            }
            let last = last.ok_or("a proof has no steps")?;
            checker.facts().iter().for_each(|fact| extend_once(&mut laws, fact.step.laws()));
            let (concluded, shown) = (checker.conclude(last), checker.facts()[last.0 as usize].shows);
            theorems.push(concluded.map_err(|refusal| self.other_statement(shown, refusal.refusal))?);
            used.extend(laws.into_iter().map(|law| goal.laws[law as usize]));
        }
        Ok((theorems, used))
    }

    /// Says what a sound proof of something else shows. Most often the claim was edited after it was proved.
    fn other_statement(&self, shown: Equation, refusal: Refusal) -> String {
        let (store, sides) = (&self.store, [shown.left, shown.right]);
        let is_program = |&side: &Term| store.reach(store.free(side)) == 0 && store.sort(shown.ty) != Sort::Label;
        if refusal != Refusal::Differ || !sides.iter().all(is_program) {
            return format!("it does not show the statement: {refusal}");
        }
        let [left, right] = sides.map(|side| self.quoted(side));
        format!("it does not show the statement; it relates `{left}` to `{right}`")
    }
}
