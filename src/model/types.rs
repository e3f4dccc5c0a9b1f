//! What types denote, and the operations of the algebra that a computation type is.

use super::clause::Site;
use super::table::{Row, type_key};
use super::terms::{Denoted, Denoter, not_covered};
use crate::kernel::{Sort, Type, TypeNode};
use crate::name::Name;
use crate::stack::deep;
use crate::syntax::{self, Diagnostic, Expr, ExprKind, Ident, Rewrite, TypeKind};

impl Denoter<'_> {
    pub(super) fn ty(&mut self, ty: Type) -> Denoted<syntax::Type> {
        self.count_node()?;
        let (store, node) = (self.store, self.store.type_node(ty));
        let mut part = |part| deep(|| self.ty(part));
        Ok(syntax::Type::from(match node {
            _ if ty == Type::BOOL => TypeKind::Bool,
            TypeNode::Unit => TypeKind::Unit,
            TypeNode::Empty | TypeNode::Labels(_) => TypeKind::Empty,
            TypeNode::Nat => TypeKind::Nat,
            TypeNode::Product(first, second) => TypeKind::Product(part(first)?, part(second)?),
            TypeNode::Sum(first, second) => TypeKind::Sum(part(first)?, part(second)?),
            TypeNode::Map(from, to) => TypeKind::Map(part(from)?, part(to)?),
            TypeNode::Data(data, _) => match store.arguments(ty).map(|(_, arguments)| arguments).unwrap_or_default() {
                arguments if arguments.is_empty() => TypeKind::Named(store.data(data).name),
                arguments => TypeKind::Applied(
                    Ident::new(store.data(data).name),
                    arguments.into_iter().map(part).collect::<Denoted<_>>()?,
                ),
            },
            TypeNode::ErrorName => TypeKind::Named(self.model.given[0]),
            TypeNode::Line => TypeKind::Named(self.model.given[1]),
            TypeNode::Abstract(own) => {
                self.abstracts.extend((!self.abstracts.contains(&own.name)).then_some(own.name));
                TypeKind::Named(own.name)
            }
            _ => return self.by_type_clause(type_key(node).unwrap_or_default(), &parts_of(node)),
        }))
    }

    /// The type of what a term of this type denotes.
    pub(super) fn judgement(&mut self, ty: Type) -> Denoted<syntax::Type> {
        let has_clause = self.store.sort(ty) == Sort::Computation && self.model.types.contains_key("expr");
        if has_clause { self.by_type_clause("expr", &[ty]) } else { self.ty(ty) }
    }

    pub(super) fn by_type_clause(&mut self, key: &str, parts: &[Type]) -> Denoted<syntax::Type> {
        let row = self.model.types.get(key).ok_or_else(|| not_covered(format!("it has no clause for `{key}`")))?;
        self.type_body(&row.body, row, parts)
    }

    fn type_body(&mut self, body: &syntax::Type, row: &Row<syntax::Type>, parts: &[Type]) -> Denoted<syntax::Type> {
        let TypeKind::Translate(inside) = body.kind() else { return body.map(|part| self.type_body(part, row, parts)) };
        let position = row.parts.iter().position(|&name| matches!(*inside.kind(), TypeKind::Named(own) if own == name));
        self.ty(parts[position.ok_or_else(|| Diagnostic::new(inside.span(), "this is not a part of the pattern"))?])
    }

    /// For an abstract type they are a variable, which the claim then ranges over.
    pub(super) fn structure(&mut self, ty: Type) -> Denoted<Expr> {
        let node = self.store.type_node(ty);
        let TypeNode::Abstract(own) = node else {
            let key = type_key(node).filter(|_| self.store.sort(ty) == Sort::Computation).unwrap_or("a value type");
            let row = self
                .model
                .structures
                .get(key)
                .ok_or_else(|| not_covered(format!("it has no `algebra` for `{key}`")))?;
            return Site { denoter: self, row, term: None, types: parts_of(node), bound: Vec::new() }.expr(&row.body);
        };
        let known = self.algebras.iter().find(|&&(other, _)| other == ty).map(|&(_, name)| name);
        let name = known.unwrap_or_else(|| self.global(Name::new(&format!("{}_algebra", own.name))));
        self.algebras.extend(known.is_none().then_some((ty, name)));
        Ok(ExprKind::Var(name).into())
    }
}

fn parts_of(node: TypeNode) -> Vec<Type> {
    node.parts().map(|(part, _)| part).collect()
}
