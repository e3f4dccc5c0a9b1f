//! Second-order matching: the instance of a law under which its patterns are the given terms.

mod flexible;
mod special;
mod type_bounds;
#[cfg(test)]
pub(crate) mod walk;

use super::terms::{SMALL, abstract_variables, inhabitant};
use crate::kernel::{Children, Effects, Instance, Law, MetaId, MetaKind, MetaRange, Op, Origin, Store, Term};
use crate::name::Name;
use crate::stack::deep;

use rustc_hash::FxHashSet;
use smallvec::SmallVec;
pub(super) use special::{Splits, around_hole, spelt};
use type_bounds::{Stance, TypeBounds};

#[derive(Clone)]
pub(super) struct Matcher<'a> {
    law: &'a Law,
    pub(super) bodies: SmallVec<[Option<Term>; 4]>,
    pub(super) types: TypeBounds<'a>,
    /// Metavariables applied to more than distinct bound variables, each with its term and depth.
    flexible: SmallVec<[(Term, Term, u32); 2]>,
    /// What the user calls each variable that the patterns bind.
    names: SmallVec<[(Name, Name); 4]>,
    pub(super) keeps_names: bool,
    seen: FxHashSet<(Term, Term, u32)>,
    pub(super) splits: Splits,
}

pub(super) struct Match {
    pub(super) instance: Instance,
    /// False if some part was guessed, so that the instance may not give back the terms.
    pub(super) is_certain: bool,
    names: SmallVec<[(Name, Name); 4]>,
}

impl<'a> Matcher<'a> {
    pub(super) fn new(law: &'a Law) -> Self {
        Self {
            law,
            bodies: SmallVec::from_elem(None, law.variables.iter().len()),
            types: TypeBounds::new(&law.types),
            flexible: SmallVec::new(),
            names: SmallVec::new(),
            keeps_names: true,
            seen: FxHashSet::default(),
            splits: Splits::default(),
        }
    }

    pub(super) fn against(&mut self, store: &mut Store, pattern: Term, term: Term) -> bool {
        self.walk(store, pattern, term, 0)
    }

    /// Completes the instance. A variable that occurs in neither side may stand for one of the claim's `variables`.
    #[inline]
    pub(super) fn into_match(mut self, store: &mut Store, variables: MetaRange) -> Option<Match> {
        let mut is_certain = self.flexible.is_empty() && !self.splits.has_stack;
        self.solve_all_flexible(store)?;
        let types = self.types.solve(store);
        let mut bodies = SmallVec::new();
        for (position, variable) in self.law.variables.iter().enumerate() {
            is_certain &= self.bodies[position].is_some();
            bodies.push(match self.bodies[position] {
                Some(body) => body,
                None if store.meta(variable).kind == MetaKind::Total => self.total(store)?,
                None if store.meta(variable).kind == MetaKind::Spelling => self.spelling(store)?,
                None if [self.law.left, self.law.right].iter().any(|&side| occurs(store, side, variable)) => {
                    return None;
                }
                None => {
                    let ty =
                        store.substitute_types(store.meta(variable).ty, &self.law.types, &types, store.top()).ok()?;
                    let atoms: Vec<Term> =
                        variables.iter().take(ATOMS).filter_map(|meta| store.make(Op::Meta(meta), &[]).ok()).collect();
                    inhabitant(store, ty, &atoms)?
                }
            });
        }
        Some(Match { instance: Instance { types, bodies }, is_certain, names: self.names })
    }

    fn walk(&mut self, store: &mut Store, pattern: Term, term: Term, depth: u32) -> bool {
        let (op, found) = (store.op(pattern), store.op(term));
        if let Some(position) = self.position(op) {
            return self.take(store, position, pattern, term, depth);
        }
        let fits = match (op.annotation(), found.annotation()) {
            (Some(stated), Some(written)) => {
                let stance = match op {
                    Op::Lambda(_) | Op::Mapping(_) | Op::LetStack(_) | Op::Rec(_) | Op::Unrolled(_) => Stance::Written,
                    Op::Var(..) => Stance::Below,
                    _ => Stance::Above,
                };
                op.annotated(written) == found && self.types.relate(store, stated, stance, written)
            }
            _ => op == found,
        };
        if !fits {
            return false;
        }
        let large = store.size(pattern) > SMALL;
        if large && !self.seen.insert((pattern, term, depth)) {
            return true;
        }
        if self.keeps_names && op.binds(1) > 0 {
            let pairs = store.hints(pattern).into_iter().zip(store.hints(term));
            self.names.extend(pairs.filter_map(|(stated, used)| stated.zip(used)));
        }
        (0..store.children(pattern).len()).all(|position| {
            let (pattern, term) = (store.children(pattern)[position], store.children(term)[position]);
            let mut walk = || self.walk(store, pattern, term, depth + op.binds(position));
            if large { deep(walk) } else { walk() }
        })
    }

