//! Using hypotheses and lemmas: to close a state, to raise its left side, or to lower its right side.

use super::calls::bounded_calls;
use super::guess::{Guess, cut};
use super::links::{HIGH, LOW};
use super::relate::{State, attempt};
use super::{Allowance, Link, Simulator};
use crate::kernel::{Op, Relation, Sort, Store, Term};
use crate::prove::budget::Search;
use crate::prove::derivation::rewrite::Direction;
use crate::prove::derivation::rules::RewriteRule;
use crate::prove::derivation::{Proved, Rewriting};
use crate::prove::matching::occurs;
use crate::prove::order::limit::has_approximant;
use crate::prove::terms::abstract_subterms;
use crate::stack::deep;
use std::rc::Rc;

/// A law in one direction, as a `<=`.
pub(super) struct Assumption<'a> {
    pub(super) rule: RewriteRule<'a>,
    pub(super) direction: Direction,
    /// How its lower side may look, and its higher.
    pub(super) forms: [Rc<[Term]>; 2],
    /// What each variable stands for, if nothing else says.
    pub(super) defaults: &'a [Option<Term>],
    pub(super) role: Role,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Role {
    /// It has an approximant on the left, which each use takes away.
    Inductive,
    Given,
    /// The search has proved it, and uses it only where it closes a state.
    Found,
}

impl Assumption<'_> {
    /// Whether this side fits any term, and the other puts around it the unknown that `opposite` begins with.
    fn wraps_like(&self, store: &Store, side: usize, opposite: Term) -> bool {
        let wrapper = store.op(self.forms[1 - side][0]);
        Guess::new(self.rule.statement()).is_bare(store, self.forms[side][0])
            && matches!(wrapper, Op::Meta(_))
            && wrapper == store.op(opposite)
    }
}

impl<'a> Simulator<'a> {
    /// The sides are those of one assumption.
    pub(super) fn by_one_assumption(&mut self, state: &State, allowance: Allowance) -> Proved {
        for assumption in Rc::clone(&self.assumptions).iter() {
            if (if assumption.role == Role::Inductive { allowance.hypotheses } else { allowance.assumptions }) == 0 {
                continue;
            }
            let mut tried = Vec::new();
            for order in [[LOW, HIGH], [HIGH, LOW]] {
                let (mut guess, store) = (Guess::new(assumption.rule.statement()), self.prover.store_mut());
                let fits = order.into_iter().all(|side| {
                    let (stages, forms) = ([&state.lefts, &state.rights][side], &assumption.forms[side]);
                    let mut pairs = stages.iter().flat_map(|stage| forms.iter().map(|&form| (form, stage.term)));
                    let found = pairs.find_map(|(form, term)| {
                        let mut own = guess.clone();
                        own.against(store, form, term).then_some(own)
                    });
                    found.map(|found| guess = found).is_some()
                });
                self.prover.spend(2)?;
                if !fits || tried.contains(&guess.bodies) {
                    break;
                }
                if let Some(link) = self.link(assumption, &guess.bodies, None)? {
                    let through = if assumption.role == Role::Given { Self::through_relaxed } else { Self::through };
                    attempt!(through(self, state.left, link, state.right));
                }
                tried.push(guess.bodies);
            }
        }
        Ok(None)
    }

    pub(super) fn raised_by_hypothesis(&mut self, state: &State) -> Proved {
        let assumptions = Rc::clone(&self.assumptions);
        for assumption in assumptions.iter().filter(|own| own.role == Role::Inductive) {
            for stage in ends(&state.lefts)
                .filter(|stage| has_approximant(self.prover.store(), [stage.term; 2]))
                .collect::<Vec<_>>()
            {
                let guess = Guess::new(assumption.rule.statement());
                if let Some(link) = self.rewritten(assumption, &guess, LOW, stage.term)? {
                    return self.joined(&[stage, link.across]);
                }
            }
        }
        Ok(None)
    }

