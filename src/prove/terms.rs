//! Questions about terms, and ways to take a variable or a subterm out of one.

use crate::kernel::{Children, Context, Op, Store, Term, Type, TypeNode};
use crate::stack::deep;
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;
use std::cmp::Ordering;

/// Walking a term of at most this size again is quicker than remembering the result.
pub(super) const SMALL: u32 = 48;

/// How far into a type to look for a value of type `empty`, or for a least value.
const TYPE_DEPTH: u32 = 8;

/// Each once.
pub(crate) fn subterms(store: &Store, terms: &[Term]) -> Vec<Term> {
    let (mut pending, mut seen, mut found) = (terms.to_vec(), FxHashSet::default(), Vec::new());
    while let Some(term) = pending.pop() {
        if seen.insert(term) {
            found.push(term);
            pending.extend(store.children(term));
        }
    }
    found
}

/// What a `case` inspects, if the term is one, between values or between computations.
pub(super) fn inspected(store: &Store, term: Term) -> Option<Term> {
    let case = if store.op(term) == Op::Force { store.children(term)[0] } else { term };
    (store.op(case) == Op::Case).then(|| store.children(case)[0])
}

/// The arms of a `case` between computations.
pub(super) fn suspended_arms(store: &Store, term: Term) -> Option<[Term; 2]> {
    let (Op::Force, &[case]) = (store.op(term), store.children(term)) else { return None };
    let (Op::Case, &[_, first, second]) = (store.op(case), store.children(case)) else { return None };
    (store.op(first) == Op::Thunk && store.op(second) == Op::Thunk)
        .then(|| [first, second].map(|arm| store.children(arm)[0]))
}

/// The term outside `depth` binders, if it mentions none of them.
pub(super) fn strengthen(store: &mut Store, term: Term, depth: u32) -> Option<Term> {
    abstract_variables(store, term, depth, &[])
}

/// The term as the body of a metavariable whose holes are these of the `depth` innermost variables.
/// Absent if it mentions one of the others.
#[inline]
pub(super) fn abstract_variables(store: &mut Store, term: Term, depth: u32, holes: &[u32]) -> Option<Term> {
    let (count, reach) = (holes.len() as u32, store.reach(store.free(term)));
    if reach == 0 || ((depth == count || reach <= count) && holes.iter().rev().copied().eq(0..count)) {
        return Some(term);
    }
    let bound: SmallVec<[(u32, Type); 4]> =
        store.variables(store.free(term)).take_while(|&(index, _)| index < depth).collect();
    // The variables that the term does not mention may be given any stand-in.
    let mut arguments = Children::from_elem(term, depth as usize);
    for (index, ty) in bound {
        let hole = holes.iter().rev().position(|&hole| hole == index)?;
        arguments[(depth - 1 - index) as usize] = store.make(Op::Var(hole as u32, ty), &[]).ok()?;
    }
    store.substitute(term, &arguments, count).ok()
}

/// The term as the body of a metavariable, with a hole for every occurrence of each of `fillers`.
/// Absent if any of the `depth` innermost variables is left.
pub(super) fn abstract_subterms(store: &mut Store, term: Term, depth: u32, fillers: &[Option<Term>]) -> Option<Term> {
    Abstraction { depth, fillers, done: FxHashMap::default() }.apply(store, term, 0)
}

struct Abstraction<'a> {
    depth: u32,
    fillers: &'a [Option<Term>],
    done: FxHashMap<(Term, u32), Option<Term>>,
}

