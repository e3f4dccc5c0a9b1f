//! Claims about source expressions, and the claims of ECBPV that they translate to.

use super::definitions::check_uses;
use super::escape::check_escapes;
use super::fidelity::Fidelity;
use crate::elaborate::Errors;
use crate::kernel::Effects;
use crate::name::Name;
use crate::source::language::{Effectful, Meta, MetaKind, Resolver, Surroundings, Term, World, surface_type};
use crate::source::translation::{Table, Translator, is_computation};
use crate::source::typing::{Inference, Solved, Typed};
use crate::stack::deep;
use crate::syntax::{
    self, Binder, Diagnostic, Expr, Ident, Keyword, Param, Reason, Rel, Rewritten, Role, Step, TypeClass,
};
use std::ops::Range;
use std::sync::Arc;

/// A claim of ECBPV, and the abstract types that it alone declares.
pub(crate) struct Translated {
    pub(crate) claim: syntax::Claim,
    pub(crate) types: Vec<(Name, TypeClass)>,
}

/// A well-typed claim `in` a translation.
pub(crate) struct Statement {
    pub(in crate::source) table: Arc<Table>,
    pub(in crate::source) world: World,
    /// The claim's own variables come first, and then those of its hypotheses.
    pub(in crate::source) metas: Vec<Meta>,
    pub(in crate::source) chain: Chain,
    pub(in crate::source) ty: Effectful,
}

/// A claim or one of its hypotheses.
#[derive(Clone)]
pub(crate) struct Chain {
    pub(crate) name: Ident,
    pub(crate) variables: Range<usize>,
    pub(crate) premises: Vec<Chain>,
    pub(crate) terms: Vec<Term>,
    pub(crate) relations: Vec<Rel>,
    /// The type of its sides, once that is inferred.
    pub(crate) ty: Option<Effectful>,
}

impl Statement {
    pub(crate) fn new(
        surroundings: Surroundings,
        table: Arc<Table>,
        claim: &syntax::Claim,
    ) -> Result<(Self, Translated), Errors> {
        let mut resolver = Resolver::new(Some(surroundings), table.strategy.passing);
        let steps: Vec<(Rel, &Expr)> = claim.steps.iter().map(|step| (step.relation, &step.term)).collect();
        let chain = resolver.chain(claim.name, &claim.binders, &claim.first, &steps);
        if resolver.has_failed {
            return Err(resolver.errors);
        }
        if let Some(context) = resolver.metas.iter().find(|meta| meta.kind == MetaKind::Context && !table.is_shipped())
        {
            let message = format!("`{}` need not translate an evaluation context to a stack", table.name);
            let help =
                format!("use a shipped translation, or write out the context that `{}` stands for", context.name);
            return Err(vec![Diagnostic::new(context.span, message).help(help)]);
        }
        let variable = resolver.metas.iter().find(|meta| meta.kind.is_variable());
        if let Some(variable) = variable.filter(|_| !table.types_every_variable()) {
            let message = format!(
                "the `var` clause of `{}` leaves out some of what `{}` may stand for",
                table.name, variable.name
            );
            let help = "give it the type to which a `let` would bind any expression, or add a clause for `let`";
            return Err(vec![Diagnostic::new(variable.span, message).help(help)]);
        }
        Self::typed(table, surroundings, resolver.metas, chain, claim).map_err(|error| vec![*error])
    }

    /// Whether it takes all that `ends` takes, which is the same claim with no middle terms.
    pub(crate) fn is_as_general_as(&self, ends: &Self) -> bool {
        let inputs = |statement: &Self| {
            statement.ty.map_effects(self.table.strategy.passing, &mut |slot| {
                if slot.is_input { slot.effects } else { Effects::NONE }
            })
        };
        inputs(self) == inputs(ends)
    }

    pub(crate) fn is_by_value(&self) -> bool {
        self.table.strategy.by_value()
    }