    /// Uses an induction hypothesis on the right, at the arguments that the approximant has on the left.
    pub(super) fn by_lowering(&mut self, state: &State, allowance: Allowance) -> Proved {
        let Some(lowerings) = allowance.lowerings.checked_sub(1) else { return Ok(None) };
        let (allowance, all) = (Allowance { hypotheses: 0, lowerings, ..allowance }, Rc::clone(&self.assumptions));
        let (mut calls, lowered) = (bounded_calls(self.store(), state.left), bounded_calls(self.store(), state.right));
        calls.retain(|call| !lowered.contains(call));
        for (assumption, &call) in all
            .iter()
            .filter(|own| own.role == Role::Inductive)
            .flat_map(|own| calls.iter().map(move |call| (own, call)))
        {
            let (mut guess, store) = (Guess::new(assumption.rule.statement()), self.prover.store_mut());
            if !bounded_calls(store, assumption.forms[LOW][0])
                .first()
                .is_some_and(|&own| guess.against(store, own, call))
            {
                continue;
            }
            let link = match guess.is_bare(store, assumption.forms[HIGH][0]) {
                true => self.around_value(assumption, &guess, state.right)?,
                false => self.lowered(assumption, &guess, state)?,
            };
            if let Some(link) = link
                && let Some(there) = self.below(state.left, link.low, allowance)?
            {
                attempt!(self.joined(&[there, link.across]));
            }
        }
        Ok(None)
    }

    /// A link that ends at the right side, from the first of its stages that the assumption fits.
    fn lowered(&mut self, assumption: &Assumption<'a>, guess: &Guess, state: &State) -> Search<Option<Link>> {
        for &stage in state.rights.iter() {
            if let Some(link) = self.rewritten(assumption, guess, HIGH, stage.term)? {
                let back = self.prover.back(state.right, stage)?;
                return Ok(self.joined(&[link.across, back])?.map(|across| Link { across, ..link }));
            }
        }
        Ok(None)
    }

    /// Lowers each `v` in the term, by an assumption whose higher side is `force v` or `return v`.
    fn around_value(&mut self, assumption: &Assumption<'a>, guess: &Guess, term: Term) -> Search<Option<Link>> {
        let Some(link) = self.link(assumption, &guess.bodies, Some(HIGH))? else { return Ok(None) };
        let (store, high) = (self.prover.store_mut(), link.across.term);
        let (op @ (Op::Force | Op::Return), &[value]) = (store.op(high), store.children(high)) else { return Ok(None) };
        let exposed = self.prover.expose(term, value)?.term;
        let store = self.prover.store_mut();
        let body = abstract_subterms(store, exposed, 0, &[Some(value)])
            .filter(|&body| store.lookup(store.free(body), 0).is_some());
        let first = if op == Op::Return { Some(link) } else { self.inside_of(Op::Thunk, link, &[])? };
        let first = if op == Op::Return {
            first
        } else {
            first.map_or(Ok(None), |own| self.inside_of(Op::Return, own, &[]))?
        };
        let (Some(first), Some(body)) = (first, body) else { return Ok(None) };
        let Some(whole) = self.inside_of(Op::To, first, &[body])? else { return Ok(None) };
        self.ending_at(whole, HIGH, term)
    }

    /// Rewrites either side with what is given.
    pub(super) fn by_assumptions(&mut self, state: &State, allowance: Allowance) -> Proved {
        let Some(assumptions) = allowance.assumptions.checked_sub(1) else { return Ok(None) };
        if self.prover.store().sort(self.prover.store().type_of(state.left)) == Sort::Value {
            attempt!(self.by_one_assumption(state, allowance));
        }
        if !allowance.rewrites {
            return Ok(None);
        }
        let (allowance, all) = (Allowance { assumptions, ..allowance }, Rc::clone(&self.assumptions));
        for (side, stages, opposite) in [(LOW, &state.lefts, state.right), (HIGH, &state.rights, state.left)] {
            for (assumption, stage) in all
                .iter()
                .filter(|own| own.role == Role::Given)
                .flat_map(|own| ends(stages).map(move |stage| (own, stage)))
            {
                let guess = Guess::new(assumption.rule.statement());
                let link = match assumption.wraps_like(self.prover.store(), side, opposite) {
                    true if stage.fact.is_none() => self.rewritten_at_root(assumption, &guess, side, stage.term)?,
                    _ => self.rewritten(assumption, &guess, side, stage.term)?,
                };
                let Some(link) = link else { continue };
                if side == LOW
                    && let Some(rest) = self.below(link.across.term, state.right, allowance)?
                {
                    attempt!(self.joined(&[stage, link.across, rest]));
                } else if side == HIGH
                    && let Some(there) = self.below(state.left, link.low, allowance)?
                {
                    let back = self.prover.back(state.right, stage)?;
                    attempt!(self.joined(&[there, link.across, back]));
                }
            }
        }
        Ok(None)
    }

