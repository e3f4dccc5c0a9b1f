//! A paper's files, joined into scripts in the order in which TeX reads them.

use super::reading::Paper;
use crate::stack::deep;
use crate::syntax::{Diagnostic, Joiner, Source, Span};
use rustc_hash::FxHashSet;
use std::path::PathBuf;
use std::sync::Arc;

/// One script of a paper.
pub(in crate::check) struct Part {
    pub(in crate::check) source: Arc<Source>,
    pub(in crate::check) path: PathBuf,
    /// If only some of its files were asked for, the paths that are shown for them.
    pub(in crate::check) focus: Option<FxHashSet<String>>,
}

struct Joining<'a> {
    paper: &'a Paper,
    joiner: Joiner,
    members: FxHashSet<usize>,
    /// The first chapter so far whose `use` is its own, and not this script's.
    stray_use: Option<usize>,
    /// Such a chapter, if it seems to have been meant for claims of this script.
    missed_use: Option<usize>,
}

impl Paper {
    /// The scripts that these files, and the files that they input, belong to.
    pub(super) fn parts(&self, asked: &[usize]) -> Vec<Part> {
        let (mut wanted, mut pending) = (FxHashSet::default(), asked.to_vec());
        while let Some(file) = pending.pop() {
            if wanted.insert(file) {
                pending.extend(self.files[file].inputs.iter().map(|&(_, input)| input));
            }
        }
        let heads = (0..self.files.len()).filter(|&file| file == 0 || self.files[file].is_own_script());
        let part = |head: usize| {
            let (source, members) = self.join(head);
            let paths = members.intersection(&wanted).map(|&file| self.files[file].source.path.clone());
            let focus = (!members.is_subset(&wanted)).then(|| paths.collect());
            (!members.is_disjoint(&wanted)).then(|| Part { source, path: self.files[head].path.clone(), focus })
        };
        heads.filter_map(part).collect()
    }

    /// The script that starts in this file, and the files that it is made of.
    pub(super) fn join(&self, head: usize) -> (Arc<Source>, FxHashSet<usize>) {
        let (joiner, members) = (Joiner::default(), FxHashSet::default());
        let mut joining = Joining { paper: self, joiner, members, stray_use: None, missed_use: None };
        joining.file(head, head);
        (Arc::new(joining.joiner.finish(&self.files[head].source.path)), joining.members)
    }
}

impl Joining<'_> {
    fn file(&mut self, number: usize, head: usize) {
        let (paper, mut done) = (self.paper, 0);
        let chapter = &paper.files[number];
        self.members.insert(number);
        for &(command, input) in &chapter.inputs {
            self.stretch(number, head, done..command.end as usize);
            done = command.end as usize;
            if paper.files[input].contents.has_use {
                self.stray_use.get_or_insert(input);
            }
            if !paper.files[input].is_own_script() && !self.members.contains(&input) {
                deep(|| self.file(input, head));
            }
        }
        self.stretch(number, head, done..chapter.source.text.len());
    }

    fn stretch(&mut self, number: usize, head: usize, range: std::ops::Range<usize>) {
        let (chapter, first) = (&self.paper.files[number], &self.paper.files[head]);
        // Pictures and tables can be long, and nothing will point into them.
        if number != head && !chapter.is_of_interest() {
            return;
        }
        let block = self.joiner.push(&chapter.source, range, &chapter.blocks);
        let is_in_doubt = chapter.contents.has_claims && !first.is_own_script() && self.missed_use.is_none();
        let is_meant = |&other: &usize| !self.paper.files[other].contents.has_claims || first.blocks.ranges.is_empty();
        if let (Some(block), Some(other), true) = (block, self.stray_use.filter(is_meant), is_in_doubt) {
            self.missed_use = Some(other);
            let (other, start) = (&self.paper.files[other].source.path, block.start as u32);
            let message = format!("these claims are checked with no effects: the `use` in {other} holds only there");
            let warning = Diagnostic::new(Span { start, end: start }, message);
            self.joiner.warn(warning.help(format!("put a `use` line in {}", first.source.path)));
        }
    }
}
