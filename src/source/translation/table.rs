//! A translation as data: a table of clauses, read from a `translation` declaration.

use super::pattern::{not_a_pattern, part_names, require_distinct, term_clause};
use crate::elaborate::Errors;
use crate::name::Name;
use crate::source::language::{DataType, Field, Form, Former, Passing};
use crate::source::semantics::Strategy;
use crate::stack::deep;
use crate::syntax::{self, Binding, Clause, Decl, DeclKind, Diagnostic, Expr, ExprKind, Span, TypeClass, TypeKind};
use crate::syntax::{Rewrite, Rewritten};
use std::collections::BTreeMap;
use std::sync::OnceLock;

#[derive(Clone)]
pub(crate) struct Table {
    pub(crate) name: Name,
    pub(crate) strategy: Strategy,
    /// By `Ty::key`, with the `expr` and `var` clauses under those words.
    pub(in crate::source) types: BTreeMap<&'static str, TypeClause>,
    /// By `Form::key`.
    pub(in crate::source) terms: BTreeMap<&'static str, TermClause>,
    /// What a script must declare to have this translation. Empty for a shipped one.
    pub(in crate::source) declarations: Vec<syntax::Translation>,
    /// Why its types do not follow effects, if they do not. It is worked out when a claim first needs it.
    pub(in crate::source) loses_effects: OnceLock<Option<String>>,
    /// How its constructors hold their fields, if it treats sums as a shipped translation does. Data types follow those.
    pub(in crate::source) fields: Option<Passing>,
    /// The abstract types of its file that its types mention.
    pub(in crate::source) abstracts: Vec<(Name, TypeClass)>,
    /// Those of its declarations that are not shipped.
    pub(in crate::source) strategies: Vec<Strategy>,
}

#[derive(Clone)]
pub(crate) struct TypeClause {
    /// The names of each part's effect and type.
    pub(crate) parts: Vec<(Option<Name>, Name)>,
    pub(crate) body: syntax::Type,
}

#[derive(Clone)]
pub(crate) struct TermClause {
    pub(crate) pattern: Expr,
    pub(crate) operands: Vec<Name>,
    pub(crate) binders: Vec<Name>,
    /// The name for the variable, numeral, line, error or cell that the form has.
    pub(crate) parameter: Option<Name>,
    pub(crate) body: Expr,
    pub(crate) is_inherited: bool,
}

impl Table {
    /// Reads the clauses. Whether they preserve types is checked apart.
    pub(crate) fn read(
        declaration: &syntax::Translation,
        base: Option<&Table>,
        strategy: Strategy,
    ) -> Result<Self, Errors> {
        let mut table = Self {
            name: declaration.name.name,
            strategy,
            abstracts: base.map(|base| base.abstracts.clone()).unwrap_or_default(),
            strategies: base
                .iter()
                .flat_map(|base| base.strategies.clone())
                .chain(Some(strategy).filter(|own| !own.is_shipped()))
                .collect(),
            types: base.map(|base| base.types.clone()).unwrap_or_default(),
            terms: base.map(|base| base.terms.clone()).unwrap_or_default(),
            declarations: base.iter().flat_map(|base| &base.declarations).chain([declaration]).cloned().collect(),
            loses_effects: OnceLock::new(),
            fields: None,
        };
        table.terms.values_mut().for_each(|clause| clause.is_inherited = true);
        let (mut errors, mut seen) = (Vec::new(), BTreeMap::new());
        for clause in &declaration.clauses {
            match table.add(clause) {
                Ok((key, span)) => {
                    errors.extend(seen.insert((key, matches!(clause, Clause::Term(..))), span).map(|first| {
                        Diagnostic::new(span, "this form has two clauses").related(first, "this is the first")
                    }))
                }
                Err(error) => errors.push(error),
            }
        }
        for (key, example) in [("expr", "expr <f> A : F<f> [[A]];"), ("var", "var A : [[A]];")] {
            if errors.is_empty() && !table.types.contains_key(key) {
                let error = Diagnostic::new(declaration.name.span, format!("this translation has no `{key}` clause"));
                errors.push(error.help(format!("add one, such as `{example}`, or write `extends cbv`")));
            }
        }
        if errors.is_empty() { Ok(table) } else { Err(errors) }
    }

