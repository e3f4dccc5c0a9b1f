//! A counterexample as a report shows it. One exists only once its script has been parsed and run.

use super::{Outcome, Script, StepPlace, evaluate};
use crate::name::Name;
use crate::syntax::{self, DeclKind, Expr, Source};
use std::sync::Arc;

#[derive(Clone)]
pub(crate) struct Refutation {
    pub(crate) step: Option<StepPlace>,
    /// It stands alone, and its evals `left` and `right` have different outcomes.
    pub(crate) script: String,
    pub(crate) choices: Vec<Choice>,
    /// With `[]` where the sides go.
    pub(crate) context: Option<Expr>,
    /// The outcomes of `left` and of `right`.
    pub(super) behaviours: [Vec<Outcome>; 2],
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
    /// Absent unless `script` is well formed and its two evals finish with different outcomes.
    pub(super) fn replayed(script: String, choices: Vec<Choice>, context: Option<Expr>) -> Option<Self> {
        let loaded = Script::load(Arc::new(Source::new("<counterexample>", script.as_str())), None);
        let run = |side: &str| {
            loaded.decls.iter().enumerate().find_map(|(position, decl)| match &decl.kind {
                DeclKind::Eval { name, body, .. } if name.name.as_str() == side => {
                    evaluate::outcomes(&loaded, position, body, None).ok()?.ok()
                }
                _ => None,
            })
        };
        let behaviours = [run("left")?, run("right")?];
        let [left, right] = behaviours.each_ref().map(std::collections::BTreeSet::from_iter);
        (loaded.errors.is_empty() && left != right).then_some(Self { step: None, script, choices, context, behaviours })
    }

    pub(crate) fn behaviours(&self) -> &[Vec<Outcome>; 2] {
        &self.behaviours
    }
}
