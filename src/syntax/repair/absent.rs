//! Notation that has no spelling here, and what to write in its stead.

use super::words::{Words, before};
use super::{Repair, advice};
use crate::syntax::tokens::token::Kind;

pub(super) fn form(words: &Words, stuck: usize) -> Option<Repair> {
    let (previous, sign) = (before(stuck), words.text(stuck));
    let is_infix =
        || words.start_of_operand(stuck) < stuck && words.kind(stuck + 1).starts_atom() && !words.is_in_type(stuck);
    let is_in_test = || {
        words.level_before(stuck).map(|at| words.kind(at)).find(|kind| matches!(kind, Kind::If | Kind::Then))
            == Some(Kind::If)
    };
    let of_library = |what: &str, call: &str| {
        advice(format!("there is no sign for {what}"), format!("write `{call}`, which `import std` has"))
    };
    match sign {
        "-" if is_infix() => of_library("subtraction", "minus[m, n]"),
        "*" | "×" if is_infix() => of_library("multiplication", "times[m, n]"),
        "==" | "=" if is_in_test() => of_library("a test of equality", "equal[m, n]"),
        "<=" | "≤" if is_in_test() => of_library("a comparison", "le[m, n]"),
        "!=" | "/=" if words.is_claim() => {
            advice("a claim cannot say that its sides differ", "state the equation, and begin it with `refute`")
        }
        ">" if words.text(stuck + 1) == "=" && words.is_joined(stuck + 1) => {
            advice("there is no `>=`", "swap the sides, and write `<=`")
        }
        "|" if words.opener(stuck).is_some_and(|opener| words.kind(before(opener)) == Kind::Choose)
            && words.level_before(stuck).any(|at| words.text(at) == "|") =>
        {
            advice("a choice has two alternatives", "write `choose {M | choose {N | P}}`")
        }
        "." if words.text(previous).starts_with('μ') || words.is(before(previous), &["mu", "μ", "fix"]) => {
            advice("a recursion is written with `rec`", "write `rec x. M`, in which `force x` runs the whole again")
        }
        _ => None,
    }
}
