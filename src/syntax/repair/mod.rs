//! What to type in place of another notation.
//!
//! A rule sees the words of one declaration that has an error, and never a script that is valid. It makes one
//! change, and another rule may then see to what that uncovers.

mod arms;
mod claims;
mod declarations;
mod latex;
mod names;
mod terms;
mod types;
mod words;

use super::lexer::tokenize;
use super::token::Token;
use super::{Decl, DeclKind, Diagnostic, Edit, Fix, Span};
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

const RULES: [Rule; 8] = [
    latex::commands,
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

/// Makes edits of the fixes that need the whole script, and keeps one error for each slip.
/// `text` has the declarations `decls` at their places.
pub(crate) fn complete_fixes(text: &str, decls: &[Decl], errors: Vec<Diagnostic>) -> Vec<Diagnostic> {
    let mut seen = rustc_hash::FxHashSet::default();
    let mut completed = Vec::new();
    for mut error in errors {
        let before = decls.partition_point(|decl| decl.span.start <= error.span.start);
        let own = decls[..before].last().filter(|decl| error.span.start < decl.span.end);
        let repaired =
            own.filter(|_| completed.len() < MAX_WORDS).and_then(|own| repair_meaning(text, decls, own, &error));
        let is_repaired = repaired.is_some();
        error = repaired.unwrap_or(error);
        let is_new = match (error.fix.take().map(|fix| *fix), own) {
            (Some(Fix::Declare(declaration)), Some(own)) => {
                let name = declaration.split(' ').nth(1).unwrap_or_default().to_owned();
                let is_new = seen.insert((Some(name.clone()), Vec::new()));
                // A declaration that did not parse may have been meant to declare it.
                let may_declare = |decl: &Decl| {
                    matches!(decl.kind, DeclKind::Broken(_))
                        && text[decl.span.range()]
                            .split(|letter: char| !letter.is_alphanumeric())
                            .any(|word| word == name)
                };
                if is_new && !decls[..before].iter().rev().take(MAX_WORDS).any(may_declare) {
                    error = error.edit([declaration_before(text, own, &declaration)]);
                }
                is_new
            }
            (Some(Fix::Respell(old, new)), Some(own)) => {
                if let Some(start) = text[own.span.start as usize..error.span.start as usize]
                    .trim_end_matches(['(', ' ', '\n'])
                    .strip_suffix(old)
                {
                    let start = own.span.start + start.len() as u32;
                    error = error.edit([Edit::replace(Span { start, end: start + old.len() as u32 }, new)]);
                }
                true
            }
            (Some(Fix::Edits(_)), Some(own)) if !is_repaired && is_translated(text, own) => true,
            (Some(Fix::Use(theory)), Some(_)) => {
                error = error.edit([declaration_before(text, &decls[0], &format!("use {theory}"))]);
                seen.insert((None, error.edits().to_vec()))
            }
            (Some(Fix::Edits(edits)), _) => {
                error = error.edit(edits.clone());
                seen.insert((None, edits))
            }
            _ => true,
        };
        completed.extend(is_new.then_some(error));
    }
    completed
}

/// The places in a translation are those of its source, so an edit that is meant for it would go astray.
fn is_translated(text: &str, decl: &Decl) -> bool {
    match &decl.kind {
        DeclKind::Claim(claim) if claim.translation.is_some() => true,
        DeclKind::Translation(_)
        | DeclKind::Sound(_)
        | DeclKind::Agree(..)
        | DeclKind::Eval { translation: Some(_), .. } => true,
        DeclKind::Broken(_) => false,
        _ => text[decl.span.range()].contains('@'),
    }
}

/// Another notation may parse, and be found out only by its names or its types.
fn repair_meaning(text: &str, decls: &[Decl], own: &Decl, error: &Diagnostic) -> Option<Diagnostic> {
    if matches!(own.kind, DeclKind::Broken(_)) || own.span.range().len() > 4 * MAX_WORDS {
        return None;
    }
    let words = Words::new(text, &tokenize(&text[own.span.range()]).0, own.span.start);
    let at = words.position(error.span.start);
    let is_unknown = matches!(error.fix.as_deref(), Some(Fix::Foreign | Fix::Declare(_)));
    let cells: Vec<&str> = decls
        .iter()
        .take(MAX_WORDS)
        .filter_map(|decl| match &decl.kind {
            DeclKind::Cell { name, .. } => Some(name.name.as_str()),
            _ => None,
        })
        .collect();
    let by_name =
        || claims::type_binder(&words, at).or_else(|| names::unknown(&words, at, &cells)).filter(|_| is_unknown);
    Some(latex::commands(&words, at).or_else(by_name)?.error(text, error.span))
}

fn declaration_before(text: &str, next: &Decl, declaration: &str) -> Edit {
    let before = &text[..next.span.start as usize];
    let margin = &before[before.rfind('\n').map_or(0, |end| end + 1)..];
    let is_own_line = margin.chars().all(|letter| matches!(letter, ' ' | '\t' | '>'));
    Edit::insert(
        next.span.start,
        if is_own_line { format!("{declaration}\n{margin}") } else { format!("{declaration} ") },
    )
}

impl Repair {
    fn error(self, text: &str, stuck: Span) -> Diagnostic {
        let replaced = self.edits.iter().map(|edit| edit.span).filter(|span| span.start < span.end);
        let span = replaced.min_by_key(|span| span.start).unwrap_or(stuck);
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
