//! The smaller terms of ECBPV that shrinking tries.

use super::generate::draft::Draft;
use super::generate::values::{MARKER, least};
use super::search::Search;
use super::{Budgeted, Candidate, Counterexample, Place, Progress, Shrinkable, shrink};
use crate::kernel::{Op, Sort, Store, Term, Type};
use crate::name::Name;
use crate::stack::deep;
use rustc_hash::{FxHashMap, FxHashSet};

pub(super) fn smallest(store: &mut Store, search: &mut Search, found: Counterexample) -> Counterexample {
    let mut shrinker = Shrinker {
        store,
        search,
        best: found,
        draft: Draft::default(),
        least: FxHashMap::default(),
        tried: FxHashSet::default(),
    };
    shrink(&mut shrinker);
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

/// How far below a subterm to look for something to put in its place.
const DESCENT: u32 = 6;

impl Budgeted for Shrinker<'_, '_> {
    fn progress(&mut self) -> &mut Progress {
        &mut self.search.progress
    }

    fn is_cancelled(&self) -> bool {
        self.search.judge.is_cancelled()
    }
}

impl Shrinkable for Shrinker<'_, '_> {
    type Term = Term;

    fn parts(&self) -> Vec<Term> {
        self.best.candidate.parts().collect()
    }

    fn child(&self, &term: &Term, position: usize) -> Option<Term> {
        self.store.children(term).get(position).copied()
    }

    fn with_child(&mut self, &parent: &Term, position: usize, child: Term) -> Option<Term> {
        let (op, mut children) = self.store.open(parent);
        children[position] = child;
        self.store.make(op, &children).ok()
    }

    fn alternatives(&mut self, place: &Place<Term>, &term: &Term, thorough: bool) -> Vec<Term> {
        let mut alternatives = Vec::from_iter(self.least(self.store.type_of(term)));
        if thorough {
            self.atoms(place, term, &mut alternatives);
            self.reducts(term, &mut alternatives);
            self.descendants(term, &mut Vec::new(), DESCENT, &mut alternatives);
        }
        let nodes = alternatives.iter().chain([&term]).map(|&other| u64::from(self.store.size(other)));
        self.search.progress.work += nodes.map(|nodes| 8 + 2 * nodes).sum::<u64>() + self.draft.settle();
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
        alternatives
    }

    fn adopt(&mut self, part: usize, term: Term) -> bool {
        let mut candidate = self.best.candidate.clone();
        candidate.parts_mut().skip(part).take(1).for_each(|old| *old = term);
        self.tried.insert(candidate.parts().collect())
            && self.search.confirm(self.store, candidate).map(|best| self.best = best).is_some()
    }

    /// Puts an outer cell's computation in place of its uses, where that is smaller.
    fn rearrange(&mut self) -> bool {
        (0..self.best.candidate.outer.len()).any(|level| {
            let inlined = self.best.candidate.inline(self.store, level);
            let smaller = inlined.filter(|inlined| inlined.size(self.store) < self.best.candidate.size(self.store));
            smaller.and_then(|smaller| self.search.confirm(self.store, smaller)).map(|best| self.best = best).is_some()
        })
    }
}

impl Shrinker<'_, '_> {
    /// The types of the variables in scope, outermost first.
    fn scope(&mut self, place: &Place<Term>) -> Vec<Type> {
        let (store, law, types) = (&mut *self.store, self.search.law, &self.best.candidate.instance.types);
        let holes = law.variables.iter().nth(place.part).map(|meta| store.meta(meta).holes.clone()).unwrap_or_default();
        let mut scope: Vec<Type> = holes
            .into_iter()
            .map(|ty| store.substitute_types(ty, &law.types, types, store.top()).unwrap_or(ty))
            .collect();
        for &(parent, position) in &place.path {
            let (op, first) = (store.op(parent), store.type_of(store.children(parent)[0]));
            if op.binds(position) > 0 {
                scope.extend(store.bound_type(op, position, first));
            }
        }
        scope
    }

    fn least(&mut self, ty: Type) -> Option<Term> {
        if self.store.sort(ty) == Sort::Label {
            return None;
        }
        *self.least.entry(ty).or_insert_with(|| least(self.store, &mut self.draft, ty))
    }

    /// Variables, outer bindings and small constants, and the simplest computations.
    fn atoms(&mut self, place: &Place<Term>, term: Term, found: &mut Vec<Term>) {
        let (mut atoms, scope) = (constants(self.store), self.scope(place));
        let (store, variables) = (&mut *self.store, scope.iter().rev().zip(0..));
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
            Op::At if let Op::Mapping(_) = store.op(children[0]) => {
                return found.extend(store.substitute(store.children(children[0])[0], &[children[1]], 0));
            }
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
            Op::Construct(index, _) => index.into(),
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
