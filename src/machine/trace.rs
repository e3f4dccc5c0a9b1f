//! The machine's states, read back as terms.

use super::run::{Configuration, Focus, Frame, Transition};
use super::value::{Closure, Slot, Value};
use super::{Behaviour, Code, End, Limits, Machine, Unfinished};
use crate::kernel::{DefinitionId, Meta, MetaId, MetaKind, Op, Store, Term, Type};
use crate::name::Name;
use crate::stack::deep;
use rustc_hash::FxHashMap;
use std::ops::ControlFlow;

/// One state. Need cells and captured stacks appear in its terms as metavariables.
/// The parameters are how it holds terms, types and ends.
pub(crate) struct State<T = Term, Y = Type, E = End> {
    /// Counted from 1, in the order in which the branches run.
    pub(crate) branch: u32,
    pub(crate) computation: T,
    /// Innermost first, each with the type of the computation that it waits for.
    pub(crate) stack: Vec<(Waiting<T>, Y)>,
    pub(crate) heap: Vec<(Name, Content<T>)>,
    /// The storage cells that have been written.
    pub(crate) storage: Vec<(Name, T)>,
    /// The line that the step from this state prints.
    pub(crate) prints: Option<String>,
    /// Whether the branch has been in this state before, and so is endless.
    pub(crate) loops: bool,
    /// How the branch ends, if this is its last state.
    pub(crate) end: Option<E>,
}

pub(crate) enum Waiting<T> {
    /// A term with the metavariable `[]` at its head.
    Around(T),
    Remember(Name),
}

pub(crate) enum Content<T> {
    Pending(T),
    Running,
    Remembered(T),
}

/// Runs a program, and shows `visit` each state until it has seen enough.
pub(crate) fn trace(
    store: &mut Store,
    program: Term,
    limits: Limits,
    mut visit: impl FnMut(&mut Store, State) -> ControlFlow<()>,
) -> Result<Behaviour, Unfinished> {
    let mut reader = Reader { machine: Machine::default(), names: FxHashMap::default(), values: FxHashMap::default() };
    let (mut next, mut branch, mut watching) = (Some(reader.machine.start(program, limits)), 1, true);
    while let Some(configuration) = next {
        let state = if watching { reader.state(store, configuration, branch) } else { None };
        let printed = reader.machine.output.len();
        let transition = reader.machine.step(&mut Typed(store), configuration)?;
        watching = state.is_some_and(|mut state| {
            state.prints = reader.machine.output.get(printed).cloned();
            state.end = if let Transition::Ended(end) = &transition { Some(end.clone()) } else { None };
            state.loops = state.end.is_some() && matches!(store.op(state.computation), Op::Rec(_));
            visit(store, state).is_continue()
        });
        next = match transition {
            Transition::To(configuration) => Some(configuration),
            Transition::Ended(end) => {
                branch += 1;
                reader.machine.finish_branch(end)?
            }
        };
    }
    super::whole(reader.machine.behaviour)
}

/// A program whose definitions are run at the types of each call, so that every state has a type.
struct Typed<'a>(&'a mut Store);

impl Code for Typed<'_> {
    type Node = Term;

    fn store(&self) -> &Store {
        self.0
    }

    fn op(&mut self, node: Term) -> Option<Op> {
        Some(self.0.op(node))
    }

    fn child(&self, node: Term, position: usize) -> Term {
        self.0.children(node)[position]
    }

    fn is_large(&self, node: Term) -> bool {
        self.store().is_large(node)
    }

    fn definition(&mut self, _: MetaId) -> Option<(Term, u32)> {
        None
    }

    fn term(&self, node: Term) -> Option<(Term, u32)> {
        Some((node, 0))
    }

    fn body(&mut self, definition: DefinitionId, tuple: Type) -> Option<Term> {
        let (store, mut variables) = (&mut *self.0, Vec::new());
        let (own, by) = (store.definition(definition).clone(), store.type_arguments(definition, tuple).ok()?);
        for (&(_, ty), index) in own.parameters.iter().zip((0..own.parameters.len() as u32).rev()) {
            let ty = store.substitute_types(ty, &own.types, &by, store.top()).ok()?;
            variables.push(store.make(Op::Var(index, ty), &[]).ok()?);
        }
        store.make(Op::Call(definition, tuple), &variables).and_then(|call| store.reduct(call)).ok()
    }
}

struct Reader {
    machine: Machine<Term>,
    /// What each need cell and each captured stack is called.
    names: FxHashMap<Slot, Name>,
    values: FxHashMap<Slot, Term>,
}

impl Reader {
    fn state(&mut self, store: &mut Store, configuration: Configuration<Term>, branch: u32) -> Option<State> {
        let computation = match configuration.focus {
            Focus::Run(closure) => self.closure(store, closure)?,
            Focus::Return(value) => {
                let value = self.value(store, value)?;
                store.make(Op::Return, &[value]).ok()?
            }
        };
        let (mut stack, mut running, mut rest) = (Vec::new(), Vec::new(), configuration.stack);
        while let Some(top) = rest {
            let frame;
            (frame, rest) = self.machine.frames[top as usize];
            stack.push(match frame {
                Frame::Around(closure) => self.frame(store, closure)?,
                Frame::Remember(cell) => {
                    running.push(cell);
                    let variable = self.values.get(&cell)?;
                    (Waiting::Remember(*self.names.get(&cell)?), store.type_of(*variable))
                }
            });
        }
        let mut heap = Vec::new();
        for cell in self.machine.heap.clone() {
            let content = match self.machine.memory.get(cell) {
                Value::Pending(_) if running.contains(&cell) => Content::Running,
                Value::Pending(body) => Content::Pending(self.closure(store, body)?),
                Value::Remembered(value) => Content::Remembered(self.value(store, value)?),
                _ => return None,
            };
            heap.push((*self.names.get(&cell)?, content));
        }
        let mut storage = Vec::new();
        for cell in store.cells() {
            if let Some(&content) = self.machine.storage.get(&cell) {
                storage.push((store.cell(cell).name, self.value(store, content)?));
            }
        }
        if let Focus::Run(closure) = configuration.focus {
            self.name_next_slot(store, closure.node)?;
        }
        Some(State { branch, computation, stack, heap, storage, prints: None, loops: false, end: None })
    }

