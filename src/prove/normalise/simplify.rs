//! The steps that apply to a term whose parts are in normal form.

use super::{Normaliser, Principles};
use crate::kernel::{Op, Term, Type, TypeNode};
use crate::prove::derivation::Proved;
use crate::prove::derivation::rules::Rule;
use crate::prove::derivation::rules::Rule::*;
use crate::prove::terms::{is_trivial, suspended_arms};

impl Normaliser<'_> {
    #[inline(never)]
    pub(in crate::prove) fn simplify(&mut self, term: Term) -> Proved {
        if let Op::Call(..) = self.op(term)
            && let Some(step) = self.unfold(term)?
        {
            return Ok(Some(step));
        }
        if !self.equations.is_empty()
            && let Some(step) = self.by_equations(term)?
        {
            return Ok(Some(step));
        }
        if self.mode.principles != Principles::None
            && self.is_idle(term)
            && let Some(step) = self.discard_last(term)?
        {
            return Ok(Some(step));
        }
        if self.store().is_frame(term)
            && let Op::LetStack(_) = self.op(self.child(term, 0))
            && let Some(step) = self.lift_letstk(term)?
        {
            return Ok(Some(step));
        }
        if self.mode.tabulate
            && let Some(step) = self.tabulate(term)?
        {
            return Ok(Some(step));
        }
        let store = self.store();
        let Some(&last) = store.children(term).last() else { return Ok(None) };
        let rules: &[Rule] = match (store.op(term), store.op(last)) {
            (Op::Rec(_), _) if !self.mentions(last, 0) => return self.unfold_recursion(term),
            (Op::To, _) => return self.simplify_sequence(term),
            (Op::Need, _) => return self.simplify_cell(term),
            (Op::Case, _) | (Op::Force, Op::Case) => return self.simplify_case(term),
            (Op::Add, _) => return self.simplify_sum(term),
            (Op::Read | Op::Write, _) => return self.simplify_store(term),
            (Op::Meta(_), _) if store.is_frame(term) => return self.simplify_stack(term),
            (Op::Print, _) => return self.simplify_print(term),
            (Op::Choose, _) => &[ChooseIdem],
            (Op::LetStack(_), _) => return self.simplify_letstk(term),
            (Op::ChangeStack(_), _) => return self.simplify_jump(term),
            _ if is_trivial(store, store.type_of(term)) => &[],
            (Op::Thunk, Op::Force) if suspended_arms(store, last).is_none() => &[EtaThunk],
            (Op::Lambda(from), Op::Apply) if self.takes_exactly(self.child(last, 0), from) => &[EtaFun],
            (Op::Mapping(from), Op::At) if self.takes_exactly(self.child(last, 0), from) => &[EtaValue],
            (Op::Pair, Op::Snd) => &[EtaPair],
            (Op::Both, Op::Second) => &[EtaWith],
            _ => &[],
        };
        self.forward_any(rules, term)
    }

    /// A narrower annotation than the function's own says which arguments the claim is about, and so must stay.
    fn takes_exactly(&self, function: Term, from: Type) -> bool {
        matches!(self.store().type_node(self.store().type_of(function)), TypeNode::Function(takes, _) | TypeNode::Map(takes, _) if takes == from)
    }

    fn simplify_sequence(&mut self, term: Term) -> Proved {
        let rest = self.child(term, 1);
        if self.op(rest) == Op::Return
            && let Some(step) = self.forward_any(&[EtaTo, EtaToUnit], term)?
        {
            return Ok(Some(step));
        }
        if self.mode.principles == Principles::None { Ok(None) } else { self.drop_repeats(term) }
    }
}
