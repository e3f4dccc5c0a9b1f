//! What every part of the prover can do. These are the moves that call back into the part that makes them.

use super::rewrite::Direction;
use super::rules::RewriteRule;
use super::{Derivation, Proved, Rewriting};
use crate::kernel::{FactId, Law, Op, Term};
use crate::prove::budget::{Search, Stop};
use crate::prove::matching::Match;
use crate::stack::deep;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

type Bridges = FxHashMap<(Term, Term), Option<Rewriting>>;

pub(in crate::prove) trait Part<'a>: Sized {
    fn derivation(&mut self) -> &mut Derivation<'a>;

    /// A fact for one hypothesis of a law's instance. Only a part that compares terms can find one.
    fn prove_premise(&mut self, _law: &Law, _found: &Match, _given: &Law) -> Search<Option<FactId>> {
        Ok(None)
    }

    /// Runs `search` with at most this many more steps, or fewer if an outer budget is nearer.
    fn with_budget<T>(&mut self, steps: usize, name: Stop, search: impl FnOnce(&mut Self) -> Search<T>) -> Search<T> {
        let derivation = self.derivation();
        let (outer, limit) = (derivation.budget.limit, derivation.budget.work(derivation.built()) + steps);
        if limit < outer.0 {
            derivation.budget.limit = (limit, name);
        }
        let result = search(self);
        self.derivation().budget.limit = outer;
        result
    }

    /// `first` is what the rule's first metavariable stands for, where the term does not show it.
    fn rewrite(&mut self, rule: RewriteRule<'a>, direction: Direction, term: Term, first: Option<Term>) -> Proved {
        self.matched(rule, direction, term, None, first)
    }

    /// Shows that two terms are related by the rule, used once at each place where they differ.
    fn bridge(&mut self, laws: &[RewriteRule<'a>], left: Term, right: Term) -> Proved {
        self.bridge_below(laws, left, right, &mut Bridges::default())
    }

    /// Shows that two terms are the two sides of an instance of one of the laws.
    fn bridge_at_root(&mut self, laws: &[RewriteRule<'a>], left: Term, right: Term) -> Proved {
        for &rule in laws {
            for direction in Direction::BOTH {
                if let Some(rewriting) = self.matched(rule, direction, left, Some(right), None)? {
                    return Ok(Some(Rewriting { term: right, ..rewriting }));
                }
            }
        }
        Ok(None)
    }

    fn bridge_below(&mut self, laws: &[RewriteRule<'a>], left: Term, right: Term, done: &mut Bridges) -> Proved {
        if self.derivation().store().alike(left, right) {
            return Ok(Some(Rewriting::at(left)));
        }
        if let Some(&known) = done.get(&(left, right)) {
            return Ok(known);
        }
        self.derivation().spend(laws.len())?;
        let mut found = self.bridge_at_root(laws, left, right)?;
        if found.is_none() {
            found = self.pairwise(left, right, |prover, _, left, right| {
                deep(|| prover.bridge_below(laws, left, right, done))
            })?;
        }
        done.insert((left, right), found);
        Ok(found)
    }

    /// Shows `left == right`, given where rewriting has taken each and a way to relate the results.
    fn between(
        &mut self,
        from: Rewriting,
        to: Rewriting,
        right: Term,
        relate: impl FnOnce(&mut Self, Term, Term) -> Proved,
    ) -> Proved {
        let Some(middle) = relate(self, from.term, to.term)? else { return Ok(None) };
        let (there, back) = (self.derivation().then(from, middle)?, self.derivation().back(right, to)?);
        self.derivation().then(there, back).map(Some)
    }

    /// Shows that two terms with the same former are equal, by `relate` on each pair of children.
    fn pairwise(
        &mut self,
        left: Term,
        right: Term,
        mut relate: impl FnMut(&mut Self, usize, Term, Term) -> Proved,
    ) -> Proved {
        let ((mut op, mut lefts), (other, mut rights)) =
            (self.derivation().store().open(left), self.derivation().store().open(right));
        let store = self.derivation().store();
        let skeleton = |&child: &Term| store.skeleton(store.type_of(child));
        if store.erase(op) != store.erase(other) || !lefts.iter().map(skeleton).eq(rights.iter().map(skeleton)) {
            return Ok(None);
        }
        if let (Op::Lambda(one), Op::Lambda(other)) | (Op::Mapping(one), Op::Mapping(other)) = (op, other)
            && one != other
        {
            let store = self.derivation().store_mut();
            let Ok(both) = store.meet(one, other) else { return Ok(None) };
            let variable = store.make(Op::Var(0, both), &[])?;
            op = op.annotated(both);
            (lefts[0], rights[0]) =
                (store.substitute(lefts[0], &[variable], 1)?, store.substitute(rights[0], &[variable], 1)?);
        }
        let mut parts = SmallVec::<[Rewriting; 4]>::new();
        for position in 0..lefts.len() {
            let mut part = relate(self, position, lefts[position], rights[position])?;
            if part.is_none()
                && op.binds(position) > 0
                && let Some(impossible) = self.derivation().bound_absurdity(op, position, lefts[0])
            {
                part = self.derivation().by_absurdity(lefts[position], rights[position], impossible)?;
            }
            let Some(part) = part else { return Ok(None) };
            parts.push(part);
        }
        Ok(self.derivation().congruence(left, op, &parts)?.map(|rewriting| Rewriting { term: right, ..rewriting }))
    }

    fn matched(
        &mut self,
        rule: RewriteRule<'a>,
        direction: Direction,
        term: Term,
        target: Option<Term>,
        first: Option<Term>,
    ) -> Proved {
        let Some(found) = self.derivation().find(rule, direction, term, target, first) else { return Ok(None) };
        let mut premises = Vec::new();
        for given in &rule.statement().premises {
            let Some(fact) = self.prove_premise(rule.statement(), &found, given)? else { return Ok(None) };
            premises.push(fact);
        }
        self.derivation().apply(rule, direction, found, premises)
    }
}

impl<'a> Part<'a> for Derivation<'a> {
    fn derivation(&mut self) -> &mut Self {
        self
    }
}
