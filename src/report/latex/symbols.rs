//! Single words and signs as mathematics, in McDermott and Mycroft's notation.

use super::text::{code, foreign};
use crate::syntax::RESERVED;

const UNDERLINE: char = '\u{332}';
/// A line may break in a string or a numeral after this many characters.
const PIECE: usize = 16;

/// A macro for each keyword, such as `\ecbpvNeed`.
pub(super) fn keyword_macros() -> String {
    let definition = |word| format!("\\providecommand{{{}}}{{\\ecbpvKeyword{{{word}}}}}\n", keyword_macro(word));
    macro_words().map(definition).collect()
}

fn macro_words() -> impl Iterator<Item = &'static str> {
    RESERVED.into_iter().skip_while(|&word| word != "in").filter(|word| !["by", "using", "_"].contains(word))
}

pub(super) fn keyword(word: &str) -> String {
    match word {
        "_" => "\\_".into(),
        "let!" => "\\ecbpvLet{!}".into(),
        _ if macro_words().any(|known| known == word) => format!("{{{}}}", keyword_macro(word)),
        _ => format!("\\ecbpvKeyword{{{word}}}"),
    }
}

pub(super) fn string(text: &str) -> String {
    in_pieces(text, |piece| format!("\\text{{{}}}", code(piece)))
}

pub(super) fn numeral(digits: &str) -> String {
    in_pieces(digits, str::to_owned)
}

fn in_pieces(text: &str, set: impl Fn(&str) -> String) -> String {
    let words = text.split_inclusive(' ').map(|word| word.chars().collect::<Vec<char>>());
    let pieces =
        words.flat_map(|word| word.chunks(PIECE).map(|piece| set(&String::from_iter(piece))).collect::<Vec<_>>());
    pieces.collect::<Vec<_>>().join("\\ecbpvBreak{900}")
}

fn keyword_macro(word: &str) -> String {
    match word.split_at_checked(1) {
        Some(_) if word == "name" => "\\ecbpvByName".into(),
        Some((first, rest)) => format!("\\ecbpv{}{rest}", first.to_ascii_uppercase()),
        None => String::new(),
    }
}

pub(super) fn sign(sign: &str) -> String {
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
        "…" => "\\ldots",
        _ => return string(sign),
    };
    // As an ordinary symbol, so that the printer's spaces are the only ones.
    format!("{{{set}}}")
}

/// A name, with its last digits as a subscript and its primes as primes.
pub(super) fn name(word: &str, is_need: bool) -> String {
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
