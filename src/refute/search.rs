//! The search in ECBPV: its trials on the machine, and what makes an instance a fair one.

use super::explore::TRIAL_WORK;
use super::generate::draft::{Draft, Node};
use super::generate::setting::{Aliases, Setting, Types, cells_in, choose_aliases, choose_types, plain_types};
use super::generate::values::Generator;
use super::smaller::smallest;
use super::tidy::tidy;
use super::trial::Trial;
use super::{
    Budgeted, Candidate, Choices, Counterexample, Effort, Finding, Judge, Progress, SHRINK_WORK, Trials, Tried, explore,
};
use crate::kernel::{CellId, Law, Relation, Store, Term};
use crate::machine::{Limits, Machine, Unfinished, are_apart};
use rustc_hash::FxHashMap;

/// Added to every budget, so that a large claim gets several trials too.
const WORK_PER_NODE: u64 = 48;
/// The most branches in one run of a trial.
const BRANCHES: u32 = 4096;
/// The fuel of one run, besides what the size of the claim adds. It doubles whenever most runs use it up.
const FIRST_FUEL: u64 = 4000;
/// The machine keeps what it builds until a run ends, so this bounds its memory.
const MAX_FUEL: u64 = 4_000_000;
/// What is charged for the parts of the search that are not runs.
const SETTING_WORK: u64 = 200;
const TERM_WORK: u64 = 24;
const PROOF_WORK: u64 = 20_000;
/// Spent on trying to refute an instance of a hypothesis, which is far quicker than failing to prove it.
const HYPOTHESIS_WORK: u64 = 3000;
/// A counterexample of more nodes than this is compared with a few others.
const SMALL_ENOUGH: u32 = 16;
const SECOND_OPINIONS: u32 = 3;

/// Looks for an instance of `law` that meets its hypotheses, and a context in which its sides behave differently.
pub(crate) fn search(store: &mut Store, law: &Law, effort: Effort, seed: u64, judge: &mut dyn Judge) -> Finding {
    let mut search = Search::new(store, law, seed, judge);
    let nodes = (store.size(law.left) as usize + store.size(law.right) as usize).min(store.weight()) as u64;
    let effort = Effort { work: effort.work + (WORK_PER_NODE * nodes).min(Effort::FULL.work), ..effort };
    let Some(found) = search.explore(store, effort) else {
        return Finding::Survived { instances: search.progress.instances.len() };
    };
    let (again, end) = (
        Effort { work: 2 * search.progress.work + Effort::QUICK.work, confirmations: 0 },
        search.progress.work + SHRINK_WORK,
    );
    search.progress.limit = end;
    let mut best = smallest(store, &mut search, found);
    // Shrinking keeps the types and the gist of what it is given, so another find may end up much smaller.
    let plain = plain_types(store, law);
    let is_plain = |small: &Counterexample| Some(&small.candidate.instance.types) == plain.as_ref();
    for round in 0..SECOND_OPINIONS {
        let wants_plain = round == 0 && !is_plain(&best);
        if (best.candidate.size(store) <= SMALL_ENOUGH && !wants_plain) || search.progress.work + 2 * again.work > end {
            break;
        }
        (search.seed, search.types) = (search.seed.wrapping_add(1), plain.clone().filter(|_| wants_plain));
        let Some(found) = search.explore(store, again) else { continue };
        search.progress.limit = end;
        let other = smallest(store, &mut search, found);
        best = std::cmp::min_by_key(best, other, |small| {
            (small.candidate.size(store) - u32::from(is_plain(small)), !is_plain(small))
        });
    }
    Finding::Found(tidy(store, &mut search, best))
}

pub(super) struct Search<'a> {
    pub(super) law: &'a Law,
    pub(super) judge: &'a mut dyn Judge,
    seed: u64,
    /// If present, the only choice of abstract types to try.
    types: Option<Types>,
    cells: Vec<CellId>,
    machine: Machine<Term>,
    limits: Limits,
    pub(super) progress: Progress,
    /// What the judge said of each instance of a hypothesis, by its sides.
    hypotheses: FxHashMap<(usize, Term, Term), bool>,
}

