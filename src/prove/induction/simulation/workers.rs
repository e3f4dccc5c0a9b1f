//! Two lemmas about any recursion: the rolling rule, and that an approximant is below it. Each is proved where it is
//! needed, like any other.
//!
//! A source function is `rec f. return thunk \x. return thunk \y. …`, so a call is a sequence that evaluation
//! scatters. The rolling rule makes it a wrapper around a *worker* `rec g. \x. \y. …`, whose calls stay in one piece.

use super::wishing::statement::Wish;
use super::{Allowance, Link, Simulator};
use crate::kernel::{Effects, Meta, MetaId, MetaKind, Op, Refusal, Relation, Store, Term, Type, TypeNode};
use crate::name::Name;
use crate::prove::budget::Search;
use crate::prove::derivation::part::Part;
use crate::prove::derivation::rules::Rule;
use crate::prove::derivation::{Proved, Rewriting};
use crate::stack::deep;
use smallvec::SmallVec;

impl Simulator<'_> {
    pub(super) fn as_worker(&mut self, recursion: Term) -> Proved {
        let (Op::Rec(ty), Some(_)) = (self.prover.op(recursion), self.prover.available(Rule::Antisymmetry)) else {
            return Ok(None);
        };
        let (body, store) = (self.prover.child(recursion, 0), self.prover.store_mut());
        let Some((worker, inner)) = stripped(store, body, ty).ok().filter(|&(worker, _)| worker != body) else {
            return Ok(None);
        };
        let Ok(wish) = rolling(store, body, worker, [ty, inner]) else { return Ok(None) };
        let Some(Link { low, across }) = self.by_general_lemma(wish, Relation::Equivalent)? else { return Ok(None) };
        let there = self.prover.join_normal_forms(recursion, low, false)?;
        there.map_or(Ok(None), |there| self.joined(&[there, across]))
    }

    /// The term with each approximant raised to its recursion.
    pub(super) fn relaxed(&mut self, term: Term) -> Search<Rewriting> {
        if !self.store().is_inductive(term) {
            return Ok(Rewriting::at(term));
        }
        let (op, children) = self.store().open(term);
        let parts = children.into_iter().map(|child| deep(|| self.relaxed(child)));
        let parts = parts.collect::<Search<SmallVec<[Rewriting; 4]>>>()?;
        let inside = self.prover.rebuilt(term, &parts)?;
        let Op::Unrolled(ty) = op else { return Ok(inside) };
        let wish = approximation(self.store(), inside.term, ty)?;
        let link = self.by_general_lemma(wish, Relation::Below)?;
        link.map_or(Ok(inside), |link| self.prover.then(inside, link.across))
    }

    /// Shows `left <= right` with the approximants of `left` relaxed.
    pub(super) fn by_relaxing(&mut self, left: Term, right: Term, allowance: Allowance) -> Proved {
        let relaxed = self.relaxed(left)?;
        if relaxed.fact.is_none() {
            return Ok(None);
        }
        self.between(relaxed, Rewriting::at(right), right, |own, left, right| own.below(left, right, allowance))
    }
}

/// The body without each `return thunk` before a `\`, and its type.
fn stripped(store: &mut Store, body: Term, ty: Type) -> Result<(Term, Type), Refusal> {
    match (store.open(body), store.type_node(ty)) {
        (_, TypeNode::Returner(_, result))
            if let (Some(function), TypeNode::Thunk(inside)) = (suspended(store, body), store.type_node(result)) =>
        {
            deep(|| stripped(store, function, inside))
        }
        ((op @ Op::Lambda(_), inner), TypeNode::Function(from, to)) => {
            let (inner, to) = deep(|| stripped(store, inner[0], to))?;
            Ok((store.remake(body, op, &[inner])?, store.make_type(TypeNode::Function(from, to))?))
        }
        ((Op::Both, parts), TypeNode::With(one, other)) => {
            let (first, second) = deep(|| (stripped(store, parts[0], one), stripped(store, parts[1], other)));
            let (first, second) = (first?, second?);
            Ok((store.make(Op::Both, &[first.0, second.0])?, store.make_type(TypeNode::With(first.1, second.1))?))
        }
        _ if store.after(Effects::DIVERGE, ty) == Ok(ty) => Ok((body, ty)),
        _ => Err(Refusal::Mismatch),
    }
}

