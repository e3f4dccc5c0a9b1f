//! What `ecbpv.sty` needs in order to put each claim in its place, and to tell that a paper has changed since its check.
//!
//! The package computes each digest here again, so the two must be changed together.

use super::layout::declarations;

use crate::check::{ClaimReport, FileReport, Report};

use crate::syntax::{Decl, Source, Span, blocks_of, is_latex};
use md5::{Digest, Md5};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeMap;
use std::ops::Range;
use std::path::{Component, Path, PathBuf};

/// What TeX calls each claim.
pub(super) struct Keys<'a>(FxHashMap<&'a str, Vec<&'a ClaimReport>>);

impl<'a> Keys<'a> {
    pub(super) fn new(report: &'a Report) -> Self {
        let mut named = FxHashMap::<_, Vec<_>>::default();
        report.claims().for_each(|claim| named.entry(claim.name.as_str()).or_default().push(claim));
        Self(named)
    }

    /// A name that several claims have is the key of none.
    pub(super) fn of(&self, claim: &ClaimReport) -> String {
        match &self.0[claim.name.as_str()][..] {
            [_] => digest(&claim.name),
            all => {
                format!("{}-{}", digest(&claim.name), all.iter().take_while(|own| !std::ptr::eq(**own, claim)).count())
            }
        }
    }

    pub(super) fn named(&self, name: &str) -> Option<&'a ClaimReport> {
        if let [claim] = self.0.get(name)?[..] { Some(claim) } else { None }
    }
}

/// MD5, since TeX has it built in. It guards against accidents, not against forgery.
pub(super) fn digest(text: &str) -> String {
    Md5::digest(text).iter().map(|byte| format!("{byte:02X}")).collect()
}

/// A line for each file that the verdicts rest on, with the digest of the script in it.
pub(super) fn sources(report: &Report) -> String {
    let paper = report.files.iter().map(|file| Path::new(&file.source.path)).find(|path| is_latex(path));
    let (folder, mut seen) = (paper.and_then(Path::parent).unwrap_or(Path::new("")), FxHashSet::default());
    let mut text = String::new();
    for script in report.files.iter().flat_map(|file| [&file.source].into_iter().chain(&file.imported)) {
        for file in script.files().filter(|file| !file.path.starts_with("<std>") && seen.insert(&file.path)) {
            let blocks = lines_of_blocks(file).filter(|lines| has_every_block(script, file, lines));
            let extent = if blocks.is_some() { "blocks" } else { "whole" };
            let lines = blocks.unwrap_or_else(|| lines_of(&file.text).collect());
            let lines = lines.into_iter().map(|line| file.text[line].trim_end_matches('\n').trim_end_matches(' '));
            let sum = lines.filter(|line| !line.is_empty()).fold(String::new(), |sum, line| digest(&(sum + line)));
            text += &format!("\\ecbpvSource{{{}}}{{{extent}}}{{{sum}}}\n", for_tex(folder, Path::new(&file.path)));
        }
    }
    text
}

fn lines_of(text: &str) -> impl Iterator<Item = Range<usize>> {
    text.split_inclusive('\n').scan(0, |end, line| Some(std::mem::replace(end, *end + line.len())..*end))
}

/// Found as simply as TeX can find them, so that the text between the blocks may change freely.
fn lines_of_blocks(file: &Source) -> Option<Vec<Range<usize>>> {
    let mut is_inside = false;
    let is_kept = |line: &Range<usize>| {
        let is_kept = is_inside || file.text[line.clone()].contains("\\begin{ecbpv");
        is_inside = is_kept && !file.text[line.clone()].contains("\\end{ecbpv");
        is_kept
    };
    file.is_latex().then(|| lines_of(&file.text).filter(is_kept).collect())
}

