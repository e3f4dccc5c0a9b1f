//! Data types. A declaration first says how the type behaves, and its constructors are then checked against that.
//! Until they are, the type has no constructor and no match.

use crate::kernel::{Class, Effects, Refusal, Sort, Store, Type, TypeNode};
use crate::name::Name;
use crate::stack::deep;
use smallvec::SmallVec;
use std::sync::Arc;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct DataId(u32);

#[derive(Clone)]
pub(crate) struct Data {
    pub(crate) name: Name,
    /// Ground abstract types, so that what the fields have besides them shows.
    pub(crate) parameters: Vec<Type>,
    pub(crate) profile: Profile,
    pub(crate) constructors: Vec<Constructor>,
}

#[derive(Clone)]
pub(crate) struct Constructor {
    pub(crate) name: Name,
    pub(crate) fields: Vec<Type>,
}

/// What a type's fields come to, apart from its arguments.
#[derive(Clone, PartialEq)]
pub(crate) struct Profile {
    /// Of each parameter.
    pub(crate) usages: Vec<Usage>,
    pub(crate) is_ground: bool,
    pub(crate) mentions: Effects,
    /// Those of its mentions that stand on an `F`.
    pub(crate) written: Effects,
}

/// Where in a type something stands.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) struct Usage {
    pub(crate) gives: bool,
    pub(crate) takes: bool,
    /// To the left of any arrow, or under `stk`.
    pub(crate) is_not_strict: bool,
}

impl Usage {
    const PLAIN: Self = Self { gives: true, takes: false, is_not_strict: false };
    const ARGUMENT: Self = Self { gives: false, takes: true, is_not_strict: true };
    const STACK: Self = Self { gives: true, takes: true, is_not_strict: true };

    fn or(self, other: Self) -> Self {
        let is_not_strict = self.is_not_strict || other.is_not_strict;
        Self { gives: self.gives || other.gives, takes: self.takes || other.takes, is_not_strict }
    }

    /// That of something which stands so in a part that stands as `outer`.
    fn inside(self, outer: Self) -> Self {
        let gives = (self.gives && outer.gives) || (self.takes && outer.takes);
        let takes = (self.gives && outer.takes) || (self.takes && outer.gives);
        Self { gives, takes, is_not_strict: (gives || takes) && (self.is_not_strict || outer.is_not_strict) }
    }
}

impl Store {
    pub(crate) fn declare_data(&mut self, name: Name, parameters: Vec<Type>, profile: Profile) -> DataId {
        Arc::make_mut(&mut self.data).push(Data { name, parameters, profile, constructors: Vec::new() });
        DataId(self.data.len() as u32 - 1)
    }

    /// Gives their constructors to types that may mention each other, and otherwise only types that have theirs.
    pub(crate) fn define_data(&mut self, group: Vec<(DataId, Vec<Constructor>)>) -> Result<(), Refusal> {
        let is_open =
            |ty: Type| matches!(self.type_node(ty), TypeNode::Data(data, _) if self.data(data).constructors.is_empty());
        let is_own = |ty: Type| self.arguments(ty).is_some_and(|(data, _)| group.iter().any(|(own, _)| *own == data));
        for (data, constructors) in &group {
            let Data { parameters, profile, constructors: earlier, .. } = self.data(*data);
            let is_variable =
                |&ty: &Type| matches!(self.type_node(ty), TypeNode::Abstract(own) if own.class == Class::Ground);
            let is_foreign = |ty: Type| match self.type_node(ty) {
                TypeNode::Abstract(_) => !parameters.contains(&ty),
                _ => is_open(ty) && !is_own(ty),
            };
            let is_field = |&field: &Type| {
                self.sort(field) == Sort::Value
                    && !self.has_part(field, &is_foreign)
                    && !self.usage(field, &is_own).is_not_strict
            };
            let is_sound = earlier.is_empty()
                && parameters.iter().enumerate().all(|(at, ty)| is_variable(ty) && !parameters[..at].contains(ty))
                && !constructors.is_empty()
                && constructors.iter().flat_map(|constructor| &constructor.fields).all(is_field)
                && *profile == self.profile(parameters, constructors);
            is_sound.then_some(()).ok_or(Refusal::IllFormedData)?;
        }
        for (data, constructors) in group {
            Arc::make_mut(&mut self.data)[data.0 as usize].constructors = constructors;
        }
        Ok(())
    }

    pub(crate) fn data(&self, data: DataId) -> &Data {
        &self.data[data.0 as usize]
    }

    /// Those that have constructors, oldest first.
    pub(crate) fn data_types(&self) -> impl Iterator<Item = DataId> {
        (0..self.data.len() as u32).map(DataId).filter(|&data| !self.data(data).constructors.is_empty())
    }

    pub(crate) fn profile(&self, parameters: &[Type], constructors: &[Constructor]) -> Profile {
        let fields = || constructors.iter().flat_map(|constructor| constructor.fields.iter().copied());
        let usage = |&parameter: &Type| {
            fields().fold(Usage::default(), |all, field| all.or(self.usage(field, &|ty| ty == parameter)))
        };
        Profile {
            usages: parameters.iter().map(usage).collect(),
            is_ground: fields().all(|field| self.is_ground(field)),
            mentions: fields().fold(Effects::NONE, |all, field| all | self.mentions(field)),
            written: fields().fold(Effects::NONE, |all, field| all | self.written(field)),
        }
    }

