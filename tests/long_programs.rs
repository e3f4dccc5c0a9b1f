//! Long programs, which the kernel evaluates whole. Budgets count work, so a quadratic search would be `unknown`.

mod common;
#[path = "../benches/compare/families.rs"]
mod families;
#[path = "../benches/compare/programs.rs"]
mod programs;

use common::*;

const FAMILIES: [&str; 6] = ["ssa", "lets", "under", "cancel", "mixed", "source"];

#[test]
fn programs_with_far_variables_are_proved() {
    for family in FAMILIES {
        assert_eq!(verdicts(&report(&families::script(family, 2_000))), ["proved"], "{family}");
    }
}

#[test]
fn their_certificates_verify() {
    for family in FAMILIES {
        let folder = folder(&[("long.ecbpv", &families::script(family, 300))]);
        assert_eq!(run_in(folder.path(), &["check", "long.ecbpv", "--certificates", "out"], b"").code, 0, "{family}");
        assert_eq!(run_in(folder.path(), &["verify", "long.ecbpv", "out"], b"").code, 0, "{family}");
    }
}

#[test]
fn one_wrong_line_is_not_proved() {
    for (family, line, wrong) in [
        ("ssa", "to x150.", "to t. force g t to x150."),
        ("lets", "need c150.", "need c. (c to a. force f a a) need c150."),
        ("cancel", "force decode y to x.", "force encode y to x."),
        ("mixed", "(print \"step\".", "(print \"other\"."),
    ] {
        let script = families::script(family, 300).replacen(line, wrong, 1);
        let report = report(&script);
        assert!(matches!(verdicts(&report)[..], ["refuted" | "unknown"]), "{family}: {report}");
    }
}

#[test]
fn a_conversion_is_explained_a_law_at_a_time() {
    let script = format!("lemma a (M : F bool) : {} M == M", "return () to _. ".repeat(200));
    let explained = check(&script, &["--explain"]).out;
    assert!(explained.matches("by beta_to").count() > 1, "{explained}");
    assert_eq!(check(&explained, &[]).code, 0);
}
