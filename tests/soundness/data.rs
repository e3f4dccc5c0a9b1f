//! Random recursive definitions, and equations about them that only an induction could prove.
//!
//! The oracle is the machine, on closed instances. A counterexample's script must run too.

use crate::checker::{Alike, Checker};
use crate::dice::Dice;
use crate::text::substitute;

const PREAMBLE: &str = "use print, diverge, nat
type A
data List A = nil | cons A (List A)
def rec append[a : List A, b : List A] : List A = case a of {nil. b | cons x r. cons x append[r, b]}
def rec small[n : nat] : bool = case n of {0. true | 1. true | _. false}
";

/// Each definition's heading, and what its two arms may be.
const DEFINITIONS: [(&str, &[&str], &[&str]); 4] = [
    (
        "f[a : List nat] : List nat",
        &["nil", "nil", "nil", "cons 0 nil"],
        &[
            "cons x f[r]",
            "cons (x + 1) f[r]",
            "append[f[r], cons x nil]",
            "if small[x] then cons x f[r] else f[r]",
            "cons x (cons x f[r])",
            "if small[x] then nil else cons x f[r]",
            "r",
        ],
    ),
    (
        "g[a : List nat] : nat",
        &["0", "0", "0", "1"],
        &["g[r] + 1", "x + g[r]", "if small[x] then g[r] + 1 else g[r]", "g[r] + g[r]", "x"],
    ),
    ("h[a : List nat, b : nat] : nat", &["b", "b", "0"], &["h[r, b + 1]", "h[r, b + x]", "h[r, b] + 1", "h[r, x]"]),
    (
        "run[a : List nat] : F unit",
        &["return ()", "return ()", "print \"end\""],
        &["print x. run[r]", "run[r]; print x", "print \"a\". run[r]", "if small[x] then run[r] else diverge"],
    ),
];

const STATEMENTS: &[(&str, &str)] = &[
    ("f[append[xs, ys]]", "append[f[xs], f[ys]]"),
    ("f[append[xs, ys]]", "append[f[ys], f[xs]]"),
    ("f[f[xs]]", "f[xs]"),
    ("f[f[xs]]", "xs"),
    ("g[append[xs, ys]]", "g[xs] + g[ys]"),
    ("g[append[xs, ys]]", "g[append[ys, xs]]"),
    ("g[f[xs]]", "g[xs]"),
    ("h[append[xs, nil], n]", "h[xs, n]"),
    ("run[append[xs, nil]]", "run[xs]"),
    ("h[xs, n]", "g[xs] + n"),
    ("h[xs, n + 1]", "h[xs, n] + 1"),
    ("h[append[xs, ys], n]", "h[ys, h[xs, n]]"),
    ("run[append[xs, ys]]", "run[xs]; run[ys]"),
    ("run[append[xs, ys]]", "run[ys]; run[xs]"),
    ("run[f[xs]]", "run[xs]"),
];

const CONDITIONS: &[&str] = &["small[g[xs]]", "small[n]", "small[g[f[ys]]]", "small[h[xs, n]]"];

pub fn case(dice: &mut Dice, checker: &mut Checker) {
    let definition = |(heading, ends, steps): &(&str, &[&str], &[&str])| {
        format!("def rec {heading} = case a of {{nil. {} | cons x r. {}}}\n", dice.pick(ends), dice.pick(steps))
    };
    let preamble = PREAMBLE.to_owned() + &DEFINITIONS.iter().map(definition).collect::<String>();
    let ((left, right), condition) = (dice.pick(STATEMENTS), dice.one_in(3).then(|| dice.pick(CONDITIONS)));
    let given = condition.map_or(String::new(), |condition| format!("(given c : {condition} == true)"));
    let stated =
        checker.check(&format!("{preamble}lemma claim (xs ys : List nat) (n : nat) {given} : {left} == {right}"));
    checker.count(&stated, "claim");
    if stated.has_any("errors") {
        checker.fault("a well-formed script has an error", &[&stated.listing]);
    }
    let program = |side: &str| {
        let body =
            if side.starts_with("run") { format!("({side}); return ()") } else { format!("return inl ({side})") };
        let other = if side.starts_with("run") { "return ()" } else { "return inr ()" };
        format!(": if {} then ({body}) else {other}", condition.unwrap_or("true"))
    };
    let instance = |_| {
        let values = [("xs", list(dice)), ("ys", list(dice)), ("n", dice.below(3).to_string())];
        let values = values.map(|(name, value)| (name.to_owned(), value));
        [left, right].map(|side| substitute(&program(side), &values))
    };
    if stated.proved("claim") {
        let pairs = (0..16).map(instance).collect();
        checker.expect_alike(
            &preamble,
            &[Alike { fault: "an instance of a proved claim differs", proof: stated.listing, pairs }],
        );
    }
}

fn list(dice: &mut Dice) -> String {
    (0..dice.below(5)).fold("nil".to_owned(), |rest, _| format!("(cons {} {rest})", dice.below(4)))
}
