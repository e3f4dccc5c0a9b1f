//! Data types, patterns, value functions, definitions and the library.

mod common;

use common::*;
use serde_json::json;

const LIST: &str = "type A B data List A = nil | cons A (List A)\n";

fn outcome(script: &str) -> String {
    let report = report(script);
    assert_eq!(verdicts(&report), ["evaluated"]);
    report["claims"][0]["outcomes"][0]["end"].as_str().unwrap().to_owned()
}

#[test]
fn values_print_as_they_are_written() {
    let values = [
        "cons 1 (cons 2 nil)",
        "cons (inl 1) (cons (inr (true, 2)) nil)",
        "inl (cons (cons () nil) nil)",
        "(cons (1, 2) nil, cons false nil)",
    ];
    for value in values {
        assert_eq!(outcome(&format!("{LIST}eval e : return {value}")), format!("return {value}"));
    }
}

#[test]
fn the_first_arm_that_fits_is_taken() {
    let function = "def f[xs : List nat, b : bool] : nat = case (xs, b) of
        { (cons 0 nil, _). 1 | (cons (n + 2) _, true). n | (cons _ (cons m _), _). m + 100 | _. 7 }";
    let calls = "f[cons 0 nil, true], f[cons 42 nil, true], f[cons 1 (cons 5 nil), true], f[cons 2 nil, false]";
    assert_eq!(outcome(&format!("{LIST}{function} eval e : return ({calls})")), "return (1, 40, 105, 7)");
}

#[test]
fn each_bad_declaration_gets_its_own_reason() {
    let cases = [
        ("data T = c (T => bool)", "not strictly positive"),
        ("use control data T = c (stk F T)", "not strictly positive"),
        ("data Sink X = sink (X => bool) data T = c (Sink (Sink T))", "not strictly positive"),
        ("data T = c S data S = d (U (T -> F unit))", "not strictly positive"),
        ("data T = c A", "no parameter"),
        ("data T = c | c", "`c`"),
        ("lemma a (x : List) : x == x", "`List`"),
        ("lemma a : cons true == nil", "`cons`"),
        ("def f[n : nat] : nat = case n of {0. 0 | m + 2. m}", "no arm for `1`"),
        ("def rec f[n : nat] : nat = case n of {0. 0 | m + 1. f[n]}", "does not descend"),
        (
            "def rec f[m : nat, n : nat] : nat = case (m, n) of {(i + 1, j + 1). f[i, n + 1] + f[m + 1, j] | _. 0}",
            "descend",
        ),
        ("def rec f[n : nat] : nat = g[n] def rec g[n : nat] : nat = case n of {0. 0 | m + 1. f[m]}", "descend"),
        ("import stdlib", "no library"),
        ("lemma a (x : bool) in cbv : case x of {true. 1 | false. 2} ~= 1", ""),
    ];
    for (script, reason) in cases {
        let (uses, rest) = script.strip_prefix("use control").map_or(("", script), |rest| ("use control ", rest));
        let errors = &report(&format!("{uses}{LIST}{rest}"))["errors"];
        assert!(errors[0]["message"].as_str().is_some_and(|message| message.contains(reason)), "{script}: {errors}");
    }
}

#[test]
fn an_arm_that_is_never_reached_is_a_warning() {
    let report = report(&format!("{LIST}def f[xs : List A] : nat = case xs of {{_. 0 | nil. 1}} eval e : return 0"));
    assert!(warnings(&report)[0].contains("never"), "{report}");
}

#[test]
fn subtyping_follows_how_a_parameter_is_used() {
    let passes = |declaration: &str, from: &str, to: &str| {
        let script = format!(
            "use print data T X = c {declaration} def f[t : T (U F{from} unit)] : T (U F{to} unit) = t eval e : return 0"
        );
        report(&script)["errors"] == json!([])
    };
    assert!(passes("X", "<>", "") && !passes("X", "", "<>"));
    assert!(passes("(X => bool)", "", "<>") && !passes("(X => bool)", "<>", ""));
    assert!(!passes("(X => X)", "", "<>") && !passes("(X => X)", "<>", ""));
}

