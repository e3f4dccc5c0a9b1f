//! Hover, go to definition, and completion.

use super::places;
use crate::check::{Definition, Script};
use crate::syntax::{Source, print_type};
use lsp_types::{CompletionItemKind, Location, Uri};
use serde_json::{Value, json};
use std::path::{Path, PathBuf};
use tempfile::TempDir;

pub(super) struct Question<'a> {
    pub(super) script: &'a Script,
    pub(super) uri: &'a Uri,
    /// Of the open file, which may be one chapter of the script.
    pub(super) path: &'a str,
    pub(super) offset: u32,
    pub(super) laws: &'a mut LawFiles,
}

/// The shipped laws are in the binary, so an editor that wants to open them gets a copy, for as long as it stays.
#[derive(Default)]
pub(super) struct LawFiles(Option<TempDir>);

pub(super) fn hover(Question { script, offset, .. }: Question) -> Option<Value> {
    if let Some((span, words)) = script.words_at(offset).filter(|(_, words)| !words.is_empty()) {
        let value: String = words.iter().map(|sentence| format!("- {sentence}\n")).collect();
        return Some(
            json!({"contents": {"kind": "markdown", "value": value}, "range": places::range(&script.source, span)}),
        );
    }
    let typed = script.type_at(offset).map(|(span, ty)| {
        let written = &script.source.text[span.range()];
        let subject = if written.len() <= 40 && !written.contains('\n') { written } else { "…" };
        (span, format!("{subject} : {}", print_type(&ty)))
    });
    let stated = script.definition_at(offset).and_then(|(span, definition)| Some((span, definition.statement()?)));
    let (span, text) = match (typed, stated) {
        (Some((span, typed)), Some((name, stated))) if span.start == name.start => {
            (span, format!("{typed}\n\n{stated}"))
        }
        (typed, stated) => stated.or(typed)?,
    };
    Some(json!({"contents": code(&text), "range": places::range(&script.source, span)}))
}

pub(super) fn definition(Question { script, uri, path, offset, laws }: Question) -> Option<Value> {
    let location = match script.definition_at(offset)?.1 {
        Definition::InFile { file: 0, span, .. } => places::location(&script.source, span, path, uri)?,
        Definition::InFile { file, span, .. } => {
            let file = &script.files[file];
            let real = Path::new(file.source.path_at(span.start)).canonicalize().ok()?;
            Location::new(places::uri(&real)?, places::range(&file.source, span))
        }
        Definition::Shipped { source, span, .. } => {
            Location::new(places::uri(&laws.copy(&source)?)?, places::range(&source, span))
        }
    };
    Some(json!(location))
}

pub(super) fn completion(Question { script, offset, .. }: Question) -> Option<Value> {
    let decls = &script.decls;
    // Outside the blocks of a document, these names are of no use.
    let before = script
        .source
        .text
        .get(decls.iter().rfind(|decl| decl.span.start <= offset)?.span.start as usize..offset as usize)?;
    if before.contains("```") || before.contains("\\end{") {
        return None;
    }
    let items = script.citable_at(offset).into_iter().map(|(name, statement)| {
        json!({"label": name.as_str(), "kind": CompletionItemKind::REFERENCE, "documentation": code(&statement)})
    });
    Some(items.collect())
}

impl LawFiles {
    fn copy(&mut self, source: &Source) -> Option<PathBuf> {
        if self.0.is_none() {
            self.0 = tempfile::Builder::new().prefix("ecbpv-laws-").tempdir().ok();
        }
        let path = self.0.as_ref()?.path().join(&source.path);
        (path.exists() || std::fs::write(&path, &source.text).is_ok()).then_some(path)
    }
}

/// Markdown, with a fence that nothing in the text can close.
fn code(text: &str) -> Value {
    let longest_run = text.split(|letter| letter != '`').map(str::len).max().unwrap_or(0);
    let fence = "`".repeat(longest_run.max(2) + 1);
    json!({"kind": "markdown", "value": format!("{fence}ecbpv\n{text}\n{fence}")})
}