    pub(crate) fn is_shipped(&self) -> bool {
        self.declarations.is_empty()
    }

    /// Its declarations, as a script would have them.
    pub(crate) fn text(&self) -> String {
        let declared =
            |own: &syntax::Translation| Decl { span: Span::default(), kind: DeclKind::Translation(own.clone()) };
        self.declarations.iter().map(|own| syntax::print_decl(&declared(own), usize::MAX)).collect()
    }

    /// `key` is that of a form in `FORMS`.
    pub(crate) fn has_clause(&self, key: &str) -> bool {
        if ["callcc", "throw"].contains(&key) { self.covers(&Form::Callcc) } else { self.terms.contains_key(key) }
    }

    pub(crate) fn covers(&self, form: &Form) -> bool {
        match form {
            Form::Rec => self.covers(&Form::Diverge),
            Form::Count => self.fields.is_some(),
            Form::Callcc | Form::Throw | Form::Exit(_) => {
                !self.strategy.by_need() && ["callcc", "throw"].iter().all(|key| self.terms.contains_key(key))
            }
            Form::Construct(data, _) | Form::Match(data) => self.covers_data(data),
            _ => form.key().is_none_or(|key| self.terms.contains_key(key)),
        }
    }

    /// Where a pair is a pair of computations, no lazy data type has it as a field.
    pub(crate) fn covers_data(&self, data: &DataType) -> bool {
        let has_pair = |own: &DataType| {
            let mut found = false;
            own.visit_fields(&mut |field| found |= matches!(field, Field::Formed(Former::Product, _)));
            found
        };
        self.fields.is_some() && !(self.has_computation_types() && data.with_mentioned().iter().any(has_pair))
    }

    /// Whether it has the types of `other`, and the clauses that data types are modelled on.
    pub(super) fn has_sums_of(&self, other: &Self) -> bool {
        let types = |table: &Self| -> Vec<_> {
            table
                .types
                .iter()
                .map(|(key, clause)| (*key, clause.parts.clone(), syntax::print_type(&clause.body)))
                .collect()
        };
        let text = |table: &Self, key| {
            table
                .terms
                .get(key)
                .map(|clause| [&clause.pattern, &clause.body].map(|expr| syntax::print_expr(expr, usize::MAX)))
        };
        types(self) == types(other)
            && ["variable", "numeral", "inl", "inr", "case"].iter().all(|&key| text(self, key) == text(other, key))
    }

    /// Whether it has the forms by which a variable may come to stand for any operand.
    pub(crate) fn binds_any_operand(&self) -> bool {
        self.covers(&Form::Let) || (self.covers(&Form::Lambda) && self.covers(&Form::Apply))
    }

    /// The same types, with this clause for `let x = e1 in e2` and no other.
    pub(crate) fn with_let(&self, body: &str) -> Option<Self> {
        let text = format!("translation t {{ [[let x = e1 in e2]] = {body} }}");
        let DeclKind::Translation(own) = syntax::parse_script(&text).0.pop()?.kind else { return None };
        let [Clause::Term(pattern, body)] = &own.clauses[..] else { return None };
        let (key, clause) = term_clause(pattern, body).ok()?;
        Some(Self { terms: [(key, clause)].into(), loses_effects: OnceLock::new(), ..self.clone() })
    }

    /// Whether every source variable is bound by `need`, so that a free one is a need variable.
    pub(crate) fn binds_by_need(&self) -> bool {
        // The variable of a `callcc` stands only after `throw`, so it is never a free expression.
        let mut clauses = self.terms.iter().filter(|(key, _)| **key != "callcc").map(|(_, clause)| clause);
        (self.strategy.by_need() || self.binds_any_operand())
            && clauses.all(|clause| NeedBinders(&clause.binders).expr(&clause.body).is_ok())
    }

