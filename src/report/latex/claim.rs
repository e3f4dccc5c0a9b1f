//! One claim: its heading, what its verdict says, and the evidence.

use super::counterexample::counterexample;
use super::layout::{Line, MAX_IN_PROOF, display};
use super::math::Typesetter;
use super::paper::Keys;
use super::proof::law_name;
use super::statement::{Stance, Statement, typesetter};
use super::text::{code, conjoined, listed, prose};
use crate::check::{ClaimReport, FileReport, Kind, Verdict};
use crate::name::Name;
use crate::report::human::{explanation, outcome_line};
use crate::report::source::{folded, grouped, refuted_obligation, short_name};
use crate::syntax::{Binder, Claim, DeclKind, Question, TypeClass, Whole};
use rustc_hash::FxHashMap;

const MAX_OUTCOMES: usize = 24;

/// A claim, with what it may refer to.
pub(super) struct Context<'a> {
    pub(super) report: &'a ClaimReport,
    pub(super) file: &'a FileReport,
    pub(super) classes: &'a FxHashMap<Name, TypeClass>,
    pub(super) keys: &'a Keys<'a>,
}

impl Context<'_> {
    pub(super) fn entry(&self) -> String {
        let (report, word) = (self.report, self.report.kind.word());
        let kind = match report.kind {
            Kind::Refute => "Non-equivalence".into(),
            Kind::Sound | Kind::Adequate | Kind::Agree => "Theorem".into(),
            _ => word[..1].to_uppercase() + &word[1..],
        };
        let heading = format!("\\ecbpvClaim{{{kind}}}{{{}}}{{{}}}", code(&report.name), report.verdict.word());
        let (title, evidence) = self.evidence();
        entry(&self.keys.of(report), &heading, &(self.caution() + &self.statement()), title, &evidence)
    }

    /// That of an earlier claim of the file, if the name can mean nothing else.
    pub(super) fn key_of_cited(&self, name: Name) -> Option<String> {
        let is_given = |binder: &Binder| matches!(binder, Binder::Given { name: own, .. } if own.name == name);
        let cited = self.keys.named(name.as_str())?;
        let is_earlier =
            std::sync::Arc::ptr_eq(&cited.source, &self.file.source) && cited.position < self.report.position;
        (is_earlier && !self.claim()?.binders.iter().any(is_given)).then(|| self.keys.of(cited))
    }

    fn declaration(&self) -> Option<&DeclKind> {
        self.file.decls.get(self.report.position).map(|decl| &decl.kind)
    }

    fn claim(&self) -> Option<&Claim> {
        if let Some(DeclKind::Claim(claim)) = self.declaration() { Some(claim) } else { None }
    }

    fn stance(&self) -> Stance {
        match self.report.verdict {
            Verdict::Refuted(_) => Stance::Fails,
            Verdict::Unknown(_) => Stance::Open,
            _ => Stance::Holds,
        }
    }

    /// A paper may show the statement alone, so this is part of it.
    fn caution(&self) -> String {
        let words = match &self.report.verdict {
            Verdict::Assumed { .. } => return "\\ecbpvAssumed{}".into(),
            _ if self.report.is_ok() => return String::new(),
            Verdict::Unknown(_) => "Neither proved nor refuted.",
            Verdict::Refuted(_) if self.report.kind == Kind::Refute => "Both proved and refuted: a fault in ecbpv.",
            Verdict::Refuted(_) => "Claimed to hold, but refuted.",
            _ => "Claimed to fail, but proved.",
        };
        format!("\\ecbpvNotAsClaimed{{{words}}}")
    }

    fn statement(&self) -> String {
        let text = match (self.declaration(), &self.report.verdict) {
            (Some(DeclKind::Claim(claim)), _) => self.equational(claim),
            (Some(DeclKind::Whole(whole)), _) => self.whole(whole),
            (Some(DeclKind::Eval { translation, body, .. }), verdict) => {
                let (math, under) = (Typesetter::default(), translation.map(|name| code(name.name.as_str())));
                let start = under.map_or("The".into(), |name| format!("Under {name}, the"));
                format!("{start} program\n{}{}", display([Line::plain(math.stated(body))]), outcomes(&math, verdict))
            }
            _ => String::new(),
        };
        match &self.report.verdict {
            Verdict::Proved(proved) if !proved.axioms.is_empty() => {
                format!("{text}\\ecbpvAssuming{{{}}}\n", self.laws(&proved.axioms))
            }
            _ => text,
        }
    }

    fn equational(&self, claim: &Claim) -> String {
        let setting = match (self.report.model, claim.translation) {
            (Some(model), _) => Some(format!("in the model {}", code(model.as_str()))),
            (_, translation) => translation.map(|name| format!("under {}", code(name.name.as_str()))),
        };
        // A false step says nothing of the chain's ends, so it is the step that is denied.
        let false_step = if let Verdict::Refuted(refutation) = &self.report.verdict { refutation.step } else { None };
        let step = false_step.map(|step| Claim {
            first: step.number.checked_sub(2).map_or(&claim.first, |before| &claim.steps[before].term).clone(),
            steps: vec![claim.steps[step.number - 1].clone()],
            ..claim.clone()
        });
        let statement = Statement::of(step.as_ref().unwrap_or(claim), self.classes);
        let which = false_step.map_or(String::new(), |step| format!("Step {} of the chain is false. ", step.number));
        which + &Statement { stance: self.stance(), setting, ..statement }.text()
    }

    fn whole(&self, whole: &Whole) -> String {
        let names = conjoined(whole.names.iter().map(|name| code(name.name.as_str())).collect(), "and");
        let not = if self.stance() == Stance::Fails { "not " } else { "" };
        let says = match whole.question {
            Question::Sound if self.report.model.is_some() => format!("model {names} is {not}sound"),
            Question::Sound => format!("translation {names} is {not}sound"),
            Question::Adequate => format!("translation {names} is {not}adequate"),
            Question::Agree => format!("translations {names} {}agree", not.replace("not", "do not")),
        };
        let strategies = conjoined(self.report.strategies.iter().map(|name| code(name.as_str())).collect(), "and by");
        let strategies =
            if strategies.is_empty() { strategies } else { format!(", where programs run by {strategies}") };
        let start = if self.stance() == Stance::Open { "It is open whether the" } else { "The" };
        let left_out = listed(self.report.left_out.iter().map(|own| law_name(Name::new(own))));
        let left_out = if left_out.is_empty() { left_out } else { format!("This says nothing of {left_out}.\n") };
        format!("{start} {says}{strategies}.\n{left_out}")
    }

    /// Its title, and its text.
    fn evidence(&self) -> (&'static str, String) {
        let report = self.report;
        let math = typesetter(self.claim().map_or(&[], |claim| &claim.binders));
        match &report.verdict {
            Verdict::Proved(proved) => {
                let mut text = obligations(report);
                if let Some(explanation) = explanation(report) {
                    let noun = if report.model.is_some() { "denotation" } else { "translation" };
                    if self.claim().is_some_and(|claim| claim.translation.is_some()) {
                        let has_variables = !explanation.chain.binders.is_empty();
                        text += &format!("We compare the {noun}s of the two sides.\n");
                        text.extend(has_variables.then(|| format!("Each variable stands for its {noun}.\n")));
                    }
                    text += &self.argument(&typesetter(&explanation.chain.binders), explanation);
                }
                for (words, names) in [("This trusts", &proved.tested()), ("This is about", &report.constants)] {
                    text.extend((!names.is_empty()).then(|| format!("{words} {}.\n", self.laws(names))));
                }
                ("Proof.", text)
            }
            Verdict::Refuted(refutation) => {
                let failed = refuted_obligation(report).map(|own| {
                    let about = own.about.as_deref().unwrap_or_default();
                    format!("The obligation {} fails, about {}.\n", code(short_name(own)), code(about))
                });
                let sides = if report.model.is_some() { "Each side stands for its denotation.\n" } else { "" };
                ("Counterexample.", failed.unwrap_or_default() + sides + &counterexample(math, refutation))
            }
            Verdict::Unknown(unknown) => {
                ("Undecided:", format!("{}.\n{}", prose(&unknown.reason), obligations(report)))
            }
            Verdict::Assumed { .. } | Verdict::Evaluated(_) => ("", String::new()),
        }
    }
}

