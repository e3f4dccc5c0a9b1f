//! Source expressions to surface terms of ECBPV, by a table's clauses.
//!
//! Every variable that a clause binds gets a name that nothing in scope has, so nothing is captured.
//! A metavariable's holes take computations, so `e[a]` becomes `e[⟦a⟧]` under every translation.

use super::clause::Site;
use super::table::Table;
use super::types::{MAX_TRANSLATED_NODES, TypeTranslator};
use crate::name::Name;
use crate::source::language::{Definition, Form, JUMP, Meta, MetaKind, Term, World};
use crate::source::obligations::FORMS;
use crate::stack::deep;
use crate::syntax::FreshNames;
use crate::syntax::{Bind, Binding, Diagnostic, Expr, ExprKind, Ident, Prefix, Span};
use crate::syntax::{Rewrite, Rewritten};
use rustc_hash::FxHashMap;

pub(crate) struct Translator<'a> {
    pub(crate) types: TypeTranslator<'a>,
    pub(crate) metas: &'a [Meta],
    pub(super) names: FreshNames,
    pub(super) scope: Vec<Variable>,
    /// Lines, errors and cells stand for any, and are given the names that `schema_name` makes.
    pub(crate) is_schematic: bool,
    /// Errors should point into the clauses, which are in the script at hand.
    pub(crate) points_at_clauses: bool,
    /// A hole takes a variable and not an expression, which shows what a clause binds that variable to.
    pub(crate) holes_take_variables: bool,
    /// Variables around the translation that stand for errors.
    pub(crate) bound_errors: &'a [Name],
    /// The variables around the translation, which would capture a constructor of the same name.
    pub(crate) outer: &'a [Name],
    /// The term of each definition that has been met, with its types.
    pub(super) definitions: FxHashMap<Definition, Term>,
}

/// What a source variable is called in the translation.
#[derive(Clone, Copy)]
pub(super) enum Variable {
    Bound(Name),
    /// The value that a `Form::Then` binds.
    Result(Name),
    /// The thunk that a `rec` binds.
    Recursion(Name),
    /// A number that has been read from a cell.
    Numeral(Name),
}

