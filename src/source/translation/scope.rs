//! The translations that a file can name: the shipped ones, its own and those that it imports.

use super::preservation::check_clauses;
use super::rewrite::{Rewrite, Rewritten};
use super::table::Table;
use crate::elaborate::{Clash, Errors, Language, Names, Theory};
use crate::name::Name;
use crate::source::claim::Program;
use crate::source::language::Surroundings;
use crate::stack::deep;
use crate::syntax::{self, Binder, DeclKind, Diagnostic, Expr, ExprKind, Ident, Role, TypeClass};
use std::sync::{Arc, LazyLock};

pub(crate) const SHIPPED_TEXT: &str = include_str!("../../../axioms/translations.ecbpv");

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
    own: Names<Arc<Table>>,
}

impl Translations {
    /// The translation of this name, as the declaration at `position` sees it.
    pub(crate) fn find(&self, position: usize, Ident { name, span }: Ident) -> Result<Arc<Table>, Errors> {
        let shipped = || SHIPPED.iter().find(|table| table.name == name).cloned();
        match self.own.find(position, name) {
            Some(entry) => entry.item.clone().or_else(shipped).ok_or_else(Vec::new),
            None => shipped().ok_or_else(|| {
                let mut known: Vec<&str> = self.own.names(position).collect();
                known.extend(SHIPPED.iter().rev().map(|table| table.name.as_str()));
                known.reverse();
                let error = Diagnostic::new(span, format!("there is no translation `{name}`"));
                vec![error.help(format!("the translations are {}", known.join(", "))).suggest(name.as_str(), known)]
            }),
        }
    }

    pub(crate) fn clash(&self, position: usize, name: Name) -> Option<Clash> {
        self.own.clash(position, name)
    }

    pub(crate) fn declare(
        &mut self,
        position: usize,
        declaration: &syntax::Translation,
        language: &Language,
    ) -> Result<(), Errors> {
        let Ident { name, span } = declaration.name;
        if SHIPPED.iter().any(|table| table.name == name) {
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
        self.own.declare(position, declaration.name, table.as_ref().ok().cloned()).map_err(|error| vec![error])?;
        table.map(drop)
    }

    /// Records the name of a declaration that did not parse, so that its uses add no more errors.
    pub(crate) fn name_broken(&mut self, position: usize, name: Name) {
        self.own.declare_broken(position, name);
    }

    pub(crate) fn import(&mut self, position: usize, (other, file): (&Self, usize)) {
        self.own.import(
            position,
            (&other.own, file),
            |table| Some(Arc::clone(table)),
            |one, other| one.text() == other.text(),
        );
    }
}

/// Puts each `[[ e ]]@T` in a declaration's terms by its translation.
pub(crate) struct Expander<'a> {
    pub(crate) surroundings: Surroundings<'a>,
    pub(crate) translations: &'a Translations,
    pub(crate) position: usize,
    /// The claim's variables for errors, which would capture a clause's own error of the same name.
    pub(crate) labels: Vec<Name>,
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
        for binder in &*binders {
            if let Binder::Variables { role: Role::Error, names, .. } = binder {
                self.labels.extend(names.iter().map(|(name, _)| name.name));
            }
        }
        for binder in binders {
            if let Binder::Given { binders, left, right, .. } = binder {
                deep(|| self.binders(binders));
                (*left, *right) = (self.term(left), self.term(right));
            }
        }
    }

    fn translate(&mut self, source: &Expr, translation: Ident) -> Result<Expr, Errors> {
        let table = self.translations.find(self.position, translation)?;
        let (translated, types) = Program::new(self.surroundings, table, source)?.translate(&self.labels)?;
        let Surroundings { view, store, .. } = self.surroundings;
        let means = |name| view.skeleton(store, Ident::new(name)).ok().map(|ty| view.abstract_name(store, ty));
        if let Some((name, _)) =
            types.iter().find(|&&(name, class)| means(name).is_some_and(|own| own != Some((name, class))))
        {
            let error = Diagnostic::new(
                source.span(),
                format!("this translation needs the name `{name}` for a type of its own"),
            );
            return Err(vec![error.help(format!("rename the file's `{name}`"))]);
        }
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
