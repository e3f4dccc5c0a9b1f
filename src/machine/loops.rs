//! Recursion, and showing that a run is endless.
//!
//! At its 1st, 2nd, 4th, … unfolding a branch marks its state, as in Brent's method. A later state is the same if it
//! has the same computation, store and reachable cells, and has pushed again all the frames that the run has popped.

use super::run::{Configuration, Focus, Frame, Machine, Stack, Transition};
use super::value::{Closure, Slot, Value};
use super::{Behaviour, Code, End, Limits, Outcome, Unfinished};
use crate::kernel::{CellId, MetaRange, Op, Sort, Term};
use num_bigint::BigUint;
use std::hash::Hash;
use std::rc::Rc;

/// A larger state is not compared.
const MAX_TOKENS: usize = 600;
const MAX_FRAMES: usize = 24;

/// After a mark, this many unfoldings are looked at, and one in so many of those before it. A slow run stays quick.
const WINDOW: (u64, u64) = (64, 32);

/// A loop through a choice may give new outcomes at each turn. It is followed for this many unfoldings, while the run
/// has fewer branches than this.
const FOLLOWED: (u64, u32) = (8, 64);

/// What a branch has done since its mark.
#[derive(Clone)]
pub(super) struct Watch<N> {
    unfoldings: u64,
    mark: Option<Rc<Mark<N>>>,
    /// What is left of the marked stack, and how many frames of it are gone.
    floor: (Stack, usize),
    pub(super) has_chosen: bool,
    pub(super) has_jumped: bool,
}

struct Mark<N> {
    tokens: Vec<Token<N>>,
    /// How many tokens there are with no frame, with one, and so on.
    lengths: Vec<usize>,
    cells: Vec<Slot>,
    stack: Stack,
    output: usize,
}

#[derive(PartialEq)]
enum Token<N> {
    Node(N),
    Tag(&'static str, u32),
    Number(BigUint),
    Storage(CellId),
    Stack(Stack),
}

/// A state, written out so that the places of its parts in memory do not show.
struct Description<N> {
    tokens: Vec<Token<N>>,
    /// The need cells, in the order in which they were met.
    cells: Vec<Slot>,
}

impl<N> Default for Watch<N> {
    fn default() -> Self {
        Self { unfoldings: 0, mark: None, floor: (None, 0), has_chosen: false, has_jumped: false }
    }
}

impl<N> Watch<N> {
    #[inline]
    pub(super) fn pop(&mut self, top: u32, rest: Stack) {
        if self.floor.0 == Some(top) {
            self.floor = (rest, self.floor.1 + 1);
        }
    }
}

impl<N: Copy + Eq + Hash + From<Term>> Machine<N> {
    /// Like [`Machine::run`], but a recursion that is given up shows what has been seen of it.
    pub(crate) fn observe(
        &mut self,
        code: &mut impl Code<Node = N>,
        program: N,
        limits: Limits,
    ) -> Result<Behaviour, Unfinished> {
        match self.run(code, program, limits) {
            Err(Unfinished::Fuel(_) | Unfinished::Branches(_) | Unfinished::Lines) if self.watch.unfoldings > 0 => {
                let waiting = self.waiting.first().map(|first| self.output[..first.output].to_vec());
                let outputs = waiting.into_iter().chain([std::mem::take(&mut self.output)]);
                self.behaviour.extend(outputs.map(|output| Outcome { output, end: End::Unknown }));
                Ok(std::mem::take(&mut self.behaviour))
            }
            other => other,
        }
    }

    pub(super) fn unfold(
        &mut self,
        code: &mut impl Code<Node = N>,
        at: Closure<N>,
        stack: Stack,
    ) -> Result<Transition<N>, Unfinished> {
        self.watch.unfoldings += 1;
        let (count, marked_at) = (self.watch.unfoldings, 1 << self.watch.unfoldings.ilog2());
        if count - marked_at <= WINDOW.0 + marked_at / WINDOW.1
            && let Some(end) = self.endless(code, at, stack)
        {
            return Ok(Transition::Ended(end));
        }
        if count == marked_at {
            let mark = self.describe(code, at, stack, MAX_FRAMES).map(Rc::new);
            self.watch = Watch { unfoldings: count, mark, floor: (stack, 0), ..Watch::default() };
        }
        let own = self.memory.allocate(Value::Thunk(at));
        Ok(Transition::To(Configuration { focus: Focus::Run(self.memory.bind(at.child(code, 0), own)), stack }))
    }

