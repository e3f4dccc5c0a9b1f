//! Source expressions, with de Bruijn indices.

use super::types::{Effectful, Former, Ty};
use crate::kernel::Effects;
use crate::name::Name;
use crate::stack::deep;
use crate::syntax::{Side, Span, Tree};
use num_bigint::BigUint;
use smallvec::SmallVec;
use std::ops::Range;

pub(crate) type Term = Tree<Node>;

#[derive(Default)]
pub(crate) struct Node {
    form: Form,
    binders: Box<[Binder]>,
    children: SmallVec<[Term; 2]>,
    /// One more than the largest free index.
    reach: u32,
    size: u32,
}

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

#[derive(Clone, Debug)]
pub(crate) struct Binder {
    pub(crate) name: Option<Name>,
    pub(crate) ty: Option<Effectful>,
}

impl Form {
    /// Which of the node's binders the child at `position` is under.
    pub(crate) fn binds(&self, position: usize) -> Range<usize> {
        match (self, position) {
            (Self::Lambda | Self::Read(_), 0) | (Self::Let | Self::LetStrict | Self::Then | Self::Case, 1) => 0..1,
            (Self::Case, 2) => 1..2,
            (Self::Unpair, 1) => 0..2,
            _ => 0..0,
        }
    }

    /// The effect that the form itself has.
    pub(crate) fn effect(&self) -> Effects {
        match self {
            Self::Diverge => Effects::DIVERGE,
            Self::Error(_) => Effects::ERROR,
            Self::Print(_) => Effects::PRINT,
            Self::Choose => Effects::CHOOSE,
            Self::Read(_) => Effects::READ,
            Self::Write(_) => Effects::WRITE,
            _ => Effects::NONE,
        }
    }

    /// The name of the clause that translates this form, if it needs one.
    pub(crate) fn key(&self) -> Option<&'static str> {
        Some(match self {
            Self::Meta(_) | Self::Hole(_) | Self::Ascribe(..) | Self::Then => return None,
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
            Self::Diverge => "diverge",
            Self::Error(_) => "error",
            Self::Print(_) => "print",
            Self::Choose => "choose",
            Self::Read(_) => "read",
            Self::Write(_) => "write",
        })
    }

    pub(crate) fn leaf(self) -> Term {
        self.of([])
    }

    pub(crate) fn of(self, children: impl IntoIterator<Item = Term>) -> Term {
        Term::build(Span::default(), self, Vec::new(), children)
    }

    pub(crate) fn binding(self, names: &[&str], children: impl IntoIterator<Item = Term>) -> Term {
        let binders = names.iter().map(|name| Binder { name: Some(Name::new(name)), ty: None }).collect();
        Term::build(Span::default(), self, binders, children)
    }
}

impl Term {
    pub(crate) fn build(
        span: Span,
        form: Form,
        binders: Vec<Binder>,
        children: impl IntoIterator<Item = Term>,
    ) -> Self {
        let children: SmallVec<[Term; 2]> = children.into_iter().collect();
        let (mut reach, mut size) = (if let Form::Var(index) = form { index as u32 + 1 } else { 0 }, 1_u32);
        for (position, child) in children.iter().enumerate() {
            reach = reach.max(child.kind().reach.saturating_sub(form.binds(position).len() as u32));
            size = size.saturating_add(child.kind().size);
        }
        Self::new(span, Node { form, binders: binders.into(), children, reach, size })
    }

    pub(crate) fn form(&self) -> &Form {
        &self.kind().form
    }

    pub(crate) fn binders(&self) -> &[Binder] {
        &self.kind().binders
    }

    pub(crate) fn children(&self) -> &[Term] {
        &self.kind().children
    }

    pub(crate) fn child(&self, position: usize) -> &Term {
        &self.kind().children[position]
    }

    pub(crate) fn size(&self) -> usize {
        self.kind().size as usize
    }

    /// The same node over new children. `map` is also told how many variables each child is under.
    pub(crate) fn map(&self, mut map: impl FnMut(&Term, usize) -> Term) -> Self {
        let children = self.children().iter().enumerate();
        self.over(children.map(|(position, child)| deep(|| map(child, self.form().binds(position).len()))))
    }

