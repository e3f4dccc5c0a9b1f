//! The lemmas that would close a stuck case: its own equation, and those at the places where its sides differ.

use super::Induction;
use super::attempt::Open;
use super::conjecture::{Claim, fresh, is_condition, metas_of, weight};
use super::examine::Urgency;
use super::testing::Outcome;
use crate::kernel::{Law, MetaId, MetaRange, Op, Sort, Store, Term, TypeNode};
use crate::name::Name;
use crate::prove::budget::Search;
use crate::stack::deep;
use crate::values::is_void;

const MAX_WEIGHT: usize = 80;

/// What each of these adds to the cost of a lemma.
const WITHOUT_THE_HYPOTHESIS: usize = 3;
const IN_ITS_CONTEXT: usize = 2;
const UNTESTED: usize = 4;
const SECOND_INDUCTION: usize = 4;

impl Induction<'_> {
    /// Each with its cost.
    pub(super) fn generalisations(&mut self, case: &Open) -> Search<Vec<(Law, usize)>> {
        let (conditions, mut claims, mut unbound) = (&case.stuck.conditions, Vec::new(), Vec::new());
        let general: Vec<Law> = case.statement.premises.iter().filter(|given| !is_condition(given)).cloned().collect();
        // A hypothesis about one of the claim's values keeps that value from being an accumulator.
        let is_value = |meta| case.statement.variables.position(meta).is_some() && !is_function(self.store, meta);
        let is_universal = |given: &&Law| !metas_of(self.store, [given.left, given.right]).into_iter().any(is_value);
        let (universal, known): (Vec<Law>, _) =
            (general.iter().filter(is_universal).cloned().collect(), &conditions[..case.stuck.known]);
        if let Some(negated) = self.contradiction(conditions) {
            claims.push((self.widened(&negated), 0, &[][..]));
        }
        for (position, &sides) in case.stuck.forms.iter().enumerate() {
            let unused = usize::from(position == 0 && case.stuck.forms.len() > 1) * WITHOUT_THE_HYPOTHESIS;
            let mut places = Vec::new();
            self.places(sides, conditions, &mut unbound, &mut places);
            for (sides, cost) in places {
                let (claim, cost) = (Claim { sides, conditions: conditions.clone() }, cost + unused);
                if weight(self.store, sides) > MAX_WEIGHT {
                    continue;
                }
                let is_free = self.tester.test(self.store, &Claim { sides, conditions: Vec::new() }) == Outcome::Holds;
                match if is_free { Outcome::Holds } else { self.tester.test(self.store, &claim) } {
                    Outcome::Holds => claims
                        .extend(self.true_forms(&claim).into_iter().map(|(claim, own)| (claim, cost + own, &[][..]))),
                    Outcome::Fails if general.is_empty() => {}
                    _ => {
                        let claim = Claim { sides, conditions: known.to_vec() };
                        let guess = self.with_shared_calls_replaced(&claim);
                        claims.extend(
                            (universal.len() < general.len()).then(|| (guess.clone(), cost + UNTESTED, &universal[..])),
                        );
                        claims.extend([(guess, cost + UNTESTED, &general[..]), (claim, cost + 2 * UNTESTED, &general)]);
                    }
                }
            }
            self.spend(0)?;
        }

        let outer = outer_hypotheses(case).filter(|_| general.is_empty()).unwrap_or_default();
        if !outer.is_empty() {
            claims.push((Claim { sides: case.stuck.forms[0], conditions: known.to_vec() }, SECOND_INDUCTION, &outer));
        }
        let bound: Vec<_> = case.statement.variables.iter().chain(metas_of(self.store, unbound)).collect();
        let mut lemmas = Vec::new();
        for (claim, cost, general) in claims {
            let spare: Vec<_> =
                bound.iter().copied().filter(|&meta| is_void(self.store, self.store.meta(meta).ty)).collect();
            lemmas.extend(
                self.statements.close(self.store, &case.statement, &claim, general, &spare).map(|lemma| (lemma, cost)),
            );
        }
        self.spend(20 * lemmas.len()).map(|()| lemmas)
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
}

/// The induction hypotheses, for a second induction inside the first. Absent unless a lemma can assume them.
fn outer_hypotheses(case: &Open) -> Option<Vec<Law>> {
    let own = case.hypotheses.iter().filter(|given| given.name.as_str() == "ih").zip(1..);
    let renamed = |(given, number): (&Law, usize)| {
        let is_plain = given.premises.is_empty()
            && given.variables != MetaRange::NONE
            && case.guesses == 0
            && case.stuck.split.is_some_and(|split| split.urgency == Urgency::Awaited);
        is_plain.then(|| Law { name: Name::new(&format!("outer{number}")), ..given.clone() })
    };
    own.map(renamed).collect()
}

fn is_function(store: &Store, meta: MetaId) -> bool {
    let own = store.meta(meta);
    !own.holes.is_empty()
        || store.sort(own.ty) != Sort::Value
        || matches!(store.type_node(own.ty), TypeNode::Map(..) | TypeNode::Thunk(_))
}
