//! Source claims, evals and the commands on source expressions.

mod common;

use common::{check, folder, report, run, run_in, verdicts};
use serde_json::{Value, json};

/// Every claim comes out as its keyword says.
fn holds(script: &str) -> Value {
    let report = report(script);
    assert_eq!(report["errors"], json!([]));
    for claim in report["claims"].as_array().unwrap() {
        assert!(claim["ok"] == true && claim["faults"].is_null(), "{claim:#}");
    }
    report
}

fn counterexample(script: &str) -> String {
    holds(script)["claims"][0]["counterexample"]["script"].as_str().unwrap().to_owned()
}

#[test]
fn one_program_has_each_strategy_s_behaviour() {
    let ran = run(&["eval", "--in", "all", r#"(\x y. x + x) (print "x". 1) (print "y". 2)"#]);
    let columns: Vec<&str> = ran.out.lines().nth(1).unwrap().split(" | ").map(str::trim).collect();
    let twice = r#"print "x". print "x". return 2"#;
    assert_eq!(columns, [r#"print "x". print "y". return 2"#, twice, twice, r#"print "x". return 2"#]);
}

#[test]
fn only_levy_s_call_by_name_leaves_a_matched_pair_unrun() {
    let script =
        ["cbn", "name"].map(|name| format!("eval {name}' in {name} : case error E of {{(x, y). 1}}\n")).concat();
    let report = holds(&format!("use error\n{script}"));
    assert_eq!([0, 1].map(|claim| &report["claims"][claim]["outcomes"][0]["end"]), ["return 1", "error E"]);
}

#[test]
fn a_trace_by_need_is_ariola_and_felleisen_s() {
    let traced = run(&["eval", "--in", "need", "--trace", r"(\f. f) ((\y. \z. y) true) false"]).out;
    let steps: Vec<String> = traced.lines().map(|line| line.split_whitespace().collect::<Vec<_>>().join(" ")).collect();
    let expected = [
        r"(\f. f) ((\y z. y) true) false",
        r"lift_out_of_demand ~> (\y. (\f. f) (\z. y)) true false",
        r"deref ~> (\y. (\f z. y) (\z. y)) true false",
        r"lift_out_of_apply ~> (\y. (\f z. y) (\z. y) false) true",
        r"lift_out_of_apply ~> (\y. (\f. (\z. y) false) (\z. y)) true",
        r"deref ~> (\y. (\f. (\z. true) false) (\z. y)) true",
        "return true",
    ];
    assert_eq!(steps, expected);
}

#[test]
fn a_translation_is_printed_plain_or_normalised_and_captures_nothing() {
    let translated = |options: &[&str]| run(&[&["translate", "--in"], options].concat()).out;
    assert_eq!(translated(&["need", r"\t. t"]), "return thunk \\t. force t need t1. t1\n");
    assert_eq!(translated(&["cbv", "(f : A -> B) (a : A) : f a"]), "return f to f1. return a to a1. force f1 a1\n");
    assert_eq!(translated(&["cbv", "--normalize", "(f : A -> B) (a : A) : f a"]), "force f a\n");
    assert_eq!(
        translated(&["cbn", r"(expr e[x : A] : B) (expr a : A) : let x = a in e[x]"]),
        "let thunk a be x. e[force x]\n"
    );
}

#[test]
fn an_effect_is_charged_where_the_strategy_runs_it() {
    let typed = |translation, term| run(&["type", "--in", translation, term]).out;
    assert_eq!(typed("cbv", r#"(\x. true) (print "a". 1)"#), "<print> bool\n");
    assert_eq!(typed("need", r#"(\x. true) (print "a". 1)"#), "<> bool\n");
    assert_eq!(
        typed("need", r"\x : <diveff> bool. if x then 1 else error E"),
        "<> (<diveff> bool -> <diveff, error> nat)\n"
    );
    assert_eq!(typed("cbv", r"\x : <diveff> bool. x"), "<> (bool -> <> bool)\n");
}

#[test]
fn annotations_decide_what_holds_and_bound_the_counterexamples() {
    holds(
        r#"use diverge, print
        type A
        lemma quiet_argument in need (expr e[x : bool] : A) (f : <> (<> bool -> <diveff> bool)) : let x = f true in e[x] ~= e[f true]
        refute loud_argument in need (expr e[x : bool] : A) (f : <> (<> bool -> bool)) : let x = f true in e[x] ~= e[f true]
        lemma pure_by_value in cbv (expr e[x : bool] : A) (expr a : <> bool) : let! _ = a in e[true] ~= e[true]
        lemma pure_by_name in cbn (z : <> bool) : true ~= if z then true else true
        lemma ascribed in name (f : <diveff> bool -> A) : f (diverge : bool) == f diverge
        refute a_hole_passes_on_its_effect in cbv (expr e[x : bool] : <> bool) : let! _ = e[print "a". true] in () ~= ()"#,
    );
}

#[test]
fn counterexamples_reach_third_order_contexts() {
    let sides = r"(\F : (nat -> nat) -> nat. F (\x. F (\y. x))) ~= \F. F (\x. F (\y. y))";
    for theory in ["", "use diverge", "use print", "use state"] {
        for translation in ["cbv", "cbn", "name", "need"] {
            let script = counterexample(&format!("{theory}\nrefute kierstead in {translation} : {sides}"));
            assert!(script.contains(&format!("eval left in {translation}")), "{script}");
        }
    }
}

#[test]
fn a_counterexample_uses_strict_let_only_where_the_translation_has_it() {
    let sides = r"(error E : unit -> unit) ~= \x. (error E : unit -> unit) x";
    let script = counterexample(&format!("use error\nrefute eta in lazy : {sides}"));
    assert_eq!(
        script,
        "use error\neval left in lazy : let! _ = error E in true\neval right in lazy : let! _ = \\x. error E x in true\n"
    );
    holds(&format!("use error\nlemma eta in cbn : {sides}"));
}

#[test]
fn counterexamples_use_each_kind_of_effect_and_meet_the_hypotheses() {
    for theory in ["print", "choose", "state"] {
        holds(&format!(
            "use {theory}\ntype A B\nrefute beta in need (expr e[x : A] : B) (expr a : A) : (\\x. e[x]) a ~= e[a]"
        ));
    }
    holds(
        r#"use print, state
        cell c : nat = 1 + 2
        refute first_content in cbv : read c as n. n ~= 3
        refute one_point in name (expr f g : bool -> bool) (given h : f true == g true) : f ~= g
        lemma all_points in cbn (expr f g : bool -> bool) (given h (x : bool) : f x == g x) : f == g"#,
    );
}

#[test]
fn translations_that_differ_only_outside_the_source_are_unknown() {
    // ECBPV has functions of this type that run their argument twice. The source by need has none.
    let report = report("use print\nlemma shared in need (f : bool -> bool) (expr a : bool) : f a ~= let x = a in f x");
    assert_eq!(verdicts(&report), ["unknown"]);
    assert_eq!(report["claims"][0]["reason"], "the translations differ, but no source program was found that shows it");
}

#[test]
fn source_lemmas_can_be_cited_and_translations_can_stand_in_definitions() {
    holds(
        r"use diverge
        type A
        def twice : F U (U F bool -> F bool) = [[ \x. if x then x else false ]]@need
        lemma by_name : twice ~= [[ \x. x ]]@name
        lemma beta in cbn (expr e[x : A] : A) (expr a : A) : (\x. e[x]) a == e[a]
        lemma cites in cbn (expr b : bool) : (\y. if y then y else y) b == if b then b else b by beta",
    );
}

#[test]
fn what_is_not_source_is_an_error_that_says_what_to_write() {
    for (script, message) in [
        ("eval a in cbv : return 1", "`return` is not part of the source language"),
        ("eval a in cbn : let! x = 1 in x", "`cbn` has no clause for `let! x = e1 in e2"),
        ("eval a in cvb : 1", "did you mean `cbv`?"),
        (r"eval a in cbv : \x. x", "has no result to show"),
        (r"eval a in name : (\x. x x) 1", "no finite type"),
        ("eval a in cbv : if 1 then 2 else 3", "expected the source type `bool`, found `nat`"),
        ("eval a in cbv : print \"a\". 1", "add `use print`"),
        ("use print\neval a in cbv : print 1. 1", "print strings only"),
        ("use print\neval a in need : (\\x : <> nat. x) (print \"a\". 1)", "may have the effect `print`"),
        (
            "use state\ncell c : bool * bool = (true, true)\neval a in cbv : read c as x. 1",
            "holds `unit`, `bool` or `nat`",
        ),
        ("lemma a in cbv (x : U F bool) : x == x", "`U F bool` is not a source type"),
        ("lemma a in cbv (e[x : bool] : bool) : e[true] == true", "`(expr e : A)`"),
        ("lemma a (y : bool) : [[ y ]]@cbv == return y", "`y` is not bound in this source expression"),
    ] {
        let checked = check(script, &[]);
        assert!(checked.code == 2 && checked.err.contains(message), "{script}\n{}", checked.err);
    }
}

#[test]
fn types_that_double_and_deep_programs_get_an_answer() {
    let doubling = format!("eval a in name : let x = 1 in {} 1", "let x = (x, x) in ".repeat(60));
    assert!(check(&doubling, &[]).err.contains("limit"));
    let deep = format!("eval a in need : let x = 0 in {} x", "let x = x + 1 in ".repeat(20_000));
    holds(&format!("refute long in cbv : {} 1 ~= 2", "1 + ".repeat(3_000)));
    assert_eq!(holds(&deep)["claims"][0]["outcomes"][0]["end"], "return 20000");
}

#[test]
fn a_script_s_evals_are_run_and_traced_by_the_source_semantics() {
    let folder = folder(&[("a.ecbpv", "use state\ncell c : nat = 1\neval bump in cbv : c := 2. read c as n. n")]);
    let traced = run_in(folder.path(), &["eval", "--trace", "a.ecbpv"], b"").out;
    assert!(traced.contains("~> read c as n. n  -- c = 2") && traced.ends_with("return 2\n"), "{traced}");
}
