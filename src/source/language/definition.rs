//! `def expr`: a closed expression with a name. One that calls itself or its neighbours is held as a `rec`.

use super::form::Form;
use super::term::Term;
use super::types::Effectful;
use crate::name::Name;
use crate::stack::deep;
use rustc_hash::FxHashSet;
use std::hash::{Hash, Hasher};
use std::ops::Deref;
use std::sync::Arc;

/// Two are the same only if they are one declaration.
#[derive(Clone)]
pub(crate) struct Definition(Arc<Defined>);

/// Its types are read by name, and one with no annotation has every effect of whichever file uses it.
pub(crate) struct Defined {
    pub(crate) name: Name,
    pub(crate) ty: Effectful,
    /// With no places, since another file may use it.
    pub(crate) term: Term,
    /// The same with no annotations, which name types that each use replaces.
    pub(crate) plain: Term,
    /// Whether the term is a `rec` whose variable is the definition's own name.
    pub(crate) is_recursive: bool,
}

impl Definition {
    pub(crate) fn new(name: Name, ty: Effectful, term: &Term, is_recursive: bool) -> Self {
        let term = term.unplaced();
        Self(Arc::new(Defined { name, ty, plain: term.without_types(), term, is_recursive }))
    }
}

/// The definitions that these terms use, directly or not, each after those that it uses.
pub(crate) fn definitions_in<'t>(terms: impl IntoIterator<Item = &'t Term>) -> Vec<Definition> {
    fn add(term: &Term, seen: &mut FxHashSet<Definition>, found: &mut Vec<Definition>) {
        term.walk(&mut |part| {
            if let Form::Defined(definition) = part.form()
                && seen.insert(definition.clone())
            {
                deep(|| add(&definition.term, seen, found));
                found.push(definition.clone());
            }
        });
    }
    let (mut seen, mut found) = Default::default();
    terms.into_iter().for_each(|term| add(term, &mut seen, &mut found));
    found
}

impl Deref for Definition {
    type Target = Defined;

    fn deref(&self) -> &Defined {
        &self.0
    }
}

impl PartialEq for Definition {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl Eq for Definition {}

impl Hash for Definition {
    fn hash<H: Hasher>(&self, state: &mut H) {
        Arc::as_ptr(&self.0).hash(state);
    }
}

impl std::fmt::Debug for Definition {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter.write_str(self.name.as_str())
    }
}
