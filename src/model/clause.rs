//! One use of a model's clause: its body, with the denotations of the parts and its own variables renamed.

use super::table::Row;
use super::terms::Denoter;
use crate::kernel::{Term, Type};
use crate::name::Name;
use crate::stack::deep;
use crate::syntax::{Bind, Diagnostic, Expr, ExprKind, Rewrite, Rewritten};

pub(super) struct Site<'s, 'a> {
    pub(super) denoter: &'s mut Denoter<'a>,
    pub(super) row: &'a Row<Expr>,
    /// Absent in a clause for `algebra`, whose parts are `types`.
    pub(super) term: Option<Term>,
    pub(super) types: Vec<Type>,
    /// The clause's variables that are in scope, and their new names.
    pub(super) bound: Vec<(Option<Name>, Option<Name>)>,
}

impl Site<'_, '_> {
    fn renamed(&self, name: Name) -> Option<Name> {
        self.bound.iter().rev().find(|(written, _)| *written == Some(name)).and_then(|&(_, new)| new)
    }

    fn part(&mut self, inside: &Expr) -> Rewritten<Expr> {
        let position =
            self.row.parts.iter().position(|&name| matches!(*inside.kind(), ExprKind::Var(own) if own == name));
        let position = position.ok_or_else(|| Diagnostic::new(inside.span(), "this is not a part of the pattern"))?;
        let Some(term) = self.term else { return self.denoter.structure(self.types[position]) };
        let (store, mut variable) = (self.denoter.store, None);
        if let Some(binder) = self.row.binder.filter(|_| store.op(term).binds(position) > 0) {
            let unbound = || {
                Diagnostic::new(
                    inside.span(),
                    format!("this may mention `{binder}`, which the clause does not bind here"),
                )
            };
            variable = Some(ExprKind::Var(self.renamed(binder).ok_or_else(unbound)?).into());
        }
        self.denoter.under(variable, store.children(term)[position])
    }
}

impl Rewrite for Site<'_, '_> {
    fn expr(&mut self, expr: &Expr) -> Rewritten<Expr> {
        self.denoter.count_node()?;
        let fail = |message: String, help: &str| Err(Diagnostic::new(expr.span(), message).help(help).into());
        match *expr.kind() {
            ExprKind::Translate(ref inside, None) => self.part(inside),
            ExprKind::Var(name) if let Some(new) = self.renamed(name) => Ok(ExprKind::Var(new).into()),
            ExprKind::Var(name) if let ("algebra", Some(term)) = (name.as_str(), self.term) => {
                self.denoter.structure(self.denoter.store.type_of(term))
            }
            _ if let Some((name, _)) = expr.as_named()
                && !self.denoter.own_names.contains(&name.name) =>
            {
                fail(
                    format!("`{}` is not bound in this clause", name.name),
                    "a part of the pattern is written in `[[ ]]`",
                )
            }
            ExprKind::Match(..) | ExprKind::Translate(..) => {
                fail("a clause cannot have this form".into(), "put it in a `def` of the model")
            }
            _ => deep(|| self.parts(expr)).map(Expr::from),
        }
    }

    fn enter(&mut self, bind: &Bind) -> Rewritten<Bind> {
        let name = bind.name.map(|own| self.denoter.names.enter(own));
        self.bound.push((bind.name, name));
        Ok(Bind { name, ..bind.clone() })
    }

    fn leave(&mut self) {
        if let Some((Some(_), _)) = self.bound.pop() {
            self.denoter.names.leave();
        }
    }
}
