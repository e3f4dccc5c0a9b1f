//! What the evaluator holds: a heap, environments and the evaluation context, as a stack of frames.

use crate::source::language::Term;
use crate::syntax::Side;
use std::rc::Rc;

pub(super) type Address = usize;

/// A position in `State::links`. The default is the empty environment.
#[derive(Clone, Copy, Default)]
pub(super) struct Environment(u32);

#[derive(Clone)]
pub(super) enum Value {
    Constant(Term),
    /// A whole `\x. e`.
    Closure(Term, Environment),
    Pair([Address; 2]),
    Injected(Side, Address),
    /// The term that made it, which has its constructor, and its fields.
    Constructed(Term, Rc<[Address]>),
    /// What `callcc` binds: the frames, and the values that they hold.
    Context(Rc<(Vec<Frame>, Vec<Value>)>),
}

/// What a variable or a component stands for. The first two are substituted for it, and the others are bound to it.
#[derive(Clone)]
pub(super) enum Stored {
    Ready(Value),
    /// Run again at each use.
    Suspended(Term, Environment),
    /// Run at its first use, and then `Forced`.
    Shared(Term, Environment),
    Forced(Value),
}

/// What stands in the hole of the evaluation context.
pub(super) enum Focus {
    Evaluate(Term, Environment),
    Enter(Address),
    Return(Value),
}

#[derive(Clone)]
pub(super) enum Frame {
    /// A form that has run `done` of its operands, whose values are in `State::operands` from `base` on.
    Operand { term: Term, environment: Environment, base: usize, done: usize },
    /// The value goes to this shared entry.
    Update(Address),
    /// Where a shared entry is bound, and the term that names it. Only a trace needs to know.
    Binding(Address, Term),
}

/// With Myers's jump pointers, so that a variable is found in logarithmic time.
#[derive(Clone, Copy, Default)]
struct Link {
    address: u32,
    depth: u32,
    parent: Environment,
    jump: Environment,
}

pub(super) struct State {
    pub(super) heap: Vec<Stored>,
    links: Vec<Link>,
    pub(super) frames: Vec<Frame>,
    pub(super) operands: Vec<Value>,
    /// What the program has written to each of the world's cells.
    pub(super) store: Vec<Option<Term>>,
    pub(super) output: Vec<String>,
}

impl State {
    pub(super) fn new(cells: usize) -> Self {
        let (heap, frames, operands, output) = Default::default();
        Self { heap, links: vec![Link::default()], frames, operands, store: vec![None; cells], output }
    }

    pub(super) fn allocate(&mut self, stored: Stored) -> Address {
        self.heap.push(stored);
        self.heap.len() - 1
    }

    pub(super) fn bind(&mut self, address: Address, parent: Environment) -> Environment {
        let near = self.link(parent);
        let far = self.link(near.jump);
        let jump = if near.depth - far.depth == far.depth - self.link(far.jump).depth { far.jump } else { parent };
        self.links.push(Link { address: address as u32, depth: near.depth + 1, parent, jump });
        Environment(self.links.len() as u32 - 1)
    }

    pub(super) fn bind_new(&mut self, stored: Stored, parent: Environment) -> Environment {
        let address = self.allocate(stored);
        self.bind(address, parent)
    }

    pub(super) fn lookup(&self, index: usize, environment: Environment) -> Option<Address> {
        let mut link = self.link(environment);
        let depth = (link.depth as usize).checked_sub(index).filter(|&depth| depth > 0)? as u32;
        while link.depth > depth {
            let far = self.link(link.jump);
            link = if far.depth >= depth { far } else { self.link(link.parent) };
        }
        Some(link.address as usize)
    }

    pub(super) fn is_shared(&self, address: Address) -> bool {
        matches!(self.heap[address], Stored::Shared(..) | Stored::Forced(_))
    }

    fn link(&self, environment: Environment) -> Link {
        self.links[environment.0 as usize]
    }
}
