//! Source types. Each part of a type carries the effect of running it.

use super::data::DataType;
use crate::kernel::Effects;
use crate::name::Name;
use crate::stack::deep;
use crate::syntax::TypeClass;
use std::sync::Arc;

/// The most nodes that a source type may have, counted without sharing.
pub(crate) const MAX_SOURCE_TYPE_SIZE: usize = 4_096;

/// What a variable, an argument or a component stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Passing {
    Value,
    /// An expression, which is run at each use.
    Name,
    /// An expression, which is run at its first use.
    Need,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Ty {
    Unit,
    Bool,
    Nat,
    Abstract(Name, TypeClass),
    Formed(Former, Arc<[Effectful; 2]>),
    /// With its arguments.
    Data(Arc<(DataType, Vec<Effectful>)>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Former {
    Function,
    Product,
    Sum,
}

/// `<effects> ty`
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Effectful {
    pub(crate) effects: Effects,
    pub(crate) ty: Ty,
}

impl Former {
    pub(crate) fn is_contravariant(self, position: usize) -> bool {
        self == Self::Function && position == 0
    }
}

impl Ty {
    /// By value, arguments and components are values already, so only a function's result keeps its effect.
    pub(crate) fn formed(passing: Passing, former: Former, mut parts: [Effectful; 2]) -> Self {
        if passing == Passing::Value {
            parts[0].effects = Effects::NONE;
            if former != Former::Function {
                parts[1].effects = Effects::NONE;
            }
        }
        Self::Formed(former, Arc::new(parts))
    }

    pub(crate) fn data(passing: Passing, data: DataType, mut arguments: Vec<Effectful>) -> Self {
        arguments.iter_mut().filter(|_| passing == Passing::Value).for_each(|own| own.effects = Effects::NONE);
        Self::Data(Arc::new((data, arguments)))
    }

    /// The same former over other parts. `map` is told the position of each.
    fn map_parts(&self, passing: Passing, mut map: impl FnMut(usize, &Effectful) -> Effectful) -> Self {
        let mut part = |position: usize| deep(|| map(position, &self.parts()[position]));
        match self {
            Self::Formed(former, _) => Self::formed(passing, *former, [0, 1].map(part)),
            Self::Data(applied) => {
                Self::data(passing, applied.0.clone(), (0..applied.1.len()).map(&mut part).collect())
            }
            other => other.clone(),
        }
    }

    pub(crate) fn with(self, effects: Effects) -> Effectful {
        Effectful { effects, ty: self }
    }

    /// The word by which a translation's table knows this type's clause.
    pub(crate) fn key(&self) -> &'static str {
        match self {
            Self::Unit => "unit",
            Self::Bool => "bool",
            Self::Nat => "nat",
            Self::Abstract(name, _) => name.as_str(),
            Self::Formed(Former::Function, _) => "A -> B",
            Self::Formed(Former::Product, _) => "A * B",
            Self::Formed(Former::Sum, _) => "A + B",
            Self::Data(applied) => applied.0.name.as_str(),
        }
    }

    pub(crate) fn parts(&self) -> &[Effectful] {
        match self {
            Self::Formed(_, parts) => &parts[..],
            Self::Data(applied) => &applied.1,
            _ => &[],
        }
    }

    pub(crate) fn abstract_name(&self) -> Option<Name> {
        if let Self::Abstract(name, _) = *self { Some(name) } else { None }
    }

    /// Whether a part of it is a type that inference made up, since nothing constrained it.
    pub(crate) fn is_open(&self) -> bool {
        let mut found = false;
        self.walk(&mut |part| found |= part.abstract_name().is_some_and(|name| name.as_str().contains('₀')));
        found
    }

    /// Adds what each abstract type in this one is in `instance`.
    pub(crate) fn match_with(&self, instance: &Self, chosen: &mut Vec<(Name, Self)>) {
        chosen.extend(self.abstract_name().map(|name| (name, instance.clone())));
        self.parts()
            .iter()
            .zip(instance.parts())
            .for_each(|(own, other)| deep(|| own.ty.match_with(&other.ty, chosen)));
    }

    pub(crate) fn is_base(&self) -> bool {
        matches!(self, Self::Unit | Self::Bool | Self::Nat)
    }

    fn map_effects(&self, passing: Passing, is_input: bool, map: &mut dyn FnMut(Slot) -> Effects) -> Self {
        let is_function = matches!(self, Self::Formed(Former::Function, _));
        self.map_parts(Passing::Name, |position, Effectful { effects, ty }| {
            let is_input = is_input != (is_function && position == 0);
            let is_meant = passing != Passing::Value || (is_function && position == 1);
            let effects = if is_meant { map(Slot { effects: *effects, ty, is_input }) } else { *effects };
            ty.map_effects(passing, is_input, map).with(effects)
        })
    }

    /// Visits this type and every type in it.
    pub(crate) fn walk(&self, visit: &mut impl FnMut(&Self)) {
        visit(self);
        self.parts().iter().for_each(|part| deep(|| part.ty.walk(visit)));
    }

    pub(crate) fn is_subtype(&self, wide: &Self) -> bool {
        let former = match (self, wide) {
            (Self::Formed(former, _), Self::Formed(other, _)) if former == other => *former,
            (Self::Data(one), Self::Data(other)) if one.0 == other.0 => Former::Product,
            _ => return self == wide,
        };
        self.parts().iter().zip(wide.parts()).enumerate().all(|(position, (part, wider))| {
            let (less, more) = if former.is_contravariant(position) { (wider, part) } else { (part, wider) };
            less.effects.within(more.effects) && deep(|| less.ty.is_subtype(&more.ty))
        })
    }
}

/// A place in a type where an effect is written.
pub(crate) struct Slot<'a> {
    pub(crate) effects: Effects,
    pub(crate) ty: &'a Ty,
    /// Whether it stands to the left of an odd number of arrows.
    pub(crate) is_input: bool,
}

impl Effectful {
    /// The type with each effect that means something under `passing` replaced, from left to right.
    pub(crate) fn map_effects(&self, passing: Passing, map: &mut dyn FnMut(Slot) -> Effects) -> Self {
        let effects = map(Slot { effects: self.effects, ty: &self.ty, is_input: false });
        self.ty.map_effects(passing, false, map).with(effects)
    }

    /// Puts a type in place of each abstract type that `chosen` names.
    pub(crate) fn instantiate(&self, chosen: &[(Name, Ty)]) -> Self {
        let ty = match &self.ty {
            Ty::Abstract(name, _) => {
                chosen.iter().find(|(other, _)| other == name).map_or(&self.ty, |(_, ty)| ty).clone()
            }
            other => other.map_parts(Passing::Name, |_, part| part.instantiate(chosen)),
        };
        ty.with(self.effects)
    }

    /// A definition's type, as it is read under `passing` where the effects in use are `top`.
    pub(crate) fn within(&self, passing: Passing, top: Effects) -> Self {
        self.ty.map_parts(passing, |_, part| part.within(passing, top)).with(self.effects & top)
    }
}
