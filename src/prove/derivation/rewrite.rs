//! One use of a law or a derived lemma at the root of a term.

use super::part::Part;
use super::rules::{CATALOGUE, Derived, RewriteRule, Rule, Source};
use super::{Derivation, Proved, Rewriting};
use crate::elaborate::{needs_antisymmetry, shipped};
use crate::kernel::{FactId, Law, Origin, Relation, Step, Term};
use crate::prove::matching::{Match, Matcher};
use smallvec::SmallVec;

/// How many ways of reading a term as stacks are tried.
const MAX_ATTEMPTS: usize = 32;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(in crate::prove) enum Direction {
    Forward,
    Backward,
}

impl Direction {
    pub(in crate::prove) const BOTH: [Self; 2] = [Self::Forward, Self::Backward];

    /// The side that is matched, and the side that replaces it.
    pub(in crate::prove) fn of<T>(self, left: T, right: T) -> (T, T) {
        if self == Self::Forward { (left, right) } else { (right, left) }
    }
}

impl<'a> Derivation<'a> {
    /// The instance of the rule that takes `term` somewhere, or to `target` if there is one.
    pub(in crate::prove) fn find(
        &mut self,
        rule: RewriteRule<'a>,
        direction: Direction,
        term: Term,
        target: Option<Term>,
        first: Option<Term>,
    ) -> Option<Match> {
        let (law, variables, keeps_names) = (rule.statement(), self.goal.variables, self.keeps_names);
        let (from, to) = direction.of(law.left, law.right);
        for attempt in (0..MAX_ATTEMPTS).filter(|_| law.relation != Relation::Below || direction == Direction::Forward)
        {
            let (store, mut matcher) = (self.store_mut(), Matcher::new(law));
            (matcher.keeps_names, matcher.splits.attempt) = (keeps_names, attempt);
            let matches = first.is_none_or(|first| matcher.bind(store, 0, first))
                && matcher.against(store, from, term)
                && target.is_none_or(|target| matcher.against(store, to, target));
            let has_more = matcher.splits.has_more;
            if matches && let Some(mut found) = matcher.into_match(store, variables) {
                let is_safe = found.is_certain && target.is_none() && is_unconditional(rule);
                if is_safe || self.confirm(law, &mut found, direction, term, target) {
                    return Some(found);
                }
            }
            if !has_more {
                break;
            }
        }
        None
    }

    /// Puts the instance to the kernel, with a fact for each of the rule's hypotheses.
    pub(in crate::prove) fn apply(
        &mut self,
        rule: RewriteRule<'a>,
        direction: Direction,
        mut found: Match,
        premises: Vec<FactId>,
    ) -> Proved {
        let rewriting = match rule {
            RewriteRule::Derived(lemma) => self.replay(lemma, &found, direction)?,
            RewriteRule::Law(law, _) => {
                let instance = Box::new(std::mem::take(&mut found.instance));
                let mut fact = self.offer(Step::Law { law, instance, premises: premises.into() })?;
                if direction == Direction::Backward {
                    fact = self.offer(Step::Symmetry(fact))?;
                }
                Some(Rewriting { term: self.shown(fact).right, fact: Some(fact) })
            }
        };
        if let Some(rewriting) = rewriting.filter(|_| self.keeps_names) {
            let (_, to) = direction.of(rule.statement().left, rule.statement().right);
            found.name_binders(self.store_mut(), to, rewriting.term);
        }
        Ok(rewriting)
    }

    /// Rewrites the term by a rule, from left to right. Absent if the rule does not apply or is not available.
    pub(in crate::prove) fn forward(&mut self, rule: Rule, term: Term) -> Proved {
        self.available(rule).map_or(Ok(None), |rule| self.rewrite(rule, Direction::Forward, term, None))
    }

    pub(in crate::prove) fn backward(&mut self, rule: Rule, term: Term) -> Proved {
        self.available(rule).map_or(Ok(None), |rule| self.rewrite(rule, Direction::Backward, term, None))
    }

    /// Rewrites by the first of the rules that applies.
    pub(in crate::prove) fn forward_any(&mut self, rules: &[Rule], term: Term) -> Proved {
        for &rule in rules {
            if let Some(rewriting) = self.forward(rule, term)? {
                return Ok(Some(rewriting));
            }
        }
        Ok(None)
    }

    /// The goal's axioms, lemmas and hypotheses.
    pub(in crate::prove) fn assumptions(&self) -> Vec<RewriteRule<'a>> {
        self.laws().filter(|rule| !matches!(rule.statement().origin, Origin::Shipped | Origin::Definition)).collect()
    }

    /// Those that may be used both ways, as equations.
    pub(in crate::prove) fn laws(&self) -> impl Iterator<Item = RewriteRule<'a>> + use<'a> {
        let is_equation = |law: &Law| law.relation != Relation::Below && !needs_antisymmetry(law);
        (0..)
            .zip(&self.goal.laws)
            .filter(move |(_, law)| is_equation(law))
            .map(|(position, law)| RewriteRule::Law(position, law))
    }

    /// The goal's axioms, lemmas and hypotheses with `<=`.
    pub(in crate::prove) fn orderings(&self) -> Vec<RewriteRule<'a>> {
        let all = (0..)
            .zip(&self.goal.laws)
            .filter(|(_, law)| law.relation == Relation::Below && law.origin != Origin::Shipped);
        all.map(|(position, law)| RewriteRule::Law(position, law)).collect()
    }

    /// Those that the goal's laws are enough for.
    pub(in crate::prove) fn derived_lemmas(&self) -> impl Iterator<Item = RewriteRule<'a>> {
        (0..CATALOGUE.derived.len()).filter_map(|lemma| self.available_from(Source::Derived(lemma)))
    }

    /// Whether the instance meets the law's conditions and gives back the terms that were matched.
    pub(in crate::prove) fn confirm(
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

    fn replay(&mut self, lemma: &'static Derived, found: &Match, direction: Direction) -> Proved {
        let law = lemma.statement;
        let Ok(start) = law.fill(self.store_mut(), &found.instance, law.left) else { return Ok(None) };
        let mut rewriting = Rewriting::at(start);
        for (pattern, sources) in &lemma.steps {
            let Ok(next) = law.fill(self.store_mut(), &found.instance, *pattern) else { return Ok(None) };
            found.name_binders(self.store_mut(), *pattern, next);
            let laws: SmallVec<[RewriteRule; 3]> =
                sources.iter().filter_map(|&source| self.available_from(source)).collect();
            let Some(step) = self.bridge(&laws, rewriting.term, next)? else { return Ok(None) };
            rewriting = self.then(rewriting, Rewriting { term: next, ..step })?;
        }
        if direction == Direction::Backward { self.back(start, rewriting).map(Some) } else { Ok(Some(rewriting)) }
    }
}

/// Whether every well-typed match is an instance: so it is for the laws of the calculus itself.
/// A derived lemma's conditions are met, or not, step by step.
fn is_unconditional(rule: RewriteRule) -> bool {
    match rule {
        RewriteRule::Law(position, law) => shipped()
            .laws
            .get(position as usize)
            .is_some_and(|own| own.is_of_the_calculus() && std::ptr::eq(&own.law, law)),
        RewriteRule::Derived(lemma) => lemma.statement.relation == Relation::Equal,
    }
}
