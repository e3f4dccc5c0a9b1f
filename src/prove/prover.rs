//! The state of a search, and its budget.

use super::rules::{CATALOGUE, NAMES, Rule, Source, Tool};
use super::term_map::TermMap;
use super::{Attempt, Proof};
use crate::elaborate::shipped;
use crate::kernel::{Checker, Equation, FactId, Goal, Joins, Op, Refusal, RefusedStep, Step, Store, Term};
use rustc_hash::FxHashMap;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Instant;

/// The clock is read once in this many steps.
const STEPS_BETWEEN_LOOKS: usize = 2_048;

const NAMED_SIZE: u32 = 5_000;

/// Why a search ended without a proof. It is as wide as a term, which keeps a `Search` aligned and quick to copy.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u32)]
pub(crate) enum Stop {
    /// There was nothing left to try.
    Exhausted,
    NormaliserBudget,
    GraphBudget,
    /// The e-graph joined the sides, but by a route that is no proof.
    Unexplained,
    Timeout,
    /// The kernel refused a step, or a term that the search built.
    Refused,
}

/// The safety net over the budgets: a time limit, and a flag that cancels.
#[derive(Clone, Debug, Default)]
pub(crate) struct Clock {
    pub(crate) deadline: Option<Instant>,
    pub(crate) cancelled: Option<Arc<AtomicBool>>,
}

pub(super) type Search<T> = Result<T, Stop>;

/// Where rewriting has taken a term. Without a fact, only effect annotations have changed.
#[derive(Clone, Copy, Debug)]
pub(super) struct Trail {
    pub(super) term: Term,
    pub(super) fact: Option<FactId>,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Mode {
    pub(super) principles: Principles,
    /// Write a metavariable from sums to a sum as a table of its values.
    pub(super) tabulate: bool,
}

/// What becomes of a cell that both `name_need` and `need_value` could remove.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Principles {
    #[default]
    None,
    ByName,
    ByValue,
}

pub(super) struct Prover<'a> {
    checker: Checker<'a>,
    pub(super) goal: &'a Goal<'a>,
    pub(super) clock: &'a Clock,
    pub(super) mode: Mode,
    /// Whether new binders get the user's names, which is wasted on terms too large to show.
    pub(super) keeps_names: bool,
    /// Whether a comparison that is stuck may turn to the e-graph.
    pub(super) uses_graph: bool,
    /// How many hypotheses of cited lemmas are being proved, one inside another.
    pub(super) premise_depth: usize,
    pub(super) normal_forms: TermMap<Trail>,
    pub(super) compared: FxHashMap<(Term, Term, bool), Option<Trail>>,
    pub(super) variants: Option<Arc<Vec<super::graph::Variant<'a>>>>,
    tools: [Option<Option<Tool<'a>>>; NAMES.len()],
    refusals: Vec<RefusedStep>,
    idle_steps: usize,
    limit: (usize, Stop),
    next_look: usize,
}

impl Clock {
    pub(crate) fn has_run_out(&self) -> bool {
        self.deadline.is_some_and(|deadline| Instant::now() >= deadline)
            || self.cancelled.as_ref().is_some_and(|flag| flag.load(Ordering::Relaxed))
    }
}

impl From<Refusal> for Stop {
    fn from(refusal: Refusal) -> Self {
        if matches!(refusal, Refusal::TooManyTerms | Refusal::TypeTooLarge | Refusal::TooManySteps) {
            Stop::NormaliserBudget
        } else {
            Stop::Refused
        }
    }
}

impl Trail {
    pub(super) fn at(term: Term) -> Self {
        Self { term, fact: None }
    }
}

impl<'a> Prover<'a> {
    pub(super) fn new(store: &'a mut Store, goal: &'a Goal<'a>, clock: &'a Clock) -> Self {
        let size = store.size(goal.left).max(store.size(goal.right));
        Self {
            keeps_names: size <= NAMED_SIZE,
            checker: Checker::new(store, goal),
            goal,
            clock,
            mode: Mode::default(),
            uses_graph: false,
            premise_depth: 0,
            normal_forms: TermMap::new(),
            compared: FxHashMap::default(),
            variants: None,
            tools: [None; NAMES.len()],
            refusals: Vec::new(),
            idle_steps: 0,
            limit: (usize::MAX, Stop::NormaliserBudget),
            next_look: 0,
        }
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
        let (found, visited) = super::terms::look_for(self.store_mut(), term, part, inner);
        self.spend(visited / 8).map(|()| found)
    }

    pub(super) fn shown(&self, fact: FactId) -> Equation {
        self.checker.facts()[fact.0 as usize].shows
    }

    pub(super) fn set_mode(&mut self, mode: Mode) {
        if std::mem::replace(&mut self.mode, mode) != mode {
            self.normal_forms = TermMap::new();
            self.compared.clear();
        }
    }

    /// Runs `search` with at most this many more steps, or fewer if an outer budget is nearer.
    pub(super) fn within<T>(
        &mut self,
        steps: usize,
        budget: Stop,
        search: impl FnOnce(&mut Self) -> Search<T>,
    ) -> Search<T> {
        let outer = self.limit;
        if self.work() + steps < outer.0 {
            self.limit = (self.work() + steps, budget);
        }
        let result = search(self);
        self.limit = outer;
        result
    }

    /// How many steps the budget still allows.
    pub(super) fn steps_left(&self) -> usize {
        self.limit.0.saturating_sub(self.work())
    }

    /// Counts work that builds nothing, and stops the search if a budget has run out.
    #[inline]
    pub(super) fn spend(&mut self, steps: usize) -> Search<()> {
        self.idle_steps += steps;
        let work = self.work();
        if work >= self.next_look {
            if self.clock.has_run_out() {
                return Err(Stop::Timeout);
            }
            self.next_look = work + STEPS_BETWEEN_LOOKS;
        }
        if work > self.limit.0 { Err(self.limit.1) } else { Ok(()) }
    }

    /// The rule, if the goal has every law that it needs.
    #[inline]
    pub(super) fn tool(&mut self, rule: Rule) -> Option<Tool<'a>> {
        if self.tools[rule as usize].is_none() {
            self.tools[rule as usize] = Some(self.tool_from(CATALOGUE.sources[rule as usize]));
        }
        self.tools[rule as usize].flatten()
    }

    pub(super) fn tool_from(&self, source: Source) -> Option<Tool<'a>> {
        match source {
            Source::Law(law) => {
                let law = &shipped().laws[law].law;
                self.goal
                    .laws
                    .iter()
                    .position(|known| std::ptr::eq(*known, law))
                    .map(|position| Tool::Law(position as u32, law))
            }
            Source::Derived(lemma) => {
                let lemma = &CATALOGUE.derived[lemma];
                let is_justified =
                    |(_, sources): &(Term, Vec<Source>)| sources.iter().any(|&source| self.tool_from(source).is_some());
                lemma.steps.iter().all(is_justified).then_some(Tool::Derived(lemma))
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

    pub(super) fn finish(mut self, found: Search<FactId>) -> Attempt {
        let concluded = found.and_then(|last| {
            let theorem = self.checker.conclude(last).map_err(|refusal| self.refused(*refusal))?;
            Ok((theorem, last))
        });
        let proof = concluded.map(|(theorem, last)| Proof { theorem, facts: self.checker.into_facts(), last });
        Attempt { proof, refusals: self.refusals }
    }

    #[inline]
    fn work(&self) -> usize {
        self.store().weight() + self.checker.facts().len() + self.idle_steps
    }
}
