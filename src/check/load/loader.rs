//! Taking in a file's declarations, and those of its imports.

use super::built_in::{library_text, prefer_own_library};
use super::disk::Files;
use super::files::File;
use super::lowering::Lowering;
use super::paper::with_chapters;
use super::parsing::{Parsed, parse};
use super::warnings::{warnings_of_import, warnings_of_names};
use crate::check::verdict::Error;
use crate::elaborate::{Assumption, AssumptionKind, Errors, Language, Options, Scope, shipped};
use crate::kernel::{Effects, Store};
use crate::name::Name;
use crate::source::Translations;
use crate::syntax::{self, Decl, DeclKind, Diagnostic, Keyword, Source, Span};
use rustc_hash::{FxHashMap, FxHashSet};
use std::cell::LazyCell;
use std::path::{Path, PathBuf};
use std::sync::Arc;

const MAX_IMPORT_DEPTH: usize = 64;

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
    pub(super) disk: Files,
    /// The `import` of the first file that is being read.
    pub(super) through: Span,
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
        let taken = LazyCell::new(|| uses_source(decls, &source.text).then(|| declared_names(decls)));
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
                    if file == 0 {
                        self.through = decl.span;
                    }
                    let imported = match &decl.kind {
                        DeclKind::Import(path) => self.import(file, path, decl.span),
                        _ => self.import_library(file, &scope.language, decl),
                    };
                    let imported = imported.and_then(|imported| {
                        let (theirs, their_translations, number) = &*imported;
                        warnings.extend(warnings_of_import(&self.store, &scope.language, theirs, decl.span));
                        translations.import(position, (their_translations, *number));
                        scope.import(&mut self.store, position, (theirs, *number), decl.span)
                    });
                    errors.extend(imported.err());
                    prefer_own_library(&mut scope, position, &self.files);
                }
                DeclKind::Claim(claim)
                    if claim.keyword != Keyword::Axiom
                        && claim.translation.is_some_and(|own| translations.model(position, own.name).is_some()) =>
                {
                    errors.extend(scope.name_claim(position, claim.name, Some(plain(claim.name.name))).err())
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
                DeclKind::Translation(translation) => errors.extend(
                    translations
                        .declare(position, translation, scope.at(position), &self.store)
                        .err()
                        .into_iter()
                        .flatten(),
                ),
                DeclKind::Model(own) => {
                    errors.extend(translations.declare_model(position, own, &fault_in).err().into_iter().flatten())
                }
                DeclKind::Strategy(own) => {
                    errors.extend(translations.declare_strategy(position, own).err().into_iter().flatten())
                }
                DeclKind::Expression(_) if group.is_empty() => {}
                DeclKind::Expression(_) => {
                    let world = lowering.world();
                    errors.extend(translations.definitions.declare(
                        scope.at(position),
                        &self.store,
                        &world,
                        position,
                        group,
                    ));
                }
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
            let may_bring_data = matches!(decl.kind, DeclKind::Data(_) | DeclKind::Import(_) | DeclKind::Library(_));
            if may_bring_data
                && !group.is_empty()
                && let Some(taken) = &*taken
            {
                translations.lazy.declare(&mut scope, &mut self.store, position, taken);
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
        let canonical = self.disk.find(&path).map_err(unreadable)?;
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
            None if !self.disk.is_file(&path) => return Err(Diagnostic::new(span, format!("{quoted} is not a file"))),
            None => {}
        }
        let source = with_chapters(Arc::new(self.disk.read(&path).map_err(unreadable)?), Some(&path), &self.disk);
        Ok(self.take_in(File { source, path: Some(path), through: self.through }, canonical))
    }

    fn import_library(
        &mut self,
        importer: usize,
        language: &Language,
        decl: &Decl,
    ) -> Result<Arc<Imported>, Diagnostic> {
        if let DeclKind::Library(name) = decl.kind
            && name.name.as_str() != "std"
        {
            let error =
                Diagnostic::new(name.span, format!("there is no library `{}`: the only one is `std`", name.name));
            return Err(error.help(format!("a file is imported by its path, as in `import \"{}.ecbpv\"`", name.name)));
        }
        let (name, text) = library_text(&self.files[importer], language);
        let key = Path::new(name).join(text.lines().next().unwrap_or_default());
        let known = self.imported.get(&key).cloned().flatten();
        let through = self.through;
        Ok(known.unwrap_or_else(|| {
            self.take_in(File { source: Arc::new(Source::new(name, text)), path: None, through }, key)
        }))
    }

    fn take_in(&mut self, file: File, key: PathBuf) -> Arc<Imported> {
        let source = &file.source;
        let Parsed { decls, mut errors, warnings } = parse(source);
        self.warnings.extend(Error::all(source, warnings));
        let mut language = Language::of_script(&decls, &mut errors);
        language.algebra.imported_into(self.store.top());
        self.files.push(file);
        self.imported.insert(key.clone(), None);
        self.depth += 1;
        let (number, widest) = (self.files.len() - 1, self.store.widest);
        self.store.widest = self.store.top() | language.top();
        let (scope, translations) = self.declare_all(number, &decls, language, errors);
        let loaded = Arc::new((scope, translations, number));
        self.store.widest = widest;
        self.depth -= 1;
        self.imported.insert(key, Some(Arc::clone(&loaded)));
        loaded
    }
}

/// Only these lemmas are needed as laws. The others are elaborated once, by the thread that checks them.
fn cited_names(decls: &[Decl]) -> FxHashSet<Name> {
    let steps =
        decls.iter().flat_map(|decl| if let DeclKind::Claim(claim) = &decl.kind { &claim.steps[..] } else { &[] });
    steps.flat_map(|step| step.reason.all_cited()).map(|cited| cited.name).collect()
}

/// Whether the file may translate a source expression, and so needs the lazy forms of its data types.
fn uses_source(decls: &[Decl], text: &str) -> bool {
    text.contains('@')
        || text.contains("_lazy")
        || decls.iter().any(|decl| match &decl.kind {
            DeclKind::Claim(claim) | DeclKind::Property(_, claim) => claim.translation.is_some(),
            kind => matches!(kind, DeclKind::Whole(_)),
        })
}

fn declared_names(decls: &[Decl]) -> FxHashSet<Name> {
    decls.iter().flat_map(syntax::declared).map(|(_, name)| name.name).collect()
}

/// The first error in a script that has no import.
fn fault_in(text: &str) -> Option<String> {
    let (source, store) = (Arc::new(Source::new("<model>", text)), shipped().store.with_top(Effects::NONE));
    let Parsed { decls, mut errors, .. } = parse(&source);
    let (language, (found, warnings, imported, disk, through)) =
        (Language::of_script(&decls, &mut errors), Default::default());
    let mut loader = Loader {
        store,
        files: vec![File { source, path: None, through }],
        errors: found,
        warnings,
        imported,
        depth: 0,
        disk,
        through,
    };
    loader.declare_all(0, &decls, language, errors);
    loader.errors.into_iter().next().map(|error| error.diagnostic.message)
}
