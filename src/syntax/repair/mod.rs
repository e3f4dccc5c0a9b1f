//! What to type in place of another notation.
//!
//! A rule sees the words of one declaration that has an error, and never a script that is valid. It makes one
//! change, and another rule may then see to what that uncovers.

mod absent;
mod arms;
mod claims;
mod completion;
mod declarations;
mod latex;
mod names;
mod sequences;
mod substitution;
mod terms;
mod types;
mod words;

use super::tokens::token::Token;
use super::{Diagnostic, Edit, Span};
pub(crate) use completion::complete_fixes;
use words::Words;

/// The longest text that a help quotes.
const QUOTED: usize = 90;

/// A longer declaration was not typed by hand, and the rules may take the square of its length.
const MAX_WORDS: usize = 4_000;

/// What is wrong, and how to mend it.
struct Repair {
    message: String,
    edits: Vec<Edit>,
    /// Where the edits are not certain enough to be made, or are not what to show.
    help: Option<String>,
}

/// Looks at the words around the one at which reading stopped.
type Rule = fn(&Words, usize) -> Option<Repair>;

const RULES: [Rule; 9] = [
    latex::commands,
    absent::form,
    declarations::outline,
    claims::statement,
    arms::matching,
    types::written_type,
    terms::term,
    names::before,
    terms::operand,
];

fn repair(message: impl Into<String>, edits: impl IntoIterator<Item = Edit>) -> Option<Repair> {
    Some(Repair { message: message.into(), edits: edits.into_iter().collect(), help: None })
}

fn advice(message: impl Into<String>, help: impl Into<String>) -> Option<Repair> {
    Some(Repair { message: message.into(), edits: Vec::new(), help: Some(help.into()) })
}

/// The error of a declaration whose parsing stopped at the offset `stuck`, if a rule knows its notation.
pub(super) fn repair_syntax(text: &str, tokens: &[Token], stuck: u32) -> Option<Diagnostic> {
    let words = Words::new(text, Some(tokens).filter(|tokens| (1..=MAX_WORDS).contains(&tokens.len()))?, 0);
    let stuck = words.position(stuck);
    let found = RULES.iter().find_map(|rule| rule(&words, stuck))?;
    Some(found.error(text, words.span(stuck.min(words.len() - 1))))
}

pub(super) fn foreign_comment(text: &str, span: Span) -> Diagnostic {
    let comment = &text[span.range()];
    let part = |start: usize, end: usize| Span { start: span.start + start as u32, end: span.start + end as u32 };
    if !["(*", "/*", "{-"].iter().any(|opener| comment.starts_with(opener)) {
        let sign = part(0, comment.len() - comment.trim_start_matches(['%', '#', '/']).len());
        let message = format!("`{}` starts no comment here", &text[sign.range()]);
        return Diagnostic::new(sign, message).help("write `--`").replace("--");
    }
    let (opener, closer) = (part(0, 2), part(comment.len() - 2, comment.len()));
    let error = Diagnostic::new(opener, format!("`{}` starts no comment here", &comment[..2])).help("write `/- … -/`");
    let inside = &comment[2..comment.len() - 2];
    if inside.contains("/-") || inside.contains("-/") || inside.ends_with('/') {
        return error;
    }
    error.edit([Edit::replace(opener, "/-"), Edit::replace(closer, "-/")])
}

impl Repair {
    fn error(self, text: &str, stuck: Span) -> Diagnostic {
        let replaced = self.edits.iter().map(|edit| edit.span).filter(|span| span.start < span.end);
        let mut span = replaced.min_by_key(|span| span.start).unwrap_or(stuck);
        let words = text[span.range()].trim_start();
        if !words.is_empty() {
            span.start = span.end - words.len() as u32;
        }
        let error = Diagnostic::new(span, self.message).edit(self.edits);
        let help = self.help.or_else(|| help_of(text, error.edits()));
        Diagnostic { help, ..error }
    }
}

/// The text to type.
fn help_of(text: &str, edits: &[Edit]) -> Option<String> {
    let (first, last) = (edits.first()?, edits.last()?);
    let is_repeated = edits.iter().all(|edit| edit.text == first.text);
    let typed = if is_repeated { first.text.clone() } else { Edit::apply(edits, text, first.span.to(last.span)) };
    let typed = typed.split_whitespace().collect::<Vec<_>>().join(" ");
    Some(match typed.len() {
        0 => "remove it".into(),
        1..=QUOTED if typed.contains('`') => format!("write `` {typed} ``"),
        1..=QUOTED => format!("write `{typed}`"),
        _ => format!("write `{}…`; `ecbpv fix` makes the change", &typed[..typed.floor_char_boundary(QUOTED)]),
    })
}
