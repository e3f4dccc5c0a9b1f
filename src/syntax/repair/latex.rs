//! LaTeX's commands, which read as functions.

use super::words::Words;
use super::{Repair, repair};
use crate::syntax::Edit;
use crate::syntax::tokens::token::Kind;

#[rustfmt::skip]
const COMMANDS: [(&[&str], &str); 24] = [
    (&["pi_1"], "fst"), (&["pi_2"], "snd"),
    (&["equiv"], "=="), (&["cong", "simeq", "approx", "sim"], "~="), (&["to", "rightarrow", "mapsto", "Rightarrow"], "->"),
    (&["times", "otimes"], "*"), (&["langle"], "<"), (&["rangle"], ">"), (&["llbracket"], "[["), (&["rrbracket"], "]]"),
    (&["bot", "Omega"], "diverge"), (&["top"], "top"), (&["multimap"], "-o"), (&["leftarrow", "gets"], "<-"),
    (&["forall"], "forall"), (&["oplus", "sqcap"], "or"), (&["vdash"], "|-"), (&["colon"], ":"), (&["mid"], "|"),
    (&["coloneqq"], ":="), (&["{"], "{"), (&["}"], "}"), (&["&"], "&"),
    (&[",", ";", "!", "quad", "qquad", "left", "right"], ""),
];

/// These only choose a font for their operand.
const FONTS: [&str; 12] = [
    "mathsf",
    "mathtt",
    "mathrm",
    "mathbf",
    "mathit",
    "text",
    "texttt",
    "textsf",
    "textbf",
    "operatorname",
    "underline",
    "mathop",
];

/// All the commands in the declaration.
pub(super) fn commands(words: &Words, _: usize) -> Option<Repair> {
    let found: Vec<(usize, Vec<Edit>)> = (0..words.len()).filter_map(|at| Some((at, command(words, at)?))).collect();
    let (first, edits) = found.first()?;
    let (shown, typed) =
        (words.quoted(*first, first + 1 + usize::from(words.text(*first) != "$")), edits[0].text.trim());
    let help = match typed {
        "" if edits.len() > 1 => "write what is in its braces".into(),
        "" => "remove it".into(),
        _ => format!("write `{typed}`"),
    };
    let message = format!("`{shown}` is LaTeX, and a script is plain text");
    repair(message, found.into_iter().flat_map(|(_, edits)| edits)).map(|repair| Repair { help: Some(help), ..repair })
}

fn command(words: &Words, at: usize) -> Option<Vec<Edit>> {
    let (name, kind) = (words.text(at + 1), words.kind(at + 1));
    if words.text(at) == "$" {
        let dollars: Vec<usize> = (0..words.len()).filter(|&word| words.text(word) == "$").collect();
        return (dollars.len() == 2 && dollars[1] + 1 == words.len()).then(|| vec![words.replace(at, "")]);
    }
    if words.text(at) != "\\" {
        return None;
    }
    if !words.is_joined(at + 1) {
        // `\ x. M` is a function.
        let after_binders = (at + 1..).find(|&word| !matches!(words.kind(word), Kind::Name | Kind::Wildcard))?;
        let is_function =
            after_binders > at + 1 && (words.is(after_binders, &[".", ":", ","]) || words.is_arrow(after_binders));
        return (!is_function && words.is_joined(at) && words.kind(at - 1) != Kind::OpenParen)
            .then(|| vec![words.replace(at, "")]);
    }
    let is_variable = |word: usize| words.text(word) == name && words.text(super::words::before(word)) != "\\";
    if kind == Kind::Name && (words.kind(at + 2) == Kind::Dot || (0..words.len()).any(is_variable)) {
        return None;
    }
    let whole = words.stretch(at, at + 2);
    if name == "lambda" {
        return Some(vec![Edit::replace(crate::syntax::Span { end: words.span(at + 2).start, ..whole }, "\\")]);
    }
    if FONTS.contains(&name) && words.kind(at + 2) == Kind::OpenBrace {
        let closer = words.skip(at + 2) - 1;
        let space = |next: usize| if words.is_joined(next) && words.kind(next) == Kind::Name { " " } else { "" };
        let opening = if words.is_joined(at) && words.kind(at - 1) == Kind::Name { " " } else { "" };
        return Some(vec![Edit::replace(words.stretch(at, at + 3), opening), words.replace(closer, space(closer + 1))]);
    }
    let is_keyword = kind.starts_prefix() || kind.starts_open() && kind != Kind::Lambda;
    let known = COMMANDS.iter().find(|(names, _)| names.contains(&name)).map(|&(_, typed)| typed);
    let typed = known.or(is_keyword.then_some(name))?;
    let is_crowded = words.is_joined(at) && (typed.is_empty() || typed.starts_with(char::is_alphabetic));
    Some(vec![Edit::replace(whole, format!("{}{typed}", if is_crowded { " " } else { "" }))])
}
