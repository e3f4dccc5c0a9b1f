//! Weak head reduction: the steps that a machine would take first.

use super::apply::Direction;
use super::prover::{Prover, Search, Trail};
use super::rules::Rule;
use super::terms::{inspected, suspended_arms};
use crate::kernel::{Op, Sort, Term};
use crate::stack::deep;

impl Prover<'_> {
    /// Rewrites until the outermost former is no eliminator, or one that is stuck.
    pub(super) fn head(&mut self, term: Term) -> Search<Trail> {
        let mut trail = Trail::at(term);
        while let Some(step) = self.head_step(trail.term)? {
            trail = self.then(trail, step)?;
        }
        Ok(trail)
    }

    /// Makes the term a `case` on `sum`, with what is known of `sum` put into each arm.
    pub(super) fn split(&mut self, term: Term, sum: Term) -> Search<Option<Trail>> {
        let (rule, direction) = match self.store().sort(self.store().type_of(term)) {
            Sort::Value => (Rule::EtaSum, Direction::Backward),
            Sort::Computation => (Rule::Split, Direction::Forward),
            Sort::Label => return Ok(None),
        };
        // Without these, the arms would not get rid of the `case` that called for the split.
        let reduces = self.tool(Rule::BetaInl).and(self.tool(Rule::BetaInr));
        let Some(tool) = reduces.and(self.tool(rule)) else { return Ok(None) };
        let trail = self.rewrite(tool, direction, term, Some(sum))?;
        Ok(trail.filter(|trail| !self.store().alike(trail.term, term)))
    }

    fn head_step(&mut self, term: Term) -> Search<Option<Trail>> {
        let op = self.op(term);
        if !matches!(
            op,
            Op::To | Op::Apply | Op::First | Op::Second | Op::Force | Op::Fst | Op::Snd | Op::Case | Op::Need
        ) {
            return Ok(None);
        }
        let subject = self.child(term, 0);
        if op == Op::Need && !self.mentions(self.child(term, 1), 0) {
            return self.forward(Rule::NeedGc, term);
        }
        if let Some(rule) = reduction(op, self.op(subject))
            && let Some(step) = self.forward(rule, term)?
        {
            return Ok(Some(step));
        }
        let is_stuck = matches!(self.op(subject), Op::Var(..)) && op != Op::Case;
        if is_stuck || self.is_normal(term) {
            return Ok(None);
        }
        let reduced = match op {
            _ if self.is_normal(subject) => Trail::at(subject),
            // What a `case` inspects is its key, so it must be in normal form.
            Op::Case => deep(|| self.inspect(subject))?,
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

    fn inspect(&mut self, sum: Term) -> Search<Trail> {
        let trail = self.head(sum)?;
        if matches!(self.op(trail.term), Op::Inl(_) | Op::Inr(_) | Op::Case) {
            return Ok(trail);
        }
        let normal = self.normalise(trail.term)?;
        self.then(trail, normal)
    }
}

/// The rule by which an eliminator meets the former of its subject.
fn reduction(eliminator: Op, subject: Op) -> Option<Rule> {
    use Rule::*;
    let frames = match (eliminator, subject) {
        (Op::To, Op::Return) => return Some(BetaTo),
        (Op::Need, Op::Return) => return Some(BetaNeed),
        (Op::Apply, Op::Lambda(_)) => return Some(BetaFun),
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
