//! The script inside a Markdown or LaTeX document.

mod latex;
mod markdown;

pub(crate) use latex::{Inclusion, Item, LatexReader, Macros, Origin};

use super::tokens::lexer::tokenize;
use super::tokens::token::Kind;
use super::{Diagnostic, Source};
use std::borrow::Cow;
use std::ops::Range;
use std::path::Path;

/// Where a document's script is, and what is amiss around it.
#[derive(Clone, Debug, Default)]
pub(crate) struct Blocks {
    /// In order. A fence in a list or a quotation has one for each line.
    pub(crate) ranges: Vec<Range<usize>>,
    pub(crate) errors: Vec<Diagnostic>,
    pub(crate) warnings: Vec<Diagnostic>,
}

/// What kinds of declaration a script has, whatever errors are in them.
#[derive(Clone, Copy, Default)]
pub(crate) struct Contents {
    pub(crate) has_use: bool,
    pub(crate) has_import: bool,
    pub(crate) has_claims: bool,
}

/// The language around a document's blocks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Markup {
    Markdown,
    Mdx,
    Latex,
}

/// Whether a file of this name is a document, whose script is in blocks.
pub(crate) fn is_document(path: &Path) -> bool {
    Markup::of(path).is_some()
}

pub(crate) fn is_latex(path: &Path) -> bool {
    Markup::of(path) == Some(Markup::Latex)
}

/// Absent if the source is no document. Chapters are there only if they have been joined to it.
pub(crate) fn blocks_of(source: &Source) -> Option<Cow<'_, Blocks>> {
    if let Some(blocks) = source.joined_blocks() {
        return Some(Cow::Borrowed(blocks));
    }
    Some(Cow::Owned(match source.markup? {
        Markup::Latex => latex::blocks(&source.text),
        markup => markdown::blocks(&source.text, markup == Markup::Mdx),
    }))
}

/// The script in a file: all of it, or a document's blocks. A document with no block has none.
pub(crate) fn script_of(source: &Source) -> Result<Option<Cow<'_, str>>, Diagnostic> {
    let Some(blocks) = blocks_of(source) else { return Ok(Some(Cow::Borrowed(&source.text))) };
    match blocks.errors.first() {
        Some(error) => Err(error.clone()),
        None => Ok((!blocks.ranges.is_empty()).then(|| Cow::Owned(blocks.script(&source.text)))),
    }
}

impl Blocks {
    /// The blocks with everything between them blanked, so that offsets stay those of the document.
    pub(crate) fn script(&self, text: &str) -> String {
        let mut script = String::new();
        for block in &self.ranges {
            // Line feeds, so that a line comment ends with its block.
            script.extend(std::iter::repeat_n('\n', block.start.saturating_sub(script.len())));
            script.push_str(&text[script.len().min(block.end)..block.end]);
        }
        script
    }

    pub(crate) fn contents(&self, text: &str) -> Contents {
        let mut contents = Contents::default();
        for token in tokenize(&self.script(text)).0 {
            match token.kind {
                Kind::Use => contents.has_use = true,
                Kind::Import => contents.has_import = true,
                Kind::Lemma
                | Kind::Theorem
                | Kind::Refute
                | Kind::Axiom
                | Kind::Eval
                | Kind::Sound
                | Kind::Adequate
                | Kind::Agree => contents.has_claims = true,
                _ => {}
            }
        }
        contents
    }
}

impl Markup {
    pub(super) fn of(path: &Path) -> Option<Self> {
        match path.extension()?.to_ascii_lowercase().to_str()? {
            "md" | "markdown" | "qmd" | "rmd" => Some(Self::Markdown),
            "mdx" => Some(Self::Mdx),
            "tex" | "ltx" => Some(Self::Latex),
            _ => None,
        }
    }
}

/// Whether the name of a language or an environment is ours, or is ours misspelt.
fn resembles_ours(name: &str) -> bool {
    let name = name.trim_matches(|letter: char| !letter.is_alphanumeric());
    let name = name.strip_prefix("language-").unwrap_or(name);
    // `cbpv` is the name of another calculus.
    (5..=6).contains(&name.len()) && strsim::damerau_levenshtein(&name.to_lowercase(), "ecbpv") <= 1
}
