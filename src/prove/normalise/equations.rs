//! Hypotheses and lemmas as rules of the normaliser. A rule's conditions are shown by normalising them too.

use super::Normaliser;
use super::precedence::Precedence;
use crate::kernel::{FactId, Law, MetaRange, Op, Store, Term, Type};
use crate::prove::budget::Search;
use crate::prove::derivation::part::Part;
use crate::prove::derivation::rewrite::Direction;
use crate::prove::derivation::rules::RewriteRule;
use crate::prove::derivation::{Proved, Rewriting};
use crate::prove::matching::{Match, Matcher, occurs};

/// How many conditions may be in proof at once, one for the sake of another.
const MAX_CONDITION_DEPTH: usize = 2;

#[derive(Default)]
pub(in crate::prove) struct Equations<'a> {
    /// Closed terms, each with what it is known to be.
    pub(in crate::prove) known: Vec<(Term, Rewriting)>,
    pub(in crate::prove) rules: Vec<(RewriteRule<'a>, Orientation)>,
    pub(in crate::prove) precedence: Option<&'a Precedence>,
    depth: usize,
}

#[derive(Clone, Copy)]
pub(in crate::prove) struct Orientation {
    direction: Direction,
    /// Whether only some instances get smaller, as with commutativity.
    is_ordered: bool,
    /// The outermost former of the side that is matched, without its type.
    head: Op,
}

/// One use of a law that is asked for.
#[derive(Clone, Copy)]
pub(in crate::prove) struct Use<'a, 'd> {
    pub(in crate::prove) rule: RewriteRule<'a>,
    pub(in crate::prove) direction: Direction,
    /// Absent if the law is wanted at its defaults.
    pub(in crate::prove) term: Option<Term>,
    pub(in crate::prove) target: Option<Term>,
    /// What each variable stands for, if nothing else says.
    pub(in crate::prove) defaults: &'d [Option<Term>],
    must_shrink: bool,
}

impl Equations<'_> {
    #[inline]
    pub(super) fn is_empty(&self) -> bool {
        self.known.is_empty() && self.rules.is_empty()
    }
}

impl Orientation {
    /// The ways in which the law simplifies.
    pub(in crate::prove) fn all(store: &Store, precedence: &Precedence, law: &Law) -> Vec<Self> {
        let is_greater = |(from, to)| precedence.is_greater(store, from, to, law.variables);
        let oriented = Direction::BOTH.into_iter().find(|direction| is_greater(direction.of(law.left, law.right)));
        let way = |direction: Direction| {
            let (from, to) = direction.of(law.left, law.right);
            let is_fixed = |meta| {
                occurs(store, from, meta)
                    || !occurs(store, to, meta)
                    || law.premises.iter().any(|given| occurs(store, given.left, meta))
            };
            let is_pattern = !matches!(store.op(from), Op::Meta(meta) if law.variables.position(meta).is_some());
            let head = store.op(from).annotated(Type::UNIT);
            let is_value = matches!(head, Op::Construct(..) | Op::Inl(_) | Op::Inr(_) | Op::Number(_));
            (is_pattern && !is_value && law.variables.iter().all(is_fixed)).then_some(Self {
                direction,
                is_ordered: oriented.is_none(),
                head,
            })
        };
        Direction::BOTH
            .into_iter()
            .filter(|&direction| oriented.is_none_or(|own| own == direction))
            .filter_map(way)
            .collect()
    }
}

impl<'a, 'd> Use<'a, 'd> {
    pub(in crate::prove) fn new(
        rule: RewriteRule<'a>,
        direction: Direction,
        term: Option<Term>,
        defaults: &'d [Option<Term>],
    ) -> Self {
        Self { rule, direction, term, target: None, defaults, must_shrink: false }
    }

    pub(in crate::prove) fn towards(self, target: Term) -> Self {
        Self { target: Some(target), ..self }
    }
}

impl<'a> Normaliser<'a> {
    pub(in crate::prove) fn by_equations(&mut self, term: Term) -> Proved {
        if let Some(&(_, rewriting)) = self.equations.known.iter().find(|&&(known, _)| self.store().alike(known, term))
        {
            return Ok(Some(rewriting));
        }
        let head = self.op(term).annotated(Type::UNIT);
        for position in 0..self.equations.rules.len() {
            let (rule, Orientation { direction, is_ordered, head: own }) = self.equations.rules[position];
            if own == head
                && let Some(rewriting) =
                    self.use_law(Use { must_shrink: is_ordered, ..Use::new(rule, direction, Some(term), &[]) })?
                && !self.store().alike(rewriting.term, term)
            {
                return Ok(Some(rewriting));
            }
        }
        Ok(None)
    }

