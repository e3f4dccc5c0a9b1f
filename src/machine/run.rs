//! The transitions. Branches of a `choose` run one after another, and a trail undoes each one's changes.

use super::environment::Environment;
use super::loops::Watch;
use super::operations::label;
use super::value::{Closure, Memory, Slot, Value};
use super::{Behaviour, Code, End, Limits, Outcome, Unfinished};
use crate::kernel::{CellId, Op, Term};
use rustc_hash::FxHashMap;
use std::hash::Hash;

/// Keeping one for many runs saves allocating its memory again.
pub(crate) struct Machine<N> {
    pub(super) memory: Memory<N>,
    pub(super) frames: Vec<(Frame<N>, Stack)>,
    /// The need cells of this branch, oldest first.
    pub(super) heap: Vec<Slot>,
    /// The storage cells that this branch has written.
    pub(super) storage: FxHashMap<CellId, Slot>,
    pub(super) output: Vec<String>,
    pub(super) behaviour: Behaviour,
    pub(super) watch: Watch<N>,
    /// The first recursion at which a state came round again.
    pub(crate) round: Option<N>,
    trail: Vec<Change<N>>,
    pub(super) waiting: Vec<Branch<N>>,
    pub(super) branches: u32,
    pub(super) most_branches: u32,
}

/// The top frame's place in [`Machine::frames`]. Frames are never changed, so a stack can be kept as a value.
pub(super) type Stack = Option<u32>;

#[derive(Clone, Copy)]
pub(super) enum Frame<N> {
    /// A `to`, an application or a projection, whose first child is running.
    Around(Closure<N>),
    /// The result is to be remembered in this need cell.
    Remember(Slot),
}

#[derive(Clone, Copy)]
pub(super) struct Configuration<N> {
    pub(super) focus: Focus<N>,
    pub(super) stack: Stack,
}

#[derive(Clone, Copy)]
pub(super) enum Focus<N> {
    Run(Closure<N>),
    Return(Slot),
}

pub(super) enum Transition<N> {
    To(Configuration<N>),
    Ended(End),
}

pub(super) enum Change<N> {
    Remembered(Slot, Value<N>),
    Wrote(CellId, Option<Slot>),
}

/// The second arm of a `choose`, with the lengths to cut back to.
pub(super) struct Branch<N> {
    start: Configuration<N>,
    trail: usize,
    heap: usize,
    pub(super) output: usize,
    watch: Watch<N>,
}

impl<N> Default for Machine<N> {
    fn default() -> Self {
        let (memory, frames, heap, storage, output, behaviour, trail, waiting, watch, round) = Default::default();
        Self {
            memory,
            frames,
            heap,
            storage,
            output,
            behaviour,
            watch,
            round,
            trail,
            waiting,
            branches: 0,
            most_branches: 0,
        }
    }
}

impl<N: Copy + Eq + Hash + From<Term>> Machine<N> {
    pub(crate) fn run(
        &mut self,
        code: &mut impl Code<Node = N>,
        program: N,
        limits: Limits,
    ) -> Result<Behaviour, Unfinished> {
        let mut next = Some(self.start(program, limits));
        while let Some(configuration) = next {
            next = match self.step(code, configuration)? {
                Transition::To(configuration) => Some(configuration),
                Transition::Ended(end) => self.finish_branch(end)?,
            };
        }
        Ok(std::mem::take(&mut self.behaviour))
    }

    /// The fuel that the last run used.
    pub(crate) fn spent(&self) -> u64 {
        self.memory.spent
    }

    pub(super) fn start(&mut self, program: N, limits: Limits) -> Configuration<N> {
        self.memory.reset(limits);
        self.frames.clear();
        self.heap.clear();
        self.storage.clear();
        self.output.clear();
        self.behaviour.clear();
        self.trail.clear();
        self.waiting.clear();
        (self.watch, self.round) = Default::default();
        (self.branches, self.most_branches) = (1, limits.branches);
        Configuration { focus: Focus::Run(Closure { node: program, environment: Environment::EMPTY }), stack: None }
    }

    /// Records an outcome, and gives the start of the next branch.
    pub(super) fn finish_branch(&mut self, end: End) -> Result<Option<Configuration<N>>, Unfinished> {
        self.memory.spend(self.output.iter().map(|line| 4 + line.len() as u64 / 8).sum())?;
        let Some(branch) = self.waiting.pop() else {
            self.behaviour.insert(Outcome::new(std::mem::take(&mut self.output), end));
            return Ok(None);
        };
        self.behaviour.insert(Outcome::new(self.output.clone(), end));
        for change in self.trail.drain(branch.trail..).rev() {
            match change {
                Change::Remembered(cell, pending) => self.memory.set(cell, pending),
                Change::Wrote(cell, Some(content)) => drop(self.storage.insert(cell, content)),
                Change::Wrote(cell, None) => drop(self.storage.remove(&cell)),
            }
        }
        self.heap.truncate(branch.heap);
        self.output.truncate(branch.output);
        self.watch = branch.watch;
        Ok(Some(branch.start))
    }

