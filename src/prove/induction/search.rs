//! The search's main loop: do what the agenda says is next, and note what each failure wishes for.

use super::agenda::{Agenda, Conjecture, Wish};
use super::attempt::{Open, Plan};
use super::conjecture::{Claim, is_condition, weight};
use super::examine::measures;
use super::guide::Guide;
use super::simulation::Simulation;
use super::testing::Outcome;
use super::tree::{Proved, Tree};
use super::{Induction, StuckCase};
use crate::elaborate::all_sides;
use crate::kernel::{Law, Op, Origin, Relation, Term, TypeNode};
use crate::prove::budget::{Search, Stop};
use crate::prove::normalise::equations::Orientation;
use crate::values::{can_hold, is_void};

/// How many of a conjecture's variables are tried as its measure.
const MAX_MEASURES: usize = 3;

/// How many lemmas of each search are offered for an `unknown`.
const MAX_SUGGESTIONS: usize = 3;

/// What is added for each variable that was a better guess for the induction.
const COST_OF_A_MEASURE: usize = 2;

/// And for each split that was only a guess.
const COST_OF_A_GUESS: usize = 3;

/// The e-graph is slow, so it gets the claim's cases only once, when the first lemmas are there.
const TRIES_BEFORE_THE_GRAPH: usize = 3;

