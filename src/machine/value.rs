//! Values. Evaluating one has no effect, so it is put off until the value is inspected.

use super::environment::{Environment, Environments};
use super::run::Stack;
use super::{Code, Limits, Unfinished};
use crate::kernel::{DefinitionId, MetaId, Op, Type};
use num_bigint::BigUint;
use rustc_hash::FxHashMap;
use std::hash::Hash;

const STEPS_BETWEEN_LOOKS: u64 = 1 << 15;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Slot(pub(super) u32);

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Closure<N> {
    pub(super) node: N,
    pub(super) environment: Environment,
}

/// What a variable can stand for.
#[derive(Clone, Copy)]
pub(super) enum Value<N> {
    /// A value not yet inspected, or the computation in a metavariable's hole.
    Delayed(Closure<N>),
    Unit,
    /// A place in [`Memory::numbers`].
    Number(u32),
    Pair(Slot, Slot),
    /// The type is the other summand.
    Inl(Slot, Type),
    Inr(Slot, Type),
    /// The constructor's position, its fields and its type.
    Construct(u32, Slot, Type),
    /// The whole `\x. V`.
    Mapping(Closure<N>),
    Thunk(Closure<N>),
    /// The thunk of a `rec[V]`, with this number for `V`.
    Approximant(Closure<N>, Slot),
    Stack(Stack),
    /// A need cell that has not been run.
    Pending(Closure<N>),
    /// A need cell with its result.
    Remembered(Slot),
}

/// What is waiting for the value being evaluated.
pub(super) enum Demand<N> {
    Fst,
    Snd,
    Arms(Closure<N>),
    Argument(Slot),
    FirstSummand(Slot),
    SecondSummand(u32),
    Update(Slot),
}

/// Everything that a run allocates. It is freed all at once, so nothing is dropped recursively.
pub(super) struct Memory<N> {
    pub(super) environments: Environments,
    pub(super) values: Vec<Value<N>>,
    pub(super) numbers: Vec<BigUint>,
    pub(super) spent: u64,
    limits: Limits,
    /// The limits are looked at again when more than this is spent.
    next_look: u64,
    large: FxHashMap<Closure<N>, Slot>,
    pub(super) demands: Vec<Demand<N>>,
}

impl<N> Default for Memory<N> {
    fn default() -> Self {
        let (environments, values, numbers, large, demands) = Default::default();
        Self { environments, values, numbers, spent: 0, limits: Limits::EVAL, next_look: 0, large, demands }
    }
}

impl<N: Copy> Closure<N> {
    pub(super) fn child(self, code: &impl Code<Node = N>, position: usize) -> Self {
        Self { node: code.child(self.node, position), ..self }
    }
}

impl<N: Copy + Eq + Hash> Memory<N> {
    pub(super) fn reset(&mut self, limits: Limits) {
        self.environments.reset();
        self.values.clear();
        self.numbers.clear();
        self.large.clear();
        self.demands.clear();
        (self.spent, self.limits, self.next_look) = (0, limits, limits.fuel.min(STEPS_BETWEEN_LOOKS));
    }

    pub(super) fn spend(&mut self, steps: u64) -> Result<(), Unfinished> {
        self.spent += steps;
        if self.spent > self.next_look { self.look_at_limits() } else { Ok(()) }
    }

    #[cold]
    fn look_at_limits(&mut self) -> Result<(), Unfinished> {
        let Limits { fuel, deadline, .. } = self.limits;
        self.next_look = fuel.min(self.spent + STEPS_BETWEEN_LOOKS);
        let is_late = deadline.is_some_and(|deadline| std::time::Instant::now() >= deadline);
        if self.spent > fuel || is_late { Err(Unfinished::Fuel(fuel.min(self.spent))) } else { Ok(()) }
    }

    pub(super) fn allocate(&mut self, value: Value<N>) -> Slot {
        self.values.push(value);
        Slot(self.values.len() as u32 - 1)
    }

    pub(super) fn get(&self, slot: Slot) -> Value<N> {
        self.values[slot.0 as usize]
    }

    pub(super) fn set(&mut self, slot: Slot, value: Value<N>) {
        self.values[slot.0 as usize] = value;
    }

    /// The child at `position`, unevaluated.
    pub(super) fn delay(&mut self, code: &impl Code<Node = N>, parent: Closure<N>, position: usize) -> Slot {
        let closure = parent.child(code, position);
        let next = Slot(self.values.len() as u32);
        let slot = if code.is_large(closure.node) { *self.large.entry(closure).or_insert(next) } else { next };
        if slot == next { self.allocate(Value::Delayed(closure)) } else { slot }
    }

    /// The closure with one more variable.
    pub(super) fn bind(&mut self, closure: Closure<N>, value: Slot) -> Closure<N> {
        Closure { environment: self.environments.bind(closure.environment, value), ..closure }
    }

    pub(super) fn lookup(&self, closure: Closure<N>, index: u32) -> Result<Slot, Unfinished> {
        self.environments.lookup(closure.environment, index).ok_or(Unfinished::Stuck)
    }

    /// The body of a metavariable, with its holes bound to what `call` puts in them.
    pub(super) fn unfold(
        &mut self,
        code: &mut impl Code<Node = N>,
        call: Closure<N>,
        meta: MetaId,
    ) -> Result<Closure<N>, Unfinished> {
        let (node, sees) = code.definition(meta).ok_or_else(|| Unfinished::Constant(code.store().meta(meta).name))?;
        let body = Closure { node, environment: self.environments.outermost(call.environment, sees) };
        self.with_arguments(code, body, call, code.store().meta(meta).holes.len())
    }

