//! Verdicts that are kept from one run to the next, by what they rest on.
//!
//! What is kept is a claim's own check. Whether the lemmas under it stand is settled again in each run.

mod fingerprints;
mod moving;

pub(super) use fingerprints::Fingerprints;

use super::load::Script;
use super::verdict::ClaimReport;
use crate::elaborate::Assumption;
use crate::prove::Clock;
use crate::syntax::{Source, Word, words_within};
use fingerprints::{Fingerprint, fingerprint};
use moving::Move;
use rustc_hash::FxHashMap;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

/// How many entries are kept besides those of the largest run, for other files and for edits that are undone.
const SPARE: usize = 4_096;

/// For runs that all have the same settings.
#[derive(Default)]
pub(crate) struct Memory(Mutex<Entries>);

#[derive(Default)]
struct Entries {
    /// Each with the time of its last use, which is a count of uses.
    by_fingerprint: FxHashMap<Fingerprint, (u64, Entry)>,
    time: u64,
    largest_run: usize,
}

#[derive(Clone)]
enum Entry {
    /// A claim that was met, and whose check has not ended.
    Begun,
    /// The report has an empty source, so that it keeps no old text alive.
    Claim(Arc<(ClaimReport, Vec<Word>)>),
    /// Whether an imported axiom passed its tests.
    Test(bool),
}

pub(super) enum Recalled {
    Report(Box<ClaimReport>),
    Begun,
    Nothing,
}

impl Memory {
    pub(super) fn recall(&self, script: &Script, prints: &Fingerprints, position: usize) -> Recalled {
        let Some(&key) = prints.claims.get(&position) else { return Recalled::Nothing };
        match self.get(key) {
            Some(Entry::Claim(kept)) => {
                let (mut report, now) = (kept.0.clone(), words_within(&prints.words, script.decls[position].span));
                let moving = Move {
                    words: [&kept.1, now],
                    sources: [&kept.0.source, &script.source],
                    target: Some((script, position)),
                };
                moving.report(&mut report).map_or(Recalled::Nothing, |()| Recalled::Report(Box::new(report)))
            }
            Some(_) => Recalled::Begun,
            None => Recalled::Nothing,
        }
    }

    /// Notes that a claim has no error, so that a later run can put newer claims before it.
    pub(super) fn begin(&self, prints: &Fingerprints, position: usize) {
        prints
            .claims
            .get(&position)
            .filter(|&&key| self.get(key).is_none())
            .inspect(|&&key| self.put(key, Entry::Begun));
    }

    pub(super) fn keep(&self, script: &Script, prints: &Fingerprints, position: usize, report: &ClaimReport) {
        let (mut report, words) = (report.clone(), words_within(&prints.words, script.decls[position].span));
        let moving =
            Move { words: [words; 2], sources: [&script.source, &Arc::new(Source::new("", ""))], target: None };
        let is_own = Arc::ptr_eq(&report.source, &script.source);
        if let (true, Some(()), Some(&key)) = (is_own, moving.report(&mut report), prints.claims.get(&position)) {
            self.put(key, Entry::Claim(Arc::new((report, words.to_vec()))));
        }
    }

    /// The result of testing an imported axiom with the effects of `importer`.
    pub(super) fn test_once(
        &self,
        importer: &Script,
        axiom: &Assumption,
        clock: &Clock,
        test: impl FnOnce() -> bool,
    ) -> bool {
        let key = fingerprint((Fingerprints::of(importer).ambient, axiom.file, axiom.name.as_str()));
        if let Some(Entry::Test(passed)) = self.get(key) {
            return passed;
        }
        let passed = test();
        if !clock.has_run_out() {
            self.put(key, Entry::Test(passed));
        }
        passed
    }

    /// Forgets what has gone unused for longest, after a run that had this many claims.
    pub(super) fn trim(&self, claims: usize) {
        let mut entries = self.entries();
        entries.largest_run = entries.largest_run.max(claims);
        let kept = entries.largest_run + SPARE;
        if entries.by_fingerprint.len() > 2 * kept {
            let mut times = Vec::from_iter(entries.by_fingerprint.values().map(|&(time, _)| time));
            let oldest = *times.select_nth_unstable_by(kept, |one, other| other.cmp(one)).1;
            entries.by_fingerprint.retain(|_, (time, _)| *time >= oldest);
        }
    }

    fn get(&self, key: Fingerprint) -> Option<Entry> {
        let Entries { by_fingerprint, time, .. } = &mut *self.entries();
        let (used, entry) = by_fingerprint.get_mut(&key)?;
        *time += 1;
        *used = *time;
        Some(entry.clone())
    }

    fn put(&self, key: Fingerprint, entry: Entry) {
        let Entries { by_fingerprint, time, .. } = &mut *self.entries();
        *time += 1;
        by_fingerprint.insert(key, (*time, entry));
    }

    fn entries(&self) -> MutexGuard<'_, Entries> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
