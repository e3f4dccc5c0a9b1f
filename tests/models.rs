//! Models, `denote` and `simplify`.

mod common;

use common::*;
use serde_json::json;

const MAYBE: &str = "use error, diverge type A
    model maybe extends partial { [[error e]] = algebra; }\n";

fn denoted(arguments: &[&str]) -> Vec<String> {
    let run = run(&[&["denote", "--model"], arguments].concat());
    assert_eq!(run.code, 0, "{}", run.err);
    run.out.lines().map(|line| line.split_once(" = ").map_or(line, |(_, right)| right).to_owned()).collect()
}

#[test]
fn each_shipped_model_is_sound_and_says_what_it_leaves_out() {
    let models = [
        ("exceptions", "error", "error_to"),
        ("writer", "print", "print_to"),
        ("store", "state", "write_read"),
        ("continuations", "control", "stack_letstk_through_to"),
        ("partial", "diverge", "to_need_swap"),
    ];
    for (model, theory, law) in models {
        // A copy has its clauses checked, as any model of a user's has.
        let own = report(&format!("use {theory}, choose model copy extends {model} {{}} sound {model}"));
        assert_eq!(verdicts(&own), ["proved"], "{model}");
        let [obligations, left_out] =
            ["obligations", "left_out"].map(|field| own["claims"][0][field].as_array().unwrap());
        assert!(obligations.iter().any(|own| own["name"] == format!("sound {model}: {law}")), "{model}");
        assert!(left_out.contains(&json!("choose_to")) && !left_out.contains(&json!("to_assoc")), "{model}");
    }
}

#[test]
fn a_model_with_a_wrong_clause_is_not_sound() {
    let slips = [
        ("partial", "[[diverge]] = algebra;", "proved"),
        ("partial", "[[return V]] = inr ();", "refuted"),
        ("partial", "[[M need x. N]] = case [[M]] of {inl v. (\\x. [[N]]) (inl v) | inr _. algebra};", "refuted"),
        ("writer", "[[M to x. N]] = case [[M]] of {(lines, x). [[N]]};", "refuted"),
        ("store", r"[[M to x. N]] = \s. case [[M]] s of {(t, x). [[N]] s};", "refuted"),
        ("store", "[[c := V. M]] = [[M]];", "refuted"),
    ];
    for (base, clauses, verdict) in slips {
        assert_eq!(
            verdicts(&report(&format!("model m extends {base} {{ {clauses} }} sound m"))),
            [verdict],
            "{clauses}"
        );
    }
}

#[test]
fn a_claim_in_a_model_is_about_its_denotations() {
    let claim = ": (error Crash : F A) == error Bang";
    let own =
        report(&format!("{MAYBE} sound maybe lemma a in maybe {claim} lemma b in exceptions {claim} lemma c {claim}"));
    assert_eq!(verdicts(&own), ["proved", "proved", "refuted", "refuted"]);
    assert_eq!(own["claims"][1]["model"], "maybe");
    let runs = report(own["claims"][2]["counterexample"]["script"].as_str().unwrap());
    assert_ne!(runs["claims"][0]["outcomes"], runs["claims"][1]["outcomes"]);
}

#[test]
fn a_script_may_use_the_names_that_a_model_has() {
    let own = report(
        "use print, error, state type E S line data List A = nil | cons A (List A) cell c : nat = 0
         lemma a in writer (M : F (List line)) (act : S) : M to x. return (x, act) == M to lines. return (lines, act)
         lemma b in exceptions (M N : F E) (given h : M == N) : M to e. return e == N
         lemma c in exceptions (M N : F E) : M to e. return e == N
         lemma d in store (s : S) (t : nat) : c := t. read c as x. return (x, s) == c := t. return (t, s)
         lemma e in store (s t : S) : return s == return t",
    );
    assert_eq!(verdicts(&own), ["proved", "proved", "refuted", "proved", "refuted"]);
}

