//! Which of a run's LaTeX files are papers, and which are chapters of papers.

use super::joining::Part;
use super::paths::{folder_of, folders_around};
use super::reading::{Chapter, Known, Paper, is_whole_document};
use crate::check::load::disk::Files;
use crate::check::load::files::{canonical, tidy};
use crate::syntax::Source;
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// The papers near a chapter that was named without its own.
struct Surroundings<'a> {
    known: &'a Known<'a>,
    /// By canonical folder.
    papers: FxHashMap<PathBuf, Vec<Arc<Paper>>>,
}

/// For each file, the scripts to check on its account. A chapter of another of them has none.
pub(in crate::check) fn parts_of(files: Vec<(Arc<Source>, PathBuf)>, others: &Files) -> Vec<Vec<Part>> {
    let known = Known { read: files.iter().map(|file| (canonical(&file.1), file.clone())).collect(), files: others };
    let mut surroundings = Surroundings { known: &known, papers: FxHashMap::default() };
    // By the path of a paper: the first file that leads to it, and those of its files that were asked for.
    let mut asked: BTreeMap<PathBuf, (usize, Arc<Paper>, Vec<usize>)> = BTreeMap::new();
    for (index, own) in outermost(&files, &known) {
        let own = Arc::new(own);
        let mut ask = |papers: Vec<Arc<Paper>>, file: usize| {
            for paper in if papers.is_empty() { vec![Arc::clone(&own)] } else { papers } {
                let entry = asked.entry(canonical(&paper.files[0].path)).or_insert((index, paper, Vec::new()));
                entry.2.extend(entry.1.by_path.get(&canonical(&own.files[file].path)));
            }
        };
        let may_be_chapter = own.files.iter().any(Chapter::is_of_interest) && !is_whole_document(&files[index].0);
        let papers = if may_be_chapter { surroundings.papers_with(&own, 0) } else { Vec::new() };
        if may_be_chapter && own.is_wrapper() && papers.iter().all(|paper| paper.is_wrapper()) {
            let chapters = (0..own.files.len()).filter(|&file| own.files[file].is_of_interest());
            for file in chapters {
                let mut papers = surroundings.papers_with(&own, file);
                papers.retain(|paper| !paper.is_wrapper());
                ask(papers, file);
            }
        } else {
            ask(papers, 0);
        }
    }
    let mut parts: Vec<Vec<Part>> = files.iter().map(|_| Vec::new()).collect();
    // A chapter that is a script of its own may be in several papers.
    let mut seen = FxHashSet::default();
    for (index, paper, wanted) in asked.into_values() {
        let is_new = |part: &Part| part.focus.is_some() || seen.insert((canonical(&part.path), part.source.text.len()));
        parts[index].extend(paper.parts(&wanted).into_iter().filter(is_new));
    }
    parts
}

/// Those of the files that no other of them inputs, in order, each with its index. Of a cycle, one is kept.
fn outermost(files: &[(Arc<Source>, PathBuf)], known: &Known) -> Vec<(usize, Paper)> {
    let mut order: Vec<usize> = (0..files.len()).collect();
    // With papers first, most chapters need not be read alone.
    order.sort_by_cached_key(|&index| !is_whole_document(&files[index].0));
    let (mut papers, mut chapters) = (Vec::new(), FxHashSet::default());
    for index in order {
        let (source, path) = &files[index];
        if !chapters.contains(&canonical(path)) {
            let paper = Paper::read(Arc::clone(source), path, known);
            chapters.extend(paper.by_path.iter().filter(|&(_, &number)| number > 0).map(|(path, _)| path.clone()));
            papers.push((index, paper));
        }
    }
    papers.retain(|(index, _)| !chapters.contains(&canonical(&files[*index].1)));
    papers.sort_by_key(|&(index, _)| index);
    papers
}

impl Surroundings<'_> {
    /// The papers that input this file of a chapter, from near it or from where its class says.
    fn papers_with(&mut self, chapter: &Paper, file: usize) -> Vec<Arc<Paper>> {
        let (path, mut found) = (&chapter.files[file].path, Vec::<Arc<Paper>>::new());
        let has = |paper: &Paper, file: &Path| paper.by_path.get(&canonical(file)).is_some_and(|&number| number > 0);
        let named = chapter.class.iter().filter(|(class, _)| class == "subfiles");
        let named = named.map(|(_, main)| folder_of(&tidy(&folder_of(path).join(main))));
        for folder in named.chain(folders_around(path)) {
            let papers =
                self.papers.entry(canonical(&folder.join("."))).or_insert_with(|| papers_in(&folder, self.known));
            // What the chapter itself inputs is in a cycle with it, and is no paper of it.
            for paper in papers.iter().filter(|paper| has(paper, path) && !has(chapter, &paper.files[0].path)) {
                found.retain(|inner| !has(paper, &inner.files[0].path));
                if !found.iter().any(|outer| outer.by_path.contains_key(&canonical(&paper.files[0].path))) {
                    found.push(Arc::clone(paper));
                }
            }
        }
        if !found.iter().all(|paper| paper.is_wrapper()) {
            found.retain(|paper| !paper.is_wrapper());
        }
        found
    }
}

impl Paper {
    /// With no class and no block it says nothing of its chapters' language, so it yields to a paper that has them.
    fn is_wrapper(&self) -> bool {
        self.class.is_none() && self.files[0].blocks.ranges.is_empty()
    }
}

fn papers_in(folder: &Path, known: &Known) -> Vec<Arc<Paper>> {
    let read = |path: PathBuf| match known.read.get(&canonical(&path)) {
        Some(file) => Some(file.clone()),
        None => Some((Arc::new(known.files.read(&path).ok()?), path)),
    };
    let files: Vec<_> = known.files.latex_in(folder).into_iter().filter_map(read).collect();
    outermost(&files, known).into_iter().map(|(_, paper)| Arc::new(paper)).collect()
}
