//! Asking for a lemma in the middle of a proof.

use super::lemmas::Finding;
use super::statement::Wish;
use crate::kernel::{Law, Op, Origin, Relation, Step, Store, Term};
use crate::prove::budget::{Search, Stop};
use crate::prove::derivation::rewrite::Direction;
use crate::prove::derivation::rules::{RewriteRule, Rule};
use crate::prove::derivation::{Proved, Rewriting};
use crate::prove::induction::conjecture::{Claim, metas_of};
use crate::prove::induction::simulation::calls::{has_recursion, is_decided};
use crate::prove::induction::simulation::relate::attempt;
use crate::prove::induction::simulation::{Allowance, Link, Simulator};
use crate::prove::matching::occurs;
use crate::prove::order::limit::{has_approximant, without_counts};
use crate::prove::terms::{abstract_subterms, subterms};

const MAX_SIZE: u32 = 3_000;

/// How deep the lemmas may nest for a wish that may well be false.
const DEPTH_OF_A_GUESS: usize = 2;

const MAX_COMPANIONS: usize = 3;

impl Simulator<'_> {
    /// Whether a hypothesis of the claim speaks of this variable.
    pub(in crate::prove::induction::simulation) fn is_fixed(&self, variable: Term) -> bool {
        let Op::Meta(meta) = self.prover.op(variable) else { return false };
        let mut sides = self.statement.premises.iter().flat_map(|given| [given.left, given.right]);
        sides.any(|side| occurs(self.prover.store(), side, meta))
    }

    /// Wishes for the state, as general as can be first. One that is less general than it might be, or that comes
    /// after a recursion was entered, may have fewer lemmas of its own.
    pub(in crate::prove::induction::simulation) fn by_lemma(
        &mut self,
        left: Term,
        right: Term,
        allowance: Allowance,
    ) -> Proved {
        let store = self.prover.store_mut();
        if !has_recursion(store, &[left]) || store.size(left).max(store.size(right)) > MAX_SIZE {
            return Ok(None);
        }
        let own = Wish { sides: [left, right], values: Vec::new() };
        let starts = if has_approximant(store, own.sides) { Vec::new() } else { own.with_any_start(store) };
        let calls = own.generalised(store, |store, part| has_recursion(store, &[part]));
        let mut wishes = vec![calls.generalised(store, |_, _| true), calls, own];
        wishes.dedup_by_key(|wish| wish.values.len());
        // Once a hypothesis has put an approximant on the right, the others cannot be relaxed before the wish is made.
        let is_lowered = has_approximant(store, [right; 2]);
        wishes.iter_mut().filter(|_| is_lowered).for_each(|wish| wish.sides[0] = without_counts(store, wish.sides[0]));
        wishes.retain(|wish| !has_approximant(store, wish.sides));
        let mut depth = self.depth.saturating_sub(usize::from(Allowance::FULL.entries - allowance.entries));
        for wish in starts {
            let Some((lemma, bodies)) = self.stated(wish, Relation::Below, true) else { continue };
            if let Some(link) = self.granted(lemma, &bodies, depth.min(DEPTH_OF_A_GUESS))? {
                attempt!(self.through(left, link, right));
            }
        }
        for wish in wishes {
            let Some((lemma, bodies)) = self.stated(wish, Relation::Below, true) else { continue };
            let is_false = matches!(self.findings.of(&lemma), Finding::Failed(usize::MAX));
            if let Some(link) = self.granted(lemma, &bodies, depth)? {
                attempt!(self.through_relaxed(left, link, right));
            }
            depth = depth.saturating_sub(usize::from(!is_false));
        }
        Ok(None)
    }

    /// Wishes that two values with calls in them are equal, which is for the search of structural induction.
    pub(in crate::prove::induction::simulation) fn by_equation(
        &mut self,
        left: Term,
        right: Term,
        allowance: Allowance,
    ) -> Proved {
        let store = self.prover.store();
        if !allowance.wishes || subterms(store, &[left, right]).into_iter().all(|part| store.called(part).is_none()) {
            return Ok(None);
        }
        let wish = Wish { sides: [left, right], values: Vec::new() };
        let Some((lemma, bodies)) = self.stated(wish, Relation::Equivalent, true) else { return Ok(None) };
        self.granted(lemma, &bodies, 1)?.map_or(Ok(None), |link| self.through(left, link, right))
    }

    /// Has the left side copy the value first, so that it has a recursion to induct on.
    pub(in crate::prove::induction::simulation) fn by_reach(
        &mut self,
        left: Term,
        right: Term,
        value: Term,
        allowance: Allowance,
    ) -> Proved {
        let Some(RewriteRule::Law(law, _)) = self.prover.available(Rule::Reach) else { return Ok(None) };
        let exposed = self.prover.expose(left, value)?.term;
        let store = self.prover.store_mut();
        let (Some(rest), Ok(_)) = (abstract_subterms(store, exposed, 0, &[Some(value)]), store.copy_of(value)) else {
            return Ok(None);
        };
        let fact = self.prover.offer(Step::Reach { value, law })?;
        let shown = self.prover.shown(fact);
        let link = Link { low: shown.left, across: Rewriting { term: shown.right, fact: Some(fact) } };
        let Some(link) = self.inside_of(Op::To, link, &[rest])? else { return Ok(None) };
        let normal = self.normal(link.across.term)?;
        let rest = match allowance.wishes {
            true => self.by_lemma(normal.term, right, allowance)?,
            false => self.state(normal.term, right).and_then(|state| self.by_one_assumption(&state, allowance))?,
        };
        let Some(rest) = rest else { return Ok(None) };
        let Some(across) = self.joined(&[link.across, normal, rest])? else { return Ok(None) };
        self.through(left, Link { across, ..link }, right)
    }

    /// A lemma that needs no hypothesis. A written proof has it among what it cites.
    pub(in crate::prove::induction::simulation) fn by_general_lemma(
        &mut self,
        wish: Wish,
        relation: Relation,
    ) -> Search<Option<Link>> {
        let Some((lemma, bodies)) = self.stated(wish, relation, false) else { return Ok(None) };
        let formers = |store: &Store, law: &Law| {
            let parts = subterms(store, &[law.left, law.right]).into_iter().map(|part| store.op(part));
            parts.filter(|op| !matches!(op, Op::Var(..))).map(|op| std::mem::discriminant(&op)).collect::<Vec<_>>()
        };
        let wanted = formers(self.store(), &lemma);
        for (position, &law) in (0..).zip(&self.prover.goal.laws[..self.first_lemma]) {
            if (law.origin, law.relation, law.variables.iter().len()) == (Origin::Lemma, relation, bodies.len())
                && formers(self.store(), law) == wanted
            {
                attempt!(self.instance(RewriteRule::Law(position, law), Direction::Forward, &bodies));
            }
        }
        self.granted(lemma, &bodies, 2)
    }

    /// Stops the search, unless it is known whether the lemma can be proved.
    fn granted(&mut self, lemma: Law, bodies: &[Option<Term>], depth: usize) -> Search<Option<Link>> {
        match self.findings.of(&lemma) {
            Finding::Proved(position) => self.found_lemma(position, bodies),
            Finding::Failed(tried) if tried >= depth => Ok(None),
            Finding::Failed(_) => {
                self.wanted = Some((lemma, depth));
                Err(Stop::Exhausted)
            }
        }
    }

    pub(in crate::prove::induction::simulation) fn found_lemma(
        &mut self,
        position: usize,
        bodies: &[Option<Term>],
    ) -> Search<Option<Link>> {
        let (position, law) = (self.first_lemma + position, self.prover.goal.laws[self.first_lemma + position]);
        if law.origin != Origin::Lemma {
            return Ok(None);
        }
        self.instance(RewriteRule::Law(position as u32, law), Direction::Forward, bodies)
    }

    pub(in crate::prove::induction::simulation) fn note_companion(&mut self, left: Term, right: Term) {
        let store = self.prover.store_mut();
        let whole = without_counts(store, left);
        if is_decided(store, whole) {
            return;
        }
        let count = subterms(store, &[left]).into_iter().find(|&part| matches!(store.op(part), Op::Unrolled(_)));
        let count = count.map(|approximant| store.children(approximant)[0]);
        if self.memory.companions.len() < MAX_COMPANIONS
            && !has_approximant(store, [right; 2])
            && let Some((lemma, bodies)) =
                self.stated(Wish { sides: [left, right], values: Vec::new() }, Relation::Below, true)
            && let Some(measure) = bodies.iter().position(|&body| body == count)
            && self.memory.companions.iter().all(|(other, _)| [other.left, other.right] != [lemma.left, lemma.right])
        {
            self.memory.companions.push((lemma, measure));
        }
    }

    /// The lemma, and the body of each of its variables here.
    fn stated(&mut self, mut wish: Wish, relation: Relation, has_hypotheses: bool) -> Option<(Law, Vec<Option<Term>>)> {
        let (store, model) = (self.prover.store_mut(), Law { relation, ..self.statement.clone() });
        let given = if has_hypotheses { &self.statement.premises[..] } else { &[] };
        let fixed = metas_of(store, given.iter().flat_map(|given| [given.left, given.right]));
        let [left, right] = wish.sides.map(|side| wish.closed(store, side, 0, &fixed));
        let claim = Claim { sides: [left?, right?], conditions: Vec::new() };
        let (lemma, metas) = self.statements.close_as_it_is(store, &model, &claim, given, &[])?;
        let value = |meta| wish.values.iter().find(|&&(own, _)| own == meta).map(|&(_, value)| value);
        Some((lemma, metas.into_iter().map(|meta| value(meta).or_else(|| store.with_own_holes(meta).ok())).collect()))
    }
}
