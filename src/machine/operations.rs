//! The transitions of the operations that go on.

use super::environment::Environment;
use super::run::{Change, Configuration, Focus, Machine, Stack};
use super::value::{Closure, Value};
use super::{Code, MAX_LINES, Unfinished};
use crate::kernel::{Op, Term};
use std::hash::Hash;

impl<N: Copy + Eq + Hash + From<Term>> Machine<N> {
    /// Performs an operation, and gives the computation that follows it.
    pub(super) fn perform(
        &mut self,
        code: &mut impl Code<Node = N>,
        op: Op,
        at: Closure<N>,
        stack: &mut Stack,
    ) -> Result<Closure<N>, Unfinished> {
        Ok(match op {
            Op::Print => {
                if self.output.len() == MAX_LINES {
                    return Err(Unfinished::Lines);
                }
                let line = at.child(code, 0);
                self.output.push(self.memory.line(code, line)?);
                at.child(code, 1)
            }
            Op::Choose => {
                self.branches += 1;
                if self.branches > self.most_branches {
                    return Err(Unfinished::Branches(self.most_branches));
                }
                self.postpone(Configuration { focus: Focus::Run(at.child(code, 1)), stack: *stack });
                at.child(code, 0)
            }
            Op::Read => {
                let Some(Op::Cell(cell)) = label(code, at) else { return Err(Unfinished::Stuck) };
                let content = self.storage.get(&cell).copied().unwrap_or_else(|| {
                    let node = code.store().cell(cell).content.into();
                    self.memory.allocate(Value::Delayed(Closure { node, environment: Environment::EMPTY }))
                });
                self.memory.bind(at.child(code, 1), content)
            }
            Op::Write => {
                let Some(Op::Cell(cell)) = label(code, at) else { return Err(Unfinished::Stuck) };
                let old = self.storage.insert(cell, self.memory.delay(code, at, 1));
                self.record(Change::Wrote(cell, old));
                at.child(code, 2)
            }
            Op::LetStack(_) => {
                let current = self.memory.allocate(Value::Stack(*stack));
                self.memory.bind(at.child(code, 0), current)
            }
            Op::ChangeStack(_) => {
                let Value::Stack(target) = self.operand(code, at)? else { return Err(Unfinished::Stuck) };
                (*stack, self.watch.has_jumped) = (target, true);
                at.child(code, 1)
            }
            _ => return Err(Unfinished::Stuck),
        })
    }
}

/// The cell or the error that an operation names.
pub(super) fn label<C: Code>(code: &mut C, operation: Closure<C::Node>) -> Option<Op> {
    match code.op(code.child(operation.node, 0))? {
        Op::Meta(meta) => code.definition(meta).and_then(|(node, _)| code.op(node)),
        constant => Some(constant),
    }
}
