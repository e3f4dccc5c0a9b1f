//! Text to tokens. What is wrong with a token is left for the parser to report, once a declaration.

use super::characters::{continues_name, is_invisible, is_space, normalise_name, plain, starts_name};
use super::token::{KEYWORDS, Kind, Token};
use super::{Diagnostic, Span};
use crate::name::Name;
use logos::{Lexer, Logos};
use rustc_hash::FxHashMap;

/// The tokens of a text. The last is `End`.
pub(super) fn tokenize(text: &str) -> Vec<Token> {
    let mut tokens = Vec::with_capacity(text.len() / 2 + 1);
    let mut words = FxHashMap::default();
    let mut lexer = Kind::lexer(text);
    while let Some(scanned) = lexer.next() {
        let Some(mut kind) = finish(scanned, &mut lexer) else { continue };
        let mut word = None;
        if kind == Kind::Name {
            let (word_kind, name) = classify_once(&mut words, lexer.slice());
            (kind, word) = (word_kind, Some(name));
            if kind == Kind::Let && lexer.remainder().starts_with('!') {
                lexer.bump(1);
                kind = Kind::LetStrict;
            }
        } else if kind == Kind::OpenBrace {
            mark_block_declaration(&mut tokens);
        }
        let span = lexer.span();
        tokens.push(Token { kind, word, span: Span { start: span.start as u32, end: span.end as u32 } });
    }
    let end = text.len() as u32;
    tokens.push(Token { kind: Kind::End, word: None, span: Span { start: end, end } });
    tokens
}

/// The text that a string token stands for.
pub(super) fn unescape(text: &str, span: Span) -> Result<String, Diagnostic> {
    let mut inside = text[span.range()].chars();
    inside.next();
    let end = span.end as usize - inside.next_back().map_or(0, char::len_utf8);
    let mut rest = inside.as_str();
    let mut value = String::with_capacity(rest.len());
    while let Some((before, escape)) = rest.split_once('\\') {
        value.push_str(before);
        let Some((character, after)) = escaped(escape) else {
            let start = (end - escape.len() - 1) as u32;
            let shown: String = escape.chars().take(1).filter(|&character| !is_invisible(character)).collect();
            let span = Span { start, end: start + 1 + shown.len() as u32 };
            return Err(Diagnostic::new(span, format!("`\\{shown}` is not an escape here"))
                .help(r#"a string has the escapes `\"`, `\\`, `\n` and `\u{1B}`"#));
        };
        value.push(character);
        rest = after;
    }
    value.push_str(rest);
    Ok(value)
}

/// The character that follows a backslash, and the text after it.
fn escaped(text: &str) -> Option<(char, &str)> {
    let mut characters = text.chars();
    match characters.next()? {
        'n' => Some(('\n', characters.as_str())),
        'u' => {
            let (digits, after) = characters.as_str().strip_prefix('{')?.split_once('}')?;
            Some((char::from_u32(u32::from_str_radix(digits, 16).ok()?)?, after))
        }
        quoted @ ('"' | '\\' | '“' | '”') => Some((quoted, characters.as_str())),
        _ => None,
    }
}

/// Reads the rest of what the automaton began. Comments and spaces give nothing.
fn finish(scanned: Result<Kind, ()>, lexer: &mut Lexer<Kind>) -> Option<Kind> {
    match scanned {
        Ok(Kind::Name) => Some(finish_name(lexer)),
        Ok(Kind::String) => Some(finish_string(lexer)),
        Ok(Kind::BlockComment) => finish_block_comment(lexer),
        Ok(Kind::LineComment) => {
            lexer.bump(lexer.remainder().find(['\n', '\r']).unwrap_or(lexer.remainder().len()));
            None
        }
        Ok(kind) => Some(kind),
        Err(()) => match plain(lexer.slice().chars().next()?) {
            'λ' => Some(Kind::Lambda),
            'Ω' => Some(Kind::Diverge),
            first if is_space(first) => None,
            first if starts_name(first) => Some(finish_name(lexer)),
            _ => Some(Kind::Stray),
        },
    }
}

fn finish_name(lexer: &mut Lexer<Kind>) -> Kind {
    let rest = lexer.remainder();
    if rest.as_bytes().first().is_some_and(|&next| next > b' ') {
        lexer.bump(rest.find(|character| !continues_name(character)).unwrap_or(rest.len()));
    }
    Kind::Name
}

/// A straight quote ends any string. A curly one ends only a string that a curly one began.
fn finish_string(lexer: &mut Lexer<Kind>) -> Kind {
    let curly = lexer.slice() != "\"";
    let rest = lexer.remainder();
    let mut after_backslash = false;
    for (offset, character) in rest.char_indices() {
        if matches!(character, '\n' | '\r') {
            lexer.bump(offset);
            return Kind::UnclosedString;
        }
        if !after_backslash && (character == '"' || curly && matches!(character, '“' | '”')) {
            lexer.bump(offset + character.len_utf8());
            return Kind::String;
        }
        after_backslash = !after_backslash && character == '\\';
    }
    lexer.bump(rest.len());
    Kind::UnclosedString
}

fn finish_block_comment(lexer: &mut Lexer<Kind>) -> Option<Kind> {
    let rest = lexer.remainder().as_bytes();
    let (mut offset, mut depth) = (0, 1_usize);
    while depth > 0 && offset < rest.len() {
        match rest[offset..] {
            [b'/', b'-', ..] => (offset, depth) = (offset + 2, depth + 1),
            [b'-', b'/', ..] => (offset, depth) = (offset + 2, depth - 1),
            _ => offset += 1,
        }
    }
    lexer.bump(offset);
    (depth > 0).then_some(Kind::UnclosedComment)
}

/// Short words are remembered by their bytes as a number, which is quicker to compare than a string.
fn classify_once(words: &mut FxHashMap<u64, (Kind, Name)>, written: &str) -> (Kind, Name) {
    if written.len() > size_of::<u64>() {
        return classify(written);
    }
    let key = written.bytes().fold(0, |key, byte| key << 8 | u64::from(byte));
    *words.entry(key).or_insert_with(|| classify(written))
}

fn classify(written: &str) -> (Kind, Name) {
    let normalised;
    let word = if written.is_ascii() {
        written
    } else {
        normalised = normalise_name(written);
        &normalised
    };
    let keyword = KEYWORDS.iter().find(|(keyword, _)| *keyword == word);
    (keyword.map_or(Kind::Name, |&(_, kind)| kind), Name::new(word))
}

/// Looks back from a `{` for `algebra NAME` or `translation NAME [extends NAME] [by NAME]`.
/// In a term only `of` and `choose` stand before a `{`, so neither word has to be reserved.
fn mark_block_declaration(tokens: &mut [Token]) {
    if tokens.last().is_none_or(|last| matches!(last.kind, Kind::Of | Kind::Choose)) {
        return;
    }
    let has_word = |index: Option<usize>, word: &str| {
        index.filter(|&index| tokens[index].word.is_some_and(|name| name.as_str() == word))
    };
    let mut end = tokens.len();
    if let Some(head) = has_word(end.checked_sub(2), "algebra") {
        tokens[head].kind = Kind::Algebra;
        return;
    }
    for option in ["by", "extends"] {
        end = has_word(end.checked_sub(2), option).unwrap_or(end);
    }
    if let Some(head) = has_word(end.checked_sub(2), "translation") {
        tokens[head].kind = Kind::Translation;
    }
}
