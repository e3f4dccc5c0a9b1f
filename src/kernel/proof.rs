//! The five rules of proof, and the theorems that they give.
//!
//! A fact `Γ ⊢ L ~ R : T` is about the programs `L` and `R`; their effect annotations only show how
//! they are typed. `Γ` and `T` gather every assumption about effects that the proof has made.

use super::{Children, Context, Effects, Equation, Instance, Law, MetaRange, Op, Refusal, Relation, Store, Term, Type};
use smallvec::SmallVec;

/// One step of a claim, with all that its proof may use.
#[derive(Clone, Debug)]
pub(crate) struct Goal<'a> {
    pub(crate) variables: MetaRange,
    pub(crate) laws: Vec<&'a Law>,
    pub(crate) relation: Relation,
    pub(crate) left: Term,
    pub(crate) right: Term,
    pub(crate) ty: Type,
}

/// The position of a step in its certificate.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct FactId(pub(crate) u32);

#[derive(Clone, Debug)]
pub(crate) enum Step {
    Reflexivity(Term),
    Symmetry(FactId),
    Transitivity(FactId, FactId),
    Congruence(Op, SmallVec<[FactId; 4]>),
    /// `law` is a position in the goal's laws.
    Law {
        law: u32,
        instance: Box<Instance>,
        premises: Box<[FactId]>,
    },
}

/// A step that was accepted, and what it shows.
#[derive(Clone, Debug)]
pub(crate) struct Fact {
    pub(crate) step: Step,
    pub(crate) shows: Equation,
}

/// Checks a certificate one step at a time.
pub(crate) struct Checker<'a> {
    store: &'a mut Store,
    goal: &'a Goal<'a>,
    facts: Vec<Fact>,
}

/// An equation that the kernel has accepted. There is no other way to make one.
#[derive(Clone, Debug)]
pub(crate) struct Theorem {
    variables: MetaRange,
    shows: Equation,
}

impl Step {
    pub(crate) fn premises(&self) -> impl Iterator<Item = FactId> {
        let (first, rest): (Option<&FactId>, &[FactId]) = match self {
            Step::Reflexivity(_) => (None, &[]),
            Step::Symmetry(fact) => (Some(fact), &[]),
            Step::Transitivity(first, second) => (Some(first), std::slice::from_ref(second)),
            Step::Congruence(_, parts) => (None, parts),
            Step::Law { premises, .. } => (None, premises),
        };
        first.into_iter().chain(rest).copied()
    }
}

impl<'a> Checker<'a> {
    pub(crate) fn new(store: &'a mut Store, goal: &'a Goal<'a>) -> Self {
        let size = store.size(goal.left).max(store.size(goal.right)).min(1 << 20);
        Self { store, goal, facts: Vec::with_capacity(size as usize) }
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

    pub(crate) fn check(&mut self, step: Step) -> Result<FactId, Refusal> {
        let shows = match &step {
            Step::Reflexivity(term) => self.reflexivity(*term),
            Step::Symmetry(fact) => self.symmetry(*fact),
            Step::Transitivity(first, second) => self.transitivity(*first, *second),
            Step::Congruence(op, parts) => self.congruence(*op, parts),
            Step::Law { law, instance, premises } => self.law(*law, instance, premises),
        }?;
        self.facts.push(Fact { step, shows });
        Ok(FactId(self.facts.len() as u32 - 1))
    }

    /// The goal as a theorem, if `fact` shows it and rests on no variable.
    pub(crate) fn conclude(&self, fact: FactId) -> Result<Theorem, Refusal> {
        let Goal { variables, relation, left, right, ty, .. } = *self.goal;
        let wanted = Equation { left, right, ty, context: Context::EMPTY, relation };
        if self.require_shown(fact, &wanted)? != Context::EMPTY {
            return Err(Refusal::Unbound);
        }
        Ok(Theorem { variables, shows: wanted })
    }

    //   Γ ⊢ M : T
    // ─────────────
    // Γ ⊢ M = M : T
    fn reflexivity(&self, term: Term) -> Result<Equation, Refusal> {
        self.admit(term)?;
        let (ty, context) = (self.store.type_of(term), self.store.free(term));
        Ok(Equation { left: term, right: term, ty, context, relation: Relation::Equal })
    }

    // Γ ⊢ L ~ R : T
    // ─────────────
    // Γ ⊢ R ~ L : T
    fn symmetry(&self, fact: FactId) -> Result<Equation, Refusal> {
        let shown = self.shown(fact)?;
        Ok(Equation { left: shown.right, right: shown.left, ..shown })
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
        let mut judgements = SmallVec::<[(Type, Context); 4]>::new();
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
        let mut shows = law.instantiate(self.store, instance)?;
        instance.bodies.iter().chain([&shows.left, &shows.right]).try_for_each(|&term| self.admit(term))?;
        for (given, &fact) in law.premises.iter().zip(premises) {
            let premise = law.premise(self.store, instance, given)?;
            let mut context = self.require_shown(fact, &premise.equation)?;
            for &binder in premise.binders.iter().rev() {
                context = self.store.discharge(context, binder)?;
            }
            shows.context = self.store.merge(shows.context, context)?;
            shows.relation = shows.relation.max(self.shown(fact)?.relation);
        }
        Ok(shows)
    }

    #[inline]
    fn shown(&self, fact: FactId) -> Result<Equation, Refusal> {
        self.facts.get(fact.0 as usize).map(|fact| fact.shows).ok_or(Refusal::UnknownFact)
    }

    /// Checks that `fact` shows `wanted`, and gives the variables that it rests on.
    fn require_shown(&self, fact: FactId, wanted: &Equation) -> Result<Context, Refusal> {
        let shown = self.shown(fact)?;
        require_covers(self.store, &shown, wanted)?;
        Ok(shown.context)
    }

    /// A proof may mention only the claim's own metavariables, and only the language in use.
    #[inline]
    fn admit(&self, term: Term) -> Result<(), Refusal> {
        let store = self.store();
        let mixed = store.has_need(term) && Effects::CONTROL.within(store.top());
        let known = self.goal.variables.covers(store.metas_in(term)) && store.operations(term).within(store.top());
        if known && !mixed { Ok(()) } else { Err(Refusal::Foreign) }
    }
}

impl Theorem {
    /// Checks that the theorems, one after another, lead from the statement's left side to its right.
    pub(crate) fn chain(store: &Store, statement: &Law, steps: &[Theorem]) -> Result<Theorem, Refusal> {
        let Law { variables, relation, left, right, ty, .. } = *statement;
        let whole = Equation { left, right, ty, context: Context::EMPTY, relation };
        let mut reached = left;
        for step in steps {
            if step.variables != variables {
                return Err(Refusal::Foreign);
            }
            require_covers(store, &step.shows, &Equation { left: reached, right: step.shows.right, ..whole })?;
            reached = step.shows.right;
        }
        require_alike(store, reached, right)?;
        Ok(Theorem { variables, shows: whole })
    }

    pub(crate) fn relation(&self) -> Relation {
        self.shows.relation
    }
}

fn require_covers(store: &Store, shown: &Equation, wanted: &Equation) -> Result<(), Refusal> {
    require_alike(store, shown.left, wanted.left)?;
    require_alike(store, shown.right, wanted.right)?;
    store.require_subtype(shown.ty, wanted.ty)?;
    if shown.relation <= wanted.relation { Ok(()) } else { Err(Refusal::OnlyContextual) }
}

fn require_alike(store: &Store, one: Term, other: Term) -> Result<(), Refusal> {
    if store.alike(one, other) { Ok(()) } else { Err(Refusal::Differ) }
}
