//! The name at a place in a declaration, and its binder. Scope is lexical, so this works on ill-typed scripts too.

use super::{Bind, Binder, Claim, Decl, DeclKind, Expr, ExprKind, Ident, Param, Piece, Reason, Span, Type, TypeKind};
use crate::name::Name;
use crate::stack::deep;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Namespace {
    Term,
    Type,
    Cell,
    Law,
    Translation,
}

pub(crate) struct Mention {
    pub(crate) name: Ident,
    pub(crate) namespace: Namespace,
    /// Its binder, if that is in the same declaration.
    pub(crate) bound_at: Option<Span>,
}

/// The use of a name that covers `offset`.
pub(crate) fn mention_at(decl: &Decl, offset: u32) -> Option<Mention> {
    Finder { offset, scope: Vec::new() }.declaration(&decl.kind)
}

/// The names that a declaration gives to the rest of its file.
pub(crate) fn declared(decl: &Decl) -> Vec<(Namespace, Ident)> {
    match &decl.kind {
        DeclKind::Abstract(names, _) => names.iter().map(|&name| (Namespace::Type, name)).collect(),
        DeclKind::Alias { name, .. } => vec![(Namespace::Type, *name)],
        DeclKind::Cell { name, .. } => vec![(Namespace::Cell, *name)],
        DeclKind::Def { name, .. } => vec![(Namespace::Term, *name)],
        DeclKind::Claim(claim) => vec![(Namespace::Law, claim.name)],
        DeclKind::Translation(translation) => vec![(Namespace::Translation, translation.name)],
        _ => Vec::new(),
    }
}

struct Finder {
    offset: u32,
    /// Outermost first. Only the way to `offset` is walked, so nothing is ever taken off.
    scope: Vec<(Namespace, Name, Span)>,
}

impl Finder {
    fn declaration(&mut self, kind: &DeclKind) -> Option<Mention> {
        match kind {
            DeclKind::Alias { ty, .. } => self.ty(ty),
            DeclKind::Cell { ty, content, .. } => self.ty(ty).or_else(|| self.expr(content)),
            DeclKind::Def { params, ty, body, .. } => {
                self.scope.extend(params.iter().map(|param| (Namespace::Term, param.name.name, param.name.span)));
                self.params(params).or_else(|| self.ty(ty)).or_else(|| self.expr(body))
            }
            DeclKind::Claim(claim) => self.claim(claim),
            DeclKind::Eval { translation, body, .. } => {
                self.names(Namespace::Translation, translation).or_else(|| self.expr(body))
            }
            DeclKind::Sound(name) => self.names(Namespace::Translation, [name]),
            DeclKind::Agree(one, other) => self.names(Namespace::Translation, [one, other]),
            DeclKind::Translation(translation) => self.names(Namespace::Translation, &translation.base),
            _ => None,
        }
    }

    fn claim(&mut self, claim: &Claim) -> Option<Mention> {
        let found = self.names(Namespace::Translation, &claim.translation).or_else(|| self.binders(&claim.binders));
        found.or_else(|| self.expr(&claim.first)).or_else(|| {
            claim.steps.iter().find_map(|step| match &step.reason {
                Reason::By(laws) | Reason::Using(laws) if !self.covers(step.term.span()) => {
                    self.names(Namespace::Law, laws)
                }
                _ => self.expr(&step.term),
            })
        })
    }

    fn binders(&mut self, binders: &[Binder]) -> Option<Mention> {
        for binder in binders {
            match binder {
                Binder::Variables { names, .. } => {
                    self.scope.extend(names.iter().map(|(name, _)| (Namespace::Term, name.name, name.span)))
                }
                Binder::Given { name, .. } => self.scope.push((Namespace::Law, name.name, name.span)),
            }
        }
        binders.iter().find_map(|binder| match binder {
            Binder::Variables { names, ty, .. } => {
                names.iter().find_map(|(_, params)| self.params(params)).or_else(|| self.ty(ty.as_ref()?))
            }
            Binder::Given { name, binders, left, right, .. } if self.covers(name.span.to(right.span())) => {
                deep(|| self.binders(binders)).or_else(|| self.expr(left)).or_else(|| self.expr(right))
            }
            Binder::Given { .. } => None,
        })
    }

