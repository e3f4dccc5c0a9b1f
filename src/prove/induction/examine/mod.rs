//! One case: whether rewriting closes it, and if not, how it is stuck.

mod hypotheses;
mod splits;
mod uses;

pub(super) use splits::{Split, Urgency, measures};

use super::Induction;
use super::simulation::is_decided;
use super::tree::Leaf;
use crate::elaborate::shipped;
use crate::kernel::{Goal, Law, MetaRange, Op, Origin, Relation, Sort, Step, Term};
use crate::name::Name;
use crate::prove::budget::{Search, Stop};
use crate::prove::compare::Comparer;
use crate::prove::derivation::part::Part;
use crate::prove::derivation::rules::RewriteRule;
use crate::prove::derivation::{Derivation, Rewriting};
use crate::prove::normalise::equations::Orientation;
use crate::prove::terms::subterms;
use crate::prove::{attack, needed_steps};

/// The most that one case may take.
const STEPS_FOR_A_CASE: usize = 150_000;

const MAX_UNFOLDINGS: usize = 4;

/// What it costs to set a case up.
const OVERHEAD: usize = 120;

pub(super) struct Question<'q> {
    pub(super) statement: &'q Law,
    /// Each with the term that each of its variables stands for, if nothing else says.
    pub(super) hypotheses: &'q [(Law, Vec<Option<Term>>)],
    pub(super) sides: [Term; 2],
    pub(super) relation: Relation,
    /// The only laws that it may use, besides the shipped equations and what the splits have said.
    pub(super) by: Option<&'q [Name]>,
    /// Whether the e-graph is tried too.
    pub(super) is_thorough: bool,
}

impl<'q> Question<'q> {
    pub(super) fn whole(statement: &'q Law, hypotheses: &'q [(Law, Vec<Option<Term>>)]) -> Self {
        let (sides, relation) = ([statement.left, statement.right], statement.relation);
        Self { statement, hypotheses, sides, relation, by: None, is_thorough: false }
    }

    pub(super) fn allows(&self, law: &Law) -> bool {
        let is_free = (law.origin == Origin::Shipped && law.relation == Relation::Equal) || law.name.as_str() == "case";
        let is_named = |name: &Name| name.as_str() == law.name.as_str().trim_end_matches('\'') || *name == law.name;
        self.relation.may_use(law.relation) && self.by.is_none_or(|by| is_free || by.iter().any(is_named))
    }
}

#[derive(Default)]
pub(super) struct Stuck {
    /// The normal forms, and then what the induction hypotheses make of them.
    pub(super) forms: Vec<[Term; 2]>,
    /// What is known in this case, and then the induction hypotheses that are no rules.
    pub(super) conditions: Vec<[Term; 2]>,
    /// How many come before those.
    pub(super) known: usize,
    pub(super) split: Option<Split>,
}

struct Examiner<'a> {
    prover: Comparer<'a>,
    /// Each with its defaults.
    inductive: Vec<(RewriteRule<'a>, &'a [Option<Term>])>,
    /// The hypotheses without variables, which `Equations::known` takes in.
    plain: Vec<RewriteRule<'a>>,
    /// All other assumptions.
    general: Vec<RewriteRule<'a>>,
    /// The induction hypotheses at their defaults, between normal forms.
    instances: Vec<(Term, Rewriting)>,
    /// What is known and is no rule.
    unoriented: Vec<(Term, Rewriting)>,
    /// Whether the sides have computations or functions, which the comparer knows better.
    is_higher_order: bool,
}

/// The rewritings from the left side to the right, or how it is stuck.
type Examined = Search<Result<Vec<Rewriting>, Stuck>>;

