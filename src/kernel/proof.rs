//! The rules of proof, and the theorems that they give. Those of data and recursion are in `unfolding`.
//!
//! A fact `Γ ⊢ L ~ R : T` is about the programs `L` and `R`; their effect annotations only show how
//! they are typed. `Γ` and `T` gather every assumption about effects that the proof has made.

use super::conversion::{self, Joins, NormalForm};
use super::step::{Conversion, Fact, FactId, Goal, Step};
use super::{
    Children, Context, Effects, Equation, Instance, Law, MetaRange, Op, Origin, Refusal, RefusedStep, Relation, Store,
    Term, Type,
};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

/// Checks a certificate one step at a time.
pub(crate) struct Checker<'a> {
    pub(super) store: &'a mut Store,
    pub(super) goal: &'a Goal<'a>,
    facts: Vec<Fact>,
    normal_forms: FxHashMap<(Term, Joins), NormalForm>,
}

/// An equation that the kernel has accepted. There is no other way to make one.
#[derive(Clone, Debug)]
pub(crate) struct Theorem {
    variables: MetaRange,
    constants: u16,
    shows: Equation,
}

impl<'a> Checker<'a> {
    pub(crate) fn new(store: &'a mut Store, goal: &'a Goal<'a>) -> Self {
        Self { store, goal, facts: Vec::new(), normal_forms: FxHashMap::default() }
    }

    #[inline]
    pub(crate) fn store(&self) -> &Store {
        self.store
    }

    /// For building terms. A store only grows, so no fact can be changed through it.
    #[inline]
    pub(crate) fn store_mut(&mut self) -> &mut Store {
        self.store
    }

    #[inline]
    pub(crate) fn facts(&self) -> &[Fact] {
        &self.facts
    }

    pub(crate) fn into_facts(self) -> Vec<Fact> {
        self.facts
    }

    pub(crate) fn check(&mut self, mut step: Step) -> Result<FactId, Box<RefusedStep>> {
        let shows = match &mut step {
            Step::Reflexivity(term) => self.reflexivity(*term),
            Step::Symmetry(fact) => self.symmetry(*fact),
            Step::Transitivity(first, second) => self.transitivity(*first, *second),
            Step::Congruence(op, parts) => self.congruence(*op, parts),
            Step::Law { law, instance, premises } => self.law(*law, instance, premises),
            Step::Conversion(conversion) => self.conversion(conversion),
            Step::Reduction { term, law } => self.reduction(*term, *law),
            Step::Expansion(parts) => self.expansion(*parts),
            Step::Limit { fact, law } => self.limit(*fact, *law),
            Step::Reach { value, law } => self.reach(*value, *law),
        };
        let shows = shows.map_err(|refusal| self.refused(&step, refusal))?;
        self.facts.push(Fact { step, shows });
        Ok(FactId(self.facts.len() as u32 - 1))
    }

    /// The goal as a theorem, if `fact` shows it and rests on no variable.
    pub(crate) fn conclude(&self, fact: FactId) -> Result<Theorem, Box<RefusedStep>> {
        let Goal { variables, constants, relation, left, right, ty, .. } = *self.goal;
        let wanted = Equation { left, right, ty, context: Context::EMPTY, relation };
        match self.require_shown(fact, &wanted) {
            Ok(Context::EMPTY) => Ok(Theorem { variables, constants, shows: wanted }),
            other => Err(self.refused(&Step::Symmetry(fact), other.err().unwrap_or(Refusal::Unbound))),
        }
    }

    /// What the rule of conversion takes a closed term to.
    pub(crate) fn normal_form(&mut self, term: Term, joins: Joins) -> Result<NormalForm, Refusal> {
        if let Some(&known) = self.normal_forms.get(&(term, joins)) {
            return Ok(known);
        }
        let found = conversion::normal_form(self.store, term, joins)?;
        Ok(*self.normal_forms.entry((term, joins)).or_insert(found))
    }

    //   Γ ⊢ M : T
    // ─────────────
    // Γ ⊢ M = M : T
    fn reflexivity(&self, term: Term) -> Result<Equation, Refusal> {
        self.admit(term)?;
        let (ty, context) = (self.store.type_of(term), self.store.free(term));
        Ok(Equation { left: term, right: term, ty, context, relation: Relation::Equal })
    }

    // Γ ⊢ L ~ R : T    ~ is not <=
    // ────────────────────────────
    //        Γ ⊢ R ~ L : T
    fn symmetry(&self, fact: FactId) -> Result<Equation, Refusal> {
        let shown = self.shown(fact)?;
        let reversed = Equation { left: shown.right, right: shown.left, ..shown };
        if shown.relation == Relation::Below { Err(Refusal::OnlyBelow) } else { Ok(reversed) }
    }

