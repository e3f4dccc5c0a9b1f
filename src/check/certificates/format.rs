//! The certificate format. docs/trust.md describes it.

use crate::kernel::{Op, Origin, Type};
use serde::{Deserialize, Serialize};
use std::borrow::Cow;

/// Version 2 adds conversion. Version 3 adds constants, labels, types that the claim does not range over, data and
/// lemmas. A certificate is written in the earliest version that has all it needs.
pub(in crate::check) const VERSIONS: std::ops::RangeInclusive<u32> = 1..=3;

pub(crate) const MAX_CERTIFICATE_BYTES: u64 = 512 << 20;

#[derive(Serialize, Deserialize)]
pub(in crate::check) struct Certificate {
    pub(in crate::check) version: u32,
    pub(in crate::check) claim: String,
    pub(in crate::check) types: Vec<TypeEntry>,
    pub(in crate::check) terms: Vec<TermEntry>,
    /// One for each step of the claim's chain. Its last entry shows that step.
    pub(in crate::check) proofs: Vec<Vec<StepEntry>>,
    /// The variables of its lemmas, of their hypotheses and of their cases.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(in crate::check) binders: Vec<Vec<VariableEntry>>,
    /// For each proof, unless none has any: its lemmas, in groups that are proved together.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(in crate::check) lemmas: Vec<Vec<Vec<LemmaEntry>>>,
}

