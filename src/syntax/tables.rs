//! Translations, strategies and models as they were written, and the claims about a whole one.

use super::{Decl, Expr, Ident, Type};

/// `translation NAME [extends BASE] [by STRATEGY] { clause; ... }`
#[derive(Clone, Debug)]
pub(crate) struct Translation {
    pub(crate) name: Ident,
    pub(crate) base: Option<Ident>,
    pub(crate) strategy: Option<Ident>,
    pub(crate) clauses: Vec<Clause>,
}

/// A source pattern and what it becomes.
#[derive(Clone, Debug)]
pub(crate) enum Clause {
    /// `expr <f> A : F<f> [[A]]`
    Expression(Type, Type),
    /// `var <f> A : U F<f> [[A]]`
    Variable(Type, Type),
    /// `type [[A * B]] = [[A]] * [[B]]`
    Type(Type, Type),
    /// `[[fst e]] = [[e]] #1`
    Term(Expr, Expr),
    /// `run e = [[e]] (thunk \x. return x)`
    Run(Ident, Expr),
    /// `algebra C : E => [[C]]`, in a model
    Algebra(Type, Type),
    /// `algebra [[F A]] = \e. inr e`, in a model
    Structure(Type, Expr),
    /// A `type`, `data` or `def` of a model's own.
    Declaration(Box<Decl>),
}

#[derive(Clone, Debug)]
pub(crate) struct Strategy {
    pub(crate) name: Ident,
    pub(crate) base: Option<Ident>,
    /// The word after `passes`.
    pub(crate) passing: Option<Ident>,
    /// Each form, with the operands that run.
    pub(crate) lines: Vec<(Expr, Vec<Ident>)>,
}

#[derive(Clone, Debug)]
pub(crate) struct Model {
    pub(crate) name: Ident,
    pub(crate) base: Option<Ident>,
    pub(crate) clauses: Vec<Clause>,
}

/// `sound T`, `adequate T` or `agree S T`, perhaps after `refute`.
#[derive(Clone, Debug)]
pub(crate) struct Whole {
    pub(crate) is_denied: bool,
    pub(crate) question: Question,
    pub(crate) names: Vec<Ident>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Question {
    Sound,
    Adequate,
    Agree,
}

impl Whole {
    /// Without its `refute`.
    pub(crate) fn title(&self) -> String {
        let word = ["sound", "adequate", "agree"][self.question as usize];
        self.names.iter().fold(word.to_owned(), |title, name| format!("{title} {}", name.name))
    }
}
