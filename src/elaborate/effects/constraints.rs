//! Inequalities between grades, and their solution.

use crate::elaborate::language::algebra::{Algebra, Grade};
use crate::syntax::{Diagnostic, Span};

/// A grade, known or to be found.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Slot(u32);

/// Why a slot has a grade that no solution may change.
#[derive(Clone, Copy)]
pub(crate) enum Cause {
    /// The operation of this name stands here.
    Operation(&'static str, Span),
    Annotation(Span),
}

/// `first · second <= into`, because of the term at `span`.
struct Flow {
    factors: [Slot; 2],
    into: Slot,
    span: Span,
}

pub(crate) struct Flows<'a> {
    algebra: &'a Algebra,
    grades: Vec<Grade>,
    is_fixed: Vec<bool>,
    /// Of the fixed slots, in their order.
    causes: Vec<(Slot, Cause)>,
    /// The slots that an imported definition fixes.
    imported: Vec<std::ops::Range<usize>>,
    flows: Vec<Flow>,
}

/// For each slot, the flows that mention it in some way.
struct Index {
    starts: Vec<u32>,
    flows: Vec<u32>,
}

impl Slot {
    pub(crate) const UNIT: Self = Self(0);
}

impl<'a> Flows<'a> {
    pub(in crate::elaborate) fn new(algebra: &'a Algebra) -> Self {
        let causes = vec![(Slot::UNIT, Cause::Annotation(Span::default()))];
        Self {
            algebra,
            grades: vec![algebra.unit()],
            is_fixed: vec![true],
            causes,
            imported: Vec::new(),
            flows: Vec::new(),
        }
    }

    pub(super) fn reserve(&mut self, flows: usize) {
        self.flows.reserve(flows);
    }

    pub(crate) fn unknown(&mut self) -> Slot {
        self.push(self.algebra.unit(), false)
    }

    pub(crate) fn fixed(&mut self, grade: Grade, cause: Cause) -> Slot {
        let slot = self.push(grade, true);
        self.causes.push((slot, cause));
        slot
    }

    pub(crate) fn grade(&self, slot: Slot) -> Grade {
        self.grades[slot.0 as usize]
    }

    pub(crate) fn below(&mut self, less: Slot, more: Slot, span: Span) {
        if less != more && less != Slot::UNIT {
            self.flows.push(Flow { factors: [less, Slot::UNIT], into: more, span });
        }
    }

    pub(crate) fn then(&mut self, first: Slot, second: Slot, span: Span) -> Slot {
        if first == Slot::UNIT || second == Slot::UNIT {
            return if first == Slot::UNIT { second } else { first };
        }

        let into = self.unknown();
        self.flows.push(Flow { factors: [first, second], into, span });

        into
    }

    pub(in crate::elaborate) fn len(&self) -> usize {
        self.grades.len()
    }

    /// The slots and the flows: a measure of memory.
    pub(crate) fn weight(&self) -> usize {
        self.grades.len() + self.flows.len()
    }

    /// Notes that the slots from `first` on come from an imported definition's type.
    pub(in crate::elaborate) fn note_imported(&mut self, first: usize) {
        self.imported.push(first..self.len());
    }

    /// Whether one of `inputs` could be larger but for the types of imported definitions.
    pub(in crate::elaborate) fn is_narrowed_by_imports(&self, inputs: &[Slot]) -> bool {
        if self.imported.is_empty() || inputs.is_empty() {
            return false;
        }
        let mut is_fixed = self.is_fixed.clone();
        self.imported.iter().for_each(|slots| is_fixed[slots.clone()].fill(false));
        let bounds = self.upper_bounds(&is_fixed);
        inputs.iter().any(|&input| bounds[input.0 as usize] != self.grade(input))
    }

    /// Makes `inputs`, which the context supplies, as large as they can be, and then the rest as small.
    pub(crate) fn solve(&mut self, inputs: &[Slot]) -> Result<(), Diagnostic> {
        if !inputs.is_empty() {
            let bounds = self.upper_bounds(&self.is_fixed);
            inputs.iter().for_each(|input| self.grades[input.0 as usize] = bounds[input.0 as usize]);
        }
        let uses = Index::new(self, |flow| flow.factors);
        let mut pending: Vec<u32> = (0..self.flows.len() as u32).rev().collect();
        while let Some(flow) = pending.pop() {
            let flow = &self.flows[flow as usize];
            let raised = self.algebra.join(self.grade(flow.into), self.product(flow));
            if !self.is_fixed[flow.into.0 as usize] && raised != self.grade(flow.into) {
                self.grades[flow.into.0 as usize] = raised;
                pending.extend(uses.of(flow.into));
            }
        }
        let broken = self.flows.iter().find(|flow| !self.algebra.is_below(self.product(flow), self.grade(flow.into)));
        broken.map_or(Ok(()), |flow| Err(self.blame(flow)))
    }

