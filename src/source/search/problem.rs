//! Two expressions to tell apart, and the trials that look for a program which does.

use super::instance::Instance;
use super::smaller::Shrinker;
use super::trial::Trial;
use crate::kernel::Relation;
use crate::machine::are_apart;
use crate::name::Name;
use crate::refute::{Budgeted, Choices, Progress, SHRINK_WORK, Trials, Tried, explore, shrink};
use crate::source::language::{Effectful, Form, Meta, Term, World};
use crate::source::semantics::observe;
use crate::source::translation::Table;

/// A trial that takes more steps than this, beyond the size of the sides, is given up.
const TRIAL_FUEL: usize = 2_000;
const RECURSION_FUEL: usize = 8_000;
/// What a trial costs besides its steps: filling a hole, and judging a whole instance.
const HOLE_WORK: usize = 6;
const INSTANCE_WORK: usize = 1_000;

pub(super) struct Problem<'a> {
    pub(super) world: &'a World,
    /// Each side is run by the strategy of its translation, and a program has only forms that both cover.
    pub(super) tables: [&'a Table; 2],
    pub(super) metas: &'a [Meta],
    pub(super) sides: [Term; 2],
    pub(super) relation: Relation,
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

pub(super) struct Search<'a> {
    pub(super) problem: &'a Problem<'a>,
    effort: &'a Effort<'a>,
    judge: &'a mut dyn FnMut(&Instance) -> bool,
    progress: Progress,
}

impl Search<'_> {
    pub(super) fn separates(&mut self, instance: &Instance) -> bool {
        self.progress.work += INSTANCE_WORK as u64;
        (self.judge)(instance)
    }
}

impl Budgeted for Search<'_> {
    fn progress(&mut self) -> &mut Progress {
        &mut self.progress
    }

    fn is_cancelled(&self) -> bool {
        (self.effort.is_late)()
    }
}

impl Trials for Search<'_> {
    type Found = Instance;

    fn trial(&mut self, choices: &mut Choices) -> Tried<Instance> {
        let problem = self.problem;
        self.progress.work += (problem.metas.len() * HOLE_WORK) as u64;
        let Some(mut trial) = Trial::new(problem, choices) else { return Tried::Abandoned };
        let allowance = if problem.world.has_recursion() { RECURSION_FUEL } else { TRIAL_FUEL }
            + 24 * problem.sides[0].size().max(problem.sides[1].size());
        let mut spent = 0;
        let mut run = |side: usize| {
            let (program, mut fuel) = (trial.start(side), allowance);
            let seen = observe(problem.world, problem.tables[side].strategy, &program, &mut fuel, &mut trial);
            spent += allowance - fuel;
            seen.ok().map(|seen| seen.behaviour)
        };
        let differs = run(0).and_then(|left| Some(are_apart(&left, problem.relation, &run(1)?)));
        self.progress.work += (spent + trial.size() * HOLE_WORK) as u64;
        let Some(differs) = differs else { return Tried::Abandoned };
        let is_judged =
            (differs || problem.is_about_translations) && !self.progress.instances.contains(&trial.fingerprint());
        let found = is_judged.then(|| trial.complete()).filter(|instance| self.separates(instance));
        found.map_or(Tried::Passed, Tried::Separated)
    }
}

impl Problem<'_> {
    /// The first instance that `separates` the sides, shrunk. Otherwise how many different ones were run.
    pub(super) fn search(
        &self,
        effort: &Effort,
        separates: &mut dyn FnMut(&Instance) -> bool,
    ) -> Result<Instance, usize> {
        let mut search = Search { problem: self, effort, judge: separates, progress: Progress::default() };
        let best = explore(&mut search, effort.seed, effort.work as u64).ok_or(search.progress.instances.len())?;
        search.progress.allow(SHRINK_WORK);
        let mut shrinker = Shrinker { search, best };
        shrink(&mut shrinker);
        Ok(shrinker.best)
    }

    pub(super) fn programs(&self, instance: &Instance) -> [Term; 2] {
        let programs = self.sides.each_ref().map(|side| instance.program(self, side));
        programs.each_ref().map(|program| instance.with_first_writes(self, program.clone(), &programs))
    }

    pub(super) fn covers(&self, form: &Form) -> bool {
        self.tables.iter().all(|table| table.covers(form)) && form.missing_theory(self.world).is_none()
    }

    pub(super) fn can_bind(&self) -> bool {
        self.tables.iter().all(|table| table.binds_any_operand() && table.has_clause("variable"))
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
