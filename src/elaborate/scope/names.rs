//! What a name means at each place in a file, among the file's own declarations and its imports.

use crate::name::Name;
use crate::syntax::{Diagnostic, Ident, Span};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

/// The declarations of one kind. Each is filed under the position of the declaration that brought it.
#[derive(Clone)]
pub(crate) struct Names<T> {
    entries: Vec<Entry<T>>,
    by_name: FxHashMap<Name, SmallVec<[u32; 2]>>,
}

#[derive(Clone)]
pub(crate) struct Entry<T> {
    pub(crate) name: Name,
    position: usize,
    provenance: Provenance,
    /// Absent if its declaration has an error.
    pub(crate) item: Option<T>,
}

/// Files go by the numbers that the loader gives them.
#[derive(Clone, Copy)]
enum Provenance {
    Own(Span),
    /// A declaration of this file that did not parse.
    Broken,
    /// `rival` is another imported file, which gives the name another meaning.
    Imported {
        file: usize,
        rival: Option<usize>,
    },
}

/// Two imported files that define one name differently.
#[derive(Clone, Copy)]
pub(crate) struct Clash {
    pub(crate) taken: usize,
    pub(crate) hidden: usize,
}

impl<T> Default for Names<T> {
    fn default() -> Self {
        Self { entries: Vec::new(), by_name: FxHashMap::default() }
    }
}

impl<T> Names<T> {
    /// What the name means at `position`: the file's own declaration before there, or else the latest import.
    pub(crate) fn find(&self, position: usize, name: Name) -> Option<&Entry<T>> {
        let visible = self.all(name).filter(|entry| entry.position < position);
        visible.max_by_key(|entry| match entry.provenance {
            Provenance::Own(_) => 2,
            Provenance::Broken => 1,
            Provenance::Imported { .. } => 0,
        })
    }

    pub(crate) fn clash(&self, position: usize, name: Name) -> Option<Clash> {
        let Provenance::Imported { file, rival } = self.find(position, name)?.provenance else { return None };
        Some(Clash { taken: file, hidden: rival? })
    }

    pub(super) fn origin(&self, position: usize, name: Name) -> Option<usize> {
        if let Provenance::Imported { file, .. } = self.find(position, name)?.provenance { Some(file) } else { None }
    }

    /// Where this file declares the name, if it does so at or after `position`.
    pub(in crate::elaborate) fn declared_later(&self, position: usize, name: Name) -> Option<(usize, Span)> {
        self.own(name).filter(|&(declared, _)| declared >= position)
    }

    /// The latest names before `position`, for suggestions. Looking at all of them for each error would be quadratic.
    pub(crate) fn names(&self, position: usize) -> impl Iterator<Item = &'static str> {
        let visible = &self.entries[..self.entries.partition_point(|entry| entry.position < position)];
        visible.iter().rev().take(500).map(|entry| entry.name.as_str())
    }

    /// A file's own declaration may hide an imported one, but not another of its own.
    pub(crate) fn declare(&mut self, position: usize, name: Ident, item: Option<T>) -> Result<(), Diagnostic> {
        if let Some((_, earlier)) = self.own(name.name) {
            let error = Diagnostic::new(name.span, format!("`{}` is declared twice", name.name));
            return Err(error.related(earlier, "it was first declared here").help("rename one of them"));
        }
        self.push(Entry { name: name.name, position, provenance: Provenance::Own(name.span), item });
        Ok(())
    }

    /// Records the name of a declaration that did not parse, so that its uses add no more errors.
    pub(crate) fn declare_broken(&mut self, position: usize, name: Name) {
        self.push(Entry { name, position, provenance: Provenance::Broken, item: None });
    }

    /// Brings in what each name means at the end of `other`, which holds the names of the file numbered `file`.
    pub(crate) fn import(
        &mut self,
        position: usize,
        (other, file): (&Self, usize),
        mut convert: impl FnMut(&T) -> Option<T>,
        is_same: impl Fn(&T, &T) -> bool,
    ) {
        for entry in other.exported() {
            let (file, mut rival) = match entry.provenance {
                Provenance::Imported { file, rival } => (file, rival),
                _ => (file, None),
            };
            let item = entry.item.as_ref().and_then(&mut convert);
            if let Some(earlier) = self.find(usize::MAX, entry.name)
                && let Provenance::Imported { file: earlier_file, rival: earlier_rival } = earlier.provenance
            {
                let differs = earlier.item.as_ref().zip(item.as_ref()).is_some_and(|(one, other)| !is_same(one, other));
                rival = if differs && earlier_file != file { Some(earlier_file) } else { rival.or(earlier_rival) };
            }
            self.push(Entry { name: entry.name, position, provenance: Provenance::Imported { file, rival }, item });
        }
    }

    /// Gives each name that comes from one of the files `copies` its meaning in `own`, if that has been imported.
    pub(super) fn prefer(&mut self, position: usize, own: usize, copies: &[usize])
    where
        T: Clone,
    {
        let source = |entry: &Entry<T>| match entry.provenance {
            Provenance::Imported { file, rival } => Some((file, rival)),
            _ => None,
        };
        let preferred = |last: &Entry<T>| {
            source(last).filter(|&(file, rival)| copies.contains(&file) && (file != own || rival.is_some()))?;
            let entry =
                self.all(last.name).filter(|entry| source(entry).is_some_and(|(file, _)| file == own)).last()?;
            let rival = source(last)?.1.into_iter().chain(source(entry)?.1).find(|rival| !copies.contains(rival));
            Some(Entry { position, provenance: Provenance::Imported { file: own, rival }, ..entry.clone() })
        };
        Vec::from_iter(self.exported().filter_map(preferred)).into_iter().for_each(|entry| self.push(entry));
    }

    /// The entries that an importing file sees.
    pub(in crate::elaborate) fn exported(&self) -> impl Iterator<Item = &Entry<T>> {
        self.entries
            .iter()
            .filter(|entry| self.find(usize::MAX, entry.name).is_some_and(|last| std::ptr::eq(last, *entry)))
    }

    /// Oldest first.
    fn all(&self, name: Name) -> impl Iterator<Item = &Entry<T>> {
        self.by_name.get(&name).into_iter().flatten().map(|&index| &self.entries[index as usize])
    }

    fn own(&self, name: Name) -> Option<(usize, Span)> {
        self.all(name).find_map(|entry| match entry.provenance {
            Provenance::Own(span) => Some((entry.position, span)),
            _ => None,
        })
    }

    fn push(&mut self, entry: Entry<T>) {
        self.by_name.entry(entry.name).or_default().push(self.entries.len() as u32);
        self.entries.push(entry);
    }
}