    /// Names the cell or the stack that running `binder` is about to allocate, after its variable.
    fn name_next_slot(&mut self, store: &mut Store, binder: Term) -> Option<()> {
        let (op, first) = (store.op(binder), store.children(binder).first().copied());
        let (kind, unnamed) = match op {
            Op::Need => (MetaKind::NeedVariable, "x"),
            Op::LetStack(_) => (MetaKind::Term, "k"),
            _ => return Some(()),
        };
        let ty = store.bound_type(op, 1, store.type_of(first?)).ok()?;
        let hint = store.hints(binder).into_iter().flatten().next().map_or(unnamed, Name::as_str);
        let name = Name::new(&format!("{hint}_{}", self.names.len() + 1));
        let slot = Slot(self.machine.memory.values.len() as u32);
        self.names.insert(slot, name);
        self.values.insert(slot, constant(store, name, kind, ty)?);
        Some(())
    }

    fn frame(&mut self, store: &mut Store, closure: Closure<Term>) -> Option<(Waiting<Term>, Type)> {
        let (op, mut children) = store.open(closure.node);
        let ty = store.type_of(children[0]);
        children[0] = constant(store, Name::new("[]"), MetaKind::Term, ty)?;
        let node = store.remake(closure.node, op, &children).ok()?;
        Some((Waiting::Around(self.closure(store, Closure { node, ..closure })?), ty))
    }

    fn closure(&mut self, store: &mut Store, closure: Closure<Term>) -> Option<Term> {
        let free = store.free(closure.node);
        let mut arguments = vec![store.make(Op::Unit, &[]).ok()?; store.reach(free) as usize];
        for (index, _) in store.variables(free).collect::<Vec<_>>() {
            arguments[index as usize] = self.value(store, self.machine.memory.lookup(closure, index).ok()?)?;
        }
        arguments.reverse();
        let term = store.substitute(closure.node, &arguments, 0).ok()?;
        if store.is_inductive(term) { with_fields(store, term, &mut FxHashMap::default()) } else { Some(term) }
    }

    fn value(&mut self, store: &mut Store, slot: Slot) -> Option<Term> {
        if let Some(&term) = self.values.get(&slot) {
            return Some(term);
        }
        let term = deep(|| self.unseen_value(store, slot))?;
        self.values.insert(slot, term);
        Some(term)
    }

    fn unseen_value(&mut self, store: &mut Store, slot: Slot) -> Option<Term> {
        let (op, children) = match self.machine.memory.inspect(&mut Typed(store), slot).ok()? {
            Value::Unit => (Op::Unit, vec![]),
            Value::Number(at) => (Op::Number(Name::new(&self.machine.memory.numbers[at as usize].to_string())), vec![]),
            Value::Pair(first, second) => (Op::Pair, vec![self.value(store, first)?, self.value(store, second)?]),
            Value::Inl(inside, other) => (Op::Inl(other), vec![self.value(store, inside)?]),
            Value::Inr(inside, other) => (Op::Inr(other), vec![self.value(store, inside)?]),
            Value::Construct(index, fields, ty) => (Op::Construct(index, ty), vec![self.value(store, fields)?]),
            Value::Approximant(recursion, count) => {
                let (whole, count) = (self.closure(store, recursion)?, self.value(store, count)?);
                (Op::Thunk, vec![store.remake(whole, store.op(whole), &[count, store.children(whole)[1]]).ok()?])
            }
            Value::Mapping(function) => return self.closure(store, function),
            Value::Thunk(body) => (Op::Thunk, vec![self.closure(store, body)?]),
            Value::Stack(stack) => {
                let holds_it =
                    |slot: &&Slot| matches!(self.machine.memory.get(**slot), Value::Stack(it) if it == stack);
                let first = self.names.keys().filter(holds_it).min_by_key(|slot| slot.0)?;
                return self.values.get(first).copied();
            }
            Value::Delayed(_) | Value::Pending(_) | Value::Remembered(_) => return None,
        };
        store.make(op, &children).ok()
    }
}

fn constant(store: &mut Store, name: Name, kind: MetaKind, ty: Type) -> Option<Term> {
    let meta = store.declare_metas([Meta { name, kind, holes: Default::default(), ty }]).iter().next()?;
    store.make(Op::Meta(meta), &[]).ok()
}

/// A match binds the tuple of its fields. This shows each field in place of its projection.
fn with_fields(store: &mut Store, term: Term, done: &mut FxHashMap<Term, Term>) -> Option<Term> {
    if let Some(&known) = done.get(&term) {
        return Some(known);
    }
    let (op, mut children) = store.open(term);
    for child in &mut children {
        *child = deep(|| with_fields(store, *child, done))?;
    }
    let shown = match op {
        Op::Fst | Op::Snd if store.op(children[0]) == Op::Pair => {
            store.children(children[0])[usize::from(op == Op::Snd)]
        }
        _ => store.remake(term, op, &children).ok()?,
    };
    Some(*done.entry(term).or_insert(shown))
}
