//! Terms in other notations.

use super::words::{Words, before};
use super::{Repair, advice, repair};
use crate::syntax::token::Kind;
use crate::syntax::{Edit, Span};

const FUNCTIONS: [&str; 5] = ["fun", "fn", "lambda", "lam", "function"];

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
    // A type after the variable takes in an arrow, and then as much of the body as reads as a type.
    let typed_arrow = words
        .level_before(stuck)
        .take_while(|&at| words.kind(at) != Kind::Dot)
        .find(|&at| words.kind(at) == Kind::Arrow);
    let is_dot = |at: usize| words.is_arrow(at) || words.is(at, &[".", ",", "in", ":", ";"]);
    let candidates = [
        Some(stuck),
        words.level(stuck).find(|&at| words.is(at, &[".", "=>", ",", "↦"])).filter(|_| words.text(stuck) == ":"),
        typed_arrow,
    ];
    let later = (words.text(stuck) == ":" && candidates[1].is_some()).then_some(1);
    let (head, sign) = candidates
        .into_iter()
        .skip(later.unwrap_or(0))
        .flatten()
        .filter(|&at| is_dot(at))
        .find_map(|sign| Some((binder_before(words, sign)?, sign)))?;
    let mut edits = Vec::from_iter((words.text(sign) != ".").then(|| dot_for(words, sign)));
    if words.is(head, &FUNCTIONS) {
        edits.push(Edit::replace(Span { end: words.span(head + 1).start, ..words.span(head) }, "\\"));
        return repair("a function is written `\\x. M`", edits);
    }
    let message = format!("expected `.` after the bound variable, found `{}`", words.text(sign));
    (!edits.is_empty()).then(|| repair(message, edits))?
}

fn sequence(words: &Words, stuck: usize) -> Option<Repair> {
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
        ">>" => repair("one computation follows another after `;`", [words.splice(stuck, stuck + 1, "; ")]),
        "{" if words.text(previous) == "do" => repair(
            "a `do` has no braces",
            [Edit::replace(words.stretch(previous, stuck + 1), "("), words.replace(words.skip(stuck) - 1, ")")],
        ),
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
        ("=" | "<-" | "←", _) if words.is_relation(stuck) || stuck == words.len() => {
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

/// `M[V/x]` and `M[x := V]`. A parser takes the second for a write, so it comes here by its unknown cell.
pub(super) fn substitution(words: &Words, stuck: usize) -> Option<Repair> {
    let opener = if words.is(stuck, &["[", "{"]) { stuck } else { words.opener(stuck)? };
    let (closer, is_slash) = (words.skip(opener) - 1, |at: usize| words.text(at) == "/");
    let sign = words.level(opener + 1).find(|&at| is_slash(at) || words.text(at) == ":=" || words.is_arrow(at))?;
    let (target, message) =
        (before(opener), "there is no substitution: a metavariable has holes, and `M[V]` fills them");
    if !words.is(opener, &["[", "{"]) || words.is(target, &["choose", "of", "as"]) {
        return None;
    }
    let bounds: Vec<usize> = [opener]
        .into_iter()
        .chain(words.level(opener + 1).filter(|&at| words.kind(at) == Kind::Comma))
        .chain([closer])
        .collect();
    let pair = |bounds: &[usize]| {
        let sign = words.level(bounds[0] + 1).find(|&at| at < bounds[1] && words.text(at) == words.text(sign))?;
        let (left, right) = (words.quoted(bounds[0] + 1, sign), words.quoted(sign + 1, bounds[1]));
        Some(if is_slash(sign) { (right, left) } else { (left, right) })
    };
    let pairs = bounds.windows(2).map(pair).collect::<Option<Vec<(&str, &str)>>>();
    let colon = words.colon()?;
    let declared = (2..colon).find(|&at| words.text(at) == words.text(target) && words.kind(at) == Kind::Name);
    let edits = pairs.zip(declared).and_then(|(pairs, declared)| {
        let mut edits = Vec::new();
        let holes: Vec<&str> = if words.kind(declared + 1) == Kind::OpenBracket {
            words.level(declared + 2).filter(|&at| words.kind(at + 1) == Kind::Colon).map(|at| words.text(at)).collect()
        } else {
            let typed = |&(hole, value): &(&str, &str)| {
                Some(format!("{hole} : {}", type_of(words, colon, value).or(type_of(words, colon, hole))?))
            };
            edits.push(words.insert_after(
                declared,
                &format!("[{}]", pairs.iter().map(typed).collect::<Option<Vec<_>>>()?.join(", ")),
            ));
            pairs.iter().map(|&(hole, _)| hole).collect()
        };
        let is_complete = pairs.iter().all(|(hole, _)| holes.contains(hole));
        let fillers: Vec<&str> =
            holes.iter().map(|&hole| pairs.iter().find(|pair| pair.0 == hole).map_or(hole, |pair| pair.1)).collect();
        edits.push(Edit::replace(words.stretch(opener, closer + 1), format!("[{}]", fillers.join(", "))));
        is_complete.then_some(edits)
    });
    edits.map_or_else(
        || advice(message, "bind `(M[x : A] : C)`, and write `M[x]` and `M[V]`"),
        |edits| repair(message, edits),
    )
}

/// The type that a binder before `colon` gives this name.
fn type_of<'t>(words: &Words<'t>, colon: usize, name: &str) -> Option<&'t str> {
    let declared = (2..colon).find(|&at| words.text(at) == name && !words.is_in_type(at))?;
    let own = words.level(declared).find(|&at| words.kind(at) == Kind::Colon)?;
    let last = words.level(own + 1).take_while(|&at| words.kind(at) != Kind::Comma).last()?;
    Some(words.quoted(own + 1, words.skip(last)))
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
            && words.kind(before(previous)) == Kind::Name
            && words.is_joined(previous) =>
        {
            repair(
                "a thunk is run by `force`",
                [Edit::replace(words.stretch(previous - 1, stuck), format!("force {}", words.text(previous - 1)))],
            )
        }
        "⊥" => respelt("diverge"),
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
        "." if words.is_joined(stuck)
            && words.is_joined(stuck + 1)
            && words.kind(stuck + 1) == Kind::Name
            && words.kind(previous) == Kind::Name =>
        {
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
