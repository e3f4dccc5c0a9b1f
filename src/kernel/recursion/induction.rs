//! Lemmas that a proof brings with it, each proved by cases or by induction.
//!
//! A lemma may name one of its variables as its *measure*. As the cases take that variable apart, each lemma of the
//! group may be assumed with its own measure at any proper part. So a use of a hypothesis is always at a smaller value.

use crate::kernel::store::fill::Filler;
use crate::kernel::{
    Checker, FactId, Goal, Law, Meta, MetaKind, MetaRange, Op, Origin, Refusal, RefusedStep, Step, Store, Term, Theorem,
};
use crate::name::Name;
use crate::stack::deep;

#[derive(Clone, Debug)]
pub(crate) struct Lemma {
    pub(crate) statement: Law,
    /// A position among its variables.
    pub(crate) measure: Option<usize>,
    pub(crate) proof: Cases,
}

#[derive(Clone, Debug)]
pub(crate) enum Cases {
    /// The last shows the sequent. They cite the [`shared_laws`], then [`Sequent::hypotheses`], then earlier lemmas.
    Steps(Vec<Step>),
    /// A value, and for each way of making it the variables of that case and its proof.
    Split(Term, Vec<(MetaRange, Cases)>),
}

/// A proof of a goal. Its steps cite the goal's laws, and after them the lemmas.
pub(crate) struct Argument<'a> {
    pub(crate) groups: &'a [Vec<Lemma>],
    pub(crate) steps: &'a [Step],
}

/// What is left to prove of a lemma in one case.
#[derive(Clone)]
pub(crate) struct Sequent {
    pub(crate) statement: Law,
    /// What the lemma's measure is in this case.
    measure: Option<Term>,
}

type Checked<T> = Result<T, Box<RefusedStep>>;

/// The positions of the goal's laws that its lemmas may cite. A lemma needs its own copy of any hypothesis.
pub(crate) fn shared_laws(goal: &Goal) -> Vec<u32> {
    (0..).zip(&goal.laws).filter(|(_, law)| law.origin != Origin::Hypothesis).map(|(position, _)| position).collect()
}

impl Cases {
    pub(crate) fn cases(&self) -> &[(MetaRange, Cases)] {
        if let Cases::Split(_, cases) = self { cases } else { &[] }
    }

    /// Itself and all below it, in prefix order.
    pub(crate) fn parts(&self) -> Vec<&Cases> {
        [self].into_iter().chain(self.cases().iter().flat_map(|(_, proof)| deep(|| proof.parts()))).collect()
    }
}

impl Argument<'_> {
    pub(crate) fn check(&self, store: &mut Store, goal: &Goal) -> Checked<Theorem> {
        let shared: Vec<&Law> = shared_laws(goal).into_iter().map(|position| goal.laws[position as usize]).collect();
        let mut proved: Vec<&Law> = Vec::new();
        for group in self.groups {
            let motives: Vec<(&Law, usize)> =
                group.iter().filter_map(|lemma| Some((&lemma.statement, lemma.measure?))).collect();
            for Lemma { statement, measure, proof } in group {
                let is_plain = statement.types.is_empty()
                    && (statement.origin, statement.constants) == (Origin::Lemma, goal.constants)
                    && is_well_scoped(store, statement, &mut Vec::new());
                is_plain.then_some(()).ok_or(Refusal::Foreign)?;
                let sequent = Sequent::new(store, statement, *measure)?;
                sequent.check(store, proof, &motives, [&shared, &proved])?;
            }
            proved.extend(group.iter().map(|lemma| &lemma.statement));
        }
        conclude(store, &Goal { laws: [&goal.laws[..], &proved].concat(), ..*goal }, self.steps)
    }
}

impl Sequent {
    pub(crate) fn new(store: &mut Store, statement: &Law, measure: Option<usize>) -> Result<Self, Refusal> {
        let variable = |position| statement.variables.get(position).ok_or(Refusal::Arity);
        let measure = measure.map(|position| store.make(Op::Meta(variable(position)?), &[])).transpose()?;
        Ok(Self { statement: statement.clone(), measure })
    }

