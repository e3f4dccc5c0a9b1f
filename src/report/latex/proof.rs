//! A proof as chains, with the laws at the side.

use super::claim::Context;
use super::layout::{Line, display};
use super::math::Typesetter;
use super::statement::{Stance, Statement, sign, typesetter};
use super::text::{code, listed};
use crate::check::{ExplainedCase, ExplainedStep, Explanation, extend_once};
use crate::name::Name;
use crate::report::text::{counted, greek};

/// A longer chain has its runs of β steps folded.
const UNFOLDED_STEPS: usize = 6;
/// TeX's memory is small, so these bound each chain and each proof.
const MAX_STEPS: usize = 60;
const MAX_BYTES: usize = 150_000;

impl Context<'_> {
    /// The lemmas that were found come first.
    pub(super) fn argument(&self, math: &Typesetter, explanation: &Explanation) -> String {
        let (mut text, mut parts) = (String::new(), self.parts(math, explanation).into_iter());
        while let Some(part) = parts.next().filter(|_| text.len() < MAX_BYTES) {
            text += &part;
            if text.len() >= MAX_BYTES && parts.len() > 0 {
                text += "\\ecbpvPart{The rest of this proof is too long to show.}\n";
            }
        }
        text
    }

    fn parts(&self, math: &Typesetter, explanation: &Explanation) -> Vec<String> {
        let count = explanation.lemmas.len();
        let mut parts = Vec::from_iter((count > 0).then(|| format!("It takes {}.\n", counted(count, "lemma"))));
        for lemma in &explanation.lemmas {
            let statement = Statement::of(&lemma.chain, self.classes).text();
            let name = code(lemma.chain.name.name.as_str());
            parts.push(format!(
                "\\ecbpvPart{{Lemma}} {name}.\\ecbpvBreak{{20}}\\ {statement}\\ecbpvPart{{Its proof.}}\n"
            ));
            parts.extend(self.parts(&typesetter(&lemma.chain.binders), lemma));
        }
        parts.extend((!parts.is_empty()).then(|| "\\ecbpvPart{Now the claim itself.}\n".to_owned()));
        parts.extend((!explanation.steps.is_empty()).then(|| self.chain(math, &explanation.steps)));
        parts.extend(explanation.cases.iter().map(|case| self.case(math, case)));
        parts
    }

    fn case(&self, math: &Typesetter, case: &ExplainedCase) -> String {
        let set = |text: &str| -> String {
            text.split('`')
                .enumerate()
                .map(|(at, part)| if at % 2 == 1 { math.inline(part) } else { part.into() })
                .collect()
        };
        let opening = case.opening.as_ref().map_or(String::new(), |opening| set(opening) + ".\n");
        format!("{opening}\\ecbpvPart{{{}.}}\n{}", set(&case.heading), self.chain(math, &case.steps))
    }

    /// Each term has a mark on what the next step rewrites.
    fn chain(&self, math: &Typesetter, steps: &[ExplainedStep]) -> String {
        let is_beta = |step: &ExplainedStep| {
            !step.laws.is_empty() && step.laws.iter().all(|&law| greek(law).is_some_and(|(letter, _)| letter == 'β'))
        };
        let runs = steps.chunk_by(|one, next| steps.len() > UNFOLDED_STEPS && is_beta(one) && is_beta(next));
        let runs: Vec<&[ExplainedStep]> = runs.collect();
        let mut lines = Vec::from_iter(steps.first().map(|first| Line::plain(math.in_proof(&first.before, true))));
        for (position, run) in runs.iter().enumerate().take(MAX_STEPS) {
            let mut laws: Vec<Name> = Vec::new();
            run.iter().for_each(|step| extend_once(&mut laws, &step.laws));
            let next = runs.get(position + 1).map(|next| &next[0].before);
            lines.push(Line {
                relation: sign(run.iter().map(|step| step.relation).fold(run[0].relation, Ord::max), Stance::Holds),
                rows: math.in_proof(next.unwrap_or(&run[run.len() - 1].after), next.is_some()),
                remark: self.laws(&laws),
            });
        }
        let hidden = runs.len().checked_sub(MAX_STEPS).filter(|&hidden| hidden > 0);
        display(lines) + &hidden.map_or(String::new(), |hidden| format!("and {}.\n", counted(hidden, "more step")))
    }

    pub(super) fn laws(&self, laws: &[Name]) -> String {
        listed(laws.iter().map(|&law| match self.key_of_cited(law) {
            Some(key) => format!("\\ecbpvCited{{{key}}}{{{}}}", code(law.as_str())),
            None => law_name(law),
        }))
    }
}

pub(super) fn law_name(law: Name) -> String {
    match greek(law) {
        Some((letter, rest)) => format!("\\ecbpv{}{{{rest}}}", if letter == 'β' { "Beta" } else { "Eta" }),
        None if law.as_str() == "ih" => "\\ecbpvHypothesis{}".into(),
        None => code(law.as_str()),
    }
}
