//! The third pass: a tree of tests as core terms. An arm is built again at each leaf that takes it.

use super::{Builder, Meaning};
use crate::elaborate::resolve::decision::{Decision, Family, Matching, Move};
use crate::elaborate::resolve::draft::NodeId;
use crate::kernel::{Children, Op, Refusal, Sort, Term};
use crate::name::Name;
use crate::stack::deep;
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// Arms that are copied may have matches of their own, so the copies can multiply.
const MAX_ARMS: usize = 1_000_000;

struct Tree<'a> {
    matching: &'a Matching,
    node: NodeId,
    /// The subject and what each test so far has bound, with the depth at which it was made.
    values: FxHashMap<u32, (Term, u32)>,
}

impl Builder<'_> {
    #[inline(never)]
    pub(super) fn matching(&mut self, node: NodeId, index: usize, depth: u32) -> Result<Term, Refusal> {
        let matching = Arc::clone(&self.grader.draft.matches[index]);
        let subject = self.build(self.grader.draft.children(node)[0], depth)?;
        self.short_forms.matches = true;
        let values = FxHashMap::from_iter([(Matching::SUBJECT, (subject, depth))]);
        self.decision(&mut Tree { matching: &matching, node, values }, matching.decisions.len() - 1, depth)
    }

    fn decision(&mut self, tree: &mut Tree, decision: usize, depth: u32) -> Result<Term, Refusal> {
        let (place, family, cases) = match &tree.matching.decisions[decision] {
            &Decision::Arm(arm) => return self.arm(tree, arm, depth),
            Decision::Switch(place, family, cases) => (*place, *family, cases),
        };
        let op = if matches!(family, Family::Sum | Family::Bool) { Op::Case } else { Op::Match };
        let (mut children, mut is_run) = (Children::from_slice(&[self.value_at(tree, place, depth)?]), false);
        for (index, &case) in cases.iter().enumerate() {
            let store = &mut *self.grader.draft.store;
            let payload = store.payload(store.type_of(children[0]), index)?;
            let bound = (store.make(Op::Var(0, payload), &[])?, depth + 1);
            tree.values.extend(tree.matching.find(place, Move::Inside(index)).map(|inside| (inside, bound)));
            let (arm, store) = (deep(|| self.decision(tree, case, depth + 1))?, self.store());
            is_run = store.sort(store.type_of(arm)) == Sort::Computation;
            children.push(if is_run { store.make(Op::Thunk, &[arm])? } else { arm });
        }
        let (term, hints) = (self.store().make(op, &children)?, self.hints(tree.matching, place, family, cases.len()));
        self.store().offer_hints(term, hints);
        self.short_forms.forces_a_thunk |= is_run;
        if is_run { self.store().make(Op::Force, &[term]) } else { Ok(term) }
    }

    fn arm(&mut self, tree: &Tree, arm: usize, depth: u32) -> Result<Term, Refusal> {
        self.arms += 1;
        if self.arms > MAX_ARMS {
            return Err(Refusal::TooManyTerms);
        }
        for &(local, place) in &tree.matching.variables[arm] {
            self.meanings[local as usize] = (Meaning::Value(self.value_at(tree, place, depth)?), depth);
        }
        self.build(self.grader.draft.children(tree.node)[arm + 1], depth)
    }

    /// A tuple that is written out is taken part by part.
    fn value_at(&mut self, tree: &Tree, place: u32, depth: u32) -> Result<Term, Refusal> {
        if let Some(&(value, made_at)) = tree.values.get(&place) {
            return self.store().shift(value, depth - made_at);
        }
        let (whole, step) = tree.matching.places[place as usize - 1];
        let (whole, store) = (deep(|| self.value_at(tree, whole, depth))?, self.store());
        match store.op(whole) {
            Op::Pair => Ok(store.children(whole)[usize::from(step == Move::Snd)]),
            _ => store.make(if step == Move::Snd { Op::Snd } else { Op::Fst }, &[whole]),
        }
    }

    /// For a match, one name that lists what the user calls each field: `|x r` for `nil` and `cons x r`.
    fn hints(&self, matching: &Matching, place: u32, family: Family, count: usize) -> [Option<Name>; 2] {
        let draft = &self.grader.draft;
        let name = |place: Option<u32>| {
            let mut variables = matching.variables.iter().flatten().filter(|&&(_, own)| Some(own) == place);
            variables.find_map(|&(local, _)| draft.locals[local as usize].name)
        };
        let fields = |index: usize| {
            let count = if let Family::Data(data) = family {
                draft.store.data(data).constructors[index].fields.len()
            } else {
                index
            };
            let mut rest = matching.find(place, Move::Inside(index));
            let field = |later: usize| {
                let own = if later == 0 { rest } else { rest.and_then(|rest| matching.find(rest, Move::Fst)) };
                rest = rest.and_then(|rest| matching.find(rest, Move::Snd));
                name(own).map_or("", Name::as_str)
            };
            (0..count).rev().map(field).collect::<Vec<_>>().join(" ")
        };
        match family {
            Family::Sum | Family::Bool => [0, 1].map(|index| name(matching.find(place, Move::Inside(index)))),
            _ => [Some(Name::new(&(0..count).map(fields).collect::<Vec<_>>().join("|"))), None],
        }
    }
}
