//! Statements, proofs and counterexamples as LaTeX.
//!
//! One text serves three uses: it compiles alone, a document can input it, and `ecbpv.sty` can read its claims in.

mod claim;
mod counterexample;
mod layout;
mod listing;
mod math;
mod paper;
mod proof;
mod statement;
mod symbols;
mod text;

pub(crate) use listing::{Excerpt, Image, latex_denotations, latex_listing, latex_translations};

use super::parts::{Part, parts};
use super::text::counted;
use crate::check::{Report, Statements};
use crate::syntax::DeclKind;
use claim::Context;
use paper::Keys;

pub(crate) fn latex(report: &Report) -> String {
    let (keys, mut text) = (Keys::new(report), paper::sources(report));
    if !report.errors.is_empty() {
        let errors = counted(report.errors.len(), "error");
        text += &aside(&format!("\\ecbpvNotAsClaimed{{The check found {errors}, so claims may be missing here.}}"));
    }
    for file in report.files.iter().filter(|file| !file.claims.is_empty()) {
        let classes = Statements::new(file).classes;
        text += &aside(&format!("\\ecbpvLanguage{{{}}}", file.language()));
        for part in parts(file) {
            text += &match part {
                Part::Declarations(mut decls) => {
                    // The heading has the theories.
                    decls.retain(|decl| !matches!(decl.kind, DeclKind::Use(_)));
                    format!("\n\\ecbpvAlone{{{}}}\n", layout::declarations(decls))
                }
                Part::Claim(report) => Context { report, file, classes: &classes, keys: &keys }.entry(),
            };
        }
    }
    document(&(text + &paper::blocks(report, &keys)))
}

fn document(body: &str) -> String {
    format!("{}{}\n{body}\\ecbpvEnd\n", include_str!("notation.tex"), symbols::keyword_macros())
}

/// What belongs to no claim, and so has no place in a paper.
fn aside(text: &str) -> String {
    format!("\n\\ecbpvAside{{{text}}}\n")
}
