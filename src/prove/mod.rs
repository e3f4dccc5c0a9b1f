//! The search for proofs. Each step is put to the kernel as it is found, and nothing here is trusted.

mod apply;
mod cases;
mod cells;
mod chain;
mod choice;
mod compare;
mod graph;
mod head;
mod long;
mod matching;
mod normalise;
mod peephole;
mod prover;
mod reorder;
mod rules;
mod simplify;
mod term_map;
mod terms;
mod trail;
mod type_bounds;
#[cfg(test)]
pub(crate) mod walk;

pub(crate) use chain::{Link, chain};
pub(crate) use prover::{Clock, Stop};
pub(crate) use terms::{contains, first_difference};

use crate::kernel::{Fact, FactId, Goal, Joins, Law, Origin, RefusedStep, Relation, Step, Store, Term, Theorem};
use prover::{Mode, Principles, Prover, Search, Trail};

/// Steps for a claim of no size, and for each of its nodes. A step is a term built or a rule checked.
const NORMALISER_STEPS: (usize, usize) = (1_200_000, 24);
const GRAPH_STEPS: usize = 600_000;
/// Without assumptions the e-graph seldom adds to what the normaliser has found.
const UNAIDED_GRAPH_STEPS: usize = 60_000;
/// For the hypotheses of a candidate counterexample.
const SIDE_GOAL_STEPS: usize = 50_000;

/// How a goal is attacked.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Method {
    /// Normalise both sides and compare them.
    Normalise,
    /// Saturate from the sides and their normal forms, normalising what the rewrites produce.
    Combined,
    /// Saturate, and nothing else.
    Saturate,
}

pub(crate) struct Proof {
    pub(crate) theorem: Theorem,
    /// Every step that the search made. The certificate is those that `last` rests on.
    pub(crate) facts: Vec<Fact>,
    pub(crate) last: FactId,
}

pub(crate) struct Attempt {
    /// `Stop::Exhausted` if the search ended by itself.
    pub(crate) proof: Result<Proof, Stop>,
    /// Steps that the kernel refused. Each is a fault in the prover.
    pub(crate) refusals: Vec<RefusedStep>,
}

pub(crate) fn prove(store: &mut Store, goal: &Goal, method: Method, clock: &Clock) -> Attempt {
    let steps = normaliser_steps(store, &[goal.left, goal.right]);
    let mut prover = Prover::new(store, goal, clock);
    let found = match method {
        Method::Normalise => prover.by_normalising(steps),
        Method::Combined => prover.by_saturating(steps, true),
        Method::Saturate => prover.by_saturating(steps, false),
    };
    prover.finish(found)
}

/// Whether the normaliser proves a closed statement from these laws, within a small budget.
pub(crate) fn holds(store: &mut Store, laws: &[&Law], statement: &Law, clock: &Clock) -> bool {
    let Law { variables, relation, left, right, ty, .. } = *statement;
    let laws = laws.iter().copied().filter(|law| law.relation <= relation).collect();
    let goal = Goal { variables, laws, relation, left, right, ty };
    let mut prover = Prover::new(store, &goal, clock);
    let found = prover.by_normalising(SIDE_GOAL_STEPS);
    prover.finish(found).proof.is_ok()
}

/// The normal form of one of the goal's terms, by the goal's equations.
pub(crate) fn normal_form(store: &mut Store, goal: &Goal, term: Term, clock: &Clock) -> Result<Term, Stop> {
    let steps = normaliser_steps(store, &[term]);
    let mut prover = Prover::new(store, goal, clock);
    prover.within(steps, Stop::NormaliserBudget, |prover| prover.normalise(term)).map(|trail| trail.term)
}

/// The goal's e-graph as it stands when saturation stops, for Graphviz.
pub(crate) fn graph_dot(store: &mut Store, goal: &Goal, normalising: bool, clock: &Clock) -> String {
    Prover::new(store, goal, clock).draw(normalising)
}

/// A term that is mostly sharing counts for what it takes to write, not for what it unfolds to.
fn normaliser_steps(store: &Store, terms: &[Term]) -> usize {
    let unshared: usize = terms.iter().map(|&term| store.size(term) as usize).sum();
    let nodes = if unshared < 4_096 { unshared } else { unshared.min(16 * store.term_count()) };
    NORMALISER_STEPS.0 + NORMALISER_STEPS.1 * nodes
}

/// A way to search, with its steps and the name of its budget.
type Way<'w, P> = (usize, Stop, &'w dyn Fn(&mut P) -> Search<Option<Trail>>);

