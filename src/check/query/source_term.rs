//! One source expression on its own, for the commands that type, translate or run it.

use super::single::{Single, undeclared};
use crate::check::load::{Lowering, Script};
use crate::check::programs::source_outcomes;
use crate::check::verdict::{Error, Outcome};
use crate::machine::Unfinished;
use crate::name::Name;
use crate::source::{self, TraceStep};
use crate::syntax::{
    self, Binder, Claim, DeclKind, Diagnostic, Expr, Ident, Keyword, Reason, Rel, Source, Step, TypeClass,
};
use std::ops::ControlFlow;
use std::sync::Arc;

/// An expression in `source`, read after all of a script's declarations and under one translation.
#[derive(Clone, Copy)]
pub(crate) struct SourceTerm<'a> {
    pub(crate) script: &'a Script,
    pub(crate) source: &'a Arc<Source>,
    pub(crate) translation: Ident,
    pub(crate) binders: &'a [Binder],
    pub(crate) expr: &'a Expr,
}

/// Hears each step, and then `None` if the programs grew too large to go on.
type Watch<'w> = &'w mut dyn FnMut(Option<TraceStep>) -> ControlFlow<()>;

impl<'a> SourceTerm<'a> {
    /// Its source type, and its translation both as the clauses give it and elaborated.
    pub(crate) fn translate(self) -> Result<(syntax::Type, Expr, Single<'a>), Vec<Error>> {
        let (mut scope, mut store, mut free) = (self.script.scope.clone(), self.script.store.clone(), Vec::new());
        for binder in self.binders {
            let Binder::Variables { names, ty, .. } = binder else { continue };
            let holes = names.iter().flat_map(|(_, params)| params).map(|param| &param.ty);
            holes.chain(ty).for_each(|ty| undeclared(scope.at(usize::MAX), ty, None, &mut free));
        }
        let free = DeclKind::Abstract(free.into_iter().map(|(name, _)| Ident::new(name)).collect(), TypeClass::Value);
        scope.declare(&mut store, self.script.decls.len(), &free, &mut Vec::new());

        // A term with binders is typed and translated as the claim that it equals itself.
        let (name, first) = (Ident { name: Name::new("term"), span: self.expr.span() }, self.expr.clone());
        let steps = vec![Step { relation: Rel::Equal, term: first.clone(), reason: Reason::Bare }];
        let claim = Claim {
            keyword: Keyword::Lemma,
            synonym: None,
            name,
            translation: Some(self.translation),
            binders: self.binders.to_vec(),
            first,
            steps,
        };
        let lowering = Lowering { view: scope.at(usize::MAX), store: &store, ..self.script.lowering(usize::MAX) };
        let lowered = lowering.claim(&claim).map_err(|mut errors| {
            errors.sort_by_key(|error| error.span.start);
            errors.dedup();
            Error::all(self.source, errors)
        })?;
        let ty = lowered.statement.as_ref().map_or_else(|| syntax::TypeKind::Unit.into(), source::Statement::ty);
        let single =
            Single::with_types(self.script, self.source, &lowered.claim.first, &lowered.claim.binders, lowered.types)?;
        Ok((ty, lowered.claim.first.clone(), single))
    }

    /// Runs it by the source semantics, step by step if there is someone to `watch`.
    pub(crate) fn run(self, watch: Option<Watch>) -> Result<Result<Vec<Outcome>, Unfinished>, Vec<Error>> {
        let checked = self
            .script
            .lowering(usize::MAX)
            .program(self.translation, self.expr)
            .and_then(|program| program.require_ground().map(|()| program).map_err(|error| vec![error]));
        let closed = || vec![Diagnostic::new(self.expr.span(), "only a closed term can be run")];
        let program = if self.binders.is_empty() { checked } else { Err(closed()) }
            .map_err(|errors| Error::all(self.source, errors))?;
        if let Some(watch) = watch
            && program.trace(&mut |step| watch(Some(step)))
        {
            _ = watch(None);
        }
        Ok(source_outcomes(program.run(None)))
    }
}
