//! The type at one place of a declaration, for an editor.

use super::effects::Grader;
use super::resolve::draft::Form;
use super::{Options, View};
use crate::kernel::{Origin, Sort, Store};
use crate::syntax::{self, Span};

impl View<'_> {
    /// What the first pass finds, which is all that there is beside an error. It has no effects.
    /// A claim with no step stands for its first term.
    pub(crate) fn outline_at(
        self,
        store: &mut Store,
        claim: &syntax::Claim,
        options: Options,
    ) -> Option<(Span, syntax::Type)> {
        let (mut draft, offset) = (self.draft(store, options).ok()?, options.probe?);
        let steps = Vec::from_iter(claim.steps.iter().map(|step| (step.relation, &step.term)));
        if steps.is_empty() {
            draft.variables(&claim.binders);
            draft.term(&claim.first);
        } else {
            draft.statement(claim.name, Origin::Lemma, &claim.binders, &claim.first, &steps);
        }
        let nodes = draft.nodes.iter().rev().filter(|node| !matches!(node.form, Form::Missing));
        let locals = draft.locals.iter().filter(|local| local.name.is_some()).map(|local| (local.span, local.shape));
        let places = nodes.map(|node| (node.span, node.shape)).chain(locals).filter(|(span, _)| span.contains(offset));
        let (span, shape) = places.min_by_key(|(span, _)| span.end - span.start)?;
        Some((span, draft.shapes.outline(draft.store, shape)))
    }
}

impl Grader<'_> {
    pub(super) fn probe(&self, offset: u32) -> Option<(Span, syntax::Type)> {
        let nodes = self.draft.nodes.iter().map(|node| node.span).zip(&self.nodes);
        let locals = self.draft.locals.iter().zip(&self.locals).filter(|(local, _)| local.name.is_some());
        let signatures = self
            .draft
            .signatures
            .iter()
            .zip(&self.signatures)
            .filter_map(|(variable, parts)| Some((variable.span, parts.last()?)));
        // Of nodes with one span, such as `true` and the `()` in it, the last is the outermost.
        let places = nodes.rev().chain(locals.map(|(local, ty)| (local.span, ty))).chain(signatures);
        let places =
            places.filter(|(span, ty)| span.contains(offset) && self.draft.store.sort(ty.skeleton) != Sort::Label);
        let (span, &ty) = places.min_by_key(|(span, _)| span.end - span.start)?;
        Some((span, self.types.surface(self.draft.store, ty)))
    }
}
