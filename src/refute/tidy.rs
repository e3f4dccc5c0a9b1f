//! Names each marker after the variable that prints it, so that the output says what ran.

use super::Counterexample;
use super::generate::values::MARKER;
use super::search::Search;
use crate::kernel::{Op, Store, Term};
use crate::name::Name;
use crate::stack::deep;

/// Leaves the counterexample as it is if a new name happens to hide the difference.
pub(super) fn tidy(store: &mut Store, search: &mut Search, found: Counterexample) -> Counterexample {
    let variables = search.law.variables.iter().map(|meta| store.meta(meta).name);
    let owners = variables.chain(found.candidate.outer.iter().map(|outer| outer.name(store)));
    let owners: Vec<&str> = owners.map(Name::as_str).chain(["context"]).collect();
    let mut candidate = found.candidate.clone();
    for (part, owner) in candidate.parts_mut().zip(owners) {
        *part = rename(store, *part, owner, &mut 0).unwrap_or(*part);
    }
    search.confirm(store, candidate).unwrap_or(found)
}

fn rename(store: &mut Store, term: Term, owner: &str, count: &mut u32) -> Option<Term> {
    let (mut op, mut children) = store.open(term);
    if matches!(op, Op::Text(text) if text.as_str().starts_with(MARKER)) {
        *count += 1;
        op = Op::Text(if *count == 1 { Name::new(owner) } else { Name::new(&format!("{owner} {count}")) });
    }
    for child in &mut children {
        *child = deep(|| rename(store, *child, owner, count))?;
    }
    store.make(op, &children).ok()
}
