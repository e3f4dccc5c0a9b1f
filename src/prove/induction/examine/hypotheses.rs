//! Taking in what a case knows. Constructors are injective and distinct, and each other fact becomes a rule.

use super::Examiner;
use crate::kernel::{Children, Goal, MetaRange, Op, Refusal, Sort, Store, Term, TypeNode};
use crate::prove::budget::Search;
use crate::prove::derivation::rewrite::Direction;
use crate::prove::derivation::rules::RewriteRule;
use crate::prove::derivation::{Proved, Rewriting};
use crate::prove::normalise::equations::Use;
use crate::prove::terms::contains;

/// A closed term, and what it equals.
type Equality = (Term, Rewriting);

/// How often the known facts simplify each other.
const MAX_ROUNDS: usize = 3;

impl<'a> Examiner<'a> {
    /// Gives a proof of the goal if the hypotheses contradict each other.
    pub(super) fn take_hypotheses(&mut self) -> Proved {
        for rule in self.plain.clone() {
            if let Some(equality) = self.at_defaults(rule, &[])?
                && let Some(absurd) = self.assume(equality)?
            {
                return Ok(Some(absurd));
            }
        }
        if let Some(absurd) = self.simplify_known()? {
            return Ok(Some(absurd));
        }
        let known = self.prover.equations.known.len();
        for (rule, defaults) in self.inductive.clone() {
            let Some(equality) = self.at_defaults(rule, defaults)? else { continue };
            let (left, rewriting) = self.normal_forms(equality)?;
            let store = self.prover.store_mut();
            let is_constant =
                |store: &mut Store, side: Term| store.metas_in(side) == MetaRange::NONE && store.opened(side).is_some();
            if store.alike(left, rewriting.term) {
                continue;
            } else if !is_constant(store, left) && !is_constant(store, rewriting.term) {
                self.instances.push((left, rewriting));
            } else if let Some(absurd) = self.assume((left, rewriting))? {
                return Ok(Some(absurd));
            }
        }
        if self.prover.equations.known.len() > known { self.simplify_known() } else { Ok(None) }
    }

    fn at_defaults(&mut self, rule: RewriteRule<'a>, defaults: &[Option<Term>]) -> Search<Option<Equality>> {
        let rewriting = self.prover.use_law(Use::new(rule, Direction::Forward, None, defaults))?;
        Ok(rewriting.and_then(|rewriting| Some((self.prover.shown(rewriting.fact?).left, rewriting))))
    }

    fn normal_forms(&mut self, (left, rewriting): Equality) -> Search<Equality> {
        let (from, to) = (self.prover.normalise(left)?, self.prover.normalise(rewriting.term)?);
        let back = self.prover.back(left, from)?;
        Ok((from.term, [rewriting, to].into_iter().try_fold(back, |whole, next| self.prover.then(whole, next))?))
    }

    fn simplify_known(&mut self) -> Proved {
        for _ in 0..MAX_ROUNDS {
            let sides =
                |known: &[Equality]| known.iter().map(|&(left, rewriting)| [left, rewriting.term]).collect::<Vec<_>>();
            let before = sides(&self.prover.equations.known);
            for _ in (0..before.len()).filter(|_| before.len() > 1) {
                let Some(oldest) = self.prover.equations.known.drain(..1).next() else { break };
                self.prover.forget_normal_forms();
                if let Some(absurd) = self.assume(oldest)? {
                    return Ok(Some(absurd));
                }
            }
            if sides(&self.prover.equations.known) == before {
                break;
            }
        }
        Ok(None)
    }

