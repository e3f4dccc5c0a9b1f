//! A run as small steps: after each, the evaluator's state is read back as a program.

use super::evaluate::{Event, evaluate_watched};
use super::outcome::{Behaviour, Unfinished};
use super::state::{Address, Environment, Focus, Frame, State, Stored, Value};
use super::strategy::Strategy;
use super::unwritten::Whole;
use crate::source::language::{Form, Term, World};
use crate::stack::deep;
use rustc_hash::FxHashMap;
use std::ops::{ControlFlow, Range};

/// Reading back also follows variables that stand for variables, so its work has a bound of its own.
const WORK_PER_NODE: usize = 4;

/// One small step, and where it leads.
pub(crate) struct Transition<'a> {
    /// A rule of the calculus, or the operation at the program's head, which the step performs.
    pub(crate) rule: &'a str,
    pub(crate) program: Term,
    pub(crate) printed: Option<&'a str>,
    /// What the program has written to each of the world's cells.
    pub(crate) store: &'a [Option<Term>],
}

/// Shows each step of each branch, until `fuel` is spent or their programs have more than `nodes` nodes in all.
pub(crate) fn trace(
    world: &World,
    strategy: Strategy,
    program: &Term,
    (mut fuel, nodes): (usize, usize),
    show: &mut dyn FnMut(Transition) -> ControlFlow<()>,
) -> Result<Behaviour, Unfinished> {
    let program = program.without_types();
    let (mut shown, mut room) = (program.size(), nodes.saturating_mul(WORK_PER_NODE));
    let mut watch = |event: Event, state: &State| {
        if shown > nodes {
            return Err(Unfinished::Fuel(nodes));
        }
        let updates = state.frames.iter().enumerate().filter_map(|(at, frame)| match *frame {
            Frame::Update(address) => Some((address, at)),
            _ => None,
        });
        let (updates, levels) = (updates.collect(), FxHashMap::default());
        let mut readback = Readback {
            strategy,
            state,
            frames: &state.frames,
            operands: &state.operands,
            updates,
            levels,
            depth: 0,
            room: &mut room,
        };
        let (rule, program) = match event {
            Event::Step(rule, focus) => (rule.to_owned(), readback.context(0..state.frames.len(), focus)),
            Event::MovedOut(operation, environment, values) => {
                let rule = format!("{}_out", operation.form().key().unwrap_or_default());
                (rule, readback.moved_out(operation, environment, values))
            }
        };
        let printed = state.output.last().filter(|_| rule == "print").map(String::as_str);
        let step =
            Transition { rule: &rule, program: program.ok_or(Unfinished::Fuel(nodes))?, printed, store: &state.store };
        shown += step.program.size();
        if show(step).is_break() { Err(Unfinished::Interrupted) } else { Ok(()) }
    };
    let (seen, cut) =
        evaluate_watched(world, strategy, &program, &mut fuel, &mut Whole(world, None), Some(&mut watch))?;
    cut.map_or(Ok(seen.behaviour), Err)
}

/// Each method gives nothing once the room for work is used up.
struct Readback<'a> {
    strategy: Strategy,
    state: &'a State,
    /// The state's own, or those that a `callcc` has kept.
    frames: &'a [Frame],
    operands: &'a [Value],
    /// The frame that waits for each shared entry that is being run.
    updates: FxHashMap<Address, usize>,
    /// How many binders are outside that of each entry that stays a variable.
    levels: FxHashMap<Address, usize>,
    depth: usize,
    room: &'a mut usize,
}

