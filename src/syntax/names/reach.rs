//! The bound variables that a claim's metavariables stand under, and yet cannot mention.

use super::mention::mentions_and_scopes;
use crate::name::Name;
use crate::syntax::{Binder, Claim, Ident, Mention, Namespace, Span, TypeKind};

/// Only the start of a long claim is looked at.
const MAX_LOOKED_AT: usize = 200;

/// Each metavariable that has any, with the variables in scope at some use of it that fill none of its holes there.
pub(crate) fn out_of_reach(claim: &Claim) -> Vec<(Name, Vec<Name>)> {
    let (mut uses, mut scopes) = (Vec::<Mention>::new(), Vec::<(Ident, Span)>::new());
    mentions_and_scopes(
        claim,
        &mut |mention| {
            uses.extend((mention.namespace == Namespace::Term && uses.len() < MAX_LOOKED_AT).then_some(mention))
        },
        &mut |name, scope| scopes.extend((scopes.len() < MAX_LOOKED_AT).then_some((name, scope))),
    );
    let within = |inner: Span, outer: Span| outer.start <= inner.start && inner.end <= outer.end;
    // The variable that a pattern takes apart is used where it is bound.
    scopes.retain(|(name, _)| uses.iter().all(|used| used.name.span != name.span));
    // What fills a stack's hole is no part of the stack.
    let variables = claim.binders.iter().flat_map(|binder| {
        let Binder::Variables { names, ty, .. } = binder else { return Vec::new() };
        let is_stack = ty.as_ref().is_some_and(|ty| matches!(ty.kind(), TypeKind::Linear(..)));
        names.iter().map(|&(name, _)| (name, is_stack)).collect()
    });
    let hidden_from = |(variable, is_stack): (Ident, bool)| {
        let mut hidden = Vec::new();
        for own in uses.iter().filter(|used| used.bound_at == Some(variable.span)) {
            for (name, _) in scopes.iter().filter(|&&(_, scope)| within(own.extent, scope)) {
                let is_given = uses.iter().any(|used| used.name.name == name.name && within(used.extent, own.extent));
                hidden.extend(((is_stack || !is_given) && !hidden.contains(&name.name)).then_some(name.name));
            }
        }
        (!hidden.is_empty()).then_some((variable.name, hidden))
    };
    variables.take(MAX_LOOKED_AT).filter_map(hidden_from).collect()
}
