//! Where a term needs parentheses.

use crate::syntax::{Binding, Expr, ExprKind, Order, Prefix, Sequencing, Spelling};

/// The rule of the grammar that a place in a term is parsed by.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(super) enum Rule {
    Term,
    Push,
    Sum,
    Application,
    Prefix,
    Atom,
}

/// What comes after a place, which a form that reaches to the right must not swallow.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(super) enum Next {
    Nothing,
    /// `to`, `need`, `name` or a backquote.
    Connective,
    Plus,
    Argument,
}

/// What a term is as the grammar sees it.
fn outermost(mut expr: &Expr) -> &ExprKind {
    while let ExprKind::Marked(inner) | ExprKind::Spelt(Spelling::Pattern, inner) = expr.kind() {
        expr = inner;
    }
    expr.kind()
}

pub(super) fn is_implied(rest: &Expr) -> bool {
    matches!(rest.kind(), ExprKind::Implied(_))
}

pub(super) fn is_open(expr: &Expr) -> bool {
    use ExprKind::*;
    match outermost(expr) {
        Bind(binding, ..) => !is_infix(*binding),
        Read(.., rest) => !is_implied(rest),
        kind => matches!(
            kind,
            Lambda(..) | If(..) | Print(..) | Write(..) | LetStack(..) | Callcc(..) | ChangeStack(..) | Rec(..)
        ),
    }
}

fn is_infix(binding: Binding) -> bool {
    matches!(binding, Binding::To | Binding::Need | Binding::Name | Binding::Then(Sequencing::Semicolon))
}

/// Whether a term can stand in a place without parentheses.
pub(super) fn fits(expr: &Expr, rule: Rule, next: Next) -> bool {
    use ExprKind::{Apply, Project, Select};
    match outermost(expr) {
        ExprKind::Print(.., rest) | ExprKind::Write(.., rest) if is_implied(rest) => rule <= Rule::Push,
        _ if is_open(expr) => rule == Rule::Term,
        ExprKind::Bind(..) | ExprKind::Spelt(Spelling::OpenMatch, _) => rule == Rule::Term,
        Apply(.., Order::OperandFirst) | Project(.., Order::OperandFirst) | Select(.., Order::OperandFirst) => {
            rule <= Rule::Push
        }
        ExprKind::Add(..) => rule <= Rule::Sum,
        Apply(..) | Project(..) | Select(..) => rule <= Rule::Application,
        ExprKind::Prefix(Prefix::Return, _) => rule <= Rule::Prefix && next < Next::Plus,
        ExprKind::Prefix(Prefix::Thunk, _) => rule <= Rule::Prefix && next < Next::Argument,
        ExprKind::Prefix(..) | ExprKind::Error(_) => rule <= Rule::Prefix,
        _ => true,
    }
}

/// Whether it may have a `;` outside brackets.
pub(super) fn has_open_semicolon(mut expr: &Expr) -> bool {
    use ExprKind::*;
    loop {
        expr = match expr.kind() {
            Bind(Binding::Then(sequencing), ..) if *sequencing != Sequencing::Let => return true,
            Bind(.., last) | Lambda(_, last) | If(.., last) | Print(_, last) | Read(.., last) | Write(.., last) => last,
            LetStack(_, last)
            | Callcc(_, last)
            | ChangeStack(_, last)
            | Rec(_, _, last)
            | Prefix(_, last)
            | Marked(last)
            | Unpair(.., last)
            | Add(_, last) => last,
            Spelt(Spelling::OpenMatch | Spelling::Pattern, last) => last,
            Apply(last, _, Order::OperandFirst)
            | Project(last, _, Order::OperandFirst)
            | Select(last, _, Order::OperandFirst) => last,
            _ => return false,
        };
    }
}
