//! One random use of a law, in either direction, for tests. What the matched side leaves open is made up.

use super::Matcher;
use super::type_bounds::Stance;
use crate::kernel::{Law, MetaKind, MetaRange, Op, Sort, Term, Type};
use crate::prove::derivation::rewrite::Direction;
use crate::testing::Generator;

pub(crate) use super::occurs as mentions;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Conditions {
    Checked,
    /// The result may be unrelated to the term.
    Ignored,
}

pub(crate) fn rewrite_at_random(
    generator: &mut Generator,
    laws: &[&Law],
    term: Term,
    conditions: Conditions,
) -> Option<Term> {
    let (count, first) = (laws.len() * 2, generator.below(laws.len() * 2));
    // A side that matches anything would otherwise be chosen nearly always.
    let is_picky = generator.below(3) > 0;
    (0..count).map(|offset| (first + offset * 7) % count).find_map(|choice| {
        let (law, direction) = (laws[choice / 2], Direction::BOTH[choice % 2]);
        let is_bare = matches!(generator.store.op(direction.of(law.left, law.right).0), Op::Meta(_));
        if is_picky && is_bare { None } else { rewrite(generator, law, direction, term, conditions) }
    })
}

fn rewrite(
    generator: &mut Generator,
    law: &Law,
    direction: Direction,
    term: Term,
    conditions: Conditions,
) -> Option<Term> {
    let ((from, to), mut matcher) = (direction.of(law.left, law.right), Matcher::new(law));
    // An impossible value out of nowhere would make the claim true for no reason.
    if !matcher.against(&mut generator.store, from, term)
        || (law.name.as_str() == "eta_empty" && direction == Direction::Forward)
    {
        return None;
    }
    for &variable in &law.types {
        let ty = match generator.store.sort(variable) {
            // The ground types of laws are those of cells.
            _ if generator.store.is_ground(variable) => [Type::BOOL, Type::NAT][generator.below(2)],
            Sort::Value => generator.known_type(),
            _ => generator.any_type(Sort::Computation, 1),
        };
        if matcher.types.is_open_in(&generator.store, variable) {
            matcher.types.relate(&mut generator.store, variable, Stance::Above, ty);
        }
    }
    let types = matcher.types.solve(&mut generator.store);
    for (position, variable) in law.variables.iter().enumerate() {
        let meta = generator.store.meta(variable).clone();
        let is_guessed = !meta.holes.is_empty() && mentions(&generator.store, from, variable);
        if matcher.bodies[position].is_some() || is_guessed || meta.kind == MetaKind::Total {
            continue;
        }
        let top = generator.store.top();
        let mut instantiate = |ty| generator.store.substitute_types(ty, &law.types, &types, top).unwrap();
        let (ty, holes): (_, Vec<_>) =
            (instantiate(meta.ty), meta.holes.iter().map(|&hole| instantiate(hole)).collect());
        let size = generator.below(5);
        let body = generator.under(&holes, ty, size);
        if !matcher.bind(&mut generator.store, position, body) {
            return None;
        }
    }
    let store = &mut generator.store;
    let mut found = matcher.into_match(store, MetaRange::NONE)?;
    if conditions == Conditions::Ignored {
        let unconditional = Law { types: Vec::new(), ..law.clone() };
        found.instance.types.clear();
        return unconditional.fill(store, &found.instance, to).ok();
    }
    found.widen_holes(store, law)?;
    let equation = law.instantiate(store, &found.instance).ok()?;
    let (from, to) = direction.of(equation.left, equation.right);
    store.alike(from, term).then_some(to)
}
