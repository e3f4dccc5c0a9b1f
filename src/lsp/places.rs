//! The protocol's places, which are URIs and columns of UTF-16, to and from paths and offsets.

use crate::syntax::{Source, Span};
use lsp_types::{Location, Position, Range, Uri};
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};
use std::path::{Path, PathBuf};

const ESCAPED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'/').remove(b'.').remove(b'-').remove(b'_').remove(b':');

pub(super) fn path(uri: &Uri) -> Option<PathBuf> {
    uri.as_str().starts_with("file:").then_some(())?;
    let path = percent_decode_str(uri.path().as_str()).decode_utf8().ok()?;
    Some(if cfg!(windows) { path.trim_start_matches('/') } else { &path }.into())
}

pub(super) fn uri(path: &Path) -> Option<Uri> {
    let path = std::path::absolute(path).ok()?.to_str()?.replace(std::path::MAIN_SEPARATOR, "/");
    format!("file:///{}", utf8_percent_encode(path.trim_start_matches('/'), ESCAPED)).parse().ok()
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

/// Where a span is, which in a paper may be in another file than the one that is open as `own_path` and `own`.
pub(super) fn location(source: &Source, span: Span, own_path: &str, own: &Uri) -> Option<Location> {
    let path = source.path_at(span.start);
    Some(Location::new(if path == own_path { own.clone() } else { uri(Path::new(path))? }, range(source, span)))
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
        let original = std::path::absolute("é %41#?.ecbpv").unwrap();
        assert_eq!(path(&uri(&original).unwrap()), Some(original));
    }
}
