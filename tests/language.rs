//! What scripts mean, and what their errors say.

mod common;

use common::*;
use serde_json::{Value, json};

/// The messages of a script's errors, each with its place and its related places.
fn errors(script: &str) -> Vec<String> {
    let line = |error: &Value| format!("{}:{} {}", error["line"], error["column"], error["message"].as_str().unwrap());
    let with_related = |error: &Value| {
        [error].into_iter().chain(error["related"].as_array().into_iter().flatten()).map(line).collect::<Vec<_>>()
    };
    report(script)["errors"].as_array().unwrap().iter().map(|error| with_related(error).join(" / ")).collect()
}

fn assert_holds(script: &str) {
    let run = check(script, &[]);
    assert_eq!(run.code, 0, "{script}\n{}{}", run.out, run.err);
}

#[test]
fn errors_say_what_was_expected_and_what_to_write() {
    let cases = [
        (
            "lemma a (M : F bool) : M to x. x == M",
            "1:32 expected a computation, found a value of type `bool`; write `return x`",
        ),
        (
            "lemma a (M : F bool) : return M == M",
            "1:31 expected a value, found a computation of type `F bool`; write `thunk M`",
        ),
        ("lemma a (t : U F bool) : t to x. return x == force t", "write `force t` to run it"),
        (
            "lemma a : print \"a\". return () == return ()",
            "1:11 `print` needs the theory `print`, which is not in use; add `use print`",
        ),
        (
            "lemma a : return () == return true",
            "1:24 like the left side, this side should have type `F unit`, but has type `F bool`",
        ),
        ("lemma a (value : bool) : valeu == true", "1:26 `valeu` is not bound; did you mean `value`?"),
        (
            "lemma a : true == true by need_cg",
            "1:27 there is no law, lemma or hypothesis `need_cg`; did you mean `need_gc`?",
        ),
        ("lemma a : true == true by omega", "a law of the theory `diverge`, which is not in use"),
        ("lemma a : true == false by a", "1:28 `a` cannot use itself"),
        ("refute r : true ~= false lemma a : true == false by r", "`r` is not a lemma or an axiom"),
        ("lemma a (N[x : bool] : F bool) : N == N[true]", "1:34 `N` takes one argument, but is given no arguments"),
        ("lemma a (M : bool -> F bool) : M need x. x == return true", "1:32 `need` needs a computation of type `F A`"),
        (
            "use control lemma a (M : F bool) : M need x. x == M",
            "`need` and `use control` do not mix: if `M1` returns twice",
        ),
        ("lemma a : \\x. force x x == \\x. force x x", "1:12 this has no finite type"),
        ("lemma a (x : F F bool) : x == x", "1:16 expected a value type, found a computation type; write `U F bool`"),
        ("lemma a (x x : bool) : x == x", "1:12 `x` is bound twice"),
        ("lemma a : 1 == 1 lemma a : 2 == 2", "1:24 `a` is declared twice"),
        ("type A use print lemma a : 1 == 1", "1:8 `use` must come first"),
        ("use state cell c : U F bool = thunk return true lemma a : 1 == 1", "a cell must have a ground type"),
        ("use diverge lemma a (M : F<diverge> bool) : M == M", "the effect of `diverge` is `diveff`"),
    ];
    for (script, expected) in cases {
        let found = errors(script);
        assert!(found.len() == 1 && found[0].contains(expected), "{script}\n{found:?}");
    }
}

#[test]
fn one_mistake_gives_one_error_and_every_mistake_gives_one() {
    assert_eq!(
        errors("def bad : bool = nope\nlemma a : bad == true\nlemma b : (bad, bad) == (true, true) by a").len(),
        1
    );
    assert_eq!(errors("lemma a : (one, two) == (true, ()) \nlemma b : ( == true\nlemma c : three == true").len(), 4);
}

#[test]
fn a_file_whose_effects_are_in_doubt_gets_no_verdicts() {
    for header in ["use prnt", "use print,", "use print algebra bad { grades e }"] {
        let report = report(&format!("{header} lemma drops (M N : F bool) : M to x. N ~= N"));
        assert_eq!((&report["claims"], report["errors"].as_array().unwrap().len()), (&json!([]), 1), "{header}");
    }
}