    /// The variables of the case where `subject` is made in the way at `index`: those that are left, and its fields.
    pub(crate) fn variables_of_case(
        &self,
        store: &mut Store,
        subject: Term,
        index: usize,
    ) -> Result<Vec<Meta>, Refusal> {
        let field = |ty| Meta { name: Name::new("x"), kind: MetaKind::Term, holes: Default::default(), ty };
        let (fields, replaced) = (store.fields(store.type_of(subject), index)?, self.variable(store, subject));
        let kept = self.statement.variables.iter().enumerate().filter(|&(position, _)| Some(position) != replaced);
        Ok(kept.map(|(_, meta)| store.meta(meta).clone()).chain(fields.into_iter().map(field)).collect())
    }

    /// That case, and what each old variable is in it. A variable is replaced, and any other subject gets a hypothesis.
    pub(crate) fn case(
        &self,
        store: &mut Store,
        subject: Term,
        index: usize,
        variables: MetaRange,
    ) -> Result<(Self, Vec<Term>), Refusal> {
        let (old, wanted) = (&self.statement, self.variables_of_case(store, subject, index)?);
        let is_like = |(meta, wanted): (_, &Meta)| {
            let found = store.meta(meta);
            (found.kind, &found.holes, found.ty) == (wanted.kind, &wanted.holes, wanted.ty)
        };

        let are_new = variables.iter().len() == wanted.len() && is_apart(store, old, variables);
        if !are_new || !variables.iter().zip(&wanted).all(is_like) {
            return Err(Refusal::WrongCases);
        }
        let (ty, replaced) = (store.type_of(subject), self.variable(store, subject));
        let mut bodies = variables.iter().map(|meta| store.with_own_holes(meta)).collect::<Result<Vec<_>, _>>()?;
        let fields = bodies.split_off(old.variables.iter().len() - usize::from(replaced.is_some()));
        let pattern = store.constructed(ty, index, &fields)?;
        replaced.inspect(|&position| bodies.insert(position, pattern));
        let mut statement = Law { variables, ..restated(store, old, old, &bodies)? };
        let mut fill = |term: Term| Filler::new(old, &[], &bodies).fill(store, term);
        if replaced.is_none() {
            let (name, origin, variables) = (Name::new("case"), Origin::Hypothesis, MetaRange::NONE);
            let (left, right, relation, premises) =
                (fill(subject)?, pattern, crate::kernel::Relation::Equal, Vec::new());
            statement.premises.push(Law {
                name,
                origin,
                variables,
                premises,
                relation,
                left,
                right,
                ty,
                ..old.clone()
            });
        }
        Ok((Self { statement, measure: self.measure.map(fill).transpose()? }, bodies))
    }

    /// Its own, and then each of the `motives` with its measure at each proper part of this one's that fits.
    pub(crate) fn hypotheses(&self, store: &mut Store, motives: &[(&Law, usize)]) -> Result<Vec<Law>, Refusal> {
        let (mut hypotheses, mut parts) = (self.statement.premises.clone(), Vec::new());
        self.measure.inspect(|&measure| add_parts(store, measure, &mut parts));
        for (&part, &(motive, measure)) in
            parts.iter().flat_map(|part| motives.iter().map(move |motive| (part, motive)))
        {
            let mut metas: Vec<Meta> = motive.variables.iter().map(|meta| store.meta(meta).clone()).collect();
            let fits = |own: &Meta| {
                own.kind == MetaKind::Term && own.holes.is_empty() && store.is_subtype(store.type_of(part), own.ty)
            };
            if !metas.get(measure).is_some_and(fits) || !is_apart(store, motive, self.statement.variables) {
                continue;
            }
            metas.remove(measure);
            let variables = store.declare_metas(metas);
            let mut bodies = variables.iter().map(|meta| store.with_own_holes(meta)).collect::<Result<Vec<_>, _>>()?;
            bodies.insert(measure, part);
            let (name, origin) = (Name::new("ih"), Origin::Hypothesis);
            hypotheses.push(Law { name, origin, variables, ..restated(store, motive, motive, &bodies)? });
        }
        Ok(hypotheses)
    }

