//! What was found of one claim.

use super::refutation::{Outcome, Refutation, StepPlace};
use super::timings::Timings;
use crate::elaborate::{Assumption, Errors, Theory};
use crate::kernel::{Relation, Theorem};
use crate::name::Name;
use crate::syntax::{self, Decl, Diagnostic, Expr, Rel, Source, Span};
use std::sync::Arc;

pub(in crate::check) const TIMED_OUT: &str = "the time that `--timeout` allows ran out";

#[derive(Clone)]
pub(crate) struct ClaimReport {
    pub(crate) source: Arc<Source>,
    /// Its position among the file's declarations.
    pub(crate) position: usize,
    /// Of its name.
    pub(crate) span: Span,
    pub(crate) name: String,
    pub(crate) kind: Kind,
    pub(crate) verdict: Verdict,
    /// Remarks on places in the claim, such as why a principle does not apply there.
    pub(crate) notes: Vec<(Span, String)>,
    pub(crate) warnings: Vec<Diagnostic>,
    /// A counterexample that an audit found although the claim was proved.
    pub(crate) clash: Option<Box<Refutation>>,
    /// Of `sound`, `adequate` and `agree`.
    pub(crate) obligations: Vec<ClaimReport>,
    /// Of those: the strategies that the verdict is about.
    pub(crate) strategies: Vec<Name>,
    /// Of those: the forms, or for a model the laws, that the verdict says nothing of.
    pub(crate) left_out: Vec<String>,
    /// The model whose denotations it is about.
    pub(crate) model: Option<Name>,
    /// Of an obligation: the reduction or the form that it is about, in the source language.
    pub(crate) about: Option<String>,
    /// Those that its proof uses, directly or through lemmas, or of which an axiom says what they mean.
    pub(crate) constants: Vec<Name>,
    /// What it ranges over, a sentence each, if explanations are wanted.
    pub(crate) words: Vec<String>,
    /// The lemmas that it cites, and the axioms that its proof uses.
    pub(crate) rests_on: Vec<Assumption>,
    /// Faults of this program that showed while it was checked: a panic, or a step that the kernel refused.
    pub(crate) faults: Vec<String>,
    /// Its e-graph, for Graphviz.
    pub(crate) graph: Option<String>,
    pub(crate) timings: Timings,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Lemma,
    Refute,
    Axiom,
    Eval,
    Sound,
    Adequate,
    Agree,
}

#[derive(Clone)]
pub(crate) enum Verdict {
    Proved(Proved),
    Refuted(Box<Refutation>),
    Unknown(Box<Unknown>),
    /// An axiom, with the number of its instances that were run and showed no difference.
    Assumed {
        instances: usize,
    },
    Evaluated(Vec<Outcome>),
}

#[derive(Clone, Default)]
pub(crate) struct Proved {
    /// One for a claim, and one for each obligation of `sound` and `agree`.
    pub(crate) theorems: Vec<Theorem>,
    /// What the proof cites: laws, axioms, lemmas and hypotheses.
    pub(crate) laws: Vec<Name>,
    /// The principles and the axioms that it trusts, directly or through lemmas.
    pub(crate) principles: Vec<Name>,
    pub(crate) axioms: Vec<Name>,
    /// Those of the principles that the Coq library proves for the file's theories.
    pub(crate) proved_in_coq: Vec<Name>,
    /// If it is wanted: the theorem in Coq, or why there is none.
    pub(crate) coq: Option<Arc<Result<crate::coq::Theorem, crate::coq::Outside>>>,
    /// With that, the lemmas that it cites.
    pub(crate) lemmas: Vec<CitedLemma>,
    pub(crate) footing: Footing,
    pub(crate) explanation: Option<Arc<Explanation>>,
    /// As JSON.
    pub(crate) certificate: Option<String>,
}

/// What decides whether a proof stands in another file's language. It includes that of the lemmas under it.
#[derive(Clone, Default)]
pub(crate) struct Footing {
    pub(crate) uses_cells: bool,
    pub(crate) uses_jumps: bool,
    pub(crate) uses_antisymmetry: bool,
    /// Where each axiom under it is stated: a script of the run, and a position there.
    pub(crate) axioms: Vec<(usize, usize)>,
}

#[derive(Clone)]
pub(crate) struct CitedLemma {
    /// Its file, and its position there.
    pub(crate) place: (usize, usize),
    pub(crate) report: Arc<ClaimReport>,
    /// Those of its own file.
    pub(crate) theories: Vec<Theory>,
}

