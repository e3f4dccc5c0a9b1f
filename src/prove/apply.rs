//! One use of a law or a derived lemma: at the root of a term, or wherever two terms differ.

use super::matching::{Match, Matcher};
use super::prover::{Prover, Search, Trail};
use super::rules::{CATALOGUE, Derived, Rule, Source, Tool};
use crate::elaborate::shipped;
use crate::kernel::{Law, Origin, Relation, Step, Term};
use crate::stack::deep;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

/// How many hypotheses of cited lemmas may be in proof at once, one for the sake of another.
const MAX_PREMISE_DEPTH: usize = 2;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Direction {
    Forward,
    Backward,
}

type Bridges = FxHashMap<(Term, Term), Option<Trail>>;

impl Direction {
    pub(super) const BOTH: [Self; 2] = [Self::Forward, Self::Backward];

    /// The side that is matched, and the side that replaces it.
    pub(super) fn of<T>(self, left: T, right: T) -> (T, T) {
        if self == Self::Forward { (left, right) } else { (right, left) }
    }
}

impl<'a> Prover<'a> {
    /// Rewrites the term by a rule, from left to right. Absent if the rule does not apply or is not available.
    pub(super) fn forward(&mut self, rule: Rule, term: Term) -> Search<Option<Trail>> {
        self.tool(rule).map_or(Ok(None), |tool| self.rewrite(tool, Direction::Forward, term, None))
    }

    pub(super) fn backward(&mut self, rule: Rule, term: Term) -> Search<Option<Trail>> {
        self.tool(rule).map_or(Ok(None), |tool| self.rewrite(tool, Direction::Backward, term, None))
    }

    /// Rewrites by the first of the rules that applies.
    pub(super) fn forward_any(&mut self, rules: &[Rule], term: Term) -> Search<Option<Trail>> {
        for &rule in rules {
            if let Some(trail) = self.forward(rule, term)? {
                return Ok(Some(trail));
            }
        }
        Ok(None)
    }

    /// `first` is what the tool's first metavariable stands for, where the term does not show it.
    pub(super) fn rewrite(
        &mut self,
        tool: Tool<'a>,
        direction: Direction,
        term: Term,
        first: Option<Term>,
    ) -> Search<Option<Trail>> {
        self.matched(tool, direction, term, None, first)
    }

    /// Shows that two terms are related by the tool, used once at each place where they differ.
    pub(super) fn bridge(&mut self, tools: &[Tool<'a>], left: Term, right: Term) -> Search<Option<Trail>> {
        self.bridge_below(tools, left, right, &mut Bridges::default())
    }

    /// Shows that two terms are the two sides of an instance of one of the tools.
    pub(super) fn bridge_at_root(&mut self, tools: &[Tool<'a>], left: Term, right: Term) -> Search<Option<Trail>> {
        for &tool in tools {
            for direction in Direction::BOTH {
                if let Some(trail) = self.matched(tool, direction, left, Some(right), None)? {
                    return Ok(Some(Trail { term: right, ..trail }));
                }
            }
        }
        Ok(None)
    }

    /// The goal's axioms, lemmas and hypotheses.
    pub(super) fn assumptions(&self) -> Vec<Tool<'a>> {
        self.laws().filter(|tool| tool.statement().origin != Origin::Shipped).collect()
    }

    pub(super) fn laws(&self) -> impl Iterator<Item = Tool<'a>> + use<'a> {
        (0..).zip(&self.goal.laws).map(|(position, law)| Tool::Law(position, law))
    }

    /// Those that the goal's laws are enough for.
    pub(super) fn derived_lemmas(&self) -> impl Iterator<Item = Tool<'a>> {
        (0..CATALOGUE.derived.len()).filter_map(|lemma| self.tool_from(Source::Derived(lemma)))
    }

    /// The quick way to check a step of a chain that is written out in full.
    pub(super) fn by_one_cited_law(&mut self, left: Term, right: Term) -> Search<Option<Trail>> {
        let tools =
            if self.has_every_law() { self.assumptions() } else { self.laws().chain(self.derived_lemmas()).collect() };
        if tools.is_empty() { Ok(None) } else { self.bridge(&tools, left, right) }
    }

