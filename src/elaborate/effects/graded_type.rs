//! Types whose grades are still to be found.

use super::constraints::{Cause, Flows, Slot};
use crate::elaborate::language::algebra::{Algebra, Grade};
use crate::elaborate::readback::types::leaf_type;
use crate::elaborate::resolve::former::Former;
use crate::elaborate::scope::written_type::Declared;
use crate::kernel::{DataId, Effects, Refusal, Store, Type, Usage};
use crate::stack::deep;
use crate::syntax::{self, Span};
use std::num::NonZeroU32;

/// A skeleton, with a slot for each `F` in it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Graded {
    pub(crate) skeleton: Type,
    /// One more than a position in `GradedTypes::branches`. Absent when there is no `F`.
    slots: Option<NonZeroU32>,
}

#[derive(Clone, Copy)]
struct Branch {
    former: Former,
    slot: Slot,
    parts: [Graded; 2],
}

pub(crate) struct GradedTypes<'a> {
    pub(in crate::elaborate) algebra: &'a Algebra,
    pub(crate) flows: Flows<'a>,
    branches: Vec<Branch>,
}

impl Graded {
    pub(in crate::elaborate) const fn plain(skeleton: Type) -> Self {
        Self { skeleton, slots: None }
    }
}

impl<'a> GradedTypes<'a> {
    pub(crate) fn new(algebra: &'a Algebra) -> Self {
        Self { algebra, flows: Flows::new(algebra), branches: Vec::new() }
    }

    /// With room for a term of this many nodes.
    pub(in crate::elaborate) fn with_room(algebra: &'a Algebra, nodes: usize) -> Self {
        let mut types = Self { branches: Vec::with_capacity(nodes), ..Self::new(algebra) };
        types.flows.reserve(nodes);
        types
    }

    /// `slot` matters only for `F`.
    pub(crate) fn form(
        &mut self,
        store: &mut Store,
        former: Former,
        slot: Slot,
        parts: [Graded; 2],
    ) -> Result<Graded, Refusal> {
        let skeleton = store.make_type(former.node(Effects::NONE, parts.map(|part| part.skeleton)))?;
        Ok(self.assemble(skeleton, Branch { former, slot, parts }))
    }

    pub(crate) fn part(&self, store: &Store, ty: Graded, position: usize) -> Graded {
        match self.branch(ty) {
            Some(branch) => branch.parts[position],
            None => Former::of(store.type_node(ty.skeleton)).map_or(ty, |(_, parts)| Graded::plain(parts[position])),
        }
    }

    /// Those of a data type.
    pub(in crate::elaborate) fn arguments(&self, store: &Store, ty: Graded, data: DataId) -> Vec<Graded> {
        let mut held = self.part(store, ty, 0);
        let argument = |usage: &Usage| {
            let view = self.part(store, held, 0);
            held = self.part(store, held, 1);
            let wrappers = usize::from(usage.takes) + usize::from(usage.takes && usage.gives);
            (0..wrappers).fold(view, |view, _| self.part(store, view, 0))
        };
        store.data(data).profile.usages.iter().map(argument).collect()
    }

    /// The grade of an `F` type.
    pub(crate) fn slot(&self, ty: Graded) -> Slot {
        self.branch(ty).map_or(Slot::UNIT, |branch| branch.slot)
    }

    /// The skeleton with an unknown grade on each `F`.
    pub(crate) fn unknown(&mut self, store: &Store, skeleton: Type) -> Graded {
        let Some((former, parts)) = Former::of(store.type_node(skeleton)).filter(|_| !store.is_ground(skeleton)) else {
            return Graded::plain(skeleton);
        };
        let slot = if former == Former::Returner { self.flows.unknown() } else { Slot::UNIT };
        let parts = former.parts(|position| self.unknown(store, parts[position]));
        self.assemble(skeleton, Branch { former, slot, parts })
    }

    /// A written type, with some of its abstract types replaced.
    pub(in crate::elaborate) fn declared(
        &mut self,
        store: &mut Store,
        declared: &Declared,
        by: &[(Type, Graded)],
    ) -> Result<Graded, Refusal> {
        self.annotate(store, declared.skeleton, &mut declared.grades.iter().copied(), declared.span, by)
    }

    pub(crate) fn subtype(&mut self, narrow: Graded, wide: Graded, span: Span) {
        let (Some(less), Some(more), false) = (self.branch(narrow), self.branch(wide), narrow == wide) else { return };
        self.flows.below(less.slot, more.slot, span);
        less.former.parts(|position| {
            let (less_part, more_part) = (less.parts[position], more.parts[position]);
            match (less.former, position) {
                (Former::Function | Former::Map, 0) => self.subtype(more_part, less_part, span),
                (Former::Stack, _) => self.equate(less_part, more_part, span),
                _ => self.subtype(less_part, more_part, span),
            }
        });
    }

