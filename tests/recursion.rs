//! `rec` and `<=`: what a run shows, what a counterexample may rest on, and how both are reported.

mod common;

use common::*;
use serde_json::{Value, json};

const HEADER: &str = "use rec, print, choose, state, nat
    cell c : nat = 0  cell b : bool = true
    def any : F nat = rec x. choose {return 0 | force x to n. return n + 1}
    def rec count[n : nat, step : nat] : F unit = print n. count[n + step, step]
    def rec wait[n : nat] : F<diveff> bool = (rec f. \\k. case k of {0. return false | m + 1. force f m}) n
";

fn evaluated(program: &str) -> String {
    let run = run_in(folder(&[]).path(), &["eval", "-"], format!("{HEADER}eval e : {program}").as_bytes());
    assert_eq!(run.err, "");
    run.out.trim_start_matches("e:\n").trim_end().replace('\n', " | ")
}

fn claim(statement: &str) -> Value {
    let mut report = report(&format!("{HEADER}lemma l : {statement}"));
    assert_eq!((verdicts(&report).len(), report["claims"][0].get("faults")), (1, None), "{report}");
    report["claims"][0].take()
}

#[test]
fn a_state_that_comes_round_again_is_divergence() {
    let cases = [
        ("print 1. (rec x. force x : F unit)", "print \"1\". diverge"),
        ("(rec x. force x to n. return n + 1)", "diverge"),
        ("(rec x. return 1 need y. y; force x : F unit)", "diverge"),
        ("(rec x. read b as v. b := (if v then false else true). force x : F unit)", "diverge"),
        (
            "print 2. (rec x. print 1. print 2. print 1. print 2. force x : F unit)",
            "rec x. print \"2\". print \"1\". force x",
        ),
        ("rec x. choose {read b as v. return v | b := false. force x}", "return true | return false | diverge"),
        ("return true need y. y; rec x. choose {y | force x}", "return true | diverge"),
        (
            "choose {return true | return false} need y. rec x. y to v. if v then return 1 else force x",
            "return 1 | diverge",
        ),
    ];
    for (program, outcomes) in cases {
        assert_eq!(evaluated(program), outcomes, "{program}");
    }
}

#[test]
fn a_state_that_differs_only_in_the_store_a_cell_or_a_frame_is_no_loop() {
    let cases = [
        ("rec x. read c as n. case n of {300. return n | _. c := n + 1. force x}", "return 300"),
        (
            "(rec f. \\t. force t to n. case n of {9. return n | _. return n + 1 need y. force f (thunk y)}) (thunk return 0)",
            "return 9",
        ),
        ("(rec x. return 1) need y. y; (rec x. return 1); y", "return 1"),
        ("(rec x. return 1) name y. y; y; y; y; y; y; y; y; y", "return 1"),
        ("c := 40. rec f. read c as n. case n of {0. return 0 | m + 1. c := m. force f; rec x. return 1}", "return 1"),
        ("wait[5000]", "return false"),
    ];
    for (program, outcomes) in cases {
        assert_eq!(evaluated(program), outcomes, "{program}");
    }
}

#[test]
fn an_eval_whose_outcomes_are_not_all_known_is_unknown() {
    for program in ["any", "rec x. choose {return () | print 1. force x}"] {
        assert!(evaluated(program).starts_with("unknown: it loops through a `choose`"), "{program}");
    }
    assert!(evaluated("count[0, 1]").starts_with("unknown: it prints more than"));
}

#[test]
fn a_jump_may_be_part_of_a_loop() {
    let report = report("use rec, control, print eval e : letstk k. rec x. print 1. changestk k. (force x : F unit)");
    assert_eq!(report["claims"][0]["outcomes"], json!([{"output": [], "end": "diverge", "repeats": ["1"]}]));
}

#[test]
fn what_was_not_seen_refutes_nothing() {
    let true_claims = [
        "wait[100000000000] ~= return false",
        "any ~= choose {any | return 1000}",
        "count[0, 0] ~= rec x. print 0. force x",
        "(rec f. \\n. print 0. force f (n + 1) : nat -> F unit) 0 ~= rec x. print 0. force x",
        "print 0. print 1. diverge <= count[0, 1]",
    ];
    for statement in true_claims {
        assert_ne!(claim(statement)["verdict"], "refuted", "{statement}");
    }
}

#[test]
fn what_was_seen_refutes() {
    let open = |lines: &[&str]| json!([{"output": lines, "end": "unknown"}]);
    let apart = &claim("count[0, 1] ~= count[0, 2]")["counterexample"];
    assert_eq!((&apart["left"], &apart["right"]), (&open(&["0", "1"]), &open(&["0", "2"])));
    let false_claims = [
        "wait[100000] ~= diverge",
        "count[0, 1] <= print 0. print 1. diverge",
        "any ~= choose {return 0 | diverge}",
        "any <= choose {return 0 | choose {return 1 | return 2}}",
        "return 0 <= choose {return 0 | return 1}",
        "choose {diverge | return 0} <= return 1",
    ];
    for statement in false_claims {
        assert_eq!(claim(statement)["verdict"], "refuted", "{statement}");
    }
}

