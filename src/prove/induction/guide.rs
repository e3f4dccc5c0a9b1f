//! A proof by cases as a user has written it. Its terms name the variables of each case.

use crate::kernel::{Relation, Term};
use crate::name::Name;

pub(crate) enum Guide {
    /// Nothing is written.
    Search,
    /// The step has a `by`, so there is no split and no lemma to find.
    Rewriting,
    Cases {
        is_induction: bool,
        subject: Term,
        /// For each way of making the subject, what its fields are called, and its proof.
        cases: Vec<(Vec<Option<Name>>, Guide)>,
    },
    /// Its first step leads from the case's left side to the first term that was written.
    Chain(Vec<GuidedStep>),
}

pub(crate) struct GuidedStep {
    pub(crate) term: Term,
    pub(crate) relation: Relation,
    /// The definitions, lemmas, hypotheses and principles that it may use, if not all.
    pub(crate) by: Option<Vec<Name>>,
}
