//! The source language with data, recursion and definitions, under every strategy.

mod common;

use common::*;
use serde_json::{Value, json};

const LISTS: &str = r"type A B
data List A = nil | cons A (List A)
def expr append : List A -> List A -> List A = \xs ys. case xs of {nil. ys | cons x r. cons x (append r ys)}
def expr reverse : List A -> List A = \xs. case xs of {nil. nil | cons x r. append (reverse r) (cons x nil)}
def expr length : List A -> nat = \xs. case xs of {nil. 0 | cons _ r. length r + 1}
def expr repeat : A -> List A = \x. cons x (repeat x)
def expr down : nat -> List nat = \n. case n of {0. nil | m + 1. cons n (down m)}
def expr even : nat -> bool = \n. case n of {0. true | m + 1. odd m}
def expr odd : nat -> bool = \n. case n of {0. false | m + 1. even m}
";

const ALL: [&str; 4] = ["cbv", "cbn", "name", "need"];

fn with_lists(theories: &str, rest: &str) -> Value {
    let report = report(&format!("use rec, nat{theories}\n{LISTS}{rest}"));
    assert_eq!(report["errors"], json!([]), "{rest}");
    report
}

/// By the source semantics, which must be those of the translation on the machine.
fn outcomes(translation: &str, program: &str) -> Value {
    let evals = format!("eval source in {translation} : {program}\neval machine : [[ {program} ]]@{translation}");
    let report = with_lists(", print, choose", &evals);
    assert_eq!(verdicts(&report), ["evaluated"; 2], "{program} in {translation}");
    assert_eq!(report["claims"][0]["outcomes"], report["claims"][1]["outcomes"], "{program} in {translation}");
    report["claims"][0]["outcomes"].clone()
}

fn first_error(report: &Value) -> &str {
    report["errors"][0]["message"].as_str().unwrap_or("no error")
}

#[test]
fn definitions_run_under_every_strategy() {
    let programs = [
        ("length (reverse (down 5))", "return 5"),
        ("even 7", "return false"),
        (r"let rec f = \n. case n of {0. 0 | m + 1. f m + 2} in f 21", "return 42"),
        (r"length ((\f. f (f nil)) (cons true))", "return 2"),
        ("length (rec xs. cons 1 xs)", "diverge"),
    ];
    for (translation, (program, end)) in ALL.iter().flat_map(|translation| programs.map(|own| (translation, own))) {
        assert_eq!(outcomes(translation, program), json!([{"output": [], "end": end}]));
    }
    // By need the machine makes a new cell for the element at each turn, so no state of it comes round again.
    for translation in ["cbv", "cbn", "name"] {
        assert_eq!(outcomes(translation, "length (repeat 1)")[0]["end"], "diverge");
    }
    assert_eq!(outcomes("cbv", "down 2")[0]["end"], "return cons 2 (cons 1 nil)");
}

#[test]
fn a_constructor_runs_its_fields_only_by_value() {
    let program = r#"case cons (print "a". 1) (print "b". nil) of {nil. 0 | cons x _. x + x}"#;
    let printed = ALL.map(|translation| outcomes(translation, program)[0]["output"].clone());
    assert_eq!(printed, [json!(["a", "b"]), json!(["a", "a"]), json!(["a", "a"]), json!(["a"])]);
}

#[test]
fn a_case_runs_what_its_patterns_inspect_from_the_left_and_once() {
    let subject = r#"cons (print "head". 1) (print "tail". cons (print "unseen". 2) (print "end". nil))"#;
    let program = format!("case {subject} of {{cons 0 _. 0 | cons 1 nil. 1 | cons _ (cons _ nil). 2 | _. 3}}");
    for translation in ["cbn", "name", "need"] {
        assert_eq!(outcomes(translation, &program), json!([{"output": ["head", "tail", "end"], "end": "return 2"}]));
    }
}