    /// A type above both.
    pub(in crate::elaborate) fn join(&mut self, store: &Store, one: Graded, other: Graded, span: Span) -> Graded {
        if one == other {
            return one;
        }
        let both = self.unknown(store, one.skeleton);
        self.subtype(one, both, span);
        self.subtype(other, both, span);
        both
    }

    /// `<first>C`.
    pub(in crate::elaborate) fn after(&mut self, first: Slot, ty: Graded, span: Span) -> Graded {
        let Some(mut branch) = self.branch(ty).filter(|_| first != Slot::UNIT) else { return ty };
        match branch.former {
            Former::Returner => match self.flows.then(first, branch.slot, span) {
                slot if slot == branch.slot => return ty,
                slot => branch.slot = slot,
            },
            Former::Function => branch.parts[1] = deep(|| self.after(first, branch.parts[1], span)),
            _ => branch.parts = branch.former.parts(|position| self.after(first, branch.parts[position], span)),
        }
        self.assemble(ty.skeleton, branch)
    }

    /// Adds the slots that a context supplies: those to the left of an odd number of arrows, or under `stk`.
    pub(crate) fn inputs(&self, ty: Graded, supplied: Option<bool>, found: &mut Vec<Slot>) {
        let Some(branch) = self.branch(ty) else { return };
        if branch.former == Former::Returner && supplied != Some(false) {
            found.push(branch.slot);
        }
        branch.former.parts(|position| {
            let supplied = match (branch.former, position) {
                (Former::Function | Former::Map, 0) => supplied.map(|supplied| !supplied),
                (Former::Stack, _) => None,
                _ => supplied,
            };
            self.inputs(branch.parts[position], supplied, found);
        });
    }

    /// The kernel's view of a type whose grades are found.
    pub(in crate::elaborate) fn to_core(&self, store: &mut Store, ty: Graded) -> Result<Type, Refusal> {
        let Some(branch) = self.branch(ty) else { return Ok(ty.skeleton) };
        let parts = branch.former.try_parts(|position| self.to_core(store, branch.parts[position]))?;
        let is_returner = branch.former == Former::Returner;
        let effects = if is_returner { self.algebra.operations(self.flows.grade(branch.slot)) } else { Effects::NONE };
        store.make_type(branch.former.node(effects, parts))
    }

    pub(in crate::elaborate) fn surface(&self, store: &Store, ty: Graded) -> syntax::Type {
        let Some((former, _)) = Former::of(store.type_node(ty.skeleton)) else { return leaf_type(store, ty.skeleton) };
        let effects = self.algebra.spell(self.flows.grade(self.slot(ty)));
        former.surface(store, effects, former.parts(|position| self.surface(store, self.part(store, ty, position))))
    }

    fn equate(&mut self, one: Graded, other: Graded, span: Span) {
        let (Some(one), Some(other)) = (self.branch(one), self.branch(other)) else { return };
        self.flows.below(one.slot, other.slot, span);
        self.flows.below(other.slot, one.slot, span);
        one.former.parts(|position| self.equate(one.parts[position], other.parts[position], span));
    }

    fn annotate(
        &mut self,
        store: &mut Store,
        skeleton: Type,
        grades: &mut dyn Iterator<Item = Grade>,
        span: Span,
        by: &[(Type, Graded)],
    ) -> Result<Graded, Refusal> {
        if let Some(&(_, replacement)) = by.iter().find(|&&(variable, _)| variable == skeleton) {
            return Ok(replacement);
        }
        let Some((former, parts)) = Former::of(store.type_node(skeleton)) else { return Ok(Graded::plain(skeleton)) };
        if store.is_ground(skeleton) && by.is_empty() {
            return Ok(Graded::plain(skeleton));
        }
        let grade = if former == Former::Returner { grades.next() } else { None };
        let slot = grade.map_or(Slot::UNIT, |grade| self.flows.fixed(grade, Cause::Annotation(span)));
        let parts = former.try_parts(|position| self.annotate(store, parts[position], grades, span, by))?;
        self.form(store, former, slot, parts)
    }

    fn assemble(&mut self, skeleton: Type, branch: Branch) -> Graded {
        if branch.former != Former::Returner && branch.parts.iter().all(|part| part.slots.is_none()) {
            return Graded::plain(skeleton);
        }
        self.branches.push(branch);
        Graded { skeleton, slots: NonZeroU32::new(self.branches.len() as u32) }
    }

    fn branch(&self, ty: Graded) -> Option<Branch> {
        ty.slots.map(|index| self.branches[index.get() as usize - 1])
    }
}
