//! Inference for whole statements, rules and fillings: what is assumed, and what is read off the solution.

use super::constraints::{Constraints, Solved, Typed};
use super::probe::Probe;
use crate::elaborate::solver::{Cause, Slot};
use crate::kernel::Effects;
use crate::source::language::{Effectful, Form, Former, Meta, MetaKind, Term, Ty, World};
use crate::source::semantics::Strategy;
use crate::stack::deep;
use crate::syntax::Span;
use rustc_hash::FxHashMap;

pub(crate) struct Inference<'a> {
    pub(super) world: &'a World,
    pub(super) strategy: Strategy,
    pub(super) constraints: Constraints,
    /// For each metavariable, its holes and then itself.
    pub(super) signatures: Vec<Vec<Typed>>,
    /// By value, the most that may fill the holes of each metavariable.
    pub(super) filler_bounds: FxHashMap<usize, Slot>,
    pub(super) scope: Vec<Typed>,
    /// The positions in `scope` of the variables that `callcc` binds.
    pub(super) contexts: Vec<usize>,
    /// The type of each ascription and each use of a definition, by `Term::identity`.
    pub(super) ascriptions: FxHashMap<usize, Typed>,
    exposed: Vec<Typed>,
    pub(super) probe: Option<Probe>,
}

/// Gives the metavariables of a rule their most general types, with `effects` everywhere. Also gives the
/// type of its sides, if they have one.
pub(crate) fn type_pattern(
    world: &World,
    strategy: Strategy,
    metas: &mut [Meta],
    sides: &[Term],
    effects: Effects,
) -> Option<Ty> {
    let mut inference = Inference::new(world, strategy, &[]);
    for meta in metas.iter() {
        let mut signature: Vec<Typed> = (0..=meta.holes.len()).map(|_| inference.constraints.unknown()).collect();
        if meta.kind.is_numeral() {
            signature[0].ty = inference.constraints.known_type(&Ty::Nat);
        }
        inference.signatures.push(signature);
    }
    let common = inference.common_type(sides).ok()?;
    inference.solve().ok()?;
    let mut read = |typed| inference.constraints.read(typed, strategy.passing, Some(effects), Span::default()).ok();
    for (meta, signature) in metas.iter_mut().zip(&inference.signatures) {
        for (declared, &typed) in meta.types_mut().zip(signature) {
            *declared = read(typed)?;
        }
        if strategy.by_value() && meta.kind != MetaKind::Expression {
            meta.ty.effects = Effects::NONE;
        }
    }
    Some(read(common)?.ty)
}

/// Whether a term has a type, where its free variables, outermost first, have those of `scope`.
pub(crate) fn has_type(
    world: &World,
    strategy: Strategy,
    metas: &[Meta],
    scope: &[Effectful],
    term: &Term,
    wanted: &Effectful,
) -> bool {
    let mut inference = Inference::new(world, strategy, metas);
    inference.scope = scope.iter().map(|typed| inference.constraints.known(typed)).collect();
    let wanted = inference.constraints.known(wanted);
    inference
        .term(term)
        .and_then(|found| inference.fit(found, wanted, term.span()))
        .and_then(|()| inference.solve())
        .is_ok()
}

impl<'a> Inference<'a> {
    pub(crate) fn new(world: &'a World, strategy: Strategy, metas: &[Meta]) -> Self {
        let (constraints, ascriptions) = (Constraints::new(world.top()), FxHashMap::default());
        let mut inference = Self {
            world,
            strategy,
            constraints,
            signatures: vec![],
            filler_bounds: FxHashMap::default(),
            scope: vec![],
            contexts: vec![],
            ascriptions,
            exposed: vec![],
            probe: None,
        };
        inference.signatures =
            metas.iter().enumerate().map(|(position, meta)| inference.signature(position, meta)).collect();
        inference
    }

    /// The type at which these terms are compared.
    pub(crate) fn common_type(&mut self, terms: &[Term]) -> Solved<Typed> {
        let common = self.constraints.unknown();
        for term in terms {
            let found = self.term(term)?;
            self.fit(found, common, term.span())?;
        }
        self.exposed.push(common);
        Ok(common)
    }

    pub(crate) fn solve(&mut self) -> Solved<()> {
        self.constraints.solve(&self.exposed)
    }

    pub(crate) fn read(&mut self, typed: Typed, span: Span) -> Solved<Effectful> {
        self.constraints.read(typed, self.strategy.passing, None, span)
    }

    /// A metavariable with the effects that its uses need. They differ from the declared ones only by value.
    pub(crate) fn widened(&self, position: usize, meta: &Meta) -> Meta {
        let mut widened = meta.clone();
        let declared = widened.types_mut();
        declared
            .zip(&self.signatures[position])
            .for_each(|(ty, typed)| ty.effects = self.constraints.effects(typed.effect));
        widened
    }

    /// The term with the effect that was found for each ascription, and with one around each use of a definition.
    /// Unless `keeps_open`, a use whose type is left open has none, so that what is around the term may settle it.
    pub(crate) fn completed(&mut self, term: &Term, keeps_open: bool) -> Solved<Term> {
        if self.ascriptions.is_empty() {
            return Ok(term.clone());
        }
        let children = term.children().iter().map(|child| deep(|| self.completed(child, keeps_open)));
        let children: Vec<Term> = children.collect::<Solved<_>>()?;
        let ascribed =
            |ty, effects, inner| Term::build(term.span(), Form::Ascribe(ty, Some(effects)), Vec::new(), inner);
        Ok(match (term.form(), self.ascriptions.get(&term.identity()).copied()) {
            (Form::Ascribe(ty, None), Some(typed)) => {
                ascribed(ty.clone(), self.constraints.effects(typed.effect), children)
            }
            (Form::Defined(_), Some(typed)) => match self.read(typed, term.span())? {
                read if read.ty.is_open() && !keeps_open => term.clone(),
                read => ascribed(read.ty, read.effects, vec![term.clone()]),
            },
            _ => term.over(children),
        })
    }

    /// By value a hole stands for a variable, which has no effect. Yet `e[a]` may fill it with any expression.
    /// That effect then shows in `e`, and must fit every function type under which `e` might use the hole.
    fn signature(&mut self, position: usize, meta: &Meta) -> Vec<Typed> {
        let mut signature: Vec<Typed> = meta.types().map(|typed| self.constraints.known(typed)).collect();
        if self.strategy.by_value() && !meta.holes.is_empty() && meta.kind != MetaKind::Context {
            let mut allowed = self.world.top();
            for typed in meta.types() {
                typed.ty.walk(&mut |ty| {
                    if let Ty::Formed(Former::Function, parts) = ty {
                        allowed = allowed & parts[1].effects;
                    }
                });
            }
            self.filler_bounds.insert(position, self.constraints.known_effect(allowed, Cause::Annotation(meta.span)));
            let filler = self.constraints.unknown_effect();
            let own = self.constraints.then(filler, signature[meta.holes.len()].effect, meta.span);
            signature.iter_mut().for_each(|typed| typed.effect = filler);
            signature[meta.holes.len()].effect = own;
        }
        signature
    }
}
