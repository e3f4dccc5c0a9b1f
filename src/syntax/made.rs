//! Constructors and their patterns, for terms that the program itself writes.

use super::{Expr, ExprKind, Ident, Order, Pattern, PatternKind, Span};
use crate::name::Name;

impl Expr {
    pub(crate) fn constructed(constructor: Name, fields: impl IntoIterator<Item = Expr>, span: Span) -> Self {
        let apply = |function, field| Self::new(span, ExprKind::Apply(function, field, Order::OperandLast));
        fields.into_iter().fold(Self::new(span, ExprKind::Var(constructor)), apply)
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
