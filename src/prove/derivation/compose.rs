//! Putting proofs together: in sequence, backwards, and inside a term.

use super::{Derivation, Proved, Rewriting};
use crate::kernel::{Children, Context, FactId, Op, Premise, Step, Term};
use crate::prove::budget::Search;
use smallvec::SmallVec;

impl Derivation<'_> {
    pub(in crate::prove) fn fact_of(&mut self, rewriting: Rewriting) -> Search<FactId> {
        rewriting.fact.map_or_else(|| self.offer(Step::Reflexivity(rewriting.term)), Ok)
    }

    /// `first`, and then `next` from where it ends.
    #[inline]
    pub(in crate::prove) fn then(&mut self, first: Rewriting, next: Rewriting) -> Search<Rewriting> {
        let fact = match (first.fact, next.fact) {
            (Some(first), Some(next)) => Some(self.offer(Step::Transitivity(first, next))?),
            (first, next) => first.or(next),
        };
        Ok(Rewriting { term: next.term, fact })
    }

    /// Whether `then` can join them. Facts from the e-graph may use a variable that neither needs at two different types.
    pub(in crate::prove) fn can_follow(&mut self, first: Rewriting, next: Rewriting) -> bool {
        let Some((first, next)) = first.fact.zip(next.fact) else { return true };
        let (first, next, store) = (self.shown(first), self.shown(next), self.store_mut());
        store.merge(first.context, next.context).is_ok() && store.join(first.ty, next.ty).is_ok()
    }

    /// Whether the rewriting from `start` rests on a variable that neither of its ends has.
    pub(in crate::prove) fn has_stray_variable(&self, start: Term, rewriting: Rewriting) -> bool {
        let is_stray = |(index, _)| !self.mentions(start, index) && !self.mentions(rewriting.term, index);
        rewriting.fact.is_some_and(|fact| self.store().variables(self.shown(fact).context).any(is_stray))
    }

    /// The way back to `start`, from where `rewriting` took it.
    pub(in crate::prove) fn back(&mut self, start: Term, rewriting: Rewriting) -> Search<Rewriting> {
        let fact = rewriting.fact.map(|fact| self.offer(Step::Symmetry(fact))).transpose()?;
        Ok(Rewriting { term: start, fact })
    }

    /// Rewrites one child. Absent if the result would not be well typed in its effects.
    pub(in crate::prove) fn inside(&mut self, term: Term, position: usize, rewriting: Rewriting) -> Proved {
        let mut parts: SmallVec<[Rewriting; 4]> =
            self.store().children(term).iter().map(|&child| Rewriting::at(child)).collect();
        parts[position] = rewriting;
        self.congruence(term, self.op(term), &parts)
    }

    /// Rewrites every child. Absent if the result would not be well typed in its effects.
    pub(in crate::prove) fn congruence(&mut self, term: Term, op: Op, parts: &[Rewriting]) -> Proved {
        if parts.iter().all(|part| part.fact.is_none()) {
            let children = parts.iter().map(|part| part.term);
            if op == self.op(term) && children.clone().eq(self.store().children(term).iter().copied()) {
                return Ok(Some(Rewriting::at(term)));
            }
            return Ok(self.store_mut().remake(term, op, &children.collect::<Children>()).ok().map(Rewriting::at));
        }
        // A narrower first child narrows the bound variable, which the other children may already rely on.
        let narrows = op.binds(1) > 0 && self.narrows_variable(op, parts[0]);
        let others_change = parts
            .iter()
            .zip(self.store().children(term))
            .skip(1)
            .any(|(part, &child)| part.fact.is_some() || part.term != child);
        if narrows && others_change {
            let Some(first) = self.inside(term, 0, parts[0])? else { return Ok(None) };
            let mut rest = SmallVec::<[Rewriting; 4]>::from_slice(parts);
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
        Ok(Some(Rewriting { term: result, fact: Some(fact) }))
    }

    /// Whether rewriting a binder's first child changes the type of a variable that it binds.
    fn narrows_variable(&mut self, op: Op, first: Rewriting) -> bool {
        let Some(fact) = first.fact else { return false };
        let (before, after) = (self.shown(fact).ty, self.store().type_of(first.term));
        let store = self.store_mut();
        before != after && [1, 2].iter().any(|&at| store.bound_type(op, at, before) != store.bound_type(op, at, after))
    }

    #[inline(never)]
    pub(in crate::prove) fn rebuilt(&mut self, term: Term, parts: &[Rewriting]) -> Search<Rewriting> {
        Ok(self.congruence(term, self.op(term), parts)?.unwrap_or(Rewriting::at(term)))
    }

    /// The fact, if it rests on no variable and holds at the goal's type.
    pub(in crate::prove) fn as_conclusion(&mut self, rewriting: Rewriting) -> Search<Option<FactId>> {
        let fact = self.fact_of(rewriting)?;
        let shown = self.shown(fact);
        Ok((shown.context == Context::EMPTY && self.store().is_subtype(shown.ty, self.goal.ty)).then_some(fact))
    }

    /// The fact, if it shows all that a law's hypothesis asks.
    pub(in crate::prove) fn as_premise(&mut self, premise: &Premise, rewriting: Rewriting) -> Search<Option<FactId>> {
        let fact = self.fact_of(rewriting)?;
        let (shown, wanted, store) = (self.shown(fact), premise.equation, self.store());
        let is_bound = premise
            .binders
            .iter()
            .rev()
            .try_fold(shown.context, |context, &binder| store.discharge(context, binder))
            .is_ok();
        Ok((is_bound && shown.relation <= wanted.relation && store.is_subtype(shown.ty, wanted.ty)).then_some(fact))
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
