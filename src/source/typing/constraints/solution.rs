//! Source types, read off solved constraints.

use super::{Constraints, Solved, Typed, UNCONSTRAINED};
use crate::elaborate::solver::{Graded, Slot};
use crate::kernel::{Abstract, Class, Effects, Type, TypeNode};
use crate::name::Name;
use crate::source::language::{Effectful, Former, MAX_SOURCE_TYPE_SIZE, Passing, Ty, too_large};
use crate::stack::deep;
use crate::syntax::{Span, TypeClass};

impl Constraints {
    /// A solved type. `uniform` replaces every effect in it.
    pub(in crate::source::typing) fn read(
        &mut self,
        typed: Typed,
        passing: Passing,
        uniform: Option<Effects>,
        span: Span,
    ) -> Solved<Effectful> {
        let ty = self.graded(typed.ty, span)?;
        self.read_within((typed.effect, ty), passing, uniform, &mut 0).ok_or_else(|| too_large(span).into())
    }

    fn read_within(
        &mut self,
        (effect, ty): (Slot, Graded),
        passing: Passing,
        uniform: Option<Effects>,
        size: &mut usize,
    ) -> Option<Effectful> {
        *size += 1;
        let part = |ty, position| self.graded.part(&self.store, ty, position);
        let components = || [0, 1].map(|position| part(part(ty, position), 0));
        let effects = uniform.unwrap_or(self.effects(effect));
        let (former, returners) = match self.store.type_node(ty.skeleton) {
            _ if *size > MAX_SOURCE_TYPE_SIZE => return None,
            _ if ty.skeleton == Type::BOOL => return Some(Ty::Bool.with(effects)),
            TypeNode::Thunk(_) => (Former::Function, [part(part(part(ty, 0), 0), 0), part(part(ty, 0), 1)]),
            TypeNode::Product(..) => (Former::Product, components()),
            TypeNode::Sum(tag, _) if let TypeNode::Abstract(tag) = self.store.type_node(tag) => {
                let (data, mut rest, mut arguments) = (self.tags[&tag.name].clone(), part(ty, 1), Vec::new());
                for _ in &data.parameters {
                    let [first, second] = [0, 1].map(|position| part(part(rest, position), 0));
                    arguments.push((self.graded.slot(first), part(first, 0)));
                    rest = part(second, 0);
                }
                let read = arguments.into_iter().map(|part| deep(|| self.read_within(part, passing, uniform, size)));
                return Some(Ty::data(passing, data, read.collect::<Option<_>>()?).with(effects));
            }
            TypeNode::Sum(..) => (Former::Sum, components()),
            TypeNode::Abstract(variable) => return Some(self.read_abstract(variable).with(effects)),
            TypeNode::Nat => return Some(Ty::Nat.with(effects)),
            _ => return Some(Ty::Unit.with(effects)),
        };
        let [first, second] = returners.map(|returner| (self.graded.slot(returner), part(returner, 0)));
        let mut read = |part| deep(|| self.read_within(part, passing, uniform, size));
        Some(Ty::formed(passing, former, [read(first)?, read(second)?]).with(effects))
    }

    fn read_abstract(&mut self, Abstract { name, class }: Abstract) -> Ty {
        match class {
            Class::Ground => Ty::Abstract(name, TypeClass::Ground),
            Class::Value(Effects::DIVERGE) => Ty::Abstract(name, TypeClass::Quiet),
            UNCONSTRAINED => {
                let next = self.unconstrained.len();
                let position = *self.unconstrained.entry(name).or_insert(next);
                // The subscript keeps these names apart from those that scripts declare.
                let name = format!("{}₀{}", char::from(b'A' + (position % 26) as u8), "'".repeat(position / 26));
                Ty::Abstract(Name::new(&name), TypeClass::Value)
            }
            _ => Ty::Abstract(name, TypeClass::Value),
        }
    }
}
