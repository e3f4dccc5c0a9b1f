//! Checking a claim from its certificate, with no search.

use super::claim::ElaboratedClaim;
use crate::check::certificates::{Certificate, Certificates, Reading, Tables};
use crate::check::verdict::{Verdict, extend_once};
use crate::kernel::{
    Argument, Cases, Checker, Equation, Goal, Law, Origin, Refusal, Sort, Step, Term, Theorem, shared_laws,
};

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
        for (index, (goal, entries)) in self.goals.iter().zip(&certificate.proofs).enumerate() {
            if let Some(groups) = certificate.lemmas.get(index).filter(|groups| !groups.is_empty()) {
                let groups = &tables.lemmas(&self.store, goal, groups)?;
                let steps = &entries
                    .iter()
                    .map(|entry| tables.step(&self.store, &goal.laws, entry))
                    .collect::<Reading<Vec<_>>>()?;
                let argument = Argument { groups, steps };
                theorems.push(argument.check(&mut self.store, goal).map_err(|refused| self.refusal(&refused))?);
                used.extend(cited(&argument, goal));
                continue;
            }
            let (mut checker, mut last, mut laws) = (Checker::new(&mut self.store, goal), None, Vec::new());
            for (position, entry) in entries.iter().enumerate() {
                let step = tables
                    .step(checker.store(), &goal.laws, entry)
                    .map_err(|fault| format!("step {position}: {fault}"))?;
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

/// The goal's laws that an argument cites. A conversion does not say which it takes, so it counts for all the shipped ones.
fn cited<'a>(argument: &Argument, goal: &Goal<'a>) -> Vec<&'a Law> {
    let parts = argument.groups.iter().flatten().flat_map(|lemma| lemma.proof.parts());
    let inner: Vec<&Step> =
        parts.flat_map(|part| if let Cases::Steps(steps) = part { &steps[..] } else { &[] }).collect();
    let (shared, mut is_cited) = (shared_laws(goal), vec![false; goal.laws.len()]);
    let positions = inner.iter().flat_map(|step| step.laws()).filter_map(|&law| shared.get(law as usize));
    for &law in positions.chain(argument.steps.iter().flat_map(Step::laws)) {
        is_cited.get_mut(law as usize).into_iter().for_each(|is_cited| *is_cited = true);
    }
    let converts = inner.into_iter().chain(argument.steps).any(|step| matches!(step, Step::Conversion(_)));
    let laws = goal.laws.iter().copied().zip(is_cited);
    laws.filter(|&(law, is_cited)| is_cited || (converts && law.origin == Origin::Shipped))
        .map(|(law, _)| law)
        .collect()
}