    /// Matches the metavariable at `position`, applied as in `pattern`.
    fn take(&mut self, store: &mut Store, position: usize, pattern: Term, term: Term, depth: u32) -> bool {
        if store.is_frame(pattern) {
            return self.take_stack(store, position, pattern, term, depth);
        }
        let Some(holes) = distinct_variables(store, pattern) else {
            self.flexible.push((pattern, term, depth));
            let variable = self.law.variables.get(position);
            return variable.is_some_and(|variable| {
                self.types.relate(store, store.meta(variable).ty, Stance::Above, store.type_of(term))
            });
        };
        abstract_variables(store, term, depth, &holes).is_some_and(|body| self.bind(store, position, body))
    }

    /// Fixes what the metavariable at `position` stands for.
    pub(super) fn bind(&mut self, store: &mut Store, position: usize, body: Term) -> bool {
        if let Some(earlier) = self.bodies[position] {
            return store.alike(earlier, body);
        }
        self.bodies[position] = Some(body);
        let Some(variable) = self.law.variables.get(position) else { return false };
        let (mut context, meta) = (store.free(body), store.meta(variable));
        let (ty, holes, kind) = (meta.ty, meta.holes.len(), meta.kind);
        for hole in (0..holes).rev() {
            let (annotation, outside) = store.leave(context);
            context = outside;
            if annotation
                .is_some_and(|found| !self.types.relate(store, store.meta(variable).holes[hole], Stance::Below, found))
            {
                return false;
            }
        }
        (kind != MetaKind::Numeral || matches!(store.op(body), Op::Number(_)))
            && self.types.relate(store, ty, Stance::Above, store.type_of(body))
    }

    #[inline]
    fn position(&self, op: Op) -> Option<usize> {
        if let Op::Meta(meta) = op { self.law.variables.position(meta) } else { None }
    }
}

/// How many of a claim's variables are tried for a variable that a law does not use.
const ATOMS: usize = 64;

impl Match {
    pub(super) fn of(instance: Instance) -> Self {
        Self { instance, is_certain: false, names: SmallVec::new() }
    }

    /// Widens the annotations on each body's holes to what the law may put in them.
    pub(super) fn widen_holes(&mut self, store: &mut Store, law: &Law) -> Option<()> {
        let keep = if law.origin == Origin::Shipped { Effects::NONE } else { store.top() };
        for (variable, body) in law.variables.iter().zip(&mut self.instance.bodies) {
            if law.origin == Origin::Shipped && store.meta(variable).kind == MetaKind::Stack {
                continue;
            }
            let mut holes = Children::new();
            for (&hole, index) in store.meta(variable).holes.clone().iter().rev().zip(0..) {
                let stated = store.substitute_types(hole, &law.types, &self.instance.types, keep).ok()?;
                let ty = store.join(stated, store.lookup(store.free(*body), index).unwrap_or(stated)).ok()?;
                holes.insert(0, store.make(Op::Var(index, ty), &[]).ok()?);
            }
            *body = store.substitute(*body, &holes, holes.len() as u32).ok()?;
        }
        Some(())
    }

    /// Gives the binders that `pattern` put in `term` the names that the user gave them.
    pub(super) fn name_binders(&self, store: &mut Store, pattern: Term, term: Term) {
        let op = store.op(pattern);
        if matches!(op, Op::Meta(_)) || store.size(pattern) > SMALL {
            return;
        }
        if op.binds(1) > 0 {
            let used = |stated: Option<Name>| {
                self.names.iter().find(|(name, _)| Some(*name) == stated).map(|&(_, used)| used).or(stated)
            };
            store.offer_hints(term, store.hints(pattern).map(used));
        }
        for position in 0..store.children(pattern).len() {
            self.name_binders(store, store.children(pattern)[position], store.children(term)[position]);
        }
    }
}

/// The indices of a metavariable's arguments, if they are distinct bound variables.
#[inline]
pub(super) fn distinct_variables(store: &Store, pattern: Term) -> Option<SmallVec<[u32; 4]>> {
    let mut indices = SmallVec::new();
    for &argument in store.children(pattern) {
        match store.op(argument) {
            Op::Var(index, _) if !indices.contains(&index) => indices.push(index),
            _ => return None,
        }
    }
    Some(indices)
}

pub(crate) fn occurs(store: &Store, term: Term, meta: MetaId) -> bool {
    let (mut pending, mut seen) = (vec![term], FxHashSet::default());
    while let Some(term) = pending.pop() {
        if store.op(term) == Op::Meta(meta) {
            return true;
        }
        if store.metas_in(term).position(meta).is_some() && seen.insert(term) {
            pending.extend(store.children(term));
        }
    }
    false
}
