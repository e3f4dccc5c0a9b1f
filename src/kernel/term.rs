//! The term formers. Bound variables are de Bruijn indices that carry their type.

use super::{CellId, DefinitionId, Effects, MetaId, Type};
use crate::name::Name;
use smallvec::SmallVec;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Term(pub(super) u32);

pub(crate) type Children = SmallVec<[Term; 4]>;

/// Each former's comment lists its children. `x.` marks one that binds a variable.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Op {
    /// A value variable or, at a computation type, a need variable. Its binder must give a subtype.
    Var(u32, Type),
    /// What fills each hole.
    Meta(MetaId),
    Unit,
    /// Its decimal digits.
    Number(Name),
    /// V, W
    Add,
    /// V, W
    Pair,
    /// V
    Fst,
    /// V
    Snd,
    /// V. The type is the other summand.
    Inl(Type),
    /// V. The type is the other summand.
    Inr(Type),
    /// V, x. W1, y. W2
    Case,
    /// V
    Absurd(Type),
    /// M
    Thunk,
    /// V
    Force,
    /// V
    Return,
    /// M, x. N
    To,
    /// M, x. N
    Need,
    /// x. M. The type is that of `x`.
    Lambda(Type),
    /// M, V
    Apply,
    /// M, N
    Both,
    /// M
    First,
    /// M
    Second,
    Top,
    Diverge(Type),
    /// name
    Error(Type),
    /// line, M
    Print,
    /// M, N
    Choose,
    /// cell, x. M
    Read,
    /// cell, V, M
    Write,
    /// k. M. The type is the `C` of `k : stk C`.
    LetStack(Type),
    /// V, M
    ChangeStack(Type),
    /// A line that is this text.
    Text(Name),
    /// V: a line that is this number.
    Show,
    /// line, line
    Join,
    ErrorName(Name),
    Cell(CellId),
    /// V: the constructor at this position of this data type, with its fields as a tuple.
    Construct(u32, Type),
    /// V, and x. W for each constructor of its data type, or for `0` and `x + 1`
    Match,
    /// Its arguments. The type holds what the definition's abstract types stand for.
    Call(DefinitionId, Type),
    /// x. V. The type is that of `x`.
    Mapping(Type),
    /// V, W: a mapping and its argument.
    At,
    /// x. M. The type is the `C` of `x : U C`, and allows divergence.
    Rec(Type),
    /// V, x. M: the same recursion, which diverges once it has been unfolded `V` times.
    Unrolled(Type),
}

impl Term {
    /// How many terms its store had before it.
    pub(crate) fn position(self) -> usize {
        self.0 as usize
    }
}

impl Op {
    /// How many variables the child at this position binds: none or one.
    #[inline]
    pub(crate) fn binds(self, position: usize) -> u32 {
        u32::from(match self {
            Op::Lambda(_) | Op::LetStack(_) | Op::Mapping(_) | Op::Rec(_) => true,
            Op::Case | Op::Match | Op::To | Op::Need | Op::Read | Op::Unrolled(_) => position > 0,
            _ => false,
        })
    }

    /// The effect that the former itself has.
    pub(crate) fn effect(self) -> Effects {
        match self {
            Op::Diverge(_) | Op::Rec(_) | Op::Unrolled(_) => Effects::DIVERGE,
            Op::Error(_) => Effects::ERROR,
            Op::Print => Effects::PRINT,
            Op::Choose => Effects::CHOOSE,
            Op::Read => Effects::READ,
            Op::Write => Effects::WRITE,
            Op::LetStack(_) | Op::ChangeStack(_) => Effects::CONTROL,
            _ => Effects::NONE,
        }
    }

    /// Whether the effects in its annotation say nothing, so that the least ones are kept.
    #[inline]
    pub(super) fn only_supplies_a_skeleton(self) -> bool {
        matches!(self, Op::Inl(_) | Op::Inr(_) | Op::Absurd(_) | Op::Diverge(_) | Op::Error(_) | Op::ChangeStack(_))
    }

    #[inline]
    pub(crate) fn annotation(mut self) -> Option<Type> {
        self.annotation_mut().copied()
    }

    /// The same former with another annotation, if it has one.
    #[inline]
    pub(crate) fn annotated(mut self, ty: Type) -> Self {
        if let Some(annotation) = self.annotation_mut() {
            *annotation = ty;
        }
        self
    }

    #[inline]
    fn annotation_mut(&mut self) -> Option<&mut Type> {
        use Op::*;
        match self {
            Var(_, ty) | Inl(ty) | Inr(ty) | Absurd(ty) | Lambda(ty) => Some(ty),
            Diverge(ty) | Error(ty) | LetStack(ty) | ChangeStack(ty) => Some(ty),
            Construct(_, ty) | Call(_, ty) | Mapping(ty) | Rec(ty) | Unrolled(ty) => Some(ty),
            _ => None,
        }
    }
}
