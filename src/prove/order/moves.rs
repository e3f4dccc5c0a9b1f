//! The steps towards `<=` that change a side: using an assumption, `drop`, and pairing the arms of two choices.

use crate::kernel::{Effects, Op, Store, Term, TypeNode};
use crate::prove::budget::Search;
use crate::prove::compare::Comparer;
use crate::prove::derivation::part::Part;
use crate::prove::derivation::rewrite::Direction;
use crate::prove::derivation::rules::Rule;
use crate::prove::derivation::{Proved, Rewriting};
use crate::stack::deep;
use smallvec::SmallVec;

/// The most arms of a choice that are paired with those of another.
const MAX_ARMS: usize = 32;

impl Comparer<'_> {
    pub(super) fn by_raising(&mut self, left: Term, right: Term) -> Proved {
        if self.orderings().is_empty() {
            return Ok(None);
        }
        let mut ways = self.raised_at_root(left)?;
        ways.push(self.raised(left)?);
        ways.dedup_by_key(|way| way.term);
        for raised in ways.into_iter().filter(|raised| raised.fact.is_some()) {
            if let Some(rest) = self.detour([left, right], |prover| prover.below(raised.term, right))? {
                return self.then(raised, rest).map(Some);
            }
        }
        Ok(None)
    }

    /// The term with the right side of an assumption with `<=` for each outermost left side.
    pub(in crate::prove) fn raised(&mut self, term: Term) -> Search<Rewriting> {
        if let Some(&raised) = self.raised_at_root(term)?.first() {
            return Ok(raised);
        }
        let children = self.store().open(term).1;
        let parts = children
            .into_iter()
            .map(|child| deep(|| self.raised(child)))
            .collect::<Search<SmallVec<[Rewriting; 4]>>>()?;
        self.rebuilt(term, &parts)
    }

    fn raised_at_root(&mut self, term: Term) -> Search<Vec<Rewriting>> {
        let mut found = Vec::new();
        for rule in self.orderings() {
            let (law, store) = (rule.statement(), self.store());
            let is_any = matches!(store.op(law.left), Op::Meta(meta) if law.variables.position(meta).is_some());
            self.spend(1)?;
            found.extend(if is_any { None } else { self.rewrite(rule, Direction::Forward, term, None)? });
        }
        for variant in self.variants_of(true)?.iter() {
            found.extend(self.rewrite_variant(variant, term)?);
        }
        Ok(found)
    }

    /// The left side first runs what can at most diverge. Either it need not, or the right side may as well.
    pub(super) fn by_dropping(&mut self, left: Term, right: Term) -> Proved {
        if let Some(dropped) = self.forward(Rule::Drop, left)?
            && let Some(rest) = self.below(dropped.term, right)?
        {
            return self.then(dropped, rest).map(Some);
        }
        let (store, is_cell) = (self.store(), self.op(right) == Op::Need);
        let (Op::To, &[first, _]) = (store.op(left), store.children(left)) else { return Ok(None) };
        if !matches!(store.type_node(store.type_of(first)), TypeNode::Returner(effects, _) if effects.within(Effects::DIVERGE))
        {
            return Ok(None);
        }
        let eager = if is_cell {
            let ([content, rest], store) = ([0, 1].map(|position| self.child(right, position)), self.store_mut());
            let run =
                store.make(Op::Var(0, store.type_of(content)), &[]).ok().and_then(|cell| after(store, cell, rest));
            let Some((run, whole)) =
                run.and_then(|run| Some((run, store.remake(right, Op::Need, &[content, run]).ok()?)))
            else {
                return Ok(None);
            };
            self.forward(Rule::Drop, run)?.map_or(Ok(None), |dropped| self.inside(whole, 1, dropped))?.zip(Some(whole))
        } else {
            let Some(whole) = after(self.store_mut(), first, right) else { return Ok(None) };
            self.forward(Rule::Drop, whole)?.zip(Some(whole))
        };
        let Some((dropped, whole)) = eager else { return Ok(None) };
        let normal = self.normalise(whole)?;
        let found = self.detour([left, right], |prover| {
            prover.between(Rewriting::at(left), normal, whole, Self::below_part_by_part)
        })?;
        found.map(|found| self.then(found, dropped)).transpose()
    }
}

/// Each arm on the left is below one on the right, and each on the right is above one on the left.
pub(in crate::prove) fn by_alternatives<'a, P>(
    part: &mut P,
    left: Term,
    right: Term,
    below: impl Fn(&mut P, Term, Term) -> Proved,
    comparer: fn(&mut P) -> &mut Comparer<'a>,
) -> Proved {
    let [lefts, rights] = [left, right].map(|side| arms(comparer(part).store(), side));
    if lefts.len().max(rights.len()) == 1 || lefts.len().max(rights.len()) > MAX_ARMS {
        return Ok(None);
    }
    let mut pairs: Vec<(Term, Rewriting)> = Vec::new();
    let each_left = lefts.iter().map(|one| (std::slice::from_ref(one), &rights[..]));
    for (ones, others) in each_left.chain(rights.iter().map(|other| (&lefts[..], std::slice::from_ref(other)))) {
        let mut all = ones.iter().flat_map(|&one| others.iter().map(move |&other| (one, other)));
        let related = |(one, other)| {
            below(part, one, other).map(|found| Some((one, Rewriting { term: other, ..found? }))).transpose()
        };
        let Some(pair) = all.find_map(related).transpose()? else { return Ok(None) };
        pairs.push(pair);
    }
    let prover = comparer(part);
    let Some((mut start, mut across)) = pairs.pop() else { return Ok(None) };
    for (arm, rewriting) in pairs {
        start = prover.store_mut().make(Op::Choose, &[arm, start])?;
        let Some(both) = prover.congruence(start, Op::Choose, &[rewriting, across])? else { return Ok(None) };
        across = both;
    }
    let (Some(there), Some(back)) = (prover.equate(left, start)?, prover.equate(across.term, right)?) else {
        return Ok(None);
    };
    [across, back].into_iter().try_fold(there, |whole, next| prover.then(whole, next)).map(Some)
}

/// `first to _. rest`
pub(in crate::prove) fn after(store: &mut Store, first: Term, rest: Term) -> Option<Term> {
    store.shift(rest, 1).and_then(|rest| store.make(Op::To, &[first, rest])).ok()
}

fn arms(store: &Store, term: Term) -> Vec<Term> {
    let (mut pending, mut found) = (vec![term], Vec::new());
    while let Some(term) = pending.pop().filter(|_| found.len() <= MAX_ARMS) {
        if store.op(term) == Op::Choose { pending.extend(store.children(term)) } else { found.push(term) }
    }
    found
}
