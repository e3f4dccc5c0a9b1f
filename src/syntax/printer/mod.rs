//! Surface trees to text, with the fewest parentheses that parse back to the same tree.

mod bindings;
mod declarations;
mod precedence;
mod terms;
mod types;

use super::tokens::characters::is_invisible;
use super::{Binder, Decl, Expr, Ident, Type};
use pretty::{Arena, DocAllocator, DocBuilder, Render, RenderAnnotated};
use std::cell::Cell;
use std::convert::Infallible;
use std::ops::Range;

const INDENT: usize = 2;
/// Deeper terms are not indented further, or the text would grow with the square of their depth.
const MAX_INDENT: usize = 40;
/// A width that no line reaches, and that the layout can still add to.
const UNBOUNDED: usize = usize::MAX / 2;

pub(crate) fn print_expr(expr: &Expr, width: usize) -> String {
    print_marked(expr, width).0
}

/// The text, and the bytes in it of the `Marked` subterm.
pub(crate) fn print_marked(expr: &Expr, width: usize) -> (String, Option<Range<usize>>) {
    let arena = Arena::new();
    let output = render(Printer::new(&arena).term(expr), width);
    (output.text, output.marked)
}

/// The same, with as many statements on each line as fit.
pub(crate) fn print_filled(expr: &Expr, width: usize) -> (String, Option<Range<usize>>) {
    let arena = Arena::new();
    let output = render(Printer { fills: true, ..Printer::new(&arena) }.term(expr), width);
    (output.text, output.marked)
}

/// A type, on one line.
pub(crate) fn print_type(ty: &Type) -> String {
    let arena = Arena::new();
    render(Printer::new(&arena).ty(ty), UNBOUNDED).text
}

pub(crate) fn print_decl(decl: &Decl, width: usize) -> String {
    let arena = Arena::new();
    render(Printer::new(&arena).declaration(&decl.kind), width).text
}

/// Without its parentheses.
pub(crate) fn print_binder(binder: &Binder, width: usize) -> String {
    let arena = Arena::new();
    render(Printer::new(&arena).binder(binder), width).text
}

pub(crate) fn print_pattern(pattern: &super::Pattern) -> String {
    let arena = Arena::new();
    render(Printer::new(&arena).case_pattern(pattern, false), usize::MAX).text
}

/// A string literal that is safe to show in a terminal.
pub(crate) fn quote(text: &str) -> String {
    let mut quoted = String::from('"');
    for character in text.chars() {
        match character {
            '"' | '\\' | '\n' => quoted.extend(character.escape_default()),
            _ if is_invisible(character) => quoted.extend(character.escape_unicode()),
            _ => quoted.push(character),
        }
    }
    quoted + "\""
}

/// The annotation of a `Marked` subterm.
#[derive(Clone)]
struct Mark;

type Doc<'a> = DocBuilder<'a, Arena<'a, Mark>, Mark>;

struct Printer<'a> {
    arena: &'a Arena<'a, Mark>,
    indent: Cell<usize>,
    /// Whether statements share lines where they do not all fit on one.
    fills: bool,
}

impl<'a> Printer<'a> {
    fn new(arena: &'a Arena<'a, Mark>) -> Self {
        Self { arena, indent: Cell::new(0), fills: false }
    }

    fn text(&self, text: &'static str) -> Doc<'a> {
        self.arena.text(text)
    }

    fn ident(&self, ident: &Ident) -> Doc<'a> {
        self.text(ident.name.as_str())
    }

    fn idents(&self, idents: &[Ident], separator: &'static str) -> Doc<'a> {
        self.arena.intersperse(idents.iter().map(|ident| self.ident(ident)), separator)
    }

    /// A space, or a line break if the group does not fit.
    fn line(&self) -> Doc<'a> {
        self.arena.line()
    }

    fn indented_by(&self, columns: usize, build: impl FnOnce() -> Doc<'a>) -> Doc<'a> {
        let outer = self.indent.get();
        if outer + columns > MAX_INDENT {
            return build();
        }
        self.indent.set(outer + columns);
        let doc = build().nest(columns as isize);
        self.indent.set(outer);
        doc
    }

    /// What follows on the same line if all fits, and indented on the next if not.
    fn hanging(&self, build: impl FnOnce() -> Doc<'a>) -> Doc<'a> {
        self.indented_by(INDENT, || self.line().append(build()))
    }
}

#[derive(Default)]
struct Output {
    text: String,
    marked: Option<Range<usize>>,
    /// Where the marks that are still open began.
    open_marks: Vec<usize>,
}

fn render(doc: Doc<'_>, width: usize) -> Output {
    let mut output = Output::default();
    let Ok(()) = doc.render_raw(width.min(UNBOUNDED), &mut output);
    output
}

impl Render for Output {
    type Error = Infallible;

    fn write_str(&mut self, text: &str) -> Result<usize, Infallible> {
        self.text.push_str(text);
        Ok(text.len())
    }

    fn fail_doc(&self) -> Infallible {
        unreachable!("the printer builds no failing document")
    }
}

impl RenderAnnotated<'_, Mark> for Output {
    fn push_annotation(&mut self, _: &Mark) -> Result<(), Infallible> {
        self.open_marks.push(self.text.len());
        Ok(())
    }

    fn pop_annotation(&mut self) -> Result<(), Infallible> {
        let start = self.open_marks.pop();
        self.marked = self.marked.take().or(start.map(|start| start..self.text.len()));
        Ok(())
    }
}
