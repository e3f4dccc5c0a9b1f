//! Which conjecture is next. Each attempt that fails leaves *wishes*, and only what the claim still wishes for, at
//! any remove, is worked on. The simplest comes first, and a conjecture is tried again when a wish comes true.

use super::Induction;
use super::attempt::Open;
use super::conjecture::{occurrences, weight};
use crate::elaborate::all_sides;
use crate::kernel::{DefinitionId, Law, MetaRange, Relation, Store, Term};
use rustc_hash::FxHashMap;
use std::cmp::Reverse;
use std::collections::{BTreeSet, BinaryHeap};

/// What is taken off the cost of looking for an equation, once one is found.
const WORTH_OF_A_FIND: usize = 4;

/// After this many new lemmas the claim is tried again, whether or not it wished for them.
const LEMMAS_BETWEEN_TRIES: usize = 4;

/// What each earlier try adds to the cost of one for the sake of lemmas that were not wished for.
const COST_OF_A_TRY: usize = 12;

/// What is added to the cost of all that a conjecture wishes for.
const COST_OF_A_LEVEL: usize = 3;

/// Of looking into a stuck case.
const COST_OF_A_CASE: usize = 3;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Wish {
    Conjecture(usize),
    /// Whatever would close this stuck case.
    Case(usize),
    /// An equation for this term, which is over the variables of a conjecture.
    Equation(Term),
}

/// Each with what it costs besides its weight.
type Wishes = Vec<(Wish, usize)>;

pub(super) struct Conjecture {
    pub(super) statement: Law,
    weight: usize,
    calls: BTreeSet<DefinitionId>,
    /// Its position among the lemmas.
    pub(super) proved: Option<usize>,
    /// How many lemmas there were when it was last tried.
    pub(super) tried: Option<usize>,
    pub(super) attempts: usize,
    pub(super) measure: Option<usize>,
    pub(super) wishes: Wishes,
}

#[derive(Default)]
pub(super) struct Agenda {
    /// The first is the claim.
    pub(super) conjectures: Vec<Conjecture>,
    by_terms: FxHashMap<(MetaRange, Relation, Vec<Term>), usize>,
    pub(super) cases: Vec<Open>,
    by_outline: FxHashMap<(Relation, Vec<Term>), usize>,
    /// What each case and each equation has come to, once it has been looked into.
    pub(super) expansions: FxHashMap<Wish, Wishes>,
}

/// What to do next, and the conjecture that wishes for it.
type Task = (Wish, Option<usize>);

impl Agenda {
    /// `usual` is the claim with the variables that any other conjecture would have.
    pub(super) fn new(store: &Store, claim: Law, usual: Option<&Law>) -> Self {
        let mut agenda = Self::default();
        agenda.add(store, claim);
        agenda.by_terms.extend(usual.map(|usual| ((usual.variables, usual.relation, all_sides(usual)), 0)));
        agenda
    }

    pub(super) fn add(&mut self, store: &Store, statement: Law) -> usize {
        *self.by_terms.entry((statement.variables, statement.relation, all_sides(&statement))).or_insert_with_key(
            |(.., terms)| {
                let calls = occurrences(store, terms.iter().copied())
                    .into_iter()
                    .filter_map(|term| store.called(term))
                    .collect();
                let plain =
                    statement.premises.iter().filter(|given| given.variables == MetaRange::NONE).chain([&statement]);
                let (weight, (proved, tried, attempts, measure, wishes)) =
                    (weight(store, plain.flat_map(|law| [law.left, law.right])), Default::default());
                self.conjectures.push(Conjecture {
                    statement,
                    weight,
                    calls,
                    proved,
                    tried,
                    attempts,
                    measure,
                    wishes,
                });
                self.conjectures.len() - 1
            },
        )
    }

    /// A case with the `outline` of an earlier one is that one.
    pub(super) fn add_case(&mut self, outline: Option<(Relation, Vec<Term>)>, case: Open) -> Wish {
        let next = self.cases.len();
        let position = outline.map_or(next, |outline| *self.by_outline.entry(outline).or_insert(next));
        self.cases.extend((position == next).then_some(case));
        Wish::Case(position)
    }

