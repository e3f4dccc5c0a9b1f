//! Comparing normal forms. Where they differ, it expands by type, splits on sums, and reorders.

pub(super) mod cases;
mod constructors;
mod frames;
mod recursion;
mod structure;
mod stuck;
pub(super) mod variants;

use super::budget::{Search, Stop};
use super::derivation::part::Part;
use super::derivation::{Derivation, Proved, Rewriting};
use super::matching::Match;
use super::normalise::{Mode, Normaliser};
use super::terms::{absurdity, find_in_scope};
use crate::kernel::{FactId, Law, Op, Origin, Relation, Sort, Store, Term, TypeNode};
use crate::stack::deep;
use cases::is_unknown_sum;
use rustc_hash::FxHashMap;
use std::ops::{Deref, DerefMut};
use std::sync::Arc;
use variants::Variant;

/// Normalising a term that is larger than this, with its sharing unfolded, is the last resort.
const HUGE: u32 = 1 << 24;

/// A smaller one is normalised if its parts cannot be equated one by one.
pub(super) const MANAGEABLE: u32 = 1 << 12;

/// How many hypotheses of cited lemmas may be in proof at once, one for the sake of another.
const MAX_PREMISE_DEPTH: usize = 2;

/// What the last resort may spend on one place where the comparison is stuck.
const GRAPH_STEPS_AT_A_LEAF: usize = 30_000;

/// A dearer way to relate two terms, with the goal's assumptions.
pub(super) type LastResort<'a> = fn(&mut Comparer<'a>, Term, Term) -> Proved;

pub(super) struct Comparer<'a> {
    pub(super) normaliser: Normaliser<'a>,
    last_resort: LastResort<'a>,
    /// The same, while a comparison that is stuck may turn to it.
    at_leaves: Option<LastResort<'a>>,
    /// How many hypotheses of cited lemmas are being proved, one inside another.
    premise_depth: usize,
    compared: FxHashMap<(Term, Term, bool), Option<Rewriting>>,
    /// Of the assumptions that are equations, and of those with `<=`.
    variants: [Option<Arc<Vec<Variant<'a>>>>; 2],
    /// How many unfoldings, splits on data and uses of `<=` lead to the comparison in hand.
    pub(super) detours: usize,
    /// What is known of `<=` between normal forms, and after how many detours.
    pub(super) ordered: FxHashMap<(Term, Term), (Option<Rewriting>, usize)>,
}

impl<'a> Comparer<'a> {
    pub(super) fn new(derivation: Derivation<'a>, last_resort: LastResort<'a>) -> Self {
        let normaliser = Normaliser::new(derivation);
        Self {
            normaliser,
            last_resort,
            at_leaves: None,
            premise_depth: 0,
            compared: FxHashMap::default(),
            variants: [None, None],
            detours: 0,
            ordered: FxHashMap::default(),
        }
    }

    pub(super) fn set_mode(&mut self, mode: Mode) {
        if self.normaliser.set_mode(mode) {
            self.compared.clear();
            self.ordered.clear();
        }
    }

    /// Runs `search` with the last resort at hand wherever a comparison is stuck, or without it.
    pub(super) fn with_last_resort<T>(&mut self, is_at_hand: bool, search: impl FnOnce(&mut Self) -> T) -> T {
        let before = std::mem::replace(&mut self.at_leaves, is_at_hand.then_some(self.last_resort));
        let result = search(self);
        self.at_leaves = before;
        result
    }

    /// Whether a comparison that is stuck may turn to the goal's assumptions.
    pub(super) fn uses_assumptions(&self) -> bool {
        self.at_leaves.is_some()
    }

    /// Shows that the goal's sides are equal.
    pub(super) fn equate_goal(&mut self, left: Term, right: Term) -> Proved {
        for variable in self.goal.variables.iter() {
            let store = self.store_mut();
            if store.meta(variable).holes.is_empty()
                && let Some(impossible) =
                    store.make(Op::Meta(variable), &[]).ok().and_then(|value| absurdity(store, value))
                && let Some(rewriting) = self.by_absurdity(left, right, impossible)?
            {
                return Ok(Some(rewriting));
            }
        }
        if self.store().size(left) > HUGE
            && let Some(rewriting) = self.equate_lazily(left, right, &mut Default::default())?
        {
            return Ok(Some(rewriting));
        }
        self.equate(left, right)
    }

    /// Shows that two terms are equal: normalises them, and compares.
    pub(super) fn equate(&mut self, left: Term, right: Term) -> Proved {
        if self.store().alike(left, right) {
            return Ok(Some(Rewriting::at(left)));
        }
        let (from, to) = (self.normalise(left)?, self.normalise(right)?);
        self.between(from, to, right, Self::compare)
    }

    pub(super) fn part_by_part(&mut self, left: Term, right: Term) -> Proved {
        self.pairwise(left, right, |prover, _, left, right| prover.equate(left, right))
    }

