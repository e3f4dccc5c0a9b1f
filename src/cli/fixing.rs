//! `ecbpv fix`.

use super::{BAD_INPUT, Outcome, destination, inputs, output};
use crate::check::{self, Error, Input, Report, Settings, read_source};
use crate::syntax::{Edit, Source, Span};
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

/// A round mends one slip in each declaration that does not parse.
const MAX_ROUNDS: usize = 500;

/// A file that has been changed: what it held at first, and how many fixes it has had.
struct Changed {
    original: String,
    fixes: usize,
}

pub(super) fn fix(paths: &[PathBuf]) -> Outcome {
    let mut errors = Vec::new();
    if paths.iter().any(|path| path == "-") {
        errors.extend(fix_standard_input()?);
    }
    let files: Vec<PathBuf> = paths.iter().filter(|&path| path != "-").cloned().collect();
    if !files.is_empty() {
        let mut changed = BTreeMap::new();
        let left = fix_files(&files, &mut changed);
        if left.is_err() {
            changed.iter().try_for_each(|(path, file)| destination::write(Path::new(path), &file.original))?;
        }
        errors.extend(left?);
        let line = |(path, file): (&String, &Changed)| {
            format!("{path}: {} fix{}\n", file.fixes, if file.fixes == 1 { "" } else { "es" })
        };
        output::print_aside(&changed.iter().map(line).collect::<String>());
    }
    output::print_errors(&errors);
    Ok(if errors.is_empty() { 0 } else { BAD_INPUT })
}

/// Gives the errors that are left.
fn fix_standard_input() -> Result<Vec<Error>, Vec<Error>> {
    let mut source = read_source(Path::new("-"))
        .map_err(|error| vec![Error::of_run(format!("cannot read standard input: {error}"))])?;
    for _ in 0..MAX_ROUNDS {
        let report = typed(vec![Input::Text(source.clone(), None)]);
        let Some((_, edits, _)) = edits_by_file(&report).remove(source.path.as_str()) else {
            return output::print(&source.text).map(|()| remaining(report));
        };
        source = Source::new(source.path.clone(), Edit::applied(&edits, &source.text));
    }
    Err(endless())
}

/// Each round is written out, since one file may import another.
fn fix_files(paths: &[PathBuf], changed: &mut BTreeMap<String, Changed>) -> Result<Vec<Error>, Vec<Error>> {
    for _ in 0..MAX_ROUNDS {
        let report = typed(inputs::find(paths).inputs);
        let mut files = edits_by_file(&report);
        // A file that is only imported was not asked for.
        files.retain(|path, _| report.checked_paths().any(|checked| checked == *path));
        if files.is_empty() {
            return Ok(remaining(report));
        }
        for (path, (source, edits, fixes)) in files {
            let stored = rewritten(source, edits).ok_or_else(|| {
                vec![Error::of_file(path, "only a file in UTF-8 can be fixed, so nothing was changed")]
            })?;
            destination::write(Path::new(path), &stored.new)?;
            changed.entry(path.to_owned()).or_insert(Changed { original: stored.old, fixes: 0 }).fixes += fixes;
        }
    }
    Err(endless())
}

fn typed(inputs: Vec<Input>) -> Report {
    check::run(inputs, &Settings::default().without_search(), &())
}

/// For each file: its text, edits that are in order and apart, and how many fixes they make. A fix that meets an
/// earlier one waits for the next round.
fn edits_by_file(report: &Report) -> BTreeMap<&str, (&Source, Vec<Edit>, usize)> {
    let mut files = BTreeMap::<&str, (&Source, Vec<Edit>, usize)>::new();
    for error in &report.errors {
        let is_clear = |(file, span, _): (&Source, Span, &str)| {
            let meets = |other: &Edit| other.span.start < span.end && span.start < other.span.end;
            files.get(&*file.path).is_none_or(|(_, edits, _)| !edits.iter().any(meets))
        };
        if !error.edits().all(is_clear) {
            continue;
        }
        for (number, (file, span, text)) in error.edits().enumerate() {
            let (_, edits, fixes) = files.entry(&file.path).or_insert((file, Vec::new(), 0));
            edits.push(Edit::replace(span, text));
            *fixes += usize::from(number == 0);
        }
    }
    // A `use` goes before anything else that is put in the same place.
    files.values_mut().for_each(|(_, edits, _)| {
        edits.sort_by_key(|edit| (edit.span.start, edit.span.end, !edit.text.starts_with("use ")))
    });
    files
}

/// A file's content on the disk, before and after some edits.
pub(super) struct Stored {
    old: String,
    pub(super) new: String,
}

/// Absent unless the file is in UTF-8, and still says what `source` does.
pub(super) fn rewritten(source: &Source, edits: Vec<Edit>) -> Option<Stored> {
    let old = std::fs::read_to_string(&source.path).ok()?;
    let is_same = Source::decode("", old.as_bytes()).text == source.text;
    is_same.then(|| Stored { new: Edit::applied(&as_stored(edits, &old), &old), old })
}

/// The edits for a file as it is stored, with its byte-order mark and its own line ends.
fn as_stored(mut edits: Vec<Edit>, stored: &str) -> Vec<Edit> {
    let mark = stored.len() - stored.strip_prefix('\u{FEFF}').unwrap_or(stored).len();
    let dropped: Vec<u32> =
        stored[mark..].match_indices("\r\n").zip(0..).map(|((at, _), earlier)| at as u32 - earlier).collect();
    let moved = |offset: u32| offset + (mark + dropped.partition_point(|&end| end < offset)) as u32;
    for edit in &mut edits {
        edit.span = Span { start: moved(edit.span.start), end: moved(edit.span.end) };
        if !dropped.is_empty() {
            edit.text = edit.text.replace('\n', "\r\n");
        }
    }
    edits
}

/// A file with no claim needs no fix.
fn remaining(report: Report) -> Vec<Error> {
    let has_only_scripts = !report.files.is_empty();
    report
        .errors
        .into_iter()
        .filter(|error| !has_only_scripts || !error.diagnostic.message.starts_with("there is no claim"))
        .collect()
}

fn endless() -> Vec<Error> {
    vec![Error::of_run(format!("fixes were left after the limit of {MAX_ROUNDS} rounds, so nothing was changed"))]
}
