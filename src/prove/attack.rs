//! The order of attack on a goal.

use super::budget::{Clock, Stop};
use super::compare::Comparer;
use super::derivation::part::Part;
use super::derivation::{Derivation, Proved};
use super::normalise::{Mode, Principles};
use super::saturate::saturate;
use super::{Attempt, Method, NORMALISER_STEPS};
use crate::kernel::{Goal, Joins, Relation, Store};

const GRAPH_STEPS: usize = 600_000;

/// Without assumptions the e-graph seldom adds to what the normaliser has found.
const UNAIDED_GRAPH_STEPS: usize = 60_000;

#[derive(Clone, Copy)]
enum Attack {
    /// Evaluate both sides of a long goal.
    Evaluate(Principles, Joins),
    /// Walk down both sides of a long goal as they stand.
    Lockstep,
    /// Use one cited law at each place where the sides differ.
    Cited,
    /// Unfold one recursion at each place where the sides differ.
    UnfoldInPlace,
    Normalise(Principles),
    /// Normalise, with each metavariable or pure call from sums to a sum written as a table.
    Tabulate(Principles),
    /// Unfold every recursion a few times.
    Unfold(Principles),
    /// Show `<=`, or `~=` from `<=` or from approximants.
    Order(Principles),
    /// Show that the assumptions make `true` and `false` equal.
    Contradiction,
    /// Saturate, and normalise what the rewrites make.
    Saturate(Principles),
    /// Compare normal forms, and saturate at each place where that is stuck.
    SaturateAtLeaves(Principles),
    SaturateAlone,
}

/// Each method's attacks in order, with the fraction of the method's budget that each may take.
const ORDER: [(Method, Attack, usize); 20] = [
    (Method::Normalise, Attack::Evaluate(Principles::None, Joins::Kept), 1),
    (Method::Normalise, Attack::Evaluate(Principles::ByName, Joins::Kept), 1),
    (Method::Normalise, Attack::Lockstep, 1),
    (Method::Normalise, Attack::Evaluate(Principles::None, Joins::Copied), 1),
    (Method::Normalise, Attack::Cited, 4),
    (Method::Normalise, Attack::UnfoldInPlace, 16),
    (Method::Normalise, Attack::Normalise(Principles::None), 1),
    (Method::Normalise, Attack::Normalise(Principles::ByName), 1),
    (Method::Normalise, Attack::Normalise(Principles::ByValue), 4),
    (Method::Normalise, Attack::Tabulate(Principles::None), 4),
    (Method::Normalise, Attack::Tabulate(Principles::ByName), 4),
    (Method::Normalise, Attack::Order(Principles::None), 8),
    (Method::Normalise, Attack::Order(Principles::ByName), 8),
    (Method::Normalise, Attack::Unfold(Principles::None), 16),
    (Method::Combined, Attack::Saturate(Principles::None), 1),
    (Method::Combined, Attack::Saturate(Principles::ByName), 4),
    (Method::Combined, Attack::SaturateAtLeaves(Principles::None), 2),
    (Method::Combined, Attack::SaturateAtLeaves(Principles::ByName), 2),
    (Method::Combined, Attack::Contradiction, 16),
    (Method::Saturate, Attack::SaturateAlone, 1),
];

pub(super) fn prover<'a>(store: &'a mut Store, goal: &'a Goal<'a>, clock: &'a Clock) -> Comparer<'a> {
    Comparer::new(Derivation::new(store, goal, clock), |prover, left, right| saturate(prover, left, right, true))
}

/// Tries each attack until one proves the goal. One that runs out of steps does not stop the next.
/// `steps` is the normaliser's budget.
pub(super) fn attack(mut prover: Comparer, method: Method, steps: usize) -> Attempt {
    let (steps, budget) = budget(&prover, method, steps);
    let is_wanted = |attack| method != Method::SmallSteps || !matches!(attack, Attack::Evaluate(..) | Attack::Lockstep);
    let family = if method == Method::SmallSteps { Method::Normalise } else { method };
    let mut found = Err(Stop::Exhausted);
    for (_, attack, fraction) in ORDER.into_iter().filter(|&(own, attack, _)| own == family && is_wanted(attack)) {
        let outcome = prover.with_budget(steps / fraction, budget, |prover| attack.run(prover));
        match outcome.and_then(|rewriting| rewriting.map_or(Ok(None), |rewriting| prover.as_conclusion(rewriting))) {
            Ok(None) => {}
            Ok(Some(fact)) => found = Ok(fact),
            Err(stop) => found = Err(stop),
        }
        if matches!(found, Ok(_) | Err(Stop::Timeout)) {
            break;
        }
    }
    prover.normaliser.derivation.conclude(found)
}

fn budget(prover: &Comparer, method: Method, steps: usize) -> (usize, Stop) {
    match method {
        // With only some of the laws, a rewrite may be undone for ever.
        Method::Normalise | Method::SmallSteps => {
            (if prover.has_every_law() { steps } else { steps / 8 }, Stop::NormaliserBudget)
        }
        Method::Combined => {
            let own = if is_aided(prover) { GRAPH_STEPS } else { UNAIDED_GRAPH_STEPS };
            (own + steps.saturating_sub(NORMALISER_STEPS.0) / 4, Stop::GraphBudget)
        }
        Method::Saturate | Method::Induct => (GRAPH_STEPS, Stop::GraphBudget),
    }
}

fn is_aided(prover: &Comparer) -> bool {
    !prover.has_every_law() || !prover.assumptions().is_empty()
}

impl Attack {
    fn run(self, prover: &mut Comparer) -> Proved {
        let Goal { left, right, relation, .. } = *prover.goal;
        let mode = match self {
            Self::Evaluate(principles, _)
            | Self::Normalise(principles)
            | Self::Unfold(principles)
            | Self::Order(principles)
            | Self::Saturate(principles)
            | Self::SaturateAtLeaves(principles) => Mode { principles, tabulate: false },
            Self::Tabulate(principles) => Mode { principles, tabulate: true },
            Self::Contradiction | Self::UnfoldInPlace => Mode::default(),
            Self::Lockstep | Self::Cited | Self::SaturateAlone => prover.mode,
        };
        if (mode.principles != Principles::None && relation == Relation::Equal)
            || (mode.tabulate && !prover.has_tables())
        {
            return Ok(None);
        }
        prover.set_mode(mode);
        match self {
            Self::Evaluate(_, joins) => prover.equate_long(left, right, joins),
            Self::Unfold(_) => prover.by_unfolding_all(left, right),
            Self::UnfoldInPlace => prover.by_unfolding_in_place(left, right),
            Self::Order(_) => prover.by_order(left, right),
            Self::Lockstep => prover.equate_in_lockstep(left, right),
            Self::Cited => prover.by_one_cited_law(left, right),
            Self::Contradiction => prover.by_contradiction(left, right),
            Self::Normalise(_) | Self::Tabulate(_) => prover.equate_goal(left, right),
            Self::Saturate(_) => saturate(prover, left, right, true),
            Self::SaturateAtLeaves(_) if is_aided(prover) => {
                prover.with_last_resort(true, |prover| prover.equate_goal(left, right))
            }
            Self::SaturateAtLeaves(_) => Ok(None),
            Self::SaturateAlone => saturate(prover, left, right, false),
        }
    }
}
