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
    pub(crate) fix: Option<Box<Fix>>,
}

/// How to mend an error. `complete_fixes` makes edits of the other kinds, since it has the whole script.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Fix {
    /// In order, and apart from each other.
    Edits(Vec<Edit>),
    /// This declaration belongs before the one with the error.
    Declare(String),
    /// This theory belongs at the top.
    Use(&'static str),
    /// The last of the first sign before the error is to be the second.
    Respell(&'static str, &'static str),
    /// The name at the error means nothing here, and may be a word of another notation.
    Foreign,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Edit {
    pub(crate) span: Span,
    pub(crate) text: String,
}

impl Edit {
    pub(crate) fn replace(span: Span, text: impl Into<String>) -> Self {
        Self { span, text: text.into() }
    }

    pub(crate) fn insert(offset: u32, text: impl Into<String>) -> Self {
        Self::replace(Span { start: offset, end: offset }, text)
    }

    pub(crate) fn surround(span: Span, before: impl Into<String>, after: impl Into<String>) -> Vec<Self> {
        vec![Self::insert(span.start, before), Self::insert(span.end, after)]
    }

    /// The whole text, after edits that are in order.
    pub(crate) fn applied(edits: &[Self], text: &str) -> String {
        Self::apply(edits, text, Span { start: 0, end: text.len() as u32 })
    }

    /// The stretch of `text` at `within`, after edits that are in order and inside it.
    pub(crate) fn apply(edits: &[Self], text: &str, within: Span) -> String {
        let (mut edited, mut copied) = (String::new(), within.start as usize);
        for edit in edits {
            edited += &text[copied..edit.span.start as usize];
            edited += &edit.text;
            copied = edit.span.end as usize;
        }
        edited + &text[copied..within.end as usize]
    }
}

impl Span {
    pub(crate) fn of(range: std::ops::Range<usize>) -> Self {
        Self { start: range.start as u32, end: range.end as u32 }
    }

    pub(crate) fn contains(self, offset: u32) -> bool {
        (self.start..self.end).contains(&offset)
    }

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
        Self { span, message: message.into(), related: Vec::new(), help: None, fix: None }
    }

    pub(crate) fn help(mut self, help: impl Into<String>) -> Self {
        self.help = Some(help.into());
        self
    }

    pub(crate) fn fix(mut self, fix: Fix) -> Self {
        self.fix = Some(Box::new(fix));
        self
    }

    /// Mends it by these edits, unless some of them overlap.
    pub(crate) fn edit(self, edits: impl IntoIterator<Item = Edit>) -> Self {
        let mut edits: Vec<Edit> =
            edits.into_iter().filter(|edit| !edit.span.range().is_empty() || !edit.text.is_empty()).collect();
        edits.sort_by_key(|edit| (edit.span.start, edit.span.end));
        let is_apart = edits.windows(2).all(|pair| pair[0].span.end <= pair[1].span.start);
        if is_apart && !edits.is_empty() { self.fix(Fix::Edits(edits)) } else { self }
    }

    /// Mends it by this text in place of what it points at.
    pub(crate) fn replace(self, text: impl Into<String>) -> Self {
        let edit = Edit::replace(self.span, text);
        self.edit([edit])
    }

    pub(crate) fn edits(&self) -> &[Edit] {
        if let Some(Fix::Edits(edits)) = self.fix.as_deref() { edits } else { &[] }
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
