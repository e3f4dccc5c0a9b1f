//! Putting an instance's types and bodies into a law's pattern.

use super::SMALL;
use crate::kernel::{Law, Op, Refusal, Store, Term, Type};
use crate::stack::deep;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

type Binders = SmallVec<[Type; 4]>;

pub(in crate::kernel) struct Filler<'a> {
    pub(in crate::kernel) law: &'a Law,
    pub(in crate::kernel) types: &'a [Type],
    pub(in crate::kernel) bodies: &'a [Term],
    /// The variables that the pattern has bound so far, outermost first, at the types that the instance gives them.
    pub(in crate::kernel) binders: Binders,
    /// The results for large patterns, which may be shared, under the binders that they mention.
    pub(in crate::kernel) done: FxHashMap<(Term, usize, Binders), Term>,
}

impl<'a> Filler<'a> {
    pub(in crate::kernel) fn new(law: &'a Law, types: &'a [Type], bodies: &'a [Term]) -> Self {
        Self { law, types, bodies, binders: Binders::new(), done: FxHashMap::default() }
    }

    #[inline]
    pub(in crate::kernel) fn fill(&mut self, store: &mut Store, pattern: Term) -> Result<Term, Refusal> {
        if store.size(pattern) <= SMALL { self.fill_anew(store, pattern) } else { self.fill_large(store, pattern) }
    }

    #[inline(never)]
    fn fill_large(&mut self, store: &mut Store, pattern: Term) -> Result<Term, Refusal> {
        let mentioned = store.variables(store.free(pattern)).map(|(index, _)| self.binder(index));
        let key = (pattern, self.binders.len(), mentioned.collect::<Result<_, _>>()?);
        if let Some(&result) = self.done.get(&key) {
            return Ok(result);
        }
        let result = deep(|| self.fill_anew(store, pattern))?;
        self.done.insert(key, result);
        Ok(result)
    }

    fn fill_anew(&mut self, store: &mut Store, pattern: Term) -> Result<Term, Refusal> {
        let depth = self.binders.len() as u32;
        let (op, body) = match store.op(pattern) {
            Op::Var(index, _) => return store.make(Op::Var(index, self.binder(index)?), &[]),
            op @ Op::Meta(meta) => (op, self.law.variables.position(meta).map(|position| self.bodies[position])),
            op => match op.annotation() {
                Some(ty) => (op.annotated(store.substitute_types(ty, &self.law.types, self.types, store.top())?), None),
                None => (op, None),
            },
        };
        if let Some(body) = body
            && is_in_place(store, body, store.children(pattern), depth)
        {
            return Ok(body);
        }
        let children = &mut store.open(pattern).1[..];
        for position in 0..children.len() {
            if op.binds(position) > 0 {
                self.binders.push(store.bound_type(op, position, store.type_of(children[0]))?);
            }
            children[position] = self.fill(store, children[position])?;
            self.binders.truncate(depth as usize);
        }
        match body {
            Some(body) => store.substitute(body, children, depth),
            None => store.make(op, children),
        }
    }

    fn binder(&self, index: u32) -> Result<Type, Refusal> {
        self.binders.iter().rev().nth(index as usize).copied().ok_or(Refusal::Unbound)
    }
}

/// Whether filling the holes of `body` with `arguments` would leave every index as it is.
fn is_in_place(store: &Store, body: Term, arguments: &[Term], depth: u32) -> bool {
    let (count, free) = (arguments.len() as u32, store.free(body));
    let mut used_holes = store.variables(free).map(|(hole, _)| hole).take_while(|&hole| hole < count);
    let argument = |hole: u32| store.op(arguments[(count - 1 - hole) as usize]);
    (depth == count || store.reach(free) <= count)
        && used_holes.all(|hole| matches!(argument(hole), Op::Var(index, _) if index == hole))
}
