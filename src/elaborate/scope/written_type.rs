//! Types as the user writes them.

use crate::elaborate::language::algebra::{Algebra, Grade};
use crate::elaborate::{Errors, View};
use crate::kernel::{Effects, Refusal, Sort, Store, Type, TypeNode};
use crate::name::Name;
use crate::stack::deep;
use crate::syntax::{self, Diagnostic, Ident, Span, TypeKind};

/// A written type: its skeleton, and the grade of each `F` from left to right.
#[derive(Clone, Debug)]
pub(in crate::elaborate) struct Declared {
    pub(in crate::elaborate) skeleton: Type,
    pub(in crate::elaborate) grades: Vec<Grade>,
    pub(in crate::elaborate) span: Span,
    /// Whether it is imported, and an `F` in it that allowed every effect no longer does, or one allows more.
    pub(in crate::elaborate) is_regraded: bool,
}

pub(in crate::elaborate) struct TypeReader<'a> {
    pub(in crate::elaborate) view: View<'a>,
    /// Abstract types of one declaration, which hide the file's.
    pub(in crate::elaborate) local: &'a [(Name, Type)],
}

impl Declared {
    pub(in crate::elaborate) fn plain(skeleton: Type, span: Span) -> Self {
        Self { skeleton, grades: Vec::new(), span, is_regraded: false }
    }

    /// The kernel's view of it, with each grade as the operations that it allows.
    pub(in crate::elaborate) fn to_core(&self, store: &mut Store, algebra: &Algebra) -> Result<Type, Refusal> {
        fn annotate(store: &mut Store, ty: Type, effects: &mut dyn Iterator<Item = Effects>) -> Result<Type, Refusal> {
            let node = match store.type_node(ty) {
                _ if store.is_ground(ty) => return Ok(ty),
                TypeNode::Returner(_, result) => TypeNode::Returner(effects.next().unwrap_or_default(), result),
                other => other,
            };
            let node = node.try_map(|part| deep(|| annotate(store, part, effects)))?;
            store.make_type(node)
        }
        annotate(store, self.skeleton, &mut self.grades.iter().map(|&grade| algebra.operations(grade)))
    }
}

/// Adds the abstract types in `ty` that are not yet in `found`.
pub(in crate::elaborate) fn collect_abstract(store: &Store, ty: Type, found: &mut Vec<Type>) {
    match store.type_node(ty) {
        _ if !store.is_polymorphic(ty) => {}
        TypeNode::Abstract(_) if found.contains(&ty) => {}
        TypeNode::Abstract(_) => found.push(ty),
        node => node.parts().for_each(|(part, _)| deep(|| collect_abstract(store, part, found))),
    }
}

