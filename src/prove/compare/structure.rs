//! Comparing two normal forms by their formers and their type.

use super::Comparer;
use super::cases::is_unknown_sum;
use crate::kernel::{Op, Sort, Term, TypeNode};
use crate::prove::derivation::Proved;
use crate::prove::derivation::part::Part;
use crate::prove::normalise::Principles;
use crate::prove::terms::inspected;

impl Comparer<'_> {
    pub(in crate::prove) fn compare_structure(&mut self, left: Term, right: Term) -> Proved {
        let store = self.store();
        let (left_op, right_op) = (store.op(left), store.op(right));
        if let Some(sum) = inspected(store, left).or(inspected(store, right)) {
            return self.compare_cases(left, right, sum);
        }
        let either = |test: fn(Op) -> bool| test(left_op) || test(right_op);
        let touches_store = either(|op| matches!(op, Op::Read | Op::Write | Op::Choose));
        if let Some(rewriting) = self.part_by_part(left, right)? {
            return Ok(Some(rewriting));
        }
        let is_neutral = |op: Op| {
            matches!(op, Op::Var(..) | Op::Meta(_) | Op::Fst | Op::Snd | Op::Force | Op::Apply | Op::First | Op::Second)
                || matches!(op, Op::Rec(_) | Op::Unrolled(_))
        };
        let is_constructor =
            |op: Op| matches!(op, Op::Pair | Op::Thunk | Op::Both | Op::Lambda(_) | Op::Mapping(_) | Op::Return);
        let both_neutral = is_neutral(left_op) && is_neutral(right_op);
        match self.store().type_node(self.store().type_of(left)) {
            _ if is_constructor(left_op) && is_constructor(right_op) => Ok(None),
            TypeNode::Sum(..) => {
                let unknown = [left, right].into_iter().find(|&side| is_unknown_sum(self.store(), side));
                unknown.map_or(Ok(None), |sum| self.by_cases(left, right, sum))
            }
            TypeNode::Product(..)
            | TypeNode::Thunk(_)
            | TypeNode::With(..)
            | TypeNode::Function(..)
            | TypeNode::Map(..) => {
                // Two neutral terms can still agree part by part, but only where a sum or an assumption has a say.
                if both_neutral
                    && self.at_leaves.is_none()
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
        if found.is_none() && (self.mode.principles != Principles::None || self.uses_assumptions()) {
            found = self.compare_reordered(left, right)?;
        }
        if found.is_none() && (has_cell || touches_store) {
            found = self.by_any_cases(left, right)?;
        }
        Ok(found)
    }

    /// Compares `M` with `N to x. P` as `M to x. return x`.
    fn compare_as_sequences(&mut self, left: Term, right: Term) -> Proved {
        if (self.op(left) == Op::To) == (self.op(right) == Op::To) {
            return Ok(None);
        }
        let (Some(from), Some(to)) = (self.as_sequence(left)?, self.as_sequence(right)?) else { return Ok(None) };
        self.between(from, to, right, Self::part_by_part)
    }
}
