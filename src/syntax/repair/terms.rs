//! Terms in other notations.

use super::sequences::sequence;
use super::substitution::substitution;
use super::words::{Words, before};
use super::{Repair, repair};
use crate::syntax::tokens::token::Kind;
use crate::syntax::{Edit, Span};

pub(super) const FUNCTIONS: [&str; 5] = ["fun", "fn", "lambda", "lam", "function"];

pub(super) fn term(words: &Words, stuck: usize) -> Option<Repair> {
    [binder, sequence, substitution, choice, operation, sign].into_iter().find_map(|rule| rule(words, stuck))
}

/// The `\` or the word that begins the binder which ends here.
pub(super) fn binder_before(words: &Words, end: usize) -> Option<usize> {
    let is_head = |at: usize| {
        matches!(
            words.kind(at),
            Kind::Lambda | Kind::To | Kind::Need | Kind::ByName | Kind::Be | Kind::As | Kind::LetStack
        ) || words.is(at, &FUNCTIONS)
    };
    let is_inside = |at: usize| {
        matches!(
            words.kind(at),
            Kind::Name
                | Kind::Wildcard
                | Kind::OpenParen
                | Kind::OpenAngle
                | Kind::Colon
                | Kind::Star
                | Kind::Plus
                | Kind::Ampersand
                | Kind::Arrow
                | Kind::FatArrow
                | Kind::Number
        )
    };
    words.level_before(end).find(|&at| is_head(at) || !is_inside(at)).filter(|&at| is_head(at) && at + 1 < end)
}

pub(super) fn dot_for(words: &Words, sign: usize) -> Edit {
    let start = words.span(before(sign)).end;
    Edit::replace(Span { start, ..words.span(sign) }, if words.is_joined(sign + 1) { ". " } else { "." })
}

fn binder(words: &Words, stuck: usize) -> Option<Repair> {
    let earlier = |kind: Kind| {
        words.level_before(stuck).take_while(|&at| words.kind(at) != Kind::Dot).find(|&at| words.kind(at) == kind)
    };
    let after_type =
        words.level(stuck).find(|&at| words.is(at, &[".", "=>", ",", "↦"])).filter(|_| words.text(stuck) == ":");
    // What follows a variable's `:` is read as a type, with any arrow, and as much of the body as will go.
    let colon = earlier(Kind::Colon)
        .filter(|&colon| binder_before(words, colon).is_some_and(|head| words.text(head) == "lambda"));
    let last_arrow =
        words.level_before(stuck).take_while(|&at| words.kind(at) != Kind::Dot).find(|&at| words.is(at, &["=>", "⇒"]));
    let signs = [after_type.or(Some(stuck)), last_arrow, earlier(Kind::Arrow), colon].into_iter().flatten();
    let is_dot = |&at: &usize| words.is_arrow(at) || words.is(at, &[".", ",", "in", ":", ";"]);
    let (head, sign) = signs.filter(is_dot).find_map(|sign| Some((binder_before(words, sign)?, sign)))?;
    let mut edits = Vec::from_iter((words.text(sign) != ".").then(|| dot_for(words, sign)));
    if words.is(head, &FUNCTIONS) {
        edits.push(Edit::replace(Span { end: words.span(head + 1).start, ..words.span(head) }, "\\"));
        return repair("a function is written `\\x. M`", edits);
    }
    let message = format!("expected `.` after the bound variable, found `{}`", words.text(sign));
    (!edits.is_empty()).then(|| repair(message, edits))?
}

fn choice(words: &Words, stuck: usize) -> Option<Repair> {
    let previous = before(stuck);
    if words.is(stuck, &["⊕", "⊓", "<|>", "□", "▯", "∨", "⊔", "∪", "‖", "∥"])
        || (words.text(stuck) == "|"
            && words
                .opener(stuck)
                .is_none_or(|at| words.kind(at) == Kind::OpenParen && words.kind(before(at)) != Kind::Choose))
    {
        return infix_choice(words, stuck);
    }
    let keyword = if words.kind(previous) == Kind::Choose {
        previous
    } else {
        before(words.opener(stuck).filter(|_| words.is(stuck, &[",", ";"]))?)
    };
    (words.kind(keyword) == Kind::Choose).then(|| prefix_choice(words, keyword))?
}

