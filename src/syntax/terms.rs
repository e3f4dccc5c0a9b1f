//! Terms and types as they were written.

use super::{Ident, Span};
use crate::name::Name;
use crate::stack::deep;
use num_bigint::BigUint;
use triomphe::Arc;

/// A bound variable. `_` has no name.
#[derive(Clone, Debug)]
pub(crate) struct Bind {
    pub(crate) name: Option<Name>,
    pub(crate) span: Span,
    pub(crate) ty: Option<Type>,
}

pub(crate) type Expr = Tree<ExprKind>;
pub(crate) type Type = Tree<TypeKind>;
pub(crate) type Pattern = Tree<PatternKind>;

/// A value, a computation or a source expression: they share one grammar.
#[derive(Clone, Debug, Default)]
pub(crate) enum ExprKind {
    Var(Name),
    /// `N[V, M]`
    Fill(Ident, Vec<Expr>),
    Number(BigUint),
    Bool(bool),
    #[default]
    Unit,
    Pair(Expr, Expr),
    Ascribe(Expr, Type),
    Prefix(Prefix, Expr),
    Add(Expr, Expr),
    Lambda(Bind, Expr),
    /// The function and its argument.
    Apply(Expr, Expr, Order),
    Project(Expr, Side, Order),
    /// `<M, N>`
    Both(Expr, Expr),
    /// `<get. M, put. N>`
    Record(Vec<(Ident, Expr)>),
    /// `M #get`
    Select(Expr, Ident, Order),
    /// `<>`
    Top,
    /// What is bound, the variable, and its scope.
    Bind(Binding, Expr, Bind, Expr),
    If(Expr, Expr, Expr),
    Case(Expr, Box<[(Bind, Expr); 2]>),
    /// `case V of {(x, y). M}`
    Unpair(Expr, Box<[Bind; 2]>, Expr),
    /// A `case` of any other shape. The first arm that fits is taken.
    Match(Expr, Vec<(Pattern, Expr)>),
    Diverge,
    Error(Ident),
    Print(Vec<Piece>, Expr),
    Choose(Expr, Expr),
    Read(Ident, Bind, Expr),
    Write(Ident, Expr, Expr),
    LetStack(Bind, Expr),
    /// `callcc k. e`, in the source language.
    Callcc(Bind, Expr),
    /// `rec x. M`, or `rec[V] x. M`
    Rec(Option<Expr>, Bind, Expr),
    ChangeStack(Expr, Expr),
    /// `[[ e ]]@T`. Only the clauses of a translation leave `T` out.
    Translate(Expr, Option<Ident>),
    /// Another spelling of the term inside.
    Spelt(Spelling, Expr),
    /// What an operation with no continuation gives: this value, which in ECBPV is returned.
    Implied(Expr),
    /// Holds the place of a right side where a statement is a named property.
    OtherSide,
    /// Never parsed: a subterm for the printer to point at.
    Marked(Expr),
    /// Never parsed: a subterm left out of a term too large to print.
    Elided,
}

