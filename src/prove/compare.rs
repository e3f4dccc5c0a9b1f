//! Comparing normal forms. Where they differ, it expands by type, splits on sums, and reorders.

use super::cases::is_unknown_sum;
use super::prover::{Principles, Prover, Search, Stop, Trail};
use super::terms::{absurdity, find_in_scope, inspected};
use crate::kernel::{Op, Sort, Store, Term, TypeNode};
use crate::stack::deep;
use smallvec::SmallVec;

/// Normalising a term that is larger than this, with its sharing unfolded, is the last resort.
const HUGE: u32 = 1 << 24;

/// A smaller one is normalised if its parts cannot be equated one by one.
pub(super) const MANAGEABLE: u32 = 1 << 12;

/// What the e-graph may spend on one place where the comparison is stuck.
const GRAPH_STEPS_AT_A_LEAF: usize = 30_000;

pub(super) type Proved = Search<Option<Trail>>;

impl Prover<'_> {
    /// Shows that the goal's sides are equal.
    pub(super) fn equate_goal(&mut self, left: Term, right: Term) -> Proved {
        for variable in self.goal.variables.iter() {
            let store = self.store_mut();
            if store.meta(variable).holes.is_empty()
                && let Some(impossible) =
                    store.make(Op::Meta(variable), &[]).ok().and_then(|value| absurdity(store, value))
                && let Some(trail) = self.by_absurdity(left, right, impossible)?
            {
                return Ok(Some(trail));
            }
        }
        if self.store().size(left) > HUGE
            && let Some(trail) = self.equate_lazily(left, right, &mut Default::default())?
        {
            return Ok(Some(trail));
        }
        self.equate(left, right)
    }

    /// Shows that two terms are equal: normalises them, and compares.
    pub(super) fn equate(&mut self, left: Term, right: Term) -> Proved {
        if self.store().alike(left, right) {
            return Ok(Some(Trail::at(left)));
        }
        let (from, to) = (self.normalise(left)?, self.normalise(right)?);
        self.between(from, to, right, Self::compare)
    }

    /// Shows `left == right`, given where rewriting has taken each and a way to relate the results.
    pub(super) fn between(
        &mut self,
        from: Trail,
        to: Trail,
        right: Term,
        relate: impl FnOnce(&mut Self, Term, Term) -> Proved,
    ) -> Proved {
        let Some(middle) = relate(self, from.term, to.term)? else { return Ok(None) };
        let (there, back) = (self.then(from, middle)?, self.back(right, to)?);
        self.then(there, back).map(Some)
    }

    /// Shows that two terms with the same former are equal, by `relate` on each pair of children.
    pub(super) fn pairwise(
        &mut self,
        left: Term,
        right: Term,
        mut relate: impl FnMut(&mut Self, usize, Term, Term) -> Proved,
    ) -> Proved {
        let ((mut op, mut lefts), (other, mut rights)) = (self.store().open(left), self.store().open(right));
        let (store, skeleton) = (self.store(), |&child: &Term| self.store().skeleton(self.store().type_of(child)));
        if store.erase(op) != store.erase(other) || !lefts.iter().map(skeleton).eq(rights.iter().map(skeleton)) {
            return Ok(None);
        }
        if let (Op::Lambda(one), Op::Lambda(other)) = (op, other)
            && one != other
        {
            let store = self.store_mut();
            let Ok(both) = store.meet(one, other) else { return Ok(None) };
            let variable = store.make(Op::Var(0, both), &[])?;
            op = Op::Lambda(both);
            (lefts[0], rights[0]) =
                (store.substitute(lefts[0], &[variable], 1)?, store.substitute(rights[0], &[variable], 1)?);
        }
        let mut parts = SmallVec::<[Trail; 4]>::new();
        for position in 0..lefts.len() {
            let mut part = relate(self, position, lefts[position], rights[position])?;
            if part.is_none()
                && op.binds(position) > 0
                && let Some(impossible) = self.bound_absurdity(op, position, lefts[0])
            {
                part = self.by_absurdity(lefts[position], rights[position], impossible)?;
            }
            let Some(part) = part else { return Ok(None) };
            parts.push(part);
        }
        Ok(self.congruence(left, op, &parts)?.map(|trail| Trail { term: right, ..trail }))
    }

    pub(super) fn part_by_part(&mut self, left: Term, right: Term) -> Proved {
        self.pairwise(left, right, |prover, _, left, right| prover.equate(left, right))
    }

    /// Runs `search` with the e-graph at hand wherever a comparison is stuck.
    pub(super) fn with_graph<T>(&mut self, search: impl FnOnce(&mut Self) -> T) -> T {
        let before = std::mem::replace(&mut self.uses_graph, true);
        let result = search(self);
        self.uses_graph = before;
        result
    }

    /// Shows that two normal forms are equal.
    pub(super) fn compare(&mut self, left: Term, right: Term) -> Proved {
        if self.store().alike(left, right) {
            return Ok(Some(Trail::at(left)));
        }
        let key = (left, right, self.uses_graph);
        if let Some(&known) = self.compared.get(&key) {
            return Ok(known);
        }
        self.spend(4)?;
        // If the same question comes up again on the way, it has no answer there.
        self.compared.insert(key, None);
        let found = deep(|| self.compare_anew(left, right));
        match found {
            Ok(answer) => self.compared.insert(key, answer),
            Err(_) => self.compared.remove(&key),
        };
        found
    }

    fn compare_anew(&mut self, left: Term, right: Term) -> Proved {
        if self.uses_graph
            && let Some(trail) = self.bridge_at_root(&self.assumptions(), left, right)?
        {
            return Ok(Some(trail));
        }
        if let Some(trail) = self.compare_structure(left, right)? {
            return Ok(Some(trail));
        }
        if self.store().sort(self.store().type_of(left)) == Sort::Label {
            return Ok(None);
        }
        if let Some(trail) = self.by_any_absurdity(left, right)? {
            return Ok(Some(trail));
        }
        if !self.uses_graph {
            return Ok(None);
        }
        match self.within(GRAPH_STEPS_AT_A_LEAF, Stop::GraphBudget, |prover| prover.saturate(left, right, true)) {
            Ok(None) | Err(Stop::GraphBudget | Stop::Unexplained) => self.spend(0)?,
            found => return found,
        }
        // An assumption may speak of each case of a sum that nothing inspects.
        let is_sum = |store: &Store, term: Term| matches!(store.type_node(store.type_of(term)), TypeNode::Sum(..));
        let mut any_sum =
            |store: &mut Store, term: Term| (is_sum(store, term) && is_unknown_sum(store, term)).then_some(term);
        let sum = [left, right].into_iter().find_map(|side| find_in_scope(self.store_mut(), side, &mut any_sum));
        sum.map_or(Ok(None), |sum| self.by_cases(left, right, sum))
    }

    fn compare_structure(&mut self, left: Term, right: Term) -> Proved {
        let store = self.store();
        let (left_op, right_op) = (store.op(left), store.op(right));
        if let Some(sum) = inspected(store, left).or(inspected(store, right)) {
            return self.compare_cases(left, right, sum);
        }
        let either = |test: fn(Op) -> bool| test(left_op) || test(right_op);
        let touches_store = either(|op| matches!(op, Op::Read | Op::Write | Op::Choose));
        if let Some(trail) = self.part_by_part(left, right)? {
            return Ok(Some(trail));
        }
        let is_neutral = |op: Op| {
            matches!(op, Op::Var(..) | Op::Meta(_) | Op::Fst | Op::Snd | Op::Force | Op::Apply | Op::First | Op::Second)
        };
        let is_constructor = |op: Op| matches!(op, Op::Pair | Op::Thunk | Op::Both | Op::Lambda(_) | Op::Return);
        let both_neutral = is_neutral(left_op) && is_neutral(right_op);
        match self.store().type_node(self.store().type_of(left)) {
            _ if is_constructor(left_op) && is_constructor(right_op) => Ok(None),
            TypeNode::Sum(..) => {
                let unknown = [left, right].into_iter().find(|&side| is_unknown_sum(self.store(), side));
                unknown.map_or(Ok(None), |sum| self.by_cases(left, right, sum))
            }
            TypeNode::Product(..) | TypeNode::Thunk(_) | TypeNode::With(..) | TypeNode::Function(..) => {
                // Two neutral terms can still agree part by part, but only where a sum or an assumption has a say.
                if both_neutral
                    && !self.uses_graph
                    && self.store().sort(self.store().type_of(left)) == Sort::Computation
                {
                    return Ok(None);
                }
                let (Some(from), Some(to)) = (self.expand(left)?, self.expand(right)?) else { return Ok(None) };
                self.between(from, to, right, Self::part_by_part)
            }
            TypeNode::Nat if either(|op| op == Op::Add) => self.by_any_cases(left, right),
            _ if self.store().sort(self.store().type_of(left)) == Sort::Computation => {
                self.compare_effects(left, right, touches_store)
            }
            _ => Ok(None),
        }
    }

    /// Two computations that begin differently.
    #[inline(never)]
    fn compare_effects(&mut self, left: Term, right: Term, touches_store: bool) -> Proved {
        let has_cell = self.op(left) == Op::Need || self.op(right) == Op::Need;
        let mut found = if touches_store { self.compare_alternatives(left, right)? } else { None };
        if found.is_none() {
            found = if has_cell { self.compare_cells(left, right)? } else { self.compare_as_sequences(left, right)? };
        }
        if found.is_none() && self.mode.principles != Principles::None {
            found = self.compare_reordered(left, right)?;
        }
        if found.is_none() && (has_cell || touches_store) {
            found = self.by_any_cases(left, right)?;
        }
        Ok(found)
    }

    /// Goes down through what the sides have in common, and normalises only where they differ.
    fn equate_lazily(
        &mut self,
        left: Term,
        right: Term,
        done: &mut rustc_hash::FxHashMap<(Term, Term), Option<Trail>>,
    ) -> Proved {
        if self.store().alike(left, right) || self.store().erase(self.op(left)) != self.store().erase(self.op(right)) {
            return self.equate(left, right);
        }
        if let Some(&known) = done.get(&(left, right)) {
            return Ok(known);
        }
        let mut found =
            self.pairwise(left, right, |prover, _, left, right| deep(|| prover.equate_lazily(left, right, done)))?;
        if found.is_none() && self.store().size(left) < MANAGEABLE {
            found = self.equate(left, right)?;
        }
        done.insert((left, right), found);
        Ok(found)
    }
}
