//! Surface types to source types.

use super::resolve::{Resolver, Surroundings};
use crate::elaborate::{Errors, show_type};
use crate::kernel::{DataId, Type, TypeNode};
use crate::source::language::DataType;
use crate::source::language::types::{Effectful, Former, MAX_SOURCE_TYPE_SIZE, Ty};
use crate::stack::deep;
use crate::syntax::{self, Diagnostic, Ident, Span, TypeClass, TypeKind};

impl Resolver<'_> {
    /// `place` is where the type stands, since one that an alias gives has no place of its own.
    pub(super) fn read_type(&self, ty: &syntax::Type, place: Span, size: &mut usize) -> Result<Effectful, Errors> {
        let place = if ty.span() == Span::default() { place } else { ty.span() };
        let fail = |message: String, help: &str| Err(vec![Diagnostic::new(place, message).help(help)]);
        let Some(Surroundings { view, store, .. }) = self.surroundings else {
            return fail("a pattern has no types in it".into(), "remove the annotation");
        };
        *size += 1;
        if *size > MAX_SOURCE_TYPE_SIZE {
            return Err(vec![too_large(place)]);
        }
        let mut read = |part| deep(|| self.read_type(part, place, size));
        let mut formed =
            |former, first, second| Ok::<_, Errors>(Ty::formed(self.passing, former, [read(first)?, read(second)?]));
        let read = match ty.kind() {
            TypeKind::Unit | TypeKind::One => Ty::Unit,
            TypeKind::Bool => Ty::Bool,
            TypeKind::Nat => Ty::Nat,
            TypeKind::Function(from, to) => formed(Former::Function, from, to)?,
            TypeKind::Product(first, second) => formed(Former::Product, first, second)?,
            TypeKind::Sum(first, second) => formed(Former::Sum, first, second)?,
            TypeKind::Effectful(effects, inner) => return Ok(read(inner)?.ty.with(view.operations(effects)?)),
            &TypeKind::Named(name) => {
                self.named_type(view.skeleton(store, Ident { name, span: place })?, place, size)?
            }
            TypeKind::Applied(name, arguments) if let Some(data) = view.data_named(store, name.name) => {
                let (data, count) = (self.data_type(data, place)?, arguments.len());
                if data.parameters.len() != count {
                    let (name, wanted) = (data.name, data.parameters.len());
                    let example: String = data.parameters.iter().map(|own| format!(" {own}")).collect();
                    let message = format!(
                        "`{name}` takes {wanted} type{}, but is given {count}",
                        if wanted == 1 { "" } else { "s" }
                    );
                    return fail(message, &format!("write `{name}{example}`"));
                }
                Ty::data(self.passing, data, arguments.iter().map(read).collect::<Result<_, _>>()?)
            }
            TypeKind::Applied(name, _) if !view.has_type(name.name) => {
                return Err(view.skeleton(store, *name).err().unwrap_or_default());
            }
            _ => return Err(not_a_source_type(place, &syntax::print_type(ty))),
        };
        Ok(read.with(self.widest))
    }

    pub(super) fn data_type(&self, data: DataId, place: Span) -> Result<DataType, Errors> {
        let Some(Surroundings { view, store, world, .. }) = self.surroundings else { return Err(Vec::new()) };
        world.data_type(data).cloned().ok_or_else(|| {
   let help = match view.can_name(store, data) {
     true => "its fields must be made of parameters, `unit`, `bool`, `nat`, `*`, `+` and such data types; a function can be held through a parameter",
     false => "a later declaration hides its name or that of a constructor; rename that one",
   };
   vec![Diagnostic::new(place, format!("`{}` is not a source type", store.data(data).name)).help(help)]
 })
    }

    /// What a type's name stands for. The names in an alias are not looked up again, since they may be another file's.
    fn named_type(&self, ty: Type, place: Span, size: &mut usize) -> Result<Ty, Errors> {
        let Some(Surroundings { view, store, world, .. }) = self.surroundings else { return Err(Vec::new()) };
        *size += 1;
        if *size > MAX_SOURCE_TYPE_SIZE {
            return Err(vec![too_large(place)]);
        }
        let mut formed = |former, parts: [Type; 2]| {
            let [first, second] =
                parts.map(|part| deep(|| self.named_type(part, place, size)).map(|ty| ty.with(self.widest)));
            Ok(Ty::formed(self.passing, former, [first?, second?]))
        };
        match (store.type_node(ty), view.abstract_name(store, ty)) {
            _ if ty == Type::BOOL => Ok(Ty::Bool),
            (TypeNode::Unit, _) => Ok(Ty::Unit),
            (TypeNode::Nat, _) => Ok(Ty::Nat),
            (TypeNode::Product(first, second), _) => formed(Former::Product, [first, second]),
            (TypeNode::Sum(first, second), _) => formed(Former::Sum, [first, second]),
            (TypeNode::Data(data, _), _) => {
                let arguments = store.arguments(ty).into_iter().flat_map(|(_, arguments)| arguments);
                let arguments =
                    arguments.map(|part| deep(|| self.named_type(part, place, size)).map(|ty| ty.with(self.widest)));
                Ok(Ty::data(self.passing, self.data_type(data, place)?, arguments.collect::<Result<_, _>>()?))
            }
            (_, Some((name, TypeClass::Computation))) => {
                let error = Diagnostic::new(place, format!("`{name}` is a computation type"));
                Err(vec![error.help("declare a source type with `type`")])
            }
            (_, Some((_, TypeClass::Failing))) => Err(not_a_source_type(place, "quiet<error>")),
            (_, Some((name, class))) => Ok(Ty::Abstract(name, class)),
            _ => Err(not_a_source_type(place, &show_type(store, &world.language.algebra, ty))),
        }
    }
}

fn not_a_source_type(place: Span, ty: &str) -> Errors {
    let error = Diagnostic::new(place, format!("`{ty}` is not a source type"));
    vec![
        error.help(
            "source types are `unit`, `bool`, `nat`, `A * B`, `A + B`, data types and `<effects> A -> <effects> B`",
        ),
    ]
}

pub(crate) fn too_large(span: Span) -> Diagnostic {
    Diagnostic::new(
        span,
        format!("this type is larger than the limit of {MAX_SOURCE_TYPE_SIZE} nodes on a source type"),
    )
}