    /// Whether an expression becomes a computation of type `F`, so that `to` can run it.
    pub(crate) fn has_returners(&self) -> bool {
        matches!(self.types["expr"].body.kind(), TypeKind::Returner(..))
    }

    /// Whether a source type becomes a computation type, as in Levy's call-by-name.
    pub(crate) fn has_computation_types(&self) -> bool {
        let mut bodies =
            self.types.iter().filter(|(key, _)| !["expr", "var"].contains(key)).map(|(_, clause)| &clause.body);
        bodies.any(|body| is_computation(body, false))
    }

    fn add(&mut self, clause: &Clause) -> Result<(&'static str, Span), Diagnostic> {
        let (key, parts, pattern, body) = match clause {
            Clause::Term(pattern, body) => {
                let (key, clause) = term_clause(pattern, body)?;
                self.terms.insert(key, clause);
                return Ok((key, pattern.span()));
            }
            Clause::Run(program, body) => {
                let (pattern, operands) = (Expr::new(program.span, ExprKind::Var(program.name)), vec![program.name]);
                self.terms.insert(
                    "run",
                    TermClause {
                        pattern,
                        operands,
                        binders: Vec::new(),
                        parameter: None,
                        body: body.clone(),
                        is_inherited: false,
                    },
                );
                return Ok(("run", program.span));
            }
            Clause::Algebra(ty, _) | Clause::Structure(ty, _) => {
                return Err(not_a_pattern(ty.span(), "this in a model"));
            }
            Clause::Declaration(decl) => return Err(not_a_pattern(decl.span, "this before the translation")),
            Clause::Expression(pattern, body) => ("expr", vec![pattern], pattern, body),
            Clause::Variable(pattern, body) => ("var", vec![pattern], pattern, body),
            Clause::Type(pattern, body) => {
                let (key, parts) = match pattern.kind() {
                    TypeKind::Unit | TypeKind::One => ("unit", vec![]),
                    TypeKind::Bool => ("bool", vec![]),
                    TypeKind::Nat => ("nat", vec![]),
                    TypeKind::Function(from, to) => ("A -> B", vec![from, to]),
                    TypeKind::Product(first, second) => ("A * B", vec![first, second]),
                    TypeKind::Sum(first, second) => ("A + B", vec![first, second]),
                    _ => {
                        return Err(not_a_pattern(
                            pattern.span(),
                            "`unit`, `bool`, `nat`, `A -> B`, `A * B` or `A + B`",
                        ));
                    }
                };
                (key, parts, pattern, body)
            }
        };
        let parts: Vec<_> = parts.into_iter().map(part_names).collect::<Result<_, _>>()?;
        require_distinct(parts.iter().flat_map(|&(effect, ty)| effect.into_iter().chain([ty])), pattern.span())?;
        self.types.insert(key, TypeClause { parts, body: body.clone() });
        Ok((key, pattern.span()))
    }
}

/// `otherwise` is the answer for a name, and for `[[A]]`.
pub(crate) fn is_computation(ty: &syntax::Type, otherwise: bool) -> bool {
    match ty.kind() {
        TypeKind::Returner(..)
        | TypeKind::Function(..)
        | TypeKind::With(..)
        | TypeKind::Record(_)
        | TypeKind::Top
        | TypeKind::Effectful(..) => true,
        TypeKind::Named(_) | TypeKind::Translate(_) => otherwise,
        _ => false,
    }
}

/// Fails at any binder of one of these names but a `need`.
struct NeedBinders<'a>(&'a [Name]);

impl Rewrite for NeedBinders<'_> {
    fn expr(&mut self, expr: &Expr) -> Rewritten<Expr> {
        deep(|| match expr.kind() {
            ExprKind::Bind(Binding::Need, bound, _, scope) => self.expr(bound).and_then(|_| self.expr(scope)),
            _ => self.parts(expr).map(Expr::from),
        })
    }

    fn enter(&mut self, bind: &syntax::Bind) -> Rewritten<syntax::Bind> {
        match bind.name {
            Some(name) if self.0.contains(&name) => Err(Diagnostic::new(bind.span, "not bound by `need`").into()),
            _ => Ok(bind.clone()),
        }
    }
}
