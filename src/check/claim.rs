//! One declaration to its report.

use super::library::{Checked, extend_once};
use super::source_claim::{self, Subject};
use super::{ClaimReport, Footing, Kind, Proved, Script, Settings, StepPlace, Timings, Verdict};
use super::{evaluate, obligations};
use crate::elaborate::{
    self, Annotations, Assumption, AssumptionKind, Citations, Errors, Options, Surface, View, shipped,
};
use crate::kernel::{Effects, Goal, Law, Origin, RefusedStep, Relation, Store, Term, Theorem};
use crate::name::Name;
use crate::prove::{self, Clock, Method, Proof, Stop};
use crate::syntax::{self, Decl, DeclKind, Keyword, Span, TypeClass};
use std::borrow::Cow;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::time::Instant;

const QUOTED_NODES: usize = 40;

/// A declaration to be checked.
#[derive(Clone)]
pub(super) struct Job<'a> {
    pub(super) script: &'a Script,
    pub(super) position: usize,
    pub(super) settings: &'a Settings,
    pub(super) clock: Clock,
    pub(super) subject: Option<Subject<'a>>,
}

pub(super) struct Heading {
    pub(super) name: Cow<'static, str>,
    pub(super) kind: Kind,
    pub(super) span: Span,
}

/// An elaborated claim, in a store of its own.
pub(super) struct Case<'a> {
    pub(super) job: &'a Job<'a>,
    pub(super) store: Store,
    /// As ECBPV, if it was written in the source language.
    pub(super) written: &'a syntax::Claim,
    pub(super) claim: &'a elaborate::Claim,
    /// For each step.
    pub(super) citations: &'a [Citations<'a>],
    /// For each step.
    pub(super) goals: &'a [Goal<'a>],
    pub(super) report: ClaimReport,
}

/// Absent for a declaration that claims nothing.
pub(super) fn heading(decl: &Decl) -> Option<Heading> {
    let (name, kind, span) = match &decl.kind {
        DeclKind::Claim(claim) => {
            let kind = match claim.keyword {
                Keyword::Lemma => Kind::Lemma,
                Keyword::Refute => Kind::Refute,
                Keyword::Axiom => Kind::Axiom,
            };
            (claim.name.name.as_str().into(), kind, claim.name.span)
        }
        DeclKind::Eval { name, .. } => (name.name.as_str().into(), Kind::Eval, name.span),
        DeclKind::Sound(name) => (format!("sound {}", name.name).into(), Kind::Sound, decl.span),
        DeclKind::Agree(one, other) => (format!("agree {} {}", one.name, other.name).into(), Kind::Agree, decl.span),
        _ => return None,
    };
    Some(Heading { name, kind, span })
}

/// A panic is a fault of this program, and spoils no other claim.
pub(super) fn check(job: Job) -> Checked {
    let decl = job.script.decls.get(job.position).ok_or_else(Vec::new)?;
    let heading = heading(decl).ok_or_else(Vec::new)?;
    let checked = guarded(&job, &heading, || match &decl.kind {
        DeclKind::Claim(claim) => source_claim::check(&job, &heading, claim),
        DeclKind::Eval { body, .. } => Ok(job.report(&heading, evaluate::evaluate(job.clone(), body)?)),
        &DeclKind::Sound(name) => obligations::sound(&job, &heading, name),
        &DeclKind::Agree(first, second) => obligations::agree(&job, &heading, [first, second]),
        _ => Err(Vec::new()),
    });
    checked.and_then(|report| if job.script.has_doubtful_language { Err(Vec::new()) } else { Ok(report) })
}

pub(super) fn guarded(job: &Job, heading: &Heading, check: impl FnOnce() -> Checked) -> Checked {
    catch_unwind(AssertUnwindSafe(check)).unwrap_or_else(|panic| {
        let message = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
        let fault = format!("internal error: {}", message.unwrap_or("a panic"));
        Ok(ClaimReport { faults: vec![fault.clone()], ..job.report(heading, Verdict::unknown(fault)) })
    })
}

