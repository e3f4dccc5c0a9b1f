//! Writing an output to where the user points, without losing anything that is there.

use super::inputs::is_script_or_document;
use super::output;
use crate::check::Error;
use std::fs::{self, Metadata};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

/// As many links as Linux follows.
const MAX_LINKS: usize = 40;

/// Refuses the output of `option` if it is one of the `inputs`, or is named like one.
pub(super) fn require_safe<'a>(
    option: &str,
    path: &Path,
    inputs: impl IntoIterator<Item = &'a Path>,
) -> Result<(), Error> {
    let fault = if is_standard_output(path) {
        return Ok(());
    } else if path.is_file() && inputs.into_iter().any(|input| is_same_file(input, path)) {
        "it is an input of this run"
    } else if !path.is_dir() && (is_script_or_document(path) || is_script_or_document(&target(path))) {
        "it is named like a script or a document"
    } else {
        return Ok(());
    };
    let mut error = Error::of_file(&path.to_string_lossy(), format!("`{option}` will not write here: {fault}"));
    error.diagnostic =
        error.diagnostic.help(format!("the word after `{option}` is where to write, and the inputs come after that"));
    Err(error)
}

pub(super) fn is_standard_output(path: &Path) -> bool {
    path == "-" || (is_same_file(path, Path::new("/dev/stdout")) && !is_same_file(path, Path::new("/dev/null")))
}

/// Whether two outputs would replace each other.
pub(super) fn collide(one: &Path, other: &Path) -> bool {
    let absolute = |path: &Path| std::path::absolute(target(path)).ok();
    (one.is_file() || !one.exists()) && (absolute(one) == absolute(other) || is_same_file(one, other))
}

/// Gives its real path.
pub(super) fn make_folder(folder: &Path) -> Result<PathBuf, Vec<Error>> {
    let real = fs::create_dir_all(folder).and_then(|()| folder.canonicalize());
    real.map_err(|error| vec![Error::of_file(&folder.to_string_lossy(), format!("cannot make the folder: {error}"))])
}

/// A file is replaced whole or left as it was. A link is followed, and a pipe or a device is written to.
pub(super) fn write(path: &Path, content: &str) -> Result<(), Vec<Error>> {
    if is_standard_output(path) {
        return output::print(content);
    }
    let written = match fs::metadata(path) {
        Ok(found) if !found.is_file() || has_other_names(&found) => {
            let file = fs::OpenOptions::new().write(true).truncate(found.is_file()).open(path);
            file.and_then(|mut file| file.write_all(content.as_bytes()))
        }
        found => replace(&target(path), content, found.ok()),
    };
    written.map_err(|error| vec![Error::of_file(&path.to_string_lossy(), format!("cannot write it: {error}"))])
}

fn replace(path: &Path, content: &str, existing: Option<Metadata>) -> io::Result<()> {
    if path.is_symlink() {
        return Err(io::Error::other("its links go round in a circle"));
    }
    let mut builder = tempfile::Builder::new();
    #[cfg(unix)]
    builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o666));
    let mut file = builder.tempfile_in(path.parent().filter(|folder| *folder != "").unwrap_or(Path::new(".")))?;
    existing.map_or(Ok(()), |existing| file.as_file().set_permissions(existing.permissions()))?;
    file.write_all(content.as_bytes())?;
    file.persist(path).map(drop).map_err(|error| error.error)
}

/// Where the links from this path end. Nothing need be there yet.
fn target(path: &Path) -> PathBuf {
    let next = |link: &PathBuf| Some(link.parent()?.join(fs::read_link(link).ok()?));
    std::iter::successors(Some(path.to_path_buf()), next).take(MAX_LINKS).last().unwrap_or_default()
}

#[cfg(unix)]
fn is_same_file(one: &Path, other: &Path) -> bool {
    use std::os::unix::fs::MetadataExt;
    let identity = |path: &Path| fs::metadata(path).ok().map(|found| (found.dev(), found.ino()));
    identity(one).is_some_and(|one| Some(one) == identity(other))
}

#[cfg(not(unix))]
fn is_same_file(one: &Path, other: &Path) -> bool {
    one.canonicalize().is_ok_and(|one| other.canonicalize().is_ok_and(|other| one == other))
}

/// Replacing a file that has hard links would leave them with the old content.
fn has_other_names(_found: &Metadata) -> bool {
    #[cfg(unix)]
    return std::os::unix::fs::MetadataExt::nlink(_found) > 1;
    #[cfg(not(unix))]
    false
}
