//! Choosing how two computations go on, from what each of them waits for.

use super::calls::{Demand, demand, first_run, forced, has_recursion, head, is_silent};
use super::relate::{State, attempt};
use super::{Allowance, Simulator};
use crate::kernel::{Effects, Op, Store, Term};
use crate::prove::derivation::part::Part;
use crate::prove::derivation::{Proved, Rewriting};
use crate::prove::terms::contains;

impl Simulator<'_> {
    /// The sides come to the same term, or the left one diverges.
    pub(super) fn by_meeting(&mut self, state: &State) -> Proved {
        let [last, _] = state.lasts();
        if let Some(rest) = self.by_bottom(last.term, state.right)? {
            return self.joined(&[last, rest]);
        }
        let store = self.prover.store();
        let mut pairs = state.lefts.iter().flat_map(|&from| state.rights.iter().map(move |&to| (from, to)));
        let Some((from, to)) = pairs.find(|(from, to)| store.alike(from.term, to.term)) else { return Ok(None) };
        self.between(from, to, state.right, |_, same, _| Ok(Some(Rewriting::at(same))))
    }

    /// Both sides call one recursion, with the same arguments or with smaller ones on the left.
    pub(super) fn by_same_call(&mut self, state: &State, allowance: Allowance) -> Proved {
        for (position, &from) in state.lefts.iter().enumerate() {
            let store = self.prover.store();
            let (call, own) = (first_run(store, from.term), head(store, from.term));
            if !matches!(store.op(own), Op::Rec(_) | Op::Unrolled(_)) {
                continue;
            }
            if is_silent(store, call) && self.stage_with(&state.rights, call)?.is_some() {
                attempt!(self.by_result(state, position, call, allowance));
            }
            let store = self.prover.store();
            let is_alike = |to: &Rewriting| match (store.op(own), head(store, to.term)) {
                (Op::Unrolled(_), other) if matches!(store.op(other), Op::Rec(_)) => {
                    store.alike(store.children(own)[1], store.children(other)[0])
                }
                (_, other) => store.alike(own, other),
            };
            if let Some(to) = state.rights.iter().copied().find(is_alike) {
                attempt!(self.between(from, to, state.right, |own, left, right| own.by_frames(left, right, allowance)));
            }
        }
        Ok(None)
    }

    /// Goes on from where evaluation is stuck.
    pub(super) fn by_step(&mut self, state: &State, allowance: Allowance) -> Proved {
        let (&State { left, right, .. }, [from, to], last) = (state, state.lasts(), state.lefts.len() - 1);
        let store = self.prover.store();
        let (own, other) = (demand(store, from.term), demand(store, to.term));
        let silent = |demand| {
            if let Demand::Result(first) = demand { Some(first) } else { None }.filter(|&first| is_silent(store, first))
        };
        let (first, awaited) = (silent(own), silent(other));
        // What a hypothesis speaks of must stay as it is.
        let is_fixed = |first: &Term| forced(store, *first).is_some_and(|variable| self.is_fixed(variable));
        let (first, awaited) = (first.filter(|first| !is_fixed(first)), awaited.filter(|first| !is_fixed(first)));
        let is_shared = first.zip(awaited).is_some_and(|(first, awaited)| store.alike(first, awaited));
        let is_first = first.is_some_and(|first| is_shared || is_urgent(self.store(), first, right));
        match (own, other) {
            (Demand::Constructor(subject), _) => return self.by_split(left, right, subject, allowance),
            (_, Demand::Constructor(subject)) if !is_first => return self.by_split(left, right, subject, allowance),
            _ => {}
        }
        if let Some(first) = first.filter(|_| is_first) {
            attempt!(self.by_any_result(state, first, allowance));
            let store = self.prover.store();
            if store.mentions(store.type_of(first)).within(Effects::DIVERGE) {
                return Ok(None);
            }
        }
        attempt!(self.between(from, to, right, |own, left, right| own.by_frames(left, right, allowance)));
        if let Some(awaited) = awaited.filter(|_| !is_shared)
            && self.prover.occurs(from.term, awaited, 0)?
        {
            attempt!(self.by_result(state, last, awaited, allowance));
        }
        if let Some(first) = first.filter(|_| !is_first) {
            attempt!(self.by_any_result(state, first, allowance));
        }
        self.between(from, to, right, |own, left, right| own.by_effects(left, right, allowance))
    }

    /// A call that is still folded may run an unknown again, so such calls are unfolded first.
    fn by_any_result(&mut self, state: &State, run: Term, allowance: Allowance) -> Proved {
        let store = self.prover.store();
        let is_unknown = forced(store, run).is_none() && !has_recursion(store, &[head(store, run)]);
        attempt!(self.by_result(state, state.lefts.len() - 1, run, allowance));
        if !is_unknown {
            return Ok(None);
        }
        let (from, to) = (self.awaiting(state.left, run)?, self.awaiting(state.right, run)?);
        if from.fact.or(to.fact).is_none() {
            return Ok(None);
        }
        self.between(from, to, state.right, |own, left, right| {
            let state = own.state(left, right)?;
            own.by_result(&state, state.lefts.len() - 1, run, allowance)
        })
    }
}

/// Whether the result of what the left side runs first will tell something about the right.
pub(super) fn is_urgent(store: &mut Store, run: Term, right: Term) -> bool {
    forced(store, run).is_some() || contains(store, right, run, 0)
}
