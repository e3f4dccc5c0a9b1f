//! The command line, its verdicts and its exit codes.

#[path = "../common/mod.rs"]
mod common;
mod editing;

use common::*;
use serde_json::json;

const UNIT: &str = "lemma unit (M : F bool) : M need x. x == M\n";
const FALSE: &str = "lemma wrong : true == false\n";
const STUCK: &str = "lemma stuck (M : F bool) : M need x. x == M by need_gc\n";

#[test]
fn the_exit_code_is_the_first_that_applies() {
    let cases = [
        (UNIT.to_string(), 0),
        (format!("{UNIT}{STUCK}"), 3),
        (format!("{STUCK}{FALSE}"), 1),
        (format!("{FALSE}lemma bad : y == y"), 2),
        ("refute fine : true ~= true".into(), 1),
        ("use print axiom wrong (M N : F bool) : M to x. N == N".into(), 1),
        ("-- nothing\ntype A".into(), 2),
    ];
    for (script, code) in cases {
        assert_eq!(check(&script, &[]).code, code, "{script}");
    }
}

#[test]
fn json_has_the_promised_fields() {
    let expected = json!({
        "version": 1,
        "claims": [{
            "file": "<stdin>", "line": 1, "name": "unit", "kind": "lemma", "verdict": "proved", "ok": true,
            "relation": "==", "laws": ["eta_to", "need_force"], "principles": [], "axioms": []
        }],
        "files": [{"file": "<stdin>", "theories": [], "language": "no effects"}],
    "errors": [], "warnings": []
    });
    assert_eq!(report(UNIT), expected);
}

#[test]
fn bad_usage_is_json_too_when_json_was_asked_for() {
    let run = check(UNIT, &["--format", "json", "--jobs", "0"]);
    assert_eq!(run.code, 2);
    assert!(run.json()["errors"][0]["message"].as_str().unwrap().contains("--jobs"));
}