    pub(super) fn unroll(
        &mut self,
        code: &mut impl Code<Node = N>,
        at: Closure<N>,
        count: Slot,
        stack: Stack,
    ) -> Result<Transition<N>, Unfinished> {
        let Value::Number(count) = self.memory.inspect(code, count)? else { return Err(Unfinished::Stuck) };
        let Some(less) = self.memory.predecessor(count)? else { return Ok(Transition::Ended(End::Diverge)) };
        let own = self.memory.allocate(Value::Approximant(at, less));
        Ok(Transition::To(Configuration { focus: Focus::Run(self.memory.bind(at.child(code, 1), own)), stack }))
    }

    /// How the branch ends, if the marked state has come round again and it need not be followed further.
    fn endless(&mut self, code: &mut impl Code<Node = N>, at: Closure<N>, stack: Stack) -> Option<End> {
        let mark = self.watch.mark.clone().filter(|mark| mark.tokens[0] == Token::Node(at.node))?;
        // A jump may go to any frame.
        let popped = if self.watch.has_jumped { (stack == mark.stack).then_some(0)? } else { self.watch.floor.1 };
        let marked = &mark.tokens[..*mark.lengths.get(popped)?];
        // The next turn pops as many, so this one must have put them back. Otherwise the stack is running out.
        let mut frames = std::iter::successors(stack, |&top| self.frames[top as usize].1).take(popped);
        frames.all(|frame| Some(frame) != self.watch.floor.0).then_some(())?;
        let now = self.describe(code, at, stack, popped).filter(|now| now.tokens == marked)?;
        let cycle = self.output[mark.output..].to_vec();
        let is_unchanged = stack == mark.stack && cycle.is_empty() && mark.cells.starts_with(&now.cells);
        let end = if cycle.is_empty() { End::Diverge } else { End::Endless(cycle) };
        self.round = self.round.or(Some(at.node));
        // Each later turn has choices of its own. They are the first turn's only if nothing at all has changed.
        if self.watch.has_chosen && !is_unchanged {
            if self.watch.unfoldings < FOLLOWED.0 && self.branches < FOLLOWED.1 {
                self.behaviour.insert(Outcome::new(self.output.clone(), end));
                return None;
            }
            self.behaviour.insert(Outcome { output: self.output.clone(), end: End::Unknown });
        }
        Some(end)
    }

    /// With as many of the top `frames` as fit.
    fn describe(
        &mut self,
        code: &mut impl Code<Node = N>,
        at: Closure<N>,
        stack: Stack,
        frames: usize,
    ) -> Option<Mark<N>> {
        let (mut own, mut lengths, mut rest) =
            (Description { tokens: Vec::new(), cells: Vec::new() }, Vec::new(), stack);
        let mut storage = Vec::from_iter(self.storage.iter().map(|(&cell, &content)| (cell, content)));
        storage.sort_by_key(|&(cell, _)| cell);
        let mut fits = self.add_closure(code, at, &mut own).and_then(|()| {
            storage.into_iter().try_for_each(|(cell, content)| {
                own.tokens.push(Token::Storage(cell));
                self.add_value(code, content, &mut own)
            })
        });
        while fits.is_some() {
            lengths.push(own.tokens.len());
            let Some(top) = rest.filter(|_| lengths.len() <= frames) else { break };
            let frame;
            (frame, rest) = self.frames[top as usize];
            own.tokens.push(Token::Tag("frame", matches!(frame, Frame::Around(_)).into()));
            fits = match frame {
                Frame::Around(closure) => self.add_closure(code, closure, &mut own),
                Frame::Remember(cell) => self.add_value(code, cell, &mut own),
            };
        }
        self.memory.demands.clear();
        self.memory.spent += own.tokens.len() as u64 / 2;
        own.tokens.truncate(*lengths.last()?);
        Some(Mark { tokens: own.tokens, lengths, cells: own.cells, stack, output: self.output.len() })
    }

