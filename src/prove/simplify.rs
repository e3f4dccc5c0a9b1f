//! The steps that apply to a term whose parts are in normal form.

use super::prover::{Principles, Prover, Search, Trail};
use super::rules::Rule::{self, *};
use super::terms::{inspected, is_trivial, order, suspended_arms};
use crate::kernel::{Effects, MetaKind, Op, Term, Type, TypeNode};
use std::cmp::Ordering;

impl Prover<'_> {
    #[inline(never)]
    pub(super) fn simplify(&mut self, term: Term) -> Search<Option<Trail>> {
        if self.mode.principles != Principles::None
            && self.is_idle(term)
            && let Some(step) = self.discard_last(term)?
        {
            return Ok(Some(step));
        }
        let store = self.store();
        let Some(&last) = store.children(term).last() else { return Ok(None) };
        let rules: &[Rule] = match (store.op(term), store.op(last)) {
            (Op::To, _) => return self.simplify_sequence(term),
            (Op::Need, _) => return self.simplify_cell(term),
            (Op::Case, _) | (Op::Force, Op::Case) => return self.simplify_case(term),
            (Op::Add, _) => return self.simplify_sum(term),
            (Op::Read | Op::Write, _) => return self.simplify_store(term),
            (Op::Meta(_), _) if self.mode.tabulate => return self.tabulate(term),
            (Op::Choose, _) => &[ChooseIdem],
            (Op::LetStack(_), _) => &[LetstkUnused, LetstkLetstk, LetstkChangestk],
            (Op::ChangeStack(_), _) => &[ChangestkLetstk, ChangestkChangestk],
            _ if is_trivial(store, store.type_of(term)) => &[],
            (Op::Thunk, Op::Force) if suspended_arms(store, last).is_none() => &[EtaThunk],
            (Op::Lambda(from), Op::Apply) if self.takes_exactly(self.child(last, 0), from) => &[EtaFun],
            (Op::Pair, Op::Snd) => &[EtaPair],
            (Op::Both, Op::Second) => &[EtaWith],
            _ => &[],
        };
        self.forward_any(rules, term)
    }

    /// Whether the claim has a metavariable that `Mode::tabulate` would write out.
    pub(super) fn has_tables(&self) -> bool {
        let store = self.store();
        let is_sum = |ty| matches!(store.type_node(ty), TypeNode::Sum(..));
        self.goal
            .variables
            .iter()
            .map(|meta| store.meta(meta))
            .any(|meta| is_sum(meta.ty) && meta.holes.iter().any(|&hole| is_sum(hole)))
    }

    /// A narrower annotation than the function's own says which arguments the claim is about, and so must stay.
    fn takes_exactly(&self, function: Term, from: Type) -> bool {
        matches!(self.store().type_node(self.store().type_of(function)), TypeNode::Function(takes, _) if takes == from)
    }

    /// Whether it is a stuck computation that at most chooses, with a result that says nothing.
    fn is_idle(&self, term: Term) -> bool {
        let store = self.store();
        let TypeNode::Returner(effects, result) = store.type_node(store.type_of(term)) else { return false };
        matches!(store.op(term), Op::Var(..) | Op::Meta(_) | Op::Force | Op::Apply | Op::First | Op::Second)
            && effects.within(Effects::CHOOSE)
            && is_trivial(store, result)
    }

    fn discard_last(&mut self, term: Term) -> Search<Option<Trail>> {
        let Some(sequence) = self.as_sequence(term)? else { return Ok(None) };
        let result = self.normalise(self.child(sequence.term, 1))?;
        let Some(constant) = self.inside(sequence.term, 1, result)? else { return Ok(None) };
        let Some(discarded) = self.forward(Discard, constant.term)? else { return Ok(None) };
        [constant, discarded].into_iter().try_fold(sequence, |trail, step| self.then(trail, step)).map(Some)
    }

    fn simplify_sequence(&mut self, term: Term) -> Search<Option<Trail>> {
        let rest = self.child(term, 1);
        if self.op(rest) == Op::Return
            && let Some(step) = self.forward_any(&[EtaTo, EtaToUnit], term)?
        {
            return Ok(Some(step));
        }
        if self.mode.principles == Principles::None {
            return Ok(None);
        }
        if let Some(step) = self.forward_any(&[Discard, BeforeOmega], term)? {
            return Ok(Some(step));
        }
        let first = self.child(term, 0);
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

    fn simplify_case(&mut self, term: Term) -> Search<Option<Trail>> {
        let is_value = self.op(term) == Op::Case;
        let case = if is_value { term } else { self.child(term, 0) };
        let [sum, first, second] = [0, 1, 2].map(|position| self.child(case, position));
        if self.occurs(first, sum, 1)? || self.occurs(second, sum, 1)? {
            return self.split(term, sum);
        }
        if let Some(step) = self.drop_impossible_arm(term, case)? {
            return Ok(Some(step));
        }
        let rules: &[Rule] = match (self.op(first), is_value) {
            (_, true) if self.store().alike(first, second) => &[SameValues],
            (_, false) if self.store().alike(first, second) => &[SameArms],
            (Op::Inl(_), true) => &[CaseIdentity, IfIdentity],
            _ => &[],
        };
        self.forward_any(rules, term)
    }

    /// An arm that cannot be taken may as well be the other arm, and then the two merge.
    fn drop_impossible_arm(&mut self, term: Term, case: Term) -> Search<Option<Trail>> {
        for (dead, live) in [(1, 2), (2, 1)] {
            let (sum, other) = (self.child(case, 0), self.child(case, live));
            if !self.mentions(other, 0)
                && let Some(impossible) = self.bound_absurdity(Op::Case, dead, sum)
                && let Some(copied) = self.by_absurdity(self.child(case, dead), other, impossible)?
                && let Some(mut trail) = self.inside(case, dead, copied)?
            {
                if term != case {
                    trail = self.rebuilt(term, &[trail])?;
                }
                return self
                    .forward_any(&[SameValues, SameArms], trail.term)?
                    .map(|step| self.then(trail, step))
                    .transpose();
            }
        }
        Ok(None)
    }

    /// Sums nest to the right, in order, with one numeral last.
    fn simplify_sum(&mut self, term: Term) -> Search<Option<Trail>> {
        let (first, rest) = (self.child(term, 0), self.child(term, 1));
        if let Some(step) = self.forward_any(&[Numerals, AddZero, AddAssoc], term)? {
            return Ok(Some(step));
        }
        let (next, rule) = if self.op(rest) == Op::Add { (self.child(rest, 0), AddRotate) } else { (rest, AddComm) };
        if order(self.store(), first, next) == Ordering::Greater { self.forward(rule, term) } else { Ok(None) }
    }

    /// Reads come first, then tests and choices, then writes. Each kind is in the order of the cells.
    fn simplify_store(&mut self, term: Term) -> Search<Option<Trail>> {
        let is_read = self.op(term) == Op::Read;
        let rest = self.child(term, if is_read { 1 } else { 2 });
        let cell_of = |operation: Term| match self.op(self.child(operation, 0)) {
            Op::Cell(cell) => (Some(cell), None),
            Op::Meta(meta) => (None, Some(meta)),
            _ => (None, None),
        };
        let rules: &[Rule] = match (is_read, self.op(rest)) {
            (true, Op::Read) if cell_of(rest) < cell_of(term) => &[ReadUnused, ReadReadSwap],
            (true, _) => &[ReadUnused, ReadRead, ReadWrite],
            (false, Op::Read) => &[WriteRead, WriteReadSwap],
            (false, Op::Write) if cell_of(rest) < cell_of(term) => &[WriteWriteSwap],
            (false, Op::Write) => &[WriteWrite],
            (false, Op::Choose) => &[WriteChoose],
            (false, _) => return inspected(self.store(), rest).map_or(Ok(None), |sum| self.split(term, sum)),
        };
        self.forward_any(rules, term)
    }

    fn tabulate(&mut self, term: Term) -> Search<Option<Trail>> {
        let store = self.store();
        let is_sum = |term: Term| matches!(store.type_node(store.type_of(term)), TypeNode::Sum(..));
        let is_open = |&argument: &Term| is_sum(argument) && !matches!(store.op(argument), Op::Inl(_) | Op::Inr(_));
        let open = store.children(term).iter().copied().find(is_open).filter(|_| is_sum(term));
        open.map_or(Ok(None), |argument| self.split(term, inspected(self.store(), argument).unwrap_or(argument)))
    }
}
