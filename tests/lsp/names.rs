//! Completion, hover, the outline, references and renaming.

use crate::common;
use crate::editor::{Editor, applied, start, uri_in};
use serde_json::{Value, json};

const HEAD: &str = "use print, state, nat import std type A cell c : nat = 0 data Shape = dot | line nat\n\
    def twice[M : F A] : F A = M; M\ndef expr double : nat -> nat = \\n. n + n\nlemma early : 1 == 1\n";

#[test]
fn completion_offers_what_may_stand_at_the_cursor() {
    let cases = [
        (
            "lemma l (M : F A) : (M to x. return x) to y. if y then ‸",
            "y M twice dot append return c",
            "x double early then print_to",
        ),
        ("lemma l (M : F A) : M to x. tw‸ == M", "x twice", "A"),
        ("lemma l (M : F A) : M ‸", "to need", "then"),
        ("lemma l (s : Shape) : case s of {dot. 0 | ‸", "line cons", "twice"),
        ("lemma l (s : Shape) : case s of {line n. ‸", "n s", ""),
        ("lemma l (x : ‸", "A Shape List nat U", "twice return"),
        ("lemma l (M : F<‸", "print read", "choose A"),
        ("lemma l in ‸", "cbv need store", "lemma"),
        ("lemma l in cbv (expr e : nat) : \\k. ‸", "k e double", "twice"),
        ("lemma l (given h : 1 == 2) : 1 == 2 by eta_to, ‸\nlemma late : 1 == 1", "h early append", "late twice"),
        ("theorem l (‸", "given expr", ""),
        ("def f[n : nat] : nat = n\n‸", "lemma data theorem", ""),
        ("lemma l (long : A) : ) == ‸", "long twice", ""),
        ("translation t extends ‸", "cbv", "F"),
        ("eval e : read ‸", "c", "twice"),
        ("def rec count[xs : List A] : nat = case xs of {nil. 0 | cons x r. ‸", "count r", ""),
        ("use print, ‸", "rec choose", "print lemma"),
    ];
    let mut editor = Editor::open("untitled:1", "");
    for (version, (typed, wanted, unwanted)) in (2..).zip(cases) {
        editor.edit(version, &format!("{HEAD}{}", typed.replace('‸', "")));
        let items = editor.ask_at("completion", &format!("1\n{typed}"));
        let labels = Vec::from_iter(items.as_array().unwrap().iter().map(|item| item["label"].as_str().unwrap()));
        assert!(wanted.split_whitespace().all(|label| labels.contains(&label)), "{typed}: {labels:?}");
        assert!(!unwanted.split_whitespace().any(|label| labels.contains(&label)), "{typed}: {labels:?}");
    }
    editor.edit(99, "use print -- a remark\neval e : print \"text\"");
    assert_eq!(["rem‸ark", "te‸xt"].map(|place| editor.ask_at("completion", place)), [const { Value::Null }; 2]);
}

#[test]
fn hover_works_in_source_claims_and_beside_errors() {
    let cases = [
        ("lemma l in cbv (expr e : <print> bool) : (\\x. ‸x) e ~= e", "x : <> bool"),
        ("lemma l in need (expr e : bool) : (\\‸x. x) e ~= e", "bool"),
        ("lemma l in name (f : nat -> bool) : f nope ~= (\\y. f ‸y) 1", "y : nat"),
        ("lemma l in name : ‸double true ~= 1", "def expr double"),
        ("eval e in cbv : let p = (1, true) in snd ‸p", "nat * bool"),
        ("def expr e : nat -> bool = \\n. case ‸n of {0. true | _. false}", "nat"),
        ("lemma l (M : F bool) : M to x. return ‸x == nope", "x : bool"),
        ("lemma l (M : F bool) : M to ‸x. return x + 1 == M", "x : bool"),
        ("lemma l (M : F bool) : M to x. (return ‸x to", "x : bool"),
        ("lemma l (M : F bool) : ‸twice[M] == ) M", "def twice"),
        ("lemma l (xs : List A) : xs == xs by induction on xs {cons x r. cons x ‸r == cons x r}", "r : List A"),
        ("lemma l in store (M : F bool) : M to x. return ‸x == M", "x : bool"),
    ];
    let mut editor = Editor::open("untitled:1", "");
    for (version, (typed, wanted)) in (2..).zip(cases) {
        editor.edit(version, &format!("{HEAD}{}", typed.replace('‸', "")));
        let shown = editor.ask_at("hover", typed)["contents"]["value"].to_string();
        assert!(shown.contains(wanted), "{typed}: {shown}");
    }
}

