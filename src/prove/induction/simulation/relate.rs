//! The order of the moves towards `L <= R`.

use super::calls::{
    Demand, Progress, demand, first_run, forced, has_recursion, head, is_path, is_silent, matched_later, progress,
};
use super::{Allowance, Simulator};
use crate::kernel::{Effects, Op, Sort, Store, Term, TypeNode};
use crate::prove::derivation::part::Part;
use crate::prove::derivation::rules::Rule;
use crate::prove::derivation::{Proved, Rewriting};
use crate::prove::order::limit::has_approximant;
use crate::stack::deep;
use crate::values::is_recursive;
use std::rc::Rc;

/// Two computations in normal form, each with its stages.
pub(super) struct State {
    pub(super) left: Term,
    pub(super) right: Term,
    pub(super) lefts: Rc<[Rewriting]>,
    pub(super) rights: Rc<[Rewriting]>,
}

/// A state at which an induction may begin or end.
#[derive(Clone, Copy, PartialEq)]
enum Turn {
    /// The left side is about to enter a recursion, and knows nothing that it matches on.
    Enters,
    /// It waits for an approximant.
    Waits,
    /// It has nothing more to ask, and the right side is about to recurse on this value.
    Recurses(Term),
}

/// Returns from the function if the search has found a proof.
macro_rules! attempt {
    ($search:expr) => {
        if let Some(found) = $search? {
            return Ok(Some(found));
        }
    };
}
pub(super) use attempt;

impl State {
    pub(super) fn lasts(&self) -> [Rewriting; 2] {
        [&self.lefts, &self.rights].map(|stages| stages[stages.len() - 1])
    }

    fn turn(&self, store: &mut Store) -> Option<Turn> {
        let [last, other] = self.lasts().map(|stage| stage.term);
        let enters = |store: &mut Store, stage: Term| match store.op(stage) {
            Op::Meta(_) => matches!(store.op(head(store, stage)), Op::Rec(_)),
            _ => progress(store, first_run(store, stage)) == Some(Progress::None),
        };
        match (demand(store, last), demand(store, other)) {
            _ if matches!(store.op(head(store, last)), Op::Unrolled(_)) => Some(Turn::Waits),
            _ if self.lefts.iter().any(|stage| enters(store, stage.term)) => Some(Turn::Enters),
            (Demand::Constructor(_), _) => None,
            (Demand::Result(run), _) if forced(store, run).is_some() && is_silent(store, run) => None,
            (_, Demand::Constructor(value)) if self.rights.len() > 1 && is_path(store, value) => {
                is_recursive(store, store.type_of(value)).then_some(Turn::Recurses(value))
            }
            _ => None,
        }
    }
}

