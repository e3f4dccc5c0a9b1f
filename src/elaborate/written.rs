//! Written types and effects, for the source language, which has a type checker of its own.

use super::declared::TypeReader;
use super::{Algebra, Errors, View, surface_type};
use crate::kernel::{Effects, Store};
use crate::syntax::{self, Diagnostic, Ident, TypeKind};

impl View<'_> {
    /// The operations that the annotation `<effects>` allows, if it says no more than that.
    pub(crate) fn operations(self, effects: &[Ident]) -> Result<Effects, Errors> {
        let algebra = &self.language().algebra;
        let grade = TypeReader { view: self, local: &[] }.grade(Some(effects))?;
        match effects.first() {
            Some(first) if !algebra.is_exact(grade) => {
                let message = format!("the grade {} says more than which operations may run", algebra.show(grade));
                Err(vec![
                    Diagnostic::new(first.span, message).help("a source type tracks only that: state this in ECBPV"),
                ])
            }
            _ => Ok(algebra.operations(grade)),
        }
    }

    /// The type that a name stands for, without its effects.
    pub(crate) fn alias(self, store: &Store, name: Ident) -> Result<syntax::Type, Errors> {
        let written = syntax::Type::new(name.span, TypeKind::Named(name.name));
        let mut store = store.clone();
        let declared = TypeReader { view: self, local: &[] }.read(&mut store, &written, None)?;
        Ok(surface_type(&store, &self.language().algebra, declared.skeleton))
    }
}

impl Algebra {
    /// The names that stand between `<` and `>` for these operations, or `None` for the top grade.
    pub(crate) fn annotation(&self, effects: Effects) -> Option<Vec<String>> {
        self.spell(self.covering(effects))
    }
}
