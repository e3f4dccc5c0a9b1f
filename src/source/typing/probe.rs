//! The type at one place of a source claim, for an editor. An error elsewhere in the claim does not hide it.

use super::constraints::{Solved, Typed};
use super::infer::Inference;
use crate::source::language::{Form, Term, surface_type};
use crate::syntax::{self, Span};

pub(super) struct Probe {
    offset: u32,
    /// A term that could not be read is there as `()`.
    has_gaps: bool,
    has_errors: bool,
    smallest: Option<(Span, Typed)>,
}

impl Inference<'_> {
    /// Of the smallest term at `offset`. Each group has terms of one type.
    pub(crate) fn type_at(mut self, groups: &[&[Term]], offset: u32, has_gaps: bool) -> Option<(Span, syntax::Type)> {
        self.probe = Some(Probe { offset, has_gaps, has_errors: has_gaps, smallest: None });
        let faults = groups.iter().filter(|terms| self.common_type(terms).is_err()).count();
        let Probe { has_errors, smallest, .. } = self.probe.take()?;
        let (span, typed) = smallest?;
        let solved = (faults == 0 && !has_errors).then(|| self.solve().and_then(|()| self.read(typed, span)));
        Some(match solved {
            Some(Ok(ty)) => (span, surface_type(&ty, self.world, self.strategy.passing)),
            _ => (span, self.constraints.outline(typed.ty)),
        })
    }

    /// A term with an error may have any type.
    pub(super) fn probed(&mut self, term: &Term, rule: impl FnOnce(&mut Self) -> Solved<Typed>) -> Typed {
        let is_gap = match term.form() {
            Form::Unit => self.probe.as_ref().is_some_and(|probe| probe.has_gaps),
            Form::Meta(meta) => self.signatures[*meta].len() != term.children().len() + 1,
            _ => false,
        };
        let (typed, span) = ((!is_gap).then(|| rule(self).ok()).flatten(), term.span());
        if let Some(probe) = &mut self.probe {
            probe.has_errors |= typed.is_none();
            let is_smallest = probe.smallest.is_none_or(|(other, _)| span.range().len() <= other.range().len());
            if let Some(typed) = typed.filter(|_| is_smallest && span.contains(probe.offset)) {
                probe.smallest = Some((span, typed));
            }
        }
        typed.unwrap_or_else(|| self.constraints.unknown())
    }
}
