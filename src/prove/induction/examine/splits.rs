//! What to split on: the value at which evaluation is stuck. Sonnex, Drossopoulou and Eisenbach call it the critical
//! term, in "Zeno: An Automated Prover for Properties of Recursive Data Structures".

use super::Examiner;
use crate::elaborate::all_sides;
use crate::kernel::{Instance, Law, MetaKind, Op, Relation, Store, Term, Type, TypeNode};
use crate::prove::budget::Search;
use crate::prove::induction::conjecture::{metas_of, occurrences};
use crate::prove::induction::simulation::head;
use crate::prove::theories::data::{awaited, inspected_parameters};
use crate::stack::deep;
use crate::values::{is_recursive, is_void};

#[derive(Clone, Copy)]
pub(in crate::prove::induction) struct Split {
    pub(in crate::prove::induction) subject: Term,
    pub(in crate::prove::induction) urgency: Urgency,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::prove::induction) enum Urgency {
    /// A `case` that stands in the sides or the hypotheses inspects it.
    Inspected,
    /// A call has some of the constructors that it needs, and waits for this one.
    Awaited,
    /// An induction hypothesis holds if it is true.
    Condition,
    /// Such a call waits for another call, which waits for this.
    Remote,
    /// It counts the unfoldings of an approximant.
    Unfolding,
    /// Its type has only a few values.
    Finite,
}

impl Examiner<'_> {
    pub(super) fn choose_split(&mut self, forms: &[[Term; 2]], conditions: &[[Term; 2]]) -> Search<Option<Split>> {
        let (own, store) = (conditions.len() - self.instances.len(), self.prover.store_mut());
        let mut parts = occurrences(store, forms[0].into_iter().chain(conditions[..own].iter().flatten().copied()));
        parts.retain(|&part| {
            store.is_inductive(part) || !store.children(part).is_empty() || matches!(store.op(part), Op::Meta(_))
        });
        let mut splits: Vec<Split> = parts.iter().filter_map(|&part| stuck_on(store, part)).collect();
        for &[known, value] in &conditions[..own] {
            let is_telling = store.opened(value).is_some() && is_recursive(store, store.type_of(value));
            splits.extend(
                blocker(store, known)
                    .filter(|_| is_telling)
                    .map(|(subject, _)| Split { subject, urgency: Urgency::Remote }),
            );
        }
        let is_open = |store: &mut Store, part: Term| {
            is_finite(store, store.type_of(part)) && store.opened(part).is_none() && store.op(part) != Op::Pair
        };
        let finite = parts
            .iter()
            .rev()
            .copied()
            .filter(|&part| {
                store.reach(store.free(part)) == 0
                    && is_open(store, part)
                    && conditions[..own].iter().all(|known| known[0] != part)
            })
            .collect::<Vec<_>>();
        splits.extend(
            finite
                .into_iter()
                .min_by_key(|&part| store.size(part))
                .map(|subject| Split { subject, urgency: Urgency::Finite }),
        );
        splits.retain(|split| store.reach(store.free(split.subject)) == 0);
        if splits.iter().all(|split| split.urgency > Urgency::Condition) {
            splits.extend(self.open_condition()?.map(|subject| Split { subject, urgency: Urgency::Condition }));
        }
        let store = self.prover.store();
        Ok(splits
            .into_iter()
            .min_by_key(|split| split.urgency)
            .map(|split| Split { subject: whole(store, split.subject), ..split }))
    }

    /// A truth value that an induction hypothesis asks for, and that is not known.
    fn open_condition(&mut self) -> Search<Option<Term>> {
        for (rule, defaults) in self.inductive.clone() {
            let (law, Some(bodies)) = (rule.statement(), defaults.iter().copied().collect()) else { continue };
            let instance = Instance { types: Default::default(), bodies };
            for given in law.premises.iter().filter(|given| given.ty == Type::BOOL && given.variables.iter().len() == 0)
            {
                let Ok(test) = law.fill(self.prover.store_mut(), &instance, given.left) else { continue };
                let (test, store) = (self.prover.normalise(test)?.term, self.prover.store_mut());
                if store.opened(test).is_none() {
                    return Ok(Some(innermost_test(store, test)));
                }
            }
        }
        Ok(None)
    }
}

