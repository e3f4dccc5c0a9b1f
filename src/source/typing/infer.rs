//! The typing rules of the source language, with effects.
//!
//! The effect of an operand that the strategy runs happens where it is passed. Otherwise it stays in the type of the
//! argument, component or variable, and is charged wherever that is run.

use super::constraints::{Constraints, Solved, Typed};
use crate::elaborate::solver::{Cause, Slot};
use crate::kernel::Effects;
use crate::name::Name;
use crate::source::language::{Binder, Effectful, Form, Former, Meta, MetaKind, Term, Ty, World};
use crate::source::semantics::Strategy;
use crate::stack::deep;
use crate::syntax::Span;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

pub(crate) struct Inference<'a> {
    world: &'a World,
    strategy: Strategy,
    constraints: Constraints,
    /// For each metavariable, its holes and then itself.
    signatures: Vec<Vec<Typed>>,
    /// By value, the most that may fill the holes of each metavariable.
    filler_bounds: FxHashMap<usize, Slot>,
    scope: Vec<Typed>,
    ascriptions: FxHashMap<Span, Slot>,
    exposed: Vec<Typed>,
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
        if matches!(meta.kind, MetaKind::Numeral | MetaKind::Total) {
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
            ascriptions,
            exposed: vec![],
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

    /// The term with the effect that was found for each ascription.
    pub(crate) fn completed(&self, term: &Term) -> Term {
        if self.ascriptions.is_empty() {
            return term.clone();
        }
        let completed = term.map(|child, _| self.completed(child));
        match (term.form(), self.ascriptions.get(&term.span())) {
            (Form::Ascribe(ty, None), Some(&effect)) => {
                let form = Form::Ascribe(ty.clone(), Some(self.constraints.effects(effect)));
                Term::build(term.span(), form, Vec::new(), [completed.child(0).clone()])
            }
            _ => completed,
        }
    }

    /// By value a hole stands for a variable, which has no effect. Yet `e[a]` may fill it with any expression.
    /// That effect then shows in `e`, and must fit every function type under which `e` might use the hole.
    fn signature(&mut self, position: usize, meta: &Meta) -> Vec<Typed> {
        let mut signature: Vec<Typed> = meta.types().map(|typed| self.constraints.known(typed)).collect();
        if self.strategy.by_value() && !meta.holes.is_empty() {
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

    fn term(&mut self, term: &Term) -> Solved<Typed> {
        deep(|| self.rule(term))
    }

    fn rule(&mut self, term: &Term) -> Solved<Typed> {
        let pure = |ty| Typed { effect: Slot::UNIT, ty };
        // The effects that happen when this term is run, before its result is.
        let mut runs = SmallVec::<[Slot; 4]>::new();
        let result = match term.form() {
            Form::Var(index) => self.scope[self.scope.len() - 1 - index],
            Form::Meta(meta) => {
                for (position, filler) in term.children().iter().enumerate() {
                    let found = self.term(filler)?;
                    self.fit(found, self.signatures[*meta][position], filler.span())?;
                    if let Some(&bound) = self.filler_bounds.get(meta) {
                        self.constraints.flow(found.effect, bound, filler.span());
                    }
                }
                self.signatures[*meta][term.children().len()]
            }
            Form::Hole(_) | Form::Diverge | Form::Error(_) => self.constraints.unknown(),
            Form::Unit => pure(self.constraints.known_type(&Ty::Unit)),
            Form::Bool(_) => pure(self.constraints.known_type(&Ty::Bool)),
            Form::Number(_) => pure(self.constraints.known_type(&Ty::Nat)),
            Form::Add => {
                runs.extend([self.operand(term.child(0), &Ty::Nat)?, self.operand(term.child(1), &Ty::Nat)?]);
                pure(self.constraints.known_type(&Ty::Nat))
            }
            Form::Pair => {
                let parts = [self.variable(None), self.variable(None)];
                runs.extend([self.pass(term, 0, parts[0])?, self.pass(term, 1, parts[1])?]);
                pure(self.constraints.formed(Former::Product, parts))
            }
            &Form::Inject(side) => {
                let parts = [self.variable(None), self.variable(None)];
                runs.push(self.pass(term, 0, parts[side as usize])?);
                pure(self.constraints.formed(Former::Sum, parts))
            }
            &Form::Project(side) => self.open(term.child(0), Former::Product, &mut runs)?[side as usize],
            Form::Lambda => {
                let parameter = self.variable(term.binders().first());
                let body = self.under(&[parameter], term.child(0))?;
                pure(self.constraints.formed(Former::Function, [parameter, body]))
            }
            Form::Apply => {
                let [parameter, result] = self.open(term.child(0), Former::Function, &mut runs)?;
                runs.push(self.pass(term, 1, parameter)?);
                result
            }
            Form::Let => {
                let variable = self.variable(term.binders().first());
                runs.push(self.pass(term, 0, variable)?);
                self.under(&[variable], term.child(1))?
            }
            Form::LetStrict | Form::Then => {
                let bound = self.term(term.child(0))?;
                runs.push(bound.effect);
                self.scoped(term, 1, &[pure(bound.ty)])?
            }
            Form::If => {
                runs.push(self.operand(term.child(0), &Ty::Bool)?);
                self.either(term, 1, &[])?
            }
            Form::Case => {
                let parts = self.open(term.child(0), Former::Sum, &mut runs)?;
                self.either(term, 1, &parts)?
            }
            Form::Unpair => {
                let mut parts = self.open(term.child(0), Former::Product, &mut runs)?;
                if self.strategy.only_projects() {
                    parts = parts.map(|part| self.after(&runs, part, term.span()));
                    runs.clear();
                }
                self.scoped(term, 1, &parts)?
            }
            Form::Print(_) => self.term(term.child(0))?,
            Form::Choose => self.either(term, 0, &[])?,
            &Form::Read(cell) => {
                let content = pure(self.constraints.known_type(self.content(cell)));
                self.scoped(term, 0, &[content])?
            }
            &Form::Write(cell) => {
                runs.push(self.operand(term.child(0), self.content(cell))?);
                self.term(term.child(1))?
            }
            Form::Ascribe(ty, effects) => {
                let effect = match *effects {
                    Some(effects) => self.constraints.known_effect(effects, Cause::Annotation(Span::default())),
                    None => self.constraints.unknown_effect(),
                };
                let (found, written) =
                    (self.term(term.child(0))?, Typed { effect, ty: self.constraints.known_type(ty) });
                self.ascriptions.insert(term.span(), effect);
                self.fit(found, written, term.child(0).span())?;
                written
            }
        };
        if let (effect, Some(name)) = (term.form().effect(), term.form().key())
            && effect != Effects::NONE
        {
            runs.push(self.constraints.known_effect(effect, Cause::Operation(name, term.span())));
        }
        Ok(self.after(&runs, result, term.span()))
    }

    fn after(&mut self, runs: &[Slot], result: Typed, span: Span) -> Typed {
        let effect = runs.iter().fold(result.effect, |rest, &first| self.constraints.then(first, rest, span));
        Typed { effect, ty: result.ty }
    }

    fn content(&self, cell: Name) -> &'a Ty {
        self.world.cell_position(cell).map_or(&Ty::Unit, |position| &self.world.cells[position].ty)
    }

    fn fit(&mut self, found: Typed, expected: Typed, span: Span) -> Solved<()> {
        self.constraints.flow(found.effect, expected.effect, span);
        self.constraints.subtype(found.ty, expected.ty, span)
    }

    /// The type of a variable, an argument or a component.
    fn variable(&mut self, binder: Option<&Binder>) -> Typed {
        let typed = match binder.and_then(|binder| binder.ty.as_ref()) {
            Some(written) => self.constraints.known(written),
            None => self.constraints.unknown(),
        };
        if self.strategy.by_value() { Typed { effect: Slot::UNIT, ..typed } } else { typed }
    }

    /// Passes an operand to a variable, and gives the effect of doing so.
    fn pass(&mut self, term: &Term, position: usize, variable: Typed) -> Solved<Slot> {
        let operand = term.child(position);
        let mut found = self.term(operand)?;
        let is_run = self.strategy.runs(term.form(), position);
        let now = if is_run { std::mem::replace(&mut found.effect, Slot::UNIT) } else { Slot::UNIT };
        self.fit(found, variable, operand.span()).map(|()| now)
    }

    /// Runs an operand of a base type, and gives its effect.
    fn operand(&mut self, operand: &Term, ty: &Ty) -> Solved<Slot> {
        let (found, expected) = (self.term(operand)?, self.constraints.known_type(ty));
        self.constraints.subtype(found.ty, expected, operand.span()).map(|()| found.effect)
    }

    /// Runs an operand to its outermost constructor, and gives the parts of its type.
    fn open(&mut self, operand: &Term, former: Former, runs: &mut SmallVec<[Slot; 4]>) -> Solved<[Typed; 2]> {
        let found = self.term(operand)?;
        let parts = [
            self.variable(None),
            if former == Former::Function { self.constraints.unknown() } else { self.variable(None) },
        ];
        let expected = self.constraints.formed(former, parts);
        runs.push(found.effect);
        self.constraints.subtype(found.ty, expected, operand.span()).map(|()| parts)
    }

    /// The join of the two children from `first` on.
    fn either(&mut self, term: &Term, first: usize, given: &[Typed]) -> Solved<Typed> {
        let joined = self.constraints.unknown();
        for position in [first, first + 1] {
            let found = self.scoped(term, position, given)?;
            self.fit(found, joined, term.child(position).span())?;
        }
        Ok(joined)
    }

    /// A child, where the term's binders are given these types, which must fit their annotations.
    fn scoped(&mut self, term: &Term, position: usize, given: &[Typed]) -> Solved<Typed> {
        let mut variables = SmallVec::<[Typed; 2]>::new();
        for binder in term.form().binds(position) {
            variables.push(self.variable(Some(&term.binders()[binder])));
            self.fit(given[binder], variables[variables.len() - 1], term.span())?;
        }
        self.under(&variables, term.child(position))
    }

    fn under(&mut self, variables: &[Typed], body: &Term) -> Solved<Typed> {
        self.scope.extend(variables);
        let typed = self.term(body);
        self.scope.truncate(self.scope.len() - variables.len());
        typed
    }
}