impl<'a> Search<'a> {
    fn new(store: &Store, law: &'a Law, seed: u64, judge: &'a mut dyn Judge) -> Self {
        let cells = cells_in(store, law.premises.iter().chain([law]).flat_map(|law| [law.left, law.right]));
        let size = u64::from(store.size(law.left).max(store.size(law.right)));
        let limits =
            Limits { fuel: (FIRST_FUEL + 8 * size).min(MAX_FUEL), branches: BRANCHES, deadline: judge.deadline() };
        let (machine, progress, hypotheses) = Default::default();
        Self { law, judge, seed, types: None, cells, machine, limits, progress, hypotheses }
    }

    /// Builds and runs the two programs. It is a counterexample if they differ and the candidate is a fair one.
    pub(super) fn confirm(&mut self, store: &mut Store, mut candidate: Candidate) -> Option<Counterexample> {
        candidate.drop_unused(store);
        let before = store.weight();
        let programs = candidate.programs(store, self.law);
        let visited =
            u64::from(store.size(self.law.left).saturating_add(store.size(self.law.right))).min(self.limits.fuel);
        self.progress.work += TRIAL_WORK + 4 * visited.min(100_000) + TERM_WORK * (store.weight() - before) as u64;
        let programs = programs?;
        let limits = Limits { fuel: (4 * self.limits.fuel).min(Limits::EVAL.fuel), ..self.limits };
        let [left, right] = programs.map(|program| {
            let behaviour = self.machine.observe(&mut &*store, program, limits);
            self.progress.work += self.machine.spent();
            behaviour.ok()
        });
        let separates = are_apart(&left?, self.law.relation, &right?) && self.is_fair(store, &candidate);
        separates.then_some(Counterexample { candidate, programs })
    }

    fn explore(&mut self, store: &mut Store, effort: Effort) -> Option<Counterexample> {
        let (seed, (draft, machine, settings, confirmations, starved)) = (self.seed, Default::default());
        explore(
            &mut Round { search: self, store, effort, draft, machine, settings, confirmations, starved },
            seed,
            effort.work,
        )
    }

    /// Whether the sides behave differently in this trial.
    fn run(&mut self, machine: &mut Machine<Node>, trial: &mut Trial) -> Result<bool, Unfinished> {
        let mut run = |side: Term| {
            let limits = Limits {
                fuel: self.limits.fuel.min(self.progress.limit.saturating_sub(self.progress.work)),
                ..self.limits
            };
            let program = trial.program(side);
            let behaviour = machine.observe(trial, program, limits);
            self.progress.work += machine.spent();
            behaviour.map(|behaviour| (behaviour, machine.spent() > limits.fuel))
        };
        let [(left, is_cut), (right, is_other_cut)] = [run(self.law.left)?, run(self.law.right)?];
        self.progress.work += (left.len() * right.len() / 16) as u64
            * u64::from(is_cut || is_other_cut || self.law.relation == Relation::Below);
        match are_apart(&left, self.law.relation, &right) {
            false if is_cut || is_other_cut => Err(Unfinished::Fuel(self.limits.fuel)),
            differs => Ok(differs),
        }
    }

    /// Whether a run shows that a hypothesis fails. That is far quicker than building the instance to find out.
    fn fails_a_condition(&mut self, machine: &mut Machine<Node>, trial: &mut Trial) -> bool {
        trial.conditions().into_iter().any(|programs| {
            let [left, right] = programs.map(|program| {
                let behaviour = machine.run(trial, program, self.limits);
                self.progress.work += machine.spent();
                behaviour.ok()
            });
            left.zip(right).is_some_and(|(left, right)| left != right)
        })
    }

    fn is_fair(&mut self, store: &mut Store, candidate: &Candidate) -> bool {
        let before = store.weight();
        let is_fair = self.meets_hypotheses(store, candidate).unwrap_or(false) && self.judge.admits(store, candidate);
        self.progress.work += TERM_WORK * (store.weight() - before) as u64;
        is_fair
    }

