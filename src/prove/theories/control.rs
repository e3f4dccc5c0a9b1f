//! Control. A `letstk` sinks until it stands just before what uses it, and leaves its frames if it is only jumped to.

use crate::kernel::{Effects, Instance, Op, Store, Term, Type, TypeNode};

use crate::prove::derivation::Proved;
use crate::prove::derivation::rewrite::Direction;
use crate::prove::derivation::rules::Rule::*;
use crate::prove::matching::{Match, around_hole};
use crate::prove::normalise::Normaliser;
use crate::prove::terms::{inspected, strengthen, suspended_arms};
use crate::stack::deep;

/// A larger term is not searched for its jumps.
const MAX_SIZE: u32 = 1 << 12;

impl Normaliser<'_> {
    pub(in crate::prove) fn simplify_letstk(&mut self, term: Term) -> Proved {
        if let Some(step) = self.forward_any(&[LetstkUnused, LetstkLetstk, LetstkChangestk, LetstkChoose], term)? {
            return Ok(Some(step));
        }
        let body = self.child(term, 0);
        if let Some(sum) = inspected(self.store(), body) {
            return strengthen(self.store_mut(), sum, 1).map_or(Ok(None), |sum| self.split(term, sum));
        }
        let Some(sequence) = self.in_sequence(term, 0)? else { return Ok(None) };
        let [first, rest] = [0, 1].map(|position| self.child(self.child(sequence.term, 0), position));
        let step = match (self.mentions(first, 0), self.mentions(rest, 1)) {
            (false, _) => self.backward(ToLetstk, sequence.term)?,
            (true, true) => self.forward(LetstkTail, sequence.term)?,
            (true, false) => None,
        };
        step.map(|step| self.then(sequence, step)).transpose()
    }

    pub(in crate::prove) fn simplify_jump(&mut self, term: Term) -> Proved {
        if let Some(step) = self.forward_any(&[ChangestkLetstk, ChangestkChangestk], term)? {
            return Ok(Some(step));
        }
        if let Some(sum) = inspected(self.store(), self.child(term, 1)) {
            return self.split(term, sum);
        }
        // What runs last is on the stack that was jumped to, which may tell it something.
        let Some(sequence) = self.in_sequence(term, 1)? else { return Ok(None) };
        if !ends_in_control(self.store(), self.child(self.child(sequence.term, 1), 1)) {
            return Ok(None);
        }
        let Some(told) = self.forward(ChangestkTail, sequence.term)? else { return Ok(None) };
        let body = self.child(told.term, 1);
        let last = deep(|| self.normalise(self.child(body, 1)))?;
        let Some(body) = self.inside(body, 1, last)? else { return Ok(None) };
        let Some(simplified) = self.inside(told.term, 1, body)? else { return Ok(None) };
        let Some(back) = self.backward(ChangestkTail, simplified.term)? else { return Ok(None) };
        if self.store().alike(back.term, sequence.term) {
            return Ok(None);
        }
        [told, simplified, back].into_iter().try_fold(sequence, |whole, step| self.then(whole, step)).map(Some)
    }

    /// A frame around a `letstk` in normal form.
    pub(in crate::prove) fn lift_letstk(&mut self, term: Term) -> Proved {
        let (subject, Some(rule)) = (self.child(term, 0), self.available(StackLetstk)) else { return Ok(None) };
        let Some(instance) = lifting(self.store_mut(), term).filter(|_| self.has_every_law()) else { return Ok(None) };
        let Ok(equation) = rule.statement().instantiate(self.store_mut(), &instance) else { return Ok(None) };
        let stated = self.child(equation.left, 0);
        let normal = deep(|| self.normalise(stated))?;
        if !self.store().alike(normal.term, subject) {
            return Ok(None);
        }
        let back = self.back(stated, normal)?;
        let Some(restated) = self.inside(term, 0, back)? else { return Ok(None) };
        let lifted = self.apply(rule, Direction::Forward, Match::of(instance), Vec::new())?;
        lifted.filter(|&lifted| self.can_follow(restated, lifted)).map(|lifted| self.then(restated, lifted)).transpose()
    }

    /// The term with its child at `position` as `M to x. N`, if that has something to run first.
    fn in_sequence(&mut self, term: Term, position: usize) -> Proved {
        let child = self.child(term, position);
        if !matches!(self.op(child), Op::To | Op::Print | Op::Read | Op::Write) {
            return Ok(None);
        }
        self.as_sequence(child)?.map_or(Ok(None), |sequence| self.inside(term, position, sequence))
    }
}

fn ends_in_control(store: &Store, mut term: Term) -> bool {
    while Effects::CONTROL.within(store.operations(term))
        && matches!(store.op(term), Op::To | Op::Print | Op::Read | Op::Write)
    {
        term = store.children(term)[store.children(term).len() - 1];
    }
    let has_control = Effects::CONTROL.within(store.operations(term));
    matches!(store.op(term), Op::LetStack(_) | Op::ChangeStack(_))
        || (has_control && suspended_arms(store, term).is_some())
}

/// The instance of `stack_letstk` for a frame around a `letstk`.
fn lifting(store: &mut Store, frame: Term) -> Option<Instance> {
    let subject = Some(store.children(frame)[0]).filter(|&subject| store.size(subject) <= MAX_SIZE)?;
    let (takes, top) = (store.op(subject).annotation()?, store.top());
    let never = store.make_type(TypeNode::Returner(top, Type::EMPTY)).ok()?;
    let suspended = store.make_type(TypeNode::Thunk(takes)).ok()?;
    let jump = store
        .make_type(TypeNode::Function(suspended, never))
        .and_then(|ty| store.make_type(TypeNode::Thunk(ty)))
        .ok()?;
    let bodies =
        [around_hole(store, &[frame], takes)?, with_calls_for_jumps(store, store.children(subject)[0], 0, jump)?];
    Some(Instance { types: [takes, store.type_of(frame), never][..].into(), bodies: bodies[..].into() })
}

/// The term where the stack at `index` is a function of type `jump` instead. Absent unless it is only jumped to.
fn with_calls_for_jumps(store: &mut Store, term: Term, index: u32, jump: Type) -> Option<Term> {
    if store.lookup(store.free(term), index).is_none() {
        return Some(term);
    }
    let (op, mut children) = store.open(term);
    let is_jump = matches!(op, Op::ChangeStack(_)) && matches!(store.op(children[0]), Op::Var(own, _) if own == index);
    for position in usize::from(is_jump)..children.len() {
        children[position] =
            deep(|| with_calls_for_jumps(store, children[position], index + op.binds(position), jump))?;
    }
    if !is_jump {
        return (!children.is_empty()).then(|| store.remake(term, op, &children).ok())?;
    }
    let result = store.make_type(TypeNode::Thunk(store.type_of(term))).ok()?;
    let mut make = |op, children: &[Term]| store.make(op, children).ok();
    let (function, nothing) = (make(Op::Var(index, jump), &[])?, make(Op::Var(0, Type::EMPTY), &[])?);
    let (function, argument) = (make(Op::Force, &[function])?, make(Op::Thunk, &[children[1]])?);
    let (call, impossible) = (make(Op::Apply, &[function, argument])?, make(Op::Absurd(result), &[nothing])?);
    let rest = make(Op::Force, &[impossible])?;
    make(Op::To, &[call, rest])
}
