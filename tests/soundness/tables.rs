//! Translation tables with one mutation. What is proved of one is tested on random programs.

use crate::checker::{Alike, Checker, Report};
use crate::dice::Dice;
use crate::expressions::{Dialect, Expressions};
use crate::mutations::{Clause, mutation, overridden, shipped, with_clashing_binder};
use crate::source_claims::{self, PREAMBLE, rewrite, unused_result};
use crate::source_types::Ty;
use crate::text::replace_name;

const PROGRAMS: usize = 16;
const SOUND: &str = "sound mutant";
const AGREE: &str = "agree mutant original";

pub fn case(dice: &mut Dice, checker: &mut Checker) {
    let dialect =
        Dialect { base: dice.pick(&["cbv", "cbn", "name", "name", "name", "need"]), has_let: !dice.one_in(3) };
    let (strategy, mut clauses) = printing_clauses(dialect.base);
    if !dialect.has_let {
        clauses = without(&clauses, &["[[let"]);
    }
    let changed = mutation(dice, &clauses);
    let renamed = with_clashing_binder(dice, &overridden(&clauses, &changed)).filter(|_| dice.one_in(2));
    let expressions = &mut Expressions::new(dice, dialect);
    let run = |table: &str, program: &str| format!(": [[ {program} ]]@{table}");
    let reductions = Vec::from_iter((0..PROGRAMS).map(|_| reduction(expressions).map(|side| run("mutant", &side))));
    let programs = (0..PROGRAMS).map(|_| program(expressions));
    let programs = Vec::from_iter(programs.map(|program| ["mutant", "original"].map(|table| run(table, &program))));

    let preamble = tables(strategy, &clauses, &changed);
    let report = checker.check(&format!("{preamble}{SOUND}\n{AGREE}"));
    checker.count(&report, SOUND);
    checker.count(&report, AGREE);
    if report.verdict(SOUND) == "rejected" {
        return;
    }
    if let Some(renamed) = renamed.filter(|_| report.proved(SOUND)) {
        compare_with_renamed(checker, &report, &tables(strategy, &clauses, &overridden(&changed, &[renamed])));
    }
    let mut groups = Vec::new();
    if report.proved(SOUND) {
        let fault = "`sound` is proved, but a reduction changes a run";
        groups.push(Alike { fault, proof: report.listing.clone(), pairs: reductions });
    }
    let agreement = if report.proved(AGREE) {
        Some(report)
    } else {
        agreement_without_binders(checker, strategy, &clauses, &changed)
    };
    if let Some(proof) = agreement.map(|report| report.listing) {
        groups.push(Alike { fault: "`agree` is proved, but a program runs differently", proof, pairs: programs });
    }
    checker.expect_alike(&preamble, &groups);
    let claims = [rewrite, unused_result, unused_result, unused_result, unused_result].map(|make| make(expressions));
    source_claims::test(&claims, expressions, checker, (&preamble, "mutant"), |program| run("mutant", program));
}

/// The programs use `print` alone, so a mutation of another operation would go untested.
pub fn printing_clauses(base: &str) -> (&'static str, Vec<Clause>) {
    let (strategy, clauses) = shipped(base);
    (strategy, without(&clauses, &["[[diverge", "[[error", "[[choose", "[[read", "[[c :=", "[[callcc", "[[throw"]))
}

fn without(clauses: &[Clause], starts: &[&str]) -> Vec<Clause> {
    clauses.iter().filter(|clause| !starts.iter().any(|start| clause.left.starts_with(start))).cloned().collect()
}

pub fn tables(strategy: &str, original: &[Clause], changed: &[Clause]) -> String {
    let [original, changed] = [original, changed]
        .map(|clauses| String::from_iter(clauses.iter().map(|Clause { left, right }| format!("  {left} {right};\n"))));
    let mutant = format!("translation mutant extends original {{\n{changed}}}\n");
    format!("{PREAMBLE}translation original by {strategy} {{\n{original}}}\n{mutant}")
}

/// `agree` speaks of open expressions too. So tables that agree without binders still do when both get the same ones.
fn agreement_without_binders(
    checker: &mut Checker,
    strategy: &str,
    clauses: &[Clause],
    changed: &[Clause],
) -> Option<Report> {
    let binders = ["[[let", "[[\\", "[[case"];
    if changed.iter().all(|clause| !clause.left.starts_with("[[x]]")) {
        return None;
    }
    let report = checker.check(&(tables(strategy, &without(clauses, &binders), changed) + AGREE));
    checker.count(&report, AGREE);
    report.proved(AGREE).then_some(report)
}

fn compare_with_renamed(checker: &mut Checker, report: &Report, preamble: &str) {
    let renamed = checker.check(&format!("{preamble}{SOUND}\n{AGREE}"));
    let clash = |name: &&str| renamed.verdict(name) != "rejected" && report.proved(name) != renamed.proved(name);
    if [SOUND, AGREE].iter().any(clash) {
        checker.fault("the name of a clause's binder decides a verdict", &[&report.listing, &renamed.listing]);
    }
}

/// Binds something first, so that most programs have a variable.
pub fn program(expressions: &mut Expressions) -> String {
    let (variable, goal) = (expressions.any_type(2), expressions.dice.pick(&[Ty::Bool, Ty::Nat]).annotated(false));
    let bound = expressions.operand(&variable, false, 2);
    let body = expressions.under("top", &variable, |inner| inner.consume("top", &variable.ty, &goal, 2));
    expressions.dialect.bind("top", &bound, &body)
}

/// A program and its reduct by one rule of the strategy.
fn reduction(expressions: &mut Expressions) -> [String; 2] {
    let dialect = expressions.dialect;
    let by_name = matches!(dialect.base, "cbn" | "name");
    let (ty, goal) = (expressions.any_type(1).ty.annotated(false), Ty::Nat.annotated(false));
    let [first, second] = [(); 2].map(|()| expressions.term(&ty, 2));
    let context = expressions.under("it", &ty, |inner| inner.consume("it", &ty.ty, &goal, 2));
    let fill = |filling: &str| replace_name(&context, "it", filling);
    let [m, n] = [(); 2].map(|()| expressions.dice.below(4));
    match expressions.dice.below(10) {
        0 | 1 if by_name => [format!("(\\it. {context}) {first}"), fill(&first)],
        2 if by_name => [fill(&format!("(fst ({first}, {second}))")), fill(&first)],
        3 if by_name => [fill(&format!("(snd ({first}, {second}))")), fill(&second)],
        4 if by_name => [format!("case inl {first} of {{inl it. {context} | inr _. 0}}"), fill(&first)],
        0 | 5 => [dialect.bind("it", &first, &context), format!("(\\it. {context}) {first}")],
        1 | 6 => [fill(&format!("(if true then {first} else {second})")), fill(&first)],
        2 | 7 => [fill(&format!("(if false then {first} else {second})")), fill(&second)],
        3 | 8 => [format!("{m} + {n}"), (m + n).to_string()],
        _ => {
            let sum = |left: &str| format!("{left} + {}", fill(&first));
            [sum(&format!("(print \"out\". {m})")), format!("print \"out\". {}", sum(&m.to_string()))]
        }
    }
}
