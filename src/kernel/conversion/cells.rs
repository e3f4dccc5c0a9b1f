//! Need cells during evaluation. One that nothing runs or mentions leaves no trace.

use super::computations::{Frame, Next};
use super::environment::Environment;
use super::residual::Residual;
use super::{Evaluator, Value};
use crate::kernel::{Op, Refusal, Term};

#[derive(Clone, Copy)]
pub(super) enum Cell {
    /// The whole of an `M need x. N`, and the position of its region.
    Waiting(Term, Environment, u32),
    Holds(Value),
    /// It is a residual binding of this variable.
    Kept(u32),
}

impl Evaluator<'_> {
    #[inline]
    pub(super) fn run_cell(&mut self, variable: Value, stack: &mut Vec<Frame>) -> Result<Next, Refusal> {
        let Value::Cell(cell) = variable else { return Err(Refusal::IllTyped) };
        if matches!(self.cells[cell as usize], Cell::Waiting(.., region) if region as usize + 1 != self.regions.len()) {
            self.keep_cell(cell)?;
        }
        Ok(match self.cells[cell as usize] {
            Cell::Holds(value) => Next::Return(value),
            Cell::Kept(variable) => Next::Stuck(Residual::Variable(variable)),
            Cell::Waiting(term, environment, _) => {
                // Where nothing runs next, nothing can ask for the result again.
                stack.extend((!stack.is_empty()).then_some(Frame::Remember(cell)));
                Next::Run(self.child(term, 0), environment)
            }
        })
    }

    /// A residual term mentions the cell, so it is bound just before that term, unless it would only return.
    #[inline(never)]
    fn keep_cell(&mut self, cell: u32) -> Result<(), Refusal> {
        let Cell::Waiting(term, environment, region) = self.cells[cell as usize] else { return Ok(()) };
        let content = self.child(term, 0);
        let state = match self.result_at_once(content, environment)? {
            Some(value) => Cell::Holds(value),
            None => {
                let (content, variable) = (self.residual(content, environment)?, self.variables_of(term));
                self.emit(region as usize, Op::Need, &[content, content], variable);
                Cell::Kept(variable)
            }
        };
        self.set(cell, state);
        Ok(())
    }

    /// What the computation returns, if forcing thunks is all that it does first.
    fn result_at_once(&mut self, mut term: Term, mut environment: Environment) -> Result<Option<Value>, Refusal> {
        loop {
            self.spend(1)?;
            let operand = match self.store.op(term) {
                Op::Var(..) => term,
                Op::Return | Op::Force => self.child(term, 0),
                _ => return Ok(None),
            };
            match (self.store.op(term), self.value(operand, environment)?) {
                (Op::Return, value) => return Ok(Some(value)),
                (_, Value::Cell(cell)) if let Cell::Holds(value) = self.cells[cell as usize] => return Ok(Some(value)),
                (_, Value::Closure(thunk, inside)) if self.store.op(thunk) == Op::Thunk => {
                    (term, environment) = (self.child(thunk, 0), inside)
                }
                _ => return Ok(None),
            }
        }
    }

    #[inline]
    pub(super) fn set(&mut self, cell: u32, state: Cell) {
        let before = std::mem::replace(&mut self.cells[cell as usize], state);
        if let Cell::Waiting(.., region) = before {
            self.regions[region as usize].undo.push((cell, before));
        }
    }
}
