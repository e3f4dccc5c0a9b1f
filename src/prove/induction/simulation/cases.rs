//! The moves that take both sides on together: a split on a value, the result of a computation, and a common former.

use super::calls::{first_run, forced, head, is_path};
use super::relate::{State, attempt};
use super::{Allowance, Simulator};
use crate::kernel::{Effects, Op, Term, TypeNode};
use crate::prove::budget::Search;
use crate::prove::derivation::part::Part;
use crate::prove::derivation::rules::Rule;
use crate::prove::derivation::{Proved, Rewriting};
use crate::prove::order::moves::{after, by_alternatives};
use crate::prove::terms::{abstract_subterms, suspended_arms};
use crate::stack::deep;

impl Simulator<'_> {
    pub(super) fn by_split(&mut self, left: Term, right: Term, subject: Term, allowance: Allowance) -> Proved {
        let Some(splits) = allowance.splits.checked_sub(1) else { return Ok(None) };
        let (Some(from), Some(to)) = (self.split(left, subject)?, self.split(right, subject)?) else { return Ok(None) };
        let allowance = Allowance { splits, ..allowance };
        self.between(from, to, right, |own, left, right| match own.prover.op(left) {
            Op::Force => own.pairwise(left, right, |own, _, left, right| own.part_by_part(left, right, allowance)),
            _ => own.part_by_part(left, right, allowance),
        })
    }

    /// Nothing but the term itself remembers the case, so a call that would look at the subject again is unfolded first.
    fn split(&mut self, term: Term, subject: Term) -> Proved {
        if is_path(self.store(), subject) {
            return self.split_as_it_is(term, subject);
        }
        let open = self.awaiting(term, subject)?;
        let Some(split) = self.split_as_it_is(open.term, subject)? else { return Ok(None) };
        // A call may ask for it only once the case has decided an argument.
        let (normal, inside) = (self.normal(split.term)?, self.awaiting(split.term, subject)?);
        if inside.term != normal.term
            && let Some(again) = self.split_as_it_is(inside.term, subject)?
        {
            return self.joined(&[open, split, inside, again]);
        }
        self.joined(&[open, split])
    }

    fn split_as_it_is(&mut self, term: Term, subject: Term) -> Proved {
        let (exposed, store) = (self.prover.expose(term, subject)?, self.prover.store());
        let split = match store.type_node(store.type_of(subject)) {
            TypeNode::Sum(..) => return self.prover.as_case_on(term, subject),
            _ => self.prover.split_data(exposed.term, subject)?,
        };
        split.map_or(Ok(None), |split| self.joined(&[exposed, split]))
    }

    /// The first stage in which the computation, or the thunk that it forces, stands.
    pub(super) fn stage_with(&mut self, stages: &[Rewriting], run: Term) -> Search<Option<Rewriting>> {
        let mut part = forced(self.store(), run).unwrap_or(run);
        while matches!(self.prover.op(part), Op::Fst | Op::Snd) {
            part = self.prover.child(part, 0);
        }
        stages
            .iter()
            .find_map(|&stage| self.prover.occurs(stage.term, part, 0).map(|has| has.then_some(stage)).transpose())
            .transpose()
    }

    /// The left side's stage at `position` cannot return unless `run` does, which can at most diverge. So both sides
    /// run that first, and go on with its result in its place.
    pub(super) fn by_result(&mut self, state: &State, position: usize, run: Term, allowance: Allowance) -> Proved {
        let stage = state.lefts[position];
        let from = match self.strict(state, position, run)? {
            Some(folded) => folded,
            None if self.prover.store().alike(first_run(self.prover.store(), stage.term), run) => {
                let Some(sequence) = self.prover.as_sequence(stage.term)? else { return Ok(None) };
                self.prover.then(stage, sequence)?
            }
            None => return Ok(None),
        };
        let to = self.stage_with(&state.rights, run)?.unwrap_or(state.rights[0]);
        let Some(eager) = after(self.store(), run, to.term) else { return Ok(None) };
        let Some(dropped) = self.prover.forward(Rule::Drop, eager)? else { return Ok(None) };
        let (left, right) = (self.with_result(from.term)?, self.with_result(eager)?);
        let Some(middle) =
            self.between(left, right, eager, |own, left, right| own.part_by_part(left, right, allowance))?
        else {
            return Ok(None);
        };
        let back = self.prover.back(state.right, to)?;
        self.joined(&[from, middle, dropped, back])
    }

    /// Rewrites the left side to `run to _. …`, with as little of it unfolded as still has `run`.
    fn strict(&mut self, state: &State, position: usize, run: Term) -> Proved {
        let (Some(folded), stage) = (self.stage_with(&state.lefts[..=position], run)?, state.lefts[position]) else {
            return Ok(None);
        };
        let store = self.prover.store_mut();
        if folded.term == stage.term && store.alike(first_run(store, stage.term), run) {
            return Ok(None);
        }
        let (Some(whole), shifted) = (after(store, run, folded.term), store.shift(stage.term, 1)?) else {
            return Ok(None);
        };
        let stages = self.stages(self.prover.child(whole, 1))?;
        let Some(&same) = stages.iter().find(|own| self.prover.store().alike(own.term, shifted)) else {
            return Ok(None);
        };
        let Some(unfolded) = self.prover.inside(whole, 1, same)? else { return Ok(None) };
        self.between(stage, unfolded, whole, |own, left, right| own.prover.equate(left, right))
    }

    /// Takes `M to x. N[M]` to `M to x. N[return x]`, where that is sound.
    fn with_result(&mut self, sequence: Term) -> Search<Rewriting> {
        let (run, rest) = (self.prover.child(sequence, 0), self.prover.child(sequence, 1));
        let (run, mut exposed) = (self.store().shift(run, 1)?, Rewriting::at(rest));
        if let (Op::Force, Some(rule)) = (self.prover.op(run), self.prover.available(Rule::EtaThunk)) {
            let thunk = self.prover.child(run, 0);
            exposed = self.prover.expose(rest, thunk)?;
            let store = self.prover.store_mut();
            let (body, long) =
                (abstract_subterms(store, exposed.term, 0, &[Some(thunk)]), store.make(Op::Thunk, &[run])?);
            if let Some(target) = body.and_then(|body| store.substitute(body, &[long], 0).ok())
                && let Some(step) = self.prover.bridge(&[rule], exposed.term, target)?
            {
                exposed = self.prover.then(exposed, Rewriting { term: target, ..step })?;
            }
        }
        if self.prover.occurs(exposed.term, run, 0)?
            && let Some(exposed) = self.prover.inside(sequence, 1, exposed)?
            && let Some(known) = self.prover.forward(Rule::KnownResult, exposed.term)?
        {
            return self.prover.then(exposed, known);
        }
        Ok(Rewriting::at(sequence))
    }

    /// The sides have the same former, or the same frames around the same head.
    pub(super) fn by_frames(&mut self, left: Term, right: Term, allowance: Allowance) -> Proved {
        if (self.prover.op(left) == Op::To) != (self.prover.op(right) == Op::To) {
            let (Some(from), Some(to)) = (self.prover.as_sequence(left)?, self.prover.as_sequence(right)?) else {
                return Ok(None);
            };
            return self.between(from, to, right, |own, left, right| own.by_spine(left, right, allowance));
        }
        self.by_spine(left, right, allowance)
    }

    pub(super) fn by_spine(&mut self, left: Term, right: Term, allowance: Allowance) -> Proved {
        // Comparing two unknown thunks or functions as values would only lead back here.
        let is_frame =
            self.store().is_frame(left) || matches!(self.prover.op(left), Op::Force | Op::At | Op::Fst | Op::Snd);
        match (self.prover.op(left), self.prover.op(right)) {
            _ if self.store().alike(left, right) => Ok(Some(Rewriting::at(right))),
            (Op::Unrolled(_), Op::Rec(_)) if allowance.relaxes => {
                let relaxed = self.relaxed(left)?;
                Ok(Some(relaxed).filter(|relaxed| self.prover.store().alike(relaxed.term, right)))
            }
            _ => self.pairwise(left, right, |own, position, left, right| match position {
                0 if is_frame => deep(|| own.by_spine(left, right, allowance)),
                _ => own.below(left, right, allowance),
            }),
        }
    }

    /// What is left where the sides begin differently: the laws of their effects.
    pub(super) fn by_effects(&mut self, left: Term, right: Term, allowance: Allowance) -> Proved {
        let ops = [left, right].map(|side| self.prover.op(head(self.prover.store(), side)));
        if ops.contains(&Op::Choose) {
            attempt!(by_alternatives(
                self,
                left,
                right,
                |own, left, right| own.below(left, right, allowance),
                |own| &mut own.prover
            ));
        }
        if self.store().top().within(Effects::DIVERGE) {
            return Ok(None);
        }
        attempt!(self.prover.within_reason(|prover| prover.compare(left, right)));
        if !ops.iter().any(|op| matches!(op, Op::Read | Op::Write)) {
            return Ok(None);
        }
        // An operation on the store may cancel with one inside a recursion.
        let Some(entries) = allowance.entries.checked_sub(1) else { return Ok(None) };
        for (position, side) in [left, right].into_iter().enumerate().rev() {
            let Some(step) = self.unfold_after_store(side)? else { continue };
            let (from, to) = if position == 0 { (step, Rewriting::at(right)) } else { (Rewriting::at(left), step) };
            attempt!(self.between(from, to, right, |own, left, right| own.below(
                left,
                right,
                Allowance { entries, ..allowance }
            )));
        }
        Ok(None)
    }

    fn unfold_in_arms(&mut self, term: Term, arms: [Term; 2]) -> Proved {
        let case = self.prover.child(term, 0);
        let mut parts = vec![Rewriting::at(self.prover.child(case, 0))];
        for (position, arm) in (1..).zip(arms) {
            let arm = deep(|| self.unfold_after_store(arm))?.unwrap_or(Rewriting::at(arm));
            let thunk = self.prover.child(case, position);
            parts.push(self.prover.rebuilt(thunk, &[arm])?);
        }
        let case = self.prover.rebuilt(case, &parts)?;
        Ok(Some(self.prover.rebuilt(term, &[case])?).filter(|whole| whole.fact.is_some()))
    }

    fn unfold_after_store(&mut self, term: Term) -> Proved {
        let position = match self.prover.op(term) {
            Op::Read => 1,
            Op::Write => 2,
            Op::Force if let Some(arms) = suspended_arms(self.store(), term) => return self.unfold_in_arms(term, arms),
            _ => return self.prover.unfold_head(term),
        };
        let inner = deep(|| self.unfold_after_store(self.prover.child(term, position)))?;
        inner.map_or(Ok(None), |inner| self.prover.inside(term, position, inner))
    }
}
