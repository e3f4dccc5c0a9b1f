//! A normal form while it is being made. Each variable has a number of its own, so a binding can be put in anywhere.
//! Indices are given once, at the end.

use crate::kernel::{Children, Op, Refusal, Store, Term, Type};
use crate::name::Name;
use crate::stack::deep;
use std::ops::Range;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Residual {
    /// A term with no parts.
    Leaf(Term),
    Variable(u32),
    Node(u32),
}

pub(super) struct Residuals {
    nodes: Vec<Node>,
    parts: Vec<Residual>,
    variables: Vec<Variable>,
    /// How many more nodes `build` may make. A gathered `case` is built again at each use.
    allowance: usize,
}

struct Node {
    op: Op,
    parts: Range<u32>,
    /// The first variable that it binds. A `case` also binds the next.
    variable: u32,
}

struct Variable {
    hint: Option<Name>,
    /// These two are known once `build` has passed its binder.
    depth: u32,
    ty: Type,
}

impl Residuals {
    /// With room for a term of this size.
    pub(super) fn new(size: usize) -> Self {
        Self {
            nodes: Vec::with_capacity(size / 2),
            parts: Vec::with_capacity(size),
            variables: Vec::with_capacity(size / 4),
            allowance: 0,
        }
    }

    pub(super) fn fresh(&mut self, hint: Option<Name>) -> u32 {
        self.variables.push(Variable { hint, depth: 0, ty: Type::UNIT });
        self.variables.len() as u32 - 1
    }

    #[inline]
    pub(super) fn node(&mut self, op: Op, parts: &[Residual]) -> Residual {
        self.binder(op, parts, 0)
    }

    #[inline]
    pub(super) fn binder(&mut self, op: Op, parts: &[Residual], variable: u32) -> Residual {
        let start = self.parts.len() as u32;
        parts.iter().for_each(|&part| self.parts.push(part));
        self.nodes.push(Node { op, parts: start..self.parts.len() as u32, variable });
        Residual::Node(self.nodes.len() as u32 - 1)
    }

    /// Makes `rest` the last part of a binding.
    pub(super) fn continue_with(&mut self, binding: Residual, rest: Residual) -> Residual {
        if let Residual::Node(node) = binding {
            self.parts[self.nodes[node as usize].parts.end as usize - 1] = rest;
        }
        binding
    }

    /// The `M` of the binding `M to x.`, if `rest` is `return x`.
    pub(super) fn only_returned(&self, binding: Residual, rest: Residual) -> Option<Residual> {
        let (Residual::Node(binding), Residual::Node(rest)) = (binding, rest) else { return None };
        let [binding, rest] = [binding, rest].map(|node| &self.nodes[node as usize]);
        let first = |node: &Node| self.parts[node.parts.start as usize];
        ((binding.op, rest.op) == (Op::To, Op::Return) && first(rest) == Residual::Variable(binding.variable))
            .then(|| first(binding))
    }

    /// `case V of {W1 | W2}`, for `case V of {thunk return W1 | thunk return W2}`.
    pub(super) fn gathered(&mut self, thunks: Residual) -> Option<Residual> {
        let Residual::Node(node) = thunks else { return None };
        let Node { op: op @ (Op::Case | Op::Match), ref parts, variable } = self.nodes[node as usize] else {
            return None;
        };
        let mut parts = self.parts[parts.start as usize..parts.end as usize].to_vec();
        for arm in &mut parts[1..] {
            *arm = self.inside(self.inside(*arm, Op::Thunk)?, Op::Return)?;
        }
        Some(self.binder(op, &parts, variable))
    }

    fn inside(&self, residual: Residual, op: Op) -> Option<Residual> {
        let Residual::Node(node) = residual else { return None };
        let node = &self.nodes[node as usize];
        (node.op == op).then(|| self.parts[node.parts.start as usize])
    }

    pub(super) fn allow_copies(&mut self, nodes: usize) {
        self.allowance = self.nodes.len() + nodes;
    }

    /// The term, under `depth` binders. The store checks its types.
    #[inline]
    pub(super) fn build(&mut self, store: &mut Store, residual: Residual, depth: u32) -> Result<Term, Refusal> {
        match residual {
            Residual::Leaf(term) => Ok(term),
            Residual::Variable(variable) => {
                let variable = &self.variables[variable as usize];
                store.make(Op::Var(depth.checked_sub(variable.depth).ok_or(Refusal::Unbound)?, variable.ty), &[])
            }
            Residual::Node(node) => deep(|| self.build_node(store, node as usize, depth)),
        }
    }

    fn build_node(&mut self, store: &mut Store, node: usize, depth: u32) -> Result<Term, Refusal> {
        self.allowance = self.allowance.checked_sub(1).ok_or(Refusal::TooManySteps)?;
        let Node { op, variable, .. } = self.nodes[node];
        let (mut children, mut hints) = (Children::new(), [None; 2]);
        for (position, part) in self.nodes[node].parts.clone().enumerate() {
            if op.binds(position) > 0 {
                let first = children.first().map_or(Type::UNIT, |&first| store.type_of(first));
                let bound = &mut self.variables[variable as usize + position.saturating_sub(1)];
                (bound.depth, bound.ty, hints[usize::from(position > 1)]) =
                    (depth + 1, store.bound_type(op, position, first)?, bound.hint);
            }
            children.push(self.build(store, self.parts[part as usize], depth + op.binds(position))?);
        }
        let term = store.make(op, &children)?;
        store.offer_hints(term, hints);
        Ok(term)
    }
}