/// What `stripped` takes from the body, around `worker`.
fn wrapped(store: &mut Store, body: Term, worker: Term) -> Result<Term, Refusal> {
    match (store.open(body), store.type_node(store.type_of(worker))) {
        _ if let Some(function) = suspended(store, body) => {
            let inner = deep(|| wrapped(store, function, worker))?;
            store.make(Op::Thunk, &[inner]).and_then(|thunk| store.make(Op::Return, &[thunk]))
        }
        ((Op::Lambda(_), inner), TypeNode::Function(from, _)) => {
            let parts = [store.shift(worker, 1)?, store.make(Op::Var(0, from), &[])?];
            let inner = store.make(Op::Apply, &parts).and_then(|call| deep(|| wrapped(store, inner[0], call)))?;
            store.remake(body, Op::Lambda(from), &[inner])
        }
        ((Op::Both, parts), _) => {
            let [first, second] = [(Op::First, parts[0]), (Op::Second, parts[1])]
                .map(|(op, part)| store.make(op, &[worker]).and_then(|own| deep(|| wrapped(store, part, own))));
            store.make(Op::Both, &[first?, second?])
        }
        _ => Ok(worker),
    }
}

/// The function of `return thunk \x. …`.
fn suspended(store: &Store, term: Term) -> Option<Term> {
    let inside = |term: Term, op: Op| (store.op(term) == op).then(|| store.children(term)[0]);
    inside(inside(term, Op::Return)?, Op::Thunk).filter(|&function| matches!(store.op(function), Op::Lambda(_)))
}

/// `rec x. M[thunk N[x]] ~= M[thunk rec y. N[thunk M[y]]]`, where `N` is the worker's body.
fn rolling(store: &mut Store, body: Term, worker: Term, [outer, inner]: [Type; 2]) -> Result<Wish, Refusal> {
    let ((wrap, y), (work, x)) = (with_hole(store, inner, outer)?, with_hole(store, outer, inner)?);
    let around = |store: &mut Store, meta: MetaId, inside: Term| {
        store.make(Op::Thunk, &[inside]).and_then(|thunk| store.make(Op::Meta(meta), &[thunk]))
    };
    let left = store.make(Op::Meta(work), &[x]).and_then(|inside| around(store, wrap, inside))?;
    let right = store.make(Op::Meta(wrap), &[y]).and_then(|inside| around(store, work, inside))?;
    let right = store.make(Op::Rec(inner), &[right]).and_then(|inside| around(store, wrap, inside))?;
    let wrapper = store.make(Op::Force, &[y]).and_then(|own| wrapped(store, body, own))?;
    Ok(Wish { sides: [store.make(Op::Rec(outer), &[left])?, right], values: vec![(wrap, wrapper), (work, worker)] })
}

/// `rec[n] x. M[x] <= rec x. M[x]`
fn approximation(store: &mut Store, approximant: Term, ty: Type) -> Result<Wish, Refusal> {
    let (count, (body, x)) = (variable(store, &[], Type::NAT)?, with_hole(store, ty, ty)?);
    let parts = [store.make(Op::Meta(count), &[])?, store.make(Op::Meta(body), &[x])?];
    let sides = [store.make(Op::Unrolled(ty), &parts)?, store.make(Op::Rec(ty), &parts[1..])?];
    Ok(Wish { sides, values: [count, body].into_iter().zip(store.open(approximant).1).collect() })
}

/// A new metavariable with a hole for a thunk of `hole`, and a bound variable that fits there.
fn with_hole(store: &mut Store, hole: Type, ty: Type) -> Result<(MetaId, Term), Refusal> {
    let hole = store.make_type(TypeNode::Thunk(hole))?;
    Ok((variable(store, &[hole], ty)?, store.make(Op::Var(0, hole), &[])?))
}

pub(super) fn variable(store: &mut Store, holes: &[Type], ty: Type) -> Result<MetaId, Refusal> {
    let meta = Meta { name: Name::new("x"), kind: MetaKind::Term, holes: holes.into(), ty };
    store.declare_metas([meta]).get(0).ok_or(Refusal::Arity)
}
