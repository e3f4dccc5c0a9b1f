//! A claim's binders, as metavariables.

use super::draft::{Draft, Meaning, Signature};
use super::messages::gaps::Kind;
use super::unification::Shape;
use crate::elaborate::scope::written_type::Declared;
use crate::kernel::{Effects, Meta, MetaKind, Sort, Store, Type, TypeNode};
use crate::stack::deep;
use crate::syntax::{self, Binder, Diagnostic, Fix, Ident, Param, Role, Span, TypeKind};
use std::ops::Range;

impl Draft<'_> {
    /// Brings the binders' metavariables into scope. Gives their positions in `signatures`.
    pub(in crate::elaborate) fn variables(&mut self, binders: &[Binder]) -> Range<usize> {
        let (start, mut seen) = (self.signatures.len(), rustc_hash::FxHashMap::default());
        for binder in binders {
            let Binder::Variables { role, names, ty, .. } = binder else { continue };
            let typed = match ty.as_ref().map(|ty| ty.kind()) {
                Some(TypeKind::Linear(takes, gives)) if *role == Role::Term => self.stack(takes, gives, names),
                _ => self.role(*role, ty.as_ref(), names[0].0.span).map(|(kind, own)| (kind, None, own)),
            };
            let (kind, takes, own) = match typed {
                Some((kind, takes, own)) => (kind, takes, Ok(own)),
                None => (MetaKind::Term, None, Err(self.broken(ty.as_ref()))),
            };
            for (name, params) in names {
                if let Some(earlier) = seen.insert(name.name, name.span) {
                    self.error(bound_twice(*name, earlier));
                }
                let meaning = match (self.holes(*role, *name, params), own.clone()) {
                    (Some(holes), Ok(ty)) => {
                        self.signature(*name, kind, params, takes.clone().map_or(holes, |takes| vec![takes]), ty)
                    }
                    (_, own) => Meaning::Broken(own.map_or_else(|shape| shape, |own| Some(Shape::Known(own.skeleton)))),
                };
                self.names.insert(name.name, meaning);
            }
        }
        start..self.signatures.len()
    }

    fn signature(
        &mut self,
        name: Ident,
        kind: MetaKind,
        params: &[Param],
        holes: Vec<Declared>,
        ty: Declared,
    ) -> Meaning {
        let algebra = &self.view.language().algebra;
        // The skeletons were made already, and effects add nothing to their size.
        let mut core = |declared: &Declared| declared.to_core(self.store, algebra).unwrap_or(declared.skeleton);
        let meta = Meta { name: name.name, kind, ty: core(&ty), holes: holes.iter().map(core).collect() };
        let hole_names = params.iter().map(|param| param.name.name).collect();
        self.signatures.push(Signature { meta, declared: None, hole_names, holes, ty, span: name.span });
        Meaning::Variable(self.signatures.len() as u32 - 1)
    }

    /// The shape of a binder's type that has had an error, if that is an undeclared name. Its uses then give its sort.
    fn broken(&mut self, ty: Option<&syntax::Type>) -> Option<Shape> {
        let is_undeclared = |error: &Diagnostic| {
            Some(error.span) == ty.map(|ty| ty.span()) && matches!(error.fix.as_deref(), Some(Fix::Declare(_)))
        };
        match ty.map(|ty| ty.kind()) {
            Some(&TypeKind::Named(name)) if self.errors.last().is_some_and(is_undeclared) => {
                self.gap(name, Kind::Type, |_| None)
            }
            _ => None,
        }
    }

    /// `(K : C -o D)` has a hole of type `C`.
    fn stack(
        &mut self,
        takes: &syntax::Type,
        gives: &syntax::Type,
        names: &[(Ident, Vec<Param>)],
    ) -> Option<(MetaKind, Option<Declared>, Declared)> {
        let [hole, own] = [takes, gives].map(|ty| self.read_type(ty, Some(Sort::Computation)));
        let (hole, own, algebra) = (hole?, own?, &self.view.language().algebra);
        if let Some((name, _)) = names.iter().find(|(_, params)| !params.is_empty()) {
            self.error(Diagnostic::new(name.span, "a stack has one hole, which its type gives"));
        }
        let (from, to) = (hole.to_core(self.store, algebra).ok()?, own.to_core(self.store, algebra).ok()?);
        let effects = effects_of_running(self.store, from) & self.view.language().top();
        if self.store.after(effects, to) != Ok(to) {
            let error = Diagnostic::new(
                gives.span(),
                "a stack runs what is put on it, so this must allow all the effects of that",
            );
            self.error(
                error.related(takes.span(), "what is put on it has this type").help("allow them here, or not there"),
            );
        }
        Some((MetaKind::Stack, Some(hole), own))
    }

    fn holes(&mut self, role: Role, name: Ident, params: &[Param]) -> Option<Vec<Declared>> {
        if role != Role::Term && role != Role::Expr && !params.is_empty() {
            self.error(Diagnostic::new(name.span, "only a metavariable for a term can have holes"));
        }
        let holes: Vec<Option<Declared>> = params.iter().map(|param| self.read_type(&param.ty, None)).collect();
        holes.into_iter().collect()
    }

    fn role(&mut self, role: Role, ty: Option<&syntax::Type>, span: Span) -> Option<(MetaKind, Declared)> {
        let fault = match role {
            Role::Term => return Some((MetaKind::Term, self.read_type(ty?, None)?)),
            Role::Line => return Some((MetaKind::Term, Declared::plain(Type::LINE, span))),
            Role::Error => return Some((MetaKind::Term, Declared::plain(Type::ERROR_NAME, span))),
            Role::Numeral => return Some((MetaKind::Numeral, Declared::plain(Type::NAT, span))),
            Role::Total => return Some((MetaKind::Total, Declared::plain(Type::NAT, span))),
            Role::Spelling => return Some((MetaKind::Spelling, Declared::plain(Type::LINE, span))),
            Role::Need => {
                self.require_need(span);
                let declared = self.read_type(ty?, Some(Sort::Computation))?;
                if matches!(self.store.type_node(declared.skeleton), TypeNode::Returner(..)) {
                    return Some((MetaKind::NeedVariable, declared));
                }
                Diagnostic::new(declared.span, "a need variable must have a type `F A`")
            }
            Role::Cell => {
                let content = self.read_type(ty?, Some(Sort::Value))?;
                match self.store.make_type(TypeNode::Cell(content.skeleton)) {
                    Ok(cell) if self.store.is_ground(content.skeleton) => {
                        return Some((MetaKind::Cell, Declared::plain(cell, span)));
                    }
                    _ => Diagnostic::new(content.span, "a cell must have a ground type"),
                }
            }
            Role::Expr => Diagnostic::new(span, "`expr` binds an expression of the source language")
                .help("put `in cbv`, `in name` or `in need` after the claim's name"),
        };
        self.error(fault);
        None
    }
}

pub(in crate::elaborate) fn bound_twice(name: Ident, earlier: Span) -> Diagnostic {
    Diagnostic::new(name.span, format!("`{}` is bound twice", name.name)).related(earlier, "it was first bound here")
}

fn effects_of_running(store: &Store, ty: Type) -> Effects {
    match store.type_node(ty) {
        TypeNode::Returner(effects, _) => effects,
        TypeNode::Function(_, result) => deep(|| effects_of_running(store, result)),
        TypeNode::With(first, second) => deep(|| effects_of_running(store, first) | effects_of_running(store, second)),
        _ => store.mentions(ty),
    }
}
