//! What one term denotes in a model.

use super::single::Single;
use crate::check::load::Script;
use crate::check::verdict::Error;
use crate::model::Subject;
use crate::name::Name;
use crate::syntax::{self, Diagnostic, Expr, Ident, Source, Span};
use std::sync::Arc;

pub(crate) struct Denoted {
    /// What the term's type denotes.
    pub(crate) ty: syntax::Type,
    /// The type of `term`.
    pub(crate) judgement: syntax::Type,
    /// In normal form.
    pub(crate) term: Expr,
}

impl Single<'_> {
    pub(crate) fn denoted(&self, model: Name) -> Result<Denoted, Vec<Error>> {
        let of_run = |error: Diagnostic| Error { diagnostic: error, ..Error::of_run("") };
        let model = self.script.translations.models.require(usize::MAX, Ident::new(model));
        let model = model.map_err(|errors| errors.into_iter().map(of_run).collect::<Vec<_>>())?;
        let (store, term) = (&self.store, self.typed.term);
        let subject = Subject {
            store,
            variables: self.typed.variables,
            premises: &[],
            terms: vec![term],
            ty: store.type_of(term),
        };
        let uncovered = |fault: Box<Diagnostic>| {
            Diagnostic::new(Span::default(), format!("`{}` does not cover this term: {}", model.name, fault.message))
        };
        let denotation = model.denote(&subject).map_err(|fault| vec![of_run(uncovered(fault))])?;
        let script = Script::load(Arc::new(Source::new("<denotation>", denotation.declarations)), None);
        let mut value =
            Single::with_types(&script, &script.source, &denotation.terms[0], &denotation.binders, Vec::new())?;
        let (term, _) = value.normal_form().map_err(|error| vec![error])?;
        Ok(Denoted { ty: denotation.ty, judgement: denotation.judgement, term })
    }
}
