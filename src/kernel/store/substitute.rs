//! Shifting and substitution.

use super::SMALL;
use crate::kernel::{Op, Refusal, Store, Term};
use crate::stack::deep;
use rustc_hash::FxHashMap;

struct Substitution<'a> {
    arguments: &'a [Term],
    by: u32,
    done: FxHashMap<(Term, u32), Term>,
}

impl Store {
    /// The term, seen from under `by` more binders.
    #[inline]
    pub(crate) fn shift(&mut self, term: Term, by: u32) -> Result<Term, Refusal> {
        self.substitute(term, &[], by)
    }

    /// Fills the innermost variables of `body` with `arguments`, the last one at index 0.
    /// Its other variables lose those binders and go under `by` new ones, where the arguments already are.
    #[inline]
    pub(crate) fn substitute(&mut self, body: Term, arguments: &[Term], by: u32) -> Result<Term, Refusal> {
        if self.reach(self.free(body)) == 0 || (arguments.is_empty() && by == 0) {
            return Ok(body);
        }
        Substitution { arguments, by, done: FxHashMap::default() }.apply(self, body, 0)
    }
}

impl Substitution<'_> {
    fn apply(&mut self, store: &mut Store, term: Term, depth: u32) -> Result<Term, Refusal> {
        if store.reach(store.free(term)) <= depth {
            return Ok(term);
        }
        let (op, mut children) = store.open(term);
        if let Op::Var(index, ty) = op {
            let count = self.arguments.len() as u32;
            return match (count + depth).checked_sub(index + 1) {
                Some(position) => store.shift(self.arguments[position as usize], depth),
                None => store.make(Op::Var(index - count + self.by, ty), &[]),
            };
        }
        let large = store.size(term) > SMALL;
        if large && let Some(&result) = self.done.get(&(term, depth)) {
            return Ok(result);
        }
        for (position, child) in children.iter_mut().enumerate() {
            let mut apply = || self.apply(store, *child, depth + op.binds(position));
            *child = if large { deep(apply) } else { apply() }?;
        }
        let result = store.remake(term, op, &children)?;
        if large {
            self.done.insert((term, depth), result);
        }
        Ok(result)
    }
}
