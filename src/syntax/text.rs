//! A script's text: decoding it from bytes, and finding lines and columns in it.

use super::joined::Joints;
use super::{Blocks, Markup, Span};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use std::sync::OnceLock;

/// A script's text, and the path to show for it.
#[derive(Clone, Debug)]
pub(crate) struct Source {
    pub(crate) path: String,
    pub(crate) text: String,
    /// Absent for a plain script.
    pub(crate) markup: Option<Markup>,
    /// The offset at which each line starts.
    lines: OnceLock<Vec<u32>>,
    /// Present if the text is that of a paper with its chapters.
    joints: Option<Box<Joints>>,
}

impl Source {
    pub(crate) fn new(path: impl Into<String>, text: impl Into<String>) -> Self {
        let path: String = path.into();
        Self { markup: Markup::of(path.as_ref()), path, text: text.into(), lines: OnceLock::new(), joints: None }
    }

    /// For a text whose kind is known otherwise than by its name.
    pub(crate) fn with_markup(self, markup: Option<Markup>) -> Self {
        Self { markup, ..self }
    }

    /// The same file with other content.
    pub(crate) fn with_text(&self, text: String) -> Self {
        Self::new(self.path.clone(), text).with_markup(self.markup)
    }

    pub(crate) fn is_latex(&self) -> bool {
        self.markup == Some(Markup::Latex)
    }

    pub(super) fn joined(path: &str, text: String, joints: Joints) -> Self {
        Self { joints: Some(Box::new(joints)), ..Self::new(path, text) }
    }

    pub(crate) fn joined_blocks(&self) -> Option<&Blocks> {
        self.joints.as_ref().map(|joints| &joints.blocks)
    }

    /// The file in which a span starts, which in a paper may be a chapter, and the span in that file.
    pub(crate) fn locate(&self, span: Span) -> (&Self, Span) {
        self.joints.as_ref().and_then(|joints| joints.locate(span)).unwrap_or((self, span))
    }

    pub(crate) fn path_at(&self, offset: u32) -> &str {
        &self.locate(Span { start: offset, end: offset }).0.path
    }

    /// Where an offset of one of its files is in this text.
    pub(crate) fn offset_of(&self, path: &str, offset: u32) -> Option<u32> {
        self.joints.as_ref().map_or(Some(offset), |joints| joints.offset_of(path, offset))
    }

    /// Its own, and those of its chapters. One may come more than once.
    pub(crate) fn paths(&self) -> impl Iterator<Item = &str> {
        std::iter::once(self).chain(self.joints.iter().flat_map(|joints| joints.files())).map(|file| file.path.as_str())
    }

    /// The files that its text is made of. One may come more than once.
    pub(crate) fn files(&self) -> impl Iterator<Item = &Self> {
        self.joints.is_none().then_some(self).into_iter().chain(self.joints.iter().flat_map(|joints| joints.files()))
    }

    /// Reads UTF-8, UTF-16 or Windows-1252, and ends every line with a line feed.
    pub(crate) fn decode(path: impl Into<String>, bytes: impl Into<Vec<u8>>) -> Self {
        let mut bytes: Vec<u8> = bytes.into();
        let (encoding, mark_length) = Encoding::for_bom(&bytes).unwrap_or_else(|| (guess_encoding(&bytes), 0));
        bytes.drain(..mark_length);
        let text = if encoding == UTF_8 {
            String::from_utf8(bytes).unwrap_or_else(|error| decode_utf8_or_windows(error.as_bytes()))
        } else {
            encoding.decode_without_bom_handling(&bytes).0.into_owned()
        };
        Self::new(path, if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n") } else { text })
    }

    /// The offset at which a line starts, counting lines from 1. Past the last line, the end of the text.
    pub(crate) fn line_start(&self, line: usize) -> usize {
        let lines = self.lines.get_or_init(|| line_starts(self.text.as_bytes()));
        lines.get(line - 1).map_or(self.text.len(), |&start| start as usize)
    }

    /// The line and the column of a byte offset, in its own file. Both count from 1, and the column counts characters.
    pub(crate) fn position(&self, offset: u32) -> (usize, usize) {
        let (file, span) = self.locate(Span { start: offset, end: offset });
        let lines = file.lines.get_or_init(|| line_starts(file.text.as_bytes()));
        let end = file.text.floor_char_boundary(span.start as usize);
        let line = lines.partition_point(|&start| start as usize <= end);
        (line, file.text[lines[line - 1] as usize..end].chars().count() + 1)
    }
}

/// Scripts are mostly ASCII, so in UTF-16 every other byte is mostly zero.
fn guess_encoding(bytes: &[u8]) -> &'static Encoding {
    let sample = &bytes[..bytes.len().min(1 << 16)];
    let zeros = |first: usize| sample.iter().skip(first).step_by(2).filter(|&&byte| byte == 0).count();
    let (even, odd) = (zeros(0), zeros(1));
    if even.max(odd) * 16 <= sample.len() {
        UTF_8
    } else if odd >= even {
        UTF_16LE
    } else {
        UTF_16BE
    }
}

/// Only the bytes that are not UTF-8 are read as Windows-1252, since a file that two editors saved has both.
fn decode_utf8_or_windows(bytes: &[u8]) -> String {
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        text.push_str(&WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0);
    }
    text
}

fn line_starts(bytes: &[u8]) -> Vec<u32> {
    let mut starts = vec![0];
    for (offset, &byte) in bytes.iter().enumerate() {
        if byte == b'\n' || (byte == b'\r' && bytes.get(offset + 1) != Some(&b'\n')) {
            starts.push(offset as u32 + 1);
        }
    }
    starts
}
