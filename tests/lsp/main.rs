//! The language server, spoken to as an editor would. tests/external.rs does the same with Neovim.

#[path = "../common/mod.rs"]
mod common;
mod editor;
mod freshness;
mod names;
mod protocol;
mod writing;

use editor::{Editor, start};
use serde_json::{Value, json};

#[test]
fn errors_and_verdicts_follow_the_text() {
    let mut editor = Editor::open("untitled:1", "use print\r\n/- 𝒜é -/ lemma a (M : F bool) : M to x. M == nope");
    let error = &editor.diagnostics(1, 1)[0];
    assert_eq!((start(error), &error["severity"]), ([1, 46], &json!(1)));
    editor.edit(2, "use print lemma a (M : F bool) : M to x. M == M");
    assert!(editor.diagnostics(2, 1)[0]["message"].as_str().unwrap().starts_with("a is refuted\nwith     M = print"));
    editor.edit(3, "use print lemma a (M : F bool) : M to x. return x == M");
    assert_eq!(editor.diagnostics(3, 1)[0]["message"], "a is proved");
    editor.edit(4, "use print");
    assert_eq!(editor.diagnostics(4, 0), json!([]));
}

#[test]
fn a_recursion_has_its_loop_its_types_and_its_laws() {
    let text = "use rec\nlemma a : return true <= rec x. force x\nlemma b (M : F bool) : diverge <= M by bottom";
    let mut editor = Editor::open("untitled:1", text);
    let message = editor.diagnostics(1, 2)[0]["message"].take();
    assert!(message.as_str().unwrap().contains("right comes back to the same state of `rec x. force x`"), "{message}");
    let mut hover = |line, column| editor.ask("hover", line, column)["contents"]["value"].to_string();
    assert!(hover(1, 38).contains("x : U F bool") && hover(2, 41).contains("diverge <= M"));
    assert_eq!(start(&editor.ask("definition", 1, 38)), [1, 29]);
    let offered = editor.ask("completion", 2, 41).to_string();
    assert!(["unfold", "bottom", "drop", "antisymmetry", "fixed_point"].iter().all(|law| offered.contains(law)));
}

#[test]
fn hover_and_definition_count_columns_in_utf16() {
    let text = "Text\n```ecbpv\nuse print, error type A\ndef once[m : F A] : F A = m need x. x\n\
        /- 𝒜 -/ lemma l (M : F<print> A) : M to 𝒜. return 𝒜 == M by eta_to\nlemma k (M : F A) : once[M] == M\n```\n";
    let mut editor = Editor::open("file:///nowhere/a.md", text);
    let hover = |editor: &mut Editor, line, column| {
        editor.ask("hover", line, column)["contents"]["value"].as_str().unwrap().to_owned()
    };
    assert!(hover(&mut editor, 4, 36).contains("M : F<print> A"));
    assert!(hover(&mut editor, 3, 26).contains("m : F A"));
    assert!(hover(&mut editor, 4, 64).contains("M to x. return x == M"));
    let definitions =
        [(4, 52), (4, 36), (4, 31), (5, 21)].map(|(line, column)| start(&editor.ask("definition", line, column)));
    assert_eq!(definitions, [[4, 41], [4, 18], [2, 22], [3, 4]]);
    assert_eq!(
        [editor.ask("hover", 0, 1), editor.ask("definition", 99, 99), editor.ask("completion", 0, 1)],
        [const { Value::Null }; 3]
    );
}

#[cfg(unix)]
#[test]
fn a_law_is_found_in_an_import_or_in_the_binary() {
    let folder = common::folder(&[("other.ecbpv", "\nlemma one : 1 == 1")]);
    let uri = format!("file://{}/a.ecbpv", folder.path().display());
    let mut editor = Editor::open(&uri, "import \"other.ecbpv\"\nlemma l : 1 == 1 by one, need_gc");
    for (column, stated) in [(21, "lemma one"), (27, "axiom need_gc")] {
        let found = editor.ask("definition", 1, column);
        let text = std::fs::read_to_string(found["uri"].as_str().unwrap().strip_prefix("file://").unwrap()).unwrap();
        assert!(text.lines().nth(start(&found)[0] as usize).unwrap().starts_with(stated));
    }
}

#[test]
fn completion_offers_what_may_be_cited() {
    let mut editor = Editor::open(
        "untitled:1",
        "use print lemma early : 1 == 1\nlemma l (given h : 1 == 2) : 1 == 2 by \nlemma late : 1 == 1",
    );
    let items = editor.ask("completion", 1, 39);
    let offers = |label: &str| items.as_array().unwrap().iter().any(|item| item["label"] == label);
    assert_eq!(
        ["h", "early", "print_to", "need_force", "late", "omega"].map(offers),
        [true, true, true, true, false, false]
    );
}

#[test]
fn a_paper_and_its_chapter_are_served_as_one_script() {
    let paper = "\\begin{ecbpv}use print type A\\end{ecbpv}\n\n\\input{b}";
    let chapter = "\\begin{ecbpv}\nlemma drop (M : F A) : M to x. return () ~= return ()\\end{ecbpv}";
    let folder = common::folder(&[("main.tex", paper), ("b.tex", chapter)]);
    let uri = |name: &str| format!("file://{}", folder.path().join(name).display());
    let found = &Editor::open(&uri("main.tex"), paper).diagnostics(1, 1)[0];
    assert_eq!((start(found), start(&found["relatedInformation"][0]["location"])), ([2, 0], [1, 6]));
    let mut editor = Editor::open(&uri("b.tex"), chapter);
    assert!(editor.diagnostics(1, 1)[0]["message"].as_str().unwrap().starts_with("drop is refuted"));
    let declared = editor.ask("definition", 1, 18);
    assert_eq!((start(&declared), &declared["uri"]), ([0, 28], &json!(uri("main.tex"))));
}

#[test]
fn an_error_with_a_fix_has_a_quick_fix_and_a_claim_has_its_words() {
    let mut editor = Editor::open("untitled:1", "lemma a (M : F Bool) : M == M");
    let error = editor.diagnostics(1, 1)[0].take();
    let params =
        json!({"textDocument": {"uri": "untitled:1"}, "range": error["range"], "context": {"diagnostics": [error]}});
    let edit =
        editor.request("textDocument/codeAction", params)["result"][0]["edit"]["changes"]["untitled:1"][0].take();
    assert_eq!((start(&edit), &edit["newText"]), ([0, 15], &json!("bool")));
    editor.edit(2, "lemma a (M : F bool) : M == M");
    assert!(
        editor.ask("hover", 0, 6)["contents"]["value"].as_str().unwrap().contains("every computation `M : F bool`")
    );
}