    pub(crate) fn has_shipped_table(&self) -> bool {
        self.table.is_shipped()
    }

    /// A warning, if the claim has annotations that its translation makes nothing of.
    pub(crate) fn ignored_annotations(&self) -> Option<Diagnostic> {
        let (reason, top, strategy) = (self.table.loses_effects()?, self.world.top(), self.table.strategy);
        let is_annotated = |meta: &&Meta| {
            let erased = meta.ty.map_effects(strategy.passing, &mut |_| top);
            erased.ty != meta.ty.ty || (meta.ty.effects != top && (!strategy.by_value() || !meta.kind.is_variable()))
        };
        let meta = self.metas.iter().find(is_annotated)?;
        let message = format!(
            "the effects in the type of `{}` are ignored: `{}` does not preserve effects",
            meta.name, self.table.name
        );
        Some(Diagnostic::new(meta.span, message).help(reason))
    }

    /// The type of the sides, with the least effect.
    pub(crate) fn ty(&self) -> syntax::Type {
        surface_type(&self.ty, &self.world, self.table.strategy.passing)
    }

    fn typed(
        table: Arc<Table>,
        surroundings: Surroundings,
        metas: Vec<Meta>,
        mut chain: Chain,
        claim: &syntax::Claim,
    ) -> Solved<(Self, Translated)> {
        let world = surroundings.world.clone();
        check_uses(&world, &table, chain.all_terms())?;
        let mut inference = Inference::new(&world, table.strategy, &metas);
        let mut common = Vec::new();
        chain.infer(&mut inference, &mut common)?;
        inference.solve()?;
        let ty = chain.read_types(&mut inference, &mut common.into_iter())?;
        let widened: Vec<Meta> =
            metas.iter().enumerate().map(|(position, meta)| inference.widened(position, meta)).collect();
        let mut translator = Translator::new(&table, &world, &widened, claim.name.span);
        let types = Translator::new(&table, &world, &widened, claim.name.span).types;
        let (mut fidelity, is_axiom) =
            (Fidelity { types, written: &metas, widened: &widened }, claim.keyword == Keyword::Axiom);
        let has_assumptions = !chain.premises.is_empty() || surroundings.view.has_axioms();
        let erases = table.loses_effects().is_some() || (has_assumptions && !is_axiom && fidelity.narrows(&chain));
        (translator.types.erases_effects, fidelity.types.erases_effects) = (erases, erases);
        fidelity.check(&chain, is_axiom)?;
        if table.strategy.by_value() {
            check_escapes(&chain, &widened, &world)?;
        }
        let completed = chain.map(&mut |term| inference.completed(term, true))?;
        // The translation is the largest thing that a source claim makes, and takes this memory over.
        drop(inference);
        let mut translated = completed.translate(translator, &[], Vec::new())?;
        translated.claim.keyword = claim.keyword;
        translated
            .claim
            .steps
            .iter_mut()
            .zip(&claim.steps)
            .for_each(|(step, written)| step.reason = written.reason.clone());
        Ok((Self { table, world, metas, chain, ty }, translated))
    }
}

impl Chain {
    pub(crate) fn map(&self, map: &mut dyn FnMut(&Term) -> Solved<Term>) -> Solved<Self> {
        let premises = self.premises.iter().map(|premise| deep(|| premise.map(map))).collect::<Solved<_>>()?;
        Ok(Self { premises, terms: self.terms.iter().map(map).collect::<Solved<_>>()?, ..self.clone() })
    }

    /// With those of its hypotheses.
    fn all_terms(&self) -> Vec<&Term> {
        self.premises.iter().flat_map(|premise| deep(|| premise.all_terms())).chain(&self.terms).collect()
    }

