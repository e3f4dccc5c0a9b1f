//! One attempt at a conjecture: splitting it until each case closes, or one is stuck.

use super::Induction;
use super::conjecture::filled;
use super::examine::{Question, Split, Stuck, Urgency};
use super::guide::{Guide, GuidedStep};
use super::simulation::Simulation;
use super::tree::{Leaf, Tree};
use crate::kernel::{Law, MetaKind, Op, Sequent, Store, Term};
use crate::name::Name;
use crate::prove::budget::{Search, Stop};
use crate::stack::deep;

/// How many splits there may be on one path, and how much of that those of each urgency use up.
const ALLOWANCE: u32 = 48;

fn cost(urgency: Urgency) -> u32 {
    match urgency {
        Urgency::Inspected => 2,
        Urgency::Condition | Urgency::Finite => 5,
        Urgency::Awaited => 8,
        Urgency::Remote => 17,
        Urgency::Unfolding => 30,
    }
}

/// A case that did not close.
pub(super) struct Open {
    pub(super) statement: Law,
    pub(super) hypotheses: Vec<Law>,
    pub(super) measure: Option<Term>,
    pub(super) stuck: Stuck,
    /// How many splits that were only a guess lead to it.
    pub(super) guesses: usize,
}

/// The conjectures that are proved together, each with its measure.
pub(super) struct Plan<'p> {
    pub(super) motives: &'p [(&'p Law, usize)],
    pub(super) is_thorough: bool,
    /// Whether values of small types are gone through.
    pub(super) enumerates: bool,
    pub(super) simulation: Simulation,
    /// The cases that stuck, outermost first.
    pub(super) open: Vec<Open>,
}

impl<'p> Plan<'p> {
    pub(super) fn simulated(motives: &'p [(&'p Law, usize)], depth: usize) -> Self {
        Self { motives, is_thorough: false, enumerates: false, simulation: Simulation::Only(depth), open: Vec::new() }
    }
}

#[derive(Clone)]
struct Case {
    sequent: Sequent,
    /// What each variable of the conjecture is here, and then each that a written pattern names.
    values: Vec<(Name, Term)>,
    measure: Option<usize>,
    allowance: u32,
    guesses: usize,
}

