//! The names that a declaration uses, and their binders. Scope is lexical, so this works on ill-typed scripts too.

use super::walk::{Listener, walk, walk_claim};
use crate::stack::deep;
use crate::syntax::{Claim, Decl, Ident, Span, Type, TypeKind};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Namespace {
    Term,
    Type,
    Cell,
    Law,
    Property,
    Translation,
    Effect,
}

pub(crate) struct Mention {
    pub(crate) name: Ident,
    pub(crate) namespace: Namespace,
    /// Its binder, if that is in the same declaration.
    pub(crate) bound_at: Option<Span>,
    /// The whole of the use, with what fills its holes.
    pub(crate) extent: Span,
    /// Whether it stands in a source expression, or in any other claim with an `in`.
    pub(crate) is_in_source: bool,
}

/// Visits each use of a name. Those in the clauses of a translation are its own, and are left out.
pub(crate) fn mentions(decl: &Decl, visit: &mut dyn FnMut(Mention)) {
    walk(decl, &mut Visitors { visit, scope: &mut |_, _| {} });
}

/// The same for a claim. `scope` hears of each variable that a term binds, and of the term in which it does.
pub(in crate::syntax) fn mentions_and_scopes(
    claim: &Claim,
    visit: &mut dyn FnMut(Mention),
    scope: &mut dyn FnMut(Ident, Span),
) {
    walk_claim(claim, &mut Visitors { visit, scope });
}

struct Visitors<'a> {
    visit: &'a mut dyn FnMut(Mention),
    scope: &'a mut dyn FnMut(Ident, Span),
}

impl Listener for Visitors<'_> {
    fn mention(&mut self, mention: Mention, _: &[(Namespace, Ident)]) {
        (self.visit)(mention);
    }

    fn scope(&mut self, name: Ident, scope: Span) {
        (self.scope)(name, scope);
    }
}

pub(super) fn names_in_type(ty: &Type, visit: &mut dyn FnMut(Namespace, Ident)) {
    use TypeKind::*;
    deep(|| match ty.kind() {
        &Named(name) => visit(Namespace::Type, Ident { name, span: ty.span() }),
        Product(one, other)
        | Sum(one, other)
        | With(one, other)
        | Function(one, other)
        | Linear(one, other)
        | Map(one, other) => {
            names_in_type(one, visit);
            names_in_type(other, visit);
        }
        Returner(Some(effects), inner) | Effectful(effects, inner) => {
            effects.iter().for_each(|&effect| visit(Namespace::Effect, effect));
            names_in_type(inner, visit);
        }
        Thunk(inner) | Stack(inner) | Returner(None, inner) | Translate(inner) => names_in_type(inner, visit),
        Record(fields) => fields.iter().for_each(|(_, ty)| names_in_type(ty, visit)),
        Applied(name, arguments) => {
            visit(Namespace::Type, *name);
            arguments.iter().for_each(|argument| names_in_type(argument, visit));
        }
        Unit | Empty | Bool | Nat | Top | One | Zero | Labels(_) => {}
    });
}
