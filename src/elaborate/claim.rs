//! Claims and single terms, through all three passes.

use super::build::{Builder, ShortForms};
use super::effects::Grader;
use super::effects::graded_type::Graded;
use super::resolve::binders::bound_twice;
use super::resolve::draft::{Draft, NodeId, refused};
use super::scope::declarations::abstract_type;
use super::{Errors, View};
use crate::kernel::{Law, MetaRange, Origin, Relation, Sort, Store, Term, Type};
use crate::name::Name;
use crate::syntax::{self, Binder, Diagnostic, Expr, Ident, Keyword, Rel, Span, TypeClass};
use std::borrow::Borrow;

pub(crate) struct Claim {
    /// From the first term of the chain to the last.
    pub(crate) law: Law,
    pub(crate) steps: Vec<ChainStep>,
    /// Each `need` and `to` as written, with the place of the computation that it binds.
    pub(crate) sites: Vec<(Term, Span)>,
    /// Under an algebra other than sets: the holes and type of each variable, and last the claim's own type.
    pub(crate) grades: Option<Vec<Vec<syntax::Type>>>,
    /// Whether an imported definition makes the claim's type take less than it otherwise would.
    pub(super) is_narrowed_by_imports: bool,
    /// The type of the smallest term or bound variable at `Options::probe`.
    pub(crate) probed: Option<(Span, syntax::Type)>,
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
    /// The metavariables of a single term. A claim has its own.
    pub(crate) binders: &'a [Binder],
}

/// A claim or a hypothesis after the first pass.
struct Statement {
    name: Ident,
    origin: Origin,
    variables: MetaRange,
    signatures: std::ops::Range<usize>,
    premises: Vec<Statement>,
    terms: Vec<NodeId>,
    relations: Vec<Relation>,
    ty: Graded,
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
        let grades = (!self.language().algebra.is_default()).then(|| {
            let signatures = grader.signatures[statement.signatures].iter().map(|parts| &parts[..]);
            let surface =
                |parts: &[Graded]| parts.iter().map(|&ty| grader.types.surface(grader.draft.store, ty)).collect();
            signatures.chain([&[statement.ty][..]]).map(surface).collect()
        });
        let probed = options.probe.and_then(|offset| grader.probe(offset));
        Ok(Claim { law, steps, sites: builder.grader.draft.sites, grades, is_narrowed_by_imports, probed })
    }

    /// Elaborates a term of either sort.
    pub(crate) fn term(self, store: &mut Store, expr: &Expr, options: Options) -> Result<Typed, Errors> {
        let mut draft = self.draft(store, options)?;
        let variables = draft.variables(options.binders);
        let node = draft.term(expr);
        draft.finish_resolving()?;
        let graded = Grader::new(draft).and_then(|mut grader| {
            let ty = grader.common_type(&[node])?;
            grader.solve().map(|()| (grader, ty))
        });
        let (grader, ty) = graded.map_err(|error| vec![*error])?;
        let (ty, probed) =
            (grader.types.surface(grader.draft.store, ty), options.probe.and_then(|offset| grader.probe(offset)));
        let term = Builder::new(grader).term(node, &[]).map_err(|error| vec![error])?;
        Ok(Typed { term, variables, ty, probed })
    }

    fn draft<'a>(self, store: &'a mut Store, options: Options) -> Result<Draft<'a>, Errors>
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

impl Draft<'_> {
    fn statement(
        &mut self,
        name: Ident,
        origin: Origin,
        binders: &[Binder],
        first: &Expr,
        steps: &[(Rel, &Expr)],
    ) -> Statement {
        let outer_names = (origin == Origin::Hypothesis).then(|| self.names.clone());
        let start = self.signatures.len();
        let variables = self.variables(binders);
        let signatures = start..self.signatures.len();
        let mut premises: Vec<Statement> = Vec::new();
        for binder in binders {
            let Binder::Given { name, binders, left, relation, right } = binder else { continue };
            if let Some(earlier) = premises.iter().find(|premise| premise.name.name == name.name) {
                self.error(bound_twice(*name, earlier.name.span));
            }
            let steps = [(*relation, right)];
            premises.push(crate::stack::deep(|| self.statement(*name, Origin::Hypothesis, binders, left, &steps)));
        }
        let terms = self.sides(first, steps);
        self.names = outer_names.unwrap_or_default();
        let relation =
            |&(rel, _): &(Rel, &Expr)| if rel == Rel::Equal { Relation::Equal } else { Relation::Equivalent };
        let relations = steps.iter().map(relation).collect();
        Statement { name, origin, variables, signatures, premises, terms, relations, ty: Graded::plain(Type::UNIT) }
    }

    fn sides(&mut self, first: &Expr, steps: &[(Rel, &Expr)]) -> Vec<NodeId> {
        let sides = [first].into_iter().chain(steps.iter().map(|&(_, side)| side));

        // A term has a node for every three or four bytes of its text, and a translation for every byte of its source.
        self.reserve(sides.clone().map(|side| side.span().range().len()).sum());
        let first = self.term(first);
        let rest = sides.skip(1).map(|side| self.fitting(side, self.shape(first), "like the left side, this side"));
        [first].into_iter().chain(rest).collect()
    }
}

