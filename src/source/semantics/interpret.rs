//! The same strategies as `reduce`, with environments and a heap, for long runs and for the search.

use super::outcome::{Behaviour, Outcome, Unfinished};
use super::rules::Strategy;
use crate::source::language::{Form, Term, World, surface};
use crate::stack::deep;
use crate::syntax::{Side, print_expr};
use std::time::Instant;

/// Each new level of the host's stack, past the first few, costs this much fuel, so that fuel bounds memory too.
const LEVEL_WORK: usize = 16;
const SHALLOW: usize = 64;
const WORK_BETWEEN_LOOKS: usize = 1 << 15;

/// The parts of a program that are written only when a run first needs them.
pub(crate) trait Unwritten {
    fn hole(&mut self, hole: usize) -> Option<Term>;

    /// A metavariable's body, and whether its first result is kept.
    fn meta(&mut self, meta: usize) -> Option<(Term, bool)>;

    /// What a cell holds before the program writes to it.
    fn content(&mut self, cell: usize) -> Option<Term>;

    /// If so, the fuel counts as used up.
    fn is_late(&self) -> bool {
        false
    }
}

/// A whole program has no such parts but the world's cells. Its run may have a deadline.
pub(crate) struct Whole<'a>(pub(crate) &'a World, pub(crate) Option<Instant>);

impl Unwritten for Whole<'_> {
    fn is_late(&self) -> bool {
        self.1.is_some_and(|deadline| Instant::now() >= deadline)
    }

    fn hole(&mut self, _: usize) -> Option<Term> {
        None
    }

    fn meta(&mut self, _: usize) -> Option<(Term, bool)> {
        None
    }

    fn content(&mut self, cell: usize) -> Option<Term> {
        Some(self.0.cells[cell].content.clone())
    }
}

/// Runs a program once for each way in which its choices can fall, and takes the work from `fuel`.
pub(crate) fn interpret(
    world: &World,
    strategy: Strategy,
    program: &Term,
    fuel: &mut usize,
    unwritten: &mut dyn Unwritten,
) -> Result<Behaviour, Unfinished> {
    let (mut behaviour, mut choices, given) = (Behaviour::new(), Vec::new(), *fuel);
    loop {
        let store = vec![None; world.cells.len()];
        let (heap, scopes, shared, output) = (Vec::new(), Vec::new(), Vec::new(), Vec::new());
        let mut run = Run {
            world,
            strategy,
            unwritten,
            heap,
            scopes,
            shared,
            store,
            output,
            choices,
            chosen: 0,
            depth: 0,
            deepest: SHALLOW,
            fuel,
        };
        let end = match run.evaluate(program, None).and_then(|value| run.ground(&value)) {
            Ok(value) => format!("return {}", print_expr(&surface(&value, &[], &[]), usize::MAX)),
            Err(Stop::Error(name)) => format!("error {name}"),
            Err(Stop::Diverge) => "diverge".to_owned(),
            Err(Stop::Fuel) => return Err(Unfinished::Fuel(given)),
            Err(Stop::Stuck) => return Err(Unfinished::Stuck),
        };
        behaviour.insert(Outcome { output: run.output, end });
        choices = run.choices;
        let Some(last_first) = choices.iter().rposition(|&side| side == Side::First) else { return Ok(behaviour) };
        choices.truncate(last_first);
        choices.push(Side::Second);
    }
}

type Address = usize;
/// A position in `Run::scopes`, or nothing for the empty scope.
type Scope = Option<usize>;

#[derive(Clone)]
enum Value {
    Constant(Term),
    Closure(Term, Scope),
    Pair([Address; 2]),
    Injected(Side, Address),
}

#[derive(Clone)]
enum Entry {
    Ready(Value),
    /// Run again at each use.
    Suspended(Term, Scope),
    /// Run at its first use, and then `Ready`.
    Shared(Term, Scope),
}

enum Stop {
    Error(&'static str),
    Diverge,
    Fuel,
    Stuck,
}

struct Run<'a> {
    world: &'a World,
    strategy: Strategy,
    unwritten: &'a mut dyn Unwritten,
    heap: Vec<Entry>,
    scopes: Vec<(Address, Scope)>,
    /// The metavariables whose results are kept.
    shared: Vec<(usize, Address)>,
    store: Vec<Option<Value>>,
    output: Vec<String>,
    choices: Vec<Side>,
    chosen: usize,
    depth: usize,
    deepest: usize,
    fuel: &'a mut usize,
}

