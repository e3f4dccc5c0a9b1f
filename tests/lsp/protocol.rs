//! What editors send that is odd, or wrong.

use crate::editor::{Editor, start, uri_in};
use serde_json::{Value, json};

#[test]
fn bad_messages_get_errors_and_a_shutdown_is_clean() {
    let mut editor = Editor::spawn(&["--stdio", "--clientProcessId=12"]);
    assert_eq!(editor.request("textDocument/hover", json!({}))["error"]["code"], -32002);
    editor.request("initialize", json!({"capabilities": {}}));
    editor.notify("textDocument/didChange", json!(7));
    editor.send_raw("{\"id\": ");
    assert_eq!(editor.receive(|_| true)["error"]["code"], -32700);
    assert_eq!(editor.request("textDocument/hover", json!({}))["error"]["code"], -32602);
    assert_eq!(editor.request("no/such", json!({}))["error"]["code"], -32601);
    editor.request("shutdown", Value::Null);
    assert_eq!(editor.request("textDocument/hover", json!({}))["error"]["code"], -32600);
    editor.notify("exit", Value::Null);
    assert!(editor.server.wait().unwrap().success());
}

#[test]
fn an_exit_with_no_shutdown_is_a_failure() {
    let mut editor = Editor::open("untitled:1", "");
    editor.notify("exit", Value::Null);
    assert_eq!(editor.server.wait().unwrap().code(), Some(1));
}

#[test]
fn the_language_says_what_a_text_without_a_name_is() {
    let mut editor = Editor::start(json!({"capabilities": {}}));
    let texts = [
        ("untitled:1", "markdown", "Prose\n```ecbpv\nlemma a : 1 == 1\n```"),
        ("file:///nowhere/notes.txt", "latex", "Prose \\begin{ecbpv}lemma a : 1 == 1\\end{ecbpv}"),
        ("file:///nowhere/a.md", "ecbpv", "lemma a : 1 == 1"),
        ("file:///nowhere/a.ecbpv", "haskell", "lemma a : 1 == 1"),
    ];
    for (uri, language, text) in texts {
        editor.show(uri, language, text);
        assert_eq!(editor.diagnostics(1, 1)[0]["message"], "a is proved");
    }
    editor.show("file:///nowhere/a.py", "python", "print(1)");
    assert!(editor.receive(|_| true)["params"]["message"].as_str().unwrap().ends_with("its language is `python`"));
}

#[cfg(unix)]
#[test]
fn a_uri_may_have_raw_brackets() {
    let folder = crate::common::folder(&[("[é 1]/b.ecbpv", "lemma one : 1 == 1")]);
    let uri = uri_in(folder.path(), "[é%201]/a[2].ecbpv");
    let mut editor = Editor::open(&uri, "import \"b.ecbpv\" lemma a (x : bool) : x == x using one");
    assert_eq!(editor.diagnostics(1, 1)[0]["message"], "a is proved");
    assert_eq!(editor.ask_at("definition", "‸x ==")["uri"], uri);
}

#[test]
fn a_byte_order_mark_and_a_lone_surrogate_each_take_a_column() {
    let mut editor = Editor::open("untitled:1", "\u{FEFF}lemma a : 1 == 1");
    assert_eq!(start(&editor.diagnostics(1, 1)[0]), [0, 7]);
    let document =
        r#"{"uri": "untitled:1", "version": 2}, "contentChanges": [{"text": "/- \ud835 -/ lemma a : 1 == 1"}]"#;
    editor.send_raw(&format!(r#"{{"method": "textDocument/didChange", "params": {{"textDocument": {document}}}}}"#));
    assert_eq!(start(&editor.diagnostics(2, 1)[0]), [0, 14]);
    editor.show("untitled:2", "markdown", "\u{FEFF}```ecbpv\nlemma a : 1 == 1\n```");
    assert_eq!(start(&editor.diagnostics(1, 1)[0]), [1, 6]);
}

#[test]
fn a_change_may_be_to_a_range() {
    let mut editor = Editor::open("untitled:1", "lemma a : 1 == 1");
    let change = json!({"range": {"start": editor.at("‸a :"), "end": editor.at("a‸ :")}, "text": "other"});
    editor.notify(
        "textDocument/didChange",
        json!({"textDocument": {"uri": "untitled:1", "version": 2}, "contentChanges": [change]}),
    );
    assert_eq!(editor.diagnostics(2, 1)[0]["message"], "other is proved");
}
