//! A direct evaluator, and what can be seen of its results.

use super::{Evaluated, Halt, Node, Tester, Value, hash};
use crate::kernel::{Effects, MetaId, MetaKind, Op, Sort, Store, Term, Type, TypeNode};
use crate::stack::deep;
use smallvec::SmallVec;

#[derive(Clone, Copy)]
enum Frame {
    Argument(Value),
    /// Whether it takes the second part.
    Project(bool),
}

impl Tester {
    pub(super) fn evaluate(&mut self, store: &mut Store, term: Term) -> Evaluated {
        self.step()?;
        let (op, children) = store.open(term);
        match op {
            Op::Var(index, _) => self.variables.iter().rev().nth(index as usize).copied().ok_or(Halt::GaveUp),
            Op::Meta(meta) => self.unknown(store, meta, &children),
            Op::Unit => Ok(self.intern(Node::Unit)),
            Op::Number(digits) => {
                digits.as_str().parse().map(|number| self.intern(Node::Number(number))).map_err(|_| Halt::GaveUp)
            }
            Op::Thunk => Ok(self.closure(store, children[0])),
            Op::Mapping(_) => Ok(self.closure(store, term)),
            Op::Case | Op::Match => {
                let subject = self.evaluate(store, children[0])?;
                let (index, payload) = self.opened(subject)?;
                self.under(payload, |tester| tester.evaluate(store, children[index + 1]))
            }
            _ => {
                let arguments = children.iter().map(|&child| self.argument(store, child)).collect::<Result<_, _>>()?;
                self.combine(store, op, arguments)
            }
        }
    }

    /// A value, or a computation that is not run yet.
    pub(super) fn argument(&mut self, store: &mut Store, term: Term) -> Evaluated {
        if store.sort(store.type_of(term)) == Sort::Computation {
            Ok(self.closure(store, term))
        } else {
            deep(|| self.evaluate(store, term))
        }
    }

    pub(super) fn combine(&mut self, store: &mut Store, op: Op, arguments: SmallVec<[Value; 4]>) -> Evaluated {
        let first = arguments.first().map(|&first| self.node(first));
        let node = match (op, first) {
            (Op::Pair, _) => Node::Pair(arguments[0], arguments[1]),
            (Op::Fst, Some(Node::Pair(part, _))) | (Op::Snd, Some(Node::Pair(_, part))) => return Ok(part),
            (Op::Inl(_), _) => Node::Tag(0, arguments[0]),
            (Op::Inr(_), _) => Node::Tag(1, arguments[0]),
            (Op::Construct(index, _), _) => Node::Tag(index, arguments[0]),
            (Op::Add, Some(Node::Number(one))) if let Node::Number(other) = self.node(arguments[1]) => {
                Node::Number(one.checked_add(other).ok_or(Halt::GaveUp)?)
            }
            (Op::At, Some(Node::Closure(mapping, variables, _))) => {
                let body = store.children(mapping)[0];
                return self
                    .inside(variables, |tester| tester.under(arguments[1], |tester| tester.evaluate(store, body)));
            }
            (Op::At, Some(Node::Unknown(seed, ty))) if let TypeNode::Map(from, to) = store.type_node(ty) => {
                let seen = self.observe(store, arguments[1], from)?;
                return self.random(store, to, hash((seed, seen)), None);
            }
            (Op::Call(definition, _), _) => {
                let (key, body) = ((definition, arguments), store.definition(definition).body);
                if let Some(known) = self.calls.get(&key) {
                    return known.ok_or(Halt::GaveUp);
                }
                let (outside, had_fuel) =
                    (self.variables.len(), self.limit - self.steps.min(self.limit) > super::FUEL * 3 / 4);
                self.variables.extend(key.1.iter().copied());
                let result = deep(|| self.evaluate(store, body));
                self.variables.truncate(outside);
                if result.is_ok() || had_fuel {
                    self.calls.insert(key, result.ok());
                }
                return result;
            }
            _ => return Err(Halt::GaveUp),
        };
        Ok(self.intern(node))
    }

    pub(super) fn constructed(&mut self, ty: Type, index: usize, fields: &[Value]) -> Evaluated {
        let last = fields.last().copied().unwrap_or_else(|| self.intern(Node::Unit));
        let payload = fields.iter().rev().skip(1).fold(last, |rest, &field| self.intern(Node::Pair(field, rest)));
        Ok(self.intern(match self.node(payload) {
            Node::Number(less) if ty == Type::NAT => Node::Number(less.checked_add(1).ok_or(Halt::GaveUp)?),
            _ if ty == Type::NAT => Node::Number(0),
            _ => Node::Tag(index as u32, payload),
        }))
    }