pub(super) fn infix_choice(words: &Words, sign: usize) -> Option<Repair> {
    let (start, end) = (words.start_of_operand(sign), words.end_of_operand(sign + 1));
    let edits =
        [words.insert_before(start, "choose {"), words.replace(sign, "|"), words.insert_after(before(end), "}")];
    (start < sign && end > sign + 1).then(|| repair("a choice is written `choose {M | N}`", edits))?
}

/// `choose (M, N)` and `choose M N`.
pub(super) fn prefix_choice(words: &Words, keyword: usize) -> Option<Repair> {
    let (first, message) = (keyword + 1, "a choice is written `choose {M | N}`");
    let opening =
        |end: usize| Edit::replace(Span { start: words.span(keyword).start, end: words.span(end).start }, "choose {");
    if let Some(sign) =
        words.level(first + 1).find(|&at| words.is(at, &[",", "|"])).filter(|_| words.is(first, &["(", "{", "["]))
    {
        return repair(
            message,
            [opening(first + 1), words.splice(sign, sign + 1, " | "), words.replace(words.skip(first) - 1, "}")],
        );
    }
    let second = words.end_of_atom(first);
    let edits =
        [opening(first), words.insert_before(second, "| "), words.insert_after(words.end_of_atom(second) - 1, "}")];
    (words.kind(first).starts_atom() && words.kind(second).starts_atom()).then(|| repair(message, edits))?
}

fn operation(words: &Words, stuck: usize) -> Option<Repair> {
    let (previous, second_last) = (before(stuck), before(before(stuck)));
    let unbracketed = |at: usize| [words.splice(at, at + 1, " "), words.replace(words.skip(at) - 1, "")];
    match (words.kind(second_last), words.kind(previous), words.kind(stuck)) {
        (Kind::Print, Kind::OpenParen, Kind::String) => {
            repair("what is printed stands in no parentheses", unbracketed(previous))
        }
        (_, Kind::Error | Kind::Read, Kind::OpenParen) if words.skip(stuck) == stuck + 3 => {
            repair("this name stands in no parentheses", unbracketed(stuck))
        }
        (_, Kind::Error, Kind::String) => {
            let name = words.text(stuck).trim_matches('"').replace(|letter: char| !letter.is_alphanumeric(), "_");
            repair("an error has a name, and no message", [words.replace(stuck, &format!("E_{name}"))])
        }
        (_, Kind::Error, _) if !words.text(stuck).starts_with(char::is_alphabetic) || words.kind(stuck) == Kind::To => {
            repair("an error has a name", [words.insert_after(previous, " E")])
        }
        (Kind::Read, Kind::Name, _) => repair(
            "a cell's content is written `!c`, or bound by `read c as x. M`",
            [Edit::replace(Span { end: words.span(previous).start, ..words.span(second_last) }, "!")],
        ),
        (_, Kind::Bang, Kind::OpenParen | Kind::OpenBrace) => {
            repair("a thunk is run by `force`", [words.replace(previous, "force ")])
        }
        _ => None,
    }
}