    pub(super) fn step(
        &mut self,
        code: &mut impl Code<Node = N>,
        Configuration { focus, mut stack }: Configuration<N>,
    ) -> Result<Transition<N>, Unfinished> {
        self.memory.spend(1)?;
        let at = match focus {
            Focus::Run(closure) => closure,
            Focus::Return(value) => return self.deliver(code, value, stack),
        };
        let next = match code.op(at.node).ok_or(Unfinished::Stuck)? {
            Op::Return => {
                let value = self.memory.delay(code, at, 0);
                return self.deliver(code, value, stack);
            }
            Op::To | Op::Apply | Op::First | Op::Second => {
                self.push(Frame::Around(at), &mut stack);
                at.child(code, 0)
            }
            Op::Lambda(_) => {
                let application = self.pop(&mut stack)?;
                let argument = self.memory.delay(code, application, 1);
                self.memory.bind(at.child(code, 0), argument)
            }
            Op::Both => {
                let projection = self.pop(&mut stack)?;
                let side = usize::from(code.op(projection.node) == Some(Op::Second));
                at.child(code, side)
            }
            Op::Force => match self.operand(code, at)? {
                Value::Thunk(body) => body,
                Value::Approximant(recursion, count) => return self.unroll(code, recursion, count, stack),
                _ => return Err(Unfinished::Stuck),
            },
            Op::Need => {
                let cell = self.memory.allocate(Value::Pending(at.child(code, 0)));
                self.heap.push(cell);
                self.memory.bind(at.child(code, 1), cell)
            }
            Op::Var(index, _) => {
                let slot = self.memory.lookup(at, index)?;
                match self.memory.get(slot) {
                    Value::Remembered(value) => {
                        return Ok(Transition::To(Configuration { focus: Focus::Return(value), stack }));
                    }
                    Value::Pending(body) => {
                        self.push(Frame::Remember(slot), &mut stack);
                        body
                    }
                    Value::Delayed(body) => body,
                    _ => return Err(Unfinished::Stuck),
                }
            }
            Op::Meta(meta) => self.memory.unfold(code, at, meta)?,
            Op::Call(definition, types) => self.memory.call(code, at, definition, types)?,
            Op::Rec(_) => return self.unfold(code, at, stack),
            Op::Unrolled(_) => {
                let count = self.memory.delay(code, at, 0);
                return self.unroll(code, at, count, stack);
            }
            Op::Diverge(_) => return Ok(Transition::Ended(End::Diverge)),
            Op::Error(_) => match label(code, at) {
                Some(Op::ErrorName(name)) => return Ok(Transition::Ended(End::Error(name.as_str()))),
                _ => return Err(Unfinished::Stuck),
            },
            op => self.perform(code, op, at, &mut stack)?,
        };
        Ok(Transition::To(Configuration { focus: Focus::Run(next), stack }))
    }

    /// Hands a result to the top frame.
    fn deliver(
        &mut self,
        code: &mut impl Code<Node = N>,
        value: Slot,
        stack: Stack,
    ) -> Result<Transition<N>, Unfinished> {
        let Some(top) = stack else { return Ok(Transition::Ended(End::Return(self.memory.ground(code, value)?))) };
        let (frame, stack) = self.frames[top as usize];
        self.watch.pop(top, stack);
        let focus = match frame {
            Frame::Around(sequence) => Focus::Run(self.memory.bind(sequence.child(code, 1), value)),
            Frame::Remember(cell) => {
                self.record(Change::Remembered(cell, self.memory.get(cell)));
                self.memory.set(cell, Value::Remembered(value));
                Focus::Return(value)
            }
        };
        Ok(Transition::To(Configuration { focus, stack }))
    }

    pub(super) fn operand(&mut self, code: &mut impl Code<Node = N>, at: Closure<N>) -> Result<Value<N>, Unfinished> {
        let slot = self.memory.delay(code, at, 0);
        self.memory.inspect(code, slot)
    }

    fn push(&mut self, frame: Frame<N>, stack: &mut Stack) {
        self.frames.push((frame, *stack));
        *stack = Some(self.frames.len() as u32 - 1);
    }

    fn pop(&mut self, stack: &mut Stack) -> Result<Closure<N>, Unfinished> {
        let Some((Frame::Around(closure), rest)) = stack.map(|top| self.frames[top as usize]) else {
            return Err(Unfinished::Stuck);
        };
        stack.inspect(|&top| self.watch.pop(top, rest));
        *stack = rest;
        Ok(closure)
    }

    pub(super) fn postpone(&mut self, start: Configuration<N>) {
        self.watch.has_chosen = true;
        let (trail, heap, output, watch) = (self.trail.len(), self.heap.len(), self.output.len(), self.watch.clone());
        self.waiting.push(Branch { start, trail, heap, output, watch });
    }

    pub(super) fn record(&mut self, change: Change<N>) {
        if !self.waiting.is_empty() {
            self.trail.push(change);
        }
    }
}
