//! Choices, which are compared as sets of alternatives.

use crate::kernel::{Op, Term};
use crate::prove::budget::Search;
use crate::prove::compare::Comparer;
use crate::prove::derivation::part::Part;
use crate::prove::derivation::rewrite::Direction;
use crate::prove::derivation::rules::Rule::*;
use crate::prove::derivation::{Proved, Rewriting};
use crate::prove::terms::inspected;
use crate::stack::deep;

impl Comparer<'_> {
    /// A computation that is no choice counts as one alternative.
    pub(in crate::prove) fn compare_alternatives(&mut self, left: Term, right: Term) -> Proved {
        let mut all = self.alternatives(left)?;
        all.extend(self.alternatives(right)?);
        if let Some(sum) = all.iter().find_map(|&alternative| inspected(self.store(), alternative)) {
            return self.by_cases(left, right, sum);
        }
        // An alternative that fails drops its write, so knowing the cell may settle nothing.
        if let Some(cell) = self.unsettled_cell(&all)
            && let Some(found) = self.with_cell_known(left, right, cell)?
        {
            return Ok(Some(found));
        }
        if all.len() == 2 {
            return Ok(None);
        }
        let (from, to) = (self.merge_alternatives(left)?, self.merge_alternatives(right)?);
        self.between(from, to, right, Self::pair_alternatives)
    }

    fn alternatives(&mut self, term: Term) -> Search<Vec<Term>> {
        let (mut found, mut pending) = (Vec::new(), vec![term]);
        while let Some(term) = pending.pop() {
            self.spend(1)?;
            if self.op(term) == Op::Choose {
                pending.extend(self.store().children(term).iter().rev())
            } else {
                found.push(term)
            }
        }
        Ok(found)
    }

    /// Joins alternatives that are equal or begin alike, until no two do.
    fn merge_alternatives(&mut self, term: Term) -> Search<Rewriting> {
        let mut rewriting = Rewriting::at(term);
        'merged: loop {
            let alternatives = self.alternatives(rewriting.term)?;
            for (second, &later) in alternatives.iter().enumerate() {
                for (first, &earlier) in alternatives[..second].iter().enumerate() {
                    self.spend(1)?;
                    if let Some(joined) = self.join(earlier, later)?
                        && let Some(step) = self.replace_pair(rewriting.term, first, second, joined)?
                    {
                        rewriting = self.then(rewriting, step)?;
                        continue 'merged;
                    }
                }
            }
            return Ok(rewriting);
        }
    }

    /// Rewrites `choose {one | other}` to a single alternative.
    pub(in crate::prove) fn join(&mut self, one: Term, other: Term) -> Proved {
        let mut parts = None;
        if let Some(same) = self.compare(other, one)? {
            parts = Some(([Rewriting::at(one), same], ChooseIdem, Direction::Forward));
        } else if let Some(aligned) = self.align(one, other)? {
            let rule = match self.op(aligned[0].term) {
                Op::To => ToChoose,
                Op::Need => NeedChoose,
                Op::Print => PrintChoose,
                _ => WriteChoose,
            };
            parts = Some((aligned, rule, Direction::Backward));
        }
        let Some((parts, rule, direction)) = parts else { return Ok(None) };
        let (Some(rule), pair) = (self.available(rule), self.store_mut().make(Op::Choose, &[one, other])?) else {
            return Ok(None);
        };
        let Some(aligned) = self.congruence(pair, Op::Choose, &parts)? else { return Ok(None) };
        self.rewrite(rule, direction, aligned.term, None)?.map(|step| self.then(aligned, step)).transpose()
    }

    /// Rewrites two alternatives so that they are the same up to what they do last.
    fn align(&mut self, one: Term, other: Term) -> Search<Option<[Rewriting; 2]>> {
        let mut sides = [Rewriting::at(one), Rewriting::at(other)];
        if sides.iter().all(|side| !matches!(self.op(side.term), Op::Need | Op::Print | Op::Write)) {
            let (Some(first), Some(second)) = (self.as_sequence(one)?, self.as_sequence(other)?) else {
                return Ok(None);
            };
            sides = [first, second];
        }
        let ((op, leading), (other_op, following)) =
            (self.store().open(sides[0].term), self.store().open(sides[1].term));
        let skeleton = |child: Term| self.store().skeleton(self.store().type_of(child));
        if op != other_op || skeleton(leading[0]) != skeleton(following[0]) {
            return Ok(None);
        }
        let mut parts: Vec<Rewriting> = following.iter().map(|&child| Rewriting::at(child)).collect();
        for position in 0..parts.len() - 1 {
            let Some(part) = self.equate(following[position], leading[position])? else { return Ok(None) };
            parts[position] = part;
        }
        let Some(step) = self.congruence(sides[1].term, op, &parts)? else { return Ok(None) };
        Ok(Some([sides[0], self.then(sides[1], step)?]))
    }

    /// Replaces the alternatives at `first < second` by what `joined` makes of the choice between them.
    fn replace_pair(&mut self, term: Term, first: usize, second: usize, joined: Rewriting) -> Proved {
        let Some(front) = self.pull(term, first)? else { return Ok(None) };
        let rest = self.child(front.term, 1);
        if self.op(rest) != Op::Choose {
            return self.then(front, joined).map(Some);
        }
        let Some(next) = self.pull(rest, second - 1)? else { return Ok(None) };
        let Some(both) = self.inside(front.term, 1, next)? else { return Ok(None) };
        let Some(grouped) = self.backward(ChooseAssoc, both.term)? else { return Ok(None) };
        let Some(replaced) = self.inside(grouped.term, 0, joined)? else { return Ok(None) };
        [both, grouped, replaced].into_iter().try_fold(front, |rewriting, step| self.then(rewriting, step)).map(Some)
    }

    /// Rewrites a choice to `choose {M | …}`, where `M` is its alternative at `position` and the rest keep their order.
    fn pull(&mut self, term: Term, position: usize) -> Proved {
        let on_the_left = self.alternatives(self.child(term, 0))?.len();
        let (side, position) = if position < on_the_left { (0, position) } else { (1, position - on_the_left) };
        let part = self.child(term, side);
        if self.op(part) != Op::Choose {
            return if side == 0 { Ok(Some(Rewriting::at(term))) } else { self.forward(ChooseComm, term) };
        }
        let Some(inner) = deep(|| self.pull(part, position))? else { return Ok(None) };
        let Some(rewriting) = self.inside(term, side, inner)? else { return Ok(None) };
        let step = self.forward(if side == 0 { ChooseAssoc } else { ChooseRotate }, rewriting.term)?;
        step.map(|step| self.then(rewriting, step)).transpose()
    }

    /// Matches the alternatives one to one.
    fn pair_alternatives(&mut self, left: Term, right: Term) -> Proved {
        let (lefts, rights) = (self.alternatives(left)?, self.alternatives(right)?);
        if lefts.len() != rights.len() {
            return Ok(None);
        }
        if lefts.len() == 1 {
            return self.compare(left, right);
        }
        for (position, &candidate) in rights.iter().enumerate() {
            if self.compare(lefts[0], candidate)?.is_none() {
                continue;
            }
            let (Some(from), Some(to)) = (self.pull(left, 0)?, self.pull(right, position)?) else { return Ok(None) };
            return self.between(from, to, right, |prover, left, right| {
                prover.pairwise(left, right, |prover, _, left, right| deep(|| prover.pair_alternatives(left, right)))
            });
        }
        Ok(None)
    }
}
