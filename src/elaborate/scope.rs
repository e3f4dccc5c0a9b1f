//! What a file has declared, and what each of its declarations can see.

use super::Language;
use super::declared::Declared;
use crate::kernel::{CellId, Effects, Law, Term, Type};
use crate::name::Name;
use crate::syntax::{Diagnostic, Ident, Span, TypeClass};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use std::sync::Arc;

/// The declarations of one file and its imports. Each is filed under the position of the
/// declaration that brought it, so that claims can be elaborated in any order.
#[derive(Clone)]
pub(crate) struct Scope {
    pub(crate) language: Language,
    pub(super) types: Namespace<Arc<Declared>>,
    /// How each abstract type was declared.
    pub(super) classes: Vec<(Type, TypeClass)>,
    pub(super) cells: Namespace<CellId>,
    pub(super) defs: Namespace<Arc<Def>>,
    pub(super) assumptions: Namespace<Assumption>,
    pub(super) axioms: Vec<(usize, Assumption)>,
}

/// A scope as one declaration sees it.
#[derive(Clone, Copy)]
pub(crate) struct View<'a> {
    pub(crate) scope: &'a Scope,
    pub(super) position: usize,
}

/// A named claim, as later claims may cite it.
#[derive(Clone, Debug)]
pub(crate) struct Assumption {
    pub(crate) name: Name,
    pub(crate) kind: AssumptionKind,
    /// The caller's number for the file that states it.
    pub(crate) file: usize,
    /// Its position among that file's declarations.
    pub(crate) position: usize,
}

#[derive(Clone, Debug)]
pub(crate) enum AssumptionKind {
    Law(Arc<Law>),
    /// A `refute`, an `eval`, or a lemma that nothing cites.
    NotALaw,
}

pub(super) struct Def {
    pub(super) params: Vec<Declared>,
    pub(super) ty: Declared,
    /// The abstract types in its signature, which each use may instantiate.
    pub(super) quantified: Vec<Type>,
    /// Those that only its body mentions.
    pub(super) hidden: Vec<Type>,
    pub(super) body: Term,
    /// The effects in use where it was defined.
    pub(super) language: Effects,
}

#[derive(Clone)]
pub(super) struct Namespace<T> {
    entries: Vec<Entry<T>>,
    by_name: FxHashMap<Name, SmallVec<[u32; 2]>>,
}

#[derive(Clone)]
pub(super) struct Entry<T> {
    pub(super) name: Name,
    position: usize,
    /// Absent for an imported entry.
    span: Option<Span>,
    /// Absent if its declaration has an error.
    pub(super) item: Option<T>,
}

impl Scope {
    pub(crate) fn new(language: Language) -> Self {
        Self {
            language,
            types: Namespace::new(),
            classes: Vec::new(),
            cells: Namespace::new(),
            defs: Namespace::new(),
            assumptions: Namespace::new(),
            axioms: Vec::new(),
        }
    }

    /// What the declaration at `position` sees.
    pub(crate) fn at(&self, position: usize) -> View<'_> {
        View { scope: self, position }
    }

    /// Records a claim's name. `assumption` is absent if the claim has an error.
    pub(crate) fn name_claim(
        &mut self,
        position: usize,
        name: Ident,
        assumption: Option<Assumption>,
    ) -> Result<(), Diagnostic> {
        self.assumptions.declare(position, name, assumption)
    }

    /// Lets every later bare step use an axiom.
    pub(crate) fn assume(&mut self, position: usize, axiom: Assumption) {
        let known = |(_, other): &(usize, Assumption)| (other.file, other.position) == (axiom.file, axiom.position);
        if !self.axioms.iter().any(known) {
            self.axioms.push((position, axiom));
        }
    }

    /// Records the name of a declaration that did not parse, so that its uses add no more errors.
    pub(crate) fn name_broken(&mut self, position: usize, name: Name) {
        self.types.add(position, name, None, None);
        self.cells.add(position, name, None, None);
        self.defs.add(position, name, None, None);
        self.assumptions.add(position, name, None, None);
    }
}

impl<'a> View<'a> {
    pub(crate) fn language(self) -> &'a Language {
        &self.scope.language
    }

    /// How the abstract type of this name was declared, if it is one.
    pub(crate) fn abstract_class(self, name: Name) -> Option<TypeClass> {
        let declared = self.scope.types.find(self.position, name)?.item.as_ref()?;
        self.scope.classes.iter().find(|&&(ty, _)| ty == declared.skeleton).map(|&(_, class)| class)
    }

    pub(crate) fn has_type(self, name: Name) -> bool {
        self.scope.types.find(self.position, name).is_some()
    }

    pub(crate) fn cell(self, name: Name) -> Option<CellId> {
        self.scope.cells.find(self.position, name)?.item
    }

    #[cfg(test)]
    pub(crate) fn assumption(self, name: Name) -> Option<&'a Assumption> {
        self.scope.assumptions.find(self.position, name)?.item.as_ref()
    }
}

impl<T: Clone> Namespace<T> {
    fn new() -> Self {
        Self { entries: Vec::new(), by_name: FxHashMap::default() }
    }

    /// The latest entry of this name before `position`.
    pub(super) fn find(&self, position: usize, name: Name) -> Option<&Entry<T>> {
        let entries = self.by_name.get(&name)?.iter().rev().map(|&index| &self.entries[index as usize]);
        entries.into_iter().find(|entry| entry.position < position)
    }

    /// Where this file declares the name, if it does so at or after `position`.
    pub(super) fn declared_later(&self, position: usize, name: Name) -> Option<(usize, Span)> {
        let entry = &self.entries[*self.by_name.get(&name)?.last()? as usize];
        entry.span.filter(|_| entry.position >= position).map(|span| (entry.position, span))
    }

    /// The latest names before `position`, for suggestions. Looking at all of them for each error would be quadratic.
    pub(super) fn names(&self, position: usize) -> impl Iterator<Item = &'static str> {
        let visible = &self.entries[..self.entries.partition_point(|entry| entry.position < position)];
        visible.iter().rev().take(500).map(|entry| entry.name.as_str())
    }

    /// A file's own declaration may hide an imported one, but not another of its own.
    pub(super) fn declare(&mut self, position: usize, name: Ident, item: Option<T>) -> Result<(), Diagnostic> {
        if let Some(earlier) = self.find(usize::MAX, name.name).and_then(|entry| entry.span) {
            let error = Diagnostic::new(name.span, format!("`{}` is declared twice", name.name));
            return Err(error.related(earlier, "it was first declared here").help("rename one of them"));
        }
        self.add(position, name.name, Some(name.span), item);
        Ok(())
    }

    pub(super) fn add(&mut self, position: usize, name: Name, span: Option<Span>, item: Option<T>) {
        self.by_name.entry(name).or_default().push(self.entries.len() as u32);
        self.entries.push(Entry { name, position, span, item });
    }

    /// The entries that an importing file sees.
    pub(super) fn exported(&self) -> impl Iterator<Item = &Entry<T>> {
        self.entries
            .iter()
            .filter(|entry| self.find(usize::MAX, entry.name).is_some_and(|last| std::ptr::eq(last, *entry)))
    }
}
