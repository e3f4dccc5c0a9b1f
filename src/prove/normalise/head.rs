//! Weak head reduction: the steps that a machine would take first.

use super::Normaliser;
use crate::kernel::{Op, Term};
use crate::prove::budget::Search;
use crate::prove::derivation::rules::Rule;
use crate::prove::derivation::rules::Rule::*;
use crate::prove::derivation::{Proved, Rewriting};
use crate::prove::terms::{inspected, suspended_arms};
use crate::stack::deep;

impl Normaliser<'_> {
    /// Rewrites until the outermost former is no eliminator, or one that is stuck.
    pub(in crate::prove) fn head(&mut self, term: Term) -> Search<Rewriting> {
        let mut rewriting = Rewriting::at(term);
        while let Some(step) = self.head_step(rewriting.term)? {
            rewriting = self.then(rewriting, step)?;
        }
        Ok(rewriting)
    }

    fn head_step(&mut self, term: Term) -> Proved {
        let op = self.op(term);
        if let Op::Unrolled(_) = op {
            let count = self.child(term, 0);
            return if self.store_mut().opened(count).is_some() { self.unfold_recursion(term) } else { Ok(None) };
        }
        if !matches!(op, Op::Force | Op::Fst | Op::Snd | Op::Case | Op::Need | Op::Match | Op::At)
            && !self.store().is_frame(term)
        {
            return Ok(None);
        }
        let subject = self.child(term, 0);
        if op == Op::Need && !self.mentions(self.child(term, 1), 0) {
            return self.forward(Rule::NeedGc, term);
        }
        let step = match reduction(op, self.op(subject)) {
            _ if let Op::Meta(_) = op => self.leave_stack(term)?,
            _ if op == Op::Match => self.select_arm(term)?,
            Some(rule) => self.forward(rule, term)?,
            None => None,
        };
        if let Some(step) = step {
            return Ok(Some(step));
        }
        let is_stuck = matches!(self.op(subject), Op::Var(..)) && op != Op::Case;
        if is_stuck || self.is_normal(term) {
            return Ok(None);
        }
        let reduced = match op {
            _ if self.is_normal(subject) => Rewriting::at(subject),
            // What a `case` inspects is its key, so it must be in normal form.
            Op::Case => deep(|| self.inspect(subject))?,
            Op::Match => self.normalise(subject)?,
            _ => deep(|| self.head(subject))?,
        };
        if reduced.fact.is_some()
            && let Some(step) = self.inside(term, 0, reduced)?
        {
            return Ok(Some(step));
        }
        match inspected(self.store(), subject) {
            Some(sum) if op != Op::Need && suspended_arms(self.store(), term).is_none() => self.split(term, sum),
            _ => Ok(None),
        }
    }

    fn inspect(&mut self, sum: Term) -> Search<Rewriting> {
        let rewriting = self.head(sum)?;
        if matches!(self.op(rewriting.term), Op::Inl(_) | Op::Inr(_) | Op::Case) {
            return Ok(rewriting);
        }
        let normal = self.normalise(rewriting.term)?;
        self.then(rewriting, normal)
    }
}

/// The rule by which an eliminator meets the former of its subject.
fn reduction(eliminator: Op, subject: Op) -> Option<Rule> {
    let frames = match (eliminator, subject) {
        (Op::To, Op::Return) => return Some(BetaTo),
        (Op::Need, Op::Return) => return Some(BetaNeed),
        (Op::Apply, Op::Lambda(_)) => return Some(BetaFun),
        (Op::At, Op::Mapping(_)) => return Some(BetaValue),
        (Op::Force, Op::Thunk) => return Some(BetaThunk),
        (Op::First, Op::Both) => return Some(BetaProj1),
        (Op::Second, Op::Both) => return Some(BetaProj2),
        (Op::Fst, Op::Pair) => return Some(BetaFst),
        (Op::Snd, Op::Pair) => return Some(BetaSnd),
        (Op::Case, Op::Inl(_)) => return Some(BetaInl),
        (Op::Case, Op::Inr(_)) => return Some(BetaInr),
        (_, Op::To) => [ToAssoc, ToApply, ToProj1, ToProj2],
        (_, Op::Need) => [NeedToAssoc, NeedApply, NeedProj1, NeedProj2],
        (_, Op::Diverge(_)) => [Omega, OmegaApply, OmegaProj1, OmegaProj2],
        (_, Op::Error(_)) => [ErrorTo, ErrorApply, ErrorProj1, ErrorProj2],
        (_, Op::Print) => [PrintTo, PrintApply, PrintProj1, PrintProj2],
        (_, Op::Choose) => [ChooseTo, ChooseApply, ChooseProj1, ChooseProj2],
        (_, Op::Read) => [ReadTo, ReadApply, ReadProj1, ReadProj2],
        (_, Op::Write) => [WriteTo, WriteApply, WriteProj1, WriteProj2],
        (_, Op::ChangeStack(_)) => [ChangestkTo, ChangestkApply, ChangestkProj1, ChangestkProj2],
        _ => return None,
    };
    [Op::To, Op::Apply, Op::First, Op::Second]
        .iter()
        .position(|&frame| frame == eliminator)
        .map(|position| frames[position])
}
