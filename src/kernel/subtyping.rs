//! The order on types, and the action of effects on them.

use super::TypeNode::*;
use super::{Class, Effects, Refusal, Store, Type};
use crate::stack::deep;

impl Store {
    #[inline]
    pub(crate) fn is_subtype(&self, narrow: Type, wide: Type) -> bool {
        narrow == wide || deep(|| self.is_proper_subtype(narrow, wide))
    }

    fn is_proper_subtype(&self, narrow: Type, wide: Type) -> bool {
        match (self.type_node(narrow), self.type_node(wide)) {
            (Returner(less, narrow), Returner(more, wide)) => less.within(more) && self.is_subtype(narrow, wide),
            (Function(takes, narrow), Function(given, wide)) | (Map(takes, narrow), Map(given, wide)) => {
                self.is_subtype(given, takes) && self.is_subtype(narrow, wide)
            }
            (Thunk(narrow), Thunk(wide)) => self.is_subtype(narrow, wide),
            (Data(one, narrow), Data(other, wide)) => one == other && self.is_subtype(narrow, wide),
            (Product(narrow1, narrow2), Product(wide1, wide2))
            | (Sum(narrow1, narrow2), Sum(wide1, wide2))
            | (With(narrow1, narrow2), With(wide1, wide2)) => {
                self.is_subtype(narrow1, wide1) && self.is_subtype(narrow2, wide2)
            }
            _ => false,
        }
    }

    #[inline]
    pub(crate) fn require_subtype(&self, found: Type, expected: Type) -> Result<(), Refusal> {
        if self.is_subtype(found, expected) { Ok(()) } else { Err(Refusal::Mismatch) }
    }

    pub(crate) fn join(&mut self, one: Type, other: Type) -> Result<Type, Refusal> {
        self.bound(one, other, true)
    }

    pub(crate) fn meet(&mut self, one: Type, other: Type) -> Result<Type, Refusal> {
        self.bound(one, other, false)
    }

    fn bound(&mut self, one: Type, other: Type, upper: bool) -> Result<Type, Refusal> {
        if one == other {
            return Ok(one);
        }
        let nodes = (self.type_node(one), self.type_node(other));
        let mut part = |one: Type, other: Type, upper: bool| deep(|| self.bound(one, other, upper));
        let node = match nodes {
            (Returner(these, one), Returner(those, other)) => {
                Returner(if upper { these | those } else { these & those }, part(one, other, upper)?)
            }
            (Function(from1, to1), Function(from2, to2)) => {
                Function(part(from1, from2, !upper)?, part(to1, to2, upper)?)
            }
            (Thunk(one), Thunk(other)) => Thunk(part(one, other, upper)?),
            (Map(from1, to1), Map(from2, to2)) => Map(part(from1, from2, !upper)?, part(to1, to2, upper)?),
            (Data(data, one), Data(same, other)) if data == same => Data(data, part(one, other, upper)?),
            (Product(fst1, snd1), Product(fst2, snd2)) => Product(part(fst1, fst2, upper)?, part(snd1, snd2, upper)?),
            (Sum(fst1, snd1), Sum(fst2, snd2)) => Sum(part(fst1, fst2, upper)?, part(snd1, snd2, upper)?),
            (With(fst1, snd1), With(fst2, snd2)) => With(part(fst1, fst2, upper)?, part(snd1, snd2, upper)?),
            _ => return Err(Refusal::Mismatch),
        };
        self.make_type(node)
    }

    /// The type of this skeleton with the effects `positive` where it gives, and `negative` where it takes.
    pub(crate) fn regrade(&mut self, ty: Type, positive: Effects, negative: Effects) -> Result<Type, Refusal> {
        let node = match self.type_node(ty) {
            _ if self.is_ground(ty) => return Ok(ty),
            Stack(_) => return Ok(ty),
            Returner(_, result) => Returner(positive, deep(|| self.regrade(result, positive, negative))?),
            Function(from, to) => {
                deep(|| Ok(Function(self.regrade(from, negative, positive)?, self.regrade(to, positive, negative)?)))?
            }
            Map(from, to) => {
                deep(|| Ok(Map(self.regrade(from, negative, positive)?, self.regrade(to, positive, negative)?)))?
            }
            other => other.try_map(|part| deep(|| self.regrade(part, positive, negative)))?,
        };
        self.make_type(node)
    }

    /// `<effects>C`: the type of a computation that first has these effects and then goes on as `ty`.
    pub(crate) fn after(&mut self, effects: Effects, ty: Type) -> Result<Type, Refusal> {
        let node = match self.type_node(ty) {
            Returner(own, _) if effects.within(own) => return Ok(ty),
            Returner(own, result) => Returner(effects | own, result),
            Function(from, to) => Function(from, deep(|| self.after(effects, to))?),
            node @ (With(..) | Top) => node.try_map(|part| deep(|| self.after(effects, part)))?,
            Abstract(super::Abstract { class: Class::Computation(top), .. })
                if effects.within(top) || Effects::CONTROL.within(top) =>
            {
                return Ok(ty);
            }
            _ => return Err(Refusal::IllFormedType),
        };
        self.make_type(node)
    }

    /// Where an equation holds, given that it holds at `proved` and that both its sides have the type `sides`.
    ///
    /// What the sides give is read off their own type. What they take must stay as narrow as it was
    /// anywhere in the proof, since a principle may have relied on it.
    pub(super) fn tighten(&mut self, proved: Type, sides: Type) -> Result<Type, Refusal> {
        if proved == sides {
            return Ok(sides);
        }
        let nodes = (self.type_node(proved), self.type_node(sides));
        let mut part = |proved: Type, sides: Type| deep(|| self.tighten(proved, sides));
        let node = match nodes {
            (Returner(_, proved), Returner(effects, sides)) => Returner(effects, part(proved, sides)?),
            (Thunk(proved), Thunk(sides)) => Thunk(part(proved, sides)?),
            (Product(fst1, snd1), Product(fst2, snd2)) => Product(part(fst1, fst2)?, part(snd1, snd2)?),
            (Sum(fst1, snd1), Sum(fst2, snd2)) => Sum(part(fst1, fst2)?, part(snd1, snd2)?),
            (With(fst1, snd1), With(fst2, snd2)) => With(part(fst1, fst2)?, part(snd1, snd2)?),
            (Function(from1, to1), Function(from2, to2)) => {
                let to = part(to1, to2)?;
                Function(self.meet(from1, from2)?, to)
            }
            (Map(from1, to1), Map(from2, to2)) => {
                let to = part(to1, to2)?;
                Map(self.meet(from1, from2)?, to)
            }
            (Data(data, proved), Data(same, sides)) if data == same => Data(data, part(proved, sides)?),
            _ => return Err(Refusal::Mismatch),
        };
        self.make_type(node)
    }
}