impl Induction<'_> {
    /// The position of the lemma that is the claim.
    pub(super) fn search(&mut self, guide: &Guide, stuck: &mut Option<Box<StuckCase>>) -> Search<usize> {
        let root = self.statements.of_goal(self.store, self.goal).ok_or(Stop::Exhausted)?;
        self.search_for(root, guide, stuck)
    }

    pub(super) fn search_for(&mut self, root: Law, guide: &Guide, stuck: &mut Option<Box<StuckCase>>) -> Search<usize> {
        let mut agenda = self.agenda(root, guide).ok_or(Stop::Exhausted)?;
        let mut task = Some((Wish::Conjecture(0), None));
        let found = loop {
            let done = match task {
                None => break Err(Stop::Exhausted),
                Some((Wish::Conjecture(0), _)) => self.try_conjecture(&mut agenda, 0, None, guide, stuck),
                Some((Wish::Conjecture(next), wisher)) => {
                    self.try_conjecture(&mut agenda, next, wisher, &Guide::Search, &mut None)
                }
                Some((wish, _)) => self.expand(&mut agenda, wish),
            };
            if let Some(result) = done.err().map(Err).or(agenda.conjectures[0].proved.map(Ok)) {
                break result;
            }
            task = agenda.next(self);
        };
        if let Some(stuck) = stuck {
            let mut own = std::mem::take(&mut self.findings.unproved);
            own.sort_by_cached_key(|lemma| weight(self.store, [lemma.left, lemma.right]));
            stuck.lemmas =
                [own, agenda.likeliest()].into_iter().flat_map(|all| all.into_iter().take(MAX_SUGGESTIONS)).collect();
        }
        found
    }

    /// It starts with the claim alone. Absent if a test shows that the claim is false.
    fn agenda(&mut self, root: Law, guide: &Guide) -> Option<Agenda> {
        let store = &*self.store;
        let (plain, general): (Vec<Law>, Vec<Law>) = root.premises.iter().cloned().partition(is_condition);
        let claim = Claim {
            sides: [root.left, root.right],
            conditions: plain.iter().map(|given| [given.left, given.right]).collect(),
        };
        let can_test = general.is_empty()
            && root.relation != Relation::Below
            && !store.has_part(root.ty, &|part| matches!(store.type_node(part), TypeNode::Returner(..)))
            && !root.variables.iter().any(|meta| is_void(store, store.meta(meta).ty));
        if can_test
            && !self.has_axioms()
            && matches!(guide, Guide::Search)
            && self.tester.test(self.store, &claim) == Outcome::Fails
        {
            return None;
        }
        let usual = self.statements.close(self.store, &root, &claim, &general, &[]);
        let usual = usual.filter(|usual| usual.variables.iter().len() == root.variables.iter().len());
        Some(Agenda::new(self.store, root, usual.as_ref()))
    }

    /// Finds the wishes that a stuck case or a term stands for.
    fn expand(&mut self, agenda: &mut Agenda, wish: Wish) -> Search<()> {
        let (lemmas, terms) = match wish {
            Wish::Case(case) => {
                (self.generalisations(&agenda.cases[case])?, self.terms_to_simplify(&agenda.cases[case]))
            }
            Wish::Equation(term) => (self.synthesise(term, &agenda.conjectures[0].statement)?, Vec::new()),
            Wish::Conjecture(_) => Default::default(),
        };
        let lemmas =
            lemmas.into_iter().map(|(statement, cost)| (Wish::Conjecture(agenda.add(self.store, statement)), cost));
        let wishes = lemmas.chain(terms.into_iter().map(|(term, cost)| (Wish::Equation(term), cost))).collect();
        agenda.expansions.insert(wish, wishes);
        Ok(())
    }

    fn try_conjecture(
        &mut self,
        agenda: &mut Agenda,
        own: usize,
        wisher: Option<usize>,
        guide: &Guide,
        stuck: &mut Option<Box<StuckCase>>,
    ) -> Search<()> {
        let conjecture = &mut agenda.conjectures[own];
        let (statement, is_thorough) =
            (conjecture.statement.clone(), conjecture.attempts == TRIES_BEFORE_THE_GRAPH && own == 0);
        let is_first = conjecture.attempts == 0 || !matches!(guide, Guide::Search);
        let options = self.measures_to_try(&statement, guide);
        (conjecture.tried, conjecture.attempts) = (Some(self.lemmas.len()), conjecture.attempts + 1);
        conjecture.measure = options.iter().copied().flatten().next();
        let mut failures = Vec::new();
        for &measure in &options {
            let motives = Vec::from_iter(measure.map(|measure| (&statement, measure)));
            let simulation = if own == 0 && is_first { Simulation::First } else { Simulation::Never };
            let mut plan =
                Plan { motives: &motives, is_thorough, enumerates: options.len() == 1, simulation, open: Vec::new() };
            if let Some(tree) = self.attempt(&statement, measure, guide, &mut plan)? {
                agenda.conjectures[own].proved = Some(self.adopt(vec![(statement.clone(), measure, tree)]));
                return Ok(());
            }
            plan.open.retain(|open| !open.stuck.forms.is_empty());
            failures.push((measure, plan.open));
        }
        if let Some(wisher) = wisher
            && let Some(first) = self.try_together([wisher, own].map(|at| &agenda.conjectures[at]))?
        {
            (agenda.conjectures[wisher].proved, agenda.conjectures[own].proved) = (Some(first), Some(first + 1));
            return Ok(());
        }
        if let Some((measure, open)) = failures.get(1).or(failures.first()) {
            let name =
                measure.and_then(|position| statement.variables.get(position)).map(|meta| self.store.meta(meta).name);
            *stuck = open.first().map(|Open { statement, hypotheses, measure, stuck, .. }| {
                let (variables, hypotheses) = (statement.variables, hypotheses.clone());
                Box::new(StuckCase {
                    variables,
                    measure: name.zip(*measure),
                    hypotheses,
                    sides: stuck.forms[0],
                    lemmas: Vec::new(),
                })
            });
        }
        let mut wishes = Vec::new();
        for (rank, (_, open)) in failures.into_iter().enumerate().filter(|_| !matches!(guide, Guide::Rewriting)) {
            for case in open {
                let penalty = COST_OF_A_MEASURE * rank.saturating_sub(1) + COST_OF_A_GUESS * case.guesses;
                wishes.push((agenda.add_case(self.outline_of(&case), case), penalty));
            }
        }
        agenda.conjectures[own].wishes = wishes;
        Ok(())
    }

    /// No induction comes first.
    fn measures_to_try(&mut self, statement: &Law, guide: &Guide) -> Vec<Option<usize>> {
        match guide {
            &Guide::Cases { is_induction: true, subject, .. } if let Op::Meta(written) = self.store.op(subject) => {
                vec![
                    statement
                        .variables
                        .iter()
                        .position(|meta| self.store.meta(meta).name == self.store.meta(written).name),
                ]
            }
            Guide::Search => [None]
                .into_iter()
                .chain(measures(self.store, statement).into_iter().take(MAX_MEASURES).map(Some))
                .collect(),
            _ => vec![None],
        }
    }

    /// The same for two cases that differ only in their variables.
    fn outline_of(&mut self, case: &Open) -> Option<(Relation, Vec<Term>)> {
        let Open { statement, stuck, .. } = case;
        let claim = Claim { sides: stuck.forms[0], conditions: [&stuck.forms[1..], &stuck.conditions].concat() };
        let closed = self.statements.close(self.store, statement, &claim, &[], &[])?;
        self.work += 4 * claim.conditions.len();
        statement.premises.iter().all(is_condition).then(|| (closed.relation, all_sides(&closed)))
    }

    /// The tests know nothing of them, and a claim that fails its tests may follow from them.
    pub(super) fn has_axioms(&self) -> bool {
        self.shared.iter().any(|(law, _)| law.origin == Origin::Axiom)
    }

    /// Two conjectures about types that hold each other may each need the other as a hypothesis.
    fn try_together(&mut self, both: [&Conjecture; 2]) -> Search<Option<usize>> {
        let [Some(one), Some(other)] = both.map(|own| own.measure) else { return Ok(None) };
        let motives = [(&both[0].statement, one), (&both[1].statement, other)];
        let types =
            motives.map(|(statement, measure)| statement.variables.get(measure).map(|meta| self.store.meta(meta).ty));
        let holds = |outer, inner| matches!(self.store.type_node(inner), TypeNode::Data(data, _) if can_hold(self.store, outer, data));
        if !matches!(types, [Some(first), Some(second)] if first != second && holds(first, second) && holds(second, first))
        {
            return Ok(None);
        }
        let mut group = Vec::new();
        for (statement, measure) in motives {
            let mut plan = Plan { simulation: Simulation::Never, ..Plan::simulated(&motives, 0) };
            let Some(tree) = self.attempt(statement, Some(measure), &Guide::Search, &mut plan)? else {
                return Ok(None);
            };
            group.push((statement.clone(), Some(measure), tree));
        }
        Ok(Some(self.adopt(group)))
    }

    /// Gives the position of the first.
    pub(super) fn adopt(&mut self, proofs: Vec<(Law, Option<usize>, Tree)>) -> usize {
        let group = self.lemmas.len();
        for (statement, measure, tree) in proofs {
            let is_new = matches!(tree, Tree::Split(..));
            let orientations =
                if is_new { Orientation::all(self.store, &self.precedence, &statement) } else { Vec::new() };
            self.lemmas.push(Proved { statement, orientations, measure, group, tree });
        }
        group
    }
}
