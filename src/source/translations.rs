//! The translations that a file can name: the shipped ones, its own and those that it imports.

use super::preservation::check_clauses;
use super::program::Program;
use super::resolve::Surroundings;
use super::rewrite::{Rewrite, Rewritten};
use super::table::Table;
use crate::elaborate::{Errors, Language, Theory};
use crate::name::Name;
use crate::stack::deep;
use crate::syntax::{self, Binder, DeclKind, Diagnostic, Expr, ExprKind, Ident, TypeClass};
use std::sync::{Arc, LazyLock};

pub(crate) const SHIPPED_TEXT: &str = include_str!("../../axioms/translations.ecbpv");

/// Their clauses are checked by a test, not at every start.
static SHIPPED: LazyLock<Vec<Arc<Table>>> = LazyLock::new(|| {
    let mut tables: Vec<Arc<Table>> = Vec::new();
    for decl in syntax::parse_script(SHIPPED_TEXT).0 {
        let DeclKind::Translation(declaration) = decl.kind else { continue };
        let base = tables.iter().find(|table| declaration.base.is_some_and(|base| base.name == table.name));
        let table = Table::read(&declaration, base.map(Arc::as_ref)).expect("a shipped translation is well formed");
        tables.push(Arc::new(Table { declarations: Vec::new(), ..table }));
    }
    tables
});

#[derive(Clone, Default)]
pub(crate) struct Translations {
    /// Each with the position of the declaration that brought it. The table is absent if that has an error.
    own: Vec<(usize, Name, Option<Arc<Table>>)>,
}

impl Translations {
    /// The translation of this name, as the declaration at `position` sees it.
    pub(crate) fn find(&self, position: usize, Ident { name, span }: Ident) -> Result<Arc<Table>, Errors> {
        let own = || self.own.iter().rev().filter(|entry| entry.0 < position && entry.1 == name);
        let mut tables =
            own().filter_map(|entry| entry.2.as_ref()).chain(SHIPPED.iter().filter(|table| table.name == name));
        tables.next().cloned().ok_or_else(|| {
            if own().next().is_some() {
                return Vec::new();
            }
            let known: Vec<&str> = self.names(position).map(Name::as_str).collect();
            let error = Diagnostic::new(span, format!("there is no translation `{name}`"));
            vec![error.help(format!("the translations are {}", known.join(", "))).suggest(name.as_str(), known)]
        })
    }

    pub(crate) fn names(&self, position: usize) -> impl Iterator<Item = Name> {
        let own = self.own.iter().filter(move |entry| entry.0 < position && entry.2.is_some()).map(|entry| entry.1);
        SHIPPED.iter().map(|table| table.name).chain(own)
    }

    pub(crate) fn declare(
        &mut self,
        position: usize,
        declaration: &syntax::Translation,
        language: &Language,
    ) -> Result<(), Errors> {
        let Ident { name, span } = declaration.name;
        if self.names(position).any(|known| known == name) {
            let error = Diagnostic::new(span, format!("there is already a translation `{name}`"));
            return Err(vec![error.help(format!(
                "give this one another name; `translation mine extends {name}` starts from its clauses"
            ))]);
        }
        let base = declaration.base.map(|base| self.find(position, base)).transpose();
        let table = base.and_then(|base| Table::read(declaration, base.as_deref())).and_then(|table| {
            let errors = check_clauses(&table, declaration.name, language.uses(Theory::Control));
            if errors.is_empty() { Ok(Arc::new(table)) } else { Err(errors) }
        });
        self.own.push((position, name, table.as_ref().ok().cloned()));
        table.map(drop)
    }

    /// Records the name of a declaration that did not parse, so that its uses add no more errors.
    pub(crate) fn name_broken(&mut self, position: usize, name: Name) {
        self.own.push((position, name, None));
    }

    pub(crate) fn import(&mut self, position: usize, other: &Self) {
        self.own.extend(other.own.iter().map(|(_, name, table)| (position, *name, table.clone())));
    }
}

/// Puts each `[[ e ]]@T` in a declaration's terms by its translation.
pub(crate) struct Expander<'a> {
    pub(crate) surroundings: Surroundings<'a>,
    pub(crate) translations: &'a Translations,
    pub(crate) position: usize,
    /// The abstract types that the translations mention.
    pub(crate) types: Vec<(Name, TypeClass)>,
    /// Present once a translation has failed.
    pub(crate) errors: Option<Errors>,
}

impl Expander<'_> {
    pub(crate) fn term(&mut self, expr: &Expr) -> Expr {
        self.expr(expr).unwrap_or_else(|_| expr.clone())
    }

    pub(crate) fn claim(&mut self, claim: &mut syntax::Claim) {
        self.binders(&mut claim.binders);
        claim.first = self.term(&claim.first);
        claim.steps.iter_mut().for_each(|step| step.term = self.term(&step.term));
    }

    fn binders(&mut self, binders: &mut [Binder]) {
        for binder in binders {
            if let Binder::Given { binders, left, right, .. } = binder {
                deep(|| self.binders(binders));
                (*left, *right) = (self.term(left), self.term(right));
            }
        }
    }

    fn translate(&mut self, source: &Expr, translation: Ident) -> Result<Expr, Errors> {
        let table = self.translations.find(self.position, translation)?;
        let (translated, types) = Program::new(self.surroundings, table, source)?.translate()?;
        let new: Vec<_> = types.into_iter().filter(|ty| !self.types.contains(ty)).collect();
        self.types.extend(new);
        Ok(translated)
    }
}

impl Rewrite for Expander<'_> {
    fn expr(&mut self, expr: &Expr) -> Rewritten<Expr> {
        let ExprKind::Translate(source, Some(translation)) = expr.kind() else {
            return deep(|| self.parts(expr)).map(|kind| Expr::new(expr.span(), kind));
        };
        Ok(match self.translate(source, *translation) {
            Ok(translated) => Expr::new(expr.span(), translated.kind().clone()),
            Err(errors) => {
                self.errors.get_or_insert_default().extend(errors);
                expr.clone()
            }
        })
    }
}