impl Induction<'_> {
    /// Adds the proof to `leaf`, if there is one.
    pub(super) fn examine(&mut self, question: &Question, leaf: &mut Leaf) -> Search<Option<Stuck>> {
        let Question { statement, hypotheses, sides: [left, right], relation, .. } = *question;
        let is_allowed = |law: &Law| question.allows(law);
        let oriented: Vec<Vec<Orientation>> = hypotheses
            .iter()
            .map(|(law, _)| match law.variables {
                _ if law.name.as_str() == "ih" => Vec::new(),
                MetaRange::NONE => Vec::new(),
                _ => Orientation::all(self.store, &self.precedence, law),
            })
            .collect();
        let all = (self.shared.iter().map(|(law, ways)| (*law, ways)))
            .chain(hypotheses.iter().map(|(law, _)| law).zip(&oriented))
            .chain(self.lemmas.iter().map(|lemma| (&lemma.statement, &lemma.orientations)));
        // A law that is not allowed leaves its place to one that is, so that the others keep theirs.
        let laws = all.clone().map(|(law, _)| if is_allowed(law) { law } else { &shipped().laws[0].law }).collect();
        let goal = Goal {
            variables: statement.variables,
            constants: statement.constants,
            laws,
            relation,
            left,
            right,
            ty: statement.ty,
        };
        let is_plain = |term: Term| {
            self.store.sort(self.store.type_of(term)) == Sort::Value && !matches!(self.store.op(term), Op::Mapping(_))
        };
        let is_higher_order = !subterms(self.store, &[left, right]).into_iter().all(is_plain)
            || self.store.alternatives(statement.ty).is_none_or(|count| count == 1);
        let (before, (inductive, plain, general, instances, unoriented)) = (self.store.weight(), Default::default());
        let prover = attack::prover(self.store, &goal, self.clock);
        let mut examiner = Examiner { prover, inductive, plain, general, instances, unoriented, is_higher_order };
        examiner.prover.equations.precedence = Some(&self.precedence);
        for (position, (law, ways)) in (0..).zip(all).filter(|&(_, (law, _))| {
            !matches!(law.origin, Origin::Shipped | Origin::Definition)
                && law.relation != Relation::Below
                && is_allowed(law)
        }) {
            let rule = RewriteRule::Law(position, law);
            examiner.prover.equations.rules.extend(ways.iter().map(|&way| (rule, way)));
            match (position as usize).checked_sub(self.shared.len()).and_then(|own| hypotheses.get(own)) {
                Some((_, defaults)) if law.name.as_str() == "ih" => examiner.inductive.push((rule, defaults)),
                Some(_) if law.variables == MetaRange::NONE && law.types.is_empty() => examiner.plain.push(rule),
                _ => examiner.general.push(rule),
            }
        }
        let examined = examiner.with_budget(STEPS_FOR_A_CASE, Stop::NormaliserBudget, |examiner| {
            Ok(match examiner.run(question.is_thorough)? {
                Ok(way) => examiner.record(&way, leaf)?,
                Err(stuck) => Some(stuck),
            })
        });
        let work = examiner.prover.budget.work(examiner.prover.built()) - before;
        self.refusals.append(&mut examiner.prover.refusals);
        leaf.hypotheses = hypotheses.iter().map(|(law, _)| law.name).collect();
        drop(examiner);
        self.spend(work + OVERHEAD)?;
        Ok(examined.unwrap_or_else(|_| Some(Stuck::default())))
    }
}

impl Examiner<'_> {
    fn run(&mut self, is_thorough: bool) -> Examined {
        if let Some(absurd) = self.take_hypotheses()? {
            return Ok(Ok(vec![absurd]));
        }
        let Goal { left, right, .. } = *self.prover.goal;
        let (from, to) = (self.evaluate(left)?, self.evaluate(right)?);
        let mut forms = Vec::new();
        if let Some(middle) = self.close_by_hypotheses([from.term, to.term], is_thorough, &mut forms)? {
            return Ok(Ok([vec![from], middle, vec![self.prover.back(right, to)?]].concat()));
        }
        if let Some(middle) = self.close_by_order([from.term, to.term], &mut forms)? {
            return Ok(Ok(vec![from, middle, self.prover.back(right, to)?]));
        }
        let known = self.prover.equations.known.iter().chain(&self.unoriented).chain(&self.instances);
        let is_variable =
            |term: Term| matches!(self.prover.op(term), Op::Meta(_)) && self.prover.store().children(term).is_empty();
        let rules = self.prover.equations.known.len();
        let conditions = known.enumerate().filter(|&(at, &(term, _))| at >= rules || !is_variable(term));
        let conditions: Vec<[Term; 2]> = conditions.map(|(_, &(term, rewriting))| [term, rewriting.term]).collect();
        let known = conditions.len() - self.instances.len();
        Ok(Err(Stuck { split: self.choose_split(&forms, &conditions)?, forms, conditions, known }))
    }

    /// The normal form, past the first calls of recursions that the case decides.
    fn evaluate(&mut self, side: Term) -> Search<Rewriting> {
        let mut whole = self.prover.normalise(side)?;
        for _ in 0..MAX_UNFOLDINGS {
            if !is_decided(self.prover.store_mut(), whole.term) {
                break;
            }
            let Some(step) = self.prover.unfold_head(whole.term)? else { break };
            let normal = self.prover.normalise(step.term)?;
            whole = [step, normal].into_iter().try_fold(whole, |whole, next| self.prover.then(whole, next))?;
        }
        Ok(whole)
    }

    /// Absent if the way is a proof, as it is unless its effects are narrower than the statement's.
    fn record(&mut self, way: &[Rewriting], leaf: &mut Leaf) -> Search<Option<Stuck>> {
        let start = Rewriting::at(self.prover.goal.left);
        let whole = way.iter().try_fold(start, |whole, &next| self.prover.then(whole, next))?;
        let Some(last) = self.prover.as_conclusion(whole)? else { return Ok(Some(Stuck::default())) };
        let facts = self.prover.facts();
        leaf.extend(facts, last);
        for Rewriting { term, fact } in way.iter().filter(|rewriting| rewriting.fact.is_some()) {
            let steps = fact.iter().flat_map(|&fact| needed_steps(facts, fact)).map(|(_, step)| step);
            let mut laws: Vec<u32> = steps.flat_map(Step::laws).copied().collect();
            laws.sort_unstable();
            laws.dedup();
            leaf.way.push((*term, laws));
        }
        Ok(None)
    }
}

impl<'a> Part<'a> for Examiner<'a> {
    fn derivation(&mut self) -> &mut Derivation<'a> {
        self.prover.derivation()
    }
}
