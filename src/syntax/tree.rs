//! The surface tree: a script as it was written.

use super::Span;
use crate::name::Name;
use crate::stack::deep;
use num_bigint::BigUint;
use triomphe::Arc;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Ident {
    pub(crate) name: Name,
    pub(crate) span: Span,
}

#[derive(Clone, Debug)]
pub(crate) struct Decl {
    pub(crate) span: Span,
    pub(crate) kind: DeclKind,
}

#[derive(Clone, Debug)]
pub(crate) enum DeclKind {
    Use(Vec<Ident>),
    Import(String),
    Abstract(Vec<Ident>, TypeClass),
    /// `type NAME = ...`, or `ctype NAME = ...` if `computation`.
    Alias {
        name: Ident,
        computation: bool,
        ty: Type,
    },
    Cell {
        name: Ident,
        ty: Type,
        content: Expr,
    },
    Def {
        name: Ident,
        params: Vec<Param>,
        ty: Type,
        body: Expr,
    },
    Claim(Claim),
    Eval {
        name: Ident,
        translation: Option<Ident>,
        body: Expr,
    },
    Sound(Ident),
    Agree(Ident, Ident),
    Algebra {
        name: Ident,
        items: Vec<AlgebraItem>,
    },
    Translation(Translation),
    /// A declaration that did not parse. Its name is kept so that its uses add no more errors.
    Broken(Option<Ident>),
}

/// What an abstract type ranges over.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum TypeClass {
    Value,
    Ground,
    Quiet,
    Computation,
}

/// One of the `;`-separated items of `algebra NAME { ... }`. A grade is a name or a number.
#[derive(Clone, Debug)]
pub(crate) enum AlgebraItem {
    /// `grades a, b, c`
    Grades(Vec<Ident>),
    /// `unit a`
    Unit(Ident),
    /// `a <= b <= c`
    Order(Vec<Ident>),
    /// `a * b = c`
    Product(Ident, Ident, Ident),
    /// `print, write : a`
    Operations(Vec<Ident>, Ident),
}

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
}

#[derive(Clone, Debug)]
pub(crate) struct Claim {
    pub(crate) keyword: Keyword,
    pub(crate) name: Ident,
    pub(crate) translation: Option<Ident>,
    pub(crate) binders: Vec<Binder>,
    pub(crate) first: Expr,
    /// Never empty.
    pub(crate) steps: Vec<Step>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Keyword {
    Lemma,
    Refute,
    Axiom,
}

#[derive(Clone, Debug)]
pub(crate) struct Step {
    pub(crate) relation: Rel,
    pub(crate) term: Expr,
    pub(crate) reason: Reason,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Rel {
    Equal,
    Equivalent,
}

#[derive(Clone, Debug)]
pub(crate) enum Reason {
    Bare,
    By(Vec<Ident>),
    Using(Vec<Ident>),
}

#[derive(Clone, Debug)]
pub(crate) enum Binder {
    /// `ty` is absent exactly for the roles that have no type to give.
    Variables {
        role: Role,
        names: Vec<(Ident, Vec<Param>)>,
        ty: Option<Type>,
    },
    Given {
        name: Ident,
        binders: Vec<Binder>,
        left: Expr,
        relation: Rel,
        right: Expr,
    },
}

/// What a binder's names stand for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    /// `(M N[x : A] : C)`
    Term,
    /// `(need x : F A)`
    Need,
    /// `(expr e : A)`
    Expr,
    /// `(cell c d : G)`: different storage cells.
    Cell,
    /// `(print l)`: all that one `print` prints.
    Line,
    /// `(error E)`: the name of an error.
    Error,
    /// `(numeral m n)`
    Numeral,
    /// `(total k)`: the numeral that the statement's other numerals add up to.
    Total,
}

#[derive(Clone, Debug)]
pub(crate) struct Param {
    pub(crate) name: Ident,
    pub(crate) ty: Type,
}

/// A bound variable. `_` has no name.
#[derive(Clone, Debug)]
pub(crate) struct Bind {
    pub(crate) name: Option<Name>,
    pub(crate) span: Span,
    pub(crate) ty: Option<Type>,
}

pub(crate) type Expr = Tree<ExprKind>;
pub(crate) type Type = Tree<TypeKind>;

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
    /// `<>`
    Top,
    /// What is bound, the variable, and its scope.
    Bind(Binding, Expr, Bind, Expr),
    If(Expr, Expr, Expr),
    Case(Expr, Box<[(Bind, Expr); 2]>),
    /// `case V of {(x, y). M}`
    Unpair(Expr, Box<[Bind; 2]>, Expr),
    Diverge,
    Error(Ident),
    Print(Vec<Piece>, Expr),
    Choose(Expr, Expr),
    Read(Ident, Bind, Expr),
    Write(Ident, Expr, Expr),
    LetStack(Bind, Expr),
    ChangeStack(Expr, Expr),
    /// `[[ e ]]@T`. Only the clauses of a translation leave `T` out.
    Translate(Expr, Option<Ident>),
    /// Never parsed: a subterm for the printer to point at.
    Marked(Expr),
    /// Never parsed: a subterm left out of a term too large to print.
    Elided,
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
    Named(Name),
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

impl Claim {
    /// The claim with only the place of each term of its chain.
    pub(crate) fn elided(&self) -> Self {
        let elide = |term: &Expr| Expr::new(term.span(), ExprKind::Elided);
        let steps = self.steps.iter().map(|step| Step { term: elide(&step.term), ..step.clone() }).collect();
        Self { first: elide(&self.first), steps, ..self.clone() }
    }

    /// The claim without its middle terms, if it has any.
    pub(crate) fn ends(&self) -> Option<Self> {
        let last = self.steps.last().filter(|_| self.steps.len() > 1)?;
        Some(Self { steps: vec![last.clone()], ..self.clone() })
    }
}

impl Ident {
    /// A name that stands nowhere in a text.
    pub(crate) fn new(name: Name) -> Self {
        Self { name, span: Span::default() }
    }
}
