//! The free variables of a term or a proof, each with the type that it needs.

use super::{Refusal, Store, Type};
use crate::stack::deep;

/// A hash-consed list, innermost variable first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Context {
    entry: u32,
    /// Unused indices before the first entry. Keeping it here makes going under a binder free.
    skip: u32,
}

/// A variable's type, and the variables outside it.
pub(super) type Entry = (Type, Context);

/// Merging contexts that reach no further than this is quicker than remembering it.
const SHORT: u32 = 8;

impl Context {
    pub(crate) const EMPTY: Self = Self { entry: u32::MAX, skip: 0 };

    /// The same variables, seen from under `count` more binders.
    fn deeper(self, count: u32) -> Self {
        if self == Self::EMPTY { self } else { Self { skip: self.skip.saturating_add(count), ..self } }
    }
}

impl Store {
    /// The context of one variable at `index`, and of `outside` beyond it.
    pub(crate) fn extend(&mut self, index: u32, ty: Type, outside: Context) -> Context {
        let key = (ty, outside);
        let entry = self.contexts.find(&key).unwrap_or_else(|| self.contexts.insert(key, self.reach(outside) + 1));
        Context { entry, skip: index }
    }

    /// One more than the largest index.
    #[inline]
    pub(crate) fn reach(&self, context: Context) -> u32 {
        if context == Context::EMPTY { 0 } else { context.skip + self.contexts.get(context.entry).1 }
    }

    /// Leaves a binder: the type that its variable needs, if it is used, and the variables outside.
    #[inline]
    pub(crate) fn leave(&self, context: Context) -> (Option<Type>, Context) {
        match context {
            Context::EMPTY => (None, context),
            Context { entry, skip: 0 } => {
                let (ty, outside) = self.contexts.get(entry).0;
                (Some(ty), outside)
            }
            Context { entry, skip } => (None, Context { entry, skip: skip - 1 }),
        }
    }

    /// Leaves a binder that gives its variable the type `given`, which must justify the annotation.
    #[inline]
    pub(crate) fn discharge(&self, context: Context, given: Type) -> Result<Context, Refusal> {
        let (needed, outside) = self.leave(context);
        self.require_subtype(given, needed.unwrap_or(given))?;
        Ok(outside)
    }

    /// The indices in increasing order, with their types.
    pub(crate) fn variables(&self, mut context: Context) -> impl Iterator<Item = (u32, Type)> {
        let mut next = 0;
        std::iter::from_fn(move || {
            let (ty, outside) = (context != Context::EMPTY).then(|| self.contexts.get(context.entry).0)?;
            next += context.skip + 1;
            context = outside;
            Some((next - 1, ty))
        })
    }

    pub(crate) fn lookup(&self, context: Context, index: u32) -> Option<Type> {
        self.variables(context).find(|&(at, _)| at >= index).filter(|&(at, _)| at == index).map(|(_, ty)| ty)
    }

    /// What both need. A variable in both must meet both annotations.
    #[inline]
    pub(crate) fn merge(&mut self, one: Context, other: Context) -> Result<Context, Refusal> {
        if one == other || other == Context::EMPTY {
            return Ok(one);
        }
        if one == Context::EMPTY {
            return Ok(other);
        }
        let shared = one.skip.min(other.skip);
        let key = (Context { skip: one.skip - shared, ..one }, Context { skip: other.skip - shared, ..other });
        Ok(deep(|| self.merge_from_zero(key))?.deeper(shared))
    }

    fn merge_from_zero(&mut self, key: (Context, Context)) -> Result<Context, Refusal> {
        let long = self.reach(key.0).min(self.reach(key.1)) > SHORT;
        if long && let Some(&merged) = self.merged.get(&key) {
            return Ok(merged);
        }
        let ((one, outside_one), (other, outside_other)) = (self.leave(key.0), self.leave(key.1));
        let ty = match (one, other) {
            (Some(one), Some(other)) => self.meet(one, other)?,
            _ => one.or(other).ok_or(Refusal::Unbound)?,
        };
        let outside = self.merge(outside_one, outside_other)?;
        let merged = self.extend(0, ty, outside);
        if long {
            self.merged.insert(key, merged);
        }
        Ok(merged)
    }
}