    /// How the parts of `ty` that `is_wanted` picks stand in it.
    pub(crate) fn usage(&self, ty: Type, is_wanted: &dyn Fn(Type) -> bool) -> Usage {
        let parts: SmallVec<[(Type, Usage); 2]> = match (self.type_node(ty), self.arguments(ty)) {
            (_, Some((data, arguments))) => arguments.into_iter().zip(self.data(data).profile.usages.clone()).collect(),
            (TypeNode::Function(from, to) | TypeNode::Map(from, to), _) => {
                [(from, Usage::ARGUMENT), (to, Usage::PLAIN)].into()
            }
            (TypeNode::Stack(part), _) => [(part, Usage::STACK)].into_iter().collect(),
            (other, _) => other.parts().map(|(part, _)| (part, Usage::PLAIN)).collect(),
        };
        let own = if is_wanted(ty) { Usage::PLAIN } else { Usage::default() };
        parts.into_iter().fold(own, |all, (part, outer)| all.or(deep(|| self.usage(part, is_wanted)).inside(outer)))
    }

    pub(crate) fn has_part(&self, ty: Type, is_wanted: &dyn Fn(Type) -> bool) -> bool {
        is_wanted(ty) || self.type_node(ty).parts().any(|(part, _)| deep(|| self.has_part(part, is_wanted)))
    }

    /// The arguments are held as `X * … * unit`. Each `X` is `A` for a covariant parameter, `A => unit` for a
    /// contravariant one, and `stk (A -> top)` for one that is neither. So subtyping needs no rule for them.
    pub(crate) fn data_type(&mut self, data: DataId, arguments: &[Type]) -> Result<Type, Refusal> {
        let (usages, mut held) = (self.data(data).profile.usages.clone(), Type::UNIT);
        for (&argument, usage) in arguments.iter().zip(usages).rev() {
            let view = match (usage.gives, usage.takes) {
                (_, false) => argument,
                (false, true) => self.make_type(TypeNode::Map(argument, Type::UNIT))?,
                (true, true) => {
                    let function = self.make_type(TypeNode::Function(argument, Type::TOP))?;
                    self.make_type(TypeNode::Stack(function))?
                }
            };
            held = self.make_type(TypeNode::Product(view, held))?;
        }
        self.make_type(TypeNode::Data(data, held))
    }

    pub(crate) fn arguments(&self, ty: Type) -> Option<(DataId, SmallVec<[Type; 2]>)> {
        let TypeNode::Data(data, held) = self.type_node(ty) else { return None };
        Some((data, self.unpacked(data, held)?))
    }

    pub(in crate::kernel) fn unpacked(&self, data: DataId, mut held: Type) -> Option<SmallVec<[Type; 2]>> {
        let mut arguments = SmallVec::new();
        for usage in &self.data(data).profile.usages {
            let TypeNode::Product(view, rest) = self.type_node(held) else { return None };
            arguments.push(match (usage.gives, usage.takes, self.type_node(view)) {
                (_, false, _) => view,
                (false, true, TypeNode::Map(argument, Type::UNIT)) => argument,
                (true, true, TypeNode::Stack(function))
                    if let TypeNode::Function(argument, Type::TOP) = self.type_node(function) =>
                {
                    argument
                }
                _ => return None,
            });
            held = rest;
        }
        (held == Type::UNIT).then_some(arguments)
    }

    /// In how many ways a value of this type can be made, if they can be listed.
    pub(crate) fn alternatives(&self, ty: Type) -> Option<usize> {
        match self.type_node(ty) {
            TypeNode::Empty => Some(0),
            TypeNode::Product(..) => Some(1),
            TypeNode::Sum(..) | TypeNode::Nat => Some(2),
            TypeNode::Data(data, _) => Some(self.data(data).constructors.len()).filter(|&count| count > 0),
            _ => None,
        }
    }

    /// What the way at `index` is made from.
    pub(crate) fn fields(&mut self, ty: Type, index: usize) -> Result<SmallVec<[Type; 4]>, Refusal> {
        let fields: &[Type] = match (self.type_node(ty), index) {
            (TypeNode::Product(first, second), 0) => &[first, second],
            (TypeNode::Sum(part, _), 0) | (TypeNode::Sum(_, part), 1) => &[part],
            (TypeNode::Nat, 0) => &[],
            (TypeNode::Nat, 1) => &[Type::NAT],
            _ => {
                let ((data, arguments), all) = (self.arguments(ty).ok_or(Refusal::IllTyped)?, Arc::clone(&self.data));
                let Data { parameters, constructors, .. } = &all[data.0 as usize];
                let fields = constructors.get(index).ok_or(Refusal::IllTyped)?.fields.iter();
                return fields
                    .map(|&field| self.substitute_types(field, parameters, &arguments, Effects::ALL))
                    .collect();
            }
        };
        Ok(fields.into())
    }

    /// Those fields as one tuple.
    pub(crate) fn payload(&mut self, ty: Type, index: usize) -> Result<Type, Refusal> {
        let mut fields = self.fields(ty, index)?.into_iter().rev();
        let last = fields.next().unwrap_or(Type::UNIT);
        fields.try_fold(last, |rest, field| self.make_type(TypeNode::Product(field, rest)))
    }
}
