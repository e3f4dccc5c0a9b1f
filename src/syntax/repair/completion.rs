//! The fixes that need the whole script, and one error for each slip.

use super::words::Words;
use super::{MAX_WORDS, claims, latex, names};
use crate::syntax::tokens::lexer::tokenize;
use crate::syntax::{Decl, DeclKind, Diagnostic, Edit, Fix, Span};
use rustc_hash::FxHashSet;

struct Completion<'a> {
    text: &'a str,
    decls: &'a [Decl],
    /// The names that some fix declares, and the edits of the others.
    declared: FxHashSet<String>,
    made: FxHashSet<Vec<Edit>>,
}

/// `text` has the declarations `decls` at their places.
pub(crate) fn complete_fixes(text: &str, decls: &[Decl], mut errors: Vec<Diagnostic>) -> Vec<Diagnostic> {
    let position = |error: &Diagnostic| {
        let position = decls.partition_point(|decl| decl.span.start <= error.span.start).checked_sub(1);
        position.filter(|&position| error.span.start < decls[position].span.end)
    };
    let mut completion = Completion { text, decls, declared: FxHashSet::default(), made: FxHashSet::default() };
    errors.sort_by_key(|error| error.span.start);
    let groups = errors.chunk_by(|one, other| position(one) == position(other));
    groups
        .flat_map(|errors| {
            position(&errors[0]).map_or_else(|| errors.to_vec(), |position| completion.declaration(position, errors))
        })
        .collect()
}

impl Completion<'_> {
    /// Types are guessed where a name is unknown, so until each is mended the other errors may be echoes.
    fn declaration(&mut self, position: usize, errors: &[Diagnostic]) -> Vec<Diagnostic> {
        let own = &self.decls[position];
        let repairs: Vec<_> = errors.iter().map(|error| repair_meaning(self.text, self.decls, own, error)).collect();
        let lacks_type =
            |error: &Diagnostic| matches!(error.fix.as_deref(), Some(Fix::Declare(text)) if !text.starts_with("cell"));
        let has_foreign_word = repairs.iter().any(Option::is_some);
        let is_doubtful = errors.iter().any(lacks_type) || is_translated(self.text, own);
        let completed = errors.iter().cloned().zip(repairs).filter_map(|(error, repaired)| {
            match (repaired, error.fix.as_deref()) {
                (Some(repaired), _) => self.once(repaired),
                _ if has_foreign_word && !lacks_type(&error) => None,
                (_, Some(Fix::Edits(_) | Fix::Respell(..))) if is_doubtful => Some(Diagnostic { fix: None, ..error }),
                _ => self.with_edits(position, error),
            }
        });
        completed.collect()
    }

    fn with_edits(&mut self, position: usize, mut error: Diagnostic) -> Option<Diagnostic> {
        let (text, own) = (self.text, &self.decls[position]);
        let edits = match error.fix.take().map(|fix| *fix) {
            Some(Fix::Edits(edits)) => edits,
            Some(Fix::Use(theory)) => vec![declaration_before(text, &self.decls[0], &format!("use {theory}"))],
            Some(Fix::Declare(declaration)) => {
                let name = declaration.split(' ').nth(1).unwrap_or_default();
                if !self.declared.insert(name.into()) {
                    return None;
                }
                // A declaration that did not parse may have been meant to declare it.
                let has_name = |decl: &Decl| {
                    text[decl.span.range()].split(|letter: char| !letter.is_alphanumeric()).any(|word| word == name)
                };
                let mut broken = self.decls[..position]
                    .iter()
                    .rev()
                    .take(MAX_WORDS)
                    .filter(|decl| matches!(decl.kind, DeclKind::Broken(_)));
                // An earlier use may not have been reached yet, behind another error.
                let is_use = |decl: &&Decl| {
                    !matches!(decl.kind, DeclKind::Use(_) | DeclKind::Algebra { .. } | DeclKind::Import(_))
                        && has_name(decl)
                };
                let first = self.decls[position.saturating_sub(MAX_WORDS)..position].iter().find(is_use).unwrap_or(own);
                Vec::from_iter((!broken.any(has_name)).then(|| declaration_before(text, first, &declaration)))
            }
            Some(Fix::Respell(old, new)) => {
                let before = text[..error.span.start as usize].trim_end_matches(['(', ' ', '\n']);
                let span =
                    before.strip_suffix(old).map(|rest| Span { start: rest.len() as u32, end: before.len() as u32 });
                Vec::from_iter(span.map(|span| Edit::replace(span, new)))
            }
            Some(Fix::Foreign) | None => Vec::new(),
        };
        self.once(error.edit(edits))
    }

    fn once(&mut self, error: Diagnostic) -> Option<Diagnostic> {
        (error.edits().is_empty() || self.made.insert(error.edits().to_vec())).then_some(error)
    }
}

/// The places in a translation are those of its source, so an edit that is meant for it would go astray.
fn is_translated(text: &str, decl: &Decl) -> bool {
    match &decl.kind {
        DeclKind::Claim(claim) if claim.translation.is_some() => true,
        DeclKind::Translation(_)
        | DeclKind::Model(_)
        | DeclKind::Strategy(_)
        | DeclKind::Whole(_)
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
