//! Searching for a counterexample to the steps of a claim.

use super::constants::generalised;
use super::grades::Grades;
use super::script::as_script;
use crate::check::decide::claim::ElaboratedClaim;
use crate::check::decide::declaration::Subject;
use crate::check::load::Script;
use crate::check::verdict::{Refutation, StepPlace};
use crate::elaborate::{Theory, View, shipped, surface_type};
use crate::kernel::{Law, MetaRange, Op, Relation, Store, Type};
use crate::prove::{self, Clock};
use crate::refute::{self, Candidate, Counterexample, Effort, Finding, Judge};
use crate::syntax;
use std::ops::Range;

/// The most nodes in a side of a script, with definitions unfolded.
const MAX_SCRIPT_NODES: u32 = 2_000_000;

struct Prover<'a> {
    /// The shipped laws and the definitions only: the claim's own hypotheses must not prove their instances.
    laws: Vec<&'a Law>,
    clock: &'a Clock,
    grades: Option<Grades<'a>>,
    /// How many of the last variables stand for constants, whose meanings must be closed.
    constants: usize,
    allows_recursion: bool,
}

/// Whether no test in the script's language refutes an axiom of another file.
pub(in crate::check) fn survives(script: &Script, axiom: &Law, seed: u64, clock: &Clock) -> bool {
    // It says what its constants mean, and so is not put to the test.
    if axiom.constants > 0 {
        return true;
    }
    let mut store = script.store.with_top(script.store.top() | axiom.language);
    let mut judge = Prover::new(axiom, script.scope.at(usize::MAX), clock, None);
    let finding = refute::search(&mut store, axiom, Effort::TEST, seed, &mut judge);
    matches!(finding, Finding::Survived { .. }) && !clock.has_run_out()
}

impl<'a> Prover<'a> {
    fn new(law: &Law, view: View<'a>, clock: &'a Clock, grades: Option<Grades<'a>>) -> Self {
        let laws =
            shipped().laws.iter().filter(|shipped| !law.premises.is_empty() && shipped.holds_in(view.language()));
        let definitions = view.equations().filter(|equation| equation.constants == 0);
        let laws = laws.map(|shipped| &shipped.law).chain(definitions).collect();
        Self { laws, clock, grades, constants: 0, allows_recursion: view.language().uses(Theory::Rec) }
    }
}

impl Judge for Prover<'_> {
    fn proves(&mut self, store: &mut Store, hypothesis: &Law) -> bool {
        prove::holds(store, &self.laws, hypothesis, self.clock)
    }

    fn admits(&mut self, store: &mut Store, candidate: &Candidate) -> bool {
        let mut meanings = candidate.instance.bodies.iter().rev().take(self.constants);
        meanings.all(|&meaning| store.metas_in(meaning) == MetaRange::NONE)
            && self.grades.as_ref().is_none_or(|grades| grades.admit(store, candidate))
    }

    fn allows_recursion(&self) -> bool {
        self.allows_recursion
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
        let refutation = self.declaration.source_counterexample(
            subject,
            steps.clone(),
            self.relation_of(steps.clone()),
            effort,
            &mut self.report.faults,
        )?;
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
        let relation = self.relation_of(steps.clone());
        let law = Law { left: step.left, right: last.right, relation, ..self.claim.law.clone() };
        let (law, found) = self.find(law, self.claim.grades.as_deref(), None, effort)?;
        let size = found.programs.iter().map(|&program| self.store.size(program)).max().unwrap_or(0);
        // A constant keeps its name inside a `def rec`, where no meaning has been put for it.
        let is_closed = found.programs.iter().all(|&program| self.store.last_constant(program) == 0);
        let replayed = (size <= MAX_SCRIPT_NODES && is_closed).then(|| {
            let (choices, context) = self.choices(&law, &found);
            Refutation::replayed(as_script(&self.store, language, found.programs), relation, choices, Some(context))
        });
        let Some(refutation) = replayed.flatten() else {
            if size <= syntax::MAX_NESTING && is_closed {
                self.report.faults.push("the script of a counterexample did not run as the search did".into());
            }
            self.report.notes.push((step.span, "the sides differ on an instance that could not be written out".into()));
            return Err(0);
        };
        Ok(Refutation { step: self.place_of(steps), ..refutation })
    }

    /// Whether the search finds meanings for the constants of this axiom that meet it and the axioms before it.
    pub(in crate::check::decide) fn has_meaning(&mut self) -> bool {
        let mut truth = |op| self.store.make(Op::Unit, &[]).and_then(|unit| self.store.make(op, &[unit]));
        let (Ok(left), Ok(right)) = (truth(Op::Inl(Type::UNIT)), truth(Op::Inr(Type::UNIT))) else { return false };
        let axiom = &self.claim.law;
        // Any instance that meets the hypotheses tells these two apart.
        let clash = Law {
            types: Vec::new(),
            variables: MetaRange::NONE,
            premises: Vec::new(),
            left,
            right,
            ty: Type::BOOL,
            relation: Relation::Equal,
            ..*axiom
        };
        self.find(clash, None, Some(axiom), Effort::FULL).is_ok()
    }

    /// A counterexample, and the law of which it is an instance, or else how many instances were run.
    pub(in crate::check::decide) fn find(
        &mut self,
        law: Law,
        grades: Option<&[Vec<syntax::Type>]>,
        own: Option<&Law>,
        effort: Effort,
    ) -> Result<(Law, Counterexample), usize> {
        let (view, language) = (self.declaration.view(), self.declaration.view().language());
        let (law, constants) = if law.constants == 0 {
            (law, 0)
        } else {
            generalised(&mut self.store, view, &law, own).map_err(|_| 0_usize)?
        };
        let declared = grades.map(|declared| {
            let (variables, own) = declared.split_at(declared.len() - 1);
            let exact = |meta| {
                self.store.meta(meta).types().map(|ty| surface_type(&self.store, &language.algebra, ty)).collect()
            };
            [variables, &Vec::from_iter(law.variables.iter().skip(variables.len()).map(exact)), own].concat()
        });
        let grades = declared.as_deref().map(|declared| Grades { language, law: &law, declared });
        let mut judge = Prover { constants, ..Prover::new(&law, view, &self.declaration.clock, grades) };
        match refute::search(&mut self.store, &law, effort, self.declaration.settings.seed, &mut judge) {
            Finding::Found(found) => Ok((law, found)),
            Finding::Survived { instances } => Err(instances),
        }
    }

    fn relation_of(&self, steps: Range<usize>) -> Relation {
        self.goals[steps].iter().map(|goal| goal.relation).max().unwrap_or(Relation::Equal)
    }

    fn place_of(&self, steps: Range<usize>) -> Option<StepPlace> {
        self.place(steps.start).filter(|_| steps.len() == 1)
    }
}
