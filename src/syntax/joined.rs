//! One text made of stretches of several files, and the way back from it to them.

use super::{Blocks, Diagnostic, MAX_SCRIPT_BYTES, Source, Span};
use std::ops::Range;
use std::sync::Arc;

#[derive(Clone, Debug, Default)]
pub(super) struct Joints {
    /// In order.
    stretches: Vec<Stretch>,
    pub(super) blocks: Blocks,
}

#[derive(Clone, Debug)]
struct Stretch {
    /// In the joined text.
    start: u32,
    file: Arc<Source>,
    /// In the file.
    within: Range<u32>,
}

#[derive(Default)]
pub(crate) struct Joiner {
    text: String,
    joints: Joints,
    is_full: bool,
}

impl Joiner {
    /// Adds a stretch of a file, with those of the file's blocks and messages that start in it. Gives the first block.
    pub(crate) fn push(&mut self, file: &Arc<Source>, range: Range<usize>, blocks: &Blocks) -> Option<Range<usize>> {
        self.is_full |= self.text.len() + range.len() > 2 * MAX_SCRIPT_BYTES;
        if self.is_full || range.is_empty() {
            return None;
        }
        let (start, own) = (self.text.len(), &mut self.joints.blocks);
        let moved = |offset: usize| offset.min(range.end) - range.start + start;
        let earlier = own.ranges.len();
        let ranges = starting_in(&blocks.ranges, &range, |block| block.start);
        own.ranges.extend(ranges.iter().map(|block| moved(block.start)..moved(block.end)));
        for (all, joined) in [(&blocks.errors, &mut own.errors), (&blocks.warnings, &mut own.warnings)] {
            joined.extend(starting_in(all, &range, |message| message.span.start as usize).iter().map(|message| {
                let [start, end] = [message.span.start, message.span.end].map(|offset| moved(offset as usize) as u32);
                Diagnostic { span: Span { start, end }, ..message.clone() }
            }));
        }
        self.text.push_str(&file.text[range.clone()]);
        // So that the end of one stretch is not the start of the next.
        self.text.push('\n');
        let within = range.start as u32..range.end as u32;
        self.joints.stretches.push(Stretch { start: start as u32, file: Arc::clone(file), within });
        own.ranges.get(earlier).cloned()
    }

    /// At a place in the joined text.
    pub(crate) fn warn(&mut self, warning: Diagnostic) {
        self.joints.blocks.warnings.push(warning);
    }

    pub(crate) fn finish(mut self, path: &str) -> Source {
        if self.is_full {
            let message = format!("with its chapters, it is longer than the limit of {} MiB", MAX_SCRIPT_BYTES >> 20);
            self.joints.blocks.errors.push(Diagnostic::new(Span::default(), message));
        }
        Source::joined(path, self.text, self.joints)
    }
}

fn starting_in<'a, T>(sorted: &'a [T], range: &Range<usize>, start: impl Fn(&T) -> usize) -> &'a [T] {
    let [first, last] = [range.start, range.end].map(|bound| sorted.partition_point(|item| start(item) < bound));
    &sorted[first..last]
}

impl Joints {
    /// The file in which a span starts, and as much of the span as is in that stretch of it.
    pub(super) fn locate(&self, span: Span) -> Option<(&Source, Span)> {
        let index = self.stretches.partition_point(|stretch| stretch.start <= span.start).checked_sub(1)?;
        let Stretch { start, file, within } = &self.stretches[index];
        let moved = |offset: u32| offset.saturating_sub(*start).saturating_add(within.start).min(within.end);
        Some((file, Span { start: moved(span.start), end: moved(span.end) }))
    }

    pub(super) fn offset_of(&self, path: &str, offset: u32) -> Option<u32> {
        let holds = |stretch: &&Stretch| stretch.file.path == path && stretch.within.start <= offset;
        self.stretches.iter().rfind(holds).map(|stretch| stretch.start + offset - stretch.within.start)
    }

    pub(super) fn files(&self) -> impl Iterator<Item = &Source> {
        self.stretches.iter().map(|stretch| &*stretch.file)
    }
}
