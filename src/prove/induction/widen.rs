//! Making a claim as general as the tests allow. A subterm becomes a variable, a variable's occurrences are told
//! apart, and each condition is kept only if the equation fails without it.

use super::Induction;
use super::conjecture::{Claim, fresh, metas_of, occurrences, outside_recursions, replaced, weight};
use super::testing::Outcome;
use crate::kernel::{MetaRange, Op, Sort, Term, Type};
use crate::prove::order::limit::has_approximant;

/// A subterm that stands in more places than this is replaced in all or in none.
const MAX_PLACES: usize = 6;

/// What it adds to the cost of a lemma.
const NOT_GENERALISED: usize = 4;

impl Induction<'_> {
    /// What a claim that passes its tests may be proved as, each with its cost.
    pub(super) fn true_forms(&mut self, claim: &Claim) -> Vec<(Claim, usize)> {
        let lean = self.with_fewest_conditions(claim);
        let mut forms = vec![(self.widened(&lean), 0)];
        // A truth that is not needed as the claim stands may be what allows a wider one.
        let is_kept = |own: &[Term; 2]| lean.conditions.contains(own) || self.store.metas_in(own[1]) == MetaRange::NONE;
        let kept = Claim { conditions: claim.conditions.iter().copied().filter(is_kept).collect(), ..*claim };
        if kept.conditions.len() > lean.conditions.len() {
            forms.push((self.widened(&kept), 0));
        }
        if let Some((restated, invariants)) = self.with_invariants(&forms[0].0) {
            forms.push((self.widened(&restated), 0));
            forms.extend(invariants.iter().map(|invariant| (self.widened(invariant), 0)));
        }
        forms.push((lean, NOT_GENERALISED));
        forms
    }

    /// If no test meets all the conditions: that a few of them make another one false.
    pub(super) fn contradiction(&mut self, conditions: &[[Term; 2]]) -> Option<Claim> {
        let [yes, no] = [0, 1].map(|index| self.store.constructed(Type::BOOL, index, &[]).ok());
        let clash = Claim { sides: [yes?, no?], conditions: Some(conditions.to_vec()).filter(|all| !all.is_empty())? };
        (self.tester.test(self.store, &clash) == Outcome::Unmet).then_some(())?;
        let mut core = self.with_fewest_conditions(&clash).conditions;
        let tests = (0..core.len()).filter(|&at| clash.sides.contains(&core[at][1]));
        let Some(largest) = tests.max_by_key(|&at| self.store.size(core[at][0])) else {
            return Some(Claim { conditions: core, ..clash });
        };
        let [test, value] = core.remove(largest);
        Some(Claim { sides: [test, clash.sides[usize::from(value == clash.sides[0])]], conditions: core })
    }

    pub(super) fn widened(&mut self, claim: &Claim) -> Claim {
        let general = self.with_subterms_replaced(claim);
        let apart = self.with_places_apart(general);
        self.with_fewest_conditions(&apart)
    }

    fn with_fewest_conditions(&mut self, claim: &Claim) -> Claim {
        let mut lean = Claim { conditions: Vec::new(), ..*claim };
        if claim.conditions.is_empty() || self.tester.test(self.store, &lean) == Outcome::Holds {
            return lean;
        }
        lean.conditions.clone_from(&claim.conditions);
        lean.conditions.sort_by_key(|&condition| weight(self.store, condition));
        for position in (0..lean.conditions.len()).rev() {
            let dropped = lean.conditions.remove(position);
            if self.tester.test(self.store, &lean) == Outcome::Fails {
                lean.conditions.insert(position, dropped);
            }
        }
        lean
    }

    /// The closed values in the claim, largest first, each with the number of its places.
    fn subterms(&mut self, claim: &Claim) -> Vec<(Term, usize)> {
        let (store, mut found) = (&*self.store, Vec::<(Term, usize)>::new());
        for term in occurrences(store, claim.terms()) {
            let is_whole = !matches!(store.op(term), Op::Pair | Op::Unit | Op::Inl(Type::UNIT) | Op::Inr(Type::UNIT));
            match found.iter_mut().find(|(known, _)| *known == term) {
                Some((_, count)) => *count += 1,
                None if is_whole
                    && store.sort(store.type_of(term)) == Sort::Value
                    && store.reach(store.free(term)) == 0 =>
                {
                    found.push((term, 1))
                }
                None => {}
            }
        }
        found.sort_by_key(|&(term, _)| std::cmp::Reverse(store.size(term)));
        found
    }

    /// The claim with a new variable at those of the subterm's places whose bit is set.
    fn with_variable(&mut self, claim: &Claim, subterm: Term, variable: Term, places: u64) -> Option<Claim> {
        let mut place = 0;
        claim.try_map(|term| {
            replaced(self.store, term, &mut |found| {
                place += u32::from(found == subterm);
                (found == subterm).then(|| if places.rotate_right(place - 1) & 1 == 1 { variable } else { subterm })
            })
        })
    }

    fn with_subterms_replaced(&mut self, claim: &Claim) -> Claim {
        let mut general = claim.clone();
        for (subterm, _) in self.subterms(claim) {
            let is_variable = matches!(self.store.op(subterm), Op::Meta(_)) && self.store.children(subterm).is_empty();
            // A condition on a variable says nothing that substituting for it would not.
            let is_a_side = general
                .conditions
                .iter()
                .any(|condition| condition.contains(&subterm) && self.store.type_of(subterm) == Type::BOOL);
            let variable =
                (!is_variable && !is_a_side).then(|| fresh(self.store, self.store.type_of(subterm))).flatten();
            let other = variable.and_then(|variable| self.with_variable(&general, subterm, variable, u64::MAX));
            general = other
                .filter(|other| *other != general && self.tester.test(self.store, other) == Outcome::Holds)
                .unwrap_or(general);
        }
        general
    }

    fn with_places_apart(&mut self, mut claim: Claim) -> Claim {
        for (subterm, count) in
            self.subterms(&claim).into_iter().filter(|&(_, count)| (3..=MAX_PLACES).contains(&count))
        {
            let is_variable = metas_of(self.store, [subterm]).len() == 1 && self.store.children(subterm).is_empty();
            let Some(variable) = fresh(self.store, self.store.type_of(subterm)) else { continue };
            let in_sides =
                occurrences(self.store, claim.sides).into_iter().filter(|&term| term == subterm).count() as u32;
            for places in (1..(1_u64 << (count - usize::from(is_variable))))
                .filter(|places| (1..in_sides).contains(&(places % (1 << in_sides)).count_ones()))
            {
                let other = self.with_variable(&claim, subterm, variable, places);
                self.work += weight(self.store, claim.sides) / 2;
                if let Some(other) = other.filter(|other| self.tester.test(self.store, other) == Outcome::Holds) {
                    claim = other;
                    break;
                }
            }
        }
        claim
    }

    /// Where nothing can be tested, Boyer and Moore's guess: a call that stands on both sides is any value. So is
    /// a numeral beside an approximant, which is where an accumulator starts.
    pub(super) fn with_shared_calls_replaced(&mut self, claim: &Claim) -> Claim {
        let (mut general, mut recursions) = (claim.clone(), outside_recursions(self.store, claim.terms()));
        recursions.retain(|&term| matches!(self.store.op(term), Op::Rec(_) | Op::Unrolled(_)));
        for (subterm, _) in self.subterms(claim) {
            let is_shared = general
                .sides
                .iter()
                .all(|&side| side != subterm && outside_recursions(self.store, [side]).contains(&subterm));
            let is_guessed = self.store.called(subterm).is_some()
                || (has_approximant(self.store, claim.sides) && self.store.number(subterm).is_some());
            let variable = (is_shared && is_guessed).then(|| fresh(self.store, self.store.type_of(subterm))).flatten();
            general = variable
                .and_then(|variable| {
                    general.try_map(|term| {
                        replaced(self.store, term, &mut |part| {
                            if part == subterm { Some(variable) } else { recursions.contains(&part).then_some(part) }
                        })
                    })
                })
                .unwrap_or(general);
        }
        general
    }
}