    pub(crate) fn over(&self, children: impl IntoIterator<Item = Term>) -> Self {
        Self::build(self.span(), self.form().clone(), self.binders().to_vec(), children)
    }

    /// Visits this term and every term in it.
    pub(crate) fn walk(&self, visit: &mut impl FnMut(&Self)) {
        visit(self);
        self.children().iter().for_each(|child| deep(|| child.walk(visit)));
    }

    pub(crate) fn contains(&self, wanted: impl Fn(&Form) -> bool) -> bool {
        let mut found = false;
        self.walk(&mut |term| found |= wanted(term.form()));
        found
    }

    /// How often the free variable at `index` occurs.
    pub(crate) fn uses(&self, index: usize) -> usize {
        if self.kind().reach as usize <= index || matches!(self.form(), Form::Var(_)) {
            return usize::from(*self.form() == Form::Var(index));
        }
        let children = self.children().iter().enumerate();
        children.map(|(position, child)| deep(|| child.uses(index + self.form().binds(position).len()))).sum()
    }

    /// Replaces the subterm at `path`. Its variables are captured as they stand.
    pub(crate) fn graft(&self, path: &[usize], new: &Term) -> Self {
        let Some((&position, rest)) = path.split_first() else { return new.clone() };
        let mut children = self.kind().children.clone();
        children[position] = deep(|| self.child(position).graft(rest, new));
        self.over(children)
    }

    /// Gives each free variable a new index.
    pub(crate) fn rename(&self, rename: impl Fn(usize) -> usize) -> Self {
        self.replace_free(0, &|index, depth| Form::Var(rename(index) + depth).leaf())
    }

    /// The same term under `count` more binders.
    pub(crate) fn shift(&self, count: usize) -> Self {
        if count == 0 { self.clone() } else { self.rename(|index| index + count) }
    }

    /// Puts `arguments` for the innermost variables, the last for index 0. They stand under `extra` more
    /// binders than the other free variables did.
    pub(crate) fn substitute(&self, arguments: &[Term], extra: usize) -> Self {
        self.replace_free(0, &|index, depth| match arguments.len().checked_sub(index + 1) {
            Some(position) => arguments[position].shift(depth),
            None => Form::Var(index - arguments.len() + extra + depth).leaf(),
        })
    }

    /// Puts a body for each metavariable that has one. A body's innermost variables are its holes.
    pub(crate) fn fill(&self, bodies: &[Option<Term>]) -> Self {
        self.fill_under(bodies, 0)
    }

    pub(crate) fn without_types(&self) -> Self {
        if let Form::Ascribe(..) = self.form() {
            return deep(|| self.child(0).without_types());
        }
        let binders = self.binders().iter().map(|binder| Binder { name: binder.name, ty: None }).collect();
        let children = self.children().iter().map(|child| deep(|| child.without_types()));
        Self::build(self.span(), self.form().clone(), binders, children)
    }

    fn fill_under(&self, bodies: &[Option<Term>], depth: usize) -> Self {
        let filled = self.map(|child, bound| child.fill_under(bodies, depth + bound));
        match self.form() {
            &Form::Meta(meta) if let Some(Some(body)) = bodies.get(meta) => body.substitute(filled.children(), depth),
            _ => filled,
        }
    }

    fn replace_free(&self, depth: usize, replace: &dyn Fn(usize, usize) -> Term) -> Self {
        match self.form() {
            _ if self.kind().reach as usize <= depth => self.clone(),
            Form::Var(index) => replace(index - depth, depth),
            _ => self.map(|child, bound| child.replace_free(depth + bound, replace)),
        }
    }
}

impl Ty {
    /// The smallest value of a type that has no abstract type in it.
    pub(crate) fn least_value(&self) -> Term {
        let part = |position: usize| deep(|| self.parts()[position].ty.least_value());
        match self {
            Ty::Unit | Ty::Abstract(..) => Form::Unit.leaf(),
            Ty::Bool => Form::Bool(true).leaf(),
            Ty::Nat => Form::Number(BigUint::ZERO).leaf(),
            Ty::Formed(Former::Function, _) => Form::Lambda.binding(&["x"], [part(1)]),
            Ty::Formed(Former::Product, _) => Form::Pair.of([part(0), part(1)]),
            Ty::Formed(Former::Sum, _) => Form::Inject(Side::First).of([part(0)]),
        }
    }
}
