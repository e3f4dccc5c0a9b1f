//! The blocks and inputs of a LaTeX file. Where it is unsure whether TeX reads something, it reads it.

mod inclusion;
mod macros;
mod tokens;

pub(crate) use inclusion::{Inclusion, Origin};
pub(crate) use macros::Macros;

use super::{Blocks, resembles_ours};
use crate::syntax::{Diagnostic, Span};
use macros::Defined;
use std::collections::VecDeque;
use std::ops::Range;
use tokens::{Token, Tokens, plain};

/// The environments whose content is a script. `ecbpv.sty` does not typeset the starred one.
const SCRIPTS: [&str; 2] = ["ecbpv", "ecbpv*"];

pub(crate) enum Item {
    Block(Range<usize>),
    Input(Inclusion),
    /// The name of the document's class, and its options.
    Class(String, String),
    Warning(Diagnostic),
    Error(Diagnostic),
}

/// It stops at each input, since the definitions in that file bear on what follows.
pub(crate) struct LatexReader<'a> {
    tokens: Tokens<'a>,
    found: VecDeque<Item>,
    braces: usize,
    /// For each open conditional, whether it is known to be true.
    conditionals: Vec<bool>,
    /// False once a false branch has had no end, so that the rest is searched only once.
    may_skip: bool,
    /// The offset from which TeX reads no more, and the command that makes it so.
    end: Option<(usize, &'static str)>,
}

/// Those of one file, without its chapters.
pub(super) fn blocks(text: &str) -> Blocks {
    let (mut reader, mut macros, mut blocks) = (LatexReader::new(text, false), Macros::default(), Blocks::default());
    while let Some(item) = reader.next(&mut macros) {
        blocks.add(item);
    }
    blocks
}

impl Blocks {
    pub(crate) fn add(&mut self, item: Item) {
        match item {
            Item::Block(range) => self.ranges.push(range),
            Item::Warning(warning) => self.warnings.push(warning),
            Item::Error(error) => self.errors.push(error),
            Item::Input(_) | Item::Class(..) => {}
        }
    }
}

impl<'a> LatexReader<'a> {
    pub(crate) fn new(text: &'a str, is_package: bool) -> Self {
        let tokens = Tokens { text, at: 0, at_is_letter: is_package };
        Self { tokens, found: VecDeque::new(), braces: 0, conditionals: Vec::new(), may_skip: true, end: None }
    }

    pub(crate) fn next(&mut self, macros: &mut Macros) -> Option<Item> {
        while self.found.is_empty() {
            match self.tokens.next()? {
                (start, Token::Command(command)) => self.command(command, start, macros),
                (_, Token::Character('{')) => self.braces += 1,
                (_, Token::Character('}')) => self.braces = self.braces.saturating_sub(1),
                (_, Token::Character(quote)) if macros.quotes.contains(&quote) => {
                    let rest = self.tokens.rest();
                    let length = rest.find([quote, '\n']).filter(|&length| rest[length..].starts_with(quote));
                    self.tokens.at += length.map_or(0, |length| length + 1);
                }
                _ => {}
            }
        }
        self.found.pop_front()
    }

    fn is_certain(&self) -> bool {
        self.braces == 0 && self.conditionals.is_empty()
    }

