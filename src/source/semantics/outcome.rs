//! What can be seen of a run, as text.

use crate::kernel::{Store, Type};
use crate::machine::{self, End, Observed, Tail};
use std::collections::BTreeSet;

pub(crate) type Behaviour = BTreeSet<Outcome>;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, serde::Serialize)]
pub(crate) struct Outcome {
    pub(crate) output: Vec<String>,
    /// `return V`, `error E` or `diverge`. `unknown` stands for any outcomes that begin with this output.
    pub(crate) end: String,
    /// What it then prints for ever.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(crate) repeats: Vec<String>,
}

impl Outcome {
    /// From a run on the machine, of a program of type `ty`.
    pub(crate) fn of_machine(store: &Store, ty: Type, machine::Outcome { output, end }: machine::Outcome) -> Self {
        Self {
            end: end.text(store, ty),
            output,
            repeats: if let End::Endless(cycle) = end { cycle } else { Vec::new() },
        }
    }

    pub(super) fn unknown(output: Vec<String>) -> Self {
        Self { output, end: "unknown".into(), repeats: Vec::new() }
    }
}

impl Observed for Outcome {
    fn output(&self) -> &[String] {
        &self.output
    }

    fn tail(&self) -> Tail<'_> {
        match self.end.as_str() {
            _ if !self.repeats.is_empty() => Tail::Repeats(&self.repeats),
            "diverge" => Tail::Diverges,
            "unknown" => Tail::Unknown,
            _ => Tail::Ends,
        }
    }
}

/// Why a run has no behaviour to show. It is never evidence of anything.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum Unfinished {
    #[error("it ran out of fuel after {0} units of work")]
    Fuel(usize),
    #[error("it loops through a `choose`, and may have outcomes that were not seen")]
    Loop,
    #[error("it is not a closed program of ground type")]
    Stuck,
    #[error("its observer stopped it")]
    Interrupted,
}
