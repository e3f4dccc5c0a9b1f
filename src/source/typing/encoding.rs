//! Source types as types of the core language, for its solver.
//!
//! `<f> A` is put as `F<f> A`. An argument or a component is a thunk of that, and a function is a thunk too.
//! A data type is the sum of a tag and the tuple of its arguments. No source sum is like that, since a tag is no thunk.

use crate::elaborate::solver::{self as core, Slot};
use crate::name::Name;
use crate::source::language::{DataType, Former, applied};
use crate::syntax::{self, TypeKind};

pub(super) fn tag(data: &DataType) -> Name {
    Name::new(&format!("{}#{:?}", data.name, data.id))
}

/// The core type that stands for a source former over these parts, each with its effect.
pub(super) fn encode<T: Copy, E>(
    former: Former,
    parts: [(Slot, T); 2],
    mut form: impl FnMut(core::Former, Slot, [T; 2]) -> Result<T, E>,
) -> Result<T, E> {
    let [first, second] = parts.map(|(effect, ty)| form(core::Former::Returner, effect, [ty; 2]));
    let mut plain = |former, parts| form(former, Slot::UNIT, parts);
    let first = plain(core::Former::Thunk, [first?; 2])?;
    if former == Former::Function {
        let function = plain(core::Former::Function, [first, second?])?;
        return plain(core::Former::Thunk, [function; 2]);
    }
    let second = plain(core::Former::Thunk, [second?; 2])?;
    plain(if former == Former::Product { core::Former::Product } else { core::Former::Sum }, [first, second])
}

/// A core type in a message, as the source type that it stands for. It has few nodes.
pub(super) fn decode(ty: &syntax::Type) -> syntax::Type {
    match ty.kind() {
        TypeKind::Thunk(inner) | TypeKind::Returner(_, inner) => decode(inner),
        TypeKind::Function(from, to) => TypeKind::Function(decode(from), decode(to)).into(),
        TypeKind::Product(first, second) => TypeKind::Product(decode(first), decode(second)).into(),
        TypeKind::Sum(tag, tuple)
            if let TypeKind::Named(tag) = tag.kind()
                && let Some((name, _)) = tag.as_str().split_once('#') =>
        {
            let (mut rest, mut arguments) = (decode(tuple), Vec::new());
            while let TypeKind::Product(first, second) = rest.kind() {
                arguments.push(first.clone());
                rest = second.clone();
            }
            applied(Name::new(name), arguments).into()
        }
        TypeKind::Sum(first, second) => TypeKind::Sum(decode(first), decode(second)).into(),
        _ => ty.clone(),
    }
}
