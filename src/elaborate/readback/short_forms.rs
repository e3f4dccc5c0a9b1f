//! Core terms that are shown as a short form.

use super::{Path, SHOWN_NODES, Surface, follow};
use crate::kernel::{Op, Term, Type};
use crate::stack::deep;
use crate::syntax::ExprKind;

impl Surface<'_> {
    /// A `case` between computations, or a `name`.
    pub(super) fn is_short_form(&self, term: Term) -> bool {
        let store = self.store;
        let is_thunk = |term: &Term| store.op(*term) == Op::Thunk;
        match (store.op(term), store.children(term)) {
            (Op::Force, &[case]) => {
                matches!(store.op(case), Op::Case | Op::Match) && store.children(case)[1..].iter().all(is_thunk)
            }
            (Op::Apply, &[function, argument]) => {
                is_thunk(&argument)
                    && store.op(function) == Op::Lambda(store.type_of(argument))
                    && self.is_only_forced(store.children(function)[0], 0, &mut { SHOWN_NODES })
            }
            _ => false,
        }
    }

    fn is_only_forced(&self, term: Term, index: u32, budget: &mut usize) -> bool {
        let (op, children) = (self.store.op(term), self.store.children(term));
        *budget = budget.saturating_sub(1);
        match op {
            _ if self.store.lookup(self.store.free(term), index).is_none() => true,
            Op::Force if matches!(self.store.op(children[0]), Op::Var(..)) => true,
            Op::Var(..) => false,
            _ => {
                *budget > 0
                    && (0..children.len())
                        .all(|at| deep(|| self.is_only_forced(children[at], index + op.binds(at), budget)))
            }
        }
    }

    pub(super) fn case(&mut self, case: Term, suspended: bool, known: bool, path: Path) -> ExprKind {
        let children = self.store.children(case);
        let sum = self.term(children[0], false, follow(path, &[0]));
        if self.store.op(case) == Op::Match {
            return ExprKind::Match(sum, self.arms(case, suspended, known, path));
        }
        let arms = [1, 2].map(|position| {
            let arm = if suspended { self.store.children(children[position])[0] } else { children[position] };
            let path = follow(path, &[position, 0][..1 + usize::from(suspended)]);
            self.binding(case, position, arm, false, |surface| surface.term(arm, known || position == 2, path))
        });
        if self.store.type_of(children[0]) == Type::BOOL && arms.iter().all(|(bind, _)| bind.name.is_none()) {
            let [(_, first), (_, second)] = arms;
            return ExprKind::If(sum, first, second);
        }
        ExprKind::Case(sum, Box::new(arms))
    }
}
