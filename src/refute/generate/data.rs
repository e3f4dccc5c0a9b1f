//! Fillings with constructors, and with value functions.

use super::draft::{Depths, Entry, Hole, Node, Part};
use super::style::BASE;
use super::values::{Generator, Options, Way};
use crate::kernel::{Op, Type, TypeNode};
use crate::values::{constructor_depths, is_bottomless, is_recursive};
use std::rc::Rc;

impl Generator<'_> {
    pub(super) fn depths(&self, ty: Type, can_fill: &dyn Fn(Type) -> bool) -> Depths {
        if let Some(known) = self.draft.depths.borrow().get(&ty) {
            return known.clone();
        }
        self.draft.look(64);
        let found = (Rc::from(constructor_depths(self.store, ty, can_fill)), is_recursive(self.store, ty));
        // Otherwise it depends on the variables in scope.
        if self.store.arguments(ty).is_some_and(|(_, arguments)| arguments.iter().all(|&own| self.is_buildable(own))) {
            self.draft.depths.borrow_mut().insert(ty, found.clone());
        }
        found
    }

    pub(super) fn is_bottomless(&self, ty: Type) -> bool {
        !self.store.is_ground(ty)
            && *self.draft.bottomless.borrow_mut().entry(ty).or_insert_with(|| is_bottomless(self.store, ty))
    }

    /// Only the shallowest cost nothing, so that the cheapest value is finite.
    pub(super) fn constructors(&self, hole: Hole, ways: &mut Options<Way>) {
        let (depths, is_recursive) = self.depths(hole.ty, &|argument| self.can_fill(argument, hole.scope));
        let (least, growth) = (depths.iter().flatten().min(), self.style.growing(self.draft.parts.len()));
        for (index, depth) in depths.iter().enumerate().filter(|(_, depth)| depth.is_some()) {
            let is_deeper = depth.as_ref() != least;
            ways.push((Way::Construct(index), is_deeper.into(), if is_deeper && is_recursive { growth } else { BASE }));
        }
    }

    /// The tuple of its fields is built at once: no variable could stand for it in a script.
    pub(super) fn construction(&mut self, hole: Hole, index: usize) -> Option<Part> {
        let fields = self.store.fields(hole.ty, index).ok()?;
        let fields: Vec<Node> = fields.into_iter().map(|field| self.hole(hole, field)).collect();
        let tuple = fields.into_iter().rev().reduce(|rest, field| self.draft.make(Op::Pair, &[field, rest]));
        let tuple = tuple.unwrap_or_else(|| self.draft.make(Op::Unit, &[]));
        Some(Part::made(Op::Construct(index as u32, hole.ty), &[tuple]))
    }

    /// The entry at `position` applied, the type of that, and the hole again under a binder for it.
    pub(super) fn application(&mut self, hole: Hole, position: usize) -> Option<(Node, Type, Node)> {
        let TypeNode::Map(from, to) = self.store.type_node(self.draft.entries(hole.scope)[position].ty) else {
            return None;
        };
        let (function, scope) = self.draft.take(hole.scope, position);
        let argument = self.hole(Hole { scope, ..hole }, from);
        let rest = self.under(Hole { scope, ..hole }, to);
        Some((self.draft.make(Op::At, &[function, argument]), to, self.draft.hole(rest)))
    }

    pub(super) fn can_inspect(&self, entry: Entry) -> bool {
        entry.uses == 0
            && match self.store.type_node(entry.ty) {
                TypeNode::Sum(..) | TypeNode::Data(..) => true,
                TypeNode::Nat => self.setting.has_data,
                _ => false,
            }
    }
}
