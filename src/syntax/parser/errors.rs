//! What the parser says when it is stuck, and where it starts again.

use super::{Failed, Parser};
use crate::syntax::repair::repair_syntax;
use crate::syntax::tokens::characters::stray;
use crate::syntax::tokens::soft_words::heading;
use crate::syntax::tokens::token::{KEYWORDS, Kind, Token};
use crate::syntax::{Diagnostic, MAX_NESTING, Span};
use std::ops::Range;

const LONGEST_QUOTED_TOKEN: usize = 40;

impl Parser<'_> {
    #[cold]
    pub(super) fn fail(&mut self, error: Diagnostic) -> Failed {
        self.errors.push(error);
        Failed
    }

    #[cold]
    #[inline(never)]
    pub(super) fn unexpected(&mut self, expected: &str) -> Failed {
        let error = self.bad_token().unwrap_or_else(|| self.mismatch(expected));
        self.fail(error)
    }

    #[cold]
    #[inline(never)]
    pub(super) fn unclosed(&mut self, expected: &str, opener: Span) -> Failed {
        let error = self.bad_token().unwrap_or_else(|| self.mismatch(expected).related(opener, "opened here"));
        self.fail(error)
    }

    #[cold]
    #[inline(never)]
    pub(super) fn not_a_name(&mut self, expected: &str) -> Failed {
        match self.token().word {
            Some(word) if self.peek() != Kind::Wildcard && !self.at_next_declaration() => {
                let message = format!("expected {expected}, found the reserved word `{word}`");
                self.fail(Diagnostic::new(self.token().span, message).help(format!("rename it, say to `{word}'`")))
            }
            _ => self.unexpected(expected),
        }
    }

    #[cold]
    #[inline(never)]
    pub(super) fn too_deep(&mut self) -> Failed {
        let message = format!("this nests deeper than the nesting limit of {MAX_NESTING} levels");
        self.fail(Diagnostic::new(self.token().span, message).help("name parts of it with `def`"))
    }

    /// Skips to the next declaration.
    pub(super) fn recover(&mut self) {
        while !self.at_next_declaration() {
            // A bracket that was never closed has kept this word from being marked.
            match self.starts_line(self.token()).then(|| heading(&self.tokens, self.next)).flatten() {
                Some((kind, _)) => self.tokens[self.next].kind = kind,
                None => self.next += 1,
            }
        }
        (self.depth, self.peak, self.in_clause, self.stops_at_semicolon) = (0, 0, false, false);
    }

    /// If the last error comes of another notation, says that instead. `stuck` is where in `tokens` it arose.
    pub(super) fn repair(&mut self, tokens: Range<usize>, stuck: usize) {
        let is_limit = self.errors.last().is_some_and(|error| error.message.contains("limit"));
        let stuck = self.tokens[stuck].span.start;
        if let Some(repaired) = repair_syntax(self.text, &self.tokens[tokens], stuck).filter(|_| !is_limit) {
            self.errors.pop();
            self.errors.push(repaired);
        }
    }

    /// A declaration's keyword may also be a binder's role, a clause's, or a misused name.
    fn at_next_declaration(&self) -> bool {
        let previous = self.next.checked_sub(1).map(|index| self.tokens[index].kind);
        match (previous, self.peek()) {
            (_, Kind::End) => true,
            (Some(Kind::OpenParen), Kind::Cell) | (Some(Kind::OpenBrace | Kind::Semicolon), Kind::Type) => false,
            (Some(Kind::OpenBrace | Kind::Semicolon), Kind::Data | Kind::Def) if self.in_clause => false,
            (_, Kind::Type) if matches!(self.peek_at(1), Kind::OpenBracket | Kind::OpenDouble) => false,
            (_, kind) if kind.starts_declaration() => {
                self.starts_line(self.token()) || matches!(self.peek_at(1), Kind::Name | Kind::String)
            }
            _ => false,
        }
    }

    fn starts_line(&self, token: Token) -> bool {
        token.span.start == 0 || self.text[..token.span.start as usize].ends_with(['\n', '\r'])
    }

    fn bad_token(&self) -> Option<Diagnostic> {
        let Token { kind, span, .. } = self.token();
        match kind {
            Kind::Bang if self.peek_at(1) == Kind::Is => Some(stray('!', span)),
            Kind::Stray => Some(stray(self.text[span.range()].chars().next()?, span)),
            Kind::UnclosedString => Some(
                Diagnostic::new(span, "this string is not closed on its line")
                    .help("end it with `\"`, and write `\\n` for a line break"),
            ),
            Kind::UnclosedComment => Some(
                Diagnostic::new(Span { start: span.start, end: span.start + 2 }, "this comment is never closed")
                    .help("end it with `-/`; block comments nest, so each `/-` needs its own"),
            ),
            _ => None,
        }
    }

    fn mismatch(&self, expected: &str) -> Diagnostic {
        let token = self.token();
        let written = &self.text[token.span.range()];
        // What is missing at the end of a declaration is missing there, not lines below.
        let cut_short = self.at_next_declaration() && self.next > 0;
        let span = if cut_short { self.tokens[self.next - 1].span } else { token.span };
        let found = match token.kind {
            Kind::End => "the end of the text".to_owned(),
            Kind::String => "a string".to_owned(),
            Kind::Push => "`` ` ``".to_owned(),
            _ if cut_short => format!("the next declaration, `{written}`"),
            _ if written.len() > LONGEST_QUOTED_TOKEN => {
                format!("`{}…`", &written[..written.floor_char_boundary(LONGEST_QUOTED_TOKEN)])
            }
            _ => format!("`{written}`"),
        };
        let after = if cut_short { " after this" } else { "" };
        let mut error = Diagnostic::new(span, format!("expected {expected}{after}, found {found}"));
        error.help = self.misspelt_declaration().or_else(|| self.advice(expected).map(str::to_owned));
        error
    }

    /// A misspelt keyword reads as more of the declaration before it, so the error comes a few tokens late.
    fn misspelt_declaration(&self) -> Option<String> {
        let head = self.tokens[..=self.next].iter().rev().take(64).find(|&&token| self.starts_line(token))?;
        let written = head.word.filter(|_| head.kind == Kind::Name)?.as_str();
        let mut keywords = KEYWORDS.iter().filter(|(_, kind)| kind.starts_declaration()).map(|&(word, _)| word);
        let keyword = keywords.find(|word| written.len() >= 3 && strsim::damerau_levenshtein(word, written) == 1)?;
        Some(format!("if `{written}` starts a declaration, write `{keyword}`"))
    }

    fn advice(&self, expected: &str) -> Option<&'static str> {
        let wants_term = expected == "a term";
        let wants_dot = expected.starts_with("`.`");
        Some(match self.peek() {
            Kind::Is if expected.contains("`==`") || expected.contains("declaration") => {
                "write `==` for an equation, or `~=` for a contextual equivalence"
            }
            Kind::Equal | Kind::Assign if expected.starts_with("`=`") => "a definition is written with a single `=`",
            Kind::Arrow | Kind::Is | Kind::In | Kind::Comma | Kind::Semicolon if wants_dot => {
                "a `.` goes before the rest, as in `\\x. M`, `M to x. N` and `print \"a\". M`"
            }
            _ if self.in_clause && expected.starts_with("a clause") => "inside a clause, `M; N` needs brackets",
            Kind::Lollipop => "`-o` stands only at the top of a binder's type, as in `(K : C -o D)`",
            Kind::Wildcard => "`_` binds nothing and cannot be used; give the variable a name",
            Kind::String => "strings stand only after `print` and `import`",
            Kind::By | Kind::Using if !wants_term => "a reason follows the right side of a step: `L == R by law`",
            Kind::CloseParen if expected.contains("declaration") => "no `(` matches it; remove it, or add one",
            kind if wants_term && kind.starts_open() => "put this operand in parentheses",
            Kind::Dot if self.follows_binder_word() => "put this operand in parentheses, from its `rec` or `callcc` on",
            _ if wants_dot && self.peek() == Kind::End => "write `.` and the computation that follows",
            kind if !wants_dot && (kind.starts_open() || kind.starts_prefix()) && self.follows_operand() => {
                "put an argument in parentheses, as in `force f (thunk M)`; or a `.` may be missing before it"
            }
            _ => return None,
        })
    }

    fn follows_binder_word(&self) -> bool {
        let word = self.next.checked_sub(2).and_then(|at| self.tokens[at].word);
        word.is_some_and(|word| ["rec", "callcc"].contains(&word.as_str()))
    }

    fn follows_operand(&self) -> bool {
        let previous = self.tokens[self.next.saturating_sub(1)].kind;
        matches!(previous, Kind::Name | Kind::Number | Kind::CloseParen | Kind::CloseBracket | Kind::True | Kind::False)
    }
}
