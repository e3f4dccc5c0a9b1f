//! Straight-line programs in which each call takes two earlier results.

use super::properties::resolved;

/// The variables are named as the clauses' own would be, with a number after them.
fn straight_line(length: usize) -> String {
    let calls: String = (1..=length).map(|at| format!("let t{at} = t t{} t{} in ", at - 1, at / 2)).collect();
    format!(r"let t = \p q. p + 1 in let t0 = 0 in {calls}t{length}")
}

#[test]
fn a_long_program_is_typed_translated_and_run() {
    for translation in ["cbv", "name", "need"] {
        let program = resolved(&straight_line(50_000), translation);
        assert!(program.translate(&[], &[]).is_ok());
        let ends: Vec<String> = program.run(None).unwrap().into_iter().map(|outcome| outcome.end).collect();
        assert_eq!(ends, ["return 50000"], "in {translation}");
    }
}
