//! The translations that a file can name: the shipped ones, its own and those that it imports.

use super::lazy::LazyTypes;
use super::preservation::check_clauses;
use super::table::Table;
use crate::elaborate::{Clash, Errors, Language, Names, Theory};
use crate::name::Name;
use crate::source::claim::Definitions;
use crate::syntax::{self, DeclKind, Diagnostic, Ident};
use std::sync::{Arc, LazyLock};

pub(crate) const SHIPPED_TEXT: &str = include_str!("../../../axioms/translations.ecbpv");

/// Their clauses are checked by a test, not at every start.
static SHIPPED: LazyLock<Vec<Arc<Table>>> = LazyLock::new(|| {
    let mut tables: Vec<Arc<Table>> = Vec::new();
    for decl in syntax::parse_script(SHIPPED_TEXT).0 {
        let DeclKind::Translation(declaration) = decl.kind else { continue };
        let base = tables.iter().find(|table| declaration.base.is_some_and(|base| base.name == table.name));
        let table = Table::read(&declaration, base.map(Arc::as_ref)).expect("a shipped translation is well formed");
        tables.push(Arc::new(Table { declarations: Vec::new(), fields: Some(table.strategy.passing), ..table }));
    }
    tables
});

/// With the definitions and the data types that they translate.
#[derive(Clone, Default)]
pub(crate) struct Translations {
    own: Names<Arc<Table>>,
    pub(crate) definitions: Definitions,
    pub(crate) lazy: LazyTypes,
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
        let table = base.and_then(|base| Table::read(declaration, base.as_deref())).and_then(|mut table| {
            table.fields = SHIPPED.iter().find(|shipped| table.has_sums_of(shipped)).and_then(|shipped| shipped.fields);
            let errors = check_clauses(&table, declaration.name, language.uses(Theory::Control));
            if errors.is_empty() { Ok(Arc::new(table)) } else { Err(errors) }
        });
        self.own.declare(position, declaration.name, table.as_ref().ok().cloned()).map_err(|error| vec![error])?;
        table.map(drop)
    }

    /// Records the name of a declaration that did not parse, so that its uses add no more errors.
    pub(crate) fn name_broken(&mut self, position: usize, name: Name) {
        self.own.declare_broken(position, name);
        self.definitions.names.declare_broken(position, name);
    }

    pub(crate) fn import(&mut self, position: usize, (other, file): (&Self, usize)) {
        self.lazy.import(position, &other.lazy);
        self.definitions.import(position, (&other.definitions, file));
        self.own.import(
            position,
            (&other.own, file),
            |table| Some(Arc::clone(table)),
            |one, other| one.text() == other.text(),
        );
    }
}
