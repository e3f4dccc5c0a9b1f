//! Types in other notations.

use super::words::{Words, before};
use super::{Repair, repair};
use crate::syntax::Edit;
use crate::syntax::tokens::token::Kind;

const SIGNS: [(&[&str], &str); 8] = [
    (&["⟶", "⟹", "==>", "➔", "➝", "➞"], "->"),
    (&["⊗", "∗", "⋆", "✕", "⨯", "✖", "·", "⋅", "x"], "*"),
    (&["⊕", "➕", "⊎", "∨"], "+"),
    (&["∧", "⅋", "Π"], "&"),
    (&["⊤"], "top"),
    (&["⊥", "𝟘", "∅"], "empty"),
    (&["𝟙"], "unit"),
    (&["2", "𝟚"], "bool"),
];

/// The names that a monad has elsewhere.
const MONADS: [&str; 7] = ["T", "IO", "M", "m", "Comp", "Eff", "Producer"];

pub(super) fn written_type(words: &Words, stuck: usize) -> Option<Repair> {
    if !words.is_in_type(stuck) {
        return None;
    }
    let (written, previous) = (words.text(stuck), before(stuck));
    let starts_type = matches!(words.kind(stuck), Kind::Name | Kind::OpenParen | Kind::Number);
    // After a lambda's typed variable, such a sign stands for the dot.
    let is_body_next = words.is_arrow(stuck) && super::terms::binder_before(words, stuck).is_some();
    // Agda's `⊤` is a value type.
    if written == "⊤" && (words.is(previous, &["F", "*", "×", "+"]) || (0..words.len()).any(|at| words.is(at, &["tt"])))
    {
        return repair("the value type with one element is `unit`", [words.respell(stuck, "unit")]);
    }
    if written == "'" && words.is_joined(stuck + 1) && words.kind(stuck + 1) == Kind::Name {
        let is_same = |&at: &usize| words.text(at) == "'" && words.text(at + 1) == words.text(stuck + 1);
        let name = words.fresh(&words.text(stuck + 1).to_uppercase());
        let edits = (0..words.len()).filter(is_same).map(|at| Edit::replace(words.stretch(at, at + 2), name.clone()));
        return repair("an abstract type has a plain name", edits);
    }
    if let Some((_, own)) = SIGNS.iter().find(|(signs, _)| signs.contains(&written) && !is_body_next) {
        return repair(format!("in a type, `{written}` is written `{own}`"), [words.respell(stuck, own)]);
    }
    match (words.text(previous), written) {
        ("(", ")") => repair("the type of `()` is `unit`", [Edit::replace(words.stretch(previous, stuck + 1), "unit")]),
        (_, ",")
            if words
                .opener(stuck)
                .is_some_and(|opener| words.kind(opener) == Kind::OpenParen && words.is_in_type(opener)) =>
        {
            repair("the type of a pair is written with `*`", [words.splice(stuck, stuck + 1, " * ")])
        }
        ("F" | "U" | "T", "[") => repair(
            "a type's operand stands in parentheses",
            [words.replace(stuck, "("), words.replace(words.skip(stuck) - 1, ")")],
        ),
        (monad, _) if starts_type && MONADS.contains(&monad) => {
            repair("a computation that returns an `A` has the type `F A`", everywhere(words, monad, "F"))
        }
        (thunk @ ("Thunk" | "Lazy" | "Susp"), _) if starts_type => {
            repair("a suspended computation has the type `U C`", everywhere(words, thunk, "U"))
        }
        ("Either" | "sum" | "Sum" | "prod" | "Prod", _) if starts_type => {
            let (second, sign) = (words.skip(stuck), if words.is(previous, &["prod", "Prod"]) { " *" } else { " +" });
            let opening =
                Edit::replace(crate::syntax::Span { end: words.span(stuck).start, ..words.span(previous) }, "(");
            repair(
                "sums and products are written `A + B` and `A * B`",
                [opening, words.insert_after(second - 1, sign), words.insert_after(words.skip(second) - 1, ")")],
            )
        }
        ("UF" | "FU", _) if starts_type => {
            repair("`U` and `F` are words of their own", [words.replace(previous, &spaced(words.text(previous))?)])
        }
        _ => None,
    }
}

/// A name in a type that nothing declares.
pub(super) fn unknown(words: &Words, at: usize) -> Option<Repair> {
    let written = words.text(at);
    if let Some(applied) = written_type(words, at + 1)
        .filter(|_| matches!(words.kind(at + 1), Kind::Name | Kind::OpenParen | Kind::Number))
    {
        return Some(applied);
    }
    let own = match written.to_lowercase().as_str() {
        "bool" | "boolean" | "𝔹" => "bool".into(),
        "nat" | "ℕ" | "natural" | "int" | "integer" => "nat".into(),
        "unit" | "one" => "unit".into(),
        "empty" | "void" | "zero" | "never" => "empty".into(),
        "top" => "top".into(),
        _ => spaced(written)?,
    };
    let message = format!("there is no type `{written}`");
    if ["int", "integer"].contains(&written.to_lowercase().as_str()) {
        return repair(format!("{message}; the only numbers are those of `nat`"), everywhere(words, written, &own));
    }
    repair(message, everywhere(words, written, &own))
}

/// `FA` as `F A`, and `UFA` as `U F A`.
fn spaced(written: &str) -> Option<String> {
    let last = written.trim_start_matches(['F', 'U']);
    let formers = &written[..written.len() - last.len()];
    let is_name = last.chars().filter(|letter| letter.is_alphabetic()).count() <= 1
        && !last.starts_with(|letter: char| !letter.is_uppercase() && letter != '1');
    let alternates = !formers.is_empty() && !formers.contains("FF") && !formers.contains("UU");
    (is_name && alternates).then(|| {
        formers.chars().flat_map(|former| [former, ' ']).chain(last.chars()).collect::<String>().trim_end().to_owned()
    })
}

fn everywhere(words: &Words, written: &str, own: &str) -> Vec<Edit> {
    let is_type = |&at: &usize| words.text(at) == written && words.is_in_type(at) && words.kind(at + 1) != Kind::Colon;
    (0..words.len()).filter(is_type).map(|at| words.replace(at, own)).collect()
}
