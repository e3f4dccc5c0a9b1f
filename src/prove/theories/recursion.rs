//! Unfolding a recursion, and splitting on a value of a data type that is bound inside the claim.

use crate::kernel::{Op, Sort, Step, Term};
use crate::prove::budget::Search;
use crate::prove::derivation::rules::{RewriteRule, Rule};
use crate::prove::derivation::{Derivation, Proved, Rewriting};
use crate::prove::terms::abstract_subterms;
use crate::stack::deep;
use smallvec::SmallVec;

impl Derivation<'_> {
    pub(in crate::prove) fn unfold_recursion(&mut self, recursion: Term) -> Proved {
        let Some(RewriteRule::Law(law, _)) = self.available(Rule::Unfold) else { return Ok(None) };
        self.reduce(recursion, Some(law))
    }

    /// Unfolds the recursion that the term runs first, if it runs one.
    pub(in crate::prove) fn unfold_head(&mut self, term: Term) -> Proved {
        let position = match self.op(term) {
            Op::Rec(_) => return self.unfold_recursion(term),
            Op::Need => 1,
            _ if self.store().is_frame(term) => 0,
            _ => return Ok(None),
        };
        let inner = deep(|| self.unfold_head(self.child(term, position)))?;
        inner.map_or(Ok(None), |inner| self.inside(term, position, inner))
    }

    /// Unfolds each recursion that is inside no other.
    pub(in crate::prove) fn unfold_outermost(&mut self, term: Term) -> Search<Rewriting> {
        self.spend(1)?;
        match self.store().open(term) {
            _ if !self.store().is_inductive(term) => Ok(Rewriting::at(term)),
            (Op::Rec(_), _) => Ok(self.unfold_recursion(term)?.unwrap_or(Rewriting::at(term))),
            (_, children) => {
                let parts = children.into_iter().map(|child| deep(|| self.unfold_outermost(child)));
                let parts = parts.collect::<Search<SmallVec<[Rewriting; 4]>>>()?;
                self.rebuilt(term, &parts)
            }
        }
    }

    /// Makes the term a match on `subject`, with what is known of that put into each arm.
    pub(in crate::prove) fn split_data(&mut self, term: Term, subject: Term) -> Proved {
        if self.store().sort(self.store().type_of(term)) == Sort::Computation {
            let Some(forced) = self.backward(Rule::BetaThunk, term)? else { return Ok(None) };
            let Some(arms) = self.split_data(self.child(forced.term, 0), subject)? else { return Ok(None) };
            return self.inside(forced.term, 0, arms)?.map(|step| self.then(forced, step)).transpose();
        }
        let Some(body) = abstract_subterms(self.store_mut(), term, 0, &[Some(subject)]) else { return Ok(None) };
        let fact = self.offer(Step::Expansion([subject, body]))?;
        Ok(Some(Rewriting { term: self.shown(fact).right, fact: Some(fact) }))
    }
}
