//! A proof that the kernel has accepted, step for step in Coq.

use super::definitions::{Definitions, Scope, Shown};
use super::library::is_quiet;
use super::statement::Statement;
use super::theorem::Theorem;
use super::{Written, outside};
use crate::elaborate::{Assumption, Language, Theory};
use crate::kernel::{Fact, FactId, Goal, Law, Relation, Step, Store};
use crate::prove::Proof;
use crate::stack::deep;
use rustc_hash::FxHashMap;

pub(super) struct Replay<'a> {
    pub(super) out: Definitions<'a>,
    pub(super) language: &'a Language,
    pub(super) claim: &'a Law,
    pub(super) lemmas: &'a [&'a Assumption],
    /// Of the step of the chain that is at hand.
    laws: &'a [&'a Law],
    facts: &'a [Fact],
    done: FxHashMap<(FactId, Scope), Shown>,
    pub(super) theorem: Theorem,
}

/// The claim as a theorem. There is a proof for each goal, and `lemmas` has all that those cite.
pub(crate) fn export(
    store: &mut Store,
    language: &Language,
    claim: &Law,
    steps: &[(&Goal, &Proof)],
    lemmas: &[&Assumption],
) -> Written<Theorem> {
    let statement = Statement::new(store, claim, "open_term Γ")?;
    let conclusion = statement.conclusion(store, claim)?;
    let has = |relation: Relation| claim.premises.iter().chain([claim]).any(|law| law.relation == relation);
    if has(Relation::Below) && !is_quiet(language) {
        return outside("the library has `<=` only where the only effect is `diverge`");
    }
    if has(Relation::Equivalent) && language.uses(Theory::Rec) {
        return outside("the library's contexts have no `rec`");
    }
    let (Statement { names, parameters, givens }, (trusts, body, last_step, citations)) =
        (statement, Default::default());
    let is_particular = has(Relation::Below) || !givens.is_empty();
    let theorem = Theorem { parameters, givens, trusts, conclusion, body, last_step, citations, is_particular };
    let (out, done, top) = (Definitions::new(store, names), FxHashMap::default(), Scope::default());
    let mut replay = Replay { out, language, claim, lemmas, laws: &[], facts: &[], done, theorem };
    let mut whole = replay.out.congruence(Relation::Equal, [claim.left; 2], top, &[])?;
    for (goal, proof) in steps {
        if proof.lemmas.is_some() {
            return outside("its proof is by induction");
        }
        (replay.laws, replay.facts) = (&goal.laws, &proof.facts);
        replay.done.clear();
        let step = replay.fact(proof.last, top)?;
        whole = replay.out.then(&whole, &step, top)?;
    }
    Ok(Theorem { body: replay.out.text, last_step: whole.at(claim.relation), ..replay.theorem })
}

impl Replay<'_> {
    pub(super) fn fact(&mut self, fact: FactId, scope: Scope) -> Written<Shown> {
        if let Some(known) = self.done.get(&(fact, scope)) {
            return Ok(known.clone());
        }
        let shown = deep(|| self.fact_anew(fact, scope))?;
        Ok(self.done.entry((fact, scope)).or_insert(shown).clone())
    }

    fn fact_anew(&mut self, fact: FactId, scope: Scope) -> Written<Shown> {
        let Fact { step, shows } = &self.facts[fact.0 as usize];
        let sides = [shows.left, shows.right];
        match step {
            _ if self.out.store.alike(shows.left, shows.right) => {
                self.out.congruence(Relation::Equal, sides, scope, &[])
            }
            Step::Symmetry(other) => self.fact(*other, scope).and_then(|shown| self.out.reversed(&shown, scope)),
            Step::Transitivity(first, second) => {
                let (first, second) = (self.fact(*first, scope)?, self.fact(*second, scope)?);
                self.out.then(&first, &second, scope)
            }
            Step::Congruence(_, facts) => {
                let mut parts = Vec::new();
                for (position, &part) in facts.iter().enumerate() {
                    let inside = self.out.inside(scope, shows.left, position)?;
                    parts.push(self.fact(part, inside)?);
                }
                let relation = parts.iter().map(|part| part.relation).max().unwrap_or(Relation::Equal);
                self.out.congruence(relation, sides, scope, &parts)
            }
            Step::Law { law, instance, premises } => {
                self.law(self.laws[*law as usize], instance, premises, *shows, scope)
            }
            Step::Conversion(_) => outside("no proof of it was found that takes one law at a time"),
            _ => outside("its proof takes a number or a data type apart, or unfolds a recursion"),
        }
    }
}