impl Certificate {
    pub(super) fn least_version(&self) -> u32 {
        let steps = || self.proofs.iter().flatten();
        let mut formers = self
            .terms
            .iter()
            .chain(steps().filter_map(|step| if let StepEntry::Cong(former) = step { Some(former) } else { None }));
        let is_named = |ty: &TypeEntry| {
            matches!(ty, TypeEntry::Named(..) | TypeEntry::Labels(_) | TypeEntry::Map(..) | TypeEntry::Data(..))
        };
        let is_late = |former: &TermEntry| {
            ["constant", "match", "call", "mapping", "at", "rec", "unrolled"].contains(&&*former.op)
        };
        let has_lemmas = !self.lemmas.is_empty()
            || !self.binders.is_empty()
            || steps().any(|step| matches!(step, StepEntry::Conv { gather: true, .. }))
            || steps().any(|step| matches!(step, StepEntry::Expand(..) | StepEntry::Limit(..) | StepEntry::Reach(..)));
        if has_lemmas || self.types.iter().any(is_named) || formers.any(is_late) {
            return 3;
        }
        if steps().any(|step| matches!(step, StepEntry::Conv { .. })) { 2 } else { 1 }
    }
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(in crate::check) enum TypeEntry {
    Unit,
    Empty,
    Nat,
    Top,
    Line,
    ErrorName,
    Product(u32, u32),
    Sum(u32, u32),
    Function(u32, u32),
    With(u32, u32),
    Thunk(u32),
    Stack(u32),
    Cell(u32),
    Returner(Vec<String>, u32),
    /// By position among the claim's abstract types.
    Abstract(u32),
    /// Any other abstract type: one that a constant fixes, or that a hypothesis ranges over.
    Named(String, ClassEntry),
    Labels(String),
    Map(u32, u32),
    /// Its name, how many data types of that name come before it, and what holds its arguments.
    Data(String, u32, u32),
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(in crate::check) enum ClassEntry {
    Ground,
    Value(Vec<String>),
    Computation(Vec<String>),
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(in crate::check) struct TermEntry {
    pub(in crate::check) op: Cow<'static, str>,
    /// Positions among the terms or, in a congruence step, among the steps.
    #[serde(default, skip_serializing_if = "<[u32]>::is_empty")]
    pub(in crate::check) args: Box<[u32]>,
    #[serde(default, rename = "type", skip_serializing_if = "Option::is_none")]
    pub(in crate::check) ty: Option<u32>,
    /// A variable's de Bruijn index, a constructor's position, a metavariable's position among the claim's or the
    /// binders', or a constant's or a definition's among those of its name.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(in crate::check) index: Option<u32>,
    /// A numeral's digits, a string, or the name of an error, a cell, a constant or a definition.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(in crate::check) text: Option<Box<str>>,
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
pub(in crate::check) enum StepEntry {
    Refl(u32),
    Sym(u32),
    Trans(u32, u32),
    Cong(TermEntry),
    /// A call or a match, taken one step on.
    Reduce(u32),
    /// A value, and another with a hole for it.
    Expand(u32, u32),
    /// A step, and whether the limit of it is a `~=`.
    Limit(u32, bool),
    /// A value, and whether it is related to its copy by `~=`.
    Reach(u32, bool),
    Conv {
        left: u32,
        right: u32,
        copy_joins: bool,
        #[serde(default, skip_serializing_if = "std::ops::Not::not")]
        gather: bool,
    },
    Law {
        name: Cow<'static, str>,
        origin: Cow<'static, str>,
        /// How many available laws of the same name and origin come before it. Imports can bring several.
        /// With the origin `local`, its position among the hypotheses of its case and then the lemmas.
        #[serde(default, skip_serializing_if = "is_zero")]
        skip: u32,
        types: Box<[u32]>,
        terms: Box<[u32]>,
        #[serde(default, skip_serializing_if = "<[u32]>::is_empty")]
        premises: Box<[u32]>,
    },
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(in crate::check) struct VariableEntry {
    pub(super) name: String,
    pub(super) kind: String,
    pub(super) holes: Vec<u32>,
    #[serde(rename = "type")]
    pub(super) ty: u32,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(in crate::check) struct LemmaEntry {
    pub(super) statement: StatementEntry,
    /// The position of the variable that the induction is on.
    pub(super) measure: Option<usize>,
    /// Its tree of cases in prefix order, so that a deep one does not nest.
    pub(super) cases: Vec<CaseEntry>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct StatementEntry {
    /// A position among the binders.
    pub(super) variables: Option<u32>,
    pub(super) types: Vec<u32>,
    pub(super) given: Vec<StatementEntry>,
    pub(super) relation: String,
    pub(super) left: u32,
    pub(super) right: u32,
    #[serde(rename = "type")]
    pub(super) ty: u32,
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum CaseEntry {
    Steps(Vec<StepEntry>),
    /// A term, and the variables of each of its cases.
    Split(u32, Vec<Option<u32>>),
}

/// The formers that are known by their name and annotation alone.
pub(in crate::check) const FORMERS: [(&str, Op); 35] = {
    const ANY: Type = Type::UNIT;
    [
        ("unit", Op::Unit),
        ("add", Op::Add),
        ("pair", Op::Pair),
        ("fst", Op::Fst),
        ("snd", Op::Snd),
        ("inl", Op::Inl(ANY)),
        ("inr", Op::Inr(ANY)),
        ("case", Op::Case),
        ("absurd", Op::Absurd(ANY)),
        ("thunk", Op::Thunk),
        ("force", Op::Force),
        ("return", Op::Return),
        ("to", Op::To),
        ("need", Op::Need),
        ("lambda", Op::Lambda(ANY)),
        ("apply", Op::Apply),
        ("both", Op::Both),
        ("proj1", Op::First),
        ("proj2", Op::Second),
        ("top", Op::Top),
        ("diverge", Op::Diverge(ANY)),
        ("error", Op::Error(ANY)),
        ("print", Op::Print),
        ("choose", Op::Choose),
        ("read", Op::Read),
        ("write", Op::Write),
        ("letstk", Op::LetStack(ANY)),
        ("changestk", Op::ChangeStack(ANY)),
        ("show", Op::Show),
        ("join", Op::Join),
        ("match", Op::Match),
        ("mapping", Op::Mapping(ANY)),
        ("at", Op::At),
        ("rec", Op::Rec(ANY)),
        ("unrolled", Op::Unrolled(ANY)),
    ]
};

pub(in crate::check) fn origin_name(origin: Origin) -> &'static str {
    match origin {
        Origin::Shipped => "shipped",
        Origin::Axiom => "axiom",
        Origin::Lemma => "lemma",
        Origin::Hypothesis => "hypothesis",
        Origin::Definition => "definition",
    }
}

fn is_zero(number: &u32) -> bool {
    *number == 0
}
