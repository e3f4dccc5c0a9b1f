//! The statement that reaches the kernel is the one that was written: names, imports and narrowed types.

mod common;

use common::*;
use serde_json::Value;

/// The report of `main`, beside the files `a` and `b`.
fn importing(a: &str, b: &str, main: &str) -> Value {
    let folder = folder(&[("a", a), ("b", b), ("main", main)]);
    run_in(folder.path(), &["check", "main", "--format", "json"], b"").json()
}

fn last_reason(report: &Value) -> &str {
    report["claims"].as_array().unwrap().last().unwrap()["reason"].as_str().unwrap()
}

#[test]
fn a_later_import_does_not_hide_the_file_s_own_declaration() {
    let library = "type A : ground def answer : nat = 3 translation mine extends cbv {} axiom fact : 1 == 1";
    let main = "use print type A def answer : nat = 2 lemma fact : 1 == 2
        translation mine extends cbv { [[e1 + e2]] = [[e2]] to n. [[e1]] to m. return m + n; }
        import \"a\"
        lemma d : answer == 3
        lemma t (M : F<> A) (N[x : F A] : F bool) : M need x. N[x] ~= N[M]
        lemma cites : 0 == 0 by fact
        sound mine";
    let report = importing(library, "", main);
    assert_eq!(verdicts(&report), ["refuted", "refuted", "refuted", "unknown", "refuted"]);
    // The same holds for a file that imports this one.
    let again = importing(library, "def answer : nat = 2 import \"a\"", "import \"b\" lemma d : answer == 2");
    assert_eq!((verdicts(&again), warnings(&again).len()), (vec!["proved"], 0));
}

#[test]
fn two_translations_of_one_name_are_kept_apart_in_a_counterexample() {
    let library = "translation t extends cbv {} translation theirs extends t {}";
    let main = "use print translation t extends cbv { [[e1 + e2]] = [[e2]] to n. [[e1]] to m. return m + n }
        import \"a\" agree t theirs";
    let report = importing(library, "", main);
    assert_eq!((verdicts(&report), &report["claims"][0]["faults"]), (vec!["refuted"], &Value::Null));
}

#[test]
fn an_imported_alias_keeps_its_own_types_in_a_source_claim() {
    let claim = "lemma l in cbv (p : P) : fst p == snd p";
    let report = importing("type A type P = A * A", "", &format!("import \"a\" type A = unit {claim}"));
    assert_eq!(verdicts(&report), ["refuted"]);
    let shared = "lemma l in need (expr a : <> P) (expr e[x : P] : bool) : let x = a in e[x] ~= e[a]";
    let report = importing("type A type P = A", "", &format!("use print import \"a\" type A : ground {shared}"));
    assert_ne!(verdicts(&report), ["proved"]);
    assert_eq!(verdicts(&common::report("type A type B = A lemma l in cbv (a : A) : (a : B) == a")), ["proved"]);
}

#[test]
fn a_name_that_two_imports_define_differently_is_noticed_where_it_is_used() {
    let (a, b) = ("type A def v : bool = true def w : nat = 1", "type A def v : bool = false def w : nat = 1");
    let main = "import \"a\" import \"b\"\nlemma same (x : A) (v : bool) : (w, v) == (1, v)\nlemma l : v == false";
    let report = importing(a, b, main);
    assert_eq!(verdicts(&report), ["proved"; 2]);
    let [warning] = &report["warnings"].as_array().unwrap()[..] else { panic!("{report:#}") };
    assert_eq!((&warning["line"], &warning["column"]), (&3.into(), &11.into()));
    assert!(warnings(&report)[0].contains("this is the one of b, and not that of a"));
}

const DEAD_READ: &str = "(M : F<read> bool) (N : F bool) : M to x. N ~= N";

#[test]
fn a_hypothesis_about_need_cells_is_not_met_under_control() {
    let library = format!(
        "use state cell c : bool = true
        lemma boom (given h {DEAD_READ}) : c := false. return true
          == c := true. (read c as x. return x) need y. y to _. c := false. y
          ~= c := true. (read c as x. return x) need y. c := false. y by h
          == c := false. return false
        lemma plain (P : F<read> bool) (given h {DEAD_READ}) : P to x. return true ~= return true"
    );
    let main = format!(
        "use state, control import \"a\"
        lemma fine (P : F<read> bool) (given h {DEAD_READ}) : P to x. return true ~= return true using plain
        lemma l (given h {DEAD_READ}) : c := false. return true ~= c := false. return false using boom"
    );
    let report = importing(&library, "", &main);
    assert_eq!(verdicts(&report), ["proved", "unknown"]);
    assert!(last_reason(&report).contains("need cells"));
}

#[test]
fn an_axiom_of_a_language_without_cells_is_not_assumed_where_there_are_cells() {
    let library = format!("use state, control axiom dead {DEAD_READ} lemma derived {DEAD_READ}");
    for (reason, verdict) in [("", "refuted"), ("by dead", "unknown"), ("by derived", "unknown")] {
        let report = importing(&library, "", &format!("use state import \"a\" lemma l {DEAD_READ} {reason}"));
        assert_eq!(verdicts(&report), [verdict]);
        assert!(warnings(&report).iter().any(|warning| warning.contains("`dead` is not assumed here")));
    }
    let same = importing(&library, "", &format!("use state, control import \"a\" lemma l {DEAD_READ}"));
    assert_eq!(verdicts(&same), ["proved"]);
}

