//! The `def expr`s of a file, and the checks on each when it is declared and when it is used.

use crate::elaborate::{Clash, Errors, Names, View, recursive_groups};
use crate::kernel::Store;
use crate::name::Name;
use crate::source::language::{Definition, Form, Read, Surroundings, Term, World, definitions_in, read_group};
use crate::source::semantics::Strategy;
use crate::source::translation::{Table, uncovered};
use crate::source::typing::{Solved, check_definition, unusable};
use crate::syntax::{Decl, DeclKind, Diagnostic, Expression, Fix, Namespace};
use rustc_hash::FxHashSet;

#[derive(Clone, Default)]
pub(crate) struct Definitions {
    pub(in crate::source) names: Names<Definition>,
}

impl Definitions {
    pub(crate) fn surroundings<'a>(
        &'a self,
        view: View<'a>,
        store: &'a Store,
        world: &'a World,
        position: usize,
    ) -> Surroundings<'a> {
        Surroundings { view, store, world, definitions: &self.names, position }
    }

    pub(crate) fn clash(&self, position: usize, name: Name) -> Option<Clash> {
        self.names.clash(position, name)
    }

    pub(in crate::source) fn import(&mut self, position: usize, (other, file): (&Self, usize)) {
        self.names.import(position, (&other.names, file), |own| Some(own.clone()), |one, other| one == other);
    }

    /// Takes neighbours that are all `def expr`. They are filed under the position of the first.
    pub(crate) fn declare(
        &mut self,
        view: View,
        store: &Store,
        world: &World,
        position: usize,
        neighbours: &[Decl],
    ) -> Errors {
        let mut errors = Errors::new();
        for group in recursive_groups(neighbours, Namespace::Term) {
            let own = |at: usize| if let DeclKind::Expression(own) = &neighbours[at].kind { Some(own) } else { None };
            let group: Vec<&Expression> = group.into_iter().filter_map(own).collect();
            let read = read_group(self.surroundings(view, store, world, position + 1), &group);
            let read = read.and_then(|read| match read.iter().find_map(|own| fault_of(own, world)) {
                Some(fault) => Err(vec![fault]),
                None => Ok(read),
            });
            let mut read = read.map_err(|found| errors.extend(found)).unwrap_or_default().into_iter();
            for &&Expression { name, .. } in &group {
                let mut own = read.next().map(|own| Definition::new(name.name, own.ty, &own.term, own.is_recursive));
                if view.constructor_named(name.name).is_some() {
                    errors.push(
                        Diagnostic::new(name.span, format!("`{}` is a constructor", name.name))
                            .help("rename one of them"),
                    );
                    own = None;
                }
                errors.extend(self.names.declare(position, name, own).err());
            }
        }
        errors
    }
}

/// Why it has its type under no strategy. Where effects are charged differs between them.
fn fault_of(read: &Read, world: &World) -> Option<Diagnostic> {
    let mut faults =
        Strategy::all().rev().map(|strategy| check_definition(world, strategy, &read.term, &read.ty).err());
    let first = faults.next()??;
    faults.all(|fault| fault.is_some()).then_some(*first)
}

/// Whether each definition that the terms use has its type under this translation, and only what the file has in use.
pub(super) fn check_uses<'t>(world: &World, table: &Table, terms: impl IntoIterator<Item = &'t Term>) -> Solved<()> {
    let (mut uses, mut seen) = (Vec::new(), FxHashSet::default());
    for term in terms {
        term.walk(&mut |part| {
            uses.extend(matches!(part.form(), Form::Defined(own) if seen.insert(own.clone())).then(|| part.clone()))
        });
    }
    seen.clear();
    for used in uses {
        for definition in definitions_in([&used]).into_iter().filter(|own| seen.insert(own.clone())) {
            let mut fault = None;
            definition.term.walk(&mut |part| fault = fault.take().or_else(|| lack(world, table, part)));
            let fault = fault.or_else(|| {
                check_definition(world, table.strategy, &definition.term, &definition.ty).err().map(|fault| *fault)
            });
            if let Some(fault) = fault {
                return Err(Diagnostic {
                    fix: fault.fix.clone(),
                    ..unusable(&definition, table.strategy, used.span(), &fault)
                }
                .into());
            }
        }
    }
    Ok(())
}

fn lack(world: &World, table: &Table, term: &Term) -> Option<Diagnostic> {
    let form = term.form();
    if let Some(theory) = form.missing_theory(world).map(|theory| theory.name()) {
        let error = Diagnostic::new(term.span(), format!("it needs the theory `{theory}`, which is not in use"));
        return Some(error.help(format!("add `use {theory}` at the top of the file")).fix(Fix::Use(theory)));
    }
    match form {
        Form::Read(cell) | Form::Write(cell) if world.cell_position(*cell).is_none() => {
            Some(Diagnostic::new(term.span(), format!("there is no cell `{cell}`")))
        }
        _ => form.key().filter(|_| !table.covers(form)).map(|key| uncovered(table, key, term.span())),
    }
}
