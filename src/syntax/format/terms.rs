//! The layout of terms and types. A sequence that does not fit gets a line for each binding.

use super::page::{Doc, Gap, Page, Run, WIDTH};
use crate::syntax::tokens::token::Kind;
use pretty::DocAllocator;

impl<'a> Page<'a> {
    pub(super) fn term(&self, run: Run) -> Doc<'a> {
        let (mut doc, mut rest) = (self.arena.nil(), run);
        while !rest.is_empty() {
            let (phrase, end) = self.phrase(rest.clone());
            (doc, rest.start) = (doc + phrase, end);
            if !rest.is_empty() {
                doc += self.gap(end, Gap::Break);
            }
        }
        doc.group()
    }

    /// The first line of a sequence, and where it ends.
    fn phrase(&self, run: Run) -> (Doc<'a>, usize) {
        let mut is_function = false;
        for item in self.items(run.clone()) {
            let end = self.partners[item] + 1;
            match (self.kind(item), self.kind(end - 1)) {
                (Kind::Lambda, _) => is_function = true,
                (Kind::Name, _) => is_function |= matches!(self.written(item), "rec" | "callcc"),
                (Kind::Dot, _) if is_function && self.kind(end) == Kind::Lambda => {}
                (Kind::Dot, _) if is_function && end < run.end => {
                    return (self.words(run.start..end) + self.hanging(2, end, || self.term(end..run.end)), run.end);
                }
                (Kind::LeftArrow, _) if let Some(last) = self.semicolon(end..run.end) => {
                    let bound = self.hanging(2, end, || self.term(end..last));
                    return (self.words(run.start..end) + bound + self.after(Gap::None, last), last + 1);
                }
                (Kind::If, Kind::Else) if item == run.start => return (self.conditional(run.clone()), run.end),
                (Kind::If, Kind::Else) => {
                    return (
                        self.words(run.start..item) + self.hanging(2, item, || self.conditional(item..run.end)),
                        run.end,
                    );
                }
                (Kind::Dot | Kind::Semicolon, _) | (Kind::Let | Kind::LetStrict, Kind::In) => {
                    return (self.words(run.start..end), end);
                }
                _ => {}
            }
        }
        (self.words(run.clone()), run.end)
    }

    /// The first `;` that no `<-` of the run takes.
    pub(super) fn semicolon(&self, run: Run) -> Option<usize> {
        let mut arrows = 0_isize;
        self.items(run).find(|&item| {
            arrows += isize::from(self.kind(item) == Kind::LeftArrow) - isize::from(self.kind(item) == Kind::Semicolon);
            arrows < 0
        })
    }

    /// An `if`, with each `else if` at the same indentation.
    fn conditional(&self, mut run: Run) -> Doc<'a> {
        let mut doc = self.arena.nil();
        loop {
            let (test, otherwise) = (run.start + 1, self.partners[run.start]);
            let then = self.find(test..otherwise, &[Kind::Then]).unwrap_or(test);
            doc = doc + self.token(run.start) + self.indented(3, || self.gap(test, Gap::Space) + self.term(test..then));
            doc = doc + self.after(Gap::Space, then) + self.hanging(2, then + 1, || self.term(then + 1..otherwise));
            (doc, run.start) = (doc + self.after(Gap::Break, otherwise), otherwise + 1);
            if run.is_empty() {
                return doc.group();
            } else if self.kind(run.start) != Kind::If || self.partners[run.start] == run.start {
                return (doc + self.hanging(2, run.start, || self.term(run.clone()))).group();
            }
            doc += self.gap(run.start, Gap::Space);
        }
    }

    /// Items side by side, as many on a line as fit.
    pub(super) fn words(&self, run: Run) -> Doc<'a> {
        let together = |part: Run| {
            let rest =
                self.items(part.clone()).skip(1).map(|item| self.gap(item, self.spacing(item)) + self.item(item));
            self.item(part.start) + self.arena.concat(rest)
        };
        let parts = self.parts(run.clone(), |item| item > run.start && self.spacing(item) == Gap::Break).into_iter();
        self.arena.concat(parts.map(|part| match part.start == run.start {
            true => together(part),
            false => self.hanging(2, part.start, || together(part.clone())),
        }))
    }

    /// The gap before an item that is not the first of its run.
    fn spacing(&self, item: usize) -> Gap {
        use Kind::*;
        let is_odd = || self.tokens[item..].iter().take_while(|token| token.kind == OpenBracket).count() % 2 == 1;
        match (self.kind(item - 1), self.kind(item)) {
            (Lambda | Bang | At, _) | (_, Dot | Comma | Semicolon | At) => Gap::None,
            (Name, OpenBracket) if is_odd() => Gap::None,
            (Name, OpenAngle) if matches!(self.written(item - 1), "F" | "quiet") => Gap::None,
            (_, To | Need | ByName | As | In | OpenBrace | First | Second | Label | Push) => Gap::Space,
            (_, Colon | Is | Assign | Plus | Star | Ampersand | Arrow | FatArrow | Lollipop | LeftArrow) => Gap::Space,
            (Return | Thunk | Force | Fst | Snd | Inl | Inr | Absurd, OpenParen) => Gap::Break,
            (previous, _) if previous != Name && self.tokens[item - 1].word.is_some() => Gap::Space,
            (_, Lambda) | (Dot, _) => Gap::Space,
            _ => Gap::Break,
        }
    }

    fn item(&self, first: usize) -> Doc<'a> {
        let last = self.partners[first];
        let inner = first + 1..last;
        let enclosed = |columns: usize, gap: Gap, build: &dyn Fn() -> Doc<'a>| {
            let content = (!inner.is_empty()).then(|| self.indented(columns, || self.gap(inner.start, gap) + build()));
            self.token(first).append(content) + self.after(gap, last)
        };
        match self.kind(first) {
            _ if last == first => self.token(first),
            Kind::OpenBrace if self.kind(first - 1) == Kind::Choose => {
                self.arms(first, Gap::Seam, &|arm| self.indented(2, || self.term(arm)))
            }
            Kind::OpenBrace => self.arms(first, Gap::Seam, &|arm| self.arm(arm, &|body| self.term(body))),
            Kind::OpenParen if self.written(inner.start) == "given" && self.kind(inner.start + 1) == Kind::Name => {
                enclosed(1, Gap::None, &|| self.claim(inner.clone()))
            }
            Kind::OpenParen | Kind::OpenBracket | Kind::OpenAngle | Kind::OpenDouble => {
                enclosed(1, Gap::None, &|| self.listed(inner.clone()))
            }
            Kind::Let | Kind::LetStrict => {
                enclosed(0, Gap::Space, &|| self.headed(inner.clone(), &[Kind::Is, Kind::LeftArrow]))
            }
            _ => enclosed(2, Gap::Space, &|| self.term(inner.clone())),
        }
    }

    /// Terms with commas between them. Single words fill their lines, and others have a line each unless all fit on one.
    fn listed(&self, run: Run) -> Doc<'a> {
        let parts = self.parts(run.clone(), |item| self.kind(item - 1) == Kind::Comma);
        let are_words = parts.iter().all(|part| part.len() <= 2);
        let laid_out = |part: Run| {
            let gap = (part.start > run.start).then(|| self.gap(part.start, Gap::Break));
            let doc = self.arena.nil().append(gap) + self.closed(part, &|own| self.term(own));
            if are_words { doc.group() } else { doc }
        };
        self.arena.concat(parts.into_iter().map(laid_out)).group()
    }

    /// A part, and then the `,` or `;` that it may end with.
    pub(super) fn closed(&self, part: Run, build: &dyn Fn(Run) -> Doc<'a>) -> Doc<'a> {
        match self.kind(part.end - 1) {
            Kind::Comma | Kind::Semicolon if part.len() > 1 => {
                build(part.start..part.end - 1) + self.after(Gap::None, part.end - 1)
            }
            _ => build(part),
        }
    }

    /// A heading, and the gap after it. What follows a heading of several lines starts a line.
    pub(super) fn heading(&self, run: Run) -> (Doc<'a>, Gap) {
        let doc = self.indented(2, || self.words(run.clone()));
        let fits = run.len() <= WIDTH && self.flat_width(&doc).is_some_and(|width| self.indent.get() + width <= WIDTH);
        (doc, if fits { Gap::Break } else { Gap::Line })
    }

    /// A heading that ends in one of these signs, and the term that hangs from it.
    pub(super) fn headed(&self, run: Run, signs: &[Kind]) -> Doc<'a> {
        match self.find(run.clone(), signs).map(|sign| sign + 1).filter(|&body| body < run.end) {
            Some(body) => {
                let (heading, gap) = self.heading(run.start..body);
                heading + self.hanging_by(gap, 2, body, || self.term(body..run.end))
            }
            None => self.term(run),
        }
    }

    /// A pattern, its `.`, and what `body` lays out.
    pub(super) fn arm(&self, run: Run, body: &dyn Fn(Run) -> Doc<'a>) -> Doc<'a> {
        let start = self.find(run.clone(), &[Kind::Dot, Kind::Arrow, Kind::FatArrow]).map_or(run.end, |dot| dot + 1);
        self.words(run.start..start).append((start < run.end).then(|| self.hanging(4, start, || body(start..run.end))))
    }

    /// Braces, with the bar of each arm below the start of their first line. `edge` is the gap inside each brace.
    pub(super) fn arms(&self, opener: usize, edge: Gap, arm: &dyn Fn(Run) -> Doc<'a>) -> Doc<'a> {
        let (inner, closer) = (opener + 1..self.partners[opener], self.partners[opener]);
        // An author who starts with a bar means each arm to have a line.
        let edge = if inner.is_empty() {
            Gap::None
        } else if self.kind(inner.start) == Kind::Bar {
            Gap::Line
        } else {
            edge
        };
        let laid_out = |part: Run| {
            let gap = if part.start == inner.start || edge == Gap::Line { edge } else { Gap::Break };
            if self.kind(part.start) != Kind::Bar {
                return self.indented(2, || self.gap(part.start, gap) + self.unmoved()) + self.closed(part, arm);
            }
            let own = part.start + 1..part.end;
            self.after(gap, part.start)
                .append((!own.is_empty()).then(|| self.gap(own.start, Gap::Space) + self.closed(own.clone(), arm)))
        };
        let parts = self.parts(inner.clone(), |item| self.starts_arm(item)).into_iter();
        (self.token(opener) + self.arena.concat(parts.map(laid_out)) + self.after(edge, closer)).group()
    }

    /// A comma may stand for a bar, except among the laws after `by`.
    fn starts_arm(&self, item: usize) -> bool {
        let is_law = || {
            matches!(
                self.kind(item + 1),
                Kind::Comma | Kind::Bar | Kind::CloseBrace | Kind::Equal | Kind::Equivalent | Kind::Below
            )
        };
        self.kind(item) == Kind::Bar || (self.kind(item - 1) == Kind::Comma && !is_law())
    }
}
