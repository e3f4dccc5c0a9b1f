//! A text's words and comments, for the rooms that need no grammar.

use super::lexer::{block_comment_length, tokenize};
use super::token::Kind;
use crate::name::Name;
use crate::syntax::Span;
use std::ops::Range;

/// A word or a sign.
#[derive(Clone, Copy)]
pub(crate) struct Word {
    pub(crate) span: Span,
    /// Absent for a sign or a reserved word.
    pub(crate) name: Option<Name>,
}

pub(crate) fn words(text: &str) -> Vec<Word> {
    let tokens = tokenize(text).0.into_iter().filter(|token| token.kind != Kind::End);
    tokens.map(|token| Word { span: token.span, name: token.word.filter(|_| token.kind == Kind::Name) }).collect()
}

/// Those of the words that start within a span.
pub(crate) fn words_within(words: &[Word], span: Span) -> &[Word] {
    let [first, last] = [span.start, span.end].map(|bound| words.partition_point(|word| word.span.start < bound));
    &words[first..last]
}

/// Those of a script, in order.
pub(crate) fn comments(text: &str) -> Vec<Range<usize>> {
    let (mut found, mut start) = (Vec::new(), 0);
    for token in tokenize(text).0 {
        let between = comments_between_tokens(&text[start..token.span.start as usize]);
        found.extend(between.map(|comment| start + comment.start..start + comment.end));
        start = token.span.end as usize;
    }
    found
}

pub(in crate::syntax) fn comments_between_tokens(gap: &str) -> impl Iterator<Item = Range<usize>> {
    let mut done = 0;
    std::iter::from_fn(move || {
        let start = done + gap[done..].find(['-', '/'])?;
        let length = match gap[start..].strip_prefix("/-") {
            Some(rest) => block_comment_length(rest).map(|length| length + 2),
            None => gap[start..].find(['\n', '\r']),
        };
        done = length.map_or(gap.len(), |length| start + length);
        Some(start..done)
    })
}

/// Whether a comment or a string is still open where the text ends.
pub(crate) fn ends_in_prose(text: &str) -> bool {
    let tokens = tokenize(&format!("{text} ;")).0;
    !matches!(tokens[..], [.., last, _] if last.span.start as usize > text.len())
}