    /// The body of a `def rec`, with its parameters bound.
    pub(super) fn call(
        &mut self,
        code: &mut impl Code<Node = N>,
        call: Closure<N>,
        definition: DefinitionId,
        types: Type,
    ) -> Result<Closure<N>, Unfinished> {
        let node = code.body(definition, types).ok_or(Unfinished::Stuck)?;
        let count = code.store().definition(definition).parameters.len();
        self.with_arguments(code, Closure { node, environment: Environment::EMPTY }, call, count)
    }

    fn with_arguments(
        &mut self,
        code: &impl Code<Node = N>,
        mut body: Closure<N>,
        call: Closure<N>,
        count: usize,
    ) -> Result<Closure<N>, Unfinished> {
        for position in 0..count {
            self.spend(1)?;
            let argument = self.delay(code, call, position);
            body = self.bind(body, argument);
        }
        Ok(body)
    }

    /// Evaluates as far as the outermost constructor.
    pub(super) fn inspect(&mut self, code: &mut impl Code<Node = N>, slot: Slot) -> Result<Value<N>, Unfinished> {
        let mut value = self.enter(slot);
        loop {
            value = match value {
                Value::Delayed(closure) => self.evaluate(code, closure)?,
                _ => match self.demands.pop() {
                    Some(demand) => self.meet(code, demand, value)?,
                    None => return Ok(value),
                },
            };
        }
    }

    fn enter(&mut self, slot: Slot) -> Value<N> {
        let value = self.get(slot);
        if let Value::Delayed(_) = value {
            self.demands.push(Demand::Update(slot));
        }
        value
    }

    fn evaluate(&mut self, code: &mut impl Code<Node = N>, at: Closure<N>) -> Result<Value<N>, Unfinished> {
        self.spend(1)?;
        let demand = match code.op(at.node).ok_or(Unfinished::Stuck)? {
            Op::Var(index, _) => return Ok(self.enter(self.lookup(at, index)?)),
            Op::Meta(meta) => return self.unfold(code, at, meta).map(Value::Delayed),
            Op::Unit => return Ok(Value::Unit),
            Op::Number(digits) => return self.number(digits.as_str().parse().map_err(|_| Unfinished::Stuck)?),
            Op::Pair => return Ok(Value::Pair(self.delay(code, at, 0), self.delay(code, at, 1))),
            Op::Inl(other) => return Ok(Value::Inl(self.delay(code, at, 0), other)),
            Op::Inr(other) => return Ok(Value::Inr(self.delay(code, at, 0), other)),
            Op::Thunk => return Ok(Value::Thunk(at.child(code, 0))),
            Op::Fst => Demand::Fst,
            Op::Snd => Demand::Snd,
            Op::Construct(index, ty) => return Ok(Value::Construct(index, self.delay(code, at, 0), ty)),
            Op::Mapping(_) => return Ok(Value::Mapping(at)),
            Op::Call(definition, types) => return self.call(code, at, definition, types).map(Value::Delayed),
            Op::At => Demand::Argument(self.delay(code, at, 1)),
            Op::Case | Op::Match => Demand::Arms(at),
            Op::Add => Demand::FirstSummand(self.delay(code, at, 1)),
            _ => return Err(Unfinished::Stuck),
        };
        self.demands.push(demand);
        let operand = self.delay(code, at, 0);
        Ok(self.enter(operand))
    }

    fn meet(&mut self, code: &impl Code<Node = N>, demand: Demand<N>, value: Value<N>) -> Result<Value<N>, Unfinished> {
        Ok(match (demand, value) {
            (Demand::Update(slot), _) => {
                self.set(slot, value);
                value
            }
            (Demand::Fst, Value::Pair(part, _)) | (Demand::Snd, Value::Pair(_, part)) => self.enter(part),
            (Demand::Arms(case), Value::Inl(inside, _)) => Value::Delayed(self.bind(case.child(code, 1), inside)),
            (Demand::Arms(case), Value::Inr(inside, _)) => Value::Delayed(self.bind(case.child(code, 2), inside)),
            (Demand::Arms(case), Value::Construct(index, fields, _)) => {
                Value::Delayed(self.bind(case.child(code, index as usize + 1), fields))
            }
            (Demand::Arms(case), Value::Number(at)) => {
                let (arm, less) =
                    self.predecessor(at)?.map_or_else(|| (1, self.allocate(Value::Unit)), |less| (2, less));
                Value::Delayed(self.bind(case.child(code, arm), less))
            }
            (Demand::Argument(argument), Value::Mapping(function)) => {
                Value::Delayed(self.bind(function.child(code, 0), argument))
            }
            (Demand::FirstSummand(second), Value::Number(first)) => {
                self.demands.push(Demand::SecondSummand(first));
                self.enter(second)
            }
            (Demand::SecondSummand(first), Value::Number(second)) => {
                self.number(&self.numbers[first as usize] + &self.numbers[second as usize])?
            }
            _ => return Err(Unfinished::Stuck),
        })
    }

    pub(super) fn predecessor(&mut self, at: u32) -> Result<Option<Slot>, Unfinished> {
        let number = Some(&self.numbers[at as usize]).filter(|number| **number != BigUint::ZERO);
        number.map(|number| number - 1_u32).map(|less| self.number(less).map(|less| self.allocate(less))).transpose()
    }

    /// Each word of a number costs a step, so that fuel bounds memory too.
    fn number(&mut self, number: BigUint) -> Result<Value<N>, Unfinished> {
        self.spend(1 + number.bits() / 64)?;
        self.numbers.push(number);
        Ok(Value::Number(self.numbers.len() as u32 - 1))
    }

    pub(super) fn copy_number(&mut self, number: u32) -> Result<BigUint, Unfinished> {
        self.spend(self.numbers[number as usize].bits() / 64)?;
        Ok(self.numbers[number as usize].clone())
    }
}
