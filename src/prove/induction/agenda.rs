//! Which conjecture is next. Each attempt that fails leaves *wishes*, and only what the claim still wishes for, at
//! any remove, is worked on. The simplest comes first, and a conjecture is tried again when a wish comes true.

use super::attempt::{Open, Plan};
use super::conjecture::{Claim, weight};
use super::examine::measures;
use super::guide::Guide;
use super::testing::Outcome;
use super::tree::{Proved, Tree};
use super::{Induction, StuckCase};
use crate::kernel::{Law, MetaRange, Op, Term, TypeNode};
use crate::prove::budget::{Search, Stop};
use crate::prove::normalise::equations::Orientation;
use crate::values::can_hold;
use rustc_hash::FxHashMap;

/// How many of a conjecture's variables are tried as its measure.
const MAX_MEASURES: usize = 3;

/// What is added to the cost of all that a conjecture wishes for.
const COST_OF_A_LEVEL: usize = 3;

/// After this many new lemmas the claim is tried again, whether or not it wished for them.
const LEMMAS_BETWEEN_TRIES: usize = 4;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Wish {
    Conjecture(usize),
    /// An equation for this term, which is over the variables of a conjecture.
    Equation(Term),
}

struct Conjecture {
    statement: Law,
    weight: usize,
    /// Its position among the lemmas.
    proved: Option<usize>,
    /// How many lemmas there were when it was last tried.
    tried: Option<usize>,
    attempts: usize,
    measure: Option<usize>,
    /// Each with what it costs besides its weight.
    wishes: Vec<(Wish, usize)>,
}

#[derive(Default)]
struct Agenda {
    conjectures: Vec<Conjecture>,
    by_terms: FxHashMap<(MetaRange, Vec<Term>), usize>,
    /// The conjectures that synthesis has made of each term.
    equations: FxHashMap<Term, Vec<usize>>,
}

/// What to do next, and the conjecture that wishes for it.
type Task = (Wish, Option<usize>);

impl Induction<'_> {
    /// The position of the lemma that is the claim.
    pub(super) fn search(&mut self, guide: &Guide, stuck: &mut Option<Box<StuckCase>>) -> Search<usize> {
        let (root, mut agenda) =
            (self.statements.of_goal(self.store, self.goal).ok_or(Stop::Exhausted)?, Agenda::default());
        let is_first_order = self.store.is_ground(root.ty)
            || !self.store.has_part(root.ty, &|part| matches!(self.store.type_node(part), TypeNode::Returner(..)));
        let is_plain = is_first_order && root.premises.iter().all(|given| given.variables == MetaRange::NONE);
        let claim = Claim {
            sides: [root.left, root.right],
            conditions: root.premises.iter().map(|given| [given.left, given.right]).collect(),
        };
        if is_plain && matches!(guide, Guide::Search) && self.tester.test(self.store, &claim) == Outcome::Fails {
            return Err(Stop::Exhausted);
        }
        agenda.add(self, root);
        let mut task = Some((Wish::Conjecture(0), None));
        let found = loop {
            let done = match task {
                None => break Err(Stop::Exhausted),
                Some((Wish::Conjecture(0), _)) => self.try_conjecture(&mut agenda, 0, None, guide, stuck),
                Some((Wish::Conjecture(next), wisher)) => {
                    self.try_conjecture(&mut agenda, next, wisher, &Guide::Search, &mut None)
                }
                Some((Wish::Equation(term), _)) => {
                    self.synthesise(term, &agenda.conjectures[0].statement).map(|found| {
                        let found = found.into_iter().map(|statement| agenda.add(self, statement)).collect();
                        agenda.equations.insert(term, found);
                    })
                }
            };
            if let Some(result) = done.err().map(Err).or(agenda.conjectures[0].proved.map(Ok)) {
                break result;
            }
            task = agenda.next(self);
        };
        stuck.iter_mut().for_each(|stuck| stuck.lemma = agenda.likeliest());
        found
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
        let (statement, is_thorough) = (conjecture.statement.clone(), conjecture.attempts > 0 && false);
        (conjecture.tried, conjecture.attempts) = (Some(self.lemmas.len()), conjecture.attempts + 1);
        let terms: Vec<Term> =
            statement.premises.iter().chain([&statement]).flat_map(|law| [law.left, law.right]).collect();
        let options: Vec<Option<usize>> = match guide {
            Guide::Cases { is_induction: true, subject, .. } => {
                let Op::Meta(written) = self.store.op(*subject) else { return Err(Stop::Exhausted) };
                vec![
                    statement
                        .variables
                        .iter()
                        .position(|meta| self.store.meta(meta).name == self.store.meta(written).name),
                ]
            }
            Guide::Search => [None]
                .into_iter()
                .chain(measures(self.store, &statement, &terms).into_iter().take(MAX_MEASURES).map(Some))
                .collect(),
            _ => vec![None],
        };
        agenda.conjectures[own].measure = options.iter().copied().flatten().next();
        let mut failures = Vec::new();
        for &measure in &options {
            let motives = Vec::from_iter(measure.map(|measure| (&statement, measure)));
            let mut plan = Plan { motives: &motives, is_thorough, enumerates: options.len() == 1, open: Vec::new() };
            if let Some(tree) = self.attempt(&statement, measure, guide, &mut plan)? {
                agenda.conjectures[own].proved = Some(self.adopt(vec![(statement.clone(), measure, tree)]));
                return Ok(());
            }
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
            *stuck = open.first().filter(|open| !open.stuck.forms.is_empty()).map(
                |Open { statement, hypotheses, measure, stuck, .. }| {
                    let (variables, hypotheses) = (statement.variables, hypotheses.clone());
                    Box::new(StuckCase {
                        variables,
                        measure: name.zip(*measure),
                        hypotheses,
                        sides: stuck.forms[0],
                        lemma: None,
                    })
                },
            );
        }
        if matches!(guide, Guide::Rewriting) {
            return Ok(());
        }
        let mut wishes = Vec::new();
        for (rank, (_, open)) in failures.iter().enumerate() {
            for case in open.iter().filter(|case| !case.stuck.forms.is_empty()) {
                let penalty = 2 * rank.saturating_sub(1) + 3 * case.guesses;
                for (statement, cost) in self.generalisations(case)? {
                    wishes.push((Wish::Conjecture(agenda.add(self, statement)), penalty + cost));
                }
                wishes.extend(
                    self.terms_to_simplify(case).into_iter().map(|(term, cost)| (Wish::Equation(term), penalty + cost)),
                );
            }
        }
        wishes.retain(|&(wish, _)| wish != Wish::Conjecture(own));
        agenda.conjectures[own].wishes = wishes;
        Ok(())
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
            let mut plan = Plan { motives: &motives, is_thorough: false, enumerates: false, open: Vec::new() };
            let Some(tree) = self.attempt(statement, Some(measure), &Guide::Search, &mut plan)? else {
                return Ok(None);
            };
            group.push((statement.clone(), Some(measure), tree));
        }
        Ok(Some(self.adopt(group)))
    }

    /// Gives the position of the first.
    fn adopt(&mut self, proofs: Vec<(Law, Option<usize>, Tree)>) -> usize {
        let group = self.lemmas.len();
        for (statement, measure, tree) in proofs {
            // What rewriting alone proves adds nothing to the rules.
            let is_new = matches!(tree, Tree::Split(..));
            let orientations =
                if is_new { Orientation::all(self.store, &self.precedence, &statement) } else { Vec::new() };
            self.lemmas.push(Proved { statement, orientations, measure, group, tree });
        }
        group
    }
}

