//! The principle `reach`: copying a value of a recursive type gives that value.
//!
//! The kernel writes the copy itself. It takes apart and rebuilds all that leads to a part of the same type, and
//! leaves the rest as it is. The copy of a thunk forces it each time and copies the result, with no cell.

use super::unfolding::is_shipped;
use crate::kernel::{Checker, Effects, Equation, Op, Refusal, Store, Term, Type, TypeNode};
use crate::stack::deep;

/// How many types are looked at, and how many parts copied. A type may hold itself at ever larger arguments.
const MAX_PARTS: usize = 256;

struct Copier<'a> {
    store: &'a mut Store,
    root: Type,
    /// The types whose copies are being written, each with how many binders stand outside its `rec`.
    open: Vec<(Type, u32)>,
    parts: usize,
}

impl Checker<'_> {
    // Γ ⊢ V : A    A is a data type or nat    `reach` is available for ~
    // ──────────────────────────────────────────────────────────────────
    //                 Γ ⊢ return V ~ copy V : F<diveff> A
    pub(in crate::kernel) fn reach(&mut self, value: Term, law: u32) -> Result<Equation, Refusal> {
        let law = self.goal.laws.get(law as usize).filter(|law| is_shipped(law, "reach"));
        let relation = law.ok_or(Refusal::UnknownLaw)?.relation;
        let (left, right) = (self.store.make(Op::Return, &[value])?, self.store.copy_of(value)?);
        Ok(Equation { relation, ..self.equal(left, right)? })
    }
}

impl Store {
    /// The computation that copies a value of a data type or `nat`.
    pub(crate) fn copy_of(&mut self, value: Term) -> Result<Term, Refusal> {
        let root = self.type_of(value);
        matches!(self.type_node(root), TypeNode::Data(..) | TypeNode::Nat).then_some(()).ok_or(Refusal::IllTyped)?;
        Copier { store: self, root, open: Vec::new(), parts: MAX_PARTS }.value(value, 0)
    }
}

impl Copier<'_> {
    /// The value stands under `depth` of the copy's own binders.
    fn value(&mut self, value: Term, depth: u32) -> Result<Term, Refusal> {
        let ty = self.store.type_of(value);
        self.parts = self.parts.checked_sub(1).ok_or(Refusal::TooManySteps)?;
        match self.store.type_node(ty) {
            _ if !self.leads_to_root(ty)? => self.store.make(Op::Return, &[value]),
            TypeNode::Data(..) | TypeNode::Nat => {
                let function = self.function(ty, depth)?;
                self.store.make(Op::Apply, &[function, value])
            }
            TypeNode::Sum(..) => self.by_cases(Op::Case, value, depth),
            TypeNode::Product(one, other) => {
                let first = self.store.make(Op::Fst, &[value]).and_then(|part| deep(|| self.value(part, depth)))?;
                let second = self.store.shift(value, 1).and_then(|value| self.store.make(Op::Snd, &[value]))?;
                let second = deep(|| self.value(second, depth + 1))?;
                let parts = [self.store.make(Op::Var(1, one), &[])?, self.store.make(Op::Var(0, other), &[])?];
                let pair = self.store.make(Op::Pair, &parts)?;
                self.then_return(second, pair).and_then(|rest| self.store.make(Op::To, &[first, rest]))
            }
            // A copy may diverge, as far as its type says.
            TypeNode::Thunk(inside) if self.store.after(Effects::DIVERGE, inside) == Ok(inside) => {
                let copy = self.store.make(Op::Force, &[value]).and_then(|run| self.computation(run, depth))?;
                self.store.make(Op::Thunk, &[copy]).and_then(|thunk| self.store.make(Op::Return, &[thunk]))
            }
            _ => self.store.make(Op::Return, &[value]),
        }
    }

    fn computation(&mut self, term: Term, depth: u32) -> Result<Term, Refusal> {
        match self.store.type_node(self.store.type_of(term)) {
            TypeNode::Returner(_, result) => {
                let rest = self.store.make(Op::Var(0, result), &[]).and_then(|own| self.value(own, depth + 1))?;
                self.store.make(Op::To, &[term, rest])
            }
            TypeNode::Function(from, _) => {
                let parts = [self.store.shift(term, 1)?, self.store.make(Op::Var(0, from), &[])?];
                let body = self.store.make(Op::Apply, &parts).and_then(|own| deep(|| self.computation(own, depth + 1)));
                self.store.make(Op::Lambda(from), &[body?])
            }
            TypeNode::With(..) => {
                let [first, second] = [Op::First, Op::Second]
                    .map(|op| self.store.make(op, &[term]).and_then(|part| deep(|| self.computation(part, depth))));
                self.store.make(Op::Both, &[first?, second?])
            }
            _ => Ok(term),
        }
    }

    /// The recursion that copies a `ty`, or a use of its variable.
    fn function(&mut self, ty: Type, depth: u32) -> Result<Term, Refusal> {
        let result = self.store.make_type(TypeNode::Returner(Effects::DIVERGE, ty))?;
        let function = self.store.make_type(TypeNode::Function(ty, result))?;
        if let Some(&(_, outside)) = self.open.iter().find(|&&(own, _)| own == ty) {
            let thunk = self.store.make_type(TypeNode::Thunk(function))?;
            let own = self.store.make(Op::Var(depth - outside - 1, thunk), &[])?;
            return self.store.make(Op::Force, &[own]);
        }
        self.open.push((ty, depth));
        let body = self.store.make(Op::Var(0, ty), &[]).and_then(|own| self.by_cases(Op::Match, own, depth + 2))?;
        self.open.pop();
        self.store.make(Op::Lambda(ty), &[body]).and_then(|body| self.store.make(Op::Rec(function), &[body]))
    }

    fn by_cases(&mut self, op: Op, value: Term, depth: u32) -> Result<Term, Refusal> {
        let (ty, mut children) = (self.store.type_of(value), vec![value]);
        for index in 0..self.store.alternatives(ty).ok_or(Refusal::IllTyped)? {
            let payload = self.store.payload(ty, index).and_then(|own| self.store.make(Op::Var(0, own), &[]))?;
            let (copy, whole) =
                (deep(|| self.value(payload, depth + 1))?, self.store.constructed(ty, index, &[payload])?);
            children.push(self.then_return(copy, whole).and_then(|arm| self.store.make(Op::Thunk, &[arm]))?);
        }
        self.store.make(op, &children).and_then(|arms| self.store.make(Op::Force, &[arms]))
    }

    fn then_return(&mut self, first: Term, result: Term) -> Result<Term, Refusal> {
        self.store.make(Op::Return, &[result]).and_then(|rest| self.store.make(Op::To, &[first, rest]))
    }

    fn leads_to_root(&mut self, ty: Type) -> Result<bool, Refusal> {
        let (mut seen, mut next) = (vec![ty], 0);
        while let Some(&ty) = seen.get(next).filter(|_| next < MAX_PARTS) {
            let parts: Vec<Type> = match self.store.type_node(ty) {
                _ if ty == self.root => return Ok(true),
                TypeNode::Data(..) => (0..self.store.alternatives(ty).unwrap_or(0))
                    .map(|index| self.store.payload(ty, index))
                    .collect::<Result<_, _>>()?,
                other => other.parts().map(|(part, _)| part).collect(),
            };
            seen.extend(parts.into_iter().filter(|part| !seen.contains(part)).collect::<Vec<_>>());
            next += 1;
        }
        Ok(false)
    }
}
