//! A run for someone who is editing: it decides only the claims that it does not remember, and reports as it goes.

#[cfg(test)]
mod tests;

use super::decide::{Declaration, decide};
use super::library::Place;
use super::memory::{Fingerprints, Memory, Recalled};
use super::run::{Input, Run, Workers};
use super::settings::{Settings, Wants};
use super::verdict::{Checked, Kind, Report};
use crate::stack::with_shared_stack;
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::VecDeque;
use std::sync::Arc;
use std::sync::atomic::Ordering;
use std::sync::mpsc::channel;
use std::time::{Duration, Instant};

/// The least time between two interim reports.
const INTERVAL: Duration = Duration::from_millis(25);
/// A report with nothing in it is held back for this long, so that a quick verdict replaces the old one without a flicker.
const PATIENCE: Duration = Duration::from_millis(500);

/// Hears a report of the claims that are settled so far, and how many others there are.
pub(crate) type Interim<'a> = &'a dyn Fn(&Report, usize);

struct Live<'a> {
    run: Run<'a>,
    settings: &'a Settings,
    memory: &'a Memory,
    /// By script.
    prints: FxHashMap<usize, Arc<Fingerprints>>,
    met: FxHashSet<Place>,
    queue: VecDeque<Place>,
    /// Those of the queue that may have an error which nobody has seen yet.
    untyped: Vec<Place>,
}

/// The report is the one that `run` gives. There is none if the run is cancelled.
pub(crate) fn run_live(
    inputs: Vec<Input>,
    settings: &Settings,
    memory: &Memory,
    interim: Option<Interim>,
) -> Option<Report> {
    with_shared_stack(|| {
        let started = Instant::now();
        let mut run = Run::load(inputs, settings, &mut Workers::new(settings));
        run.library.memory = Some(memory);
        let (prints, met, queue, untyped) = Default::default();
        let mut live = Live { run, settings, memory, prints, met, queue, untyped };
        let report = live.finish(started, interim).filter(|_| !live.is_cancelled());
        memory.trim(live.met.len());
        report
    })
}

impl Live<'_> {
    fn finish(&mut self, started: Instant, interim: Option<Interim>) -> Option<Report> {
        let jobs = self.settings.jobs.unwrap_or_else(|| std::thread::available_parallelism().map_or(1, usize::from));
        let (sender, results) = channel();
        let (mut running, mut next_look, mut has_news) = (0, started + INTERVAL, true);
        std::thread::scope(|scope| {
            while !self.is_cancelled() {
                if running == 0 && self.queue.is_empty() {
                    let ready = self.ready();
                    if self.queue.is_empty() {
                        return Some(self.run.report(&ready));
                    }
                }
                while running < jobs
                    && let Some(place) = self.queue.pop_front()
                {
                    let (sender, check) = (sender.clone(), self.check(place));
                    scope.spawn(move || _ = sender.send((place, check())));
                    running += 1;
                }
                if interim.is_some() {
                    has_news |= self.find_errors();
                }
                if let Ok((place, checked)) = results.recv_timeout(INTERVAL / 2) {
                    self.run.library.checked.insert(place, checked);
                    (running, has_news) = (running - 1, true);
                }
                let now = Instant::now();
                if let Some(interim) = interim.filter(|_| has_news && now >= next_look) {
                    let ready = self.ready();
                    let (report, waiting) = (self.run.report(&ready), self.run.places.len() - ready.len());
                    if waiting > 0 && (!ready.is_empty() || !report.errors.is_empty() || now > started + PATIENCE) {
                        interim(&report, waiting);
                        has_news = false;
                    }
                    next_look = now + INTERVAL.max(5 * now.elapsed());
                }
            }
            None
        })
    }

    fn is_cancelled(&self) -> bool {
        self.settings.cancelled.as_ref().is_some_and(|cancelled| cancelled.load(Ordering::Relaxed))
    }

    /// The claims that are asked for and can be settled. Whatever the others wait for is recalled, or else queued.
    fn ready(&mut self) -> Vec<Place> {
        loop {
            let (Run { places, library, .. }, mut answers, mut lacking) =
                (&mut self.run, FxHashMap::default(), Vec::new());
            let ready =
                places.iter().copied().filter(|&place| library.is_ready(place, &mut answers, &mut lacking)).collect();
            lacking.retain(|&place| self.met.insert(place));
            if lacking.is_empty() {
                return ready;
            }
            // What an edit has just changed comes before what an earlier run left unfinished.
            lacking.retain(|&place| !self.recall(place));
            lacking.iter().rev().for_each(|&place| self.queue.push_front(place));
            self.untyped.extend(lacking);
        }
    }

    /// Says whether the claim was met before.
    fn recall(&mut self, place: Place) -> bool {
        let Some(prints) = self.prints(place.0) else { return false };
        match self.memory.recall(&self.run.library.scripts[place.0], &prints, place.1) {
            Recalled::Report(report) => _ = self.run.library.checked.insert(place, Ok(*report)),
            Recalled::Begun => self.queue.push_back(place),
            Recalled::Nothing => return false,
        }
        true
    }

    /// Absent if reports are to hold more than verdicts, since explanations and certificates are not kept.
    fn prints(&mut self, script: usize) -> Option<Arc<Fingerprints>> {
        let new = || Arc::new(Fingerprints::of(&self.run.library.scripts[script]));
        (self.settings.wants == Wants::default()).then(|| Arc::clone(self.prints.entry(script).or_insert_with(new)))
    }

    /// Takes the claims with an error out of the queue, so that no error waits for a search. Says whether there were any.
    fn find_errors(&mut self) -> bool {
        if self.untyped.is_empty() {
            return false;
        }
        let (settings, mut faulty) = (self.settings.clone().without_search(), FxHashSet::default());
        let queued = FxHashSet::from_iter(self.queue.iter().copied());
        for place in std::mem::take(&mut self.untyped).into_iter().filter(|place| queued.contains(place)) {
            if self.is_cancelled() {
                break;
            }
            match decide(Declaration::new(&self.run.library.scripts[place.0], place.1, &settings)) {
                Ok(_) => _ = self.prints(place.0).inspect(|prints| self.memory.begin(prints, place.1)),
                errors => {
                    self.run.library.checked.insert(place, errors);
                    faulty.insert(place);
                }
            }
        }
        self.queue.retain(|place| !faulty.contains(place));
        !faulty.is_empty()
    }
}

impl<'a> Live<'a> {
    /// The work of deciding one claim. Its verdict is kept even if the run is cancelled afterwards.
    fn check(&mut self, place: Place) -> impl FnOnce() -> Checked + use<'a> {
        let (script, prints) = (Arc::clone(&self.run.library.scripts[place.0]), self.prints(place.0));
        let (settings, memory) = (self.settings, self.memory);
        move || {
            let declaration = Declaration::new(&script, place.1, settings);
            let (clock, checked) = (declaration.clock.clone(), decide(declaration));
            // Only a deadline stops the machine, so an `eval` is whole even if the run was cancelled.
            if let (Ok(report), Some(prints)) = (&checked, &prints) {
                if !clock.has_run_out() || (report.kind == Kind::Eval && clock.deadline.is_none()) {
                    memory.keep(&script, prints, place.1, report);
                } else {
                    memory.begin(prints, place.1);
                }
            }
            checked
        }
    }
}
