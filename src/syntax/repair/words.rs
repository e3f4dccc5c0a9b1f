//! The words of one declaration, and how far its brackets and terms reach, without parsing it.

use crate::syntax::tokens::token::{Kind, Token};
use crate::syntax::{Edit, Span};

/// Signs of other notations that the lexer reads as several.
const SIGNS: [&str; 15] =
    [">>=", "=<<", "<*", "<|>", "===", "==>", "|->", "<->", "=>", "|-", "::", "~~", ";;", "!=", "/="];

const ARROWS: [&str; 10] = ["->", "→", "=>", "⇒", "↦", "|->", "⟶", "⟹", "==>", "⟼"];

#[derive(Clone, Copy)]
struct Word<'t> {
    text: &'t str,
    kind: Kind,
    span: Span,
}

/// Past either end, each word is empty.
pub(super) struct Words<'t> {
    text: &'t str,
    words: Vec<Word<'t>>,
}

impl<'t> Words<'t> {
    /// The spans of `tokens` count from the offset `start` of `text`.
    pub(super) fn new(text: &'t str, tokens: &[Token], start: u32) -> Self {
        let mut words: Vec<Word> = Vec::new();
        for token in tokens.iter().filter(|token| token.kind != Kind::End) {
            let (mut span, mut kind) =
                (Span { start: start + token.span.start, end: start + token.span.end }, token.kind);
            if words.last().is_some_and(|last| span.start < last.span.end) {
                continue;
            }
            let (before, rest) = text.split_at(span.start as usize);
            let is_then = rest.starts_with(">> ") && before.ends_with(char::is_whitespace);
            if let Some(sign) = SIGNS.into_iter().find(|sign| rest.starts_with(sign)).or(is_then.then_some(">>")) {
                (span.end, kind) = (span.start + sign.len() as u32, Kind::Stray);
            }
            words.push(Word { text: &text[span.range()], kind, span });
        }
        Self { text, words }
    }

    pub(super) fn len(&self) -> usize {
        self.words.len()
    }

    /// Of the word at this offset, or the first after it.
    pub(super) fn position(&self, offset: u32) -> usize {
        self.words.partition_point(|word| word.span.end <= offset)
    }

