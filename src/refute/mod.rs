//! The search for counterexamples. It fills in a claim's types, metavariables and context as the machine
//! demands them, and shrinks what it finds.
//!
//! `choices`, `explore` and `shrink` know no language, and the search for source programs runs on them too.

mod bodies;
mod candidate;
mod choices;
mod explore;
mod generate;
#[cfg(test)]
mod law_tests;
mod search;
mod shrink;
mod smaller;
mod tidy;
mod trial;

pub(crate) use candidate::Candidate;
pub(crate) use choices::{Choice, Choices};
pub(crate) use explore::{Budgeted, Progress, Trials, Tried, explore};
pub(crate) use generate::setting::cells_in;
pub(crate) use search::search;
pub(crate) use shrink::{Place, SHRINK_WORK, Shrinkable, shrink};

use crate::kernel::{Law, Store, Term};

/// How hard to look.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Effort {
    /// In steps of the machine. Building a trial and asking the prover are charged in the same unit.
    pub(crate) work: u64,
    /// How many instances that show no difference to put to the prover, so that they can be counted.
    pub(crate) confirmations: u32,
}

impl Effort {
    /// Before any costly attempt at a proof.
    pub(crate) const QUICK: Self = Self { work: 30_000, confirmations: 0 };
    /// For an `axiom`.
    pub(crate) const TEST: Self = Self { work: 1_500_000, confirmations: 24 };
    pub(crate) const FULL: Self = Self { work: 12_000_000, confirmations: 4 };
    /// For a claim with data, whose least counterexample is often large.
    pub(crate) const DEEP: Self = Self { work: 3 * Self::FULL.work, ..Self::FULL };
}

/// What the search must ask of others.
pub(crate) trait Judge {
    /// Whether an instance of a hypothesis can be proved. It has no abstract types and no hypotheses of its own.
    fn proves(&mut self, store: &mut Store, hypothesis: &Law) -> bool;

    /// Whether the candidate meets any condition that the kernel cannot see.
    fn admits(&mut self, _: &mut Store, _: &Candidate) -> bool {
        true
    }

    /// Whether instances and contexts may have `rec`.
    fn allows_recursion(&self) -> bool {
        false
    }

    /// When a run of the machine must be given up.
    fn deadline(&self) -> Option<std::time::Instant> {
        None
    }

    fn is_cancelled(&self) -> bool {
        false
    }
}

pub(crate) enum Finding {
    Found(Counterexample),
    /// This many different instances met the hypotheses, ran to the end on both sides, and showed no difference.
    Survived {
        instances: usize,
    },
}

pub(crate) struct Counterexample {
    pub(crate) candidate: Candidate,
    /// The context around the left side and around the right side. They behave differently.
    pub(crate) programs: [Term; 2],
}
