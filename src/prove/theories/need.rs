//! Need cells. Each sinks until it is run, dropped or escapes, and stays only where it escapes.

use crate::kernel::{Effects, Op, Store, Term, Type, TypeNode};
use crate::prove::budget::Search;
use crate::prove::compare::{Comparer, MANAGEABLE};
use crate::prove::derivation::part::Part;
use crate::prove::derivation::rules::Rule;
use crate::prove::derivation::rules::Rule::*;
use crate::prove::derivation::{Proved, Rewriting};
use crate::prove::normalise::{Normaliser, Principles};
use crate::prove::terms::{inspected, strengthen, suspended_arms};
use crate::stack::deep;

impl Normaliser<'_> {
    /// Normalises the cell's scope, and what is in the cell only if it stays: one that is run may be reassociated.
    pub(in crate::prove) fn normalise_cell(&mut self, term: Term) -> Search<Rewriting> {
        let (content, scope) = (self.child(term, 0), self.child(term, 1));
        let scope = self.normalise_part(term, 1, content, scope)?;
        let rewriting = self.rebuilt(term, &[Rewriting::at(content), scope])?;
        let next = self.move_cell(rewriting.term)?;
        self.then(rewriting, next)
    }

    /// The steps for a cell that escapes.
    pub(in crate::prove) fn simplify_cell(&mut self, term: Term) -> Proved {
        let content = self.child(term, 0);
        if let Some(sum) = inspected(self.store(), content) {
            return self.split(term, sum);
        }
        let mut last = content;
        while self.op(last) == Op::Need {
            last = self.child(last, 1);
        }
        if last != content && (self.op(last) == Op::Return || inspected(self.store(), last).is_some()) {
            return self.forward(NeedAssoc, term);
        }
        let rules: &[Rule] = match self.mode.principles {
            Principles::None => &[],
            Principles::ByName => &[NeedAlias, NameNeed, NameNeedFailing, NeedValue],
            Principles::ByValue => &[NeedAlias, NeedValue, NameNeed, NameNeedFailing],
        };
        match self.forward_any(rules, term)? {
            None if self.mode.principles != Principles::None => self.unshare_endless(term),
            step => Ok(step),
        }
    }

    /// Removes a cell whose computation never returns.
    fn unshare_endless(&mut self, term: Term) -> Proved {
        let content = self.child(term, 0);
        let Some(stated) = as_endless(self.store_mut(), content) else { return Ok(None) };
        let normal = self.normalise(stated)?;
        if !self.store().alike(normal.term, content) {
            return Ok(None);
        }
        let back = self.back(stated, normal)?;
        let Some(restated) = self.inside(term, 0, back)? else { return Ok(None) };
        self.forward(NeedNever, restated.term)?.map(|step| self.then(restated, step)).transpose()
    }

    #[inline(never)]
    fn move_cell(&mut self, term: Term) -> Search<Rewriting> {
        if let Some(step) = self.sink(term)? {
            return Ok(step);
        }
        let content = self.normalise(self.child(term, 0))?;
        let scope = Rewriting::at(self.child(term, 1));
        self.rebuilt(term, &[content, scope])
    }

    fn sink(&mut self, term: Term) -> Proved {
        let scope = self.child(term, 1);
        if !self.mentions(scope, 0) {
            return self.forward(NeedGc, term);
        }
        match self.op(scope) {
            Op::Need => self.sink_past_cells(term),
            _ if self.escapes_at(scope, 0) => Ok(None),
            Op::Var(..) => self.forward(NeedUnit, term),
            Op::To if self.mentions(self.child(scope, 0), 0) => self.forward(NeedForce, term),
            Op::To => self.backward(ToNeedSwap, term),
            Op::Lambda(_) => self.backward(NeedFun, term),
            Op::Both => self.backward(NeedWith, term),
            Op::Print => self.forward(NeedPrint, term),
            Op::Read => self.forward(NeedRead, term),
            Op::Write => self.forward(NeedWrite, term),
            Op::Choose => self.forward(NeedChoose, term),
            _ => {
                let sum = inspected(self.store(), scope).and_then(|sum| strengthen(self.store_mut(), sum, 1));
                sum.map_or(Ok(None), |sum| self.split(term, sum))
            }
        }
    }

    /// Whether the first thing that `scope` does takes the cell at `index` along without running it.
    fn escapes_at(&self, scope: Term, index: u32) -> bool {
        let first = match self.op(scope) {
            Op::Lambda(_) | Op::Both | Op::Choose | Op::Read => return false,
            Op::To | Op::Print => self.child(scope, 0),
            Op::Write => self.child(scope, 1),
            _ if suspended_arms(self.store(), scope).is_some() => self.child(self.child(scope, 0), 0),
            _ => scope,
        };
        self.mentions(first, index) && !matches!(self.op(first), Op::Var(..))
    }

    /// The cells below this one have all escaped at one place. This one passes them if it does not escape there,
    /// and goes into one of them if nothing else mentions it.
    fn sink_past_cells(&mut self, term: Term) -> Proved {
        let (mut scope, mut index) = (self.child(term, 1), 0);
        while self.op(scope) == Op::Need && !self.mentions(self.child(scope, 0), index) {
            (scope, index) = (self.child(scope, 1), index + 1);
        }
        let moves = match self.op(scope) {
            Op::Need => !self.mentions(self.child(scope, 1), index + 1),
            _ => !self.escapes_at(scope, index),
        };
        match index {
            _ if !moves => Ok(None),
            0 => self.backward(NeedAssoc, term),
            _ => self.commute_cells(term),
        }
    }

    /// Exchanges two independent cells. The equations derive this, but a `by` list may have only the principle.
    fn commute_cells(&mut self, term: Term) -> Proved {
        self.forward_any(&[NeedCommute, NeedSwap], term)
    }

    /// Brings the cell that is `depth` cells down to the front.
    fn raise_cell(&mut self, term: Term, depth: usize) -> Proved {
        if depth == 0 {
            return Ok(Some(Rewriting::at(term)));
        }
        let Some(below) = deep(|| self.raise_cell(self.child(term, 1), depth - 1))? else { return Ok(None) };
        let Some(adjacent) = self.inside(term, 1, below)? else { return Ok(None) };
        self.commute_cells(adjacent.term)?.map(|step| self.then(adjacent, step)).transpose()
    }
}

