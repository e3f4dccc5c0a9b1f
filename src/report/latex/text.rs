//! A user's text in LaTeX. It stays text, and `pdflatex` can set all of it.

use unicode_normalization::UnicodeNormalization;

const ACCENTS: [(char, &str); 10] = [
    ('\u{300}', "`"),
    ('\u{301}', "'"),
    ('\u{302}', "^"),
    ('\u{303}', "~"),
    ('\u{304}', "="),
    ('\u{306}', "u"),
    ('\u{308}', "\""),
    ('\u{30A}', "r"),
    ('\u{30C}', "v"),
    ('\u{327}', "c"),
];

/// From `α` to `ω`. There is no command for omicron.
const GREEK: &str = "alpha beta gamma delta varepsilon zeta eta theta iota kappa lambda mu nu xi - pi rho varsigma \
                     sigma tau upsilon varphi chi psi omega";
const GREEK_CAPITALS: [(char, &str); 11] = [
    ('Γ', "Gamma"),
    ('Δ', "Delta"),
    ('Θ', "Theta"),
    ('Λ', "Lambda"),
    ('Ξ', "Xi"),
    ('Π', "Pi"),
    ('Σ', "Sigma"),
    ('Υ', "Upsilon"),
    ('Φ', "Phi"),
    ('Ψ', "Psi"),
    ('Ω', "Omega"),
];

/// In typewriter type, character for character.
pub(super) fn code(text: &str) -> String {
    let escaped = text.chars().map(|character| match character {
        'a'..='z' | 'A'..='Z' | '0'..='9' | '.' | '(' | ')' | '/' | '+' | '=' => character.to_string(),
        ' ' => "\\ ".into(),
        // By number, so that no package can have given it a meaning. The braces stop ligatures.
        '!'..='~' => format!("{{\\char{}}}", u32::from(character)),
        _ => foreign(character),
    });
    format!("\\ecbpvCode{{{}}}", escaped.collect::<String>())
}

/// A message, in which backquotes surround code.
pub(super) fn prose(text: &str) -> String {
    let plain = |character: char| match character {
        _ if character.is_ascii_alphanumeric() || " .,:;()'-".contains(character) => character.to_string(),
        '\n' => " ".into(),
        '"' => "''".into(),
        _ => code(&character.to_string()),
    };
    let words = |part: &str| part.chars().map(plain).collect::<String>().replace(" ''", " ``");
    let quoted = |part: &str| format!("\\ecbpvBreak{{60}}{}", code(part));
    text.split('`').enumerate().map(|(at, part)| if at % 2 == 1 { quoted(part) } else { words(part) }).collect()
}

/// A list in running text. A line that ends in it may be ragged, since its items do not hyphenate.
pub(super) fn listed(items: impl IntoIterator<Item = String>) -> String {
    items.into_iter().collect::<Vec<_>>().join(",\\ecbpvBreak{60}\\ ")
}

/// The same, with a word before the last item.
pub(super) fn conjoined(mut items: Vec<String>, word: &str) -> String {
    match items.pop() {
        Some(last) if !items.is_empty() => format!("{} {word}\\ecbpvBreak{{60}}\\ {last}", listed(items)),
        last => last.unwrap_or_default(),
    }
}

/// A character outside printable ASCII, in text mode.
pub(super) fn foreign(character: char) -> String {
    if let '₀'..='₉' = character {
        return format!("\\ensuremath{{_{}}}", u32::from(character) - u32::from('₀'));
    }
    let command = match character {
        'α'..='ω' => GREEK.split(' ').nth(character as usize - 'α' as usize).filter(|&name| name != "-"),
        '…' => Some("ldots"),
        _ => GREEK_CAPITALS.iter().find(|(capital, _)| *capital == character).map(|&(_, name)| name),
    };
    if let Some(command) = command {
        return format!("\\ensuremath{{\\{command}}}");
    }
    if let [letter, mark] = std::iter::once(character).nfd().collect::<Vec<_>>()[..]
        && letter.is_ascii_alphabetic()
        && let Some((_, accent)) = ACCENTS.iter().find(|(known, _)| *known == mark)
    {
        return format!("\\{accent}{{{letter}}}");
    }
    format!("\\ecbpvCharacter{{{:04X}}}", u32::from(character))
}
