//! An error or a warning, with its file.

use crate::syntax::{Diagnostic, Source, Span};
use std::sync::Arc;

/// An error or a warning, with its file.
#[derive(Clone)]
pub(crate) struct Error {
    /// Absent for an error of the whole run. Its text is empty if the file could not be read.
    pub(crate) source: Option<Arc<Source>>,
    pub(crate) diagnostic: Diagnostic,
}

impl Error {
    pub(crate) fn new(source: &Arc<Source>, diagnostic: Diagnostic) -> Self {
        Self { source: Some(Arc::clone(source)), diagnostic }
    }

    pub(in crate::check) fn all(source: &Arc<Source>, diagnostics: Vec<Diagnostic>) -> Vec<Self> {
        diagnostics.into_iter().map(|diagnostic| Self::new(source, diagnostic)).collect()
    }

    /// About a file as a whole.
    pub(crate) fn of_file(path: &str, message: impl Into<String>) -> Self {
        Self::new(&Arc::new(Source::new(path, "")), Diagnostic::new(Span::default(), message))
    }

    pub(crate) fn of_run(message: impl Into<String>) -> Self {
        Self { source: None, diagnostic: Diagnostic::new(Span::default(), message) }
    }

    pub(crate) fn path(&self) -> &str {
        self.source.as_ref().map_or("", |source| source.path_at(self.diagnostic.span.start))
    }

    pub(in crate::check) fn span_in_file(&self) -> Span {
        self.source.as_ref().map_or(self.diagnostic.span, |source| source.locate(self.diagnostic.span).1)
    }

    /// Its fix: each edit's file, place in that file, and text.
    pub(crate) fn edits(&self) -> impl Iterator<Item = (&Source, Span, &str)> {
        self.source.iter().flat_map(|source| {
            self.diagnostic.edits().iter().map(|edit| {
                let (file, span) = source.locate(edit.span);
                (file, span, edit.text.as_str())
            })
        })
    }

    /// The line and the column.
    pub(crate) fn position(&self) -> (usize, usize) {
        self.source.as_ref().map_or((1, 1), |source| source.position(self.diagnostic.span.start))
    }
}