impl Prover<'_> {
    /// Tries each way in turn until one gives a proof of the goal. One that runs out of steps does not stop the next.
    fn first_of(&mut self, ways: &[Way<Self>]) -> Search<FactId> {
        let mut outcome = Stop::Exhausted;
        for &(steps, budget, way) in ways {
            match self.within(steps, budget, way) {
                Ok(Some(trail)) => {
                    if let Some(fact) = self.as_conclusion(trail)? {
                        return Ok(fact);
                    }
                }
                Ok(None) => {}
                Err(Stop::Timeout) => return Err(Stop::Timeout),
                Err(stop) => outcome = stop,
            }
        }
        Err(outcome)
    }

    fn by_normalising(&mut self, steps: usize) -> Search<FactId> {
        let Goal { left, right, relation, .. } = *self.goal;
        let in_mode = |principles: Principles, tabulate: bool| {
            move |prover: &mut Self| {
                let useful = (principles == Principles::None || relation == Relation::Equivalent)
                    && (!tabulate || prover.has_tables());
                if !useful {
                    return Ok(None);
                }
                prover.set_mode(Mode { principles, tabulate });
                prover.equate_goal(left, right)
            }
        };
        let cited = |prover: &mut Self| prover.by_one_cited_law(left, right);
        // With only some of the laws, a rewrite may be undone for ever.
        let steps = if self.has_every_law() { steps } else { steps / 8 };
        let budget = Stop::NormaliserBudget;
        self.first_of(&[
            (steps, budget, &|prover| prover.equate_long(left, right, Joins::Kept)),
            (steps, budget, &|prover| {
                if relation == Relation::Equal {
                    return Ok(None);
                }
                prover.set_mode(Mode { principles: Principles::ByName, tabulate: false });
                prover.equate_long(left, right, Joins::Kept)
            }),
            (steps, budget, &|prover| prover.equate_in_lockstep(left, right)),
            (steps, budget, &|prover| prover.equate_long(left, right, Joins::Copied)),
            (steps / 4, budget, &cited),
            (steps, budget, &in_mode(Principles::None, false)),
            (steps, budget, &in_mode(Principles::ByName, false)),
            (steps / 4, budget, &in_mode(Principles::ByValue, false)),
            (steps / 4, budget, &in_mode(Principles::None, true)),
        ])
    }

    fn by_saturating(&mut self, normaliser_steps: usize, normalising: bool) -> Search<FactId> {
        let Goal { left, right, relation, .. } = *self.goal;
        if !normalising {
            return self.first_of(&[(GRAPH_STEPS, Stop::GraphBudget, &|prover| prover.saturate(left, right, false))]);
        }
        let principles = if relation == Relation::Equivalent { Principles::ByName } else { Principles::None };
        let aided = !self.has_every_law() || self.goal.laws.iter().any(|law| law.origin != Origin::Shipped);
        let steps = if aided { GRAPH_STEPS } else { UNAIDED_GRAPH_STEPS } + (normaliser_steps - NORMALISER_STEPS.0) / 4;
        let whole = |principles: Principles| {
            move |prover: &mut Self| {
                prover.set_mode(Mode { principles, tabulate: false });
                prover.saturate(left, right, true)
            }
        };
        let plain = whole(Principles::None);
        let with_principles =
            |prover: &mut Self| if principles == Principles::None { Ok(None) } else { whole(principles)(prover) };
        let in_parts = |prover: &mut Self| {
            if aided { prover.with_graph(|prover| prover.equate_goal(left, right)) } else { Ok(None) }
        };
        let budget = Stop::GraphBudget;
        self.first_of(&[(steps, budget, &plain), (steps / 4, budget, &with_principles), (steps / 2, budget, &in_parts)])
    }
}

impl Proof {
    /// The steps of the certificate, each after those that it rests on.
    pub(crate) fn steps(&self) -> impl Iterator<Item = (FactId, &Step)> {
        let mut needed = vec![false; self.last.0 as usize + 1];
        needed[self.last.0 as usize] = true;
        for position in (0..needed.len()).rev() {
            if needed[position] {
                self.facts[position].step.premises().for_each(|premise| needed[premise.0 as usize] = true);
            }
        }
        let steps = (0..).zip(&self.facts).zip(needed);
        steps.filter(|(_, needed)| *needed).map(|((position, fact), _)| (FactId(position), &fact.step))
    }

    /// The laws that the certificate cites, by position in the goal, in order of first use.
    pub(crate) fn laws(&self) -> Vec<usize> {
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
