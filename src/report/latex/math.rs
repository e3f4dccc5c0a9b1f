//! Printed text as rows of mathematics. The printer decides the brackets and the arms, and TeX breaks the lines.

use super::symbols::{keyword, name, numeral, sign, string};
use crate::syntax::{Lexeme, lexemes};
use std::ops::Range;

const TYPE_WORDS: [&str; 8] = ["F", "U", "stk", "unit", "empty", "bool", "nat", "top"];
/// These are keywords only by their place.
const SOFT_WORDS: [&str; 3] = ["rec", "callcc", "throw"];
const DECLARING_WORDS: [&str; 11] =
    ["algebra", "expr", "extends", "given", "grades", "model", "numeral", "passes", "run", "strategy", "var"];
const BINDING_WORDS: [&str; 6] = ["to", "need", "name", "be", "as", "\\"];
/// In characters of the script.
const MAX_INDENT: usize = 16;

/// Sets terms and types that share some need variables.
#[derive(Clone, Default)]
pub(super) struct Typesetter {
    /// The need variables that the statement binds.
    pub(super) free: Vec<String>,
    /// Whether the text is a whole declaration, where a type need not follow a colon.
    pub(super) is_declaration: bool,
}

/// What starts on a line of its own.
#[derive(Default)]
pub(super) struct Row {
    pub(super) indent: usize,
    pub(super) math: String,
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
    previous: &'a str,
}

impl Typesetter {
    pub(super) fn rows(&self, text: &str, marked: Option<Range<usize>>) -> Vec<Row> {
        let (mut rows, mut row, mut reading, mut end) = (Vec::new(), Row::default(), Reading::default(), 0);
        // To point at the whole says nothing.
        let marked = marked.filter(|marked| marked.len() < text.len()).unwrap_or_default();
        let (tokens, mut mark_start) = (tokens(text), None);
        for (position, (lexeme, range)) in tokens.iter().enumerate() {
            let (gap, word) = (&text[end..range.start], &text[range.clone()]);
            let next = tokens.get(position + 1).map(|(_, next)| next.clone());
            let indent = gap.rsplit_once('\n').map(|(_, indent)| indent.len().min(MAX_INDENT));
            match indent.filter(|&indent| reading.starts_row(word) || (indent < row.indent && word != "}")) {
                Some(indent) => rows.push(std::mem::replace(&mut row, Row { indent, math: String::new() })),
                None if gap.is_empty() || matches!(word, "}" | "]]") || reading.previous == "[[" => {}
                None => row.math += &reading.space(word),
            }
            if marked.contains(&range.start) {
                mark_start.get_or_insert((rows.len(), row.math.len()));
            }
            row.math += &self.token(&mut reading, *lexeme, word, next.clone().map_or("", |next| &text[next]));
            match mark_start.take_if(|_| next.is_none_or(|next| !marked.contains(&next.start))) {
                Some((first, start)) if first == rows.len() => {
                    row.math.insert_str(start, "\\ecbpvMarked{");
                    row.math += "}";
                }
                Some((first, start)) => {
                    rows[first].math.insert_str(start, "\\ecbpvMarkStart ");
                    row.math += "\\ecbpvMarkEnd ";
                }
                None => {}
            }
            end = range.end;
        }
        rows.push(row);
        rows
    }

    /// As one formula.
    pub(super) fn formula(&self, text: &str) -> String {
        self.rows(text, None).into_iter().map(|row| row.math).collect::<Vec<_>>().join("\\ecbpvBreak{0}\\;")
    }

    pub(super) fn ty(&self, text: &str) -> String {
        self.formula(&format!(":{text}")).replacen("{:}", "", 1)
    }

    fn token<'a>(&self, reading: &mut Reading<'a>, lexeme: Lexeme, word: &'a str, next: &str) -> String {
        let (is_type, previous) = (reading.in_type.is_some(), reading.previous);
        reading.take(lexeme, word, next);
        let bound = reading.bound.iter().rev().find(|(name, ..)| *name == word);
        let is_soft = SOFT_WORDS.contains(&word) || (self.is_declaration && DECLARING_WORDS.contains(&word));
        match lexeme {
            Lexeme::Name | Lexeme::Keyword if previous == "@" => format!("_{{{}}}", name(word, false)),
            Lexeme::Sign if word == "@" => String::new(),
            Lexeme::Name if TYPE_WORDS.contains(&word) && (is_type || self.is_declaration) => {
                format!("\\ecbpvType{{{word}}}")
            }
            // An effect, as in `F<diveff>`.
            Lexeme::Name if is_type && word.len() > 1 && matches!(previous, "<" | ",") && matches!(next, "," | ">") => {
                keyword(word)
            }
            Lexeme::Name if is_soft && !is_type && bound.is_none() => keyword(word),
            Lexeme::Name => {
                let is_free = || self.free.iter().any(|name| name == word);
                name(word, !is_type && bound.map_or_else(is_free, |&(_, is_need, _)| is_need))
            }
            Lexeme::Keyword => keyword(word),
            Lexeme::Number => numeral(word),
            Lexeme::String => string(word),
            Lexeme::Sign => sign(word),
        }
    }
}

