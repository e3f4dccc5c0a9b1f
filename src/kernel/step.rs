//! What a proof is made of.

use super::{Equation, Instance, Joins, Law, MetaRange, Op, Relation, Term, Type};
use smallvec::SmallVec;

/// One step of a claim, with all that its proof may use.
#[derive(Clone, Debug)]
pub(crate) struct Goal<'a> {
    pub(crate) variables: MetaRange,
    /// How many of the store's constants its proof may rest on.
    pub(crate) constants: u16,
    pub(crate) laws: Vec<&'a Law>,
    pub(crate) relation: Relation,
    pub(crate) left: Term,
    pub(crate) right: Term,
    pub(crate) ty: Type,
}

/// The position of a step in its certificate.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct FactId(pub(crate) u32);

#[derive(Clone, Debug)]
pub(crate) enum Step {
    Reflexivity(Term),
    Symmetry(FactId),
    Transitivity(FactId, FactId),
    Congruence(Op, SmallVec<[FactId; 4]>),
    /// `law` is a position in the goal's laws.
    Law {
        law: u32,
        instance: Box<Instance>,
        premises: Box<[FactId]>,
    },
    Conversion(Box<Conversion>),
    /// Takes a call, a match or a recursion one step on. `law` is the position in the goal's laws of a call's
    /// equation, or of `unfold`.
    Reduction {
        term: Term,
        law: Option<u32>,
    },
    /// The η law of a data type or of `nat`: a value, and another with a hole for it.
    Expansion([Term; 2]),
    /// From all the approximants of some recursions, to those. `law` is the position of `fixed_point`.
    Limit {
        fact: FactId,
        law: u32,
    },
    /// From a value to its copy. `law` is the position of `reach`.
    Reach {
        value: Term,
        law: u32,
    },
}

#[derive(Clone, Debug)]
pub(crate) struct Conversion {
    pub(crate) sides: [Term; 2],
    pub(crate) joins: Joins,
    /// The positions in the goal's laws of those that it takes. The checker finds them.
    pub(crate) laws: Vec<u32>,
}

/// A step that was accepted, and what it shows.
#[derive(Clone, Debug)]
pub(crate) struct Fact {
    pub(crate) step: Step,
    pub(crate) shows: Equation,
}

impl Step {
    pub(crate) fn premises(&self) -> impl Iterator<Item = FactId> {
        let (first, rest): (Option<&FactId>, &[FactId]) = match self {
            Step::Reflexivity(_)
            | Step::Conversion(_)
            | Step::Reduction { .. }
            | Step::Expansion(_)
            | Step::Reach { .. } => (None, &[]),
            Step::Symmetry(fact) | Step::Limit { fact, .. } => (Some(fact), &[]),
            Step::Transitivity(first, second) => (Some(first), std::slice::from_ref(second)),
            Step::Congruence(_, parts) => (None, parts),
            Step::Law { premises, .. } => (None, premises),
        };
        first.into_iter().chain(rest).copied()
    }

    /// The positions in the goal's laws of those that it uses itself.
    pub(crate) fn laws(&self) -> &[u32] {
        match self {
            Step::Law { law, .. } | Step::Limit { law, .. } | Step::Reach { law, .. } => std::slice::from_ref(law),
            Step::Conversion(conversion) => &conversion.laws,
            Step::Reduction { law, .. } => law.as_slice(),
            _ => &[],
        }
    }
}