fn stuck_on(store: &mut Store, term: Term) -> Option<Split> {
    let Op::Call(definition, _) = store.op(term) else {
        if let Op::Unrolled(_) = store.op(term) {
            return Some(Split { subject: store.children(term)[0], urgency: Urgency::Unfolding });
        }
        let is_match = matches!(store.op(term), Op::Case | Op::Match);
        return is_match.then(|| Split { subject: innermost_test(store, term), urgency: Urgency::Inspected });
    };
    let (inspected, arguments) = (inspected_parameters(store, definition), store.open(term).1);
    let has_started = arguments
        .into_iter()
        .zip(inspected)
        .any(|(argument, is_inspected)| is_inspected && store.opened(argument).is_some());
    let first = awaited(store, term)?;
    if !is_recursive(store, store.type_of(first)) && (has_started || store.type_of(first) == Type::BOOL) {
        return Some(Split { subject: innermost_test(store, first), urgency: Urgency::Inspected });
    }
    let (subject, is_direct) = blocker(store, term).filter(|_| has_started)?;
    Some(Split { subject, urgency: if is_direct { Urgency::Awaited } else { Urgency::Remote } })
}

/// What the call waits for, through any calls that wait themselves, and whether it is an argument of its own.
fn blocker(store: &mut Store, call: Term) -> Option<(Term, bool)> {
    let first = if store.op(call) == Op::Add { store.children(call)[0] } else { awaited(store, call)? };
    Some(deep(|| blocker(store, first)).map_or((first, true), |(inner, _)| (inner, false)))
}

fn innermost_test(store: &Store, mut term: Term) -> Term {
    while matches!(store.op(term), Op::Case | Op::Match) {
        term = store.children(term)[0];
    }
    term
}

/// The variable of which the value is a component, or else the value.
fn whole(store: &Store, value: Term) -> Term {
    let mut pair = value;
    while matches!(store.op(pair), Op::Fst | Op::Snd) {
        pair = store.children(pair)[0];
    }
    if matches!(store.op(pair), Op::Meta(_)) && store.children(pair).is_empty() { pair } else { value }
}

fn is_finite(store: &Store, ty: Type) -> bool {
    matches!(store.type_node(ty), TypeNode::Sum(..) | TypeNode::Data(..) | TypeNode::Empty) && !is_recursive(store, ty)
}

/// The positions of the variables that are worth an induction, best first.
pub(in crate::prove::induction) fn measures(store: &mut Store, statement: &Law) -> Vec<usize> {
    let mut votes = vec![0; statement.variables.iter().len()];
    let mut vote = |store: &Store, value: Term, count: usize| {
        if let Op::Meta(meta) = store.op(whole(store, value)) {
            statement.variables.position(meta).inspect(|&position| votes[position] += count);
        }
    };
    for term in occurrences(store, all_sides(statement)) {
        if let Some(definition) = store.called(term) {
            let inspected = store.children(term).iter().zip(inspected_parameters(store, definition));
            inspected.filter(|&(_, is_inspected)| is_inspected).for_each(|(&argument, _)| vote(store, argument, 1));
            blocker(store, term).inspect(|&(value, is_direct)| vote(store, value, if is_direct { 4 } else { 2 }));
        } else if let Op::Unrolled(_) = store.op(term) {
            return measure_of(store, statement, store.children(term)[0]);
        } else if store.op(term) == Op::Match {
            vote(store, store.children(term)[0], 1);
        } else if statement.relation == Relation::Equal && is_call_of_recursion(store, term) {
            // Fixed-point induction never gives `==`, so that is left to an induction on an argument.
            vote(store, store.children(term)[1], 1);
        }
    }
    let mut candidates = Vec::new();
    for (position, meta) in statement.variables.iter().map(|meta| store.meta(meta)).enumerate() {
        let is_void = is_void(store, meta.ty);
        let is_value = meta.kind == MetaKind::Term && meta.holes.is_empty() && store.alternatives(meta.ty).is_some();
        if is_value && (is_void || (votes[position] > 0 && store.has_part(meta.ty, &|part| is_recursive(store, part))))
        {
            candidates.push((std::cmp::Reverse((is_void, votes[position])), position));
        }
    }
    candidates.sort();
    candidates.into_iter().map(|(_, position)| position).collect()
}

fn is_call_of_recursion(store: &Store, term: Term) -> bool {
    store.op(term) == Op::Apply && matches!(store.op(head(store, term)), Op::Rec(_))
}

/// A claim about approximants is proved by induction on their number, or not at all.
fn measure_of(store: &Store, statement: &Law, count: Term) -> Vec<usize> {
    metas_of(store, [count]).into_iter().filter_map(|meta| statement.variables.position(meta)).collect()
}
