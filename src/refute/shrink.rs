//! Makes a counterexample smaller, one subterm at a time, until no such step still separates the sides.

use super::generate::draft::Draft;
use super::generate::values::{MARKER, least};
use super::search::Search;
use super::{Candidate, Counterexample};
use crate::kernel::{Op, Sort, Store, Term, Type};
use crate::name::Name;
use crate::stack::deep;
use rustc_hash::{FxHashMap, FxHashSet};

pub(super) fn shrink(store: &mut Store, search: &mut Search, found: Counterexample) -> Counterexample {
    let mut shrinker = Shrinker {
        store,
        search,
        best: found,
        draft: Draft::default(),
        least: FxHashMap::default(),
        tried: FxHashSet::default(),
    };
    // Whole parts go first: most of a large instance has nothing to do with the difference.
    shrinker.pass(false);
    while shrinker.pass(true) || shrinker.inline_a_cell() {}
    shrinker.best
}

struct Shrinker<'a, 'b> {
    store: &'a mut Store,
    search: &'a mut Search<'b>,
    best: Counterexample,
    draft: Draft,
    least: FxHashMap<Type, Option<Term>>,
    tried: FxHashSet<Vec<Term>>,
}

/// A subterm of one of the candidate's parts.
struct Place {
    part: usize,
    /// Each term above it, outermost first, with the child to go into.
    path: Vec<(Term, usize)>,
    /// The types of the variables in scope, outermost first.
    scope: Vec<Type>,
}

/// How far below a subterm to look for something to put in its place.
const DESCENT: u32 = 6;

impl Shrinker<'_, '_> {
    /// Goes once over every part, and says whether anything got smaller.
    fn pass(&mut self, thorough: bool) -> bool {
        let mut improved = false;
        // Backwards, since a step may drop outer definitions, which stand late.
        for part in (0..self.best.candidate.parts().count()).rev() {
            let Some(term) = self.best.candidate.parts().nth(part) else { continue };
            let mut place = Place { part, path: Vec::new(), scope: self.holes(part) };
            let smaller = if thorough { self.improve(&mut place, term) } else { self.replace(&mut place, term, false) };
            improved |= smaller.is_some();
        }
        improved
    }

    /// Puts an outer cell's computation in place of its uses, where that is smaller.
    fn inline_a_cell(&mut self) -> bool {
        (0..self.best.candidate.outer.len()).any(|level| {
            let inlined = self.best.candidate.inline(self.store, level);
            let smaller = inlined.filter(|inlined| inlined.size(self.store) < self.best.candidate.size(self.store));
            smaller.and_then(|smaller| self.search.confirm(self.store, smaller)).map(|best| self.best = best).is_some()
        })
    }

    fn holes(&mut self, part: usize) -> Vec<Type> {
        let (law, top) = (self.search.law, self.store.top());
        let holes = law.variables.iter().nth(part).map(|meta| self.store.meta(meta).holes.clone()).unwrap_or_default();
        let types = &self.best.candidate.instance.types;
        holes.into_iter().map(|ty| self.store.substitute_types(ty, &law.types, types, top).unwrap_or(ty)).collect()
    }

    /// Shrinks a subterm and then its children. Gives what it became, if it changed.
    fn improve(&mut self, place: &mut Place, original: Term) -> Option<Term> {
        let (mut term, parts) = (original, self.best.candidate.outer.len());
        while let Some(smaller) = self.replace(place, term, true) {
            term = smaller;
            if self.best.candidate.outer.len() != parts {
                return Some(term);
            }
        }
        for position in 0..self.store.children(term).len() {
            let (op, mut children) = self.store.open(term);
            let depth = place.scope.len();
            if op.binds(position) > 0 {
                place.scope.push(self.store.bound_type(op, position, self.store.type_of(children[0])).ok()?);
            }
            place.path.push((term, position));
            let smaller = deep(|| self.improve(place, children[position]));
            place.path.pop();
            place.scope.truncate(depth);
            if let Some(smaller) = smaller {
                children[position] = smaller;
                term = self.store.make(op, &children).ok()?;
            }
            // The parts have been renumbered. The next pass takes up the rest.
            if self.best.candidate.outer.len() != parts {
                break;
            }
        }
        (term != original).then_some(term)
    }