impl<'a> Job<'a> {
    /// Starts the claim's clock.
    pub(super) fn new(script: &'a Script, position: usize, settings: &'a Settings) -> Self {
        let deadline = settings.timeout.and_then(|timeout| Instant::now().checked_add(timeout));
        Self {
            script,
            position,
            settings,
            clock: Clock { deadline, cancelled: settings.cancelled.clone() },
            subject: None,
        }
    }

    pub(super) fn view(&self) -> View<'a> {
        self.script.scope.at(self.position)
    }

    pub(super) fn report(&self, heading: &Heading, verdict: Verdict) -> ClaimReport {
        ClaimReport {
            source: Arc::clone(&self.script.source),
            position: self.position,
            span: heading.span,
            name: heading.name.to_string(),
            kind: heading.kind,
            verdict,
            notes: Vec::new(),
            warnings: Vec::new(),
            clash: None,
            obligations: Vec::new(),
            about: None,
            rests_on: Vec::new(),
            faults: Vec::new(),
            graph: None,
            timings: Timings::default(),
        }
    }

    /// Checks a claim of ECBPV, which has the abstract types `types` besides the file's.
    pub(super) fn decide(&self, heading: &Heading, written: &syntax::Claim, types: &[(Name, TypeClass)]) -> Checked {
        self.with_case(heading, written, types, |case| match (&self.settings.verify, written.keyword) {
            (Some(_), Keyword::Axiom) => Verdict::Assumed { instances: 0 },
            (Some(certificates), _) => case.verify(certificates),
            (None, Keyword::Axiom) => case.test(),
            (None, _) => {
                let verdict = case.search();
                case.audit(&verdict);
                verdict
            }
        })
    }

    /// Elaborates a claim, and reports the verdict that `judge` comes to.
    pub(super) fn with_case(
        &self,
        heading: &Heading,
        written: &syntax::Claim,
        types: &[(Name, TypeClass)],
        judge: impl FnOnce(&mut Case) -> Verdict,
    ) -> Checked {
        let (started, view, mut store) = (Instant::now(), self.view(), self.script.store.clone());
        let options = Options { types, ..Options::default() };
        let claim = view.claim(&mut store, written, options)?;
        let (mut citations, mut errors) = (Vec::new(), None::<Errors>);
        for (step, written) in claim.steps.iter().zip(&written.steps) {
            match view.citations(&claim.law, step, &written.reason) {
                Ok(found) => citations.push(found),
                Err(found) => errors.get_or_insert_default().extend(found),
            }
        }
        errors.map_or(Ok(()), Err)?;
        let goals = claim.steps.iter().zip(&citations).map(|(step, citations)| Goal {
            variables: claim.law.variables,
            laws: citations.usable(step.relation),
            relation: step.relation,
            left: step.left,
            right: step.right,
            ty: claim.law.ty,
        });
        let (goals, typing) = (goals.collect::<Vec<Goal>>(), started.elapsed());
        let mut report = self.report(heading, Verdict::Assumed { instances: 0 });
        if self.subject.is_none() {
            report.warnings.extend(view.narrowing(&mut store, written, options, &claim));
        }
        let is_lemma = |assumption: &&Assumption| matches!(&assumption.kind, AssumptionKind::Law(law) if law.origin == Origin::Lemma);
        report
            .rests_on
            .extend(citations.iter().flat_map(|cited| &cited.assumptions).copied().filter(is_lemma).cloned());
        let mut case = Case { job: self, store, written, claim: &claim, citations: &citations, goals: &goals, report };
        let verdict = judge(&mut case);
        let kernel = case.report.timings.kernel;
        // The kernel's time was spent once during the search and once more to measure it.
        let timings = Timings {
            typing,
            kernel,
            search: (started.elapsed() - typing).saturating_sub(2 * kernel),
            ..Timings::default()
        };
        Ok(ClaimReport { verdict, timings, ..case.report })
    }
}

