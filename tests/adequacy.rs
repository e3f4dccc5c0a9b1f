//! `adequate`, strategies of a user's own, continuation-passing translations and `callcc`.

mod common;

use common::*;
use serde_json::json;

const PLOTKIN: &str = r"ctype R
    translation plotkin by value {
      expr A : U ([[A]] -> R) -> R;
      var A : [[A]];
      type [[bool]] = bool;
      type [[A -> B]] = U ([[A]] -> U ([[B]] -> R) -> R);
      run e = [[e]] (thunk \x. return x);
      [[x]] = \k. force k x;
      [[true]] = \k. force k true;
      [[false]] = \k. force k false;
      [[\x. e]] = \k. force k (thunk \x. [[e]]);
      [[e1 e2]] = \k. [[e1]] (thunk \f. [[e2]] (thunk \a. force f a k));
      [[print l. e]] = print l. [[e]];
    }";

#[test]
fn the_shipped_translations_are_adequate() {
    let claims = "adequate cbv adequate cbn adequate name";
    let all = report(&format!("use diverge, error, print, choose, state, rec cell c : nat = 0 {claims} adequate need"));
    assert_eq!(verdicts(&all), ["proved"; 4]);
    assert_eq!(verdicts(&report(&format!("use control, print {claims}"))), ["proved"; 3]);
}

#[test]
fn a_sound_table_that_changes_behaviour_is_refuted_and_warned_of() {
    let tables = [
        "[[true]] = return false; [[false]] = return true;
         [[if e then e1 else e2]] = [[e]] to b. if b then [[e2]] else [[e1]];",
        "[[numeral n]] = return 0;",
        "[[c := e1. e2]] = [[e1]] to a. [[e2]];",
        "[[print l. e]] = print l. print l. [[e]];",
        "[[error X]] = error E;",
        "[[print x. e]] = print \"l\". [[e]];",
        "run e = print \"start\". [[e]];",
    ];
    for clauses in tables {
        let header = "use diverge, error, print, state cell c : bool = true";
        let own = report(&format!("{header} translation t extends cbv {{ {clauses} }} sound t adequate t"));
        assert_eq!(verdicts(&own), ["proved", "refuted"], "{clauses}");
        assert!(warnings(&own)[0].starts_with("`t` is sound but not adequate"), "{clauses}");
        let runs = report(own["claims"][1]["counterexample"]["script"].as_str().unwrap());
        assert_ne!(runs["claims"][0]["outcomes"], runs["claims"][1]["outcomes"], "{clauses}");
    }
}

#[test]
fn refute_holds_of_a_whole_claim_just_if_it_has_a_counterexample() {
    let own = report("use print refute agree name need refute sound cbv refute adequate cbn");
    let fields = |field: &str| Vec::from_iter((0..3).map(|at| own["claims"][at][field].clone()));
    assert_eq!(fields("name"), ["agree name need", "sound cbv", "adequate cbn"]);
    assert_eq!((fields("kind"), fields("ok")), (vec![json!("refute"); 3], [true, false, false].map(Into::into).into()));
    assert_eq!(fields("strategies"), [json!(["name", "need"]), json!(["value"]), json!(["projection"])]);
}

#[test]
fn a_claim_in_a_lossy_translation_has_one_verdict_under_either_keyword() {
    let claim = "in mute : print \"a\". true ~= true";
    let own = report(&format!(
        "use print translation mute extends cbv {{ [[print l. e]] = [[e]]; }} lemma a {claim} refute b {claim}"
    ));
    assert_eq!((verdicts(&own), warnings(&own).len()), (vec!["proved"; 2], 2));
}

#[test]
fn runs_searches_and_obligations_follow_a_strategy() {
    let own = report(
        r#"use print type A B
        strategy rightwards extends value { (e1, e2) : e2, e1; }
        translation unchanged extends cbv by rightwards {}
        translation t extends unchanged { [[(e1, e2)]] = [[e2]] to b. [[e1]] to a. return (a, b); }
        eval run in t : fst (print "a". 1, print "b". 2)
        adequate t
        sound unchanged
        lemma second in t (expr a : A) (expr b : B) : (a, b) == let y = b in (a, y)
        lemma first in t (expr a : A) (expr b : B) : (a, b) == let x = a in (x, b)"#,
    );
    assert_eq!(verdicts(&own), ["evaluated", "proved", "refuted", "proved", "refuted"]);
    assert_eq!(own["claims"][0]["outcomes"], json!([{"output": ["b", "a"], "end": "return 1"}]));
    let runs = report(own["claims"][4]["counterexample"]["script"].as_str().unwrap());
    assert_eq!(verdicts(&runs), ["evaluated"; 2]);
    assert_ne!(runs["claims"][0]["outcomes"], runs["claims"][1]["outcomes"]);
}

