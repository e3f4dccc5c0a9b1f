//! `translation`, `sound` and `agree`.

mod common;

use common::{check, folder, report, run_in, verdicts};
use serde_json::{Value, json};

const EVERY_THEORY: &str = "use diverge, error, print, choose, state";

fn obligations(claim: &Value, wanted: impl Fn(&Value) -> bool) -> Vec<&str> {
    let all = claim["obligations"].as_array().unwrap().iter().filter(|&obligation| wanted(obligation));
    all.map(|obligation| obligation["name"].as_str().unwrap().rsplit(' ').next().unwrap()).collect()
}

/// The claim is refuted at this obligation, by a script whose two programs behave differently.
fn is_caught(script: &str, obligation: &str) {
    let report = report(script);
    assert_eq!(verdicts(&report), ["refuted"], "{script}");
    let claim = &report["claims"][0];
    assert!(obligations(claim, |found| found["verdict"] == "refuted").contains(&obligation), "{claim:#}");
    let runs = common::report(claim["counterexample"]["script"].as_str().unwrap());
    assert_eq!(verdicts(&runs), ["evaluated", "evaluated"]);
    assert_ne!(runs["claims"][0]["outcomes"], runs["claims"][1]["outcomes"]);
}

#[test]
fn the_shipped_translations_are_sound_under_every_theory() {
    let report = report(&format!("{EVERY_THEORY}\nsound cbv\nsound cbn\nsound name\nsound need"));
    assert_eq!(verdicts(&report), ["proved"; 4]);
    let contextual = |claim: usize| obligations(&report["claims"][claim], |found| found["relation"] == "~=");
    assert!((0..3).all(|claim| contextual(claim).is_empty()));
    assert_eq!(contextual(3), ["case_inl", "case_inr", "unpair", "deref_pair", "deref_inl", "deref_inr"]);
    assert_eq!(report["claims"][3]["principles"], json!(["need_alias"]));
    let by_need = obligations(&report["claims"][3], |_| true);
    for name in ["deref_lambda", "lift_out_of_apply", "lift_out_of_demand", "frame_body", "read_nat_out_of_demand"] {
        assert!(by_need.contains(&name), "{name}");
    }
}

#[test]
fn name_and_need_agree_only_without_printing() {
    assert_eq!(verdicts(&report("use diverge\nagree name need\nagree name lazy")), ["proved"; 2]);
    is_caught("use print\nagree name need", "lambda");
    is_caught("use diverge\nagree cbv name", "apply");
}

#[test]
fn name_is_not_sound_by_need() {
    is_caught("use print\ntranslation wrong extends name by need {}\nsound wrong", "print_out_of_demand");
    // With divergence alone no program shows it, yet the reductions are still not equations.
    assert_eq!(verdicts(&report("use diverge\ntranslation wrong extends name by need {}\nsound wrong")), ["unknown"]);
}

#[test]
fn running_the_argument_first_is_not_sound_by_value() {
    let clause = "[[e1 e2]] = [[e2]] to a. [[e1]] to f. force f a";
    is_caught(&format!("use print\ntranslation wrong extends cbv {{ {clause} }}\nsound wrong"), "print_out_of_apply");
}

#[test]
fn pairs_must_be_shared_by_need() {
    let clause = "[[(e1, e2)]] = return (thunk [[e1]], thunk [[e2]])";
    is_caught(&format!("use print\ntranslation wrong extends need {{ {clause} }}\nsound wrong"), "share_first");
}

#[test]
fn levy_s_call_by_name_has_no_strict_let_that_leaves_its_operand_unrun() {
    for body in
        ["let thunk [[e1]] be x. [[e2]]", r"(\x. [[e2]]) (thunk [[e1]])", "[[e1]] name y. let thunk y be x. [[e2]]"]
    {
        let translation = format!("translation wrong extends cbn {{ [[let! x = e1 in e2]] = {body} }}");
        is_caught(&format!("use error\n{translation}\nsound wrong"), "error_out_of_let_strict");
    }
    let running =
        "translation wrong extends cbn { [[let! x = e1 in e2]] = [[e1]] to a. let thunk return a be x. [[e2]] }";
    assert!(check(running, &[]).err.contains("the clause for `let! x = e1 in e2` does not preserve types"));
}

#[test]
fn a_projection_that_leaves_its_thunk_unforced_is_ill_typed() {
    let report =
        report("translation post extends lazy {\n  [[fst e]] = [[e]] to p. case p of {(x1, x2). x1};\n}\nsound post");
    let [error] = &report["errors"].as_array().unwrap()[..] else { panic!("{report:#}") };
    assert_eq!(error["line"], 2);
    assert!(error["message"].as_str().unwrap().starts_with("the clause for `fst e` does not preserve types"));
}

