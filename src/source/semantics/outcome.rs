//! What can be seen of a source program's run.

use std::collections::BTreeSet;

pub(crate) type Behaviour = BTreeSet<Outcome>;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Outcome {
    pub(crate) output: Vec<String>,
    /// `return V`, `error E` or `diverge`.
    pub(crate) end: String,
}

/// Why a run has no behaviour to show. It is never evidence of anything.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum Unfinished {
    #[error("it ran out of fuel after {0} units of work")]
    Fuel(usize),
    #[error("it is not a closed program of ground type")]
    Stuck,
    #[error("its observer stopped it")]
    Interrupted,
}
