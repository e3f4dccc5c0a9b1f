//! Axioms, hypotheses and lemmas that pass their tests, and what is then proved from them.
//!
//! The oracle is the same conclusion in a file that assumes nothing.

use crate::checker::Checker;
use crate::dice::Dice;
use crate::laws::{CELLS, Law, Vocabulary};
use crate::text::substitute;

const GRADES: &[&str] = &["", "<>", "<>", "<read>", "<write>", "<print>"];
const CELL_COMMANDS: &[&str] =
    &["c := TRUTH.", "c := V.", "k := TRUTH.", "d := TRUTH.", "d := V.", "read c as result.", "read d as result."];
const MIXED_COMMANDS: &[&str] =
    &["c := TRUTH.", "e := TRUTH.", "read c as result.", "print l.", "print \"a\".", "M to result.", "M to result."];

pub fn case(dice: &mut Dice, checker: &mut Checker) {
    if dice.one_in(4) { narrowed_chain(dice, checker) } else { consequences(dice, checker) }
}

fn consequences(dice: &mut Dice, checker: &mut Checker) {
    let (theories, commands) =
        dice.pick(&[("state", CELL_COMMANDS), ("state", CELL_COMMANDS), ("state, print", MIXED_COMMANDS)]);
    let preamble = format!("use {theories}\n{CELLS}");
    let longest = dice.pick(&[2, 3, 3]);
    let law = Law::random(dice, &Vocabulary { commands, grades: GRADES, longest });
    let (statement, keyword) = (law.statement(), dice.pick(&["axiom", "axiom", "given", "given", "lemma"]));
    // A hypothesis is tested by stating it as an axiom.
    let tested = checker.check(&format!("{preamble}{} law {statement}", keyword.replace("given", "axiom")));
    checker.count(&tested, "law");
    if !matches!(tested.verdict("law"), "assumed" | "proved") {
        return;
    }
    let instances = [(); 3].map(|()| law.instance(dice));
    let claims = |state: &dyn Fn(&str, &str) -> String| {
        String::from_iter(instances.iter().enumerate().map(|(number, text)| state(&format!("use{number}"), text)))
    };
    let derived = checker.check(&match keyword {
        "given" => {
            preamble.clone() + &claims(&|name, text| format!("lemma {name} (given law {statement}) {text} by law\n"))
        }
        _ => {
            format!("{preamble}{keyword} law {statement}\n")
                + &claims(&|name, text| format!("lemma {name} {text} by law\n"))
        }
    });
    let alone = checker.check(&(preamble + &claims(&|name, text| format!("refute {name} {text}\n"))));
    let names = Vec::from_iter((0..instances.len()).map(|number| format!("use{number}")));
    names.iter().for_each(|name| checker.count(&derived, name));
    if names.iter().any(|name| derived.proved(name) && alone.refuted(name)) {
        let kind = match keyword {
            "axiom" => "an axiom passes its test, and proves what is refuted",
            "given" => "a hypothesis passes its test, and proves what is refuted",
            _ => "a proved lemma proves what is refuted",
        };
        checker.fault(kind, &[&derived.listing, &alone.listing]);
    }
}

/// A chain whose middle term assumes more of an argument than its ends do. Only a warning can excuse the proof.
fn narrowed_chain(dice: &mut Dice, checker: &mut Checker) {
    let commands = &["M to result.", "M to result.", "print \"a\".", "d := TRUTH."];
    let law = Law::random(dice, &Vocabulary { commands, grades: GRADES, longest: 2 });
    let preamble = format!("use state, print\n{CELLS}def run[t : U F{} bool] : F bool = force t\n", dice.pick(GRADES));
    let function = |binder: &str, side: &str, run: &str| {
        format!("(\\{binder}. {})", substitute(side, &[("M".into(), run.into()), ("N".into(), "return true".into())]))
    };
    let [left, right] = law.sides.each_ref().map(|side| function("t", side, "force t"));
    let middle = match dice.one_in(3) {
        true => function("t", &law.sides[0], "run[t]"),
        false => function(&format!("(t : U F{} bool)", dice.pick(GRADES)), &law.sides[0], "force t"),
    };
    let chain = checker.check(&format!("{preamble}lemma claim : {left} ~= {middle} ~= {right}"));
    checker.count(&chain, "claim");
    if chain.proved("claim") && !chain.has_any("warnings") {
        let ends = checker.check(&format!("{preamble}refute claim : {left} ~= {right}"));
        if ends.refuted("claim") {
            checker
                .fault("a chain is proved with no warning, and its ends are refuted", &[&chain.listing, &ends.listing]);
        }
    }
}
