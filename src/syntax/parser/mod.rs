//! Tokens to surface trees, by recursive descent.

mod arms;
mod atoms;
mod blocks;
mod claims;
mod declarations;
mod errors;
mod open;
mod patterns;
mod terms;
mod types;
pub(super) mod unfinished;

pub(crate) use types::TYPE_WORDS;

use super::repair::foreign_comment;
use super::tokens::lexer::{tokenize, unescape};
use super::tokens::token::{Kind, Token};
use super::{Decl, Diagnostic, Expr, Ident, MAX_NESTING, MAX_SCRIPT_BYTES, MAX_SYNTAX_ERRORS, Span};
use crate::name::Name;
use crate::stack::deep;
use patterns::FreshNames;

/// The declarations of a script, and all its syntax errors. A declaration with an error is `Broken`.
pub(crate) fn parse_script(text: &str) -> (Vec<Decl>, Vec<Diagnostic>) {
    match Parser::new(text) {
        Ok(mut parser) => (parser.script(), parser.errors),
        Err(error) => (Vec::new(), vec![error]),
    }
}

/// A text that is one term.
pub(crate) fn parse_term(text: &str) -> Result<Expr, Vec<Diagnostic>> {
    Parser::new(text).map_err(|error| vec![error])?.last_term()
}

/// A text that is one term, perhaps after binders and a colon, as in `(M : F A) : M need x. x`.
pub(crate) fn parse_open_term(text: &str) -> Result<(Vec<super::Binder>, Expr), Vec<Diagnostic>> {
    let mut parser = Parser::new(text).map_err(|error| vec![error])?;
    match parser.binders() {
        Ok(binders) => Ok((binders, parser.last_term()?)),
        _ => Ok((Vec::new(), parse_term(text)?)),
    }
}

/// The error is already in `Parser::errors`. Results stay one word wide, and so stack frames small.
struct Failed;

type Parsed<T> = Result<T, Failed>;

struct Parser<'a> {
    text: &'a str,
    tokens: Vec<Token>,
    next: usize,
    errors: Vec<Diagnostic>,
    /// How deep in the tree the parser is.
    depth: u32,
    /// The greatest depth of any node in the chain of operands being read.
    peak: u32,
    /// Inside a translation, `[[ ]]` takes no `@`.
    in_clause: bool,
    /// Here a `;` belongs to the form around the term: a clause, or an `x <- M`.
    stops_at_semicolon: bool,
    /// Here a name after a type may be the next variable of a `\`.
    among_variables: bool,
    fresh_names: FreshNames,
}

impl<'a> Parser<'a> {
    fn new(text: &'a str) -> Result<Self, Diagnostic> {
        if text.len() > MAX_SCRIPT_BYTES {
            let message = format!("the script is larger than the file size limit of {} MiB", MAX_SCRIPT_BYTES >> 20);
            return Err(Diagnostic::new(Span::default(), message).help("split it, and `import` the parts"));
        }
        let (tokens, comments) = tokenize(text);
        let errors =
            comments.into_iter().take(MAX_SYNTAX_ERRORS / 2).map(|comment| foreign_comment(text, comment)).collect();
        let (in_clause, stops_at_semicolon, among_variables, fresh_names) = Default::default();
        Ok(Self {
            text,
            tokens,
            next: 0,
            errors,
            depth: 0,
            peak: 0,
            in_clause,
            stops_at_semicolon,
            among_variables,
            fresh_names,
        })
    }

    fn last_term(mut self) -> Result<Expr, Vec<Diagnostic>> {
        let parsed = self.term().and_then(|term| self.expect(Kind::End, "the end of the term").map(|_| term));
        if parsed.is_err() {
            self.repair(0..self.tokens.len() - 1, self.next);
        }
        parsed.ok().filter(|_| self.errors.is_empty()).ok_or(self.errors)
    }

    fn token(&self) -> Token {
        self.tokens[self.next]
    }

    fn peek(&self) -> Kind {
        self.tokens[self.next].kind
    }

    fn peek_at(&self, ahead: usize) -> Kind {
        self.tokens.get(self.next + ahead).map_or(Kind::End, |token| token.kind)
    }