impl Abstraction<'_> {
    fn apply(&mut self, store: &mut Store, term: Term, inner: u32) -> Option<Term> {
        let (count, mut reachable) = (self.fillers.len() as u32, store.reach(store.free(term)) > inner);
        for (filler, hole) in self.fillers.iter().zip((0..count).rev()) {
            let Some(filler) = filler.filter(|&filler| may_contain(store, term, filler, inner)) else { continue };
            reachable = true;
            if store.size(filler) == store.size(term) && is_shifted(store, term, filler, inner) {
                return store.make(Op::Var(inner + hole, store.type_of(term)), &[]).ok();
            }
        }
        if !reachable {
            return Some(term);
        }
        let (op, mut children) = store.open(term);
        if let Op::Var(index, ty) = op {
            let index = if index < inner { index } else { index.checked_sub(inner + self.depth)? + inner + count };
            return store.make(Op::Var(index, ty), &[]).ok();
        }
        let large = store.size(term) > SMALL;
        if large && let Some(&result) = self.done.get(&(term, inner)) {
            return result;
        }
        let mut abstracted = children.iter_mut().enumerate();
        let complete = abstracted.all(|(position, child)| {
            deep(|| self.apply(store, *child, inner + op.binds(position))).map(|new| *child = new).is_some()
        });
        let result = complete.then(|| store.remake(term, op, &children).ok()).flatten();
        if large {
            self.done.insert((term, inner), result);
        }
        result
    }
}

/// Whether `part`, seen from under `inner` more binders, occurs in the term.
pub(crate) fn contains(store: &mut Store, term: Term, part: Term, inner: u32) -> bool {
    look_for(store, term, part, inner).0
}

/// Like [`contains`], with the number of nodes that it looked at.
pub(super) fn look_for(store: &mut Store, term: Term, part: Term, inner: u32) -> (bool, usize) {
    let (mut pending, mut seen) = (SmallVec::<[(Term, u32); 16]>::from_slice(&[(term, inner)]), FxHashSet::default());
    let mut visited = 0;
    while let Some((term, inner)) = pending.pop() {
        visited += 1;
        if !may_contain(store, term, part, inner) || (store.size(term) > SMALL && !seen.insert((term, inner))) {
            continue;
        }
        if store.size(term) == store.size(part) && is_shifted(store, term, part, inner) {
            return (true, visited);
        }
        let op = store.op(term);
        let children = store.children(term).iter().enumerate().rev();
        pending.extend(children.map(|(position, &child)| (child, inner + op.binds(position))));
    }
    (false, visited)
}

fn may_contain(store: &Store, term: Term, part: Term, inner: u32) -> bool {
    store.size(part) <= store.size(term)
        && store.metas_in(term).covers(store.metas_in(part))
        && store
            .variables(store.free(part))
            .next()
            .is_none_or(|(index, _)| store.lookup(store.free(term), index + inner).is_some())
}

fn is_shifted(store: &mut Store, term: Term, original: Term, by: u32) -> bool {
    store.shift(original, by).is_ok_and(|shifted| store.alike(shifted, term))
}

/// The first subterm that `pick` turns into something which mentions no variable bound inside the term.
pub(super) fn find_in_scope(
    store: &mut Store,
    term: Term,
    pick: &mut dyn FnMut(&mut Store, Term) -> Option<Term>,
) -> Option<Term> {
    let (mut pending, mut seen) = (vec![(term, 0)], FxHashSet::default());
    while let Some((term, inner)) = pending.pop() {
        let is_closed = store.free(term) == Context::EMPTY;
        if !seen.insert((term, if is_closed { 0 } else { inner })) {
            continue;
        }
        if let Some(found) = pick(store, term).and_then(|found| strengthen(store, found, inner)) {
            return Some(found);
        }
        let op = store.op(term);
        pending.extend(
            store.children(term).iter().enumerate().rev().map(|(position, &child)| (child, inner + op.binds(position))),
        );
    }
    None
}

/// A value of type `empty` that can be had from this one.
pub(super) fn absurdity(store: &mut Store, value: Term) -> Option<Term> {
    let ty = store.type_of(value);
    match store.type_node(ty) {
        _ if !is_empty(store, ty) => None,
        TypeNode::Product(first, _) => {
            let part = store.make(if is_empty(store, first) { Op::Fst } else { Op::Snd }, &[value]).ok()?;
            absurdity(store, part)
        }
        TypeNode::Sum(left, right) => {
            let [left, right] = [left, right]
                .map(|ty| store.make(Op::Var(0, ty), &[]).ok().and_then(|payload| absurdity(store, payload)));
            store.make(Op::Case, &[value, left?, right?]).ok()
        }
        _ => Some(value),
    }
}

