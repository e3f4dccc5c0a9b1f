//! Normal forms: reduce the head, then the parts, then simplify, until nothing changes.

pub(super) mod equations;
mod head;
pub(super) mod precedence;
mod simplify;
mod term_map;

use super::budget::Search;
use super::derivation::part::Part;
use super::derivation::rules::Rule;
use super::derivation::{Derivation, Proved, Rewriting};
use super::terms::{absurdity, is_empty, is_trivial, suspended_arms};
use crate::kernel::{Op, Term, Type};
use crate::stack::deep;
use equations::Equations;
use smallvec::SmallVec;
use std::ops::{Deref, DerefMut};
use term_map::TermMap;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Mode {
    pub(super) principles: Principles,
    /// Write a metavariable or a pure call from sums to a sum as a table of its values.
    pub(super) tabulate: bool,
}

/// What becomes of a cell that both `name_need` and `need_value` could remove.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Principles {
    #[default]
    None,
    ByName,
    ByValue,
}

pub(super) struct Normaliser<'a> {
    pub(super) derivation: Derivation<'a>,
    pub(super) mode: Mode,
    pub(super) equations: Equations<'a>,
    normal_forms: TermMap<Rewriting>,
}

impl<'a> Normaliser<'a> {
    pub(super) fn new(derivation: Derivation<'a>) -> Self {
        Self { derivation, mode: Mode::default(), equations: Equations::default(), normal_forms: TermMap::new() }
    }

    /// Says whether the mode has changed, and with it the normal forms.
    pub(super) fn set_mode(&mut self, mode: Mode) -> bool {
        let is_new = std::mem::replace(&mut self.mode, mode) != mode;
        if is_new {
            self.forget_normal_forms();
        }
        is_new
    }

    pub(super) fn forget_normal_forms(&mut self) {
        self.normal_forms = TermMap::new();
    }

    #[inline]
    pub(super) fn normalise(&mut self, term: Term) -> Search<Rewriting> {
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

    fn normalise_anew(&mut self, term: Term) -> Search<Rewriting> {
        self.spend(1)?;
        let mut rewriting = Rewriting::at(term);
        loop {
            let (step, is_done) = self.round(rewriting.term)?;
            rewriting = self.then(rewriting, step)?;
            if is_done {
                self.normal_forms.insert(rewriting.term, Rewriting::at(rewriting.term));
                break;
            }
            if let Some(known) = self.normal_forms.get(rewriting.term) {
                rewriting = self.then(rewriting, known)?;
                break;
            }
        }
        if rewriting.term != term {
            self.normal_forms.insert(term, rewriting);
        }
        Ok(rewriting)
    }

    /// Some progress towards the normal form, and whether it has been reached.
    fn round(&mut self, term: Term) -> Search<(Rewriting, bool)> {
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
    fn trivialise(&mut self, term: Term) -> Proved {
        match (self.store().type_of(term), self.op(term)) {
            (_, Op::Unit | Op::Top | Op::Pair | Op::Thunk | Op::Both | Op::Lambda(_)) => Ok(None),
            (Type::UNIT, _) => self.forward(Rule::EtaUnit, term),
            (Type::TOP, _) => self.forward(Rule::EtaTop, term),
            (ty, _) if is_trivial(self.store(), ty) && self.has_every_law() => self.expand(term),
            _ => Ok(None),
        }
    }

    fn normalise_parts(&mut self, term: Term) -> Search<Rewriting> {
        if let Some(arms) = suspended_arms(self.store(), term) {
            return self.normalise_arms(term, arms);
        }
        let parts =
            &mut SmallVec::<[Rewriting; 4]>::from_elem(Rewriting::at(term), self.store().children(term).len())[..];
        for position in 0..parts.len() {
            parts[position] = self.normalise_part(term, position, parts[0].term, self.child(term, position))?;
        }
        self.rebuilt(term, parts)
    }

    /// The thunks around the arms stay, whatever the η laws could make of them.
    #[inline(never)]
    fn normalise_arms(&mut self, term: Term, arms: [Term; 2]) -> Search<Rewriting> {
        let case = self.child(term, 0);
        let sum = self.normalise(self.child(case, 0))?;
        let mut parts = [sum; 3];
        for position in [1, 2] {
            let arm = self.normalise_part(case, position, sum.term, arms[position - 1])?;
            let scope = self.child(case, position);
            parts[position] = self.rebuilt(scope, &[arm])?;
        }
        let case = self.rebuilt(case, &parts)?;
        self.rebuilt(term, &[case])
    }

    /// Normalises `part`, which stands at `position` in `parent`, whose first child is now `first`.
    #[inline]
    pub(super) fn normalise_part(
        &mut self,
        parent: Term,
        position: usize,
        first: Term,
        part: Term,
    ) -> Search<Rewriting> {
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
    fn enter(&mut self, parent: Term, position: usize, first: Term, part: Term) -> Search<Result<Term, Rewriting>> {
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
            Some(rewriting) if self.store().alike(rewriting.term, part) => Err(Rewriting::at(part)),
            Some(rewriting) => Err(rewriting),
            None => Ok(part),
        })
    }
}

impl<'a> Part<'a> for Normaliser<'a> {
    fn derivation(&mut self) -> &mut Derivation<'a> {
        &mut self.derivation
    }
}

impl<'a> Deref for Normaliser<'a> {
    type Target = Derivation<'a>;

    fn deref(&self) -> &Self::Target {
        &self.derivation
    }
}

impl DerefMut for Normaliser<'_> {
    fn deref_mut(&mut self) -> &mut Self::Target {
        &mut self.derivation
    }
}
