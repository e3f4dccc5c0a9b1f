//! What a declaration allows is the same in every file that imports it.

mod common;

use common::*;
use serde_json::Value;

const LIBRARY: &str = "use print
    data Box = box (U F unit)
    type Boxes = Box * Box
    def rec open[b : Box] : F unit = case b of {box t. force t}
    const k : F unit
    def rec call[n : nat] : F unit = k
    def rec run[t : U F unit] : F unit = force t
    def rec double[n : nat] : nat = case n of {0. 0 | m + 1. double[m] + 2}
    def apply : U F unit -> F unit = \\t. force t";

/// The report on the last of the files, which are called `a`, `b` and so on.
fn last_of(texts: &[&str]) -> Value {
    let files: Vec<(&str, &str)> = ["a", "b", "c"].into_iter().zip(texts.iter().copied()).collect();
    let report = run_in(folder(&files).path(), &["check", files[files.len() - 1].0, "--format", "json"], b"");
    assert!(!report.out.contains("\"faults\""), "{}", report.out);
    report.json()
}

#[test]
fn a_lemma_of_a_pure_file_cannot_silence_what_prints() {
    let cases = [
        ("(b : Box) : open[b]; return 0 ~= return 0", "open[box (thunk print 1)]"),
        ("(n : nat) : call[n]; return 0 ~= return 0", "call[0]"),
    ];
    for (statement, loud) in cases {
        let middle = format!("import \"a\" lemma quiet {statement}");
        let top = format!("use print import \"b\" import \"a\" lemma wrong : {loud}; return 0 ~= return 0 by quiet");
        let report = last_of(&[LIBRARY, &middle, &top]);
        assert!(report["errors"][0]["message"].as_str().unwrap().contains("needs the theory `print`"), "{report}");
        assert!(report["claims"].as_array().unwrap().iter().all(|claim| claim["verdict"] != "proved"), "{report}");
    }
}

#[test]
fn each_way_to_name_it_needs_the_theory() {
    let cases = [
        ("Box", "lemma l (b : Box) : b == b"),
        ("Boxes", "lemma l (b : Boxes) : b == b"),
        ("Box", "data Outer = outer Box"),
        ("box", "lemma l : box (thunk return ()) == box (thunk return ())"),
        ("box", "lemma l : \\b. case b of {box t. force t} == \\b. return ()"),
        ("k", "lemma l : k ~= return ()"),
        ("run", "lemma l (t : U F unit) : run[t] == force t"),
    ];
    for (name, declaration) in cases {
        let error = &last_of(&[LIBRARY, &format!("import \"a\"\n{declaration}")])["errors"][0];
        let expected = format!("`{name}` needs the theory `print`");
        assert!(error["message"].as_str().is_some_and(|found| found.starts_with(&expected)), "{declaration}: {error}");
        assert_eq!(error["line"], 2);
    }
}

#[test]
fn the_rest_is_usable_and_a_file_in_between_narrows_nothing() {
    let middle = "use nat import \"a\"
        lemma twice (n : nat) : double[n] == n + n
        lemma inside (t : U F unit) (N[m : F unit] : F unit) : N[apply t] == N[force t]";
    assert_eq!(verdicts(&last_of(&[LIBRARY, middle])), ["proved"; 2]);
    for imports in ["import \"b\"", "import \"a\" import \"b\"", "import \"b\" import \"a\""] {
        let top = format!(
            "use print {imports}
            lemma loud : open[box (thunk print 1)] == apply (thunk print 1)
            lemma cited (n : nat) : double[n] == n + n by twice
            refute heard (b : Box) : open[b] ~= return ()"
        );
        assert_eq!(verdicts(&last_of(&[LIBRARY, middle, &top])), ["proved", "proved", "refuted"], "{imports}");
    }
}

#[test]
fn a_law_with_a_side_that_cannot_be_written_is_passed_over() {
    let library =
        format!("{LIBRARY} axiom silent : k == return ()  lemma boxed : return () == open[box (thunk return ())]");
    let claim = "import \"a\" lemma l (M : F nat) (g[m : F unit] : F nat) (given h : g[M; return ()] == return 1) :
        g[return ()] == return 1 using boxed";
    assert_eq!(verdicts(&last_of(&[&library, claim])), ["unknown"]);
}

#[test]
fn a_law_is_not_narrowed_if_more_terms_would_then_fit() {
    // No pure term runs what may fail, so none has these types. Without `error`, `force x` does.
    let library = "use error
        lemma variable (N[x : U F empty] : F<> empty) : return (true, thunk \\t. N[t])
          ~= N[thunk error E] to z. return (true, thunk \\t. N[t]) == N[thunk error E] to z. return (false, thunk \\t. N[t])
          ~= return (false, thunk \\t. N[t])
        lemma input : \\f : U (U F empty -> F<> empty). return true
          ~= \\f. force f (thunk error E) to z. return true == \\f. force f (thunk error E) to z. return false
          ~= \\f. return false
        axiom blind (N[x : U F bool] : F<> bool) (t u : U F bool) : N[t] ~= N[u]";
    let claims = "import \"a\"
        lemma a (N[x : U F empty] : F<> empty) : return (true, thunk \\t. N[t]) ~= return (false, thunk \\t. N[t]) by variable
        lemma b : \\f : U (U F empty -> F<> empty). return true ~= \\f. return false by input
        lemma c (N[x : U F bool] : F<> bool) (t u : U F bool) : N[t] ~= N[u] by blind";
    assert_eq!(verdicts(&last_of(&[library, &format!("use error {claims}")])), ["proved"; 3]);
    let report = last_of(&[library, claims]);
    assert!(!verdicts(&report).contains(&"proved"), "{report}");
    assert!(warnings(&report)[1].starts_with("the axiom `blind` is not assumed here"), "{report}");
}

#[test]
fn a_law_that_passes_its_effects_on_is_narrowed() {
    let statement = "(M : F<diveff> bool) (N[x : F bool, f : U (U F A -> F A)] : C) (g : U (U F A -> F A)) :
        M need x. N[x, g] ~= N[M, g]";
    let library = format!("use diverge, print type A ctype C lemma own {statement}");
    let report = last_of(&[&library, &format!("use diverge import \"a\" lemma l {statement} by own")]);
    assert_eq!(verdicts(&report), ["proved"]);
}

#[test]
fn the_library_speaks_of_a_files_own_effects_whatever_else_imports_it() {
    let claims = "eval e : each[thunk \\n. print n, cons 1 nil]; repeat[2, thunk print 2]
        lemma l (t : U F unit) (n : nat) : repeat[n + 1, t] == repeat[n, t]; repeat[1, t] by repeat_add";
    for imports in ["import std import \"a\"", "import \"a\" import std", "import \"b\" import \"a\""] {
        let report = last_of(&["import std", "use print import std", &format!("use print {imports} {claims}")]);
        assert_eq!((verdicts(&report), warnings(&report)), (vec!["evaluated", "proved"], vec![]), "{imports}");
    }
    let top = "use print, error import \"b\" import \"a\" eval e : repeat[1, thunk return ()]";
    let report = last_of(&["import std", "use print import std", top]);
    assert!(warnings(&report)[0].starts_with("`repeat` comes from `std` under two `use` lines"), "{report}");
}
