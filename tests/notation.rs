//! The papers' spellings, and the repair of other notations.

mod common;

use common::*;
use serde_json::json;
use std::path::Path;

const HEADER: &str = "use print, state, nat\ntype A B\nctype C D\ncell c : bool = true\n";

fn fixed(script: &str) -> Run {
    run_in(Path::new(env!("CARGO_MANIFEST_DIR")), &["fix", "-"], script.as_bytes())
}

#[test]
fn each_spelling_is_the_same_term_as_its_plain_form() {
    let binders = "(M : F A, N[x : A] : C, P : C, Q : D) (V : A + B) (W : A * (B * A)) (R[y : B] : C)";
    for (spelt, plain) in [
        ("M; P", "M to _. P"),
        ("x <- M; N[x]", "M to x. N[x]"),
        ("do x <- M; N[x]", "M to x. N[x]"),
        ("let x <- M in N[x]", "M to x. N[x]"),
        ("print \"a\"", "print \"a\". return ()"),
        ("c := true", "c := true. return ()"),
        ("!c", "read c as x. return x"),
        ("let (a, (b, e)) = W in N[e]", "N[snd (snd W)]"),
        ("\\(x, y) : A * B. R[y]", "\\p : A * B. R[snd p]"),
        ("pm V as {inl x. N[x], inr y. R[y]}", "case V of {inl x. N[x] | inr y. R[y]}"),
        ("pm W as (x, y). N[x]", "N[fst W]"),
        ("<get. P, put. Q>", "<put. Q, get. P>"),
        ("\\x : 1 + 0. P", "\\x : unit + empty. P"),
    ] {
        // `add_zero` does not apply, so only the same term is proved.
        let report = report(&format!("{HEADER}theorem same {binders} : {spelt} == {plain} by add_zero"));
        assert_eq!(verdicts(&report), ["proved"], "{spelt}");
    }
}

#[test]
fn a_label_selects_its_own_part() {
    let claims = "lemma a (M N : C) : <put. M, get. N> #get == N  refute b (M N : C) : <put. M, get. N> #get ~= M";
    assert_eq!(verdicts(&report(&format!("{HEADER}{claims}"))), ["proved", "refuted"]);
    let other_labels = report(&format!("{HEADER}lemma a (M : C) : <get. M, put. M> == <get. M, set. M>"));
    assert_eq!(other_labels["errors"].as_array().unwrap().len(), 1);
}

#[test]
fn a_new_word_is_still_a_name() {
    let script = "lemma theorem (do pm const prop : bool) : (do, pm, const, prop) == (do, pm, const, prop)";
    assert_eq!(verdicts(&report(script)), ["proved"]);
    assert_eq!(fixed(script).out, script);
}

#[test]
fn a_fix_gives_its_place_and_its_text() {
    let report = report("lemma a (M : F bool) :\n(fun x -> M) () == M");
    let fix = &report["errors"][0]["fix"];
    assert_eq!(report["errors"].as_array().unwrap().len(), 1);
    assert_eq!((&fix[0]["line"], &fix[0]["column"]), (&json!(2), &json!(2)), "{fix}");
    assert!(fixed("lemma a (M : F bool) :\n(fun x -> M) () == M").out.ends_with("(\\x. M) () == M"));
}

#[test]
fn fixing_a_file_keeps_its_line_ends_and_its_prose_and_is_done_in_one_run() {
    let paper = "\u{feff}fun x -> stays\r\n```ecbpv\r\nlemma a (M : F Bool) : M >>= \\x. produce x == M\r\n```\r\n";
    let folder = folder(&[("a.md", paper)]);
    let after = || {
        assert_eq!(run_in(folder.path(), &["fix", "a.md"], b"").code, 0);
        std::fs::read_to_string(folder.path().join("a.md")).unwrap()
    };
    let expected = "\u{feff}fun x -> stays\r\n```ecbpv\r\nlemma a (M : F bool) : M to x. return x == M\r\n```\r\n";
    assert_eq!([after(), after()], [expected; 2]);
}

#[test]
fn an_error_with_no_fix_is_left_and_reported() {
    let run = fixed("lemma a : true == ()");
    assert!(run.code == 2 && run.out == "lemma a : true == ()" && run.err.contains("<stdin>:1:"), "{}", run.err);
}