    /// Puts the smallest alternative that works in the place of `term`.
    fn replace(&mut self, place: &mut Place, term: Term, thorough: bool) -> Option<Term> {
        if self.search.is_over() {
            return None;
        }
        let mut alternatives = Vec::from_iter(self.least(self.store.type_of(term)));
        if thorough {
            self.atoms(place, term, &mut alternatives);
            self.reducts(term, &mut alternatives);
            self.descendants(term, &mut Vec::new(), DESCENT, &mut alternatives);
        }
        let nodes = alternatives.iter().chain([&term]).map(|&other| u64::from(self.store.size(other)));
        self.search.charge(nodes.map(|nodes| 8 + 2 * nodes).sum::<u64>() + self.draft.settle());
        // The whole context may change its type, so long as it stays ground.
        let is_context = place.path.is_empty() && place.part + 1 == self.best.candidate.parts().count();
        let (store, skeleton) = (&*self.store, self.store.skeleton(self.store.type_of(term)));
        let (bound, holes) = (measure(store, term), count_holes(store, term));
        alternatives.retain(|&other| {
            (is_context || store.skeleton(store.type_of(other)) == skeleton)
                && measure(store, other) < bound
                && count_holes(store, other) == holes
        });
        alternatives.sort_by_cached_key(|&other| measure(store, other));
        alternatives.into_iter().find(|&other| self.attempt(place, other).is_some())
    }

    fn attempt(&mut self, place: &Place, mut term: Term) -> Option<()> {
        for &(parent, position) in place.path.iter().rev() {
            let (op, mut children) = self.store.open(parent);
            children[position] = term;
            term = self.store.make(op, &children).ok()?;
        }
        let mut candidate = self.best.candidate.clone();
        *candidate.parts_mut().nth(place.part)? = term;
        if self.search.is_over() || !self.tried.insert(candidate.parts().collect()) {
            return None;
        }
        self.best = self.search.confirm(self.store, candidate)?;
        Some(())
    }

    fn least(&mut self, ty: Type) -> Option<Term> {
        if self.store.sort(ty) == Sort::Label {
            return None;
        }
        *self.least.entry(ty).or_insert_with(|| least(self.store, &mut self.draft, ty))
    }

    /// Variables, outer bindings and small constants, and the simplest computations.
    fn atoms(&mut self, place: &Place, term: Term, found: &mut Vec<Term>) {
        let mut atoms = constants(self.store);
        let (store, variables) = (&mut *self.store, place.scope.iter().rev().zip(0..));
        atoms.extend(variables.filter_map(|(&ty, index)| store.make(Op::Var(index, ty), &[]).ok()));
        atoms.extend(self.best.candidate.outer.iter().map(|outer| outer.variable));
        let ty = store.type_of(term);
        let error = store.make(Op::ErrorName(Name::new("E1")), &[]).ok();
        match store.sort(ty) {
            Sort::Computation => {
                found.extend(atoms.iter().filter_map(|&atom| store.make(Op::Return, &[atom]).ok()));
                for (op, children) in [(Op::Diverge(ty), &[][..]), (Op::Error(ty), error.as_slice())] {
                    found.extend(store.make(op, children).ok().filter(|_| op.effect().within(store.operations(term))));
                }
            }
            Sort::Label => {
                found.extend(store.make(Op::Text(Name::new(&MARKER.to_string())), &[]).into_iter().chain(error))
            }
            Sort::Value => {}
        }
        found.extend(atoms);
    }