#[test]
fn the_variable_of_a_rec_is_unshared() {
    for translation in ALL {
        let program = r#"(rec f. print "a". \n. case n of {0. 0 | m + 1. f m + f m}) 1"#;
        assert_eq!(outcomes(translation, program)[0]["output"], json!(["a", "a", "a"]));
        let endless = outcomes(translation, r#"print "b". rec x. print "a". x + 1"#);
        assert_eq!(endless, json!([{"output": ["b"], "end": "diverge", "repeats": ["a"]}]));
    }
}

#[test]
fn fuel_is_no_evidence_and_a_loop_through_a_choice_may_hide_outcomes() {
    let claims = r"def expr slow : nat -> nat = \n. case n of {0. 0 | m + 1. slow m}
        eval counts in cbv : rec x. choose {0 | x + 1}
        eval long in cbv : slow 100000000
        refute slow_ends in cbv : slow 100000000 ~= 0
        refute every_number in cbv : (rec x. choose {0 | x + 1}) ~= choose {7 | rec x. choose {0 | x + 1}}";
    let verdicts = with_lists(", choose", claims);
    assert_eq!(common::verdicts(&verdicts)[..2], ["unknown"; 2]);
    assert!(!common::verdicts(&verdicts).contains(&"refuted"));
}

#[test]
fn reversing_twice_loses_a_partial_list() {
    let claim = "(xs : List A) : reverse (reverse xs) ~= xs";
    let report = with_lists(
        "",
        &format!("refute lazy in name {claim}\nrefute shared in need {claim}\nrefute levy in cbn {claim}"),
    );
    assert_eq!(verdicts(&report), ["refuted"; 3]);
    for claim in report["claims"].as_array().unwrap() {
        let script = claim["counterexample"]["script"].as_str().unwrap();
        assert!(
            script.contains("def expr reverse") && script.contains("diverge") && !script.contains("length"),
            "{script}"
        );
        let runs = common::report(script);
        assert_ne!(runs["claims"][0]["outcomes"], runs["claims"][1]["outcomes"]);
    }
}

#[test]
fn approximation_has_a_direction() {
    let claims = r"lemma below in cbv (expr a : A) (expr b : B) : let _ = a in b <= b
        refute above in cbv (expr a : A) (expr b : B) : b <= let _ = a in b
        refute looping in name (x : A) : 0 <= length (repeat x)
        refute large in cbv (n : nat) : even n ~= case n of {0. true | 2. true | _. false}";
    assert_eq!(verdicts(&with_lists("", claims)), ["proved", "refuted", "refuted", "refuted"]);
}

#[test]
fn an_assumption_about_a_definition_has_the_type_that_was_declared() {
    let script = r"use rec, nat
        def expr first : unit -> unit -> unit = \x y. x
        def expr second : unit -> unit -> unit = \x y. y
        axiom same in cbv : first ~= second
        lemma wider in cbv : (\x : bool. \y : bool. x) ~= (\x : bool. \y : bool. y)";
    assert_eq!(verdicts(&report(script))[1], "refuted");
}

#[test]
fn a_type_with_no_finite_value_is_given_none_by_value() {
    let report = report(
        "use rec data S = s S\nrefute none in cbv (x : S) : true ~= false\nrefute lazy in name (x : S) : true ~= false",
    );
    assert_eq!(verdicts(&report), ["proved", "refuted"]);
}

#[test]
fn sound_and_agree_have_obligations_for_the_new_forms() {
    let report =
        with_lists("", "data T = a | b T | e (T + unit) T\nsound cbv sound cbn sound name sound need agree name need");
    assert_eq!(verdicts(&report), ["proved"; 5]);
    let has = |claim: usize, name: &str| {
        let mut all = report["claims"][claim]["obligations"].as_array().unwrap().iter();
        assert!(all.any(|own| own["name"].as_str().unwrap().ends_with(name)), "{name}");
    };
    (0..4).for_each(|claim| {
        ["unfold", "match_cons", "case_successor", "frame_match_on_T"].iter().for_each(|name| has(claim, name))
    });
    has(0, "diverge_out_of_field_2_of_cons");
    has(3, "share_field_1_of_e");
    ["rec", "constructor_cons", "match_on_List", "case_nat"].iter().for_each(|name| has(4, name));
    assert_eq!(verdicts(&with_lists(", print", "agree name need")), ["refuted"]);
}

#[test]
fn a_translation_with_sums_of_its_own_keeps_its_verdict_and_is_told_what_it_lacks() {
    let table = "translation swapped extends cbv {
        type [[A + B]] = [[B]] + [[A]];
        [[inl e]] = [[e]] to a. return inr a;
        [[inr e]] = [[e]] to a. return inl a;
        [[case e of {inl x. e1 | inr y. e2}]] = [[e]] to s. case s of {inl y. [[e2]] | inr x. [[e1]]};
    }\n";
    let sound = with_lists("", &format!("{table}sound swapped"));
    assert_eq!(verdicts(&sound), ["proved"]);
    assert!(warnings(&sound)[0].contains("`data List`"));
    let used = report(&format!("use rec, nat\n{LISTS}{table}lemma l in swapped : length nil ~= 0"));
    assert!(first_error(&used).contains("has no clause"));
}

