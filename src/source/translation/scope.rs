//! The translations that a file can name: the shipped ones, its own and those that it imports.

use super::lazy::LazyTypes;
use super::preservation::check_clauses;
use super::table::Table;
use crate::elaborate::{Clash, Errors, Names, Theory, View};
use crate::kernel::Store;
use crate::model::{Model, Models};
use crate::name::Name;
use crate::source::claim::Definitions;
use crate::source::semantics::Strategy;
use crate::syntax::{self, Clause, DeclKind, Diagnostic, Ident, TypeClass};
use std::sync::{Arc, LazyLock};

pub(crate) const SHIPPED_TEXT: &str = include_str!("../../../axioms/translations.ecbpv");

const STRATEGIES: &str =
    "the strategies are `by value`, `by name`, `by need` and `by projection`, which is that of `cbn`";

/// Their clauses are checked by a test, not at every start.
static SHIPPED: LazyLock<Vec<Arc<Table>>> = LazyLock::new(|| {
    let mut tables: Vec<Arc<Table>> = Vec::new();
    for decl in syntax::parse_script(SHIPPED_TEXT).0 {
        let DeclKind::Translation(declaration) = decl.kind else { continue };
        let base = tables.iter().find(|table| declaration.base.is_some_and(|base| base.name == table.name));
        let strategy =
            declaration.strategy.and_then(|own| Strategy::named(own.name)).or(base.map(|base| base.strategy));
        let table = strategy
            .and_then(|strategy| Table::read(&declaration, base.map(Arc::as_ref), strategy).ok())
            .expect("a shipped translation is well formed");
        tables.push(Arc::new(Table { declarations: Vec::new(), fields: Some(table.strategy.passing), ..table }));
    }
    tables
});

/// With the definitions and the data types that they translate.
#[derive(Clone, Default)]
pub(crate) struct Translations {
    own: Names<Arc<Table>>,
    strategies: Names<Strategy>,
    pub(crate) definitions: Definitions,
    pub(crate) lazy: LazyTypes,
    /// They share the names of translations, which come first.
    pub(crate) models: Models,
}

impl Translations {
    /// The translation of this name, as the declaration at `position` sees it.
    pub(crate) fn find(&self, position: usize, Ident { name, span }: Ident) -> Result<Arc<Table>, Errors> {
        let shipped = || SHIPPED.iter().find(|table| table.name == name).cloned();
        match self.own.find(position, name) {
            Some(entry) => entry.item.clone().or_else(shipped).ok_or_else(Vec::new),
            None => shipped().ok_or_else(|| {
                if self.models.find(position, name).is_some() {
                    let error = Diagnostic::new(span, format!("`{name}` is a model, and a translation is needed here"));
                    return vec![
                        error.help("a model can stand after `sound`, and after the `in` of a `lemma` or a `refute`"),
                    ];
                }
                let mut known: Vec<&str> = self.own.names(position).collect();
                known.extend(SHIPPED.iter().rev().map(|table| table.name.as_str()));
                known.reverse();
                let error = Diagnostic::new(span, format!("there is no translation `{name}`"));
                vec![error.help(format!("the translations are {}", known.join(", "))).suggest(name.as_str(), known)]
            }),
        }
    }

    /// The names of the translations and the models that need no declaration.
    pub(crate) fn shipped_names() -> impl Iterator<Item = Name> {
        let models =
            syntax::parse_script(crate::model::SHIPPED_TEXT).0.into_iter().flat_map(|decl| syntax::declared(&decl));
        SHIPPED.iter().map(|table| table.name).chain(models.map(|(_, name)| name.name))
    }

    /// The model of this name, unless a translation has it.
    pub(crate) fn model(&self, position: usize, name: Name) -> Option<Result<Arc<Model>, Errors>> {
        if self.has(position, name) { None } else { self.models.find(position, name) }
    }

    fn has(&self, position: usize, name: Name) -> bool {
        self.own.find(position, name).is_some() || SHIPPED.iter().any(|table| table.name == name)
    }

    pub(crate) fn clash(&self, position: usize, name: Name) -> Option<Clash> {
        self.own.clash(position, name)
    }

