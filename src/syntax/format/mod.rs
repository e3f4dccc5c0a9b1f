//! `ecbpv fmt`. Only the space between tokens changes, so the author's notation, brackets and comments all stay.

mod brackets;
mod declarations;
mod page;
mod terms;
#[cfg(test)]
mod tests;

use super::tokens::lexer::tokenize;
use super::{BYTE_ORDER_MARK, Diagnostic, Edit, Source, Span, blocks_of, comments, parse_script, script_of};
use std::ops::Range;

#[derive(Default)]
pub(crate) struct Formatted {
    /// In order. There are none if the text is laid out already.
    pub(crate) edits: Vec<Edit>,
    /// Of what is left as it is.
    pub(crate) warnings: Vec<Diagnostic>,
}

/// A stretch of a file that is laid out by itself.
struct Block {
    /// What the result replaces.
    place: Range<usize>,
    /// Without its margins.
    script: String,
    /// What each line after the first starts with: a document's indentation, or its marks of quotation.
    margin: String,
}

/// Lays out a script, or each block of a document. Its lines must end in line feeds alone.
pub(crate) fn format(source: &Source) -> Result<Formatted, Vec<Diagnostic>> {
    let Some(script) = script_of(source).map_err(|error| vec![error])? else { return Ok(Formatted::default()) };
    let errors = parse_script(&script).1;
    if !errors.is_empty() {
        return Err(errors);
    }
    let warnings = blocks_of(source).map_or(Vec::new(), |blocks| blocks.warnings.clone());
    let mut formatted = Formatted { edits: Vec::new(), warnings };
    for Block { place, script, margin } in blocks(source) {
        let (decls, errors) = parse_script(&script);
        if !errors.is_empty() {
            let message = "this block is left as it is, since it shares a declaration or a comment with another";
            formatted.warnings.push(Diagnostic::new(Span::of(place.start..place.start), message));
            continue;
        }
        let mut text = with_margin(&declarations::laid_out(&script, &decls), &margin);
        if source.markup.is_none() && !text.is_empty() {
            text.push('\n');
        }
        formatted.edits.extend(change(&source.text, place, &text));
    }
    let result = source.with_text(Edit::applied(&formatted.edits, &source.text));
    if script_of(&result).ok().flatten().is_none_or(|result| content(&result) != content(&script)) {
        let place = formatted.edits.first().map_or(Span::default(), |edit| edit.span);
        return Err(vec![Diagnostic::new(
            place,
            "this file is left as it is, since a new layout would change what it says",
        )]);
    }
    Ok(formatted)
}

fn blocks(source: &Source) -> Vec<Block> {
    let text = &source.text;
    let Some(blocks) = blocks_of(source) else {
        let script = text.strip_prefix(BYTE_ORDER_MARK).unwrap_or(text);
        let place = text.len() - script.len()..text.len();
        return vec![Block { place, script: script.trim().to_owned(), margin: String::new() }];
    };
    // In a list or a quotation, a block has a range for each line.
    let is_one = |one: &Range<usize>, next: &Range<usize>| {
        text.get(one.end..next.start).is_none_or(|between| between.trim_matches([' ', '\t', '>']).is_empty())
    };
    blocks.ranges.chunk_by(is_one).filter_map(|ranges| block(source, ranges)).collect()
}

fn block(source: &Source, ranges: &[Range<usize>]) -> Option<Block> {
    let text = &source.text;
    let mut filled = ranges.iter().filter(|&range| !text[range.clone()].trim().is_empty());
    let (last, first) = (filled.clone().next_back()?, filled.next()?);
    let (start, end) =
        (first.end - text[first.clone()].trim_start().len(), last.start + text[last.clone()].trim_end().len());
    let line = text[..start].rfind('\n').map_or(0, |feed| feed + 1);
    let script: String = ranges.iter().map(|range| &text[range.clone()]).collect();
    if !source.is_latex() {
        let start = line.max(first.start);
        return Some(Block {
            place: start..end,
            script: script.trim().to_owned(),
            margin: text[line..start].to_owned(),
        });
    }
    // An environment keeps the indentation of its first line.
    let margin = &text[line..start];
    let margin = &margin[..margin.len() - margin.trim_start().len()];
    Some(Block {
        place: start..end,
        script: script.trim().replace(&format!("\n{margin}"), "\n"),
        margin: margin.to_owned(),
    })
}

fn with_margin(script: &str, margin: &str) -> String {
    let line =
        |(number, line): (usize, &str)| format!("{}{line}", if number > 0 { margin } else { "" }).trim_end().to_owned();
    script.lines().enumerate().map(line).collect::<Vec<_>>().join("\n")
}

/// The edit that makes `place` read as `new`, without what is the same at either end.
fn change(text: &str, place: Range<usize>, new: &str) -> Option<Edit> {
    let old = Some(&text[place.clone()]).filter(|&old| old != new)?;
    let shared = |pairs: &mut dyn Iterator<Item = (char, char)>| -> usize {
        pairs.take_while(|(one, other)| one == other).map(|(one, _)| one.len_utf8()).sum()
    };
    let head = shared(&mut old.chars().zip(new.chars()));
    let tail = shared(&mut old[head..].chars().rev().zip(new[head..].chars().rev()));
    Some(Edit::replace(Span::of(place.start + head..place.end - tail), &new[head..new.len() - tail]))
}

/// All that a layout must keep: each token with its kind, and the words of the comments.
fn content(script: &str) -> impl PartialEq {
    let tokens = tokenize(script).0.into_iter().map(|token| (token.kind, script[token.span.range()].to_owned()));
    let remarks =
        comments(script).into_iter().flat_map(|comment| script[comment].split_whitespace().map(str::to_owned));
    (Vec::from_iter(tokens), Vec::from_iter(remarks))
}
