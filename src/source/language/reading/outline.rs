//! Which surface forms belong to the source language.

use crate::name::Name;
use crate::source::language::Form;
use crate::syntax::{self, Bind, Binding, Diagnostic, Expr, ExprKind, Ident, Order, Pattern, Piece, Prefix, Side};

/// The top of a surface term, read as a source expression.
pub(crate) enum Outline<'e> {
    Named(Ident, Vec<&'e Expr>),
    Ascribed(&'e Expr, &'e syntax::Type),
    Formed(Form, Vec<&'e Bind>, Vec<&'e Expr>),
    Matched(&'e Expr, &'e [(Pattern, Expr)]),
}

pub(crate) fn outline(expr: &Expr, in_rule: bool) -> Result<Outline<'_>, Diagnostic> {
    let foreign = |what: &str, help: &str| {
        Err(Diagnostic::new(expr.span(), format!("{what} is not part of the source language")).help(help))
    };
    let (form, binds, operands) = match expr.kind() {
        &ExprKind::Var(name) => return Ok(Outline::Named(Ident { name, span: expr.span() }, Vec::new())),
        ExprKind::Fill(name, arguments) => return Ok(Outline::Named(*name, arguments.iter().collect())),
        ExprKind::Ascribe(inner, ty) => return Ok(Outline::Ascribed(inner, ty)),
        ExprKind::Spelt(_, inner) if matches!(inner.kind(), ExprKind::Bind(..)) => {
            return foreign("the pattern `()`", "write `_`, or `e1; e2`");
        }
        ExprKind::Spelt(_, inner) | ExprKind::Implied(inner) => return outline(inner, in_rule),
        ExprKind::OtherSide => return foreign("a named property", "write its equation"),
        ExprKind::Unit => (Form::Unit, vec![], vec![]),
        ExprKind::Bool(truth) => (Form::Bool(*truth), vec![], vec![]),
        ExprKind::Number(number) => (Form::Number(number.clone()), vec![], vec![]),
        ExprKind::Add(left, right) => (Form::Add, vec![], vec![left, right]),
        ExprKind::Pair(first, second) => (Form::Pair, vec![], vec![first, second]),
        ExprKind::Prefix(Prefix::Fst, pair) => (Form::Project(Side::First), vec![], vec![pair]),
        ExprKind::Prefix(Prefix::Snd, pair) => (Form::Project(Side::Second), vec![], vec![pair]),
        ExprKind::Prefix(Prefix::Inl, operand) => (Form::Inject(Side::First), vec![], vec![operand]),
        ExprKind::Prefix(Prefix::Inr, operand) => (Form::Inject(Side::Second), vec![], vec![operand]),
        ExprKind::Lambda(bind, body) => (Form::Lambda, vec![bind], vec![body]),
        ExprKind::Apply(function, argument, Order::OperandLast) => (Form::Apply, vec![], vec![function, argument]),
        ExprKind::Bind(binding, bound, bind, body) => {
            let form = match binding {
                Binding::LetBe | Binding::LetIn => Form::Let,
                Binding::LetStrict | Binding::Then(_) => Form::LetStrict,
                Binding::To if in_rule => Form::Then,
                Binding::To => return foreign("`to`", "write `let! x = e1 in e2`"),
                Binding::Need | Binding::Name => return foreign("this binding", "write `let x = e1 in e2`"),
            };
            (form, vec![bind], vec![bound, body])
        }
        ExprKind::If(test, when_true, when_false) => (Form::If, vec![], vec![test, when_true, when_false]),
        ExprKind::Case(sum, arms) => (Form::Case, vec![&arms[0].0, &arms[1].0], vec![sum, &arms[0].1, &arms[1].1]),
        ExprKind::Unpair(pair, binds, body) => (Form::Unpair, binds.iter().collect(), vec![pair, body]),
        ExprKind::Diverge => (Form::Diverge, vec![], vec![]),
        ExprKind::Error(error) => (Form::Error(error.name.as_str()), vec![], vec![]),
        ExprKind::Print(pieces, rest) => {
            let text =
                pieces.iter().map(|piece| if let Piece::Text(text) = piece { Some(text.as_str()) } else { None });
            let Some(line) = text.collect::<Option<String>>() else {
                return foreign("printing a value", "print strings only");
            };
            (Form::Print(Name::new(&line).as_str()), vec![], vec![rest])
        }
        ExprKind::Choose(first, second) => (Form::Choose, vec![], vec![first, second]),
        ExprKind::Read(cell, bind, rest) => (Form::Read(cell.name), vec![bind], vec![rest]),
        ExprKind::Write(cell, content, rest) => (Form::Write(cell.name), vec![], vec![content, rest]),
        ExprKind::Prefix(Prefix::Absurd, _) => return foreign("`absurd`", "source types have no `empty`"),
        ExprKind::Prefix(prefix, _) => {
            let word = format!("`{prefix:?}`").to_lowercase();
            return foreign(&word, "leave it out: the translation puts in `return`, `thunk` and `force`");
        }
        ExprKind::Apply(..) => return foreign("`` ` ``", "write the function first, as in `f x`"),
        ExprKind::Project(..) | ExprKind::Both(..) | ExprKind::Top | ExprKind::Record(_) | ExprKind::Select(..) => {
            return foreign("a pair of computations", "write `(e1, e2)`, `fst e` and `snd e`");
        }
        ExprKind::Match(subject, arms) => return Ok(Outline::Matched(subject, arms)),
        ExprKind::Callcc(bind, body) => (Form::Callcc, vec![bind], vec![body]),
        ExprKind::Rec(None, bind, body) => (Form::Rec, vec![bind], vec![body]),
        ExprKind::Rec(..) => return foreign("an approximant", "write `rec x. e`"),
        ExprKind::Translate(..) => return foreign("`[[ ]]`", "write the expression itself"),
        _ => {
            return foreign(
                "control",
                "write `callcc k. e` and `throw k e`, or state the claim in ECBPV, without `in`",
            );
        }
    };
    Ok(Outline::Formed(form, binds, operands))
}

/// `throw k e`
pub(crate) fn throwing(expr: &Expr) -> Option<Outline<'_>> {
    let ExprKind::Apply(head, operand, Order::OperandLast) = expr.kind() else { return None };
    let ExprKind::Apply(word, target, Order::OperandLast) = head.kind() else { return None };
    let is_throw = matches!(word.kind(), ExprKind::Var(name) if name.as_str() == "throw");
    is_throw.then(|| Outline::Formed(Form::Throw, Vec::new(), vec![target, operand]))
}
