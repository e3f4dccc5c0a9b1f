//! A declaration that is still being typed.

use super::Parser;
use crate::syntax::Decl;
use crate::syntax::tokens::soft_words::{BLOCKS, soft_kind};
use crate::syntax::tokens::token::Kind;

/// Stands wherever a name, a term or a type is still to come.
pub(crate) const PLACEHOLDER: &str = "to_come";
/// What may bring a declaration nearer to its end. Each comes before those that could be repeated for ever in its place.
const ENDINGS: [&str; 25] = [
    ")",
    "]",
    "]]",
    "⟧",
    "}",
    ">",
    "then",
    "else",
    "in",
    "of",
    "{",
    "be",
    "as",
    "@",
    "==",
    ":",
    "=",
    ".",
    "|",
    ",",
    ";",
    PLACEHOLDER,
    "ground",
    "std",
    "0",
];
const MAX_ENDINGS: usize = 64;

/// How far a text is one declaration.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Reach {
    Whole,
    /// More could make it one.
    Unfinished,
    /// Up to this offset.
    Until(usize),
}

pub(crate) fn reach(text: &str) -> Reach {
    read(text).map_or_else(|reach| reach, |_| Reach::Whole)
}

/// The declaration that starts as `text` does, and then ends as soon as it can. `start` is the offset of `text`.
pub(crate) fn finished(text: &str, start: u32) -> Option<Decl> {
    let mut text = format!("{text}\n");
    for _ in 0..MAX_ENDINGS {
        match reach(&text) {
            Reach::Whole => return read(&(" ".repeat(start as usize) + &text)).ok(),
            Reach::Until(_) => return None,
            Reach::Unfinished => {
                let mut longer = ENDINGS.iter().map(|ending| format!("{text} {ending}"));
                text = longer.find(|longer| !matches!(reach(longer), Reach::Until(_)))?;
            }
        }
    }
    None
}

fn read(text: &str) -> Result<Decl, Reach> {
    let mut parser = Parser::new(text).map_err(|_| Reach::Until(0))?;
    // The lexer marks such a word only once its heading is whole.
    let first = &mut parser.tokens[0];
    let block = BLOCKS.iter().find(|(word, _)| first.word.is_some_and(|own| own.as_str() == *word));
    first.kind = soft_kind(*first).or(block.map(|&(_, kind)| kind)).unwrap_or(first.kind);
    let start = parser.token().span;
    let kind = parser.peek().starts_declaration().then(|| parser.declaration().ok()).flatten();
    match (kind, parser.peek()) {
        (Some(kind), Kind::End) => Ok(Decl { span: parser.since(start), kind }),
        (None, Kind::End) => Err(Reach::Unfinished),
        _ => Err(Reach::Until(parser.token().span.start as usize)),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::syntax::{parse_script, words};

    #[test]
    fn a_real_declaration_can_be_finished_after_any_of_its_words() {
        let scripts = [include_str!("../../../proofs/effects.ecbpv"), include_str!("../../../std/traversals.ecbpv")];
        for text in scripts {
            for decl in parse_script(text).0 {
                let own = &text[decl.span.range()];
                for typed in words(own).iter().map(|word| &own[..word.span.end as usize]) {
                    let is_wrong = matches!(reach(typed), Reach::Until(_));
                    assert!(is_wrong || finished(typed, 7).is_some_and(|decl| decl.span.start == 7), "{typed}");
                }
            }
        }
        let reaches = ["lemma l : 1 == 1", "theorem l (x :", "lemma l : ) =="].map(reach);
        assert_eq!(reaches, [Reach::Whole, Reach::Unfinished, Reach::Until(10)]);
    }
}
