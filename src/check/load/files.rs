//! Reading a file, and naming it.

use crate::syntax::{MAX_SCRIPT_BYTES, Source, Span};
use std::io::{self, Read};
use std::path::{Component, Path, PathBuf};
use std::sync::Arc;

#[derive(Clone)]
pub(crate) struct File {
    pub(crate) source: Arc<Source>,
    /// Where imports are looked for from. Absent for a script that is no file.
    pub(crate) path: Option<PathBuf>,
    /// The first `import` of the script that leads to it.
    pub(crate) through: Span,
}

/// Reads a file, or standard input for `-`.
pub(crate) fn read_source(path: &Path) -> io::Result<Source> {
    // UTF-16 takes two bytes for most characters.
    let (mut bytes, limit) = (Vec::new(), 2 * MAX_SCRIPT_BYTES as u64);
    let is_input = path == Path::new("-");
    bytes.reserve(path.metadata().map_or(0, |found| found.len().min(limit)) as usize + 1);
    let reader: Box<dyn Read> = if is_input { Box::new(io::stdin()) } else { Box::new(std::fs::File::open(path)?) };
    if reader.take(limit + 1).read_to_end(&mut bytes)? as u64 > limit {
        return Err(io::Error::other(format!("it is longer than {} MiB, which is the limit", MAX_SCRIPT_BYTES >> 20)));
    }
    Ok(Source::decode(if is_input { "<stdin>".into() } else { tidy(path).to_string_lossy().into_owned() }, bytes))
}

/// The path without its detours, such as `a/..`, unless a link makes one matter.
pub(in crate::check) fn tidy(path: &Path) -> PathBuf {
    let mut tidied = PathBuf::new();
    for part in path.components() {
        let is_detour = part == Component::ParentDir && tidied.file_name().is_some() && !tidied.is_symlink();
        if is_detour { _ = tidied.pop() } else { tidied.push(part) }
    }
    tidied
}

/// One path for each file, even for one that is not saved yet.
pub(crate) fn canonical(path: &Path) -> PathBuf {
    let in_folder = || Some(path.parent()?.canonicalize().ok()?.join(path.file_name()?));
    path.canonicalize().ok().or_else(in_folder).unwrap_or_else(|| path.to_path_buf())
}