    pub(in crate::prove) fn use_law(&mut self, wanted: Use<'a, '_>) -> Proved {
        let (law, store) = (wanted.rule.statement(), self.store_mut());
        let ((from, to), mut matcher) = (wanted.direction.of(law.left, law.right), Matcher::new(law));
        matcher.keeps_names = false;
        let is_match = [(from, wanted.term), (to, wanted.target)]
            .into_iter()
            .all(|(side, term)| term.is_none_or(|term| matcher.against(store, side, term)));
        self.spend(1)?;
        if is_match {
            self.meet_conditions(wanted, matcher, if wanted.term.is_some() { 0 } else { law.premises.len() })
        } else {
            Ok(None)
        }
    }

    /// A variable that only the conditions from `next` on have is looked for among the known terms.
    fn meet_conditions(&mut self, wanted: Use<'a, '_>, matcher: Matcher<'a>, next: usize) -> Proved {
        let law = wanted.rule.statement();
        let Some(given) = law.premises.get(next) else { return self.finish_use(wanted, matcher) };
        let is_open = |(meta, body): (_, &Option<Term>)| {
            body.is_none() && [given.left, given.right].iter().any(|&side| occurs(self.store(), side, meta))
        };
        if given.variables == MetaRange::NONE && law.variables.iter().zip(&matcher.bodies).any(is_open) {
            for (known, Rewriting { term: value, .. }) in self.equations.known.clone() {
                self.spend(2)?;
                let (mut matcher, store) = (matcher.clone(), self.store_mut());
                if matcher.against(store, given.left, known)
                    && matcher.against(store, given.right, value)
                    && let Some(rewriting) = self.meet_conditions(wanted, matcher, next + 1)?
                {
                    return Ok(Some(rewriting));
                }
            }
            if wanted.defaults.is_empty() {
                return Ok(None);
            }
        }
        self.meet_conditions(wanted, matcher, next + 1)
    }

    fn finish_use(&mut self, wanted: Use<'a, '_>, mut matcher: Matcher<'a>) -> Proved {
        let (law, variables, precedence) = (wanted.rule.statement(), self.goal.variables, self.equations.precedence);
        let (store, (from, to)) = (self.store_mut(), wanted.direction.of(law.left, law.right));
        for (position, default) in wanted.defaults.iter().enumerate() {
            if let (None, Some(body)) = (matcher.bodies[position], *default) {
                matcher.bind(store, position, body);
            }
        }
        let Some(mut found) = matcher.into_match(store, variables) else { return Ok(None) };
        let Some(term) = wanted.term.or_else(|| law.fill(store, &found.instance, from).ok()) else { return Ok(None) };
        if let Some(precedence) = precedence.filter(|_| wanted.must_shrink)
            && !law
                .fill(store, &found.instance, to)
                .is_ok_and(|result| precedence.is_greater(store, term, result, MetaRange::NONE))
        {
            return Ok(None);
        }
        let mut premises = Vec::new();
        for given in &law.premises {
            let Some(fact) = self.show_condition(law, &found, given)? else { return Ok(None) };
            premises.push(fact);
        }
        if !self.confirm(law, &mut found, wanted.direction, term, wanted.target) {
            return Ok(None);
        }
        self.apply(wanted.rule, wanted.direction, found, premises)
    }

    fn show_condition(&mut self, law: &Law, found: &Match, given: &Law) -> Search<Option<FactId>> {
        let premise = law.premise(self.store_mut(), &found.instance, given).ok();
        let Some(premise) = premise.filter(|_| self.equations.depth < MAX_CONDITION_DEPTH) else { return Ok(None) };
        let (left, right) = (premise.equation.left, premise.equation.right);
        self.equations.depth += 1;
        let shown = self.join_normal_forms(left, right, !premise.binders.is_empty() || !given.types.is_empty());
        self.equations.depth -= 1;
        shown?.map_or(Ok(None), |rewriting| self.as_premise(&premise, rewriting))
    }

    /// Shows that two terms have the same normal form, or else that an assumption relates them.
    pub(in crate::prove) fn join_normal_forms(&mut self, left: Term, right: Term, by_assumption: bool) -> Proved {
        if by_assumption && let Some(rewriting) = self.bridge(&self.assumptions(), left, right)? {
            return Ok(Some(rewriting));
        }
        let (from, to) = (self.normalise(left)?, self.normalise(right)?);
        self.between(from, to, right, |prover, one, other| {
            Ok(prover.store().alike(one, other).then_some(Rewriting::at(one)))
        })
    }
}
