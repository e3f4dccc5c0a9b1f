//! The type formers that have parts.

use crate::elaborate::records::from_pairs;
use crate::kernel::{Data, DataId, Effects, Sort, Store, Type, TypeNode};
use crate::name::Name;
use crate::stack::deep;
use crate::syntax::{self, TypeKind};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Former {
    Product,
    Sum,
    Thunk,
    Stack,
    Returner,
    Function,
    With,
    Cell,
    Map,
    Data(DataId),
}

impl Former {
    pub(in crate::elaborate) fn of(node: TypeNode) -> Option<(Self, [Type; 2])> {
        Some(match node {
            TypeNode::Product(first, second) => (Self::Product, [first, second]),
            TypeNode::Sum(first, second) => (Self::Sum, [first, second]),
            TypeNode::Function(from, to) => (Self::Function, [from, to]),
            TypeNode::With(first, second) => (Self::With, [first, second]),
            TypeNode::Thunk(part) => (Self::Thunk, [part; 2]),
            TypeNode::Stack(part) => (Self::Stack, [part; 2]),
            TypeNode::Returner(_, part) => (Self::Returner, [part; 2]),
            TypeNode::Cell(part) => (Self::Cell, [part; 2]),
            TypeNode::Map(from, to) => (Self::Map, [from, to]),
            TypeNode::Data(data, part) => (Self::Data(data), [part; 2]),
            _ => return None,
        })
    }

    pub(in crate::elaborate) fn node(self, effects: Effects, [first, second]: [Type; 2]) -> TypeNode {
        match self {
            Self::Product => TypeNode::Product(first, second),
            Self::Sum => TypeNode::Sum(first, second),
            Self::Function => TypeNode::Function(first, second),
            Self::With => TypeNode::With(first, second),
            Self::Thunk => TypeNode::Thunk(first),
            Self::Stack => TypeNode::Stack(first),
            Self::Returner => TypeNode::Returner(effects, first),
            Self::Cell => TypeNode::Cell(first),
            Self::Map => TypeNode::Map(first, second),
            Self::Data(data) => TypeNode::Data(data, first),
        }
    }

    /// Applies `map` to each part's position, once for a former of one part.
    pub(in crate::elaborate) fn try_parts<T: Clone, E>(
        self,
        mut map: impl FnMut(usize) -> Result<T, E>,
    ) -> Result<[T; 2], E> {
        deep(|| {
            let first = map(0)?;
            let binary = matches!(self, Self::Product | Self::Sum | Self::Function | Self::With | Self::Map);
            let second = if binary { map(1)? } else { first.clone() };
            Ok([first, second])
        })
    }

    pub(in crate::elaborate) fn parts<T: Clone>(self, mut map: impl FnMut(usize) -> T) -> [T; 2] {
        let Ok(parts) = self.try_parts(|position| Ok::<T, std::convert::Infallible>(map(position)));
        parts
    }

    pub(in crate::elaborate) fn surface(
        self,
        store: &Store,
        effects: Option<Vec<String>>,
        [first, second]: [syntax::Type; 2],
    ) -> syntax::Type {
        let named = |names: Vec<String>| names.iter().map(|name| syntax::Ident::new(Name::new(name))).collect();
        syntax::Type::from(match self {
            Self::Sum if matches!((first.kind(), second.kind()), (TypeKind::Unit, TypeKind::Unit)) => TypeKind::Bool,
            Self::Product => TypeKind::Product(first, second),
            Self::Sum => TypeKind::Sum(first, second),
            Self::Function => TypeKind::Function(first, second),
            Self::With => from_pairs(&first, &second).unwrap_or(TypeKind::With(first, second)),
            Self::Thunk => TypeKind::Thunk(first),
            Self::Stack => TypeKind::Stack(first),
            Self::Returner => TypeKind::Returner(effects.map(named), first),
            Self::Cell => return first,
            Self::Map => TypeKind::Map(first, second),
            Self::Data(data) => applied(store.data(data), &first),
        })
    }

    pub(super) fn sort(self) -> Sort {
        match self {
            Self::Product | Self::Sum | Self::Thunk | Self::Stack | Self::Map | Self::Data(_) => Sort::Value,
            Self::Returner | Self::Function | Self::With => Sort::Computation,
            Self::Cell => Sort::Label,
        }
    }

    pub(super) fn part_sort(self, position: usize) -> Sort {
        match (self, position) {
            (Self::Thunk | Self::Stack | Self::With, _) | (Self::Function, 1) => Sort::Computation,
            _ => Sort::Value,
        }
    }
}

/// The type, from the way that [`Store::data_type`] holds its arguments.
fn applied(data: &Data, mut held: &syntax::Type) -> TypeKind {
    let mut arguments = Vec::new();
    for usage in &data.profile.usages {
        let TypeKind::Product(view, rest) = held.kind() else { break };
        let inside = if let (TypeKind::Stack(function), true) = (view.kind(), usage.takes) { function } else { view };
        arguments.push(match inside.kind() {
            TypeKind::Map(argument, _) | TypeKind::Function(argument, _) if usage.takes => argument.clone(),
            _ => view.clone(),
        });
        held = rest;
    }
    if arguments.is_empty() {
        TypeKind::Named(data.name)
    } else {
        TypeKind::Applied(syntax::Ident::new(data.name), arguments)
    }
}
