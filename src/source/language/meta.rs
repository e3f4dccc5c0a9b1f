//! The variables of a statement or of a rule.

use super::types::{Effectful, Ty};
use crate::name::Name;
use crate::syntax::Span;

/// In a rule, a hole of this name takes `\t. throw k t`. It gives the metavariable all uses of `k`.
pub(crate) const JUMP: &str = "jump";

#[derive(Clone, Debug)]
pub(crate) struct Meta {
    pub(crate) name: Name,
    pub(crate) span: Span,
    pub(crate) kind: MetaKind,
    pub(crate) holes: Vec<(Name, Effectful)>,
    pub(crate) ty: Effectful,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum MetaKind {
    Expression,
    Variable,
    /// An evaluation context of the strategy, with its one hole.
    Context,
    /// Any value of the strategy. By value, an obligation speaks of it as a variable.
    Value,
    /// By name or by need, the value that an operand has run to. An obligation speaks of it as `return w`.
    Result,
    Numeral,
    /// The numeral that the rule's other numerals add up to.
    Total,
    /// The numeral after the rule's other numeral.
    Successor,
}

impl Meta {
    /// Those of its holes, and then its own.
    pub(crate) fn types(&self) -> impl Iterator<Item = &Effectful> {
        self.holes.iter().map(|(_, ty)| ty).chain([&self.ty])
    }

    pub(crate) fn types_mut(&mut self) -> impl Iterator<Item = &mut Effectful> {
        self.holes.iter_mut().map(|(_, ty)| ty).chain([&mut self.ty])
    }

    pub(crate) fn instantiate(&self, chosen: &[(Name, Ty)]) -> Self {
        let holes = self.holes.iter().map(|(name, ty)| (*name, ty.instantiate(chosen))).collect();
        Self { holes, ty: self.ty.instantiate(chosen), ..*self }
    }
}

impl MetaKind {
    /// The name of the clause that translates such a metavariable, if it needs one.
    pub(crate) fn key(self) -> Option<&'static str> {
        match self {
            Self::Expression | Self::Context | Self::Result => None,
            Self::Variable | Self::Value => Some("variable"),
            Self::Numeral | Self::Total | Self::Successor => Some("numeral"),
        }
    }

    /// Whether a use of it is an expression that is translated as it stands.
    pub(crate) fn is_whole(self) -> bool {
        matches!(self, Self::Expression | Self::Context)
    }

    pub(crate) fn is_numeral(self) -> bool {
        matches!(self, Self::Numeral | Self::Total | Self::Successor)
    }

    pub(crate) fn is_variable(self) -> bool {
        matches!(self, Self::Variable | Self::Value)
    }
}
