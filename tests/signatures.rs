//! Constants, named properties and stacks.

mod common;

use common::*;
use serde_json::json;

const CENTRAL: &str = "type A B ctype C
    prop central[M : F A] (N : F B) (K[x : A, y : B] : C) : M to x. N to y. K[x, y] == N to y. M to x. K[x, y]\n";

fn first_error(script: &str) -> String {
    report(script)["errors"][0]["message"].as_str().unwrap_or_else(|| panic!("{script}")).to_owned()
}

#[test]
fn a_constant_means_what_its_axioms_say_and_no_more() {
    let report = report(
        "use print const beep : F unit const boop : F unit
         axiom twice : beep; beep == beep
         lemma thrice : beep; beep; beep == beep
         refute same : beep ~= boop",
    );
    assert_eq!(verdicts(&report), ["assumed", "proved", "refuted"]);
    assert_eq!(
        (&report["claims"][1]["constants"], &report["claims"][1]["axioms"]),
        (&json!(["beep"]), &json!(["twice"]))
    );
}

#[test]
fn a_constant_is_not_polymorphic() {
    let header = "type Key const k : Key\n";
    assert!(first_error(&format!("{header}lemma a : absurd k == true")).contains("Key"));
    let through_a_lemma =
        "axiom only (x : Key) : x == k  lemma all (x y : Key) : x == y  lemma a : true == false by all";
    assert_eq!(verdicts(&report(&format!("{header}{through_a_lemma}")))[..2], ["assumed", "proved"]);
    assert_ne!(verdicts(&report(&format!("{header}{through_a_lemma}")))[2], "proved");
}

#[test]
fn an_imported_constant_is_not_the_importers_own_of_that_name() {
    let library = "const k : bool axiom is_true : k == true";
    let claims = |declared: &str| {
        let main = format!("import \"lib.ecbpv\" {declared} lemma a : k == true");
        let folder = folder(&[("lib.ecbpv", library), ("main.ecbpv", &main)]);
        run_in(folder.path(), &["check", "main.ecbpv", "--format", "json"], b"").json()
    };
    assert_eq!(verdicts(&claims("")), ["proved"]);
    assert_ne!(verdicts(&claims("const k : bool")), ["proved"]);
}

#[test]
fn constants_that_cannot_be_run_or_met_are_reported() {
    assert!(first_error("const k : bool eval e : return k").contains("`k`"));
    assert!(warnings(&report("const m : F bool lemma a : m == m"))[0].contains("`m`"));
    let contradictory = check("const k : bool axiom a : k == true axiom b : k == false", &[]);
    assert!((contradictory.out + &contradictory.err).contains("warning"));
}

#[test]
fn a_property_ranges_over_the_types_that_its_parameters_leave_open() {
    let claims = "lemma both (M : F A) (N : F nat) (P : F bool) (given h : central[M]) :
          N to n. P to p. M to x. return (x, n, p) == M to x. N to n. P to p. return (x, n, p)
        lemma pure (V : A) : central[return V]
        refute loud : central[print \"a\"]";
    assert_eq!(verdicts(&report(&format!("use print {CENTRAL}{claims}"))), ["proved", "proved", "refuted"]);
}

#[test]
fn a_lemma_about_a_property_needs_it_at_every_type() {
    let claims = "lemma use_it (M : F A) (N : F bool) (given h : central[M]) : M; N == N to y. M; return y
        lemma misuse (M : F A) (N : F bool) (given g (P : F empty) : M; P == P to y. M; return y) :
          M; N == N to y. M; return y by use_it";
    let report = report(&format!("use print {CENTRAL}{claims}"));
    assert!(verdicts(&report)[0] == "proved" && verdicts(&report)[1] != "proved");
}

#[test]
fn a_stack_is_not_any_term_with_a_hole() {
    let report = report(
        "use print, diverge type A ctype C D
         lemma strict (K : C -o D) : K[diverge] == diverge
         refute lazy (K[m : C] : D) : K[diverge] ~= diverge
         lemma instance (V : A) : (diverge : A -> C) V == diverge by strict
         lemma misuse (M : C) : (\\t : U C. M) (thunk diverge) == diverge by strict
         refute twice (K : C -o C) (M : C) : K[K[M]] ~= K[M]",
    );
    assert_eq!(verdicts(&report), ["proved", "refuted", "proved", "refuted", "refuted"]);
}

#[test]
fn an_evaluation_context_follows_the_strategy() {
    let claim = |name: &str| format!("lemma by_{name} in {name} (E : A -o B) : E[diverge] == diverge\n");
    let claims = ["cbv", "cbn", "name", "need"].map(claim).concat();
    let report =
        report(&format!("use diverge, print type A B\n{claims}refute r in cbv (E : A -o A) (expr a : A) : E[a] ~= a"));
    assert_eq!(verdicts(&report), ["proved", "proved", "proved", "proved", "refuted"]);
}

#[test]
fn the_lemma_that_an_unknown_gives_can_be_assumed() {
    let claim =
        "lemma stuck (f[x : bool] : nat) (M : F bool) : M to b. return (b, f[b] + 1) == M to b. return (b, 1 + f[b])";
    let lemma = report(claim)["claims"][0]["lemma"].as_str().unwrap().replacen("lemma", "axiom", 1);
    assert_eq!(verdicts(&report(&format!("{lemma}\n{claim}"))), ["assumed", "proved"]);
}

#[test]
fn an_imported_constant_cannot_fix_a_type_with_too_few_effects() {
    let main = "use print, diverge import \"lib.ecbpv\" lemma l : force (thunk z) == z";
    let folder = folder(&[("lib.ecbpv", "use print ctype C const z : C"), ("main.ecbpv", main)]);
    let run = run_in(folder.path(), &["check", "main.ecbpv"], b"");
    assert!(run.code == 2 && run.err.contains("`z` fixes the type `C`"), "{}", run.err);
}