#[test]
fn what_a_model_cannot_say_is_an_error() {
    let cases = [
        ("model m extends maybe { [[return V]] = [[V]]; }", "does not keep types"),
        ("model m extends maybe { [[fst V]] = (); }", "not the pattern"),
        ("model m extends maybe { [[return V]] = inl [[W]]; }", "not a part of the pattern"),
        ("model m extends nothing {}", "there is no model"),
        ("model cbv extends maybe {}", "already a translation"),
        ("model store extends maybe {}", "already a model"),
        ("lemma a in store : (error Crash : F A) == error Crash", "does not cover"),
        ("lemma a in maybe (M : F A) : M <= M", "no order"),
        ("axiom a in maybe : return 1 == return 2", "is a model"),
        ("adequate maybe", "is a model"),
    ];
    for (text, message) in cases {
        let own = report(&format!("{MAYBE}{text}"));
        assert!(own["errors"][0]["message"].as_str().unwrap().contains(message), "{text}: {own}");
        assert_eq!((&own["errors"][0]["line"], &own["claims"]), (&json!(3), &json!([])), "{text}");
    }
}

#[test]
fn denote_gives_the_published_types() {
    let term = r"thunk \x : bool. return 1";
    assert_eq!(denoted(&["store", term])[0], "S => bool => S * nat");
    assert_eq!(denoted(&["continuations", term])[0], "bool * (nat => R) => R");
    let function = r"\x : bool. 1";
    assert_eq!(denoted(&["exceptions", "--in", "cbv", function])[0], "(bool => nat + E) + E");
    assert_eq!(denoted(&["store", "--in", "cbn", function])[0], "(S => S * bool) => S * nat");
    assert_eq!(denoted(&["continuations", "--in", "cbn", function])[0], "((bool => R) => R) * (nat => R)");
    assert_eq!(denoted(&["exceptions", "(error Crash : F nat) to x. return x + 1"])[2], "inr Crash");
    assert_eq!(denoted(&["writer", "(M : F A) : return () to x. M"])[2], "M");
}

#[test]
fn a_simple_term_is_proved_equal_again_from_its_text() {
    let (binders, term) =
        ("(p : bool * nat) (f : U (nat -> F bool))", "force f (if fst p then snd p else 0) to b. return (b, snd p)");
    let simple = run(&["simplify", &format!("{binders} : {term}")]).out;
    assert!(!simple.contains("fst") && !simple.contains("snd") && simple.matches("force f").count() == 1, "{simple}");
    assert_eq!(check(&format!("lemma a {binders} : {term} == {simple}"), &[]).code, 0);
    assert_eq!(check(&run(&["simplify", "--explain", &format!("{binders} : {term}")]).out, &[]).code, 0);
}

#[test]
fn a_closed_value_becomes_a_simple_value_and_an_open_one_is_refused() {
    assert_eq!(run(&["simplify", "(fst (1, 2), if false then 3 else 4)"]).out, "(1, 4)\n");
    assert_eq!(run(&["simplify", r"return ((\x : bool. if x then 1 else 2) true)"]).out, "return 1\n");
    let open = run(&["simplify", "(p : bool * bool) : fst p"]);
    assert!(open.code == 2 && open.err.contains("<term>:1:21"), "{}", open.err);
}

#[test]
fn long_nests_of_cases_are_simplified_with_a_certificate() {
    const DEPTH: usize = 3_000;
    let values = [
        "if (".repeat(DEPTH) + "b" + &") then c else b".repeat(DEPTH),
        "if b then (".repeat(DEPTH) + "c" + &") else false".repeat(DEPTH),
    ];
    for value in values {
        let (binders, term) = ("(f : U (bool -> F bool)) (b c : bool)", format!("force f ({value})"));
        let files = folder(&[("term", &format!("{binders} : {term}"))]);
        let simple = run_in(files.path(), &["simplify", "term"], b"").out;
        assert_eq!((simple.matches("force f").count(), simple.matches("if ").count()), (1, DEPTH));
        std::fs::write(files.path().join("a.ecbpv"), format!("lemma a {binders} : {term} == {simple}")).unwrap();
        assert_eq!(run_in(files.path(), &["check", "a.ecbpv", "--certificates", "proofs"], b"").code, 0);
        assert_eq!(run_in(files.path(), &["verify", "a.ecbpv", "proofs"], b"").code, 0);
    }
}
