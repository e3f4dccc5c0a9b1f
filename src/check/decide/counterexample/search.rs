//! Searching for a counterexample to the steps of a claim.

use super::grades::Grades;
use super::script::as_script;
use crate::check::decide::claim::ElaboratedClaim;
use crate::check::decide::declaration::Subject;
use crate::check::load::Script;
use crate::check::verdict::{Choice, Refutation, StepPlace};
use crate::elaborate::{Annotations, Language, Surface, shipped, surface_type};
use crate::kernel::{CellId, Law, MetaKind, MetaRange, Op, Sort, Store, Term, TypeNode};
use crate::name::Name;
use crate::prove::{self, Clock};
use crate::refute::{self, Candidate, Counterexample, Effort, Finding, Judge, cells_in};
use crate::syntax::{self, Binder, Expr, ExprKind, Ident};
use std::ops::Range;

/// The most nodes in a side of a script, with definitions unfolded.
const MAX_SCRIPT_NODES: u32 = 2_000_000;

struct Prover<'a> {
    /// The shipped laws only: the claim's own hypotheses must not prove their instances.
    laws: Vec<&'a Law>,
    clock: &'a Clock,
    grades: Option<Grades<'a>>,
}

/// Whether no test in the script's language refutes an axiom of another file.
pub(in crate::check) fn survives(script: &Script, axiom: &Law, seed: u64, clock: &Clock) -> bool {
    let mut store = script.store.with_top(script.store.top() | axiom.language);
    let mut judge = Prover::new(axiom, &script.scope.language, clock, None);
    let finding = refute::search(&mut store, axiom, Effort::TEST, seed, &mut judge);
    matches!(finding, Finding::Survived { .. }) && !clock.has_run_out()
}

impl<'a> Prover<'a> {
    fn new(law: &Law, language: &Language, clock: &'a Clock, grades: Option<Grades<'a>>) -> Self {
        let laws = shipped().laws.iter().filter(|shipped| !law.premises.is_empty() && shipped.holds_in(language));
        Self { laws: laws.map(|shipped| &shipped.law).collect(), clock, grades }
    }
}

impl Judge for Prover<'_> {
    fn proves(&mut self, store: &mut Store, hypothesis: &Law) -> bool {
        prove::holds(store, &self.laws, hypothesis, self.clock)
    }

    fn admits(&mut self, store: &mut Store, candidate: &Candidate) -> bool {
        self.grades.as_ref().is_none_or(|grades| grades.admit(store, candidate))
    }

    fn deadline(&self) -> Option<std::time::Instant> {
        self.clock.deadline
    }

    fn is_cancelled(&self) -> bool {
        self.clock.has_run_out()
    }
}

impl ElaboratedClaim<'_> {
    /// A counterexample to the claim that these steps make, or else how many instances were run.
    pub(in crate::check::decide) fn counterexample(
        &mut self,
        steps: Range<usize>,
        effort: Effort,
    ) -> Result<Refutation, usize> {
        let Some(subject) = self.declaration.subject else { return self.core_counterexample(steps, effort) };
        let refutation =
            self.declaration.source_counterexample(subject, steps.clone(), effort, &mut self.report.faults)?;
        // The claim is about the translations, and a user's own need not tell apart what the source does.
        if matches!(subject, Subject::Claim(statement) if !statement.has_shipped_table()) {
            self.core_counterexample(steps.clone(), effort)?;
        }
        Ok(Refutation { step: self.place_of(steps), ..refutation })
    }

    /// The same in ECBPV, whatever language the claim was written in.
    pub(in crate::check::decide) fn core_counterexample(
        &mut self,
        steps: Range<usize>,
        effort: Effort,
    ) -> Result<Refutation, usize> {
        let (chain, language) = (&self.claim.steps[steps.clone()], self.declaration.view().language());
        let (step, last) = (&chain[0], &chain[chain.len() - 1]);
        let law = Law { left: step.left, right: last.right, relation: step.relation, ..self.claim.law.clone() };
        let grades = self.claim.grades.as_deref().map(|declared| Grades { language, law: &law, declared });
        let mut judge = Prover::new(&law, language, &self.declaration.clock, grades);
        let found = match refute::search(&mut self.store, &law, effort, self.declaration.settings.seed, &mut judge) {
            Finding::Found(found) => found,
            Finding::Survived { instances } => return Err(instances),
        };
        let size = found.programs.iter().map(|&program| self.store.size(program)).max().unwrap_or(0);
        let replayed = (size <= MAX_SCRIPT_NODES).then(|| {
            let (choices, context) = self.choices(&found);
            Refutation::replayed(as_script(&self.store, language, found.programs), choices, Some(context))
        });
        let Some(refutation) = replayed.flatten() else {
            if size <= syntax::MAX_NESTING {
                self.report.faults.push("the script of a counterexample did not run as the search did".into());
            }
            self.report.notes.push((step.span, "the sides differ on an instance that could not be written out".into()));
            return Err(0);
        };
        Ok(Refutation { step: self.place_of(steps), ..refutation })
    }

    fn place_of(&self, steps: Range<usize>) -> Option<StepPlace> {
        self.place(steps.start).filter(|_| steps.len() == 1)
    }

    /// What each name stands for, and the context.
    fn choices(&self, found: &Counterexample) -> (Vec<Choice>, Expr) {
        let (store, law, candidate) = (&self.store, &self.claim.law, &found.candidate);
        let algebra = &self.declaration.view().language().algebra;
        let show = |term: Term, holes: &[Name]| {
            let reserved = if store.metas_in(term) == MetaRange::NONE { law.variables } else { store.metas_in(term) };
            Surface::new(store, algebra, reserved, Annotations::Omitted).under(holes).expr(term)
        };
        let mut choices = Vec::new();
        for (&variable, &ty) in law.types.iter().zip(&candidate.instance.types) {
            if let TypeNode::Abstract(variable) = store.type_node(variable) {
                choices.push(Choice::Type(variable.name, surface_type(store, algebra, ty)));
            }
        }
        let cell = |cell: CellId| Choice::StorageCell(store.cell(cell).name, show(store.cell(cell).content, &[]));
        choices.extend(cells_in(store, found.programs).into_iter().map(cell));
        for outer in &candidate.outer {
            let is_cell = store.sort(store.type_of(outer.variable)) == Sort::Computation;
            let choice = if is_cell { Choice::NeedCell } else { Choice::Stack };
            choices.push(choice(outer.name(store), show(outer.definition, &[])));
        }
        for (meta, &body) in law.variables.iter().map(|meta| store.meta(meta)).zip(&candidate.instance.bodies) {
            if meta.kind == MetaKind::NeedVariable
                && matches!(store.op(body), Op::Meta(cell) if store.meta(cell).name == meta.name)
            {
                continue;
            }
            let holes = self.holes(meta.name);
            let head = match holes.iter().map(|&hole| ExprKind::Var(hole).into()).collect::<Vec<Expr>>() {
                holes if holes.is_empty() => ExprKind::Var(meta.name),
                holes => ExprKind::Fill(Ident::new(meta.name), holes),
            };
            choices.push(Choice::Term(head.into(), show(body, &holes)));
        }
        (choices, show(candidate.context, &[]))
    }

    /// What the claim calls the holes of one of its metavariables.
    fn holes(&self, variable: Name) -> Vec<Name> {
        let declared = self.written.binders.iter().flat_map(|binder| match binder {
            Binder::Variables { names, .. } => &names[..],
            Binder::Given { .. } => &[],
        });
        let params = declared.filter(|(name, _)| name.name == variable).flat_map(|(_, params)| params);
        params.map(|param| param.name.name).collect()
    }
}
