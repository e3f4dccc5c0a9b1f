//! Errors, warnings and notes, with the source line and the span marked.

use super::text::{WIDTH, is_unprintable, printable};
use crate::check::Error;
use crate::syntax::{Source, Span};
use annotate_snippets::{Annotation, AnnotationKind, Group, Level, Origin, Renderer, Snippet};

/// A line may be megabytes long, so only this many bytes on each side of a span's start are handed on.
const WINDOW: usize = 300;

pub(crate) fn error_text(error: &Error) -> String {
    message_text(Level::ERROR, error)
}

pub(crate) fn warning_text(warning: &Error) -> String {
    message_text(Level::WARNING, warning)
}

fn message_text(level: Level<'static>, error: &Error) -> String {
    let diagnostic = &error.diagnostic;
    let mut group = Group::with_title(level.primary_title(printable(&diagnostic.message)));
    match error.source.as_deref() {
        None => {}
        Some(source) if diagnostic.span == Span::default() => {
            group = group.element(Origin::path(printable(&source.path)))
        }
        Some(source) => {
            group = group.element(origin(source, diagnostic.span));
            let line = |span: Span| (source.path_at(span.start), source.position(span.start).0);
            let is_near = |span: Span| {
                line(span) == line(diagnostic.span) && span.start.abs_diff(diagnostic.span.start) < WINDOW as u32 / 2
            };
            let (near, far): (Vec<_>, Vec<_>) = diagnostic.related.iter().partition(|(span, _)| is_near(*span));
            let marks = near.into_iter().map(|(span, label)| (*span, AnnotationKind::Context, label.as_str()));
            group = group.element(snippet(
                source,
                [(diagnostic.span, AnnotationKind::Primary, "")].into_iter().chain(marks).collect(),
            ));
            for (span, label) in far {
                if line(*span).0 != error.path() {
                    group = group.element(origin(source, *span));
                }
                group = group.element(snippet(source, vec![(*span, AnnotationKind::Context, label)]));
            }
        }
    }
    render(group.elements(diagnostic.help.iter().map(|help| Level::HELP.message(printable(help)))))
}

pub(super) fn note_text(source: &Source, span: Span, message: &str) -> String {
    let group = Group::with_title(Level::NOTE.primary_title(printable(message)));
    if span == Span::default() {
        return render(group);
    }
    render(group.element(origin(source, span)).element(snippet(source, vec![(span, AnnotationKind::Primary, "")])))
}

fn render(group: Group) -> String {
    let text = Renderer::styled().term_width(WIDTH + 20).render(&[group]);
    // A snippet without a path of its own is introduced by an empty `:::`, as if it came from another file.
    text.lines()
        .filter(|line| anstream::adapter::strip_str(line).to_string().trim() != ":::")
        .flat_map(|line| [line, "\n"])
        .collect()
}

fn origin(source: &Source, span: Span) -> Origin<'_> {
    let (line, column) = source.position(span.start);
    Origin::path(printable(source.path_at(span.start))).line(line).char_column(column)
}

/// The line on which the first mark starts, with each mark as far as it lies on that line.
fn snippet<'a>(source: &Source, marks: Vec<(Span, AnnotationKind, &'a str)>) -> Snippet<'a, Annotation<'a>> {
    let file = source.locate(marks[0].0).0;
    let marks: Vec<_> = marks.into_iter().map(|(span, kind, label)| (source.locate(span).1, kind, label)).collect();
    let source = file;
    let (text, at) = (&source.text, source.text.floor_char_boundary(marks[0].0.start as usize));
    let (low, high) = (text.floor_char_boundary(at.saturating_sub(WINDOW)), text.floor_char_boundary(at + WINDOW));
    let start = text[low..at].rfind(['\n', '\r']).map_or(low, |found| low + found + 1);
    let end = text[at..high].find(['\n', '\r']).map_or(high, |found| at + found);
    // Each stand-in has as many bytes as what it replaces, so that the spans still fit.
    let stand_in = |letter: char| {
        if letter == '\t' {
            ' '
        } else if is_unprintable(letter) {
            ['?', '¿', '�'][letter.len_utf8() - 1]
        } else {
            letter
        }
    };
    let shown: String = text[start..end].chars().map(stand_in).collect();
    let within = |offset: u32| text.floor_char_boundary((offset as usize).clamp(start, end)) - start;
    let annotations = marks.iter().map(|&(span, kind, label)| {
        kind.span(within(span.start)..within(span.end.max(span.start)))
            .label(Some(printable(label)).filter(|label| !label.is_empty()))
    });
    Snippet::source(shown).line_start(source.position(at as u32).0).annotations(annotations)
}
