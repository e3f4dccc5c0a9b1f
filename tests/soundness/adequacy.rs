//! Tables with one mutation, against `adequate`. The oracle is the source semantics, on random programs.

use crate::checker::Checker;
use crate::dice::Dice;
use crate::expressions::{Dialect, Expressions};
use crate::mutations::mutation;
use crate::tables::{printing_clauses, program, tables};

const PROGRAMS: usize = 24;
const ADEQUATE: &str = "adequate mutant";

pub fn case(dice: &mut Dice, checker: &mut Checker) {
    let dialect = Dialect { base: dice.pick(&["cbv", "cbn", "name", "need"]), has_let: true };
    let (strategy, clauses) = printing_clauses(dialect.base);
    let preamble = tables(strategy, &clauses, &mutation(dice, &clauses));
    let report = checker.check(&format!("{preamble}{ADEQUATE}"));
    checker.count(&report, ADEQUATE);
    if report.verdict(ADEQUATE) == "rejected" {
        return;
    }
    let expressions = &mut Expressions::new(dice, dialect);
    let evals = (0..PROGRAMS).map(|at| {
        let program = program(expressions);
        format!("eval source{at} in mutant : {program}\neval target{at} : [[ {program} ]]@mutant\n")
    });
    let runs = checker.check(&format!("{preamble}{}", String::from_iter(evals)));
    let both = |at: usize| runs.outcomes(&format!("source{at}")).zip(runs.outcomes(&format!("target{at}")));
    checker.compared += (0..PROGRAMS).filter_map(both).count();
    let is_changed = (0..PROGRAMS).filter_map(both).any(|(source, target)| source != target);
    let fault = match report.verdict(ADEQUATE) {
        "proved" if is_changed => "`adequate` is proved, but a program runs differently",
        "unknown" if is_changed && !checker.hurried => "a program runs differently, and `adequate` does not find one",
        _ => return,
    };
    checker.fault(fault, &[&report.listing, &runs.listing]);
}