    fn bridge_below(
        &mut self,
        tools: &[Tool<'a>],
        left: Term,
        right: Term,
        done: &mut Bridges,
    ) -> Search<Option<Trail>> {
        if self.store().alike(left, right) {
            return Ok(Some(Trail::at(left)));
        }
        if let Some(&known) = done.get(&(left, right)) {
            return Ok(known);
        }
        self.spend(tools.len())?;
        let mut found = self.bridge_at_root(tools, left, right)?;
        if found.is_none() {
            found = self.pairwise(left, right, |prover, _, left, right| {
                deep(|| prover.bridge_below(tools, left, right, done))
            })?;
        }
        done.insert((left, right), found);
        Ok(found)
    }

    fn matched(
        &mut self,
        tool: Tool<'a>,
        direction: Direction,
        term: Term,
        target: Option<Term>,
        first: Option<Term>,
    ) -> Search<Option<Trail>> {
        let (law, variables) = (tool.statement(), self.goal.variables);
        let (from, to) = direction.of(law.left, law.right);
        let (keeps_names, store, mut matcher) = (self.keeps_names, self.store_mut(), Matcher::new(law));
        matcher.keeps_names = keeps_names;
        let matches = first.is_none_or(|first| matcher.bind(store, 0, first))
            && matcher.against(store, from, term)
            && target.is_none_or(|target| matcher.against(store, to, target));
        let Some(mut found) = matches.then(|| matcher.finish(store, variables)).flatten() else { return Ok(None) };
        let is_safe = found.is_certain && target.is_none() && is_unconditional(tool);
        if !is_safe && !self.confirm(law, &mut found, direction, term, target) {
            return Ok(None);
        }
        let trail = match tool {
            Tool::Law(position, _) => self.cite(position, law, &mut found, direction)?,
            Tool::Derived(lemma) => self.replay(lemma, &found, direction)?,
        };
        if let Some(trail) = trail.filter(|_| keeps_names) {
            found.name_binders(self.store_mut(), to, trail.term);
        }
        Ok(trail)
    }

    /// Whether the instance meets the law's conditions and gives back the terms that were matched.
    pub(super) fn confirm(
        &mut self,
        law: &Law,
        found: &mut Match,
        direction: Direction,
        term: Term,
        target: Option<Term>,
    ) -> bool {
        let store = self.store_mut();
        let equation = law.instantiate(store, &found.instance).ok().or_else(|| {
            found.widen_holes(store, law)?;
            law.instantiate(store, &found.instance).ok()
        });
        equation.is_some_and(|equation| {
            let (from, to) = direction.of(equation.left, equation.right);
            store.alike(from, term) && target.is_none_or(|target| store.alike(to, target))
        })
    }

    fn cite(&mut self, position: u32, law: &'a Law, found: &mut Match, direction: Direction) -> Search<Option<Trail>> {
        let mut premises = Vec::new();
        for given in &law.premises {
            let Some(fact) = self.prove_premise(law, found, given)? else { return Ok(None) };
            premises.push(fact);
        }
        let instance = Box::new(std::mem::take(&mut found.instance));
        let mut fact = self.offer(Step::Law { law: position, instance, premises: premises.into() })?;
        if direction == Direction::Backward {
            fact = self.offer(Step::Symmetry(fact))?;
        }
        Ok(Some(Trail { term: self.shown(fact).right, fact: Some(fact) }))
    }

    fn prove_premise(&mut self, law: &Law, found: &Match, given: &Law) -> Search<Option<crate::kernel::FactId>> {
        let Ok(premise) = law.premise(self.store_mut(), &found.instance, given) else { return Ok(None) };
        if self.premise_depth == MAX_PREMISE_DEPTH {
            return Ok(None);
        }
        let wanted = premise.equation;
        self.premise_depth += 1;
        let trail =
            self.with_graph(|prover| match prover.bridge(&prover.assumptions(), wanted.left, wanted.right)? {
                None => prover.equate(wanted.left, wanted.right),
                found => Ok(found),
            });
        self.premise_depth -= 1;
        let Some(trail) = trail? else { return Ok(None) };
        let fact = self.fact_of(trail)?;
        let (shown, store) = (self.shown(fact), self.store());
        let is_bound = premise
            .binders
            .iter()
            .rev()
            .try_fold(shown.context, |context, &binder| store.discharge(context, binder))
            .is_ok();
        Ok((is_bound && shown.relation <= wanted.relation && store.is_subtype(shown.ty, wanted.ty)).then_some(fact))
    }

    fn replay(&mut self, lemma: &'static Derived, found: &Match, direction: Direction) -> Search<Option<Trail>> {
        let law = lemma.statement;
        let Ok(start) = law.fill(self.store_mut(), &found.instance, law.left) else { return Ok(None) };
        let mut trail = Trail::at(start);
        for (pattern, sources) in &lemma.steps {
            let Ok(next) = law.fill(self.store_mut(), &found.instance, *pattern) else { return Ok(None) };
            found.name_binders(self.store_mut(), *pattern, next);
            let tools: SmallVec<[Tool; 3]> = sources.iter().filter_map(|&source| self.tool_from(source)).collect();
            let Some(step) = self.bridge(&tools, trail.term, next)? else { return Ok(None) };
            trail = self.then(trail, Trail { term: next, ..step })?;
        }
        if direction == Direction::Backward { self.back(start, trail).map(Some) } else { Ok(Some(trail)) }
    }
}

/// Whether every well-typed match is an instance: so it is for the laws of the calculus itself.
/// A derived lemma's conditions are met, or not, step by step.
fn is_unconditional(tool: Tool) -> bool {
    match tool {
        Tool::Law(position, law) => shipped()
            .laws
            .get(position as usize)
            .is_some_and(|own| own.is_of_the_calculus() && std::ptr::eq(&own.law, law)),
        Tool::Derived(lemma) => lemma.statement.relation == Relation::Equal,
    }
}
