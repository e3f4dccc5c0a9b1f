//! Core types back to surface types.

use crate::elaborate::Algebra;
use crate::elaborate::resolve::former::Former;
use crate::kernel::{Store, Type, TypeNode};
use crate::name::Name;
use crate::syntax::{self, TypeKind};

pub(crate) fn surface_type(store: &Store, algebra: &Algebra, ty: Type) -> syntax::Type {
    let node = store.type_node(ty);
    let Some((former, parts)) = Former::of(node) else { return leaf_type(store, ty) };
    let effects =
        if let TypeNode::Returner(effects, _) = node { algebra.spell(algebra.covering(effects)) } else { None };
    former.surface(store, effects, former.parts(|position| surface_type(store, algebra, parts[position])))
}

pub(crate) fn show_type(store: &Store, algebra: &Algebra, ty: Type) -> String {
    syntax::print_type(&surface_type(store, algebra, ty))
}

pub(in crate::elaborate) fn leaf_type(store: &Store, ty: Type) -> syntax::Type {
    syntax::Type::from(match store.type_node(ty) {
        TypeNode::Empty => TypeKind::Empty,
        TypeNode::Nat => TypeKind::Nat,
        TypeNode::Top => TypeKind::Top,
        TypeNode::Abstract(variable) => TypeKind::Named(variable.name),
        TypeNode::Labels(labels) => TypeKind::Labels(labels),
        TypeNode::Line => TypeKind::Named(Name::new("a line")),
        TypeNode::ErrorName => TypeKind::Named(Name::new("an error's name")),
        _ => TypeKind::Unit,
    })
}
