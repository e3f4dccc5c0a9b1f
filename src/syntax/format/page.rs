//! Tokens, and the gaps between them with their comments.

use super::brackets::partners;
use crate::stack::deep;
use crate::syntax::tokens::lexer::tokenize;
use crate::syntax::tokens::token::{Kind, Token};
use crate::syntax::tokens::words::comments_between_tokens;
use pretty::{Arena, DocAllocator, DocBuilder};
use std::cell::Cell;
use std::ops::Range;

pub(super) const WIDTH: usize = 100;
/// Deeper terms are not indented further, or the text would grow with the square of their depth.
const MAX_INDENT: usize = 40;

pub(super) type Doc<'a> = DocBuilder<'a, Arena<'a>>;
/// Tokens, by their positions. The layout of a run leaves out the gap before it.
pub(super) type Run = Range<usize>;

/// What stands between two tokens, unless a comment ends the line there.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Gap {
    None,
    Space,
    /// A new line if its group does not fit, and else nothing.
    Seam,
    /// A new line if its group does not fit, and else a space.
    Break,
    /// A new line, after an empty one if the author left any.
    Line,
}

pub(super) struct Page<'a> {
    pub(super) arena: &'a Arena<'a>,
    text: &'a str,
    pub(super) tokens: Vec<Token>,
    pub(super) partners: Vec<usize>,
    pub(super) indent: Cell<usize>,
}

impl<'a> Page<'a> {
    pub(super) fn new(arena: &'a Arena<'a>, text: &'a str) -> Self {
        let tokens = tokenize(text).0;
        Self { arena, text, partners: partners(&tokens), tokens, indent: Cell::new(0) }
    }

    pub(super) fn kind(&self, index: usize) -> Kind {
        self.tokens[index].kind
    }

    pub(super) fn written(&self, index: usize) -> &'a str {
        &self.text[self.tokens[index].span.range()]
    }

    pub(super) fn token(&self, index: usize) -> Doc<'a> {
        self.arena.text(self.written(index))
    }

    /// The first token of each item of a run. An item is a token, or brackets with all that they hold.
    pub(super) fn items(&self, run: Run) -> impl Iterator<Item = usize> {
        let next = |&item: &usize| self.partners.get(item).map(|last| last + 1);
        std::iter::successors(Some(run.start), next).take_while(move |&item| item < run.end)
    }

    pub(super) fn find(&self, run: Run, kinds: &[Kind]) -> Option<usize> {
        self.items(run).find(|&item| kinds.contains(&self.kind(item)))
    }

    /// The run, cut before each item that `starts_part`.
    pub(super) fn parts(&self, run: Run, mut starts_part: impl FnMut(usize) -> bool) -> Vec<Run> {
        let starts = Vec::from_iter(self.items(run.clone()).filter(|&item| starts_part(item) || item == run.start));
        starts.iter().zip(starts.iter().skip(1).chain([&run.end])).map(|(&start, &end)| start..end).collect()
    }

    pub(super) fn indented(&self, columns: usize, build: impl FnOnce() -> Doc<'a>) -> Doc<'a> {
        let outer = self.indent.get();
        let columns = if outer + columns > MAX_INDENT { 0 } else { columns };
        self.indent.set(outer + columns);
        let doc = deep(build).nest(columns as isize);
        self.indent.set(outer);
        doc
    }

    /// What starts at `start`, on the same line if it fits, and indented on the next if not.
    pub(super) fn hanging(&self, columns: usize, start: usize, build: impl FnOnce() -> Doc<'a>) -> Doc<'a> {
        self.hanging_by(Gap::Break, columns, start, build)
    }

    pub(super) fn hanging_by(
        &self,
        gap: Gap,
        columns: usize,
        start: usize,
        build: impl FnOnce() -> Doc<'a>,
    ) -> Doc<'a> {
        self.indented(columns, || self.gap(start, gap) + build()).group()
    }

    /// A token, after the gap before it.
    pub(super) fn after(&self, gap: Gap, index: usize) -> Doc<'a> {
        self.gap(index, gap) + self.token(index)
    }

    /// The gap before a token. Its comments keep the line ends around them.
    pub(super) fn gap(&self, index: usize, gap: Gap) -> Doc<'a> {
        let (written, mut doc, mut done) = (self.between(index), self.arena.nil(), 0);
        for comment in comments_between_tokens(written) {
            let space = self.unmeasured(if index == 0 && done == 0 { "" } else { " " });
            doc += self.line_ends(&written[done..comment.start]).unwrap_or(space);
            (doc, done) = (doc + self.unmeasured(&written[comment.clone()]), comment.end);
        }
        let kept = self.line_ends(&written[done..]).filter(|_| done > 0 || gap == Gap::Line);
        doc + kept.unwrap_or_else(|| match gap {
            Gap::None => self.arena.nil(),
            Gap::Space => self.arena.text(" "),
            Gap::Seam => self.arena.line_(),
            Gap::Break => self.arena.line(),
            Gap::Line => self.arena.hardline(),
        })
    }

    pub(super) fn has_comment_before(&self, index: usize) -> bool {
        comments_between_tokens(self.between(index)).next().is_some()
    }

    /// How wide a layout is on one line, if it fits on one.
    pub(super) fn flat_width(&self, doc: &Doc<'a>) -> Option<usize> {
        let text = doc.clone().group().pretty(WIDTH).to_string();
        (!text.contains('\n')).then(|| text.chars().count())
    }

    fn between(&self, index: usize) -> &'a str {
        let start = self.tokens[..index].last().map_or(0, |previous| previous.span.end);
        &self.text[start as usize..self.tokens[index].span.start as usize]
    }

    fn line_ends(&self, space: &str) -> Option<Doc<'a>> {
        let count = space.matches('\n').count().min(2);
        (count > 0).then(|| self.arena.concat((0..count).map(|_| self.arena.hardline())))
    }

    /// A line is indented as whatever follows its start is. This stands there, to keep the indentation of the gap.
    pub(super) fn unmoved(&self) -> Doc<'a> {
        self.unmeasured("")
    }

    /// A long comment must not break the line that it ends.
    fn unmeasured(&self, text: &'a str) -> Doc<'a> {
        DocBuilder(self.arena, pretty::Doc::RenderLen(0, self.arena.alloc(pretty::Doc::BorrowedText(text))).into())
    }
}
