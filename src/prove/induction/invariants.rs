//! What a subterm has in common with its argument, so that a variable may take its place.
//!
//! In a claim about `f[xs]` and `g[xs]`, where tests show that `g[f[xs]]` is `g[xs]`, the second can be stated of
//! `f[xs]` too. The claim then speaks of `xs` only through `f[xs]`.

use super::Induction;
use super::conjecture::{Claim, fresh, occurrences, replaced};
use super::testing::Outcome;
use crate::kernel::{Op, Term};

impl Induction<'_> {
    /// The claim so restated, and the equations that lead back to it.
    pub(super) fn with_invariants(&mut self, claim: &Claim) -> Option<(Claim, Vec<Claim>)> {
        let store = &*self.store;
        let of_a_variable = |term: Term| match (store.op(term), store.children(term)) {
            (Op::Call(..), &[argument]) if matches!(store.op(argument), Op::Meta(_)) => Some((term, argument)),
            _ => None,
        };
        let mut calls: Vec<(Term, Term)> =
            occurrences(store, claim.terms()).into_iter().filter_map(of_a_variable).collect();
        calls.sort();
        calls.dedup();
        let (mut restated, mut invariants) = (claim.clone(), Vec::new());
        for (&(summary, variable), &(image, argument)) in
            calls.iter().flat_map(|one| calls.iter().map(move |other| (one, other)))
        {
            if summary == image || variable != argument || self.store.type_of(image) != self.store.type_of(variable) {
                continue;
            }
            let composed = self.store.make(self.store.op(summary), &[image]).ok()?;
            let invariant = Claim { sides: [composed, summary], conditions: Vec::new() };
            if self.tester.test(self.store, &invariant) == Outcome::Holds {
                restated = self.restated(&restated, summary, composed)?;
                invariants.push(invariant);
            }
        }
        (!invariants.is_empty()).then_some((restated, invariants))
    }

    /// A condition is shown by rewriting, but a side is matched. So in a side, a new variable stands for `summary`.
    fn restated(&mut self, claim: &Claim, summary: Term, composed: Term) -> Option<Claim> {
        let variable = fresh(self.store, self.store.type_of(summary))?;
        let mut with =
            |by: Term| claim.try_map(|term| replaced(self.store, term, &mut |part| (part == summary).then_some(by)));
        let (sides, mut conditions) = (with(variable)?.sides, with(composed)?.conditions);
        conditions.extend((sides != claim.sides).then_some([composed, variable]));
        Some(Claim { sides, conditions })
    }
}