impl Induction<'_> {
    pub(super) fn attempt(
        &mut self,
        statement: &Law,
        measure: Option<usize>,
        guide: &Guide,
        plan: &mut Plan,
    ) -> Search<Option<Tree>> {
        let own = |meta| Ok((self.store.meta(meta).name, self.store.with_own_holes(meta)?));
        let values = statement.variables.iter().map(own).collect::<Search<Vec<_>>>()?;
        let case = Case {
            sequent: Sequent::new(self.store, statement, measure)?,
            values,
            measure,
            allowance: ALLOWANCE,
            guesses: 0,
        };
        match (guide, measure) {
            (Guide::Search, Some(position)) => self.split(&case, case.values[position].1, &[], plan),
            _ => self.solve(&case, guide, plan),
        }
    }

    fn solve(&mut self, case: &Case, guide: &Guide, plan: &mut Plan) -> Search<Option<Tree>> {
        let steps = match guide {
            Guide::Cases { subject, cases, .. } => {
                let subject = case.written(self.store, *subject).ok_or(Stop::Exhausted)?;
                return self.split(case, subject, cases, plan);
            }
            Guide::Chain(steps) => &steps[..],
            Guide::Search | Guide::Rewriting => &[],
        };
        let (statement, hypotheses) = (&case.sequent.statement, self.hypotheses(case, plan)?);
        let (mut leaf, mut left) = (Leaf::default(), statement.left);
        let last = GuidedStep { term: statement.right, relation: statement.relation, by: None };
        for (position, step) in steps.iter().chain([&last]).enumerate() {
            let right = if position < steps.len() {
                case.written(self.store, step.term).ok_or(Stop::Exhausted)?
            } else {
                step.term
            };
            let (relation, by) = (step.relation.min(statement.relation), step.by.as_deref());
            let is_thorough = plan.is_thorough || !steps.is_empty();
            let question =
                Question { statement, hypotheses: &hypotheses, sides: [left, right], relation, by, is_thorough };
            left = right;
            let is_cited = by.is_some() || matches!(guide, Guide::Rewriting);
            if self.simulate(&question, &mut leaf, plan.simulation, is_cited)? {
                continue;
            } else if let Simulation::Only(_) = plan.simulation {
                return Ok(None);
            }
            let Some(mut stuck) = self.examine(&question, &mut leaf)? else { continue };
            let is_wanted = |split: &Split| {
                matches!(guide, Guide::Search)
                    && cost(split.urgency) <= case.allowance
                    && (plan.enumerates || split.urgency != Urgency::Finite)
                    && (case.measure.is_some() || split.urgency != Urgency::Unfolding)
            };
            let split = stuck.split.filter(is_wanted);
            let is_guess = split.is_none_or(|split| split.urgency != Urgency::Inspected);
            stuck.forms.truncate(if by.is_some() { 1 } else { usize::MAX });
            let (measure, before) = (case.measure.map(|position| case.values[position].1), plan.open.len());
            let hypotheses = hypotheses.into_iter().map(|(law, _)| law).collect();
            plan.open.extend(is_guess.then(|| Open {
                statement: statement.clone(),
                hypotheses,
                measure,
                stuck,
                guesses: case.guesses,
            }));
            let Some(Split { subject, urgency }) = split else { return Ok(None) };
            let (allowance, guesses) = (case.allowance - cost(urgency), case.guesses + usize::from(is_guess));
            let tree = deep(|| self.split(&Case { allowance, guesses, ..case.clone() }, subject, &[], plan))?;
            plan.open.truncate(if tree.is_some() { before } else { usize::MAX });
            return Ok(tree);
        }
        Ok(Some(Tree::Leaf(leaf)))
    }

    fn split(
        &mut self,
        case: &Case,
        subject: Term,
        guides: &[(Vec<Option<Name>>, Guide)],
        plan: &mut Plan,
    ) -> Search<Option<Tree>> {
        let (ty, mut trees) = (self.store.type_of(subject), Vec::new());
        let Some(count) = self.store.alternatives(ty) else { return Ok(None) };
        for index in 0..count {
            let (names, guide) = guides.get(index).map_or((&[][..], &Guide::Search), |(names, guide)| (names, guide));
            let mut metas = case.sequent.variables_of_case(self.store, subject, index)?;
            let first = metas.len() - self.store.fields(ty, index)?.len();
            self.statements.name(self.store, &mut metas, first);
            for (position, name) in (first..).zip(names) {
                metas[position].name =
                    name.filter(|&name| metas.iter().all(|other| other.name != name)).unwrap_or(metas[position].name);
            }
            let (old, variables) = (case.sequent.statement.variables, self.store.declare_metas(metas));
            let (sequent, bodies) = case.sequent.case(self.store, subject, index, variables)?;
            let body = |_: &Store, meta| old.position(meta).map(|position| bodies[position]);
            let value = |&(name, value): &(Name, Term)| Some((name, filled(self.store, value, &body)?));
            let mut values = case.values.iter().map(value).collect::<Option<Vec<_>>>().ok_or(Stop::Exhausted)?;
            for (name, field) in names.iter().zip(variables.iter().skip(first)) {
                values.extend(name.zip(self.store.make(Op::Meta(field), &[]).ok()));
            }
            let inner = Case { sequent, values, ..*case };
            let Some(tree) = self.solve(&inner, guide, plan)? else { return Ok(None) };
            trees.push((inner.sequent.statement, tree));
        }
        Ok(Some(Tree::Split(subject, trees)))
    }

    /// A variable of an induction hypothesis stands by default for what the conjecture's own of that name is here.
    fn hypotheses(&mut self, case: &Case, plan: &Plan) -> Search<Vec<(Law, Vec<Option<Term>>)>> {
        let (laws, store) = (case.sequent.hypotheses(self.store, plan.motives)?, &*self.store);
        let default = |meta| {
            let own = store.meta(meta);
            let fits =
                |&&(name, value): &&(Name, Term)| name == own.name && store.is_subtype(store.type_of(value), own.ty);
            case.values.iter().find(fits).map(|&(_, value)| value)
        };
        Ok(laws
            .into_iter()
            .map(|law| (law.variables.iter().map(default).collect(), law))
            .map(|(defaults, law)| (law, defaults))
            .collect())
    }
}

impl Case {
    /// A term of a written proof, whose variables go by their names.
    fn written(&self, store: &mut Store, term: Term) -> Option<Term> {
        filled(store, term, &|store, meta| {
            let own = store.meta(meta);
            let is_variable = !matches!(own.kind, MetaKind::Constant(_));
            self.values.iter().rev().find(|&&(name, _)| is_variable && name == own.name).map(|&(_, value)| value)
        })
    }
}
