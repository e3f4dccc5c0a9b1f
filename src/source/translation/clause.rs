//! One use of a clause: its body, with the operands translated and its own variables renamed.

use super::table::TermClause;
use super::terms::{Translator, Variable, schema_name};
use crate::name::Name;
use crate::source::language::{Form, Term};
use crate::stack::deep;
use crate::syntax::{self, Bind, Diagnostic, Expr, ExprKind, Ident, Piece, Span, TypeKind};
use crate::syntax::{Rewrite, Rewritten};

/// One use of a clause.
pub(super) struct Site<'s, 'a> {
    pub(super) translator: &'s mut Translator<'a>,
    pub(super) term: &'s Term,
    pub(super) clause: &'a TermClause,
    pub(super) parameter: Option<ExprKind>,
    /// The clause's variables that are in scope, and their new names.
    pub(super) bound: Vec<(Option<Name>, Option<Name>)>,
}

impl Site<'_, '_> {
    fn place(&self, in_clause: Span) -> Span {
        if self.translator.points_at_clauses && !self.clause.is_inherited {
            in_clause
        } else {
            self.translator.types.place
        }
    }

    fn fault(&self, in_clause: Span, message: String, help: &str) -> Box<Diagnostic> {
        Diagnostic::new(self.place(in_clause), message).help(help).into()
    }

    fn renamed(&self, name: Name) -> Option<Name> {
        self.bound.iter().rev().find(|(written, _)| *written == Some(name)).and_then(|&(_, new)| new)
    }

    fn is_parameter(&self, name: Name) -> bool {
        self.clause.parameter == Some(name) && self.renamed(name).is_none()
    }

    /// The source term's own error or cell, if that is what the clause names.
    fn label(&self, ident: Ident) -> Option<Ident> {
        let &ExprKind::Var(name) = self.parameter.as_ref().filter(|_| self.clause.parameter == Some(ident.name))?
        else {
            return None;
        };
        let name = if self.translator.is_schematic { schema_name(name.as_str()) } else { name };
        Some(Ident { name, span: self.place(ident.span) })
    }

    fn variable(&self, name: Name, span: Span) -> Rewritten<ExprKind> {
        let is_value = matches!(self.term.form(), Form::Var(_) | Form::Meta(_) | Form::Number(_) | Form::Throw);
        let parameter = || self.parameter.clone().filter(|_| is_value && self.is_parameter(name));
        self.renamed(name).map(ExprKind::Var).or_else(parameter).ok_or_else(|| {
            let help = match self.clause.operands.contains(&name) {
                true => format!("write `[[{name}]]` for the translation of this operand"),
                false => "a clause can mention only what it binds, and the names in its pattern".to_owned(),
            };
            self.fault(span, format!("`{name}` is not bound in this clause"), &help)
        })
    }

    fn operand(&mut self, inside: &Expr) -> Rewritten<Expr> {
        let is_named = |operand: &Name| matches!(inside.kind(), ExprKind::Var(name) if name == operand);
        let Some(position) = self.clause.operands.iter().position(is_named) else {
            return Err(self.fault(
                inside.span(),
                "this is not an operand of the pattern".into(),
                "write `[[e]]`, where the pattern has `e`",
            ));
        };
        let outer = self.translator.scope.len();
        for &binder in &self.clause.binders[self.term.form().binds(position)] {
            let message = || format!("this operand may mention `{binder}`, which the clause does not bind here");
            let name = self
                .renamed(binder)
                .ok_or_else(|| self.fault(inside.span(), message(), "bind it around the operand"))?;
            self.translator.scope.push(Variable::Bound(name));
        }
        let translated = self.translator.term(self.term.child(position))?;
        self.translator.scope.truncate(outer);
        Ok(if self.translator.points_at_clauses {
            Expr::new(self.place(inside.span()), translated.kind().clone())
        } else {
            translated
        })
    }
}

