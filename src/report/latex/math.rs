//! Printed terms as mathematics, in McDermott and Mycroft's notation. Layout and brackets are the printer's.

use super::text::{code, foreign};
use crate::syntax::{Lexeme, RESERVED, lexemes};
use std::ops::Range;

const TYPE_WORDS: [&str; 8] = ["F", "U", "stk", "unit", "empty", "bool", "nat", "top"];
const UNDERLINE: char = '\u{332}';

/// A macro for each keyword, such as `\ecbpvNeed`.
pub(super) fn keyword_macros() -> String {
    macro_words().map(|word| format!("\\providecommand{{{}}}{{\\ecbpvKeyword{{{word}}}}}\n", keyword(word))).collect()
}

fn macro_words() -> impl Iterator<Item = &'static str> {
    RESERVED.into_iter().skip_while(|&word| word != "in").filter(|word| !["by", "using", "_"].contains(word))
}

/// Sets terms and types that share some need variables.
#[derive(Clone, Default)]
pub(super) struct Typesetter {
    /// The need variables that the statement binds.
    pub(super) free: Vec<String>,
}

/// What the tokens so far say about the next one.
#[derive(Default)]
struct Reading<'a> {
    /// Each bound name, whether `need` binds it, and the depth at which it is bound.
    bound: Vec<(&'a str, bool, usize)>,
    depth: usize,
    /// The depth at which the type that is being read began.
    in_type: Option<usize>,
    /// The last word or sign that can introduce a binder.
    binder: Option<&'a str>,
}

impl Typesetter {
    /// One formula for each line of `text`.
    pub(super) fn lines(&self, text: &str, marked: Option<Range<usize>>) -> Vec<String> {
        let (mut lines, mut reading, mut end, mut is_open) = (vec![String::new()], Reading::default(), 0, false);
        let mut tokens = lexemes(text).peekable();
        while let Some((lexeme, mut range)) = tokens.next() {
            // These are two tokens each only because the lexer has no use for them.
            if let Some((_, next)) = tokens.next_if(|(_, next)| is_one_sign(text, range.start..next.end)) {
                range.end = next.end;
            }
            let (gap, is_marked) =
                (&text[end..range.start], marked.as_ref().is_some_and(|it| it.contains(&range.start)));
            let mut line = lines.pop().unwrap_or_default();
            if is_open && (!is_marked || gap.contains('\n')) {
                line += "}";
                is_open = false;
            }
            if let Some((_, indent)) = gap.rsplit_once('\n') {
                lines.push(std::mem::replace(&mut line, format!("\\hspace{{{}ex}}", indent.len())));
            } else if !gap.is_empty() {
                line += "\\;";
            }
            if is_marked && !is_open {
                line += "\\ecbpvMarked{";
                is_open = true;
            }
            let next = tokens.peek().map_or("", |(_, next)| &text[next.clone()]);
            line += &self.token(&mut reading, lexeme, &text[range.clone()], next);
            lines.push(line + if is_open && next.is_empty() { "}" } else { "" });
            end = range.end;
        }
        lines
    }

    /// Text that is known to be short.
    pub(super) fn inline(&self, text: &str) -> String {
        self.lines(text, None).join("\\;")
    }

    pub(super) fn ty(&self, text: &str) -> String {
        self.inline(&format!(":{text}")).replacen("{:}", "", 1)
    }

    fn token<'a>(&self, reading: &mut Reading<'a>, lexeme: Lexeme, word: &'a str, next: &str) -> String {
        let is_type = reading.in_type.is_some();
        reading.take(lexeme, word, next);
        match lexeme {
            Lexeme::Name if is_type && TYPE_WORDS.contains(&word) => format!("\\ecbpvType{{{word}}}"),
            Lexeme::Name if word == "rec" && !is_type => "\\ecbpvKeyword{rec}".into(),
            Lexeme::Name if ["given", "expr"].contains(&word) && !is_type && next.starts_with(char::is_alphabetic) => {
                format!("\\ecbpvKeyword{{{word}}}")
            }
            Lexeme::Name => {
                let bound = reading.bound.iter().rev().find(|(name, ..)| *name == word);
                let is_need =
                    bound.map_or_else(|| self.free.iter().any(|name| name == word), |&(_, is_need, _)| is_need);
                name(word, is_need && !is_type)
            }
            Lexeme::Keyword if word == "_" => "\\_".into(),
            Lexeme::Keyword if word == "let!" => "\\ecbpvLet{!}".into(),
            Lexeme::Keyword if macro_words().all(|known| known != word) => format!("\\ecbpvKeyword{{{word}}}"),
            Lexeme::Keyword => format!("{{{}}}", keyword(word)),
            Lexeme::Number => word.into(),
            Lexeme::String => format!("\\text{{{}}}", code(word)),
            Lexeme::Sign => sign(word),
        }
    }
}