#[test]
fn nine_in_ten_first_attempts_check_once_they_are_fixed() {
    let attempts: Vec<&str> = include_str!("fixtures/first-attempts.txt").split("\n\n").collect();
    let is_missed = |attempt: &&&str| check(&fixed(&format!("{attempt}\n")).out, &[]).code != 0;
    let missed: Vec<_> = attempts.iter().filter(is_missed).collect();
    assert!(attempts.len() > 100 && missed.len() * 10 <= attempts.len(), "{missed:#?}");
}

#[test]
fn a_claim_is_put_in_words() {
    let script = format!("{HEADER}lemma a (M : F A) (N : C) (V : B) : M need x. N == N");
    let words = check(&script, &["--explain", "--format", "json"]).json()["claims"][0]["in_words"].to_string();
    assert!(words.contains("cannot mention `x`") && words.contains("every value `V : B`"), "{words}");
}

#[test]
fn a_fix_keeps_the_meaning_of_its_notation() {
    let block = "do { if True then putStrLn \"a\" else putStrLn \"b\"; putStrLn \"c\" }";
    for (claim, verdict) in [
        (format!("{block} == do {{ putStrLn \"a\"; putStrLn \"c\" }}"), "proved"),
        (format!("{block} == putStrLn \"a\""), "refuted"),
    ] {
        assert_eq!(verdicts(&report(&fixed(&format!("lemma l : {claim}")).out)), [verdict]);
    }
    assert!(fixed("lemma l (x : unit) : x = tt").out.ends_with("x == ()"));
    for unsure in ["return tt == return true", "putStr \"a\" == putStr \"a\""] {
        assert_eq!(fixed(&format!("lemma l : {unsure}")).code, 2);
    }
}

#[test]
fn what_may_be_misread_has_a_warning() {
    let warning = |claim: &str| warnings(&report(&format!("{HEADER}lemma l {claim}"))).concat();
    let binders = "(b : bool) (M N : F unit) :";
    assert!(warning(&format!("{binders} if b then M else M; N ~= M")).contains("only in the `else` arm"));
    assert_eq!(warning(&format!("{binders} (if b then M else M); N == x <- if b then M else M; N")), "");
    assert!(warning("(M N : <a : C, b : C>) : M #1 == N #1").contains("this product has labels"));
}

#[test]
fn arithmetic_without_its_theory_is_pointed_out() {
    let help = report("lemma l (m n : nat) : m + n == n + m")["claims"][0]["help"].to_string();
    assert!(help.contains("`use nat`"), "{help}");
}

#[test]
fn notation_that_has_no_spelling_here_gets_advice_and_no_change() {
    let cases = [
        ("x :: xs == xs", "cons x xs"),
        ("x - 0 == x", "minus[m, n]"),
        ("x * x == x", "times[m, n]"),
        ("if x == 0 then x else x == x", "equal[m, n]"),
        ("M; M != M", "refute"),
        ("M >= diverge", "swap the sides"),
        ("choose {M | M | M} == M", "choose {M | choose {N | P}}"),
        ("μy. force y == M", "rec x. M"),
        ("M to y. [y] == M", "`return V`"),
    ];
    for (statement, help) in cases {
        let script = format!("use rec, choose import std lemma l (x : nat) (xs : List nat) (M : F nat) : {statement}");
        let run = run_in(std::path::Path::new("."), &["fix", "-"], script.as_bytes());
        assert!(run.out == script && run.err.contains(help), "{statement}: {}", run.err);
    }
}

#[test]
fn fix_brackets_a_call_and_declares_a_type_before_its_first_use() {
    let cases = [
        (
            "import std lemma l (xs : List A) : length(append xs nil) == length(xs)",
            "length[append[xs, nil]] == length[xs]",
        ),
        ("type A\nlemma a (f : A -> T B) (v : A) : f v == f v\nlemma b (M : F B) : M == M", "type B\nlemma a"),
    ];
    for (script, wanted) in cases {
        let run = run_in(std::path::Path::new("."), &["fix", "-"], script.as_bytes());
        assert!(run.code == 0 && run.out.contains(wanted), "{}{}", run.out, run.err);
    }
}