    fn opened(&mut self, value: Value) -> Result<(usize, Value), Halt> {
        match self.node(value) {
            Node::Tag(index, payload) => Ok((index as usize, payload)),
            Node::Number(0) => Ok((0, self.intern(Node::Unit))),
            Node::Number(number) => Ok((1, self.intern(Node::Number(number - 1)))),
            _ => Err(Halt::GaveUp),
        }
    }

    /// What a metavariable is in this test, with its holes so filled.
    fn unknown(&mut self, store: &mut Store, meta: MetaId, arguments: &[Term]) -> Evaluated {
        let (kind, ty, mut seed) = (store.meta(meta).kind, store.meta(meta).ty, hash((meta, self.sample)));
        for &argument in arguments {
            let value = self.argument(store, argument)?;
            seed = hash((seed, self.observe(store, value, store.type_of(argument))?));
        }
        if kind == MetaKind::Term {
            self.random(store, ty, seed, arguments.is_empty().then_some(self.sample))
        } else {
            Err(Halt::GaveUp)
        }
    }

    fn run(&mut self, store: &mut Store, term: Term, stack: &mut Vec<Frame>) -> Evaluated {
        self.step()?;
        let (op, children) = store.open(term);
        let frame = match op {
            Op::Return => return self.evaluate(store, children[0]),
            Op::Force => return self.evaluate(store, children[0]).and_then(|thunk| self.force(store, thunk, stack)),
            Op::Var(..) | Op::Meta(_) => {
                return self.evaluate(store, term).and_then(|thunk| self.force(store, thunk, stack));
            }
            Op::To | Op::Need => {
                let bound = if op == Op::To {
                    deep(|| self.run(store, children[0], &mut Vec::new()))?
                } else {
                    self.cell(store, children[0])
                };
                return self.under(bound, |tester| tester.run(store, children[1], stack));
            }
            Op::Lambda(_) if let Some(Frame::Argument(value)) = stack.pop() => {
                return self.under(value, |tester| tester.run(store, children[0], stack));
            }
            Op::Both if let Some(Frame::Project(side)) = stack.pop() => {
                return self.run(store, children[usize::from(side)], stack);
            }
            Op::Call(definition, _) => {
                let arguments =
                    children.iter().map(|&child| self.argument(store, child)).collect::<Result<Vec<_>, _>>()?;
                let (outside, body) = (self.variables.len(), store.definition(definition).body);
                self.variables.extend(arguments);
                let result = deep(|| self.run(store, body, stack));
                self.variables.truncate(outside);
                return result;
            }
            Op::Diverge(_) | Op::Error(_) => return Err(Halt::Ended(hash(children.first()))),
            Op::Print => {
                self.events = hash((self.events, self.line(store, children[0])?));
                return deep(|| self.run(store, children[1], stack));
            }
            Op::Apply => Frame::Argument(self.evaluate(store, children[1])?),
            Op::First | Op::Second => Frame::Project(op == Op::Second),
            _ => return Err(Halt::GaveUp),
        };
        stack.push(frame);
        deep(|| self.run(store, children[0], stack))
    }

    fn force(&mut self, store: &mut Store, thunk: Value, stack: &mut Vec<Frame>) -> Evaluated {
        let (mut seed, mut ty) = match self.node(thunk) {
            Node::Closure(body, variables, _) => {
                return self.inside(variables, |tester| tester.run(store, body, stack));
            }
            Node::Cell(cell) => {
                let result = self
                    .cells
                    .get(cell)
                    .ok_or(Halt::GaveUp)?
                    .or_else(|pending| deep(|| self.force(store, pending, stack)))?;
                self.cells[cell] = Ok(result);
                return Ok(result);
            }
            Node::Unknown(seed, ty) => (seed, ty),
            _ => return Err(Halt::GaveUp),
        };
        loop {
            (seed, ty) = match (store.type_node(ty), stack.pop()) {
                (TypeNode::Function(from, to), Some(Frame::Argument(value))) => {
                    (hash((seed, self.observe(store, value, from)?)), to)
                }
                (TypeNode::With(first, second), Some(Frame::Project(side))) => {
                    (hash((seed, side)), if side { second } else { first })
                }
                (TypeNode::Returner(effects, result), _) if effects.within(Effects::DIVERGE) => {
                    return self.random(store, result, seed, None);
                }
                (TypeNode::Returner(_, result), _) => {
                    self.events = hash((self.events, seed));
                    return self.random(store, result, self.events, None);
                }
                _ => return Err(Halt::Ended(seed)),
            };
        }
    }

