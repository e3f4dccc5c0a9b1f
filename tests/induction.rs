//! Induction: what the search finds, the written form, and what is shown of both.

mod common;

use common::*;

const HEADER: &str = "use nat, print import std
    def rec onto[xs : List A, ys : List A] : List A = case xs of {nil. ys | cons x r. onto[r, cons x ys]}\n";

fn of(claims: &str) -> serde_json::Value {
    report(&format!("{HEADER}{claims}"))
}

#[test]
fn the_search_finds_each_kind_of_lemma() {
    let claims = [
        "lemma accumulator (xs : List A) : onto[xs, nil] == reverse[xs]",
        "lemma generalised (xs : List nat) : sum[reverse[xs]] == sum[xs]",
        "lemma conditional (p : A => bool) (xs : List A) (given h : all[p, xs] == true) : all[p, reverse[xs]] == true",
        "lemma bound (M : F (List A)) : M to xs. return reverse[reverse[xs]] == M",
        "def rec weave[xs : List A, ys : List A, p : A => A => bool] : List A = case (xs, ys) of
           { (nil, _). ys | (_, nil). xs | (cons x r, cons y s). if p x y then cons x weave[r, ys, p] else cons y weave[xs, s, p] }
         lemma lexicographic (xs ys : List A) (p : A => A => bool) : length[weave[xs, ys, p]] == length[xs] + length[ys]",
        "data Rose = rose (List Rose)
         def rec copy_of[t : Rose] : Rose = case t of {rose ts. rose copies[ts]}
         def rec copies[ts : List Rose] : List Rose = case ts of {nil. nil | cons t r. cons copy_of[t] copies[r]}
         lemma nested (t : Rose) : copy_of[t] == t",
    ];
    for claim in claims {
        assert_eq!(verdicts(&of(claim)), ["proved"], "{claim}");
    }
}

#[test]
fn a_written_induction_is_followed() {
    let written = |step: &str| {
        format!(
            "lemma a (xs : List A) : append[xs, nil] == xs by induction on xs {{ cons x r. append[cons x r, nil] == cons x append[r, nil] by append == {step} }}"
        )
    };
    assert_eq!(verdicts(&of(&written("cons x r by ih"))), ["proved"]);
    assert_eq!(verdicts(&of(&written("cons x r by append"))), ["unknown"]);
    assert_eq!(verdicts(&of(&written("r by ih"))), ["unknown"]);
    assert_eq!(verdicts(&of("lemma a (xs : List A) : append[xs, nil] == xs by append")), ["unknown"]);
    assert_eq!(verdicts(&of("lemma a (xs ys : List A) : append[xs, ys] == xs by induction on xs")), ["refuted"]);
}

#[test]
fn a_slip_in_a_written_induction_is_an_error() {
    let cases = [
        ("induction on reverse[xs]", "claim's variables"),
        ("induction on y", "no cases"),
        ("induction on xs { cons x nil. xs == xs }", "one constructor"),
        ("induction on xs { leaf. xs == xs }", "one constructor"),
        ("induction on xs { nil. nil == nil | nil. nil == nil }", "twice"),
        ("induction on xs { nil. nil == z }", "`z`"),
    ];
    for (reason, message) in cases {
        let errors = &of(&format!("lemma a (xs : List A) (y : A) : append[xs, nil] == xs by {reason}"))["errors"];
        assert!(errors[0]["message"].as_str().is_some_and(|own| own.contains(message)), "{reason}: {errors}");
    }
}

#[test]
fn an_explanation_states_the_lemmas_first_and_needs_no_others() {
    let explained = check(&format!("{HEADER}lemma a (xs : List A) : onto[xs, nil] == reverse[xs]"), &["--explain"]).out;
    let lemmas = explained.matches("\nlemma ").count();
    assert!(
        lemmas >= 3
            && explained.find("lemma a_1 ") < explained.find("lemma a ")
            && explained.contains("by induction on xs"),
        "{explained}"
    );
    let again = check(&explained, &["--explain"]);
    assert_eq!((again.code, again.out.matches("\nlemma ").count()), (0, lemmas), "{}", again.out);
}

#[test]
fn the_paper_and_the_page_show_each_case() {
    let script = format!("{HEADER}lemma a (xs : List A) : reverse[reverse[xs]] == xs");
    for options in [["--format", "latex"], ["--html", "-"]] {
        let shown = check(&script, &options).out;
        assert!(shown.matches("By induction on").count() >= 2 && shown.matches("Case ").count() >= 4, "{shown}");
    }
}

#[test]
fn an_unknown_shows_the_stuck_case_and_a_lemma() {
    // Without `use nat`, nothing says that `+` is associative.
    let report =
        report("import std lemma a (xs ys : List nat) : sum[append[xs, ys]] == sum[xs] + sum[ys] by induction on ys");
    let claim = &report["claims"][0];
    assert_eq!(claim["verdict"], "unknown");
    assert!(
        claim["case"].as_str().unwrap().contains("`ys`") && claim["help"].as_str().unwrap().contains("use nat"),
        "{claim}"
    );
}
