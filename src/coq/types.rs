//! Types, without their effects.

use super::{Written, outside};
use crate::kernel::{Class, Sort, Store, Type, TypeNode};
use crate::stack::deep;
use rustc_hash::FxHashMap;

/// In bytes. A type is written without its sharing.
const MAX_LENGTH: usize = 10_000;

/// What each abstract type is written as.
#[derive(Clone, Default)]
pub(super) struct Types(pub(super) FxHashMap<Type, String>);

impl Types {
    /// It needs no parentheses as an argument.
    pub(super) fn text(&self, store: &Store, ty: Type) -> Written {
        let former = match store.type_node(ty) {
            TypeNode::Abstract(own) => return Ok(self.abstract_text(ty, own.class)),
            TypeNode::Cell(content) => return Ok(format!("(Cell {})", self.ground(store, content)?)),
            TypeNode::Data(..) => return outside("it has a data type"),
            TypeNode::Labels(_) => return outside("it has a product with labels"),
            _ if ty == Type::BOOL => return Ok("Bool".into()),
            TypeNode::Unit => "Unit",
            TypeNode::Empty => "Empty",
            TypeNode::Nat => "Nat",
            TypeNode::Product(..) => "Product",
            TypeNode::Sum(..) => "Sum",
            TypeNode::Map(..) => "Map",
            TypeNode::Thunk(_) => "U",
            TypeNode::Stack(_) => "Stk",
            TypeNode::Returner(..) => "F",
            TypeNode::Function(..) => "Arrow",
            TypeNode::With(..) => "With",
            TypeNode::Top => "Top",
            TypeNode::Line => "Line",
            TypeNode::ErrorName => "ErrorName",
        };
        applied(former, store.type_node(ty).parts().map(|(part, _)| deep(|| self.text(store, part))))
    }

    /// The same where it stands alone.
    pub(super) fn bare(&self, store: &Store, ty: Type) -> Written {
        let text = self.text(store, ty)?;
        Ok(text.strip_prefix('(').and_then(|inner| inner.strip_suffix(')')).unwrap_or(&text).into())
    }

    /// As a member of the library's `ground`.
    pub(super) fn ground(&self, store: &Store, ty: Type) -> Written {
        let former = match store.type_node(ty) {
            TypeNode::Abstract(own) => return Ok(self.abstract_text(ty, own.class)),
            TypeNode::Unit => "GUnit",
            TypeNode::Empty => "GEmpty",
            TypeNode::Nat => "GNat",
            TypeNode::Product(..) => "GProduct",
            TypeNode::Sum(..) => "GSum",
            _ => return outside("it has a data type"),
        };
        applied(former, store.type_node(ty).parts().map(|(part, _)| deep(|| self.ground(store, part))))
    }

    /// What `variable`, an abstract type of some law, is given when it stands for `ty`.
    pub(super) fn argument(&self, store: &Store, variable: Type, ty: Type) -> Written {
        if store.is_ground(variable) { self.ground(store, ty) } else { self.text(store, ty) }
    }

    /// Outermost first.
    pub(super) fn context(&self, store: &Store, types: &[Type]) -> Written {
        let parts = types.iter().map(|&ty| self.bare(store, ty)).collect::<Written<Vec<_>>>()?;
        Ok(format!("[{}]", parts.join("; ")))
    }

    /// A proof may pass through a type that its statement lacks. Any will do there.
    fn abstract_text(&self, ty: Type, class: Class) -> String {
        let any = if let Class::Computation(_) = class { "Top" } else { "GUnit" };
        self.0.get(&ty).map_or(any, String::as_str).into()
    }
}

/// The Coq type of an abstract type.
pub(super) fn sort_text(store: &Store, ty: Type) -> &'static str {
    match store.sort(ty) {
        Sort::Computation => "computation_type",
        _ if store.is_ground(ty) => "ground",
        _ => "value_type",
    }
}

/// Whether the annotations of `ty` say nothing of what its terms are given, and whether of what they give.
pub(super) fn ignores_effects(store: &mut Store, ty: Type) -> Written<[bool; 2]> {
    let plain = store.regrade(ty, store.top(), store.top())?;
    Ok([store.is_subtype(ty, plain), store.is_subtype(plain, ty)])
}

fn applied(former: &str, parts: impl Iterator<Item = Written>) -> Written {
    let parts = parts.collect::<Written<Vec<_>>>()?;
    match parts.iter().map(String::len).sum() {
        0 => Ok(former.into()),
        MAX_LENGTH.. => outside("one of its types is too large to write out"),
        _ => Ok(format!("({former} {})", parts.join(" "))),
    }
}
