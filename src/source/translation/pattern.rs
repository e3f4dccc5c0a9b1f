//! The patterns of clauses.

use super::table::TermClause;
use crate::name::Name;
use crate::source::language::{Form, Outline, outline, throwing};
use crate::syntax::{self, Diagnostic, Expr, ExprKind, Piece, Span, TypeKind};

pub(super) fn term_clause(pattern: &Expr, body: &Expr) -> Result<(&'static str, TermClause), Diagnostic> {
    let wrong = |expected: &str| not_a_pattern(pattern.span(), expected);
    let name_of = |expr: &Expr| match expr.kind() {
        ExprKind::Var(name) => Ok(*name),
        _ => Err(not_a_pattern(expr.span(), "a name for the operand: a clause has one form, as in `[[fst e]]`")),
    };
    let (form, parameter, binds, operands) = match pattern.kind() {
        ExprKind::Var(name) => (Form::Var(0), Some(*name), vec![], vec![]),
        ExprKind::Rec(..) | ExprKind::Match(..) => {
            let error = Diagnostic::new(pattern.span(), "a translation has no clause of its own for this form");
            return Err(error.help("`rec` is translated as `rec`, and data types as the clauses for sums are"));
        }
        ExprKind::Number(_) => return Err(wrong("`numeral n`, which stands for every numeral")),
        ExprKind::Apply(head, numeral, _) if name_of(head).is_ok_and(|name| name.as_str() == "numeral") => {
            (Form::Number(Default::default()), Some(name_of(numeral)?), vec![], vec![])
        }
        _ if let Some(Outline::Formed(form, _, operands)) = throwing(pattern) => {
            let (key, clause) = finish_clause(pattern, body, &form, None, &[], operands.into_iter().map(name_of))?;
            return Ok((key, TermClause { parameter: Some(clause.operands[0]), ..clause }));
        }
        ExprKind::Print(pieces, rest) => match &pieces[..] {
            [Piece::Value(line)] => (Form::Print(""), Some(name_of(line)?), vec![], vec![rest]),
            _ => return Err(wrong("`print l. e`, where `l` stands for every line")),
        },
        kind => {
            let Outline::Formed(form, binds, operands) = outline(pattern, false)? else {
                return Err(wrong("one source form"));
            };
            let (ExprKind::Error(label) | ExprKind::Read(label, ..) | ExprKind::Write(label, ..)) = kind else {
                return finish_clause(pattern, body, &form, None, &binds, operands.into_iter().map(name_of));
            };
            (form, Some(label.name), binds, operands)
        }
    };
    finish_clause(pattern, body, &form, parameter, &binds, operands.into_iter().map(name_of))
}

fn finish_clause(
    pattern: &Expr,
    body: &Expr,
    form: &Form,
    parameter: Option<Name>,
    binds: &[&syntax::Bind],
    operands: impl Iterator<Item = Result<Name, Diagnostic>>,
) -> Result<(&'static str, TermClause), Diagnostic> {
    let binders = binds.iter().map(|bind| {
        bind.name.filter(|_| bind.ty.is_none()).ok_or_else(|| not_a_pattern(bind.span, "a name without a type"))
    });
    let (binders, operands): (Vec<_>, Vec<_>) =
        (binders.collect::<Result<_, _>>()?, operands.collect::<Result<_, _>>()?);
    require_distinct(binders.iter().chain(&operands).copied().chain(parameter), pattern.span())?;
    let clause =
        TermClause { pattern: pattern.clone(), operands, binders, parameter, body: body.clone(), is_inherited: false };
    Ok((form.key().unwrap_or_default(), clause))
}

pub(super) fn part_names(part: &syntax::Type) -> Result<(Option<Name>, Name), Diagnostic> {
    match part.kind() {
        TypeKind::Named(ty) => Ok((None, *ty)),
        TypeKind::Effectful(effects, inner) if let ([effect], TypeKind::Named(ty)) = (&effects[..], inner.kind()) => {
            Ok((Some(effect.name), *ty))
        }
        _ => Err(not_a_pattern(part.span(), "a name for the type, as in `A`, or for its effect too, as in `<f> A`")),
    }
}

pub(super) fn require_distinct(names: impl Iterator<Item = Name>, span: Span) -> Result<(), Diagnostic> {
    let names: Vec<Name> = names.collect();
    match names.iter().enumerate().find(|&(position, name)| names[..position].contains(name)) {
        Some((_, name)) => Err(Diagnostic::new(span, format!("`{name}` stands for two things in this pattern"))),
        None => Ok(()),
    }
}

pub(super) fn not_a_pattern(span: Span, expected: &str) -> Diagnostic {
    Diagnostic::new(span, "this is not the pattern of a clause").help(format!("write {expected}"))
}