impl Variable {
    fn name(self) -> Name {
        let (Self::Bound(name) | Self::Result(name) | Self::Recursion(name) | Self::Numeral(name)) = self;
        name
    }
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
            answer: None,
        };
        let names = FreshNames::avoiding(metas.iter().map(|meta| meta.name).chain(world.constructors.iter().copied()));
        Self {
            types,
            metas,
            names,
            scope: Vec::new(),
            is_schematic: false,
            points_at_clauses: false,
            holes_take_variables: false,
            bound_errors: &[],
            outer: &[],
            definitions: FxHashMap::default(),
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
                Variable::Numeral(name) => ("numeral", Some(ExprKind::Var(name))),
                Variable::Recursion(name) => return Ok(self.prefixed(Prefix::Force, self.variable(name))),
                Variable::Result(name) => {
                    return Ok(self.prefixed(Prefix::Return, self.variable(name)));
                }
            },
            &Form::Meta(meta) => match self.metas[meta].kind {
                MetaKind::Expression | MetaKind::Context => return self.filled(meta, term.children()),
                MetaKind::Result => return Ok(self.prefixed(Prefix::Return, self.variable(self.metas[meta].name))),
                MetaKind::Variable | MetaKind::Value => ("variable", Some(ExprKind::Var(self.metas[meta].name))),
                MetaKind::Numeral => ("numeral", Some(ExprKind::Var(self.metas[meta].name))),
                MetaKind::Total => ("numeral", self.total()),
                MetaKind::Successor => {
                    let one = self.node(ExprKind::Number(1_u32.into()));
                    ("numeral", self.total().map(|less| ExprKind::Add(self.node(less), one)))
                }
            },
            Form::Ascribe(ty, _) if let Form::Defined(definition) = term.child(0).form() => {
                return self.definition(definition, ty, term);
            }
            Form::Defined(definition) => return self.term(&definition.plain),
            Form::Rec => return self.recursion(term),
            Form::Construct(data, index) => return self.constructor(term, data, *index as usize),
            Form::Match(data) => return self.matching(term, data),
            Form::Count => return self.count(term),
            Form::Ascribe(ty, effects) => {
                let ty = self.types.judgement("expr", &ty.clone().with(effects.unwrap_or(self.types.world.top())))?;
                return self.term(term.child(0)).map(|inner| self.node(ExprKind::Ascribe(inner, ty)));
            }
            Form::Then => return self.then(term),
            Form::Throw if let Form::Var(index) = *term.child(0).form() => {
                ("throw", Some(ExprKind::Var(self.scope[self.scope.len() - 1 - index].name())))
            }
            Form::Number(number) => ("numeral", Some(ExprKind::Number(number.clone()))),
            Form::Error(name) => ("error", named(name)),
            Form::Read(cell) => ("read", named(cell.as_str())),
            Form::Write(cell) => ("write", named(cell.as_str())),
            form => (form.key().unwrap_or_default(), None),
        };
        let table = self.types.table;
        let clause = table
            .terms
            .get(key)
            .filter(|_| table.covers(term.form()))
            .ok_or_else(|| uncovered(table, key, self.types.place))?;
        Site { translator: self, term, clause, parameter, bound: Vec::new() }.expr(&clause.body)
    }

    pub(super) fn node(&self, kind: ExprKind) -> Expr {
        Expr::new(self.types.place, kind)
    }

    pub(super) fn variable(&self, name: Name) -> Expr {
        self.node(ExprKind::Var(name))
    }

    pub(super) fn prefixed(&self, prefix: Prefix, operand: Expr) -> Expr {
        self.node(ExprKind::Prefix(prefix, operand))
    }

    fn filled(&mut self, meta: usize, fillers: &[Term]) -> Rewritten<Expr> {
        let Meta { name, ref holes, .. } = self.metas[meta];
        let fill = |(filler, (hole, _)): (&Term, &(Name, _))| match *filler.form() {
            Form::Lambda if self.is_jump(*hole) => self.jump(filler),
            Form::Var(index) if self.holes_take_variables => {
                Ok(self.variable(self.scope[self.scope.len() - 1 - index].name()))
            }
            _ => self.term(filler),
        };
        let fillers: Vec<Expr> = fillers.iter().zip(holes).map(fill).collect::<Rewritten<_>>()?;
        let ident = Ident { name, span: self.types.place };
        Ok(self.node(if fillers.is_empty() { ExprKind::Var(name) } else { ExprKind::Fill(ident, fillers) }))
    }

    pub(crate) fn is_jump(&self, hole: Name) -> bool {
        self.is_schematic && hole.as_str() == JUMP
    }

    /// `thunk \t. [[e]]`, for `\t. e`, where `t` stands for an expression under every strategy.
    fn jump(&mut self, function: &Term) -> Rewritten<Expr> {
        let name = self.names.enter(Name::new("t"));
        let (bind, body) = self.under(Variable::Recursion(name), |this| this.term(function.child(0)))?;
        Ok(self.prefixed(Prefix::Thunk, self.node(ExprKind::Lambda(bind, body))))
    }

    /// What `body` gives in the scope of a variable whose name has just been entered.
    pub(super) fn under(
        &mut self,
        variable: Variable,
        body: impl FnOnce(&mut Self) -> Rewritten<Expr>,
    ) -> Rewritten<(Bind, Expr)> {
        self.scope.push(variable);
        let body = body(self)?;
        self.scope.pop();
        self.names.leave();
        Ok((Bind { name: Some(variable.name()), span: self.types.place, ty: None }, body))
    }

    fn total(&self) -> Option<ExprKind> {
        let numerals = self.metas.iter().filter(|meta| meta.kind == MetaKind::Numeral);
        numerals.map(|meta| ExprKind::Var(meta.name)).reduce(|sum, next| ExprKind::Add(self.node(sum), self.node(next)))
    }

    /// `e1 to y. e2`, where `y` is a value and `e2` sees it as `return y`.
    fn then(&mut self, term: &Term) -> Rewritten<Expr> {
        let first = self.term(term.child(0))?;
        let name = self.names.enter(term.binders()[0].name.unwrap_or_else(|| Name::new("y")));
        let (bind, rest) = self.under(Variable::Result(name), |this| this.term(term.child(1)))?;
        Ok(self.node(ExprKind::Bind(Binding::To, first, bind, rest)))
    }
}

/// The form whose clause has this name, as a message shows it.
pub(crate) fn form_text(key: &str) -> String {
    let derived = [
        ("callcc", "callcc k. e"),
        ("throw", "throw k e"),
        ("rec", "rec x. e"),
        ("constructor", "data"),
        ("match", "data"),
        ("case_nat", "case e of {0. e1 | m + 1. e2}"),
    ];
    let form = derived.iter().chain(&FORMS).find(|(name, _)| *name == key).map_or(key, |(_, text)| text);
    ["[x]", "[y]", "[x, y]"].iter().fold(form.to_owned(), |form, holes| form.replace(holes, ""))
}

pub(crate) fn uncovered(table: &Table, key: &str, span: Span) -> Diagnostic {
    let form = form_text(key);
    let error = Diagnostic::new(span, format!("the translation `{}` has no clause for `{form}`", table.name));
    error.help(match key {
        "let_strict" => "Levy's call-by-name cannot run a function without applying it; `lazy` has `let!`",
        "callcc" | "throw" if table.strategy.by_need() => "a jump out of a need cell has no meaning; use a strategy without cells",
"callcc" | "throw" => "give it clauses for both `callcc k. e` and `throw k e`",
"rec" => "give it a clause for `diverge`, and `rec` is translated as `rec`",
"constructor" | "match" if table.fields.is_some() => "a pair in a field is a pair of computations here; give the constructor two fields, or use `name`",
"constructor" | "match" | "case_nat" => "these follow the clauses for types, variables, numerals and sums, which must be those of a shipped translation",
_ => "add one to it, or use another translation",
    })
}