pub(crate) struct Explanation {
    /// Abstract types that the chain mentions and the file does not declare.
    pub(crate) types: Vec<Decl>,
    /// The lemma with a `by` on each step, and with every annotation that it needs in order to check.
    pub(crate) chain: syntax::Claim,
    /// The same steps for reading.
    pub(crate) steps: Vec<ExplainedStep>,
    /// The cases of each step that is proved by cases. If it is the only step, `steps` is empty.
    pub(crate) cases: Vec<ExplainedCase>,
    /// Those that were found, each of which may use the ones before it.
    pub(crate) lemmas: Vec<Explanation>,
}

pub(crate) struct ExplainedCase {
    /// Of the first case of a proof: what is split. Here and in the heading, backquotes surround code.
    pub(crate) opening: Option<String>,
    /// Which case it is.
    pub(crate) heading: String,
    pub(crate) steps: Vec<ExplainedStep>,
}

pub(crate) struct ExplainedStep {
    /// In both, what is rewritten is `Marked`.
    pub(crate) before: Expr,
    pub(crate) after: Expr,
    pub(crate) relation: Rel,
    pub(crate) laws: Vec<Name>,
}

#[derive(Clone, Default)]
pub(crate) struct Unknown {
    /// In a chain of several steps.
    pub(crate) step: Option<StepPlace>,
    pub(crate) reason: String,
    /// Where an induction stuck, with backquotes around code.
    pub(crate) case: Option<String>,
    /// What may be assumed in that case.
    pub(crate) hypotheses: Vec<String>,
    /// The budgets that ran out.
    pub(crate) budgets: Vec<&'static str>,
    /// With the smallest place that differs, and whose sides the search cannot tell apart, `Marked`.
    pub(crate) normal_forms: Option<[Expr; 2]>,
    /// Whether those were too large to show in full.
    pub(crate) cut_short: bool,
    pub(crate) help: Option<String>,
    /// The equation at the marked place, as declarations to paste before the claim.
    pub(crate) lemma: Option<String>,
}

impl ClaimReport {
    /// Whether the verdict is the one that its keyword claims.
    pub(crate) fn is_ok(&self) -> bool {
        match self.verdict {
            Verdict::Proved(_) => self.kind != Kind::Refute,
            Verdict::Refuted(_) => self.kind == Kind::Refute && self.clash.is_none(),
            Verdict::Unknown(_) => false,
            Verdict::Assumed { .. } | Verdict::Evaluated(_) => true,
        }
    }

    /// Of the file in which it stands, which in a paper may be a chapter.
    pub(crate) fn path(&self) -> &str {
        self.source.path_at(self.span.start)
    }

    pub(crate) fn line(&self) -> usize {
        self.source.position(self.span.start).0
    }
}

impl Proved {
    /// The principles under it that are only tested.
    pub(crate) fn tested(&self) -> Vec<Name> {
        self.principles.iter().copied().filter(|name| !self.proved_in_coq.contains(name)).collect()
    }

    pub(crate) fn relation(&self) -> Relation {
        self.theorems.iter().map(Theorem::relation).max().unwrap_or(Relation::Equal)
    }
}

impl Kind {
    pub(crate) fn word(self) -> &'static str {
        ["lemma", "refute", "axiom", "eval", "sound", "adequate", "agree"][self as usize]
    }
}

impl Verdict {
    pub(crate) fn unknown(reason: impl Into<String>) -> Self {
        Self::Unknown(Box::new(Unknown { reason: reason.into(), ..Unknown::default() }))
    }

    pub(crate) fn timed_out() -> Self {
        Self::Unknown(Box::new(Unknown { reason: TIMED_OUT.into(), budgets: vec!["timeout"], ..Unknown::default() }))
    }

    pub(crate) fn word(&self) -> &'static str {
        match self {
            Self::Proved(_) => "proved",
            Self::Refuted(_) => "refuted",
            Self::Unknown(_) => "unknown",
            Self::Assumed { .. } => "assumed",
            Self::Evaluated(_) => "evaluated",
        }
    }
}

pub(in crate::check) type Checked = Result<ClaimReport, Errors>;

pub(crate) fn extend_once<T: PartialEq + Copy>(list: &mut Vec<T>, more: &[T]) {
    for item in more {
        if !list.contains(item) {
            list.push(*item);
        }
    }
}
