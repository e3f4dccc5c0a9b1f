//! Running a term with unknowns. A call stays folded until its arguments decide its matches.

use super::Simulator;
use super::calls::{Demand, Progress, demand, head, progress};
use crate::kernel::{Effects, Op, Refusal, Store, Term, TypeNode};
use crate::prove::budget::Search;
use crate::prove::compare::MANAGEABLE;
use crate::prove::derivation::{Proved, Rewriting};
use crate::stack::deep;
use smallvec::SmallVec;
use std::rc::Rc;

/// A call may go on deciding its own matches for ever.
const MAX_ROUNDS: usize = 16;

const MAX_STAGES: usize = 8;

/// Unfolding one call may bring another into view.
const MAX_EXPOSURES: usize = 2;

impl Simulator<'_> {
    /// The normal form, with each curried recursion as its worker and each decided call unfolded.
    pub(super) fn normal(&mut self, term: Term) -> Search<Rewriting> {
        if let Some(&known) = self.normal_forms.get(&term) {
            return Ok(known);
        }
        let mut whole = self.prover.normalise(term)?;
        for _ in 0..MAX_ROUNDS {
            let step = self.tidy(whole.term)?;
            if step.fact.is_none() || self.store().size(step.term) > 4 * MANAGEABLE {
                break;
            }
            let normal = self.prover.normalise(step.term)?;
            whole = [step, normal].into_iter().try_fold(whole, |whole, next| self.prover.then(whole, next))?;
        }
        self.normal_forms.extend([(whole.term, Rewriting::at(whole.term)), (term, whole)]);
        Ok(whole)
    }

    /// One step at each innermost place that has one.
    fn tidy(&mut self, term: Term) -> Search<Rewriting> {
        if !self.store().is_inductive(term) && !Effects::READ.within(self.store().operations(term)) {
            return Ok(Rewriting::at(term));
        }
        if let Some(&known) = self.tidied.get(&term) {
            return Ok(known);
        }
        self.prover.spend(1)?;
        let (op, children) = self.store().open(term);
        let parts = children.into_iter().map(|child| deep(|| self.tidy(child)));
        let parts = parts.collect::<Search<SmallVec<[Rewriting; 4]>>>()?;
        let (inside, store) = (self.prover.rebuilt(term, &parts)?, self.prover.store_mut());
        let step = match op {
            _ if inside.fact.is_some() => None,
            Op::Rec(_) => self.as_worker(term)?,
            Op::Read => self.read_once(term)?,
            _ if matches!(store.type_node(store.type_of(term)), TypeNode::Function(..) | TypeNode::With(..)) => None,
            _ if progress(store, term) == Some(Progress::Complete) => self.unfold_decided(term)?,
            _ => None,
        };
        Ok(*self.tidied.entry(term).or_insert(step.unwrap_or(inside)))
    }

    /// The test of a loop often comes again in an arm, where the normaliser leaves it.
    fn read_once(&mut self, term: Term) -> Proved {
        let store = self.prover.store_mut();
        let [cell, body] = [0, 1].map(|position| store.children(term)[position]);
        match without_reads(store, body, cell, 0).and_then(|body| store.remake(term, Op::Read, &[cell, body])) {
            Ok(target) if target != term => self.prover.within_reason(|prover| prover.equate(term, target)),
            _ => Ok(None),
        }
    }

    /// A loop whose test is known stays folded if it comes back to the same call.
    fn unfold_decided(&mut self, call: Term) -> Proved {
        let Some(step) = self.prover.unfold_head(call)? else { return Ok(None) };
        let normal = self.prover.normalise(step.term)?;
        if self.prover.occurs(normal.term, call, 0)? { Ok(None) } else { self.joined(&[step, normal]) }
    }

    /// A normal form with each call unfolded that begins by asking for `wanted`, a value or a computation.
    pub(super) fn awaiting(&mut self, term: Term, wanted: Term) -> Search<Rewriting> {
        let mut whole = Rewriting::at(term);
        for _ in 0..MAX_EXPOSURES {
            let step = self.unfold_awaiting(whole.term, wanted)?;
            let normal = self.normal(step.term)?;
            whole = [step, normal].into_iter().try_fold(whole, |whole, next| self.prover.then(whole, next))?;
        }
        Ok(whole)
    }

    fn unfold_awaiting(&mut self, term: Term, wanted: Term) -> Search<Rewriting> {
        let ((op, children), store) = (self.prover.store().open(term), self.prover.store());
        if !store.is_inductive(term) || matches!(op, Op::Unrolled(_)) {
            return Ok(Rewriting::at(term));
        }
        if op != Op::To && matches!(store.op(head(store, term)), Op::Rec(_)) {
            let stages = self.stages(term)?;
            let (last, store) = (stages[stages.len() - 1], self.prover.store());
            match demand(store, last.term) {
                Demand::Constructor(own) | Demand::Result(own) if store.alike(own, wanted) => return Ok(last),
                _ if matches!(op, Op::Rec(_)) => return Ok(Rewriting::at(term)),
                _ => {}
            }
        }
        let mut parts = SmallVec::<[Rewriting; 4]>::new();
        for (position, child) in children.into_iter().enumerate() {
            let wanted = self.store().shift(wanted, op.binds(position))?;
            parts.push(deep(|| self.unfold_awaiting(child, wanted))?);
        }
        self.prover.rebuilt(term, &parts)
    }

    /// A normal form, and what it becomes each time that the recursion which it runs first is unfolded.
    pub(super) fn stages(&mut self, term: Term) -> Search<Rc<[Rewriting]>> {
        if let Some(known) = self.stages.get(&term) {
            return Ok(Rc::clone(known));
        }
        let (mut stages, mut last) = (vec![Rewriting::at(term)], Rewriting::at(term));
        while stages.len() < MAX_STAGES
            && self.store().size(last.term) <= MANAGEABLE
            && let Some(step) = self.prover.unfold_head(last.term)?
        {
            let normal = self.normal(step.term)?;
            if stages.iter().any(|earlier| self.prover.store().alike(earlier.term, normal.term)) {
                break;
            }
            last = [step, normal].into_iter().try_fold(last, |whole, next| self.prover.then(whole, next))?;
            stages.push(last);
        }
        Ok(Rc::clone(self.stages.entry(term).or_insert(stages.into())))
    }

    /// The ways in which a side of an assumption may look.
    pub(super) fn forms(&mut self, side: Term) -> Search<Rc<[Term]>> {
        let normal = self.normal(side)?;
        Ok(self.stages(normal.term)?.iter().map(|stage| stage.term).collect())
    }
}

/// The term without the reads of `cell` that only a `case` stands before. The variable at `index` has its content.
fn without_reads(store: &mut Store, term: Term, cell: Term, index: u32) -> Result<Term, Refusal> {
    let (op, mut children) = store.open(term);
    let arms = match op {
        Op::Read if children[0] == cell => {
            let content =
                store.bound_type(op, 1, store.type_of(cell)).and_then(|ty| store.make(Op::Var(index, ty), &[]))?;
            return store.substitute(children[1], &[content], 0);
        }
        Op::Force | Op::Thunk => 0,
        Op::Case => 1,
        _ => return Ok(term),
    };
    for (position, child) in children.iter_mut().enumerate().skip(arms) {
        *child = deep(|| without_reads(store, *child, cell, index + op.binds(position)))?;
    }
    store.remake(term, op, &children)
}