    /// A link with the term at this `side`, by one use of the assumption at the innermost place that it fits.
    fn rewritten(
        &mut self,
        assumption: &Assumption<'a>,
        guess: &Guess,
        side: usize,
        term: Term,
    ) -> Search<Option<Link>> {
        let (op, children) = self.store().open(term);
        let (is_closed, store) = (
            matches!(op, Op::Rec(_) | Op::Unrolled(_)) && self.store().metas_in(term).iter().len() == 0,
            self.prover.store(),
        );
        if is_closed
            || guess.is_bare(store, assumption.forms[side][0])
            || store.sort(store.type_of(term)) == Sort::Label
        {
            return if is_closed { self.rewritten_at_root(assumption, guess, side, term) } else { Ok(None) };
        }
        self.prover.spend(1)?;
        for (position, &child) in children.iter().enumerate() {
            let mut inner = guess.clone();
            for body in inner.bodies.iter_mut().flatten() {
                *body = self.store().shift(*body, op.binds(position))?;
            }
            let Some(link) = deep(|| self.rewritten(assumption, &inner, side, child))? else { continue };
            let mut lows = children.clone();
            lows[position] = link.low;
            if let Ok(low) = self.store().remake(term, op, &lows)
                && let Some(across) = self.prover.inside(low, position, link.across)?
            {
                return Ok(Some(Link { low, across }));
            }
        }
        self.rewritten_at_root(assumption, guess, side, term)
    }

    fn rewritten_at_root(
        &mut self,
        assumption: &Assumption<'a>,
        guess: &Guess,
        side: usize,
        term: Term,
    ) -> Search<Option<Link>> {
        for &form in assumption.forms[side].iter() {
            // What a sequence runs first is a place of its own.
            let parts = (self.prover.op(form) == Op::To).then(|| cut(self.store(), form, term)).flatten();
            for (start, rest) in [(term, None)].into_iter().chain(parts.map(|(start, rest)| (start, Some(rest)))) {
                let mut guess = guess.clone();
                if !guess.against(self.store(), form, start) {
                    continue;
                }
                let link = match (self.link(assumption, &guess.bodies, Some(side))?, rest) {
                    (Some(link), Some(rest)) => self.inside_of(Op::To, link, &[rest])?,
                    (link, _) => link,
                };
                let Some(link) = link else { continue };
                let Some(whole) = self.ending_at(link, side, term)? else { continue };
                // An equation is not worth a step that loses something.
                let loses = |link: Link| {
                    link.across.fact.is_some_and(|fact| self.prover.shown(fact).relation == Relation::Below)
                };
                if loses(link) || !loses(whole) {
                    return Ok(Some(whole));
                }
            }
        }
        Ok(None)
    }

    /// A variable that the `matched` side has, or any side if none is named, takes no default unless it has holes.
    fn link(
        &mut self,
        assumption: &Assumption<'a>,
        bodies: &[Option<Term>],
        matched: Option<usize>,
    ) -> Search<Option<Link>> {
        let (law, store) = (assumption.rule.statement(), self.prover.store());
        let body = |(position, meta): (usize, _)| {
            let is_shown = |store: &Store, side: usize| occurs(store, assumption.forms[side][0], meta);
            let is_missed = store.meta(meta).holes.is_empty() && matched.is_some_and(|side| is_shown(store, side));
            bodies[position].or(assumption.defaults.get(position).copied().flatten().filter(|_| !is_missed))
        };
        let bodies: Vec<Option<Term>> = law.variables.iter().enumerate().map(body).collect();
        self.instance(assumption.rule, assumption.direction, &bodies)
    }
}

/// The first stage and the last.
fn ends(stages: &[Rewriting]) -> impl Iterator<Item = Rewriting> + use<> {
    [stages[0]].into_iter().chain(stages[1..].last().copied())
}
