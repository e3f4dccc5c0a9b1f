//! Closing a case with the induction hypotheses and the lemmas: directly, after rewriting a side with a hypothesis
//! (Boyer and Moore's cross-fertilisation), or in the e-graph.

use super::Examiner;
use crate::kernel::{MetaRange, Op, Relation, Term};
use crate::prove::budget::{Search, Stop};
use crate::prove::derivation::part::Part;
use crate::prove::derivation::rewrite::Direction;
use crate::prove::derivation::{Proved, Rewriting};
use crate::prove::normalise::equations::Use;
use crate::prove::normalise::{Mode, Principles};
use crate::prove::saturate::saturate;
use crate::stack::deep;
use smallvec::SmallVec;

const COMPARER_STEPS: usize = 20_000;
const ORDER_STEPS: usize = 80_000;
const GRAPH_STEPS: usize = 25_000;

impl Examiner<'_> {
    /// The rewritings between two normal forms. Each pair of forms that was tried is added to `tried`.
    pub(super) fn close_by_hypotheses(
        &mut self,
        [left, right]: [Term; 2],
        is_thorough: bool,
        tried: &mut Vec<[Term; 2]>,
    ) -> Search<Option<Vec<Rewriting>>> {
        tried.push([left, right]);
        if let Some(direct) = self.close(left, right)? {
            return Ok(Some(vec![direct]));
        }
        let (lefts, rights) = (self.fertilised(left)?, self.fertilised(right)?);
        for (from, to) in lefts.iter().flat_map(|&from| rights.iter().map(move |&to| (from, to))).skip(1) {
            if let Some(middle) = self.close(from.term, to.term)? {
                return Ok(Some(vec![from, middle, self.prover.back(right, to)?]));
            }
            // Rewriting both sides mostly swaps them.
            tried.extend((from.fact.is_none() || to.fact.is_none()).then_some([from.term, to.term]));
        }
        if !is_thorough {
            return Ok(None);
        }
        Ok(self
            .within(GRAPH_STEPS, |examiner| saturate(&mut examiner.prover, left, right, true))?
            .map(|whole| vec![whole]))
    }

    /// The same by `<=` or by approximants.
    pub(super) fn close_by_order(&mut self, [left, right]: [Term; 2], tried: &mut Vec<[Term; 2]>) -> Proved {
        if let Some(rewriting) = self.within(ORDER_STEPS, |examiner| examiner.prover.by_order(left, right))? {
            return Ok(Some(rewriting));
        }
        if self.prover.goal.relation == Relation::Below && !self.prover.orderings().is_empty() {
            let raised = self.prover.raised(left)?;
            let raised = self.prover.normalise(raised.term)?.term;
            tried.extend((raised != left).then_some([raised, right]));
        }
        Ok(None)
    }

    fn close(&mut self, left: Term, right: Term) -> Proved {
        if let Some(rewriting) = self.by_instances(left, right)? {
            return Ok(Some(rewriting));
        }
        let principles = [Principles::None, Principles::ByName].into_iter();
        let modes = usize::from(self.is_higher_order) * (1 + usize::from(self.prover.goal.relation != Relation::Equal));
        for principles in principles.take(modes) {
            self.prover.set_mode(Mode { principles, tabulate: false });
            let found = self.within(COMPARER_STEPS, |examiner| examiner.prover.equate(left, right));
            self.prover.set_mode(Mode::default());
            if let Some(rewriting) = found? {
                return Ok(Some(rewriting));
            }
        }
        Ok(None)
    }

    /// A search that runs out of these steps has found nothing.
    fn within(&mut self, steps: usize, search: impl FnOnce(&mut Self) -> Proved) -> Proved {
        match self.with_budget(steps, Stop::GraphBudget, search) {
            Err(Stop::GraphBudget | Stop::Unexplained) => Ok(None),
            found => found,
        }
    }

    /// Shows that wherever the terms differ, they are the two sides of an assumption.
    fn by_instances(&mut self, left: Term, right: Term) -> Proved {
        if self.prover.store().alike(left, right) {
            return Ok(Some(Rewriting::at(left)));
        }
        if let Some(known) = self
            .by_instance(left, Direction::BOTH.as_slice())?
            .filter(|known| self.prover.store().alike(known.term, right))
        {
            return Ok(Some(known));
        }
        for position in 0..self.inductive.len() + self.general.len() {
            let (rule, defaults) = self
                .inductive
                .get(position)
                .copied()
                .unwrap_or_else(|| (self.general[position - self.inductive.len()], &[]));
            for direction in Direction::BOTH {
                if let Some(rewriting) =
                    self.prover.use_law(Use::new(rule, direction, Some(left), defaults).towards(right))?
                {
                    return Ok(Some(Rewriting { term: right, ..rewriting }));
                }
            }
        }
        self.pairwise(left, right, |examiner, _, left, right| deep(|| examiner.by_instances(left, right)))
    }

    /// Rewrites a term that is a side of an induction hypothesis at its defaults, or of a fact that is no rule.
    fn by_instance(&mut self, term: Term, directions: &[Direction]) -> Proved {
        for &(left, rewriting) in self.instances.iter().chain(&self.unoriented) {
            if directions.contains(&Direction::Forward) && self.prover.store().alike(left, term) {
                return Ok(Some(rewriting));
            }
            if directions.contains(&Direction::Backward) && self.prover.store().alike(rewriting.term, term) {
                return self.prover.back(left, rewriting).map(Some);
            }
        }
        Ok(None)
    }

    /// The side itself, and its normal form after each direction of the hypotheses that changes it.
    fn fertilised(&mut self, side: Term) -> Search<Vec<Rewriting>> {
        let mut forms = vec![Rewriting::at(side)];
        for direction in Direction::BOTH
            .into_iter()
            .filter(|_| !self.inductive.is_empty() || !self.unoriented.is_empty())
            .collect::<Vec<_>>()
        {
            let rewritten = self.everywhere(side, direction)?;
            let normal = self.prover.normalise(rewritten.term)?;
            if forms.iter().all(|form| !self.prover.store().alike(form.term, normal.term)) {
                forms.push(self.prover.then(rewritten, normal)?);
            }
        }
        Ok(forms)
    }

    fn everywhere(&mut self, term: Term, direction: Direction) -> Search<Rewriting> {
        if let Some(rewriting) = self.by_instance(term, &[direction])? {
            return Ok(rewriting);
        }
        let children = self.prover.store().open(term).1;
        let parts = children.into_iter().map(|child| deep(|| self.everywhere(child, direction)));
        let parts = parts.collect::<Search<SmallVec<[Rewriting; 4]>>>()?;
        let inside = self.prover.rebuilt(term, &parts)?;
        self.at_root(inside.term, direction)?.map_or(Ok(inside), |outside| self.prover.then(inside, outside))
    }

    fn at_root(&mut self, term: Term, direction: Direction) -> Proved {
        for (rule, defaults) in self.inductive.clone() {
            let (law, store) = (rule.statement(), self.prover.store_mut());
            let side = direction.of(law.left, law.right).0;
            let is_variable = matches!(store.op(side), Op::Meta(meta) if law.variables.position(meta).is_some());
            let is_constant = store.metas_in(side) == MetaRange::NONE && store.opened(side).is_some();
            if !is_variable
                && !is_constant
                && let Some(rewriting) = self.prover.use_law(Use::new(rule, direction, Some(term), defaults))?
            {
                return Ok(Some(rewriting));
            }
        }
        if !self.is_higher_order || self.inductive.is_empty() {
            return Ok(None);
        }
        for variant in self.prover.variants()?.iter() {
            if variant.direction == direction
                && variant.rule.statement().name.as_str() == "ih"
                && let Some(rewriting) = self.prover.rewrite_variant(variant, term)?
            {
                return Ok(Some(rewriting));
            }
        }
        Ok(None)
    }
}
