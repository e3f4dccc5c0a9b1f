//! A claim's report, carried to a script in which the same claim stands elsewhere.

use crate::check::load::Script;
use crate::check::verdict::{ClaimReport, Verdict};
use crate::elaborate::Assumption;
use crate::syntax::{Fix, Source, Span, Word};
use std::sync::Arc;

pub(super) struct Move<'a> {
    /// The claim's words then and now. They differ only in their places.
    pub(super) words: [&'a [Word]; 2],
    pub(super) sources: [&'a Arc<Source>; 2],
    /// The script and the position that it goes to, unless it is being put away.
    pub(super) target: Option<(&'a Script, usize)>,
}

impl Move<'_> {
    /// Absent if the report points outside its claim.
    pub(super) fn report(&self, report: &mut ClaimReport) -> Option<()> {
        report.obligations.iter_mut().try_for_each(|obligation| self.report(obligation))?;
        if let Some((script, position)) = self.target {
            for assumption in &mut report.rests_on {
                *assumption = same_assumption(script, position, assumption)?.clone();
            }
        }
        if !Arc::ptr_eq(&report.source, self.sources[0]) {
            return Some(());
        }
        report.source = Arc::clone(self.sources[1]);
        report.position = self.target.map_or(0, |(_, position)| position);
        spans(report).into_iter().filter(|span| **span != Span::default()).try_for_each(|span| {
            *span = self.span(*span)?;
            Some(())
        })
    }

    fn span(&self, span: Span) -> Option<Span> {
        let [then, now] = self.words;
        // Where two words touch, an end belongs to the first and a start to the second.
        let moved = |offset: u32, is_end: bool| {
            let index = then.partition_point(|word| word.span.start + u32::from(is_end) <= offset).checked_sub(1)?;
            (offset <= then[index].span.end).then(|| now[index].span.start + (offset - then[index].span.start))
        };
        Some(Span { start: moved(span.start, span.start == span.end)?, end: moved(span.end, true)? })
    }
}

fn same_assumption<'a>(script: &'a Script, position: usize, old: &Assumption) -> Option<&'a Assumption> {
    // An axiom is in force even where another claim hides its name.
    let axioms = script.scope.axioms.iter().filter(|(from, _)| *from < position).map(|(_, axiom)| axiom);
    let origin = |assumption: &Assumption| assumption.law().map(|law| law.origin);
    let mut candidates = script.scope.at(position).assumption(old.name).into_iter().chain(axioms);
    candidates.find(|new| (new.name, new.file, origin(new)) == (old.name, old.file, origin(old)))
}

fn spans(report: &mut ClaimReport) -> Vec<&mut Span> {
    let step = match &mut report.verdict {
        Verdict::Refuted(refutation) => refutation.step.as_mut(),
        Verdict::Unknown(unknown) => unknown.step.as_mut(),
        Verdict::Proved(_) | Verdict::Assumed { .. } | Verdict::Evaluated(_) => None,
    };
    let steps = step.into_iter().chain(report.clash.as_mut().and_then(|clash| clash.step.as_mut()));
    let mut spans = vec![&mut report.span];
    spans.extend(steps.map(|step| &mut step.span).chain(report.notes.iter_mut().map(|(span, _)| span)));
    for warning in &mut report.warnings {
        spans.push(&mut warning.span);
        spans.extend(warning.related.iter_mut().map(|(span, _)| span));
        if let Some(Fix::Edits(edits)) = warning.fix.as_deref_mut() {
            spans.extend(edits.iter_mut().map(|edit| &mut edit.span));
        }
    }
    spans
}