#[inline]
pub(super) fn is_empty(store: &Store, ty: Type) -> bool {
    fn within(store: &Store, ty: Type, depth: u32) -> bool {
        match store.type_node(ty) {
            TypeNode::Empty => true,
            TypeNode::Product(first, second) if depth > 0 => {
                within(store, first, depth - 1) || within(store, second, depth - 1)
            }
            TypeNode::Sum(left, right) if depth > 0 => {
                within(store, left, depth - 1) && within(store, right, depth - 1)
            }
            _ => false,
        }
    }
    within(store, ty, TYPE_DEPTH)
}

/// Whether the η laws alone make all terms of this type equal.
#[inline]
pub(super) fn is_trivial(store: &Store, ty: Type) -> bool {
    fn within(store: &Store, ty: Type, depth: u32) -> bool {
        match store.type_node(ty) {
            TypeNode::Unit | TypeNode::Top => true,
            _ if depth == 0 => false,
            TypeNode::Product(first, second) | TypeNode::With(first, second) => {
                within(store, first, depth - 1) && within(store, second, depth - 1)
            }
            TypeNode::Function(from, to) => is_empty(store, from) || within(store, to, depth - 1),
            TypeNode::Thunk(inner) => within(store, inner, depth - 1),
            _ => false,
        }
    }
    within(store, ty, TYPE_DEPTH)
}

/// Some closed term of this type, made of constructors and `atoms`.
pub(super) fn inhabitant(store: &mut Store, ty: Type, atoms: &[Term]) -> Option<Term> {
    if let Some(&atom) = atoms.iter().find(|&&atom| store.is_subtype(store.type_of(atom), ty)) {
        return Some(atom);
    }
    let node = store.type_node(ty);
    let mut formed = |op: Op, parts: &[Type]| {
        let parts = parts.iter().map(|&part| deep(|| inhabitant(store, part, atoms))).collect::<Option<Children>>()?;
        store.make(op, &parts).ok()
    };
    match node {
        TypeNode::Unit => formed(Op::Unit, &[]),
        TypeNode::Top => formed(Op::Top, &[]),
        TypeNode::Nat => formed(Op::Number(crate::name::Name::new("0")), &[]),
        TypeNode::Product(first, second) => formed(Op::Pair, &[first, second]),
        TypeNode::With(first, second) => formed(Op::Both, &[first, second]),
        TypeNode::Sum(left, right) => formed(Op::Inl(right), &[left]).or_else(|| formed(Op::Inr(left), &[right])),
        TypeNode::Thunk(inner) => formed(Op::Thunk, &[inner]),
        TypeNode::Returner(_, result) => formed(Op::Return, &[result]),
        TypeNode::Function(from, to) => formed(Op::Lambda(from), &[to]),
        TypeNode::Map(from, to) => formed(Op::Mapping(from), &[to]),
        TypeNode::Data(..) => {
            let index = crate::values::least_constructor(store, ty)?;
            let fields =
                store.fields(ty, index).ok()?.into_iter().map(|field| deep(|| inhabitant(store, field, atoms)));
            let fields = fields.collect::<Option<Children>>()?;
            store.constructed(ty, index, &fields).ok()
        }
        _ => None,
    }
}

/// An order on terms that does not depend on when they were built.
pub(super) fn order(store: &Store, one: Term, other: Term) -> Ordering {
    if store.alike(one, other) {
        return Ordering::Equal;
    }
    let rank = |term: Term| match store.op(term) {
        Op::Meta(meta) => (0, Some(meta), 0),
        Op::Var(index, _) => (1, None, u32::MAX - index),
        Op::Fst => (2, None, 0),
        Op::Snd => (3, None, 0),
        Op::Number(_) => (5, None, 0),
        Op::Call(definition, _) => (4, None, 2 + definition.position() as u32),
        op => (4, None, u32::from(matches!(op, Op::Inr(_)))),
    };
    rank(one).cmp(&rank(other)).then_with(|| {
        let mut pairs = store.children(one).iter().zip(store.children(other));
        let differing = pairs.find(|&(&one, &other)| !store.alike(one, other));
        differing.map_or(Ordering::Equal, |(&one, &other)| deep(|| order(store, one, other)))
    })
}
