//! One term without its complex values, with the proof that it is the same.

use super::single::Single;
use crate::check::decide::{Declaration, decide_lemma};
use crate::check::settings::Settings;
use crate::check::verdict::{ClaimReport, Error};
use crate::elaborate::{Annotations, Surface};
use crate::kernel::{Sort, Term};
use crate::name::Name;
use crate::simplify::Simplifier;
use crate::syntax::{self, Binder, Diagnostic, Expr, Ident, Keyword, Reason, Rel, Span, Step};

/// A definition that uses another twice can make a short text a large term.
const MAX_NODES: usize = 4_000_000;

impl Single<'_> {
    /// The simple term, and the report on the lemma that it equals this one.
    pub(crate) fn simplified(
        &mut self,
        binders: &[Binder],
        settings: &Settings,
    ) -> Result<(Expr, ClaimReport), Vec<Error>> {
        let source = self.source.clone();
        let span = self.written.span();
        let placed = |error: Box<Diagnostic>| vec![Error::new(&source, Diagnostic { span, ..*error })];
        let simple = match self.simple(self.typed.term) {
            Ok(None) | Err(_) => self
                .normal_term()
                .map_err(|error| vec![error])
                .and_then(|normal| self.simple(normal).map_err(placed))?,
            Ok(found) => found,
        };
        let is_open = || {
            Diagnostic::new(Span::default(), "this value takes its variables apart, and only a computation can")
                .help("write `return` before it")
        };
        let simple = simple.ok_or_else(|| placed(is_open().into()))?;
        let steps = vec![Step { relation: Rel::Equal, term: simple.clone(), reason: Reason::Bare }];
        let (name, binders, first) = (Ident::new(Name::new("simplified")), binders.to_vec(), self.written.clone());
        let claim =
            syntax::Claim { keyword: Keyword::Lemma, synonym: None, name, translation: None, binders, first, steps };
        let declaration = Declaration::new(self.script, self.script.decls.len() + 1, settings);
        Ok((simple, decide_lemma(&declaration, &claim, &self.types).map_err(|errors| Error::all(&source, errors))?))
    }

    fn simple(&self, term: Term) -> Result<Option<Expr>, Box<Diagnostic>> {
        let (store, variables) = (&self.store, self.typed.variables);
        let mut surface =
            Surface::new(store, &self.language().algebra, variables, Annotations::Complete).with_limit(MAX_NODES);
        let whole = surface.expr(term);
        if surface.cut_short {
            return Err(Diagnostic::new(
                Span::default(),
                format!("this term is larger than the limit of {MAX_NODES} nodes"),
            )
            .into());
        }
        let sort_of = |name: Name, position: usize| {
            let mut metas = variables.iter().chain(store.constants().iter().copied()).map(|meta| store.meta(meta));
            let of_meta = metas.find(|meta| meta.name == name).and_then(|meta| meta.holes.get(position).copied());
            let definition =
                || store.definitions().map(|own| store.definition(own)).filter(|own| own.name == name).last();
            of_meta.or_else(|| Some(definition()?.parameters.get(position)?.1)).map_or(Sort::Value, |ty| store.sort(ty))
        };
        let mut simplifier = Simplifier::new(&whole, surface.names(), &sort_of);
        if store.sort(store.type_of(term)) == Sort::Value {
            simplifier.simple_value(&whole)
        } else {
            simplifier.computation(&whole).map(Some)
        }
    }
}