/// Where evaluation goes on: a tail call takes no stack.
enum Next {
    Done(Value),
    Evaluate(Term, Scope),
}

impl Run<'_> {
    fn evaluate(&mut self, term: &Term, scope: Scope) -> Result<Value, Stop> {
        self.depth += 1;
        if self.depth > self.deepest {
            self.deepest = self.depth;
            self.spend(LEVEL_WORK)?;
        }
        let mut next = deep(|| self.advance(term, scope))?;
        loop {
            match next {
                Next::Evaluate(term, scope) => next = deep(|| self.advance(&term, scope))?,
                Next::Done(value) => {
                    self.depth -= 1;
                    return Ok(value);
                }
            }
        }
    }

    fn advance(&mut self, term: &Term, scope: Scope) -> Result<Next, Stop> {
        self.spend(1)?;
        let go = |position: usize, scope| Ok(Next::Evaluate(term.child(position).clone(), scope));
        match term.form() {
            &Form::Var(index) => self.lookup(index, scope).and_then(|address| self.run(address)),
            &Form::Meta(meta) => self.meta(meta, term.children(), scope),
            &Form::Hole(hole) => Ok(Next::Evaluate(self.unwritten.hole(hole).ok_or(Stop::Stuck)?, scope)),
            Form::Unit | Form::Bool(_) | Form::Number(_) => Ok(Next::Done(Value::Constant(term.clone()))),
            Form::Lambda => Ok(Next::Done(Value::Closure(term.child(0).clone(), scope))),
            Form::Pair => {
                Ok(Next::Done(Value::Pair([self.pass(term.child(0), scope)?, self.pass(term.child(1), scope)?])))
            }
            &Form::Inject(side) => Ok(Next::Done(Value::Injected(side, self.pass(term.child(0), scope)?))),
            Form::Let => self.pass(term.child(0), scope).and_then(|address| go(1, self.bind(address, scope))),
            Form::Unpair if self.strategy == Strategy::Projection => {
                let unrun = |side| Entry::Suspended(Form::Project(side).of([term.child(0).clone()]), scope);
                let inner = self.bind_new(unrun(Side::First), scope);
                go(1, self.bind_new(unrun(Side::Second), inner))
            }
            Form::Diverge => Err(Stop::Diverge),
            Form::Error(name) => Err(Stop::Error(name)),
            &Form::Print(line) => {
                self.spend(line.len() / 16)?;
                self.output.push(line.to_owned());
                go(0, scope)
            }
            Form::Choose => {
                if self.chosen == self.choices.len() {
                    self.choices.push(Side::First);
                }
                self.chosen += 1;
                go(self.choices[self.chosen - 1] as usize, scope)
            }
            &Form::Read(cell) => {
                let cell = self.world.cell_position(cell).ok_or(Stop::Stuck)?;
                let content = self.store[cell].clone().or_else(|| self.unwritten.content(cell).map(Value::Constant));
                go(0, self.bind_new(Entry::Ready(content.ok_or(Stop::Stuck)?), scope))
            }
            Form::Ascribe(..) => go(0, scope),
            _ => self.evaluate(term.child(0), scope).and_then(|operand| self.eliminate(term, operand, scope)),
        }
    }

    /// The forms that first run their first operand.
    #[inline(never)]
    fn eliminate(&mut self, term: &Term, operand: Value, scope: Scope) -> Result<Next, Stop> {
        let go = |position: usize, scope| Ok(Next::Evaluate(term.child(position).clone(), scope));
        match (term.form(), operand) {
            (Form::Apply, Value::Closure(body, captured)) => {
                let argument = self.pass(term.child(1), scope)?;
                Ok(Next::Evaluate(body, self.bind(argument, captured)))
            }
            (&Form::Project(side), Value::Pair(parts)) => self.run(parts[side as usize]),
            (Form::Unpair, Value::Pair([first, second])) => {
                let inner = self.bind(first, scope);
                go(1, self.bind(second, inner))
            }
            (Form::Case, Value::Injected(side, content)) => go(1 + side as usize, self.bind(content, scope)),
            (Form::If, Value::Constant(test)) => go(if *test.form() == Form::Bool(true) { 1 } else { 2 }, scope),
            (Form::LetStrict | Form::Then, value) => go(1, self.bind_new(Entry::Ready(value), scope)),
            (&Form::Write(cell), content) => {
                self.store[self.world.cell_position(cell).ok_or(Stop::Stuck)?] = Some(content);
                go(1, scope)
            }
            (Form::Add, Value::Constant(left)) => {
                let Value::Constant(right) = self.evaluate(term.child(1), scope)? else { return Err(Stop::Stuck) };
                let (Form::Number(left), Form::Number(right)) = (left.form(), right.form()) else {
                    return Err(Stop::Stuck);
                };
                let total = left + right;
                self.spend(total.bits() as usize / 256)?;
                Ok(Next::Done(Value::Constant(Form::Number(total).leaf())))
            }
            _ => Err(Stop::Stuck),
        }
    }

    /// The whole difference between the strategies: what becomes of an operand that is passed.
    fn pass(&mut self, operand: &Term, scope: Scope) -> Result<Address, Stop> {
        let entry = match self.strategy {
            Strategy::Value => Entry::Ready(self.evaluate(operand, scope)?),
            Strategy::Name | Strategy::Projection => Entry::Suspended(operand.clone(), scope),
            Strategy::Need => Entry::Shared(operand.clone(), scope),
        };
        Ok(self.allocate(entry))
    }

    fn run(&mut self, address: Address) -> Result<Next, Stop> {
        match self.heap[address].clone() {
            Entry::Ready(value) => Ok(Next::Done(value)),
            Entry::Suspended(term, scope) => Ok(Next::Evaluate(term, scope)),
            Entry::Shared(term, scope) => {
                let value = self.evaluate(&term, scope)?;
                self.heap[address] = Entry::Ready(value.clone());
                Ok(Next::Done(value))
            }
        }
    }

    /// Filling a hole is substitution, which is by name under every strategy.
    fn meta(&mut self, meta: usize, fillers: &[Term], scope: Scope) -> Result<Next, Stop> {
        let (body, is_shared) = self.unwritten.meta(meta).ok_or(Stop::Stuck)?;
        if !is_shared {
            let holes = fillers
                .iter()
                .fold(None, |holes, filler| self.bind_new(Entry::Suspended(filler.clone(), scope), holes));
            return Ok(Next::Evaluate(body, holes));
        }
        let address = self.shared.iter().find(|&&(other, _)| other == meta).map(|&(_, address)| address);
        let address = address.unwrap_or_else(|| {
            self.shared.push((meta, self.heap.len()));
            self.allocate(Entry::Shared(body, None))
        });
        self.run(address)
    }

    /// A result as a term. Only by value are the parts of a pair or a sum there to be seen.
    fn ground(&mut self, value: &Value) -> Result<Term, Stop> {
        self.spend(1)?;
        let mut part = |address: Address| match self.heap[address].clone() {
            Entry::Ready(value) => deep(|| self.ground(&value)),
            _ => Err(Stop::Stuck),
        };
        match *value {
            Value::Constant(ref constant) => Ok(constant.clone()),
            Value::Pair([first, second]) => Ok(Form::Pair.of([part(first)?, part(second)?])),
            Value::Injected(side, content) => Ok(Form::Inject(side).of([part(content)?])),
            Value::Closure(..) => Err(Stop::Stuck),
        }
    }

    fn lookup(&mut self, index: usize, scope: Scope) -> Result<Address, Stop> {
        self.spend(index / 16)?;
        let mut entries = std::iter::successors(scope, |&entry| self.scopes[entry].1);
        entries.nth(index).map(|entry| self.scopes[entry].0).ok_or(Stop::Stuck)
    }

    fn allocate(&mut self, entry: Entry) -> Address {
        self.heap.push(entry);
        self.heap.len() - 1
    }

    fn bind(&mut self, address: Address, scope: Scope) -> Scope {
        self.scopes.push((address, scope));
        Some(self.scopes.len() - 1)
    }

    fn bind_new(&mut self, entry: Entry, scope: Scope) -> Scope {
        let address = self.allocate(entry);
        self.bind(address, scope)
    }

    fn spend(&mut self, work: usize) -> Result<(), Stop> {
        let is_due = *self.fuel % WORK_BETWEEN_LOOKS < work;
        *self.fuel = self.fuel.checked_sub(work).ok_or(Stop::Fuel)?;
        if is_due && self.unwritten.is_late() { Err(Stop::Fuel) } else { Ok(()) }
    }
}
