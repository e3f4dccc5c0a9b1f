//! The uses of a name in all the files around, and renaming them.

use super::places;
use super::requests::{Answer, Question, Refusal};
use super::workspace::Workspace;
use crate::check::{self, Files, Home, Index, Input, Occurrence, Script, Settings, canonical};
use crate::name::Name;
use crate::syntax::{DeclKind, Edit, Source, Span, normalise_name, words, words_within};
use lsp_types::TextEdit;
use serde_json::{Value, json};
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// A file by its canonical path, and an offset in it.
type Spot = (PathBuf, u32);

/// A text that is loaded as a script, and its path if it is a file.
type Root = (Arc<Source>, Option<PathBuf>);

/// By file: its text, and the places in it.
type Uses = BTreeMap<PathBuf, (Source, Vec<Span>)>;

/// A name that the cursor is on, with all that may use it.
struct Subject {
    name: Name,
    home: Spot,
    roots: Vec<Root>,
}

pub(super) fn highlights(question: &Question) -> Answer {
    let Some((index, own)) = occurrence(question)? else { return Ok(Value::Null) };
    let source = &index.script.source;
    let is_here = |other: &Occurrence| {
        other.home == own.home && source.path_at(other.name.span.start) == question.document.source.path
    };
    let same = index.occurrences_of(own.name.name).into_iter().filter(is_here);
    Ok(same.map(|other| json!({"range": places::range(source, other.name.span)})).collect())
}

pub(super) fn references(question: &Question) -> Answer {
    let Some(subject) = occurrence(question)?.and_then(|(index, own)| Subject::new(question, &index, own, None)) else {
        return Ok(Value::Null);
    };
    let wants_home = question.params["context"]["includeDeclaration"] != false;
    let mut locations = Vec::new();
    for (file, (source, spans)) in subject.uses(&subject.load(&question.workspace.files())) {
        let wanted =
            spans.into_iter().filter(|span| wants_home || (&file, span.start) != (&subject.home.0, subject.home.1));
        locations.extend(wanted.filter_map(|span| question.workspace.location(&source, span)));
    }
    Ok(locations.into())
}

pub(super) fn prepare_rename(question: &Question) -> Answer {
    let (index, own) = renamable(question)?;
    Ok(json!(places::range(&index.script.source, own.name.span)))
}

pub(super) fn rename(question: &Question) -> Answer {
    let ((index, own), written) = (renamable(question)?, question.field::<String>("newName")?);
    let new = match words(&written)[..] {
        [word] if word.span.range().len() == written.len() => word.name,
        _ => None,
    };
    let new = new.ok_or_else(|| Refusal::because(format!("`{written}` cannot be a name")))?;
    let subject = Subject::new(question, &index, own, Some(new))
        .ok_or_else(|| Refusal::because("its declaration cannot be found"))?;
    let indices = subject.load(&question.workspace.files());
    indices.iter().try_for_each(|index| require_parsed(&index.script, subject.name))?;
    let uses = subject.uses(&indices);
    subject.require_same_meaning(&question.workspace, &uses, (new, &written))?;
    let changes = uses.values().filter_map(|(source, spans)| {
        let edits = spans.iter().map(|&span| TextEdit::new(places::range(source, span), written.clone()));
        Some((question.workspace.uri_of(&source.path)?, Vec::from_iter(edits)))
    });
    Ok(json!({"changes": BTreeMap::from_iter(changes)}))
}

fn occurrence(question: &Question) -> Result<Option<(Arc<Index>, Occurrence)>, Refusal> {
    let (index, offset) = question.cursor()?;
    Ok(offset.and_then(|offset| index.occurrence_at(offset)).map(|own| (index, own)))
}

fn renamable(question: &Question) -> Result<(Arc<Index>, Occurrence), Refusal> {
    let (index, own) =
        occurrence(question)?.ok_or_else(|| Refusal::because("there is no name here that can be renamed"))?;
    if index.is_built_in(own.home) || question.workspace.is_copy(&question.document) {
        return Err(Refusal::because(format!("`{}` is built in, so it cannot be renamed", own.name.name)));
    }
    Ok((index, own))
}

/// What a name means in a declaration with a syntax error is not known.
fn require_parsed(script: &Script, name: Name) -> Result<(), Refusal> {
    let all = words(&script.code());
    let mut broken = script.decls.iter().filter(|decl| matches!(decl.kind, DeclKind::Broken(_)));
    broken.find(|decl| words_within(&all, decl.span).iter().any(|word| word.name == Some(name))).map_or(
        Ok(()),
        |decl| {
            let (path, line) = (script.source.path_at(decl.span.start), script.source.position(decl.span.start).0);
            Err(Refusal::because(format!("{path}:{line} has `{name}` and a syntax error; mend that first")))
        },
    )
}

fn spot(source: &Source, span: Span) -> Spot {
    let (file, span) = source.locate(span);
    (canonical(file.path.as_ref()), span.start)
}

