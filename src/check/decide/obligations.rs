//! `sound`, `adequate` and `agree`: each obligation is decided as a claim of its own, and the verdicts are combined.

use super::declaration::{Declaration, Heading, Subject, guarded};
use crate::check::settings::{Engine, Settings};
use crate::check::verdict::{Checked, ClaimReport, Kind, Proved, Refutation, Unknown, Verdict, extend_once};
use crate::elaborate::Errors;
use crate::kernel::Relation;
use crate::refute::Effort;
use crate::source::{Obligation, Obligations};
use crate::syntax::{Diagnostic, Ident, Question, Reason, Rel, Whole};
use std::borrow::Cow;

/// The most obligations that are named in one sentence.
const MAX_NAMED: usize = 3;

pub(super) fn check_whole(declaration: &Declaration, heading: &Heading, whole: &Whole) -> Checked {
    let (found, mut tables, mut errors) =
        (|&name| declaration.script.translations.find(declaration.position, name), Vec::new(), None::<Errors>);
    for table in whole.names.iter().map(found) {
        table.map_or_else(|found| errors.get_or_insert_default().extend(found), |table| tables.push(table));
    }
    errors.map_or(Ok(()), Err)?;
    let (world, first) = (declaration.lowering().world(), tables[0].clone());
    let obligations = match whole.question {
        Question::Sound => Obligations::sound(first.clone(), &world, heading.span),
        Question::Adequate => Obligations::adequate(first.clone(), &world, heading.span),
        Question::Agree => Obligations::agree([first.clone(), tables[1].clone()], &world, heading.span),
    };
    let mut report = decide_all(declaration, heading, &obligations)?;
    let is_proved = matches!(report.verdict, Verdict::Proved(_)) && declaration.settings.verify.is_none();
    if is_proved && whole.question == Question::Sound && !obligations.is_shipped() {
        let adequacy = decide_all(declaration, heading, &Obligations::observations(first, &world, heading.span));
        if let Ok(ClaimReport { verdict: Verdict::Refuted(refutation), .. }) = adequacy {
            report.warnings.push(not_adequate(heading, whole.names[0], &refutation));
        }
    }
    Ok(report)
}

fn not_adequate(heading: &Heading, name: Ident, refutation: &Refutation) -> Diagnostic {
    let start = format!("eval left in {} :", name.name);
    let program = refutation.script.split_once(&start).and_then(|(_, rest)| rest.rsplit_once("eval right"));
    let program: Vec<&str> =
        program.map_or("", |(program, _)| program).lines().map(str::trim).filter(|line| !line.is_empty()).collect();
    let message =
        format!("`{}` is sound but not adequate: it changes the behaviour of `{}`", name.name, program.join(" "));
    Diagnostic::new(heading.span, message)
        .help(format!("`sound` says only that reductions are kept; `adequate {}` shows the two runs", name.name))
}

/// A cheap pass over all comes first. A wrong translation fails many obligations, and one counterexample is enough.
fn decide_all(declaration: &Declaration, heading: &Heading, obligations: &Obligations) -> Checked {
    if obligations.all.is_empty() {
        let error = Diagnostic::new(heading.span, "there is nothing to prove: the clauses cover no rule or form");
        return Err(vec![error.help("a translation needs at least the clauses that one reduction mentions")]);
    }
    if !declaration.view().language().allows_need && obligations.binds_by_need() {
        return Err(vec![crate::elaborate::need_beside_control(heading.span)]);
    }
    let engine =
        if declaration.settings.engine == Engine::Auto { Engine::Normalize } else { declaration.settings.engine };
    let cheap = Settings { engine, ..declaration.settings.clone() };
    let (cheap, run) = (Declaration { settings: &cheap, ..declaration.clone() }, Run { heading, obligations });
    let mut reports: Vec<ClaimReport> = Vec::new();
    for obligation in &obligations.all {
        let refuted = reports.iter().filter(|report| is_refuted(report)).count();
        let mut report = run.obligation(&cheap, obligation, u64::from(refuted < MAX_NAMED))?;
        // The first release wrote no certificate for these, or one for a weaker statement.
        let is_newer = (obligations.question == Question::Agree && obligation.name == "variable")
            || ["callcc", "throw"].iter().any(|word| obligation.name.contains(word));
        if !report.is_ok() && cheap.settings.verify.is_some() && is_newer {
            let afresh = Settings { verify: None, ..cheap.settings.clone() };
            report = run.obligation(&Declaration { settings: &afresh, ..cheap.clone() }, obligation, 0)?;
        }
        reports.push(report);
    }
    let open: Vec<usize> = (0..reports.len()).filter(|&position| !reports[position].is_ok()).collect();
    for &position in open.iter().filter(|_| declaration.settings.verify.is_none()) {
        if !reports.iter().any(is_refuted) {
            reports[position] =
                run.obligation(declaration, &obligations.all[position], Effort::FULL.work / open.len() as u64)?;
        }
    }
    let mut report = declaration.report(heading, combined(&reports));
    let run = Vec::from_iter(obligations.start_differently().then(|| "run e".to_owned()));
    for (forms, reason) in [
        (obligations.one_sided_forms(), "only one of the two has a clause"),
        (obligations.uncovered_forms(), "there is no translation of that"),
        (run, "the two start a program differently"),
    ] {
        if !forms.is_empty() {
            let message = format!("`{}` says nothing of `{}`: {reason}", heading.name, forms.join("`, `"));
            report.warnings.push(Diagnostic::new(heading.span, message));
        }
    }
    for obligation in &reports {
        report.timings += obligation.timings;
        report.faults.extend(obligation.faults.iter().cloned());
    }
    Ok(ClaimReport {
        obligations: reports,
        strategies: obligations.strategies(),
        left_out: obligations.left_out(),
        ..report
    })
}