#[test]
fn a_bad_file_hides_no_other_verdict() {
    let folder = folder(&[
        ("a.ecbpv", "lemma one : ( == true\nlemma two : y == true\n"),
        ("deep/b.ecbpv", UNIT),
        ("notes.txt", FALSE),
    ]);
    let run = run_in(folder.path(), &["check", ".", "missing.ecbpv", "--format", "json"], b"");
    let report = run.json();
    let places: Vec<String> = report["errors"]
        .as_array()
        .unwrap()
        .iter()
        .map(|error| format!("{}:{}", error["file"], error["line"]))
        .collect();
    assert_eq!(places, [r#""missing.ecbpv":1"#, r#""./a.ecbpv":1"#, r#""./a.ecbpv":2"#]);
    assert_eq!(
        (run.code, &report["claims"][0]["verdict"], report["claims"].as_array().unwrap().len()),
        (2, &json!("proved"), 1)
    );
}

#[test]
fn only_and_shard_select_claims() {
    let script: String = (0..5).map(|number| format!("lemma l{number} : {number} == {number}\n")).collect();
    let names = |options: &[&str]| {
        let report = check(&script, &[options, &["--format", "json"]].concat()).json();
        report["claims"]
            .as_array()
            .unwrap()
            .iter()
            .map(|claim| claim["name"].as_str().unwrap())
            .collect::<Vec<_>>()
            .join(" ")
    };
    assert_eq!(names(&["--only", "l3", "--only", "l1"]), "l1 l3");
    assert_eq!([names(&["--shard", "1/2"]), names(&["--shard", "2/2"])], ["l0 l2 l4", "l1 l3"]);
    assert_eq!(check(&script, &["--shard", "7/7"]).code, 0);
    assert_eq!(check(&script, &["--shard", "3/2"]).code, 2);
    let misspelt = check(&script, &["--only", "ll3"]);
    assert!(misspelt.code == 2 && misspelt.err.contains("did you mean `l3`?"), "{}", misspelt.err);
}

#[test]
fn a_lemma_falls_with_what_it_uses_even_if_that_was_not_asked_for() {
    let script = format!(
        "{FALSE}lemma uses : return true == return false by wrong\naxiom bad : 1 == 2\nlemma bare : 1 + 1 == 2 + 2"
    );
    assert_eq!(verdicts(&report(&script)), ["refuted", "unknown", "refuted", "unknown"]);
    let alone = check(&script, &["--only", "uses", "--format", "json"]).json();
    assert_eq!(alone["claims"][0]["reason"], "it uses `wrong`, which is refuted");
}

#[test]
fn an_error_in_a_cited_lemma_shows_even_if_it_was_not_asked_for() {
    let run = check("lemma a : return true == true lemma b : true == false by a", &["--only", "b"]);
    assert_eq!((run.code, run.err.matches("error: expected a computation").count()), (2, 1));
}

#[test]
fn an_unknown_marks_where_the_normal_forms_differ() {
    let script =
        "lemma stuck (f[x : bool] : nat) (M : F bool) : M to b. return (b, f[b] + 1) == M to b. return (b, 1 + f[b])";
    let run = check(script, &[]);
    let marked = "left:  M to b. return (b, f[b] + 1)\n                                  ^^^^^^^^\n";
    assert!(run.code == 3 && run.out.contains(marked) && run.out.contains("the e-graph is saturated"), "{}", run.out);
}

#[test]
fn an_unknown_says_what_would_prove_it() {
    assert_eq!(report(STUCK)["claims"][0]["help"], "these prove it: `by eta_to, need_force`");
    for reason in ["", "by name_need"] {
        let contextual = report(&format!(
            "use diverge lemma a (M : F bool) : M need x. return (thunk x) == return (thunk M) {reason}"
        ));
        assert_eq!(verdicts(&contextual), ["unknown"]);
        assert!(contextual["claims"][0]["reason"].as_str().unwrap().starts_with("it holds with `~=`, by name_need"));
    }
}

#[test]
fn a_failing_step_of_a_chain_is_named() {
    let report = report("lemma chain (M : F bool) : M == M to x. return x by eta_to == M need y. y by beta_to");
    assert_eq!((verdicts(&report), &report["claims"][0]["step"]), (vec!["unknown"], &json!(2)));
}

#[test]
fn the_egraph_alone_proves_the_equations_of_need() {
    let report = run(&["check", "proofs/need.ecbpv", "--engine", "egraph", "--format", "json"]).json();
    let claims = report["claims"].as_array().unwrap();
    assert!(claims.len() > 30 && claims.iter().all(|claim| claim["ok"] == true), "{report}");
}

#[test]
fn the_normaliser_alone_does_not_saturate() {
    let script = "type A lemma a (f[x : A] : A) (a : A) (given h : f[a] == a) : f[f[f[a]]] == a";
    assert_eq!([check(script, &["--engine", "normalize"]).code, check(script, &["--engine", "egraph"]).code], [3, 0]);
}

#[test]
fn single_terms_are_typed_and_normalised() {
    let cases = [
        (vec!["type", "print \"a\". return (true, 1)"], "F<print> (bool * nat)\n"),
        (
            vec!["type", "--use", "diverge,print", "\\t. force t to b. if b then diverge else return ()"],
            "U F bool -> F unit\n",
        ),
        (vec!["type", "(print \"a\". return ()) need x. return (thunk x)"], "F<> U F<print> unit\n"),
        (
            vec!["type", "--use", "choose,counting", "choose {return 1 | return 2} to a. choose {return a | return 3}"],
            "F<4> nat\n",
        ),
        (
            vec!["normalize", "(M : F A) : M need cell_1. cell_1 to a. cell_1 to b. return (a, b)"],
            "M to a. return (a, a)\n",
        ),
        (
            vec!["normalize", "\\b. if b then (if b then return 1 else return 2) else return 1 + 2"],
            "\\b. if b then return 1 else return 3\n",
        ),
    ];
    for (arguments, expected) in cases {
        let run = run(&arguments);
        assert_eq!((run.code, &*run.out), (0, expected), "{}", run.err);
    }
    let folder = folder(&[("term.txt", "twice[1]"), ("defs.ecbpv", "def twice[n : nat] : nat = n + n")]);
    assert_eq!(run_in(folder.path(), &["normalize", "--script", "defs.ecbpv", "term.txt"], b"").out, "2\n");
}

#[test]
fn laws_are_printed_as_stated() {
    assert_eq!(run(&["laws", "nat"]).out, include_str!("../../axioms/nat.ecbpv"));
    let one = run(&["laws", "need_gc"]).out;
    assert_eq!(
        one,
        "-- A cell that nothing mentions never runs.\naxiom need_gc (M : F A) (N : C) : M need x. N == N\n"
    );
    assert!(run(&["laws", "stat"]).err.contains("did you mean `state`?"));
}

#[test]
fn colour_is_only_for_those_who_want_it() {
    let coloured = |environment: &[(&str, &str)], arguments: &[&str]| {
        let output = binary()
            .args(["check", "proofs/control.ecbpv"])
            .args(arguments)
            .envs(environment.iter().copied())
            .output()
            .unwrap();
        output.stdout.contains(&0x1b)
    };
    assert!(coloured(&[], &["--color", "always"]) && coloured(&[("CLICOLOR_FORCE", "1")], &[]));
    assert!(!coloured(&[], &[]) && !coloured(&[("CLICOLOR_FORCE", "1"), ("NO_COLOR", "1")], &[]));
}

#[test]
fn help_version_and_completions() {
    assert!(run(&["--help"]).out.contains("Examples:") && run(&["check", "--help"]).out.contains("Exit status:"));
    assert_eq!(run(&["--version"]).out, format!("ecbpv {}\n", env!("CARGO_PKG_VERSION")));
    assert!(run(&["completions", "bash"]).out.contains("--certificates"));
}
