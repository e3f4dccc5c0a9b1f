//! Assumptions as they look inside normal forms.
//!
//! A side `S` of an assumption seldom stands whole in a normal form: `S to z. K` is reassociated, and `S V` is
//! reduced. So each side is also put into such frames and normalised, and the result is what is matched.

use super::Comparer;

use super::frames::{add_frames, in_two_stages};
use crate::kernel::{Goal, Law, MetaRange, Op, Origin, Relation, Term};
use crate::prove::budget::{Search, Stop};
use crate::prove::derivation::part::Part;
use crate::prove::derivation::rewrite::Direction;
use crate::prove::derivation::rules::RewriteRule;
use crate::prove::derivation::{Derivation, Proved};
use crate::prove::matching::Matcher;
use crate::prove::normalise::Normaliser;
use std::sync::Arc;

/// How many frames may be put around one side.
const MAX_FRAMES: usize = 5;

const STEPS_FOR_A_PATTERN: usize = 20_000;

#[derive(Clone)]
pub(in crate::prove) struct Variant<'a> {
    pub(in crate::prove) rule: RewriteRule<'a>,
    pub(in crate::prove) direction: Direction,
    /// From the normal form of one side in its frames, to the other side in the same frames.
    pub(in crate::prove) law: Arc<Law>,
    /// The first side in its frames, as it was before it was normalised.
    framed: Term,
}

impl Variant<'_> {
    /// Whether it is a side of the assumption by itself.
    pub(in crate::prove) fn is_unframed(&self) -> bool {
        [self.rule.statement().left, self.rule.statement().right].contains(&self.framed)
    }

    /// What it matches, and what that becomes.
    pub(in crate::prove) fn sides(&self) -> (Term, Term) {
        (self.law.left, self.law.right)
    }
}

impl<'a> Comparer<'a> {
    pub(in crate::prove) fn variants(&mut self) -> Search<Arc<Vec<Variant<'a>>>> {
        self.variants_of(false)
    }

    /// Of the assumptions with `<=`, or else of the others.
    pub(in crate::prove) fn variants_of(&mut self, are_ordered: bool) -> Search<Arc<Vec<Variant<'a>>>> {
        if let Some(variants) = &self.variants[usize::from(are_ordered)] {
            return Ok(Arc::clone(variants));
        }
        let mut variants = Vec::new();
        for rule in if are_ordered { self.orderings() } else { self.assumptions() } {
            let (mut framed, stated) = (Vec::new(), Law { premises: Vec::new(), ..rule.statement().clone() });
            let staged = in_two_stages(self.store_mut(), &stated);
            for law in [stated].into_iter().chain(staged) {
                add_frames(self.store_mut(), law, MAX_FRAMES, &mut framed);
            }
            for law in framed.clone().into_iter().filter(|_| !are_ordered) {
                for consequence in self.consequences(&law)? {
                    add_frames(self.store_mut(), consequence, MAX_FRAMES, &mut framed);
                }
            }
            for (law, direction) in framed.iter().flat_map(|law| Direction::BOTH.map(|direction| (law, direction))) {
                let (from, to) = direction.of(law.left, law.right);
                let is_bare = matches!(self.op(from), Op::Meta(meta) if law.variables.position(meta).is_some());
                if !is_bare
                    && (!are_ordered || direction == Direction::Forward)
                    && let Some(normal) = self.normal_pattern(from)?
                    && normal != from
                {
                    variants.push(Variant {
                        rule,
                        direction,
                        law: Arc::new(Law { left: normal, right: to, ..law.clone() }),
                        framed: from,
                    });
                }
            }
        }
        Ok(Arc::clone(self.variants[usize::from(are_ordered)].insert(Arc::new(variants))))
    }

    /// Rewrites a term that matches the variant: by the normaliser to the framed side, and by the assumption from there.
    pub(in crate::prove) fn rewrite_variant(&mut self, variant: &Variant<'a>, term: Term) -> Proved {
        let (law, variables) = (&*variant.law, self.goal.variables);
        let (store, mut matcher) = (self.store_mut(), Matcher::new(law));
        let Some(mut found) =
            matcher.against(store, law.left, term).then(|| matcher.into_match(store, variables)).flatten()
        else {
            return Ok(None);
        };
        found.widen_holes(store, law);
        let (Ok(framed), Ok(target)) =
            (law.fill(store, &found.instance, variant.framed), law.fill(store, &found.instance, law.right))
        else {
            return Ok(None);
        };
        let Some(there) = self.equate(term, framed)? else { return Ok(None) };
        let Some(across) = self.bridge(&[variant.rule], framed, target)? else { return Ok(None) };
        self.then(there, across).map(Some)
    }

    /// The pattern's normal form, with its metavariables taken as constants. The proof is not kept.
    pub(super) fn normal_pattern(&mut self, pattern: Term) -> Search<Option<Term>> {
        let laws = self
            .goal
            .laws
            .iter()
            .copied()
            .filter(|law| matches!(law.origin, Origin::Shipped | Origin::Definition) && law.relation == Relation::Equal)
            .collect();
        let goal = Goal { variables: MetaRange::ALL, laws, ..*self.goal };
        let clock = self.budget.clock;
        let normal = Normaliser::new(Derivation::new(self.store_mut(), &goal, clock)).with_budget(
            STEPS_FOR_A_PATTERN,
            Stop::NormaliserBudget,
            |prover| prover.normalise(pattern),
        );
        self.spend(0)?;
        Ok(normal.ok().map(|rewriting| rewriting.term))
    }
}
