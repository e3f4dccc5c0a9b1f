//! Terms and messages on the page.

use crate::report::text::{is_unprintable, printable};
use crate::syntax::{Expr, Lexeme, lexemes, print_filled};
use maud::{Markup, html};
use std::ops::Range;

pub(super) const WIDTH: usize = 100;
/// This keeps a page quick to open, whatever was checked.
const MAX_CODE_BYTES: usize = 20_000;

/// A message, in which backquotes surround code.
pub(super) fn prose(text: &str) -> Markup {
    html! { @for (at, part) in printable(text).split('`').enumerate() { @if at % 2 == 1 { code { (part) } } @else { (part) } } }
}

pub(super) fn term(expr: &Expr) -> Markup {
    let (text, marked) = print_filled(expr, WIDTH);
    code(&text, marked)
}

pub(super) fn code(text: &str, marked: Option<Range<usize>>) -> Markup {
    let shown = &text[..text.floor_char_boundary(MAX_CODE_BYTES)];
    let marked = marked.map_or(0..0, |marked| marked.start.min(shown.len())..marked.end.min(shown.len()));
    html! {
        pre {
            (highlighted(&shown[..marked.start]))
            @if !marked.is_empty() { mark { (highlighted(&shown[marked.clone()])) } }
            (highlighted(&shown[marked.end..]))
            @if shown.len() < text.len() { " …" }
        }
    }
}

fn highlighted(text: &str) -> Markup {
    let text = text.replace(|letter: char| letter != '\n' && is_unprintable(letter), "\u{FFFD}");
    let styled = lexemes(&text).filter(|(lexeme, _)| matches!(lexeme, Lexeme::Keyword | Lexeme::String));
    let mut end = 0;
    html! {
        @for (lexeme, range) in styled {
            (text[std::mem::replace(&mut end, range.end)..range.start])
            @if lexeme == Lexeme::Keyword { b { (text[range]) } } @else { i { (text[range]) } }
        }
        (text[end..])
    }
}