    fn add_closure(
        &mut self,
        code: &mut impl Code<Node = N>,
        closure: Closure<N>,
        own: &mut Description<N>,
    ) -> Option<()> {
        own.tokens.push(Token::Node(closure.node));
        let (environments, mut slots) = (&self.memory.environments, Vec::new());
        let mut all = closure.environment;
        if let Some((term, sees)) = code.term(closure.node) {
            let free = code.store().variables(code.store().free(term)).take(MAX_TOKENS);
            slots = free.map(|(index, _)| environments.lookup(all, index)).collect::<Option<_>>()?;
            all = environments.outermost(all, if code.store().metas_in(term) == MetaRange::NONE { 0 } else { sees });
        }
        slots.extend((0..).map_while(|index| environments.lookup(all, index)).take(MAX_TOKENS));
        own.tokens.push(Token::Tag("variables", slots.len() as u32));
        slots.into_iter().try_for_each(|slot| self.add_value(code, slot, own))
    }

    fn add_value(&mut self, code: &mut impl Code<Node = N>, mut slot: Slot, own: &mut Description<N>) -> Option<()> {
        (own.tokens.len() < MAX_TOKENS).then_some(())?;
        for _ in 0..MAX_TOKENS {
            match self.memory.get(slot) {
                Value::Delayed(closure) => match code.op(closure.node)? {
                    Op::Var(index, ty) if code.store().sort(ty) == Sort::Computation => {
                        slot = self.memory.lookup(closure, index).ok()?
                    }
                    op if is_value(code, op) => _ = self.memory.inspect(code, slot).ok()?,
                    _ => return self.add_closure(code, closure, own),
                },
                // By name, each call passes `x` on as `thunk force x`.
                Value::Thunk(body)
                    if code.op(body.node) == Some(Op::Force)
                        && let Some(Op::Var(index, _)) = code.op(code.child(body.node, 0)) =>
                {
                    slot = self.memory.lookup(body, index).ok()?
                }
                _ => break,
            }
        }
        let value = self.memory.get(slot);
        if let Value::Pending(_) | Value::Remembered(_) = value {
            let known = own.cells.iter().position(|&cell| cell == slot);
            own.tokens.push(Token::Tag("cell", known.unwrap_or(own.cells.len()) as u32));
            if known.is_some() {
                return Some(());
            }
            own.cells.push(slot);
        }
        let (token, closure, parts) = match value {
            Value::Unit => (Token::Tag("unit", 0), None, [None, None]),
            Value::Number(at) => (Token::Number(self.memory.copy_number(at).ok()?), None, [None, None]),
            Value::Stack(stack) => (Token::Stack(stack), None, [None, None]),
            Value::Pair(first, second) => (Token::Tag("pair", 0), None, [Some(first), Some(second)]),
            Value::Inl(inside, _) => (Token::Tag("sum", 0), None, [Some(inside), None]),
            Value::Inr(inside, _) => (Token::Tag("sum", 1), None, [Some(inside), None]),
            Value::Construct(index, inside, _) => (Token::Tag("data", index), None, [Some(inside), None]),
            Value::Remembered(inside) => (Token::Tag("remembered", 0), None, [Some(inside), None]),
            Value::Approximant(closure, count) => (Token::Tag("approximant", 0), Some(closure), [Some(count), None]),
            Value::Thunk(closure) | Value::Mapping(closure) | Value::Pending(closure) | Value::Delayed(closure) => {
                (Token::Tag("closure", 0), Some(closure), [None, None])
            }
        };
        own.tokens.push(token);
        closure.map_or(Some(()), |closure| crate::stack::deep(|| self.add_closure(code, closure, own)))?;
        parts.into_iter().flatten().try_for_each(|part| crate::stack::deep(|| self.add_value(code, part, own)))
    }
}

fn is_value(code: &impl Code, op: Op) -> bool {
    use Op::*;
    match op {
        Meta(meta) => code.store().sort(code.store().meta(meta).ty) == Sort::Value,
        Call(definition, _) => code.store().sort(code.store().definition(definition).result) == Sort::Value,
        Var(..) | Unit | Number(_) | Add | Pair | Fst | Snd | Inl(_) | Inr(_) | Case | Absurd(_) | Thunk => true,
        _ => matches!(op, Construct(..) | Match | Mapping(_) | At),
    }
}
