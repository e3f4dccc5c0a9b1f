//! Written types and effects, for the source language, which has a type checker of its own.

use super::DefRole;
use super::written_type::TypeReader;
use crate::elaborate::{Algebra, Errors, View};
use crate::kernel::{DataId, Effects, Sort, Store, Type, TypeNode};
use crate::name::Name;
use crate::syntax::{self, Diagnostic, Ident, TypeClass, TypeKind};

impl View<'_> {
    /// The operations that the annotation `<effects>` allows, if it says no more than that.
    pub(crate) fn operations(self, effects: &[Ident]) -> Result<Effects, Errors> {
        let algebra = &self.language().algebra;
        let grade = TypeReader::new(self).grade(Some(effects))?;
        match effects.first() {
            Some(first) if !algebra.is_exact(grade) => {
                let message = format!("the grade {} says more than which operations may run", algebra.show(grade));
                Err(vec![
                    Diagnostic::new(first.span, message).help("a source type tracks only that: state this in ECBPV"),
                ])
            }
            _ => Ok(algebra.operations(grade) & algebra.in_use()),
        }
    }

    /// The type that a name stands for, without its effects.
    pub(crate) fn skeleton(self, store: &Store, name: Ident) -> Result<Type, Errors> {
        let written = syntax::Type::new(name.span, TypeKind::Named(name.name));
        let wanted = (!self.has_type(name.name)).then_some(Sort::Value);
        Ok(TypeReader::new(self).read(&mut store.clone(), &written, wanted)?.skeleton)
    }

    /// The data type that is declared with this name.
    pub(crate) fn data_named(self, store: &Store, name: Name) -> Option<DataId> {
        let declared = self.scope.types.find(self.position, name)?.item.as_ref()?;
        store.arguments(declared.skeleton).map(|(data, _)| data).filter(|&data| store.data(data).name == name)
    }

    /// The data type that has this constructor, and its position there.
    pub(crate) fn constructor_named(self, name: Name) -> Option<(DataId, usize)> {
        let DefRole::Constructor(data, index) = self.constructor(name)?.role else { return None };
        Some((data, index))
    }

    /// Whether the type and each of its constructors still go by their names.
    pub(crate) fn can_name(self, store: &Store, data: DataId) -> bool {
        let mut constructors = store.data(data).constructors.iter().enumerate();
        self.data_named(store, store.data(data).name) == Some(data)
            && constructors.all(|(index, own)| self.constructor_named(own.name) == Some((data, index)))
    }

    pub(crate) fn has_term(self, name: Name) -> bool {
        self.scope.defs.find(self.position, name).is_some()
    }

    /// A name for an abstract type that means nothing else here, and how the type was declared. Its own name
    /// will not do if the type came inside an alias, and this file has since given that name to another.
    pub(crate) fn abstract_name(self, store: &Store, ty: Type) -> Option<(Name, TypeClass)> {
        let TypeNode::Abstract(declared) = store.type_node(ty) else { return None };
        let &(_, class) = self.scope.classes.iter().find(|&&(known, _)| known == ty)?;
        let meaning = self.scope.types.find(self.position, declared.name).and_then(|entry| entry.item.as_ref());
        if meaning.is_some_and(|meaning| meaning.skeleton == ty) {
            return Some((declared.name, class));
        }
        let mut names =
            (0..).map(|primes| Name::new(&format!("{}_hidden{}{}", declared.name, class as u8, "'".repeat(primes))));
        Some((names.find(|&name| self.scope.types.find(usize::MAX, name).is_none())?, class))
    }
}

impl Algebra {
    /// The names that stand between `<` and `>` for these operations, or `None` for the top grade.
    pub(crate) fn annotation(&self, effects: Effects) -> Option<Vec<String>> {
        self.spell(self.covering(effects))
    }
}
