//! Random source types with annotations. The only effect is `print`, so an annotation is `<>` or absent.

use crate::dice::Dice;
use std::fmt;
use std::rc::Rc;

#[derive(Clone, PartialEq)]
pub enum Ty {
    Unit,
    Bool,
    Nat,
    /// The claim's `A`.
    Abstract,
    /// By the sign that it is written with.
    Formed(&'static str, Rc<Annotated>, Rc<Annotated>),
}

#[derive(Clone, PartialEq)]
pub struct Annotated {
    pub pure: bool,
    pub ty: Ty,
}

pub const CONCRETE: &[Ty] = &[Ty::Bool, Ty::Bool, Ty::Nat, Ty::Unit];
pub const WITH_ABSTRACT: &[Ty] = &[Ty::Bool, Ty::Abstract, Ty::Abstract];

impl Ty {
    pub fn random(dice: &mut Dice, leaves: &[Ty], depth: u32) -> Ty {
        if depth == 0 || dice.one_in(2) {
            return dice.pick(leaves);
        }
        let sign = dice.pick(&["->", "->", "*", "*", "+"]);
        Ty::formed(sign, Annotated::random(dice, leaves, depth - 1), Annotated::random(dice, leaves, depth - 1))
    }

    pub fn formed(sign: &'static str, first: Annotated, second: Annotated) -> Ty {
        Ty::Formed(sign, first.into(), second.into())
    }

    pub fn annotated(&self, pure: bool) -> Annotated {
        Annotated { pure, ty: self.clone() }
    }
}

impl Annotated {
    pub fn random(dice: &mut Dice, leaves: &[Ty], depth: u32) -> Annotated {
        Ty::random(dice, leaves, depth).annotated(dice.one_in(2))
    }

    /// With `instance` for the abstract type.
    pub fn at(&self, instance: &Ty) -> Annotated {
        match &self.ty {
            Ty::Abstract => instance.annotated(self.pure),
            Ty::Formed(sign, first, second) => {
                Ty::formed(sign, first.at(instance), second.at(instance)).annotated(self.pure)
            }
            _ => self.clone(),
        }
    }

    /// Without the annotations that `dropped` picks.
    pub fn widened(&self, dropped: &mut impl FnMut() -> bool) -> Annotated {
        let ty = match &self.ty {
            Ty::Formed(sign, first, second) => Ty::formed(sign, first.widened(dropped), second.widened(dropped)),
            leaf => leaf.clone(),
        };
        ty.annotated(self.pure && !dropped())
    }
}

impl fmt::Display for Annotated {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let ty = match &self.ty {
            Ty::Unit => "unit".into(),
            Ty::Bool => "bool".into(),
            Ty::Nat => "nat".into(),
            Ty::Abstract => "A".into(),
            Ty::Formed(sign, first, second) => format!("({first} {sign} {second})"),
        };
        if self.pure { write!(out, "(<> {ty})") } else { out.write_str(&ty) }
    }
}
