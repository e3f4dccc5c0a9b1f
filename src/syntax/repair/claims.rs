//! Names, binders, quantifiers and hypotheses, as proof assistants and papers have them.

use super::declarations::KINDS;
use super::words::{Words, before};
use super::{Repair, advice, repair};
use crate::syntax::tokens::token::Kind;
use crate::syntax::{Edit, Span};

pub(super) fn statement(words: &Words, stuck: usize) -> Option<Repair> {
    if !words.is_claim() {
        return None;
    }
    let first_binder = if words.is_source() { 4 } else { 2 };
    let after_binders = words.level(first_binder).find(|&at| !words.is(at, &["(", "{"])).unwrap_or(words.len());
    name(words, stuck)
        .or_else(|| (first_binder..=after_binders).contains(&stuck).then(|| binder(words, stuck)).flatten())
        .or_else(|| match words.text(after_binders) {
            ":" => quantifier(words, after_binders)
                .or_else(|| implication(words, after_binders, stuck))
                .or_else(|| relation(words, stuck)),
            "," if words.is(after_binders + 1, &["(", "{"]) && is_binder(words, after_binders + 1) => {
                repair("nothing parts one binder from the next", [words.remove(after_binders, after_binders + 1)])
            }
            "," | "." | ":=" | "=" | "|-" | "⊢" => {
                repair("a `:` comes before the statement", [words.splice(after_binders, after_binders + 1, " : ")])
            }
            _ => missing_colon(words, first_binder, stuck),
        })
}

fn name(words: &Words, stuck: usize) -> Option<Repair> {
    if words.is(1, &[":", "(", "{"]) {
        return repair("a claim has a name", [words.insert_after(0, &format!(" claim{}", words.span(0).start))]);
    }
    let end = (2..).find(|&at| !words.is_joined(at) || words.is(at, &[":", "(", "{"]))?;
    if stuck < end && words.kind(1) != Kind::Name || end > 2 {
        let written = words.quoted(1, end).trim_matches('"');
        let mut name = written.replace(|letter: char| !letter.is_alphanumeric() && letter != '\'', "_");
        if !name.starts_with(char::is_alphabetic) || name == written {
            name.insert_str(0, "claim_");
        }
        return repair(format!("`{written}` cannot be a name"), [Edit::replace(words.stretch(1, end), name)]);
    }
    None
}

fn is_binder(words: &Words, opener: usize) -> bool {
    words.is(opener, &["(", "{"]) && words.level(opener + 1).any(|at| words.is(at, &[":", "::"]))
}

fn binder(words: &Words, stuck: usize) -> Option<Repair> {
    let outermost = std::iter::successors(Some(stuck), |&at| words.opener(at)).last()?;
    if !is_binder(words, outermost) {
        return None;
    }
    let (closer, colon) =
        (words.skip(outermost) - 1, words.level(outermost + 1).find(|&at| words.is(at, &[":", "::"]))?);
    if let Some(removed) = type_binder(words, colon + 1) {
        return Some(removed);
    }
    if words.text(outermost) == "{" {
        return repair("a binder stands in parentheses", [words.replace(outermost, "("), words.replace(closer, ")")]);
    }
    if words.level(colon).any(|at| words.is_relation(at)) && words.text(outermost + 1) != "given" {
        let word = if words.is(outermost + 1, &["assume", "hyp", "if", "suppose"]) && colon > outermost + 2 {
            words.replace(outermost + 1, "given")
        } else {
            words.insert_after(outermost, "given ")
        };
        return repair("a hypothesis begins with `given`", [word]);
    }
    match words.kind(stuck) {
        Kind::Comma if stuck < colon => {
            let commas =
                words.level(outermost + 1).take_while(|&at| at < colon).filter(|&at| words.kind(at) == Kind::Comma);
            repair("spaces part the names of a binder", commas.map(|at| words.splice(at, at + 1, " ")))
        }
        Kind::OpenParen if stuck < colon && stuck > outermost => repair(
            "holes stand in square brackets",
            [words.replace(stuck, "["), words.replace(words.skip(stuck) - 1, "]")],
        ),
        Kind::Semicolon => repair("commas part binders", [words.replace(stuck, ",")]),
        _ if words.text(outermost + 1) == "given" && words.is(colon + 1, &["forall", "∀"]) => {
            quantifier(words, colon)
        }
        _ if words.text(outermost + 1) == "given" => relation(words, stuck),
        _ => None,
    }
}

/// `(A : Type)`, where `kind` is the word after the colon.
pub(super) fn type_binder(words: &Words, kind: usize) -> Option<Repair> {
    let opener = words.opener(kind).filter(|_| words.is(kind, &KINDS) && words.is(before(kind), &[":", "::"]))?;
    let removal = (words.skip(opener) == kind + 2 && words.is_claim()).then(|| words.remove(opener, kind + 2))?;
    let names = words.quoted(opener + 1, kind - 1);
    let help = format!("remove this, and declare `type {names}` or `ctype {names}` above");
    repair("a claim binds no types: it holds of all that the file declares", [removal])
        .map(|repair| Repair { help: Some(help), ..repair })
}