impl Rewrite for Site<'_, '_> {
    fn expr(&mut self, expr: &Expr) -> Rewritten<Expr> {
        self.translator.types.count_node()?;
        let kind = match expr.kind() {
            &ExprKind::Var(name) => self.variable(name, expr.span())?,
            ExprKind::Translate(inside, None) => return self.operand(inside),
            ExprKind::Translate(..) | ExprKind::Fill(..) => {
                let message = "a clause cannot use a definition or another translation".into();
                return Err(self.fault(expr.span(), message, "write the term out"));
            }
            ExprKind::Match(..) => {
                let help = "use `if`, `case` with `inl` and `inr`, or a pair's two variables";
                return Err(self.fault(expr.span(), "a clause cannot have these patterns".into(), help));
            }
            _ => deep(|| self.parts(expr))?,
        };
        Ok(Expr::new(self.place(expr.span()), kind))
    }

    /// Where the clause binds one of the pattern's variables, that has the source's name and annotation.
    fn enter(&mut self, bind: &Bind) -> Rewritten<Bind> {
        let source =
            self.clause.binders.iter().position(|&binder| Some(binder) == bind.name).map(|at| &self.term.binders()[at]);
        let ty = match (source.and_then(|binder| binder.ty.as_ref()), &bind.ty) {
            (Some(written), _) => Some(self.translator.types.judgement("var", written)?),
            (None, own) => own.as_ref().map(|ty| self.ty(ty)).transpose()?,
        };
        let name =
            bind.name.map(|own| self.translator.names.enter(source.and_then(|binder| binder.name).unwrap_or(own)));
        self.bound.push((bind.name, name));
        Ok(Bind { name, span: self.place(bind.span), ty })
    }

    fn leave(&mut self) {
        if let Some((Some(_), _)) = self.bound.pop() {
            self.translator.names.leave();
        }
    }

    fn error_name(&mut self, name: Ident) -> Rewritten<Ident> {
        match self.label(name).filter(|_| matches!(self.term.form(), Form::Error(_))) {
            Some(label) => Ok(label),
            None if self.translator.bound_errors.contains(&name.name) => {
                let message =
                    format!("a clause raises the error `{}`, and the claim has a variable of that name", name.name);
                Err(self.fault(name.span, message, "rename the variable"))
            }
            None if !name.name.as_str().ends_with('₀') => Ok(Ident { span: self.place(name.span), ..name }),
            None => {
                Err(self.fault(name.span, "names that end in `₀` are kept for obligations".into(), "rename the error"))
            }
        }
    }

    fn cell(&mut self, name: Ident) -> Rewritten<Ident> {
        let label = self.label(name).filter(|_| matches!(self.term.form(), Form::Read(_) | Form::Write(_)));
        label
            .ok_or_else(|| self.fault(name.span, "a clause can use only the cell in its pattern".into(), "remove this"))
    }

    /// A clause stands for terms of every type, so it can name only a type that has no parts.
    fn ty(&mut self, ty: &syntax::Type) -> Rewritten<syntax::Type> {
        match ty.kind() {
            kind @ (TypeKind::Unit
            | TypeKind::Bool
            | TypeKind::Nat
            | TypeKind::Empty
            | TypeKind::One
            | TypeKind::Zero) => Ok(syntax::Type::new(self.place(ty.span()), kind.clone())),
            _ => {
                Err(self.fault(ty.span(), "the types in a clause's term are inferred".into(), "remove this annotation"))
            }
        }
    }

    fn piece(&mut self, value: &Expr) -> Rewritten<Piece> {
        match (self.term.form(), value.kind()) {
            (&Form::Print(line), &ExprKind::Var(name)) if self.is_parameter(name) => {
                Ok(match self.translator.is_schematic {
                    true => Piece::Value(self.translator.node(ExprKind::Var(schema_name(line)))),
                    false => Piece::Text(line.to_owned()),
                })
            }
            _ => self.expr(value).map(Piece::Value),
        }
    }
}
