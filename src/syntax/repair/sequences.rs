//! Sequencing and `let`, as Haskell, ML and the papers have them.

use super::terms::{FUNCTIONS, binder_before};
use super::words::{Words, before};
use super::{Repair, advice, repair};
use crate::syntax::tokens::token::Kind;
use crate::syntax::{Edit, Span};

pub(super) fn sequence(words: &Words, stuck: usize) -> Option<Repair> {
    let previous = before(stuck);
    let open_let = words
        .level_before(stuck)
        .find(|&at| matches!(words.kind(at), Kind::Let | Kind::In | Kind::Be))
        .filter(|&at| words.kind(at) == Kind::Let);
    let open_arrow = words
        .level_before(stuck)
        .find(|&at| words.is(at, &["<-", "←", ";"]))
        .filter(|&at| words.text(at) != ";" && open_let.is_none());
    match words.text(stuck) {
        ">>=" => bind(words, stuck),
        "=<<" | "<*" => advice("computations run from left to right", "write `M to x. N`, or `x <- M; N; return x`"),
        ">>" => repair("one computation follows another after `;`", [words.splice(stuck, stuck + 1, "; ")]),
        "{" if words.text(previous) == "do" => braced_do(words, stuck),
        _ if words.text(previous) == "do" && !words.is_bound(previous) => without_do(words, previous),
        "<=" | "⇐" | "≤" | "⟵" | "<--"
            if open_let.is_some()
                || words.kind(previous) == Kind::Name && words.level(stuck).any(|at| words.is(at, &[";", "in"])) =>
        {
            repair("a result is bound with `<-`", [words.replace(stuck, "<-")])
        }
        "*" | "+" | "%" if words.kind(previous) == Kind::Let && words.kind(stuck + 2) == Kind::Is => repair(
            "a result is bound with `let x <- M in N`",
            [words.replace(stuck, ""), words.replace(stuck + 2, "<-")],
        ),
        _ if let Some(keyword) = open_let => let_binding(words, keyword, stuck),
        _ if let Some(arrow) = open_arrow => arrow_binding(words, arrow, stuck),
        "<-" | "←" if words.is(before(previous), &["bind"]) => {
            repair("a result is bound with `let x <- M in N`", [words.replace(previous - 1, "let")])
        }
        "<-" | "←" => next_line(words, stuck),
        _ => None,
    }
}

/// Inside the braces a `;` ends a statement, even one that would reach to the right here.
fn braced_do(words: &Words, opener: usize) -> Option<Repair> {
    let (mut edits, mut start) = (vec![Edit::replace(words.stretch(opener - 1, opener + 1), "(")], opener + 1);
    for end in words.level(opener + 1).filter(|&at| words.kind(at) == Kind::Semicolon) {
        let own = || words.level(start).take_while(|&at| at < end);
        let open = own().find(|&at| matches!(words.kind(at), Kind::If | Kind::Lambda) || words.is(at, &["case", "in"]));
        if open.is_some() {
            let first = own().find(|&at| words.is(at, &["<-", "←"])).map_or(start, |arrow| arrow + 1);
            edits.extend(Edit::surround(words.stretch(first, end), "(", ")"));
        }
        start = end + 1;
    }
    edits.push(words.replace(words.skip(opener) - 1, ")"));
    repair("a `do` has no braces", edits)
}

pub(super) fn without_do(words: &Words, at: usize) -> Option<Repair> {
    let edit = Edit::replace(Span { end: words.span(at + 1).start, ..words.span(at) }, "");
    repair("`do` stands only before an `x <- M`", [edit])
}

/// `M >>= \x. N` and `M >>= f`.
fn bind(words: &Words, sign: usize) -> Option<Repair> {
    let message = "a result is bound with `M to x. N`";
    let is_function = |at: usize| words.kind(at) == Kind::Lambda || words.is(at, &FUNCTIONS);
    let is_bracketed = words.kind(sign + 1) == Kind::OpenParen
        && is_function(sign + 2)
        && words.end_of_term(sign + 1) == words.skip(sign + 1);
    let function = sign + 1 + usize::from(is_bracketed);
    if is_function(function) {
        let closer = is_bracketed.then(|| words.replace(words.skip(sign + 1) - 1, ""));
        return repair(message, [words.splice(sign, function + 1, " to ")].into_iter().chain(closer));
    }
    let (name, end) = (words.fresh("x"), words.end_of_operand(function));
    let mut edits =
        vec![words.replace(sign, &format!("to {name}.")), words.insert_after(before(end), &format!(" {name}"))];
    // It nests to the left, and `to` to the right.
    if words.is(end, &[">>=", ">>"]) {
        edits.extend(Edit::surround(words.stretch(words.start_of_operand(sign), end), "(", ")"));
    }
    (end > function).then(|| repair(message, edits))?
}

fn let_binding(words: &Words, keyword: usize, stuck: usize) -> Option<Repair> {
    let sign = words.skip(keyword + 1);
    let message = "a value is bound with `let x = V in M` or `let V be x. M`";
    match (words.text(sign), words.text(stuck)) {
        (":=", _) => repair(message, [words.replace(sign, "=")]),
        ("=" | "<-" | "←", ".") if binder_before(words, stuck).is_none() => {
            repair(message, [words.splice(stuck, stuck + 1, " in ")])
        }
        ("=" | "<-" | "←", _) if words.is_relation(stuck) || words.is(stuck, &[")", ""]) => {
            let semicolon = words.level(sign).find(|&at| at < stuck && words.kind(at) == Kind::Semicolon)?;
            repair(message, [words.splice(semicolon, semicolon + 1, " in ")])
        }
        _ if words.text(keyword + 1) == "val" => repair(message, [words.remove(keyword + 1, keyword + 2)]),
        _ => None,
    }
}

fn arrow_binding(words: &Words, arrow: usize, stuck: usize) -> Option<Repair> {
    let message = "a result is bound with `x <- M; N`";
    if words.is(before(before(arrow)), &["bind"]) {
        return repair(message, [words.replace(arrow - 2, "let")]);
    }
    if words.is(stuck, &["in", ".", ","]) {
        return repair(message, [words.splice(stuck, stuck + 1, "; ")]);
    }
    let next = words.level(arrow + 2).find(|&at| at <= stuck && words.starts_line(at) && !words.is_relation(at))?;
    repair(message, [words.insert_after(next - 1, ";")])
}

/// An `x <- M` on the line after another statement.
fn next_line(words: &Words, arrow: usize) -> Option<Repair> {
    let start = words.level_before(arrow).next().filter(|&start| words.starts_line(start))?;
    repair("a `;` parts one computation from the next", [words.insert_after(before(start), ";")])
}
