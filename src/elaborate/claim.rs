//! Claims and single terms, through all three passes.

use super::build::{Builder, ShortForms};
use super::effects::Grader;
use super::effects::graded_type::Graded;
use super::resolve::draft::Draft;
use super::scope::declarations::abstract_type;
use super::{Errors, View, all_sides, constants_in, fixed_types, surface_binder, surface_type};
use crate::kernel::{Law, MetaKind, MetaRange, Origin, Relation, Store, Term, Type};
use crate::name::Name;
use crate::syntax::{self, Binder, Expr, Ident, Keyword, Rel, Span, TypeClass};
use std::borrow::Borrow;

pub(crate) struct Claim {
    /// From the first term of the chain to the last.
    pub(crate) law: Law,
    pub(crate) steps: Vec<ChainStep>,
    /// Each `need` and `to` as written, with the place of the computation that it binds.
    pub(crate) sites: Vec<(Term, Span)>,
    /// Under an algebra other than sets: the holes and type of each variable, and last the claim's own type.
    pub(crate) grades: Option<Vec<Vec<syntax::Type>>>,
    /// If it is a named property, what the holes of that property's own variables are called. They are its last.
    pub(super) holes_of_property: Vec<Vec<Name>>,
    /// Whether an imported definition makes the claim's type take less than it otherwise would.
    pub(super) is_narrowed_by_imports: bool,
    /// The type of the smallest term or bound variable at `Options::probe`.
    pub(crate) probed: Option<(Span, syntax::Type)>,
    pub(crate) warnings: Vec<syntax::Diagnostic>,
}

pub(crate) struct ChainStep {
    pub(crate) left: Term,
    pub(crate) right: Term,
    pub(crate) relation: Relation,
    pub(crate) span: Span,
    pub(super) short_forms: ShortForms,
}

/// A term with its least type.
pub(crate) struct Typed {
    pub(crate) term: Term,
    pub(crate) variables: MetaRange,
    pub(crate) ty: syntax::Type,
    pub(crate) probed: Option<(Span, syntax::Type)>,
}

#[derive(Clone, Copy, Default)]
pub(crate) struct Options<'a> {
    /// Abstract types of this claim alone, which hide the file's.
    pub(crate) types: &'a [(Name, TypeClass)],
    /// An offset in the text whose type is wanted.
    pub(crate) probe: Option<u32>,
    /// Whether it is the translation of a source claim, which has no constants.
    pub(crate) is_translated: bool,
    /// The metavariables of a single term. A claim has its own.
    pub(crate) binders: &'a [Binder],
}

impl Claim {
    /// Those of `written`, which it was made from, and then those that a named property adds.
    pub(crate) fn binders(&self, store: &Store, view: View, written: &syntax::Claim) -> Vec<Binder> {
        let added = self.law.variables.iter().rev().zip(self.holes_of_property.iter().rev()).rev();
        let added = added.map(|(meta, holes)| surface_binder(store, &view.language().algebra, store.meta(meta), holes));
        written.binders.iter().cloned().chain(added).collect()
    }
}