impl Simulator<'_> {
    pub(super) fn below(&mut self, left: Term, right: Term, allowance: Allowance) -> Proved {
        if self.store().alike(left, right) {
            return Ok(Some(Rewriting::at(right)));
        }
        let (from, to) = (self.normal(left)?, self.normal(right)?);
        self.between(from, to, right, |own, left, right| own.below_normal(left, right, allowance))
    }

    fn below_normal(&mut self, left: Term, right: Term, allowance: Allowance) -> Proved {
        let key = [left, right];
        if self.store().alike(left, right) {
            return Ok(Some(Rewriting::at(right)));
        }
        if let Some(&known) = self.related.get(&key) {
            return Ok(known);
        }
        if self.memory.failures.get(&key).is_some_and(|all| all.iter().any(|earlier| earlier.covers(allowance))) {
            return Ok(None);
        }
        self.prover.spend(16)?;
        self.related.insert(key, None);
        let found = deep(|| self.below_anew(left, right, allowance))?;
        if found.is_some() {
            self.related.insert(key, found);
        } else {
            self.related.remove(&key);
            self.memory.failures.entry(key).or_default().push(allowance);
        }
        Ok(found)
    }

    fn below_anew(&mut self, left: Term, right: Term, allowance: Allowance) -> Proved {
        attempt!(self.by_bottom(left, right));
        let store = self.prover.store();
        let ty = store.type_of(left);
        match (store.sort(ty), store.type_node(ty)) {
            (Sort::Label, _) => self.prover.compare(left, right),
            (_, TypeNode::Function(..) | TypeNode::With(..) | TypeNode::Thunk(_))
            | (_, TypeNode::Product(..) | TypeNode::Map(..)) => {
                let (Some(from), Some(to)) = (self.prover.expand(left)?, self.prover.expand(right)?) else {
                    return Ok(None);
                };
                self.between(from, to, right, |own, left, right| own.part_by_part(left, right, allowance))
            }
            (Sort::Value, _) => self.values(left, right, allowance),
            (Sort::Computation, _) => self.computations(left, right, allowance),
        }
    }

    fn by_bottom(&mut self, left: Term, right: Term) -> Proved {
        let rule = self.prover.available(Rule::Bottom).filter(|_| matches!(self.prover.op(left), Op::Diverge(_)));
        rule.map_or(Ok(None), |rule| self.prover.bridge_at_root(&[rule], left, right))
    }

    pub(super) fn part_by_part(&mut self, left: Term, right: Term, allowance: Allowance) -> Proved {
        self.pairwise(left, right, |own, _, left, right| own.below(left, right, allowance))
    }

    fn values(&mut self, left: Term, right: Term, allowance: Allowance) -> Proved {
        for side in [left, right] {
            let store = self.prover.store();
            match demand(store, side) {
                Demand::Constructor(subject) => return self.by_split(left, right, subject, allowance),
                _ if is_path(store, side) && store.alternatives(store.type_of(side)) == Some(1) => {
                    return self.by_split(left, right, side, allowance);
                }
                _ => {}
            }
        }
        if !is_path(self.store(), left) {
            attempt!(self.part_by_part(left, right, allowance));
        }
        if !has_recursion(self.store(), &[left, right]) {
            attempt!(self.prover.compare(left, right));
        }
        let (lefts, rights) = ([Rewriting::at(left)].into(), [Rewriting::at(right)].into());
        self.by_assumptions(&State { left, right, lefts, rights }, allowance)
    }

    fn computations(&mut self, left: Term, right: Term, mut allowance: Allowance) -> Proved {
        let state = &State { left, right, lefts: self.stages(left)?, rights: self.stages(right)? };
        attempt!(self.by_meeting(state));
        attempt!(self.by_one_assumption(state, allowance));
        if let Some(hypotheses) = allowance.hypotheses.checked_sub(1)
            && let Some(raised) = self.raised_by_hypothesis(state)?
        {
            if let Some(rest) = self.below(raised.term, right, Allowance { hypotheses, ..allowance })? {
                return self.joined(&[raised, rest]);
            }
            allowance.hypotheses = 0;
        }
        if let Some(subject) = matched_later(self.store(), left) {
            return self.by_split(left, right, subject, allowance);
        }
        if let Some(turn) = state.turn(self.store()) {
            return self.at_a_turn(state, turn, allowance);
        }
        attempt!(self.by_step(state, allowance));
        attempt!(self.by_assumptions(state, allowance));
        // An unknown may run the recursions that it is given.
        let store = self.prover.store();
        let is_opaque =
            matches!(demand(store, state.lasts()[0].term), Demand::Result(run) if forced(store, run).is_none());
        if is_opaque && allowance.wishes { self.by_lemma(left, right) } else { Ok(None) }
    }

    /// Where running on might never end, all else comes first.
    fn at_a_turn(&mut self, state: &State, turn: Turn, allowance: Allowance) -> Proved {
        let State { left, right, .. } = *state;
        if allowance.wishes {
            attempt!(self.at_a_turn(state, turn, allowance.without_wishes()));
        } else if turn == Turn::Waits && !allowance.is_plain() {
            self.note_companion(left, right);
        }
        attempt!(self.by_same_call(state, allowance));
        match turn {
            _ if !allowance.wishes => {}
            Turn::Recurses(value) => attempt!(self.by_reach(left, right, value)),
            _ => attempt!(self.by_lemma(left, right)),
        }
        attempt!(self.by_lowering(state, allowance));
        if turn == Turn::Waits && !allowance.is_plain() && !has_approximant(self.store(), [right; 2]) {
            attempt!(self.by_relaxing(left, right, allowance));
        }
        attempt!(self.by_assumptions(state, allowance));
        let Some(entries) = allowance.entries.checked_sub(1) else { return Ok(None) };
        self.by_step(state, Allowance { entries, ..allowance })
    }

    /// The sides come to the same term, or the left one diverges.
    fn by_meeting(&mut self, state: &State) -> Proved {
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
    fn by_same_call(&mut self, state: &State, allowance: Allowance) -> Proved {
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
    fn by_step(&mut self, state: &State, allowance: Allowance) -> Proved {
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
        let is_first = first.is_some_and(|first| is_shared || forced(store, first).is_some());
        match (own, other) {
            (Demand::Constructor(subject), _) => return self.by_split(left, right, subject, allowance),
            (_, Demand::Constructor(subject)) if !is_first => return self.by_split(left, right, subject, allowance),
            _ => {}
        }
        if let Some(first) = first.filter(|_| is_first) {
            attempt!(self.by_any_result(state, first, allowance));
            if self.prover.store().mentions(self.prover.store().type_of(first)).within(Effects::DIVERGE) {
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

    /// A call that is still folded may run an unknown again, so the last stages are tried too.
    fn by_any_result(&mut self, state: &State, run: Term, allowance: Allowance) -> Proved {
        attempt!(self.by_result(state, state.lefts.len() - 1, run, allowance));
        let ([from, to], store) = (state.lasts(), self.prover.store());
        if forced(store, run).is_some() || has_recursion(store, &[head(store, run)]) || from.fact.or(to.fact).is_none()
        {
            return Ok(None);
        }
        self.between(from, to, state.right, |own, left, right| {
            let (lefts, rights) = ([Rewriting::at(left)].into(), [Rewriting::at(right)].into());
            own.by_result(&State { left, right, lefts, rights }, 0, run, allowance)
        })
    }
}