#[test]
fn each_mistake_gets_its_own_reason() {
    let cases = [
        (r"def expr spin : <> (<> nat -> <> nat) = \n. spin n", "may have the effect `diveff`"),
        ("eval e in cbv : (rec x. 1 : <> nat)", "may have the effect `diveff`"),
        ("def expr wrong : A = true", "expected the source type `A`, found `bool`"),
        ("def expr nil : nat = 1", "is a constructor"),
        ("def expr length : nat = 1", "declared twice"),
        ("def expr open : nat = y", "`y` is not bound"),
        ("eval e in cbv : length (inl diverge)", "expected the source type `List _`, found `_ + _`"),
        ("eval e in name : case nil of {nil. 1}", "no arm for `cons _ _`"),
        ("eval e in name : down 1", "no result to show"),
        ("eval e in cbv : cons 1 nil nil", "has 2 fields, but is given 3"),
        ("data F0 = f (U F unit) lemma l in cbv (x : F0) : x == x", "not a source type"),
        ("lemma l in cbv (nil : nat) : down nil ~= down nil", "needs the constructor `nil`"),
        (r"lemma l : \nil. [[ down 0 ]]@cbv == \nil. return nil", "`nil`"),
        (r"def expr k : <diveff> nat -> <> nat = \x. x eval e in name : k 1", "`k` cannot be used here, by name"),
        (r"def expr s : nat = let! x = 1 in x eval e in cbn : s", "no clause for `let!"),
        ("translation t extends cbv { [[rec x. e]] = rec x. [[e]]; }", "no clause of its own"),
    ];
    for (script, reason) in cases {
        let report = report(&format!("use rec, nat\n{LISTS}{script}\neval fine in cbv : 1"));
        assert!(first_error(&report).contains(reason), "{script}: {}", first_error(&report));
    }
    assert!(first_error(&report("def expr f : nat = f eval e in cbv : 1")).contains("`rec` is not in use"));
}

#[test]
fn an_imported_definition_has_the_effects_of_the_file_that_uses_it() {
    let library = format!("use rec, nat\n{LISTS}lemma quiet in name (xs : List A) : append nil xs ~= xs");
    let user = r#"use rec, nat, print import "lists.ecbpv"
        def expr append : nat = 3
        eval loud in name : length (reverse (cons 1 (print "a". nil))) + append
        refute twice in name (xs : List nat) : length (reverse xs) + append ~= length xs + length xs + 3"#;
    let folder = folder(&[
        ("lists.ecbpv", &library),
        ("user.ecbpv", user),
        ("plain.ecbpv", r#"import "lists.ecbpv" eval e in cbv : even 1"#),
    ]);
    let check = |file| run_in(folder.path(), &["check", file, "--format", "json"], b"").json();
    let report = check("user.ecbpv");
    assert_eq!(verdicts(&report), ["evaluated", "refuted"]);
    assert_eq!(report["claims"][0]["outcomes"], json!([{"output": ["a"], "end": "return 4"}]));
    assert!(first_error(&check("plain.ecbpv")).contains("needs the theory `rec`"));
}

#[test]
fn the_name_of_a_lazy_type_is_not_reserved() {
    let claims = "data List_lazy = cons_lazy | other\nlemma l in name (x : A) : length (cons x nil) ~= 1";
    assert_eq!(verdicts(&with_lists("", claims)), ["proved"]);
    assert_eq!(verdicts(&report("def expr : unit = () lemma l : expr == ()")), ["proved"]);
}

#[test]
fn a_proof_about_lazy_lists_has_a_certificate_that_is_tied_to_its_definitions() {
    let claim = "lemma endless in name (x : A) (ys : List A) : append (repeat x) ys ~= repeat x\nsound need";
    let script = format!("use rec, nat\n{LISTS}{claim}");
    let changed = script.replace("cons x (repeat x)", "cons x nil");
    let folder = folder(&[("lists.ecbpv", &script)]);
    let run = |arguments: &[&str]| run_in(folder.path(), &[arguments, &["--format", "json"]].concat(), b"").json();
    let verify = || run(&["verify", "lists.ecbpv", "out"]);
    assert_eq!(verdicts(&run(&["check", "lists.ecbpv", "--certificates", "out"])), ["proved"; 2]);
    assert_eq!(verdicts(&verify()), ["proved"; 2]);
    std::fs::write(folder.path().join("lists.ecbpv"), changed).unwrap();
    assert_ne!(verdicts(&verify())[0], "proved");
}

#[test]
fn the_lazy_form_of_a_type_is_no_source_type() {
    let script = "use print data Maybe A = no | yes A type B data One = one sound cbn sound name";
    let run = check(script, &[]);
    assert!(run.code == 0 && run.out.contains("match_yes") && !run.out.contains("_lazy"), "{}", run.out);
}
