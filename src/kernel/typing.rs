//! The typing rules, with effects. They serve both terms and congruence steps.

use super::{Context, Effects, Op, Refusal, Sort, Store, Type, TypeNode};

/// Far above the nesting that a script may have, and far below overflow.
const MAX_INDEX: u32 = 1 << 24;

impl Store {
    /// The type and free variables of `op` applied to children that have these.
    pub(crate) fn judge(&mut self, op: Op, children: &[(Type, Context)]) -> Result<(Type, Context), Refusal> {
        let ty = self.result_type(op, children)?;
        let mut free = if let Op::Var(index, _) = op { self.only(index, ty) } else { Context::EMPTY };
        for (position, &(_, mut context)) in children.iter().enumerate() {
            if op.binds(position) > 0 {
                let given = self.bound_type(op, position, children[0].0)?;
                context = self.discharge(context, given)?;
            }
            free = self.merge(free, context)?;
        }
        Ok((ty, free))
    }

    /// The type of the variable bound in the child at `position`, where the first child has the type `first`.
    #[inline]
    pub(crate) fn bound_type(&mut self, op: Op, position: usize, first: Type) -> Result<Type, Refusal> {
        match (op, self.type_node(first)) {
            (Op::Lambda(ty) | Op::Mapping(ty), _) => Ok(ty),
            (Op::Match, _) => self.payload(first, position.wrapping_sub(1)),
            (Op::Rec(ty) | Op::Unrolled(ty), _) => self.make_type(TypeNode::Thunk(ty)),
            (Op::LetStack(ty), _) => self.make_type(TypeNode::Stack(ty)),
            (Op::To, TypeNode::Returner(_, ty)) | (Op::Read, TypeNode::Cell(ty)) => Ok(ty),
            (Op::Need, TypeNode::Returner(..)) => Ok(first),
            (Op::Case, TypeNode::Sum(left, right)) => Ok(if position == 1 { left } else { right }),
            _ => Err(Refusal::IllTyped),
        }
    }

    /// The former with the least type of its annotation's skeleton.
    pub(super) fn least_annotation(&mut self, op: Op) -> Result<Op, Refusal> {
        op.annotation().map_or(Ok(op), |ty| Ok(op.annotated(self.regrade(ty, Effects::NONE, self.widest)?)))
    }

    fn result_type(&mut self, op: Op, children: &[(Type, Context)]) -> Result<Type, Refusal> {
        use TypeNode::*;
        // The formers with more than three children do not look at these.
        let types: [Type; 4] = std::array::from_fn(|position| children.get(position).map_or(Type::UNIT, |&(ty, _)| ty));
        let mut nodes = [Unit; 4];
        nodes.iter_mut().zip(children).for_each(|(node, &(ty, _))| *node = self.type_node(ty));
        let is_value = |ty: Type| self.sort(ty) == Sort::Value;
        let is_computation = |ty: Type| self.sort(ty) == Sort::Computation;
        match (op, &nodes[..children.len().min(4)]) {
            (Op::Var(index, ty), []) if index < MAX_INDEX && self.sort(ty) != Sort::Label => Ok(ty),
            (Op::Meta(meta), _) if self.meta(meta).holes.len() == children.len() => {
                let meta = self.meta(meta);
                children
                    .iter()
                    .zip(&meta.holes)
                    .try_for_each(|(&(found, _), &hole)| self.require_subtype(found, hole))?;
                Ok(meta.ty)
            }

            (Op::Unit, []) => Ok(Type::UNIT),
            (Op::Number(digits), []) if is_numeral(digits.as_str()) => Ok(Type::NAT),
            (Op::Add, [Nat, Nat]) => Ok(Type::NAT),
            (Op::Pair, [_, _]) => self.make_type(Product(types[0], types[1])),
            (Op::Fst, &[Product(ty, _)]) | (Op::Snd, &[Product(_, ty)]) => Ok(ty),
            (Op::Inl(right), [_]) => self.make_type(Sum(types[0], right)),
            (Op::Inr(left), [_]) => self.make_type(Sum(left, types[0])),
            (Op::Case, [Sum(..), _, _]) if is_value(types[1]) => self.join(types[1], types[2]),
            (Op::Absurd(ty), [Empty]) if is_value(ty) => Ok(ty),
            (Op::Thunk, [_]) => self.make_type(Thunk(types[0])),

            (Op::Mapping(from), [_]) => self.make_type(Map(from, types[0])),
            (Op::At, &[Map(from, to), _]) => self.require_subtype(types[1], from).map(|()| to),
            (Op::Construct(index, ty), [_]) if matches!(self.type_node(ty), Data(..)) => self
                .payload(ty, index as usize)
                .and_then(|payload| self.require_subtype(types[0], payload))
                .map(|()| ty),
            (Op::Match, [Data(..) | Nat, _, ..]) if self.alternatives(types[0]) == Some(children.len() - 1) => {
                let arms = children[2..].iter().try_fold(types[1], |all, &(arm, _)| self.join(all, arm))?;
                if self.sort(arms) == Sort::Value { Ok(arms) } else { Err(Refusal::IllTyped) }
            }
            (Op::Call(definition, arguments), _) => self.type_of_call(definition, arguments, children),

            (Op::Force, &[Thunk(ty)]) => Ok(ty),
            (Op::Return, [_]) => self.make_type(Returner(Effects::NONE, types[0])),
            (Op::To, &[Returner(effects, _), _]) => self.after(effects, types[1]),
            (Op::Need, [Returner(..), _]) if is_computation(types[1]) => Ok(types[1]),
            (Op::Lambda(from), [_]) => self.make_type(Function(from, types[0])),
            (Op::Apply, &[Function(from, to), _]) => self.require_subtype(types[1], from).map(|()| to),
            (Op::Both, [_, _]) => self.make_type(With(types[0], types[1])),
            (Op::First, &[With(ty, _)]) | (Op::Second, &[With(_, ty)]) => Ok(ty),
            (Op::Top, []) => Ok(Type::TOP),

            (Op::Diverge(ty), []) | (Op::Error(ty), [ErrorName]) => self.after(op.effect(), ty),
            (Op::Print, [Line, _]) | (Op::Read, [Cell(_), _]) => self.after(op.effect(), types[1]),
            (Op::Write, &[Cell(content), _, _]) if types[1] == content => self.after(op.effect(), types[2]),
            (Op::Choose, [_, _]) => self.join(types[0], types[1]).and_then(|ty| self.after(op.effect(), ty)),
            (Op::Rec(ty), [_]) | (Op::Unrolled(ty), [Nat, _]) => {
                let own = self.after(op.effect(), types[children.len() - 1])?;
                self.require_subtype(own, ty).map(|()| ty)
            }
            // A jump may run anything.
            (Op::LetStack(ty), [_]) if self.is_subtype(types[0], ty) => self.after(self.top(), ty),
            (Op::ChangeStack(ty), &[Stack(takes), _]) if self.is_subtype(types[1], takes) => self.after(self.top(), ty),

            (Op::Text(_), []) | (Op::Show, [Nat]) | (Op::Join, [Line, Line]) => Ok(Type::LINE),
            (Op::ErrorName(_), []) => Ok(Type::ERROR_NAME),
            (Op::Cell(cell), []) => self.make_type(Cell(self.cell(cell).ty)),
            _ => Err(Refusal::IllTyped),
        }
    }
}

fn is_numeral(digits: &str) -> bool {
    digits == "0"
        || (!digits.is_empty() && !digits.starts_with('0') && digits.bytes().all(|byte| byte.is_ascii_digit()))
}
