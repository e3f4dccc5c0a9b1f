//! Whole programs: how a translation starts one, and what one must then do.

use super::clause::Site;
use super::table::Table;
use super::terms::{Translator, Variable, schema_name};
use crate::name::Name;
use crate::source::language::{Form, Term, Ty, surface};
use crate::stack::deep;
use crate::syntax::{Expr, ExprKind, Ident, Piece, Prefix, Rewrite, Rewritten};

impl Table {
    /// The program that runs a closed expression with this translation.
    pub(crate) fn started(&self, translated: Expr) -> Expr {
        let Some(clause) = self.terms.get("run") else { return translated };
        Plug(&translated).expr(&clause.body).unwrap_or_else(|_| translated.clone())
    }
}

struct Plug<'a>(&'a Expr);

impl Rewrite for Plug<'_> {
    fn expr(&mut self, expr: &Expr) -> Rewritten<Expr> {
        if let ExprKind::Translate(..) = expr.kind() {
            Ok(self.0.clone())
        } else {
            deep(|| self.parts(expr)).map(Expr::from)
        }
    }
}

impl Translator<'_> {
    /// The same for an expression with variables.
    pub(crate) fn run(&mut self, term: &Term) -> Rewritten<Expr> {
        let Some(clause) = self.types.table.terms.get("run") else { return self.term(term) };
        Site { translator: self, term: &Form::Hole(0).of([term.clone()]), clause, parameter: None, bound: Vec::new() }
            .expr(&clause.body)
    }

    /// What a program must do if it is a result or starts with an operation: the same, and then run its continuation.
    /// Any other is simply run.
    pub(crate) fn performed(&mut self, term: &Term) -> Rewritten<Expr> {
        let label = |name: &str| Ident::new(schema_name(name));
        let constant = |term: &Term| surface(term, self.metas, &[]);
        let kind = match *term.form() {
            Form::Unit | Form::Bool(_) => ExprKind::Prefix(Prefix::Return, constant(term)),
            Form::Meta(meta) if self.metas[meta].kind.is_numeral() => ExprKind::Prefix(Prefix::Return, constant(term)),
            Form::Diverge => ExprKind::Diverge,
            Form::Error(name) => ExprKind::Error(label(name)),
            Form::Print(line) => {
                ExprKind::Print(vec![Piece::Value(self.variable(schema_name(line)))], self.run(term.child(0))?)
            }
            Form::Choose => ExprKind::Choose(self.run(term.child(0))?, self.run(term.child(1))?),
            Form::Write(cell) => {
                ExprKind::Write(label(cell.as_str()), constant(term.child(0)), self.run(term.child(1))?)
            }
            Form::Read(cell) => {
                let name = self.names.enter(Name::new("a"));
                let (bind, rest) =
                    self.under(Variable::Numeral(name), |this| this.with_content(cell, name, term.child(0)))?;
                ExprKind::Read(label(cell.as_str()), bind, rest)
            }
            _ => return self.run(term),
        };
        Ok(self.node(kind))
    }

    /// Runs `rest` with the constant that `content` stands for in place of its variable.
    fn with_content(&mut self, cell: Name, content: Name, rest: &Term) -> Rewritten<Expr> {
        let (world, test) = (self.types.world, self.variable(content));
        let mut with = |constant: Form| self.run(&rest.substitute(&[constant.leaf()], 1));
        match world.cell_position(cell).map(|position| &world.cells[position].ty) {
            Some(Ty::Bool) => Ok(ExprKind::If(test, with(Form::Bool(true))?, with(Form::Bool(false))?).into()),
            Some(Ty::Nat) => with(Form::Var(0)),
            _ => with(Form::Unit),
        }
    }
}
