//! Proof by cases and induction, with the lemmas that it needs.
//!
//! The claim is the first *conjecture*. An `attempt` at one splits it into cases, and `examine`s each. A case that
//! is stuck suggests more conjectures: its own generalisations, and equations for its calls that `synthesis` finds.
//! All are tested first. The `agenda` takes the simplest next, and goes back to what was waiting for it.
//! A case with a `rec` goes first to `simulation`, which finds lemmas in a way of its own.

mod agenda;
mod attempt;
mod conjecture;
mod examine;
mod generalise;
mod guide;
mod invariants;
mod search;
mod simulation;
mod synthesis;
mod testing;
mod tree;
mod widen;

pub(crate) use guide::{Guide, GuidedStep};
pub(crate) use tree::{Lemmas, Move, Outline};

use super::Attempt;
use super::budget::{Clock, Search, Stop};
use super::normalise::equations::Orientation;
use super::normalise::precedence::Precedence;
use crate::kernel::{Goal, Law, MetaRange, Origin, RefusedStep, Store, Term, shared_laws};
use crate::name::Name;
use conjecture::Statements;
use testing::Tester;
use tree::Proved;

/// The work of the whole search, in steps of the prover.
const STEPS: usize = 2_500_000;

/// A larger side is a long program, which is not taken apart.
const MAX_SIZE: u32 = 4_000;

/// The case at which the claim's own induction stuck.
pub(crate) struct StuckCase {
    pub(crate) variables: MetaRange,
    /// The claim's variable that the induction is on, and what it is in this case.
    pub(crate) measure: Option<(Name, Term)>,
    pub(crate) hypotheses: Vec<Law>,
    pub(crate) sides: [Term; 2],
    /// The simplest conjectures that would help, and were not proved. Some could not be tested.
    pub(crate) lemmas: Vec<Law>,
}

struct Induction<'a> {
    store: &'a mut Store,
    goal: &'a Goal<'a>,
    clock: &'a Clock,
    /// The goal's laws without its hypotheses, each with the ways in which it simplifies.
    shared: Vec<(&'a Law, Vec<Orientation>)>,
    /// In the order in which they were proved.
    lemmas: Vec<Proved>,
    precedence: Precedence,
    statements: Statements,
    tester: Tester,
    findings: simulation::Findings,
    /// Besides the tester's.
    work: usize,
    /// How much work there may be, with the tester's.
    limit: usize,
    refusals: Vec<RefusedStep>,
}

pub(super) fn by_induction(store: &mut Store, goal: &Goal, guide: &Guide, clock: &Clock) -> Attempt {
    let precedence = Precedence::new(store);
    let is_rule = |law: &Law| matches!(law.origin, Origin::Axiom | Origin::Lemma);
    let oriented = |law| (law, if is_rule(law) { Orientation::all(store, &precedence, law) } else { Vec::new() });
    let shared = shared_laws(goal).into_iter().map(|position| goal.laws[position as usize]).map(oriented).collect();
    let (statements, (lemmas, tester, findings, work, refusals)) = (Statements::new(store), Default::default());
    let mut induction = Induction {
        store,
        goal,
        clock,
        shared,
        lemmas,
        precedence,
        statements,
        tester,
        findings,
        work,
        limit: STEPS,
        refusals,
    };
    let mut stuck = None;
    let is_small = [goal.left, goal.right].iter().all(|&side| induction.store.size(side) <= MAX_SIZE);
    let proof = if is_small { induction.search(guide, &mut stuck) } else { Err(Stop::Exhausted) };
    let proof = proof.and_then(|root| induction.conclude(root));
    Attempt { proof, refusals: induction.refusals, stuck }
}

impl Induction<'_> {
    fn spend(&mut self, steps: usize) -> Search<()> {
        self.work += steps;
        match self.clock.has_run_out() {
            true => Err(Stop::Timeout),
            false if self.work + self.tester.work() > self.limit => Err(Stop::InductionBudget),
            false => Ok(()),
        }
    }
}
