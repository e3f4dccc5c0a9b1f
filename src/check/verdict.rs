//! What checking finds. Terms are kept as surface trees, so that each format can lay them out.

use super::Refutation;
use crate::elaborate::{Assumption, Theory};
use crate::kernel::{Effects, Relation, Theorem};
use crate::name::Name;
use crate::syntax::{self, Decl, Diagnostic, Expr, Rel, Source, Span};
use std::sync::Arc;
use std::time::Duration;

pub(super) const TIMED_OUT: &str = "the time that `--timeout` allows ran out";

#[derive(Default)]
pub(crate) struct Report {
    pub(crate) files: Vec<FileReport>,
    pub(crate) errors: Vec<Error>,
    pub(crate) warnings: Vec<Error>,
    /// Whether a warning fails the run.
    pub(crate) denies_warnings: bool,
    /// Lemmas of imported files that a verdict rests on, and of these files that were not asked for.
    pub(crate) supporting: Vec<Arc<ClaimReport>>,
    pub(crate) timings: Option<Timings>,
}

pub(crate) struct FileReport {
    pub(crate) source: Arc<Source>,
    pub(crate) decls: Arc<Vec<Decl>>,
    pub(crate) imported: Vec<Arc<Source>>,
    /// The theories that its verdicts hold for.
    pub(crate) theories: Vec<Theory>,
    /// In source order.
    pub(crate) claims: Vec<Arc<ClaimReport>>,
}

/// An error or a warning, with its file.
#[derive(Clone)]
pub(crate) struct Error {
    /// Absent for an error of the whole run. Its text is empty if the file could not be read.
    pub(crate) source: Option<Arc<Source>>,
    pub(crate) diagnostic: Diagnostic,
}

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
    /// Of `sound` and `agree`.
    pub(crate) obligations: Vec<ClaimReport>,
    /// Of an obligation: the reduction or the form that it is about, in the source language.
    pub(crate) about: Option<String>,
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
    Agree,
}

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

#[derive(Default)]
pub(crate) struct Proved {
    /// One for a claim, and one for each obligation of `sound` and `agree`.
    pub(crate) theorems: Vec<Theorem>,
    /// What the proof cites: laws, axioms, lemmas and hypotheses.
    pub(crate) laws: Vec<Name>,
    /// The principles and the axioms that it trusts, directly or through lemmas.
    pub(crate) principles: Vec<Name>,
    pub(crate) axioms: Vec<Name>,
    pub(crate) footing: Footing,
    pub(crate) explanation: Option<Box<Explanation>>,
    /// As JSON.
    pub(crate) certificate: Option<String>,
}

/// What decides whether a proof stands in another file's language. It includes that of the lemmas under it.
#[derive(Clone, Default)]
pub(crate) struct Footing {
    pub(crate) uses_cells: bool,
    pub(crate) uses_jumps: bool,
    /// Where each axiom under it is stated: a script of the run, and a position there.
    pub(crate) axioms: Vec<(usize, usize)>,
}

pub(crate) struct Explanation {
    /// Abstract types that the chain mentions and the file does not declare.
    pub(crate) types: Vec<Decl>,
    /// The lemma with a `by` on each step, and with every annotation that it needs in order to check.
    pub(crate) chain: syntax::Claim,
    /// The same steps for reading.
    pub(crate) steps: Vec<ExplainedStep>,
}

pub(crate) struct ExplainedStep {
    /// In both, what is rewritten is `Marked`.
    pub(crate) before: Expr,
    pub(crate) after: Expr,
    pub(crate) relation: Rel,
    pub(crate) laws: Vec<Name>,
}

#[derive(Default)]
pub(crate) struct Unknown {
    /// In a chain of several steps.
    pub(crate) step: Option<StepPlace>,
    pub(crate) reason: String,
    /// The budgets that ran out.
    pub(crate) budgets: Vec<&'static str>,
    /// With their first difference `Marked`.
    pub(crate) normal_forms: Option<[Expr; 2]>,
    /// Whether those were too large to show in full.
    pub(crate) cut_short: bool,
    pub(crate) help: Option<String>,
}

#[derive(Clone, Copy)]
pub(crate) struct StepPlace {
    /// From 1.
    pub(crate) number: usize,
    pub(crate) span: Span,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, serde::Serialize)]
pub(crate) struct Outcome {
    pub(crate) output: Vec<String>,
    /// `return V`, `error E` or `diverge`.
    pub(crate) end: String,
}

