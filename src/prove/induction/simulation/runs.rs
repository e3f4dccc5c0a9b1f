//! Setting a simulator up for a case, and starting it again after each wish.

use super::assumptions::{Assumption, Role};
use super::calls::has_recursion;
use super::{Allowance, Memory, Simulator};
use crate::elaborate::shipped;
use crate::kernel::{Goal, Law, MetaRange, Origin, Relation, Sort, Store, Term};
use crate::prove::budget::{Search, Stop};
use crate::prove::derivation::Proved;
use crate::prove::derivation::part::Part;
use crate::prove::derivation::rewrite::Direction;
use crate::prove::derivation::rules::RewriteRule;
use crate::prove::induction::Induction;
use crate::prove::induction::examine::Question;
use crate::prove::induction::tree::Leaf;
use crate::prove::normalise::equations::Orientation;
use crate::prove::normalise::precedence::Precedence;
use crate::prove::normalise::{Mode, Principles};
use crate::prove::order::limit::has_approximant;
use crate::prove::{attack, needed_steps};

/// The most that the search for lemmas may take, and one run of a case.
const STEPS: usize = 3_000_000;
const STEPS_FOR_A_RUN: usize = 300_000;

/// What it costs to set a run up.
const OVERHEAD: usize = 200;

/// How deep lemmas may nest.
const MAX_DEPTH: usize = 6;

/// Whether the cases of an attempt are simulated.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::prove::induction) enum Simulation {
    Never,
    /// Before they are examined.
    First,
    /// And nothing else is tried. Lemmas may nest this deep.
    Only(usize),
}

/// How one run is set up.
#[derive(Clone, Copy)]
struct Run<'q> {
    question: &'q Question<'q>,
    depth: usize,
    steps: usize,
    /// Whether its facts are thrown away, so that they may speak of any variable.
    is_scratch: bool,
}

