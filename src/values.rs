//! Which values a data type has. The searches for proofs and for counterexamples both ask.

use crate::kernel::{DataId, Effects, Law, Store, Type, TypeNode};
use crate::stack::deep;
use std::cell::Cell;

/// After this many looks at a type, what is left counts as having no value.
const MAX_LOOKS: u32 = 20_000;

/// The depth of a computation that fails. It is above that of any value, so that failing is the last resort.
const FAILING: u32 = 1 << 20;

/// Whether each value of the type has a thunk that fails in it, or else goes on for ever.
pub(crate) fn is_bottomless(store: &Store, ty: Type) -> bool {
    store.has_part(ty, &|part| part != Type::NAT && is_recursive(store, part))
        && Depths::new(store).of(ty, &[], &mut Vec::new()).is_some_and(|depth| depth >= FAILING)
}

/// The position of a constructor with the shallowest value, if the type has any.
pub(crate) fn least_constructor(store: &Store, ty: Type) -> Option<usize> {
    let depths =
        constructor_depths(store, ty, &|argument| Depths::new(store).of(argument, &[], &mut Vec::new()).is_some());
    (0..depths.len()).filter(|&index| depths[index].is_some()).min_by_key(|&index| depths[index])
}

/// For each constructor, how many constructors deep its least value is, given which arguments have values.
pub(crate) fn constructor_depths(store: &Store, ty: Type, has_value: &dyn Fn(Type) -> bool) -> Vec<Option<u32>> {
    let Some((data, arguments)) = store.arguments(ty) else { return Vec::new() };
    let given: Vec<Option<u32>> = arguments.iter().map(|&argument| deep(|| has_value(argument)).then_some(0)).collect();
    let (depths, shallow) = (Depths::new(store), &mut Vec::new());
    let least = depths.data(data, given.clone(), shallow);
    // A constructor that holds its own type is one deeper than the least.
    shallow.push((data, given.iter().map(Option::is_some).collect(), least));
    (0..store.data(data).constructors.len()).map(|index| depths.constructor(data, index, &given, shallow)).collect()
}

/// Whether a value of type `outer` can have one of the data type `inner` among its fields, at any depth.
pub(crate) fn can_hold(store: &Store, outer: Type, inner: DataId) -> bool {
    let (mut pending, mut seen) = (vec![outer], rustc_hash::FxHashSet::default());
    while let Some(ty) = pending.pop() {
        match store.type_node(ty) {
            TypeNode::Data(data, _) if data == inner => return true,
            TypeNode::Data(data, _) => {
                let fields = store.data(data).constructors.iter().flat_map(|constructor| &constructor.fields);
                pending.extend(fields.filter(|&&field| seen.insert(field)));
            }
            _ => {}
        }
        pending.extend(store.type_node(ty).parts().map(|(part, _)| part).filter(|&part| seen.insert(part)));
    }
    false
}

/// Whether it is `nat`, or a data type that can hold itself.
pub(crate) fn is_recursive(store: &Store, ty: Type) -> bool {
    let TypeNode::Data(data, _) = store.type_node(ty) else { return ty == Type::NAT };
    store
        .data(data)
        .constructors
        .iter()
        .flat_map(|constructor| &constructor.fields)
        .any(|&field| can_hold(store, field, data))
}

/// The data types that are being looked into, each with which arguments have values, and the depth to assume of it.
type Open = Vec<(DataId, Vec<bool>, Option<u32>)>;

struct Depths<'a> {
    store: &'a Store,
    looks: Cell<u32>,
}

impl<'a> Depths<'a> {
    fn new(store: &'a Store) -> Self {
        Self { store, looks: Cell::new(MAX_LOOKS) }
    }

    fn of(&self, ty: Type, parameters: &[(Type, Option<u32>)], open: &mut Open) -> Option<u32> {
        self.looks.set(self.looks.get().checked_sub(1)?);
        let mut part = |part: Type| deep(|| self.of(part, parameters, open));
        match self.store.type_node(ty) {
            _ if let Some(&(_, depth)) = parameters.iter().find(|(parameter, _)| *parameter == ty) => depth,
            TypeNode::Empty | TypeNode::Stack(_) => None,
            TypeNode::Product(first, second) | TypeNode::With(first, second) => Some(part(first)?.max(part(second)?)),
            TypeNode::Sum(left, right) => [part(left), part(right)].into_iter().flatten().min(),
            TypeNode::Returner(effects, result) if effects & (Effects::DIVERGE | Effects::ERROR) != Effects::NONE => {
                Some(part(result).map_or(FAILING, |depth| depth.min(FAILING)))
            }
            TypeNode::Thunk(last)
            | TypeNode::Returner(_, last)
            | TypeNode::Function(_, last)
            | TypeNode::Map(_, last) => part(last),
            _ if let Some((data, arguments)) = self.store.arguments(ty) => {
                let given = arguments.into_iter().map(part).collect();
                self.data(data, given, open)
            }
            _ => Some(0),
        }
    }

    fn data(&self, data: DataId, given: Vec<Option<u32>>, open: &mut Open) -> Option<u32> {
        let have_values: Vec<bool> = given.iter().map(Option::is_some).collect();
        if let Some((.., assumed)) = open.iter().find(|(own, have, _)| (*own, have) == (data, &have_values)) {
            return *assumed;
        }
        open.push((data, have_values, None));
        let least = (0..self.store.data(data).constructors.len())
            .filter_map(|index| self.constructor(data, index, &given, open))
            .min();
        open.pop();
        least
    }

    fn constructor(&self, data: DataId, index: usize, given: &[Option<u32>], open: &mut Open) -> Option<u32> {
        let own = self.store.data(data);
        let parameters: Vec<_> = own.parameters.iter().copied().zip(given.iter().copied()).collect();
        own.constructors[index]
            .fields
            .iter()
            .try_fold(1, |depth, &field| Some(depth.max(1 + self.of(field, &parameters, open)?)))
    }
}

/// Whether the law or a hypothesis of it has a data type, a match, a `def rec` or a value function.
pub(crate) fn has_data(store: &Store, law: &Law) -> bool {
    let is_new = |part: Type| matches!(store.type_node(part), TypeNode::Data(..) | TypeNode::Map(..));
    let mut types = law.variables.iter().flat_map(|meta| store.meta(meta).types());
    store.is_inductive(law.left)
        || store.is_inductive(law.right)
        || types.any(|ty| store.has_part(ty, &is_new))
        || law.premises.iter().any(|given| deep(|| has_data(store, given)))
}

/// Whether it is a data type with no value. A variable of such a type matters even where it does not occur.
pub(crate) fn is_void(store: &Store, ty: Type) -> bool {
    matches!(store.type_node(ty), TypeNode::Data(..)) && least_constructor(store, ty).is_none()
}
