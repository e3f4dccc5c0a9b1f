//! The type formers.

use super::{DataId, Effects};
use crate::name::Name;

/// Counted without sharing, so that every walk over a type is bounded.
pub(crate) const MAX_TYPE_SIZE: u32 = 1_000_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Type(pub(super) u32);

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
    /// A value type with no constructor. In a product of computations, `Labels -> top` says what its parts are called.
    Labels(Name),
    /// `A => B`, the total and pure functions.
    Map(Type, Type),
    /// A declared type. Its one part holds its arguments so that it is covariant: see [`super::Store::data_type`].
    Data(DataId, Type),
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
            Product(first, second) | Sum(first, second) | Map(first, second) => {
                [Some((first, Value)), Some((second, Value))]
            }
            Function(from, to) => [Some((from, Value)), Some((to, Computation))],
            With(first, second) => [Some((first, Computation)), Some((second, Computation))],
            Thunk(part) | Stack(part) => [Some((part, Computation)), None],
            Returner(_, part) | Cell(part) | Data(_, part) => [Some((part, Value)), None],
            Unit | Empty | Nat | Top | Abstract(_) | Line | ErrorName | Labels(_) => [None, None],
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
            Map(from, to) => Map(map(from)?, map(to)?),
            Data(data, part) => Data(data, map(part)?),
            Unit | Empty | Nat | Top | Abstract(_) | Line | ErrorName | Labels(_) => self,
        })
    }
}
