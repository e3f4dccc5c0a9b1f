//! Fills a hole of computation type. Only the effects that its type allows are offered.

use super::draft::{Hole, Node, Part};
use super::style::BASE;
use super::values::{Fresh, Generator, Options};
use crate::kernel::{CellId, Effects, Op, Type, TypeNode};
use crate::stack::deep;

/// The numbers are positions in the hole's scope.
#[derive(Clone, Copy)]
enum Step {
    Return(Type),
    Call(usize),
    Case(usize),
    Apply(usize),
    Show(usize),
    Jump(usize, Type),
    Absurd(usize),
    Perform(Operation),
}

#[derive(Clone, Copy)]
enum Operation {
    Mark,
    Diverge,
    Error,
    Choose,
    Read,
    Write,
    Need,
    Capture,
    Recur,
}

/// A variable that has been run this often is not offered again, so that the cheapest filling is finite.
const MAX_USES: u8 = 4;

/// A computation that has nothing to return is given up after this many steps.
const MAX_DETOUR: u32 = 6;

impl Operation {
    fn bit(self) -> u16 {
        1 << self as u8
    }
}

impl Generator<'_> {
    pub(crate) fn computation(&mut self, hole: Hole) -> Option<Part> {
        Some(match self.store.type_node(hole.ty) {
            TypeNode::Function(from, to) => {
                let body = self.under(hole, from);
                Part::made(Op::Lambda(from), &[self.hole(body, to)])
            }
            TypeNode::With(first, second) => Part::made(Op::Both, &[self.hole(hole, first), self.hole(hole, second)]),
            TypeNode::Returner(effects, result) => {
                let steps = self.steps(hole, effects, result);
                let step = self.among(&steps)?;
                self.take_step(Hole { steps: hole.steps + 1, ..hole }, effects, step)?
            }
            _ => Part::made(Op::Top, &[]),
        })
    }

    /// Applies and projects `head`, of type `ty`, until it is a returner within `allowed`. Gives its result type too.
    pub(crate) fn spine(&mut self, mut head: Node, mut ty: Type, at: Hole, allowed: Effects) -> Option<(Node, Type)> {
        loop {
            (head, ty) = match self.store.type_node(ty) {
                TypeNode::Returner(_, result) => return Some((head, result)),
                TypeNode::Thunk(body) => (self.draft.make(Op::Force, &[head]), body),
                TypeNode::Function(from, to) => {
                    let argument = self.hole(at, from);
                    (self.draft.make(Op::Apply, &[head, argument]), to)
                }
                TypeNode::With(first, second) => {
                    let sides = [(Op::First, first), (Op::Second, second)].into_iter();
                    let sides = sides.filter(|&(_, side)| self.can_run(side, at, allowed));
                    let (op, side) = self.among(&sides.map(|side| (side, 0, 1)).collect::<Options<_>>())?;
                    (self.draft.make(op, &[head]), side)
                }
                _ => return None,
            };
        }
    }

    pub(crate) fn can_run(&self, ty: Type, at: Hole, allowed: Effects) -> bool {
        let part = |ty| self.draft.look(1) && deep(|| self.can_run(ty, at, allowed));
        match self.store.type_node(ty) {
            TypeNode::Returner(effects, _) => effects.within(allowed),
            TypeNode::Thunk(body) => part(body),
            TypeNode::Function(from, to) => self.can_fill(from, at.scope) && part(to),
            TypeNode::With(first, second) => part(first) || part(second),
            _ => false,
        }
    }

    pub(crate) fn storage_cell(&mut self) -> Option<(Node, Type)> {
        let (cells, favourite) = (&self.setting.cells, self.style.cell);
        let option = |(at, &cell): (usize, &CellId)| {
            (cell, at.min(2) as u32 / 2, if at == favourite % cells.len() { 16 } else { 1 })
        };
        let cell = self.among(&cells.iter().enumerate().map(option).collect::<Options<_>>())?;
        Some((self.draft.make(Op::Cell(cell), &[]), self.store.cell(cell).ty))
    }

    /// The type of a new need cell. Those that could escape in a value of type `result` are favoured.
    pub(crate) fn need_type(&mut self, result: Type) -> Option<Type> {
        let mut types: Options<Type> =
            self.setting.returners.iter().filter(|&&ty| self.is_buildable(ty)).map(|&ty| (ty, 0, 1)).collect();
        let mut rest = vec![result];
        for _ in 0..16 {
            let Some(ty) = rest.pop() else { break };
            types.iter_mut().filter(|option| option.0 == ty).for_each(|option| option.2 = 8);
            rest.extend(self.store.type_node(ty).parts().map(|(part, _)| part));
        }
        self.among(&types)
    }

    fn steps(&self, hole: Hole, effects: Effects, result: Type) -> Options<Step> {
        let (style, mut steps) = (&self.style, Options::new());
        // A jump may run anything.
        let jumps = Effects::CONTROL.within(effects) && self.store.top().within(effects);
        let returns = self.can_fill(result, hole.scope);
        // Such a value has to end in a failure, so that is the cheapest step.
        let must_fail = effects & (Effects::DIVERGE | Effects::ERROR) != Effects::NONE && self.is_bottomless(result);
        let weight = if must_fail { style.growing(self.draft.parts.len()) } else { BASE };
        steps.extend(returns.then_some((Step::Return(result), must_fail.into(), weight)));
        let may_recur = self.setting.has_recursion && hole.performed & Operation::Recur.bit() == 0;
        let is_lost = !returns && hole.steps + hole.nesting > MAX_DETOUR;
        let goes_on = u32::from(style.goes_on(hole, self.draft.parts.len()));
        for (operation, possible, weight) in [
            (Operation::Mark, Effects::PRINT.within(effects), style.marker),
            (Operation::Diverge, Effects::DIVERGE.within(effects), style.failure),
            (Operation::Error, Effects::ERROR.within(effects), style.failure),
            (Operation::Choose, Effects::CHOOSE.within(effects), style.choose),
            (Operation::Write, Effects::WRITE.within(effects), style.write),
            (Operation::Read, Effects::READ.within(effects), style.read),
            (Operation::Need, self.may_allocate(), style.need),
            (Operation::Capture, jumps, style.capture),
            (Operation::Recur, may_recur && Effects::DIVERGE.within(effects), style.recursion),
        ] {
            let ends = matches!(operation, Operation::Diverge | Operation::Error);
            // The cheapest way to go on must be one that leads somewhere.
            if possible && (ends || (self.choices.is_some() && !is_lost)) {
                let weight = if hole.performed & operation.bit() == 0 { weight } else { weight.min(8) / 4 };
                let (cost, weight) = match operation {
                    _ if ends => (u32::from(!must_fail), weight + u32::from(!returns || must_fail)),
                    // Few differences need a loop, but an infinite value does.
                    Operation::Recur if !must_fail => (2, weight * goes_on),
                    _ => (1, weight * goes_on),
                };
                steps.push((Step::Perform(operation), cost, weight));
            }
        }
        for (position, &entry) in self.draft.entries(hole.scope).iter().enumerate().rev() {
            let (step, repeatable) = match self.store.type_node(entry.ty) {
                _ if entry.uses >= MAX_USES || is_lost => {
                    continue;
                }
                TypeNode::Empty => {
                    steps.push((Step::Absurd(position), 0, BASE));
                    continue;
                }

                TypeNode::Nat if entry.uses == 0 && Effects::PRINT.within(effects) => (Step::Show(position), false),
                _ if self.can_inspect(entry) => (Step::Case(position), false),
                TypeNode::Map(from, _) if self.can_fill(from, hole.scope) => (Step::Apply(position), true),
                TypeNode::Stack(takes) if jumps => (Step::Jump(position, takes), true),
                _ if self.can_run(entry.ty, hole, effects) => (Step::Call(position), true),
                _ => continue,
            };
            let cost = if returns { 1 } else { 1 + u32::from(entry.uses) };
            steps.push((step, cost, style.using(hole, entry, repeatable) * goes_on));
        }
        steps
    }

    /// Need cells and control do not mix, and a cell shows only through some effect other than failing.
    pub(crate) fn may_allocate(&self) -> bool {
        let top = self.store.top();
        !Effects::CONTROL.within(top)
            && !top.within(Effects::DIVERGE | Effects::ERROR)
            && !self.setting.returners.is_empty()
    }

    fn take_step(&mut self, hole: Hole, effects: Effects, step: Step) -> Option<Part> {
        Some(match step {
            Step::Return(result) => Part::made(Op::Return, &[self.hole(hole, result)]),
            Step::Call(position) => {
                let ty = self.draft.entries(hole.scope)[position].ty;
                let (head, scope) = self.draft.take(hole.scope, position);
                let (call, result) = self.spine(head, ty, Hole { scope, ..hole }, effects)?;
                let rest = self.under(Hole { scope, ..hole }, result);
                Part::made(Op::To, &[call, self.draft.hole(rest)])
            }
            Step::Case(position) => {
                // Each arm prints a marker of its own, and looking takes none of the computation's length.
                let arm = Hole { steps: hole.steps - 1, performed: hole.performed & !Operation::Mark.bit(), ..hole };
                let inspection = self.inspection(arm, position)?;
                Part::made(Op::Force, &[self.draft.add(inspection)])
            }
            Step::Apply(position) => {
                let (call, _, rest) = self.application(hole, position)?;
                Part::made(Op::To, &[self.draft.make(Op::Return, &[call]), rest])
            }
            Step::Show(position) => {
                let (number, scope) = self.draft.take(hole.scope, position);
                Part::made(Op::Print, &[self.draft.make(Op::Show, &[number]), self.draft.hole(Hole { scope, ..hole })])
            }
            Step::Jump(position, takes) => {
                let (stack, scope) = self.draft.take(hole.scope, position);
                Part::made(Op::ChangeStack(hole.ty), &[stack, self.hole(Hole { scope, ..hole }, takes)])
            }
            Step::Absurd(position) => {
                let thunk = self.store.make_type(TypeNode::Thunk(hole.ty)).ok()?;
                let (nothing, _) = self.draft.take(hole.scope, position);
                Part::made(Op::Force, &[self.draft.make(Op::Absurd(thunk), &[nothing])])
            }
            Step::Perform(operation) => {
                self.perform(Hole { performed: hole.performed | operation.bit(), ..hole }, operation)?
            }
        })
    }

    fn perform(&mut self, rest: Hole, operation: Operation) -> Option<Part> {
        Some(match operation {
            Operation::Mark => {
                let marker = self.fresh(Fresh::Marker);
                Part::made(Op::Print, &[self.draft.make(marker, &[]), self.draft.hole(rest)])
            }
            Operation::Diverge => Part::made(Op::Diverge(rest.ty), &[]),
            Operation::Error => {
                let name = self.fresh(Fresh::Error);
                Part::made(Op::Error(rest.ty), &[self.draft.make(name, &[])])
            }
            Operation::Choose => Part::made(Op::Choose, &[self.draft.hole(rest), self.draft.hole(rest)]),
            Operation::Read => {
                let (cell, content) = self.storage_cell()?;
                let rest = self.under(rest, content);
                Part::made(Op::Read, &[cell, self.draft.hole(rest)])
            }
            Operation::Write => {
                let (cell, content) = self.storage_cell()?;
                Part::made(Op::Write, &[cell, self.hole(rest, content), self.draft.hole(rest)])
            }
            Operation::Need => {
                let TypeNode::Returner(_, result) = self.store.type_node(rest.ty) else { return None };
                let ty = self.need_type(result)?;
                let (body, rest) = (self.draft.hole(rest.nested(ty)), self.under(rest, ty));
                Part::made(Op::Need, &[body, self.draft.hole(rest)])
            }
            Operation::Capture => {
                let stack = self.store.make_type(TypeNode::Stack(rest.ty)).ok()?;
                let body = self.under(rest, stack);
                Part::made(Op::LetStack(rest.ty), &[self.draft.hole(body)])
            }
            Operation::Recur => {
                let own = self.store.make_type(TypeNode::Thunk(rest.ty)).ok()?;
                let body = self.under(Hole { steps: rest.steps - 1, ..rest }, own);
                Part::made(Op::Rec(rest.ty), &[self.draft.hole(body)])
            }
        })
    }
}
