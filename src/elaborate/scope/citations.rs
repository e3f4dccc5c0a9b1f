//! Which laws a step of a chain may use.

use super::DefRole;
use crate::elaborate::{
    Assumption, AssumptionKind, ChainStep, Errors, ShippedLaw, Standing, View, needs_antisymmetry, shipped,
};
use crate::kernel::{Law, Relation, Store};
use crate::syntax::{Diagnostic, Fix, Ident, Reason};

/// All that a step may use, whether or not its relation lets it.
#[derive(Default)]
pub(crate) struct Citations<'a> {
    pub(crate) laws: Vec<&'a Law>,
    /// The axioms and lemmas among them.
    pub(crate) assumptions: Vec<&'a Assumption>,
}

impl<'a> View<'a> {
    /// The laws for a step of the claim `statement`, which gives `reason`.
    pub(crate) fn citations(
        self,
        statement: &'a Law,
        step: &ChainStep,
        reason: &Reason,
    ) -> Result<Citations<'a>, Errors> {
        let (mut citations, mut errors, mut failed) = (Citations::default(), Vec::new(), false);
        let in_force = shipped().laws.iter().filter(|law| law.holds_in(self.language()));
        if let Reason::By(_) = reason {
            let is_implied = |name: &str| match name {
                "beta_thunk" => step.short_forms.forces_a_thunk,
                "beta_fst" | "beta_snd" => step.short_forms.matches,
                "beta_fun" => step.short_forms.applies_a_function,
                _ => name == "numerals",
            };
            // As in any written induction, the cases need not cite the equations.
            let is_inductive = asks_for_induction(reason);
            let is_routine = |law: &ShippedLaw| {
                !law.is_principle() || ["bottom", "antisymmetry", "fixed_point"].contains(&law.family.as_str())
            };
            let implied = in_force.filter(|law| is_implied(law.family.as_str()) || (is_inductive && is_routine(law)));
            citations.laws.extend(implied.map(|law| &law.law));
        } else {
            citations.laws.extend(in_force.map(|law| &law.law).chain(&statement.premises));
            citations.laws.extend(self.equations().filter(|law| law.constants <= statement.constants));
            let axioms = self.scope.axioms.iter().filter(|(position, _)| *position < self.position);
            let may_hold = |law: &Law| {
                law.constants <= statement.constants && !matches!(self.language().standing(law), Standing::Fails(_))
            };
            axioms
                .filter(|(_, axiom)| axiom.law().is_some_and(may_hold))
                .for_each(|(_, axiom)| citations.assume(axiom));
        }
        let is_case = |name: &Ident| matches!(reason, Reason::Cases(..)) && name.name.as_str() == "ih";
        for name in reason.all_cited().into_iter().filter(|name| !is_case(name)) {
            if let Err(error) = self.cite(statement, name, &mut citations) {
                failed = true;
                errors.extend(error);
            }
        }
        if failed { Err(errors) } else { Ok(citations) }
    }

    /// A hypothesis hides a lemma of the same name. A shipped law or a definition is cited beside either.
    fn cite(self, statement: &'a Law, name: Ident, citations: &mut Citations<'a>) -> Result<(), Errors> {
        let family: Vec<_> = shipped().laws.iter().filter(|law| law.family == name.name).collect();
        let mut in_force = family.iter().any(|law| law.holds_in(self.language()));
        family.iter().filter(|law| law.holds_in(self.language())).for_each(|law| citations.add(&law.law));
        let def = self.scope.defs.find(self.position, name.name).map(|entry| entry.item.as_ref().map(|def| def.role));
        // A definition with an error has been reported.
        in_force |= def == Some(None);
        if let Some(Some(DefRole::Recursive)) = def {
            let equations =
                self.equations().filter(|law| law.name == name.name && law.constants <= statement.constants);
            equations.for_each(|law| citations.add(law));
            in_force = true;
        }
        if let Some(Some(DefRole::General)) = def {
            let is_needed =
                |law: &&ShippedLaw| ["unfold", "beta_fun", "beta_proj1", "beta_proj2"].contains(&law.family.as_str());
            shipped()
                .laws
                .iter()
                .filter(is_needed)
                .filter(|law| law.holds_in(self.language()))
                .for_each(|law| citations.add(&law.law));
            in_force = true;
        }
        if let Some(hypothesis) = statement.premises.iter().find(|premise| premise.name == name.name) {
            citations.add(hypothesis);
            return Ok(());
        }
        let (assumptions, text) = (&self.scope.assumptions, name.name.as_str());
        let error = |message: String| Diagnostic::new(name.span, message);
        let error = match assumptions.find(self.position, name.name).map(|entry| &entry.item) {
            Some(Some(Assumption { kind: AssumptionKind::Law(law), .. })) if law.constants > statement.constants => {
                error(format!("`{text}` rests on constants, and a source claim has none"))
            }
            Some(Some(assumption @ Assumption { kind: AssumptionKind::Law(_), .. })) => {
                citations.assume(assumption);
                return Ok(());
            }
            _ if in_force => return Ok(()),
            Some(None) => return Err(Vec::new()),
            Some(Some(_)) => error(format!("`{text}` is not a lemma or an axiom, so nothing follows from it")),
            None => match (family.first(), assumptions.declared_later(self.position, name.name)) {
                (Some(law), _) => match law.lacking(self.language()) {
                    Some(theory) => {
                        error(format!("`{text}` is a law of the theory `{}`, which is not in use", theory.name()))
                            .help(format!("add `use {}` at the top of the file", theory.name()))
                            .fix(Fix::Use(theory.name()))
                    }
                    None if needs_antisymmetry(&law.law) => {
                        error(format!("`{text}` does not hold where both `print` and `choose` are in use"))
                            .help("two such programs can each be below the other, and still differ")
                    }
                    None => crate::elaborate::resolve::names::need_beside_control(name.span),
                },
                (None, Some((position, _))) if position == self.position => {
                    error(format!("`{text}` cannot use itself"))
                }
                (None, Some((_, later))) => error(format!("`{text}` is stated only later"))
                    .related(later, "it is stated here")
                    .help("a step can use only what comes before it"),
                (None, None) => {
                    let laws = shipped()
                        .laws
                        .iter()
                        .map(|law| law.family)
                        .chain(statement.premises.iter().map(|premise| premise.name));
                    error(format!("there is no law, lemma or hypothesis `{text}`"))
                        .help("`ecbpv laws` lists the laws")
                        .suggest(text, laws.map(|name| name.as_str()).chain(assumptions.names(self.position)))
                }
            },
        };
        Err(vec![error])
    }
}

impl<'a> Citations<'a> {
    /// Those that may justify a step of this relation. An imported one may have a side that cannot be written here.
    pub(crate) fn usable(&self, store: &Store, relation: Relation) -> Vec<&'a Law> {
        let is_in_language = |law: &Law| (store.requires(law.left) | store.requires(law.right)).within(store.top());
        self.laws.iter().copied().filter(|law| relation.may_use(law.relation) && is_in_language(law)).collect()
    }

    pub(crate) fn add(&mut self, law: &'a Law) {
        if !self.laws.iter().any(|known| std::ptr::eq(*known, law)) {
            self.laws.push(law);
        }
    }

    fn assume(&mut self, assumption: &'a Assumption) {
        if let AssumptionKind::Law(law) = &assumption.kind {
            self.add(law);
            self.assumptions.push(assumption);
        }
    }
}

/// Whether the step cites `fixed_point` or `reach`, and so leaves the invariant to the search.
pub(crate) fn asks_for_induction(reason: &Reason) -> bool {
    reason.cited().iter().any(|name| ["fixed_point", "reach"].contains(&name.name.as_str()))
}
