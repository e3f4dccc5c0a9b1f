//! A script with its declarations and imports taken in, ready for its claims to be checked in any order.

use super::files::File;
use super::lowering::Lowering;
use super::paper::{Part, parts_of, with_chapters};
use super::parsing::{Parsed, parse};
use super::warnings::{warnings_of_import, warnings_of_names};
use crate::check::verdict::{Error, Timings};
use crate::elaborate::{Assumption, AssumptionKind, Errors, Language, Options, Scope, shipped};
use crate::kernel::Store;
use crate::name::Name;
use crate::source::Translations;
use crate::syntax::{self, Decl, DeclKind, Keyword, Source};
use rustc_hash::{FxHashMap, FxHashSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Instant;

pub(crate) struct Script {
    pub(crate) source: Arc<Source>,
    pub(crate) decls: Arc<Vec<Decl>>,
    /// Frozen. It has the shipped laws, the definitions, and every axiom and lemma that a claim can cite.
    pub(crate) store: Store,
    pub(crate) scope: Scope,
    pub(crate) translations: Translations,
    /// By the number that an [`Assumption`] gives. The first is this file.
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

/// What a file has declared, and its number.
pub(super) type Imported = (Scope, Translations, usize);

pub(super) struct Loader {
    pub(super) store: Store,
    pub(super) files: Vec<File>,
    pub(super) errors: Vec<Error>,
    pub(super) warnings: Vec<Error>,
    /// By canonical path. Absent while the file's own imports are being read.
    pub(super) imported: FxHashMap<PathBuf, Option<Arc<Imported>>>,
    pub(super) depth: usize,
}

impl Script {
    /// `path` is where the script is, if it is a file. Without one, imports start from the current folder.
    pub(crate) fn load(source: Arc<Source>, path: Option<&Path>) -> Self {
        let started = Instant::now();
        let source = with_chapters(source, path);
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
            files: vec![File { source: Arc::clone(&source), path: path.map(Path::to_path_buf) }],
            errors: Vec::new(),
            warnings: Error::all(&source, warnings),
            imported: path.iter().filter_map(|path| Some((path.canonicalize().ok()?, None))).collect(),
            depth: 0,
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

    pub(in crate::check) fn of_part(Part { source, path, focus }: Part) -> Self {
        Self { focus, ..Self::load(source, Some(&path)) }
    }

    /// The script that a file is part of: for a chapter, that of its paper.
    pub(crate) fn around(source: Arc<Source>, path: Option<&Path>) -> Self {
        let file = path.filter(|path| syntax::is_latex(path)).map(|path| (Arc::clone(&source), path.to_path_buf()));
        let part = parts_of(Vec::from_iter(file)).into_iter().flatten().next();
        part.map_or_else(|| Self::load(source, path), Self::of_part)
    }

    pub(in crate::check) fn is_asked_for(&self, decl: &Decl) -> bool {
        self.focus.as_ref().is_none_or(|paths| paths.contains(self.source.path_at(decl.span.start)))
    }

    pub(crate) fn lowering(&self, position: usize) -> Lowering<'_> {
        let (view, translations) = (self.scope.at(position), &self.translations);
        Lowering { view, store: &self.store, translations, position, text: &self.source.text }
    }
}

impl Loader {
    pub(super) fn declare_all(
        &mut self,
        file: usize,
        decls: &[Decl],
        language: Language,
        mut errors: Errors,
    ) -> (Scope, Translations) {
        let (mut scope, mut translations) = (Scope::new(language), Translations::default());
        let (cited, source) = (cited_names(decls), Arc::clone(&self.files[file].source));
        let mut warnings = Vec::new();
        let mut groups = decls
            .chunk_by(|one, next| one.kind.is_neighbour_of(&next.kind))
            .flat_map(|group| (0..group.len()).map(move |at| if at == 0 { group } else { &[] }));
        for (position, decl) in decls.iter().enumerate() {
            let group = groups.next().unwrap_or_default();
            let plain = |name: Name| Assumption { name, kind: AssumptionKind::NotALaw, file, position };
            let lowering = Lowering {
                view: scope.at(position),
                store: &self.store,
                translations: &translations,
                position,
                text: &source.text,
            };
            warnings.extend(warnings_of_names(decl, lowering, &self.files));
            match &decl.kind {
                DeclKind::Import(_) | DeclKind::Library(_) => {
                    let imported = match &decl.kind {
                        DeclKind::Import(path) => self.import(file, path, decl.span),
                        _ => self.import_library(file, &scope.language, decl),
                    };
                    let imported = imported.and_then(|imported| {
                        let (theirs, their_translations, number) = &*imported;
                        warnings.extend(warnings_of_import(&scope.language, theirs, decl.span));
                        translations.import(position, (their_translations, *number));
                        scope.import(&mut self.store, position, (theirs, *number), decl.span)
                    });
                    errors.extend(imported.err());
                }
                DeclKind::Claim(claim) => {
                    let is_axiom = claim.keyword == Keyword::Axiom;
                    let mut assumption = Some(plain(claim.name.name));
                    if is_axiom || (claim.keyword == Keyword::Lemma && (file > 0 || cited.contains(&claim.name.name))) {
                        let view = scope.at(position);
                        let law = lowering.claim(claim).and_then(|lowered| {
                            view.claim(
                                &mut self.store,
                                lowered.claim,
                                Options {
                                    types: &lowered.types,
                                    is_translated: claim.translation.is_some(),
                                    ..Options::default()
                                },
                            )
                        });

                        let law = law.map_err(|found| errors.extend(found)).ok();
                        assumption = law.map(|stated| Assumption {
                            kind: AssumptionKind::Law(Arc::new(stated.law)),
                            ..plain(claim.name.name)
                        });
                    }
                    assumption.iter().filter(|_| is_axiom).for_each(|axiom| scope.assume(position, axiom.clone()));
                    errors.extend(scope.name_claim(position, claim.name, assumption).err());
                }
                DeclKind::Eval { name, .. } => {
                    errors.extend(scope.name_claim(position, *name, Some(plain(name.name))).err())
                }
                DeclKind::Broken(names) => {
                    for name in names {
                        scope.name_broken(position, name.name);
                        translations.name_broken(position, name.name);
                    }
                }
                DeclKind::Translation(translation) => errors
                    .extend(translations.declare(position, translation, &scope.language).err().into_iter().flatten()),
                kind if kind.is_neighbour_of(kind) => {
                    let lower = |own: &Decl| Ok(Decl { kind: lowering.declaration(&own.kind)?.into_owned(), ..*own });
                    match group.iter().map(lower).collect::<Result<Vec<Decl>, Errors>>() {
                        Ok(group) if group.is_empty() => {}
                        Ok(group) => {
                            warnings.extend(scope.declare_group(&mut self.store, position, &group, &mut errors))
                        }
                        Err(found) => errors.extend(found),
                    }
                }
                other => match lowering.declaration(other) {
                    Ok(lowered) => warnings.extend(scope.declare(&mut self.store, position, &lowered, &mut errors)),
                    Err(found) => errors.extend(found),
                },
            }
        }
        // Those of the first file are completed with those of its claims.
        let errors = if file > 0 { syntax::complete_fixes(&source.text, decls, errors) } else { errors };
        self.errors.extend(errors.into_iter().map(|error| Error::new(&source, error)));
        self.warnings.extend(Error::all(&source, warnings));
        (scope, translations)
    }
}

/// Only these lemmas are needed as laws. The others are elaborated once, by the thread that checks them.
fn cited_names(decls: &[Decl]) -> FxHashSet<Name> {
    let steps =
        decls.iter().flat_map(|decl| if let DeclKind::Claim(claim) = &decl.kind { &claim.steps[..] } else { &[] });
    steps.flat_map(|step| step.reason.all_cited()).map(|cited| cited.name).collect()
}