    pub(crate) fn goal<'a>(&self, laws: Vec<&'a Law>) -> Goal<'a> {
        let Law { variables, constants, relation, left, right, ty, .. } = self.statement;
        Goal { variables, constants, laws, relation, left, right, ty }
    }

    fn check(
        &self,
        store: &mut Store,
        proof: &Cases,
        motives: &[(&Law, usize)],
        [shared, lemmas]: [&[&Law]; 2],
    ) -> Checked<()> {
        match proof {
            Cases::Steps(steps) => {
                let hypotheses = self.hypotheses(store, motives)?;
                let laws = shared.iter().copied().chain(&hypotheses).chain(lemmas.iter().copied()).collect();
                conclude(store, &self.goal(laws), steps).map(drop)
            }
            Cases::Split(subject, cases) => {
                let is_admitted = store.reach(store.free(*subject)) == 0
                    && self.statement.variables.covers(store.metas_in(*subject))
                    && store.requires(*subject).within(store.top())
                    && store.last_constant(*subject) <= self.statement.constants;
                if !is_admitted || store.alternatives(store.type_of(*subject)) != Some(cases.len()) {
                    return Err(Refusal::WrongCases.into());
                }
                cases.iter().enumerate().try_for_each(|(index, (variables, proof))| {
                    let (case, _) = self.case(store, *subject, index, *variables)?;
                    deep(|| case.check(store, proof, motives, [shared, lemmas]))
                })
            }
        }
    }

    fn variable(&self, store: &Store, subject: Term) -> Option<usize> {
        let (Op::Meta(meta), []) = (store.op(subject), store.children(subject)) else { return None };
        self.statement.variables.position(meta).filter(|_| store.meta(meta).kind == MetaKind::Term)
    }
}

/// The law, with `bodies` for the variables of `outer`.
fn restated(store: &mut Store, law: &Law, outer: &Law, bodies: &[Term]) -> Result<Law, Refusal> {
    let premises = law
        .premises
        .iter()
        .map(|premise| deep(|| restated(store, premise, outer, bodies)))
        .collect::<Result<_, _>>()?;
    let [left, right] = [law.left, law.right].map(|side| Filler::new(outer, &[], bodies).fill(store, side));
    Ok(Law { premises, left: left?, right: right?, types: law.types.clone(), ..*law })
}

/// What stands below a constructor of a pattern. In a pattern, `Add` is always `+ 1`.
fn add_parts(store: &Store, pattern: Term, found: &mut Vec<Term>) {
    let (op, children) = (store.op(pattern), store.children(pattern));
    let mut pending = match op {
        Op::Construct(..) | Op::Inl(_) | Op::Inr(_) | Op::Add => vec![children[0]],
        Op::Pair => return children.iter().for_each(|&part| deep(|| add_parts(store, part, found))),
        _ => return,
    };
    while let Some(field) = pending.pop() {
        found.push(field);
        match store.op(field) {
            Op::Pair => pending.extend(store.children(field).iter().rev()),
            _ => deep(|| add_parts(store, field, found)),
        }
    }
}

/// Whether the law neither binds nor mentions any of `variables`.
fn is_apart(store: &Store, law: &Law, variables: MetaRange) -> bool {
    [law.variables, store.metas_in(law.left), store.metas_in(law.right)].iter().all(|own| !own.overlaps(variables))
        && law.premises.iter().all(|premise| deep(|| is_apart(store, premise, variables)))
}

/// Whether no binder is a constant or hides an `outer` one, and each hypothesis is marked as one.
fn is_well_scoped(store: &Store, law: &Law, outer: &mut Vec<MetaRange>) -> bool {
    let is_own = outer.iter().all(|range| !range.overlaps(law.variables))
        && law.variables.iter().all(|meta| !matches!(store.meta(meta).kind, MetaKind::Constant(_)));
    outer.push(law.variables);
    let is_scoped =
        |premise: &Law| premise.origin == Origin::Hypothesis && deep(|| is_well_scoped(store, premise, outer));
    let are_scoped = is_own && law.premises.iter().all(is_scoped);
    outer.pop();
    are_scoped
}

fn conclude(store: &mut Store, goal: &Goal, steps: &[Step]) -> Checked<Theorem> {
    let (mut checker, mut last) = (Checker::new(store, goal), FactId(0));
    for step in steps {
        last = checker.check(step.clone())?;
    }
    checker.conclude(last)
}
