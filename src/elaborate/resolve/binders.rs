//! A claim's binders, as metavariables.

use super::draft::{Draft, Meaning, Signature};
use crate::elaborate::scope::written_type::Declared;
use crate::kernel::{Meta, MetaKind, MetaRange, Sort, Type, TypeNode};
use crate::syntax::{self, Binder, Diagnostic, Ident, Param, Role, Span};

impl Draft<'_> {
    /// Declares the binders' metavariables, all together, so that they make one range.
    pub(in crate::elaborate) fn variables(&mut self, binders: &[Binder]) -> MetaRange {
        let (mut metas, mut declared, mut seen) = (Vec::new(), Vec::new(), rustc_hash::FxHashMap::default());
        for binder in binders {
            let Binder::Variables { role, names, ty } = binder else { continue };
            let kind_and_type = self.role(*role, ty.as_ref(), names[0].0.span);
            for (name, params) in names {
                if let Some(earlier) = seen.insert(name.name, name.span) {
                    self.error(bound_twice(*name, earlier));
                }
                let holes = self.holes(*role, *name, params);
                let Some(((kind, ty), holes)) = kind_and_type.clone().zip(holes) else {
                    self.names.insert(name.name, Meaning::Broken);
                    continue;
                };
                let algebra = &self.view.language().algebra;
                // The skeletons were made already, and effects add nothing to their size.
                let mut core = |declared: &Declared| declared.to_core(self.store, algebra).unwrap_or(declared.skeleton);
                metas.push(Meta { name: name.name, kind, ty: core(&ty), holes: holes.iter().map(core).collect() });
                declared.push((*name, holes, ty));
            }
        }
        let range = self.store.declare_metas(metas);
        for (meta, (name, holes, ty)) in range.iter().zip(declared) {
            self.names.insert(name.name, Meaning::Variable(self.signatures.len() as u32));
            self.signatures.push(Signature { meta, holes, ty, span: name.span });
        }
        range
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
