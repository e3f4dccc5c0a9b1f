//! The proof of one step of a claim, both as a script and for reading.

use crate::check::verdict::{ExplainedCase, ExplainedStep};
use crate::syntax::{Expr, Step, lexemes, print_expr};

#[derive(Default)]
pub(super) struct Account {
    pub(super) written: Vec<Step>,
    pub(super) steps: Vec<ExplainedStep>,
    pub(super) cases: Vec<ExplainedCase>,
}

impl Account {
    pub(super) fn end_with(&mut self, term: Expr) {
        if let Some(last) = self.written.last_mut() {
            last.term = term;
        }
    }

    /// Puts these for the first term and the last. The first keeps its mark if it differs only in names.
    pub(super) fn show_ends(&mut self, [first, last]: [Expr; 2]) {
        let length = |term: &Expr| lexemes(&print_expr(term, usize::MAX)).count();
        if let Some(step) = self.steps.first_mut().filter(|step| length(&step.before) != length(&first)) {
            step.before = first;
        }
        if let Some(step) = self.steps.last_mut() {
            step.after = last;
        }
    }
}
