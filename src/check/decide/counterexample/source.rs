//! Counterexamples that are source programs.

use crate::check::decide::declaration::{Declaration, Subject};
use crate::check::verdict::{Choice, Refutation};
use crate::elaborate::{Options, shipped};
use crate::kernel::{Law, Relation, Store, Term};
use crate::machine::{self, Limits};
use crate::prove;
use crate::refute::Effort;
use crate::source::{self, Counterexample, Translated};

/// Even the first look at a claim is worth this much, since a source trial is dearer than one in ECBPV.
const LEAST_WORK: u64 = 200_000;

impl Declaration<'_> {
    /// A source counterexample to the claim that these steps make, or else how many instances were run.
    pub(in crate::check::decide) fn source_counterexample(
        &self,
        subject: Subject,
        steps: std::ops::Range<usize>,
        relation: Relation,
        effort: Effort,
        faults: &mut Vec<String>,
    ) -> Result<Refutation, usize> {
        let is_late = || self.clock.has_run_out();
        let within = |work: u64| source::Effort {
            work: work.max(LEAST_WORK) as usize,
            seed: self.settings.seed,
            is_late: &is_late,
        };
        let Counterexample { types, terms, context, script } = match subject {
            Subject::Claim(statement) => {
                statement.refute(steps, relation, &within(effort.work), &mut |instance| self.holds(instance))?
            }
            Subject::Obligation(_, _, 0) if !self.settings.audit => return Err(0),
            Subject::Obligation(all, obligation, most) => {
                all.refute(obligation, &within(effort.work.min(most)), behaviour)?
            }
        };
        let types = types.into_iter().map(|(name, ty)| Choice::Type(name, ty));
        let choices = types.chain(terms.into_iter().map(|(head, body)| Choice::Term(head, body))).collect();
        Refutation::replayed(script, relation, choices, Some(context)).ok_or_else(|| {
            faults.push("the script of a source counterexample did not run as the search did".into());
            0
        })
    }

    /// Whether the shipped laws prove an instance of a hypothesis.
    fn holds(&self, instance: &Translated) -> bool {
        let (view, mut store) = (self.view(), self.script.store.clone());
        let laws = shipped().laws.iter().filter(|shipped| shipped.holds_in(view.language()));
        let laws: Vec<&Law> = laws.map(|shipped| &shipped.law).collect();
        let elaborated =
            view.claim(&mut store, &instance.claim, Options { types: &instance.types, ..Options::default() });
        elaborated.is_ok_and(|claim| prove::holds(&mut store, &laws, &claim.law, &self.clock))
    }
}

fn behaviour(store: &Store, program: Term) -> Option<source::Behaviour> {
    let outcomes = machine::run(store, program, Limits::EVAL).ok()?.into_iter();
    Some(outcomes.map(|outcome| source::Outcome::of_machine(store, store.type_of(program), outcome)).collect())
}
