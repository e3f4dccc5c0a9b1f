//! Text to surface trees and back. Nothing here knows what a name or a type means.

mod diagnostic;
mod document;
mod format;
mod joined;
mod made;
mod names;
mod parser;
mod printer;
mod repair;
mod rewrite;
mod tables;
mod terms;
mod text;
mod tokens;
mod tree;

pub(crate) use diagnostic::{Diagnostic, Edit, Fix, Span};
pub(crate) use document::{
    Blocks, Contents, Inclusion, Item, LatexReader, Macros, Markup, Origin, blocks_of, is_document, is_latex, script_of,
};
pub(crate) use format::{Formatted, format};
pub(crate) use joined::Joiner;
pub(crate) use names::declared::declared;
pub(crate) use names::fresh::FreshNames;
pub(crate) use names::mention::{Mention, Namespace, mentions};
pub(crate) use names::reach::out_of_reach;
pub(crate) use names::walk::{Listener, walk};
pub(crate) use parser::TYPE_WORDS;
pub(crate) use parser::unfinished::{PLACEHOLDER, Reach, finished, reach};
pub(crate) use parser::{parse_open_term, parse_script, parse_term};
pub(crate) use printer::{
    print_binder, print_decl, print_expr, print_filled, print_marked, print_pattern, print_type, quote,
};
pub(crate) use repair::complete_fixes;
pub(crate) use rewrite::{Rewrite, Rewritten};
pub(crate) use tables::{Clause, Model, Question, Strategy, Translation, Whole};
pub(crate) use terms::*;
pub(crate) use text::Source;
pub(crate) use tokens::characters::normalise_name;
pub(crate) use tokens::highlight::{Lexeme, lexemes};
pub(crate) use tokens::token::RESERVED;
pub(crate) use tokens::words::{Word, comments, ends_in_prose, words, words_within};
pub(crate) use tree::*;

pub(crate) const BYTE_ORDER_MARK: &str = "\u{FEFF}";
/// The longest script, in bytes of UTF-8.
pub(crate) const MAX_SCRIPT_BYTES: usize = 64 << 20;
/// How deep a term or a type may nest. Each bracket, binder, argument and summand is a level.
pub(crate) const MAX_NESTING: u32 = 500_000;
/// How deep a hypothesis may stand among the binders of others.
pub(crate) const MAX_HYPOTHESIS_NESTING: u32 = 64;
/// How deep the cases of a proof may stand inside each other.
pub(crate) const MAX_CASE_NESTING: u32 = 64;
/// The longest numeral.
pub(crate) const MAX_NUMERAL_DIGITS: usize = 100_000;
/// After this many syntax errors the rest of a script is not read.
pub(crate) const MAX_SYNTAX_ERRORS: usize = 1_000;

#[cfg(test)]
mod tests;
