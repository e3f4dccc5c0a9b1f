//! Testing conjectures on random values, before any effort goes into them.
//!
//! It only steers the search, so it is quick where it could be exact. Values are hash-consed and calls are
//! remembered. An unknown computation is an event, and what it returns depends on the events before it.

mod evaluate;
mod random;

use super::conjecture::Claim;
use crate::kernel::{DefinitionId, Op, Store, Term, Type};
use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;
use std::hash::{BuildHasher, Hash};

/// How many tests a claim must pass, and how many may be made in search of those that meet its conditions.
const TESTS: usize = 48;
const MAX_TESTS: usize = 700;

/// The steps of one evaluation.
const FUEL: usize = 2_500;

/// How many steps of evaluation cost as much as one of the prover.
const STEPS_PER_UNIT: usize = 10;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Value(u32);

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Node {
    Unit,
    Number(u64),
    Pair(Value, Value),
    /// A constructor or an injection.
    Tag(u32, Value),
    /// Of an abstract type.
    Atom(u64),
    /// A computation or a mapping, its variables as a list, and the test whose metavariables it sees.
    Closure(Term, Value, usize),
    /// A random computation or mapping of this type.
    Unknown(u64, Type),
    /// A position among the need cells of the run.
    Cell(usize),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Outcome {
    Holds,
    Fails,
    /// No test met its conditions, or could be run.
    Unmet,
}

/// Why an evaluation gave no value.
#[derive(Clone, Copy)]
enum Halt {
    /// It diverged or failed, in a way that has this hash.
    Ended(u64),
    /// It ran out of fuel, or met an operation that is not modelled.
    GaveUp,
}

type Evaluated = Result<Value, Halt>;

#[derive(Default)]
pub(super) struct Tester {
    nodes: Vec<Node>,
    values: FxHashMap<Node, Value>,
    calls: FxHashMap<(DefinitionId, SmallVec<[Value; 4]>), Option<Value>>,
    random: random::Pools,
    outcomes: FxHashMap<Claim, Outcome>,
    /// Of each term that was tested at a type, in each test in which it was run.
    behaviours: FxHashMap<(Term, Type), Vec<Option<Option<u64>>>>,
    sample: usize,
    /// Outermost first.
    variables: Vec<Value>,
    /// Each need cell's computation, or its result.
    cells: Vec<Result<Value, Value>>,
    /// A hash of what the run has done.
    events: u64,
    steps: usize,
    limit: usize,
}

impl Tester {
    pub(super) fn work(&self) -> usize {
        self.steps / STEPS_PER_UNIT
    }

    pub(super) fn test(&mut self, store: &mut Store, claim: &Claim) -> Outcome {
        if let Some(&known) = self.outcomes.get(claim) {
            return known;
        }
        let (mut passed, mut outcome, wanted) = (0, Outcome::Unmet, TESTS * (1 + claim.conditions.len().min(2)));
        for sample in 0..if claim.conditions.is_empty() { wanted } else { MAX_TESTS } {
            let mut agree = |sides: &[Term; 2]| {
                let ty = store.type_of(sides[0]);
                Some(self.behaviour(store, sides[0], ty, sample)? == self.behaviour(store, sides[1], ty, sample)?)
            };
            match claim
                .conditions
                .iter()
                .all(|condition| agree(condition) == Some(true))
                .then(|| agree(&claim.sides))
                .flatten()
            {
                Some(true) => (passed, outcome) = (passed + 1, Outcome::Holds),
                Some(false) => outcome = Outcome::Fails,
                None => {}
            }
            if passed == wanted || outcome == Outcome::Fails {
                break;
            }
        }
        *self.outcomes.entry(claim.clone()).or_insert(outcome)
    }

    /// Of a closed value, in one test.
    pub(super) fn value(&mut self, store: &mut Store, term: Term, sample: usize) -> Option<Value> {
        self.start(sample);
        self.evaluate(store, term).ok()
    }

    /// What a call, an addition, an application or a constructor makes of these values.
    pub(super) fn apply(
        &mut self,
        store: &mut Store,
        op: Op,
        arguments: impl Iterator<Item = Option<Value>>,
        sample: usize,
    ) -> Option<Value> {
        let arguments = arguments.collect::<Option<SmallVec<[Value; 4]>>>()?;
        self.start(sample);
        self.steps += 2;
        match op {
            Op::Construct(index, ty) => self.constructed(ty, index as usize, &arguments).ok(),
            _ => self.combine(store, op, arguments).ok(),
        }
    }

    fn behaviour(&mut self, store: &mut Store, term: Term, ty: Type, sample: usize) -> Option<u64> {
        self.steps += 1;
        if let Some(&known) = self.behaviours.get(&(term, ty)).and_then(|all| all.get(sample)).and_then(Option::as_ref)
        {
            return known;
        }
        self.start(sample);
        let seen = self.argument(store, term).and_then(|value| self.observe(store, value, ty)).ok();
        let all = self.behaviours.entry((term, ty)).or_default();
        all.resize(all.len().max(sample + 1), None);
        *all[sample].insert(seen)
    }

    fn start(&mut self, sample: usize) {
        self.variables.clear();
        self.cells.clear();
        (self.sample, self.events, self.limit) = (sample, 0, self.steps + FUEL);
    }

    fn intern(&mut self, node: Node) -> Value {
        *self.values.entry(node).or_insert_with(|| {
            self.nodes.push(node);
            Value(self.nodes.len() as u32 - 1)
        })
    }

    fn node(&self, value: Value) -> Node {
        self.nodes[value.0 as usize]
    }
}

/// Spreads its bits well enough to draw choices from.
fn hash(key: impl Hash) -> u64 {
    let bits = FxBuildHasher.hash_one(key);
    FxBuildHasher.hash_one(bits ^ (bits >> 29)) >> 8
}