impl Agenda {
    fn add(&mut self, induction: &Induction, statement: Law) -> usize {
        let terms: Vec<Term> =
            statement.premises.iter().chain([&statement]).flat_map(|law| [law.left, law.right]).collect();
        let weight = weight(induction.store, terms.iter().copied());
        *self.by_terms.entry((statement.variables, terms)).or_insert_with(|| {
            self.conjectures.push(Conjecture {
                statement,
                weight,
                proved: None,
                tried: None,
                attempts: 0,
                measure: None,
                wishes: Vec::new(),
            });
            self.conjectures.len() - 1
        })
    }

    /// The conjectures that one wishes for, with those that synthesis has found.
    fn wished(&self, own: usize) -> impl Iterator<Item = (Wish, usize)> {
        self.conjectures[own].wishes.iter().flat_map(|&(wish, cost)| match wish {
            Wish::Equation(term) if let Some(found) = self.equations.get(&term) => found
                .iter()
                .zip(0..)
                .map(|(&found, rank)| (Wish::Conjecture(found), cost.saturating_sub(4) + 4 * rank))
                .collect(),
            _ => vec![(wish, cost)],
        })
    }

    /// Goes through the wishes from the claim, cheapest first, to the first on which there is something to do.
    fn next(&self, induction: &Induction) -> Option<Task> {
        use std::cmp::Reverse;
        let (lemmas, mut is_seen) = (induction.lemmas.len(), vec![false; self.conjectures.len()]);
        let (mut reached, mut best) =
            (std::collections::BinaryHeap::from([Reverse((0, 0, None))]), None::<(usize, Task)>);
        let mut offer = |cost: usize, task: Task| {
            best = Some(best.filter(|&(least, _)| least <= cost).unwrap_or((cost, task)));
        };
        let mut stale = None;
        while let Some(Reverse((base, own, wisher))) = reached.pop() {
            let conjecture = &self.conjectures[own];
            if std::mem::replace(&mut is_seen[own], true) || conjecture.proved.is_some() {
                continue;
            }
            let Some(tried) = conjecture.tried else {
                offer(base + conjecture.weight, (Wish::Conjecture(own), wisher));
                continue;
            };
            let has_come_true =
                |(wish, _)| matches!(wish, Wish::Conjecture(other) if self.conjectures[other].proved >= Some(tried));
            if self.wished(own).any(has_come_true) || (own == 0 && lemmas >= tried + LEMMAS_BETWEEN_TRIES) {
                return Some((Wish::Conjecture(own), wisher));
            }
            stale = stale.or((lemmas > tried).then_some((Wish::Conjecture(own), wisher)));
            for (wish, cost) in self.wished(own) {
                match wish {
                    Wish::Conjecture(other) => {
                        let growth = self.conjectures[other].weight.saturating_sub(conjecture.weight);
                        reached.push(Reverse((base + COST_OF_A_LEVEL + cost + growth, other, Some(own))));
                    }
                    Wish::Equation(term) => {
                        offer(base + COST_OF_A_LEVEL + cost + weight(induction.store, [term]), (wish, Some(own)))
                    }
                }
            }
        }
        best.map(|(_, task)| task).or(stale)
    }

    fn likeliest(&self) -> Option<Law> {
        let open = self.wished(0).filter_map(|(wish, cost)| {
            if let Wish::Conjecture(other) = wish { Some((&self.conjectures[other], cost)) } else { None }
        });
        open.filter(|(other, _)| other.proved.is_none())
            .min_by_key(|(other, cost)| other.weight + cost)
            .map(|(other, _)| other.statement.clone())
    }
}
