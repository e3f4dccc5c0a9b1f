//! A script with its declarations and imports taken in, ready for its claims to be checked in any order.

use super::disk::Files;
use super::files::{File, canonical};
use super::loader::Loader;
use super::lowering::Lowering;
use super::paper::{Part, parts_of, with_chapters};
use super::parsing::{Parsed, code_of, parse};
use crate::check::verdict::{Error, Timings};
use crate::elaborate::{Language, Scope, shipped};
use crate::kernel::Store;
use crate::source::Translations;
use crate::syntax::{Decl, DeclKind, Source, Span};
use rustc_hash::FxHashSet;
use std::borrow::Cow;
use std::path::Path;
use std::sync::Arc;
use std::time::Instant;

pub(crate) struct Script {
    pub(crate) source: Arc<Source>,
    pub(crate) decls: Arc<Vec<Decl>>,
    /// Frozen. It has the shipped laws, the definitions, and every axiom and lemma that a claim can cite.
    pub(crate) store: Store,
    pub(crate) scope: Scope,
    pub(crate) translations: Translations,
    /// By the number that an assumption gives. The first is this file.
    pub(crate) files: Vec<File>,
    /// Those in the statements of claims that nothing cites show only when the claims are checked.
    pub(crate) errors: Vec<Error>,
    pub(crate) warnings: Vec<Error>,
    /// Whether an error leaves in doubt which effects are in use. A verdict would then be about some other claim.
    pub(in crate::check) has_doubtful_language: bool,
    pub(in crate::check) timings: Timings,
    /// If only some files of a paper were asked for, their paths.
    pub(in crate::check) focus: Option<FxHashSet<String>>,
}

impl Script {
    /// `path` is where the script is, if it is a file. Without one, imports start from the current folder.
    pub(crate) fn load(source: Arc<Source>, path: Option<&Path>) -> Self {
        Self::load_from(source, path, &Files::default())
    }

    pub(crate) fn load_from(source: Arc<Source>, path: Option<&Path>, disk: &Files) -> Self {
        let started = Instant::now();
        let source = with_chapters(source, path, disk);
        let Parsed { decls, mut errors, warnings } = parse(&source);
        let parsing = started.elapsed();
        let syntax_errors = errors.len();
        let language = Language::of_script(&decls, &mut errors);
        let is_broken_header = |decl: &Decl| {
            matches!(decl.kind, DeclKind::Broken(_))
                && ["use", "algebra"].iter().any(|word| source.text[decl.span.range()].starts_with(word))
        };
        let has_doubtful_language = errors.len() > syntax_errors || decls.iter().any(is_broken_header);
        let mut loader = Loader {
            store: shipped().store.with_top(language.top()),
            files: vec![File {
                source: Arc::clone(&source),
                path: path.map(Path::to_path_buf),
                through: Span::default(),
            }],
            errors: Vec::new(),
            warnings: Error::all(&source, warnings),
            imported: path.iter().map(|path| (canonical(path), None)).collect(),
            depth: 0,
            disk: disk.clone(),
            through: Span::default(),
        };
        let (scope, translations) = loader.declare_all(0, &decls, language, errors);
        let Loader { mut store, files, errors, warnings, .. } = loader;
        store.freeze();
        let timings = Timings { parsing, typing: started.elapsed() - parsing, ..Timings::default() };
        Self {
            source,
            decls: Arc::new(decls),
            store,
            scope,
            translations,
            files,
            errors,
            warnings,
            has_doubtful_language,
            timings,
            focus: None,
        }
    }

    pub(in crate::check) fn of_part(Part { source, path, focus }: Part, disk: &Files) -> Self {
        Self { focus, ..Self::load_from(source, Some(&path), disk) }
    }

    /// The script that a file is part of: for a chapter, that of its paper.
    pub(crate) fn around(source: Arc<Source>, path: Option<&Path>, disk: &Files) -> Self {
        let file = path.filter(|_| source.is_latex()).map(|path| (Arc::clone(&source), path.to_path_buf()));
        let part = parts_of(Vec::from_iter(file), disk).into_iter().flatten().next();
        part.map_or_else(|| Self::load_from(source, path, disk), |part| Self::of_part(part, disk))
    }

    /// Its text, with all but the blocks of a document blanked.
    pub(crate) fn code(&self) -> Cow<'_, str> {
        code_of(&self.source)
    }

    /// For a term that is read after the script, which may translate any of its data types.
    pub(crate) fn with_lazy_types(mut self) -> Self {
        self.translations.lazy.declare(&mut self.scope, &mut self.store, self.decls.len(), &FxHashSet::default());
        self
    }

    pub(in crate::check) fn is_asked_for(&self, decl: &Decl) -> bool {
        self.focus.as_ref().is_none_or(|paths| paths.contains(self.source.path_at(decl.span.start)))
    }

    pub(crate) fn lowering(&self, position: usize) -> Lowering<'_> {
        let (view, translations) = (self.scope.at(position), &self.translations);
        Lowering { view, store: &self.store, translations, position, text: &self.source.text }
    }
}