#[test]
fn an_error_shows_its_line_with_the_span_marked() {
    let expected = "error: `yy` is not bound\n --> <stdin>:2:10\n  |\n2 |   return yy == M\n  |          ^^\n";
    let run = check("lemma a (M : F bool) :\n  return yy == M", &[]);
    assert!(run.err.starts_with(expected), "{}", run.err);
}

#[test]
fn an_effect_error_says_which_operation_brought_the_effect() {
    let script = "use diverge, print\nlemma a (f : U F<diveff> unit -> F unit) :\n  (print \"a\". return ()) need x.\n  f (thunk x) == return ()";
    let found = errors(script);
    assert!(found[0].starts_with("4:6 this may have the effect `print`, which is not within `<diveff>`"), "{found:?}");
    assert!(
        found[0].contains("/ 3:4 the effect comes from this `print` / 2:14 the bound comes from this type"),
        "{found:?}"
    );
}

#[test]
fn a_failed_condition_is_explained_at_its_place() {
    let cases = [
        ("F<print> bool", "`name_need` does not apply: this computation may `print`"),
        ("F<diveff> (U F unit)", "`name_need` does not apply: its result type `U F unit` is not quiet"),
    ];
    for (ty, expected) in cases {
        let report =
            report(&format!("use diverge, print lemma a (M : {ty}) :\nM need x. return (thunk x) ~= return (thunk M)"));
        assert_eq!(
            report["claims"][0]["notes"],
            json!([{"file": "<stdin>", "line": 2, "column": 1, "message": expected}])
        );
    }
}

#[test]
fn a_verdict_lists_what_it_trusts_through_its_lemmas() {
    let report = report(
        "use diverge
         axiom commutes (m n : nat) : m + n == n + m
         lemma first (M : F nat) : M need x. return (thunk x, 1 + 2) ~= return (thunk M, 3)
         lemma second (M : F nat) (k : nat) : (M need x. return (thunk x, 1 + 2)) to p. return (p, k + 1)
           ~= return (thunk M, 3) to p. return (p, 1 + k) by first, commutes",
    );
    assert_eq!(
        (&report["claims"][2]["principles"], &report["claims"][2]["axioms"]),
        (&json!(["name_need"]), &json!(["commutes"]))
    );
}

#[test]
fn by_allows_short_forms_and_nothing_unnamed() {
    assert_holds(
        "use diverge type A ctype C
         lemma a (M N : C) : if true then M else N == M by beta_inl
         lemma b (M : F A) (N[x : F A] : C) : M need x. N[x] ~= M name x. N[x] by name_need
         lemma c (s : bool) (M[b : bool] : C) : M[s] == case s of {inl u. M[inl u] | inr u. M[inr u]} by eta_sum
         lemma c2 (s : bool) (M[b : bool] : C) : if s then M[true] else M[false] == M[s] by eta_sum, eta_unit
         lemma d (M : F A) (V : A) (N : C) : N == M need x. N by need_gc
         lemma e (M : F A) (f : A -> F A) : ((M to x. f x) to y. f y) to z. f z == M to x. f x to y. f y to z. f z by to_assoc",
    );
    assert_eq!(check("lemma a (M : F bool) : force (thunk M) to x. return x == M by eta_to", &[]).code, 3);
    assert_eq!(check("lemma a (M N : F bool) (given h : M == N) : M == N by eta_to", &[]).code, 3);
}

#[test]
fn a_cited_lemma_needs_its_hypotheses() {
    let lemma = "use print type A
        lemma twice (f : U (A -> F A)) (a : A) (given h (x : A) : force f x == return x) : force f a to b. force f b == return a\n";
    assert_holds(&format!(
        "{lemma}lemma b (g : U (bool -> F bool)) (given id (y : bool) : force g y == return y) : force g true to b. force g b == return true by twice, id"
    ));
    let unfounded = report(&format!(
        "{lemma}lemma b (g : U (bool -> F bool)) : force g true to b. force g b == return true using twice"
    ));
    assert_eq!(verdicts(&unfounded), ["proved", "refuted"]);
}

