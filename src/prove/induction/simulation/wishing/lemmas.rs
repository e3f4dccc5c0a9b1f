//! Granting wishes: each is tested, and then proved by induction on the approximants of one recursion on its left.

use crate::elaborate::all_sides;
use crate::kernel::{Law, MetaRange, Op, Relation, Sort, Step, Term, Type};
use crate::prove::budget::{Search, Stop};
use crate::prove::derivation::rules::{RewriteRule, Rule};
use crate::prove::derivation::{Proved, Rewriting};
use crate::prove::induction::attempt::Plan;
use crate::prove::induction::conjecture::{Claim, fresh, metas_of, weight};
use crate::prove::induction::examine::Question;
use crate::prove::induction::simulation::Simulator;
use crate::prove::induction::simulation::calls::head;
use crate::prove::induction::tree::{Leaf, Tree};
use crate::prove::induction::{Guide, Induction};
use crate::prove::order::limit::{has_approximant, single_approximations, without_counts};
use rustc_hash::FxHashMap;
use std::rc::Rc;

const STEPS_FOR_A_TEST: usize = 15_000;
const STEPS_FOR_AN_EQUATION: usize = 400_000;

/// How many states may be proved in one induction.
const MAX_GROUP: usize = 3;

/// How much more than the first of them another may weigh.
const MAX_GROWTH: usize = 2;

#[derive(Clone, Copy)]
pub(in crate::prove::induction::simulation) enum Finding {
    /// Its position among the lemmas.
    Proved(usize),
    /// With lemmas that nest this deep. The most there is, if it is false or under way.
    Failed(usize),
}

#[derive(Default)]
pub(in crate::prove::induction) struct Findings {
    wishes: FxHashMap<(MetaRange, Relation, Vec<Term>), Finding>,
    /// Of the sides of assumptions.
    pub(in crate::prove::induction::simulation) forms: FxHashMap<Term, Rc<[Term]>>,
    /// The lemmas that may close a later state.
    pub(in crate::prove::induction::simulation) reusable: Vec<usize>,
    /// Those of the case that failed last.
    pub(in crate::prove::induction::simulation) companions: Vec<(Law, usize)>,
    /// The wishes for the sake of another that passed their tests, and were not proved.
    pub(in crate::prove::induction) unproved: Vec<Law>,
    /// Whether a wish is being granted.
    pub(in crate::prove::induction::simulation) is_nested: bool,
    pub(in crate::prove::induction::simulation) work: usize,
}

impl Findings {
    pub(in crate::prove::induction::simulation) fn of(&self, lemma: &Law) -> Finding {
        self.wishes.get(&(lemma.variables, lemma.relation, all_sides(lemma))).copied().unwrap_or(Finding::Failed(0))
    }

    fn note(&mut self, lemma: &Law, finding: Finding) {
        self.wishes.insert((lemma.variables, lemma.relation, all_sides(lemma)), finding);
    }
}