fn sign(words: &Words, stuck: usize) -> Option<Repair> {
    let previous = before(stuck);
    let respelt =
        |own: &str| repair(format!("`{}` is written `{own}`", words.text(stuck)), [words.respell(stuck, own)]);
    let is_operand_due = words.start_of_operand(stuck) == stuck || words.kind(previous).starts_prefix();
    match words.text(stuck) {
        _ if words.kind(previous) == Kind::Bang
            && words.is_joined(previous)
            && words.start_of_operand(previous) < previous =>
        {
            let operand = words.level_before(previous).next()?;
            repair("a thunk is run by `force`", [words.insert_before(operand, "force "), words.replace(previous, "")])
        }
        _ if words.text(previous) == ";" && (words.is(stuck, &[")", "}"]) || words.is_relation(stuck)) => {
            repair("nothing follows this `;`", [words.remove(previous, stuck)])
        }
        "⊥" => respelt("diverge"),
        "'" if words.kind(previous) == Kind::Let => repair("a pattern needs no `'`", [words.replace(stuck, "")]),
        "<" | "⟨" if words.kind(previous) == Kind::As => repair(
            "a pair of values stands in parentheses",
            [words.replace(stuck, "("), words.replace(words.skip(stuck) - 1, ")")],
        ),
        "." if words.text(previous) == "Lazy" && words.is_joined(stuck) => {
            repair("there are no modules", [Edit::replace(words.stretch(previous, stuck + 1), "")])
        }
        "*" | "⋆" | "∗" | "•" if is_operand_due => respelt("()"),
        "\u{2329}" | "\u{3008}" | "‹" | "❬" => respelt("<"),
        "\u{232A}" | "\u{3009}" | "›" | "❭" => respelt(">"),
        "'" | "’" | "‵" | "‛" | "´" if words.text(previous) != "print" && !is_operand_due => respelt("`"),
        "$" if words.kind(previous) != Kind::End => repair(
            "an operand stands in parentheses",
            [words.splice(stuck, stuck + 1, " ("), words.insert_after(before(words.end_of_term(stuck + 1)), ")")],
        ),
        "{" if is_operand_due && !words.is(previous, &["of", "as", "choose"]) => {
            let opening = if words.kind(previous) == Kind::Thunk { "(" } else { "(thunk (" };
            repair(
                "a thunk is written `thunk (M)`",
                [
                    words.replace(stuck, opening),
                    words.replace(words.skip(stuck) - 1, &")".repeat(opening.matches('(').count())),
                ],
            )
        }
        "." if words.is_joined(stuck)
            && words.is_joined(stuck + 1)
            && words.is(stuck + 1, &["1", "2", "fst", "snd"]) =>
        {
            let (operand, part) =
                (words.level_before(stuck).next()?, if words.is(stuck + 1, &["1", "fst"]) { "(fst " } else { "(snd " });
            repair(
                "the parts of a pair are `fst V` and `snd V`",
                [words.insert_before(operand, part), Edit::replace(words.stretch(stuck, stuck + 2), ")")],
            )
        }
        "." if words.is_joined(stuck) && words.is_joined(stuck + 1) && words.kind(stuck + 1) == Kind::Name => {
            repair("a labelled part is written `M #get`", [words.replace(stuck, " #")])
        }
        _ => None,
    }
}

/// An operand that lacks its parentheses.
pub(super) fn operand(words: &Words, stuck: usize) -> Option<Repair> {
    let (previous, kind) = (words.kind(before(stuck)), words.kind(stuck));
    let is_after_operation = words
        .level_before(stuck)
        .take_while(|&at| {
            words.kind(at).starts_atom() || words.is(at, &["print", ":=", "+"]) || words.kind(at) == Kind::String
        })
        .any(|at| words.is(at, &["print", ":="]));
    if is_after_operation && previous != Kind::Assign && (kind.starts_open() || kind.starts_prefix()) {
        return repair("a `.` comes before what follows an operation", [words.insert_after(stuck - 1, ".")]);
    }
    let is_argument =
        matches!(previous, Kind::Name | Kind::CloseParen | Kind::CloseBracket) && !words.starts_line(stuck);
    let is_bare = if previous.starts_prefix() {
        kind.starts_open()
    } else {
        is_argument && (kind == Kind::Lambda || kind.starts_prefix() && kind != Kind::Return)
    };
    let edits = Edit::surround(words.stretch(stuck, words.end_of_operand(stuck)), "(", ")");
    is_bare
        .then(|| repair(format!("an operand that begins with `{}` stands in parentheses", words.text(stuck)), edits))?
}
