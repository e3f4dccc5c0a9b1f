//! Showing `<=`: the sides are normalised, and then compared part by part, or by a principle.

pub(super) mod limit;
pub(super) mod moves;

use super::compare::Comparer;
use super::compare::cases::is_unknown_sum;
use super::derivation::part::Part;
use super::derivation::rewrite::Direction;
use super::derivation::rules::Rule;
use super::derivation::{Proved, Rewriting};
use super::terms::inspected;
use crate::kernel::{Op, Relation, Sort, Term};
use crate::stack::deep;

impl Comparer<'_> {
    pub(super) fn below(&mut self, left: Term, right: Term) -> Proved {
        if let Some(rewriting) = self.by_ordering(left, right)? {
            return Ok(Some(rewriting));
        }
        let (from, to) = (self.normalise(left)?, self.normalise(right)?);
        self.between(from, to, right, Self::below_normal)
    }

    /// Relates the sides as the goal asks, by `<=` or by approximants.
    pub(super) fn by_order(&mut self, left: Term, right: Term) -> Proved {
        match self.goal.relation {
            Relation::Equal => Ok(None),
            Relation::Equivalent => self
                .in_the_limit(left, right, false)?
                .map_or_else(|| self.by_antisymmetry(left, right), |found| Ok(Some(found))),
            Relation::Below => self.below_in_the_limit(left, right),
        }
    }

    /// Shows `~=` from `<=` both ways.
    fn by_antisymmetry(&mut self, left: Term, right: Term) -> Proved {
        let Some(rule) = self.available(Rule::Antisymmetry).filter(|_| !self.orderings().is_empty()) else {
            return Ok(None);
        };
        match self.store().sort(self.store().type_of(left)) {
            Sort::Computation => self.matched(rule, Direction::Forward, left, Some(right), None),
            _ => {
                let (Some(from), Some(to)) = (self.expand(left)?, self.expand(right)?) else { return Ok(None) };
                self.between(from, to, right, |prover, left, right| {
                    prover.pairwise(left, right, |prover, _, left, right| {
                        prover
                            .equate(left, right)?
                            .map_or_else(|| deep(|| prover.by_antisymmetry(left, right)), |same| Ok(Some(same)))
                    })
                })
            }
        }
    }

    /// The sides are the same, or those of an assumption, or the left one diverges.
    fn by_ordering(&mut self, left: Term, right: Term) -> Proved {
        if self.store().alike(left, right) {
            return Ok(Some(Rewriting::at(left)));
        }
        let bottom = self.available(Rule::Bottom).filter(|_| matches!(self.op(left), Op::Diverge(_)));
        let rules = Vec::from_iter(bottom.into_iter().chain(self.orderings()).chain(self.assumptions()));
        self.spend(rules.len())?;
        self.bridge_at_root(&rules, left, right)
    }

    fn below_normal(&mut self, left: Term, right: Term) -> Proved {
        let detours = self.detours;
        if let Some(&(known, _)) =
            self.ordered.get(&(left, right)).filter(|(known, after)| known.is_some() || *after <= detours)
        {
            return Ok(known);
        }
        self.spend(4)?;
        self.ordered.insert((left, right), (None, 0));
        let found = deep(|| self.below_anew(left, right));
        match found {
            Ok(answer) => self.ordered.insert((left, right), (answer, detours)),
            Err(_) => self.ordered.remove(&(left, right)),
        };
        found
    }

    fn below_anew(&mut self, left: Term, right: Term) -> Proved {
        let store = self.store();
        if store.sort(store.type_of(left)) == Sort::Label {
            return self.compare(left, right);
        }
        if let Some(sum) = inspected(store, left).or(inspected(store, right)).filter(|&sum| is_unknown_sum(store, sum))
        {
            let (Some(from), Some(to)) = (self.as_case_on(left, sum)?, self.as_case_on(right, sum)?) else {
                return Ok(None);
            };
            return self.between(from, to, right, |prover, left, right| prover.relate_arms(left, right, Self::below));
        }
        let ways: [fn(&mut Self, Term, Term) -> Proved; 8] = [
            Self::by_ordering,
            Self::below_part_by_part,
            Self::by_raising,
            Self::equal_as_they_stand,
            Self::below_in_longer_form,
            Self::by_dropping,
            |prover, left, right| moves::by_alternatives(prover, left, right, Self::below, |prover| prover),
            |prover, left, right| prover.by_unfolding(left, right, Self::below),
        ];
        ways.into_iter().find_map(|way| way(self, left, right).transpose()).transpose()
    }

    fn below_part_by_part(&mut self, left: Term, right: Term) -> Proved {
        self.pairwise(left, right, |prover, _, left, right| prover.below(left, right))
    }

    /// Any unfolding is left to the search for `<=`.
    fn equal_as_they_stand(&mut self, left: Term, right: Term) -> Proved {
        self.without_detours(|prover| prover.compare(left, right))
    }

    /// Writes both sides as functions, pairs or sequences.
    fn below_in_longer_form(&mut self, left: Term, right: Term) -> Proved {
        // Applying two recursions leads back to them, and under a binder they would not be known again.
        let store = self.store();
        let is_open = [left, right].iter().any(|&side| store.reach(store.free(side)) > 0);
        if is_open && [left, right].iter().all(|&side| matches!(store.op(side), Op::Rec(_) | Op::Unrolled(_))) {
            return Ok(None);
        }
        let (from, to) = match (self.expand(left)?, self.expand(right)?) {
            (Some(from), Some(to)) => (from, to),
            _ if (self.op(left) == Op::To) == (self.op(right) == Op::To) => return Ok(None),
            _ if let (Some(from), Some(to)) = (self.as_sequence(left)?, self.as_sequence(right)?) => (from, to),
            _ => return Ok(None),
        };
        if from.fact.or(to.fact).is_none() { Ok(None) } else { self.between(from, to, right, Self::below_part_by_part) }
    }
}
