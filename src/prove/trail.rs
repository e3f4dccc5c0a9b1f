//! Putting proofs together: in sequence, backwards, and inside a term.

use super::prover::{Prover, Search, Trail};
use crate::kernel::{Children, Context, FactId, Op, Step, Term};
use smallvec::SmallVec;

impl Prover<'_> {
    pub(super) fn fact_of(&mut self, trail: Trail) -> Search<FactId> {
        trail.fact.map_or_else(|| self.offer(Step::Reflexivity(trail.term)), Ok)
    }

    /// `first`, and then `next` from where it ends.
    #[inline]
    pub(super) fn then(&mut self, first: Trail, next: Trail) -> Search<Trail> {
        let fact = match (first.fact, next.fact) {
            (Some(first), Some(next)) => Some(self.offer(Step::Transitivity(first, next))?),
            (first, next) => first.or(next),
        };
        Ok(Trail { term: next.term, fact })
    }

    /// Whether `then` can join them. Facts from the e-graph may use a variable that neither needs at two different types.
    pub(super) fn can_follow(&mut self, first: Trail, next: Trail) -> bool {
        let Some((first, next)) = first.fact.zip(next.fact) else { return true };
        let (first, next, store) = (self.shown(first), self.shown(next), self.store_mut());
        store.merge(first.context, next.context).is_ok() && store.join(first.ty, next.ty).is_ok()
    }

    /// Whether the trail from `start` rests on a variable that neither of its ends has.
    pub(super) fn has_stray_variable(&self, start: Term, trail: Trail) -> bool {
        let is_stray = |(index, _)| !self.mentions(start, index) && !self.mentions(trail.term, index);
        trail.fact.is_some_and(|fact| self.store().variables(self.shown(fact).context).any(is_stray))
    }

    /// The way back to `start`, from where `trail` took it.
    pub(super) fn back(&mut self, start: Term, trail: Trail) -> Search<Trail> {
        let fact = trail.fact.map(|fact| self.offer(Step::Symmetry(fact))).transpose()?;
        Ok(Trail { term: start, fact })
    }

    /// Rewrites one child. Absent if the result would not be well typed in its effects.
    pub(super) fn inside(&mut self, term: Term, position: usize, trail: Trail) -> Search<Option<Trail>> {
        let mut parts: SmallVec<[Trail; 4]> =
            self.store().children(term).iter().map(|&child| Trail::at(child)).collect();
        parts[position] = trail;
        self.congruence(term, self.op(term), &parts)
    }

    /// Rewrites every child. Absent if the result would not be well typed in its effects.
    pub(super) fn congruence(&mut self, term: Term, op: Op, parts: &[Trail]) -> Search<Option<Trail>> {
        if parts.iter().all(|part| part.fact.is_none()) {
            let children = parts.iter().map(|part| part.term);
            if op == self.op(term) && children.clone().eq(self.store().children(term).iter().copied()) {
                return Ok(Some(Trail::at(term)));
            }
            return Ok(self.store_mut().remake(term, op, &children.collect::<Children>()).ok().map(Trail::at));
        }
        // A narrower first child narrows the bound variable, which the other children may already rely on.
        let narrows = parts[0].fact.is_some_and(|fact| self.shown(fact).ty != self.store().type_of(parts[0].term));
        let others_change = parts
            .iter()
            .zip(self.store().children(term))
            .skip(1)
            .any(|(part, &child)| part.fact.is_some() || part.term != child);
        if narrows && others_change && op.binds(1) > 0 {
            let Some(first) = self.inside(term, 0, parts[0])? else { return Ok(None) };
            let mut rest = SmallVec::<[Trail; 4]>::from_slice(parts);
            rest[0].fact = None;
            let rest = self.congruence(first.term, op, &rest)?.filter(|&rest| self.can_follow(first, rest));
            let Some(rest) = rest else { return Ok(None) };
            return self.then(first, rest).map(Some);
        }
        let mut facts = SmallVec::<[FactId; 4]>::new();
        for &part in parts {
            facts.push(self.fact_of(part)?);
        }
        if !self.fit(term, op, &facts) {
            return Ok(None);
        }
        let fact = self.offer(Step::Congruence(op, facts))?;
        let (result, hints) = (self.shown(fact).right, self.store().hints(term));
        self.store_mut().offer_hints(result, hints);
        Ok(Some(Trail { term: result, fact: Some(fact) }))
    }

    /// The fact, if it rests on no variable and holds at the goal's type.
    pub(super) fn as_conclusion(&mut self, trail: Trail) -> Search<Option<FactId>> {
        let fact = self.fact_of(trail)?;
        let shown = self.shown(fact);
        Ok((shown.context == Context::EMPTY && self.store().is_subtype(shown.ty, self.goal.ty)).then_some(fact))
    }

    /// Whether facts about the children may stand in their places.
    fn fit(&mut self, term: Term, op: Op, facts: &[FactId]) -> bool {
        let store = self.store();
        let judgements = facts.iter().map(|&fact| self.shown(fact)).map(|shown| (shown.ty, shown.context));
        let before = store.children(term).iter().map(|&child| (store.type_of(child), store.free(child)));
        if op == store.op(term) && judgements.clone().eq(before) {
            return true;
        }
        let judgements: Vec<_> = judgements.collect();
        self.store_mut().judge(op, &judgements).is_ok()
    }
}
