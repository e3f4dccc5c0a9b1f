//! A quick test of a wish: whether running both sides on unknowns comes to a place where `<=` plainly fails.
//! It only steers the search, and is no evidence.

use crate::kernel::{Op, Sort, Store, Term, TypeNode};
use crate::prove::budget::Search;
use crate::prove::induction::conjecture::{fresh, replaced};
use crate::prove::induction::simulation::Simulator;
use crate::prove::induction::simulation::calls::{Demand, demand, first_run, forced, is_path, is_silent};
use crate::stack::deep;

impl Simulator<'_> {
    /// The sides have no bound variable. `fuel` counts the splits and the thunks on a path.
    pub(in crate::prove::induction::simulation) fn clashes(&mut self, sides: [Term; 2], fuel: usize) -> Search<bool> {
        let sides = [self.normal(sides[0])?.term, self.normal(sides[1])?.term];
        if self.store().alike(sides[0], sides[1]) {
            return Ok(false);
        }
        self.prover.spend(16)?;
        let ends = [self.stages(sides[0])?, self.stages(sides[1])?].map(|stages| stages[stages.len() - 1].term);
        let (next, cost) = match successors(self.store(), sides, ends) {
            Some(Next::Clash) => return Ok(true),
            Some(Next::States(next, cost)) if cost <= fuel => (next, cost),
            _ => return Ok(false),
        };
        next.into_iter()
            .find_map(|sides| deep(|| self.clashes(sides, fuel - cost)).map(|own| own.then_some(())).transpose())
            .transpose()
            .map(|own| own.is_some())
    }
}

enum Next {
    Clash,
    /// With the fuel that they take.
    States(Vec<[Term; 2]>, usize),
}

/// Absent if nothing more can be said. `ends` are the sides' last stages.
fn successors(store: &mut Store, sides: [Term; 2], ends @ [left, right]: [Term; 2]) -> Option<Next> {
    let ty = store.type_of(left);
    let framed = |store: &mut Store, op: Op, operand: Option<Term>| {
        let [left, right] = sides.map(|side| store.make(op, &Vec::from_iter([side].into_iter().chain(operand))).ok());
        Some([left?, right?])
    };
    let frames: &[Op] = match store.type_node(ty) {
        TypeNode::Function(from, _) => {
            let argument = fresh(store, from);
            return Some(Next::States(vec![framed(store, Op::Apply, argument)?], 0));
        }
        TypeNode::With(..) => &[Op::First, Op::Second],
        TypeNode::Product(..) => &[Op::Fst, Op::Snd],
        TypeNode::Thunk(_) => &[Op::Force],
        _ => &[],
    };
    if !frames.is_empty() {
        let next = frames.iter().map(|&op| framed(store, op, None)).collect::<Option<_>>()?;
        return Some(Next::States(next, usize::from(frames == [Op::Force])));
    }
    let with = |store: &mut Store, sides: [Term; 2], old: Term, new: Term| {
        let [left, right] = sides.map(|side| replaced(store, side, &mut |part| (part == old).then_some(new)));
        Some([left?, right?])
    };
    match (demand(store, left), demand(store, right)) {
        _ if matches!(store.op(left), Op::Diverge(_)) => None,
        (Demand::Result(run), _)
            if store.sort(ty) == Sort::Computation && is_silent(store, run) && forced(store, run).is_some() =>
        {
            let result = store.bound_type(Op::To, 1, store.type_of(run)).ok().and_then(|own| fresh(store, own))?;
            let returned = store.make(Op::Return, &[result]).ok()?;
            let new = if store.op(run) == Op::Force { store.make(Op::Thunk, &[returned]).ok()? } else { returned };
            Some(Next::States(vec![with(store, sides, forced(store, run)?, new)?], 0))
        }
        (Demand::Constructor(subject), _) | (_, Demand::Constructor(subject)) => {
            let (own, mut next) = (store.type_of(subject), Vec::new());
            for index in (0..store.alternatives(own)?).filter(|_| is_path(store, subject)).collect::<Vec<_>>() {
                let fields = store.fields(own, index).ok()?.into_iter().map(|field| fresh(store, field));
                let fields = fields.collect::<Option<Vec<_>>>()?;
                let value = store.constructed(own, index, &fields).ok()?;
                next.push(with(store, sides, subject, value)?);
            }
            Some(Next::States(next, 1))
        }
        _ if store.sort(ty) == Sort::Value => match (store.opened(left), store.opened(right)) {
            (Some((one, first)), Some((other, second))) if one == other => Some(Next::States(vec![[first, second]], 1)),
            _ => (store.alternatives(ty) != Some(1) && is_plain(store, left) && is_plain(store, right))
                .then_some(Next::Clash),
        },
        (Demand::Result(run), Demand::Result(other)) if store.alike(run, other) => {
            let result = store.bound_type(Op::To, 1, store.type_of(run)).ok().and_then(|own| fresh(store, own))?;
            let returned = store.make(Op::Return, &[result]).ok()?;
            let [left, right] = ends.map(|end| match first_run(store, end) == end {
                true => Some(returned),
                false => store.substitute(store.children(end)[1], &[result], 0).ok(),
            });
            let next = [left?, right?];
            Some(Next::States(vec![if is_silent(store, run) { with(store, next, run, returned)? } else { next }], 1))
        }
        (_, other) => match (store.open(left), store.open(right)) {
            ((Op::Return, first), (Op::Return, second)) => Some(Next::States(vec![[first[0], second[0]]], 0)),
            ((Op::Print, first), (Op::Print, second)) if first[0] == second[0] => {
                Some(Next::States(vec![[first[1], second[1]]], 1))
            }
            ((Op::Return | Op::Print, _), (Op::Return | Op::Diverge(_) | Op::Error(_), _)) => Some(Next::Clash),
            ((Op::Return, _), _) if let Demand::Result(run) = other => {
                let TypeNode::Returner(effects, _) = store.type_node(store.type_of(run)) else { return None };
                (crate::kernel::Effects::DIVERGE.within(effects) && forced(store, run).is_some()).then_some(Next::Clash)
            }
            _ => None,
        },
    }
}

/// Whether the value shows what it is: a variable, a constructor, or a sum of variables and numerals.
fn is_plain(store: &Store, value: Term) -> bool {
    match store.op(value) {
        Op::Add => store.children(value).iter().all(|&part| deep(|| is_plain(store, part))),
        op => matches!(op, Op::Construct(..) | Op::Inl(_) | Op::Inr(_) | Op::Number(_)) || is_path(store, value),
    }
}
