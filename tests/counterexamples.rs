//! Running programs, and refuting claims.

mod common;

use common::{check, report, run, verdicts};
use serde_json::{Value, json};

fn claim(script: &str) -> Value {
    let report = report(script);
    assert_eq!(report["errors"], json!([]));
    let claim = report["claims"].as_array().unwrap().last().unwrap().clone();
    assert_eq!(claim["faults"], Value::Null);
    claim
}

/// Checks the claim's counterexample as a user would, and gives its script.
fn refuted(script: &str) -> String {
    let claim = claim(script);
    let script = claim["counterexample"]["script"].as_str().unwrap_or_else(|| panic!("{script}: {claim}"));
    let runs = report(script);
    assert_eq!(verdicts(&runs), ["evaluated", "evaluated"]);
    assert_ne!(runs["claims"][0]["outcomes"], runs["claims"][1]["outcomes"]);
    script.to_owned()
}

fn eval(term: &str) -> String {
    run(&["eval", term]).out
}

#[test]
fn each_branch_has_its_own_heap_and_store() {
    let script = "use choose, state, print cell c : nat = 0
        eval e : (print \"run\". read c as n. return n) need x. choose {c := 1. x to a. c := 2. x | x}";
    assert_eq!(
        claim(script)["outcomes"],
        json!([{"output": ["run"], "end": "return 0"}, {"output": ["run"], "end": "return 1"}])
    );
}

#[test]
fn values_are_printed_as_a_script_writes_them() {
    assert_eq!(eval("return ((1, true), (inr inl () : nat + unit + nat), ())"), "return ((1, true), inr inl (), ())\n");
    assert_eq!(eval("print \"n \" (1 + 2). error Stop"), "print \"n 3\". error Stop\n");
}

#[test]
fn a_shared_sum_is_added_once_and_does_not_overflow() {
    let doubled = format!("let x = 1 in {} return x", "let x = x + x in ".repeat(100));
    assert_eq!(eval(&doubled), format!("return {}\n", 1_u128 << 100));
}

#[test]
fn a_deep_program_needs_no_deep_stack() {
    let cells = "(x to n. return n + 1) need x. ".repeat(30_000);
    assert_eq!(claim(&format!("eval e : return 0 need x. {cells} x"))["outcomes"][0]["end"], "return 30000");
}

#[test]
fn running_out_is_reported_as_that() {
    let doubling = "return thunk (force t to _. force t) to t. ".repeat(40);
    let slow = claim(&format!("eval e : return thunk return 0 to t. {doubling} force t"));
    assert_eq!((&slow["verdict"], &slow["budgets"]), (&json!("unknown"), &json!(["fuel"])));
    let wide = claim(&format!("use choose eval e : {} return 0", "choose {return 1 | return 2} to _. ".repeat(30)));
    assert_eq!(wide["budgets"], json!(["branches"]));
}

#[test]
fn only_a_ground_program_runs() {
    for term in ["true", "return thunk return 1", "\\x : nat. return x", "(M : F bool) : M"] {
        assert_eq!(run(&["eval", term]).code, 2, "{term}");
    }
}

#[test]
fn a_trace_shows_a_cell_run_and_then_remembered() {
    let trace = run(&["eval", "--trace", "(print \"a\". return 1) need x. x to a. x"]).out;
    let events = [
        "x_1 will run print \"a\". return 1",
        "remember [] in x_1   where [] : F<print> nat",
        "prints \"a\"",
        "x_1 remembers 1",
    ];
    let places = events.map(|event| trace.find(event).unwrap_or_else(|| panic!("{event}: {trace}")));
    assert!(places.is_sorted() && trace.ends_with("\nprint \"a\". return 1\n"), "{trace}");
    let jump = run(&["eval", "--trace", "--states", "3", "letstk k. (changestk k. return 1) to x : nat. return 2"]).out;
    assert!(jump.contains("changestk k_1. return 1") && jump.ends_with("stops after 3 states\nreturn 1\n"), "{jump}");
}

#[test]
fn a_callback_is_called_from_inside_a_callback() {
    for theories in ["", "use diverge", "use print", "use state", "use control"] {
        refuted(&format!(
            "{theories} type A lemma kierstead (f : U (U (U F A -> F A) -> F A)) :
               force f (thunk \\x. force f (thunk \\y. force x)) ~= force f (thunk \\x. force f (thunk \\y. force y))"
        ));
    }
}

#[test]
fn only_the_effects_in_use_are_used() {
    let copied = "lemma copied (M : F bool) : M to x. M to y. return (x, y) ~= M to x. return (x, x)";
    assert!(refuted(&format!("use state {copied}")).contains("cell cell1"));
    assert!(refuted(&format!("use print, choose {}", copied.replace("F bool", "F<choose> bool"))).contains("choose {"));
    assert_eq!(claim(&format!("use diverge, error {}", copied.replace("lemma", "axiom")))["verdict"], "assumed");
}

#[test]
fn a_filling_keeps_within_its_grade() {
    let three = |grade: &str| {
        format!(
            "use choose, counting lemma two_agree (M : F<{grade}> nat) :
               M to x. M to y. M to z. return (x, y, z)
                 ~= M to x. M to y. choose {{return (x, x, y) | choose {{return (x, y, x) | return (y, x, x)}}}}"
        )
    };
    assert_eq!(claim(&three("2"))["verdict"], "unknown");
    refuted(&three("4"));
}

#[test]
fn an_instance_must_meet_the_hypotheses() {
    refuted("type A lemma order_three (f[x : A] : A) (a : A) (given h : f[f[f[a]]] == a) : f[a] ~= a");
    let follows = claim("use print type A axiom follows (M N : F A) (given h : M == N) : M to _. M == N to _. N");
    assert!(follows["instances"].as_u64().unwrap() > 0, "{follows}");
}

#[test]
fn an_axiom_with_no_instance_is_a_warning() {
    for script in ["axiom a (z : empty) : true == false", "axiom a (given h : true == false) : 1 == 2"] {
        let claim = claim(script);
        assert!(claim["instances"] == 0 && claim["warning"].is_string(), "{claim}");
    }
    assert_eq!(claim("axiom a : 1 + 1 == 2")["verdict"], "assumed");
}

#[test]
fn the_report_names_the_false_step_and_marks_the_difference() {
    let script =
        "use print type A\nrefute r (M : F A) (N[x : F A] : F A) : M need x. N[x]\n == M need y. N[y]\n ~= N[M]";
    let expected = r#"
      step 2, at line 4, is false
      with     A = bool
               M = print "M". return true
               N[x] = x to _. x
      context  []
      runs     left        | right
               print "M"   | print "M"
             >             | print "M"
               return true | return true
"#;
    let shown = check(script, &[]).out;
    assert!(shown.contains(expected), "{shown}");
}

#[test]
fn hard_counterexamples_are_found_and_small_under_any_seed() {
    let script = "use diverge, error, print, choose, state type A ctype C
        refute escaping (M : F<diveff> A) (N[x : F A] : C) : M need x. N[x] ~= N[M]
        refute outer_cell (M : F<read> bool) (N : F bool) : M to x. N ~= N";
    for seed in ["1", "2", "3", "4"] {
        let run = check(script, &["--format", "json", "--seed", seed]);
        assert_eq!(run.out, check(script, &["--format", "json", "--seed", seed, "--jobs", "1"]).out);
        for claim in run.json()["claims"].as_array().unwrap() {
            assert!(claim["counterexample"]["script"].as_str().unwrap().len() < 600, "{claim}");
        }
    }
}

#[test]
fn a_type_with_no_term_does_not_use_up_the_search() {
    let script =
        "use print, choose axiom a (M : F<print> nat) (N[t : U F<> empty, x : nat] : F nat) (s : U F<> empty + nat) :
        case s of {inl t. N[t, 0] | inr n. M to x. return x} == case s of {inl t. N[t, 0] | inr n. M}";
    assert!(claim(script)["instances"].as_u64().unwrap() > 500);
}