    /// Adds the wishes, each as far as it has been looked into, and with whether synthesis found it.
    fn unfold(&self, wishes: &Wishes, outer: (usize, bool), found: &mut Vec<(Wish, usize, bool)>) {
        for &(wish, cost) in wishes {
            match (self.expansions.get(&wish), wish) {
                (Some(inner), Wish::Equation(_)) => {
                    self.unfold(inner, ((outer.0 + cost).saturating_sub(WORTH_OF_A_FIND), true), found)
                }
                (Some(inner), _) => self.unfold(inner, (outer.0 + cost, outer.1), found),
                (None, _) => found.push((wish, outer.0 + cost, outer.1)),
            }
        }
    }

    fn wished(&self, own: usize) -> Vec<(Wish, usize, bool)> {
        let mut found = Vec::new();
        self.unfold(&self.conjectures[own].wishes, (0, false), &mut found);
        found.retain(|&(wish, ..)| wish != Wish::Conjecture(own));
        found
    }

    /// Goes through the wishes from the claim, cheapest first, to the first on which there is something to do.
    pub(super) fn next(&self, induction: &mut Induction) -> Option<Task> {
        let (mut reached, mut is_seen) =
            (BinaryHeap::from([Reverse((0, 0, None))]), vec![false; self.conjectures.len()]);
        let mut best = None::<(usize, Task)>;
        let mut offer =
            |cost: usize, task: Task| best = Some(best.filter(|&(least, _)| least <= cost).unwrap_or((cost, task)));
        while let Some(Reverse((base, own, wisher))) = reached.pop() {
            let (conjecture, again) = (&self.conjectures[own], (Wish::Conjecture(own), wisher));
            if std::mem::replace(&mut is_seen[own], true) || conjecture.proved.is_some() {
                continue;
            }
            let Some(tried) = conjecture.tried else {
                offer(base + conjecture.weight / 2, again);
                continue;
            };
            let (wished, news) =
                (self.wished(own), induction.lemmas[tried..].iter().filter(|lemma| lemma.is_new()).count());
            let has_come_true = |&(wish, _, is_guess): &(Wish, usize, bool)| {
                let proved = if let Wish::Conjecture(other) = wish { self.conjectures[other].proved } else { None };
                proved.is_some_and(|lemma| lemma >= tried && (!is_guess || induction.lemmas[lemma].is_new()))
            };
            if wished.iter().any(has_come_true) || (own == 0 && news >= LEMMAS_BETWEEN_TRIES) {
                return Some(again);
            }
            if news > 0 {
                offer(base + conjecture.weight / 2 + COST_OF_A_TRY * conjecture.attempts / news.min(4), again);
            }
            induction.work += 1 + wished.len() / 8;
            for (wish, cost, _) in wished {
                let cost = base + COST_OF_A_LEVEL + cost;
                match wish {
                    Wish::Conjecture(other) => {
                        reached.push(Reverse((cost + conjecture.step_to(&self.conjectures[other]), other, Some(own))))
                    }
                    Wish::Case(_) => offer(cost + COST_OF_A_CASE, (wish, Some(own))),
                    Wish::Equation(term) => offer(cost + weight(induction.store, [term]), (wish, Some(own))),
                }
            }
        }
        best.map(|(_, task)| task)
    }

    /// The conjectures that the claim wishes for and that are not proved, simplest first.
    pub(super) fn likeliest(&self) -> Vec<Law> {
        let conjecture = |(wish, cost, _)| {
            if let Wish::Conjecture(other) = wish { Some((&self.conjectures[other], cost)) } else { None }
        };
        let open = self.wished(0).into_iter().filter_map(conjecture).filter(|(other, _)| other.proved.is_none());
        let mut open: Vec<_> = open.collect();
        open.sort_by_key(|(other, cost)| other.weight / 2 + cost);
        open.into_iter().map(|(other, _)| other.statement.clone()).collect()
    }
}

impl Conjecture {
    /// One that has shed a function is progress, however large. Any other costs what it has grown by.
    fn step_to(&self, wished: &Self) -> usize {
        let is_simpler = wished.calls.len() < self.calls.len() && wished.calls.is_subset(&self.calls);
        if is_simpler { 0 } else { 1 + wished.weight.saturating_sub(self.weight) }
    }
}
