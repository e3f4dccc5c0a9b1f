//! Random values. Each type has a fixed stock of them, so that the same calls come up again and again.

use super::{Evaluated, Halt, Node, Tester, Value, hash};
use crate::kernel::{Sort, Store, Type, TypeNode};
use crate::stack::deep;
use crate::values::{can_hold, constructor_depths, least_constructor};
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// Tests take turns at these: the most recursive constructors in a value, and in each of its elements. Small
/// values meet conditions, and large ones show differences.
const SIZES: [(u64, u64); 5] = [(3, 2), (2, 1), (4, 3), (1, 1), (6, 4)];

/// How many values a type has in stock at each size.
const STOCK: u64 = 61;

#[derive(Default)]
pub(super) struct Pools {
    stock: FxHashMap<(Type, usize, u64), Option<Value>>,
    is_plain: FxHashMap<Type, bool>,
    /// The constructors that end a value, and those that go on.
    constructors: FxHashMap<Type, Rc<[Vec<usize>; 2]>>,
}

impl Pools {
    /// Whether values of the type are equal only if they are the same.
    pub(super) fn is_plain(&mut self, store: &Store, ty: Type) -> bool {
        *self.is_plain.entry(ty).or_insert_with(|| {
            let is_opaque = |part: Type| match store.type_node(part) {
                TypeNode::Data(data, _) => !store.data(data).profile.is_ground,
                node => matches!(node, TypeNode::Map(..)) || store.sort(part) == Sort::Computation,
            };
            !store.has_part(ty, &is_opaque)
        })
    }

    fn constructors(&mut self, store: &mut Store, ty: Type) -> Rc<[Vec<usize>; 2]> {
        let own = self.constructors.entry(ty).or_insert_with(|| {
            let has_value = |argument: Type| {
                argument != Type::EMPTY
                    && (store.arguments(argument).is_none() || least_constructor(store, argument).is_some())
            };
            let depths = constructor_depths(store, ty, &has_value);
            let possible: Vec<usize> = (0..depths.len()).filter(|&index| depths[index].is_some()).collect();
            let goes_on = |store: &mut Store, index: usize| {
                store.fields(ty, index).unwrap_or_default().iter().any(|&field| holds(store, field, ty))
            };
            let (growing, mut ending): (Vec<usize>, Vec<usize>) =
                possible.iter().partition(|&&index| goes_on(store, index));
            if ending.is_empty() {
                ending.extend(least_constructor(store, ty));
            }
            Rc::new([ending, growing])
        });
        Rc::clone(own)
    }
}

impl Tester {
    /// Its size is that of the `sample`th test, or small.
    pub(super) fn random(&mut self, store: &mut Store, ty: Type, seed: u64, sample: Option<usize>) -> Evaluated {
        let key = (ty, sample.map_or(0, |sample| sample % SIZES.len()), seed % STOCK);
        if let Some(known) = self.random.stock.get(&key) {
            return known.ok_or(Halt::GaveUp);
        }
        let ((whole, elements), seed) = (SIZES[key.1], hash(key));
        let value = self.draw(store, ty, seed % (whole + 1), elements, hash(seed));
        self.random.stock.insert(key, value.ok());
        value
    }

    fn draw(&mut self, store: &mut Store, ty: Type, size: u64, elements: u64, seed: u64) -> Evaluated {
        self.step()?;
        let index = match store.type_node(ty) {
            TypeNode::Unit => return Ok(self.intern(Node::Unit)),
            TypeNode::Nat => return Ok(self.intern(Node::Number(size))),
            TypeNode::Thunk(inner) => return Ok(self.intern(Node::Unknown(seed, inner))),
            TypeNode::Map(..) => return Ok(self.intern(Node::Unknown(seed, ty))),
            _ if store.sort(ty) == Sort::Computation => return Ok(self.intern(Node::Unknown(seed, ty))),
            TypeNode::Abstract(_) => return Ok(self.intern(Node::Atom(seed % (2 * elements + 2)))),
            TypeNode::Product(..) => 0,
            TypeNode::Sum(..) => seed as usize % 2,
            TypeNode::Data(..) => {
                let [ending, growing] = &*self.random.constructors(store, ty);
                let choices = if size > 0 && !growing.is_empty() { growing } else { ending };
                *choices.get(seed as usize % choices.len().max(1)).ok_or(Halt::GaveUp)?
            }
            _ => return Err(Halt::GaveUp),
        };
        let types = store.fields(ty, index).map_err(|_| Halt::GaveUp)?;
        let are_own: Vec<bool> =
            types.iter().map(|&field| store.arguments(ty).is_some() && holds(store, field, ty)).collect();
        let (mut left, mut fields) = (size.saturating_sub(1), Vec::new());
        for (position, &field) in types.iter().enumerate() {
            let seed = hash((seed, position));
            let size = match are_own[position] {
                true if are_own[position + 1..].contains(&true) => seed % (left + 1),
                true => left,
                false => seed % (elements + 1),
            };
            left -= if are_own[position] { size } else { 0 };
            fields.push(deep(|| {
                self.draw(store, field, size, if are_own[position] { elements } else { elements.min(2) }, hash(seed))
            })?);
        }
        if let TypeNode::Product(..) = store.type_node(ty) {
            Ok(self.intern(Node::Pair(fields[0], fields[1])))
        } else {
            self.constructed(ty, index, &fields)
        }
    }
}

/// Whether a field of the data type `whole` is of that type, or of one that holds it.
fn holds(store: &Store, field: Type, whole: Type) -> bool {
    let Some((data, arguments)) = store.arguments(whole) else { return false };
    // The elements of a list of lists are not its own.
    field == whole
        || (can_hold(store, field, data)
            && (!arguments.contains(&field) || store.arguments(field).is_some_and(|(other, _)| other != data)))
}
