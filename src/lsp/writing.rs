//! New text for a document, and its layout.

use super::requests::{Answer, Question};
use crate::syntax::{self, Source};
use lsp_types::TextEdit;
use serde_json::{Value, json};

/// A quick fix.
pub(super) struct Mending {
    pub(super) title: String,
    pub(super) edits: Vec<TextEdit>,
    /// Whether `ecbpv fix` would make it unasked.
    pub(super) is_certain: bool,
}

/// A text with a syntax error is left as it is. The error is on show already.
pub(super) fn format(Question { document, .. }: &Question) -> Answer {
    let source = document.source.with_text(document.source.text.replace("\r\n", "\n").replace('\r', "\n"));
    let Ok(formatted) = syntax::format(&source) else { return Ok(Value::Null) };
    Ok(json!(Vec::from_iter(formatted.edits.iter().map(|edit| document.text_edit(&source, edit)))))
}

/// The indentation and the marks of quotation of the line that has this offset.
pub(super) fn margin(source: &Source, offset: u32) -> &str {
    let before = source.text[..offset as usize].rsplit(['\n', '\r']).next().unwrap_or_default();
    &before[..before.len() - before.trim_start_matches([' ', '\t', '>']).len()]
}

/// Text that is to stand at `offset`, with the margin of that line on each of its others.
pub(super) fn with_margin(text: &str, source: &Source, offset: u32) -> String {
    text.replace('\n', &format!("\n{}", margin(source, offset)))
}