    /// Frees all but the solution.
    pub(in crate::elaborate) fn forget_constraints(&mut self) {
        (self.flows, self.causes) = Default::default();
    }

    /// Each factor of a product is below it, since the algebra is pointed.
    fn upper_bounds(&self, is_fixed: &[bool]) -> Vec<Grade> {
        let top = self.algebra.top();
        let start = |(&grade, &is_fixed): (&Grade, &bool)| if is_fixed { grade } else { top };
        let mut bounds: Vec<Grade> = self.grades.iter().zip(is_fixed).map(start).collect();
        let sources = Index::new(self, |flow| [flow.into, Slot::UNIT]);
        let mut pending: Vec<u32> = (0..self.flows.len() as u32).collect();
        while let Some(flow) = pending.pop() {
            let flow = &self.flows[flow as usize];
            for factor in flow.factors {
                let lowered = self.algebra.meet(bounds[factor.0 as usize], bounds[flow.into.0 as usize]);
                if !is_fixed[factor.0 as usize] && lowered != bounds[factor.0 as usize] {
                    bounds[factor.0 as usize] = lowered;
                    pending.extend(sources.of(factor));
                }
            }
        }
        bounds
    }

    /// Follows the offending effect back to where it came in.
    fn blame(&self, broken: &Flow) -> Diagnostic {
        let (found, bound) = (self.product(broken), self.grade(broken.into));
        let extra = self.algebra.operations(found).without(self.algebra.operations(bound));
        let message = if self.algebra.is_default() {
            let names: Vec<String> = extra.names().map(|name| format!("`{name}`")).collect();
            format!("this may have the effect {}, which is not within {}", names.join(" or "), self.algebra.show(bound))
        } else {
            format!("this has {}, which is not within {}", self.algebra.show(found), self.algebra.show(bound))
        };
        let mut error = Diagnostic::new(broken.span, message);
        // Where no one operation is too much, as when choices are counted, any that adds to the grade is shown.
        let causes = [bound, self.algebra.unit()].into_iter().find_map(|limit| self.cause_above(broken, limit));
        match causes {
            Some(Cause::Operation(name, span)) => {
                error = error.related(span, format!("the effect comes from this `{name}`"))
            }
            Some(Cause::Annotation(span)) => error = error.related(span, "the effect comes from this type"),
            None => {}
        }
        if let Some(Cause::Annotation(span)) = self.cause(broken.into) {
            error = error.related(span, "the bound comes from this type");
        }
        error.related.retain(|(span, _)| *span != Span::default());
        error.help("widen the bound, or take the operation out")
    }

    fn cause_above(&self, broken: &Flow, limit: Grade) -> Option<Cause> {
        let sources = Index::new(self, |flow| [flow.into, Slot::UNIT]);
        let mut seen = vec![false; self.grades.len()];
        let mut pending = vec![broken.factors[1], broken.factors[0]];
        while let Some(slot) = pending.pop() {
            if self.algebra.is_below(self.grade(slot), limit) || std::mem::replace(&mut seen[slot.0 as usize], true) {
                continue;
            }
            if let Some(cause) = self.cause(slot) {
                return Some(cause);
            }
            pending
                .extend(sources.of(slot).iter().flat_map(|&flow| self.flows[flow as usize].factors.into_iter().rev()));
        }
        None
    }

    fn product(&self, flow: &Flow) -> Grade {
        self.algebra.then(self.grade(flow.factors[0]), self.grade(flow.factors[1]))
    }

    fn cause(&self, slot: Slot) -> Option<Cause> {
        self.causes.binary_search_by_key(&slot.0, |(fixed, _)| fixed.0).ok().map(|at| self.causes[at].1)
    }

    fn push(&mut self, grade: Grade, is_fixed: bool) -> Slot {
        self.grades.push(grade);
        self.is_fixed.push(is_fixed);
        Slot(self.grades.len() as u32 - 1)
    }
}

impl Index {
    fn new(all: &Flows, slots: impl Fn(&Flow) -> [Slot; 2]) -> Self {
        let mut starts = vec![0; all.grades.len() + 1];
        all.flows.iter().flat_map(&slots).for_each(|slot| starts[slot.0 as usize] += 1);
        (1..starts.len()).for_each(|slot| starts[slot] += starts[slot - 1]);
        let mut flows = vec![0; all.flows.len() * 2];
        for (position, flow) in all.flows.iter().enumerate() {
            for slot in slots(flow) {
                starts[slot.0 as usize] -= 1;
                flows[starts[slot.0 as usize] as usize] = position as u32;
            }
        }
        Self { starts, flows }
    }

    fn of(&self, slot: Slot) -> &[u32] {
        &self.flows[self.starts[slot.0 as usize] as usize..self.starts[slot.0 as usize + 1] as usize]
    }
}