impl Statement {
    fn grade(&mut self, grader: &mut Grader) -> Result<(), Box<Diagnostic>> {
        self.premises.iter_mut().try_for_each(|premise| crate::stack::deep(|| premise.grade(grader)))?;
        self.ty = grader.common_type(&self.terms)?;
        Ok(())
    }

    fn build(&self, builder: &mut Builder) -> Result<(Law, Vec<ChainStep>), Diagnostic> {
        if self.origin != Origin::Lemma {
            self.require_exact_grades(&builder.grader)?;
        }
        let premises =
            self.premises.iter().map(|premise| crate::stack::deep(|| premise.build(builder)).map(|(law, _)| law));
        let premises = premises.collect::<Result<_, _>>()?;
        let mut terms = Vec::new();
        for &node in &self.terms {
            let term = builder.term(node, &[])?;
            terms.push((term, builder.grader.draft.node(node).span, std::mem::take(&mut builder.short_forms)));
        }
        let ty = builder.grader.types.to_core(builder.grader.draft.store, self.ty);
        let step = |(pair, &relation): (&[(Term, Span, ShortForms)], &Relation)| {
            let [(left, start, these), (right, end, those)] = [pair[0], pair[1]];
            let short_forms = ShortForms {
                forces_a_thunk: these.forces_a_thunk || those.forces_a_thunk,
                applies_a_function: these.applies_a_function || those.applies_a_function,
            };
            ChainStep { left, right, relation, span: start.to(end), short_forms }
        };
        let steps = terms.windows(2).zip(&self.relations).map(step).collect();
        let law = Law {
            name: self.name.name,
            origin: self.origin,
            language: builder.grader.draft.view.language().top(),
            types: Vec::new(),
            variables: self.variables,
            premises,
            relation: self.relations.iter().copied().fold(Relation::Equal, Relation::max),
            left: terms[0].0,
            right: terms[terms.len() - 1].0,
            ty: ty.map_err(|refusal| refused(self.name.span, refusal))?,
        };
        Ok((law, steps))
    }

    /// The kernel reads a grade as the operations that it allows. That makes a lemma say more, which is safe,
    /// but it would make an assumption assume more.
    fn require_exact_grades(&self, grader: &Grader) -> Result<(), Diagnostic> {
        let (types, mut slots) = (&grader.types, Vec::new());
        if types.algebra.is_default() {
            return Ok(());
        }
        types.inputs(self.ty, Some(false), &mut slots);
        grader.signatures[self.signatures.clone()].iter().flatten().for_each(|&ty| types.inputs(ty, None, &mut slots));
        let mut grades = slots.into_iter().map(|slot| types.flows.grade(slot));
        let Some(grade) = grades.find(|&grade| !types.algebra.is_exact(grade)) else { return Ok(()) };
        let (grade, wider) =
            (types.algebra.show(grade), types.algebra.show(types.algebra.covering(types.algebra.operations(grade))));
        let message =
            format!("an assumption cannot range over the grade {grade}, which says more than which operations may run");
        Err(Diagnostic::new(self.name.span, message).help(format!("state it for {wider}, or for particular terms")))
    }
}

impl Grader<'_> {
    fn probe(&self, offset: u32) -> Option<(Span, syntax::Type)> {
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
        let places = places.filter(|(span, ty)| {
            (span.start..span.end).contains(&offset) && self.draft.store.sort(ty.skeleton) != Sort::Label
        });
        let (span, &ty) = places.min_by_key(|(span, _)| span.end - span.start)?;
        Some((span, self.types.surface(self.draft.store, ty)))
    }
}
