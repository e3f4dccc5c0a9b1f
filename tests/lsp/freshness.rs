//! Verdicts come as they are found, and follow the files under them.

use crate::common;
use crate::editor::{Editor, start, uri_in};
use serde_json::json;

fn undecided(count: usize) -> String {
    (0..count)
        .map(|number| format!("lemma l{number} (f[x : nat] : nat) (a : nat) : f[a + 1] + f[0] ~= f[a] + f[1]\n"))
        .collect()
}

#[test]
fn errors_and_verdicts_do_not_wait_for_other_claims() {
    let mut editor = Editor::start(json!({"capabilities": {"window": {"workDoneProgress": true}}}));
    editor.show("untitled:1", "ecbpv", &format!("{}lemma a : nope == 1", undecided(2_000)));
    let first = editor.receive(|message| message["params"]["version"] == 1)["params"]["diagnostics"].take();
    assert!(first[0]["message"].as_str().unwrap().contains("`nope`") && first.as_array().unwrap().len() < 2_000);
    assert_eq!(editor.receive(|message| message["method"] == "$/progress")["params"]["value"]["kind"], "begin");
    editor.edit(2, &format!("{}lemma a : 1 == 1", undecided(2_000)));
    let second = editor.receive(|message| message.to_string().contains("a is proved"));
    assert!(second["params"]["diagnostics"].as_array().unwrap().len() < 2_000);
    editor.edit(3, "lemma b : 1 == 1");
    editor.told("untitled:1", "b is proved");
    assert_eq!(editor.receive(|_| true)["params"]["value"]["kind"], "end");
}

#[test]
fn a_verdict_moves_with_its_claim_and_falls_with_its_lemma() {
    let text = "lemma a : 1 == 1\nlemma b : 2 == 2 using a\nlemma c : 1 == 1 == 2";
    let mut editor = Editor::open("untitled:1", text);
    assert_eq!(editor.diagnostics(1, 3)[1]["message"], "b is proved");
    editor.edit(2, &format!("-- new\n{}", text.replace("a : 1", "a : 0").replace("1 == 2", "1\n  == /- no -/ 2")));
    let found = editor.diagnostics(2, 3);
    assert!(found[1]["message"].as_str().unwrap().contains("it uses `a`, which is refuted"));
    assert_eq!(found[2]["range"]["end"], json!({"line": 4, "character": 15}));
}

#[cfg(unix)]
#[test]
fn an_import_is_read_from_its_buffer_and_else_from_the_disk() {
    let folder = common::folder(&[("first.ecbpv", "type A")]);
    let [own, other] = ["a.ecbpv", "new/b.ecbpv"].map(|name| uri_in(folder.path(), name));
    let mut editor = Editor::open(&own, "import \"first.ecbpv\"\nimport \"new/b.ecbpv\"\nlemma a : two == 2");
    editor.told(&own, "cannot read");
    std::fs::create_dir(folder.path().join("new")).unwrap();
    std::fs::write(folder.path().join("new/b.ecbpv"), "def two : nat = 2").unwrap();
    editor.told(&own, "a is proved");
    std::fs::write(folder.path().join("new/b.ecbpv"), "def two : nat = 3").unwrap();
    editor.told(&own, "a is refuted");
    editor.show(&other, "ecbpv", "def two : nat = 2");
    editor.told(&own, "a is proved");
    editor.edit(2, "def two : nat = nope");
    let error = editor.told(&own, "`nope`");
    assert_eq!((start(&error), &error["relatedInformation"][0]["location"]["uri"]), ([1, 0], &json!(other)));
    editor.notify("textDocument/didClose", json!({"textDocument": {"uri": other}}));
    editor.told(&own, "a is refuted");
}

#[cfg(unix)]
#[test]
fn a_chapter_follows_the_buffer_of_its_paper() {
    let paper = "\\documentclass{article}\\begin{ecbpv}use nat\\end{ecbpv}\\input{b}";
    let chapter = "\\begin{ecbpv}lemma drop (M : F bool) : M to x. return () ~= return ()\\end{ecbpv}";
    let folder = common::folder(&[("main.tex", paper), ("b.tex", chapter)]);
    let own = uri_in(folder.path(), "b.tex");
    let mut editor = Editor::open(&own, chapter);
    editor.told(&own, "drop is proved");
    editor.show(&uri_in(folder.path(), "main.tex"), "latex", &paper.replace("nat", "print"));
    editor.told(&own, "drop is refuted");
}
