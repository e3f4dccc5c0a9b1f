//! A folder of certificates.

use super::destination;
use crate::check::{Certificates, Error, MAX_CERTIFICATE_BYTES, Report};
use std::hash::Hasher;
use std::io;
use std::path::{Component, Path};
use walkdir::{DirEntry, WalkDir};

/// The longest part of a certificate's file name, in bytes.
const MAX_NAME_PART: usize = 100;

/// Writes one for each proved claim, and for each lemma of another file that one rests on.
pub(super) fn write(folder: &Path, report: &Report) -> Result<(), Vec<Error>> {
    let real = destination::make_folder(folder)?;
    report.certificates().try_for_each(|(claim, certificate)| {
        let script = Path::new(&claim.source.path);
        let place = script.canonicalize().map_or(claim.source.path.clone(), |script| place(&script, &real));
        destination::write(&folder.join(file_name(&place, &claim.name)), certificate)
    })
}

/// `SCRIPT.CLAIM.json` if no other claim could have that name on any file system, and otherwise with a hash too.
/// It has no separator and no dot at its start, so it cannot lead out of a folder.
fn file_name(script: &str, claim: &str) -> String {
    let safe = |text: &str| {
        let text: String =
            text.chars().map(|letter| if letter.is_alphanumeric() || letter == '-' { letter } else { '_' }).collect();
        text[..text.floor_char_boundary(MAX_NAME_PART)].to_string()
    };
    let is_made_of = |text: &str, signs: &str| {
        text.len() <= MAX_NAME_PART
            && text
                .chars()
                .all(|letter| letter.is_ascii_lowercase() || letter.is_ascii_digit() || signs.contains(letter))
    };
    // The `: ` of an obligation's name becomes `__`.
    let is_plain = match claim.split_once(": ") {
        Some((heading, obligation)) => {
            is_made_of(heading, " ") && is_made_of(obligation, "_") && claim.len() <= MAX_NAME_PART
        }
        None => is_made_of(claim, "_") && !claim.contains("__"),
    };
    let stem =
        format!("{}.{}", safe(&Path::new(script).file_stem().unwrap_or_default().to_string_lossy()), safe(claim));
    if is_plain && script.strip_suffix(".ecbpv").is_some_and(|name| !name.is_empty() && is_made_of(name, "_-")) {
        return format!("{stem}.json");
    }
    let mut hasher = fnv::FnvHasher::default();
    [script, "\0", claim].iter().for_each(|part| hasher.write(part.as_bytes()));
    format!("{stem}.{:016x}.json", hasher.finish())
}

/// Where a script is, seen from beside the folder. One inside it counts as beside it, if nothing there has its name.
fn place(script: &Path, folder: &Path) -> String {
    let beside = folder.parent().unwrap_or(folder);
    let is_alone =
        script.parent() == Some(folder) && script.file_name().is_some_and(|name| !beside.join(name).exists());
    relative(script, if is_alone { folder } else { beside })
}

/// The way from `base` to `path`, written alike on every system.
fn relative(path: &Path, base: &Path) -> String {
    let shared = path.components().zip(base.components()).take_while(|(one, other)| one == other).count();
    let parts = base.components().skip(shared).map(|_| Component::ParentDir).chain(path.components().skip(shared));
    parts.map(|part| part.as_os_str().to_string_lossy()).collect::<Vec<_>>().join("/")
}

/// The certificates in a folder, and what is wrong with each `.json` file that is none.
pub(super) fn read(folder: &Path) -> (Certificates, Vec<Error>) {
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
