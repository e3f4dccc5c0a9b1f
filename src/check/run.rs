//! A whole run: loading scripts, and checking their claims in parallel.

use super::decide::{Declaration, decide, heading};
use super::library::{Library, Place};
use super::load::{Files, Part, Script, canonical, parts_of};
use super::settings::Settings;
use super::verdict::{Error, FileReport, Kind, Report, Timings};
use crate::stack::with_shared_stack;
use crate::syntax::{Source, complete_fixes};
use rayon::prelude::*;
use std::path::PathBuf;
use std::sync::Arc;

pub(crate) enum Input {
    /// `-` is standard input.
    Path(PathBuf),
    /// A text, and the file that it is the content of, if any.
    Text(Source, Option<PathBuf>),
    /// Something that could not be listed or read.
    Failed(Error),
}

/// Hears how a run is getting on.
pub(crate) trait Progress: Sync {
    fn begin(&self, _claims: usize) {}

    fn advance(&self) {}
}

impl Progress for () {}

/// The report is the same for any number of jobs.
pub(crate) fn run(inputs: Vec<Input>, settings: &Settings, progress: &dyn Progress) -> Report {
    with_shared_stack(|| {
        let mut workers = Workers::new(settings);
        let mut run = Run::load(inputs, settings, &mut workers);
        progress.begin(run.places.len());
        let checked = workers.map(run.places.clone(), |(script, position)| {
            let checked = decide(Declaration::new(&run.scripts[script], position, settings));
            progress.advance();
            checked
        });
        run.library.checked.extend(run.places.iter().copied().zip(checked));
        run.report(&run.places.clone())
    })
}

/// Scripts that are loaded, and what is known so far of their claims.
pub(super) struct Run<'a> {
    settings: &'a Settings,
    scripts: Vec<Arc<Script>>,
    /// Of the claims that are asked for, in source order.
    pub(super) places: Vec<Place>,
    /// Those that belong to no script.
    errors: Vec<Error>,
    pub(super) library: Library<'a>,
}

impl<'a> Run<'a> {
    pub(super) fn load(inputs: Vec<Input>, settings: &'a Settings, workers: &mut Workers) -> Self {
        let (mut scripts, mut errors) = (Vec::new(), Vec::new());
        for loaded in load_all(inputs, &settings.files, workers) {
            match loaded {
                Ok(script) => scripts.push(Arc::new(script)),
                Err(error) => errors.push(error),
            }
        }
        let places = select(&scripts, settings, &mut errors);
        let library = Library::new(settings, scripts.clone(), &places);
        Self { settings, scripts, places, errors, library }
    }

    /// Of the claims at these places, which are in order.
    pub(super) fn report(&mut self, places: &[Place]) -> Report {
        let Self { settings, scripts, library, .. } = self;
        let mut report = Report { errors: self.errors.clone(), ..Report::default() };
        let (mut places, mut timings) = (places.iter().copied().peekable(), Timings::default());
        for (index, script) in scripts.iter().enumerate() {
            let (mut claims, mut errors) = (Vec::new(), script.errors.clone());
            while let Some(place) = places.next_if(|place| place.0 == index) {
                match library.settle(place) {
                    Ok(claim) => claims.push(claim),
                    Err(found) => errors.extend(found.into_iter().map(|error| Error::new(&script.source, error))),
                }
            }
            timings += script.timings;
            claims.iter().for_each(|claim| timings += claim.timings);
            in_order(&mut errors, script);
            report.errors.extend(with_fixes(errors, script));
            let of_claims = claims.iter().flat_map(|claim| Error::all(&script.source, claim.warnings.clone()));
            let mut warnings: Vec<Error> = script.warnings.iter().cloned().chain(of_claims).collect();
            in_order(&mut warnings, script);
            report.warnings.extend(warnings);
            let imported = script.files[1..].iter().map(|file| Arc::clone(&file.source)).collect();
            report.files.push(FileReport {
                imported,
                imports: script.files[1..].iter().map(|file| file.through).collect(),
                theories: script.scope.language.theories.clone(),
                source: Arc::clone(&script.source),
                decls: Arc::clone(&script.decls),
                claims,
            });
        }
        // A file that several others import has its errors found by each.
        let mut real_paths = rustc_hash::FxHashMap::default();
        let mut real =
            |path: &str| real_paths.entry(path.to_owned()).or_insert_with(|| canonical(path.as_ref())).clone();
        for messages in [&mut report.errors, &mut report.warnings] {
            let mut seen = rustc_hash::FxHashSet::default();
            messages.retain(|error| {
                seen.insert((real(error.path()), error.span_in_file(), error.diagnostic.message.clone()))
            });
        }
        Report { supporting: library.supporting.clone(), timings: settings.wants.timings.then_some(timings), ..report }
    }
}

/// Those of imported files come first.
fn in_order(messages: &mut [Error], script: &Script) {
    messages.sort_by_key(|error| {
        let path = error.source.as_ref().map_or("", |source| &source.path);
        (path == script.source.path, path.to_owned(), error.diagnostic.span.start)
    });
}

