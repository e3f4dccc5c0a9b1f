//! A claim or a hypothesis, through each of the three passes.

use super::build::{Builder, ShortForms};
use super::effects::Grader;
use super::effects::graded_type::Graded;
use super::resolve::binders::bound_twice;
use super::resolve::draft::{Draft, NodeId, refused};
use super::scope::properties::Property;
use super::{ChainStep, Theory};
use crate::kernel::{Law, Origin, Relation, Term, Type};
use crate::syntax::{Binder, Diagnostic, Expr, Ident, Rel, Span};
use std::sync::Arc;

/// A claim or a hypothesis after the first pass.
pub(super) struct Statement {
    name: Ident,
    origin: Origin,
    pub(super) signatures: std::ops::Range<usize>,
    premises: Vec<Statement>,
    terms: Vec<NodeId>,
    relations: Vec<Relation>,
    pub(super) ty: Graded,
    /// In place of terms.
    pub(super) property: Option<(Arc<Property>, NodeId)>,
}

impl From<Rel> for Relation {
    fn from(written: Rel) -> Self {
        Self::ALL[written as usize]
    }
}

impl Draft<'_> {
    pub(super) fn statement(
        &mut self,
        name: Ident,
        origin: Origin,
        binders: &[Binder],
        first: &Expr,
        steps: &[(Rel, &Expr)],
    ) -> Statement {
        let outer_names = (origin == Origin::Hypothesis).then(|| self.names.clone());
        let signatures = self.variables(binders);
        let mut premises: Vec<Statement> = Vec::new();
        for binder in binders {
            let Binder::Given { name, binders, left, relation, right } = binder else { continue };
            if let Some(earlier) = premises.iter().find(|premise| premise.name.name == name.name) {
                self.error(bound_twice(*name, earlier.name.span));
            }
            let steps = [(*relation, right)];
            premises.push(crate::stack::deep(|| self.statement(*name, Origin::Hypothesis, binders, left, &steps)));
        }
        let is_property = steps[0].1.is_other_side();
        let (terms, property) =
            if is_property { (Vec::new(), self.property(first)) } else { (self.sides(first, steps), None) };
        self.names = outer_names.unwrap_or_default();
        if let Some((_, side)) = steps.iter().find(|(relation, _)| *relation == Rel::Below) {
            self.require_theory(Theory::Diverge, "`<=`", side.span());
        }
        let relations = steps.iter().map(|&(relation, _)| relation.into()).collect();
        Statement { name, origin, signatures, premises, terms, relations, ty: Graded::plain(Type::UNIT), property }
    }

    fn property(&mut self, written: &Expr) -> Option<(Arc<Property>, NodeId)> {
        let ((name, arguments), properties) = (written.as_named()?, &self.view.scope.properties);
        let Some(entry) = properties.find(self.view.position, name.name) else {
            let error =
                Diagnostic::new(written.span(), format!("this is no statement: there is no property `{}`", name.name));
            let error = error.help("write `L == R` or `L ~= R`, or declare it above with `prop`");
            self.error(error.suggest(name.name.as_str(), properties.names(self.view.position)));
            return None;
        };
        self.failed |= entry.item.is_none();
        let property = Arc::clone(entry.item.as_ref()?);
        self.require_language(name, property.law.right, written.span());
        let node = self.definition(name, &property.head, arguments, written.span());
        Some((property, node))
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
    pub(super) fn grade(&mut self, grader: &mut Grader) -> Result<(), Box<Diagnostic>> {
        self.premises.iter_mut().try_for_each(|premise| crate::stack::deep(|| premise.grade(grader)))?;
        match self.property {
            Some((_, node)) => grader.property(node),
            None => grader.common_type(&self.terms).map(|ty| self.ty = ty),
        }
    }

    pub(super) fn build(&self, builder: &mut Builder) -> Result<(Law, Vec<ChainStep>), Diagnostic> {
        if self.origin != Origin::Lemma {
            self.require_exact_grades(&builder.grader)?;
        }
        let named = self
            .property
            .as_ref()
            .map(|(property, node)| builder.property(property, *node, self.signatures.clone(), self.origin))
            .transpose()?;
        let variables =
            named.as_ref().map_or_else(|| builder.declare(self.signatures.clone(), Vec::new()), |law| law.variables);
        let premises =
            self.premises.iter().map(|premise| crate::stack::deep(|| premise.build(builder)).map(|(law, _)| law));
        let premises = premises.collect::<Result<_, _>>()?;
        let (name, origin, language) = (self.name.name, self.origin, builder.grader.draft.view.language().top());
        if let Some((law, (_, node))) = named.zip(self.property.as_ref()) {
            let (span, short_forms) =
                (builder.grader.draft.node(*node).span, ShortForms { forces_a_thunk: true, ..ShortForms::default() });
            let step = ChainStep { left: law.left, right: law.right, relation: law.relation, span, short_forms };
            return Ok((Law { name, origin, language, premises, constants: 0, ..law }, vec![step]));
        }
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
                matches: these.matches || those.matches,
            };
            ChainStep { left, right, relation, span: start.to(end), short_forms }
        };
        let steps = terms.windows(2).zip(&self.relations).map(step).collect();
        let law = Law {
            name,
            origin,
            language,
            types: Vec::new(),
            variables,
            constants: 0,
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
