//! Finding the scripts and documents that the command line names.

use crate::check::{Error, Input, Report, read_source};
use crate::syntax::{self, Source, is_document};
use ignore::gitignore::Gitignore;
use rustc_hash::FxHashSet;
use std::path::{Path, PathBuf};
use walkdir::WalkDir;

#[derive(Default)]
pub(super) struct Found {
    /// Each file once, with those below each folder in the order of their names.
    pub(super) inputs: Vec<Input>,
    /// Files that would have been inputs, with the reason why they are not.
    pub(super) passed_over: Vec<(PathBuf, &'static str)>,
    /// Each with whether it was passed over, since it may also be named outright.
    seen: FxHashSet<(PathBuf, bool)>,
}

const HIDDEN: &str = "it is hidden";
const IGNORED: &str = "a `.gitignore` names it";

pub(super) fn find(paths: &[PathBuf]) -> Found {
    let mut found = Found::default();
    for path in paths {
        if path != "-" && path.is_dir() {
            found.walk(path);
        } else if found.is_new(path, false) {
            found.inputs.push(Input::Path(path.clone()));
        }
    }
    found
}

pub(crate) fn is_script_or_document(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("ecbpv")) || is_document(path)
}

/// A warning for each file that was passed over, has claims, and was not read for some other reason.
pub(super) fn unchecked(passed_over: &[(PathBuf, &str)], report: &Report) -> Vec<Error> {
    let read: FxHashSet<PathBuf> =
        report.checked_paths().filter(|_| !passed_over.is_empty()).map(|path| real(Path::new(path))).collect();
    let warning = |(path, reason): &(PathBuf, &str)| {
        let source = read_source(path).ok().filter(|source| has_claims(source) && !read.contains(&real(path)))?;
        let mut warning =
            Error::of_file(&source.path, format!("this file has claims, which are not checked: {reason}"));
        warning.diagnostic = warning.diagnostic.help("name it on the command line to check it");
        Some(warning)
    };
    passed_over.iter().filter_map(warning).collect()
}

/// The same for `fmt`, which has no report of what it read.
pub(super) fn unformatted(passed_over: &[(PathBuf, &str)]) -> Vec<Error> {
    let warning = |(path, reason): &(PathBuf, &str)| {
        let source = read_source(path).ok().filter(has_claims)?;
        Some(Error::of_file(&source.path, format!("this file has claims, and is left as it is: {reason}")))
    };
    passed_over.iter().filter_map(warning).collect()
}

/// The scripts and documents that these paths stand for.
pub(crate) fn files_in(paths: &[PathBuf]) -> Vec<PathBuf> {
    let inputs = find(paths).inputs.into_iter();
    inputs.filter_map(|input| if let Input::Path(path) = input { Some(path) } else { None }).collect()
}

impl Found {
    fn walk(&mut self, root: &Path) {
        let real_root = real(root);
        let outer = rules_above(&real_root);
        // For each folder on the way down: its rules, and whether it is ignored itself.
        let mut folders: Vec<(Gitignore, bool)> = Vec::new();
        let mut entries = WalkDir::new(root).follow_links(true).sort_by_file_name().into_iter();
        while let Some(entry) = entries.next() {
            let entry = match entry {
                Ok(entry) => entry,
                Err(error) => {
                    let is_inside_ignored =
                        error.depth() > 0 && folders.get(error.depth() - 1).is_some_and(|folder| folder.1);
                    self.inputs.extend(unreadable(&error).filter(|_| !is_inside_ignored).map(Input::Failed));
                    continue;
                }
            };
            let (path, is_folder, is_inside) = (entry.path(), entry.file_type().is_dir(), entry.depth() > 0);
            let absolute = real_root.join(path.strip_prefix(root).unwrap_or(path));
            folders.truncate(entry.depth());
            let mut matches = folders
                .iter()
                .rev()
                .map(|folder| &folder.0)
                .chain(&outer)
                .map(|rules| rules.matched(&absolute, is_folder));
            let is_ignored = is_inside
                && (folders.last().is_some_and(|folder| folder.1)
                    || matches.find(|matched| !matched.is_none()).is_some_and(|matched| matched.is_ignore()));
            if is_folder {
                // A folder that links lead to twice is entered once, which also ends any loop.
                if (is_inside && (is_hidden(path) || path.join("CACHEDIR.TAG").exists()))
                    || !self.is_new(path, is_ignored)
                {
                    entries.skip_current_dir();
                } else {
                    folders.push((Gitignore::new(absolute.join(".gitignore")).0, is_ignored));
                }
            } else if entry.file_type().is_file() && is_script_or_document(path) && !is_litter(path) {
                let reason = if is_hidden(path) { Some(HIDDEN) } else { is_ignored.then_some(IGNORED) };
                match (self.is_new(path, reason.is_some()), reason) {
                    (true, Some(reason)) => self.passed_over.push((entry.into_path(), reason)),
                    (true, None) => self.inputs.push(Input::Path(entry.into_path())),
                    (false, _) => {}
                }
            }
        }
    }

    fn is_new(&mut self, path: &Path, is_passed_over: bool) -> bool {
        self.seen.insert((real(path), is_passed_over))
    }
}

/// The rules of the folders above this one in its repository, nearest first. Git's rules for one machine are left
/// out, so that a run checks the same files everywhere.
fn rules_above(folder: &Path) -> Vec<Gitignore> {
    let depth = folder.ancestors().position(|above| above.join(".git").exists()).unwrap_or(0);
    folder.ancestors().skip(1).take(depth).map(|above| Gitignore::new(above.join(".gitignore")).0).collect()
}

fn real(path: &Path) -> PathBuf {
    path.canonicalize().unwrap_or_else(|_| path.to_path_buf())
}

fn name_starts_with(path: &Path, start: &[u8]) -> bool {
    path.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(start))
}

fn is_hidden(path: &Path) -> bool {
    name_starts_with(path, b".")
}

/// An editor's lock, or the file in which macOS keeps another's attributes.
fn is_litter(path: &Path) -> bool {
    name_starts_with(path, b".#") || name_starts_with(path, b"._")
}

fn has_claims(source: &Source) -> bool {
    let Ok(Some(script)) = syntax::script_of(source) else { return false };

    syntax::parse_script(&script).0.iter().any(|decl| decl.kind.is_claim())
}

/// A loop, or a dead link that is hidden or not named like a script, hides no claim.
fn unreadable(error: &walkdir::Error) -> Option<Error> {
    let (path, cause) = (error.path()?, error.io_error()?);
    let is_wanted = (error.depth() == 0 || !is_hidden(path)) && (is_script_or_document(path) || !path.is_symlink());
    is_wanted.then(|| Error::of_file(&path.to_string_lossy(), format!("cannot read it: {cause}")))
}