    /// As a lemma. It binds the metavariables at `outer` and the `labels` too.
    pub(crate) fn translate(
        &self,
        mut translator: Translator,
        outer: &[usize],
        mut labels: Vec<Binder>,
    ) -> Rewritten<Translated> {
        self.terms.iter().for_each(|term| translator.types.make_room(term));
        for &meta in outer {
            labels.extend(translator.binder(meta)?);
        }
        labels.extend(self.binders(&mut translator)?);
        let first = translator.term(&self.terms[0])?;
        let steps = self.terms[1..].iter().zip(&self.relations);
        let steps =
            steps.map(|(term, &relation)| Ok(Step { relation, term: translator.term(term)?, reason: Reason::Bare }));
        let steps = steps.collect::<Rewritten<_>>()?;
        let claim = syntax::Claim {
            keyword: Keyword::Lemma,
            synonym: None,
            name: self.name,
            translation: None,
            binders: labels,
            first,
            steps,
        };
        Ok(Translated { claim, types: translator.types.abstracts })
    }

    fn binders(&self, translator: &mut Translator) -> Rewritten<Vec<Binder>> {
        let mut binders = Vec::new();
        for meta in self.variables.clone() {
            binders.extend(translator.binder(meta)?);
        }
        for premise in &self.premises {
            let (left, right) = (translator.term(&premise.terms[0])?, translator.term(&premise.terms[1])?);
            let own = deep(|| premise.binders(translator))?;
            binders.push(Binder::Given {
                name: premise.name,
                binders: own,
                left,
                relation: premise.relations[0],
                right,
            });
        }
        Ok(binders)
    }

    /// Adds the type of each hypothesis, and then its own.
    fn infer(&self, inference: &mut Inference, types: &mut Vec<Typed>) -> Solved<()> {
        self.premises.iter().try_for_each(|premise| deep(|| premise.infer(inference, types)))?;
        inference.common_type(&self.terms).map(|common| types.push(common))
    }

    /// Keeps the solutions of the types that `infer` added, and gives its own.
    fn read_types(&mut self, inference: &mut Inference, types: &mut dyn Iterator<Item = Typed>) -> Solved<Effectful> {
        self.premises.iter_mut().try_for_each(|premise| deep(|| premise.read_types(inference, types)).map(drop))?;
        let common = types.next().expect("each chain has been given a type");
        Ok(self.ty.insert(inference.read(common, self.terms[0].span())?).clone())
    }
}

impl Translator<'_> {
    /// How the translation of a claim binds one of its metavariables.
    fn binder(&mut self, position: usize) -> Rewritten<Option<Binder>> {
        let (Meta { name, span, kind, holes, ty }, table) = (&self.metas[position], self.types.table);
        let ident = |name| Ident { name, span: *span };
        let ty = match kind {
            MetaKind::Total | MetaKind::Successor => return Ok(None),
            MetaKind::Context => {
                let stack = syntax::TypeKind::Linear(
                    self.types.judgement("expr", &holes[0].1)?,
                    self.types.judgement("expr", ty)?,
                );
                return Ok(Some(Binder::variable(
                    Role::Term,
                    ident(*name),
                    Vec::new(),
                    Some(syntax::Type::new(*span, stack)),
                )));
            }
            MetaKind::Numeral => syntax::TypeKind::Nat.into(),
            MetaKind::Result => self.types.value(&ty.ty)?,
            MetaKind::Expression => self.types.judgement("expr", ty)?,
            MetaKind::Variable | MetaKind::Value => self.types.judgement("var", ty)?,
        };

        let is_shared =
            kind.is_variable() && is_computation(&ty, table.has_computation_types()) && table.binds_by_need();
        let key = if self.holes_take_variables { "var" } else { "expr" };
        let params = holes.iter().map(|(name, ty)| {
            let ty = if self.is_jump(*name) { self.types.jump(&ty.ty) } else { self.types.judgement(key, ty) };
            Ok(Param { name: ident(*name), ty: ty? })
        });
        let role = if is_shared { Role::Need } else { Role::Term };
        Ok(Some(Binder::variable(role, ident(*name), params.collect::<Rewritten<_>>()?, Some(ty))))
    }
}