impl TypeReader<'_> {
    /// Reads a type of the sort `wanted`, or of either sort.
    pub(in crate::elaborate) fn read(
        &self,
        store: &mut Store,
        ty: &syntax::Type,
        wanted: Option<Sort>,
    ) -> Result<Declared, Errors> {
        let mut grades = Vec::new();
        let skeleton = self.skeleton(store, ty, wanted, &mut grades)?;
        Ok(Declared { skeleton, grades, span: ty.span(), is_regraded: false })
    }

    fn skeleton(
        &self,
        store: &mut Store,
        ty: &syntax::Type,
        wanted: Option<Sort>,
        grades: &mut Vec<Grade>,
    ) -> Result<Type, Errors> {
        let skeleton = deep(|| self.unsorted(store, ty, grades))?;
        let (found, needed, fix) = match wanted {
            Some(Sort::Value) if store.sort(skeleton) != Sort::Value => ("a computation", "a value", "U"),
            Some(Sort::Computation) if store.sort(skeleton) == Sort::Value => ("a value", "a computation", "F"),
            _ => return Ok(skeleton),
        };
        let error = Diagnostic::new(ty.span(), format!("expected {needed} type, found {found} type"));
        Err(vec![error.help(format!("write `{fix} ({})`", syntax::print_type(ty)))])
    }

    fn unsorted(&self, store: &mut Store, ty: &syntax::Type, grades: &mut Vec<Grade>) -> Result<Type, Errors> {
        use Sort::{Computation, Value};
        if let TypeKind::Returner(effects, _) = ty.kind() {
            grades.push(self.grade(effects.as_deref())?);
        }
        let mut part = |part: &syntax::Type, sort: Sort| self.skeleton(store, part, Some(sort), grades);
        let node = match ty.kind() {
            TypeKind::Unit => return Ok(Type::UNIT),
            TypeKind::Empty => return Ok(Type::EMPTY),
            TypeKind::Bool => return Ok(Type::BOOL),
            TypeKind::Nat => return Ok(Type::NAT),
            TypeKind::Top => return Ok(Type::TOP),
            TypeKind::Named(name) => return self.named(Ident { name: *name, span: ty.span() }, grades),
            TypeKind::Product(first, second) => TypeNode::Product(part(first, Value)?, part(second, Value)?),
            TypeKind::Sum(first, second) => TypeNode::Sum(part(first, Value)?, part(second, Value)?),
            TypeKind::With(first, second) => TypeNode::With(part(first, Computation)?, part(second, Computation)?),
            TypeKind::Function(from, to) => TypeNode::Function(part(from, Value)?, part(to, Computation)?),
            TypeKind::Thunk(inner) => TypeNode::Thunk(part(inner, Computation)?),
            TypeKind::Stack(inner) => TypeNode::Stack(part(inner, Computation)?),
            TypeKind::Returner(_, result) => TypeNode::Returner(Effects::NONE, part(result, Value)?),
            TypeKind::Translate(..) => {
                return Err(vec![Diagnostic::new(ty.span(), "this can stand only in a `translation`")]);
            }
            TypeKind::Effectful(..) => {
                let error = Diagnostic::new(ty.span(), "`<effects> A` is a type of the source language");
                return Err(vec![error.help("write `F<effects> A`")]);
            }
        };
        store.make_type(node).map_err(|refusal| vec![Diagnostic::new(ty.span(), refusal.to_string())])
    }

    fn named(&self, name: Ident, grades: &mut Vec<Grade>) -> Result<Type, Errors> {
        if let Some(&(_, ty)) = self.local.iter().find(|(local, _)| *local == name.name) {
            return Ok(ty);
        }
        let View { scope, position } = self.view;
        let Some(entry) = scope.types.find(position, name.name) else {
            let name_text = name.name.as_str();
            let error = Diagnostic::new(name.span, format!("there is no type `{name_text}`"));
            let error = error.help(format!("declare it above, with `type {name_text}` or `ctype {name_text}`"));
            let known = scope.types.names(position).chain(["unit", "empty", "bool", "nat", "top"]);
            return Err(vec![if name_text.chars().count() > 2 { error.suggest(name_text, known) } else { error }]);
        };
        let declared = entry.item.as_ref().ok_or_else(Vec::new)?;
        grades.extend(&declared.grades);
        Ok(declared.skeleton)
    }

    pub(in crate::elaborate) fn grade(&self, effects: Option<&[Ident]>) -> Result<Grade, Errors> {
        let algebra = &self.view.language().algebra;
        let Some(effects) = effects else { return Ok(algebra.top()) };
        effects.iter().try_fold(algebra.unit(), |all, effect| {
            let name = effect.name.as_str();
            let grade = algebra.named(name).ok_or_else(|| {
                let error = Diagnostic::new(effect.span, format!("there is no effect `{name}`"));
                let known = algebra.vocabulary();
                vec![match name {
                    "diverge" => error.help("the effect of `diverge` is `diveff`"),
                    "state" => error.help("the effects of `state` are `read` and `write`"),
                    _ => error.help(format!("the effects are {}", known.join(", "))).suggest(name, known),
                }]
            })?;
            Ok(algebra.join(all, grade))
        })
    }
}
