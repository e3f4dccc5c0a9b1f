//! Quick fixes, and the action that writes a proof into the file.

use super::places::{self, meet};
use super::proofs::written_proof;
use super::requests::{Answer, Question, Refusal};
use super::writing::Mending;
use lsp_types::{Range, TextEdit};
use serde_json::{Value, json};

const FIX: &str = "quickfix";
const REWRITE: &str = "refactor.rewrite";

/// The fixes come from what this server has found in the current text, since the editor's diagnostics may be older.
pub(super) fn offer(question: &Question) -> Answer {
    let (range, context) = (question.field::<Range>("range")?, &question.params["context"]);
    let is_wanted = |kind: &str| {
        context["only"]
            .as_array()
            .is_none_or(|only| only.iter().filter_map(Value::as_str).any(|wanted| kind.starts_with(wanted)))
    };
    let mut actions = Vec::new();
    for finding in question.findings.iter().filter(|finding| is_wanted(FIX) && meet(finding.range, range)) {
        actions.extend(finding.fixes.iter().map(|Mending { title, edits, is_certain }| {
            let edit = workspace_edit(question, edits);
            json!({"title": title, "kind": FIX, "isPreferred": is_certain, "diagnostics": [finding.diagnostic], "edit": edit})
        }));
    }
    let mut lemmas = question.findings.iter().filter_map(|finding| finding.proved);
    if let Some(lemma) = lemmas.rfind(|&lemma| is_wanted(REWRITE) && meet(lemma, Range::new(range.start, range.start)))
    {
        let mut action = json!({"title": "write out the proof", "kind": REWRITE});
        // Editors ask at each move of the cursor, so the proof is found only when it is chosen, if they allow that.
        let abilities = question.workspace.abilities.pointer("/textDocument/codeAction/resolveSupport/properties");
        if abilities.and_then(Value::as_array).is_some_and(|properties| properties.contains(&json!("edit"))) {
            action["data"] =
                json!({"uri": question.document.uri, "version": question.document.version, "at": lemma.start});
            actions.push(action);
        } else if let Ok(edit) = written_proof(question, places::offset(&question.document.source, lemma.start)) {
            action["edit"] = workspace_edit(question, &[edit]);
            actions.push(action);
        }
    }
    Ok(actions.into())
}

pub(super) fn resolve(question: &Question) -> Answer {
    let mut action = question.params.clone();
    let at = serde_json::from_value(action["data"]["at"].clone())
        .ok()
        .filter(|_| action["data"]["version"] == question.document.version);
    let at = at.ok_or_else(|| Refusal(lsp_server::ErrorCode::ContentModified, "the text has changed".into()))?;
    action["edit"] =
        workspace_edit(question, &[written_proof(question, places::offset(&question.document.source, at))?]);
    Ok(action)
}

fn workspace_edit(question: &Question, edits: &[TextEdit]) -> Value {
    json!({"changes": {&question.document.uri: edits}})
}