#[derive(Clone, Debug, Default)]
pub(crate) enum PatternKind {
    /// A variable, `_`, or a constructor with no fields.
    Name(Option<Name>),
    Constructor(Ident, Vec<Pattern>),
    Injection(Side, Pattern),
    Bool(bool),
    Number(BigUint),
    /// `m + 2`
    Plus(Pattern, BigUint),
    #[default]
    Unit,
    Pair(Pattern, Pattern),
    Typed(Pattern, Type),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Prefix {
    Force,
    Fst,
    Snd,
    Inl,
    Inr,
    Absurd,
    Return,
    Thunk,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Binding {
    To,
    Need,
    Name,
    /// `let V be x. M`
    LetBe,
    /// `let x = V in M`
    LetIn,
    /// `let! x = e1 in e2`
    LetStrict,
    /// `to` in ECBPV, and `let!` in the source language.
    Then(Sequencing),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Sequencing {
    /// `M; N`
    Semicolon,
    /// `x <- M; N`
    Arrow,
    /// `do x <- M; N`
    Do,
    /// `let x <- M in N`
    Let,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Spelling {
    /// `case V of {…}`, for an `if`, an `absurd`, or the `let` of a `unit`.
    Case,
    /// `pm V as {…}`
    Match,
    /// `pm V as (x, y). M`
    OpenMatch,
    /// It takes apart the variable that has just been bound, and is written as a pattern in that variable's place.
    Pattern,
}

/// Whether the operand stands last, as in `M V`, or first, as in ``V ` M``.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Order {
    OperandLast,
    OperandFirst,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Side {
    First,
    Second,
}

#[derive(Clone, Debug)]
pub(crate) enum Piece {
    Text(String),
    Value(Expr),
}

#[derive(Clone, Debug, Default)]
pub(crate) enum TypeKind {
    #[default]
    Unit,
    Empty,
    Bool,
    Nat,
    Top,
    /// `1`
    One,
    /// `0`
    Zero,
    Named(Name),
    /// `List A`
    Applied(Ident, Vec<Type>),
    /// `A => B`
    Map(Type, Type),
    /// `<get : C, put : D>`
    Record(Vec<(Ident, Type)>),
    /// `#get#put`, the labels of such a type.
    Labels(Name),
    /// `C -o D`, in a binder.
    Linear(Type, Type),
    Product(Type, Type),
    Sum(Type, Type),
    With(Type, Type),
    Function(Type, Type),
    Thunk(Type),
    Stack(Type),
    /// `F A`, or `F<effects> A`. An effect is a name or, in some algebras, a number.
    Returner(Option<Vec<Ident>>, Type),
    /// `<effects> A`, in the source language.
    Effectful(Vec<Ident>, Type),
    /// `[[A]]`, in the clauses of a translation.
    Translate(Type),
}

/// A shared node with its place in the text. Without a weak count, a term's node fits one cache line.
#[derive(Debug)]
pub(crate) struct Tree<K: Default>(Arc<Node<K>>);

#[derive(Debug)]
struct Node<K: Default> {
    span: Span,
    kind: K,
}

impl<K: Default> Tree<K> {
    #[inline(always)]
    pub(crate) fn new(span: Span, kind: K) -> Self {
        Self(Arc::new(Node { span, kind }))
    }

    pub(crate) fn span(&self) -> Span {
        self.0.span
    }

    pub(crate) fn kind(&self) -> &K {
        &self.0.kind
    }
}

impl Expr {
    /// The parts of `name` or `name[arguments]`.
    pub(crate) fn as_named(&self) -> Option<(Ident, &[Expr])> {
        match self.kind() {
            &ExprKind::Var(name) => Some((Ident { name, span: self.span() }, &[])),
            ExprKind::Fill(name, arguments) => Some((*name, arguments)),
            _ => None,
        }
    }

    pub(crate) fn is_other_side(&self) -> bool {
        matches!(self.kind(), ExprKind::OtherSide)
    }
}

impl Type {
    /// The last operand of the signs that join value types.
    pub(crate) fn last_part(&self) -> &Type {
        use TypeKind::*;
        let mut last = self;
        while let Product(_, part) | Sum(_, part) | Map(_, part) = last.kind() {
            last = part;
        }
        last
    }
}

impl Pattern {
    pub(crate) fn parts(&self) -> Vec<&Pattern> {
        match self.kind() {
            PatternKind::Constructor(_, fields) => fields.iter().collect(),
            PatternKind::Injection(_, inner) | PatternKind::Plus(inner, _) | PatternKind::Typed(inner, _) => {
                vec![inner]
            }
            PatternKind::Pair(first, second) => vec![first, second],
            PatternKind::Name(_) | PatternKind::Bool(_) | PatternKind::Number(_) | PatternKind::Unit => Vec::new(),
        }
    }
}

impl From<&Bind> for Pattern {
    fn from(bind: &Bind) -> Self {
        let name = Self::new(bind.span, PatternKind::Name(bind.name));
        bind.ty.iter().fold(name, |name, ty| Self::new(bind.span, PatternKind::Typed(name, ty.clone())))
    }
}

/// A node that stands nowhere in a text.
impl<K: Default> From<K> for Tree<K> {
    fn from(kind: K) -> Self {
        Self::new(Span::default(), kind)
    }
}

impl<K: Default> Clone for Tree<K> {
    fn clone(&self) -> Self {
        Self(Arc::clone(&self.0))
    }
}

impl<K: Default> Drop for Node<K> {
    fn drop(&mut self) {
        deep(|| drop(std::mem::take(&mut self.kind)));
    }
}
