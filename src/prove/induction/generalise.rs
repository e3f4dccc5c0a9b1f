//! The lemmas that would close a stuck case: its own equation, made as general as the tests allow.
//!
//! A subterm becomes a variable, a variable's occurrences are told apart, and each condition is kept only if the
//! equation fails without it.

use super::Induction;
use super::attempt::Open;
use super::conjecture::{Claim, fresh, metas_of, occurrences, replaced, weight};
use super::testing::Outcome;
use crate::kernel::{Law, MetaRange, Op, Sort, Store, Term, Type};
use crate::name::Name;
use crate::prove::budget::Search;
use crate::stack::deep;
use crate::values::is_void;

/// A subterm that stands in more places than this is replaced in all or in none.
const MAX_PLACES: usize = 6;

const MAX_WEIGHT: usize = 80;

/// What each of these adds to the cost of a lemma.
const WITHOUT_THE_HYPOTHESIS: usize = 3;
const IN_ITS_CONTEXT: usize = 2;
const NOT_GENERALISED: usize = 4;
const UNTESTED: usize = 4;

impl Induction<'_> {
    /// Each with its cost.
    pub(super) fn generalisations(&mut self, case: &Open) -> Search<Vec<(Law, usize)>> {
        let (conditions, mut claims, mut unbound) = (&case.stuck.conditions, Vec::new(), Vec::new());
        let general: Vec<Law> =
            case.statement.premises.iter().filter(|given| given.variables != MetaRange::NONE).cloned().collect();
        if let Some(negated) = self.contradiction(conditions) {
            claims.push((self.widened(&negated), 0, &[][..]));
        }
        for (position, &sides) in case.stuck.forms.iter().enumerate() {
            let unused = usize::from(position == 0 && case.stuck.forms.len() > 1) * super::p("P_NOIH", WITHOUT_THE_HYPOTHESIS);
            let mut places = Vec::new();
            self.places(sides, conditions, &mut unbound, &mut places);
            for (sides, cost) in places {
                let (claim, cost) = (Claim { sides, conditions: conditions.clone() }, cost + unused);
                if weight(self.store, sides) > MAX_WEIGHT {
                    continue;
                }
                let is_free = self.tester.test(self.store, &Claim { sides, conditions: Vec::new() }) == Outcome::Holds;
                match if is_free { Outcome::Holds } else { self.tester.test(self.store, &claim) } {
                    Outcome::Holds => claims.extend(self.true_forms(&claim).into_iter().map(|(claim, own)| (claim, cost + own, &[][..]))),
                    Outcome::Fails if general.is_empty() => {}
                    _ => claims.extend([
                        (self.with_shared_calls_replaced(&claim), cost + UNTESTED, &general[..]),
                        (claim, cost + 2 * UNTESTED, &general),
                    ]),
                }
            }
            self.spend(0)?;
        }
        
        let outer = outer_hypotheses(case).filter(|_| general.is_empty()).unwrap_or_default();
        if !outer.is_empty() {
            let conditions = conditions[..case.stuck.known].to_vec();
            claims.push((Claim { sides: case.stuck.forms[0], conditions }, super::p("P_NEST", 6), &outer));
        }
        let bound: Vec<_> = case.statement.variables.iter().chain(metas_of(self.store, unbound)).collect();
        let mut lemmas = Vec::new();
        for (claim, cost, general) in claims {
            
            let spare: Vec<_> = bound.iter().copied().filter(|&meta| is_void(self.store, self.store.meta(meta).ty)).collect();
            lemmas.extend(
                self.statements.close(self.store, &case.statement, &claim, general, &spare).map(|lemma| (lemma, cost)),
            );
        }
        self.spend(20 * lemmas.len()).map(|()| lemmas)
    }

    /// What a claim that passes its tests may be proved as, each with its cost.
    fn true_forms(&mut self, claim: &Claim) -> Vec<(Claim, usize)> {
        let lean = self.with_fewest_conditions(claim);
        let mut forms = vec![(self.widened(&lean), 0)];
        // A truth that is not needed as the claim stands may be what allows a wider one.
        let is_kept = |own: &[Term; 2]| lean.conditions.contains(own) || self.store.metas_in(own[1]) == MetaRange::NONE;
        let kept = Claim { conditions: claim.conditions.iter().copied().filter(is_kept).collect(), ..*claim };
        if kept.conditions.len() > lean.conditions.len() {
            forms.push((self.widened(&kept), 0));
        }
        if let Some((restated, invariants)) = self.with_invariants(&forms[0].0) {
            forms.push((self.widened(&restated), super::p("P_INV", 0)));
            forms.extend(invariants.iter().map(|invariant| (self.widened(invariant), super::p("P_INV", 0))));
        }
        forms.push((lean, super::p("P_NOTGEN", NOT_GENERALISED)));
        forms
    }

    /// Adds the pairs of subterms at which the sides differ, and to `unbound` a variable for each binder on the way.
    fn places(
        &mut self,
        sides: [Term; 2],
        conditions: &[[Term; 2]],
        unbound: &mut Vec<Term>,
        found: &mut Vec<([Term; 2], usize)>,
    ) {
        let [(op, lefts), (other, rights)] = sides.map(|side| self.store.open(side));
        let skeletons = |store: &Store, parts: &[Term]| {
            parts.iter().map(|&part| store.skeleton(store.type_of(part))).collect::<Vec<_>>()
        };
        if self.store.alike(sides[0], sides[1]) {
            return;
        }
        let is_alike = self.store.erase(op) == self.store.erase(other)
            && skeletons(self.store, &lefts) == skeletons(self.store, &rights);
        let is_constructor = matches!(
            op,
            Op::Construct(..)
                | Op::Pair
                | Op::Inl(_)
                | Op::Inr(_)
                | Op::Return
                | Op::Thunk
                | Op::Lambda(_)
                | Op::Mapping(_)
        );
        let (before, mut parts) = (found.len(), Vec::new());
        for position in (0..lefts.len()).filter(|_| is_alike) {
            parts.push(self.outside(op, position, lefts[0], [lefts[position], rights[position]], unbound));
        }
        // `M` is `M to x. return x`.
        if let Some(at) = (0..2).find(|&at| {
            self.store.op(sides[at]) == Op::To && self.store.alike(self.store.children(sides[at])[0], sides[1 - at])
        }) {
            let (first, rest) = (sides[1 - at], self.store.children(sides[at])[1]);
            let result = self
                .store
                .bound_type(Op::To, 1, self.store.type_of(first))
                .and_then(|ty| self.store.make(Op::Var(0, ty), &[]));
            let returned = result.and_then(|result| self.store.make(Op::Return, &[result])).ok();
            parts = vec![returned.and_then(|returned| self.outside(Op::To, 1, first, [rest, returned], unbound))];
        }
        let are_true = !parts.is_empty()
            && parts.into_iter().all(|part| {
                part.is_some_and(|sides| {
                    let is_label = self.store.sort(self.store.type_of(sides[0])) == Sort::Label;
                    let may_hold = is_constructor
                        || sides[0] == sides[1]
                        || (!is_label
                            && self.tester.test(self.store, &Claim { sides, conditions: conditions.to_vec() })
                                != Outcome::Fails);
                    may_hold.then(|| deep(|| self.places(sides, conditions, unbound, found))).is_some()
                })
            });
        found.truncate(if are_true { usize::MAX } else { before });
        found.extend((!are_true || !is_constructor).then_some((sides, usize::from(are_true) * IN_ITS_CONTEXT)));
    }

    /// Two children of one former, with a new variable for any that it binds there.
    fn outside(
        &mut self,
        op: Op,
        position: usize,
        first: Term,
        parts: [Term; 2],
        unbound: &mut Vec<Term>,
    ) -> Option<[Term; 2]> {
        if op.binds(position) == 0 {
            return Some(parts);
        }
        let ty = self.store.bound_type(op, position, self.store.type_of(first)).ok()?;
        let variable = fresh(self.store, ty)?;
        unbound.push(variable);
        let [left, right] = parts.map(|part| self.store.substitute(part, &[variable], 0).ok());
        Some([left?, right?])
    }

    /// If no test meets all the conditions: that a few of them make another one false.
    fn contradiction(&mut self, conditions: &[[Term; 2]]) -> Option<Claim> {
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

    fn widened(&mut self, claim: &Claim) -> Claim { let general = self.with_subterms_replaced(claim);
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
            for places in (1..(1_u64 << (count - usize::from(is_variable))))
                .filter(|places| (1..count as u32).contains(&places.count_ones()))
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

    /// Where nothing can be tested, Boyer and Moore's guess: a call that stands on both sides is any value.
    fn with_shared_calls_replaced(&mut self, claim: &Claim) -> Claim {
        let mut general = claim.clone();
        for (subterm, _) in self.subterms(claim) {
            let is_shared =
                general.sides.iter().all(|&side| side != subterm && occurrences(self.store, [side]).contains(&subterm));
            let variable = (is_shared && self.store.called(subterm).is_some())
                .then(|| fresh(self.store, self.store.type_of(subterm)))
                .flatten();
            general = variable
                .and_then(|variable| self.with_variable(&general, subterm, variable, u64::MAX))
                .unwrap_or(general);
        }
        general
    }
}

/// The induction hypotheses, for a second induction inside the first. Absent unless a lemma can assume them.
fn outer_hypotheses(case: &Open) -> Option<Vec<Law>> {
    let own = case.hypotheses.iter().filter(|given| given.name.as_str() == "ih").zip(1..);
    let renamed = |(given, number): (&Law, usize)| {
        let is_plain = given.premises.is_empty() && given.variables != MetaRange::NONE && case.guesses == 0;
        is_plain.then(|| Law { name: Name::new(&format!("outer{number}")), ..given.clone() })
    };
    own.map(renamed).collect()
}
