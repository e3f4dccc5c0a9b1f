//! Normal forms: reduce the head, then the parts, then simplify, until nothing changes.

use super::apply::Direction;
use super::prover::{Prover, Search, Trail};
use super::rules::Rule;
use super::terms::{absurdity, is_empty, is_trivial, suspended_arms};
use crate::kernel::{Op, Sort, Term, Type, TypeNode};
use crate::stack::deep;
use smallvec::SmallVec;

impl Prover<'_> {
    #[inline]
    pub(super) fn normalise(&mut self, term: Term) -> Search<Trail> {
        match self.normal_forms.get(term) {
            Some(known) => Ok(known),
            None => deep(|| self.normalise_anew(term)),
        }
    }

    /// Whether the term has been found to be in normal form.
    #[inline]
    pub(super) fn is_normal(&self, term: Term) -> bool {
        self.normal_forms.get(term).is_some_and(|known| known.fact.is_none())
    }

    /// Expands a term by the η law of its type, unless it is a constructor already.
    pub(super) fn expand(&mut self, term: Term) -> Search<Option<Trail>> {
        let (rule, constructor) = match self.store().type_node(self.store().type_of(term)) {
            TypeNode::Product(..) => (Rule::EtaPair, Op::Pair),
            TypeNode::Thunk(_) => (Rule::EtaThunk, Op::Thunk),
            TypeNode::With(..) => (Rule::EtaWith, Op::Both),
            TypeNode::Function(from, _) => (Rule::EtaFun, Op::Lambda(from)),
            _ => return Ok(None),
        };
        if self.op(term) == constructor { Ok(Some(Trail::at(term))) } else { self.backward(rule, term) }
    }

    /// Rewrites any term to `absurd` of a value of type `empty`.
    pub(super) fn make_absurd(&mut self, term: Term, impossible: Term) -> Search<Option<Trail>> {
        let is_value = self.store().sort(self.store().type_of(term)) == Sort::Value;
        let Some(tool) = self.tool(if is_value { Rule::EtaEmpty } else { Rule::FromEmpty }) else { return Ok(None) };
        self.rewrite(tool, Direction::Forward, term, Some(impossible))
    }

    fn normalise_anew(&mut self, term: Term) -> Search<Trail> {
        self.spend(1)?;
        let mut trail = Trail::at(term);
        loop {
            let (step, is_done) = self.round(trail.term)?;
            trail = self.then(trail, step)?;
            if is_done {
                self.normal_forms.insert(trail.term, Trail::at(trail.term));
                break;
            }
            if let Some(known) = self.normal_forms.get(trail.term) {
                trail = self.then(trail, known)?;
                break;
            }
        }
        if trail.term != term {
            self.normal_forms.insert(term, trail);
        }
        Ok(trail)
    }

    /// Some progress towards the normal form, and whether it has been reached.
    fn round(&mut self, term: Term) -> Search<(Trail, bool)> {
        if let Some(step) = self.trivialise(term)? {
            return Ok((step, false));
        }
        let head = self.head(term)?;
        if head.fact.is_some() {
            return Ok((head, false));
        }
        let parts = if self.op(term) == Op::Need { self.normalise_cell(term)? } else { self.normalise_parts(term)? };
        if parts.fact.is_some() {
            return Ok((parts, false));
        }
        Ok(self.simplify(parts.term)?.map_or((parts, true), |step| (step, false)))
    }

    /// A term of a type with one element becomes that element, so that it keeps no variable alive.
    #[inline(never)]
    fn trivialise(&mut self, term: Term) -> Search<Option<Trail>> {
        match (self.store().type_of(term), self.op(term)) {
            (_, Op::Unit | Op::Top | Op::Pair | Op::Thunk | Op::Both | Op::Lambda(_)) => Ok(None),
            (Type::UNIT, _) => self.forward(Rule::EtaUnit, term),
            (Type::TOP, _) => self.forward(Rule::EtaTop, term),
            (ty, _) if is_trivial(self.store(), ty) && self.has_every_law() => self.expand(term),
            _ => Ok(None),
        }
    }

    fn normalise_parts(&mut self, term: Term) -> Search<Trail> {
        if let Some(arms) = suspended_arms(self.store(), term) {
            return self.normalise_arms(term, arms);
        }
        let parts = &mut SmallVec::<[Trail; 4]>::from_elem(Trail::at(term), self.store().children(term).len())[..];
        for position in 0..parts.len() {
            parts[position] = self.normalise_part(term, position, parts[0].term, self.child(term, position))?;
        }
        self.rebuilt(term, parts)
    }

    #[inline(never)]
    pub(super) fn rebuilt(&mut self, term: Term, parts: &[Trail]) -> Search<Trail> {
        Ok(self.congruence(term, self.op(term), parts)?.unwrap_or(Trail::at(term)))
    }

    /// The thunks around the arms stay, whatever the η laws could make of them.
    #[inline(never)]
    fn normalise_arms(&mut self, term: Term, arms: [Term; 2]) -> Search<Trail> {
        let case = self.child(term, 0);
        let sum = self.normalise(self.child(case, 0))?;
        let mut parts = [sum; 3];
        for position in [1, 2] {
            let arm = self.normalise_part(case, position, sum.term, arms[position - 1])?;
            parts[position] = self.rebuilt(self.child(case, position), &[arm])?;
        }
        let case = self.rebuilt(case, &parts)?;
        self.rebuilt(term, &[case])
    }

    /// Normalises `part`, which stands at `position` in `parent`, whose first child is now `first`.
    #[inline]
    pub(super) fn normalise_part(&mut self, parent: Term, position: usize, first: Term, part: Term) -> Search<Trail> {
        if self.op(parent).binds(position) == 0 {
            return self.normalise(part);
        }
        match self.enter(parent, position, first, part)? {
            Ok(part) => self.normalise(part),
            Err(refuted) => Ok(refuted),
        }
    }

    /// The part with its variable annotated as narrowly as its binder allows,
    /// or its normal form at once if that variable cannot exist.
    #[inline(never)]
    fn enter(&mut self, parent: Term, position: usize, first: Term, part: Term) -> Search<Result<Term, Trail>> {
        let (op, store) = (self.op(parent), self.store_mut());
        let given = store.bound_type(op, position, store.type_of(first))?;
        let is_stale = store.leave(store.free(part)).0.is_some_and(|annotation| annotation != given);
        if !is_stale && !is_empty(store, given) {
            return Ok(Ok(part));
        }
        let variable = store.make(Op::Var(0, given), &[])?;
        let part = store.substitute(part, &[variable], 1).unwrap_or(part);
        let Some(impossible) = absurdity(store, variable) else { return Ok(Ok(part)) };
        Ok(match self.make_absurd(part, impossible)? {
            Some(trail) if self.store().alike(trail.term, part) => Err(Trail::at(part)),
            Some(trail) => Err(trail),
            None => Ok(part),
        })
    }
}
