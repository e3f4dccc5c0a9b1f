//! Checking a rewritten proof as if a user had written it, so that no step is shown that the kernel has not accepted.

use crate::check::decide::claim::ElaboratedClaim;
use crate::check::decide::declaration::{Declaration, Heading};
use crate::check::settings::{Settings, Wants};
use crate::check::verdict::{Kind, Verdict};
use crate::elaborate::Annotations;
use crate::prove::{Guide, Method};
use crate::syntax::{self, Span};
use std::borrow::Cow;

impl ElaboratedClaim<'_> {
    /// The positions of those of `steps` that are not proved. They stand for the claim's own step at `index`.
    pub(super) fn failing_steps(&self, index: usize, steps: &[syntax::Step]) -> Vec<usize> {
        // A term in the middle of the claim may get its type from the others.
        let first = match index {
            0 => self.term_of_claim(0),
            _ => self.surface(self.claim.law.variables, Annotations::Complete).expr(self.goals[index].left),
        };
        let settings = Settings { wants: Wants::default(), ..self.declaration.settings.clone() };
        let declaration = Declaration { settings: &settings, subject: None, ..self.declaration.clone() };
        let heading =
            Heading { name: self.written.name.name.as_str().into(), kind: Kind::Lemma, span: Span::default() };
        let (claim, mut failing) = (self.with_chain(first, steps.to_vec()), Vec::from_iter(0..steps.len()));
        // If it does not elaborate, all have failed.
        _ = declaration.elaborate(&heading, Cow::Owned(claim), &self.undeclared_types(), |claim| {
            failing.retain(|&step| !claim.holds_as_written(step));
            Verdict::Assumed { instances: 0 }
        });
        failing
    }

    fn holds_as_written(&mut self, step: usize) -> bool {
        let methods: &[Method] = match self.guides[step] {
            Guide::Cases { .. } => &[Method::Induct],
            _ => &[Method::Normalise, Method::Combined],
        };
        methods.iter().any(|&method| {
            let proof = self.attempt(&self.goals[step], method);
            proof.is_ok_and(|proof| proof.lemmas.is_none_or(|found| found.outlines.len() == 1))
        })
    }
}
