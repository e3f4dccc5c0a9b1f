//! The fences of a Markdown document, and what only looks like one.

mod dialects;
mod info;

use super::{Blocks, resembles_ours};
use crate::syntax::{BYTE_ORDER_MARK, Diagnostic, Span};
use info::Fence;
use pulldown_cmark::{CodeBlockKind, Event, Options, Parser, Tag, TagEnd};
use std::ops::Range;

/// Each level of directives takes a pass over the text. Blocks in deeper ones get a warning.
const MAX_DIRECTIVE_DEPTH: usize = 8;

#[derive(Default)]
struct Pass {
    blocks: Blocks,
    /// Code and comments, in order. What looks like a block in them is none.
    quoted: Vec<Range<usize>>,
    /// Fences whose content is Markdown.
    directives: Vec<Range<usize>>,
}

pub(super) fn blocks(text: &str, is_mdx: bool) -> Blocks {
    // As spaces, the three bytes of a mark still let a fence open on the first line.
    let unmarked = text.strip_prefix(BYTE_ORDER_MARK).map(|rest| format!("   {rest}"));
    let text = unmarked.as_deref().unwrap_or(text);
    let mut common = dialects::as_commonmark(text, is_mdx);
    let mut pass = Pass::over(&common, text, is_mdx);
    for _ in 0..MAX_DIRECTIVE_DEPTH {
        if pass.directives.is_empty() {
            break;
        }
        common = dialects::without_fences(&common, &pass.directives);
        pass = Pass::over(&common, text, is_mdx);
    }
    pass.warn_of_lookalikes(text);
    pass.blocks
}

impl Pass {
    /// `common` has the structure, and `text` has the content at the same offsets.
    fn over(common: &str, text: &str, is_mdx: bool) -> Self {
        let (mut pass, mut is_inside, mut may_be_option) = (Self::default(), false, false);
        for (event, range) in Parser::new_ext(common, Options::ENABLE_FOOTNOTES).into_offset_iter() {
            let Some(written) = text.get(range.clone()) else { continue };
            match event {
                Event::Start(Tag::CodeBlock(CodeBlockKind::Fenced(info))) => {
                    let fence = Fence::of(&info);
                    (is_inside, may_be_option) = (fence == Fence::Script, info.starts_with('{'));
                    pass.fence(fence, range, text);
                }
                // MDX has no indented code.
                Event::Start(Tag::CodeBlock(CodeBlockKind::Indented)) if !is_mdx => pass.quoted.push(range),
                Event::End(TagEnd::CodeBlock) => is_inside = false,
                Event::Text(_) if is_inside => {
                    let lines = written.split_inclusive('\n');
                    let options: usize = lines.take_while(|line| may_be_option && is_option(line)).map(str::len).sum();
                    may_be_option &= options == written.len();
                    pass.blocks.ranges.push(range.start + options..range.end);
                }
                Event::Start(Tag::HtmlBlock) | Event::InlineHtml(_) if dialects::is_quoting(&common[range.clone()]) => {
                    if !written.contains("<!--") && written.contains("language-ecbpv\"") {
                        pass.blocks.warnings.push(passed_over(first_line(range.clone(), text)));
                    }
                    pass.quoted.push(range);
                }
                _ => {}
            }
        }
        pass
    }

    fn fence(&mut self, fence: Fence, range: Range<usize>, text: &str) {
        let opening = first_line(range.clone(), text);
        match fence {
            Fence::Directive => return self.directives.push(range),
            Fence::UnknownDirective => return,
            Fence::Misspelt => self.blocks.warnings.push(passed_over(opening)),
            Fence::Script if !is_closed(&text[range.clone()]) && !text[range.end..].trim_start().is_empty() => {
                let warning = Diagnostic::new(Span::of(opening), "this block ends before its closing fence");
                self.blocks.warnings.push(warning.help("indent or quote all its lines as far as this one"));
            }
            Fence::Script | Fence::Code => {}
        }
        self.quoted.push(range);
    }

    fn warn_of_lookalikes(&mut self, text: &str) {
        let mut quoted = self.quoted.iter().peekable();
        for (start, line) in dialects::lines(text) {
            let content = dialects::without_markers(line);
            let at = start + line.len() - content.len();
            while quoted.next_if(|range| range.end <= at).is_some() {}
            if quoted.peek().is_some_and(|range| range.start <= at) {
                continue;
            }
            let place = at..at + content.trim_end().len();
            if looks_like_opening(content) {
                self.blocks.warnings.push(passed_over(place));
            } else if content.starts_with("{{< include ") && !self.blocks.ranges.is_empty() {
                let warning = Diagnostic::new(Span::of(place), "this include is not followed");
                self.blocks.warnings.push(warning.help("give that file its own `use` line, and check it too"));
            }
        }
    }
}

fn looks_like_opening(line: &str) -> bool {
    let fence = ["```", "~~~", ":::"].iter().filter_map(|marks| line.find(marks)).min();
    let info = fence.map(|at| line[at..].trim_start_matches(['`', '~', ':']));
    // A backtick after the fence closes a span of code.
    let is_ours = |info: &str| !info.contains('`') && matches!(Fence::of(info), Fence::Script | Fence::Misspelt);
    let environment = line.strip_prefix("\\begin{").and_then(|rest| rest.split_once('}'));
    info.is_some_and(is_ours) || environment.is_some_and(|(name, _)| resembles_ours(name))
}

fn passed_over(place: Range<usize>) -> Diagnostic {
    Diagnostic::new(Span::of(place), "this looks like a block, but it is not checked")
        .help("a block opens with ```ecbpv on a line of its own, indented as the text around it")
}

/// A cell's option in Quarto, or a directive's in MyST.
fn is_option(line: &str) -> bool {
    line.starts_with("#|") || line.strip_prefix(':').is_some_and(|rest| rest.starts_with(char::is_alphabetic))
}

fn first_line(range: Range<usize>, text: &str) -> Range<usize> {
    range.start..text[range.clone()].find(['\n', '\r']).map_or(range.end, |length| range.start + length)
}

fn is_closed(fence: &str) -> bool {
    fence.trim_end().rsplit_once('\n').is_some_and(|(_, last)| last.ends_with("```") || last.ends_with("~~~"))
}
