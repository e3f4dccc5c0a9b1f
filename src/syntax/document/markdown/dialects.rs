//! The containers of other dialects, rewritten as CommonMark with every offset kept.

use std::ops::Range;

/// An admonition, a tab, a div or an element becomes a list item, which holds what is indented below it.
pub(super) fn as_commonmark(text: &str, is_mdx: bool) -> String {
    // MDX's comments become processing instructions, which hide as much and are as long.
    let text = if is_mdx { &text.replace("{/*", "<? ").replace("*/}", " ?>") } else { text };
    let mut common = String::with_capacity(text.len());
    for (_, line) in lines(text) {
        let content = line.trim_start_matches([' ', '\t', '>']);
        let (opening, rest) = content.split_at(content.trim_end().len());
        common.push_str(&line[..line.len() - content.len()]);
        match stand_in(opening).filter(|marker| marker.len() < opening.len()) {
            Some(marker) => {
                common.push_str(marker);
                common.extend(std::iter::repeat_n('x', opening.len() - marker.len()));
            }
            None => common.push_str(opening),
        }
        common.push_str(rest);
    }
    common
}

fn stand_in(line: &str) -> Option<&'static str> {
    let has_title = |marker: &str| {
        let title = line.strip_prefix(marker).map(|rest| rest.trim_start_matches(['+', '!', ' ']));
        title.is_some_and(|title| title.starts_with(|first: char| first.is_alphabetic() || first == '"'))
    };
    let is_tag = |opening: &str| line.strip_prefix(opening).is_some_and(|name| name.starts_with(char::is_alphabetic));
    if is_quoting(line)
        || ["-->", "?>", "</pre", "</script", "</style", "</textarea"].iter().any(|end| line.contains(end))
    {
        None
    } else if ["!!!", "???", "==="].into_iter().any(has_title) || line.starts_with(":   ") && !line.contains("```") {
        Some("-   ")
    } else if is_tag("<") || line.starts_with(":::") && !line.trim_start_matches(':').is_empty() {
        Some("- ")
    } else {
        is_tag("</").then_some("")
    }
}

/// Whether this HTML has a comment, or an element whose content is not Markdown.
pub(super) fn is_quoting(html: &str) -> bool {
    html.split('<').skip(1).any(|tag| {
        let name = tag.split(|letter: char| !letter.is_alphanumeric()).next().unwrap_or("");
        tag.starts_with("!--") || tag.starts_with('?') || ["pre", "script", "style", "textarea"].contains(&name)
    })
}

/// Blanks the first and the last line of each of these fences, which leaves their content as Markdown.
pub(super) fn without_fences(text: &str, fences: &[Range<usize>]) -> String {
    let mut bytes = text.as_bytes().to_vec();
    for fence in fences {
        let written = text[fence.clone()].trim_end();
        let opening = written.find('\n').unwrap_or(written.len());
        let closing = written.trim_end_matches(['`', '~']).len();
        bytes[fence.start..fence.start + opening].fill(b'x');
        bytes[fence.start + closing..fence.start + written.len()].fill(b'x');
    }
    String::from_utf8_lossy(&bytes).into_owned()
}

/// Each line with its end, and its offset.
pub(super) fn lines(text: &str) -> impl Iterator<Item = (usize, &str)> {
    text.split_inclusive('\n').scan(0, |start, line| Some((std::mem::replace(start, *start + line.len()), line)))
}

/// A line without the marks of the lists and quotations that it is in.
pub(super) fn without_markers(line: &str) -> &str {
    line.trim_start_matches(|letter: char| letter.is_ascii_digit() || " \t>-+*.)".contains(letter))
}