impl Case<'_> {
    /// Where the step at `index` is, if the claim has several.
    pub(super) fn place(&self, index: usize) -> Option<StepPlace> {
        (self.goals.len() > 1).then(|| StepPlace { number: index + 1, span: self.claim.steps[index].span })
    }

    pub(super) fn attempt(&mut self, goal: &Goal, method: Method) -> Result<Proof, Stop> {
        let attempt = prove::prove(&mut self.store, goal, method, &self.job.clock);
        let faults: Vec<String> =
            attempt.refusals.iter().map(|step| format!("the kernel refused a step: {}", self.refusal(step))).collect();
        self.report.faults.extend(faults);
        attempt.proof
    }

    /// Why the kernel refused a step, with the terms that the step was about.
    pub(super) fn refusal(&self, step: &RefusedStep) -> String {
        let terms: Vec<String> = step.terms.iter().map(|&term| format!("`{}`", self.quoted(term))).collect();
        if terms.is_empty() { step.refusal.to_string() } else { format!("{}: {}", step.refusal, terms.join(", ")) }
    }

    /// A term, as short as a message needs it.
    pub(super) fn quoted(&self, term: Term) -> String {
        let surface = Surface::new(
            &self.store,
            &self.job.view().language().algebra,
            self.claim.law.variables,
            Annotations::Omitted,
        );
        syntax::print_expr(&surface.with_limit(QUOTED_NODES).expr(term), usize::MAX)
    }

    /// The verdict for theorems of all the steps, whose proofs use these laws.
    pub(super) fn proved(&mut self, theorems: &[Theorem], used: &[&Law]) -> Verdict {
        let theorem = match Theorem::chain(&self.store, &self.claim.law, theorems) {
            Ok(theorem) => theorem,
            Err(refusal) => {
                self.report.faults.push(format!("the kernel refused the chain: {refusal}"));
                return Verdict::unknown(refusal.to_string());
            }
        };
        let names = |keep: fn(&Law) -> bool| {
            let mut names = Vec::new();
            used.iter().filter(|law| keep(law)).for_each(|law| extend_once(&mut names, &[cited_name(law)]));
            names
        };
        let is_used = |assumption: &&Assumption| matches!(&assumption.kind, AssumptionKind::Law(law) if law.origin == Origin::Axiom && used.iter().any(|used| std::ptr::eq(*used, &**law)));
        self.report
            .rests_on
            .extend(self.citations.iter().flat_map(|cited| &cited.assumptions).copied().filter(is_used).cloned());
        let store = &self.store;
        let has_cells = |law: &&Law| {
            let is_conditional =
                law.origin == Origin::Axiom && !law.premises.is_empty() && !Effects::CONTROL.within(law.language);
            is_conditional || elaborate::speaks_of_cells(store, law)
        };
        let has_jumps = |law: &&Law| Effects::CONTROL.within(store.operations(law.left) | store.operations(law.right));
        Verdict::Proved(Proved {
            theorems: vec![theorem],
            footing: Footing {
                uses_cells: used.iter().any(has_cells),
                uses_jumps: used.iter().any(has_jumps),
                axioms: Vec::new(),
            },
            laws: names(|_| true),
            principles: names(|law| law.origin == Origin::Shipped && law.relation == Relation::Equivalent),
            axioms: names(|law| law.origin == Origin::Axiom),
            explanation: None,
            certificate: None,
        })
    }
}

/// The name by which a script cites a law.
pub(super) fn cited_name(law: &Law) -> Name {
    let is_variant = law.origin == Origin::Shipped && law.relation == Relation::Equivalent;
    let family = shipped().laws.iter().filter(|_| is_variant).find(|shipped| shipped.law.name == law.name);
    family.map_or(law.name, |shipped| shipped.family)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::syntax::Source;

    #[test]
    fn a_panic_is_an_internal_error_of_its_own_claim() {
        let script = Script::load(Arc::new(Source::new("a", "lemma one : 1 == 1 lemma two : 2 == 2")), None);
        let settings = Settings::default();
        let first =
            guarded(&Job::new(&script, 0, &settings), &heading(&script.decls[0]).unwrap(), || panic!("oops")).unwrap();
        assert_eq!(
            (first.verdict.word(), first.is_ok(), &first.faults[..]),
            ("unknown", false, &["internal error: oops".to_string()][..])
        );
        assert!(check(Job::new(&script, 1, &settings)).unwrap().is_ok());
    }
}
