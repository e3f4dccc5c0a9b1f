//! Pattern matching, and functions from labels.

use super::words::{Words, before};
use super::{Repair, repair};
use crate::syntax::Edit;
use crate::syntax::tokens::token::Kind;

const CONSTRUCTORS: [(&[&str], &str); 4] = [
    (&["inl", "Inl", "InL", "Left", "left", "inj₁", "inj1", "in1", "in₁", "ι₁", "ι1"], "inl"),
    (&["inr", "Inr", "InR", "Right", "right", "inj₂", "inj2", "in2", "in₂", "ι₂", "ι2"], "inr"),
    (&["true", "True", "tt"], "true"),
    (&["false", "False", "ff"], "false"),
];

pub(super) fn constructor(written: &str) -> Option<&'static str> {
    CONSTRUCTORS.iter().find(|(spellings, _)| spellings.contains(&written)).map(|&(_, own)| own)
}

pub(super) fn matching(words: &Words, stuck: usize) -> Option<Repair> {
    let mut openers = (0..=stuck).rev().chain(stuck + 1..words.len()).filter(|&at| words.is(at, &["with", "of", "as"]));
    labelled_function(words, stuck).or_else(|| openers.find_map(|opener| arms(words, opener, stuck)))
}

/// The arms after the `with`, `of` or `as` at `opener`, if reading stopped in their heads.
fn arms(words: &Words, opener: usize, stuck: usize) -> Option<Repair> {
    let keyword = words.level_before(opener).find(|&at| words.is(at, &["match", "case", "pm", "split"]))?;
    let has_braces = words.kind(opener + 1) == Kind::OpenBrace;
    let start = opener + 1 + usize::from(has_braces);
    let first = start + usize::from(words.kind(start) == Kind::Bar);
    let mut heads = vec![(first, head(words, first)?)];
    if constructor(words.text(first)).is_some() {
        let is_other = |at: &usize| {
            constructor(words.text(*at)).is_some_and(|other| Some(other) != constructor(words.text(first)))
        };
        heads.push(words.level(heads[0].1 + 1).filter(is_other).find_map(|at| Some((at, head(words, at)?)))?);
    }
    let last = heads[heads.len() - 1].1;
    let is_in_head = (keyword..=heads[0].1).contains(&stuck)
        || heads.get(1).is_some_and(|&(second, _)| (second - 1..=last).contains(&stuck));
    let mut edits = Vec::new();
    let is_levy = words.text(keyword) == "pm" && words.text(opener) == "as";
    if !is_levy {
        edits.extend(
            [(keyword, "case"), (opener, "of")]
                .into_iter()
                .filter(|&(at, own)| words.text(at) != own)
                .map(|(at, own)| words.replace(at, own)),
        );
    }
    if !has_braces {
        let end = words.end_of_term(last + 1);
        edits.push(if words.starts_line(start) {
            words.insert_after(opener, " {")
        } else {
            words.splice(start, first, " {")
        });
        edits.push(if words.text(end) == "end" {
            words.splice(end, end + 1, "} ")
        } else {
            words.insert_after(end - 1, "}")
        });
    }
    for (number, &(at, sign)) in heads.iter().enumerate() {
        if number > 0 && !words.is(at - 1, &["|", ","]) {
            edits.push(if words.text(at - 1) == ";" {
                words.splice(at - 1, at, " | ")
            } else {
                words.insert_before(at, "| ")
            });
        }
        edits
            .extend(constructor(words.text(at)).filter(|&own| own != words.text(at)).map(|own| words.replace(at, own)));
        edits.extend((words.text(sign) != ".").then(|| super::terms::dot_for(words, sign)));
    }
    let shape = if is_levy { "pm V as {inl x. M, inr y. N}" } else { "case V of {inl x. M | inr y. N}" };
    (is_in_head && !edits.is_empty()).then(|| repair(format!("cases are written `{shape}`"), edits))?
}

/// If an arm starts here, the sign after its pattern.
fn head(words: &Words, at: usize) -> Option<usize> {
    let sign = match constructor(words.text(at)) {
        Some("true" | "false") => at + 1,
        Some(_) => words.skip(at + 1),
        None => words.skip(Some(at).filter(|_| words.kind(at) == Kind::OpenParen)?),
    };
    (words.is_arrow(sign) || words.is(sign, &[".", "in"])).then_some(sign)
}

/// Levy's `λ{1. M, 2. N}` and `λ{get. M, put. N}`.
fn labelled_function(words: &Words, stuck: usize) -> Option<Repair> {
    let (opener, is_function) = match (words.kind(before(stuck)), words.kind(stuck)) {
        (Kind::Lambda, Kind::OpenBrace) => (stuck, true),
        _ => (words.opener(stuck).filter(|&at| words.kind(at) == Kind::OpenAngle && words.is(at + 2, &["."]))?, false),
    };
    let parted = words.level(opener + 1).filter(|&at| words.is(at, &[",", "|"]));
    let labels: Vec<usize> = [opener].into_iter().chain(parted).map(|at| at + 1).collect();
    let written: Vec<&str> = labels.iter().map(|&at| words.text(at).trim_start_matches('#')).collect();
    let is_pair = [["1", "2"], ["0", "1"], ["fst", "snd"]].iter().any(|pair| written == pair);
    let mut edits = vec![
        Edit::replace(words.stretch(opener - usize::from(is_function), opener + 1), "<"),
        words.replace(words.skip(opener) - 1, ">"),
    ];
    for (&at, label) in labels.iter().zip(written) {
        if !words.is(at + 1, &["."]) && !words.is_arrow(at + 1) || !is_pair && !label.starts_with(char::is_alphabetic) {
            return None;
        }
        let span = crate::syntax::Span { start: words.span(at).start, end: words.span(at + 2).start };
        edits.push(Edit::replace(span, if is_pair { String::new() } else { format!("{label}. ") }));
        edits.extend((words.kind(at - 1) == Kind::Bar).then(|| words.replace(at - 1, ",")));
    }
    (is_function || is_pair)
        .then(|| repair("a product of computations is written `<M, N>` or `<get. M, put. N>`", edits))?
}