/// Summed over threads.
#[derive(Clone, Copy, Default)]
pub(crate) struct Timings {
    pub(crate) parsing: Duration,
    pub(crate) typing: Duration,
    pub(crate) search: Duration,
    pub(crate) kernel: Duration,
}

impl Report {
    pub(crate) fn claims(&self) -> impl Iterator<Item = &ClaimReport> {
        self.files.iter().flat_map(|file| &file.claims).map(|claim| &**claim)
    }

    /// The certificate of each proved claim and obligation, and of each lemma that one rests on.
    pub(crate) fn certificates(&self) -> impl Iterator<Item = (&ClaimReport, &str)> {
        let claims = self.claims().chain(self.supporting.iter().map(|claim| &**claim));
        claims.flat_map(|claim| [claim].into_iter().chain(&claim.obligations)).filter_map(|claim| {
            match &claim.verdict {
                Verdict::Proved(proved) => Some((claim, proved.certificate.as_deref()?)),
                _ => None,
            }
        })
    }

    /// The files whose claims were checked.
    pub(crate) fn checked_paths(&self) -> impl Iterator<Item = &str> {
        self.files.iter().flat_map(|file| file.source.paths())
    }

    /// Those, and the files that they import.
    pub(crate) fn read_paths(&self) -> impl Iterator<Item = &str> {
        self.checked_paths().chain(self.files.iter().flat_map(|file| &file.imported).flat_map(|source| source.paths()))
    }

    pub(crate) fn exit_code(&self) -> u8 {
        let is_unknown = |claim: &ClaimReport| matches!(claim.verdict, Verdict::Unknown(_));
        match () {
            () if !self.errors.is_empty() || (self.denies_warnings && !self.warnings.is_empty()) => 2,
            () if self.claims().any(|claim| !claim.is_ok() && !is_unknown(claim)) => 1,
            () if self.claims().any(is_unknown) => 3,
            () => 0,
        }
    }
}

impl FileReport {
    /// Its theories, as a report says them.
    pub(crate) fn language(&self) -> String {
        let names: Vec<&str> = self.theories.iter().map(|theory| theory.name()).collect();
        match (&names[..], self.theories.iter().all(|theory| theory.effects() == Effects::NONE)) {
            ([], _) => "no effects".into(),
            (_, true) => format!("use {}; no effects", names.join(", ")),
            (_, false) => format!("use {}", names.join(", ")),
        }
    }
}

impl Error {
    pub(crate) fn new(source: &Arc<Source>, diagnostic: Diagnostic) -> Self {
        Self { source: Some(Arc::clone(source)), diagnostic }
    }

    pub(super) fn all(source: &Arc<Source>, diagnostics: Vec<Diagnostic>) -> Vec<Self> {
        diagnostics.into_iter().map(|diagnostic| Self::new(source, diagnostic)).collect()
    }

    /// About a file as a whole.
    pub(crate) fn of_file(path: &str, message: impl Into<String>) -> Self {
        Self::new(&Arc::new(Source::new(path, "")), Diagnostic::new(Span::default(), message))
    }

    pub(crate) fn of_run(message: impl Into<String>) -> Self {
        Self { source: None, diagnostic: Diagnostic::new(Span::default(), message) }
    }

    pub(crate) fn path(&self) -> &str {
        self.source.as_ref().map_or("", |source| source.path_at(self.diagnostic.span.start))
    }

    pub(super) fn span_in_file(&self) -> Span {
        self.source.as_ref().map_or(self.diagnostic.span, |source| source.locate(self.diagnostic.span).1)
    }

    /// The line and the column.
    pub(crate) fn position(&self) -> (usize, usize) {
        self.source.as_ref().map_or((1, 1), |source| source.position(self.diagnostic.span.start))
    }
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
    /// Whether it is `==`, and not only `~=`.
    pub(crate) fn is_equation(&self) -> bool {
        self.theorems.iter().all(|theorem| theorem.relation() == Relation::Equal)
    }
}

impl Kind {
    pub(crate) fn word(self) -> &'static str {
        ["lemma", "refute", "axiom", "eval", "sound", "agree"][self as usize]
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

impl std::ops::AddAssign for Timings {
    fn add_assign(&mut self, other: Self) {
        self.parsing += other.parsing;
        self.typing += other.typing;
        self.search += other.search;
        self.kernel += other.kernel;
    }
}
