//! Two expressions to tell apart, and the trials that look for a program which does.

use super::instance::Instance;
use super::shrink::shrink;
use super::trial::Trial;
use crate::name::Name;
use crate::refute::Choices;
use crate::source::language::{Effectful, Form, Meta, Term, World};
use crate::source::semantics::evaluate;
use crate::source::translation::Table;
use rustc_hash::FxHashSet;

/// A trial that takes more steps than this, beyond the size of the sides, is given up.
const TRIAL_FUEL: usize = 2_000;
/// What a trial costs besides its steps: setting it up, filling a hole, and judging a whole instance.
const TRIAL_WORK: usize = 40;
const HOLE_WORK: usize = 6;
const INSTANCE_WORK: usize = 1_000;

pub(super) struct Problem<'a> {
    pub(super) world: &'a World,
    /// Each side is run by the strategy of its translation, and a program has only forms that both cover.
    pub(super) tables: [&'a Table; 2],
    pub(super) metas: &'a [Meta],
    pub(super) sides: [Term; 2],
    pub(super) ty: &'a Effectful,
    /// A `nat` cell of the context's own. Where nothing may print, it can keep the marks instead.
    pub(super) tally: Option<Name>,
    /// Hypotheses may ask for fillings that print nothing.
    pub(super) has_hypotheses: bool,
    /// The sides behave alike in the source, and it is their translations that may not.
    pub(super) is_about_translations: bool,
}

/// The work that a search may do.
pub(crate) struct Effort<'a> {
    /// In steps of a run.
    pub(crate) work: usize,
    pub(crate) seed: u64,
    /// The safety net: whether the claim's time is up.
    pub(crate) is_late: &'a (dyn Fn() -> bool + Sync),
}

impl Problem<'_> {
    /// The first instance that `separates` the sides, shrunk. Otherwise how many different ones were run.
    pub(super) fn search(
        &self,
        effort: &Effort,
        separates: &mut dyn FnMut(&Instance) -> bool,
    ) -> Result<Instance, usize> {
        let (mut choices, mut seen) = (Choices::new(effort.seed), FxHashSet::default());
        let size = self.sides[0].size().max(self.sides[1].size());
        let (allowance, mut work) = (TRIAL_FUEL + 24 * size, 0);
        while work < effort.work && !(effort.is_late)() && choices.begin() {
            work += TRIAL_WORK + self.metas.len() * HOLE_WORK;
            let Some(mut trial) = Trial::new(self, &mut choices) else { continue };
            let mut fuel = allowance;
            let mut run = |side: usize| {
                let program = trial.start(side);
                evaluate(self.world, self.tables[side].strategy, &program, &mut fuel, &mut trial).ok()
            };
            let differs = run(0).and_then(|left| Some(left != run(1)?));
            work += allowance - fuel + trial.size() * HOLE_WORK;
            if differs.is_none()
                || !seen.insert(trial.fingerprint())
                || (differs == Some(false) && !self.is_about_translations)
            {
                continue;
            }
            work += INSTANCE_WORK;
            let instance = trial.complete();
            if separates(&instance) {
                return Ok(shrink(self, instance, effort, separates));
            }
        }
        Err(seen.len())
    }

    pub(super) fn programs(&self, instance: &Instance) -> [Term; 2] {
        let programs = self.sides.each_ref().map(|side| instance.program(self, side));
        programs.each_ref().map(|program| instance.with_first_writes(self, program.clone(), &programs))
    }

    pub(super) fn covers(&self, form: &Form) -> bool {
        self.tables.iter().all(|table| table.covers(form))
    }

    /// `let name = bound in scope`, or the application that means the same.
    pub(super) fn binding(&self, name: &str, bound: Term, scope: Term) -> Term {
        if self.covers(&Form::Let) {
            Form::Let.binding(&[name], [bound, scope])
        } else {
            Form::Apply.of([Form::Lambda.binding(&[name], [scope]), bound])
        }
    }
}