#[test]
fn a_trace_shows_each_call_at_its_own_types() {
    let script = format!(
        "use print {LIST}def rec each[xs : List A] : F (List A) = case xs of {{nil. return nil | cons x r. print \"a\". each[r] to s. return cons x s}}\neval e : each[cons 5 nil]"
    );
    let folder = folder(&[("a.ecbpv", &script)]);
    let run = run_in(folder.path(), &["eval", "a.ecbpv", "--trace"], b"");
    assert!(
        run.code == 0 && run.out.contains("each[nil]") && run.out.ends_with("print \"a\". return cons 5 nil\n"),
        "{}{}",
        run.out,
        run.err
    );
}

#[test]
fn a_counterexample_brings_the_declarations_that_it_needs() {
    let report = report(
        "use state import std cell c : List nat = nil
        def rec push[n : nat] : F unit = case n of {0. return () | m + 1. read c as r. c := cons m r. push[m]}
        refute a (n : nat) : push[n]; push[1] ~= push[n + 1]",
    );
    assert_eq!(verdicts(&report), ["refuted"]);
    let again = self::report(report["claims"][0]["counterexample"]["script"].as_str().unwrap());
    assert_eq!(verdicts(&again), ["evaluated"; 2]);
    assert_ne!(again["claims"][0]["outcomes"], again["claims"][1]["outcomes"]);
}

#[test]
fn a_counterexample_meets_the_hypotheses() {
    let report = report(
        "use nat import std
        refute a (xs ys : List nat) (given h : length[xs] == length[ys]) (given i : sum[xs] == sum[ys]) : xs ~= ys
        lemma b (xs : List nat) (given h : length[xs] == 0) : xs == nil",
    );
    assert_eq!(verdicts(&report), ["refuted", "proved"]);
}

#[test]
fn the_library_is_checked_and_speaks_of_the_importers_effects() {
    let own = run(&["check", "std", "--deny-warnings"]);
    assert_eq!(own.code, 0, "{}{}", own.out, own.err);
    for uses in ["", "use print", "use diverge, error, choose, state", "use control, print"] {
        let report = report(&format!(
            "{uses}\nimport std
            lemma a (f : U (A -> F B)) (xs : List A) : traverse[f, append[xs, nil]] == traverse[f, xs] by append_nil
            lemma b (t : U F unit) (n : nat) : repeat[n + 2, t] == repeat[n, t]; repeat[2, t] by repeat_add
            lemma c (M : F A) (given h : thunkable[M]) : central[M] using thunkable_is_central"
        ));
        assert_eq!((verdicts(&report), warnings(&report)), (vec!["proved"; 3], vec![]), "{uses}");
    }
    let escape = "import std lemma a : callcc[thunk \\k. force k 1 to _ : unit. return 2] == return 1";
    assert_eq!(verdicts(&report(&format!("use control {escape}"))), ["proved"]);
    assert_ne!(report(escape)["errors"], json!([]));
}

#[test]
fn files_with_different_effects_share_the_librarys_types() {
    let main = "use print import \"lib.ecbpv\" import std lemma a : length[two] == 2";
    let folder = folder(&[("lib.ecbpv", "import std def two : List nat = cons 1 (cons 2 nil)"), ("main.ecbpv", main)]);
    let report = run_in(folder.path(), &["check", "main.ecbpv", "--format", "json"], b"").json();
    assert_eq!((verdicts(&report), warnings(&report)), (vec!["proved"], vec![]));
}

#[test]
fn a_long_list_is_read_run_and_compared() {
    let list = |last: usize| format!("{}cons {last} nil{}", "cons 1 (".repeat(19_999), ")".repeat(19_999));
    let script = format!(
        "use nat import std def xs : List nat = {} eval e : return sum[xs]
        lemma a : append[xs, nil] == xs  refute b : xs ~= {}",
        list(1),
        list(2)
    );
    let report = report(&script);
    assert_eq!(verdicts(&report), ["evaluated", "proved", "refuted"]);
    assert_eq!(report["claims"][0]["outcomes"][0]["end"], "return 20000");
}
