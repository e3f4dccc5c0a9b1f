//! The reductions that a person makes without a step of their own, since short forms are built from them.
//!
//! An `if` between computations is a `force` of a `case` between thunks, and a pattern is `fst` and `snd`.

use crate::kernel::{MetaId, Op, Store, Term, Type};
use crate::name::Name;
use crate::stack::deep;
use rustc_hash::{FxHashMap, FxHashSet};

#[derive(Clone, Copy)]
enum Routine {
    Thunk,
    Inl,
    Inr,
    Fst,
    Snd,
    /// `inl x` is `true`.
    Unit,
}

const LAWS: [&str; 6] = ["beta_thunk", "beta_inl", "beta_inr", "beta_fst", "beta_snd", "eta_unit"];

/// A term with no routine reduction left.
#[derive(Clone, Copy)]
pub(super) struct Reduced {
    pub(super) term: Term,
    /// How often each of `LAWS` was used. The `force` of an `if` is part of choosing its arm, and does not count.
    pub(super) uses: [u32; LAWS.len()],
}

pub(super) struct Reducer<'a> {
    store: &'a mut Store,
    /// What some variables are in the case at hand.
    known: &'a [(MetaId, Term)],
    done: FxHashMap<Term, Reduced>,
}

impl<'a> Reducer<'a> {
    pub(super) fn new(store: &'a mut Store, known: &'a [(MetaId, Term)]) -> Self {
        Self { store, known, done: FxHashMap::default() }
    }

    /// Absent if the store is full.
    pub(super) fn reduce(&mut self, term: Term) -> Option<Reduced> {
        if let Some(&done) = self.done.get(&term) {
            return Some(done);
        }
        let ((op, mut children), mut uses) = (self.store.open(term), [0; LAWS.len()]);
        let is_short_form = is_case_of_computations(self.store, term);
        for child in &mut children {
            let reduced = deep(|| self.reduce(*child))?;
            (*child, uses) = (reduced.term, sum(uses, reduced.uses));
        }
        let rebuilt = value_of(self.known, op).or_else(|| self.store.remake(term, op, &children).ok())?;
        let mut result = Reduced { term: rebuilt, uses };
        if let Some((reduct, routine)) = self.contract(rebuilt) {
            let rest = deep(|| self.reduce(reduct))?;
            result = Reduced { term: rest.term, uses: sum(uses, rest.uses) };
            if let Some(routine) = routine.filter(|_| !is_short_form) {
                result.uses[routine as usize] = result.uses[routine as usize].saturating_add(1);
            }
        }
        self.done.insert(term, result);
        Some(result)
    }

    /// One reduction at the head. A match on a constructor takes no law.
    fn contract(&mut self, term: Term) -> Option<(Term, Option<Routine>)> {
        let (op, children) = self.store.open(term);
        let (inner, parts) = self.store.open(*children.first()?);
        let mut arm = |position: usize| self.store.substitute(children[position], &parts, 0).ok();
        Some(match (op, inner) {
            (Op::Force, Op::Thunk) => (parts[0], Some(Routine::Thunk)),
            (Op::Case, Op::Inl(_)) => (arm(1)?, Some(Routine::Inl)),
            (Op::Case, Op::Inr(_)) => (arm(2)?, Some(Routine::Inr)),
            (Op::Match, Op::Construct(index, _)) => (arm(1 + index as usize)?, None),
            (Op::Fst, Op::Pair) => (parts[0], Some(Routine::Fst)),
            (Op::Snd, Op::Pair) => (parts[1], Some(Routine::Snd)),
            (Op::Inl(Type::UNIT) | Op::Inr(Type::UNIT), Op::Var(_, Type::UNIT)) => {
                let unit = self.store.make(Op::Unit, &[]).ok()?;
                (self.store.make(op, &[unit]).ok()?, Some(Routine::Unit))
            }
            _ => return None,
        })
    }
}

/// The term in a case, with nothing reduced.
pub(super) fn in_case(store: &mut Store, term: Term, known: &[(MetaId, Term)]) -> Option<Term> {
    let (op, mut children) = store.open(term);
    if known.is_empty() {
        return Some(term);
    }
    for child in &mut children {
        *child = deep(|| in_case(store, *child, known))?;
    }
    value_of(known, op).or_else(|| store.remake(term, op, &children).ok())
}

fn value_of(known: &[(MetaId, Term)], op: Op) -> Option<Term> {
    known.iter().find(|&&(meta, _)| op == Op::Meta(meta)).map(|&(_, value)| value)
}

fn sum(one: [u32; LAWS.len()], other: [u32; LAWS.len()]) -> [u32; LAWS.len()] {
    std::array::from_fn(|law| one[law].saturating_add(other[law]))
}

pub(super) fn laws() -> Vec<Name> {
    LAWS.map(Name::new).into()
}

pub(super) fn is_routine(law: &Name) -> bool {
    LAWS.contains(&law.as_str())
}

/// Those that a person would name. If all are routine, that is all of them but `beta_thunk`.
pub(super) fn without_routine(mut laws: Vec<Name>) -> Vec<Name> {
    if !laws.iter().all(is_routine) {
        laws.retain(|law| !is_routine(law));
    } else if laws.iter().any(|law| law.as_str() != "beta_thunk") {
        laws.retain(|law| law.as_str() != "beta_thunk");
    }
    laws
}

/// The laws that the two took a different number of times.
pub(super) fn laws_between(one: Reduced, other: Reduced) -> Vec<Name> {
    (0..LAWS.len()).filter(|&law| one.uses[law] != other.uses[law]).map(|law| Name::new(LAWS[law])).collect()
}

pub(super) fn is_case_of_computations(store: &Store, term: Term) -> bool {
    let is_suspended = |case: Term| store.children(case)[1..].iter().all(|&arm| store.op(arm) == Op::Thunk);
    matches!((store.op(term), store.children(term)),
        (Op::Force, &[case]) if matches!(store.op(case), Op::Case | Op::Match) && is_suspended(case))
}

/// Whether a step to or from it may use `beta_thunk` without saying so.
pub(super) fn has_case_of_computations(store: &Store, term: Term) -> bool {
    let (mut pending, mut seen) = (vec![term], FxHashSet::default());
    while let Some(term) = pending.pop() {
        if is_case_of_computations(store, term) {
            return true;
        }
        pending.extend(store.children(term).iter().filter(|&&child| seen.insert(child)));
    }
    false
}
