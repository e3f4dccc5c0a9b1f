//! A claim as the kernel has it, with the goal of each step.

use super::declaration::{Declaration, Heading};
use crate::check::verdict::{Checked, ClaimReport, Footing, Proved, StepPlace, Timings, Verdict, extend_once};
use crate::check::words::in_words;
use crate::elaborate::{
    self, Annotations, Assumption, AssumptionKind, Citations, Errors, Options, Surface, constants_in, shipped,
};
use crate::kernel::{Class, Effects, Goal, Law, Origin, RefusedStep, Relation, Store, Term, Theorem, TypeNode};
use crate::name::Name;
use crate::prove::{self, Guide, Method, Proof, Stop, StuckCase};
use crate::syntax::{self, Binder, Decl, DeclKind, Ident, Rel, Span, TypeClass};
use std::borrow::Cow;
use std::time::Instant;

const QUOTED_NODES: usize = 40;

/// An elaborated claim, in a store of its own.
pub(super) struct ElaboratedClaim<'a> {
    pub(super) declaration: &'a Declaration<'a>,
    pub(super) store: Store,
    /// As ECBPV, if it was written in the source language.
    pub(super) written: &'a syntax::Claim,
    pub(super) claim: &'a elaborate::Claim,
    /// For each step.
    pub(super) citations: &'a [Citations<'a>],
    /// For each step.
    pub(super) goals: &'a [Goal<'a>],
    /// For each step.
    pub(super) guides: Vec<Guide>,
    /// Where the last induction was given up.
    pub(super) stuck_case: Option<Box<StuckCase>>,
    pub(super) report: ClaimReport,
}

impl<'a> Declaration<'a> {
    /// Elaborates a claim, and reports the verdict that `judge` comes to.
    pub(super) fn elaborate(
        &self,
        heading: &Heading,
        whole: Cow<syntax::Claim>,
        types: &[(Name, TypeClass)],
        judge: impl FnOnce(&mut ElaboratedClaim) -> Verdict,
    ) -> Checked {
        let (started, view, mut store) = (Instant::now(), self.view(), self.script.store.clone());
        let options = Options { types, is_translated: self.subject.is_some(), ..Options::default() };
        // A translation is several times as large as its source, and only an explanation shows it.
        let is_shown = self.subject.is_none() || self.settings.wants.explanations;
        let written = &if is_shown { whole.clone() } else { Cow::Owned(whole.elided()) };
        let claim = view.claim(&mut store, whole, options)?;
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
            constants: claim.law.constants,
            laws: citations.usable(&store, step.relation),
            relation: step.relation,
            left: step.left,
            right: step.right,
            ty: claim.law.ty,
        });
        let (goals, typing) = (goals.collect::<Vec<Goal>>(), started.elapsed());
        let mut report = self.report(heading, Verdict::Assumed { instances: 0 });
        if self.subject.is_none() {
            report.warnings.extend(claim.warnings.iter().cloned());
            report.warnings.extend(view.narrowing(&mut store, written, options, &claim));
            if self.settings.wants.explanations {
                report.words = in_words(&store, view, written, &claim);
            }
        }
        let is_lemma = |assumption: &&Assumption| matches!(&assumption.kind, AssumptionKind::Law(law) if law.origin == Origin::Lemma);
        report
            .rests_on
            .extend(citations.iter().flat_map(|cited| &cited.assumptions).copied().filter(is_lemma).cloned());
        let mut elaborated = ElaboratedClaim {
            declaration: self,
            store,
            written,
            claim: &claim,
            citations: &citations,
            goals: &goals,
            guides: Vec::new(),
            stuck_case: None,
            report,
        };
        elaborated.guides =
            written.steps.iter().map(|step| elaborated.guide(&step.reason)).collect::<Result<_, _>>()?;
        let verdict = judge(&mut elaborated);
        let kernel = elaborated.report.timings.kernel;
        // The kernel's time was spent once during the search and once more to measure it.
        let timings = Timings {
            typing,
            kernel,
            search: (started.elapsed() - typing).saturating_sub(2 * kernel),
            ..Timings::default()
        };
        Ok(ClaimReport { verdict, timings, ..elaborated.report })
    }
}

