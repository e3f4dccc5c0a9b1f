//! A claim with a constant, a stack, a property or another spelling, against a plain claim that it implies.
//!
//! The oracle is that plain claim, stated as a `refute` in a file of its own.

use crate::checker::Checker;
use crate::dice::Dice;
use crate::laws::{CELLS, Law, Vocabulary};
use crate::text::substitute;

const GRADES: &[&str] = &["", "<>", "<read>", "<write>", "<print>"];
const COMMANDS: &[&str] =
    &["d := TRUTH.", "read d as result.", "print \"a\".", "M to result.", "M to result.", "diverge to _ : unit."];
const STACKS: &[&str] =
    &["(HOLE)", "((HOLE) to s. print \"k\". return s)", "((HOLE) to s. d := s. return true)", "((HOLE) to s. diverge)"];

pub fn case(dice: &mut Dice, checker: &mut Checker) {
    let preamble = format!("use state, print, diverge\n{CELLS}");
    let law = Law::random(dice, &Vocabulary { commands: COMMANDS, grades: GRADES, longest: 3 });
    let (claim, implied) = match dice.below(4) {
        0 => with_constants(dice, &law),
        1 => with_a_stack(dice, &law),
        2 => with_a_property(dice, &law),
        _ => (format!("theorem claim {}", respelt(&law.statement())), law.statement()),
    };
    let stated = checker.check(&format!("{preamble}{claim}"));
    checker.count(&stated, "claim");
    if stated.proved("claim") {
        let plain = checker.check(&format!("{preamble}refute claim {implied}"));
        if plain.refuted("claim") || plain.has_any("errors") {
            checker.fault("a claim is proved, and what it implies is refuted", &[&stated.listing, &plain.listing]);
        }
    }
}

/// With no axiom, a constant is as good as a binder.
fn with_constants(dice: &mut Dice, law: &Law) -> (String, String) {
    let constants = format!("const M : F{} bool\nconst N : F bool\n", law.grade);
    (format!("{constants}lemma claim : {} {} {}", law.sides[0], law.relation, law.sides[1]), law.instance(dice))
}

/// The stack is around a different tail on each side.
fn with_a_stack(dice: &mut Dice, law: &Law) -> (String, String) {
    let cuts = law.sides.each_ref().map(|side| {
        let starts: Vec<usize> = [0].into_iter().chain(side.match_indices(". ").map(|(at, _)| at + 2)).collect();
        side.split_at(dice.pick(&starts))
    });
    let binders = format!("(M : F{} bool) (N : F bool)", law.grade);
    let statement = |stack: &str| {
        let [left, right] = cuts.map(|(before, after)| format!("{before}{}", stack.replace("HOLE", after)));
        format!("{binders} : {left} {} {right}", law.relation)
    };
    (format!("lemma claim (K : F bool -o F bool) {}", statement("K[HOLE]")), statement(dice.pick(STACKS)))
}

fn with_a_property(dice: &mut Dice, law: &Law) -> (String, String) {
    let argument = dice.pick(&["(return true)", "(print \"a\". return true)", "(read d as v. return v)", "(N)"]);
    let equation = format!("(N : F bool) : {} {} {}", law.sides[0], law.relation, law.sides[1]);
    // The property binds an `N` of its own, which must not capture the claim's.
    let plain = substitute(&equation, &[("M".into(), argument.replace('N', "P"))]);
    (
        format!("prop holds[M : F bool] {equation}\nlemma claim (N : F bool) : holds[{argument}]"),
        format!("(P : F bool) {plain}"),
    )
}

fn respelt(statement: &str) -> String {
    let sequenced = statement.replace("\"a\".", "\"a\";").replace("true.", "true;").replace("false.", "false;");
    (0..3).fold(sequenced, |text, at| {
        let text = text.replace(&format!("M to r{at}."), &format!("do r{at} <- M;"));
        text.replace(&format!("read d as r{at}."), &format!("r{at} <- !d;"))
    })
}