#[test]
fn an_imported_axiom_is_tested_again_among_more_effects() {
    let claim =
        ": choose {diverge | return thunk choose {diverge | return ()}} ~= choose {diverge | return thunk return ()}";
    let library = format!("use diverge, choose axiom masked {claim}");
    let verdict = |theories| importing(&library, "", &format!("use {theories} import \"a\" lemma l {claim} by masked"));
    assert_eq!(verdicts(&verdict("diverge, choose")), ["proved"]);
    assert!(last_reason(&verdict("diverge, choose, print")).contains("did not pass its tests"));
}

#[test]
fn a_valid_library_imports_under_any_effects() {
    let claim = "(M[j : stk F A, k : stk F A] : F A) : letstk j. letstk k. M[j, k] == letstk k. M[k, k]";
    let jumps = format!("use control type A lemma twice {claim}");
    let report = importing(&jumps, "", &format!("use control, print import \"a\" lemma l {claim} by twice"));
    assert_eq!(verdicts(&report), ["proved"]);
    let loud = "use error, print lemma l (t : U F unit) : (error E : U F unit -> F unit) t == error E";
    for theories in ["use error", "use print", ""] {
        assert_eq!(
            verdicts(&importing(&jumps, loud, &format!("{theories} import \"a\" import \"b\" lemma x : 1 == 1"))),
            ["proved"]
        );
    }
}

#[test]
fn a_cell_variable_may_be_a_cell_that_the_claim_names() {
    for (types, content, cell) in [("", "true", "bool"), ("type G : ground", "(true, 1)", "bool * nat")] {
        let own = if types.is_empty() { "bool" } else { "G" };
        let report = report(&format!(
            "use state {types} cell d : {cell} = {content}
            axiom a (cell c : {own}) (V : {own}) (M : F bool) : c := V. d := {content}. M == d := {content}. c := V. M"
        ));
        assert_eq!(verdicts(&report), ["refuted"], "{cell}");
    }
}

#[test]
fn a_hypothesis_s_cell_may_be_the_claim_s_own() {
    let script = "use state lemma l (cell d : bool) (M : F bool) (given h (cell c : bool) : c := true. M == M) :
        d := true. M == M by h";
    assert_eq!(verdicts(&report(script)), ["proved"]);
}

#[test]
fn a_narrowed_type_is_shown() {
    let run = "def run[t : U F unit] : F unit = force t";
    for (claim, ty) in [
        (r"\t. force t to _. return () ~= \t : U F<> unit. force t ~= \t. return ()", "`U F<> unit -> "),
        (r"\x y. return x == \x y. return () == \x y. return y", "`unit -> unit -> "),
        (r"diverge == <> == print 1. diverge", "`top`"),
        (r"\t. run[t] ~= \t. return ()", "`U F<> unit -> "),
    ] {
        let report = importing(run, "", &format!("use print, diverge import \"a\" lemma l : {claim}"));
        assert_eq!(verdicts(&report), ["proved"]);
        assert!(matches!(warnings(&report)[..], [warning] if warning.contains(ty)), "{report:#}");
    }
    let meant = r"use print lemma l : \t : U F<> unit. force t ~= \t : U F<> unit. return () == \t. return ()
        lemma m : \x y. return x == \x y. return x to z. return z == \x y. return x";
    assert_eq!(warnings(&report(meant)), [""; 0]);
}

#[test]
fn an_audit_finds_what_a_false_axiom_proves() {
    // No test of the axiom meets its hypothesis.
    let script = "axiom a (n : nat) (given h : n == 12345) : n == 0
        lemma l : 12345 == 0 by a
        lemma fine : 1 + 1 == 2";
    assert_eq!(check(script, &[]).code, 0);
    let audited = check(script, &["--audit", "--format", "json"]);
    let report = audited.json();
    assert_eq!(verdicts(&report), ["assumed", "refuted", "proved"]);
    assert_eq!(audited.code, 1);
    assert!(report["claims"][1]["faults"][0].as_str().unwrap().contains("unless `a` is false"));
}

#[test]
fn an_imported_alias_with_other_effects_is_shown() {
    let claim = "import \"a\" lemma l (M : C) : M == M";
    for (theories, shown) in
        [("choose", None), ("choose, print", Some("`F<choose> bool`")), ("choose, print, two_point", Some("`F bool`"))]
    {
        let report = importing("use choose ctype C = F bool", "", &format!("use {theories} {claim}"));
        assert_eq!(warnings(&report).len(), usize::from(shown.is_some()));
        assert!(shown.is_none_or(|shown| warnings(&report)[0].contains(shown)));
    }
}

#[test]
fn a_file_s_own_translation_hides_an_earlier_import() {
    let main =
        "use print import \"a\" translation t extends t { [[print l. e]] = print l. print l. [[e]] } agree t cbv";
    assert_eq!(verdicts(&importing("translation t extends cbv {}", "", main)), ["refuted"]);
}
