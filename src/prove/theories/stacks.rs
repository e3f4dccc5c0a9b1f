//! A claim's variables for stacks. Whatever runs first on one is taken out of it.

use crate::kernel::{Op, Term, TypeNode};
use crate::prove::derivation::Proved;
use crate::prove::derivation::part::Part;
use crate::prove::derivation::rewrite::Direction;
use crate::prove::derivation::rules::Rule::*;
use crate::prove::matching::around_hole;
use crate::prove::normalise::Normaliser;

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
            (Op::Lambda(_), _) => self.forward_any(&[ToFun, NeedFun], subject)?,
            (Op::Both, _) => self.forward_any(&[ToWith, NeedWith], subject)?,
            (_, TypeNode::Returner(..)) => self.backward(EtaTo, subject)?,
            _ => None,
        };
        let Some(exposed) = exposed.map(|exposed| self.inside(term, 0, exposed)).transpose()?.flatten() else {
            return Ok(None);
        };
        self.leave_stack(exposed.term)?.map(|step| self.then(exposed, step)).transpose()
    }
}