    pub(super) fn text(&self, at: usize) -> &'t str {
        self.words.get(at).map_or("", |word| word.text)
    }

    pub(super) fn kind(&self, at: usize) -> Kind {
        self.words.get(at).map_or(Kind::End, |word| word.kind)
    }

    pub(super) fn span(&self, at: usize) -> Span {
        let end = self.words.last().map_or(0, |last| last.span.end);
        self.words.get(at).map_or(Span { start: end, end }, |word| word.span)
    }

    /// Of the words from `first` up to, and without, `end`.
    pub(super) fn stretch(&self, first: usize, end: usize) -> Span {
        Span { start: self.span(first).start, end: self.span(before(end)).end.max(self.span(first).start) }
    }

    pub(super) fn quoted(&self, first: usize, end: usize) -> &'t str {
        &self.text[self.stretch(first, end).range()]
    }

    pub(super) fn is(&self, at: usize, texts: &[&str]) -> bool {
        texts.contains(&self.text(at))
    }

    pub(super) fn is_arrow(&self, at: usize) -> bool {
        self.is(at, &ARROWS)
    }

    pub(super) fn is_relation(&self, at: usize) -> bool {
        matches!(self.kind(at), Kind::Equal | Kind::Equivalent | Kind::Below) || self.is(at, &["=", "===", "≈", "~"])
    }

    /// Whether nothing stands between this word and the one before.
    pub(super) fn is_joined(&self, at: usize) -> bool {
        (1..self.len()).contains(&at) && self.span(at - 1).end == self.span(at).start
    }

    pub(super) fn starts_line(&self, at: usize) -> bool {
        at == 0
            || (at < self.len()
                && self.text[self.span(at - 1).end as usize..self.span(at).start as usize].contains('\n'))
    }

    /// Whether the name here is given a meaning anywhere in the declaration.
    pub(super) fn is_bound(&self, at: usize) -> bool {
        (0..self.len()).filter(|&other| self.text(other) == self.text(at)).any(|other| {
            let binds = matches!(
                self.kind(before(other)),
                Kind::Lambda | Kind::To | Kind::Need | Kind::ByName | Kind::Be | Kind::As | Kind::Let
            );
            binds || (self.kind(other + 1) == Kind::Colon && other > 1)
        })
    }

    pub(super) fn replace(&self, at: usize, text: &str) -> Edit {
        Edit::replace(self.span(at), text)
    }

    /// Replaces these words, with the spaces on both sides of them.
    pub(super) fn splice(&self, first: usize, end: usize, text: &str) -> Edit {
        let start = if first == 0 { self.span(0).start } else { self.span(first - 1).end };
        Edit::replace(Span { start, end: self.span(end).start.max(start) }, text)
    }

    /// Removes these words, with the space before them.
    pub(super) fn remove(&self, first: usize, end: usize) -> Edit {
        let start =
            if first == 0 || self.starts_line(first) { self.span(first).start } else { self.span(first - 1).end };
        Edit::replace(Span { start, ..self.stretch(first, end) }, "")
    }

    /// A word in place of this one, with a space on each side that would otherwise run into a name.
    pub(super) fn respell(&self, at: usize, text: &str) -> Edit {
        let space = |next: usize| if self.is_joined(next) { " " } else { "" };
        let is_word = |letter: char| letter.is_alphanumeric();
        let before = if text.starts_with(is_word) && self.text(before(at)).ends_with(is_word) { space(at) } else { "" };
        let after = if text.ends_with(is_word) && self.text(at + 1).starts_with(is_word) { space(at + 1) } else { "" };
        self.replace(at, &format!("{before}{text}{after}"))
    }

    pub(super) fn insert_before(&self, at: usize, text: &str) -> Edit {
        Edit::insert(self.span(at).start, text)
    }

    pub(super) fn insert_after(&self, at: usize, text: &str) -> Edit {
        Edit::insert(self.span(at).end, text)
    }

    /// The position after this word or, if it opens a bracket, after what closes that.
    pub(super) fn skip(&self, at: usize) -> usize {
        let mut depth = 0;
        for next in at..self.len() {
            depth += self.nesting(next);
            if depth <= 0 {
                return next + 1;
            }
        }
        self.len().max(at + 1)
    }

    /// The innermost bracket that is open at this word.
    pub(super) fn opener(&self, at: usize) -> Option<usize> {
        let mut depth = 0;
        (0..at.min(self.len())).rev().find(|&earlier| {
            depth += self.nesting(earlier);
            depth > 0
        })
    }

    /// This word and those after it inside the same bracket, without what other brackets hold.
    pub(super) fn level(&self, from: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(from), |&at| Some(self.skip(at)))
            .take_while(|&at| at < self.len() && self.nesting(at) >= 0)
    }

    /// The words before this one inside the same bracket, nearest first. A pair of brackets counts as its opener.
    pub(super) fn level_before(&self, at: usize) -> impl Iterator<Item = usize> + use<> {
        let earlier = self.level(self.opener(at).map_or(0, |opener| opener + 1)).take_while(|&word| word < at);
        earlier.collect::<Vec<_>>().into_iter().rev()
    }

    /// The end of the term that starts here.
    pub(super) fn end_of_term(&self, start: usize) -> usize {
        let (mut awaited, mut end) = (0, start);
        for at in self.level(start) {
            match self.kind(at) {
                Kind::If => awaited += 2,
                Kind::Let | Kind::LetStrict | Kind::Case | Kind::Match | Kind::Read => awaited += 1,
                Kind::Then | Kind::Else | Kind::In | Kind::Be | Kind::Of | Kind::As if awaited > 0 => awaited -= 1,
                Kind::Is if awaited > 0 => {}
                Kind::Then | Kind::Else | Kind::In | Kind::Be | Kind::Of | Kind::As => break,
                Kind::By | Kind::Using | Kind::Comma | Kind::Bar => break,
                _ if self.is_relation(at) || self.is(at, &["end"]) => break,
                _ => {}
            }
            end = self.skip(at);
        }
        end
    }

    /// The end of the application that starts here.
    pub(super) fn end_of_operand(&self, start: usize) -> usize {
        if self.kind(start).starts_open() {
            return self.end_of_term(start);
        }
        self.level(start).take_while(|&at| self.is_in_operand(at)).last().map_or(start, |last| self.skip(last))
    }

    /// The start of the application that ends before this word.
    pub(super) fn start_of_operand(&self, end: usize) -> usize {
        self.level_before(end).take_while(|&at| self.is_in_operand(at)).last().unwrap_or(end)
    }

    /// The end of the atom that starts here.
    pub(super) fn end_of_atom(&self, start: usize) -> usize {
        let has_holes = self.kind(start) == Kind::Name && self.kind(start + 1) == Kind::OpenBracket;
        self.skip(start + usize::from(has_holes))
    }

    /// The first `:` outside brackets.
    pub(super) fn colon(&self) -> Option<usize> {
        self.level(0).find(|&at| self.kind(at) == Kind::Colon)
    }

    pub(super) fn is_claim(&self) -> bool {
        matches!(self.kind(0), Kind::Lemma | Kind::Refute | Kind::Axiom | Kind::Theorem)
            || self.is(0, &["theorem", "proposition", "corollary"])
    }

    pub(super) fn is_source(&self) -> bool {
        self.kind(2) == Kind::In
    }

    /// Whether a type is being read at this word.
    pub(super) fn is_in_type(&self, mut at: usize) -> bool {
        let own_colon = self.colon().filter(|_| self.is_claim() || matches!(self.kind(0), Kind::Eval | Kind::Prop));
        loop {
            let ends = |word: &usize| {
                matches!(self.kind(*word), Kind::Colon | Kind::Dot | Kind::Is) || self.is_relation(*word)
            };
            let opener = self.opener(at);
            match (self.level_before(at).find(ends), opener) {
                (Some(word), None) if self.kind(word) == Kind::Is => {
                    return matches!(self.kind(0), Kind::Type | Kind::Ctype);
                }
                (Some(word), _) => {
                    let is_hypothesis = opener.is_some_and(|opener| self.is(opener + 1, &["given"]));
                    return self.kind(word) == Kind::Colon && Some(word) != own_colon && !is_hypothesis;
                }
                (None, Some(opener)) => at = opener,
                (None, None) => return false,
            }
        }
    }

    /// A name like `stem` that the declaration does not have.
    pub(super) fn fresh(&self, stem: &str) -> String {
        let mut name = stem.to_owned();
        while self.words.iter().any(|word| word.text == name) {
            name.push('\'');
        }
        name
    }

    fn is_in_operand(&self, at: usize) -> bool {
        let kind = self.kind(at);
        let is_part = matches!(
            kind,
            Kind::First | Kind::Second | Kind::Label | Kind::String | Kind::Print | Kind::Of | Kind::OpenBrace
        );
        (is_part || kind.starts_atom() || kind.starts_prefix()) && !self.is(at, &["or", "end"])
    }

    fn nesting(&self, at: usize) -> i32 {
        match self.kind(at) {
            Kind::OpenParen | Kind::OpenBracket | Kind::OpenBrace | Kind::OpenDouble | Kind::OpenAngle => 1,
            Kind::CloseParen | Kind::CloseBracket | Kind::CloseBrace | Kind::CloseDouble | Kind::CloseAngle => -1,
            _ => 0,
        }
    }
}

/// The position before this one. That before the first is past the end.
pub(super) fn before(at: usize) -> usize {
    at.checked_sub(1).unwrap_or(usize::MAX / 2)
}
