//! Instances of laws, and joining them to the terms that they stand for.

use super::{Allowance, Simulator};
use crate::kernel::{Op, Term};
use crate::prove::budget::Search;
use crate::prove::derivation::part::Part;
use crate::prove::derivation::rewrite::Direction;
use crate::prove::derivation::rules::RewriteRule;
use crate::prove::derivation::{Proved, Rewriting};
use crate::prove::matching::Matcher;
use smallvec::SmallVec;

/// A proof that `low` is below where `across` ends.
#[derive(Clone, Copy)]
pub(super) struct Link {
    pub(super) low: Term,
    pub(super) across: Rewriting,
}

/// The two sides of a `<=`.
pub(super) const LOW: usize = 0;
pub(super) const HIGH: usize = 1;

impl<'a> Simulator<'a> {
    /// Shows `left <= right`, where they are the ends of the link but for evaluation.
    pub(super) fn through(&mut self, left: Term, link: Link, right: Term) -> Proved {
        self.plainly(left, link.low)?.map_or(Ok(None), |there| self.onwards(there, link, right))
    }

    /// The same, where the link may have a recursion for an approximant of `left`.
    pub(super) fn through_relaxed(&mut self, left: Term, link: Link, right: Term) -> Proved {
        let there = self.below(left, link.low, Allowance { relaxes: true, ..Allowance::PLAIN })?;
        there.map_or(Ok(None), |there| self.onwards(there, link, right))
    }

    fn onwards(&mut self, there: Rewriting, link: Link, right: Term) -> Proved {
        self.plainly(link.across.term, right)?.map_or(Ok(None), |back| self.joined(&[there, link.across, back]))
    }

    fn plainly(&mut self, left: Term, right: Term) -> Proved {
        let store = self.prover.store();
        let is_typed = store.skeleton(store.type_of(left)) == store.skeleton(store.type_of(right));
        if is_typed { self.below(left, right, Allowance::PLAIN) } else { Ok(None) }
    }

    /// The link, lengthened to `term` at this side.
    pub(super) fn ending_at(&mut self, link: Link, side: usize, term: Term) -> Search<Option<Link>> {
        let (low, parts) = match side {
            LOW => (term, self.plainly(term, link.low)?.map(|there| [there, link.across])),
            _ => (link.low, self.plainly(link.across.term, term)?.map(|back| [link.across, back])),
        };
        Ok(parts.map_or(Ok(None), |parts| self.joined(&parts))?.map(|across| Link { low, across }))
    }

    /// The link as the first child of a former.
    pub(super) fn inside_of(&mut self, op: Op, link: Link, others: &[Term]) -> Search<Option<Link>> {
        let children: SmallVec<[Term; 2]> = [link.low].into_iter().chain(others.iter().copied()).collect();
        let Ok(low) = self.store().make(op, &children) else { return Ok(None) };
        Ok(self.prover.inside(low, 0, link.across)?.map(|across| Link { low, across }))
    }

    /// The rule at these bodies, with its hypotheses shown.
    pub(super) fn instance(
        &mut self,
        rule: RewriteRule<'a>,
        direction: Direction,
        bodies: &[Option<Term>],
    ) -> Search<Option<Link>> {
        let (law, variables, store) = (rule.statement(), self.statement.variables, self.prover.store_mut());
        let mut matcher = Matcher::new(law);
        let fits = bodies.iter().enumerate().all(|(at, body)| body.is_none_or(|body| matcher.bind(store, at, body)));
        let Some(mut found) = fits.then(|| matcher.into_match(store, variables)).flatten() else { return Ok(None) };
        let equation = law.instantiate(store, &found.instance).ok().or_else(|| {
            found.widen_holes(store, law)?;
            law.instantiate(store, &found.instance).ok()
        });
        let (Some(equation), mut premises) = (equation, Vec::new()) else { return Ok(None) };
        for given in &law.premises {
            let Some(fact) = self.prove_premise(law, &found, given)? else { return Ok(None) };
            premises.push(fact);
        }
        let low = direction.of(equation.left, equation.right).0;
        Ok(self.prover.apply(rule, direction, found, premises)?.map(|across| Link { low, across }))
    }
}
