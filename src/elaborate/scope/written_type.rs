//! Types as the user writes them.

use crate::elaborate::language::algebra::{Algebra, Grade};
use crate::elaborate::records::as_pairs;
use crate::elaborate::resolve::messages::misnamed::miscounted;
use crate::elaborate::{Errors, View};
use crate::kernel::{DataId, Effects, Refusal, Sort, Store, Type, TypeNode};
use crate::name::Name;
use crate::stack::deep;
use crate::syntax::{self, Diagnostic, Edit, Fix, Ident, Span, TypeKind};

/// A written type: its skeleton, and the grade of each `F` from left to right.
#[derive(Clone, Debug)]
pub(in crate::elaborate) struct Declared {
    pub(in crate::elaborate) skeleton: Type,
    pub(in crate::elaborate) grades: Vec<Grade>,
    pub(in crate::elaborate) span: Span,
    /// Whether it is imported, and an `F` in it that allowed every effect no longer does, or one allows more.
    pub(in crate::elaborate) is_regraded: bool,
    /// If it is the name of a data type with parameters, and not yet a type.
    pub(in crate::elaborate) awaits_arguments: Option<DataId>,
}

pub(in crate::elaborate) struct TypeReader<'a> {
    pub(in crate::elaborate) view: View<'a>,
    /// Abstract types of one declaration, which hide the file's.
    pub(in crate::elaborate) local: &'a [(Name, Type)],
    /// The data types that are being declared.
    pub(in crate::elaborate) group: &'a [(Name, DataId)],
}

