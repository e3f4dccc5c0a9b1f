//! The scripts of one run, and their claims' verdicts, each found once.

use super::decide::{Declaration, decide, survives};
use super::load::{File, Script};
use super::memory::Memory;
use super::settings::Settings;
use super::verdict::{Checked, CitedLemma, ClaimReport, Footing, Verdict, extend_once};
use crate::elaborate::{Assumption, Errors, Standing, WIDER_WHEN_NARROWED};
use crate::stack::deep;
use rustc_hash::{FxHashMap, FxHashSet};
use std::path::PathBuf;
use std::sync::Arc;

/// A script's position in the library, and a declaration's position in that script.
pub(super) type Place = (usize, usize);

pub(super) struct Library<'a> {
    settings: &'a Settings,
    pub(super) scripts: Vec<Arc<Script>>,
    by_path: FxHashMap<PathBuf, usize>,
    asked: FxHashSet<Place>,
    /// Checked on their own, with what they rest on not yet looked at.
    pub(super) checked: FxHashMap<Place, Checked>,
    settled: FxHashMap<Place, Result<Arc<ClaimReport>, Errors>>,
    /// Whether an axiom passed its tests in the language of a script that imports it.
    retested: FxHashMap<(usize, Place), bool>,
    /// Where the results of those tests are kept from one run to the next.
    pub(super) memory: Option<&'a Memory>,
    /// Claims that were checked only because others rest on them.
    pub(super) supporting: Vec<Arc<ClaimReport>>,
}

impl<'a> Library<'a> {
    pub(super) fn new(settings: &'a Settings, scripts: Vec<Arc<Script>>, asked: &[Place]) -> Self {
        let by_path = scripts
            .iter()
            .enumerate()
            .filter_map(|(index, script)| Some((canonical(&script.files[0])?, index)))
            .collect();
        Self {
            settings,
            scripts,
            by_path,
            asked: asked.iter().copied().collect(),
            memory: None,
            checked: FxHashMap::default(),
            settled: FxHashMap::default(),
            retested: FxHashMap::default(),
            supporting: Vec::new(),
        }
    }

    /// The claim's final verdict: a proof stands only if every lemma and axiom under it does.
    pub(super) fn settle(&mut self, place: Place) -> Result<Arc<ClaimReport>, Errors> {
        if let Some(known) = self.settled.get(&place) {
            return known.clone();
        }
        // The files may have changed since they were first read, so that a lemma now rests on itself.
        self.settled.insert(place, Err(Vec::new()));
        let was_asked_for = self.asked.contains(&place);
        let checked = self
            .checked
            .remove(&place)
            .unwrap_or_else(|| decide(Declaration::new(&self.scripts[place.0], place.1, self.settings)));
        let settled = checked.map(|mut report| {
            deep(|| self.support(place.0, &mut report));
            Arc::new(report)
        });
        self.supporting.extend(settled.iter().filter(|_| !was_asked_for).cloned());
        self.settled.insert(place, settled.clone());
        settled
    }

    /// Whether the claim can be settled with no more checking. `answers` has those given since the last check,
    /// and `lacking` hears of each claim that is still to be checked.
    pub(super) fn is_ready(
        &mut self,
        place: Place,
        answers: &mut FxHashMap<Place, bool>,
        lacking: &mut Vec<Place>,
    ) -> bool {
        if let Some(known) = self.settled.contains_key(&place).then_some(true).or(answers.get(&place).copied()) {
            return known;
        }
        answers.insert(place, self.checked.contains_key(&place));
        let Some(checked) = self.checked.get(&place) else {
            lacking.push(place);
            return false;
        };
        let parts = checked.iter().flat_map(|report| report.obligations.iter().chain([report]));
        let mut is_ready = true;
        for assumption in Vec::from_iter(parts.flat_map(|part| part.rests_on.iter().cloned())) {
            let under = (self.script_of(place.0, &assumption), assumption.position);
            is_ready &= deep(|| self.is_ready(under, answers, lacking));
        }
        answers.insert(place, is_ready);
        is_ready
    }