#[test]
fn sums_are_split_wherever_they_come_from() {
    assert_holds(
        "type A ctype C
         lemma thrice (f[b : bool] : bool) (b : bool) : f[f[f[b]]] == f[b]
         lemma result (t[a : A] : bool) (a : A) (M N : C) : if t[a] then (if t[a] then M else N) else M == M
         lemma part (p : A * bool) : if snd p then (fst p, true) else (fst p, false) == p
         lemma one_sided (s : A + empty) (a : A) : case s of {inl x. a | inr z. absurd z} == a
         lemma nowhere (z[a : A] : empty) (a b : A) : (a, z[a]) == (b, z[a])
         lemma trivial (s t : U (A -> top) * unit) : s == t",
    );
}

#[test]
fn parts_of_different_types_are_not_compared() {
    let report = report(
        "use choose lemma a (z[b : bool] : empty) (f : empty -> F<> bool) (g : empty -> F<> nat) (M : F bool) :
           \\b. f z[b] to _. M == \\b. g z[b] to _. M",
    );
    assert_eq!((verdicts(&report), &report["claims"][0]["faults"]), (vec!["proved"], &Value::Null));
}

#[test]
fn imports_keep_their_meaning() {
    let library = "use diverge type A ctype C
        def twice[m : F A] : F (A * A) = m to a. m to b. return (a, b)
        lemma theorem_1 (M : F A) (N[x : F A] : C) : M need x. N[x] ~= N[M]
        lemma broken : true == false";
    let claim = |ty: &str| format!("(M : {ty}) : M need x. return (thunk x) ~= return (thunk M) by theorem_1\n");
    let main = format!(
        "use diverge, print import \"lib/quiet.ecbpv\"\nlemma quiet {}lemma noisy {}lemma leaky {}lemma any {}\
         lemma unfolds (M : F<diveff> bool) : twice[M] == M to a. M to b. return (a, b)
         lemma falls : return true == return false by broken",
        claim("F<diveff> bool"),
        claim("F bool"),
        claim("F<diveff> (U F unit)"),
        claim("F<diveff> A"),
    );
    let folder = folder(&[("lib/quiet.ecbpv", library), ("main.ecbpv", &main)]);
    let report = run_in(folder.path(), &["check", "main.ecbpv", "--format", "json"], b"").json();
    assert_eq!(verdicts(&report), ["proved", "refuted", "refuted", "refuted", "proved", "unknown"]);
    assert_eq!(report["claims"][0]["principles"], json!(["name_need"]));
}

#[test]
fn a_hypothesis_about_more_effects_is_not_met_by_fewer() {
    let library = "use diverge
        lemma boom (given h (P : F unit) : P ~= return ()) : return true == return () to x. return true
          ~= diverge to x : unit. return true by h == diverge to x : unit. return false
          ~= return () to x. return false by h == return false";
    let main = "import \"lib.ecbpv\"
        lemma pure (P : F unit) : P ~= return ()
        lemma bad : return true ~= return false using boom, pure";
    let folder = folder(&[("lib.ecbpv", library), ("main.ecbpv", main)]);
    let report = run_in(folder.path(), &["check", "main.ecbpv", "--format", "json"], b"").json();
    assert_eq!(verdicts(&report), ["proved", "refuted"]);
}

#[cfg(unix)]
#[test]
fn a_file_means_the_same_by_every_path() {
    let folder = folder(&[
        ("one/defs.ecbpv", "def v : bool = true"),
        ("one/lib.ecbpv", "import \"defs.ecbpv\" lemma l : v == true"),
        ("two/defs.ecbpv", "def v : bool = false"),
        ("two/main.ecbpv", "import \"lib.ecbpv\" lemma bad : false == true by l"),
    ]);
    std::os::unix::fs::symlink("../one/lib.ecbpv", folder.path().join("two/lib.ecbpv")).unwrap();
    assert_eq!(
        verdicts(&run_in(folder.path(), &["check", ".", "--format", "json"], b"").json()),
        ["proved", "refuted"]
    );
}

#[test]
fn a_file_may_import_one_with_other_effects() {
    let folder = folder(&[
        ("jumps.ecbpv", "use control ctype C lemma unused (M : C) : letstk k. M == M"),
        ("more.ecbpv", "use control, print import \"jumps.ecbpv\" lemma a : 1 == 1"),
        ("loud.ecbpv", "use diverge, print def run : U F unit -> F unit = \\t. force t"),
        (
            "fewer.ecbpv",
            "use diverge import \"loud.ecbpv\" lemma a (M : F unit) (N[x : F unit] : F bool) : N[run (thunk M)] == N[M]",
        ),
    ]);
    let run = run_in(folder.path(), &["check", "."], b"");
    assert_eq!(run.code, 0, "{}{}", run.out, run.err);
}