    // Γ ⊢ L ~ M : S    Δ ⊢ M ~ R : T
    // ──────────────────────────────
    //     Γ ∧ Δ ⊢ L ~ R : S ∨ T
    fn transitivity(&mut self, first: FactId, second: FactId) -> Result<Equation, Refusal> {
        let (first, second) = (self.shown(first)?, self.shown(second)?);
        require_alike(self.store, first.right, second.left)?;
        let proved = self.store.join(first.ty, second.ty)?;
        let sides = self.store.join(self.store.type_of(first.left), self.store.type_of(second.right))?;
        Ok(Equation {
            left: first.left,
            right: second.right,
            ty: self.store.tighten(proved, sides)?,
            context: self.store.merge(first.context, second.context)?,
            relation: first.relation.max(second.relation),
        })
    }

    // Γᵢ ⊢ Lᵢ ~ Rᵢ : Tᵢ    the typing rule of op takes the Γᵢ and Tᵢ to Γ and T
    // ────────────────────────────────────────────────────────────────────────
    //                       Γ ⊢ op(L…) ~ op(R…) : T
    fn congruence(&mut self, op: Op, parts: &[FactId]) -> Result<Equation, Refusal> {
        let (mut lefts, mut rights, mut relation) = (Children::new(), Children::new(), Relation::Equal);
        let mut judgements = SmallVec::<[_; 4]>::new();
        for &part in parts {
            let part = self.shown(part)?;
            lefts.push(part.left);
            rights.push(part.right);
            judgements.push((part.ty, part.context));
            relation = relation.max(part.relation);
        }
        let (left, right) = (self.store.make(op, &lefts)?, self.store.make(op, &rights)?);
        self.admit(left)?;
        let (ty, context) = self.store.judge(self.store.op(left), &judgements)?;
        Ok(Equation { left, right, ty, context, relation })
    }

    // L ~ R is available    θ meets its conditions    each hypothesis is shown under θ
    // ────────────────────────────────────────────────────────────────────────────────
    //                                Γ ⊢ Lθ ~ Rθ : T
    fn law(&mut self, law: u32, instance: &Instance, premises: &[FactId]) -> Result<Equation, Refusal> {
        let law = *self.goal.laws.get(law as usize).ok_or(Refusal::UnknownLaw)?;
        if premises.len() != law.premises.len() {
            return Err(Refusal::Arity);
        }
        if law.constants > self.goal.constants {
            return Err(Refusal::Foreign);
        }
        let mut shows = law.instantiate(self.store, instance)?;
        instance.bodies.iter().chain([&shows.left, &shows.right]).try_for_each(|&term| self.admit(term))?;
        for (given, &fact) in law.premises.iter().zip(premises) {
            let premise = law.premise(self.store, instance, given)?;
            let mut context = self.require_shown(fact, &premise.equation)?;
            for &binder in premise.binders.iter().rev() {
                context = self.store.discharge(context, binder)?;
            }
            self.require_generic(&given.types, instance, context)?;
            shows.context = self.store.merge(shows.context, context)?;
            // A hypothesis with `<=` is met, and so leaves the law its own relation.
            shows.relation = shows.relation.max(self.shown(fact)?.relation.min(Relation::Equivalent));
        }
        Ok(shows)
    }

    // L and R are closed, and evaluate to the same term    the laws that it takes are available
    // ─────────────────────────────────────────────────────────────────────────────────────────
    //                                     ⊢ L = R : T
    fn conversion(&mut self, conversion: &mut Conversion) -> Result<Equation, Refusal> {
        let [left, right] = conversion.sides;
        conversion.sides.iter().try_for_each(|&side| self.admit(side))?;
        let mut reached = self.normal_form(left, conversion.joins)?;
        if !self.store.alike(reached.term, right) {
            let other = self.normal_form(right, conversion.joins)?;
            require_alike(self.store, reached.term, other.term)?;
            reached.rules |= other.rules;
        }
        let position = |name: &str| {
            (0..).zip(&self.goal.laws).find(|(_, law)| law.origin == Origin::Shipped && law.name.as_str() == name)
        };
        let laws = reached.laws().map(|name| position(name).map(|(position, _)| position));
        conversion.laws = laws.collect::<Option<_>>().ok_or(Refusal::UnknownLaw)?;
        let ty = self.store.join(self.store.type_of(left), self.store.type_of(right))?;
        Ok(Equation { left, right, ty, context: Context::EMPTY, relation: Relation::Equal })
    }

