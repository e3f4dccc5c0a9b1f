//! The free variables of a term or a proof, each with the type that it needs.
//!
//! A context is a persistent Patricia tree (Okasaki and Gill, "Fast Mergeable Integer Maps"). A variable's key is its
//! index plus the context's base, so leaving a binder only raises the base. Adding a variable copies one path.

use crate::kernel::{Refusal, Store, Type};
use smallvec::SmallVec;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Context {
    root: u32,
    /// Keys below this are of binders that have been left.
    base: u32,
}

#[derive(Clone, Copy)]
pub(super) struct Node {
    /// Its greatest key.
    last: u32,
    /// How many keys it has, those that have been left too.
    count: u32,
    shape: Shape,
}

#[derive(Clone, Copy)]
enum Shape {
    Leaf(Type),
    /// The keys agree above this bit, and it parts them.
    Branch(u8, [u32; 2]),
}

impl Context {
    pub(crate) const EMPTY: Self = Self { root: u32::MAX, base: 0 };
}

impl Store {
    pub(in crate::kernel) fn only(&mut self, index: u32, ty: Type) -> Context {
        Context { root: self.leaf(index, ty), base: 0 }
    }

    /// One more than the largest index.
    #[inline]
    pub(crate) fn reach(&self, context: Context) -> u32 {
        if context == Context::EMPTY { 0 } else { self.contexts.get(context.root).last + 1 - context.base }
    }

    /// Leaves a binder: the type that its variable needs, if it is used, and the variables outside.
    #[inline]
    pub(crate) fn leave(&self, context: Context) -> (Option<Type>, Context) {
        let outside =
            if self.reach(context) <= 1 { Context::EMPTY } else { Context { base: context.base + 1, ..context } };
        (self.lookup(context, 0), outside)
    }

    /// Leaves a binder that gives its variable the type `given`, which must justify the annotation.
    #[inline]
    pub(crate) fn discharge(&self, context: Context, given: Type) -> Result<Context, Refusal> {
        let (needed, outside) = self.leave(context);
        self.require_subtype(given, needed.unwrap_or(given))?;
        Ok(outside)
    }

    #[inline]
    pub(crate) fn lookup(&self, context: Context, index: u32) -> Option<Type> {
        let key = (index < self.reach(context)).then(|| context.base + index)?;
        let mut node = self.contexts.get(context.root);
        loop {
            match node.shape {
                Shape::Leaf(ty) => return (node.last == key).then_some(ty),
                Shape::Branch(bit, sides) => node = self.contexts.get(sides[(key >> bit & 1) as usize]),
            }
        }
    }

    /// The indices in increasing order, with their types.
    pub(crate) fn variables(&self, context: Context) -> impl Iterator<Item = (u32, Type)> {
        let mut pending = SmallVec::<[u32; 16]>::from_iter((context != Context::EMPTY).then_some(context.root));
        std::iter::from_fn(move || {
            loop {
                let node = self.contexts.get(pending.pop()?);
                match node.shape {
                    _ if node.last < context.base => {}
                    Shape::Leaf(ty) => return Some((node.last - context.base, ty)),
                    Shape::Branch(_, [low, high]) => pending.extend([high, low]),
                }
            }
        })
    }

    /// What both need. A variable in both must meet both annotations.
    #[inline]
    pub(crate) fn merge(&mut self, one: Context, other: Context) -> Result<Context, Refusal> {
        match (one, other) {
            (Context::EMPTY, only) | (only, Context::EMPTY) => Ok(only),
            _ if one == other => Ok(one),
            _ if self.contexts.get(one.root).count < self.contexts.get(other.root).count => self.add_all(one, other),
            _ => self.add_all(other, one),
        }
    }

    fn add_all(&mut self, small: Context, mut large: Context) -> Result<Context, Refusal> {
        let added: SmallVec<[(u32, Type); 8]> = self.variables(small).collect();
        self.requests += added.len() / 2;
        for (index, ty) in added {
            let key = large.base.checked_add(index).filter(|&key| key < u32::MAX).ok_or(Refusal::TooManyTerms)?;
            large.root = self.insert(large.root, large.base, key, ty)?;
        }
        Ok(large)
    }

    /// Gives back the same tree if nothing changes. Parts that lie below `base` are dropped on the way.
    fn insert(&mut self, tree: u32, base: u32, key: u32, ty: Type) -> Result<u32, Refusal> {
        let node = self.contexts.get(tree);
        let differing = (key ^ node.last).checked_ilog2().map(|bit| bit as u8);
        Ok(match (node.shape, differing) {
            _ if node.last < base => self.leaf(key, ty),
            (Shape::Leaf(own), None) => match self.meet(own, ty)? {
                both if both == own => tree,
                both => self.leaf(key, both),
            },
            (Shape::Branch(bit, mut sides), _) if differing <= Some(bit) => {
                let side = (key >> bit & 1) as usize;
                let before = sides[side];
                sides[side] = self.insert(before, base, key, ty)?;
                match sides {
                    _ if sides[side] == before => tree,
                    [low, high] if self.contexts.get(low).last < base => high,
                    _ => self.branch(bit, sides),
                }
            }
            (_, bit) => {
                let leaf = self.leaf(key, ty);
                self.branch(bit.unwrap_or_default(), if key < node.last { [leaf, tree] } else { [tree, leaf] })
            }
        })
    }

    fn leaf(&mut self, key: u32, ty: Type) -> u32 {
        self.contexts.push(Node { last: key, count: 1, shape: Shape::Leaf(ty) })
    }

    fn branch(&mut self, bit: u8, sides: [u32; 2]) -> u32 {
        let [low, high] = sides.map(|side| self.contexts.get(side));
        self.contexts.push(Node { last: high.last, count: low.count + high.count, shape: Shape::Branch(bit, sides) })
    }
}
