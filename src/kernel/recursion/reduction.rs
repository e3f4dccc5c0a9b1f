//! One step of a call, a recursion or a match. The arms that it then rules out are never built.

use crate::kernel::{Children, Op, Refusal, Store, Term, Type};
use crate::name::Name;
use crate::stack::deep;
use num_bigint::BigUint;
use smallvec::SmallVec;

/// A body that is mostly sharing would take longer.
const MAX_STEPS: usize = 1 << 22;

/// Substitution that also takes pairs, constructors and thunks apart where they meet their eliminators.
struct Instantiation<'a> {
    variables: &'a [Type],
    by: &'a [Type],
    /// What each variable stands for, outermost first, with the number of binders that the result had there.
    /// Nothing stands for one that is still bound.
    environment: SmallVec<[(Option<Term>, u32); 8]>,
    steps: usize,
}

impl Store {
    /// The position of the value's constructor and its fields as a tuple, if it shows them.
    pub(crate) fn opened(&mut self, value: Term) -> Option<(usize, Term)> {
        match (self.op(value), self.children(value)) {
            (Op::Construct(index, _), &[payload]) => Some((index as usize, payload)),
            (Op::Inl(_), &[payload]) => Some((0, payload)),
            (Op::Inr(_), &[payload]) => Some((1, payload)),
            (Op::Number(_), _) => {
                let number = self.number(value)?;
                if number == BigUint::ZERO {
                    return Some((0, self.make(Op::Unit, &[]).ok()?));
                }
                Some((1, self.make(Op::Number(Name::new(&(number - 1_u32).to_string())), &[]).ok()?))
            }
            (Op::Add, &[first, second]) => match deep(|| self.opened(second))? {
                (1, less) if self.number(less) == Some(BigUint::ZERO) => Some((1, first)),
                (1, less) => Some((1, self.make(Op::Add, &[first, less]).ok()?)),
                _ => None,
            },
            _ => None,
        }
    }

    /// The value of this type that is made in the way at `index` from these fields.
    pub(crate) fn constructed(&mut self, ty: Type, index: usize, fields: &[Term]) -> Result<Term, Refusal> {
        use crate::kernel::TypeNode::*;
        let last = fields.last().map_or_else(|| self.make(Op::Unit, &[]), |&last| Ok(last))?;
        let payload = fields.iter().rev().skip(1).try_fold(last, |rest, &field| self.make(Op::Pair, &[field, rest]))?;
        match (self.type_node(ty), index) {
            (Product(..), _) => Ok(payload),
            (Sum(_, right), 0) => self.make(Op::Inl(right), &[payload]),
            (Sum(left, _), _) => self.make(Op::Inr(left), &[payload]),
            (Nat, 0) => self.make(Op::Number(Name::new("0")), &[]),
            (Nat, _) => self.make(Op::Number(Name::new("1")), &[]).and_then(|one| self.make(Op::Add, &[payload, one])),
            _ => self.make(Op::Construct(index as u32, ty), &[payload]),
        }
    }

    pub(crate) fn reduct(&mut self, term: Term) -> Result<Term, Refusal> {
        let (op, children) = self.open(term);
        let (body, arguments, variables, by) = match op {
            Op::Call(definition, tuple) => {
                let (by, definition) = (self.type_arguments(definition, tuple)?, self.definition(definition));
                (definition.body, children, SmallVec::<[Type; 4]>::from_slice(&definition.types), by)
            }
            Op::Match => {
                let (index, payload) = self.opened(children[0]).ok_or(Refusal::NoRedex)?;
                (children[index + 1], Children::from_slice(&[payload]), SmallVec::new(), SmallVec::new())
            }
            Op::Rec(_) => return self.make(Op::Thunk, &[term]).and_then(|own| self.substitute(children[0], &[own], 0)),
            Op::Unrolled(ty) => {
                let (1, less) = self.opened(children[0]).ok_or(Refusal::NoRedex)? else {
                    return self.make(Op::Diverge(ty), &[]);
                };
                let own = self.remake(term, op, &[less, children[1]]).and_then(|own| self.make(Op::Thunk, &[own]))?;
                return self.substitute(children[1], &[own], 0);
            }
            _ => return Err(Refusal::NoRedex),
        };
        let environment = arguments.into_iter().map(|argument| (Some(argument), 0)).collect();
        Instantiation { variables: &variables, by: &by, environment, steps: MAX_STEPS }.term(self, body, 0)
    }
}

impl Instantiation<'_> {
    /// The result stands under `depth` binders of its own.
    fn term(&mut self, store: &mut Store, term: Term, depth: u32) -> Result<Term, Refusal> {
        if self.variables == self.by && store.reach(store.free(term)) == 0 {
            return Ok(term);
        }
        self.steps = self.steps.checked_sub(1).ok_or(Refusal::TooManySteps)?;
        let (mut op, mut children) = store.open(term);
        if let Some(ty) = op.annotation() {
            op = op.annotated(store.substitute_types(ty, self.variables, self.by, store.top())?);
        }
        if let Op::Var(index, ty) = op {
            return match self.environment.iter().rev().nth(index as usize) {
                Some(&(Some(value), outside)) => store.shift(value, depth - outside),
                Some(&(None, inside)) => store.make(Op::Var(depth - inside, ty), &[]),
                None => store.make(Op::Var(index - self.environment.len() as u32 + depth, ty), &[]),
            };
        }
        for position in 0..children.len() {
            let bound = (op.binds(position) > 0).then_some((None, depth + 1));
            children[position] = self.under(store, bound, children[position], depth + op.binds(position))?;
            match (op, store.op(children[0])) {
                (Op::Fst | Op::Force, Op::Pair | Op::Thunk) => return Ok(store.children(children[0])[0]),
                (Op::Snd, Op::Pair) => return Ok(store.children(children[0])[1]),
                (Op::Case | Op::Match, _)
                    if position == 0
                        && let Some((index, payload)) = store.opened(children[0]) =>
                {
                    return self.under(store, Some((Some(payload), depth)), children[index + 1], depth);
                }
                _ => {}
            }
        }
        store.remake(term, op, &children)
    }

    fn under(
        &mut self,
        store: &mut Store,
        bound: Option<(Option<Term>, u32)>,
        term: Term,
        depth: u32,
    ) -> Result<Term, Refusal> {
        let outside = self.environment.len();
        self.environment.extend(bound);
        let result = deep(|| self.term(store, term, depth));
        self.environment.truncate(outside);
        result
    }
}