impl Comparer<'_> {
    /// Tries each of the right side's leading cells against the left side's first.
    pub(in crate::prove) fn compare_cells(&mut self, left: Term, right: Term) -> Proved {
        if self.op(left) != Op::Need {
            return Ok(None);
        }
        let (mut below, mut depth) = (right, 0);
        while self.op(below) == Op::Need {
            if depth > 0
                && self.store().skeleton(self.store().type_of(self.child(below, 0)))
                    == self.store().skeleton(self.store().type_of(self.child(left, 0)))
                && let Some(raised) = self.raise_cell(right, depth)?
                && let Some(rewriting) = self.between(Rewriting::at(left), raised, right, Self::part_by_part)?
            {
                return Ok(Some(rewriting));
            }
            (below, depth) = (self.child(below, 1), depth + 1);
        }
        Ok(None)
    }
}

/// The computation as `M to z. absurd z`, if it is seen never to return.
fn as_endless(store: &mut Store, term: Term) -> Option<Term> {
    let endless = (store.size(term) <= MANAGEABLE).then(|| returning_nothing(store, term))??;
    let (nothing, ty) =
        (store.make(Op::Var(0, Type::EMPTY), &[]).ok()?, store.make_type(TypeNode::Thunk(store.type_of(term))).ok()?);
    let rest = store.make(Op::Absurd(ty), &[nothing]).and_then(|absurd| store.make(Op::Force, &[absurd])).ok()?;
    store.make(Op::To, &[endless, rest]).ok()
}

/// The same steps, at the type `F empty`.
fn returning_nothing(store: &mut Store, term: Term) -> Option<Term> {
    let (op, mut children) = store.open(term);
    let ends = match op {
        Op::Diverge(_) | Op::Error(_) => {
            let ty = store.make_type(TypeNode::Returner(Effects::NONE, Type::EMPTY)).ok()?;
            return store.make(op.annotated(ty), &children).ok();
        }
        Op::Force if let Op::Absurd(_) = store.op(children[0]) => {
            return store.make(Op::Return, &[store.children(children[0])[0]]).ok();
        }
        Op::To | Op::Need | Op::Print | Op::Read | Op::Write | Op::Force | Op::Thunk => children.len() - 1,
        Op::Case => 1,
        Op::Choose => 0,
        _ => return None,
    };
    for child in &mut children[ends..] {
        *child = deep(|| returning_nothing(store, *child))?;
    }
    store.remake(term, op, &children).ok()
}