#[test]
fn faults_in_the_rules_for_data_are_caught() {
    for (base, clause, obligation) in [
        ("name", "[[if e then e1 else e2]] = [[e]] to b. if b then [[e2]] else [[e1]]", "if_true"),
        ("cbv", "[[e1 + e2]] = [[e1]] to m. [[e2]] to n. return m + m", "add"),
        ("name", "[[inl e]] = [[e]] to a. return inl thunk return a", "case_inl"),
        ("cbv", "[[c := e1. e2]] = [[e1]] to a. [[e2]] to r. c := a. return r", "write_bool_out_of_apply"),
    ] {
        let script = format!("use error, state\ntranslation wrong extends {base} {{ {clause} }}\nsound wrong");
        is_caught(&script, obligation);
    }
}

#[test]
fn a_partial_translation_has_the_obligations_of_its_forms_and_none_is_skipped() {
    let numbers = "expr A : F [[A]]; var A : F [[A]]; type [[nat]] = nat; [[numeral n]] = return n;
                   [[e1 + e2]] = [[e1]] to m. [[e2]] to n. return m + n;";
    let sums = report(&format!("translation sums by need {{ {numbers} }}\nsound sums"));
    assert_eq!(verdicts(&sums), ["proved"]);
    assert_eq!(obligations(&sums["claims"][0], |_| true), ["add", "frame_add_left", "frame_add_right"]);
    // By need a `let` reduces to an application, which this table lacks.
    let lets = report(&format!(
        "translation lets by need {{ {numbers} [[x]] = x; [[let x = a in e]] = [[a]] need x. [[e]] }}\nsound lets"
    ));
    assert_eq!(obligations(&lets["claims"][0], |found| found["verdict"] == "unknown"), ["let"]);
}

#[test]
fn an_ill_formed_table_is_an_error() {
    for (clauses, message) in [
        ("extends cbv { [[fst e]] = e }", "write `[[e]]`"),
        (r"extends cbv { [[\x. e]] = return thunk \y. [[e]] }", "may mention `x`"),
        ("extends cbv { [[fst (a, b)]] = [[a]] }", "not the pattern of a clause"),
        ("extends cbv { [[e e]] = [[e]] }", "stands for two things"),
        ("extends cbv { [[true]] = return true; [[true]] = return true }", "two clauses"),
        ("extends cbv { [[true]] = print \"a\". return true }", "does not preserve types"),
        ("extends cbv { type [[bool]] = nat }", "does not preserve types"),
        ("extends cbv { type [[A * B]] = A }", "in brackets"),
        ("extends cbw {}", "there is no translation `cbw`"),
        ("by value {}", "has no `expr` clause"),
        ("by magic {}", "there is no strategy `magic`"),
        ("by value { expr A : F [[A]]; var A : [[A]]; [[true]] = return true }", "no clause for the type `bool`"),
    ] {
        let checked = check(&format!("translation mine {clauses}\nsound mine"), &[]);
        assert!(checked.code == 2 && checked.err.contains(message), "{clauses}\n{}", checked.err);
    }
}

#[test]
fn obligations_have_certificates_and_each_is_needed() {
    let files = [
        ("mine.ecbpv", "translation mine extends need {}"),
        ("a.ecbpv", "use diverge\nimport \"mine.ecbpv\"\nsound mine\nagree name mine"),
    ];
    let folder = folder(&files);
    let ecbpv = |arguments: &[&str]| run_in(folder.path(), arguments, b"");
    assert_eq!(ecbpv(&["check", "a.ecbpv", "--certificates", "out"]).code, 0);
    assert_eq!(ecbpv(&["verify", "a.ecbpv", "out"]).code, 0);
    std::fs::remove_file(folder.path().join("out/a.sound_mine__deref_pair.json")).unwrap();
    let verified = ecbpv(&["verify", "a.ecbpv", "out"]);
    assert!(verified.code == 1 && verified.out.contains("deref_pair"), "{}", verified.out);
}

#[test]
fn explained_obligations_check_as_a_script() {
    let explained = check("use diverge, print\nsound cbv\nsound need", &["--explain"]).out;
    let report = report(&explained);
    let verdicts = verdicts(&report);
    assert!(verdicts.len() > 100 && verdicts.iter().all(|&verdict| verdict == "proved"));
}
