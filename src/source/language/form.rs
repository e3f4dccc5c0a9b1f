//! The forms of source expressions.

use super::data::DataType;
use super::definition::Definition;
use super::types::Ty;
use super::world::World;
use crate::elaborate::Theory;
use crate::kernel::Effects;
use crate::name::Name;
use crate::syntax::Side;
use num_bigint::BigUint;
use std::ops::Range;

/// A form's children are its operands, in the order in which they are written.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) enum Form {
    Var(usize),
    /// One of a statement's variables, by its position. The children fill its holes.
    Meta(usize),
    /// A part of a program that the search has yet to write. It sees every variable around it.
    Hole(usize),
    #[default]
    Unit,
    Bool(bool),
    Number(BigUint),
    Add,
    Pair,
    Project(Side),
    Inject(Side),
    Lambda,
    Apply,
    Let,
    LetStrict,
    If,
    Case,
    Unpair,
    /// The constructor at this position.
    Construct(DataType, u32),
    /// A `case` with one arm for each constructor, in order.
    Match(DataType),
    /// `case e of {0. e1 | m + 1. e2}`
    Count,
    /// Its variable stands for the whole expression, unshared, under every strategy.
    Rec,
    Defined(Definition),
    /// Its variable names the evaluation context, and can stand only after `throw`.
    Callcc,
    /// That variable, and what is run in its context.
    Throw,
    /// In the search only: a jump to the end of the program, which has this type.
    Exit(Ty),
    Diverge,
    Error(&'static str),
    Print(&'static str),
    Choose,
    Read(Name),
    Write(Name),
    /// Inference supplies the effect if it is not written.
    Ascribe(Ty, Option<Effects>),
    /// `e1 to y. e2`, in obligations only: an evaluation context around `e1`, as ECBPV sees one.
    Then,
}

impl Form {
    /// Which of the node's binders the child at `position` is under.
    pub(crate) fn binds(&self, position: usize) -> Range<usize> {
        match (self, position) {
            (Self::Lambda | Self::Read(_), 0) | (Self::Let | Self::LetStrict | Self::Then | Self::Case, 1) => 0..1,
            (Self::Case, 2) => 1..2,
            (Self::Rec | Self::Callcc, 0) | (Self::Count, 2) => 0..1,
            (Self::Match(data), 1..) => data.constructors[position - 1].binders.clone(),
            (Self::Unpair, 1) => 0..2,
            _ => 0..0,
        }
    }

    /// The effect that the form itself has.
    pub(crate) fn effect(&self) -> Effects {
        match self {
            Self::Diverge | Self::Rec => Effects::DIVERGE,
            Self::Error(_) => Effects::ERROR,
            Self::Print(_) => Effects::PRINT,
            Self::Choose => Effects::CHOOSE,
            Self::Callcc | Self::Throw | Self::Exit(_) => Effects::CONTROL,
            Self::Read(_) => Effects::READ,
            Self::Write(_) => Effects::WRITE,
            _ => Effects::NONE,
        }
    }

    /// The theory that it needs, if that is not in use.
    pub(crate) fn missing_theory(&self, world: &World) -> Option<Theory> {
        match self {
            Self::Rec => Some(Theory::Rec).filter(|_| !world.has_recursion()),
            _ => Theory::of(self.effect().without(world.top())),
        }
    }

    /// The name of the clause that translates this form, if it needs one.
    pub(crate) fn key(&self) -> Option<&'static str> {
        Some(match self {
            Self::Meta(_) | Self::Hole(_) | Self::Ascribe(..) | Self::Then | Self::Defined(_) => return None,
            Self::Var(_) => "variable",
            Self::Unit => "unit",
            Self::Bool(true) => "true",
            Self::Bool(false) => "false",
            Self::Number(_) => "numeral",
            Self::Add => "add",
            Self::Pair => "pair",
            Self::Project(Side::First) => "fst",
            Self::Project(Side::Second) => "snd",
            Self::Inject(Side::First) => "inl",
            Self::Inject(Side::Second) => "inr",
            Self::Lambda => "lambda",
            Self::Apply => "apply",
            Self::Let => "let",
            Self::LetStrict => "let_strict",
            Self::If => "if",
            Self::Case => "case",
            Self::Unpair => "unpair",
            Self::Construct(..) => "constructor",
            Self::Match(_) => "match",
            Self::Count => "case_nat",
            Self::Rec => "rec",
            Self::Callcc => "callcc",
            Self::Throw | Self::Exit(_) => "throw",
            Self::Diverge => "diverge",
            Self::Error(_) => "error",
            Self::Print(_) => "print",
            Self::Choose => "choose",
            Self::Read(_) => "read",
            Self::Write(_) => "write",
        })
    }
}