#[test]
fn the_outline_has_each_declaration() {
    let abilities = json!({"textDocument": {"documentSymbol": {"hierarchicalDocumentSymbolSupport": true}}});
    let (mut editor, text) =
        (Editor::start(json!({"capabilities": abilities})), format!("{HEAD}sound cbv lemma broken :"));
    editor.show("untitled:1", "ecbpv", &text);
    let names = |list: &Value| {
        Vec::from_iter(list.as_array().unwrap().iter().map(|own| own["name"].as_str().unwrap())).join(", ")
    };
    let nested = editor.about("documentSymbol", json!({}))["result"].take();
    assert_eq!(names(&nested), "A, c, Shape, twice, double, early, sound cbv, broken");
    assert_eq!((names(&nested[2]["children"]), &nested[3]["detail"]), ("dot, line".into(), &json!("F A")));
    let flat = Editor::open("untitled:1", &text).about("documentSymbol", json!({}))["result"].take();
    assert_eq!((&flat[3]["containerName"], start(&flat[5]["location"])), (&json!("Shape"), [1, 0]));
}

fn rename(editor: &mut Editor, place: &str, name: &str) -> Value {
    editor.about("rename", json!({"position": editor.at(place), "newName": name}))
}

#[test]
fn a_name_is_renamed_wherever_it_means_the_same() {
    // Each `§` is the old name before, and the new name after.
    let cases = [
        ("x", "lemma l (M : F A) : M to ‸§. M to y. return (§, thunk \\x : A. return x) == M to x. !c"),
        ("dot", "data T = § | other lemma l (t : T) : case t of {‸§. § | other. t} == t"),
        ("f", "def rec §[n : nat] : nat = case n of {0. 0 | f + 1. f} lemma l : §[0] == 0 by ‸§"),
        ("c", "cell § : nat = 0 lemma l (c : nat) : ‸§ := c. !§ == § := c. return c"),
        ("c", "lemma l (cell § : nat) : read ‸§ as x. return () == return ()"),
        ("h", "lemma h : 1 == 1 lemma l (given § : 1 == 2) : 2 == 1 by ‸§ lemma k : 1 == 1 by h"),
        ("T", "data § X = one X type B = § nat def T : ‸§ bool = one true"),
        ("e", "def e : nat = 1 def expr § : nat = 2 lemma l : [[‸§]]@cbv == return e + 1 eval k in name : §"),
        ("f", "eval l in cbv : let rec ‸§ = \\n. § n in § 1"),
        ("R", "ctype ‸§ translation t extends cbv { type [[A -> B]] = U ([[A]] -> §) } type B = U §"),
        ("t", "translation § extends cbv {} sound ‸§ lemma l in § : 1 ~= 1"),
    ];
    let mut editor = Editor::open("untitled:1", "");
    for (version, (old, text)) in (2..).zip(cases) {
        let [before, after] =
            [old, "other'"].map(|name| format!("use state, rec, nat type A\n{}", text.replace('§', name)));
        editor.edit(version, &before.replace('‸', ""));
        let reply = rename(&mut editor, &before, "other'");
        assert!(reply["error"].is_null(), "{before}: {reply}");
        assert_eq!(applied(&editor.text, &reply["result"]["changes"]["untitled:1"]), after.replace('‸', ""));
    }
}