fn has_every_block(script: &Source, file: &Source, lines: &[Range<usize>]) -> bool {
    let is_kept = |offset: u32| {
        lines
            .get(lines.partition_point(|line| line.end <= offset as usize))
            .is_some_and(|line| line.start <= offset as usize)
    };
    let places = block_spans(script).into_iter().map(|span| script.locate(span));
    places.filter(|(own, _)| own.path == file.path).all(|(_, span)| is_kept(span.start) && is_kept(span.end))
}

fn block_spans(script: &Source) -> Vec<Span> {
    blocks_of(script).map_or(Vec::new(), |blocks| blocks.ranges.iter().cloned().map(Span::of).collect())
}

/// The way from the folder where TeX runs. A character that TeX cannot take makes a name that it will not find.
fn for_tex(folder: &Path, file: &Path) -> String {
    let [folder, file] =
        [Path::new(".").join(folder), file.to_owned()].map(|path| std::path::absolute(&path).unwrap_or(path));
    let shared = folder.components().zip(file.components()).take_while(|(one, other)| one == other).count();
    let up = folder.components().skip(shared).map(|_| Component::ParentDir);
    let path: PathBuf = up.chain(file.components().skip(shared)).collect();
    let is_safe = |letter: char| letter.is_alphanumeric() || " ./_+-,=@()'".contains(letter);
    path.to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/").replace(|letter| !is_safe(letter), "?")
}

/// What stands for each block of a paper. One that was not checked in full has nothing.
pub(super) fn blocks(report: &Report, keys: &Keys) -> String {
    let mut bodies = BTreeMap::<String, Option<String>>::new();
    for file in report.files.iter().filter(|file| file.source.is_latex()) {
        for span in block_spans(&file.source) {
            let body = block(report, file, span, keys);
            let known = bodies.entry(digest(&file.source.text[span.range()].replace([' ', '\t', '\n'], "")));
            // TeX cannot tell two blocks of the same text apart.
            known.and_modify(|known| _ = known.take_if(|known| Some(&*known) != body.as_ref())).or_insert(body);
        }
    }
    bodies.iter().filter_map(|(key, body)| Some(format!("\\ecbpvBlock{{{key}}}{{%\n{}}}\n", body.as_ref()?))).collect()
}

fn block(report: &Report, file: &FileReport, span: Span, keys: &Keys) -> Option<String> {
    let (own, place) = file.source.locate(span);
    let has_error = report.errors.iter().any(|error| {
        let found = error.source.as_ref().map(|source| source.locate(error.diagnostic.span));
        found.is_some_and(|(file, at)| file.path == own.path && (place.start..=place.end).contains(&at.start))
    });
    let [first, last] = [span.start, span.end].map(|bound| file.decls.partition_point(|decl| decl.span.start < bound));
    let decls: Vec<(usize, &Decl)> = (first..).zip(&file.decls[first..last]).collect();
    // A declaration that goes on in the next block is whole in neither.
    let is_cut =
        |decl: &Decl| [span.start, span.end].iter().any(|&bound| decl.span.start < bound && bound < decl.span.end);
    // An error elsewhere may have kept the whole paper from being read.
    let is_unread = decls.is_empty() && !report.errors.is_empty();
    if has_error || is_unread || file.decls[first.saturating_sub(1)..last].iter().any(is_cut) {
        return None;
    }
    let is_only_claim = decls.iter().filter(|(_, decl)| decl.kind.is_claim()).count() == 1;
    let part = |run: &[(usize, &Decl)]| match run[0] {
        (position, decl) if decl.kind.is_claim() => {
            let claim = file.claims.iter().find(|claim| claim.position == position)?;
            Some(format!("\\ecbpvStated{}{{{}}}%\n", if is_only_claim { "" } else { "WithName" }, keys.of(claim)))
        }
        _ => Some(declarations(run.iter().map(|&(_, decl)| decl))),
    };
    decls.chunk_by(|(_, one), (_, next)| !one.kind.is_claim() && !next.kind.is_claim()).map(part).collect()
}
