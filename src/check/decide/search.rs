//! Which engines run on a claim, and in what order.

use super::claim::ElaboratedClaim;
use super::unknown::Stuck;
use crate::check::certificates::write_certificate;
use crate::check::settings::Engine;
use crate::check::verdict::{Refutation, Verdict};
use crate::kernel::{Argument, Checker, Goal, Law, Theorem};
use crate::prove::{self, Guide, Method, Proof};
use crate::refute::Effort;
use crate::syntax::{Diagnostic, Keyword};
use crate::values::has_data;
use std::time::Instant;

impl ElaboratedClaim<'_> {
    /// The verdict that the claim's keyword and the run's settings ask for.
    pub(super) fn judge(&mut self) -> Verdict {
        match (&self.declaration.settings.verify, self.written.keyword) {
            (Some(_), Keyword::Axiom) => Verdict::Assumed { instances: 0 },
            (Some(certificates), _) => self.verify(certificates),
            (None, Keyword::Axiom) if self.claim.law.constants > 0 => self.define(),
            (None, Keyword::Axiom) => self.test(),
            (None, _) => {
                let verdict = self.search();
                self.audit(&verdict);
                verdict
            }
        }
    }

    /// An axiom about constants says what they mean.
    fn define(&mut self) -> Verdict {
        self.note_constants(&[&self.claim.law]);
        let has_meaning = self.has_meaning();
        if !has_meaning && self.declaration.clock.has_run_out() {
            return Verdict::timed_out();
        }
        if !has_meaning {
            let message =
                format!("no meaning was found for the constants of `{}` that meets their axioms", self.report.name);
            let help = "if there is none, then every claim about them follows, and says nothing";
            self.report.warnings.push(Diagnostic::new(self.report.span, message).help(help));
        }
        Verdict::Assumed { instances: has_meaning.into() }
    }

    /// An axiom stands if no test refutes it.
    fn test(&mut self) -> Verdict {
        let mut instances = usize::MAX;
        for index in 0..self.goals.len() {
            match self.counterexample(index..index + 1, Effort::TEST) {
                Ok(refutation) => return Verdict::Refuted(Box::new(refutation)),
                Err(_) if self.declaration.clock.has_run_out() => return Verdict::timed_out(),
                Err(run) => instances = instances.min(run),
            }
        }
        Verdict::Assumed { instances }
    }

    fn search(&mut self) -> Verdict {
        let (mut proofs, mut first_stuck) = (Vec::new(), None);
        for index in 0..self.goals.len() {
            self.stuck_case = None;
            match self.decide_step(index) {
                Decision::Proved(proof) => proofs.push(proof),
                Decision::Refuted(refutation) => {
                    self.explain_conditions(index);
                    self.draw(index);
                    return Verdict::Refuted(Box::new(refutation));
                }
                Decision::Stuck(stuck) => first_stuck = first_stuck.or(Some((index, stuck))),
            }
        }
        self.draw(first_stuck.as_ref().map_or(0, |&(index, _)| index));
        if let Some((index, stuck)) = first_stuck {
            return self.unknown(index, stuck);
        }
        let theorems: Vec<Theorem> = proofs.iter().map(|proof| proof.theorem.clone()).collect();
        let used =
            proofs.iter().zip(self.goals).flat_map(|(proof, goal)| proof.laws().into_iter().map(|law| goal.laws[law]));
        let mut proved = match self.proved(&theorems, &used.collect::<Vec<&Law>>()) {
            Verdict::Proved(proved) => proved,
            other => return other,
        };
        let wants = self.declaration.settings.wants;
        proved.coq = wants.coq.then(|| self.in_coq(&proofs).into());
        proved.explanation = wants.explanations.then(|| self.explain(&proofs).into());
        proved.certificate = wants
            .certificates
            .then(|| write_certificate(&self.store, &self.report.name, &self.claim.law, self.goals, &proofs));
        if wants.timings {
            self.time_kernel(&proofs);
        }
        Verdict::Proved(proved)
    }

    /// The cheap ways come first, and of two cheap ways the one that the claim's keyword expects.
    fn decide_step(&mut self, index: usize) -> Decision {
        enum Way {
            Prove(Method),
            Refute(Effort),
            Diagnose,
        }
        use Way::*;
        let (first, second) = match self.declaration.settings.engine {
            Engine::Auto => (Some(Prove(Method::Normalise)), Some(Prove(Method::Combined))),
            Engine::Normalize => (Some(Prove(Method::Normalise)), None),
            Engine::Egraph => (None, Some(Prove(Method::Saturate))),
        };
        let has_data = self.has_data(index);
        let (quick, full) =
            (Some(Refute(Effort::QUICK)), Some(Refute(if has_data { Effort::DEEP } else { Effort::FULL })));
        let induct = (self.declaration.settings.engine == Engine::Auto && has_data).then_some(Prove(Method::Induct));
        let ways = match self.written.keyword {
            // What is written is the proof, so no other is looked for.
            _ if matches!(self.guides[index], Guide::Cases { .. }) => {
                [quick, Some(Prove(Method::Induct)), full, None, None, None]
            }
            Keyword::Refute => [quick, first, full, induct, second, Some(Diagnose)],
            _ => [first, quick, induct, second, Some(Diagnose), full],
        };
        let mut stuck = Stuck::default();
        for way in ways.into_iter().flatten() {
            match way {
                _ if self.declaration.clock.has_run_out() => break,
                Prove(method) => match self.attempt(&self.goals[index], method) {
                    Ok(proof) => return Decision::Proved(proof),
                    Err(stop) => stuck.stops.push((method, stop)),
                },
                Diagnose => self.diagnose(index, &mut stuck),
                Refute(_) if stuck.holds_otherwise.is_some() => {}
                Refute(effort) => match self.counterexample(index..index + 1, effort) {
                    Ok(refutation) => return Decision::Refuted(refutation),
                    Err(instances) => stuck.instances = instances,
                },
            }
        }
        stuck.case = self.stuck_case.take();
        stuck.timed_out = self.declaration.clock.has_run_out();
        Decision::Stuck(stuck)
    }

    pub(super) fn has_data(&self, index: usize) -> bool {
        let Goal { left, right, .. } = self.goals[index];
        has_data(&self.store, &self.claim.law) || self.store.is_inductive(left) || self.store.is_inductive(right)
    }

    fn draw(&mut self, index: usize) {
        if self.declaration.settings.wants.graphs {
            let normalising = self.declaration.settings.engine == Engine::Auto && !self.claim.law.premises.is_empty();
            let classes = prove::graph(&mut self.store, &self.goals[index], normalising, &self.declaration.clock);
            self.report.graph = Some(self.dot(&classes, &self.goals[index]));
        }
    }

    /// The kernel works inside the search, so its share is measured by checking every step again.
    fn time_kernel(&mut self, proofs: &[Proof]) {
        let started = Instant::now();
        for (proof, goal) in proofs.iter().zip(self.goals) {
            if let Some(lemmas) = &proof.lemmas {
                let steps = &Vec::from_iter(proof.facts.iter().map(|fact| fact.step.clone()));
                _ = Argument { groups: &lemmas.groups, steps }.check(&mut self.store, goal);
                continue;
            }
            let mut checker = Checker::new(&mut self.store, goal);
            proof.facts.iter().for_each(|fact| _ = checker.check(fact.step.clone()));
        }
        self.report.timings.kernel = started.elapsed();
    }
}

enum Decision {
    Proved(Proof),
    Refuted(Refutation),
    Stuck(Stuck),
}
