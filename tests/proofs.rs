//! Everything in `proofs/` is as claimed, and stays so however it is run.

mod common;

use common::*;
use std::path::Path;

fn scripts() -> Vec<String> {
    let entries = std::fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("proofs")).unwrap();
    entries.map(|entry| format!("proofs/{}", entry.unwrap().file_name().to_str().unwrap())).collect()
}

fn contents(folder: &Path) -> Vec<(String, Vec<u8>)> {
    let file =
        |entry: std::fs::DirEntry| (entry.file_name().into_string().unwrap(), std::fs::read(entry.path()).unwrap());
    let mut files: Vec<_> = std::fs::read_dir(folder).unwrap().map(|entry| file(entry.unwrap())).collect();
    files.sort();
    files
}

#[test]
fn all_are_as_claimed_with_the_same_bytes_for_any_number_of_jobs() {
    let runs = ["1", "2", "5"].map(|jobs| {
        let folder = tempfile::tempdir().unwrap();
        let run = run(&[
            "check",
            "proofs",
            "--format",
            "json",
            "--explain",
            "--jobs",
            jobs,
            "--certificates",
            folder.path().to_str().unwrap(),
        ]);
        assert_eq!(run.code, 0, "{}", run.err);
        (run.out, contents(folder.path()))
    });
    assert!(runs[0].1.len() > 200 && !runs[0].0.contains("\"faults\""));
    assert!(runs[0] == runs[1] && runs[0] == runs[2]);
}

#[test]
fn every_certificate_verifies() {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path().to_str().unwrap();
    assert_eq!(run(&["check", "proofs", "--certificates", folder]).code, 0);
    for script in scripts().into_iter().filter(|script| !script.contains("pitfalls")) {
        let verified = run(&["verify", &script, folder]);
        assert_eq!(verified.code, 0, "{}", verified.out);
    }
}

/// Two of the scripts have no lemma with a chain.
#[test]
fn every_explanation_checks() {
    for script in scripts().into_iter().filter(|script| !script.contains("pitfalls") && !script.contains("models")) {
        let explained = run(&["check", &script, "--explain"]).out;
        let again = check(&explained, &[]);
        assert_eq!(again.code, 0, "{script}\n{}{}", again.out, again.err);
        assert!(!explained.contains("(inl x : bool)"), "{script}");
    }
}

/// The proof of a claim, on one line, once it has checked as a script.
fn explained(claim: &str) -> String {
    let explained = check(&format!("type A B ctype C\n{claim}"), &["--explain"]).out;
    let again = check(&explained, &["--deny-warnings"]);
    assert_eq!(again.code, 0, "{explained}{}{}", again.out, again.err);
    let lines = explained.lines().filter(|line| !line.starts_with("--"));
    lines.flat_map(str::split_whitespace).collect::<Vec<_>>().join(" ")
}

#[test]
fn a_split_on_a_variable_is_explained_by_its_cases() {
    let join = explained(
        "lemma join (b : bool) (M N : F A) (K[x : A] : C) : (if b then M else N) to x. K[x]
           == let thunk \\x. K[x] be j. if b then M to x. force j x else N to x. force j x",
    );
    assert!(join.contains("by cases on b { | true. (if true then M else N) to x. K[x] == M to x. K[x] by beta_inl =="));
    assert!(join.contains("== let thunk \\x. K[x] be j. if false then"), "{join}");
    assert_eq!(join.matches(" by beta_").count(), 4, "{join}");
    let not = explained("def not[b : bool] : bool = if b then false else true lemma a (b : bool) : not[not[b]] == b");
    assert!(not.contains("| false. not[not[false]] == false by beta_inl, beta_inr }"), "{not}");
    let sum = explained("lemma same (v : A + B) (M : C) : case v of {inl a. M | inr b. M} == M");
    assert!(sum.contains("by cases on v { | inl ") && sum.contains("== M by beta_inr }"), "{sum}");
}

#[test]
fn steps_that_only_unfold_short_forms_are_merged() {
    for (claim, ending) in [
        (
            "(P : F bool) (M N : F A) (K[x : A] : C) :
               P to b. (if b then M else N) to x. K[x] == P to b. if b then M to x. K[x] else N to x. K[x]",
            "by eta_sum, beta_inl, beta_inr",
        ),
        ("(M : F A) (N[x : A] : C) : M name y. y to a. N[a] == M to a. N[a]", "by beta_fun, beta_thunk"),
        (
            "(b : bool) (M N : F A) : if b then M to x. return x else N to x. return x == if b then M else N",
            "== if b then M else N by eta_to",
        ),
    ] {
        let proof = explained(&format!("lemma a {claim}"));
        assert!(proof.ends_with(ending) && proof.matches("==").count() == 1, "{proof}");
    }
}

#[test]
fn a_written_split_and_shared_obligations_are_explained_as_a_script() {
    let thrice = explained("lemma a (f : bool => bool) (b : bool) : f (f (f b)) == f b by cases on b");
    assert!(thrice.contains("f (f (f true))") && !thrice.contains("inl"), "{thrice}");
    assert_eq!(explained("sound cbv adequate cbv").matches("lemma sound_cbv_beta ").count(), 1);
}

#[test]
fn every_shipped_law_survives_its_tests_as_a_script() {
    let files =
        "core need diverge error print choose state control nat stacks mixed functions principles order rec".split(' ');
    let files: Vec<String> = files.map(|name| format!("axioms/{name}.ecbpv")).collect();
    let report =
        run(&["check", "--format", "json"].into_iter().chain(files.iter().map(String::as_str)).collect::<Vec<_>>())
            .json();
    assert!(verdicts(&report).iter().all(|&verdict| verdict == "assumed"));
    let untested = report["claims"].as_array().unwrap().iter().filter(|claim| claim["instances"] == 0);
    // No closed value has the type `empty`.
    assert_eq!(untested.map(|claim| &claim["name"]).collect::<Vec<_>>(), ["eta_empty"]);
}

#[test]
fn every_derived_lemma_is_proved() {
    let text = |name: &str| {
        let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("src/prove/derivation").join(name);
        std::fs::read_to_string(path).unwrap()
    };
    let stacks = text("derived-stacks.ecbpv");
    let derived = format!("{}\n{}", text("derived.ecbpv"), &stacks[stacks.find("\nlemma ").unwrap()..]);
    let lemma = |name: &str| derived.split("\n\n").find(|part| part.contains(&format!("lemma {name} "))).unwrap();
    // Control cannot import lemmas about cells, so it is given those that it cites.
    let cited = ["case_inl", "case_inr", "choose_as_to"].map(lemma).join("\n");
    let control = text("derived-control.ecbpv").replacen("\nlemma ", &format!("\ntype B\n{cited}\nlemma "), 1);
    for script in [derived.clone(), control] {
        let report = report(&script);
        assert!(
            verdicts(&report).len() >= 10 && verdicts(&report).iter().all(|&verdict| verdict == "proved"),
            "{report}"
        );
    }
}
