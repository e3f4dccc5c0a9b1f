//! When two behaviours are known to differ, though some runs are endless and others were not seen to their end.

use super::{End, Outcome};
use crate::kernel::Relation;
use std::collections::BTreeSet;

/// What comes after an outcome's output.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Tail<'a> {
    /// It returns or fails.
    Ends,
    Diverges,
    Repeats(&'a [String]),
    Unknown,
}

/// An outcome. Two that are known in full are the same just if they are equal.
pub(crate) trait Observed: Ord {
    fn output(&self) -> &[String];

    fn tail(&self) -> Tail<'_>;
}

impl Observed for Outcome {
    fn output(&self) -> &[String] {
        &self.output
    }

    fn tail(&self) -> Tail<'_> {
        match &self.end {
            End::Return(_) | End::Error(_) => Tail::Ends,
            End::Diverge => Tail::Diverges,
            End::Endless(cycle) => Tail::Repeats(cycle),
            End::Unknown => Tail::Unknown,
        }
    }
}

/// Whether the relation fails, whatever the outcomes that are unknown turn out to be.
pub(crate) fn are_apart<O: Observed>(left: &BTreeSet<O>, relation: Relation, right: &BTreeSet<O>) -> bool {
    if relation != Relation::Below && left.iter().chain(right).all(|outcome| outcome.tail() != Tail::Unknown) {
        return left != right;
    }
    let may_relate = |one: &O, other: &O| match (one.tail(), other.tail()) {
        (Tail::Diverges, _) if relation == Relation::Below => may_begin(other, one.output()),
        (Tail::Unknown, _) => may_begin(other, one.output()),
        (_, Tail::Unknown) => may_begin(one, other.output()),
        _ => one == other,
    };
    left.difference(right).any(|one| right.iter().all(|other| !may_relate(one, other)))
        || right.difference(left).any(|other| left.iter().all(|one| !may_relate(one, other)))
}

fn may_begin(outcome: &impl Observed, lines: &[String]) -> bool {
    let (cycle, may_go_on) = match outcome.tail() {
        Tail::Repeats(cycle) => (cycle, true),
        tail => (&[][..], tail == Tail::Unknown),
    };
    (may_go_on || lines.len() <= outcome.output().len())
        && outcome.output().iter().chain(cycle.iter().cycle()).zip(lines).all(|(one, other)| one == other)
}
