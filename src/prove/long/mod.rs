//! Long programs. One rewrite costs as much as the rest of the program, so the kernel evaluates each side whole.
//! What still differs is then met one small place at a time.

mod peephole;

use super::budget::Search;
use super::compare::Comparer;
use super::derivation::part::Part;
use super::derivation::{Proved, Rewriting};
use crate::kernel::{Conversion, Joins, Step, Term};
use crate::stack::deep;

/// A term of more nodes than this is long.
const LONG: u32 = 512;

impl Comparer<'_> {
    /// Shows that two closed terms are equal, if one of them is long.
    pub(super) fn equate_long(&mut self, left: Term, right: Term, joins: Joins) -> Proved {
        if !self.is_long(left, right) || !self.has_every_law() {
            return Ok(None);
        }
        let Some(mut from) = self.evaluate(left, joins)? else { return Ok(None) };
        if self.store().alike(from.term, right) {
            return Ok(Some(Rewriting { term: right, ..from }));
        }
        let Some(mut to) = self.evaluate(right, joins)? else { return Ok(None) };
        loop {
            // The longer side is the likelier to have something to rewrite.
            let is_swapped = self.store().size(to.term) > self.store().size(from.term);
            let sides = if is_swapped { [to, from] } else { [from, to] };
            let mut improved = None;
            for (position, side) in sides.into_iter().enumerate() {
                if improved.is_none() && !self.store().alike(from.term, to.term) {
                    improved = self.improve(side.term, joins)?.map(|step| (position == usize::from(is_swapped), step));
                }
            }
            match improved {
                Some((true, step)) => from = self.then(from, step)?,
                Some((false, step)) => to = self.then(to, step)?,
                None if joins == Joins::Kept
                    && !self.store().alike(from.term, to.term)
                    && self.gather_alike(left, right) =>
                {
                    return self.convert(left, right, Joins::Gathered).map(Some);
                }
                None => return self.between(from, to, right, Self::in_lockstep),
            }
        }
    }

    /// The same for sides that are alike but for small places, as they stand.
    pub(super) fn equate_in_lockstep(&mut self, left: Term, right: Term) -> Proved {
        if self.is_long(left, right) && self.store().size(left) < u32::MAX {
            self.in_lockstep(left, right)
        } else {
            Ok(None)
        }
    }

    /// Where normalising a closed term had best start: at what it evaluates to, if it is long.
    pub(super) fn shortened(&mut self, term: Term) -> Search<Term> {
        let evaluated =
            if self.is_long(term, term) && self.has_every_law() { self.evaluate(term, Joins::Kept)? } else { None };
        Ok(evaluated.map_or(term, |rewriting| rewriting.term))
    }

    /// Absent if evaluation makes the term grow too much.
    pub(super) fn evaluate(&mut self, term: Term, joins: Joins) -> Proved {
        let Some(normal) = self.evaluated(term, joins) else { return Ok(None) };
        self.convert(term, normal, joins).map(Some)
    }

    /// From one closed term to another that evaluates alike.
    pub(super) fn convert(&mut self, from: Term, to: Term, joins: Joins) -> Search<Rewriting> {
        if from == to {
            return Ok(Rewriting::at(from));
        }
        let fact = self.offer(Step::Conversion(Box::new(Conversion { sides: [from, to], joins, laws: Vec::new() })))?;
        Ok(Rewriting { term: to, fact: Some(fact) })
    }

    /// Whether they differ only in which `case`s stand between values.
    fn gather_alike(&mut self, left: Term, right: Term) -> bool {
        let gathered = [left, right].map(|side| self.evaluated(side, Joins::Gathered));
        matches!(gathered, [Some(left), Some(right)] if self.store().alike(left, right))
    }

    fn is_long(&self, left: Term, right: Term) -> bool {
        self.store().size(left).max(self.store().size(right)) > LONG
    }

    /// Goes down through what the sides have in common, and normalises only the first place that is no longer long.
    fn in_lockstep(&mut self, left: Term, right: Term) -> Proved {
        self.spend(1)?;
        if !self.is_long(left, right) || self.store().alike(left, right) {
            return self.equate_small(left, right);
        }
        // Once something below has failed as a whole, normalising more around it is seldom of use, and is dear.
        let mut is_hopeless = false;
        let found = self.pairwise(left, right, |prover, _, left, right| {
            let found = deep(|| prover.in_lockstep(left, right))?;
            is_hopeless = found.is_none() && prover.is_long(left, right);
            Ok(found)
        })?;
        if found.is_some() || is_hopeless { Ok(found) } else { self.equate(left, right) }
    }

    fn equate_small(&mut self, left: Term, right: Term) -> Proved {
        match self.equate(left, right)? {
            None => self.bridge(&self.assumptions(), left, right),
            found => Ok(found),
        }
    }
}
