//! One term on its own, for the commands that type, normalise or run it.

use crate::check::load::{Lowering, Script};
use crate::check::verdict::Error;
use crate::elaborate::{Annotations, Language, Options, Surface, Typed, View, shipped};
use crate::kernel::{Goal, Relation, Store, Term};
use crate::name::Name;
use crate::prove::{self, Clock};
use crate::stack::deep;
use crate::syntax::{self, Binder, Diagnostic, Expr, Source, TypeClass, TypeKind};
use std::sync::Arc;

pub(crate) struct Single<'a> {
    pub(crate) script: &'a Script,
    pub(crate) source: Arc<Source>,
    pub(crate) store: Store,
    pub(crate) typed: Typed,
    /// The term that was elaborated, and the abstract types that it alone has.
    pub(crate) written: Expr,
    pub(super) types: Vec<(Name, TypeClass)>,
}

impl<'a> Single<'a> {
    /// Elaborates `expr`, a term in `source`, after all of the script's declarations.
    /// `binders` gives its metavariables. A type that they name and nothing declares is abstract.
    pub(crate) fn new(
        script: &'a Script,
        source: &Arc<Source>,
        expr: &Expr,
        binders: &[Binder],
    ) -> Result<Self, Vec<Error>> {
        let lowered = Lowering { text: &source.text, ..script.lowering(usize::MAX) }.term(expr);
        let (expr, types) = lowered.map_err(|errors| Error::all(source, errors))?;
        Self::with_types(script, source, &expr, binders, types)
    }

    /// The same for a term that has no `[[ ]]`, and has these abstract types of its own.
    pub(in crate::check) fn with_types(
        script: &'a Script,
        source: &Arc<Source>,
        expr: &Expr,
        binders: &[Binder],
        mut types: Vec<(Name, TypeClass)>,
    ) -> Result<Self, Vec<Error>> {
        let (view, mut store) = (script.scope.at(usize::MAX), script.store.clone());
        for binder in binders {
            let Binder::Variables { names, ty, .. } = binder else { continue };
            let holes = names.iter().flat_map(|(_, params)| params).map(|param| &param.ty);
            holes.chain(ty).for_each(|ty| undeclared(view, ty, None, &mut types));
        }
        let typed = view.term(&mut store, expr, Options { types: &types, binders, ..Options::default() });
        let typed =
            typed.map_err(|errors| errors.into_iter().map(|error| Error::new(source, error)).collect::<Vec<_>>())?;
        Ok(Self { script, source: Arc::clone(source), store, typed, written: expr.clone(), types })
    }

    /// Parses a term, which may follow binders and a colon, as in `(M : F A) : M need x. x`.
    pub(crate) fn parse(source: &Arc<Source>) -> Result<(Vec<Binder>, Expr), Vec<Error>> {
        syntax::parse_open_term(&source.text)
            .map_err(|errors| errors.into_iter().map(|error| Error::new(source, error)).collect())
    }

    pub(crate) fn language(&self) -> &'a Language {
        &self.script.scope.language
    }

    /// The normal form by the equations, and whether it was too large to show in full.
    pub(crate) fn normal_form(&mut self) -> Result<(Expr, bool), Error> {
        let normal = self.normal_term()?;
        let mut surface =
            Surface::new(&self.store, &self.language().algebra, self.typed.variables, Annotations::Omitted)
                .with_limit(SHOWN_NODES);
        Ok((surface.expr(normal), surface.cut_short))
    }

    pub(super) fn normal_term(&mut self) -> Result<Term, Error> {
        let Typed { term, variables, .. } = self.typed;
        let laws = shipped()
            .laws
            .iter()
            .filter(|law| law.holds_in(self.language()) && !law.is_principle())
            .map(|law| &law.law)
            .chain(self.script.scope.at(usize::MAX).equations())
            .collect();
        let goal = Goal {
            constants: u16::MAX,
            variables,
            laws,
            relation: Relation::Equal,
            left: term,
            right: term,
            ty: self.store.type_of(term),
        };
        prove::normal_form(&mut self.store, &goal, term, &Clock::default()).map_err(|_| {
            Error::new(
                &self.source,
                Diagnostic::new(syntax::Span::default(), "the normaliser's budget of steps ran out"),
            )
        })
    }
}

const SHOWN_NODES: usize = 1_000_000;

/// Adds the undeclared names in a type. One whose place does not show its sort is a computation type
/// if it starts with `C` or `D`, as in the papers.
pub(in crate::check) fn undeclared(
    view: View,
    ty: &syntax::Type,
    class: Option<TypeClass>,
    found: &mut Vec<(Name, TypeClass)>,
) {
    use TypeClass::{Computation, Value};
    let parts = match ty.kind() {
        TypeKind::Named(name) if !view.has_type(*name) && found.iter().all(|(known, _)| known != name) => {
            return found.push((
                *name,
                class.unwrap_or(if name.as_str().starts_with(['C', 'D']) { Computation } else { Value }),
            ));
        }
        TypeKind::Product(first, second) | TypeKind::Sum(first, second) => vec![(first, Value), (second, Value)],
        TypeKind::With(first, second) => vec![(first, Computation), (second, Computation)],
        TypeKind::Function(from, to) => vec![(from, Value), (to, Computation)],
        TypeKind::Thunk(inner) | TypeKind::Stack(inner) => vec![(inner, Computation)],
        TypeKind::Returner(_, result) | TypeKind::Effectful(_, result) => vec![(result, Value)],
        _ => Vec::new(),
    };
    parts.into_iter().for_each(|(part, class)| deep(|| undeclared(view, part, Some(class), found)));
}
