//! Claims `in` a translation. They are proved between the translations, and refuted by source programs.

use super::claim::{Heading, Job};
use super::library::Checked;

use super::{Choice, Refutation, Verdict};
use crate::elaborate::{Options, narrowed_by_middle, shipped};
use crate::kernel::{Law, Store, Term};
use crate::machine::{self, Limits};
use crate::prove;
use crate::refute::Effort;
use crate::source::{self, Counterexample, Obligation, Obligations, Statement, Translated};
use crate::syntax::{self, Diagnostic};

/// Even the first look at a claim is worth this much, since a source trial is dearer than one in ECBPV.
const LEAST_WORK: u64 = 200_000;

/// The source of the claim that a job decides. Its counterexamples are then source programs.
#[derive(Clone, Copy)]
pub(super) enum Subject<'a> {
    Claim(&'a Statement),
    /// With the most work that a search may do.
    Obligation(&'a Obligations, &'a Obligation, u64),
}

pub(super) fn check(job: &Job, heading: &Heading, written: &syntax::Claim) -> Checked {
    let lowered = job.script.lowering(job.position).claim(written)?;
    let Some(statement) = &lowered.statement else { return job.decide(heading, &lowered.claim, &lowered.types) };
    let in_source = Job { subject: Some(Subject::Claim(statement)), ..job.clone() };
    let mut report = in_source.decide(heading, &lowered.claim, &lowered.types)?;
    report.warnings.extend(statement.ignored_annotations());
    if let Some(ends) = written.ends()
        && let Ok(Some(ends)) = job.script.lowering(job.position).claim(&ends).map(|lowered| lowered.statement)
        && !statement.is_as_general_as(&ends)
    {
        let [ty, ends] = [statement, &ends].map(|statement| syntax::print_type(&statement.ty()));
        report.warnings.push(narrowed_by_middle(written.name, &ty, &ends));
    }
    if matches!(report.verdict, Verdict::Proved(_)) && !statement.has_shipped_table() && job.settings.verify.is_none() {
        let (subject, ends) = (Subject::Claim(statement), 0..lowered.claim.steps.len());
        let found = job.source_counterexample(subject, ends, Effort::QUICK, &mut report.faults);
        report.warnings.extend(found.ok().map(|refutation| only_of_translations(heading, &refutation)));
    }
    // An axiom is assumed of the translations, so they must be tested too.
    let steps = match &report.verdict {
        _ if job.settings.verify.is_some() => return Ok(report),
        Verdict::Assumed { .. } => 0..lowered.claim.steps.len(),
        Verdict::Unknown(unknown) if unknown.budgets.contains(&"counterexample search") => {
            unknown.step.map_or(0..1, |step| step.number - 1..step.number)
        }
        _ => return Ok(report),
    };
    let translations = job.with_case(heading, &lowered.claim, &lowered.types, |case| {
        let found = steps.into_iter().find_map(|step| case.counterexample(step..step + 1, Effort::TEST).ok());
        found.map_or(Verdict::Assumed { instances: 0 }, |refutation| Verdict::Refuted(Box::new(refutation)))
    })?;
    if let Verdict::Refuted(refutation) = translations.verdict {
        let mut unknown = if let Verdict::Unknown(unknown) = report.verdict { unknown } else { Box::default() };
        unknown.step = refutation.step;
        unknown.reason = "the translations differ, but no source program was found that shows it".into();
        unknown.budgets = vec!["counterexample search"];
        unknown.help =
            Some("ECBPV has contexts that the source lacks; `ecbpv translate` gives the sides to state there".into());
        report.verdict = Verdict::Unknown(unknown);
    }
    Ok(report)
}

fn only_of_translations(heading: &Heading, refutation: &Refutation) -> Diagnostic {
    let message = format!("`{}` holds of the translations, but not of the source programs", heading.name);
    let programs: Vec<&str> =
        refutation.script.lines().skip_while(|line| !line.starts_with("eval left")).map(str::trim).collect();
    let help = format!("the translation loses the difference between these: {}", programs.join(" "));
    Diagnostic::new(heading.span, message).help(help)
}

impl Job<'_> {
    /// A source counterexample to the claim that these steps make, or else how many instances were run.
    pub(super) fn source_counterexample(
        &self,
        subject: Subject,
        steps: std::ops::Range<usize>,
        effort: Effort,
        faults: &mut Vec<String>,
    ) -> Result<Refutation, usize> {
        let is_late = || self.clock.has_run_out();
        let within = |work: u64| source::Effort {
            work: work.max(LEAST_WORK) as usize,
            seed: self.settings.seed,
            is_late: &is_late,
        };
        let Counterexample { types, terms, context, script } = match subject {
            Subject::Claim(statement) => {
                statement.refute(steps, &within(effort.work), &mut |instance| self.holds(instance))?
            }
            Subject::Obligation(_, _, 0) if !self.settings.audit => return Err(0),
            Subject::Obligation(all, obligation, most) => {
                all.refute(obligation, &within(effort.work.min(most)), behaviour)?
            }
        };
        let types = types.into_iter().map(|(name, ty)| Choice::Type(name, ty));
        let choices = types.chain(terms.into_iter().map(|(head, body)| Choice::Term(head, body))).collect();
        Refutation::replayed(script, choices, Some(context)).ok_or_else(|| {
            faults.push("the script of a source counterexample did not run as the search did".into());
            0
        })
    }

    /// Whether the shipped laws prove an instance of a hypothesis.
    fn holds(&self, instance: &Translated) -> bool {
        let (view, mut store) = (self.view(), self.script.store.clone());
        let laws = shipped().laws.iter().filter(|shipped| shipped.holds_in(view.language()));
        let laws: Vec<&Law> = laws.map(|shipped| &shipped.law).collect();
        let elaborated =
            view.claim(&mut store, &instance.claim, Options { types: &instance.types, ..Options::default() });
        elaborated.is_ok_and(|claim| prove::holds(&mut store, &laws, &claim.law, &self.clock))
    }
}

fn behaviour(store: &Store, program: Term) -> Option<source::Behaviour> {
    let outcomes = machine::run(store, program, Limits::EVAL).ok()?.into_iter();
    let shown = |outcome: machine::Outcome| source::Outcome {
        end: outcome.end.text(store, store.type_of(program)),
        output: outcome.output,
    };
    Some(outcomes.map(shown).collect())
}