    /// What a binder becomes with what it binds, or a constant, in place of its variable.
    fn reducts(&mut self, term: Term, found: &mut Vec<Term>) {
        let store = &mut *self.store;
        let (op, children) = store.open(term);
        let values = match op {
            Op::Need => vec![children[0]],
            Op::To if store.op(children[0]) == Op::Return => store.children(children[0]).to_vec(),
            Op::To if matches!(store.op(children[0]), Op::Error(_)) => {
                let (_, name) = store.open(children[0]);
                return found.extend(store.make(Op::Error(store.type_of(term)), &name));
            }
            Op::To if store.op(children[0]) == Op::To => {
                return found.extend(reassociated(store, children[0], children[1]));
            }
            Op::To | Op::Read => constants(store),
            _ => return,
        };
        found.extend(values.into_iter().filter_map(|value| store.substitute(children[1], &[value], 0).ok()));
    }

    /// The terms below `term`, with a least value for each variable that is bound on the way down.
    fn descendants(&mut self, term: Term, bound: &mut Vec<Option<Term>>, levels: u32, found: &mut Vec<Term>) {
        let (op, children) = self.store.open(term);
        for (position, &child) in children.iter().enumerate().filter(|_| levels > 0) {
            let depth = bound.len();
            if op.binds(position) > 0 {
                let ty = self.store.bound_type(op, position, self.store.type_of(children[0]));
                bound.push(ty.ok().and_then(|ty| self.least(ty)));
            }
            let free = self.store.free(child);
            let value = |(index, value): (u32, &Option<Term>)| {
                value.or(self.store.lookup(free, index).is_none().then_some(child))
            };
            if let Some(mut values) = (0..).zip(bound.iter().rev()).map(value).collect::<Option<Vec<Term>>>() {
                values.reverse();
                found.extend(self.store.substitute(child, &values, 0));
            }
            self.descendants(child, bound, levels - 1, found);
            bound.truncate(depth);
        }
    }
}

/// `(M to x. N) to y. P` as `M to x. N to y. P`, which is as large but reads better.
fn reassociated(store: &mut Store, first: Term, rest: Term) -> Option<Term> {
    let (_, inner) = store.open(first);
    let result = store.bound_type(Op::To, 1, store.type_of(first)).ok()?;
    let result = store.make(Op::Var(0, result), &[]).ok()?;
    let rest = store.substitute(rest, &[result], 2).ok()?;
    let rest = store.make(Op::To, &[inner[1], rest]).ok()?;
    store.make(Op::To, &[inner[0], rest]).ok()
}

/// `0`, `1`, `2` and `false`. With the least terms, they are the constants worth trying.
fn constants(store: &mut Store) -> Vec<Term> {
    let no = store.make(Op::Unit, &[]).and_then(|unit| store.make(Op::Inr(Type::UNIT), &[unit]));
    let numbers = ["0", "1", "2"].map(|digits| store.make(Op::Number(Name::new(digits)), &[]));
    numbers.into_iter().chain([no]).flatten().collect()
}

/// Size first. At the same size, small numerals, `true` and flat sequences are simpler.
fn measure(store: &Store, term: Term) -> (u32, u64) {
    fn oddness(store: &Store, term: Term) -> u64 {
        let own = match store.op(term) {
            Op::Number(digits) => digits.as_str().parse::<u32>().unwrap_or(u32::MAX).into(),
            Op::Inr(_) => 1,
            Op::To => store.size(store.children(term)[0]).into(),
            Op::ErrorName(name) => u64::from(name.as_str() != "E1"),
            _ => 0,
        };
        own + store.children(term).iter().map(|&child| deep(|| oddness(store, child))).sum::<u64>()
    }
    (store.size(term), oddness(store, term))
}

fn count_holes(store: &Store, term: Term) -> u32 {
    match store.op(term) {
        Op::Meta(meta) => Candidate::is_hole(store, meta).into(),
        _ => store.children(term).iter().map(|&child| deep(|| count_holes(store, child))).sum(),
    }
}