fn with_fixes(errors: Vec<Error>, script: &Script) -> Vec<Error> {
    let (own, imported): (Vec<Error>, _) = errors
        .into_iter()
        .partition(|error| error.source.as_ref().is_some_and(|source| Arc::ptr_eq(source, &script.source)));
    let own =
        complete_fixes(&script.source.text, &script.decls, own.into_iter().map(|error| error.diagnostic).collect());
    [imported, Error::all(&script.source, own)].concat()
}

enum Unloaded {
    Whole(Source, Option<PathBuf>),
    Part(Part),
}

/// LaTeX files are sorted into papers first, since one may be a chapter of another.
fn load_all(inputs: Vec<Input>, disk: &Files, workers: &mut Workers) -> Vec<Result<Script, Error>> {
    let files = workers.map(inputs, |input| read(input, disk));
    let latex = |(source, path): &(Source, Option<PathBuf>)| {
        path.as_ref().filter(|_| source.is_latex()).map(|path| (Arc::new(source.clone()), path.clone()))
    };
    let mut parts = parts_of(files.iter().flatten().filter_map(latex).collect(), disk).into_iter();
    let mut unloaded = Vec::new();
    for file in files {
        match file {
            Ok((source, Some(_))) if source.is_latex() => {
                unloaded.extend(parts.next().into_iter().flatten().map(|part| Ok(Unloaded::Part(part))))
            }
            file => unloaded.push(file.map(|(source, path)| Unloaded::Whole(source, path))),
        }
    }
    workers.map(unloaded, |unloaded| match unloaded? {
        Unloaded::Whole(source, path) => Ok(Script::load_from(Arc::new(source), path.as_deref(), disk)),
        Unloaded::Part(part) => Ok(Script::of_part(part, disk)),
    })
}

fn read(input: Input, disk: &Files) -> Result<(Source, Option<PathBuf>), Error> {
    match input {
        Input::Path(path) => {
            let source = disk
                .read(&path)
                .map_err(|error| Error::of_file(&path.to_string_lossy(), format!("cannot read it: {error}")))?;
            Ok((source, Some(path).filter(|path| path != "-")))
        }
        Input::Text(source, path) => Ok((source, path)),
        Input::Failed(error) => Err(error),
    }
}

/// The claims to check, in source order. Finding none at all is an error, but a shard may be empty.
fn select(scripts: &[Arc<Script>], settings: &Settings, errors: &mut Vec<Error>) -> Vec<Place> {
    let headings = scripts.iter().enumerate().flat_map(|(index, script)| {
        let asked = script.decls.iter().enumerate().filter(|(_, decl)| script.is_asked_for(decl));
        asked.filter_map(move |(position, decl)| Some(((index, position), heading(decl)?)))
    });
    let headings: Vec<_> = headings.collect();
    let is_clean = errors.is_empty() && scripts.iter().all(|script| script.errors.is_empty());
    if is_clean && headings.is_empty() {
        let message =
            "there is no claim to check: no `lemma`, `refute`, `axiom`, `eval`, `sound`, `adequate` or `agree`";
        errors.push(if let [script] = scripts {
            Error::of_file(&script.source.path, message)
        } else {
            Error::of_run(message)
        });
    }
    for name in
        settings.only.iter().filter(|&name| is_clean && headings.iter().all(|(_, heading)| heading.name != *name))
    {
        let mut error = Error::of_run(format!("there is no claim `{name}`"));
        error.diagnostic = error.diagnostic.suggest(name, headings.iter().map(|(_, heading)| &*heading.name));
        errors.push(error);
    }
    let wanted = headings.iter().filter(|(_, heading)| {
        (settings.only.is_empty() || settings.only.iter().any(|name| *name == heading.name))
            && (settings.verify.is_none() || !matches!(heading.kind, Kind::Refute | Kind::Eval))
    });
    let (index, count) = settings.shard.unwrap_or((0, 1));
    wanted.skip(index).step_by(count).map(|&(place, _)| place).collect()
}

/// Threads are started only when there is work for more than one.
pub(super) struct Workers {
    jobs: Option<usize>,
    pool: Option<rayon::ThreadPool>,
}

impl Workers {
    pub(super) fn new(settings: &Settings) -> Self {
        Self { jobs: settings.jobs, pool: None }
    }

    fn map<T: Send, U: Send>(&mut self, items: Vec<T>, work: impl Fn(T) -> U + Send + Sync) -> Vec<U> {
        if self.pool.is_none() && items.len() > 1 && self.jobs != Some(1) {
            self.pool = rayon::ThreadPoolBuilder::new().num_threads(self.jobs.unwrap_or(0)).build().ok();
        }
        match &self.pool {
            // Claims differ greatly in cost, so they are handed out in small batches.
            Some(pool) if items.len() > 1 => {
                let batch = items.len().div_ceil(1_000);
                pool.install(|| items.into_par_iter().with_max_len(batch).map(work).collect())
            }
            _ => items.into_iter().map(work).collect(),
        }
    }
}