    /// The command that has ended the file before this offset.
    fn ended_by(&self, offset: usize) -> Option<&'static str> {
        self.end.filter(|&(end, _)| end <= offset).map(|(_, command)| command)
    }

    fn warn(&mut self, place: Range<usize>, message: impl Into<String>, help: &str) {
        self.found.push_back(Item::Warning(Diagnostic::new(Span::of(place), message).help(help)));
    }

    fn command(&mut self, command: &'a str, start: usize, macros: &mut Macros) {
        let (is_certain, after) = (self.is_certain(), self.tokens.at);
        let tokens = &mut self.tokens;
        match command {
            "begin" => self.begin(start, macros),
            "end" => match self.environment_name().as_deref() {
                Some("document") if is_certain => _ = self.end.get_or_insert((start, "\\end{document}")),
                Some(name) if SCRIPTS.contains(&name) => self.lookalike(start),
                _ => {}
            },
            // TeX still reads the rest of the line.
            "endinput" if is_certain && self.end.is_none() => {
                self.end = Some((after + tokens.rest().find('\n').unwrap_or(tokens.rest().len()), "\\endinput"));
            }
            "ecbpv" => self.lookalike(start),
            "csname" if SCRIPTS.contains(&tokens.run_of(|letter| letter != '\\').trim()) => self.lookalike(start),
            "documentclass" => {
                let options = plain(tokens.option().unwrap_or(""));
                self.found.push_back(Item::Class(plain(tokens.group().unwrap_or("")), options));
            }
            "makeatletter" | "makeatother" => tokens.at_is_letter = command == "makeatletter",
            "IfFileExists" => macros.tested.extend(tokens.group().map(|name| stem(&plain(name)).to_owned())),
            "MakeShortVerb"
            | "DefineShortVerb"
            | "lstMakeShortInline"
            | "DeleteShortVerb"
            | "UndefineShortVerb"
            | "lstDeleteShortInline" => {
                tokens.eat('*');
                tokens.option();
                let quote = tokens.argument().and_then(|quote| quote.chars().last()).filter(char::is_ascii_punctuation);
                macros.quotes.retain(|&known| Some(known) != quote);
                macros.quotes.extend(quote.filter(|_| command.contains("Make") || command.starts_with("Define")));
            }
            _ if self.skip_quotation(command) || self.conditional(command, macros) => {}
            _ => match macros.define(command, &mut self.tokens, is_certain) {
                Some(Defined::FromOurs) if self.ended_by(start).is_none() => self.warn(
                    start..self.tokens.at,
                    "this is defined from the environment `ecbpv`, and the claims in its uses are not checked",
                    "write `\\begin{ecbpv}` and `\\end{ecbpv}` at each use",
                ),
                Some(_) => {}
                None => self.inputs(command, start, macros),
            },
        }
    }

    /// Passes what a command shows or names instead of carrying it out. Says whether it is such a command.
    fn skip_quotation(&mut self, command: &str) -> bool {
        let tokens = &mut self.tokens;
        match command {
            "string" | "noexpand" | "meaning" | "show" => _ = tokens.next(),
            "detokenize" => _ = tokens.group(),
            "verb" | "spverb" => {
                tokens.run_of(|letter| letter == ' ');
                tokens.at += usize::from(tokens.rest().starts_with('*'));
                tokens.skip_quoted(false);
            }
            "lstinline" | "Verb" | "mintinline" | "mint" | "href" | "url" | "nolinkurl" | "path" => {
                tokens.at += usize::from(tokens.rest().starts_with('*'));
                tokens.run_of(|letter| letter == ' ');
                // TikZ has a `\path` too.
                if command != "path" && tokens.rest().starts_with('[') {
                    tokens.option();
                }
                if command.starts_with("mint") {
                    tokens.group();
                }
                let is_code = !matches!(command, "href" | "url" | "nolinkurl" | "path");
                let delimits = |first: char| if is_code { !"}\\".contains(first) } else { "{|!\"".contains(first) };
                if tokens.rest().starts_with(delimits) {
                    tokens.skip_quoted(true);
                }
            }
            _ => return false,
        }
        true
    }

    /// Says whether the command opens, divides or closes a conditional.
    fn conditional(&mut self, command: &str, macros: &Macros) -> bool {
        match command {
            "fi" => _ = self.conditionals.pop(),
            "else" if self.conditionals.last() == Some(&true) => {
                self.conditionals.pop();
                self.skip_false_branch(macros);
            }
            "iffalse" => self.skip_false_branch(macros),
            "unless" => {
                self.tokens.next();
                self.conditionals.push(false);
            }
            _ if macros.is_conditional(command, self.tokens.rest()) => {
                let operands = usize::from(command == "ifdefined") + 2 * usize::from(command == "ifx");
                (0..operands).for_each(|_| _ = self.tokens.name());
                self.conditionals.push(command == "iftrue");
            }
            _ => return false,
        }
        true
    }

    fn skip_false_branch(&mut self, macros: &Macros) {
        let (mut ahead, mut depth) = (self.tokens.clone(), 0_usize);
        while let Some((_, token)) = self.may_skip.then(|| ahead.next()).flatten() {
            match token {
                Token::Command(end @ ("fi" | "else")) if depth == 0 => {
                    self.conditionals.extend((end == "else").then_some(false));
                    self.tokens = ahead;
                    return;
                }
                Token::Command("fi") => depth -= 1,
                // It is no conditional yet, so TeX does not count it.
                Token::Command("newif") => _ = ahead.next(),
                Token::Command(command) if macros.is_conditional(command, ahead.rest()) => depth += 1,
                _ => {}
            }
        }
        self.may_skip = false;
        self.conditionals.push(false);
    }

    fn environment_name(&mut self) -> Option<String> {
        self.tokens.group().map(|name| if name.contains('%') { plain(name) } else { name.to_owned() })
    }

    fn begin(&mut self, start: usize, macros: &mut Macros) {
        let Some(name) = self.environment_name() else { return };
        if SCRIPTS.contains(&name.as_str()) {
            self.block(start, &name);
        } else if name.starts_with("filecontents") {
            self.tokens.option();
            let (file, first) = (plain(self.tokens.group().unwrap_or("")), self.tokens.at);
            let content = &self.tokens.text[first..self.tokens.skip_environment(&name).unwrap_or(first)];
            let may_have_block = ["{ecbpv", "\\input", "\\include"].iter().any(|sign| content.contains(sign));
            macros.written.insert(stem(&file).to_owned(), may_have_block);
        } else if resembles_ours(&name) {
            self.lookalike(start);
        } else if macros.is_verbatim(&name) {
            if self.tokens.clone().skip_environment(&name).is_none() {
                let message = "this environment is never closed, so nothing after it is checked";
                self.warn(start..self.tokens.at, message, &format!("add `\\end{{{name}}}`"));
            }
            self.tokens.skip_environment(&name);
        } else if name != "input" {
            self.inputs(&name, start, macros);
        }
    }

    fn block(&mut self, start: usize, name: &str) {
        let opening = start..self.tokens.at;
        let end = self.tokens.skip_environment(name);
        if let Some(command) = self.ended_by(start) {
            let message = format!("this block is after `{command}`, so it is not checked");
            return self.warn(opening, message, "move it up, or comment it out");
        }
        let Some(end) = end else {
            let error = Diagnostic::new(Span::of(opening), "this environment is never closed");
            return self.found.push_back(Item::Error(error.help(format!("add `\\end{{{name}}}`"))));
        };
        let mut content = Tokens { text: &self.tokens.text[..end], at: opening.end, at_is_letter: false };
        if content.rest().trim_start_matches([' ', '\t']).starts_with('%') {
            content.skip_line();
        }
        self.found.push_back(Item::Block(content.at..end));
    }

    fn lookalike(&mut self, start: usize) {
        let help = "a block starts with `\\begin{ecbpv}` and ends with `\\end{ecbpv}`";
        self.warn(start..self.tokens.at, "this looks like part of a block, but it is not checked", help);
    }

    fn inputs(&mut self, command: &str, start: usize, macros: &mut Macros) {
        for mut inclusion in macros.inclusions(command, start, &mut self.tokens) {
            if self.ended_by(start).is_some() {
                return;
            }
            let written = macros.written.get(stem(&inclusion.name)).copied();
            if written == Some(true) && inclusion.origin != Origin::Packages {
                let message = "this file is written by `filecontents`, where claims are not checked";
                self.warn(inclusion.span.range(), message, "keep it as a file of its own");
            }
            inclusion.is_optional |= written.is_some() || macros.tested.contains(stem(&inclusion.name));
            inclusion.is_conditional = !self.is_certain();
            self.found.push_back(Item::Input(inclusion));
        }
    }
}

fn stem(file: &str) -> &str {
    file.strip_suffix(".tex").unwrap_or(file)
}