impl Induction<'_> {
    /// Adds the proof to `leaf`, if there is one. Only a step with no `by` may look for lemmas.
    pub(in crate::prove::induction) fn simulate(
        &mut self,
        question: &Question,
        leaf: &mut Leaf,
        simulation: Simulation,
        is_cited: bool,
    ) -> Search<bool> {
        let has =
            |name: &str| self.shared.iter().any(|(law, _)| law.origin == Origin::Shipped && law.name.as_str() == name);
        let depths = match simulation {
            Simulation::Only(depth) => return self.simulate_to(question, leaf, depth),
            Simulation::Never => return Ok(false),
            _ if question.relation == Relation::Equal || !has_recursion(self.store, &question.sides) => {
                return Ok(false);
            }
            _ if question.relation == Relation::Equivalent && !has("antisymmetry") => return Ok(false),
            _ if is_cited || self.findings.work > STEPS => 0..=0,
            Simulation::First => 0..=MAX_DEPTH,
        };
        for depth in depths {
            match self.simulate_to(question, leaf, depth) {
                Ok(false) => {}
                Err(Stop::Timeout) => return Err(Stop::Timeout),
                found => return Ok(found == Ok(true)),
            }
        }
        Ok(false)
    }

    fn simulate_to(&mut self, question: &Question, leaf: &mut Leaf, depth: usize) -> Search<bool> {
        let lemmas = self.findings.reusable.iter().map(|&position| &self.lemmas[position].statement);
        let given = self.shared.iter().map(|&(law, _)| law).chain(question.hypotheses.iter().map(|(law, _)| law));
        let laws = given.filter(|law| !matches!(law.origin, Origin::Shipped | Origin::Definition)).chain(lemmas);
        for side in laws.flat_map(|law| [law.left, law.right]).collect::<Vec<Term>>() {
            if !self.findings.forms.contains_key(&side) {
                let forms = self.scratch(question.statement, STEPS_FOR_A_RUN, |own| own.forms(side))?;
                self.findings.forms.insert(side, forms.unwrap_or([side].into()));
            }
        }
        let allowance = Allowance { wishes: depth > 0, ..Allowance::FULL };
        // A cited lemma most often closes a state, and rewriting with it everywhere may use the budget up first.
        let closing = Allowance { rewrites: false, ..allowance };
        let cites =
            depth == 0 && self.shared.iter().any(|(law, _)| law.origin == Origin::Lemma && question.allows(law));
        for allowance in cites.then_some(closing).into_iter().chain([allowance]) {
            if self.close_leaf(question, leaf, depth, |own| own.prove(question.sides, question.relation, allowance))? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    pub(super) fn close_leaf(
        &mut self,
        question: &Question,
        leaf: &mut Leaf,
        depth: usize,
        search: impl Fn(&mut Simulator) -> Proved,
    ) -> Search<bool> {
        let steps = if depth == 0 && self.findings.is_nested { STEPS_FOR_A_RUN / 4 } else { STEPS_FOR_A_RUN };
        let run = Run { question, depth, steps, is_scratch: false };
        let found = self.run(run, |own| {
            let Some(whole) = search(own)? else { return Ok(false) };
            let Some(last) = own.prover.as_conclusion(whole)? else { return Ok(false) };
            let mut laws: Vec<u32> =
                needed_steps(own.prover.facts(), last).flat_map(|(_, step)| step.laws()).copied().collect();
            laws.sort_unstable();
            laws.dedup();
            leaf.extend(own.prover.facts(), last);
            leaf.way.extend(whole.fact.map(|_| (question.sides[1], laws)));
            Ok(true)
        })?;
        leaf.hypotheses = question.hypotheses.iter().map(|(law, _)| law.name).collect();
        Ok(found == Some(true))
    }

    pub(super) fn scratch<T>(
        &mut self,
        statement: &Law,
        steps: usize,
        job: impl FnMut(&mut Simulator) -> Search<T>,
    ) -> Search<Option<T>> {
        self.run(Run { question: &Question::whole(statement, &[]), depth: 0, steps, is_scratch: true }, job)
    }

    /// Runs the job, and again after each wish that it stops for. Absent if it runs out of steps.
    fn run<T>(&mut self, run: Run, mut job: impl FnMut(&mut Simulator) -> Search<T>) -> Search<Option<T>> {
        let mut memory = Memory::default();
        loop {
            let (result, wanted) = self.run_once(run, &mut memory, &mut job);
            match (result, wanted) {
                _ if self.clock.has_run_out() => return Err(Stop::Timeout),
                (Ok(found), _) => {
                    self.findings.companions = memory.companions;
                    return Ok(Some(found));
                }
                _ if self.findings.work > STEPS && run.depth > 0 => return Err(Stop::InductionBudget),
                (_, Some((lemma, depth))) => self.grant(&lemma, depth)?,
                _ => return Ok(None),
            }
        }
    }

    fn run_once<T>(
        &mut self,
        Run { question, depth, steps, is_scratch }: Run,
        memory: &mut Memory,
        job: &mut impl FnMut(&mut Simulator) -> Search<T>,
    ) -> (Search<T>, Option<(Law, usize)>) {
        let Question { statement, hypotheses, sides: [left, right], relation, .. } = *question;
        let all = (self.shared.iter().map(|&(law, _)| (law, &[][..])))
            .chain(hypotheses.iter().map(|(law, defaults)| (law, &defaults[..])))
            .chain(self.lemmas.iter().map(|lemma| (&lemma.statement, &[][..])));
        let (first_lemma, mut laws, mut assumptions) = (self.shared.len() + hypotheses.len(), Vec::new(), Vec::new());
        let mut simplifiers = Vec::new();
        for (position, (law, defaults)) in all.enumerate() {
            laws.push(if question.allows(law) { law } else { &shipped().laws[0].law });
            let role = match position.checked_sub(first_lemma) {
                _ if is_scratch
                    || !question.allows(law)
                    || matches!(law.origin, Origin::Shipped | Origin::Definition) =>
                {
                    continue;
                }
                _ if let ways @ [_, ..] = &simplifying(self.store, &self.precedence, law)[..] => {
                    simplifiers.extend(ways.iter().map(|&way| (RewriteRule::Law(position as u32, law), way)));
                    continue;
                }
                Some(own) if !self.findings.reusable.contains(&own) => continue,
                Some(_) => Role::Found,
                None if law.name.as_str() == "ih" && has_approximant(self.store, [law.left; 2]) => Role::Inductive,
                None => Role::Given,
            };
            for direction in Direction::BOTH.into_iter().take(if law.relation == Relation::Below { 1 } else { 2 }) {
                let (low, high) = direction.of(law.left, law.right);
                let forms = [low, high].map(|side| self.findings.forms.get(&side).cloned().unwrap_or([side].into()));
                let role = if direction == Direction::Backward && role == Role::Inductive { Role::Given } else { role };
                assumptions.push(Assumption {
                    rule: RewriteRule::Law(position as u32, law),
                    direction,
                    forms,
                    defaults,
                    role,
                });
            }
        }
        let variables = if is_scratch { MetaRange::ALL } else { statement.variables };
        let goal = Goal { variables, constants: statement.constants, laws, relation, left, right, ty: statement.ty };
        let (before, (wanted, related, normal_forms, tidied, stages)) = (self.store.weight(), Default::default());
        let mut prover = attack::prover(self.store, &goal, self.clock);
        prover.set_mode(Mode { principles: Principles::ByName, tabulate: false });
        (prover.equations.rules, prover.equations.precedence) = (simplifiers, Some(&self.precedence));
        // The simulator does the unfolding.
        prover.detours = usize::MAX / 2;
        let (assumptions, statements, findings) = (assumptions.into(), &mut self.statements, &self.findings);
        let mut own = Simulator {
            prover,
            statement,
            assumptions,
            statements,
            findings,
            memory,
            first_lemma,
            depth,
            wanted,
            related,
            normal_forms,
            tidied,
            stages,
        };
        let result = own.with_budget(steps, Stop::NormaliserBudget, job);
        let (work, wanted) = (own.prover.budget.work(own.prover.built()) - before, own.wanted.take());
        self.refusals.append(&mut own.prover.refusals);
        drop(own);
        self.findings.work += work + OVERHEAD;
        (result, wanted)
    }
}

/// The ways in which an equation between values is a rule of the normaliser.
fn simplifying(store: &Store, precedence: &Precedence, law: &Law) -> Vec<Orientation> {
    let is_rule = law.relation != Relation::Below
        && store.sort(law.ty) == Sort::Value
        && !has_recursion(store, &[law.left, law.right]);
    if is_rule && law.name.as_str() != "ih" { Orientation::all(store, precedence, law) } else { Vec::new() }
}
