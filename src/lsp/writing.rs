//! New text for a document: its layout, and a proof in place of a lemma.

use super::requests::{Answer, Question, Refusal};
use crate::check::{self, ClaimReport, Input, Report, Settings, Verdict, Wants};
use crate::report::proof_text;
use crate::syntax::{self, Decl, DeclKind, Edit, Source, Span, comments};
use lsp_types::TextEdit;
use serde_json::{Value, json};
use std::sync::Arc;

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

/// The lemma that starts at `offset`, with the proof that was found. It is given only if it checks as it is written.
pub(super) fn written_proof(Question { document, workspace, .. }: &Question, offset: u32) -> Result<TextEdit, Refusal> {
    let (index, source) = (workspace.index(document), &document.source);
    let start = index.script.source.offset_of(&source.path, offset);
    let Some(Decl { span, kind: DeclKind::Claim(claim) }) =
        index.script.decls.iter().find(|decl| Some(decl.span.start) == start)
    else {
        return Err(Refusal::because("there is no lemma here"));
    };
    let (name, cancelled) = (claim.name.name.as_str(), Some(Arc::clone(&document.is_old)));
    let check = |source: Source, explanations: bool| {
        let wants = Wants { explanations, ..Wants::default() };
        let settings = Settings {
            only: vec![name.into()],
            wants,
            files: workspace.files(),
            cancelled: cancelled.clone(),
            ..Settings::default()
        };
        check::run(vec![Input::Text(source, document.path.clone())], &settings, &())
    };
    let found = check(Source::clone(source), true);
    let proof =
        proved(&found).and_then(proof_text).ok_or_else(|| Refusal::because(format!("`{name}` is not proved")))?;
    let stated = syntax::parse_script(&proof).0.pop().map(|decl| decl.kind);
    if !matches!(stated, Some(DeclKind::Claim(own)) if own.translation.is_some() == claim.translation.is_some()) {
        return Err(Refusal::because(
            "this proof is about the translation, and would replace the source claim; `ecbpv check --explain` shows it",
        ));
    }
    let (code, place) = (index.script.code(), index.script.source.locate(*span).1);
    let old = &code[span.range()];
    let remarks: String = comments(old).into_iter().map(|comment| format!("{}\n", &old[comment])).collect();
    let edit = Edit::replace(place, with_margin(&(remarks + laid_out(proof).trim_end()), source, place.start));
    let whole = Span { start: 0, end: source.text.len() as u32 };
    let again = check(source.with_text(Edit::apply(std::slice::from_ref(&edit), &source.text, whole)), false);
    if proved(&again).is_none() || again.errors.len() > found.errors.len() {
        return Err(Refusal::because(
            "the proof does not check as it would be written here; `ecbpv check --explain` shows it",
        ));
    }
    Ok(document.text_edit(source, &edit))
}

fn proved(report: &Report) -> Option<&ClaimReport> {
    report.claims().next().filter(|claim| matches!(claim.verdict, Verdict::Proved(_)))
}

fn laid_out(script: String) -> String {
    let edits = syntax::format(&Source::new("", script.as_str())).map(|formatted| formatted.edits).unwrap_or_default();
    Edit::apply(&edits, &script, Span { start: 0, end: script.len() as u32 })
}

/// Text that is to stand at `offset`, with the indentation and the marks of quotation of that line on each of its others.
pub(super) fn with_margin(text: &str, source: &Source, offset: u32) -> String {
    let before = source.text[..offset as usize].rsplit(['\n', '\r']).next().unwrap_or_default();
    let margin = &before[..before.len() - before.trim_start_matches([' ', '\t', '>']).len()];
    text.replace('\n', &format!("\n{margin}"))
}
