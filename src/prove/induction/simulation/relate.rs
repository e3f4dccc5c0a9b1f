//! The order of the moves towards `L <= R`.

use super::assumptions::Role;
use super::calls::{
    Demand, Progress, demand, first_run, forced, has_recursion, head, is_path, is_silent, matched_later, progress,
};
use super::steps::is_urgent;
use super::{Allowance, Simulator};
use crate::kernel::{Op, Sort, Store, Term, TypeNode};
use crate::prove::budget::{Search, Stop};
use crate::prove::derivation::part::Part;
use crate::prove::derivation::rules::Rule;
use crate::prove::derivation::{Proved, Rewriting};
use crate::prove::order::limit::has_approximant;
use crate::stack::deep;
use crate::values::is_recursive;
use std::rc::Rc;

const STEPS_FOR_A_GLANCE: usize = 20_000;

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
            _ => progress(store, first_run(store, stage)).is_some_and(|own| own != Progress::Partial),
        };
        match (demand(store, last), demand(store, other)) {
            _ if matches!(store.op(head(store, last)), Op::Unrolled(_)) => Some(Turn::Waits),
            _ if self.lefts.iter().any(|stage| enters(store, stage.term)) => Some(Turn::Enters),
            (Demand::Constructor(_), _) => None,
            (Demand::Result(run), _) if is_silent(store, run) && is_urgent(store, run, self.right) => None,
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
        if self.memory.has_failed(key, allowance) {
            return Ok(None);
        }
        self.prover.spend(16)?;
        self.related.insert(key, None);
        let found = deep(|| self.below_anew(left, right, allowance));
        self.related.remove(&key);
        match found? {
            Some(_) => _ = self.related.insert(key, found?),
            None => self.memory.failures.entry(key).or_default().push(allowance),
        }
        found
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

    pub(super) fn by_bottom(&mut self, left: Term, right: Term) -> Proved {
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
        attempt!(self.by_spine(left, right, allowance));
        if !has_recursion(self.store(), &[left, right]) {
            attempt!(self.prover.compare(left, right));
            attempt!(self.by_equation(left, right, allowance));
        }
        let (lefts, rights) = ([Rewriting::at(left)].into(), [Rewriting::at(right)].into());
        self.by_assumptions(&State { left, right, lefts, rights }, allowance)
    }

    pub(super) fn state(&mut self, left: Term, right: Term) -> Search<State> {
        Ok(State { left, right, lefts: self.stages(left)?, rights: self.stages(right)? })
    }

    fn computations(&mut self, left: Term, right: Term, mut allowance: Allowance) -> Proved {
        let state = &self.state(left, right)?;
        attempt!(self.by_meeting(state));
        attempt!(self.by_one_assumption(state, allowance));
        if let Some(hypotheses) = allowance.hypotheses.checked_sub(1)
            && let Some(raised) = self.raised_by_hypothesis(state)?
        {
            if let Some(rest) = self.below(raised.term, right, Allowance { hypotheses, ..allowance })? {
                return self.joined(&[raised, rest]);
            }
            // What the claim is given may bring a better place for the hypothesis into view.
            if !self.statement.premises.is_empty() {
                attempt!(self.by_assumptions(state, Allowance { wishes: false, ..allowance }));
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
        attempt!(self.by_assumptions(state, Allowance { wishes: false, ..allowance }));
        if !allowance.wishes {
            return Ok(None);
        }
        // An unknown may run the recursions that it is given, and a loop may depend on what is in the store.
        let (last, store) = (state.lasts()[0].term, self.prover.store());
        if matches!(demand(store, last), Demand::Result(run) if forced(store, run).is_none())
            || store.op(last) == Op::Write
        {
            attempt!(self.by_lemma(left, right, allowance));
        }
        self.by_assumptions(state, allowance)
    }

    /// Where running on might never end, all else comes first.
    fn at_a_turn(&mut self, state: &State, turn: Turn, allowance: Allowance) -> Proved {
        let State { left, right, .. } = *state;
        if allowance.wishes {
            attempt!(self.at_a_glance(state, turn, Allowance { wishes: false, ..allowance }));
        } else if turn == Turn::Waits && !allowance.is_plain() {
            self.note_companion(left, right);
        }
        attempt!(self.by_same_call(state, allowance));
        let has_lemmas = !allowance.is_plain() && self.assumptions.iter().any(|own| own.role != Role::Inductive);
        match turn {
            _ if !allowance.wishes && (!has_lemmas || !matches!(turn, Turn::Recurses(_))) => {}
            Turn::Recurses(value) => attempt!(self.by_reach(left, right, value, allowance)),
            _ => attempt!(self.by_lemma(left, right, allowance)),
        }
        attempt!(self.by_lowering(state, allowance));
        if turn == Turn::Waits && (allowance.wishes || has_lemmas) && !has_approximant(self.store(), [right; 2]) {
            attempt!(self.by_relaxing(left, right, allowance));
        }
        attempt!(self.by_assumptions(state, allowance));
        let Some(entries) = allowance.entries.checked_sub(1) else { return Ok(None) };
        self.by_step(state, Allowance { entries, ..allowance })
    }

    /// The same with no wishes, for a short while.
    fn at_a_glance(&mut self, state: &State, turn: Turn, allowance: Allowance) -> Proved {
        let key = [state.left, state.right];
        if self.memory.has_failed(key, allowance) {
            return Ok(None);
        }
        match self.with_budget(STEPS_FOR_A_GLANCE, Stop::GraphBudget, |own| own.at_a_turn(state, turn, allowance)) {
            Ok(None) | Err(Stop::GraphBudget) => self.memory.failures.entry(key).or_default().push(allowance),
            found => return found,
        }
        self.prover.spend(0).map(|()| None)
    }
}
