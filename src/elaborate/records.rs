//! Labelled products. `<put : D, get : C>` is `(#get#put -> top) & C & D`: the first part, which has one element,
//! names the others, and they stand in the order of their labels.

use crate::kernel::{Store, Type, TypeNode};
use crate::name::Name;
use crate::syntax::{self, Ident, Span, TypeKind};

/// The fields in order, and the name of their labels.
pub(super) fn in_order<T>(fields: &[(Ident, T)]) -> (Vec<&T>, Name) {
    let mut fields: Vec<&(Ident, T)> = fields.iter().collect();
    fields.sort_by_key(|(label, _)| label.name.as_str());
    let labels: String = fields.iter().map(|(label, _)| format!("#{}", label.name)).collect();
    (fields.into_iter().map(|(_, field)| field).collect(), Name::new(&labels))
}

pub(super) fn each_label(labels: Name) -> impl Iterator<Item = &'static str> {
    labels.as_str().split('#').skip(1)
}

/// The labels of a labelled product.
pub(super) fn labels_of(store: &Store, ty: Type) -> Option<Name> {
    let TypeNode::With(first, _) = store.type_node(ty) else { return None };
    let TypeNode::Function(from, Type::TOP) = store.type_node(first) else { return None };
    if let TypeNode::Labels(labels) = store.type_node(from) { Some(labels) } else { None }
}

pub(super) fn as_pairs(fields: &[(Ident, syntax::Type)], span: Span) -> syntax::Type {
    let ((parts, labels), node) = (in_order(fields), |kind| syntax::Type::new(span, kind));
    let names = node(TypeKind::Function(node(TypeKind::Labels(labels)), node(TypeKind::Top)));
    let parts = [names.clone()].into_iter().chain(parts.into_iter().cloned()).rev();
    parts.reduce(|rest, part| node(TypeKind::With(part, rest))).unwrap_or(names)
}

/// The labelled product that `first & rest` stands for, if any.
pub(super) fn from_pairs(first: &syntax::Type, mut rest: &syntax::Type) -> Option<TypeKind> {
    let TypeKind::Function(from, to) = first.kind() else { return None };
    let (&TypeKind::Labels(labels), TypeKind::Top) = (from.kind(), to.kind()) else { return None };
    let (mut fields, mut labels) = (Vec::new(), each_label(labels).peekable());
    while let Some(label) = labels.next() {
        let field = match rest.kind() {
            _ if labels.peek().is_none() => rest,
            TypeKind::With(field, later) => {
                rest = later;
                field
            }
            _ => return None,
        };
        fields.push((Ident::new(Name::new(label)), field.clone()));
    }
    Some(TypeKind::Record(fields))
}
