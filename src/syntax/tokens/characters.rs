//! Which characters make names, and what to type for those that only look like the language's.

use crate::syntax::{Diagnostic, Span};
use std::iter::once;
use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

/// Characters that people paste or mistype: each group's name, and what to type for it.
const LOOK_ALIKES: [(&str, &str, &str); 36] = [
    ("‐‑‒−", "a hyphen or minus sign", "`-`, as in `->` and `--`"),
    ("–—―", "a dash", "`--` for a comment, or `->` for an arrow"),
    ("-", "a lone hyphen", "`->` for an arrow, `--` for a comment, or `_` inside a name"),
    ("⟶⇒⟹↦➔➝➞", "an arrow", "`->` in a type, or `.` after a bound variable"),
    ("≈∼≊⋍≌", "a sign of equivalence", "`~=`"),
    ("~", "a lone tilde", "`~=`"),
    ("≠≢≇≄!", "a sign of negation", "`refute NAME : L ~= R` to say that two terms differ"),
    ("≜≝≕", "a definition sign", "`=`"),
    ("⩵≣═", "an equality sign", "`==`"),
    ("〈〈‹⟪《❬«", "an opening angle bracket", "`<`"),
    ("〉〉›⟫》❭»", "a closing angle bracket", "`>`"),
    ("〚", "an opening white bracket", "`[[`"),
    ("〛", "a closing white bracket", "`]]`"),
    ("∗⋆✕⨯✖⊗·⋅∙•", "a multiplication sign", "`*`"),
    ("⊕➕", "a plus sign", "`+`"),
    ("∣│¦❘∥‖", "a vertical bar", "`|`"),
    ("∶꞉ː", "a colon", "`:`"),
    ("∖⧵⧹", "a backslash", "`\\`"),
    ("'’′‵‛´", "a prime or a single quotation mark", "`` ` `` to push an argument, or `\"` around a string"),
    ("″", "a double prime", "`''` after a name, or `\"` around a string"),
    ("‚‟〝〞", "a quotation mark", "`\"`"),
    ("⊥", "the bottom sign", "`diverge`"),
    ("⊤", "the top sign", "`top`"),
    ("∧", "a conjunction sign", "`&`"),
    ("♯", "a sharp sign", "`#1` or `#2`"),
    ("#", "a lone number sign", "`#1` or `#2` for a projection, or `--` for a comment"),
    ("/%", "no comment sign here", "`--` for a line comment, or `/- ... -/` for a block"),
    ("…⋯", "an ellipsis", "the term that was left out"),
    ("。", "an ideographic full stop", "`.`"),
    ("、", "an ideographic comma", "`,`"),
    ("\u{200B}\u{2060}", "a zero-width space", "a space, or nothing"),
    ("\u{200C}\u{200D}", "a zero-width joiner", "nothing"),
    ("\u{AD}", "a soft hyphen", "nothing"),
    ("\u{200E}\u{200F}\u{202A}\u{202B}\u{202C}\u{202D}\u{202E}", "a direction mark", "nothing"),
    ("\u{2066}\u{2067}\u{2068}\u{2069}", "a direction isolate", "nothing"),
    ("\u{FFFD}", "the mark of a character lost in decoding", "the character again, and save the file as UTF-8"),
];

pub(in crate::syntax) fn is_space(character: char) -> bool {
    character.is_whitespace() || character == '\u{FEFF}'
}

pub(in crate::syntax) fn starts_name(character: char) -> bool {
    character.is_alphabetic()
        && !is_combining_mark(character)
        && !matches!(plain(character), 'λ' | 'Ω')
        && !is_restyled(character)
}

pub(in crate::syntax) fn continues_name(character: char) -> bool {
    matches!(character, '0'..='9' | '_' | '\'' | '′' | '’' | '₀'..='₎')
        || starts_name(character)
        || is_combining_mark(character)
}

/// The upright form of a mathematical italic letter, and any other character itself.
pub(in crate::syntax) fn plain(character: char) -> char {
    match character {
        '\u{1D434}'..='\u{1D467}' | '\u{1D6A4}' | '\u{1D6A5}' | '\u{1D6E2}'..='\u{1D71B}' | 'ℎ' | '\u{2126}' => {
            once(character).nfkc().next().unwrap_or(character)
        }
        _ => character,
    }
}

/// One spelling for names that differ only in ligatures, italics or the composition of accents.
pub(crate) fn normalise_name(written: &str) -> String {
    let mut name = String::new();
    for character in written.chars() {
        match character {
            'ﬀ'..='ﬆ' => name.extend(once(character).nfkc()),
            _ => name.push(plain(character)),
        }
    }
    name.nfc().collect()
}

/// Whether a terminal would act on the character, or show it as a space or as nothing.
pub(in crate::syntax) fn is_invisible(character: char) -> bool {
    character.is_control()
        || (character != ' ' && is_space(character))
        || matches!(character,
            '\u{AD}' | '\u{34F}' | '\u{61C}' | '\u{115F}' | '\u{1160}' | '\u{17B4}' | '\u{17B5}' | '\u{180B}'..='\u{180F}'
            | '\u{200B}'..='\u{200F}' | '\u{2028}'..='\u{202E}' | '\u{2060}'..='\u{206F}' | '\u{2800}' | '\u{3164}'
            | '\u{FE00}'..='\u{FE0F}' | '\u{FFA0}' | '\u{E0000}'..='\u{E0FFF}')
}

/// The error for a character that the language does not have.
pub(in crate::syntax) fn stray(character: char, span: Span) -> Diagnostic {
    let code = format!("U+{:04X}", u32::from(character));
    let shown = if is_invisible(character) { code } else { format!("`{character}` ({code})") };
    let compatible: String = once(character).nfkc().collect();
    let (name, remedy) = match LOOK_ALIKES.iter().find(|(group, ..)| group.contains(character)) {
        Some((_, name, remedy)) => (format!(", {name}"), format!("type {remedy}")),
        None if character.is_control() => (", a control character".to_owned(), "remove it".to_owned()),
        None if is_combining_mark(character) => (", a combining mark".to_owned(), "put it after a letter".to_owned()),
        None if compatible.chars().ne(once(character)) => {
            (format!(", a variant of `{compatible}`"), format!("type `{compatible}`"))
        }
        None => (String::new(), "remove it, or put it in a comment".to_owned()),
    };
    Diagnostic::new(span, format!("unexpected character {shown}{name}")).help(remedy)
}

/// Bold, sans-serif, monospace and full-width letters look like plain ones, yet a paper may tell them apart.
/// Script, fraktur and double-struck letters are letters of their own.
fn is_restyled(character: char) -> bool {
    matches!(character,
        '\u{1D400}'..='\u{1D433}' | '\u{1D468}'..='\u{1D49B}' | '\u{1D5A0}'..='\u{1D6A3}'
        | '\u{1D6A8}'..='\u{1D6E1}' | '\u{1D71C}'..='\u{1D7CB}' | 'Ａ'..='ｚ')
}
