//! The layout of declarations, chains and written cases.

use super::page::{Doc, Gap, Page, Run, WIDTH};
use crate::syntax::Decl;
use crate::syntax::tokens::token::Kind;
use pretty::{Arena, DocAllocator};

/// A step with more tokens than this does not fit on a line.
const MAX_FLAT_TOKENS: usize = WIDTH;

/// `decls` are those of `script`, which has no syntax error and no space at either end.
pub(super) fn laid_out(script: &str, decls: &[Decl]) -> String {
    let arena = Arena::new();
    let page = Page::new(&arena, script);
    let position = |offset: u32| page.tokens.partition_point(|token| token.span.start < offset);
    let declaration = |decl: &Decl| {
        let run = position(decl.span.start)..position(decl.span.end);
        let is_first = run.start == 0 && !page.has_comment_before(0);
        page.gap(run.start, if is_first { Gap::None } else { Gap::Line }) + page.declaration(run)
    };
    let whole = arena.concat(decls.iter().map(declaration)) + page.gap(page.tokens.len() - 1, Gap::None);
    whole.pretty(WIDTH).to_string()
}

impl<'a> Page<'a> {
    fn declaration(&self, run: Run) -> Doc<'a> {
        use Kind::*;
        match self.kind(run.start) {
            Lemma | Theorem | Refute | Axiom | Prop => self.claim(run),
            Eval => self.headed(run, &[Colon]),
            Algebra | Translation | Strategy | Model => self.block(run),
            _ if self.written(run.start) == "data" => self.data(run),
            _ => self.headed(run, &[Is]),
        }
    }

    fn data(&self, run: Run) -> Doc<'a> {
        let start = self.find(run.clone(), &[Kind::Is]).map_or(run.end, |sign| sign + 1);
        let constructor = |part: Run| match self.kind(part.start) {
            Kind::Bar => self.indented(2, || {
                self.after(Gap::Break, part.start)
                    + self.gap(part.start + 1, Gap::Space)
                    + self.words(part.start + 1..part.end)
            }),
            _ => self.indented(4, || self.gap(part.start, Gap::Break) + self.words(part.clone())),
        };
        let constructors = self.parts(start..run.end, |item| self.kind(item) == Kind::Bar).into_iter().map(constructor);
        self.words(run.start..start) + self.arena.concat(constructors).group()
    }

    /// A heading, and items in braces. If there are several, each has a line.
    fn block(&self, run: Run) -> Doc<'a> {
        let Some(opener) = self.find(run.clone(), &[Kind::OpenBrace]) else { return self.words(run) };
        let (closer, mut items) = (self.partners[opener], Vec::new());
        let mut start = opener + 1;
        while start < closer {
            let end = self.semicolon(start..closer).map_or(closer, |semicolon| semicolon + 1);
            items.push(std::mem::replace(&mut start, end)..end);
        }
        let gap = [Gap::None, Gap::Break, Gap::Line][items.len().min(2)];
        let item = |item: Run| self.gap(item.start, gap) + self.closed(item, &|own| self.declaration(own));
        let items = self.indented(2, || self.arena.concat(items.into_iter().map(item)));
        self.words(run.start..opener) + self.after(Gap::Space, opener) + (items + self.after(gap, closer)).group()
    }

    /// A claim or a hypothesis.
    pub(super) fn claim(&self, run: Run) -> Doc<'a> {
        let Some(body) = self.find(run.clone(), &[Kind::Colon]).map(|colon| colon + 1) else { return self.words(run) };
        let (heading, gap) = self.heading(run.start..body);
        heading + self.proved(gap, 2, body..run.end)
    }

    /// A chain that hangs from what is before it. The statement may fit on that line, though its cases do not.
    fn proved(&self, gap: Gap, columns: usize, run: Run) -> Doc<'a> {
        let steps =
            self.parts(run.clone(), |item| matches!(self.kind(item), Kind::Equal | Kind::Equivalent | Kind::Below));
        let cases = steps.last().and_then(|step| self.reason(step.clone())).filter(|&by| self.has_cases(by..run.end));
        let Some(by) = cases else { return self.hanging_by(gap, columns, run.start, || self.chain(&steps)) };
        let mut statement = steps.clone();
        statement.last_mut().into_iter().for_each(|last| last.end = by);
        self.hanging_by(gap, columns, run.start, || self.chain(&statement))
            + self.indented(columns, || self.gap(by, Gap::Line) + self.cases(by..run.end))
    }

    fn chain(&self, parts: &[Run]) -> Doc<'a> {
        let Some((first, steps)) = parts.split_first() else { return self.arena.nil() };
        let gap = if steps.len() > 1 { Gap::Line } else { Gap::Break };
        let rest = || {
            let widths = Vec::from_iter(steps.iter().map(|step| self.widths(step.clone()).filter(|_| steps.len() > 1)));
            let column = widths.iter().flatten().map(|&(term, _)| term).max().unwrap_or(0);
            let step = |(step, widths): (&Run, &Option<(usize, usize)>)| {
                let fitting = widths.filter(|(_, reason)| self.indent.get() + column + 1 + reason <= WIDTH);
                self.gap(step.start, gap) + self.step(step.clone(), fitting.map_or(0, |(term, _)| column - term))
            };
            self.arena.concat(steps.iter().zip(&widths).map(step))
        };
        (self.justified(first.clone(), 0, &|own| self.term(own)) + self.indented(2, rest)).group()
    }

    fn step(&self, run: Run, padding: usize) -> Doc<'a> {
        self.justified(run, padding, &|own| self.related(own))
    }

    fn related(&self, run: Run) -> Doc<'a> {
        let columns = self.written(run.start).chars().count() + 1;
        self.token(run.start)
            + self.indented(columns, || self.gap(run.start + 1, Gap::Space) + self.term(run.start + 1..run.end))
    }

    /// What `lead` lays out, and then its `by` or `using`.
    fn justified(&self, run: Run, padding: usize, lead: &dyn Fn(Run) -> Doc<'a>) -> Doc<'a> {
        let Some(by) = self.reason(run.clone()) else { return lead(run) };
        lead(run.start..by) + self.arena.text(" ".repeat(padding)) + self.hanging(2, by, || self.cases(by..run.end))
    }

    /// Those of a step's term and of its reason, if it has one, and both fit on one line.
    fn widths(&self, step: Run) -> Option<(usize, usize)> {
        let by = self.reason(step.clone()).filter(|_| step.len() <= MAX_FLAT_TOKENS)?;
        if (step.start + 1..step.end).any(|index| self.has_comment_before(index)) {
            return None;
        }
        let (term, reason) =
            (self.flat_width(&self.related(step.start..by))?, self.flat_width(&self.cases(by..step.end))?);
        (self.indent.get() + term + 1 + reason <= WIDTH).then_some((term, reason))
    }

    fn reason(&self, step: Run) -> Option<usize> {
        self.find(step, &[Kind::By, Kind::Using])
    }

    /// Whether a reason ends in written cases, and not merely in a `case` that it splits on.
    fn has_cases(&self, reason: Run) -> bool {
        let last = self.items(reason).last().filter(|&last| self.kind(last) == Kind::OpenBrace);
        last.is_some_and(|last| !matches!(self.kind(last - 1), Kind::Of | Kind::As | Kind::Choose))
    }

    /// A reason, with its cases if it has any.
    fn cases(&self, run: Run) -> Doc<'a> {
        let Some(opener) = self.items(run.clone()).last().filter(|_| self.has_cases(run.clone())) else {
            return self.words(run);
        };
        let case = |case: Run| {
            let body = self.find(case.clone(), &[Kind::Dot]).map_or(case.end, |dot| dot + 1);
            let proof = match (self.written(body), self.written(body + 1)) {
                ("cases", "on") => self.indented(4, || self.gap(body, Gap::Space) + self.cases(body..case.end)),
                _ => self.proved(Gap::Break, 4, body..case.end),
            };
            self.words(case.start..body) + proof
        };
        self.words(run.start..opener) + self.gap(opener, Gap::Space) + self.arms(opener, Gap::Line, &case)
    }
}
