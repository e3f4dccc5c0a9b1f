//! Declarations as they were written.

use super::{Expr, ExprKind, Pattern, Span, Type};
use super::{Model, Strategy, Translation, Whole};
use crate::name::Name;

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
    /// `import std`
    Library(Ident),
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
        is_recursive: bool,
    },
    Data(Data),
    Expression(Expression),
    /// `const a b : A`
    Const {
        names: Vec<(Ident, Vec<Param>)>,
        ty: Type,
    },
    Claim(Claim),
    /// `prop NAME[params] binders : L == R`
    Property(Vec<Param>, Claim),
    Eval {
        name: Ident,
        translation: Option<Ident>,
        body: Expr,
    },
    Whole(Whole),
    Algebra {
        name: Ident,
        items: Vec<AlgebraItem>,
    },
    Translation(Translation),
    Strategy(Strategy),
    Model(Model),
    /// A declaration that did not parse. Its names are kept so that their uses add no more errors.
    Broken(Vec<Ident>),
}

/// `data NAME PARAMETER… = CONSTRUCTOR FIELD… | …`
#[derive(Clone, Debug)]
pub(crate) struct Data {
    pub(crate) name: Ident,
    pub(crate) parameters: Vec<Ident>,
    pub(crate) constructors: Vec<(Ident, Vec<Type>)>,
}

/// `def expr NAME : TYPE = BODY`, in the source language.
#[derive(Clone, Debug)]
pub(crate) struct Expression {
    pub(crate) name: Ident,
    pub(crate) ty: Type,
    pub(crate) body: Expr,
}

/// What an abstract type ranges over.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum TypeClass {
    Value,
    Ground,
    Quiet,
    /// `quiet<error>`
    Failing,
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

#[derive(Clone, Debug)]
pub(crate) struct Claim {
    pub(crate) keyword: Keyword,
    /// `theorem` or its like, if that stands for `lemma`.
    pub(crate) synonym: Option<Name>,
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

/// A chain has the greatest relation of its steps.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Rel {
    Equal,
    Equivalent,
    Below,
}

impl Claim {
    pub(crate) fn relation(&self) -> Rel {
        self.steps.iter().map(|step| step.relation).max().unwrap_or(Rel::Equal)
    }
}

#[derive(Clone, Debug)]
pub(crate) enum Reason {
    Bare,
    By(Vec<Ident>),
    Using(Vec<Ident>),
    /// `by induction on x` or `by cases on V`, with the lemmas after `using`.
    Cases(Box<Cases>, Vec<Ident>),
}

#[derive(Clone, Debug)]
pub(crate) struct Cases {
    pub(crate) is_induction: bool,
    pub(crate) subject: Expr,
    /// Those that are left out are searched for.
    pub(crate) cases: Vec<(Pattern, CaseProof)>,
}

#[derive(Clone, Debug)]
pub(crate) enum CaseProof {
    Chain(Expr, Vec<Step>),
    Cases(Cases),
}

#[derive(Clone, Debug)]
pub(crate) enum Binder {
    /// `ty` is absent exactly for the roles that have no type to give.
    Variables {
        role: Role,
        names: Vec<(Ident, Vec<Param>)>,
        ty: Option<Type>,
        /// Whether a comma joins it to the binder before.
        is_joined: bool,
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
    /// `(spelling t)`: any line with the same text as the statement's other lines.
    Spelling,
}

#[derive(Clone, Debug)]
pub(crate) struct Param {
    pub(crate) name: Ident,
    pub(crate) ty: Type,
}

impl Reason {
    /// The names after its own `by` or `using`.
    pub(crate) fn cited(&self) -> &[Ident] {
        match self {
            Self::Bare => &[],
            Self::By(names) | Self::Using(names) | Self::Cases(_, names) => names,
        }
    }

    /// Those, and the names that the chains of its cases cite.
    pub(crate) fn all_cited(&self) -> Vec<Ident> {
        let mut names = self.cited().to_vec();
        let mut pending = if let Self::Cases(cases, _) = self { vec![&**cases] } else { Vec::new() };
        while let Some(cases) = pending.pop() {
            for (_, proof) in &cases.cases {
                match proof {
                    CaseProof::Chain(_, steps) => names.extend(steps.iter().flat_map(|step| step.reason.cited())),
                    CaseProof::Cases(inner) => pending.push(inner),
                }
            }
        }
        names
    }
}

impl Binder {
    pub(crate) fn variable(role: Role, name: Ident, params: Vec<Param>, ty: Option<Type>) -> Self {
        Self::Variables { role, names: vec![(name, params)], ty, is_joined: false }
    }
}

impl Claim {
    /// Whether it states a named property, which is then its first term.
    pub(crate) fn is_property(&self) -> bool {
        self.steps[0].term.is_other_side()
    }

    /// The claim with only the place of each term of its chain.
    pub(crate) fn elided(&self) -> Self {
        let elide = |term: &Expr| Expr::new(term.span(), ExprKind::Elided);
        let steps = self.steps.iter().map(|step| Step { term: elide(&step.term), ..step.clone() }).collect();
        Self { first: elide(&self.first), steps, ..self.clone() }
    }

    /// What it says: that its two ends are related, with no reason given.
    pub(crate) fn statement(&self) -> Self {
        let step = |last: &Step| Step { relation: self.relation(), term: last.term.clone(), reason: Reason::Bare };
        Self { steps: self.steps.last().map(step).into_iter().collect(), ..self.clone() }
    }

    /// The claim without its middle terms, if it has any.
    pub(crate) fn ends(&self) -> Option<Self> {
        let last = self.steps.last().filter(|_| self.steps.len() > 1)?;
        Some(Self { steps: vec![last.clone()], ..self.clone() })
    }
}

impl Ident {
    /// Short forms bring variables that nobody wrote, which borrow the place of something else.
    pub(crate) fn is_written_in(&self, text: &str) -> bool {
        let name = self.name.as_str();
        text.get(self.span.range()).is_some_and(|own| own == name || super::normalise_name(own) == name)
    }

    /// A name that stands nowhere in a text.
    pub(crate) fn new(name: Name) -> Self {
        Self { name, span: Span::default() }
    }
}

impl DeclKind {
    /// Whether it gets a verdict.
    pub(crate) fn is_claim(&self) -> bool {
        matches!(self, Self::Claim(_) | Self::Eval { .. } | Self::Whole(_))
    }

    /// Whether the two may mention each other if they stand side by side.
    pub(crate) fn is_neighbour_of(&self, other: &Self) -> bool {
        matches!(
            (self, other),
            (Self::Data(_), Self::Data(_))
                | (Self::Expression(_), Self::Expression(_))
                | (Self::Def { is_recursive: true, .. }, Self::Def { is_recursive: true, .. })
        )
    }
}
