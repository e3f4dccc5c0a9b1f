//! What a paper's definitions change in how the rest of it is read. No macro is expanded.

use super::SCRIPTS;
use super::inclusion::{Inclusion, Origin};
use super::tokens::{Token, Tokens, plain};
use crate::syntax::Span;
use rustc_hash::{FxHashMap, FxHashSet};

/// The environments whose content LaTeX does not read as LaTeX.
const VERBATIM: &str = "comment verbatim Verbatim BVerbatim LVerbatim SaveVerbatim VerbatimOut lstlisting minted \
    spverbatim tcblisting boxedverbatim verbatimtab filecontents";
/// TeX's own conditionals, which may have a brace after them.
const CONDITIONALS: &str = "if ifcase ifcat ifdefined iffalse ifhmode ifinner ifmmode iftrue ifvmode ifx";
const COMMAND_DEFINERS: &str = "newcommand renewcommand providecommand DeclareRobustCommand newrobustcmd";
const ENVIRONMENT_DEFINERS: &str = "newenvironment renewenvironment provideenvironment";
/// A macro that is made of others has their inputs too, up to this many, so that they cannot multiply.
const MAX_INHERITED_INPUTS: usize = 16;

/// It is shared by a paper and its chapters, in the order in which TeX reads them.
#[derive(Default)]
pub(crate) struct Macros {
    meanings: FxHashMap<String, Meaning>,
    /// By an environment's name, whether the paper has made it verbatim or has made it plain.
    verbatim: FxHashMap<String, bool>,
    /// The characters that quote as `\verb` does.
    pub(super) quotes: FxHashSet<char>,
    /// By the name without `.tex`, the files that `filecontents` writes, and whether each may have a block.
    pub(super) written: FxHashMap<String, bool>,
    /// The names that `\IfFileExists` has asked about.
    pub(super) tested: FxHashSet<String>,
}

enum Meaning {
    Conditional,
    /// `\let` has given it the meaning of this command.
    Copy(String),
    /// With the files that it reads, until it is first used.
    Macro(Vec<Inclusion>),
}

/// What a definition means for checking.
#[derive(PartialEq, Eq)]
pub(super) enum Defined {
    FromOurs,
    Harmless,
}

fn is_among(list: &str, word: &str) -> bool {
    list.split(' ').any(|known| known == word)
}

impl Macros {
    /// Whether the command, with `after` after it, is closed by a `\fi`.
    pub(super) fn is_conditional(&self, command: &str, after: &str) -> bool {
        match self.meanings.get(command) {
            Some(meaning) => matches!(meaning, Meaning::Conditional),
            // A command such as `\ifthenelse` takes arguments and has no `\fi`, and `\iff` is an arrow.
            None if !command.starts_with("if") || matches!(command, "iff" | "ifthenelse") => false,
            None => is_among(CONDITIONALS, command) || !after.trim_start_matches(' ').starts_with('{'),
        }
    }

    pub(super) fn is_verbatim(&self, environment: &str) -> bool {
        let name = environment.trim_end_matches('*');
        self.verbatim.get(name).copied().unwrap_or_else(|| is_among(VERBATIM, name))
    }

    /// The files that a use of this command or environment reads.
    pub(super) fn inclusions(&mut self, command: &str, start: usize, tokens: &mut Tokens) -> Vec<Inclusion> {
        let (mut inclusions, original) = match self.meanings.get_mut(command) {
            Some(Meaning::Macro(inclusions)) => (std::mem::take(inclusions), command),
            Some(Meaning::Copy(original)) => (Vec::new(), original.as_str()),
            _ => (Vec::new(), command),
        };
        inclusions.iter_mut().for_each(|inclusion| inclusion.span = Span::of(start..tokens.at));
        // A paper that wraps `\input` in a macro of the same name still reads the file that it names.
        Inclusion::read(original, start, tokens).map_or(inclusions, |inclusion| vec![inclusion])
    }

