//! Metavariables whose holes are filled with more than distinct bound variables. What they stand for is guessed.

use super::Matcher;
use super::type_bounds::Stance;
use crate::kernel::{Children, Context, MetaRange, Op, Store, Term, Type};
use crate::prove::terms::{abstract_subterms, subterms};
use crate::stack::deep;
use smallvec::SmallVec;

impl Matcher<'_> {
    pub(super) fn solve_all_flexible(&mut self, store: &mut Store) -> Option<()> {
        loop {
            let is_ready = |&(pattern, ..): &(Term, Term, u32)| self.has_bound_arguments(store, pattern);
            if let Some(next) = self.flexible.iter().position(is_ready) {
                let (pattern, term, depth) = self.flexible.remove(next);
                self.solve_flexible(store, pattern, term, depth)?;
            } else if self.flexible.is_empty() || !self.imitate(store) {
                return Some(());
            }
        }
    }

    /// Where `f[x]` meets `g[V]` and nothing else says what `x` is, guesses that it is `V`.
    fn imitate(&mut self, store: &mut Store) -> bool {
        let (pattern, term, depth) = self.flexible[0];
        let (holes, (op, arguments)) = (store.open(pattern).1, store.open(term));
        let known = self.bodies.iter().flatten().count();
        matches!(op, Op::Meta(_))
            && holes.len() == arguments.len()
            && holes.into_iter().zip(arguments).all(|(hole, argument)| self.walk(store, hole, argument, depth))
            && self.bodies.iter().flatten().count() > known
    }

    fn has_bound_arguments(&self, store: &Store, pattern: Term) -> bool {
        store.children(pattern).iter().all(|&argument| {
            !self.law.variables.overlaps(store.metas_in(argument))
                || (self.position(store.op(argument)).is_none_or(|position| self.bodies[position].is_some())
                    && deep(|| self.has_bound_arguments(store, argument)))
        })
    }

    /// Guesses that every occurrence of an argument came from its hole.
    fn solve_flexible(&mut self, store: &mut Store, pattern: Term, term: Term, depth: u32) -> Option<()> {
        let position = self.position(store.op(pattern))?;
        if self.bodies[position].is_some() {
            return Some(());
        }
        let arguments = Children::from_slice(store.children(pattern));
        arguments.iter().for_each(|&argument| self.guess_type(store, argument, term));
        let types = self.types.solve(store);
        let fillers: SmallVec<[Option<Term>; 2]> =
            arguments.iter().map(|&argument| self.guess(store, &types, argument, store.free(term), depth, 0)).collect();
        let body = abstract_subterms(store, term, depth, &fillers)?;
        self.bind(store, position, body).then_some(())
    }

    /// Where only an argument has one of the law's types, takes it from a subterm that looks like that argument.
    fn guess_type(&mut self, store: &mut Store, argument: Term, term: Term) {
        let stated = store.type_of(argument);
        if store.metas_in(argument) != MetaRange::NONE
            || store.children(argument).is_empty()
            || !self.types.is_open_in(store, stated)
        {
            return;
        }
        let formers = |store: &Store, term| {
            subterms(store, &[term]).into_iter().map(|part| std::mem::discriminant(&store.op(part))).collect::<Vec<_>>()
        };
        let is_like =
            |&part: &Term| store.size(part) == store.size(argument) && formers(store, part) == formers(store, argument);
        if let Some(found) = subterms(store, &[term]).into_iter().find(is_like) {
            self.types.relate(store, stated, Stance::Above, store.type_of(found));
        }
    }

    /// An argument under the bindings so far. Absent if it has a variable that is not in `free`, and so cannot occur.
    fn guess(
        &self,
        store: &mut Store,
        types: &[Type],
        pattern: Term,
        free: Context,
        depth: u32,
        inner: u32,
    ) -> Option<Term> {
        let (mut op, mut children) = store.open(pattern);
        for (position, child) in children.iter_mut().enumerate() {
            *child = deep(|| self.guess(store, types, *child, free, depth, inner + op.binds(position)))?;
        }
        if let Some(position) = self.position(op) {
            return store.substitute(self.bodies[position]?, &children, depth + inner).ok();
        }
        if let Some(stated) = op.annotation() {
            op = op.annotated(match op {
                Op::Var(index, _) if index >= inner => store.lookup(free, index - inner)?,
                _ => store.substitute_types(stated, &self.law.types, types, store.top()).ok()?,
            });
        }
        store.make(op, &children).ok()
    }
}