impl<'a> Reading<'a> {
    fn take(&mut self, lexeme: Lexeme, word: &'a str, next: &str) {
        match word {
            "(" | "[" | "{" | "<" | "[[" | "if" => self.depth += 1,
            ")" | "]" | "}" | ">" | "]]" | "else" => self.depth = self.depth.saturating_sub(1),
            ":" => self.in_type = self.in_type.or(Some(self.depth)),
            _ => {}
        }
        let ends_terms = usize::from(matches!(word, "," | "|" | "==" | "~=" | "<="));
        self.bound.retain(|&(.., depth)| depth + ends_terms <= self.depth);
        let ends_type = usize::from(matches!(word, "," | "." | "=" | "<-"));
        self.in_type = self.in_type.filter(|&depth| depth + ends_type <= self.depth);
        match (lexeme, self.binder) {
            (Lexeme::Name, Some(binder))
                if self.in_type.is_none() && (binder == "\\" || [".", ":"].contains(&next)) =>
            {
                self.bound.push((word, binder == "need", self.depth));
            }
            _ if matches!(word, "to" | "need" | "name" | "be" | "as" | "\\") => self.binder = Some(word),
            _ if word == "." || word == ")" && self.binder != Some("\\") => self.binder = None,
            _ => {}
        }
    }
}

fn is_one_sign(text: &str, range: Range<usize>) -> bool {
    let pair = &text[range.clone()];
    pair == "[]" || pair == "[[" || (pair == "]]" && text[range.end..].starts_with('@'))
}

fn keyword(word: &str) -> String {
    match word.split_at_checked(1) {
        Some(_) if word == "name" => "\\ecbpvByName".into(),
        Some((first, rest)) => format!("\\ecbpv{}{rest}", first.to_ascii_uppercase()),
        None => String::new(),
    }
}

fn sign(sign: &str) -> String {
    let set = match sign {
        "(" | ")" | "[" | "]" | "+" | "=" | ":" | "," | "." | "|" | ":=" | "@" | ";" | "!" => sign,
        "<-" => "\\leftarrow",
        "-o" => "\\ecbpvLinear",
        "{" => "\\{",
        "}" => "\\}",
        "<" => "\\langle",
        ">" => "\\rangle",
        "&" => "\\&",
        "*" => "\\times",
        "->" => "\\to",
        "=>" => "\\Rightarrow",
        "\\" => "\\ecbpvLambda",
        "==" => "\\ecbpvEqual",
        "~=" => "\\ecbpvEquivalent",
        "<=" => "\\ecbpvBelow",
        "`" => "\\ecbpvPush",
        "#1" => "\\ecbpvProjection{1}",
        "#2" => "\\ecbpvProjection{2}",
        "[]" => "\\ecbpvHole",
        "[[" => "\\ecbpvTranslateLeft",
        "]]" => "\\ecbpvTranslateRight",
        _ if let Some(label) = sign.strip_prefix('#') => {
            return format!("{{\\ecbpvProjection{{{}}}}}", name(label, false));
        }
        _ => return format!("\\text{{{}}}", code(sign)),
    };
    // As an ordinary symbol, so that the printer's spaces are the only ones.
    format!("{{{set}}}")
}

/// A name, with its last digits as a subscript and its primes as primes.
fn name(word: &str, is_need: bool) -> String {
    let plain: String = word.chars().filter(|&letter| letter != UNDERLINE).map(plain_letter).collect();
    let unprimed = plain.trim_end_matches('\'');
    let stem = unprimed.trim_end_matches(|letter: char| letter.is_ascii_digit());
    let letter = |letter: char| match letter {
        '_' => "\\_".into(),
        '\'' => "{}'".into(),
        _ if letter.is_ascii_alphanumeric() => letter.to_string(),
        _ => format!("\\text{{{}}}", foreign(letter)),
    };
    let mut set: String = stem.chars().map(letter).collect();
    if stem.chars().count() > 1 {
        set = format!("\\ecbpvName{{{set}}}");
    }
    if is_need || word.contains(UNDERLINE) {
        set = format!("\\ecbpvNeedVariable{{{set}}}");
    }
    let (digits, primes) = (&unprimed[stem.len()..], &plain[unprimed.len()..]);
    if digits.is_empty() { format!("{{{set}{primes}}}") } else { format!("{{{set}{primes}_{{{digits}}}}}") }
}

fn plain_letter(letter: char) -> char {
    match letter {
        '′' | '’' => '\'',
        '₀'..='₉' => char::from(b'0' + (letter as u32 - '₀' as u32) as u8),
        _ => letter,
    }
}
