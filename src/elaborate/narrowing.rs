//! Noticing that a claim is at a narrower type than its two ends show, so that it says less than it seems to.

use super::{Claim, Options, View, show_type};
use crate::kernel::{Store, Type, TypeNode};
use crate::stack::deep;
use crate::syntax::{self, Diagnostic};

impl View<'_> {
    /// The warning for `claim`, which is what `written` elaborates to, if it is narrowed.
    pub(crate) fn narrowing(
        self,
        store: &mut Store,
        written: &syntax::Claim,
        options: Options,
        claim: &Claim,
    ) -> Option<Diagnostic> {
        let show = |store: &Store, ty| show_type(store, &self.language().algebra, ty);
        let (ty, name) = (claim.law.ty, written.name);
        if let Some(ends) = written.ends() {
            let ends = self.claim(store, &ends, options).ok()?.law.ty;
            let is_declared = |name| self.has_type(name) || options.types.iter().any(|&(local, _)| local == name);
            if !(Generality { store, is_declared: &is_declared, renaming: Vec::new() }).is_kept(ends, ty, Some(false)) {
                return Some(narrowed_by_middle(name, &show(store, ty), &show(store, ends)));
            }
        }
        claim.is_narrowed_by_imports.then(|| {
            let ty = show(store, ty);
            let message = format!("`{}` is only about the type `{ty}`: an imported definition narrows it", name.name);
            Diagnostic::new(name.span, message).help(format!(
                "a definition keeps the effects of its own file; if that is meant, write the first term as `(… : {ty})`"
            ))
        })
    }
}

pub(crate) fn narrowed_by_middle(claim: syntax::Ident, ty: &str, ends: &str) -> Diagnostic {
    let message = format!(
        "`{}` is only about the type `{ty}`: a middle term narrows it from `{ends}`, which its ends have",
        claim.name
    );
    Diagnostic::new(claim.span, message).help(format!("if that is meant, write the first term as `(… : {ty})`"))
}

struct Generality<'a> {
    store: &'a Store,
    is_declared: &'a dyn Fn(crate::name::Name) -> bool,
    /// What each type that nothing constrained has become.
    renaming: Vec<(Type, Type)>,
}

impl Generality<'_> {
    /// Whether `found`, an instance of `general`, takes all that it takes. `supplied` says whether the context
    /// supplies this part, and is absent under `stk`, where it goes both ways.
    fn is_kept(&mut self, general: Type, found: Type, supplied: Option<bool>) -> bool {
        let nodes = [general, found].map(|ty| self.store.type_node(ty));
        let is_invented = |node| matches!(node, TypeNode::Abstract(variable) if !(self.is_declared)(variable.name));
        match nodes {
            [from, to] if is_invented(from) => {
                let is_merged = self.renaming.iter().any(|&(one, other)| other == found && one != general);
                if !self.renaming.contains(&(general, found)) {
                    self.renaming.push((general, found));
                }
                is_invented(to) && !is_merged
            }
            [TypeNode::Returner(more, _), TypeNode::Returner(less, _)]
                if supplied != Some(false) && !more.within(less) =>
            {
                false
            }
            [from, to] => from.parts().zip(to.parts()).enumerate().all(|(position, ((general, _), (found, _)))| {
                let supplied = match (from, position) {
                    (TypeNode::Function(..) | TypeNode::Map(..), 0) => supplied.map(|supplied| !supplied),
                    (TypeNode::Stack(_), _) => None,
                    _ => supplied,
                };
                deep(|| self.is_kept(general, found, supplied))
            }),
        }
    }
}