    fn assume(&mut self, equality: Equality) -> Proved {
        let mut pending = vec![equality];
        while let Some(equality) = pending.pop() {
            let (left, rewriting) = self.normal_forms(equality)?;
            let (store, right) = (self.prover.store_mut(), rewriting.term);
            let (ty, hole) = (store.type_of(left), store.make(Op::Var(0, store.type_of(left)), &[])?);
            let frames = match (store.opened(left), store.opened(right)) {
                _ if store.alike(left, right) => Vec::new(),
                (Some((one, _)), Some((other, _))) if one != other => return self.by_clash((left, rewriting), one),
                (Some((index, payload)), Some(_)) => {
                    let bound = store.payload(ty, index).and_then(|own| store.make(Op::Var(0, own), &[]))?;
                    vec![selection(store, hole, index, bound, payload)?]
                }
                _ if store.op(left) == Op::Pair || store.op(right) == Op::Pair => {
                    vec![store.make(Op::Fst, &[hole])?, store.make(Op::Snd, &[hole])?]
                }
                _ => {
                    self.orient((left, rewriting))?;
                    Vec::new()
                }
            };
            for frame in frames {
                let framed = self.framed(frame, (left, rewriting))?;
                pending.extend(framed);
            }
        }
        Ok(None)
    }

    /// The equality inside a former whose first child is a hole, and whose others are closed.
    fn framed(&mut self, frame: Term, (left, rewriting): Equality) -> Search<Option<Equality>> {
        let (op, mut children) = self.prover.store().open(frame);
        children[0] = left;
        let Ok(whole) = self.prover.store_mut().make(op, &children) else { return Ok(None) };
        Ok(self.prover.inside(whole, 0, rewriting)?.map(|inside| (whole, inside)))
    }

    /// A match that is the goal's left side at one constructor, and its right side at any other.
    fn by_clash(&mut self, equality: Equality, index: usize) -> Proved {
        let (&Goal { left, right, .. }, store) = (self.prover.goal, self.prover.store_mut());
        let is_run = store.sort(store.type_of(left)) == Sort::Computation;
        let [one, other] = [left, right].map(|side| if is_run { store.make(Op::Thunk, &[side]) } else { Ok(side) });
        let frame = selection(store, equality.0, index, one?, other?)?;
        let Some((mut start, mut across)) = self.framed(frame, equality)? else { return Ok(None) };
        if is_run {
            start = self.prover.store_mut().make(Op::Force, &[start])?;
            across = self.prover.rebuilt(start, &[across])?;
        }
        let (Some(there), Some(back)) = (
            self.prover.join_normal_forms(left, start, false)?,
            self.prover.join_normal_forms(across.term, right, false)?,
        ) else {
            return Ok(None);
        };
        [across, back].into_iter().try_fold(there, |whole, next| self.prover.then(whole, next)).map(Some)
    }

    fn orient(&mut self, (left, rewriting): Equality) -> Search<()> {
        let (precedence, store, right) = (self.prover.equations.precedence, self.prover.store_mut(), rewriting.term);
        let mut can_rewrite = |from: Term, to: Term| {
            let is_variable = matches!(store.op(from), Op::Meta(_)) && store.children(from).is_empty();
            let is_value = store.opened(to).is_some();
            let is_greater = precedence.is_some_and(|order| order.is_greater(store, from, to, MetaRange::NONE));
            let is_rule = store.opened(from).is_none() && !contains(store, to, from, 0);
            is_rule.then_some((is_variable, is_value, is_greater))
        };
        match [can_rewrite(left, right), can_rewrite(right, left)] {
            [None, None] => self.unoriented.push((left, rewriting)),
            [forward, backward] if forward >= backward => self.prover.equations.known.push((left, rewriting)),
            _ => {
                let back = self.prover.back(left, rewriting)?;
                self.prover.equations.known.push((right, back));
            }
        }
        self.prover.forget_normal_forms();
        Ok(())
    }
}

/// A match on `subject` that is `chosen` at the constructor at `index`, and `other` at the rest.
fn selection(store: &mut Store, subject: Term, index: usize, chosen: Term, other: Term) -> Result<Term, Refusal> {
    let ty = store.type_of(subject);
    let arms = (0..store.alternatives(ty).unwrap_or(0)).map(|arm| if arm == index { chosen } else { other });
    let op = if matches!(store.type_node(ty), TypeNode::Sum(..)) { Op::Case } else { Op::Match };
    store.make(op, &[subject].into_iter().chain(arms).collect::<Children>())
}