#[test]
fn a_lazy_strategy_can_have_a_strict_constructor() {
    for base in ["name", "need"] {
        let own = report(&format!(
            r#"use print
            strategy strict extends {base} {{ inl e : e; }}
            translation unchanged extends {base} by strict {{}}
            translation t extends unchanged {{ [[inl e]] = [[e]] to a. return inl thunk return a; }}
            eval run in t : case inl (print "a". 1) of {{inl x. x + x | inr y. y}}
            adequate t adequate unchanged"#
        ));
        assert_eq!(verdicts(&own), ["evaluated", "proved", "refuted"]);
        assert_eq!(own["claims"][0]["outcomes"], json!([{"output": ["a"], "end": "return 2"}]));
    }
}

#[test]
fn continuation_passing_is_adequate_only_with_the_right_start() {
    let own = report(&format!(
        r"use print {PLOTKIN} sound plotkin adequate plotkin
        translation constant extends plotkin {{ run e = [[e]] (thunk \x. return true); }} adequate constant"
    ));
    assert_eq!(verdicts(&own), ["proved", "proved", "refuted"]);
    assert!(own["claims"][1]["left_out"].as_array().unwrap().contains(&json!("if e then e1 else e2")), "{own}");
}

#[test]
fn a_throw_returns_from_its_callcc_as_the_translation_does() {
    let program = r#"1 + (callcc k. (\x. print "in". 7) (throw k 2))"#;
    for (translation, output, end) in [("cbv", json!([]), 3), ("cbn", json!(["in"]), 8), ("name", json!(["in"]), 8)] {
        let own = report(&format!(
            "use control, print eval a in {translation} : {program} eval b : [[ {program} ]]@{translation}"
        ));
        for claim in own["claims"].as_array().unwrap() {
            assert_eq!(claim["outcomes"], json!([{"output": output, "end": format!("return {end}")}]));
        }
        assert_eq!(verdicts(&own).len(), 2);
    }
}

#[test]
fn jumps_have_obligations_in_a_table_without_functions() {
    let script = |before: &str| {
        format!(
            "use control, print translation t by value {{
               expr A : F [[A]]; var A : [[A]]; type [[nat]] = nat; [[numeral n]] = return n; [[x]] = return x;
               [[callcc k. e]] = letstk k. [[e]]; [[throw k e]] = {before} changestk k. [[e]];
             }} sound t adequate t"
        )
    };
    assert_eq!(verdicts(&report(&script(""))), ["proved"; 2]);
    assert_eq!(verdicts(&report(&script("print \"a\"."))), ["refuted"; 2]);
}

#[test]
fn agree_warns_that_it_does_not_compare_starts() {
    let own = report("use print translation t extends cbv { run e = print \"a\". [[e]]; } agree t cbv");
    assert_eq!(warnings(&own), ["`agree t cbv` says nothing of `run e`: the two start a program differently"]);
}

#[test]
fn the_search_jumps_where_nothing_else_tells_the_sides_apart() {
    let claim = "in cbv (expr e : bool) : let x = e in true ~= true";
    assert_eq!(verdicts(&report(&format!("lemma a {claim}"))), ["proved"]);
    let own = report(&format!("use control lemma a {claim} lemma b in cbv (expr e : nat) : callcc k. throw k e == e"));
    assert_eq!(verdicts(&own), ["refuted", "proved"]);
    assert!(own["claims"][0]["counterexample"]["script"].as_str().unwrap().contains("throw"));
}

#[test]
fn a_wrong_strategy_or_jump_is_an_error_at_its_place() {
    let cases = [
        ("strategy s extends value { e1 e2 : e2; }", "e1 e2", "leaves out `e1`"),
        ("strategy s extends value { e1 e2 : e1, e3; }", "e3", "is not an operand"),
        ("strategy s extends name { if e then a else b : e, b; }", "b;", "cannot run first"),
        ("strategy s extends lazily {}", "lazily", "there is no strategy"),
        ("use control eval a in cbv : callcc k. (k)", "k)", "only after `throw`"),
        ("use control eval a in need : callcc k. 1", "callcc", "has no clause"),
        ("eval a in cbv : callcc k. 1", "callcc", "control"),
        ("type A translation own extends name by value {}", "own", "does not preserve types"),
        ("type A₀ translation own by value { expr T : F A₀; var T : [[T]]; }", "own", "kept for obligations"),
    ];
    for (script, place, message) in cases {
        let error = &report(script)["errors"][0];
        assert!(error["message"].as_str().unwrap().contains(message), "{script}: {error}");
        assert_eq!(error["column"], script[..script.find(place).unwrap()].chars().count() + 1, "{script}");
    }
    let unbracketed = &report("use control eval a in cbv : 1 + callcc k. 1")["errors"][0];
    assert!(unbracketed["help"].as_str().unwrap().contains("parentheses"));
}

#[test]
fn certificates_of_adequacy_verify_only_for_their_table() {
    let script = |clause: &str| format!("use print translation t extends cbv {{ {clause} }} adequate t");
    let folder = folder(&[("a.ecbpv", &script("")), ("b.ecbpv", &script("[[print l. e]] = [[e]];"))]);
    let code = |arguments: &[&str]| run_in(folder.path(), arguments, b"").code;
    assert_eq!(code(&["check", "a.ecbpv", "--certificates", "proofs"]), 0);
    assert_eq!([code(&["verify", "a.ecbpv", "proofs"]), code(&["verify", "b.ecbpv", "proofs"])], [0, 1]);
}