    fn support(&mut self, script: usize, report: &mut ClaimReport) {
        report.obligations.iter_mut().for_each(|obligation| self.support(script, obligation));
        let mut rests_on = report.rests_on.clone();
        rests_on.extend(report.obligations.iter().flat_map(|obligation| obligation.rests_on.iter().cloned()));
        for assumption in rests_on {
            let place = (self.script_of(script, &assumption), assumption.position);
            let other = self.settle(place).ok().filter(|other| other.name == assumption.name.as_str());
            if let (Some(other), Verdict::Proved(_)) = (&other, &report.verdict) {
                extend_once(&mut report.constants, &other.constants);
            }
            if let (Some(other), Verdict::Proved(proved), true) = (&other, &mut report.verdict, self.settings.wants.coq)
            {
                let theories = self.scripts[place.0].scope.language.theories.clone();
                proved.lemmas.push(CitedLemma {
                    place: (assumption.file, assumption.position),
                    report: Arc::clone(other),
                    theories,
                });
            }
            let standing = match (other.as_ref().map(|other| &other.verdict), &mut report.verdict) {
                (_, Verdict::Refuted(_)) => return,
                (Some(Verdict::Proved(other)), Verdict::Proved(proved)) => {
                    extend_once(&mut proved.principles, &other.principles);
                    extend_once(&mut proved.axioms, &other.axioms);
                    extend_once(&mut proved.footing.axioms, &other.footing.axioms);
                    proved.footing.uses_cells |= other.footing.uses_cells;
                    proved.footing.uses_jumps |= other.footing.uses_jumps;
                    proved.footing.uses_antisymmetry |= other.footing.uses_antisymmetry;
                    self.lemma_standing(script, &assumption, &other.footing)
                }
                (Some(Verdict::Assumed { .. }), Verdict::Proved(proved)) => {
                    extend_once(&mut proved.footing.axioms, &[place]);
                    self.axiom_standing(script, place).map_err(|reason| format!("does not carry over: {reason}"))
                }
                (Some(Verdict::Proved(_)), Verdict::Unknown(_))
                    if assumption.law().is_some_and(|law| !law.can_be_narrowed(&self.scripts[script].store)) =>
                {
                    Err(format!("does not carry over: {WIDER_WHEN_NARROWED}"))
                }
                (Some(Verdict::Proved(_) | Verdict::Assumed { .. }), _) => Ok(()),
                (Some(Verdict::Refuted(_)), _) => Err("is refuted".into()),
                (Some(_), _) => Err("is not proved".into()),
                (None, _) => Err("has an error".into()),
            };
            if let Err(fault) = standing {
                let stating = &self.scripts[place.0];
                let file = stating.source.path_at(stating.decls.get(place.1).map_or(0, |decl| decl.span.start));
                let origin = if place.0 == script { String::new() } else { format!(" of {file}") };
                report.verdict = Verdict::unknown(format!("it uses `{}`{origin}, which {fault}", assumption.name));
                break;
            }
        }
        if let (Verdict::Proved(proved), own) = (&mut report.verdict, &self.scripts[script]) {
            let is_proved = |&&name: &&_| crate::coq::is_proved(name, &own.scope.language, &own.store);
            proved.proved_in_coq = proved.principles.iter().filter(is_proved).copied().collect();
        }
        report.settle_clash();
    }

    /// Whether a lemma that was proved in its own file's language holds in that of `script`.
    fn lemma_standing(&mut self, script: usize, lemma: &Assumption, footing: &Footing) -> Result<(), String> {
        let has_cells = self.scripts[script].scope.language.allows_need;
        if lemma.file == 0 {
            return Ok(());
        }
        if footing.uses_antisymmetry && !self.scripts[script].scope.language.is_antisymmetric() {
            return Err("rests on a principle that fails where both `print` and `choose` are in use".into());
        }
        if has_cells && footing.uses_jumps {
            return Err("is proved with jumps, and those do not mix with need cells".into());
        }
        if !has_cells && footing.uses_cells && lemma.law().is_some_and(|law| !law.premises.is_empty()) {
            return Err("may apply its hypothesis to need cells, and under `use control` there are none".into());
        }
        footing.axioms.iter().try_for_each(|&axiom| {
            let standing = self.axiom_standing(script, axiom);
            standing.map_err(|reason| format!("rests on an axiom that does not carry over: {reason}"))
        })
    }

    /// Whether the axiom at `place`, which passed the tests of its own file, may be assumed in `script`.
    fn axiom_standing(&mut self, script: usize, place: Place) -> Result<(), &'static str> {
        let importer = Arc::clone(&self.scripts[script]);
        let mut axioms = importer.scope.axioms.iter().map(|(_, axiom)| axiom).filter(|axiom| axiom.position == place.1);
        let stated = axioms.find(|axiom| self.script_of(script, axiom) == place.0);
        let (stated, axiom) =
            stated.zip(stated.and_then(Assumption::law)).ok_or("its file changed while it was read")?;
        let (settings, clock) = (self.settings, Declaration::new(&importer, 0, self.settings).clock);
        let test = || settings.verify.is_some() || survives(&importer, axiom, settings.seed, &clock);
        let memory = self.memory;
        let test = || memory.map_or_else(test, |memory| memory.test_once(&importer, stated, &clock, test));
        match importer.scope.language.standing(axiom) {
            Standing::Holds => Ok(()),
            Standing::NeedsTest if *self.retested.entry((script, place)).or_insert_with(test) => Ok(()),
            Standing::NeedsTest => Err("it did not pass its tests with this file's effects"),
            Standing::Fails(reason) => Err(reason),
        }
    }

    /// An imported lemma is checked as a claim of its own file.
    fn script_of(&mut self, importer: usize, assumption: &Assumption) -> usize {
        let file = self.scripts[importer].files[assumption.file].clone();
        let Some(path) = canonical(&file).filter(|_| assumption.file > 0) else {
            let is_same = |known: &Arc<Script>| {
                (&known.source.path, &known.source.text) == (&file.source.path, &file.source.text)
            };
            let known = if assumption.file == 0 { Some(importer) } else { self.scripts.iter().position(is_same) };
            return known.unwrap_or_else(|| self.add(&file));
        };
        match self.by_path.get(&path) {
            Some(&index) if self.scripts[index].source.text == file.source.text => index,
            _ => {
                let index = self.add(&file);
                self.by_path.insert(path, index);
                index
            }
        }
    }

    fn add(&mut self, file: &File) -> usize {
        self.scripts.push(Arc::new(Script::load_from(
            Arc::clone(&file.source),
            file.path.as_deref(),
            &self.settings.files,
        )));
        self.scripts.len() - 1
    }
}

fn canonical(file: &File) -> Option<PathBuf> {
    file.path.as_ref()?.canonicalize().ok()
}