#[test]
fn a_rename_that_would_change_the_meaning_is_refused() {
    let text = format!(
        "{HEAD}lemma l (x y : Shape) : \\z : Shape. case x of {{line n. return (y, n) | w. return (w, 0)}} == \\z. twice[return (x, length[nil])] by eta_to\nlemma k : early =="
    );
    let mut editor = Editor::open("untitled:1", &text);
    let cases = [
        ("‸x y", "z", "already means"),
        ("‸z : Shape", "y", "already means"),
        ("‸w. ", "dot", ""),
        ("‸x y", "to", "cannot be a name"),
        ("‸x y", "a b", "cannot be a name"),
        ("‸Shape =", "A", "declared twice"),
        ("‸length", "size_of", "built in"),
        ("‸eta_to", "mine", "built in"),
        ("‸early :", "first", "syntax error"),
    ];
    for (place, name, reason) in cases {
        let reply = rename(&mut editor, place, name);
        assert!(reply["error"]["message"].as_str().is_some_and(|message| message.contains(reason)), "{place}: {reply}");
    }
}

#[cfg(unix)]
#[test]
fn references_and_renaming_reach_files_that_are_not_open() {
    let files = [
        ("lib/base.ecbpv", "def two : nat = 2"),
        ("notes/a.md", "two\n```ecbpv\nimport \"../lib/base.ecbpv\"\nlemma a : two == 2\n```"),
        ("apart.ecbpv", "def two : nat = 2 lemma a : two == 2"),
    ];
    let folder = common::folder(&files);
    let mut editor = Editor::start(json!({"capabilities": {}, "rootUri": uri_in(folder.path(), "")}));
    editor.show(&uri_in(folder.path(), "b.ecbpv"), "ecbpv", "import \"lib/base.ecbpv\" lemma b : two == two");
    let mut count = |with_home: bool| {
        let params = json!({"position": editor.at("‸two"), "context": {"includeDeclaration": with_home}});
        editor.about("references", params)["result"].as_array().unwrap().len()
    };
    assert_eq!([count(true), count(false)], [4, 3]);
    assert_eq!(editor.ask_at("documentHighlight", "‸two").as_array().unwrap().len(), 2);
    let changes = rename(&mut editor, "‸two", "deux")["result"]["changes"].take();
    let renamed = |(name, text): (&str, &str)| applied(text, &changes[uri_in(folder.path(), name)]);
    assert_eq!((renamed(files[0]), changes.as_object().unwrap().len()), ("def deux : nat = 2".into(), 3));
    assert_eq!(renamed(files[1]), files[1].1.replace(": two", ": deux"));
}

#[cfg(unix)]
#[test]
fn a_rename_looks_at_importers_that_have_only_the_new_name_and_at_chapters() {
    let importer = "import \"a.ecbpv\" def g[d : D] : bool = case d of {x. true | two. false}";
    let [paper, chapter] =
        ["\\begin{ecbpv}type A\\end{ecbpv}\\input{c}", "\\begin{ecbpv}type A def f[x : A] : A = x\\end{ecbpv}"];
    let folder = common::folder(&[("a.ecbpv", ""), ("b.ecbpv", importer), ("main.tex", paper), ("c.tex", chapter)]);
    let mut editor = Editor::open(&uri_in(folder.path(), "a.ecbpv"), "data D = one | two");
    assert!(rename(&mut editor, "‸one", "x")["error"]["message"].as_str().unwrap().contains("already means"));
    editor.show(&uri_in(folder.path(), "main.tex"), "latex", paper);
    let changes = rename(&mut editor, "type ‸A", "B")["result"]["changes"].take();
    assert_eq!(applied(chapter, &changes[uri_in(folder.path(), "c.tex")]), chapter.replace('A', "B"));
}
