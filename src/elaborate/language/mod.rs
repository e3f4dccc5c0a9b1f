//! The language of a file: its effect theories and its effect algebra.

pub(super) mod algebra;
mod finite_algebra;
#[cfg(test)]
mod tests;

use super::{Algebra, Errors};
use crate::kernel::Effects;
use crate::syntax::{Decl, DeclKind, Diagnostic, Edit, Fix, Ident, Span};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Theory {
    Diverge,
    Error,
    Print,
    Choose,
    State,
    Control,
    Nat,
    Rec,
}

#[derive(Clone, Debug)]
pub(crate) struct Language {
    pub(crate) theories: Vec<Theory>,
    pub(crate) algebra: Algebra,
    /// Only the shipped laws speak of both `need` and control, and never in one law.
    pub(crate) allows_need: bool,
}

impl Theory {
    pub(crate) const ALL: [Self; 8] =
        [Self::Diverge, Self::Error, Self::Print, Self::Choose, Self::State, Self::Control, Self::Nat, Self::Rec];

    pub(crate) fn name(self) -> &'static str {
        ["diverge", "error", "print", "choose", "state", "control", "nat", "rec"][self as usize]
    }

    pub(crate) fn named(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|theory| theory.name() == name)
    }

    pub(crate) fn effects(self) -> Effects {
        match self {
            Self::Diverge | Self::Rec => Effects::DIVERGE,
            Self::Error => Effects::ERROR,
            Self::Print => Effects::PRINT,
            Self::Choose => Effects::CHOOSE,
            Self::State => Effects::READ | Effects::WRITE,
            Self::Control => Effects::CONTROL,
            Self::Nat => Effects::NONE,
        }
    }

    pub(in crate::elaborate) fn not_in_use(self, what: &str, span: Span) -> Diagnostic {
        let error = Diagnostic::new(span, format!("{what} needs the theory `{}`, which is not in use", self.name()));
        error.help(format!("add `use {}` at the top of the file", self.name())).fix(Fix::Use(self.name()))
    }

    /// The first theory that has one of these effects.
    pub(crate) fn of(effects: Effects) -> Option<Self> {
        Self::ALL.into_iter().find(|theory| theory.effects() & effects != Effects::NONE)
    }
}

impl Language {
    /// These theories, with sets of effects as grades.
    pub(crate) fn new(theories: Vec<Theory>) -> Self {
        let top = theories.iter().fold(Effects::NONE, |all, theory| all | theory.effects());
        Self { allows_need: !theories.contains(&Theory::Control), theories, algebra: Algebra::sets(top) }
    }

    /// Reads a file's `use` lines and its `algebra`, which must come before everything else.
    pub(crate) fn of_script(decls: &[Decl], errors: &mut Errors) -> Self {
        let (mut theories, mut named_algebras) = (Vec::new(), Vec::new());
        let mut in_header = true;
        for decl in decls {
            match &decl.kind {
                DeclKind::Use(names) => {
                    if !in_header {
                        let theories: Vec<&str> = names.iter().map(|name| name.name.as_str()).collect();
                        let moved = [
                            Edit::insert(decls[0].span.start, format!("use {}\n", theories.join(", "))),
                            Edit::replace(decl.span, ""),
                        ];
                        errors.push(
                            Diagnostic::new(decl.span, "`use` must come first").help("move it to the top").edit(moved),
                        );
                    }
                    for name in names {
                        let meant = other_name(name.name.as_str());
                        if let Some(theory) = meant {
                            let error = Diagnostic::new(name.span, format!("there is no theory `{}`", name.name));
                            errors.push(error.help(format!("write `{}`", theory.name())).replace(theory.name()));
                        }
                        match meant.or(Theory::named(name.name.as_str())) {
                            Some(theory) if theories.contains(&theory) => {}
                            Some(theory) => theories.push(theory),
                            None if Algebra::SHIPPED.contains(&name.name.as_str()) => {
                                named_algebras.push((*name, None))
                            }
                            None => errors.push(unknown_theory(*name)),
                        }
                    }
                }
                DeclKind::Broken(_) => {}
                DeclKind::Algebra { name, items } => named_algebras.push((*name, Some(items))),
                _ => in_header = false,
            }
        }
        let mut language = Self::new(theories);
        for (name, _) in named_algebras.iter().skip(1) {
            let error = Diagnostic::new(name.span, "a file has one effect algebra");
            errors.push(error.related(named_algebras[0].0.span, "this is the first"));
        }
        match named_algebras.first() {
            Some((name, None)) => language.algebra = Algebra::shipped(name.name.as_str(), language.top()),
            Some((name, Some(items))) => match finite_algebra::declare(*name, items, language.top()) {
                Ok(algebra) => language.algebra = algebra,
                Err(error) => errors.push(error),
            },
            None => {}
        }
        language
    }

    /// Every effect of the theories in use.
    pub(crate) fn top(&self) -> Effects {
        self.algebra.in_use()
    }

    /// `rec` brings `diverge` with it.
    pub(crate) fn uses(&self, theory: Theory) -> bool {
        self.theories.contains(&theory) || (theory == Theory::Diverge && self.theories.contains(&Theory::Rec))
    }

    /// A theory that these effects need, and that is not in use.
    pub(crate) fn lacking(&self, effects: Effects) -> Option<Theory> {
        Theory::of(effects.without(self.algebra.reach()))
    }

    /// With both printing and choice, two programs can each be below the other and still differ.
    pub(crate) fn is_antisymmetric(&self) -> bool {
        !(Effects::PRINT | Effects::CHOOSE).within(self.top())
    }

    /// The `use` line of a script with these theories, with its line end. Empty if there are none.
    pub(crate) fn use_line(&self) -> String {
        let names: Vec<&str> = self.theories.iter().map(|theory| theory.name()).collect();
        if names.is_empty() { String::new() } else { format!("use {}\n", names.join(", ")) }
    }
}

/// The theory that is called this elsewhere.
fn other_name(written: &str) -> Option<Theory> {
    let names: [&[&str]; Theory::ALL.len()] = [
        &["divergence", "nontermination", "non_termination", "partiality", "diveff", "div"],
        &["errors", "exception", "exceptions", "exn", "raise", "failure"],
        &["printing", "output", "io", "writer"],
        &["choice", "nondeterminism", "nondet", "non_determinism", "erratic"],
        &["store", "storage", "cells", "references", "ref", "refs", "memory", "read", "write"],
        &["callcc", "continuation", "continuations", "jumps", "letstk", "cont"],
        &["arithmetic", "naturals", "nats", "numbers"],
        &["recursion", "fix", "fixpoint", "letrec", "mu"],
    ];
    let lower = written.to_lowercase();
    let meant =
        Theory::ALL.into_iter().zip(names).find(|(theory, names)| names.contains(&&*lower) || theory.name() == lower);
    meant.map(|(theory, _)| theory).filter(|theory| theory.name() != written)
}

fn unknown_theory(name: Ident) -> Diagnostic {
    let theories = Theory::ALL.map(Theory::name);
    let error = Diagnostic::new(name.span, format!("there is no theory `{}`", name.name));
    match Effects::named(name.name.as_str()).and_then(Theory::of) {
        Some(theory) => error.help(format!("that effect comes with `use {}`", theory.name())),
        None => error
            .help(format!("the theories are {}", theories.join(", ")))
            .suggest(name.name.as_str(), theories.into_iter().chain(Algebra::SHIPPED)),
    }
}