struct Run<'a> {
    heading: &'a Heading,
    obligations: &'a Obligations,
}

impl Run<'_> {
    /// `work` bounds the search for a counterexample, and there is none if it is zero.
    fn obligation(&self, declaration: &Declaration, obligation: &Obligation, work: u64) -> Checked {
        let heading = Heading {
            name: format!("{}: {}", self.heading.name, obligation.name).into(),
            kind: Kind::Lemma,
            span: self.heading.span,
        };
        let within = |work| Declaration {
            subject: Some(Subject::Obligation(self.obligations, obligation, work)),
            ..declaration.clone()
        };
        let mut report = guarded(declaration, &heading, || {
            let translated = match &obligation.claim {
                Ok(translated) => translated,
                Err(reason) => return unstatable(&within(work), &heading, reason),
            };
            let decide = |relation, work| {
                let mut claim = translated.claim.clone();
                if relation != claim.steps[0].relation {
                    (claim.steps[0].relation, claim.steps[0].reason) = (relation, Reason::Bare);
                }
                within(work)
                    .elaborate(&heading, Cow::Borrowed(&claim), &translated.types, |claim| claim.judge())
                    .or_else(|errors| {
                        unstatable(
                            &within(work),
                            &heading,
                            errors.first().map_or("it is ill-typed", |error| &error.message),
                        )
                    })
            };
            // An obligation of `sound` that may use principles is reported as `~=` only if it needs one.
            let stated = translated.claim.steps[0].relation;
            if stated == Rel::Equivalent
                && self.obligations.question != Question::Agree
                && declaration.settings.engine != Engine::Egraph
            {
                let exact = decide(Rel::Equal, 0)?;
                if exact.is_ok() {
                    return Ok(exact);
                }
            }
            decide(stated, work)
        })?;
        // These would point at the declaration, or advise a change to a claim that nobody wrote.
        report.notes.clear();
        if let Verdict::Unknown(unknown) = &mut report.verdict {
            unknown.help = None;
        }
        Ok(ClaimReport { about: Some(obligation.statement()), ..report })
    }
}

/// An obligation that is no claim of ECBPV may still be refuted by a program.
fn unstatable(declaration: &Declaration, heading: &Heading, reason: &str) -> Checked {
    let mut report = declaration.report(heading, Verdict::unknown(format!("it cannot be stated: {reason}")));
    if let Some(subject) = declaration.subject.filter(|_| declaration.settings.verify.is_none())
        && let Ok(refutation) =
            declaration.source_counterexample(subject, 0..1, Relation::Equal, Effort::FULL, &mut report.faults)
    {
        report.verdict = Verdict::Refuted(Box::new(refutation));
    }
    Ok(report)
}

fn is_refuted(report: &ClaimReport) -> bool {
    matches!(report.verdict, Verdict::Refuted(_))
}

pub(super) fn combined(reports: &[ClaimReport]) -> Verdict {
    let refutations = reports
        .iter()
        .filter_map(|report| if let Verdict::Refuted(refutation) = &report.verdict { Some(refutation) } else { None });
    if let Some(shortest) = refutations.min_by_key(|refutation| refutation.script.len()) {
        return Verdict::Refuted(shortest.clone());
    }
    let mut all = Proved::default();
    let (mut open, mut budgets) = (Vec::new(), Vec::new());
    for report in reports {
        match &report.verdict {
            Verdict::Proved(proved) => {
                all.theorems.extend(proved.theorems.iter().cloned());
                extend_once(&mut all.laws, &proved.laws);
                extend_once(&mut all.principles, &proved.principles);
                extend_once(&mut all.axioms, &proved.axioms);
            }
            verdict => {
                open.push(report.name.rsplit(' ').next().unwrap_or_default());
                extend_once(&mut budgets, if let Verdict::Unknown(unknown) = verdict { &unknown.budgets } else { &[] });
            }
        }
    }
    if open.is_empty() {
        return Verdict::Proved(all);
    }
    let named = open[..open.len().min(MAX_NAMED)].join(", ") + if open.len() > MAX_NAMED { ", …" } else { "" };
    let reason = format!("{} of its {} obligations did not come to a verdict: {named}", open.len(), reports.len());
    Verdict::Unknown(Box::new(Unknown { reason, budgets, ..Unknown::default() }))
}