impl ElaboratedClaim<'_> {
    /// Where the step at `index` is, if the claim has several.
    pub(super) fn place(&self, index: usize) -> Option<StepPlace> {
        (self.goals.len() > 1).then(|| StepPlace { number: index + 1, span: self.claim.steps[index].span })
    }

    pub(super) fn attempt(&mut self, goal: &Goal, method: Method) -> Result<Proof, Stop> {
        let step = self.goals.iter().position(|own| std::ptr::eq(own, goal));
        let guide = step.map_or(&Guide::Search, |index| &self.guides[index]);
        let attempt = prove::prove(&mut self.store, goal, method, guide, &self.declaration.clock);
        self.stuck_case = attempt.stuck.or(self.stuck_case.take());
        let faults: Vec<String> =
            attempt.refusals.iter().map(|step| format!("the kernel refused a step: {}", self.refusal(step))).collect();
        self.report.faults.extend(faults);
        attempt.proof
    }

    /// A conversion stands for many laws at once, so a proof that has one is found again a law at a time.
    pub(super) fn in_small_steps(&mut self, goal: &Goal, proof: &Proof) -> Result<Option<Proof>, Stop> {
        proof.has_conversion().then(|| self.attempt(goal, Method::SmallSteps)).transpose()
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
            &self.declaration.view().language().algebra,
            self.claim.law.variables,
            Annotations::Omitted,
        );
        syntax::print_expr(&surface.with_limit(QUOTED_NODES).expr(term), usize::MAX)
    }

    pub(super) fn note_constants(&mut self, laws: &[&Law]) {
        let sides = laws.iter().flat_map(|law| [law.left, law.right]).chain(self.goals.iter().map(|goal| goal.right));
        self.report.constants =
            constants_in(&self.store, sides).into_iter().map(|constant| self.store.meta(constant).name).collect();
    }

    /// Those that were written, and those that a named property adds.
    pub(super) fn binders(&self) -> Vec<Binder> {
        self.claim.binders(&self.store, self.declaration.view(), self.written)
    }

    /// The claim's abstract types that the file does not declare.
    pub(super) fn undeclared_types(&self) -> Vec<(Name, TypeClass)> {
        let undeclared = |&ty| {
            let TypeNode::Abstract(declared) = self.store.type_node(ty) else { return None };
            let class = match declared.class {
                Class::Ground => TypeClass::Ground,
                Class::Value(bound) if bound == self.store.top() => TypeClass::Value,
                Class::Value(bound) if Effects::ERROR.within(bound) => TypeClass::Failing,
                Class::Value(_) => TypeClass::Quiet,
                Class::Computation(_) => TypeClass::Computation,
            };
            (!self.declaration.view().has_type(declared.name)).then_some((declared.name, class))
        };
        self.claim.law.types.iter().filter_map(undeclared).collect()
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
        self.note_constants(&[used, &[&self.claim.law]].concat());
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
                uses_antisymmetry: used.iter().any(|law| elaborate::needs_antisymmetry(law)),
                axioms: Vec::new(),
            },
            laws: names(|_| true),
            principles: names(|law| law.origin == Origin::Shipped && law.relation != Relation::Equal),
            axioms: names(|law| law.origin == Origin::Axiom),
            ..Proved::default()
        })
    }
}

/// The name by which a script cites a law.
pub(super) fn cited_name(law: &Law) -> Name {
    let is_variant = law.origin == Origin::Shipped && law.relation != Relation::Equal;
    let family = shipped().laws.iter().filter(|_| is_variant).find(|shipped| shipped.law.name == law.name);
    family.map_or(law.name, |shipped| shipped.family)
}

pub(super) fn type_declaration((name, class): (Name, TypeClass)) -> Decl {
    Decl { span: Span::default(), kind: DeclKind::Abstract(vec![Ident::new(name)], class) }
}

pub(super) fn written_relation(relation: Relation) -> Rel {
    [Rel::Equal, Rel::Equivalent, Rel::Below][relation as usize]
}
