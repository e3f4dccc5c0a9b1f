//! Formatting, quick fixes, and writing out a proof.

use crate::common;
use crate::editor::{Editor, applied};
use serde_json::{Value, json};

fn actions(editor: &mut Editor, place: &str) -> Vec<Value> {
    let params = json!({"range": {"start": editor.at(place), "end": editor.at(place)}, "context": {"diagnostics": []}});
    editor.about("codeAction", params)["result"].as_array().unwrap().clone()
}

fn after(editor: &Editor, action: &Value) -> String {
    applied(&editor.text, &action["edit"]["changes"][&editor.uri])
}

#[test]
fn formatting_keeps_the_mark_and_the_line_ends() {
    let mut editor = Editor::open("untitled:1", "\u{FEFF}use  print -- 𝒜\r\ntype A lemma a:1==1");
    let edits = editor.about("formatting", json!({"options": {"tabSize": 8, "insertSpaces": true}}))["result"].take();
    assert_eq!(applied(&editor.text, &edits), "\u{FEFF}use print -- 𝒜\r\ntype A\r\nlemma a : 1 == 1\r\n");
    editor.edit(2, "lemma  a :");
    assert_eq!(editor.about("formatting", json!({}))["result"], Value::Null);
}

#[test]
fn a_slip_or_a_verdict_has_a_quick_fix() {
    let cases = [
        ("lemma a (M : F bool) : M == M by ‸eta_too", "lemma a (M : F bool) : M == M by eta_to"),
        ("theorem ‸a : 1 == 2", "refute a : 1 == 2"),
        ("refute ‸a : 1 == 1", "lemma a : 1 == 1"),
    ];
    let mut editor = Editor::open("untitled:1", "");
    for (version, (text, fixed)) in (2..).zip(cases) {
        editor.edit(version, &text.replace('‸', ""));
        editor.diagnostics(version, 1);
        let offered = actions(&mut editor, text);
        assert_eq!(after(&editor, &offered[0]), fixed);
    }
}

#[test]
fn a_written_proof_checks_and_keeps_the_comments() {
    let text = "> ```ecbpv\n> use print\n> lemma a (M : F bool) : M need x. x /- at\n> once -/\n>   == M\n> lemma b in cbv : 1 + 1 ~= 2\n> ```\n";
    let mut editor = Editor::open("file:///nowhere/a.md", text);
    editor.diagnostics(1, 2);
    let offered = actions(&mut editor, "M ‸need");
    let written = after(&editor, &offered[0]);
    assert!(written.contains("> /- at\n> once -/\n> lemma a") && written.contains("by need_force"), "{written}");
    let folder = common::folder(&[("a.md", &written)]);
    assert_eq!(
        common::verdicts(&common::run_in(folder.path(), &["check", "a.md", "--format", "json"], b"").json()),
        ["proved"; 2]
    );
}

#[test]
fn writing_a_proof_keeps_the_statement_and_the_prose() {
    let cases = [
        ("lemma a (M : F bool) : M to x. return x ≅ M", "lemma a (M : F bool) : M to x. return x ≅ M by eta_to"),
        ("lemma a in cbv (expr e : bool) : (let x = e in x) == e", "(let x = e in x) == e by eta_to"),
        ("lemma a (M : F bool) : M to x. return x\n```\nProse\n```ecbpv\n== M", "Prose\n```ecbpv\n== M by eta_to"),
    ];
    let mut editor = Editor::open("file:///nowhere/a.md", "");
    for (version, (lemma, wanted)) in (2..).zip(cases) {
        editor.edit(version, &format!("```ecbpv\nuse print\n{lemma}\n```"));
        editor.diagnostics(version, 1);
        let offered = actions(&mut editor, "lemma ‸a");
        let written = after(&editor, &offered[0]);
        assert!(written.contains(wanted), "{written}");
    }
}

#[test]
fn a_proof_is_found_only_when_it_is_chosen() {
    let abilities = json!({"textDocument": {"codeAction": {"resolveSupport": {"properties": ["edit"]}}}});
    let mut editor = Editor::start(json!({"capabilities": abilities}));
    editor.show("untitled:1", "ecbpv", "import std type A\nlemma a (xs : List A) : reverse[reverse[xs]] == xs\n");
    editor.diagnostics(1, 1);
    let action = actions(&mut editor, "‸lemma a").remove(0);
    assert!(action["edit"].is_null());
    let resolved = editor.request("codeAction/resolve", action.clone())["result"].take();
    let written = after(&editor, &resolved);
    assert!(written.contains("lemma a_1") && written.contains("by induction on xs"), "{written}");
    assert_eq!(common::check(&written, &[]).code, 0);
    editor.edit(2, &written);
    assert_eq!(editor.request("codeAction/resolve", action)["error"]["code"], -32801);
}