#[test]
fn the_search_makes_partial_values_and_under_rec_infinite_ones() {
    let data = "data S = s (U F S)  data L = cons nat (U F L) | nil";
    let claims = "refute a (x y : S) : x ~= y
        refute b (x : L) : case x of {cons _ t. force t; return () | nil. return ()} ~= return ()
        refute c (t : U F S) (given h : force t == return s t) : true ~= false";
    assert_eq!(verdicts(&report(&format!("use diverge {data} {claims}"))), ["refuted", "refuted", "unknown"]);
    let report = report(&format!("use rec {data} {claims}"));
    assert_eq!(verdicts(&report), ["refuted"; 3]);
}

#[test]
fn every_report_shows_the_loop_and_the_order() {
    let script = "use rec, print  lemma least (M : F unit) : diverge <= M
        refute endless : (rec x. print 1. force x : F unit) <= print 1. return ()";
    let (json, words) = (report(script), "left comes back to the same state of ");
    assert_eq!(json["claims"][0]["relation"], "<=");
    assert_eq!(json["claims"][1]["counterexample"]["loops"], json!({"left": "rec x. print 1. force x"}));
    let human = check(script, &[]).out;
    assert!(human.contains(&format!("{words}`rec x. print 1. force x`")), "{human}");
    assert!(human.contains("> rec x. print \"1\". force x | return ()"), "{human}");
    let page = check(script, &["--html", "-"]).out;
    assert!(page.contains(&format!("{words}<code>rec x. print 1. force x</code>")) && page.contains('⊑'));
    let latex = check(script, &["--format", "latex"]).out;
    assert!(
        latex.contains(&format!("{words}${{}}\\ecbpvKeyword{{rec}}")) && latex.contains("{\\ecbpvBelow}{{M}}"),
        "{latex}"
    );
    let trace = run(&["eval", "--trace", "(rec x. force x : F unit)"]).out;
    assert!(trace.ends_with("loops  the run has been in this state before\ndiverge\n"), "{trace}");
}

/// Lemmas that rest on `antisymmetry`, on `fixed_point` for `~=`, and on `fixed_point` for `<=`.
const LEMMAS: [&str; 3] = [
    "(M N : F unit) (given i : M <= N) (given j : N <= M) : M ~= N",
    "(M[x : U F unit] : F unit) : rec x. M[thunk (return (); force x)] ~= rec x. M[thunk M[x]]",
    "(M[x : U F unit] : F unit) : rec x. M[thunk (diverge : F unit)] <= rec x. M[x]",
];

#[test]
fn printing_with_choice_has_no_antisymmetry() {
    let cited = |theories: &str| report(&format!("use rec, {theories} lemma l {} by antisymmetry, i, j", LEMMAS[0]));
    assert_eq!([verdicts(&cited("print")), verdicts(&cited("choose"))], [["proved"]; 2]);
    let error = &cited("print, choose")["errors"][0]["message"];
    assert!(error.as_str().unwrap().contains("does not hold where both `print` and `choose` are in use"));
    let [fewer, more] =
        ["print 1", "choose {print 1. diverge | print 1}"].map(|arm| format!("choose {{diverge | {arm}}}"));
    let claims =
        format!("lemma a : {fewer} <= {more} lemma b : {more} <= {fewer} lemma c : {fewer} ~= {more} using a, b");
    assert_eq!(verdicts(&report(&format!("use rec, print, choose {claims}"))), ["proved", "proved", "refuted"]);
}

#[test]
fn that_condition_follows_a_lemma_through_imports_and_certificates() {
    for (statement, carries_over) in LEMMAS.into_iter().zip([false, false, true]) {
        // Its types are the same in each file, so only the condition can stop it.
        let statement = statement.replace("F unit", "F<diveff, print> unit");
        let citing =
            |theories: &str| format!("use rec, {theories} import \"middle\" lemma top {statement} using middle");
        let folder = folder(&[
            ("library", &format!("use rec, print lemma own {statement}")),
            ("middle", &format!("use rec, print import \"library\" lemma middle {statement} using own")),
            ("same", &citing("print")),
            ("both", &citing("print, choose")),
            ("restated", &format!("use rec, print, choose lemma own {statement}")),
        ]);
        let code = |arguments: &[&str]| run_in(folder.path(), arguments, b"").code;
        assert_eq!(code(&["check", "library", "same", "--certificates", "out"]), 0, "{statement}");
        assert_eq!([code(&["verify", "library", "out"]), code(&["verify", "same", "out"])], [0, 0], "{statement}");
        for script in ["both", "restated"] {
            assert_eq!(code(&["verify", script, "out"]) == 0, carries_over, "{script}: {statement}");
        }
        let both = run_in(folder.path(), &["check", "both"], b"");
        assert_eq!(both.code == 0, carries_over, "{}", both.out);
    }
}

#[test]
fn each_misuse_gets_its_own_reason() {
    let cases = [
        ("use diverge eval e : (rec x. force x : F unit)", "needs the theory `rec`"),
        ("use print lemma l : return () <= return ()", "needs the theory `diverge`"),
        ("use rec eval e : (rec x. return () : F<> unit)", "`diveff`"),
        ("use rec def rec f[n : nat] : nat = f[n]", "a value must descend"),
        ("use rec def rec f[n : nat] : F<> nat = f[n]", "allows `diveff`"),
        ("use rec, choose, counting eval e : (rec x. choose {force x | return ()} : F<2> unit)", "not within `<2>`"),
    ];
    for (script, reason) in cases {
        let error = &report(script)["errors"][0];
        assert!(error["message"].as_str().is_some_and(|message| message.contains(reason)), "{script}: {error}");
    }
}
