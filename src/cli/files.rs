//! Finding scripts, and reading and writing certificates and reports.

use crate::check::{Certificates, ClaimReport, Error, Input, MAX_CERTIFICATE_BYTES, Report};
use crate::syntax::is_document;
use rustc_hash::FxHashSet;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use walkdir::{DirEntry, WalkDir};

/// The longest part of a certificate's file name, in bytes.
const MAX_NAME_PART: usize = 100;

/// Each file once, with the scripts and documents below each folder in the order of their names.
pub(super) fn inputs(paths: &[PathBuf]) -> Vec<Input> {
    let (mut inputs, mut seen) = (Vec::new(), FxHashSet::default());
    let mut is_new = |path: &Path| seen.insert(path.canonicalize().unwrap_or_else(|_| path.to_path_buf()));
    for path in paths {
        if path == "-" || !path.is_dir() {
            inputs.extend(is_new(path).then(|| Input::Path(path.clone())));
            continue;
        }
        // A folder that links lead to twice is entered once, which also ends any loop.
        let is_wanted = |entry: &DirEntry| match entry.file_type().is_dir() {
            true => (entry.depth() == 0 || !is_passed_over(entry.path())) && is_new(entry.path()),
            false => entry.file_type().is_file() && is_checked(entry.path()) && is_new(entry.path()),
        };
        for entry in WalkDir::new(path).follow_links(true).sort_by_file_name().into_iter().filter_entry(is_wanted) {
            match entry {
                Ok(entry) if entry.file_type().is_dir() => {}
                Ok(entry) => inputs.push(Input::Path(entry.into_path())),
                Err(error) => inputs.extend(unreadable(&error).map(Input::Failed)),
            }
        }
    }
    inputs
}

fn is_checked(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension == "ecbpv") || is_document(path)
}

/// Hidden folders, and caches such as Cargo's `target`.
fn is_passed_over(folder: &Path) -> bool {
    folder.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b"."))
        || folder.join("CACHEDIR.TAG").exists()
}

/// A loop, or a dead link that is not named like a script, hides no claim.
fn unreadable(error: &walkdir::Error) -> Option<Error> {
    let (path, cause) = (error.path()?, error.io_error()?);
    (is_checked(path) || !path.is_symlink())
        .then(|| Error::of_file(&path.to_string_lossy(), format!("cannot read it: {cause}")))
}

/// Writes the whole file or leaves what was there.
pub(super) fn write_whole(path: &Path, content: &str) -> Result<(), Error> {
    let write = || -> io::Result<()> {
        let folder = path.parent().filter(|folder| *folder != "").unwrap_or(Path::new("."));
        let mut builder = tempfile::Builder::new();
        #[cfg(unix)]
        builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o666));
        let mut file = builder.tempfile_in(folder)?;
        file.write_all(content.as_bytes())?;
        file.persist(path).map(drop).map_err(|error| error.error)
    };
    write().map_err(|error| Error::of_file(&path.to_string_lossy(), format!("cannot write it: {error}")))
}

/// Writes `SCRIPT.CLAIM.json` for each proved claim, and for each lemma of another file that one rests on.
pub(super) fn write_certificates(folder: &Path, report: &Report) -> Result<(), Error> {
    std::fs::create_dir_all(folder)
        .map_err(|error| Error::of_file(&folder.to_string_lossy(), format!("cannot make the folder: {error}")))?;
    let mut taken = FxHashSet::default();
    for (claim, certificate) in report.certificates() {
        let stem = file_stem(claim);
        // Some file systems do not tell `M` from `m`.
        let mut names =
            (1..).map(|number| if number == 1 { format!("{stem}.json") } else { format!("{stem}.{number}.json") });
        let name = names.find(|name| taken.insert(name.to_lowercase())).unwrap_or_default();
        write_whole(&folder.join(name), certificate)?;
    }
    Ok(())
}

/// It has no separator and no dot at its start, so it cannot lead out of a folder.
fn file_stem(claim: &ClaimReport) -> String {
    let safe = |text: &str| {
        let text: String =
            text.chars().map(|letter| if letter.is_alphanumeric() || letter == '-' { letter } else { '_' }).collect();
        text[..text.floor_char_boundary(MAX_NAME_PART)].to_string()
    };
    let script = Path::new(&claim.source.path).file_stem().map_or("script".into(), |stem| stem.to_string_lossy());
    format!("{}.{}", safe(&script), safe(&claim.name))
}

/// The certificates in a folder, and what is wrong with each `.json` file that is none.
pub(super) fn read_certificates(folder: &Path) -> (Certificates, Vec<Error>) {
    let (mut certificates, mut faults) = (Certificates::default(), Vec::new());
    for entry in WalkDir::new(folder).min_depth(1).max_depth(1).follow_links(true).sort_by_file_name() {
        let path = entry.as_ref().map_or_else(|error| error.path().unwrap_or(folder), DirEntry::path).to_path_buf();
        let added = match entry.and_then(|entry| entry.metadata()) {
            Ok(found) if !found.is_file() || path.extension().is_none_or(|extension| extension != "json") => Ok(()),
            Ok(found) if found.len() > MAX_CERTIFICATE_BYTES => Err(format!(
                "it is larger than {} MiB, which is the limit for a certificate",
                MAX_CERTIFICATE_BYTES >> 20
            )),
            Ok(_) => std::fs::read(&path)
                .map_err(|error| format!("cannot read it: {error}"))
                .and_then(|json| certificates.add(&json)),
            Err(error) => Err(format!("cannot read it: {}", io::Error::from(error).kind())),
        };
        faults.extend(added.err().map(|fault| Error::of_file(&path.to_string_lossy(), fault)));
    }
    (certificates, faults)
}
