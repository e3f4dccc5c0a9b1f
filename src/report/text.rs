//! Pieces of terminal text. Styles are always written, and the output stream strips them where they are unwanted.

use crate::elaborate::shipped;
use crate::name::Name;
use crate::syntax::{Expr, print_marked};
use anstyle::{AnsiColor, Style};
use std::borrow::Cow;
use unicode_width::UnicodeWidthStr;

/// Fixed, so that a report is the same on every terminal.
pub(crate) const WIDTH: usize = 100;

pub(super) const GOOD: Style = AnsiColor::Green.on_default();
pub(super) const BAD: Style = AnsiColor::Red.on_default().bold();
pub(super) const DOUBTFUL: Style = AnsiColor::Yellow.on_default().bold();
pub(super) const STRONG: Style = Style::new().bold();

/// The text with control characters spelt out, so that none reaches a terminal.
pub(crate) fn printable(text: &str) -> Cow<'_, str> {
    if !text.chars().any(is_unprintable) {
        return text.into();
    }
    text.chars()
        .map(|letter| if is_unprintable(letter) { letter.escape_default().to_string() } else { letter.to_string() })
        .collect()
}

/// Controls, and the marks that reorder text on the screen.
pub(super) fn is_unprintable(letter: char) -> bool {
    letter.is_control() || matches!(letter, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

pub(super) fn styled(style: Style, text: &str) -> String {
    format!("{style}{text}{style:#}")
}

/// The text without its styles.
pub(super) fn plain(text: &str) -> String {
    anstream::adapter::strip_str(text).to_string()
}

/// Each line with `prefix` before it, and a line feed after it.
pub(super) fn prefixed(prefix: &str, text: &str) -> String {
    text.lines().flat_map(|line| [if line.is_empty() { prefix.trim_end() } else { prefix }, line, "\n"]).collect()
}

/// The text after a label, with its later lines under its first.
pub(super) fn labelled(label: &str, text: &str) -> String {
    format!("{label}{}", &prefixed(&" ".repeat(label.width()), text).get(label.width()..).unwrap_or("\n"))
}

/// The term, with carets under the first line of its marked part.
pub(super) fn underlined(expr: &Expr, width: usize) -> String {
    let (text, Some(mark)) = print_marked(expr, width) else { return print_marked(expr, width).0 };
    let line_start = text[..mark.start].rfind('\n').map_or(0, |at| at + 1);
    let line_end = text[mark.start..].find('\n').map_or(text.len(), |at| mark.start + at);
    let carets = "^".repeat(text[mark.start..mark.end.min(line_end)].width().max(1));
    let indent = " ".repeat(text[line_start..mark.start].width());
    format!("{}\n{indent}{}{}", &text[..line_end], styled(BAD, &carets), &text[line_end..])
}

/// `1 claim`, `2 claims`.
pub(super) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

pub(super) fn listed(names: &[impl ToString]) -> String {
    names.iter().map(ToString::to_string).collect::<Vec<_>>().join(", ")
}

/// The letter and the rest of the name of a shipped β or η law.
pub(super) fn greek(law: Name) -> Option<(char, &'static str)> {
    let (start, rest) = law.as_str().split_once('_')?;
    let letter = [("beta", 'β'), ("eta", 'η')].into_iter().find(|(word, _)| *word == start)?.1;
    shipped().laws.iter().any(|own| own.family == law).then_some((letter, rest))
}