fn missing_colon(words: &Words, first_binder: usize, stuck: usize) -> Option<Repair> {
    let start = words.level(first_binder).find(|&at| !is_binder(words, at))?;
    let has_relation =
        words.level(start).take_while(|&at| words.kind(at) != Kind::Colon).any(|at| words.is_relation(at));
    (has_relation && stuck >= start)
        .then(|| repair("a `:` comes before the statement", [words.insert_after(start - 1, " :")]))?
}

/// `: forall x : A. …`, `: (x : A) -> …` and `: x : A |- …`.
fn quantifier(words: &Words, colon: usize) -> Option<Repair> {
    let is_quantified = words.is(colon + 1, &["forall", "∀", "Forall"]);
    let first = colon + 1 + usize::from(is_quantified);
    let turnstile = words.level(first).find(|&at| words.is(at, &["|-", "⊢"]));
    let is_bracketed = is_binder(words, first);
    let end = if turnstile.is_some() {
        turnstile?
    } else if is_bracketed {
        words.level(first).find(|&at| !is_binder(words, at)).filter(|&at| is_quantified || words.is_arrow(at))?
    } else {
        // A comma goes on to another binder only if names and a colon follow it.
        let binds = |at: usize| {
            words
                .level(at + 1)
                .find(|&next| !matches!(words.kind(next), Kind::Name | Kind::OpenBracket))
                .is_some_and(|next| words.kind(next) == Kind::Colon)
        };
        words
            .level(first)
            .find(|&at| words.is(at, &["."]) || (words.is(at, &[","]) && !binds(at)))
            .filter(|_| is_quantified)?
    };
    let message = "a claim's variables are bound before its `:`";
    let after = end + usize::from(words.is(end, &[".", ",", "|-", "⊢"]) || words.is_arrow(end));
    let mut binders = words.quoted(first, end);
    if turnstile.is_some() && words.is(first, &["Γ", "G", "Gamma"]) && !words.is(first + 1, &[":"]) {
        binders = words.quoted((first + 2).min(end), end);
    }
    let is_typed = is_bracketed || words.level(first).any(|at| at < end && words.kind(at) == Kind::Colon);
    let is_type =
        |name: usize| (after..words.len()).any(|at| words.text(at) == words.text(name) && words.is_in_type(at));
    let typed = match is_typed {
        true if is_bracketed => format!(" {binders} : "),
        true => format!(" ({binders}) : "),
        false if binders.is_empty() || (first..end).all(is_type) => " : ".into(),
        false => return advice(message, format!("write `({binders} : …) :`, with a type for each")),
    };
    repair(message, [words.splice(colon, after, &typed)])
}

/// `: L == R -> …`
fn implication(words: &Words, colon: usize, stuck: usize) -> Option<Repair> {
    let has_relation = |from: usize, to: usize| (from..to).any(|at| words.is_relation(at));
    let is_between = words.opener(stuck).is_none() && has_relation(colon, stuck) && has_relation(stuck, words.len());
    if !words.is_arrow(stuck) || !is_between || super::terms::binder_before(words, stuck).is_some() {
        return None;
    }
    let name = words.fresh("h");
    let edits = [words.splice(colon, colon + 1, &format!(" (given {name} : ")), words.splice(stuck, stuck + 1, ") : ")];
    repair("a hypothesis is a binder that begins with `given`", edits)
}

fn relation(words: &Words, stuck: usize) -> Option<Repair> {
    let has_relation = words.level_before(stuck).any(|at| words.is_relation(at));
    match words.text(stuck) {
        "=" | "===" | "≣" | "⩵" | "═"
            if words.level_before(stuck).all(|at| words.kind(at) != Kind::Let)
                || has_relation
                || words.level_before(stuck).any(|at| matches!(words.kind(at), Kind::In | Kind::Be)) =>
        {
            let is_bound = words.kind(before(stuck)) == Kind::Name && words.kind(before(stuck - 1)) == Kind::Let;
            let help = "write `==` for an equation, or `~=` for a contextual equivalence".to_owned();
            let found =
                repair(format!("expected `==` or `~=`, found `{}`", words.text(stuck)), [words.replace(stuck, "==")]);
            found.filter(|_| !is_bound).map(|repair| Repair { help: Some(help), ..repair })
        }
        "≈" | "~" | "~~" | "∼" | "≊" | "⋍" | "≌" => {
            repair("contextual equivalence is written `~=`", [words.replace(stuck, "~=")])
        }
        ":" if has_relation => {
            let side = words.level_before(stuck).find(|&at| words.is_relation(at))? + 1;
            let end = words
                .level(stuck + 1)
                .take_while(|&at| !words.is(at, &["by", "using"]))
                .last()
                .map(|last| words.skip(last))?;
            let is_own = !(side..stuck).any(|at| words.starts_line(at) && at > side)
                && !(stuck..end).any(|at| words.is_relation(at));
            let span = Span { start: words.span(side).start, end: words.span(end - 1).end };
            is_own
                .then(|| repair("the type of a side stands with it in parentheses", Edit::surround(span, "(", ")")))?
        }
        _ => None,
    }
}