impl Readback<'_> {
    /// `op. E[e]`, from `E[op. e]`.
    fn moved_out(&mut self, operation: &Term, environment: Environment, values: &[Value]) -> Option<Term> {
        if !operation.binders().is_empty() {
            self.levels.insert(self.state.lookup(0, environment)?, 0);
        }
        self.over(operation, |this, position, child| match this.strategy.turn(operation.form(), position) {
            Some(turn) => this.value(&values[turn]),
            None => this.context(0..this.state.frames.len(), &Focus::Evaluate(child.clone(), environment)),
        })
    }

    fn context(&mut self, frames: Range<usize>, hole: &Focus) -> Option<Term> {
        let (all, operands, inner) = (self.frames, self.operands, frames.start + 1..frames.end);
        match (all[frames].first(), hole) {
            (None, Focus::Evaluate(term, environment)) => self.closure(term, *environment, self.depth),
            (None, Focus::Enter(address)) => self.variable(*address),
            (None, Focus::Return(value)) => self.value(value),
            (Some(&Frame::Operand { ref term, environment, base, done }), _) => {
                let outside = self.depth;
                self.over(term, |this, position, child| match this.strategy.turn(term.form(), position) {
                    Some(turn) if turn < done => this.value(&operands[base + turn]),
                    Some(turn) if turn == done => this.context(inner.clone(), hole),
                    _ => this.closure(child, environment, outside),
                })
            }
            (Some(&Frame::Binding(address, ref binder)), _) => deep(|| {
                // While an entry is run, the frames up to its update are `E` in `(\x. E[x]) □`.
                let update = self.updates.get(&address).copied().filter(|update| inner.contains(update));
                let bound = match update {
                    Some(update) => self.context(update + 1..inner.end, hole)?,
                    None => self.content(address)?,
                };
                self.levels.insert(address, self.depth);
                (self.depth, *self.room) = (self.depth + 1, self.room.checked_sub(2)?);
                let body = match update {
                    Some(update) => self.context(inner.start..update, &Focus::Enter(address))?,
                    None => self.context(inner, hole)?,
                };
                self.depth -= 1;
                let bind = |form, children| Term::build(binder.span(), form, binder.binders().to_vec(), children);
                Some(if self.strategy.binds_by_let() {
                    bind(Form::Let, vec![bound, body])
                } else {
                    Form::Apply.of([bind(Form::Lambda, vec![body]), bound])
                })
            }),
            (Some(Frame::Update(_)), _) => None,
        }
    }

    /// The variables of `environment` are those that are bound outside the first `outside` binders.
    fn closure(&mut self, term: &Term, environment: Environment, outside: usize) -> Option<Term> {
        match *term.form() {
            Form::Var(index) if let Some(free) = index.checked_sub(self.depth - outside) => {
                self.variable(self.state.lookup(free, environment)?)
            }
            _ => self.over(term, |this, _, child| this.closure(child, environment, outside)),
        }
    }

    fn variable(&mut self, address: Address) -> Option<Term> {
        *self.room = self.room.checked_sub(1)?;
        match self.levels.get(&address) {
            Some(level) => Some(Form::Var(self.depth.checked_sub(level + 1)?).leaf()),
            None => deep(|| self.content(address)),
        }
    }

    fn content(&mut self, address: Address) -> Option<Term> {
        match &self.state.heap[address] {
            Stored::Ready(value) | Stored::Forced(value) => self.value(value),
            Stored::Suspended(term, environment) | Stored::Shared(term, environment) => {
                self.closure(term, *environment, self.depth)
            }
        }
    }

    fn value(&mut self, value: &Value) -> Option<Term> {
        match *value {
            Value::Constant(ref constant) => self.closure(constant, Environment::default(), self.depth),
            Value::Closure(ref function, environment) => self.closure(function, environment, self.depth),
            Value::Pair([first, second]) => Some(Form::Pair.of([self.variable(first)?, self.variable(second)?])),
            Value::Constructed(ref term, ref fields) => {
                Some(term.over(fields.iter().map(|&field| self.variable(field)).collect::<Option<Vec<_>>>()?))
            }
            // A context is shown as a function of its hole.
            Value::Context(ref kept) => {
                let (frames, operands, hole) = (&kept.0[..], &kept.1[..], Address::MAX);
                let (levels, updates, room) =
                    ([(hole, self.depth)].into_iter().collect(), FxHashMap::default(), &mut *self.room);
                let mut inner = Readback {
                    strategy: self.strategy,
                    state: self.state,
                    frames,
                    operands,
                    updates,
                    levels,
                    depth: self.depth + 1,
                    room,
                };
                Some(Form::Lambda.binding(&["hole"], [deep(|| inner.context(0..frames.len(), &Focus::Enter(hole)))?]))
            }
            Value::Injected(side, content) => Some(Form::Inject(side).of([self.variable(content)?])),
        }
    }

    /// The same node over the children that `read` gives, each under its binders.
    fn over(&mut self, term: &Term, mut read: impl FnMut(&mut Self, usize, &Term) -> Option<Term>) -> Option<Term> {
        *self.room = self.room.checked_sub(1)?;
        let children = term.children().iter().enumerate().map(|(position, child)| {
            let bound = term.form().binds(position).len();
            self.depth += bound;
            let child = deep(|| read(self, position, child));
            self.depth -= bound;
            child
        });
        Some(term.over(children.collect::<Option<Vec<_>>>()?))
    }
}
