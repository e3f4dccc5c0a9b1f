//! The metavariables that stand for a stack, a sum of numerals, or the text of a line.

use super::Matcher;
use crate::kernel::{MetaKind, Op, Piece, Store, Term, Type};
use crate::name::Name;
use crate::prove::terms::abstract_variables;
use num_bigint::BigUint;

/// A stack of more frames than this is not matched.
const MAX_FRAMES: usize = 32;

/// A term may be a stack around its head in several ways. Each attempt at a match takes another.
#[derive(Clone, Copy, Default)]
pub(in crate::prove) struct Splits {
    /// Its digits, in the radix of each stack that is met, say which way that takes.
    pub(in crate::prove) attempt: usize,
    /// Whether a later attempt would take other ways.
    pub(in crate::prove) has_more: bool,
    pub(super) has_stack: bool,
}

impl Matcher<'_> {
    /// Matches `K[P]`. The longest stack comes first.
    pub(super) fn take_stack(
        &mut self,
        store: &mut Store,
        position: usize,
        pattern: Term,
        term: Term,
        depth: u32,
    ) -> bool {
        let (inside, mut heads) = (store.children(pattern)[0], heads(store, term));
        let fits = |&(frames, head): &(usize, Term)| match self.bodies[position] {
            Some(stack) => frames + 1 == self::heads(store, stack).len(),
            None => {
                self.position(store.op(inside)).is_some()
                    || store.op(head).annotated(Type::UNIT) == store.op(inside).annotated(Type::UNIT)
            }
        };
        let ways: Vec<(usize, Term)> = heads.iter().copied().enumerate().rev().filter(fits).collect();
        let Some(way) = self.splits.attempt.checked_rem(ways.len()) else { return false };
        self.splits = Splits {
            attempt: self.splits.attempt / ways.len(),
            has_more: self.splits.has_more || way + 1 < ways.len(),
            has_stack: true,
        };
        let (frames, head) = ways[way];
        heads.truncate(frames);
        let stack = around_hole(store, &heads, store.type_of(head))
            .and_then(|stack| abstract_variables(store, stack, depth + 1, &[0]));
        stack.is_some_and(|stack| self.bind(store, position, stack)) && self.walk(store, inside, head, depth)
    }

    pub(super) fn total(&self, store: &mut Store) -> Option<Term> {
        let numerals = self.bodies_of(store, MetaKind::Numeral).map(|body| store.number(body?));
        let total: BigUint = numerals.sum::<Option<_>>()?;
        store.make(Op::Number(Name::new(&total.to_string())), &[]).ok()
    }

    pub(super) fn spelling(&self, store: &mut Store) -> Option<Term> {
        let lines = self.bodies_of(store, MetaKind::Term).flatten().filter(|&body| store.type_of(body) == Type::LINE);
        let lines: Vec<Term> = lines.collect();
        spelt(store, lines)
    }

    fn bodies_of(&self, store: &Store, kind: MetaKind) -> impl Iterator<Item = Option<Term>> {
        let all = self.law.variables.iter().zip(&self.bodies);
        all.filter(move |&(variable, _)| store.meta(variable).kind == kind).map(|(_, &body)| body)
    }
}

/// The term, the head of its outermost frame, and so on.
fn heads(store: &Store, term: Term) -> Vec<Term> {
    std::iter::successors(Some(term), |&frame| store.is_frame(frame).then(|| store.children(frame)[0]))
        .take(MAX_FRAMES)
        .collect()
}

/// These frames, outermost first, around a new variable of this type.
pub(in crate::prove) fn around_hole(store: &mut Store, frames: &[Term], ty: Type) -> Option<Term> {
    let Some(&outermost) = frames.first() else { return store.make(Op::Var(0, ty), &[]).ok() };
    let shifted = store.shift(outermost, 1).ok()?;
    let mut stack = store.make(Op::Var(0, ty), &[]).ok()?;
    for &frame in heads(store, shifted)[..frames.len()].iter().rev() {
        let (op, mut children) = store.open(frame);
        children[0] = stack;
        stack = store.remake(frame, op, &children).ok()?;
    }
    Some(stack)
}

/// The one way in which the prover writes the text of these lines.
pub(in crate::prove) fn spelt(store: &mut Store, lines: impl IntoIterator<Item = Term>) -> Option<Term> {
    let mut line = None;
    for piece in store.pieces(lines)?.into_iter().rev() {
        let piece = match piece {
            Piece::Text(text) => store.make(Op::Text(Name::new(&text)), &[]).ok()?,
            Piece::Other(other) => other,
        };
        line = Some(line.map_or(Ok(piece), |rest| store.make(Op::Join, &[piece, rest])).ok()?);
    }
    line.or_else(|| store.make(Op::Text(Name::new("")), &[]).ok())
}
