//! Matches and calls. A call is unfolded only when its arguments decide its matches, so that it gets smaller.

use crate::kernel::{DefinitionId, Op, Step, Store, Term};
use crate::prove::derivation::{Derivation, Proved, Rewriting};
use crate::stack::deep;
use smallvec::SmallVec;

/// How much of a body is looked at before it is taken to be ready.
const MAX_LOOKS: usize = 4_000;

impl Derivation<'_> {
    pub(in crate::prove) fn select_arm(&mut self, matching: Term) -> Proved {
        let subject = self.child(matching, 0);
        if self.store_mut().opened(subject).is_none() { Ok(None) } else { self.reduce(matching, None) }
    }

    pub(in crate::prove) fn unfold(&mut self, call: Term) -> Proved {
        let (store, called) = (self.store(), self.store().called(call));
        let Some(law) = self.goal.laws.iter().rposition(|law| store.defined_by(law) == called) else { return Ok(None) };
        if awaited(self.store_mut(), call).is_some() { Ok(None) } else { self.reduce(call, Some(law as u32)) }
    }

    pub(super) fn reduce(&mut self, term: Term, law: Option<u32>) -> Proved {
        let fact = self.offer(Step::Reduction { term, law })?;
        Ok(Some(Rewriting { term: self.shown(fact).right, fact: Some(fact) }))
    }
}

/// The first part of an argument whose constructor the call must know, and does not.
pub(in crate::prove) fn awaited(store: &mut Store, call: Term) -> Option<Term> {
    let body = store.definition(store.called(call)?).body;
    let variables = store.children(call).iter().copied().map(Some).collect();
    Guards { store, variables, looks: MAX_LOOKS }.first_open(body, true)
}

/// For each parameter, whether the body matches on it.
pub(in crate::prove) fn inspected_parameters(store: &Store, definition: DefinitionId) -> Vec<bool> {
    let definition = store.definition(definition);
    let (mut pending, mut found) = (vec![(definition.body, 0)], vec![false; definition.parameters.len()]);
    for _ in 0..MAX_LOOKS {
        let Some((term, depth)) = pending.pop() else { break };
        let (op, children) = (store.op(term), store.children(term));
        let mut subject = children.first().copied().filter(|_| matches!(op, Op::Case | Op::Match));
        while let Some(pair) = subject.filter(|&part| matches!(store.op(part), Op::Fst | Op::Snd)) {
            subject = Some(store.children(pair)[0]);
        }
        if let Some(Op::Var(index, _)) = subject.map(|subject| store.op(subject))
            && let Some(outside) = index.checked_sub(depth)
        {
            let last = found.len() - 1;
            found[last - outside as usize] = true;
        }
        pending.extend(children.iter().enumerate().map(|(position, &child)| (child, depth + op.binds(position))));
    }
    found
}

struct Guards<'a> {
    store: &'a mut Store,
    /// What each variable of the body is, outermost first, if it is a part of an argument.
    variables: SmallVec<[Option<Term>; 8]>,
    looks: usize,
}

impl Guards<'_> {
    /// `is_head` says that nothing but matches stands around the term.
    fn first_open(&mut self, term: Term, is_head: bool) -> Option<Term> {
        self.looks = self.looks.checked_sub(1)?;
        let (op, children) = self.store.open(term);
        if !is_head && !self.store.is_inductive(term) {
            return None;
        }
        if matches!(op, Op::Case | Op::Match)
            && let Some(subject) = self.argument(children[0])
        {
            match self.store.opened(subject) {
                Some((index, payload)) => return self.under(Some(payload), children[index + 1], is_head),
                None if is_head || self.has_call(term) => return Some(subject),
                None => return None,
            }
        }
        let is_head = is_head && matches!(op, Op::Force | Op::Thunk);
        children.iter().enumerate().find_map(|(position, &child)| match op.binds(position) {
            0 => deep(|| self.first_open(child, is_head)),
            _ => self.under(None, child, false),
        })
    }

    fn under(&mut self, bound: Option<Term>, term: Term, is_head: bool) -> Option<Term> {
        self.variables.push(bound);
        let found = deep(|| self.first_open(term, is_head));
        self.variables.pop();
        found
    }

    fn argument(&mut self, term: Term) -> Option<Term> {
        match self.store.op(term) {
            Op::Var(index, _) => *self.variables.iter().rev().nth(index as usize)?,
            op @ (Op::Fst | Op::Snd) => match deep(|| self.argument(self.store.children(term)[0]))? {
                pair if self.store.op(pair) == Op::Pair => Some(self.store.children(pair)[usize::from(op == Op::Snd)]),
                pair => self.store.make(op, &[pair]).ok(),
            },
            _ => None,
        }
    }

    fn has_call(&mut self, term: Term) -> bool {
        self.looks = self.looks.saturating_sub(1);
        let (op, children) = self.store.open(term);
        matches!(op, Op::Call(..)) || self.looks == 0 || children.into_iter().any(|child| deep(|| self.has_call(child)))
    }
}
