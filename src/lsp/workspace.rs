//! The open documents, and the folders around them. A copy is a snapshot, which a thread can take with it.

use super::places;
use crate::check::{Buffers, Files, Index, Input, Script, canonical};
use crate::syntax::{Edit, Markup, Source, Span, blocks_of};
use lsp_types::TextEdit;
use serde_json::{Value, json};
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};
use tempfile::TempDir;

#[derive(Clone, Default)]
pub(super) struct Workspace {
    /// By URI.
    documents: BTreeMap<String, Arc<Document>>,
    pub(super) buffers: Arc<Buffers>,
    pub(super) folders: Vec<PathBuf>,
    /// What the editor said that it can do.
    pub(super) abilities: Arc<Value>,
    /// The shipped laws and `std` are in the binary, so an editor that wants to open them gets copies.
    copies: Arc<OnceLock<Option<TempDir>>>,
}

/// One version of an open file.
pub(super) struct Document {
    pub(super) uri: String,
    pub(super) version: i32,
    pub(super) language: String,
    /// Absent for a text that is no file.
    pub(super) path: Option<PathBuf>,
    pub(super) source: Arc<Source>,
    /// Set when there is a newer version.
    pub(super) is_old: Arc<AtomicBool>,
    /// Loaded when a request first needs it.
    index: Mutex<Option<(Files, Arc<Index>)>>,
}

impl Document {
    /// `language` is the editor's name for it.
    pub(super) fn new(uri: String, version: i32, language: String, text: String) -> Self {
        let path = places::path(&uri);
        let named = Source::new(path.as_ref().map_or(uri.clone(), |path| path.to_string_lossy().into_owned()), text);
        let markup = match language.as_str() {
            "markdown" | "quarto" | "rmd" if named.markup != Some(Markup::Mdx) => Some(Markup::Markdown),
            "mdx" => Some(Markup::Mdx),
            "latex" | "tex" | "plaintex" => Some(Markup::Latex),
            // Some editors give a server's own language to each file that they send it.
            "ecbpv" => named
                .markup
                .filter(|_| blocks_of(&named).is_some_and(|blocks| !blocks.ranges.is_empty()) || named.is_latex()),
            _ => named.markup,
        };
        let (source, (is_old, index)) = (Arc::new(named.with_markup(markup)), Default::default());
        Self { uri, version, language, path, source, is_old, index }
    }

    pub(super) fn input(&self) -> Input {
        Input::Text(Source::clone(&self.source), self.path.clone())
    }

    /// Whether it is a script or a document, by its name or by the editor's word.
    pub(super) fn is_ours(&self) -> bool {
        ["ecbpv", "plaintext", "text", ""].contains(&self.language.as_str())
            || self.source.markup.is_some()
            || crate::cli::is_script_or_document(Path::new(&self.source.path))
    }

    /// An edit of its text, with its own kind of line end.
    pub(super) fn text_edit(&self, source: &Source, edit: &Edit) -> TextEdit {
        let has_returns = self.source.text.split_inclusive('\n').next().is_some_and(|line| line.ends_with("\r\n"));
        let text = if has_returns { edit.text.replace("\r\n", "\n").replace('\n', "\r\n") } else { edit.text.clone() };
        TextEdit::new(places::range(source, edit.span), text)
    }
}

impl Workspace {
    pub(super) fn get(&self, uri: &str) -> Option<&Arc<Document>> {
        self.documents.get(uri)
    }

    pub(super) fn documents(&self) -> impl Iterator<Item = &Arc<Document>> {
        self.documents.values()
    }

    /// Replaces a document, or closes it.
    pub(super) fn set(&mut self, uri: &str, document: Option<Arc<Document>>) {
        self.documents.remove(uri).inspect(|old| old.is_old.store(true, Ordering::Relaxed));
        self.documents.extend(document.map(|document| (uri.to_owned(), document)));
        let buffer =
            |document: &Arc<Document>| Some((canonical(document.path.as_ref()?), Arc::clone(&document.source)));
        self.buffers = Arc::new(self.documents().filter_map(buffer).collect());
    }

    pub(super) fn files(&self) -> Files {
        Files::watched(Arc::clone(&self.buffers))
    }

    /// The script that a document is part of: for a chapter, that of its paper.
    pub(super) fn index(&self, document: &Document) -> Arc<Index> {
        let mut known = document.index.lock().unwrap_or_else(PoisonError::into_inner);
        known.take_if(|(files, _)| files.have_changed(&self.buffers));
        let (_, index) = known.get_or_insert_with(|| {
            let files = self.files();
            let script = Script::around(Arc::clone(&document.source), document.path.as_deref(), &files);
            (files, Arc::new(Index::new(script)))
        });
        Arc::clone(index)
    }

    /// The open document that is shown under this path.
    pub(super) fn open_as(&self, shown: &str) -> Option<&Arc<Document>> {
        let same = |document: &&Arc<Document>| {
            document.path.as_deref().is_some_and(|own| canonical(own) == canonical(shown.as_ref()))
        };
        self.documents().find(|document| document.source.path == shown).or_else(|| self.documents().find(same))
    }

    pub(super) fn uri_of(&self, shown: &str) -> Option<String> {
        self.open_as(shown).map(|document| document.uri.clone()).or_else(|| places::uri(shown.as_ref()))
    }

    /// Where a span is, which in a paper may be in a chapter.
    pub(super) fn location(&self, source: &Source, span: Span) -> Option<Value> {
        Some(json!({"uri": self.uri_of(source.path_at(span.start))?, "range": places::range(source, span)}))
    }

    /// The same, in a copy of a text that is built in.
    pub(super) fn location_in_copy(&self, source: &Source, span: Span) -> Option<Value> {
        let folder = self.copies.get_or_init(|| tempfile::Builder::new().prefix("ecbpv-laws-").tempdir().ok());
        // `std` is a different text under each `use` line.
        let name = Path::new(&source.path).file_name()?.to_str()?;
        let folder = folder.as_ref()?.path().join(format!("{:x}", xxhash_rust::xxh3::xxh3_64(source.text.as_bytes())));
        let path = folder.join(name);
        (path.exists() || std::fs::create_dir_all(&folder).and_then(|()| std::fs::write(&path, &source.text)).is_ok())
            .then_some(())?;
        Some(json!({"uri": places::uri(&path)?, "range": places::range(source, span)}))
    }

    pub(super) fn is_copy(&self, document: &Document) -> bool {
        let folder = self.copies.get().and_then(Option::as_ref);
        folder.zip(document.path.as_ref()).is_some_and(|(folder, path)| path.starts_with(folder.path()))
    }

    /// Whether the editor has the ability at this JSON pointer.
    pub(super) fn can(&self, ability: &str) -> bool {
        self.abilities.pointer(ability).is_some_and(|value| !value.is_null() && value != false)
    }
}
