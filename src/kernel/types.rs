//! Hash-consed types.

use super::{Effects, Refusal, Store};
use crate::name::Name;
use crate::stack::deep;

/// Counted without sharing, so that every walk over a type is bounded.
pub(crate) const MAX_TYPE_SIZE: u32 = 1_000_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Type(u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum TypeNode {
    Unit,
    Empty,
    Nat,
    Product(Type, Type),
    Sum(Type, Type),
    Thunk(Type),
    Stack(Type),
    Returner(Effects, Type),
    Function(Type, Type),
    With(Type, Type),
    Top,
    Abstract(Abstract),
    /// What `print` prints.
    Line,
    ErrorName,
    /// A storage cell with this content.
    Cell(Type),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Abstract {
    pub(crate) name: Name,
    pub(crate) class: Class,
}

/// What an abstract type ranges over. The effects bound every `F` in it, so *quiet* is `Value(DIVERGE)`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Class {
    Ground,
    Value(Effects),
    Computation(Effects),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Sort {
    Value,
    Computation,
    /// The parameter of an operation. No variable has this sort, so a label is always a constant.
    Label,
}

#[derive(Clone, Copy)]
pub(super) struct TypeInfo {
    skeleton: Type,
    size: u32,
    mentions: Effects,
    ground: bool,
    polymorphic: bool,
}

impl Type {
    pub(crate) const UNIT: Self = Self(0);
    pub(crate) const EMPTY: Self = Self(1);
    pub(crate) const NAT: Self = Self(2);
    pub(crate) const TOP: Self = Self(3);
    pub(crate) const LINE: Self = Self(4);
    pub(crate) const ERROR_NAME: Self = Self(5);
    pub(crate) const BOOL: Self = Self(6);

    /// The nodes of the constants above, in order.
    pub(super) const FIRST: [TypeNode; 7] = {
        use TypeNode::*;
        [Unit, Empty, Nat, Top, Line, ErrorName, Sum(Self::UNIT, Self::UNIT)]
    };
}

impl TypeNode {
    /// The parts, each with the sort that it must have.
    pub(crate) fn parts(self) -> impl Iterator<Item = (Type, Sort)> {
        use {Sort::*, TypeNode::*};
        let parts = match self {
            Product(first, second) | Sum(first, second) => [Some((first, Value)), Some((second, Value))],
            Function(from, to) => [Some((from, Value)), Some((to, Computation))],
            With(first, second) => [Some((first, Computation)), Some((second, Computation))],
            Thunk(part) | Stack(part) => [Some((part, Computation)), None],
            Returner(_, part) | Cell(part) => [Some((part, Value)), None],
            Unit | Empty | Nat | Top | Abstract(_) | Line | ErrorName => [None, None],
        };
        parts.into_iter().flatten()
    }

    pub(crate) fn try_map<E>(self, mut map: impl FnMut(Type) -> Result<Type, E>) -> Result<Self, E> {
        use TypeNode::*;
        Ok(match self {
            Product(first, second) => Product(map(first)?, map(second)?),
            Sum(first, second) => Sum(map(first)?, map(second)?),
            Function(from, to) => Function(map(from)?, map(to)?),
            With(first, second) => With(map(first)?, map(second)?),
            Thunk(part) => Thunk(map(part)?),
            Stack(part) => Stack(map(part)?),
            Returner(effects, part) => Returner(effects, map(part)?),
            Cell(part) => Cell(map(part)?),
            Unit | Empty | Nat | Top | Abstract(_) | Line | ErrorName => self,
        })
    }
}

impl Store {
    #[inline]
    pub(crate) fn make_type(&mut self, node: TypeNode) -> Result<Type, Refusal> {
        self.types.find(&node).map_or_else(|| self.make_new_type(node), |id| Ok(Type(id)))
    }

    #[inline(never)]
    fn make_new_type(&mut self, node: TypeNode) -> Result<Type, Refusal> {
        use TypeNode::*;
        let (mentions, ground) = match node {
            Returner(effects, _) => (effects, false),
            Stack(_) => (self.top(), false),
            Abstract(self::Abstract { class: Class::Value(bound) | Class::Computation(bound), .. }) => (bound, false),
            Unit | Empty | Nat | Product(..) | Sum(..) | Abstract(_) => (Effects::NONE, true),
            _ => (Effects::NONE, false),
        };
        let polymorphic = matches!(node, Abstract(_));
        let mut info = TypeInfo { skeleton: Type::UNIT, size: 1, mentions, ground, polymorphic };
        for (part, sort) in node.parts() {
            if self.sort(part) != sort {
                return Err(Refusal::IllFormedType);
            }
            let part = self.type_info(part);
            info.size += part.size;
            info.mentions = info.mentions | part.mentions;
            info.ground &= part.ground;
            info.polymorphic |= part.polymorphic;
        }
        if info.size > MAX_TYPE_SIZE {
            return Err(Refusal::TypeTooLarge);
        }
        let erased = match node.try_map(|part| Ok::<_, Refusal>(self.skeleton(part)))? {
            Returner(_, result) => Returner(Effects::NONE, result),
            other => other,
        };
        info.skeleton = if erased == node { Type(self.types.len() as u32) } else { self.make_type(erased)? };
        Ok(Type(self.types.insert(node, info)))
    }

    #[inline]
    pub(crate) fn type_node(&self, ty: Type) -> TypeNode {
        self.types.get(ty.0).0
    }

    #[inline]
    pub(crate) fn sort(&self, ty: Type) -> Sort {
        use TypeNode::*;
        match self.type_node(ty) {
            Returner(..) | Function(..) | With(..) | Top => Sort::Computation,
            Abstract(self::Abstract { class: Class::Computation(_), .. }) => Sort::Computation,
            Line | ErrorName | Cell(_) => Sort::Label,
            Unit | Empty | Nat | Product(..) | Sum(..) | Thunk(_) | Stack(_) | Abstract(_) => Sort::Value,
        }
    }

    /// The type with its effects erased.
    #[inline]
    pub(crate) fn skeleton(&self, ty: Type) -> Type {
        self.type_info(ty).skeleton
    }

    pub(crate) fn is_ground(&self, ty: Type) -> bool {
        self.type_info(ty).ground
    }

    /// Whether an abstract type occurs in it.
    pub(crate) fn is_polymorphic(&self, ty: Type) -> bool {
        self.type_info(ty).polymorphic
    }

    /// Every effect at any depth. A stack may do anything, and an abstract type what its class allows.
    pub(crate) fn mentions(&self, ty: Type) -> Effects {
        self.type_info(ty).mentions
    }

    /// Puts `by` in place of the abstract types `variables`, and keeps of the effects written in `ty` those in `keep`.
    #[inline]
    pub(crate) fn substitute_types(
        &mut self,
        ty: Type,
        variables: &[Type],
        by: &[Type],
        keep: Effects,
    ) -> Result<Type, Refusal> {
        match variables.iter().position(|&variable| variable == ty) {
            Some(position) => by.get(position).copied().ok_or(Refusal::Arity),
            None => self.substitute_in_parts(ty, variables, by, keep),
        }
    }

    fn substitute_in_parts(
        &mut self,
        ty: Type,
        variables: &[Type],
        by: &[Type],
        keep: Effects,
    ) -> Result<Type, Refusal> {
        if !self.is_polymorphic(ty) && self.mentions(ty).within(keep) {
            return Ok(ty);
        }
        let node = deep(|| self.type_node(ty).try_map(|part| self.substitute_types(part, variables, by, keep)))?;
        self.make_type(match node {
            TypeNode::Returner(effects, result) => TypeNode::Returner(effects & keep, result),
            other => other,
        })
    }

    #[inline]
    fn type_info(&self, ty: Type) -> TypeInfo {
        self.types.get(ty.0).1
    }
}
