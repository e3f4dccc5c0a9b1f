//! Each algebra is a pointed preordered monoid, and reading its grades as sets of operations loses nothing.

use super::algebra::Grade;
use crate::elaborate::{Algebra, Language};
use crate::kernel::Effects;
use crate::syntax::parse_script;
use quickcheck::{Gen, QuickCheck};

/// The last is declared, and has grades that are not comparable.
const HEADERS: [&str; 4] = [
    "use diverge, print, choose",
    "use diverge, print, choose, two_point",
    "use diverge, print, choose, counting",
    "use diverge, print, choose
     algebra diamond { grades none, p, c, any; unit none; none <= p <= any; none <= c <= any;
       p * c = any; c * p = any; c * c = any; print : p; choose : c; diverge : none }",
];

/// One of the algebras, and three grades made from its operations by products and joins.
fn sample(which: u8, recipes: [Vec<u8>; 3]) -> (Algebra, [Grade; 3]) {
    let (decls, mut errors) = parse_script(HEADERS[usize::from(which) % HEADERS.len()]);
    let algebra = Language::of_script(&decls, &mut errors).algebra;
    assert_eq!(errors, []);
    let step = |grade: Grade, &byte: &u8| {
        let operation =
            algebra.of_operation([Effects::DIVERGE, Effects::PRINT, Effects::CHOOSE][usize::from(byte) % 3]);
        if byte < 128 { algebra.then(grade, operation) } else { algebra.join(grade, operation) }
    };
    let grades = recipes.map(|recipe| recipe.iter().fold(algebra.unit(), step));
    (algebra, grades)
}

fn holds(property: fn(u8, [Vec<u8>; 3]) -> bool) {
    QuickCheck::new().rng(Gen::from_size_and_seed(5, 1)).tests(1_000).quickcheck(property);
}

#[test]
fn the_product_is_associative_with_a_unit() {
    holds(|which, recipes| {
        let (algebra, [first, second, third]) = sample(which, recipes);
        algebra.then(algebra.then(first, second), third) == algebra.then(first, algebra.then(second, third))
            && algebra.then(algebra.unit(), first) == first
            && algebra.then(first, algebra.unit()) == first
    });
}

#[test]
fn the_order_is_pointed_and_the_product_monotone() {
    holds(|which, recipes| {
        let (algebra, [less, extra, other]) = sample(which, recipes);
        let more = algebra.join(less, extra);
        algebra.is_below(algebra.unit(), less)
            && algebra.is_below(more, algebra.top())
            && algebra.is_below(algebra.meet(less, extra), extra)
            && algebra.is_below(algebra.then(less, other), algebra.then(more, other))
            && algebra.is_below(algebra.then(other, less), algebra.then(other, more))
    });
}

#[test]
fn a_product_allows_the_operations_of_both_factors() {
    holds(|which, recipes| {
        let (algebra, [first, second, _]) = sample(which, recipes);
        let both = algebra.operations(first) | algebra.operations(second);
        both.within(algebra.operations(algebra.then(first, second))) && algebra.is_below(first, algebra.covering(both))
    });
}
