//! Where a run's files come from: an editor's buffers, and else the disk.
//!
//! Changes are found by asking again about just the paths that the run asked about. Unlike the system's events, that
//! also works for a file whose folder does not exist yet, and on shared and mounted drives.

use super::files::{canonical, read_source, tidy};
use crate::syntax::{Source, is_latex};
use rustc_hash::FxHashMap;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, SystemTime};
use xxhash_rust::xxh3::xxh3_128;

/// Two writes that are this close may leave the same time on a file.
const CLOCK_GRAIN: Duration = Duration::from_secs(2);

/// By canonical path.
pub(crate) type Buffers = FxHashMap<PathBuf, Arc<Source>>;

#[derive(Clone, Default)]
pub(crate) struct Files {
    buffers: Arc<Buffers>,
    /// Absent if nobody will ask what has changed.
    seen: Option<Arc<Mutex<Seen>>>,
}

#[derive(Default)]
struct Seen {
    files: FxHashMap<PathBuf, Stamp>,
    /// With the LaTeX files in each.
    folders: FxHashMap<PathBuf, Vec<PathBuf>>,
}

struct Stamp {
    /// Its length and its time, if it is a file.
    outside: Option<(u64, SystemTime)>,
    /// A hash, for as long as its time is too recent to go by.
    content: Option<u128>,
}

impl Files {
    pub(crate) fn watched(buffers: Arc<Buffers>) -> Self {
        Self { buffers, seen: Some(Arc::default()) }
    }

    pub(crate) fn read(&self, path: &Path) -> io::Result<Source> {
        match self.buffer(path) {
            Some(open) => Ok(Source::new(tidy(path).to_string_lossy(), open.text.as_str())),
            None => read_source(path),
        }
    }

    /// Not a pipe or a device, since reading one could wait for ever.
    pub(super) fn is_file(&self, path: &Path) -> bool {
        self.buffer(path).is_some() || path.is_file()
    }

    /// Its canonical path, if anything is there.
    pub(super) fn find(&self, path: &Path) -> io::Result<PathBuf> {
        if self.buffer(path).is_some() { Ok(canonical(path)) } else { path.canonicalize() }
    }

    /// In order.
    pub(super) fn latex_in(&self, folder: &Path) -> Vec<PathBuf> {
        let paths = latex_in(folder);
        self.with_seen(|seen| _ = seen.folders.entry(folder.to_path_buf()).or_insert_with(|| paths.clone()));
        paths
    }

    /// Whether anything that was asked for would be different now, with these buffers.
    pub(crate) fn have_changed(&self, buffers: &Buffers) -> bool {
        let has_changed = |(path, stamp): (&PathBuf, &mut Stamp)| {
            let real = canonical(path);
            match (self.buffers.get(&real), buffers.get(&real)) {
                (None, None) => stamp.is_outdated(path),
                (Some(then), Some(now)) => !Arc::ptr_eq(then, now) && then.text != now.text,
                _ => true,
            }
        };
        let has_other_files = |(folder, paths): (&PathBuf, &Vec<PathBuf>)| latex_in(folder) != *paths;
        self.with_seen(|seen| seen.files.iter_mut().any(has_changed) || seen.folders.iter().any(has_other_files))
            == Some(true)
    }

    /// Every question about a file comes here first.
    fn buffer(&self, path: &Path) -> Option<&Arc<Source>> {
        self.with_seen(|seen| _ = seen.files.entry(path.to_path_buf()).or_insert_with(|| Stamp::of(path)));
        if self.buffers.is_empty() { None } else { self.buffers.get(&canonical(path)) }
    }

    fn with_seen<T>(&self, work: impl FnOnce(&mut Seen) -> T) -> Option<T> {
        Some(work(&mut self.seen.as_ref()?.lock().unwrap_or_else(PoisonError::into_inner)))
    }
}

impl Stamp {
    fn of(path: &Path) -> Self {
        let found = path.metadata().ok().filter(|found| found.is_file());
        let outside = found.and_then(|found| Some((found.len(), found.modified().ok()?)));
        let is_recent = outside.is_some_and(|(_, time)| time.elapsed().unwrap_or_default() < CLOCK_GRAIN);
        Self { outside, content: is_recent.then(|| hash_of(path)) }
    }

    fn is_outdated(&mut self, path: &Path) -> bool {
        let now = Self::of(path);
        if now.outside != self.outside
            || self.content.is_some_and(|then| then != now.content.unwrap_or_else(|| hash_of(path)))
        {
            return true;
        }
        *self = now;
        false
    }
}

fn hash_of(path: &Path) -> u128 {
    read_source(path).map_or(0, |source| xxh3_128(source.text.as_bytes()))
}

fn latex_in(folder: &Path) -> Vec<PathBuf> {
    let entries = folder.join(".").read_dir().into_iter().flatten().flatten();
    let names = entries.map(|entry| entry.file_name()).filter(|name| !name.as_encoded_bytes().starts_with(b"."));
    let mut paths: Vec<_> =
        names.map(|name| folder.join(name)).filter(|path| is_latex(path) && path.is_file()).collect();
    paths.sort();
    paths
}