impl Induction<'_> {
    pub(in crate::prove::induction::simulation) fn grant(&mut self, lemma: &Law, depth: usize) -> Search<()> {
        let is_tested = matches!(self.findings.of(lemma), Finding::Failed(1..));
        // A lemma is no help towards itself.
        self.findings.note(lemma, Finding::Failed(usize::MAX));
        if !is_tested && self.fails_its_test(lemma)? {
            return Ok(());
        }
        let is_nested = std::mem::replace(&mut self.findings.is_nested, true);
        let found = match self.store.sort(lemma.ty) {
            Sort::Value => self.by_structure(lemma),
            _ => self.by_fixed_point(lemma, depth, !is_tested),
        };
        self.findings.is_nested = is_nested;
        self.findings.unproved.retain(|other| all_sides(other) != all_sides(lemma));
        self.findings.unproved.extend((is_nested && !matches!(found, Ok(Some(_)))).then(|| lemma.clone()));
        self.findings.note(lemma, found.ok().flatten().map_or(Finding::Failed(depth), Finding::Proved));
        found.map(drop)
    }

    fn by_structure(&mut self, lemma: &Law) -> Search<Option<usize>> {
        let before = self.work + self.tester.work();
        let outer = std::mem::replace(&mut self.limit, before + STEPS_FOR_AN_EQUATION);
        let found = self.search_for(lemma.clone(), &Guide::Search, &mut None);
        self.findings.work += self.work + self.tester.work() - before;
        self.limit = outer;
        if found == Err(Stop::Timeout) { Err(Stop::Timeout) } else { Ok(found.ok()) }
    }

    /// The test knows nothing of hypotheses and axioms.
    fn fails_its_test(&mut self, lemma: &Law) -> Search<bool> {
        let sides = [lemma.left, lemma.right].map(|side| without_counts(self.store, side));
        for fuel in [3, 7].into_iter().filter(|_| lemma.premises.is_empty() && !self.has_axioms()).collect::<Vec<_>>() {
            if self.scratch(lemma, STEPS_FOR_A_TEST, |own| own.clashes(sides, fuel))? == Some(true) {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// The lemma's position, once it is proved.
    fn by_fixed_point(&mut self, lemma: &Law, depth: usize, is_new: bool) -> Search<Option<usize>> {
        let is_count = |&meta: &_| self.store.meta(meta).ty == Type::NAT;
        if has_approximant(self.store, [lemma.left; 2]) {
            let measure = metas_of(self.store, [lemma.left])
                .iter()
                .find(|meta| is_count(meta))
                .and_then(|&meta| lemma.variables.position(meta));
            return measure.map_or(Ok(None), |measure| self.by_group(&mut vec![(lemma.clone(), measure)], 0, 1));
        }
        let count = fresh(self.store, Type::NAT).ok_or(Stop::Exhausted)?;
        let ways = if lemma.relation == Relation::Below { self.approximations(lemma, count)? } else { Vec::new() };
        let mut plan = Plan::simulated(&[], if ways.is_empty() { depth } else { 0 });
        if let Some(tree) = self.attempt(lemma, None, &Guide::Search, &mut plan)? {
            return Ok(Some(self.adopt_found(lemma, tree)));
        }
        // A state that comes round needs no lemma, so a later try would find no more of them.
        let most = if is_new { MAX_GROUP } else { 1 };
        for (rank, left) in (1..).zip(ways) {
            let claim = Claim { sides: [left, lemma.right], conditions: Vec::new() };
            let Some((bounded, metas)) =
                self.statements.close_as_it_is(self.store, lemma, &claim, &lemma.premises, &[])
            else {
                continue;
            };
            let Some(measure) = metas.iter().position(|&meta| Op::Meta(meta) == self.store.op(count)) else { continue };
            let Some(position) = self.by_group(&mut vec![(bounded, measure)], depth.saturating_sub(rank), most)? else {
                continue;
            };
            let mut bodies: Vec<_> = metas.iter().map(|&meta| self.store.with_own_holes(meta).ok()).collect();
            bodies[measure] = self.store.make(Op::Var(0, Type::NAT), &[]).ok();
            let (hypotheses, mut leaf) =
                (Vec::from_iter(lemma.premises.iter().map(|given| (given.clone(), Vec::new()))), Leaf::default());
            if self.close_leaf(&Question::whole(lemma, &hypotheses), &mut leaf, 0, |own| {
                own.in_the_limit(position, &bodies)
            })? {
                return Ok(Some(self.adopt_found(lemma, Tree::Leaf(leaf))));
            }
        }
        Ok(None)
    }

    /// The left side with one recursion as an approximant: each without which it diverges, and first those that it
    /// waits for, from the innermost. If there is none, any.
    fn approximations(&mut self, lemma: &Law, count: Term) -> Search<Vec<Term>> {
        let (zero, mut ways) = (self.store.constructed(Type::NAT, 0, &[])?, Vec::new());
        let all = [count, zero].map(|count| single_approximations(self.store, lemma.left, count));
        for (&left, &least) in all[0].iter().zip(&all[1]) {
            let forms = self.scratch(lemma, STEPS_FOR_A_TEST, |own| Ok([own.forms(left)?, own.forms(least)?]))?;
            let last = |forms: &[Term]| self.store.op(head(self.store, forms[forms.len() - 1]));
            let rank = forms
                .filter(|[_, least]| matches!(last(least), Op::Diverge(_)))
                .map(|[own, _]| if matches!(last(&own), Op::Unrolled(_)) { own.len() } else { 0 });
            ways.push((rank, left));
        }
        ways.sort_by_key(|&(rank, _)| std::cmp::Reverse(rank));
        let is_any_needed = ways.first().is_some_and(|(rank, _)| rank.is_some());
        Ok(ways.into_iter().filter(|(rank, _)| rank.is_some() == is_any_needed).map(|(_, left)| left).collect())
    }

    /// Proves the statements in one induction, with any state that they pass through. Gives the position of the first.
    fn by_group(&mut self, group: &mut Vec<(Law, usize)>, depth: usize, most: usize) -> Search<Option<usize>> {
        let (motives, mut proofs) = (Vec::from_iter(group.iter().map(|(law, measure)| (law, *measure))), Vec::new());
        for &(statement, measure) in &motives {
            let Some(tree) =
                self.attempt(statement, Some(measure), &Guide::Search, &mut Plan::simulated(&motives, depth))?
            else {
                break;
            };
            proofs.push((statement.clone(), Some(measure), tree));
        }
        if proofs.len() == group.len() {
            return Ok(Some(self.adopt_without_rules(proofs)));
        }
        // A state that has grown would only grow again.
        let (mut companions, store) = (std::mem::take(&mut self.findings.companions), &*self.store);
        companions.retain(|(law, _)| weight(store, [law.left]) <= weight(store, [group[0].0.left]) + MAX_GROWTH);
        for companion in companions.into_iter().take(most - group.len()) {
            let is_new = group.iter().all(|(law, _)| all_sides(law) != all_sides(&companion.0));
            if is_new && !self.fails_its_test(&companion.0)? {
                group.push(companion);
                if let Some(first) = self.by_group(group, 0, most)? {
                    return Ok(Some(first));
                }
                group.pop();
            }
        }
        Ok(None)
    }

    fn adopt_found(&mut self, lemma: &Law, tree: Tree) -> usize {
        self.findings.reusable.extend((lemma.relation == Relation::Below).then_some(self.lemmas.len()));
        self.adopt_without_rules(vec![(lemma.clone(), None, tree)])
    }

    fn adopt_without_rules(&mut self, proofs: Vec<(Law, Option<usize>, Tree)>) -> usize {
        let first = self.adopt(proofs);
        self.lemmas[first..].iter_mut().for_each(|lemma| lemma.orientations.clear());
        first
    }
}

impl Simulator<'_> {
    /// The goal, from the lemma at `position`, whose count is the bound variable among these bodies.
    fn in_the_limit(&mut self, position: usize, bodies: &[Option<Term>]) -> Proved {
        let Some(RewriteRule::Law(law, _)) = self.prover.available(Rule::FixedPoint) else { return Ok(None) };
        let Some(link) = self.found_lemma(position, bodies)? else { return Ok(None) };
        let fact = self.prover.fact_of(link.across).and_then(|fact| self.prover.offer(Step::Limit { fact, law }))?;
        Ok(Some(Rewriting { term: self.prover.shown(fact).right, fact: Some(fact) }))
    }
}
