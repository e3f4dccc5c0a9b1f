//! Finding what a law's abstract types stand for in a match.

use crate::kernel::{Class, Effects, Sort, Store, Type, TypeNode};
use crate::stack::deep;
use smallvec::SmallVec;

/// How a type in the law must stand to the type that was found.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Stance {
    Above,
    Below,
    /// Below, and as near as can be: the type is written on a binder.
    Written,
}

#[derive(Clone, Copy, Default)]
struct Bounds {
    lower: Option<Type>,
    upper: Option<Type>,
    is_written: bool,
}

#[derive(Clone)]
pub(super) struct TypeBounds<'a> {
    variables: &'a [Type],
    bounds: SmallVec<[Bounds; 4]>,
}

impl<'a> TypeBounds<'a> {
    pub(super) fn new(variables: &'a [Type]) -> Self {
        Self { variables, bounds: SmallVec::from_elem(Bounds::default(), variables.len()) }
    }

    /// False if the skeletons cannot agree. Effects are left for the kernel to judge.
    pub(super) fn relate(&mut self, store: &mut Store, stated: Type, stance: Stance, found: Type) -> bool {
        if !store.is_polymorphic(stated) {
            return store.skeleton(stated) == store.skeleton(found);
        }
        if let Some(position) = self.variables.iter().position(|&variable| variable == stated) {
            return store.sort(stated) == store.sort(found)
                && self.bounds[position].add(store, stance, found).is_some();
        }
        let (stated_node, found_node) = (store.type_node(stated), store.type_node(found));
        if std::mem::discriminant(&stated_node) != std::mem::discriminant(&found_node)
            || matches!(stated_node, TypeNode::Abstract(_))
        {
            return stated == found;
        }
        stated_node.parts().zip(found_node.parts()).enumerate().all(|(position, ((stated, _), (found, _)))| {
            let stance = match (stated_node, position, stance) {
                (TypeNode::Stack(_), ..) => Stance::Written,
                (TypeNode::Function(..), 0, Stance::Above) => Stance::Below,
                (TypeNode::Function(..), 0, _) => Stance::Above,
                _ => stance,
            };
            deep(|| self.relate(store, stated, stance, found))
        })
    }

    #[cfg(test)]
    pub(super) fn is_open(&self, variable: Type) -> bool {
        let mut all = self.variables.iter().zip(&self.bounds);
        all.any(|(&other, bounds)| other == variable && bounds.lower.or(bounds.upper).is_none())
    }

    /// The least types that the bounds allow. One that nothing constrains is `unit` or `top`.
    pub(super) fn solve(&self, store: &mut Store) -> SmallVec<[Type; 4]> {
        let choose = |(&variable, bounds): (&Type, &Bounds)| {
            let any = if store.sort(variable) == Sort::Value { Type::UNIT } else { Type::TOP };
            let ty = if bounds.is_written { bounds.upper } else { bounds.lower.or(bounds.upper) }.unwrap_or(any);
            match store.type_node(variable) {
                TypeNode::Abstract(declared) if !store.mentions(ty).within(bound_of(declared.class)) => {
                    taking_less(store, ty, bound_of(declared.class)).unwrap_or(ty)
                }
                _ => ty,
            }
        };
        self.variables.iter().zip(&self.bounds).map(choose).collect()
    }
}

impl Bounds {
    fn add(&mut self, store: &mut Store, stance: Stance, found: Type) -> Option<()> {
        if self.lower.or(self.upper).is_some_and(|known| store.skeleton(known) != store.skeleton(found)) {
            return None;
        }
        self.is_written |= stance == Stance::Written;
        match stance {
            Stance::Above => self.lower = Some(store.join(self.lower.unwrap_or(found), found).ok()?),
            _ => self.upper = Some(store.meet(self.upper.unwrap_or(found), found).ok()?),
        }
        Some(())
    }
}

fn bound_of(class: Class) -> Effects {
    match class {
        Class::Ground => Effects::NONE,
        Class::Value(bound) | Class::Computation(bound) => bound,
    }
}

/// The supertype whose functions take only arguments within `bound`. It may be quiet where `ty` is not.
fn taking_less(store: &mut Store, ty: Type, bound: Effects) -> Option<Type> {
    let limited = store.regrade(ty, Effects::NONE, bound).ok()?;
    store.join(ty, limited).ok()
}
