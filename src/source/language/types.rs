//! Source types. Each part of a type carries the effect of running it.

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
        }
    }

    pub(crate) fn parts(&self) -> &[Effectful] {
        if let Self::Formed(_, parts) = self { &parts[..] } else { &[] }
    }

    pub(crate) fn abstract_name(&self) -> Option<Name> {
        if let Self::Abstract(name, _) = *self { Some(name) } else { None }
    }

    pub(crate) fn is_base(&self) -> bool {
        matches!(self, Self::Unit | Self::Bool | Self::Nat)
    }

    fn map_effects(&self, passing: Passing, is_input: bool, map: &mut dyn FnMut(Slot) -> Effects) -> Self {
        let Self::Formed(former, parts) = self else { return self.clone() };
        let part = |position: usize| {
            let (Effectful { effects, ty }, is_input) =
                (&parts[position], is_input != former.is_contravariant(position));
            let is_meant = passing != Passing::Value || (*former == Former::Function && position == 1);
            let effects = if is_meant { map(Slot { effects: *effects, ty, is_input }) } else { *effects };
            deep(|| ty.map_effects(passing, is_input, map)).with(effects)
        };
        Self::Formed(*former, Arc::new([0, 1].map(part)))
    }

    /// Visits this type and every type in it.
    pub(crate) fn walk(&self, visit: &mut impl FnMut(&Self)) {
        visit(self);
        self.parts().iter().for_each(|part| deep(|| part.ty.walk(visit)));
    }

    pub(crate) fn is_subtype(&self, wide: &Self) -> bool {
        let (Self::Formed(former, parts), Self::Formed(other, wider)) = (self, wide) else { return self == wide };
        let part_fits = |position: usize| {
            let (part, wider) = (&parts[position], &wider[position]);
            let (less, more) = if former.is_contravariant(position) { (wider, part) } else { (part, wider) };
            less.effects.within(more.effects) && deep(|| less.ty.is_subtype(&more.ty))
        };
        former == other && part_fits(0) && part_fits(1)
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
            Ty::Formed(former, parts) => {
                Ty::Formed(*former, Arc::new(parts.each_ref().map(|part| deep(|| part.instantiate(chosen)))))
            }
            base => base.clone(),
        };
        ty.with(self.effects)
    }
}
