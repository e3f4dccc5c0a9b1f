//! What follows from an assumption between constructors: that their contents are equal, or that anything is.

use super::Comparer;
use crate::kernel::{Law, Op, Refusal, Sort, Store, Term, Type, TypeNode};
use crate::prove::budget::Search;

use crate::prove::derivation::{Proved, Rewriting};

/// How many constructors deep the sides are compared.
const DEPTH: usize = 6;

impl Comparer<'_> {
    /// The law inside each term that takes its sides apart to where they differ. Two different injections give
    /// `true` and `false`.
    pub(super) fn consequences(&mut self, law: &Law) -> Search<Vec<Law>> {
        let (is_returner, ty) = match self.store().type_node(law.ty) {
            TypeNode::Returner(_, result) => (true, result),
            _ => (false, law.ty),
        };
        if !has_sum(self.store(), ty, DEPTH) {
            return Ok(Vec::new());
        }
        let (Some(left), Some(right)) = (self.normal_pattern(law.left)?, self.normal_pattern(law.right)?) else {
            return Ok(Vec::new());
        };
        let store = self.store_mut();
        let values =
            [left, right].map(|side| if store.op(side) == Op::Return { store.children(side)[0] } else { side });
        let (whole, mut parts) = (store.make(Op::Var(0, ty), &[])?, Vec::new());
        // A part that cannot be typed only gives nothing.
        _ = add_differences(store, values, whole, false, DEPTH, &mut parts);
        let framed = |part: Term| {
            let mut frame = |side: Term| {
                if is_returner {
                    store.make(Op::Return, &[part]).and_then(|rest| store.make(Op::To, &[side, rest]))
                } else {
                    store.substitute(part, &[side], 0)
                }
            };
            let (left, right) = (frame(law.left).ok()?, frame(law.right).ok()?);
            Some(Law { left, right, ty: store.join(store.type_of(left), store.type_of(right)).ok()?, ..law.clone() })
        };
        Ok(parts.into_iter().filter_map(framed).collect())
    }

    /// Shows that `true` is `false`, or that returning them is the same, and so that the two terms are equal.
    pub(in crate::prove) fn by_contradiction(&mut self, left: Term, right: Term) -> Proved {
        let store = self.store();
        let is_computation = store.sort(store.type_of(left)) == Sort::Computation;
        if !self.assumptions().iter().any(|rule| has_sum(store, rule.statement().ty, DEPTH)) {
            return Ok(None);
        }
        let (truths, store) = (truths(self.store_mut())?, self.store_mut());
        let returned = [store.make(Op::Return, &truths[..1])?, store.make(Op::Return, &truths[1..])?];
        let [one, other] = if is_computation { returned } else { truths };
        let Some(clash) = (self.last_resort)(self, one, other)? else { return Ok(None) };
        let Ok(test) = either(self.store_mut(), one, [left, right]) else { return Ok(None) };
        let Some(across) = self.inside(test, 0, clash)? else { return Ok(None) };
        let (Some(there), Some(back)) = (self.equate(left, test)?, self.equate(across.term, right)?) else {
            return Ok(None);
        };
        [across, Rewriting { term: right, ..back }]
            .into_iter()
            .try_fold(there, |whole, step| self.then(whole, step))
            .map(Some)
    }
}

/// Adds each term over the variable in `part` that takes out a place where the values differ.
fn add_differences(
    store: &mut Store,
    values: [Term; 2],
    part: Term,
    is_inside: bool,
    depth: usize,
    found: &mut Vec<Term>,
) -> Result<(), Refusal> {
    let content = |store: &Store, position: usize| values.map(|value| store.children(value)[position]);
    match values.map(|value| store.op(value)) {
        _ if store.alike(values[0], values[1]) || depth == 0 => {}
        [Op::Pair, Op::Pair] => {
            for (position, projection) in [Op::Fst, Op::Snd].into_iter().enumerate() {
                let (component, values) = (store.make(projection, &[part])?, content(store, position));
                add_differences(store, values, component, is_inside, depth - 1, found)?;
            }
        }
        [Op::Inl(_), Op::Inr(_)] | [Op::Inr(_), Op::Inl(_)] => {
            let [when_left, when_right] = truths(store)?;
            found.push(store.make(Op::Case, &[part, when_left, when_right])?);
        }
        [op @ Op::Inl(_), Op::Inl(_)] | [op @ Op::Inr(_), Op::Inr(_)] => {
            let (values, arm) = (content(store, 0), if let Op::Inl(_) = op { 1 } else { 2 });
            let ty = store.bound_type(Op::Case, arm, store.type_of(part))?;
            let mut children = [part, values[0], values[0]];
            children[arm] = store.make(Op::Var(0, ty), &[])?;
            let content = store.make(Op::Case, &children)?;
            add_differences(store, values, content, true, depth - 1, found)?;
        }
        _ => found.extend(is_inside.then_some(part)),
    }
    Ok(())
}

fn has_sum(store: &Store, ty: Type, depth: usize) -> bool {
    let node = store.type_node(ty);
    matches!(node, TypeNode::Sum(..)) || (depth > 0 && node.parts().any(|(part, _)| has_sum(store, part, depth - 1)))
}

fn truths(store: &mut Store) -> Result<[Term; 2], Refusal> {
    let unit = store.make(Op::Unit, &[])?;
    Ok([store.make(Op::Inl(Type::UNIT), &[unit])?, store.make(Op::Inr(Type::UNIT), &[unit])?])
}

/// `if test then … else …` for closed arms. A test that is a computation is run first.
fn either(store: &mut Store, test: Term, [first, second]: [Term; 2]) -> Result<Term, Refusal> {
    if store.sort(store.type_of(test)) == Sort::Value {
        return store.make(Op::Case, &[test, first, second]);
    }
    let arms =
        [store.make(Op::Var(0, Type::BOOL), &[])?, store.make(Op::Thunk, &[first])?, store.make(Op::Thunk, &[second])?];
    let rest = store.make(Op::Case, &arms).and_then(|case| store.make(Op::Force, &[case]))?;
    store.make(Op::To, &[test, rest])
}