    /// Reads a definition, if the command starts one. `is_certain` says that TeX is sure to carry it out.
    pub(super) fn define(&mut self, command: &str, tokens: &mut Tokens, is_certain: bool) -> Option<Defined> {
        let is_xparse = |kind: &str| command.ends_with(kind) && command.contains("Document");
        let (options, bodies) = match command {
            "let" | "futurelet" => {
                let name = tokens.name();
                tokens.eat('=');
                return Some(self.copy(name.unwrap_or(""), tokens.name().unwrap_or("")));
            }
            "LetLtxMacro" | "cslet" | "letcs" | "csletcs" => return self.copy_arguments(tokens),
            _ if command.ends_with("CommandCopy") || command.ends_with("EnvironmentCopy") => {
                return self.copy_arguments(tokens);
            }
            "newif" => {
                self.meanings.insert(tokens.name()?.to_owned(), Meaning::Conditional);
                return Some(Defined::Harmless);
            }
            "def" | "gdef" | "edef" | "xdef" => {
                let name = tokens.name().unwrap_or("");
                while !tokens.is_before('{') && !tokens.is_before('}') && tokens.next().is_some() {}
                return Some(self.bodies(name, 1, tokens, is_certain));
            }
            "lstnewenvironment"
            | "DefineVerbatimEnvironment"
            | "newtcblisting"
            | "NewTCBListing"
            | "excludecomment"
            | "includecomment" => {
                tokens.option();
                let (name, is_verbatim) = (plain(tokens.group()?), command != "includecomment");
                self.verbatim.insert(name, is_verbatim && (is_certain || command != "excludecomment"));
                return Some(Defined::Harmless);
            }
            "NewEnviron" | "RenewEnviron" => (true, 1),
            _ if is_among(COMMAND_DEFINERS, command) => (true, 1),
            _ if is_among(ENVIRONMENT_DEFINERS, command) => (true, 2),
            _ if is_xparse("Command") => (false, 2),
            _ if is_xparse("Environment") => (false, 3),
            _ => return None,
        };
        tokens.eat('*');
        let name = tokens.argument()?.trim().trim_start_matches('\\');
        while options && tokens.option().is_some() {}
        Some(self.bodies(name, bodies, tokens, is_certain))
    }

    fn copy_arguments(&mut self, tokens: &mut Tokens) -> Option<Defined> {
        let mut name = || Some(tokens.argument()?.trim().trim_start_matches('\\'));
        Some(self.copy(name()?, name()?))
    }

    fn copy(&mut self, name: &str, original: &str) -> Defined {
        let is_conditional = self.is_conditional(original, "");
        self.verbatim.remove(name);
        if name == "comment" {
            self.verbatim.insert(name.to_owned(), self.is_verbatim(original));
        }
        let meaning = if is_conditional { Meaning::Conditional } else { Meaning::Copy(original.to_owned()) };
        self.meanings.insert(name.to_owned(), meaning);
        if SCRIPTS.contains(&original) && !SCRIPTS.contains(&name) { Defined::FromOurs } else { Defined::Harmless }
    }

    fn bodies(&mut self, name: &str, count: usize, tokens: &mut Tokens, is_certain: bool) -> Defined {
        let (mut inclusions, mut is_ours, mut is_verbatim) = (Vec::new(), false, false);
        for _ in 0..count {
            let mut body = Tokens { text: tokens.argument().unwrap_or(""), at: 0, ..*tokens };
            while let Some((start, token)) = body.next() {
                let Token::Command(command) = token else { continue };
                match command {
                    "ecbpv" => is_ours = true,
                    "verbatim" | "comment" | "VerbatimEnvironment" => is_verbatim = true,
                    "string" => _ = body.next(),
                    "begin" | "csname" | "csuse" | "@nameuse" | "UseName" => {
                        body.eat('{');
                        is_ours |= SCRIPTS.contains(&body.run_of(|letter| letter.is_alphabetic() || letter == '*'));
                    }
                    _ => match self.meanings.get(command) {
                        Some(Meaning::Macro(inherited)) => {
                            let room = MAX_INHERITED_INPUTS.saturating_sub(inclusions.len());
                            inclusions.extend(inherited.iter().take(room).cloned());
                        }
                        _ => inclusions.extend(Inclusion::read(command, start, &mut body)),
                    },
                }
            }
        }
        inclusions.retain(|inclusion| inclusion.origin != Origin::Packages);
        self.meanings.insert(name.to_owned(), Meaning::Macro(inclusions));
        if count > 1 {
            self.verbatim.insert(name.to_owned(), is_verbatim && is_certain);
        }
        if is_ours && !SCRIPTS.contains(&name) { Defined::FromOurs } else { Defined::Harmless }
    }
}
