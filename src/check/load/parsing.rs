//! The declarations of a script, a document, or a paper with its chapters.

use crate::elaborate::Errors;
use crate::name::Name;
use crate::syntax::{self, Decl, DeclKind, Ident, Source, print_type};
use rustc_hash::{FxHashMap, FxHashSet};

#[derive(Default)]
pub(in crate::check) struct Parsed {
    pub(in crate::check) decls: Vec<Decl>,
    pub(in crate::check) errors: Errors,
    /// Of what a document has that is passed over.
    pub(in crate::check) warnings: Errors,
}

pub(in crate::check) fn parse(source: &Source) -> Parsed {
    let Some(blocks) = syntax::blocks_of(source) else {
        let (decls, errors) = syntax::parse_script(&source.text);
        return Parsed { decls, errors, warnings: Vec::new() };
    };
    let warnings = blocks.warnings.clone();
    // What is left unread may have the `use` line, and without it claims would be checked in the wrong language.
    if !blocks.errors.is_empty() {
        return Parsed { decls: Vec::new(), errors: blocks.errors.clone(), warnings };
    }
    let (mut decls, errors) = syntax::parse_script(&blocks.script(&source.text));
    if source.joined_blocks().is_some() {
        drop_repeated_types(&mut decls, source);
    }
    Parsed { decls, errors, warnings }
}

/// A file may declare a type just as another file of the paper has.
fn drop_repeated_types(decls: &mut Vec<Decl>, source: &Source) {
    let (mut meanings, mut declared) = (FxHashMap::<Name, String>::default(), FxHashSet::default());
    let mut is_repeated = |name: &Ident, meaning: String| {
        let is_first_in_file = declared.insert((name.name, source.path_at(name.span.start)));
        let is_same = meanings.get(&name.name) == Some(&meaning);
        meanings.entry(name.name).or_insert(meaning);
        is_first_in_file && is_same
    };
    decls.retain_mut(|decl| match &mut decl.kind {
        DeclKind::Abstract(names, class) => {
            names.retain(|name| !is_repeated(name, format!(": {class:?}")));
            !names.is_empty()
        }
        DeclKind::Alias { name, computation, ty } => !is_repeated(name, format!("{computation} {}", print_type(ty))),
        _ => true,
    });
}

/// The text that `parse` reads.
pub(in crate::check) fn code_of(source: &Source) -> std::borrow::Cow<'_, str> {
    syntax::script_of(source).ok().flatten().unwrap_or_default()
}
