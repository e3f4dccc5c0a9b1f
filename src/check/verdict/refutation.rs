//! A counterexample as a report shows it.

use crate::name::Name;
pub(crate) use crate::source::Outcome;
use crate::syntax::Span;
use crate::syntax::{self, Expr};

#[derive(Clone, Copy)]
pub(crate) struct StepPlace {
    /// From 1.
    pub(crate) number: usize,
    pub(crate) span: Span,
}

#[derive(Clone)]
pub(crate) struct Refutation {
    pub(crate) step: Option<StepPlace>,
    /// It stands alone, and its evals `left` and `right` have different outcomes.
    pub(crate) script: String,
    pub(crate) choices: Vec<Choice>,
    /// With `[]` where the sides go.
    pub(crate) context: Option<Expr>,
    /// The outcomes of `left` and of `right`.
    pub(in crate::check) behaviours: [Vec<Outcome>; 2],
    /// For each side that is shown to be endless, the recursion whose state comes round again.
    pub(crate) loops: [Option<String>; 2],
}

/// What a name in a counterexample stands for.
#[derive(Clone)]
pub(crate) enum Choice {
    Type(Name, syntax::Type),
    /// `M` or `N[x]`, and its body.
    Term(Expr, Expr),
    /// A cell that is bound outside the claim, and its computation.
    NeedCell(Name, Expr),
    /// A stack, as a computation with `[]` at its head.
    Stack(Name, Expr),
    /// A storage cell, and its first content.
    StorageCell(Name, Expr),
}

impl Refutation {
    pub(crate) fn behaviours(&self) -> &[Vec<Outcome>; 2] {
        &self.behaviours
    }
}
