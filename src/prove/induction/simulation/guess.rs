//! Matching that forgives. An instance of a pattern evaluates further than the pattern does, so the two may differ
//! anywhere but at their heads. What is guessed here is then checked by comparing the instance with the term.

use crate::kernel::{Law, Op, Sort, Store, Term};
use crate::prove::matching::distinct_variables;
use crate::prove::terms::{abstract_variables, strengthen};
use crate::stack::deep;
use std::mem::discriminant;

/// What each variable of a law stands for, so far.
#[derive(Clone)]
pub(super) struct Guess<'a> {
    law: &'a Law,
    pub(super) bodies: Vec<Option<Term>>,
}

impl<'a> Guess<'a> {
    pub(super) fn new(law: &'a Law) -> Self {
        Self { law, bodies: vec![None; law.variables.iter().len()] }
    }

    /// Whether the pattern is a variable, or forces or returns one.
    pub(super) fn is_bare(&self, store: &Store, pattern: Term) -> bool {
        let inner =
            if matches!(store.op(pattern), Op::Force | Op::Return) { store.children(pattern)[0] } else { pattern };
        self.position(store, inner).is_some() && store.children(inner).is_empty()
    }

    /// False if their heads differ.
    pub(super) fn against(&mut self, store: &mut Store, pattern: Term, term: Term) -> bool {
        let is_sorted = store.sort(store.type_of(pattern)) == store.sort(store.type_of(term));
        is_sorted && self.walk(store, pattern, term, 0)
    }

    fn position(&self, store: &Store, pattern: Term) -> Option<usize> {
        if let Op::Meta(meta) = store.op(pattern) { self.law.variables.position(meta) } else { None }
    }

    fn walk(&mut self, store: &mut Store, pattern: Term, term: Term, depth: u32) -> bool {
        let ((op, patterns), (found, terms)) = (store.open(pattern), store.open(term));
        if let Some(position) = self.position(store, pattern) {
            let (holes, is_like) =
                (distinct_variables(store, pattern), matches!(found, Op::Meta(_)) && patterns.len() == terms.len());
            let body = match (holes, found) {
                (Some(holes), _) => abstract_variables(store, term, depth, &holes),
                (None, Op::Meta(meta)) if is_like => store.with_own_holes(meta).ok(),
                _ => return false,
            };
            self.bodies[position] = self.bodies[position].or(body);
            for (&pattern, &term) in patterns.iter().zip(&terms).filter(|_| is_like) {
                deep(|| self.walk(store, pattern, term, depth));
            }
            return true;
        }
        if pattern == term && !self.law.variables.overlaps(store.metas_in(pattern)) {
            return true;
        }
        let mut inside = |store: &mut Store, position: usize, former: Op| {
            let part = store.make(former, &[term]);
            part.is_ok_and(|part| deep(|| self.walk(store, patterns[position], part, depth)))
        };
        match (op, found) {
            (Op::Thunk, _) if found != Op::Thunk => return inside(store, 0, Op::Force),
            (Op::Force, _) if found != Op::Force || is_match(store, terms[0]) != is_match(store, patterns[0]) => {
                return !is_match(store, patterns[0]) && inside(store, 0, Op::Thunk);
            }
            (Op::Pair, _) if found != Op::Pair => return inside(store, 0, Op::Fst) & inside(store, 1, Op::Snd),
            // The last step of a sequence may have become `return x`, and gone.
            (Op::To, _) if found != Op::To => return deep(|| self.walk(store, patterns[0], term, depth)),
            (Op::Meta(_) | Op::Call(..) | Op::Construct(..) | Op::Number(_) | Op::Cell(_) | Op::Text(_), _)
                if op.annotated(store.type_of(term)) != found.annotated(store.type_of(term)) =>
            {
                return false;
            }
            (Op::Var(one, _), Op::Var(other, _)) => return one == other,
            _ if discriminant(&op) != discriminant(&found) || patterns.len() != terms.len() => return false,
            _ => {}
        }
        let is_recursion = matches!(op, Op::Rec(_) | Op::Unrolled(_));
        if is_recursion && !self.law.variables.overlaps(store.metas_in(pattern)) && self.law.types.is_empty() {
            return store.alike(pattern, term);
        }
        let is_headed = store.is_frame(pattern) || matches!(op, Op::Force | Op::Print | Op::Read | Op::Write);
        (0..patterns.len()).all(|position| {
            let (pattern, term) = (patterns[position], terms[position]);
            let fits = store.sort(store.type_of(pattern)) == store.sort(store.type_of(term))
                && deep(|| self.walk(store, pattern, term, depth + op.binds(position)));
            fits || !(is_recursion || (is_headed && position == 0))
        })
    }
}

fn is_match(store: &Store, value: Term) -> bool {
    store.sort(store.type_of(value)) == Sort::Value && matches!(store.op(value), Op::Match | Op::Case)
}

/// The term as its first steps, as many as the pattern has, and the rest with a variable for their result.
pub(super) fn cut(store: &mut Store, pattern: Term, term: Term) -> Option<(Term, Term)> {
    let ((Op::To, steps), (op, patterns)) = (store.open(term), store.open(pattern)) else { return None };
    if op != Op::To {
        return Some((steps[0], steps[1]));
    }
    let (start, rest) = deep(|| cut(store, patterns[1], steps[1]))?;
    let result = store.bound_type(Op::To, 1, store.type_of(start)).ok()?;
    // The rest may mention only the last result.
    let outside = store.make(Op::Lambda(result), &[rest]).ok().and_then(|rest| strengthen(store, rest, 1))?;
    Some((store.remake(term, Op::To, &[steps[0], start]).ok()?, store.children(outside)[0]))
}
