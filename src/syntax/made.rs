//! Helpers for the terms, types and patterns that the program itself writes.

use super::{Expr, ExprKind, Ident, Order, Pattern, PatternKind, Span, Type, TypeKind};
use crate::name::Name;
use crate::stack::deep;

impl Expr {
    pub(crate) fn constructed(constructor: Name, fields: impl IntoIterator<Item = Expr>, span: Span) -> Self {
        let apply = |function, field| Self::new(span, ExprKind::Apply(function, field, Order::OperandLast));
        fields.into_iter().fold(Self::new(span, ExprKind::Var(constructor)), apply)
    }
}

impl Type {
    /// The same former over other parts.
    pub(crate) fn map<E>(&self, mut map: impl FnMut(&Self) -> Result<Self, E>) -> Result<Self, E> {
        use TypeKind::*;
        let mut part = |part: &Self| deep(|| map(part));
        let kind = match self.kind() {
            Applied(name, parts) => Applied(*name, parts.iter().map(part).collect::<Result<_, _>>()?),
            Record(fields) => {
                Record(fields.iter().map(|(label, own)| Ok((*label, part(own)?))).collect::<Result<_, _>>()?)
            }
            Map(one, other) => Map(part(one)?, part(other)?),
            Linear(one, other) => Linear(part(one)?, part(other)?),
            Product(one, other) => Product(part(one)?, part(other)?),
            Sum(one, other) => Sum(part(one)?, part(other)?),
            With(one, other) => With(part(one)?, part(other)?),
            Function(one, other) => Function(part(one)?, part(other)?),
            Thunk(inner) => Thunk(part(inner)?),
            Stack(inner) => Stack(part(inner)?),
            Translate(inner) => Translate(part(inner)?),
            Returner(effects, inner) => Returner(effects.clone(), part(inner)?),
            Effectful(effects, inner) => Effectful(effects.clone(), part(inner)?),
            leaf => leaf.clone(),
        };
        Ok(Self::new(self.span(), kind))
    }

    /// The names in it that take no arguments, from the left.
    pub(crate) fn names(&self) -> Vec<Name> {
        let mut names = if let TypeKind::Named(name) = *self.kind() { vec![name] } else { Vec::new() };
        let Ok(_) = self.map::<std::convert::Infallible>(|part| {
            names.extend(part.names());
            Ok(part.clone())
        });
        names
    }
}

impl Pattern {
    /// A constructor with a variable or `_` for each field.
    pub(crate) fn flat(name: Name, variables: impl IntoIterator<Item = Option<Name>>, span: Span) -> Self {
        let fields: Vec<Self> = variables.into_iter().map(|name| Self::new(span, PatternKind::Name(name))).collect();
        let kind = if fields.is_empty() {
            PatternKind::Name(Some(name))
        } else {
            PatternKind::Constructor(Ident { name, span }, fields)
        };
        Self::new(span, kind)
    }

    /// `0` and `m + 1`
    pub(crate) fn of_numbers(less: Option<Name>, span: Span) -> [Self; 2] {
        let less = Self::new(span, PatternKind::Name(less));
        [PatternKind::Number(0_u32.into()), PatternKind::Plus(less, 1_u32.into())].map(|kind| Self::new(span, kind))
    }
}
