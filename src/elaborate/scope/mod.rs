//! What a file has declared, and what each of its declarations can see.

pub(super) mod citations;
pub(super) mod constants;
mod data;
pub(super) mod declarations;
mod general;
pub(super) mod import;
pub(super) mod names;
pub(super) mod properties;
mod queries;
mod recursion;
mod termination;
pub(super) mod written_type;

pub(super) use data::MAX_FIELDS;
pub(crate) use data::recursive_groups;

use super::{Algebra, Clash, Language, Names};
use crate::kernel::{CellId, DataId, Effects, Law, MetaId, Store, Term, Type};
use crate::name::Name;
use crate::syntax::{Diagnostic, Ident, Namespace, TypeClass};
use properties::Property;
use std::sync::Arc;
use written_type::Declared;

/// The declarations of one file and its imports. Each is filed under the position of the
/// declaration that brought it, so that claims can be elaborated in any order.
#[derive(Clone)]
pub(crate) struct Scope {
    pub(crate) language: Language,
    pub(super) types: Names<Arc<Declared>>,
    /// How each abstract type was declared.
    pub(super) classes: Vec<(Type, TypeClass)>,
    pub(super) cells: Names<CellId>,
    pub(super) defs: Names<Arc<Def>>,
    pub(super) properties: Names<Arc<Property>>,
    /// Every constant, the hidden ones too, with the position at which it came.
    pub(super) constants: Vec<(usize, MetaId)>,
    /// The equation of every `def rec`, the hidden ones too, with the position at which it came.
    pub(super) equations: Vec<(usize, Arc<Law>)>,
    pub(super) has_data: bool,
    pub(super) assumptions: Names<Assumption>,
    /// Every axiom, the hidden ones too, with the position from which it is assumed.
    pub(crate) axioms: Vec<(usize, Assumption)>,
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
    /// Those that only its body mentions, or that a constant fixes.
    pub(super) hidden: Vec<Type>,
    pub(super) body: Term,
    /// The effects in use where it was defined.
    pub(super) language: Effects,
    /// If it is imported, what it is in its own file, and that file's algebra.
    pub(super) home: Option<(Arc<Def>, Algebra)>,
    pub(super) role: DefRole,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum DefRole {
    Abbreviation,
    /// Its parameters are the fields of the constructor at this position.
    Constructor(DataId, usize),
    Recursive,
    /// A `def rec` that does not descend, and so stands for a `rec`.
    General,
}

impl Assumption {
    pub(crate) fn law(&self) -> Option<&Law> {
        if let AssumptionKind::Law(law) = &self.kind { Some(law) } else { None }
    }
}

impl Scope {
    pub(crate) fn new(language: Language) -> Self {
        Self {
            language,
            types: Names::default(),
            classes: Vec::new(),
            cells: Names::default(),
            defs: Names::default(),
            assumptions: Names::default(),
            properties: Names::default(),
            constants: Vec::new(),
            axioms: Vec::new(),
            equations: Vec::new(),
            has_data: false,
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
        self.types.declare_broken(position, name);
        self.cells.declare_broken(position, name);
        self.defs.declare_broken(position, name);
        self.assumptions.declare_broken(position, name);
        self.properties.declare_broken(position, name);
    }
}

impl<'a> View<'a> {
    pub(crate) fn language(self) -> &'a Language {
        &self.scope.language
    }

    /// The two imports that give this name different meanings, if it has none of this file's.
    pub(crate) fn clash(self, namespace: Namespace, name: Name) -> Option<Clash> {
        match namespace {
            Namespace::Term => self.scope.defs.clash(self.position, name),
            Namespace::Type => self.scope.types.clash(self.position, name),
            Namespace::Law => self.scope.assumptions.clash(self.position, name),
            Namespace::Property => self.scope.properties.clash(self.position, name),
            Namespace::Cell | Namespace::Translation | Namespace::Effect => None,
        }
    }

    /// The number of the file that gives this name its meaning here, if that is an imported one.
    pub(crate) fn origin(self, namespace: Namespace, name: Name) -> Option<usize> {
        match namespace {
            Namespace::Term => self.scope.defs.origin(self.position, name),
            Namespace::Type => self.scope.types.origin(self.position, name),
            Namespace::Law => self.scope.assumptions.origin(self.position, name),
            Namespace::Property => self.scope.properties.origin(self.position, name),
            Namespace::Cell => self.scope.cells.origin(self.position, name),
            Namespace::Translation | Namespace::Effect => None,
        }
    }

    /// Those that have been stated or imported so far.
    pub(crate) fn axioms(self) -> impl Iterator<Item = &'a Law> {
        self.scope
            .axioms
            .iter()
            .filter(move |(position, _)| *position < self.position)
            .filter_map(|(_, axiom)| axiom.law())
    }

    /// Those of each `def rec` that has been declared or imported so far, and that can be called here.
    pub(crate) fn equations(self) -> impl Iterator<Item = &'a Law> {
        let visible = self.scope.equations.iter().filter(move |(position, _)| *position < self.position);
        visible.map(|(_, law)| &**law).filter(move |law| self.language().lacking(law.language).is_none())
    }

    pub(super) fn constructor(self, name: Name) -> Option<&'a Arc<Def>> {
        let def = self.scope.has_data.then(|| self.scope.defs.find(self.position, name))??.item.as_ref()?;
        matches!(def.role, DefRole::Constructor(..)).then_some(def)
    }

    pub(crate) fn has_axioms(self) -> bool {
        self.scope.axioms.first().is_some_and(|(position, _)| *position < self.position)
    }

    /// What an imported alias means here, if its effects are not what they seem in its own file.
    pub(crate) fn regraded_alias(self, store: &Store, name: Name) -> Option<String> {
        let alias = self.scope.types.find(self.position, name)?.item.as_ref().filter(|alias| alias.is_regraded)?;
        let (algebra, mut store) = (&self.language().algebra, store.clone());
        let ty = alias.to_core(&mut store, algebra).ok()?;
        Some(super::show_type(&store, algebra, ty))
    }

    pub(crate) fn has_type(self, name: Name) -> bool {
        self.scope.types.find(self.position, name).is_some()
    }

    pub(crate) fn cell(self, name: Name) -> Option<CellId> {
        self.scope.cells.find(self.position, name)?.item
    }

    pub(crate) fn assumption(self, name: Name) -> Option<&'a Assumption> {
        self.scope.assumptions.find(self.position, name)?.item.as_ref()
    }
}