    /// Shows that two normal forms are equal.
    pub(super) fn compare(&mut self, left: Term, right: Term) -> Proved {
        if self.store().alike(left, right) {
            return Ok(Some(Rewriting::at(left)));
        }
        let key = (left, right, self.at_leaves.is_some());
        if let Some(&known) = self.compared.get(&key) {
            return Ok(known);
        }
        self.spend(4)?;
        // If the same question comes up again on the way, it has no answer there.
        self.compared.insert(key, None);
        let found = deep(|| self.compare_anew(left, right));
        match found {
            Ok(answer) => self.compared.insert(key, answer),
            Err(_) => self.compared.remove(&key),
        };
        found
    }

    fn compare_anew(&mut self, left: Term, right: Term) -> Proved {
        if self.at_leaves.is_some()
            && let Some(rewriting) = self.bridge_at_root(&self.assumptions(), left, right)?
        {
            return Ok(Some(rewriting));
        }
        if let Some(rewriting) = self.compare_structure(left, right)? {
            return Ok(Some(rewriting));
        }
        if self.store().sort(self.store().type_of(left)) == Sort::Label {
            return Ok(None);
        }
        if let Some(rewriting) = self.by_any_absurdity(left, right)? {
            return Ok(Some(rewriting));
        }
        if (self.store().is_inductive(left) || self.store().is_inductive(right))
            && let Some(rewriting) = self.by_unfolding(left, right, Self::equate)?
        {
            return Ok(Some(rewriting));
        }
        let Some(last_resort) = self.at_leaves else { return Ok(None) };
        match self.with_budget(GRAPH_STEPS_AT_A_LEAF, Stop::GraphBudget, |prover| last_resort(prover, left, right)) {
            Ok(None) | Err(Stop::GraphBudget | Stop::Unexplained) => self.spend(0)?,
            found => return found,
        }
        // An assumption may speak of each case of a sum that nothing inspects.
        let is_sum = |store: &Store, term: Term| matches!(store.type_node(store.type_of(term)), TypeNode::Sum(..));
        let mut any_sum =
            |store: &mut Store, term: Term| (is_sum(store, term) && is_unknown_sum(store, term)).then_some(term);
        let sum = [left, right].into_iter().find_map(|side| find_in_scope(self.store_mut(), side, &mut any_sum));
        sum.map_or(Ok(None), |sum| self.by_cases(left, right, sum))
    }

    /// The quick way to check a step of a chain that is written out in full.
    pub(super) fn by_one_cited_law(&mut self, left: Term, right: Term) -> Proved {
        let laws =
            if self.has_every_law() { self.assumptions() } else { self.laws().chain(self.derived_lemmas()).collect() };
        if laws.is_empty() { Ok(None) } else { self.bridge(&laws, left, right) }
    }

    /// Goes down through what the sides have in common, and normalises only where they differ.
    fn equate_lazily(
        &mut self,
        left: Term,
        right: Term,
        done: &mut rustc_hash::FxHashMap<(Term, Term), Option<Rewriting>>,
    ) -> Proved {
        if self.store().alike(left, right) || self.store().erase(self.op(left)) != self.store().erase(self.op(right)) {
            return self.equate(left, right);
        }
        if let Some(&known) = done.get(&(left, right)) {
            return Ok(known);
        }
        let mut found =
            self.pairwise(left, right, |prover, _, left, right| deep(|| prover.equate_lazily(left, right, done)))?;
        if found.is_none() && self.store().size(left) < MANAGEABLE {
            found = self.equate(left, right)?;
        }
        done.insert((left, right), found);
        Ok(found)
    }
}

impl<'a> Part<'a> for Comparer<'a> {
    fn derivation(&mut self) -> &mut Derivation<'a> {
        &mut self.normaliser.derivation
    }

    fn prove_premise(&mut self, law: &Law, found: &Match, given: &Law) -> Search<Option<FactId>> {
        let Ok(premise) = law.premise(self.store_mut(), &found.instance, given) else { return Ok(None) };
        if self.premise_depth == MAX_PREMISE_DEPTH {
            return Ok(None);
        }
        let wanted = premise.equation;
        // The two halves of `antisymmetry` are the goal itself.
        let depth = usize::from(law.origin != Origin::Shipped);
        self.premise_depth += depth;
        let rewriting = self.with_last_resort(true, |prover| {
            match prover.bridge(&prover.assumptions(), wanted.left, wanted.right)? {
                None if wanted.relation == Relation::Below => {
                    prover.with_last_resort(false, |prover| prover.below_in_the_limit(wanted.left, wanted.right))
                }
                None => prover.equate(wanted.left, wanted.right),
                found => Ok(found),
            }
        });
        self.premise_depth -= depth;
        rewriting?.map_or(Ok(None), |rewriting| self.as_premise(&premise, rewriting))
    }
}

impl<'a> Deref for Comparer<'a> {
    type Target = Normaliser<'a>;

    fn deref(&self) -> &Self::Target {
        &self.normaliser
    }
}

impl DerefMut for Comparer<'_> {
    fn deref_mut(&mut self) -> &mut Self::Target {
        &mut self.normaliser
    }
}
