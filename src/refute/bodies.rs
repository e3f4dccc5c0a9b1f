//! What a metavariable of each kind stands for in a trial.

use super::generate::draft::{Hole, Node};
use super::generate::values::Fresh;
use super::trial::Trial;
use crate::kernel::{MetaKind, Op, Type, TypeNode};
use crate::machine::Code;
use crate::name::Name;
use num_bigint::BigUint;

impl Trial<'_> {
    pub(super) fn new_body(&mut self, position: usize) -> Option<Node> {
        let variables = &self.generator.setting.variables;
        let variable = &variables[position];
        let op = match (variable.kind, variable.ty) {
            _ if variable.is_term(self.generator.store) => {
                let hole = Hole::new(variable.ty, self.scope);
                let hole = variable.holes.iter().fold(hole, |hole, &bound| self.generator.under(hole, bound));
                return Some(self.generator.draft.hole(hole));
            }
            (MetaKind::Stack, gives) => return self.new_stack(variable.holes[0], gives),
            (MetaKind::Spelling, _) => Op::Text(Name::new("n1")),
            (_, Type::LINE) if variables.iter().any(|other| other.kind == MetaKind::Spelling) => {
                return Some(self.spelt_line(position));
            }
            (MetaKind::NeedVariable, ty) => {
                let later = variables[position + 1..].iter().filter(|other| other.kind == MetaKind::NeedVariable);
                Op::Var(later.count() as u32, ty)
            }
            (MetaKind::Numeral, _) => Op::Number(Name::new(self.generator.among(&[
                ("1", 0, 1),
                ("0", 1, 1),
                ("18446744073709551615", 1, 1),
            ])?)),
            (MetaKind::Total, _) => {
                let mut total = BigUint::ZERO;
                for summand in (0..variables.len()).filter(|&other| variables[other].kind == MetaKind::Numeral) {
                    let node = self.body(summand)?;
                    let Op::Number(digits) = self.op(node)? else { return None };
                    total += digits.as_str().parse::<BigUint>().ok()?;
                }
                Op::Number(Name::new(&total.to_string()))
            }
            (_, Type::LINE) => self.generator.fresh(Fresh::Marker),
            (_, Type::ERROR_NAME) => self.generator.fresh(Fresh::Error),
            _ => Op::Cell(variable.cell?),
        };
        Some(self.generator.draft.make(op, &[]))
    }

    /// The empty stack, or arguments and projections, and then perhaps a `to`.
    fn new_stack(&mut self, mut takes: Type, gives: Type) -> Option<Node> {
        let (generator, at) = (&mut self.generator, Hole::new(gives, self.scope.past_binder()));
        let mut stack = generator.draft.make(Op::Var(0, takes), &[]);
        loop {
            let can_go_on = generator.can_run(takes, at, generator.store.top());
            if generator.store.is_subtype(takes, gives)
                && (!can_go_on || generator.among(&[(true, 0, 1), (false, 1, 3)])?)
            {
                return Some(stack);
            }
            (stack, takes) = match generator.store.type_node(takes) {
                TypeNode::Function(from, to) => {
                    let argument = generator.hole(at, from);
                    (generator.draft.make(Op::Apply, &[stack, argument]), to)
                }
                TypeNode::With(first, second) => {
                    let (op, side) = generator.among(&[((Op::First, first), 0, 1), ((Op::Second, second), 0, 1)])?;
                    (generator.draft.make(op, &[stack]), side)
                }
                TypeNode::Returner(_, result) => {
                    let rest = generator.under(at, result);
                    let rest = generator.draft.hole(rest);
                    return Some(generator.draft.make(Op::To, &[stack, rest]));
                }
                _ => return None,
            };
        }
    }

    /// The first line prints `n1` by way of a numeral, and any other nothing.
    fn spelt_line(&mut self, position: usize) -> Node {
        let (variables, draft) = (&self.generator.setting.variables[..position], &mut *self.generator.draft);
        if variables.iter().any(|other| other.ty == Type::LINE && other.kind == MetaKind::Term) {
            return draft.make(Op::Text(Name::new("")), &[]);
        }
        let (text, number) = (draft.make(Op::Text(Name::new("n")), &[]), draft.make(Op::Number(Name::new("1")), &[]));
        let shown = draft.make(Op::Show, &[number]);
        draft.make(Op::Join, &[text, shown])
    }
}
