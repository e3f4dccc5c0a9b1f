//! Source expressions to surface terms of ECBPV, by a table's clauses.
//!
//! Every variable that a clause binds gets a name that nothing in scope has, so nothing is captured.
//! A metavariable's holes take computations, so `e[a]` becomes `e[⟦a⟧]` under every translation.

use super::rewrite::{Rewrite, Rewritten};
use super::table::{Table, TermClause};
use super::types::{MAX_TRANSLATED_NODES, TypeTranslator};
use crate::name::Name;
use crate::source::language::{Form, Meta, MetaKind, Names, Term, World};
use crate::source::obligations::FORMS;
use crate::stack::deep;
use crate::syntax::{self, Bind, Binding, Diagnostic, Expr, ExprKind, Ident, Piece, Prefix, Span, TypeKind};

pub(crate) struct Translator<'a> {
    pub(crate) types: TypeTranslator<'a>,
    pub(crate) metas: &'a [Meta],
    names: Names,
    scope: Vec<Variable>,
    /// Lines, errors and cells stand for any, and are given the names that `schema_name` makes.
    pub(crate) is_schematic: bool,
    /// Errors should point into the clauses, which are in the script at hand.
    pub(crate) points_at_clauses: bool,
    /// A hole takes a variable and not an expression, which shows what a clause binds that variable to.
    pub(crate) holes_take_variables: bool,
    /// Variables around the translation that stand for errors.
    pub(crate) bound_errors: &'a [Name],
}

/// What a source variable is called in the translation.
#[derive(Clone, Copy)]
enum Variable {
    Bound(Name),
    /// The value that a `Form::Then` binds.
    Result(Name),
}

/// The name of a schema's variable for a line, an error or a cell. A clause cannot mention it.
pub(crate) fn schema_name(label: &str) -> Name {
    Name::new(&format!("{label}₀"))
}

impl<'a> Translator<'a> {
    pub(crate) fn new(table: &'a Table, world: &'a World, metas: &'a [Meta], place: Span) -> Self {
        let types = TypeTranslator {
            table,
            world,
            place,
            abstracts: Vec::new(),
            nodes: 0,
            limit: MAX_TRANSLATED_NODES,
            erases_effects: false,
        };
        let names = Names::avoiding(metas.iter().map(|meta| meta.name));
        Self {
            types,
            metas,
            names,
            scope: Vec::new(),
            is_schematic: false,
            points_at_clauses: false,
            holes_take_variables: false,
            bound_errors: &[],
        }
    }

    /// Keeps every clause from binding these names.
    pub(crate) fn reserve(&mut self, names: impl IntoIterator<Item = Name>) {
        self.names.reserve(names);
    }

    pub(crate) fn term(&mut self, term: &Term) -> Rewritten<Expr> {
        let outer = self.types.place;
        if term.span() != Span::default() {
            self.types.place = term.span();
        }
        let translated = deep(|| self.placed(term));
        self.types.place = outer;
        translated
    }

    fn placed(&mut self, term: &Term) -> Rewritten<Expr> {
        let named = |name: &str| Some(ExprKind::Var(Name::new(name)));
        let (key, parameter) = match term.form() {
            Form::Var(index) => match self.scope[self.scope.len() - 1 - index] {
                Variable::Bound(name) => ("variable", Some(ExprKind::Var(name))),
                Variable::Result(name) => {
                    return Ok(self.node(ExprKind::Prefix(Prefix::Return, self.node(ExprKind::Var(name)))));
                }
            },
            &Form::Meta(meta) => match self.metas[meta].kind {
                MetaKind::Expression => return self.filled(self.metas[meta].name, term.children()),
                MetaKind::Variable | MetaKind::Value => ("variable", Some(ExprKind::Var(self.metas[meta].name))),
                MetaKind::Numeral => ("numeral", Some(ExprKind::Var(self.metas[meta].name))),
                MetaKind::Total => ("numeral", self.total()),
            },
            Form::Ascribe(ty, effects) => {
                let ty = self.types.judgement("expr", &ty.clone().with(effects.unwrap_or(self.types.world.top())))?;
                return self.term(term.child(0)).map(|inner| self.node(ExprKind::Ascribe(inner, ty)));
            }
            Form::Then => return self.then(term),
            Form::Number(number) => ("numeral", Some(ExprKind::Number(number.clone()))),
            Form::Error(name) => ("error", named(name)),
            Form::Read(cell) => ("read", named(cell.as_str())),
            Form::Write(cell) => ("write", named(cell.as_str())),
            form => (form.key().unwrap_or_default(), None),
        };
        let table = self.types.table;
        let clause = table.terms.get(key).ok_or_else(|| uncovered(table, key, self.types.place))?;
        Site { translator: self, term, clause, parameter, bound: Vec::new() }.expr(&clause.body)
    }

