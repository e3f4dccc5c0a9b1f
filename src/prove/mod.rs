//! The search for proofs. Each step is put to the kernel as it is found, and nothing here is trusted.
//!
//! It is in layers, each with state of its own: a `Derivation` holds facts and a budget, a `Normaliser` adds normal
//! forms to that, and a `Comparer` adds comparisons. `long` and `saturate` work on a comparer, and `attack` says in
//! what order all are tried.

mod attack;
mod budget;
mod chain;
mod compare;
mod derivation;
mod induction;
mod long;
mod matching;
mod normalise;
mod order;
mod saturate;
mod terms;
mod theories;

pub(crate) use budget::{Clock, Stop};
pub(crate) use chain::{Link, chain};
pub(crate) use induction::{Guide, GuidedStep, Lemmas, Move, Outline, StuckCase};
#[cfg(test)]
pub(crate) use matching::walk;
pub(crate) use saturate::Class;
pub(crate) use terms::{contains, subterms};

use crate::kernel::{Fact, FactId, Goal, Law, Op, RefusedStep, Step, Store, Term, Theorem};
use derivation::part::Part;

/// Steps for a claim of no size, and for each of its nodes. A step is a term built or a rule checked.
const NORMALISER_STEPS: (usize, usize) = (1_200_000, 24);

/// A short call may compute a long list, so a claim with data has this many times more.
const STEPS_WITH_CALLS: usize = 3;

/// For the hypotheses of a candidate counterexample.
const SIDE_GOAL_STEPS: usize = 50_000;

/// How a goal is attacked.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Method {
    /// Normalise both sides and compare them.
    Normalise,
    /// The same, but with a step for each law however long the sides are, so that the proof can be shown.
    SmallSteps,
    /// Saturate from the sides and their normal forms, normalising what the rewrites produce.
    Combined,
    /// Saturate, and nothing else.
    Saturate,
    /// Split into cases and use induction, with any lemmas that it takes.
    Induct,
}

pub(crate) struct Proof {
    pub(crate) theorem: Theorem,
    /// Every step that the search made. The certificate is those that `last` rests on.
    pub(crate) facts: Vec<Fact>,
    pub(crate) last: FactId,
    /// Those that it found. Its steps cite them after the goal's own laws.
    pub(crate) lemmas: Option<Box<Lemmas>>,
}

pub(crate) struct Attempt {
    /// `Stop::Exhausted` if the search ended by itself.
    pub(crate) proof: Result<Proof, Stop>,
    /// Steps that the kernel refused. Each is a fault in the prover.
    pub(crate) refusals: Vec<RefusedStep>,
    /// Where an induction was given up.
    pub(crate) stuck: Option<Box<StuckCase>>,
}

pub(crate) fn prove(store: &mut Store, goal: &Goal, method: Method, guide: &Guide, clock: &Clock) -> Attempt {
    if method == Method::Induct {
        return induction::by_induction(store, goal, guide, clock);
    }

    let steps = if method == Method::SmallSteps {
        NORMALISER_STEPS.0
    } else {
        normaliser_steps(store, &[goal.left, goal.right])
    };
    attack::attack(attack::prover(store, goal, clock), method, steps)
}

/// Whether the normaliser proves a closed statement from these laws, within a small budget.
pub(crate) fn holds(store: &mut Store, laws: &[&Law], statement: &Law, clock: &Clock) -> bool {
    let Law { variables, constants, relation, left, right, ty, .. } = *statement;
    let laws = laws.iter().copied().filter(|law| relation.may_use(law.relation)).collect();
    let goal = Goal { variables, constants, laws, relation, left, right, ty };
    attack::attack(attack::prover(store, &goal, clock), Method::Normalise, SIDE_GOAL_STEPS).proof.is_ok()
}

/// The normal form of one of the goal's terms, by the goal's equations.
pub(crate) fn normal_form(store: &mut Store, goal: &Goal, term: Term, clock: &Clock) -> Result<Term, Stop> {
    let steps = normaliser_steps(store, &[term]);
    attack::prover(store, goal, clock).with_budget(steps, Stop::NormaliserBudget, |prover| {
        let start = prover.shortened(term)?;
        Ok(prover.normalise(start)?.term)
    })
}

/// The child positions down to the first place where two normal forms cannot be shown equal.
pub(crate) fn first_difference(store: &mut Store, goal: &Goal, [left, right]: [Term; 2], clock: &Clock) -> Vec<usize> {
    let mut path = Vec::new();
    // As far as it has come is still of use.
    _ = attack::prover(store, goal, clock)
        .with_budget(SIDE_GOAL_STEPS, Stop::NormaliserBudget, |prover| prover.first_difference(left, right, &mut path));
    path
}

/// The goal's e-graph as it stands when saturation stops.
pub(crate) fn graph(store: &mut Store, goal: &Goal, normalising: bool, clock: &Clock) -> Vec<Class> {
    saturate::draw(&mut attack::prover(store, goal, clock), normalising)
}

/// Whether `+` stands in a goal that is not long.
pub(crate) fn has_sum(store: &Store, goal: &Goal) -> bool {
    let sides = [goal.left, goal.right];
    sides.iter().all(|&side| store.size(side) <= compare::MANAGEABLE)
        && terms::subterms(store, &sides).into_iter().any(|term| store.op(term) == Op::Add)
}

/// A term that is mostly sharing counts for what it takes to write, not for what it unfolds to.
fn normaliser_steps(store: &Store, terms: &[Term]) -> usize {
    let unshared: usize = terms.iter().map(|&term| store.size(term) as usize).sum();
    let nodes = if unshared < 4_096 { unshared } else { unshared.min(16 * store.term_count()) };
    let unfolds = terms.iter().any(|&term| store.is_inductive(term));
    (NORMALISER_STEPS.0 + NORMALISER_STEPS.1 * nodes) * if unfolds { STEPS_WITH_CALLS } else { 1 }
}

impl Proof {
    /// Whether it has a conversion, which stands for many laws at once.
    pub(crate) fn has_conversion(&self) -> bool {
        self.steps().any(|(_, step)| matches!(step, Step::Conversion(_)))
    }

    /// The steps of the certificate, each after those that it rests on.
    pub(crate) fn steps(&self) -> impl Iterator<Item = (FactId, &Step)> {
        needed_steps(&self.facts, self.last)
    }

    /// The laws that the certificate cites, by position in the goal, in order of first use.
    pub(crate) fn laws(&self) -> Vec<usize> {
        if let Some(lemmas) = &self.lemmas {
            return lemmas.laws.clone();
        }
        let mut laws = Vec::new();
        for (_, step) in self.steps() {
            for &law in step.laws() {
                if !laws.contains(&(law as usize)) {
                    laws.push(law as usize);
                }
            }
        }
        laws
    }
}

/// The steps that `last` rests on, each after those that it rests on itself.
fn needed_steps(facts: &[Fact], last: FactId) -> impl Iterator<Item = (FactId, &Step)> {
    let mut needed = vec![false; last.0 as usize + 1];
    needed[last.0 as usize] = true;
    for position in (0..needed.len()).rev() {
        if needed[position] {
            facts[position].step.premises().for_each(|premise| needed[premise.0 as usize] = true);
        }
    }
    let steps = (0..).zip(facts).zip(needed);
    steps.filter(|(_, needed)| *needed).map(|((position, fact), _)| (FactId(position), &fact.step))
}