impl Subject {
    /// A file that has only the `new` name may have that captured.
    fn new(
        Question { workspace, document, .. }: &Question,
        index: &Index,
        own: Occurrence,
        new: Option<Name>,
    ) -> Option<Self> {
        let ((source, span), name) = (index.place(own)?, own.name.name);
        let (home, mut roots) = (spot(&source, span), vec![(Arc::clone(&document.source), document.path.clone())]);
        if !matches!(own.home, Home::Local(_)) {
            let open = workspace.documents().filter(|other| !workspace.is_copy(other));
            roots.extend(open.map(|other| (Arc::clone(&other.source), other.path.clone())));
            let (files, beside) = (workspace.files(), [Some(&home.0), document.path.as_ref()]);
            let beside =
                beside.into_iter().flatten().filter(|path| path.is_absolute()).flat_map(|path| scripts_beside(path));
            let on_disk = crate::cli::files_in(&workspace.folders).into_iter().chain(beside).chain([home.0.clone()]);
            roots.extend(on_disk.filter_map(|path| Some((Arc::new(files.read(&path).ok()?), Some(path)))));
        }
        let mut seen = rustc_hash::FxHashSet::default();
        let has_either = |text: &str| new.iter().chain([&name]).any(|name| text.contains(name.as_str()));
        let may_use = |text: &str| has_either(text) || (!text.is_ascii() && has_either(&normalise_name(text)));
        roots.retain(|(source, _)| seen.insert(canonical(source.path.as_ref())) && may_use(&source.text));
        Some(Self { name, home, roots })
    }

    fn load(&self, files: &Files) -> Vec<Index> {
        self.roots
            .iter()
            .map(|(source, path)| Index::new(Script::around(Arc::clone(source), path.as_deref(), files)))
            .collect()
    }

    fn uses(&self, indices: &[Index]) -> Uses {
        let mut uses = Uses::new();
        for index in indices {
            let is_same =
                |own: &Occurrence| index.place(*own).is_some_and(|(source, span)| spot(&source, span) == self.home);
            for own in index.occurrences_of(self.name).into_iter().filter(is_same) {
                let (file, span) = index.script.source.locate(own.name.span);
                uses.entry(canonical(file.path.as_ref())).or_insert_with(|| (file.clone(), Vec::new())).1.push(span);
            }
        }
        for (_, spans) in uses.values_mut() {
            spans.sort_by_key(|span| span.start);
            spans.dedup();
        }
        uses
    }

    /// Tries the renaming. The new name must be used in just the same places, and there must be no new error.
    fn require_same_meaning(
        &self,
        workspace: &Workspace,
        uses: &Uses,
        (name, written): (Name, &str),
    ) -> Result<(), Refusal> {
        let moved = |file: &Path, offset: u32| {
            let earlier = uses.get(file).into_iter().flat_map(|(_, spans)| spans).filter(|span| span.start < offset);
            earlier.fold(offset, |offset, span| offset + written.len() as u32 - (span.end - span.start))
        };
        let edited = Vec::from_iter(uses.iter().map(|(file, (source, spans))| {
            let edits = Vec::from_iter(spans.iter().map(|&span| Edit::replace(span, written)));
            (file.clone(), Arc::new(source.with_text(Edit::applied(&edits, &source.text))))
        }));
        let buffers =
            workspace.buffers.iter().map(|(file, source)| (file.clone(), Arc::clone(source))).chain(edited.clone());
        let files = Files::watched(Arc::new(buffers.collect()));
        let root = |(source, path): &Root| {
            let own = edited.iter().find(|(file, _)| *file == canonical(source.path.as_ref()));
            (
                own.map_or_else(|| Arc::clone(source), |(_, new)| Arc::new(source.with_text(new.text.clone()))),
                path.clone(),
            )
        };
        let renamed = Self {
            name,
            home: (self.home.0.clone(), moved(&self.home.0, self.home.1)),
            roots: self.roots.iter().map(root).collect(),
        };
        let spots = |uses: &Uses| -> Vec<Spot> {
            uses.iter().flat_map(|(file, (_, spans))| spans.iter().map(|span| (file.clone(), span.start))).collect()
        };
        let expected = spots(uses).into_iter().map(|(file, offset)| (file.clone(), moved(&file, offset)));
        let (before, after) = (self.errors(workspace.files()), renamed.errors(files.clone()));
        let is_new = |error: &&String| {
            !before.iter().any(|old| old == *error || old.replace(self.name.as_str(), name.as_str()) == **error)
        };
        if let Some(error) = after.iter().find(is_new).or(after.get(before.len())) {
            return Err(Refusal::because(format!("with that name there would be an error: {error}")));
        }
        let is_same = expected.eq(spots(&renamed.uses(&renamed.load(&files))));
        is_same.then_some(()).ok_or_else(|| {
            Refusal::because(format!("`{written}` already means something where `{}` is used", self.name))
        })
    }

    fn errors(&self, files: Files) -> Vec<String> {
        let inputs = self.roots.iter().map(|(source, path)| Input::Text(Source::clone(source), path.clone()));
        let report = check::run(inputs.collect(), &Settings { files, ..Settings::default() }.without_search(), &());
        report.errors.into_iter().map(|error| error.diagnostic.message).collect()
    }
}

/// An editor may have no folder open, and importers are most often beside what they import.
fn scripts_beside(path: &Path) -> impl Iterator<Item = PathBuf> + use<> {
    let entries = path.parent().and_then(|folder| folder.read_dir().ok()).into_iter().flatten().flatten();
    entries.map(|entry| entry.path()).filter(|path| crate::cli::is_script_or_document(path) && path.is_file())
}
