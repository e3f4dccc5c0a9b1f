//! Metavariables back to binders.

use crate::elaborate::{Algebra, surface_type};
use crate::kernel::{Meta, MetaKind, Store, Type, TypeNode};
use crate::name::Name;
use crate::syntax::{Binder, Ident, Param, Role, TypeKind};

/// `holes` says what its holes are called.
pub(crate) fn surface_binder(store: &Store, algebra: &Algebra, meta: &Meta, holes: &[Name]) -> Binder {
    let surface = |ty: Type| surface_type(store, algebra, ty);
    let (role, ty) = match (meta.kind, meta.ty) {
        (MetaKind::Stack, ty) => (Role::Term, Some(TypeKind::Linear(surface(meta.holes[0]), surface(ty)).into())),
        (MetaKind::NeedVariable, ty) => (Role::Need, Some(surface(ty))),
        (_, ty) if let TypeNode::Cell(content) = store.type_node(ty) => (Role::Cell, Some(surface(content))),
        (MetaKind::Numeral, _) => (Role::Numeral, None),
        (MetaKind::Total, _) => (Role::Total, None),
        (MetaKind::Spelling, _) => (Role::Spelling, None),
        (_, Type::LINE) => (Role::Line, None),
        (_, Type::ERROR_NAME) => (Role::Error, None),
        (_, ty) => (Role::Term, Some(surface(ty))),
    };
    let params = holes.iter().zip(&meta.holes).map(|(&name, &ty)| Param { name: Ident::new(name), ty: surface(ty) });
    Binder::variable(role, Ident::new(meta.name), params.collect(), ty)
}