/// A document shows all the parts. A paper keeps them until it asks for one.
pub(super) fn entry(key: &str, heading: &str, statement: &str, title: &str, evidence: &str) -> String {
    format!("\n\\ecbpvEntry{{{key}}}{{{heading}}}{{%\n{statement}}}{{{title}}}{{%\n{evidence}}}\n")
}

fn outcomes(math: &Typesetter, verdict: &Verdict) -> String {
    let Verdict::Evaluated(outcomes) = verdict else { return "was not run to its end.\n".into() };
    let line = |outcome| Line::plain(math.bounded(outcome_line(outcome).trim_end(), None, MAX_IN_PROOF));
    let more = outcomes.len().saturating_sub(MAX_OUTCOMES);
    format!(
        "has the outcome{}\n{}{}",
        if outcomes.len() == 1 { "" } else { "s" },
        display(outcomes.iter().take(MAX_OUTCOMES).map(line)),
        if more > 0 { format!("and {more} more.\n") } else { String::new() }
    )
}

/// There may be hundreds, so they are only named.
fn obligations(report: &ClaimReport) -> String {
    let line = |(label, names): (&str, Vec<&str>)| {
        let label = label.replace("==", "up to $\\ecbpvEqual$").replace("~=", "up to $\\ecbpvEquivalent$");
        format!("Obligations {label}:\\ecbpvBreak{{0}}\\ {}.\n", listed(folded(&names).iter().map(|name| code(name))))
    };
    grouped(report).filter(|(_, names)| !names.is_empty()).map(line).collect()
}