    /// The next token's text, if it is a name.
    fn peek_name(&self) -> Option<&'static str> {
        self.token().word.filter(|_| self.peek() == Kind::Name).map(Name::as_str)
    }

    fn advance(&mut self) -> Span {
        let span = self.token().span;
        self.next = (self.next + 1).min(self.tokens.len() - 1);
        span
    }

    fn eat(&mut self, kind: Kind) -> bool {
        let found = self.peek() == kind;
        if found {
            self.advance();
        }
        found
    }

    /// Takes a word that is special only here.
    fn eat_word(&mut self, word: &str) -> bool {
        self.peek_name() == Some(word) && self.eat(Kind::Name)
    }

    fn expect(&mut self, kind: Kind, expected: &str) -> Parsed<Span> {
        if self.peek() == kind { Ok(self.advance()) } else { Err(self.unexpected(expected)) }
    }

    /// Takes the bracket that closes the one at `opener`.
    fn close(&mut self, kind: Kind, expected: &str, opener: Span) -> Parsed<()> {
        if self.eat(kind) { Ok(()) } else { Err(self.unclosed(expected, opener)) }
    }

    fn open_double(&mut self) -> Parsed<Span> {
        let start = self.token().span;
        if self.peek() == Kind::OpenBracket && self.peek_at(1) == Kind::OpenBracket {
            self.next += 2;
        } else {
            self.expect(Kind::OpenDouble, "`[[`")?;
        }
        Ok(self.since(start))
    }

    fn close_double(&mut self, opener: Span) -> Parsed<()> {
        if self.peek() == Kind::CloseBracket && self.peek_at(1) == Kind::CloseBracket {
            self.next += 2;
            return Ok(());
        }
        self.close(Kind::CloseDouble, "`]]`", opener)
    }

    /// From `start` to the last token taken.
    fn since(&self, start: Span) -> Span {
        start.to(self.tokens[self.next.saturating_sub(1)].span)
    }

    fn name(&mut self, expected: &str) -> Parsed<Ident> {
        if self.peek() == Kind::Name { self.word(expected) } else { Err(self.not_a_name(expected)) }
    }

    /// A name or a reserved word: theories, effects and translations have both.
    fn word(&mut self, expected: &str) -> Parsed<Ident> {
        match self.token().word {
            Some(name) if !self.peek().starts_declaration() => Ok(Ident { name, span: self.advance() }),
            _ => Err(self.unexpected(expected)),
        }
    }

    /// An effect, which in some algebras is a number.
    fn grade(&mut self) -> Parsed<Ident> {
        if self.peek() != Kind::Number {
            return self.word("an effect");
        }
        let span = self.advance();
        Ok(Ident { name: Name::new(&self.text[span.range()]), span })
    }

    fn string(&mut self, expected: &str) -> Parsed<String> {
        let span = self.expect(Kind::String, expected)?;
        unescape(self.text, span).map_err(|error| self.fail(error))
    }

    /// The name in a `#get`.
    fn label(&mut self) -> Ident {
        let span = self.advance();
        Ident { name: Name::new(&super::normalise_name(&self.text[span.range()][1..])), span }
    }

    /// Whether a `<` is followed by a label and this sign.
    fn at_record(&self, sign: Kind) -> bool {
        self.peek_at(2) == sign && self.tokens[self.next + 1].word.is_some()
    }

    /// `<get. M, put. N>` or `<get : C, put : D>`.
    fn fields<T>(&mut self, sign: Kind, field: fn(&mut Self) -> Parsed<T>) -> Parsed<Vec<(Ident, T)>> {
        let (opener, mut seen) = (self.advance(), rustc_hash::FxHashMap::default());
        let fields = self.separated(Kind::Comma, |parser| {
            let label = parser.word("a label")?;
            let fault = match seen.insert(label.name, label.span) {
                Some(first) => Diagnostic::new(label.span, format!("the label `{}` stands twice", label.name))
                    .related(first, "it first stands here"),
                None if label.name.as_str().starts_with('_') => {
                    Diagnostic::new(label.span, "a label starts with a letter")
                }
                None => {
                    parser
                        .expect(sign, if sign == Kind::Dot { "`.` after the label" } else { "`:` after the label" })?;
                    return Ok((label, field(parser)?));
                }
            };
            Err(parser.fail(fault))
        })?;
        self.close(Kind::CloseAngle, "`,` or `>`", opener)?;
        Ok(fields)
    }

    /// One item or more.
    fn separated<T>(&mut self, separator: Kind, mut item: impl FnMut(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        let mut items = vec![item(self)?];
        while self.eat(separator) {
            items.push(item(self)?);
        }
        Ok(items)
    }

    /// Goes one level down. The caller restores `depth`.
    fn descend(&mut self) -> Parsed<()> {
        self.depth += 1;
        self.peak = self.peak.max(self.depth);
        if self.depth > MAX_NESTING { Err(self.too_deep()) } else { Ok(()) }
    }

    /// A chain that nests to the left has grown, which pushes all of it one level down.
    fn sink_chain(&mut self) -> Parsed<()> {
        self.peak += 1;
        if self.peak > MAX_NESTING { Err(self.too_deep()) } else { Ok(()) }
    }

    fn nested<T>(&mut self, parse: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        let depth = self.depth;
        self.descend()?;
        let parsed = deep(|| parse(self));
        self.depth = depth;
        parsed
    }
}
