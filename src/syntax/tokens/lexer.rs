//! Text to tokens. What is wrong with a token is left for the parser to report, once a declaration.

use super::characters::{continues_name, is_invisible, is_space, normalise_name, plain, starts_name};
use super::soft_words::{is_soft, mark_adequate, mark_arrow, mark_block_declaration, mark_soft_words};
use super::token::{KEYWORDS, Kind, Token};
use crate::name::Name;
use crate::syntax::{BYTE_ORDER_MARK, Diagnostic, Span};
use logos::{Lexer, Logos};
use rustc_hash::FxHashMap;

/// The tokens of a text, of which the last is `End`, and its comments in the style of other languages.
pub(in crate::syntax) fn tokenize(text: &str) -> (Vec<Token>, Vec<Span>) {
    let mut tokens = Vec::with_capacity(text.len() / 2 + 1);
    let (mut words, mut comments) = (Words::default(), Vec::new());
    let mut lexer = Kind::lexer(text);
    while let Some(scanned) = lexer.next() {
        let Some(mut kind) = finish(scanned, &mut lexer) else { continue };
        let mut word = None;
        if kind == Kind::Name {
            let (word_kind, name) = words.classify_once(lexer.slice());
            (kind, word) = (word_kind, Some(name));
            if kind == Kind::Let && lexer.remainder().starts_with('!') {
                lexer.bump(1);
                kind = Kind::LetStrict;
            }
        }
        let span = lexer.span();
        let span = Span { start: span.start as u32, end: span.end as u32 };
        match kind {
            Kind::OpenBrace => mark_block_declaration(&mut tokens),
            Kind::LeftArrow => mark_arrow(&mut tokens),
            Kind::ForeignComment => {
                comments.push(span);
                continue;
            }
            _ => {}
        }
        // In `<--` and `{--`, the sign is followed by a comment.
        let is_cut =
            matches!(kind, Kind::OpenAngle | Kind::OpenBrace) && text.as_bytes()[span.start as usize].is_ascii();
        let span = if is_cut { Span { end: span.start + 1, ..span } } else { span };
        tokens.push(Token { kind, word, span, starts_arrow: false });
    }
    let end = text.len() as u32;
    tokens.push(Token { kind: Kind::End, word: None, span: Span { start: end, end }, starts_arrow: false });
    if words.has_soft {
        mark_soft_words(&mut tokens);
        mark_adequate(&mut tokens, text);
    }
    (tokens, comments)
}

/// The text that a string token stands for.
pub(in crate::syntax) fn unescape(text: &str, span: Span) -> Result<String, Diagnostic> {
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
            finish_line(lexer);
            None
        }
        Ok(Kind::LeftArrow | Kind::ForeignComment)
            if lexer.slice().ends_with('-') && lexer.remainder().starts_with('-') =>
        {
            let kind = if lexer.slice() == "<-" { Kind::OpenAngle } else { Kind::OpenBrace };
            finish_line(lexer);
            Some(kind)
        }
        Ok(Kind::Lollipop) if lexer.slice() == "-o" && lexer.remainder().starts_with(continues_name) => {
            Some(Kind::Stray)
        }
        Ok(Kind::Label) if lexer.remainder().starts_with(starts_name) => {
            finish_name(lexer);
            Some(Kind::Label)
        }
        Ok(Kind::Label | Kind::ForeignComment) => Some(finish_foreign_comment(lexer)),
        Ok(kind) => Some(kind),
        // An editor may leave a file's byte-order mark in its text.
        Err(()) if lexer.span().start == 0 && lexer.slice() == BYTE_ORDER_MARK => None,
        Err(()) => match plain(lexer.slice().chars().next()?) {
            'λ' => Some(Kind::Lambda),
            'Ω' => Some(Kind::Diverge),
            first if is_space(first) => None,
            first if starts_name(first) => Some(finish_name(lexer)),
            _ => Some(Kind::Stray),
        },
    }
}

fn finish_line(lexer: &mut Lexer<Kind>) {
    lexer.bump(lexer.remainder().find(['\n', '\r']).unwrap_or(lexer.remainder().len()));
}

/// A sign that may be meant as something else is left for the parser to report.
fn finish_foreign_comment(lexer: &mut Lexer<Kind>) -> Kind {
    let (sign, rest) = (lexer.slice(), lexer.remainder());
    let closer = match sign {
        "(*" if !rest.starts_with([')', ',']) => "*)",
        "/*" => "*/",
        "{-" => "-}",
        "#" if !rest.is_empty() && !rest.starts_with(['#', '!', ' ', '\t', '\n']) => return Kind::Stray,
        "(*" => return Kind::Stray,
        _ => {
            finish_line(lexer);
            return Kind::ForeignComment;
        }
    };
    let end = rest.find(closer).map(|end| end + closer.len());
    lexer.bump(end.unwrap_or(rest.len()));
    if end.is_some() { Kind::ForeignComment } else { Kind::UnclosedComment }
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
    let length = block_comment_length(lexer.remainder());
    lexer.bump(length.unwrap_or(lexer.remainder().len()));
    length.is_none().then_some(Kind::UnclosedComment)
}

/// From after its opening sign to its end, if it has one.
pub(super) fn block_comment_length(rest: &str) -> Option<usize> {
    let (mut offset, mut depth) = (0, 1_usize);
    while depth > 0 && offset < rest.len() {
        match rest.as_bytes()[offset..] {
            [b'/', b'-', ..] => (offset, depth) = (offset + 2, depth + 1),
            [b'-', b'/', ..] => (offset, depth) = (offset + 2, depth - 1),
            _ => offset += 1,
        }
    }
    (depth == 0).then_some(offset)
}

#[derive(Default)]
struct Words {
    /// Short words are remembered by their bytes as a number, which is quicker to compare than a string.
    short: FxHashMap<u64, (Kind, Name)>,
    /// Whether any word may be a keyword by its place.
    has_soft: bool,
}

impl Words {
    fn classify_once(&mut self, written: &str) -> (Kind, Name) {
        let mut anew = || {
            self.has_soft |= is_soft(written);
            classify(written)
        };
        if written.len() > size_of::<u64>() {
            return anew();
        }
        let key = written.bytes().fold(0, |key, byte| key << 8 | u64::from(byte));
        *self.short.entry(key).or_insert_with(anew)
    }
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
