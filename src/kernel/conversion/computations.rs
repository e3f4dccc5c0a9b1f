//! Evaluating computations, on a stack as the machine would.

use super::cells::Cell;
use super::environment::Environment;
use super::residual::Residual;
use super::{Evaluator, Joins, Rule, Value};
use crate::kernel::{Op, Refusal, Term, Type, TypeNode};
use crate::stack::deep;
use smallvec::SmallVec;

#[derive(Clone, Copy)]
pub(super) enum Next {
    Run(Term, Environment),
    Force(Value),
    Return(Value),
    Stuck(Residual),
    /// The computation is at its end, and this is what it does last.
    End(Residual),
}

#[derive(Clone, Copy)]
pub(super) enum Frame {
    /// The whole of an `M to x. N`, whose `M` is running.
    To(Term, Environment),
    Remember(u32),
    Argument(Value),
    Project(Op),
}

/// A computation that stands inside a residual term. Nothing is known of when or how often it runs, so it may run
/// only the cells that it makes itself.
#[derive(Default)]
pub(super) struct Region {
    /// Its residual bindings so far, each without what follows it.
    bindings: Vec<Residual>,
    /// What its cells held before they changed, so that two arms can start alike.
    pub(super) undo: Vec<(u32, Cell)>,
}

impl Evaluator<'_> {
    /// The normal form of a computation that has the type `ty` on this stack. A function is given its `\`.
    pub(super) fn region(&mut self, next: Next, mut stack: Vec<Frame>, ty: Type) -> Result<Residual, Refusal> {
        self.spend(1 + stack.len())?;
        if let TypeNode::Function(from, to) = self.store.type_node(ty) {
            self.by(Rule::Expand);
            let variable = self.residuals.fresh(None);
            stack.insert(0, Frame::Argument(Value::Bound(variable)));
            let body = deep(|| self.region(next, stack, to))?;
            return Ok(self.residuals.binder(Op::Lambda(from), &[body], variable));
        }
        self.regions.push(Region::default());
        let residual = deep(|| self.run(next, stack, ty));
        self.regions.pop();
        residual
    }

    fn run(&mut self, mut next: Next, mut stack: Vec<Frame>, ty: Type) -> Result<Residual, Refusal> {
        let own = self.regions.len() - 1;
        let start = self.regions[own].bindings.len();
        let mut rest = loop {
            self.spend(1)?;
            next = match next {
                Next::Run(term, environment) => self.step(term, environment, &mut stack, ty)?,
                Next::Force(thunk) => self.force(thunk, &mut stack, ty)?,
                Next::Return(value) => self.give(value, &mut stack)?,
                Next::Stuck(head) => self.keep(head, &mut stack)?,
                Next::End(last) => break last,
            };
        };
        let last = self.regions[own].bindings[start..].last();
        if let Some(computation) = last.and_then(|&last| self.residuals.only_returned(last, rest)) {
            self.by(Rule::Result);
            self.regions[own].bindings.pop();
            rest = computation;
        }
        let bindings = self.regions[own].bindings.drain(start..).rev();
        Ok(bindings.fold(rest, |rest, binding| self.residuals.continue_with(binding, rest)))
    }

    #[inline]
    fn step(
        &mut self,
        term: Term,
        environment: Environment,
        stack: &mut Vec<Frame>,
        ty: Type,
    ) -> Result<Next, Refusal> {
        let (op, children) = self.store.open(term);
        let enter = |position: usize| Next::Run(children[position], environment);
        Ok(match (op, stack.last().copied()) {
            (Op::Return, _) => Next::Return(self.value(children[0], environment)?),
            (Op::Force, _) => Next::Force(self.value(children[0], environment)?),
            (Op::Var(index, _), _) => self.run_cell(self.environments.lookup(environment, index), stack)?,
            (Op::To, top) => {
                self.leave_frame(top, Rule::Sequence);
                stack.push(Frame::To(term, environment));
                enter(0)
            }
            (Op::Apply, _) => {
                stack.push(Frame::Argument(self.value(children[1], environment)?));
                enter(0)
            }
            (Op::First | Op::Second, _) => {
                stack.push(Frame::Project(op));
                enter(0)
            }
            (Op::Lambda(_), Some(Frame::Argument(argument))) => {
                self.by(Rule::Function);
                stack.pop();
                Next::Run(children[0], self.environments.bind(environment, argument))
            }
            (Op::Both, Some(Frame::Project(side))) => {
                self.by(Rule::Projection);
                stack.pop();
                enter(usize::from(side == Op::Second))
            }
            (Op::Need, top) => {
                self.by(Rule::Need);
                self.leave_frame(top, Rule::Sequence);
                self.cells.push(Cell::Waiting(term, environment, self.regions.len() as u32 - 1));
                Next::Run(children[1], self.environments.bind(environment, Value::Cell(self.cells.len() as u32 - 1)))
            }
            (Op::Print | Op::Read | Op::Write, _) => self.operation(term, environment)?,
            (Op::Choose, _) => {
                self.by(Rule::Choose);
                let arms = self.arms([enter(0), enter(1)], self.store.type_of(term), stack, ty)?;
                Next::Stuck(self.residuals.node(op, &arms))
            }
            (Op::Diverge(_) | Op::Error(_), top) => {
                self.by(if children.is_empty() { Rule::Diverge } else { Rule::Error });
                self.leave_frame(top, Rule::Frame);
                let name =
                    children.iter().map(|&name| self.residual(name, environment)).collect::<Result<Vec<_>, _>>()?;
                Next::End(self.residuals.node(op.annotated(ty), &name))
            }
            _ => Next::Stuck(self.read_back(Value::Closure(term, environment))?),
        })
    }

    /// Notes the laws by which a binding moves out of the frame on top. `by_to` is the rule for a `to`.
    #[inline]
    fn leave_frame(&mut self, top: Option<Frame>, by_to: Rule) {
        match top {
            Some(Frame::To(..) | Frame::Remember(_)) => self.by(by_to),
            Some(Frame::Argument(_) | Frame::Project(_)) => self.by(Rule::Frame),
            None => {}
        }
    }

    #[inline]
    fn force(&mut self, thunk: Value, stack: &mut Vec<Frame>, ty: Type) -> Result<Next, Refusal> {
        let stuck = match thunk {
            Value::Closure(term, environment) if self.store.op(term) == Op::Thunk => {
                self.by(Rule::Thunk);
                return Ok(Next::Run(self.child(term, 0), environment));
            }
            Value::Closure(term, environment) if self.store.op(term) == Op::Case => {
                self.case(term, environment, stack, ty)?
            }
            _ => self.read_back(thunk)?,
        };
        if self.joins == Joins::Gathered
            && let Some(case) = self.residuals.gathered(stuck)
        {
            self.by(Rule::Case);
            return Ok(Next::Return(Value::Gathered(case)));
        }
        Ok(Next::Stuck(self.residuals.node(Op::Force, &[stuck])))
    }

    #[inline]
    fn give(&mut self, value: Value, stack: &mut Vec<Frame>) -> Result<Next, Refusal> {
        Ok(match stack.pop() {
            Some(Frame::To(term, environment)) => {
                self.by(Rule::Return);
                Next::Run(self.child(term, 1), self.environments.bind(environment, value))
            }
            Some(Frame::Remember(cell)) => {
                self.set(cell, Cell::Holds(value));
                Next::Return(value)
            }
            Some(Frame::Argument(_) | Frame::Project(_)) => return Err(Refusal::IllTyped),
            None => {
                let result = self.read_back(value)?;
                Next::End(self.residuals.node(Op::Return, &[result]))
            }
        })
    }

    /// What is stuck takes its arguments, and is then bound to a new variable.
    #[inline]
    fn keep(&mut self, head: Residual, stack: &mut Vec<Frame>) -> Result<Next, Refusal> {
        let applied = match stack.last().copied() {
            None => return Ok(Next::End(head)),
            Some(Frame::Project(side)) => self.residuals.node(side, &[head]),
            Some(Frame::Argument(argument)) => {
                let argument = self.read_back(argument)?;
                self.residuals.node(Op::Apply, &[head, argument])
            }
            Some(frame) => {
                let variable =
                    if let Frame::To(term, _) = frame { self.variables_of(term) } else { self.residuals.fresh(None) };
                self.emit(self.regions.len() - 1, Op::To, &[head, head], variable);
                return Ok(Next::Return(Value::Bound(variable)));
            }
        };
        stack.pop();
        Ok(Next::Stuck(applied))
    }

    /// The last of `parts` only holds the place of what follows.
    #[inline]
    pub(super) fn emit(&mut self, region: usize, op: Op, parts: &[Residual], variable: u32) {
        let binding = self.residuals.binder(op, parts, variable);
        self.regions[region].bindings.push(binding);
    }

    #[inline(never)]
    fn operation(&mut self, term: Term, mut environment: Environment) -> Result<Next, Refusal> {
        let (op, children) = self.store.open(term);
        self.by(match op {
            Op::Print => Rule::Print,
            Op::Read => Rule::Read,
            _ => Rule::Write,
        });
        let (&rest, operands) = children.split_last().ok_or(Refusal::IllTyped)?;
        let mut parts = operands
            .iter()
            .map(|&operand| self.residual(operand, environment))
            .collect::<Result<SmallVec<[_; 3]>, _>>()?;
        parts.push(parts[0]);
        let variable = self.variables_of(term);
        self.emit(self.regions.len() - 1, op, &parts, variable);
        if op == Op::Read {
            environment = self.environments.bind(environment, Value::Bound(variable));
        }
        Ok(Next::Run(rest, environment))
    }

    /// A `case` on an unknown sum, whose arms are thunks that are being forced.
    #[inline(never)]
    fn case(
        &mut self,
        case: Term,
        environment: Environment,
        stack: &mut Vec<Frame>,
        ty: Type,
    ) -> Result<Residual, Refusal> {
        self.by(Rule::Case);
        let (sum, variable) = (self.residual(self.child(case, 0), environment)?, self.variables_of(case));
        let mut arm = |side: u32| {
            let inside = self.environments.bind(environment, Value::Bound(variable + side));
            self.value(self.child(case, 1 + side as usize), inside).map(Next::Force)
        };
        let arms = [arm(0)?, arm(1)?];
        let TypeNode::Thunk(own) = self.store.type_node(self.store.type_of(case)) else {
            return Err(Refusal::IllTyped);
        };
        let [first, second] = self.arms(arms, own, stack, ty)?.map(|arm| self.residuals.node(Op::Thunk, &[arm]));
        Ok(self.residuals.binder(Op::Case, &[sum, first, second], variable))
    }

    /// Two computations of type `own`, of which one will run. They take their arguments off the stack. If nothing is
    /// left, or joins are copied, they take all of it, and go on with this region's cells.
    #[inline(never)]
    fn arms(
        &mut self,
        arms: [Next; 2],
        mut own: Type,
        stack: &mut Vec<Frame>,
        ty: Type,
    ) -> Result<[Residual; 2], Refusal> {
        let join = stack.iter().rposition(|frame| matches!(frame, Frame::To(..) | Frame::Remember(_)));
        let Some(join) = join.filter(|_| self.joins != Joins::Copied) else {
            let (region, stack) = (self.regions.len() - 1, std::mem::take(stack));
            self.spend(stack.len())?;
            let mut arm = |next| {
                let changes = self.regions[region].undo.len();
                let residual = deep(|| self.run(next, stack.clone(), ty))?;
                self.regions[region]
                    .undo
                    .drain(changes..)
                    .rev()
                    .for_each(|(cell, before)| self.cells[cell as usize] = before);
                Ok(residual)
            };
            return Ok([arm(arms[0])?, arm(arms[1])?]);
        };
        let arguments = stack.split_off(join + 1);
        for frame in arguments.iter().rev() {
            let part = usize::from(!matches!(frame, Frame::Project(Op::First)));
            own = self.store.type_node(own).parts().nth(part).ok_or(Refusal::IllTyped)?.0;
        }
        Ok([self.region(arms[0], arguments.clone(), own)?, self.region(arms[1], arguments, own)?])
    }
}
