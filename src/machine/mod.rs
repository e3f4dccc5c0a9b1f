//! Levy's CK machine with a heap of need cells. It knows no laws, so it is an independent check on them.

mod behaviour;
mod environment;
mod loops;
mod operations;
mod order;
mod output;
mod run;
mod trace;
mod value;

pub(crate) use behaviour::{Behaviour, Constructor, End, Outcome, shorten};
pub(crate) use order::{Observed, Tail, are_apart};
pub(crate) use run::Machine;
pub(crate) use trace::{Content, State, Waiting, trace};

use crate::kernel::{DefinitionId, MetaId, Op, Store, Term, Type};
use crate::name::Name;
use std::hash::Hash;
use std::time::Instant;

/// Of one branch.
const MAX_LINES: usize = 1 << 20;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Limits {
    /// Steps, over all branches.
    pub(crate) fuel: u64,
    pub(crate) branches: u32,
    /// Past this time the fuel counts as used up.
    pub(crate) deadline: Option<Instant>,
}

impl Limits {
    pub(crate) const EVAL: Self = Self { fuel: 20_000_000, branches: 100_000, deadline: None };
}

/// Why a run has no behaviour to show. It is never evidence of anything.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum Unfinished {
    #[error("it ran out of fuel after {0} steps")]
    Fuel(u64),
    #[error("it has more than {0} branches, which is the limit")]
    Branches(u32),
    #[error("it prints more than {MAX_LINES} lines, which is the limit")]
    Lines,
    #[error("it loops through a `choose`, and may have outcomes that were not seen")]
    Loop,
    #[error("it is not a closed program of ground type")]
    Stuck,
    #[error("it reaches the constant `{0}`, which has no definition to run")]
    Constant(Name),
}

/// Runs a closed computation of type `F G`, with `G` ground.
pub(crate) fn run(mut store: &Store, program: Term, limits: Limits) -> Result<Behaviour, Unfinished> {
    Machine::default().run(&mut store, program, limits).and_then(whole)
}

fn whole(behaviour: Behaviour) -> Result<Behaviour, Unfinished> {
    if behaviour.iter().any(|outcome| outcome.end == End::Unknown) { Err(Unfinished::Loop) } else { Ok(behaviour) }
}

/// The text of a program. It may be written as it is run: the machine asks only for what it needs next.
pub(crate) trait Code {
    type Node: Copy + Eq + Hash + From<Term>;

    fn store(&self) -> &Store;

    fn op(&mut self, node: Self::Node) -> Option<Op>;

    fn child(&self, node: Self::Node, position: usize) -> Self::Node;

    /// Whether this value is so large, as a tree, that it must not be evaluated twice.
    fn is_large(&self, node: Self::Node) -> bool;

    /// What a metavariable stands for, and how many of the program's outermost variables it sees beyond its holes.
    fn definition(&mut self, meta: MetaId) -> Option<(Self::Node, u32)>;

    /// The node as a term of the store, if it is one, and how many outermost variables its metavariables see.
    fn term(&self, node: Self::Node) -> Option<(Term, u32)>;

    /// The body of a `def rec` that is called at these types. Types make no difference to a run.
    fn body(&mut self, definition: DefinitionId, _: Type) -> Option<Self::Node> {
        Some(self.store().definition(definition).body.into())
    }
}

impl Code for &Store {
    type Node = Term;

    fn store(&self) -> &Store {
        self
    }

    fn op(&mut self, node: Term) -> Option<Op> {
        Some(Store::op(self, node))
    }

    fn child(&self, node: Term, position: usize) -> Term {
        self.children(node)[position]
    }

    fn is_large(&self, node: Term) -> bool {
        self.size(node) > 64
    }

    fn definition(&mut self, _: MetaId) -> Option<(Term, u32)> {
        None
    }

    fn term(&self, node: Term) -> Option<(Term, u32)> {
        Some((node, 0))
    }
}