    #[cold]
    fn refused(&self, step: &Step, refusal: Refusal) -> Box<RefusedStep> {
        let sides = |fact: FactId| self.shown(fact).ok().into_iter().flat_map(|shown| [shown.left, shown.right]);
        let terms = match step {
            Step::Reflexivity(term) | Step::Reduction { term, .. } | Step::Reach { value: term, .. } => vec![*term],
            Step::Transitivity(first, second) => sides(*first).skip(1).chain(sides(*second).take(1)).collect(),
            Step::Symmetry(fact) | Step::Limit { fact, .. } => sides(*fact).collect(),
            Step::Expansion(parts) => parts.to_vec(),
            Step::Congruence(_, parts) => parts.iter().flat_map(|&part| sides(part).take(1)).collect(),
            Step::Law { instance, .. } => instance.bodies.to_vec(),
            Step::Conversion(conversion) => conversion.sides.to_vec(),
        };
        Box::new(RefusedStep { refusal, terms })
    }

    #[inline]
    pub(super) fn shown(&self, fact: FactId) -> Result<Equation, Refusal> {
        self.facts.get(fact.0 as usize).map(|fact| fact.shows).ok_or(Refusal::UnknownFact)
    }

    /// Checks that `fact` shows `wanted`, and gives the variables that it rests on.
    fn require_shown(&self, fact: FactId, wanted: &Equation) -> Result<Context, Refusal> {
        let shown = self.shown(fact)?;
        require_covers(self.store, &shown, wanted)?;
        Ok(shown.context)
    }

    /// A hypothesis about all `types` is shown only if nothing else speaks of them.
    fn require_generic(&self, types: &[Type], instance: &Instance, context: Context) -> Result<(), Refusal> {
        let store = self.store();
        let of_claim = self.goal.variables.iter().flat_map(|variable| store.meta(variable).types());
        let mut others =
            store.variables(context).map(|(_, ty)| ty).chain(instance.types.iter().copied()).chain(of_claim);
        if !types.is_empty() && others.any(|ty| store.has_any(ty, types)) { Err(Refusal::NotGeneric) } else { Ok(()) }
    }

    /// A proof may mention only the claim's own metavariables and constants, and only the language in use.
    #[inline]
    pub(super) fn admit(&self, term: Term) -> Result<(), Refusal> {
        let store = self.store();
        let mixed = store.has_need(term) && Effects::CONTROL.within(store.top());
        let known = self.goal.variables.covers(store.metas_in(term)) && store.requires(term).within(store.top());
        if known && !mixed && store.last_constant(term) <= self.goal.constants { Ok(()) } else { Err(Refusal::Foreign) }
    }
}

impl Theorem {
    /// Checks that the theorems, one after another, lead from the statement's left side to its right.
    pub(crate) fn chain(store: &Store, statement: &Law, steps: &[Theorem]) -> Result<Theorem, Refusal> {
        let Law { variables, constants, relation, left, right, ty, .. } = *statement;
        let whole = Equation { left, right, ty, context: Context::EMPTY, relation };
        let mut usable =
            store.constants().iter().take(constants.into()).flat_map(|&constant| store.meta(constant).types());
        if usable.any(|ty| store.has_any(ty, &statement.types)) {
            return Err(Refusal::NotGeneric);
        }
        let mut reached = left;
        for step in steps {
            if (step.variables, step.constants) != (variables, constants) {
                return Err(Refusal::Foreign);
            }
            require_covers(store, &step.shows, &Equation { left: reached, right: step.shows.right, ..whole })?;
            reached = step.shows.right;
        }
        require_alike(store, reached, right)?;
        Ok(Theorem { variables, constants, shows: whole })
    }

    pub(crate) fn relation(&self) -> Relation {
        self.shows.relation
    }
}

fn require_covers(store: &Store, shown: &Equation, wanted: &Equation) -> Result<(), Refusal> {
    require_alike(store, shown.left, wanted.left)?;
    require_alike(store, shown.right, wanted.right)?;
    store.require_subtype(shown.ty, wanted.ty)?;
    match shown.relation {
        own if own <= wanted.relation => Ok(()),
        Relation::Below => Err(Refusal::OnlyBelow),
        _ => Err(Refusal::OnlyContextual),
    }
}

fn require_alike(store: &Store, one: Term, other: Term) -> Result<(), Refusal> {
    if store.alike(one, other) { Ok(()) } else { Err(Refusal::Differ) }
}
