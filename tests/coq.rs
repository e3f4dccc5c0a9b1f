//! `check --coq`, and the library in `coq/`. Those that need `coqc` are run by `.ci/external`.

mod common;

use common::*;
use serde_json::json;
use std::path::Path;
use std::process::Command;
use std::sync::LazyLock;
use tempfile::TempDir;

const MAIN_THEOREMS: [&str; 6] =
    ["definition_2", "theorem_1", "consistency", "contexts_tell_apart", "equality_is_finer", "programs_have_outcomes"];

const LIBRARY: &str = "use diverge type A B ctype C
    lemma unit (M : F A) : M to x. return x == M
    lemma dropped (M : F<> A) (N : C) : M to x. N ~= N\n";

const CLAIMS: &str = r#"use diverge import "library.ecbpv"
    prop central[M : F A] (N : F B) (K[x : A, y : B] : C) : M to x. N to y. K[x, y] == N to y. M to x. K[x, y]
    lemma swapped (M : F A) (P : F bool) (given h : central[M]) : M to x. P to y. return (x, y) == P to y. M to x. return (x, y)
    lemma shared (M : F A) (given h (K[t : F A] : F A) : M need x. K[x] == K[M]) : M need x. x to _. x == M; M
    lemma chain (M : F A) : \b : bool. (M to x. return x) need y. y == \b. M need y. y by unit ~= \b. M
    lemma cited (f : U (bool -> F<> A)) (N : C) : \b. force f b to x. N ~= \b. N by dropped
    axiom c (x y : nat) : return x + y ~= return y + x
    lemma 左 (甲 : nat) (M : F<> A) : \z. M; return 甲 + z ~= \z. return z + 甲
    lemma less (M : F A) (N : C) : M to x. N <= N
    lemma forall (F' fun : F A) (é : A) : return é to Γ. F' to true'. fun == F' to _. fun
    lemma twice in need (expr e : nat) : let x = e in x + x ~= e + e"#;

fn coqc(folder: &Path, file: &str) -> Result<String, String> {
    let output = Command::new("coqc").args(["-Q", ".", "ECBPV", file]).current_dir(folder).output().unwrap();
    let [out, err] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    if output.status.success() { Ok(out) } else { Err(format!("{file}: {err}")) }
}

/// Compiles those files of the project that `wanted` picks, in order.
fn compile(folder: &Path, wanted: impl Fn(&str) -> bool) -> Result<(), String> {
    let project = std::fs::read_to_string(folder.join("_CoqProject")).unwrap();
    project.lines().skip(1).filter(|file| wanted(file)).try_for_each(|file| coqc(folder, file).map(drop))
}

fn copy_of(folder: &Path) -> TempDir {
    let copy = tempfile::tempdir().unwrap();
    for entry in std::fs::read_dir(folder).unwrap().map(Result::unwrap) {
        std::fs::copy(entry.path(), copy.path().join(entry.file_name())).unwrap();
    }
    copy
}

/// A folder with the library compiled in it.
fn library() -> TempDir {
    static COMPILED: LazyLock<Vec<(String, Vec<u8>)>> = LazyLock::new(|| {
        let folder = copy_of(&Path::new(env!("CARGO_MANIFEST_DIR")).join("coq"));
        compile(folder.path(), |_| true).unwrap();
        let entries = std::fs::read_dir(folder.path()).unwrap().map(Result::unwrap);
        entries.map(|entry| (entry.file_name().into_string().unwrap(), std::fs::read(entry.path()).unwrap())).collect()
    });
    let folder = tempfile::tempdir().unwrap();
    COMPILED.iter().for_each(|(name, bytes)| std::fs::write(folder.path().join(name), bytes).unwrap());
    folder
}

fn export(into: &Path, files: &[(&str, &str)]) -> Run {
    run_in(folder(files).path(), &["check", files[0].0, "--coq", into.to_str().unwrap(), "--format", "json"], b"")
}

fn is_exported(file: &str) -> bool {
    file.starts_with("Proofs_") || file.starts_with("Claims_")
}

fn edit(path: &Path, old: &str, new: &str) {
    let text = std::fs::read_to_string(path).unwrap();
    assert!(text.contains(old), "{old}");
    std::fs::write(path, text.replacen(old, new, 1)).unwrap();
}

#[test]
fn a_verdict_tells_what_coq_has_proved_from_what_is_tested() {
    let claims =
        "type A lemma a (M : F<diveff> bool) : M need x. x; x ~= M; M lemma b (M : F<> A) : M; return 1 ~= return 1";
    let in_coq =
        |header: &str| [0, 1].map(|at| report(&format!("{header} {claims}"))["claims"][at]["proved_in_coq"].clone());
    assert!(in_coq("use diverge")[0].is_array() && in_coq("use diverge")[1].is_null());
    assert_eq!(in_coq("")[1], json!(["discard"]));
    assert_eq!(in_coq("use diverge, print"), [json!(null), json!(null)]);
    assert_eq!(in_coq("use diverge data T = t"), [json!(null), json!(null)]);
    let text = check(&format!("use diverge {claims}"), &[]).out;
    assert!(text.contains(", proved in Coq)") && text.contains("(trusts discard)"), "{text}");
}

#[test]
fn a_claim_outside_the_library_is_listed_with_its_reason() {
    let cases = [
        ("data T = t lemma a : t == t", "data type"),
        ("use rec lemma a : (rec x. return 1) == return 1", "recursion"),
        ("const c : F bool lemma a : c == c to x. return x", "constant"),
        ("use diverge, print lemma a : diverge <= return 1", "`<=`"),
        ("use print lemma a : print 1. return 1 == print \"1\". return 1", "`print_text`"),
        ("axiom c (x y : nat) : x + y == y + x lemma a (x : nat) : x + 1 == 1 + x", "the equation `c`"),
        (
            r"use diverge type A
              lemma l (f : U (A -> F<> unit)) : \a. force f a; return () ~= \a. return ()
              lemma a : \a. force (thunk \t : U F<> unit. force t) a; return () ~= \a. return () by l",
            "cannot be stated",
        ),
        ("use diverge lemma a : \\t : U F<> bool. force t; return 1 ~= \\t. return 1", "bound variable"),
        ("use print lemma a (given h (M : F<> unit) : M == return ()) : 1 == 1", "only at some effects"),
    ];
    for (script, reason) in cases {
        let out = tempfile::tempdir().unwrap();
        let report = export(out.path(), &[("a.ecbpv", script)]).json();
        assert!(
            warnings(&report).iter().any(|own| own.starts_with("`--coq` leaves out `a`") && own.contains(reason)),
            "{report}"
        );
        let text = std::fs::read_to_string(out.path().join("Claims_a.v")).unwrap();
        assert!(text.contains("There is no theorem for a") && !text.contains("Theorem a"), "{text}");
    }
}

#[test]
fn only_proved_lemmas_are_exported_and_an_unproved_principle_is_a_hypothesis() {
    let (out, script) = (
        tempfile::tempdir().unwrap(),
        "use print type A lemma wrong : return 1 == return 2
        lemma on_wrong : return 2 == return 1 by wrong  lemma pure (M : F<> A) : M; return 1 ~= return 1",
    );
    assert_eq!(export(out.path(), &[("a.ecbpv", script)]).code, 1);
    let text = std::fs::read_to_string(out.path().join("Claims_a.v")).unwrap();
    assert!(text.matches("Theorem").count() == 1 && text.contains("(discard'1 : Γ ⊢ <{ M[] to"), "{text}");
}

#[test]
#[ignore = "needs coqc"]
fn the_main_theorems_assume_only_functional_extensionality() {
    let folder = library();
    let principles = std::fs::read_to_string(folder.path().join("Principles.v")).unwrap();
    let principles = principles.lines().filter_map(|line| line.strip_prefix("Theorem ")?.split(' ').next());
    for theorem in MAIN_THEOREMS.into_iter().chain(principles) {
        let text = format!("From ECBPV Require Import Theorems Principles.\nPrint Assumptions {theorem}.\n");
        std::fs::write(folder.path().join("Ask.v"), text).unwrap();
        let answer = coqc(folder.path(), "Ask.v").unwrap();
        let mut assumed = answer.lines().filter(|line| !line.starts_with(' ') && *line != "Axioms:");
        let is_allowed =
            |line: &str| line == "Closed under the global context" || line.contains("functional_extensionality_dep");
        assert!(!answer.is_empty() && assumed.all(is_allowed), "{theorem}: {answer}");
    }
}

#[test]
#[ignore = "needs coqc"]
fn a_false_law_or_principle_stops_the_build() {
    let changes = [
        ("Laws.v", "<{ fst (V[], W[]) }> <{ V[] }>", "<{ return V[] }> <{ return W[] to x, return V[] }>", true),
        ("Laws.v", "law <{ M[] need x, N[] }> <{ N[] }>", "law <{ M[] to x, N[] }> <{ N[] }>", false),
        (
            "Laws.v",
            "law <{ V[] }> <{ () }>",
            "law <{ case true of { inl x, true | inr y, false } }> <{ false }>",
            false,
        ),
        ("Principles.v", "returns Γ [] <{ M[] }> -> Γ ⊢ <{ M[] to x, N[] }>", "Γ ⊢ <{ M[] to x, N[] }>", false),
    ];
    for (file, old, new, is_true) in changes {
        let folder = library();
        edit(&folder.path().join(file), old, new);
        let wanted = ["Laws.v", "Equivalence.v", "Congruence.v", "Model.v", "Soundness.v"];
        let built = compile(folder.path(), |own| if file == "Laws.v" { wanted.contains(&own) } else { own == file });
        let reason = if file == "Laws.v" { "a law is false in the model" } else { "No applicable tactic" };
        assert!(
            built.as_ref().map_or_else(|error| !is_true && error.contains(reason), |()| is_true),
            "{new}: {built:?}"
        );
    }
}

#[test]
#[ignore = "needs coqc"]
fn coq_accepts_hypotheses_chains_and_imported_lemmas_but_no_changed_statement() {
    let out = library();
    let report = export(out.path(), &[("a.ecbpv", CLAIMS), ("library.ecbpv", LIBRARY)]).json();
    assert_eq!((verdicts(&report).iter().filter(|own| **own == "proved").count(), warnings(&report)), (8, vec![]));
    compile(out.path(), is_exported).unwrap();
    let statements = std::fs::read_to_string(out.path().join("Claims_a.v")).unwrap();
    assert!(
        statements.matches("\nTheorem ").count() == 10
            && statements.contains("Theorem 左")
            && statements.contains("(pure'1 : dropped_trusts_pure'1")
    );
    // In both files, so that it is the steps that fail.
    for file in ["Claims_a.v", "Proofs_a.v"] {
        let changed = copy_of(out.path());
        edit(&changed.path().join(file), "<{ M[] to x, N[] }> <= <{ N[] }>", "<{ N[] }> <= <{ M[] to x, N[] }>");
        assert!(coqc(changed.path(), file).unwrap_err().contains("while it is expected to have type"));
    }
}

#[test]
#[ignore = "needs coqc"]
fn coq_accepts_the_lemmas_of_the_papers() {
    let out = library();
    let report = run(&["check", "proofs", "--coq", out.path().to_str().unwrap(), "--format", "json"]).json();
    let beyond =
        ["data type", "recursion", "`rec`", "`def rec`", "model", "labels", "`<=`", "bound variable", "all types"];
    for warning in report["warnings"].as_array().unwrap() {
        let is_richer = !["divergence", "need", "call-by-push-value", "hypotheses", "name-and-need"]
            .iter()
            .any(|name| warning["file"] == format!("proofs/{name}.ecbpv"));
        assert!(
            is_richer && beyond.iter().any(|reason| warning["message"].as_str().unwrap().contains(reason)),
            "{warning}"
        );
    }
    compile(out.path(), is_exported).unwrap();
}