#[test]
fn a_file_may_be_imported_twice_but_not_in_a_cycle() {
    let folder = folder(&[
        ("base.ecbpv", "use state cell c : bool = true"),
        ("left.ecbpv", "import \"base.ecbpv\""),
        ("diamond.ecbpv", "use state import \"left.ecbpv\" import \"base.ecbpv\" eval e : read c as b. return b"),
        ("one.ecbpv", "import \"two.ecbpv\" lemma a : 1 == 1"),
        ("two.ecbpv", "import \"one.ecbpv\""),
    ]);
    assert_eq!(run_in(folder.path(), &["check", "diamond.ecbpv"], b"").code, 0);
    let cycle = run_in(folder.path(), &["check", "one.ecbpv"], b"");
    assert!(
        cycle.code == 2 && cycle.err.contains("an import cycle") && cycle.err.contains("two.ecbpv:1:1"),
        "{}",
        cycle.err
    );
}

#[test]
fn the_principles_carry_over_to_other_algebras() {
    let claim = |grade: &str| format!("(M : F<{grade}> bool) : M need x. return (thunk x) ~= return (thunk M)\n");
    assert_holds(&format!("use diverge, print, two_point lemma a {} refute b {}", claim("diveff"), claim("top")));
    let levels = "algebra levels { grades pure, partial, loud; unit pure; pure <= partial <= loud; diverge : partial; print : loud }";
    assert_holds(&format!("use diverge, print {levels} lemma a {} refute b {}", claim("partial"), claim("loud")));
}

#[test]
fn grades_are_counted() {
    let coin = "use choose, counting def coin : F<2> bool = choose {return true | return false}\n";
    assert_holds(&format!("{coin}eval fits : (coin to a. coin : F<4> bool)"));
    assert!(
        errors(&format!("{coin}eval over : (coin to a. coin : F<3> bool)"))[0]
            .contains("this has `<4>`, which is not within `<3>`")
    );
    assert!(
        errors(&format!("{coin}axiom a (M : F<2> bool) : M == M"))[0]
            .contains("an assumption cannot range over the grade `<2>`")
    );
}

#[test]
fn a_declared_algebra_is_checked() {
    let cases = [
        ("grades e, a; unit e", "it is not pointed: the unit `e` is not below `a`"),
        ("grades e, a, b; unit e; e <= a <= b; e * a = b", "`e` is not a unit: `e * a = b`"),
        (
            "grades e, a, b, c; unit e; e <= a <= b <= c; a * a = b; a * b = c",
            "`*` is not associative: `(a * a) * a = b`, but `a * (a * a) = c`",
        ),
        (
            "grades e, a; unit e; e <= a; a * a = e",
            "`*` is not monotone: `e <= a`, but `e * a = a` is not below `a * a = e`",
        ),
        ("grades e, a, b; unit e; e <= a; e <= b", "`a * b` is not given"),
    ];
    for (items, expected) in cases {
        let found = errors(&format!("algebra bad {{ {items} }} lemma a : 1 == 1"));
        assert!(found[0].contains(expected), "{found:?}");
    }
}

#[test]
fn the_e_graph_never_joins_steps_that_use_one_variable_at_two_types() {
    let script = include_str!("fixtures/stray-variables.ecbpv");
    let report = check(script, &["--engine", "egraph", "--format", "json"]).json();
    assert_eq!(report["claims"][0]["faults"], Value::Null);
    assert!(!report.to_string().contains("saturated"), "{report}");
    assert_eq!(verdicts(&check(script, &["--format", "json"]).json()), ["proved"]);
}

#[test]
fn a_cell_may_be_declared_without_state_but_not_read() {
    assert_eq!(verdicts(&report("cell c : bool = true lemma a : () == ()")), ["proved"]);
    let run = check("cell c : bool = true lemma a : read c as x. return x == return true", &[]);
    assert!(run.code == 2 && run.err.contains("use state"), "{}", run.err);
}