impl View<'_> {
    /// Elaborates a claim's statement and chain. Its citations are left to [`View::citations`].
    ///
    /// A claim that is handed over is freed after the first pass, so that the others reuse its memory.
    pub(crate) fn claim(
        self,
        store: &mut Store,
        written: impl Borrow<syntax::Claim>,
        options: Options,
    ) -> Result<Claim, Errors> {
        let (claim, mut draft) = (written.borrow(), self.draft(store, options)?);
        draft
            .store
            .reserve(claim.steps.last().map_or(0, |last| claim.first.span().to(last.term.span()).range().len()) / 4);

        draft.gaps.after_name = Some(claim.name.span.end);
        let may_use_constants = !options.is_translated && self.may_use_constants(&claim.steps);
        let origin = if claim.keyword == Keyword::Axiom { Origin::Axiom } else { Origin::Lemma };
        let steps: Vec<(Rel, &Expr)> = claim.steps.iter().map(|step| (step.relation, &step.term)).collect();
        let mut statement = draft.statement(claim.name, origin, &claim.binders, &claim.first, &steps);
        draft.finish_resolving()?;
        drop(written);
        let graded = Grader::new(draft).and_then(|mut grader| {
            statement.grade(&mut grader)?;
            grader.solve().map(|()| grader)
        });
        let grader = graded.map_err(|error| vec![*error])?;
        let mut inputs = Vec::new();
        grader.types.inputs(statement.ty, Some(false), &mut inputs);
        let is_narrowed_by_imports = grader.types.flows.is_narrowed_by_imports(&inputs);
        let mut builder = Builder::new(grader);
        let (mut law, steps) = statement.build(&mut builder).map_err(|error| vec![error])?;
        let grader = &builder.grader;
        law.types.clone_from(&grader.draft.abstracts);
        self.fix_types(grader.draft.store, &mut law, &steps, may_use_constants);
        let holes_of_property = statement.property.as_ref().map_or(Vec::new(), |(property, _)| property.holes.clone());
        let grades = (!self.language().algebra.is_default()).then(|| {
            let signatures = grader.signatures[statement.signatures].iter().map(|parts| &parts[..]);
            let surface =
                |parts: &[Graded]| parts.iter().map(|&ty| grader.types.surface(grader.draft.store, ty)).collect();
            let (store, algebra) = (&*grader.draft.store, &self.language().algebra);
            // The grades of a property say only which operations may run.
            let exact = |ty: Type| surface_type(store, algebra, ty);
            let added =
                law.variables.iter().skip(signatures.len()).map(|meta| store.meta(meta).types().map(exact).collect());
            let own = if statement.property.is_some() { vec![exact(law.ty)] } else { surface(&[statement.ty]) };
            signatures.map(surface).chain(added).chain([own]).collect()
        });
        let probed = options.probe.and_then(|offset| grader.probe(offset));
        Ok(Claim {
            law,
            steps,
            sites: builder.grader.draft.sites,
            warnings: builder.grader.draft.warnings,
            grades,
            holes_of_property,
            is_narrowed_by_imports,
            probed,
        })
    }

    /// Lets a claim rest on constants, if it may need to. It is then not polymorphic in their types.
    fn fix_types(self, store: &Store, law: &mut Law, steps: &[ChainStep], may_use_constants: bool) {
        if self.scope.constants.is_empty() {
            return;
        }
        let mentioned = constants_in(store, all_sides(law).into_iter().chain(steps.iter().map(|step| step.right)));
        let is_axiom = law.origin == Origin::Axiom;
        if mentioned.is_empty() && (is_axiom || !may_use_constants) {
            return;
        }
        // An axiom has no proof, which might use any constant.
        let usable = if is_axiom { mentioned } else { self.constants() };
        let fixed = fixed_types(store, &usable);
        law.types.retain(|ty| !fixed.contains(ty));
        let number = |&constant| if let MetaKind::Constant(number) = store.meta(constant).kind { number } else { 0 };
        law.constants = usable.iter().map(number).max().unwrap_or(0);
    }

    /// Elaborates a term of either sort.
    pub(crate) fn term(self, store: &mut Store, expr: &Expr, options: Options) -> Result<Typed, Errors> {
        let mut draft = self.draft(store, options)?;
        let signatures = draft.variables(options.binders);
        let node = draft.term(expr);
        draft.finish_resolving()?;
        let graded = Grader::new(draft).and_then(|mut grader| {
            let ty = grader.common_type(&[node])?;
            grader.solve().map(|()| (grader, ty))
        });
        let (grader, ty) = graded.map_err(|error| vec![*error])?;
        let (ty, probed) =
            (grader.types.surface(grader.draft.store, ty), options.probe.and_then(|offset| grader.probe(offset)));
        let mut builder = Builder::new(grader);
        let variables = builder.declare(signatures, Vec::new());
        let term = builder.term(node, &[]).map_err(|error| vec![error])?;
        Ok(Typed { term, variables, ty, probed })
    }

    pub(super) fn draft<'a>(self, store: &'a mut Store, options: Options) -> Result<Draft<'a>, Errors>
    where
        Self: 'a,
    {
        let mut draft = Draft::new(store, self);
        for &(name, class) in options.types {
            let ty =
                abstract_type(draft.store, self.language(), Ident::new(name), class).map_err(|error| vec![error])?;
            draft.local_types.push((name, ty));
        }
        Ok(draft)
    }
}