    fn node(&self, kind: ExprKind) -> Expr {
        Expr::new(self.types.place, kind)
    }

    fn filled(&mut self, name: Name, fillers: &[Term]) -> Rewritten<Expr> {
        let fill = |filler: &Term| match *filler.form() {
            Form::Var(index) if self.holes_take_variables => {
                let (Variable::Bound(name) | Variable::Result(name)) = self.scope[self.scope.len() - 1 - index];
                Ok(self.node(ExprKind::Var(name)))
            }
            _ => self.term(filler),
        };
        let fillers: Vec<Expr> = fillers.iter().map(fill).collect::<Rewritten<_>>()?;
        let ident = Ident { name, span: self.types.place };
        Ok(self.node(if fillers.is_empty() { ExprKind::Var(name) } else { ExprKind::Fill(ident, fillers) }))
    }

    fn total(&self) -> Option<ExprKind> {
        let numerals = self.metas.iter().filter(|meta| meta.kind == MetaKind::Numeral);
        numerals.map(|meta| ExprKind::Var(meta.name)).reduce(|sum, next| ExprKind::Add(self.node(sum), self.node(next)))
    }

    /// `e1 to y. e2`, where `y` is a value and `e2` sees it as `return y`.
    fn then(&mut self, term: &Term) -> Rewritten<Expr> {
        let first = self.term(term.child(0))?;
        let name = self.names.enter(term.binders()[0].name.unwrap_or_else(|| Name::new("y")));
        self.scope.push(Variable::Result(name));
        let rest = self.term(term.child(1))?;
        self.scope.pop();
        self.names.leave();
        Ok(self.node(ExprKind::Bind(
            Binding::To,
            first,
            Bind { name: Some(name), span: self.types.place, ty: None },
            rest,
        )))
    }
}

/// The form whose clause has this name, as a message shows it.
pub(crate) fn form_text(key: &str) -> String {
    let form = FORMS.iter().find(|(name, _)| *name == key).map_or(key, |(_, text)| text);
    ["[x]", "[y]", "[x, y]"].iter().fold(form.to_owned(), |form, holes| form.replace(holes, ""))
}

pub(crate) fn uncovered(table: &Table, key: &str, span: Span) -> Diagnostic {
    let form = form_text(key);
    let error = Diagnostic::new(span, format!("the translation `{}` has no clause for `{form}`", table.name));
    error.help(match key {
        "let_strict" => "Levy's call-by-name cannot run a function without applying it; `lazy` has `let!`",
        _ => "add one to it, or use another translation",
    })
}

/// One use of a clause.
struct Site<'s, 'a> {
    translator: &'s mut Translator<'a>,
    term: &'s Term,
    clause: &'a TermClause,
    parameter: Option<ExprKind>,
    /// The clause's variables that are in scope, and their new names.
    bound: Vec<(Option<Name>, Option<Name>)>,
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
        let is_value = matches!(self.term.form(), Form::Var(_) | Form::Meta(_) | Form::Number(_));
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
            kind @ (TypeKind::Unit | TypeKind::Bool | TypeKind::Nat | TypeKind::Empty) => {
                Ok(syntax::Type::new(self.place(ty.span()), kind.clone()))
            }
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
