//! Claims about general recursion. `L <= R` is shown by running `L` on unknowns, and `R` as far as is needed to keep up.
//!
//! Where `L` is about to enter a recursion, the state is *wished* for as a lemma, which `lemmas` proves by fixed-point
//! induction on that one recursion. The right side stays whole, so the two need not run in step. A `~=` is two `<=`.

mod assumptions;
mod calls;
mod cases;
mod evaluation;
mod guess;
mod links;
mod relate;
mod runs;
mod steps;
mod wishing;
mod workers;

pub(super) use calls::{head, is_decided};
pub(super) use runs::Simulation;
pub(super) use wishing::lemmas::Findings;

use super::conjecture::Statements;
use crate::kernel::{FactId, Law, Origin, Relation, Sort, Store, Term};
use crate::prove::budget::Search;
use crate::prove::compare::Comparer;
use crate::prove::derivation::part::Part;
use crate::prove::derivation::rewrite::Direction;
use crate::prove::derivation::rules::Rule;
use crate::prove::derivation::{Derivation, Proved, Rewriting};
use crate::prove::matching::Match;
use crate::stack::deep;
use assumptions::Assumption;
use links::Link;
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// What the search may still do on one path.
#[derive(Clone, Copy, PartialEq)]
struct Allowance {
    /// How often it may enter a recursion that it knows nothing about.
    entries: u8,
    splits: u8,
    /// How often it may rewrite with an induction hypothesis, and with any other assumption.
    hypotheses: u8,
    assumptions: u8,
    /// How often it may use an induction hypothesis on the right.
    lowerings: u8,
    /// Whether an assumption may do more than close a state.
    rewrites: bool,
    /// Whether it may raise an approximant to its recursion.
    relaxes: bool,
    wishes: bool,
}

/// What is kept when a search starts again, after a wish.
#[derive(Default)]
struct Memory {
    failures: FxHashMap<[Term; 2], Vec<Allowance>>,
    /// States that wait for an approximant, each with the position of its count.
    companions: Vec<(Law, usize)>,
}

struct Simulator<'a> {
    prover: Comparer<'a>,
    /// The case in hand.
    statement: &'a Law,
    assumptions: Rc<[Assumption<'a>]>,
    statements: &'a mut Statements,
    findings: &'a Findings,
    memory: &'a mut Memory,
    /// The position of the first lemma among the goal's laws.
    first_lemma: usize,
    /// How deep the lemmas for a wish may nest.
    depth: usize,
    /// The lemma for whose sake the search has stopped, and how deep its own may nest.
    wanted: Option<(Law, usize)>,
    /// Absent while the search for it is under way.
    related: FxHashMap<[Term; 2], Option<Rewriting>>,
    normal_forms: FxHashMap<Term, Rewriting>,
    tidied: FxHashMap<Term, Rewriting>,
    stages: FxHashMap<Term, Rc<[Rewriting]>>,
}

impl Allowance {
    const FULL: Self = Self {
        entries: 2,
        splits: 10,
        hypotheses: 6,
        assumptions: 2,
        lowerings: 2,
        rewrites: true,
        relaxes: true,
        wishes: true,
    };

    /// Enough to see that a term is an instance of a pattern.
    const PLAIN: Self = Self {
        entries: 1,
        splits: 3,
        hypotheses: 0,
        assumptions: 0,
        lowerings: 0,
        rewrites: false,
        relaxes: false,
        wishes: false,
    };

    fn is_plain(self) -> bool {
        self.hypotheses + self.assumptions + self.lowerings == 0
    }

    fn covers(self, other: Self) -> bool {
        let counts = |own: Self| {
            [
                own.entries,
                own.splits,
                own.hypotheses,
                own.assumptions,
                own.lowerings,
                own.rewrites.into(),
                own.relaxes.into(),
                own.wishes.into(),
            ]
        };
        counts(self).into_iter().zip(counts(other)).all(|(own, other)| own >= other)
    }
}

impl Memory {
    fn has_failed(&self, sides: [Term; 2], allowance: Allowance) -> bool {
        self.failures.get(&sides).is_some_and(|all| all.iter().any(|earlier| earlier.covers(allowance)))
    }
}

impl Simulator<'_> {
    fn store(&mut self) -> &mut Store {
        self.prover.store_mut()
    }

    fn prove(&mut self, [left, right]: [Term; 2], relation: Relation, allowance: Allowance) -> Proved {
        match relation {
            Relation::Equal => Ok(None),
            Relation::Equivalent => {
                let (from, to) = (self.normal(left)?, self.normal(right)?);
                self.between(from, to, right, |own, left, right| own.both_ways(left, right, allowance))
            }
            Relation::Below => self.below(left, right, allowance),
        }
    }

    fn both_ways(&mut self, left: Term, right: Term, allowance: Allowance) -> Proved {
        let store = self.prover.store();
        if store.alike(left, right) {
            return Ok(Some(Rewriting::at(left)));
        }
        if store.sort(store.type_of(left)) != Sort::Computation {
            let (from, to) = (self.prover.expand(left)?, self.prover.expand(right)?);
            let (from, to) = (from.unwrap_or(Rewriting::at(left)), to.unwrap_or(Rewriting::at(right)));
            return self.between(from, to, right, |own, left, right| {
                own.pairwise(left, right, |own, _, left, right| deep(|| own.both_ways(left, right, allowance)))
            });
        }
        let Some(rule) = self.prover.available(Rule::Antisymmetry) else { return Ok(None) };
        let Some(found) = self.prover.find(rule, Direction::Forward, left, Some(right), None) else { return Ok(None) };
        let mut halves = Vec::new();
        for given in &rule.statement().premises {
            let premise = rule.statement().premise(self.store(), &found.instance, given)?;
            let Some(half) = self.below(premise.equation.left, premise.equation.right, allowance)? else {
                return Ok(None);
            };
            let Some(half) = self.prover.as_premise(&premise, half)? else { return Ok(None) };
            halves.push(half);
        }
        self.prover.apply(rule, Direction::Forward, found, halves)
    }

    /// The proofs one after another. Absent if their effects do not fit.
    fn joined(&mut self, parts: &[Rewriting]) -> Proved {
        let mut whole = parts[0];
        for &next in &parts[1..] {
            if !self.prover.can_follow(whole, next) {
                return Ok(None);
            }
            whole = self.prover.then(whole, next)?;
        }
        Ok(Some(whole))
    }
}

impl<'a> Part<'a> for Simulator<'a> {
    fn derivation(&mut self) -> &mut Derivation<'a> {
        self.prover.derivation()
    }

    fn prove_premise(&mut self, law: &Law, found: &Match, given: &Law) -> Search<Option<FactId>> {
        let Ok(premise) = law.premise(self.store(), &found.instance, given) else { return Ok(None) };
        let (left, right, relation) = (premise.equation.left, premise.equation.right, premise.equation.relation);
        let mut hypotheses = [self.prover.assumptions(), self.prover.orderings()].concat();
        hypotheses.retain(|rule| {
            let own = rule.statement();
            own.origin != Origin::Lemma && own.premises.is_empty() && own.relation <= relation
        });
        let shown = match self.prover.bridge(&hypotheses, left, right)? {
            None if relation == Relation::Equal => self.prover.equate(left, right)?,
            None => self.prove([left, right], relation, Allowance::PLAIN)?,
            shown => shown,
        };
        shown.map_or(Ok(None), |shown| self.prover.as_premise(&premise, shown))
    }
}
