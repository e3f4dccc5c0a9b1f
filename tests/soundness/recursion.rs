//! Random loops, related by `~=` or `<=`, with their bodies as variables or written out.
//!
//! The oracle is the machine, with the order on outcomes stated again here. The loops that it shows are in turn
//! compared with their approximants, which it runs to the end.

use crate::checker::Checker;
use crate::dice::Dice;
use crate::text::{HOLE, substitute};
use serde_json::Value;

/// Each theory, and what a body may do with it before `NEXT`, or in place of it.
const STEPS: &[(&str, &[&str])] = &[
    (
        "rec",
        &["(NEXT) to r. if r then NEXT else return true", "(NEXT) need y. NEXT", "(NEXT) need y. y; y", "(NEXT); NEXT"],
    ),
    ("print", &["print \"a\". NEXT", "print \"b\". NEXT"]),
    ("choose", &["choose {NEXT | NEXT}"]),
    ("error", &["(NEXT); error E"]),
    ("state", &["read d as v. if v then (d := false. NEXT) else NEXT", "d := true. NEXT"]),
];

/// Some are true, some are true one way round, and some are false.
const STATEMENTS: &[[&str; 2]] = &[
    ["rec x. M[x]", "M[thunk rec x. M[x]]"],
    ["rec x. M[x]", "rec x. M[thunk M[x]]"],
    ["rec x. M[thunk N[x]]", "M[thunk rec x. N[thunk M[x]]]"],
    ["rec x. M[thunk N[x]]", "rec x. N[thunk M[x]]"],
    ["rec x. M[x]", "rec x. N[x]"],
    ["M[thunk M[thunk diverge]]", "rec x. M[x]"],
    ["rec x. M[thunk diverge]", "rec x. M[x]"],
    ["(rec x. M[x]); rec x. N[x]", "rec x. N[x]"],
    ["(rec x. M[x]); rec x. N[x]", "(rec x. M[x]); diverge"],
    ["rec x. (force x; M[x])", "rec x. M[x]"],
    ["(rec x. M[x]) to b. N[thunk return b]", "N[thunk rec x. M[x]]"],
    ["(rec x. M[x]) need z. N[thunk z]", "N[thunk rec x. M[x]]"],
];

pub fn case(dice: &mut Dice, checker: &mut Checker) {
    let used: Vec<_> = STEPS.iter().filter(|(theory, _)| *theory == "rec" || dice.one_in(2)).collect();
    let theories: Vec<&str> = used.iter().map(|(theory, _)| *theory).collect();
    let steps: Vec<&str> = used.iter().flat_map(|(_, steps)| steps.iter().copied()).collect();
    let cell = if theories.contains(&"state") { "cell d : bool = true\n" } else { "" };
    let preamble = format!("use {}\n{cell}", theories.join(", "));
    let (mut sides, relation) = (dice.pick(STATEMENTS), dice.pick(&["~=", "<=", "<="]));
    sides.rotate_left(usize::from(dice.one_in(4)));
    let is_closed = dice.one_in(2);
    let instance = |_| {
        let bodies = ["M", "N"].map(|name| (name.to_owned(), format!("({} : F bool)", body(dice, &steps, 2))));
        sides.map(|side| format!("({} : F bool)", substitute(side, &bodies)))
    };
    let instances: Vec<[String; 2]> = (0..if is_closed { 1 } else { 6 }).map(instance).collect();
    let statement = match &instances[..] {
        [[left, right]] => format!(": {left} {relation} {right}"),
        _ => format!("(M[x : U F bool] N[x : U F bool] : F bool) : {} {relation} {}", sides[0], sides[1]),
    };
    let stated = checker.check(&format!("{preamble}lemma claim {statement}"));
    checker.count(&stated, "claim");
    if stated.has_any("errors") {
        checker.fault("a well-formed script has an error", &[&stated.listing]);
    }
    let evals = |([left, right], at): (&[String; 2], usize)| {
        format!(
            "eval left{at} : {left}\neval right{at} : {right}\neval cut{at} : {}\n",
            left.replace("rec x", "rec[3] x")
        )
    };
    let runs = checker.check(&(preamble.clone() + &instances.iter().zip(0..).map(evals).collect::<String>()));
    // One more unfolding moves each mark that the machine makes, and must change nothing.
    let program = &instances[0][0];
    let shifted = checker.check(&format!("{preamble}refute shifted : (rec x. return true); {program} ~= {program}"));
    if shifted.refuted("shifted") {
        checker.fault("where a loop is found changes its outcomes", &[&shifted.listing]);
    }
    for at in 0..instances.len() {
        let [left, right, cut] = ["left", "right", "cut"].map(|side| runs.outcomes(&format!("{side}{at}")));
        if cut.zip(left).is_some_and(|(cut, left)| !are_below(cut, left)) {
            checker.fault("an approximant is not below its loop", &[&runs.listing]);
        }
        let Some((left, right)) = left.zip(right) else { continue };
        let holds = if relation == "<=" { are_below(left, right) } else { left == right };
        checker.compared += 1;
        if stated.proved("claim") && !holds {
            checker.fault("an instance of a proved claim fails", &[&stated.listing, &runs.listing]);
        }
        // Without a store, no context sees more of a closed program than its outcomes.
        if stated.refuted("claim") && holds && is_closed && cell.is_empty() {
            checker.fault("a claim that holds is refuted", &[&stated.listing, &runs.listing]);
        }
    }
}

/// Only `HOLE` is free in a part, so nothing is captured.
fn body(dice: &mut Dice, steps: &[&str], depth: usize) -> String {
    if depth == 0 || dice.one_in(4) {
        let again = format!("force ({HOLE})");
        return dice.pick(&[&again, &again, &again, "return true", "return false"]).to_owned();
    }
    let mut parts = dice.pick(steps).split("NEXT");
    let first = parts.next().unwrap().to_owned();
    parts.fold(first, |text, part| format!("{text}({} : F bool){part}", body(dice, steps, depth - 1)))
}

fn are_below(low: &[Value], high: &[Value]) -> bool {
    low.iter().all(|one| high.iter().any(|other| is_below(one, other)))
        && high.iter().all(|other| low.iter().any(|one| is_below(one, other)))
}

fn is_below(low: &Value, high: &Value) -> bool {
    let lines = |list: &Value| list.as_array().cloned().unwrap_or_default();
    let (prefix, start, cycle) = (lines(&low["output"]), lines(&high["output"]), lines(&high["repeats"]));
    let stops = low["end"] == "diverge" && low["repeats"].is_null();
    low == high || (stops && start.iter().chain(cycle.iter().cycle()).take(prefix.len()).eq(&prefix))
}