    fn meets_hypotheses(&mut self, store: &mut Store, candidate: &Candidate) -> Option<bool> {
        let mut open = Vec::new();
        for (position, given) in self.law.premises.iter().enumerate() {
            let equation = self.law.premise(store, &candidate.instance, given).ok()?.equation;
            let key = (position, equation.left, equation.right);
            self.progress.work += SETTING_WORK;
            match self.hypotheses.get(&key) {
                Some(&holds) if holds => continue,
                Some(_) => return Some(false),
                None => {}
            }
            let hypothesis = candidate.hypothesis(store, self.law, given)?;
            let mut silent = Silent;
            let mut test = Search::new(store, &hypothesis, self.seed, &mut silent);
            let is_false = test.explore(store, Effort { work: HYPOTHESIS_WORK, confirmations: 0 }).is_some();
            self.progress.work += test.progress.work;
            if is_false {
                self.hypotheses.insert(key, false);
                return Some(false);
            }
            open.push((key, hypothesis));
        }
        Some(open.into_iter().all(|(key, hypothesis)| {
            self.progress.work += PROOF_WORK;
            *self.hypotheses.entry(key).or_insert_with(|| self.judge.proves(store, &hypothesis))
        }))
    }
}

/// What the trials under one seed have in common.
struct Round<'a, 'b> {
    search: &'a mut Search<'b>,
    store: &'a mut Store,
    effort: Effort,
    draft: Draft,
    machine: Machine<Node>,
    settings: FxHashMap<(Types, Aliases), Option<Setting>>,
    confirmations: u64,
    /// Above zero when most recent runs have used up their fuel.
    starved: i32,
}

impl Budgeted for Round<'_, '_> {
    fn progress(&mut self) -> &mut Progress {
        &mut self.search.progress
    }

    fn is_cancelled(&self) -> bool {
        self.search.judge.is_cancelled()
    }
}

impl Trials for Round<'_, '_> {
    type Found = Counterexample;

    fn trial(&mut self, choices: &mut Choices) -> Tried<Counterexample> {
        self.attempt(choices).unwrap_or(Tried::Abandoned)
    }
}

impl Round<'_, '_> {
    fn attempt(&mut self, choices: &mut Choices) -> Option<Tried<Counterexample>> {
        let Self { search, store, effort, draft, machine, settings, confirmations, starved } = self;
        let law = search.law;
        search.progress.work += draft.settle() + (law.variables.iter().len() + law.types.len()) as u64;
        let mut types = search.types.clone().or_else(|| choose_types(store, law, choices))?;
        let aliases = choose_aliases(store, law, &mut types, &search.cells, choices)?;
        let setting = settings.entry((types, aliases)).or_insert_with_key(|chosen| {
            search.progress.work += SETTING_WORK + 16 * law.variables.iter().len() as u64;
            let setting = Setting::new(store, law, chosen.clone(), &search.cells, draft)?;
            Some(Setting { has_recursion: search.judge.allows_recursion(), ..setting })
        });
        let setting = setting.as_ref()?;
        draft.clear();
        let mut trial = Trial::new(Generator::new(store, draft, setting, Some(choices)), law)?;
        if setting.has_data && search.fails_a_condition(machine, &mut trial) {
            return None;
        }
        let differs = search.run(machine, &mut trial);
        *starved = (*starved + if let Err(Unfinished::Fuel(_)) = differs { 4 } else { -1 }).max(-40);
        if *starved > 0 {
            (search.limits.fuel, *starved) = ((2 * search.limits.fuel).min(effort.work).min(MAX_FUEL), 0);
        }
        if differs.ok()? {
            let candidate = trial.into_candidate()?;
            return search.confirm(store, candidate).map(Tried::Separated);
        }
        // Confirmations are spread over the whole search, since the first instances are all alike.
        let is_due = search.progress.instances.len() < effort.confirmations as usize
            && *confirmations * effort.work <= 16 * u64::from(effort.confirmations) * search.progress.work;
        let counts = if law.premises.is_empty() {
            // A run does not show that the variables which it left alone have any instance.
            setting.is_inhabited || trial.complete().is_some()
        } else if is_due {
            *confirmations += 1;
            trial.into_candidate().is_some_and(|instance| search.is_fair(store, &instance))
        } else {
            false
        };
        counts.then_some(Tried::Passed)
    }
}

/// The judge for a claim that has no hypotheses.
struct Silent;

impl Judge for Silent {
    fn proves(&mut self, _: &mut Store, _: &Law) -> bool {
        false
    }
}
