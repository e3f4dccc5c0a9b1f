//! The library's files, and which shipped laws it has. Two of the files are generated from `axioms/`.

use crate::elaborate::{Language, ShippedLaw, Theory, shipped};
use crate::kernel::{Class, Effects, MetaId, MetaKind, Store, TypeNode};
use crate::name::Name;

macro_rules! files {
    ($($name:literal),*) => { [$(($name, include_str!(concat!("../../coq/", $name)))),*] };
}

/// In the order in which they are compiled.
pub(crate) const LIBRARY: [(&str, &str); 16] = files![
    "Syntax.v",
    "Substitution.v",
    "Fusion.v",
    "Notation.v",
    "Laws.v",
    "Equivalence.v",
    "Congruence.v",
    "Model.v",
    "Soundness.v",
    "Replay.v",
    "Rewriting.v",
    "Realisers.v",
    "Adequacy.v",
    "Approximation.v",
    "Principles.v",
    "Theorems.v"
];

/// What the library has of a shipped law, in some language.
pub(super) enum Standing {
    Law,
    /// A theorem, if these metavariables stand for computations that return.
    Proved(Vec<MetaId>),
    Lacking,
}

pub(super) fn standing(own: &ShippedLaw, language: &Language) -> Standing {
    match own.is_principle() {
        _ if !can_be_stated(own) => Standing::Lacking,
        true if is_quiet(language) => Standing::Proved(returning(own)),
        false if language.top().within(allowed(own)) => Standing::Law,
        _ => Standing::Lacking,
    }
}

/// Whether the library proves this principle for a script with this language and store, with no condition left over.
pub(crate) fn is_proved(family: Name, language: &Language, store: &Store) -> bool {
    let is_outright = |own| match standing(own, language) {
        Standing::Proved(conditions) => conditions.is_empty() || !language.uses(Theory::Diverge),
        _ => false,
    };
    store.data_types().next().is_none() && shipped().laws.iter().filter(|own| own.family == family).any(is_outright)
}

/// Whether its only effect, if it has any, is `diverge`.
pub(super) fn is_quiet(language: &Language) -> bool {
    language.theories.iter().all(|theory| matches!(theory, Theory::Diverge | Theory::Nat))
}

/// The language as a Coq term.
pub(crate) fn language_text(theories: &[Theory]) -> String {
    let cells = (!theories.contains(&Theory::Control)).then_some("Cells");
    let used = Theory::ALL.into_iter().filter(|theory| theories.contains(theory)).map(theory_name);
    let mut names = Vec::from_iter(cells.into_iter().chain(used));
    names.sort_unstable();
    names.dedup();
    format!("only ({} :: nil)", names.join(" :: "))
}

fn theory_name(theory: Theory) -> &'static str {
    ["Divergence", "Errors", "Printing", "Choice", "State", "Control", "Arithmetic", "Divergence"][theory as usize]
}

pub(super) fn speaks_of_stacks(own: &ShippedLaw) -> bool {
    own.law.variables.iter().any(|variable| shipped().store.meta(variable).kind == MetaKind::Stack)
}

fn can_be_stated(own: &ShippedLaw) -> bool {
    let mut kinds = own.law.variables.iter().map(|variable| shipped().store.meta(variable).kind);
    own.theory != Some(Theory::Rec) && !kinds.any(|kind| matches!(kind, MetaKind::Stack | MetaKind::Spelling))
}

/// The effects that every annotation in the law allows.
pub(super) fn allowed(own: &ShippedLaw) -> Effects {
    let store = &shipped().store;
    let types = own.law.variables.iter().map(|variable| store.meta(variable).ty).chain(own.law.types.iter().copied());
    types.fold(Effects::ALL, |all, ty| match store.type_node(ty) {
        TypeNode::Returner(effects, _) => all & effects,
        TypeNode::Abstract(own) if let Class::Value(effects) = own.class => all & effects,
        _ => all,
    })
}

fn returning(own: &ShippedLaw) -> Vec<MetaId> {
    let store = &shipped().store;
    let returns = |&variable: &MetaId| match store.type_node(store.meta(variable).ty) {
        TypeNode::Returner(effects, _) => !Effects::DIVERGE.within(effects),
        _ => false,
    };
    own.law.variables.iter().filter(returns).collect()
}

#[cfg(test)]
mod generated;
