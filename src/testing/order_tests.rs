//! The algebraic laws of subtyping, shifting and substitution.

use super::Generator;
use crate::elaborate::Theory;
use crate::kernel::{Effects, Op, Sort, Store, Term, Type, TypeNode};
use quickcheck::{Gen, QuickCheck};

const THEORIES: [Theory; 3] = [Theory::Diverge, Theory::Print, Theory::Choose];

fn holds(property: fn(Vec<u8>) -> bool) {
    QuickCheck::new().rng(Gen::from_size_and_seed(300, 1)).tests(400).quickcheck(property);
}

/// Three computation types of one skeleton.
fn types(bytes: &[u8]) -> (Store, [Type; 3]) {
    fn vary(generator: &mut Generator, ty: Type) -> Type {
        let node = match generator.store.type_node(ty).try_map(|part| Ok::<_, ()>(vary(generator, part))).unwrap() {
            TypeNode::Returner(_, result) => {
                let effects = [Effects::NONE, Effects::DIVERGE, Effects::PRINT, generator.store.top()];
                TypeNode::Returner(effects[generator.below(4)], result)
            }
            other => other,
        };
        generator.store.make_type(node).unwrap()
    }
    let mut generator = Generator::new(bytes, &THEORIES, true);
    let skeleton = generator.any_type(Sort::Computation, 3);
    let types = [(); 3].map(|()| vary(&mut generator, skeleton));
    (generator.store, types)
}

/// A computation with two free variables, and a value with those free that fits the inner one.
fn terms(bytes: &[u8]) -> (Store, Term, Term) {
    let mut generator = Generator::new(bytes, &THEORIES, false);
    let ty = generator.any_type(Sort::Computation, 1);
    let (body, value) = (generator.under(&[Type::BOOL; 2], ty, 25), generator.under(&[Type::BOOL], Type::BOOL, 6));
    (generator.store, body, value)
}

#[test]
fn subtyping_is_a_partial_order() {
    holds(|bytes| {
        let (mut store, [first, second, third]) = types(&bytes);
        let above = store.join(first, second).unwrap();
        let further = store.join(above, third).unwrap();
        store.is_subtype(first, further)
            && (store.is_subtype(first, second) && store.is_subtype(second, first)) == (first == second)
    });
}

#[test]
fn join_and_meet_are_the_nearest_bounds() {
    holds(|bytes| {
        let (mut store, [first, second, other]) = types(&bytes);
        let (join, meet) = (store.join(first, second).unwrap(), store.meet(first, second).unwrap());
        (store.is_subtype(first, other) && store.is_subtype(second, other)) == store.is_subtype(join, other)
            && (store.is_subtype(other, first) && store.is_subtype(other, second)) == store.is_subtype(other, meet)
            && store.is_subtype(meet, first)
            && store.is_subtype(second, join)
    });
}

#[test]
fn effects_act_monotonically_on_types() {
    holds(|bytes| {
        let (mut store, [ty, other, _]) = types(&bytes);
        let wider = store.join(ty, other).unwrap();
        let (printing, wider_printing) =
            (store.after(Effects::PRINT, ty).unwrap(), store.after(Effects::PRINT, wider).unwrap());
        store.after(Effects::NONE, ty) == Ok(ty)
            && store.is_subtype(ty, printing)
            && store.is_subtype(printing, wider_printing)
            && store.after(Effects::CHOOSE, printing) == store.after(Effects::CHOOSE | Effects::PRINT, ty)
    });
}

#[test]
fn shifts_add_up_and_substitution_undoes_one() {
    holds(|bytes| {
        let (mut store, body, value) = terms(&bytes);
        let once = store.shift(body, 1).unwrap();
        store.shift(once, 2) == store.shift(body, 3) && store.substitute(once, &[value], 0) == Ok(body)
    });
}

#[test]
fn substitution_commutes_with_shifting_and_keeps_the_type() {
    holds(|bytes| {
        let (mut store, body, value) = terms(&bytes);
        let (filled, shifted_value) = (store.substitute(body, &[value], 0).unwrap(), store.shift(value, 2).unwrap());
        let itself = store.make(Op::Var(0, Type::BOOL), &[]).unwrap();
        store.shift(filled, 2) == store.substitute(body, &[shifted_value], 2)
            && store.substitute(body, &[itself], 1) == Ok(body)
            && store.is_subtype(store.type_of(filled), store.type_of(body))
    });
}