    pub(crate) fn declare(
        &mut self,
        position: usize,
        declaration: &syntax::Translation,
        view: View,
        store: &Store,
    ) -> Result<(), Errors> {
        let Ident { name, span } = declaration.name;
        if SHIPPED.iter().any(|table| table.name == name) {
            let error = Diagnostic::new(span, format!("there is already a translation `{name}`"));
            return Err(vec![error.help(format!(
                "give this one another name; `translation mine extends {name}` starts from its clauses"
            ))]);
        }
        let base = declaration.base.map(|base| self.find(position, base)).transpose();
        let table = base
            .and_then(|base| {
                Table::read(declaration, base.as_deref(), self.strategy_of(position, declaration, base.as_deref())?)
            })
            .and_then(|mut table| {
                table.abstracts.extend(abstract_types(declaration, view, store));
                table.fields =
                    SHIPPED.iter().find(|shipped| table.has_sums_of(shipped)).and_then(|shipped| shipped.fields);
                if let Some((own, _)) = table.abstracts.iter().find(|(own, _)| own.as_str().contains('₀')) {
                    let error = Diagnostic::new(span, "names with a `₀` are kept for obligations");
                    return Err(vec![error.help(format!("rename the type `{own}`"))]);
                }
                let errors = check_clauses(&table, declaration.name, view.language().uses(Theory::Control));
                if errors.is_empty() { Ok(Arc::new(table)) } else { Err(errors) }
            });
        self.own.declare(position, declaration.name, table.as_ref().ok().cloned()).map_err(|error| vec![error])?;
        table.map(drop)
    }

    pub(crate) fn declare_model(
        &mut self,
        position: usize,
        own: &syntax::Model,
        fault_in: &dyn Fn(&str) -> Option<String>,
    ) -> Result<(), Errors> {
        let Ident { name, span } = own.name;
        let taken = match Models::is_shipped(name) {
            _ if self.has(position, name) => "translation",
            true => "model",
            false => return self.models.declare(position, own, fault_in),
        };
        Err(vec![
            Diagnostic::new(span, format!("there is already a {taken} `{name}`")).help("give this one another name"),
        ])
    }

    pub(crate) fn declare_strategy(&mut self, position: usize, own: &syntax::Strategy) -> Result<(), Errors> {
        let fail = |span, message: String, help: &str| Err(vec![Diagnostic::new(span, message).help(help)]);
        if Strategy::named(own.name.name).is_some() {
            return fail(
                own.name.span,
                format!("there is already a strategy `{}`", own.name.name),
                "give this one another name",
            );
        }
        let strategy = match (own.base, own.passing) {
            (Some(base), None) => {
                self.strategy(position, base).and_then(|base| base.extended(own).map_err(|error| vec![error]))
            }
            (_, passing) => {
                let help =
                    "write `extends value`, `extends name` or `extends need`, which says how operands are passed";
                let error = Diagnostic::new(
                    passing.unwrap_or(own.name).span,
                    "a strategy of your own must extend another, and pass as that does",
                );
                Err(vec![error.help(help)])
            }
        };
        self.strategies.declare(position, own.name, strategy.as_ref().ok().copied()).map_err(|error| vec![error])?;
        strategy.map(drop)
    }

    fn strategy(&self, position: usize, Ident { name, span }: Ident) -> Result<Strategy, Errors> {
        let found =
            Strategy::named(name).map(Some).or_else(|| self.strategies.find(position, name).map(|entry| entry.item));
        let unknown = || {
            vec![
                Diagnostic::new(span, format!("there is no strategy `{name}`"))
                    .help(STRATEGIES)
                    .suggest(name.as_str(), self.strategies.names(position)),
            ]
        };
        found.ok_or_else(unknown)?.ok_or_else(Vec::new)
    }

    fn strategy_of(
        &self,
        position: usize,
        declaration: &syntax::Translation,
        base: Option<&Table>,
    ) -> Result<Strategy, Errors> {
        let unsaid = || {
            vec![
                Diagnostic::new(declaration.name.span, "this translation does not say which strategy it is for")
                    .help(STRATEGIES),
            ]
        };
        declaration
            .strategy
            .map_or_else(|| base.map(|base| base.strategy).ok_or_else(unsaid), |own| self.strategy(position, own))
    }

    /// Records the name of a declaration that did not parse, so that its uses add no more errors.
    pub(crate) fn name_broken(&mut self, position: usize, name: Name) {
        self.own.declare_broken(position, name);
        self.models.name_broken(position, name);
        self.strategies.declare_broken(position, name);
        self.definitions.names.declare_broken(position, name);
    }

    pub(crate) fn import(&mut self, position: usize, (other, file): (&Self, usize)) {
        self.strategies.import(position, (&other.strategies, file), |own| Some(*own), |_, _| true);
        self.models.import(position, (&other.models, file));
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

/// The file's abstract types that stand in the types of a translation.
fn abstract_types(declaration: &syntax::Translation, view: View, store: &Store) -> Vec<(Name, TypeClass)> {
    let mut found = Vec::new();
    for clause in &declaration.clauses {
        let (Clause::Expression(pattern, body) | Clause::Variable(pattern, body) | Clause::Type(pattern, body)) =
            clause
        else {
            continue;
        };
        let parts = pattern.names();
        let declared =
            |name| view.abstract_name(store, view.skeleton(store, Ident::new(name)).ok()?).filter(|own| own.0 == name);
        found.extend(body.names().into_iter().filter(|name| !parts.contains(name)).filter_map(declared));
    }
    found
}
