//! The protocol's places, which are URIs and columns of UTF-16, to and from paths and offsets.

use crate::syntax::{Source, Span};
use lsp_types::{Position, Range};
use std::path::{Path, PathBuf};
use url::Url;

/// A URI is kept as the editor spelt it, since some know a document by no other spelling.
pub(super) fn path(uri: &str) -> Option<PathBuf> {
    Url::parse(uri).ok().filter(|url| url.scheme() == "file")?.to_file_path().ok()
}

pub(super) fn uri(path: &Path) -> Option<String> {
    Url::from_file_path(std::path::absolute(path).ok()?).ok().map(String::from)
}

pub(super) fn range(source: &Source, span: Span) -> Range {
    let (source, span) = source.locate(span);
    let position = |offset: u32| {
        let (line, column) = source.position(offset);
        let before = source.text[source.line_start(line)..].chars().take(column - 1);
        Position::new(line as u32 - 1, before.map(char::len_utf16).sum::<usize>() as u32)
    };
    Range::new(position(span.start), position(span.end.max(span.start)))
}

/// A range that ends where the other starts meets it, as a cursor does.
pub(super) fn meet(one: Range, other: Range) -> bool {
    one.start <= other.end && other.start <= one.end
}

/// A column past the end of its line means that end.
pub(super) fn offset(source: &Source, position: Position) -> u32 {
    let (start, mut units) = (source.line_start(position.line as usize + 1), 0);
    let before = source.text[start..].chars().take_while(|&letter| {
        units += letter.len_utf16();
        units <= position.character as usize && !matches!(letter, '\n' | '\r')
    });
    (start + before.map(char::len_utf8).sum::<usize>()) as u32
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn columns_count_units_of_utf16() {
        let source = Source::new("", "a\r\né𝒜 x\n");
        let span = Span { start: 10, end: 11 };
        assert_eq!(range(&source, span), Range::new(Position::new(1, 4), Position::new(1, 5)));
        let offsets =
            [(1, 4), (1, 2), (0, 9), (7, 0)].map(|(line, column)| offset(&source, Position::new(line, column)));
        assert_eq!(offsets, [10, 5, 1, 12]);
    }

    #[test]
    fn a_path_survives_being_a_uri() {
        let original = std::path::absolute("é %41#?[1].ecbpv").unwrap();
        assert_eq!(path(&uri(&original).unwrap()), Some(original));
    }
}