impl<'a> Reading<'a> {
    /// Whether a line break of the printer's shows the structure, and so is kept.
    fn starts_row(&self, word: &str) -> bool {
        matches!(self.previous, "{" | ";" | "=" | ":") || matches!(word, "|" | "else" | "==" | "~=" | "<=")
    }

    /// The space before a word, with how bad a place it is to end a line.
    fn space(&self, word: &str) -> String {
        let penalty = match (self.previous, word) {
            ("\\" | "to" | "be" | "as" | "need" | "name" | "|" | "]]", _) | (_, ":") => return "\\;".into(),
            (_, "|" | "else" | "==" | "~=" | "<=") | ("=", _) => 0,
            ("." | ";" | "in", _) => 20,
            ("," | "then", _) => 40,
            ("->" | "=>", _) | (_, "then" | "+") => 100,
            (":" | "force" | "thunk" | "return" | "if" | "else" | "case" | "let" | "print" | "F" | "U", _) => 400,
            _ => 200,
        };
        // The sign between two arms is further out than either.
        let depth = self.depth.saturating_sub(usize::from(matches!(word, "|" | "else")));
        // TeX reads only so long a line of its input.
        format!("\\ecbpvBreak{{{}}}\\;{}", penalty + 40 * depth.min(8), if penalty <= 40 { "\n" } else { "" })
    }

    fn take(&mut self, lexeme: Lexeme, word: &'a str, next: &str) {
        match word {
            "(" | "[" | "{" | "<" | "[[" | "if" => self.depth += 1,
            ")" | "]" | "}" | ">" | "]]" | "else" => self.depth = self.depth.saturating_sub(1),
            ":" => self.in_type = self.in_type.or(Some(self.depth)),
            _ => {}
        }
        let ends_terms = usize::from(matches!(word, "," | "|" | "==" | "~=" | "<=") || (word == ";" && next == "[["));
        self.bound.retain(|&(.., depth)| depth + ends_terms <= self.depth);
        let ends_type = usize::from(matches!(word, "," | "." | "=" | "<-" | ";"));
        self.in_type = self.in_type.filter(|&depth| depth + ends_type <= self.depth);
        match (lexeme, self.binder) {
            (Lexeme::Name, Some(binder))
                if self.in_type.is_none() && (binder == "\\" || [".", ":"].contains(&next)) =>
            {
                self.bound.push((word, binder == "need", self.depth));
            }
            _ if BINDING_WORDS.contains(&word) && self.previous != "@" => self.binder = Some(word),
            _ if word == "." || word == "{" || word == ")" && self.binder != Some("\\") => self.binder = None,
            _ => {}
        }
        self.previous = word;
    }
}

/// The lexer's, but `[]`, `[[` and the `]]` that closes it are one sign each.
fn tokens(text: &str) -> Vec<(Lexeme, Range<usize>)> {
    let (mut all, mut joined, mut are_double) = (lexemes(text).peekable(), Vec::new(), Vec::new());
    while let Some((lexeme, mut range)) = all.next() {
        let is_one = |pair: &str| matches!(pair, "[]" | "[[") || (pair == "]]" && are_double.last() == Some(&true));
        // In `N[[[e]]@cbv]`, the first bracket is a single one.
        let is_fill = text[range.start..].starts_with("[[[") && text[..range.start].ends_with(char::is_alphanumeric);
        if let Some((_, next)) = all.next_if(|(_, next)| !is_fill && is_one(&text[range.start..next.end])) {
            range.end = next.end;
        }
        match &text[range.clone()] {
            open @ ("[" | "[[") => are_double.push(open == "[["),
            "]" | "]]" => _ = are_double.pop(),
            _ => {}
        }
        joined.push((lexeme, range));
    }
    joined
}