    fn expr(&mut self, expr: &Expr) -> Option<Mention> {
        use ExprKind::*;
        if !self.covers(expr.span()) {
            return None;
        }
        deep(|| match expr.kind() {
            Var(name) => self.names(Namespace::Term, [&Ident { name: *name, span: expr.span() }]),
            Fill(name, fillers) => self.names(Namespace::Term, [name]).or_else(|| self.exprs(fillers)),
            Pair(first, second) | Add(first, second) | Apply(first, second, _) | Both(first, second) => {
                self.exprs([first, second])
            }
            Choose(first, second) | ChangeStack(first, second) => self.exprs([first, second]),
            Prefix(_, inner) | Project(inner, ..) | Marked(inner) => self.expr(inner),
            Ascribe(inner, ty) => self.expr(inner).or_else(|| self.ty(ty)),
            If(test, first, second) => self.exprs([test, first, second]),
            Lambda(bind, body) | LetStack(bind, body) => self.scoped([bind], body),
            Bind(_, bound, bind, body) => self.expr(bound).or_else(|| self.scoped([bind], body)),
            Case(sum, arms) => self.expr(sum).or_else(|| arms.iter().find_map(|(bind, arm)| self.scoped([bind], arm))),
            Unpair(pair, binds, body) => self.expr(pair).or_else(|| self.scoped(binds.each_ref(), body)),
            Print(pieces, rest) => self.exprs(
                pieces
                    .iter()
                    .filter_map(|piece| if let Piece::Value(value) = piece { Some(value) } else { None })
                    .chain([rest]),
            ),
            Read(cell, bind, rest) => self.names(Namespace::Cell, [cell]).or_else(|| self.scoped([bind], rest)),
            Write(cell, content, rest) => self.names(Namespace::Cell, [cell]).or_else(|| self.exprs([content, rest])),
            Translate(source, name) => self.expr(source).or_else(|| self.names(Namespace::Translation, name)),
            Number(_) | Bool(_) | Unit | Top | Diverge | Error(_) | Elided => None,
        })
    }

    fn exprs<'e>(&mut self, exprs: impl IntoIterator<Item = &'e Expr>) -> Option<Mention> {
        exprs.into_iter().find_map(|expr| self.expr(expr))
    }

    fn scoped<const COUNT: usize>(&mut self, binds: [&Bind; COUNT], body: &Expr) -> Option<Mention> {
        if !self.covers(body.span()) {
            return binds.iter().find_map(|bind| self.ty(bind.ty.as_ref()?));
        }
        self.scope.extend(binds.iter().filter_map(|bind| Some((Namespace::Term, bind.name?, bind.span))));
        self.expr(body)
    }

    fn params(&self, params: &[Param]) -> Option<Mention> {
        params.iter().find_map(|param| self.ty(&param.ty))
    }

    fn ty(&self, ty: &Type) -> Option<Mention> {
        use TypeKind::*;
        deep(|| match ty.kind() {
            Named(name) => self.names(Namespace::Type, [&Ident { name: *name, span: ty.span() }]),
            Product(one, other) | Sum(one, other) | With(one, other) | Function(one, other) => {
                self.ty(one).or_else(|| self.ty(other))
            }
            Thunk(inner) | Stack(inner) | Returner(_, inner) | Effectful(_, inner) | Translate(inner) => self.ty(inner),
            Unit | Empty | Bool | Nat | Top => None,
        })
    }

    fn names<'n>(&self, namespace: Namespace, names: impl IntoIterator<Item = &'n Ident>) -> Option<Mention> {
        let &name = names.into_iter().find(|name| self.covers(name.span))?;
        let binder = self.scope.iter().rev().find(|&&(kind, bound, _)| kind == namespace && bound == name.name);
        Some(Mention { name, namespace, bound_at: binder.map(|&(.., span)| span) })
    }

    fn covers(&self, span: Span) -> bool {
        (span.start..span.end).contains(&self.offset)
    }
}
