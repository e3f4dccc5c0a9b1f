//! A claim's variables for stacks. Whatever runs first on one is taken out of it.

use crate::kernel::{Op, Term, TypeNode};
use crate::prove::derivation::part::Part;
use crate::prove::derivation::rewrite::Direction;
use crate::prove::derivation::rules::Rule::*;
use crate::prove::derivation::{Proved, Rewriting};
use crate::prove::matching::around_hole;
use crate::prove::normalise::Normaliser;
use crate::stack::deep;

impl Normaliser<'_> {
    /// `K[M]`, where `M` begins with a binding or an operation.
    pub(in crate::prove) fn leave_stack(&mut self, term: Term) -> Proved {
        let subject = self.child(term, 0);
        let rule = match self.op(subject) {
            Op::To => StackTo,
            Op::Need => StackNeed,
            Op::Diverge(_) => StackOmega,
            Op::Error(_) => StackError,
            Op::Print => StackPrint,
            Op::Read => StackRead,
            Op::Write => StackWrite,
            Op::Choose => StackChoose,
            Op::ChangeStack(_) => StackChangestk,
            _ => return Ok(None),
        };
        let (Some(rule), ty) = (self.available(rule), self.store().type_of(subject)) else { return Ok(None) };
        let stack = around_hole(self.store_mut(), &[term], ty);
        stack.map_or(Ok(None), |stack| self.rewrite(rule, Direction::Forward, term, Some(stack)))
    }

    /// Shows a binding in the normal form on the stack, so that it can leave.
    pub(in crate::prove) fn simplify_stack(&mut self, term: Term) -> Proved {
        let subject = self.child(term, 0);
        let exposed = match (self.op(subject), self.store().type_node(self.store().type_of(subject))) {
            (Op::Return, _) => None,
            (Op::Lambda(_) | Op::Both, _) => self.as_binding(subject)?,
            (_, TypeNode::Returner(..)) => self.backward(EtaTo, subject)?,
            _ => None,
        };
        let Some(exposed) = exposed.map(|exposed| self.inside(term, 0, exposed)).transpose()?.flatten() else {
            return Ok(None);
        };
        self.leave_stack(exposed.term)?.map(|step| self.then(exposed, step)).transpose()
    }

    /// The computation as a binding. A function or a pair is one if all that it may do begins with the same.
    fn as_binding(&mut self, term: Term) -> Proved {
        let rules = match self.op(term) {
            Op::Lambda(_) => [ToFun, NeedFun],
            Op::Both => [ToWith, NeedWith],
            Op::Need => return Ok(Some(Rewriting::at(term))),
            Op::Diverge(_) | Op::Error(_) | Op::Choose => {
                return self.forward_any(&[OmegaAsTo, ErrorAsTo, ChooseAsTo], term);
            }
            _ => return self.as_sequence(term),
        };
        let mut parts = Vec::new();
        for part in self.store().open(term).1 {
            let Some(binding) = deep(|| self.as_binding(part))? else { return Ok(None) };
            parts.push(binding);
        }
        let inside = self.rebuilt(term, &parts)?;
        self.forward_any(&rules, inside.term)?.map(|step| self.then(inside, step)).transpose()
    }
}
