//! Writing a term in a longer form, so that it can meet another.

use super::rules::Rule;
use super::rules::Rule::*;
use super::{Derivation, Proved, Rewriting};
use crate::kernel::{Op, Term, TypeNode};
use crate::prove::terms::suspended_arms;

impl Derivation<'_> {
    /// Expands a term by the η law of its type, unless it is a constructor already.
    pub(in crate::prove) fn expand(&mut self, term: Term) -> Proved {
        let (rule, constructor) = match self.store().type_node(self.store().type_of(term)) {
            TypeNode::Product(..) => (Rule::EtaPair, Op::Pair),
            TypeNode::Thunk(_) => (Rule::EtaThunk, Op::Thunk),
            TypeNode::With(..) => (Rule::EtaWith, Op::Both),
            TypeNode::Function(from, _) => (Rule::EtaFun, Op::Lambda(from)),
            TypeNode::Map(from, _) => (Rule::EtaValue, Op::Mapping(from)),
            _ => return Ok(None),
        };
        if self.op(term) == constructor { Ok(Some(Rewriting::at(term))) } else { self.backward(rule, term) }
    }

    /// The term as `M to x. N`, where `M` is one operation or a computation that is stuck.
    pub(in crate::prove) fn as_sequence(&mut self, term: Term) -> Proved {
        let is_returner = matches!(self.store().type_node(self.store().type_of(term)), TypeNode::Returner(..));
        match self.op(term) {
            Op::To => Ok(Some(Rewriting::at(term))),
            Op::Print => self.forward(PrintAsTo, term),
            Op::Read => self.forward(ReadAsTo, term),
            Op::Write => self.forward(WriteAsTo, term),
            Op::Return | Op::Need | Op::Choose | Op::Diverge(_) | Op::Error(_) => Ok(None),
            _ if is_returner && suspended_arms(self.store(), term).is_none() => self.backward(EtaTo, term),
            _ => Ok(None),
        }
    }
}