impl Declared {
    pub(in crate::elaborate) fn plain(skeleton: Type, span: Span) -> Self {
        Self { skeleton, grades: Vec::new(), span, is_regraded: false, awaits_arguments: None }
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

impl<'a> TypeReader<'a> {
    pub(in crate::elaborate) fn new(view: View<'a>) -> Self {
        Self { view, local: &[], group: &[] }
    }

    /// Reads a type of the sort `wanted`, or of either sort.
    pub(in crate::elaborate) fn read(
        &self,
        store: &mut Store,
        ty: &syntax::Type,
        wanted: Option<Sort>,
    ) -> Result<Declared, Errors> {
        let mut grades = Vec::new();
        let skeleton = self.unsorted(store, ty, wanted, &mut grades)?;
        require_sort(store, skeleton, ty, wanted).map_err(|error| vec![Diagnostic { fix: None, ..*error }])?;
        Ok(Declared { skeleton, grades, span: ty.span(), is_regraded: false, awaits_arguments: None })
    }

    /// `wanted` only shapes the messages.
    fn unsorted(
        &self,
        store: &mut Store,
        ty: &syntax::Type,
        wanted: Option<Sort>,
        grades: &mut Vec<Grade>,
    ) -> Result<Type, Errors> {
        use Sort::{Computation, Value};
        if let TypeKind::Returner(effects, _) = ty.kind() {
            grades.push(self.grade(effects.as_deref())?);
        }
        let mut part = |part: &syntax::Type, sort: Sort| {
            let skeleton = deep(|| self.unsorted(store, part, Some(sort), grades))?;
            require_sort(store, skeleton, part, Some(sort))
                .map_err(|error| vec![self.other_product(store, ty).unwrap_or(*error)])?;
            Ok::<_, Errors>(skeleton)
        };
        let node = match ty.kind() {
            TypeKind::Unit | TypeKind::One => return Ok(Type::UNIT),
            TypeKind::Empty | TypeKind::Zero => return Ok(Type::EMPTY),
            TypeKind::Bool => return Ok(Type::BOOL),
            TypeKind::Nat => return Ok(Type::NAT),
            TypeKind::Top => return Ok(Type::TOP),
            TypeKind::Named(name) => {
                return self.named(store, Ident { name: *name, span: ty.span() }, &[], wanted, grades);
            }
            TypeKind::Applied(name, arguments) => return self.named(store, *name, arguments, wanted, grades),
            TypeKind::Map(from, to) => TypeNode::Map(part(from, Value)?, part(to, Value)?),
            TypeKind::Product(first, second) => TypeNode::Product(part(first, Value)?, part(second, Value)?),
            TypeKind::Sum(first, second) => TypeNode::Sum(part(first, Value)?, part(second, Value)?),
            TypeKind::With(first, second) => TypeNode::With(part(first, Computation)?, part(second, Computation)?),
            TypeKind::Function(from, to) => TypeNode::Function(part(from, Value)?, part(to, Computation)?),
            TypeKind::Thunk(inner) => TypeNode::Thunk(part(inner, Computation)?),
            TypeKind::Stack(inner) => TypeNode::Stack(part(inner, Computation)?),
            TypeKind::Returner(_, result) => TypeNode::Returner(Effects::NONE, part(result, Value)?),
            TypeKind::Labels(labels) => TypeNode::Labels(*labels),
            TypeKind::Record(fields) => return self.unsorted(store, &as_pairs(fields, ty.span()), wanted, grades),
            TypeKind::Linear(..) => {
                return Err(vec![Diagnostic::new(ty.span(), "only a plain binder of a claim can stand for a stack")]);
            }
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

    fn named(
        &self,
        store: &mut Store,
        name: Ident,
        arguments: &[syntax::Type],
        wanted: Option<Sort>,
        grades: &mut Vec<Grade>,
    ) -> Result<Type, Errors> {
        let local = self.local.iter().find(|(local, _)| *local == name.name).map(|&(_, ty)| ty);
        let own = self.group.iter().find(|(own, _)| *own == name.name).map(|&(_, data)| data);
        let (ty, data) = match (local, own, self.view.scope.types.find(self.view.position, name.name)) {
            (Some(ty), ..) => (ty, None),
            (None, Some(data), _) => (Type::UNIT, Some(data)),
            (None, None, Some(entry)) => {
                let declared = entry.item.as_ref().ok_or_else(Vec::new)?;
                if let Some(theory) = self.view.language().lacking(store.rigid(declared.skeleton)) {
                    return Err(vec![theory.not_in_use(&format!("`{}`", name.name), name.span)]);
                }
                grades.extend(&declared.grades);
                (declared.skeleton, declared.awaits_arguments)
            }
            (None, None, None) if arguments.is_empty() => return Err(vec![self.unknown(name, wanted)]),
            (None, None, None) => {
                let error =
                    Diagnostic::new(name.span, format!("there is no data type `{}`", name.name)).fix(Fix::Foreign);
                return Err(vec![
                    error.help("declare it above with `data`; `import std` has `List`, `Option` and `Tree`"),
                ]);
            }
        };
        let count = data.map_or(0, |data| store.data(data).parameters.len());
        if count != arguments.len() {
            let error = miscounted(name.name, count, arguments.len(), name.span).fix(Fix::Foreign);
            let example = format!("({}{})", name.name, " A".repeat(count));
            return Err(vec![if count > 0 {
                error.help(format!("as an operand, it stands in parentheses: `F {example}`"))
            } else {
                error
            }]);
        }
        let Some(data) = data else { return Ok(ty) };
        let mut read = |argument: &syntax::Type| {
            let skeleton = deep(|| self.unsorted(store, argument, Some(Sort::Value), grades))?;
            require_sort(store, skeleton, argument, Some(Sort::Value)).map(|()| skeleton).map_err(|error| vec![*error])
        };
        let arguments = arguments.iter().map(&mut read).collect::<Result<Vec<_>, _>>()?;
        store.data_type(data, &arguments).map_err(|refusal| vec![Diagnostic::new(name.span, refusal.to_string())])
    }

    /// The error for a product whose parts are both of the other sort.
    fn other_product(&self, store: &mut Store, ty: &syntax::Type) -> Option<Diagnostic> {
        let (message, other, parts, sort): (_, fn(_, _) -> TypeKind, _, _) = match ty.kind().clone() {
            TypeKind::Product(first, second) => {
                ("`*` is the product of value types", TypeKind::With, [first, second], Sort::Computation)
            }
            TypeKind::With(first, second) => {
                ("`&` is the product of computation types", TypeKind::Product, [first, second], Sort::Value)
            }
            TypeKind::Map(from, to) => {
                let is_run = self
                    .unsorted(store, &to, None, &mut Vec::new())
                    .is_ok_and(|to| store.sort(to) == Sort::Computation);
                let mended = is_run.then(|| syntax::print_type(&TypeKind::Function(from, to).into()))?;
                let error = Diagnostic::new(ty.span(), "`=>` makes a pure function, whose result is a value");
                return Some(error.help(format!("write `{mended}`")).replace(format!("({mended})")));
            }
            _ => return None,
        };
        let mut has_sort =
            |part| self.unsorted(store, part, None, &mut Vec::new()).is_ok_and(|found| store.sort(found) == sort);
        let is_short = ty.span().range().len() < 200;
        let [first, second] = (is_short && parts.iter().all(&mut has_sort)).then(|| parts.clone())?;
        let mended = syntax::print_type(&other(first, second).into());
        Some(Diagnostic::new(ty.span(), message).help(format!("write `{mended}`")).replace(format!("({mended})")))
    }

    fn unknown(&self, name: Ident, wanted: Option<Sort>) -> Diagnostic {
        let (View { scope, position }, written) = (self.view, name.name.as_str());
        let error = Diagnostic::new(name.span, format!("there is no type `{written}`"));
        if let Some((_, later)) = scope.types.declared_later(position, name.name) {
            return error.related(later, "it is declared only here").help("a type must be declared before its uses");
        }
        let known = scope.types.names(position).chain(["unit", "empty", "bool", "nat", "top"]);
        let error = if written.chars().count() > 2 { error.suggest(written, known) } else { error };
        if error.help.is_some() {
            return error.fix(Fix::Foreign);
        }
        let by_custom =
            if written.starts_with(['C', 'D']) && written.len() <= 2 { Sort::Computation } else { Sort::Value };
        declaring(error, written, wanted.unwrap_or(by_custom))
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
                    "diverge" => error.help("the effect of `diverge` is `diveff`").replace("diveff"),
                    "state" => error.help("the effects of `state` are `read` and `write`").replace("read, write"),
                    _ => error.help(format!("the effects are {}", known.join(", "))).suggest(name, known),
                }]
            })?;
            Ok(algebra.join(all, grade))
        })
    }
}

/// The error, mended by a declaration of the type `name`.
pub(in crate::elaborate) fn declaring(error: Diagnostic, name: &str, sort: Sort) -> Diagnostic {
    let declaration = format!("{} {name}", if sort == Sort::Computation { "ctype" } else { "type" });
    error.help(format!("declare it above, with `{declaration}`")).fix(Fix::Declare(declaration))
}

fn require_sort(
    store: &Store,
    skeleton: Type,
    written: &syntax::Type,
    wanted: Option<Sort>,
) -> Result<(), Box<Diagnostic>> {
    let (found, needed, mended) = match wanted {
        Some(Sort::Value) if store.sort(skeleton) != Sort::Value => {
            ("a computation", "a value", TypeKind::Thunk(written.clone()))
        }
        Some(Sort::Computation) if store.sort(skeleton) == Sort::Value => {
            ("a value", "a computation", TypeKind::Returner(None, written.clone()))
        }
        _ => return Ok(()),
    };
    let mended = syntax::print_type(&mended.into());
    let error = Diagnostic::new(written.span(), format!("expected {needed} type, found {found} type"));
    Err(error.help(format!("write `{mended}`")).edit([Edit::replace(written.span(), mended)]).into())
}
