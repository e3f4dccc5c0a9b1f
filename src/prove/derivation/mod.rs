//! A proof under construction: the facts that the kernel has accepted, and the budget that they have cost.

mod compose;
mod expand;
pub(super) mod part;
pub(super) mod rewrite;
pub(super) mod rules;

use super::budget::{Budget, Clock, Search, Stop};
use super::terms::look_for;
use super::{Attempt, Proof};
use crate::elaborate::shipped;
use crate::kernel::{Checker, Equation, Fact, FactId, Goal, Joins, Op, RefusedStep, Step, Store, Term};
use rules::{CATALOGUE, NAMES, RewriteRule, Rule, Source};

const NAMED_SIZE: u32 = 5_000;

/// Where rewriting has taken a term. Without a fact, only effect annotations have changed.
#[derive(Clone, Copy, Debug)]
pub(super) struct Rewriting {
    pub(super) term: Term,
    pub(super) fact: Option<FactId>,
}

/// Absent if the search ended by itself and found nothing.
pub(super) type Proved = Search<Option<Rewriting>>;

pub(super) struct Derivation<'a> {
    checker: Checker<'a>,
    pub(super) goal: &'a Goal<'a>,
    pub(super) budget: Budget<'a>,
    /// Whether new binders get the user's names, which is wasted on terms too large to show.
    keeps_names: bool,
    /// By `Rule`, once it has been asked for.
    rules_at_hand: [Option<Option<RewriteRule<'a>>>; NAMES.len()],
    pub(super) refusals: Vec<RefusedStep>,
}

impl Rewriting {
    pub(super) fn at(term: Term) -> Self {
        Self { term, fact: None }
    }
}

impl<'a> Derivation<'a> {
    pub(super) fn new(store: &'a mut Store, goal: &'a Goal<'a>, clock: &'a Clock) -> Self {
        let keeps_names = store.size(goal.left).max(store.size(goal.right)) <= NAMED_SIZE;
        let (checker, budget) = (Checker::new(store, goal), Budget::unlimited(clock));
        Self { checker, goal, budget, keeps_names, rules_at_hand: [None; NAMES.len()], refusals: Vec::new() }
    }

    /// Counts work that builds nothing, and stops the search if a budget has run out.
    #[inline]
    pub(super) fn spend(&mut self, steps: usize) -> Search<()> {
        self.budget.spend(self.built(), steps)
    }

    /// How many steps the budget still allows.
    pub(super) fn steps_left(&self) -> usize {
        self.budget.limit.0.saturating_sub(self.budget.work(self.built()))
    }

    #[inline]
    pub(super) fn built(&self) -> usize {
        self.store().weight() + self.checker.facts().len()
    }

    #[inline]
    pub(super) fn store(&self) -> &Store {
        self.checker.store()
    }

    #[inline]
    pub(super) fn store_mut(&mut self) -> &mut Store {
        self.checker.store_mut()
    }

    #[inline]
    pub(super) fn op(&self, term: Term) -> Op {
        self.store().op(term)
    }

    #[inline]
    pub(super) fn child(&self, term: Term, position: usize) -> Term {
        self.store().children(term)[position]
    }

    /// Whether the variable at this index is free in the term.
    pub(super) fn mentions(&self, term: Term, index: u32) -> bool {
        self.store().lookup(self.store().free(term), index).is_some()
    }

    /// Whether `part`, seen from under `inner` more binders, occurs in the term.
    pub(super) fn occurs(&mut self, term: Term, part: Term, inner: u32) -> Search<bool> {
        let (found, visited) = look_for(self.store_mut(), term, part, inner);
        self.spend(visited / 8).map(|()| found)
    }

    pub(super) fn facts(&self) -> &[Fact] {
        self.checker.facts()
    }

    pub(super) fn shown(&self, fact: FactId) -> Equation {
        self.checker.facts()[fact.0 as usize].shows
    }

    /// The rule, if the goal has every law that it needs.
    #[inline]
    pub(super) fn available(&mut self, rule: Rule) -> Option<RewriteRule<'a>> {
        if self.rules_at_hand[rule as usize].is_none() {
            self.rules_at_hand[rule as usize] = Some(self.available_from(CATALOGUE.sources[rule as usize]));
        }
        self.rules_at_hand[rule as usize].flatten()
    }

    pub(super) fn available_from(&self, source: Source) -> Option<RewriteRule<'a>> {
        match source {
            Source::Law(law) => {
                let law = &shipped().laws[law].law;
                self.goal
                    .laws
                    .iter()
                    .position(|known| std::ptr::eq(*known, law))
                    .map(|position| RewriteRule::Law(position as u32, law))
            }
            Source::Derived(lemma) => {
                let lemma = &CATALOGUE.derived[lemma];
                let is_justified = |(_, sources): &(Term, Vec<Source>)| {
                    sources.iter().any(|&source| self.available_from(source).is_some())
                };
                lemma.steps.iter().all(is_justified).then_some(RewriteRule::Derived(lemma))
            }
        }
    }

    /// False under a `by` list.
    pub(super) fn has_every_law(&self) -> bool {
        let mut core = shipped().laws.iter().take_while(|law| law.file == 0).zip(0..);
        core.all(|(law, position)| self.goal.laws.get(position).is_some_and(|known| std::ptr::eq(*known, &law.law)))
    }

    /// Puts a step to the kernel.
    #[inline]
    pub(super) fn offer(&mut self, step: Step) -> Search<FactId> {
        self.spend(0)?;
        self.checker.check(step).map_err(|refusal| self.refused(*refusal))
    }

    /// What the kernel evaluates a closed term to, unless that takes it too long.
    pub(super) fn evaluated(&mut self, term: Term, joins: Joins) -> Option<Term> {
        self.checker.normal_form(term, joins).ok().map(|normal| normal.term)
    }

    #[cold]
    fn refused(&mut self, refusal: RefusedStep) -> Stop {
        let stop = Stop::from(refusal.refusal);
        self.refusals.extend((stop == Stop::Refused).then_some(refusal));
        stop
    }

    pub(super) fn conclude(mut self, found: Search<FactId>) -> Attempt {
        let concluded = found.and_then(|last| {
            let theorem = self.checker.conclude(last).map_err(|refusal| self.refused(*refusal))?;
            Ok((theorem, last))
        });
        let proof =
            concluded.map(|(theorem, last)| Proof { theorem, facts: self.checker.into_facts(), last, lemmas: None });
        Attempt { proof, refusals: self.refusals, stuck: None }
    }
}
