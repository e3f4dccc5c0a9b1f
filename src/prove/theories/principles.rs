//! What only `~=` allows: dropping and copying computations.

use super::reorder::Reorders;
use crate::kernel::{Effects, MetaKind, Op, Term, TypeNode};
use crate::prove::derivation::Proved;
use crate::prove::derivation::rules::Rule::*;
use crate::prove::normalise::Normaliser;
use crate::prove::terms::is_trivial;

impl Normaliser<'_> {
    /// Whether it is a stuck computation that at most chooses, with a result that says nothing.
    pub(in crate::prove) fn is_idle(&self, term: Term) -> bool {
        let store = self.store();
        let TypeNode::Returner(effects, result) = store.type_node(store.type_of(term)) else { return false };
        matches!(store.op(term), Op::Var(..) | Op::Meta(_) | Op::Force | Op::Apply | Op::First | Op::Second)
            && effects.within(Effects::CHOOSE)
            && is_trivial(store, result)
    }

    pub(in crate::prove) fn discard_last(&mut self, term: Term) -> Proved {
        let Some(sequence) = self.as_sequence(term)? else { return Ok(None) };
        let result = self.normalise(self.child(sequence.term, 1))?;
        let Some(constant) = self.inside(sequence.term, 1, result)? else { return Ok(None) };
        let Some(discarded) = self.forward(Discard, constant.term)? else { return Ok(None) };
        [constant, discarded].into_iter().try_fold(sequence, |rewriting, step| self.then(rewriting, step)).map(Some)
    }

    /// Takes out a binding that need not run, or a later run of the same computation.
    pub(in crate::prove) fn drop_repeats(&mut self, term: Term) -> Proved {
        if let Some(step) = self.forward_any(&[Discard, ToDiverge, BeforeError], term)? {
            return Ok(Some(step));
        }
        let (first, rest) = (self.child(term, 0), self.child(term, 1));
        let repeatable = Effects::DIVERGE | Effects::ERROR | Effects::READ;
        let may_repeat = match (self.op(first), self.store().type_node(self.store().type_of(first))) {
            (Op::Var(..), _) => true,
            (Op::Meta(meta), _) if self.store().meta(meta).kind == MetaKind::NeedVariable => true,
            (_, ty) => matches!(ty, TypeNode::Returner(effects, _) if effects.within(repeatable)),
        };
        if !may_repeat || !self.occurs(rest, first, 1)? {
            return Ok(None);
        }
        if let Some(step) = self.forward_any(&[NeedShare, KnownResult], term)?
            && !self.store().alike(step.term, term)
        {
            return Ok(Some(step));
        }
        let again = self.store_mut().shift(first, 1)?;
        let Some(hoisted) = self.hoist(rest, again)? else { return Ok(None) };
        let Some(adjacent) = self.inside(term, 1, hoisted)? else { return Ok(None) };
        self.forward(Copy, adjacent.term)?.map(|step| self.then(adjacent, step)).transpose()
    }
}
