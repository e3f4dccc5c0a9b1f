//! The data types and definitions that some terms need, as declarations of a script that stands alone.

use super::{Annotations, Surface};
use crate::elaborate::{Algebra, surface_type};
use crate::kernel::{Class, DataId, DefinitionId, MetaRange, Op, Store, Term, Type, TypeNode};
use crate::name::Name;
use crate::syntax::{self, DeclKind, Ident, Param, TypeClass};
use rustc_hash::FxHashSet;
use std::collections::BTreeSet;

/// Those of every constructor and definition.
pub(crate) fn declared_names(store: &Store) -> impl Iterator<Item = Name> {
    let constructors =
        store.data_types().flat_map(|data| &store.data(data).constructors).map(|constructor| constructor.name);
    constructors.chain(store.definitions().map(|definition| store.definition(definition).name))
}

/// What terms rest on, directly or not.
#[derive(Default)]
pub(crate) struct Needs {
    pub(crate) data: BTreeSet<DataId>,
    pub(crate) definitions: BTreeSet<DefinitionId>,
}

impl Needs {
    pub(crate) fn of(store: &Store, terms: impl IntoIterator<Item = Term>) -> Self {
        let (mut needs, mut terms, mut seen) = (Self::default(), Vec::from_iter(terms), FxHashSet::default());
        let (mut types, mut seen_types) = (Vec::new(), FxHashSet::default());
        while let Some(term) =
            terms.pop().filter(|_| store.data_types().next().is_some() || store.definitions().next().is_some())
        {
            if !seen.insert(term) {
                continue;
            }
            terms.extend(store.children(term));
            types.extend(store.op(term).annotation().into_iter().chain([store.type_of(term)]));
            if let Op::Cell(cell) = store.op(term) {
                terms.push(store.cell(cell).content);
            }
            if let Some(called) = store.called(term).filter(|&called| needs.definitions.insert(called)) {
                let definition = store.definition(called);
                terms.push(definition.body);
                types.extend(definition.parameters.iter().map(|&(_, ty)| ty).chain([definition.result]));
            }
        }
        while let Some(ty) = types.pop() {
            types.extend(store.type_node(ty).parts().map(|(part, _)| part).filter(|&part| seen_types.insert(part)));
            if let TypeNode::Data(data, _) = store.type_node(ty)
                && needs.data.insert(data)
            {
                types.extend(store.data(data).constructors.iter().flat_map(|constructor| &constructor.fields));
            }
        }
        needs
    }

    /// The abstract types and the data types, which must come before any cell.
    pub(crate) fn types(&self, store: &Store, algebra: &Algebra) -> Vec<DeclKind> {
        let variables: BTreeSet<Type> =
            self.definitions.iter().flat_map(|&own| store.definition(own).types.clone()).collect();
        let variable =
            |ty: Type| if let TypeNode::Abstract(variable) = store.type_node(ty) { Some(variable) } else { None };
        let mut names = FxHashSet::default();
        let variables = variables.into_iter().filter_map(variable).filter(|own| names.insert(own.name)).map(|own| {
            let class = if let Class::Computation(_) = own.class { TypeClass::Computation } else { TypeClass::Value };
            DeclKind::Abstract(vec![Ident::new(own.name)], class)
        });
        let data = self.data.iter().map(|&data| store.data(data)).map(|data| {
            let fields = |fields: &[Type]| fields.iter().map(|&field| surface_type(store, algebra, field)).collect();
            DeclKind::Data(syntax::Data {
                name: Ident::new(data.name),
                parameters: data
                    .parameters
                    .iter()
                    .filter_map(|&ty| variable(ty))
                    .map(|own| Ident::new(own.name))
                    .collect(),
                constructors: data.constructors.iter().map(|own| (Ident::new(own.name), fields(&own.fields))).collect(),
            })
        });
        variables.chain(data).collect()
    }

    pub(crate) fn functions(&self, store: &Store, algebra: &Algebra) -> Vec<DeclKind> {
        let declaration = |&definition: &DefinitionId| {
            let (own, taken) = (store.definition(definition), FxHashSet::from_iter(declared_names(store)));
            let apart = |&(name, _): &(Name, Type)| {
                if taken.contains(&name) { Name::new(&format!("{name}_given")) } else { name }
            };
            let names: Vec<Name> = own.parameters.iter().map(apart).collect();
            let surface = Surface::new(store, algebra, MetaRange::NONE, Annotations::Complete).with_limit(usize::MAX);
            let param = |(&name, &(_, ty)): (&Name, &(Name, Type))| Param {
                name: Ident::new(name),
                ty: surface_type(store, algebra, ty),
            };
            DeclKind::Def {
                name: Ident::new(own.name),
                params: names.iter().zip(&own.parameters).map(param).collect(),
                ty: surface_type(store, algebra, own.result),
                body: surface.under(&names).typed_expr(own.body),
                is_recursive: true,
            }
        };
        self.definitions.iter().map(declaration).collect()
    }
}
