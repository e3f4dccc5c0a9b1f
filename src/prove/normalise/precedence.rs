//! Which way an equation simplifies: the lexicographic path order of Kamin and Lévy, with a definition above those
//! that it calls, and constructors at the bottom.

use crate::kernel::{MetaRange, Op, Store, Term};
use crate::prove::terms::subterms;
use crate::prove::theories::data::inspected_parameters;
use std::cmp::Ordering;

/// Comparing takes the product of the sizes, so larger terms are compared by size alone.
const MAX_SIZE: u32 = 160;

#[derive(Default)]
pub(in crate::prove) struct Precedence {
    /// By the position of each definition.
    ranks: Vec<u32>,
}

impl Precedence {
    pub(in crate::prove) fn new(store: &Store) -> Self {
        let mut ranks: Vec<u32> = Vec::new();
        for id in store.definitions() {
            let own = store.definition(id);
            let callees = subterms(store, &[own.body])
                .into_iter()
                .filter_map(|term| ranks.get(store.called(term)?.position()).copied());
            let is_summary = own.parameters.iter().all(|&(_, ty)| ty != own.result);
            ranks.push(
                callees.max().unwrap_or(0)
                    + 1
                    + u32::from(is_summary)
                    + 3 * u32::from(accumulators(store, id).contains(&true)),
            );
        }
        Self { ranks }
    }

    /// Whether `one` is greater than `other`, whatever `variables` stand for.
    pub(in crate::prove) fn is_greater(&self, store: &Store, one: Term, other: Term, variables: MetaRange) -> bool {
        if store.size(one).max(store.size(other)) > MAX_SIZE {
            return variables == MetaRange::NONE && store.size(one) > store.size(other);
        }
        Comparison { precedence: self, store, variables, known: Default::default() }.is_greater(one, other)
    }
}

/// For each parameter that the body does not match on, whether a call to itself changes it.
pub(in crate::prove) fn accumulators(store: &Store, definition: crate::kernel::DefinitionId) -> Vec<bool> {
    let mut calls = subterms(store, &[store.definition(definition).body]);
    calls.retain(|&term| store.called(term) == Some(definition));
    let is_changed =
        |position: usize| calls.iter().any(|&call| !matches!(store.op(store.children(call)[position]), Op::Var(..)));
    let inspected = inspected_parameters(store, definition).into_iter().enumerate();
    inspected.map(|(position, is_inspected)| !is_inspected && is_changed(position)).collect()
}

struct Comparison<'a> {
    precedence: &'a Precedence,
    store: &'a Store,
    variables: MetaRange,
    known: rustc_hash::FxHashMap<(Term, Term), bool>,
}

impl Comparison<'_> {
    fn is_greater(&mut self, one: Term, other: Term) -> bool {
        if one == other || self.is_variable(one) {
            return false;
        }
        if let Some(&known) = self.known.get(&(one, other)) {
            return known;
        }
        let (store, these, those) = (self.store, self.store.children(one), self.store.children(other));
        let mut is_greater = these.iter().any(|&part| store.alike(part, other) || self.is_greater(part, other));
        if !is_greater && !self.is_variable(other) {
            is_greater = match self.compare_formers(one, other) {
                Ordering::Less => false,
                Ordering::Greater => true,
                Ordering::Equal => {
                    let differing = these.iter().zip(those).find(|&(&this, &that)| !store.alike(this, that));
                    differing.is_some_and(|(&this, &that)| self.is_greater(this, that))
                }
            } && those.iter().all(|&part| self.is_greater(one, part));
        }
        *self.known.entry((one, other)).or_insert(is_greater)
    }

    fn is_variable(&self, term: Term) -> bool {
        matches!(self.store.op(term), Op::Meta(meta) if self.variables.position(meta).is_some())
    }

    fn compare_formers(&self, one: Term, other: Term) -> Ordering {
        let rank = |term: Term| match self.store.op(term) {
            Op::Unit | Op::Pair | Op::Number(_) => (0, 0, None),
            Op::Inl(_) | Op::Inr(_) | Op::Var(..) | Op::Return | Op::Thunk | Op::Mapping(_) | Op::Lambda(_) => {
                (1, 0, None)
            }
            Op::Construct(index, _) => (2, index, None),
            Op::Meta(meta) => (3, 0, Some(meta)),
            Op::Call(definition, _) => {
                (7 + self.precedence.ranks.get(definition.position()).unwrap_or(&0), definition.position() as u32, None)
            }
            Op::Add => (6, 0, None),
            Op::At => (5, 0, None),
            _ => (4, 0, None),
        };
        rank(one).cmp(&rank(other)).then_with(|| self.store.children(one).len().cmp(&self.store.children(other).len()))
    }
}
