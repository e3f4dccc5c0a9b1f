//! A script with its declarations and imports taken in, ready for its claims to be checked in any order.

use super::files::{File, read_source};
use super::lowering::Lowering;
use super::paper::{Part, parts_of, with_chapters};
use super::parsing::{Parsed, parse};
use super::warnings::{warnings_of_import, warnings_of_names};
use crate::check::verdict::{Error, Timings};
use crate::elaborate::{Assumption, AssumptionKind, Errors, Language, Options, Scope, shipped};
use crate::kernel::Store;
use crate::name::Name;
use crate::source::Translations;
use crate::syntax::{self, Decl, DeclKind, Diagnostic, Ident, Keyword, Reason, Source, Span};
use rustc_hash::{FxHashMap, FxHashSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Instant;

const MAX_IMPORT_DEPTH: usize = 64;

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
type Imported = (Scope, Translations, usize);

struct Loader {
    store: Store,
    files: Vec<File>,
    errors: Vec<Error>,
    warnings: Vec<Error>,
    /// By canonical path. Absent while the file's own imports are being read.
    imported: FxHashMap<PathBuf, Option<Arc<Imported>>>,
    depth: usize,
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
    fn declare_all(
        &mut self,
        file: usize,
        decls: &[Decl],
        language: Language,
        mut errors: Errors,
    ) -> (Scope, Translations) {
        let (mut scope, mut translations) = (Scope::new(language), Translations::default());
        let (cited, source) = (cited_names(decls), Arc::clone(&self.files[file].source));
        let mut warnings = Vec::new();
        for (position, decl) in decls.iter().enumerate() {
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
                DeclKind::Import(path) => {
                    let imported = self.import(file, path, decl.span).and_then(|imported| {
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
                other => match lowering.declaration(other) {
                    Ok(lowered) => scope.declare(&mut self.store, position, &lowered, &mut errors),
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

    fn import(&mut self, importer: usize, written: &str, span: Span) -> Result<Arc<Imported>, Diagnostic> {
        // A link's imports are those of the file that it leads to, so that a file means the same by every path.
        let own = self.files[importer]
            .path
            .as_ref()
            .map(|own| own.canonicalize().ok().filter(|_| own.is_symlink()).unwrap_or(own.clone()));
        let folder = own.as_deref().and_then(Path::parent).unwrap_or(Path::new(""));
        let (path, quoted) = (folder.join(written), syntax::quote(written));
        let unreadable = |error: std::io::Error| {
            Diagnostic::new(span, format!("cannot read {quoted}: {error}"))
                .help("the path starts from the importing file's folder")
        };
        let canonical = path.canonicalize().map_err(unreadable)?;
        match self.imported.get(&canonical) {
            Some(Some(known)) => return Ok(Arc::clone(known)),
            Some(None) => {
                return Err(Diagnostic::new(span, format!("an import cycle: {quoted} is this file, or imports it")));
            }
            None if self.depth == MAX_IMPORT_DEPTH => {
                return Err(Diagnostic::new(
                    span,
                    format!("imports nest more than {MAX_IMPORT_DEPTH} deep, which is the limit"),
                ));
            }
            // Reading a pipe or a device could wait for ever.
            None if !canonical.is_file() => return Err(Diagnostic::new(span, format!("{quoted} is not a file"))),
            None => {}
        }
        let source = with_chapters(Arc::new(read_source(&path).map_err(unreadable)?), Some(&path));
        let Parsed { decls, mut errors, warnings } = parse(&source);
        self.warnings.extend(Error::all(&source, warnings));
        let mut language = Language::of_script(&decls, &mut errors);
        language.algebra.imported_into(self.store.top());
        self.files.push(File { source, path: Some(path) });
        self.imported.insert(canonical.clone(), None);
        self.depth += 1;
        let (number, widest) = (self.files.len() - 1, self.store.widest);
        self.store.widest = self.store.top() | language.top();
        let (scope, translations) = self.declare_all(number, &decls, language, errors);
        let loaded = Arc::new((scope, translations, number));
        self.store.widest = widest;
        self.depth -= 1;
        self.imported.insert(canonical, Some(Arc::clone(&loaded)));
        Ok(loaded)
    }
}

/// Only these lemmas are needed as laws. The others are elaborated once, by the thread that checks them.
fn cited_names(decls: &[Decl]) -> FxHashSet<Name> {
    let steps =
        decls.iter().flat_map(|decl| if let DeclKind::Claim(claim) = &decl.kind { &claim.steps[..] } else { &[] });
    let cited = steps
        .flat_map(|step| if let Reason::By(names) | Reason::Using(names) = &step.reason { &names[..] } else { &[] });
    cited.map(|&Ident { name, .. }| name).collect()
}
