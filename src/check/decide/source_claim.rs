//! Claims `in` a translation. They are proved between the translations, and refuted by source programs.

use super::claim::ElaboratedClaim;
use super::declaration::{Declaration, Heading, Subject};
use crate::check::load::Lowered;
use crate::check::verdict::{Checked, Refutation, Verdict};
use crate::check::words::source_in_words;
use crate::elaborate::narrowed_by_middle;
use crate::refute::Effort;
use crate::syntax::{self, Diagnostic};

pub(super) fn check_claim(declaration: &Declaration, heading: &Heading, written: &syntax::Claim) -> Checked {
    let Lowered { claim, types, statement } = declaration.lowering().claim(written)?;
    let Some(statement) = &statement else {
        return declaration.elaborate(heading, claim, &types, |claim| claim.judge());
    };
    let in_source = Declaration { subject: Some(Subject::Claim(statement)), ..declaration.clone() };
    let mut report = in_source.elaborate(heading, claim, &types, |claim| {
        let verdict = claim.judge();
        if declaration.settings.verify.is_some() { verdict } else { claim.with_translations_tested(verdict) }
    })?;
    report.warnings.extend(statement.ignored_annotations());
    if declaration.settings.wants.explanations {
        report.words = source_in_words(written, statement.is_by_value());
    }
    if let Some(ends) = written.ends()
        && let Ok(Some(ends)) = declaration.lowering().claim(&ends).map(|lowered| lowered.statement)
        && !statement.is_as_general_as(&ends)
    {
        let [ty, ends] = [statement, &ends].map(|statement| syntax::print_type(&statement.ty()));
        report.warnings.push(narrowed_by_middle(written.name, &ty, &ends));
    }
    if matches!(report.verdict, Verdict::Proved(_))
        && !statement.has_shipped_table()
        && declaration.settings.verify.is_none()
    {
        let (subject, ends) = (Subject::Claim(statement), 0..written.steps.len());
        let found = declaration.source_counterexample(
            subject,
            ends,
            written.relation().into(),
            Effort::QUICK,
            &mut report.faults,
        );
        report.warnings.extend(found.ok().map(|refutation| only_of_translations(heading, &refutation)));
    }
    Ok(report)
}

impl ElaboratedClaim<'_> {
    /// An axiom is assumed of the translations, so they must be tested too. And an `unknown` should say if they differ.
    fn with_translations_tested(&mut self, verdict: Verdict) -> Verdict {
        let mut steps = match &verdict {
            Verdict::Assumed { .. } => 0..self.goals.len(),
            Verdict::Unknown(unknown) if unknown.budgets.contains(&"counterexample search") => {
                unknown.step.map_or(0..1, |step| step.number - 1..step.number)
            }
            _ => return verdict,
        };
        let Some(refutation) = steps.find_map(|step| self.core_counterexample(step..step + 1, Effort::TEST).ok())
        else {
            return verdict;
        };
        let mut unknown = if let Verdict::Unknown(unknown) = verdict { unknown } else { Box::default() };
        unknown.step = refutation.step;
        unknown.reason = "the translations differ, but no source program was found that shows it".into();
        unknown.budgets = vec!["counterexample search"];
        unknown.help =
            Some("ECBPV has contexts that the source lacks; `ecbpv translate` gives the sides to state there".into());
        Verdict::Unknown(unknown)
    }
}

fn only_of_translations(heading: &Heading, refutation: &Refutation) -> Diagnostic {
    let message = format!("`{}` holds of the translations, but not of the source programs", heading.name);
    let programs: Vec<&str> =
        refutation.script.lines().skip_while(|line| !line.starts_with("eval left")).map(str::trim).collect();
    let help = format!("the translation loses the difference between these: {}", programs.join(" "));
    Diagnostic::new(heading.span, message).help(help)
}
