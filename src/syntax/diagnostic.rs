//! Places in a text, and what is wrong there.

/// A range of bytes in a script's text.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Span {
    pub(crate) start: u32,
    pub(crate) end: u32,
}

/// An error in a script.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Diagnostic {
    pub(crate) span: Span,
    pub(crate) message: String,
    /// Other places in the same file that bear on the error.
    pub(crate) related: Vec<(Span, String)>,
    /// What to write instead.
    pub(crate) help: Option<String>,
}

impl Span {
    /// From the start of this span to the end of `last`.
    pub(crate) fn to(self, last: Span) -> Span {
        Span { start: self.start, end: last.end }
    }

    pub(crate) fn range(self) -> std::ops::Range<usize> {
        self.start as usize..self.end as usize
    }
}

impl Diagnostic {
    pub(crate) fn new(span: Span, message: impl Into<String>) -> Self {
        Self { span, message: message.into(), related: Vec::new(), help: None }
    }

    pub(crate) fn help(mut self, help: impl Into<String>) -> Self {
        self.help = Some(help.into());
        self
    }

    pub(crate) fn related(mut self, span: Span, message: impl Into<String>) -> Self {
        self.related.push((span, message.into()));
        self
    }

    /// Suggests the candidate that is nearest to the misspelt name, if any is near.
    pub(crate) fn suggest<'a>(self, written: &str, candidates: impl IntoIterator<Item = &'a str>) -> Self {
        let limit = written.chars().count().div_ceil(3);
        let distances = candidates.into_iter().map(|name| (strsim::damerau_levenshtein(written, name), name));
        match distances.min() {
            Some((distance, name)) if distance <= limit => self.help(format!("did you mean `{name}`?")),
            _ => self,
        }
    }
}
