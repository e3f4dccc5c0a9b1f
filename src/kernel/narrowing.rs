//! Which stated laws hold in a language with fewer effects than their own.
//!
//! There their types are narrowed, which must let no new term fit. `N[x : U F<error> empty] : F<> empty` has no
//! instance, so anything can be proved of it. Without `error` it would have the instance `force x`.

use super::{Abstract, Class, Effects, Law, Origin, Store, Type, TypeNode};
use crate::stack::deep;

/// The effects in the type of one term that an instance or a context supplies.
struct Flow {
    /// Those that something which it is handed may have.
    taken: Effects,
    /// Those that all which it hands back may have.
    passed_on: Effects,
}

impl Law {
    /// Whether each term that fits one of its narrowed types can be given the stated type too.
    pub(crate) fn can_be_narrowed(&self, store: &Store) -> bool {
        let lacking = self.language.without(store.top());
        if lacking == Effects::NONE || self.origin == Origin::Shipped {
            return true;
        }
        let is_kept = |holes: &[Type], ty: Type| {
            let mut flow = Flow { taken: Effects::NONE, passed_on: Effects::ALL };
            holes.iter().for_each(|&hole| flow.add(store, hole, false, Effects::NONE));
            flow.add(store, ty, true, Effects::NONE);
            (flow.taken & lacking).within(flow.passed_on)
        };
        let is_input_kept = |part: Type| match store.type_node(part) {
            TypeNode::Function(from, _) | TypeNode::Map(from, _) => is_kept(&[], from),
            TypeNode::Stack(_) => is_kept(&[], part),
            _ => true,
        };
        self.variables.iter().all(|meta| is_kept(&store.meta(meta).holes, store.meta(meta).ty))
            && !store.has_part(self.ty, &|part| !is_input_kept(part))
    }
}

impl Flow {
    /// `around` has the effects of the `F` that returns this part.
    fn add(&mut self, store: &Store, ty: Type, is_given: bool, around: Effects) {
        let node = store.type_node(ty);
        let effects = match node {
            _ if store.is_ground(ty) => return,
            TypeNode::Returner(effects, _)
            | TypeNode::Abstract(Abstract { class: Class::Computation(effects), .. }) => Some(effects),
            // What is under `stk` is both taken and given, and two stacks may come to have one type.
            TypeNode::Stack(_) => {
                self.taken = self.taken | store.written(ty);
                None
            }
            // It may have a thunk in it, of any effect.
            TypeNode::Abstract(_) | TypeNode::Data(..) => is_given.then_some(around),
            _ => None,
        };
        match effects {
            Some(effects) if is_given => self.passed_on = self.passed_on & effects,
            _ => self.taken = self.taken | effects.unwrap_or_default(),
        }
        let around = effects.unwrap_or(around);
        for (position, (part, _)) in node.parts().enumerate() {
            let is_argument = position == 0 && matches!(node, TypeNode::Function(..) | TypeNode::Map(..));
            deep(|| self.add(store, part, is_given != is_argument, around));
        }
    }
}