    /// A hash of what some contexts see of a value, or of a computation that is not run yet.
    pub(super) fn observe(&mut self, store: &mut Store, value: Value, ty: Type) -> Result<u64, Halt> {
        self.step()?;
        match (store.type_node(ty), self.node(value)) {
            _ if self.random.is_plain(store, ty) => Ok(value.0.into()),
            (TypeNode::Product(first, second), Node::Pair(one, other)) => {
                deep(|| Ok(hash((self.observe(store, one, first)?, self.observe(store, other, second)?))))
            }
            (_, Node::Tag(index, payload)) => {
                let inner = store.payload(ty, index as usize).map_err(|_| Halt::GaveUp)?;
                Ok(hash((index, deep(|| self.observe(store, payload, inner))?)))
            }
            (TypeNode::Map(from, to), _) => {
                let argument = self.random(store, from, hash(self.sample), Some(self.sample))?;
                let result = self.combine(store, Op::At, SmallVec::from_slice(&[value, argument]))?;
                deep(|| self.observe(store, result, to))
            }
            (TypeNode::Thunk(inner), _) => deep(|| self.observe_run(store, value, inner)),
            _ => deep(|| self.observe_run(store, value, ty)),
        }
    }

    fn observe_run(&mut self, store: &mut Store, thunk: Value, mut ty: Type) -> Result<u64, Halt> {
        let mut stack = Vec::new();
        loop {
            let (frame, rest) = match (store.type_node(ty), hash((self.sample, stack.len()))) {
                (TypeNode::Function(from, to), seed) => {
                    (Frame::Argument(self.random(store, from, seed, Some(self.sample))?), to)
                }
                (TypeNode::With(first, second), seed) => {
                    (Frame::Project(seed % 2 == 1), if seed % 2 == 1 { second } else { first })
                }
                _ => break,
            };
            stack.insert(0, frame);
            ty = rest;
        }
        let (events, cells) = (std::mem::take(&mut self.events), self.cells.clone());
        let end = match (self.force(store, thunk, &mut stack), store.type_node(ty)) {
            (Ok(result), TypeNode::Returner(_, ty)) => self.observe(store, result, ty),
            (Err(Halt::Ended(how)), _) => Ok(how),
            _ => Err(Halt::GaveUp),
        };
        self.cells = cells;
        Ok(hash((std::mem::replace(&mut self.events, events), end?)))
    }

    fn line(&mut self, store: &mut Store, line: Term) -> Result<u64, Halt> {
        match store.open(line) {
            (Op::Show, number) => Ok(self.evaluate(store, number[0])?.0.into()),
            (Op::Join, parts) => deep(|| Ok(hash((self.line(store, parts[0])?, self.line(store, parts[1])?)))),
            _ => Ok(hash(line)),
        }
    }

    fn closure(&mut self, store: &Store, term: Term) -> Value {
        let (reach, none) =
            ((store.reach(store.free(term)) as usize).min(self.variables.len()), self.intern(Node::Unit));
        let variables = (0..reach).fold(none, |inner, index| {
            self.intern(Node::Pair(self.variables[self.variables.len() - 1 - index], inner))
        });
        self.intern(Node::Closure(term, variables, self.sample))
    }

    fn cell(&mut self, store: &Store, content: Term) -> Value {
        let pending = self.closure(store, content);
        self.cells.push(Err(pending));
        self.intern(Node::Cell(self.cells.len() - 1))
    }

    fn under(&mut self, value: Value, go: impl FnOnce(&mut Self) -> Evaluated) -> Evaluated {
        self.variables.push(value);
        let result = deep(|| go(self));
        self.variables.pop();
        result
    }

    fn inside(&mut self, mut variables: Value, go: impl FnOnce(&mut Self) -> Evaluated) -> Evaluated {
        let outside = self.variables.len();
        while let Node::Pair(value, inner) = self.node(variables) {
            self.variables.push(value);
            variables = inner;
        }
        let result = deep(|| go(self));
        self.variables.truncate(outside);
        result
    }

    pub(super) fn step(&mut self) -> Result<(), Halt> {
        self.steps += 1;
        if self.steps > self.limit { Err(Halt::GaveUp) } else { Ok(()) }
    }
}
