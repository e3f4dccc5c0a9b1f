//! Sets of effects. Every other algebra reaches the kernel as the operations that a grade allows.

use std::ops::{BitAnd, BitOr};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Effects(u8);

impl Effects {
    pub(crate) const NONE: Self = Self(0);
    pub(crate) const DIVERGE: Self = Self(1);
    pub(crate) const ERROR: Self = Self(2);
    pub(crate) const PRINT: Self = Self(4);
    pub(crate) const CHOOSE: Self = Self(8);
    pub(crate) const READ: Self = Self(16);
    pub(crate) const WRITE: Self = Self(32);
    pub(crate) const CONTROL: Self = Self(64);
    pub(crate) const ALL: Self = Self(127);

    pub(crate) const NAMED: [(&'static str, Self); 7] = [
        ("diveff", Self::DIVERGE),
        ("error", Self::ERROR),
        ("print", Self::PRINT),
        ("choose", Self::CHOOSE),
        ("read", Self::READ),
        ("write", Self::WRITE),
        ("control", Self::CONTROL),
    ];

    pub(crate) fn named(name: &str) -> Option<Self> {
        Self::NAMED.iter().find(|(known, _)| *known == name).map(|&(_, effect)| effect)
    }

    pub(crate) fn names(self) -> impl Iterator<Item = &'static str> {
        Self::NAMED.into_iter().filter(move |&(_, effect)| effect.within(self)).map(|(name, _)| name)
    }

    pub(crate) fn within(self, bound: Self) -> bool {
        self.without(bound) == Self::NONE
    }

    pub(crate) fn without(self, other: Self) -> Self {
        Self(self.0 & !other.0)
    }
}

impl BitOr for Effects {
    type Output = Self;
    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

impl BitAnd for Effects {
    type Output = Self;
    fn bitand(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }
}
