//! Finding what a law's abstract types stand for in a match.

use crate::kernel::{Effects, Sort, Store, Type, TypeNode};
use crate::stack::deep;
use smallvec::SmallVec;

/// How a type in the law must stand to the type that was found.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::prove) enum Stance {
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
pub(in crate::prove) struct TypeBounds<'a> {
    variables: &'a [Type],
    bounds: SmallVec<[Bounds; 4]>,
}

impl<'a> TypeBounds<'a> {
    pub(in crate::prove) fn new(variables: &'a [Type]) -> Self {
        Self { variables, bounds: SmallVec::from_elem(Bounds::default(), variables.len()) }
    }

    /// False if the skeletons cannot agree. Effects are left for the kernel to judge.
    #[inline]
    pub(in crate::prove) fn relate(&mut self, store: &mut Store, stated: Type, stance: Stance, found: Type) -> bool {
        match self.variables.iter().position(|&variable| variable == stated) {
            Some(position) => self.bounds[position].add(store, stated, stance, found).is_some(),
            None => self.relate_parts(store, stated, stance, found),
        }
    }

    fn relate_parts(&mut self, store: &mut Store, stated: Type, stance: Stance, found: Type) -> bool {
        use TypeNode::*;
        match (store.type_node(stated), store.type_node(found)) {
            (Returner(_, stated), Returner(_, found)) if self.variables.contains(&stated) => {
                self.relate(store, stated, stance, found)
            }
            _ if !store.is_polymorphic(stated) => store.skeleton(stated) == store.skeleton(found),
            (Returner(_, stated), Returner(_, found)) | (Thunk(stated), Thunk(found)) | (Cell(stated), Cell(found)) => {
                deep(|| self.relate(store, stated, stance, found))
            }
            (Stack(stated), Stack(found)) => deep(|| self.relate(store, stated, Stance::Written, found)),
            (Data(data, stated), Data(same, found)) => {
                data == same && deep(|| self.relate(store, stated, stance, found))
            }
            (Function(takes, gives), Function(from, to)) | (Map(takes, gives), Map(from, to)) => deep(|| {
                let opposite = if stance == Stance::Above { Stance::Below } else { Stance::Above };
                self.relate(store, takes, opposite, from) && self.relate(store, gives, stance, to)
            }),
            (Product(one, other), Product(first, second))
            | (Sum(one, other), Sum(first, second))
            | (With(one, other), With(first, second)) => {
                deep(|| self.relate(store, one, stance, first) && self.relate(store, other, stance, second))
            }
            _ => stated == found,
        }
    }

    /// Whether the type has a variable that nothing constrains yet.
    pub(in crate::prove) fn is_open_in(&self, store: &Store, ty: Type) -> bool {
        let mut all = self.variables.iter().zip(&self.bounds);
        all.any(|(&variable, bounds)| bounds.lower.or(bounds.upper).is_none() && store.has_any(ty, &[variable]))
    }

    /// The least types that the bounds allow. One that nothing constrains is `unit` or `top`.
    pub(in crate::prove) fn solve(&self, store: &mut Store) -> SmallVec<[Type; 4]> {
        let mut types = SmallVec::new();
        for (&variable, bounds) in self.variables.iter().zip(&self.bounds) {
            let any = || if store.sort(variable) == Sort::Value { Type::UNIT } else { Type::TOP };
            let ty = if bounds.is_written { bounds.upper } else { bounds.lower.or(bounds.upper) }.unwrap_or_else(any);
            // An abstract type mentions just the effects that its class allows.
            let bound = store.mentions(variable);
            types.push(if store.mentions(ty).within(bound) { ty } else { taking_less(store, ty, bound).unwrap_or(ty) });
        }
        types
    }
}

impl Bounds {
    #[inline]
    fn add(&mut self, store: &mut Store, variable: Type, stance: Stance, found: Type) -> Option<()> {
        let fits = match self.lower.or(self.upper) {
            Some(known) => known == found || store.skeleton(known) == store.skeleton(found),
            None => store.sort(variable) == store.sort(found),
        };
        self.is_written |= stance == Stance::Written;
        let bound = if stance == Stance::Above { &mut self.lower } else { &mut self.upper };
        *bound = Some(match bound.filter(|&known| known != found) {
            _ if !fits => return None,
            None => found,
            Some(known) if stance == Stance::Above => store.join(known, found).ok()?,
            Some(known) => store.meet(known, found).ok()?,
        });
        Some(())
    }
}

/// The supertype whose functions take only arguments within `bound`. It may be quiet where `ty` is not.
fn taking_less(store: &mut Store, ty: Type, bound: Effects) -> Option<Type> {
    let limited = store.regrade(ty, Effects::NONE, bound).ok()?;
    store.join(ty, limited).ok()
}
