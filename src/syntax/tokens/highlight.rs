//! Splits printed text into words and signs, for formats that set them in different type.

use super::lexer::tokenize;
use super::token::Kind;
use std::ops::Range;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Lexeme {
    Keyword,
    Name,
    Number,
    String,
    Sign,
}

/// The tokens of a text, without the spaces and comments between them.
pub(crate) fn lexemes(text: &str) -> impl Iterator<Item = (Lexeme, Range<usize>)> + use<> {
    let tokens = tokenize(text).0;
    (1..tokens.len()).map(move |next| {
        let (token, next_starts_arrow) = (tokens[next - 1], tokens[next].starts_arrow);
        let lexeme = match token.kind {
            Kind::Name if token.starts_arrow && next_starts_arrow => Lexeme::Keyword,
            Kind::Name => Lexeme::Name,
            Kind::Number => Lexeme::Number,
            Kind::String => Lexeme::String,
            _ if token.word.is_some() => Lexeme::Keyword,
            _ => Lexeme::Sign,
        };
        (lexeme, token.span.range())
    })
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_textmate_grammar_has_every_reserved_word() {
        let grammar: serde_json::Value =
            serde_json::from_str(include_str!("../../../editors/vscode/syntaxes/ecbpv.tmLanguage.json")).unwrap();
        let patterns = grammar["patterns"].as_array().unwrap().iter().filter_map(|pattern| pattern["match"].as_str());
        let words: Vec<&str> = patterns.flat_map(|pattern| pattern.split(['(', '|', ')'])).collect();
        for word in crate::syntax::RESERVED {
            assert!(word == "_" || words.contains(&word), "{word}");
        }
    }
}
