//! Comparing terms as programs, without their effect annotations.

use super::SMALL;
use crate::kernel::{Op, Store, Term};
use crate::stack::deep;
use rustc_hash::FxHashSet;

impl Store {
    /// The former with the effects in its annotation erased.
    #[inline]
    pub(crate) fn erase(&self, op: Op) -> Op {
        op.annotation().map_or(op, |ty| op.annotated(self.skeleton(ty)))
    }

    /// Whether they are the same program: equal but for the effects in their annotations.
    #[inline]
    pub(crate) fn alike(&self, one: Term, other: Term) -> bool {
        one == other || self.alike_below(one, other, &mut FxHashSet::default())
    }

    fn alike_below(&self, one: Term, other: Term, seen: &mut FxHashSet<(Term, Term)>) -> bool {
        if self.info(one).shape != self.info(other).shape || self.erase(self.op(one)) != self.erase(self.op(other)) {
            return false;
        }
        // A pair met before was alike, or the walk would have ended there.
        if one == other || (self.size(one) > SMALL && !seen.insert((one, other))) {
            return true;
        }
        let mut pairs = self.children(one).iter().zip(self.children(other));
        pairs.all(|(&one, &other)| deep(|| self.alike_below(one, other, seen)))
    }
}
