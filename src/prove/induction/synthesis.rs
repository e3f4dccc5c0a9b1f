//! Lemmas that testing proposes. For a call in a stuck case, small terms over its variables are listed, and one that
//! agrees with it on every test is conjectured to equal it. This is the method of Claessen, Johansson, Rosén and
//! Smallbone, "Automating Inductive Proofs using Theory Exploration", aimed at the terms that are in the way.

use super::Induction;
use super::attempt::Open;
use super::conjecture::{Claim, fresh, metas_of, occurrences, replaced, weight};
use super::testing::{Outcome, Value};
use crate::kernel::{Law, MetaRange, Op, Sort, Store, Term, Type, TypeNode};
use crate::prove::budget::Search;
use crate::prove::normalise::precedence::accumulators;
use crate::prove::theories::data::awaited;
use rustc_hash::FxHashSet;

/// Terms are told apart by this many tests.
const SAMPLES: usize = 14;
const MAX_TERMS: usize = 6_000;
const MAX_WEIGHT: usize = 9;
const MAX_EQUATIONS: usize = 2;
const MAX_FORMERS: usize = 40;

/// What it adds to the cost of an equation that no accumulator calls for.
const SPECULATION: usize = 9;

type Column = [Option<Value>; SAMPLES];

/// A way to make a term.
#[derive(Clone)]
struct Former {
    op: Op,
    arguments: Vec<Type>,
    result: Type,
}

/// One of each behaviour, by weight.
type Table = Vec<Vec<(Type, Term, Column)>>;

impl Induction<'_> {
    /// Calls like those of the case, over canonical variables, each with the cost of looking for its equation.
    pub(super) fn terms_to_simplify(&mut self, case: &Open) -> Vec<(Term, usize)> {
        let terms = case.stuck.forms.iter().chain(&case.stuck.conditions).flatten().copied();
        let (mut found, mut seen) = (Vec::new(), FxHashSet::default());
        for call in occurrences(self.store, terms) {
            let Some(definition) = self
                .store
                .called(call)
                .filter(|_| seen.insert(call) && self.store.sort(self.store.type_of(call)) == Sort::Value)
            else {
                continue;
            };
            let accumulates = accumulators(self.store, definition).contains(&true);
            let arguments = self.store.open(call).1;
            let mut shapes = vec![(self.cut(call, &[]), usize::from(!accumulates) * SPECULATION)];
            for position in 0..arguments.len() {
                shapes.push((self.cut(call, &[position]), SPECULATION - 2));
                let count = self.store.children(arguments[position]).len()
                    * usize::from(self.store.called(arguments[position]).is_some());
                shapes.extend(
                    (0..count).map(|inner| (self.cut(call, &[position, inner]), SPECULATION)).collect::<Vec<_>>(),
                );
            }
            if self.store.reach(self.store.free(call)) == 0 && weight(self.store, [call]) <= MAX_WEIGHT + 2 {
                shapes.extend([(self.without_constructors(call), SPECULATION - 3), (Some(call), SPECULATION)]);
            }
            for (shape, cost) in shapes {
                let own = shape.and_then(|shape| {
                    self.statements.close(
                        self.store,
                        &case.statement,
                        &Claim { sides: [shape; 2], conditions: Vec::new() },
                        &[],
                        &[],
                    )
                });
                found.extend(own.map(|own| (own.left, cost)));
            }
        }
        self.work += 12 * found.len();
        found
    }

    /// The term with only the formers on `path` kept, and a new variable for each other part that has any variable.
    fn cut(&mut self, term: Term, path: &[usize]) -> Option<Term> {
        let (op, mut children) = self.store.open(term);
        let is_kept = |position: usize| path.first() == Some(&position);
        let is_last = path.is_empty();
        match op {
            Op::Call(..) | Op::Construct(..) | Op::Add | Op::Pair => {}
            _ => return None,
        }
        for (position, child) in children.iter_mut().enumerate() {
            let is_tuple =
                matches!(op, Op::Construct(..) | Op::Pair) && matches!(self.store.op(*child), Op::Pair | Op::Unit);
            *child = match self.store.type_of(*child) {
                _ if is_tuple => {
                    if self.store.op(*child) == Op::Unit {
                        *child
                    } else {
                        self.cut(*child, &[])?
                    }
                }
                _ if !is_last && is_kept(position) => self.cut(*child, &path[1..])?,
                ty => fresh(self.store, ty)?,
            };
        }
        self.store.make(op, &children).ok()
    }

    /// The call with a new variable for each argument, at any depth, that is built from constructors and variables.
    fn without_constructors(&mut self, call: Term) -> Option<Term> {
        let is_built = |&term: &Term| {
            matches!(self.store.op(term), Op::Construct(..)) && self.store.metas_in(term) != MetaRange::NONE
        };
        let built = occurrences(self.store, [call]).into_iter().filter(is_built);
        let built = built
            .filter(|&term| occurrences(self.store, [term]).iter().all(|&part| self.store.called(part).is_none()))
            .max_by_key(|&term| self.store.size(term))?;
        let variable = fresh(self.store, self.store.type_of(built))?;
        replaced(self.store, call, &mut |term| (term == built).then_some(variable))
    }

    /// The smallest other terms that pass every test as equal to this one, as conjectures like `model`, with costs.
    pub(super) fn synthesise(&mut self, target: Term, model: &Law) -> Search<Vec<(Law, usize)>> {
        let (formers, ty) = (self.formers(&[target, model.left, model.right]), self.store.type_of(target));
        let mut column =
            |term: Term| -> Column { std::array::from_fn(|sample| self.tester.value(self.store, term, sample)) };
        let wanted = column(target);
        let variables = occurrences(self.store, [target])
            .into_iter()
            .filter(|&term| matches!(self.store.op(term), Op::Meta(_)) && self.store.children(term).is_empty());
        let (mut table, mut seen, mut matches): (Table, FxHashSet<_>, Vec<Term>) =
            (vec![Vec::new(); 2], FxHashSet::default(), Vec::new());
        for variable in variables.collect::<Vec<_>>() {
            let own = (
                self.store.type_of(variable),
                std::array::from_fn(|sample| self.tester.value(self.store, variable, sample)),
            );
            matches.extend((own == (ty, wanted) && !matches.contains(&variable)).then_some(variable));
            table[1].extend(seen.insert(own).then_some((own.0, variable, own.1)));
        }
        let (mut count, heaviest) = (0, MAX_WEIGHT.min(weight(self.store, [target]) + 3));
        for own_weight in (1..=heaviest).take_while(|_| wanted.iter().flatten().count() > SAMPLES / 2) {
            if !matches.is_empty() {
                break;
            }
            table.resize(own_weight + 1, Vec::new());
            for former in formers.iter().filter(|former| own_weight < heaviest || former.result == ty) {
                for arguments in choices(&table, &former.arguments, own_weight - 1, MAX_TERMS.saturating_sub(count)) {
                    count += 1;
                    let entries: Vec<&(Type, Term, Column)> =
                        arguments.iter().map(|&(weight, at)| &table[weight][at]).collect();
                    let column: Column = std::array::from_fn(|sample| {
                        self.tester.apply(self.store, former.op, entries.iter().map(|entry| entry.2[sample]), sample)
                    });
                    let is_match = former.result == ty
                        && column.iter().zip(&wanted).all(|(own, wanted)| own == wanted || own.and(*wanted).is_none());
                    if column.iter().flatten().count() <= SAMPLES / 2
                        || !(is_match || seen.insert((former.result, column)))
                    {
                        continue;
                    }
                    let Some(term) = former.make(self.store, &entries.iter().map(|entry| entry.1).collect::<Vec<_>>())
                    else {
                        continue;
                    };
                    if self.store.called(term).is_some() && !arguments.is_empty() && is_unfolded(self.store, term) {
                        // What it unfolds to is listed in its own right.
                        seen.remove(&(former.result, column));
                    } else if !is_match {
                        table[own_weight].push((former.result, term, column));
                    } else if term != target
                        && self.tester.test(self.store, &Claim { sides: [target, term], conditions: Vec::new() })
                            == Outcome::Holds
                    {
                        matches.push(term);
                    }
                }
            }
        }
        self.spend(2 * count)?;
        // One that the call simplifies to is the most use.
        let variables = self.store.metas_in(target);
        matches.sort_by_key(|&term| !self.precedence.is_greater(self.store, target, term, variables));
        let statement = |(rank, term): (usize, Term)| {
            let (claim, growth) = (
                Claim { sides: [target, term], conditions: Vec::new() },
                weight(self.store, [term]).saturating_sub(weight(self.store, [target])),
            );
            let is_simpler = self.precedence.is_greater(self.store, target, term, variables);
            Some((
                self.statements.close(self.store, model, &claim, &[], &[])?,
                4 * rank + if is_simpler { 0 } else { 2 * growth },
            ))
        };
        Ok(matches.into_iter().take(MAX_EQUATIONS).enumerate().filter_map(statement).collect())
    }

    /// The calls in these terms and in what they call, the constructors of their types, and each use of a function.
    fn formers(&mut self, terms: &[Term]) -> Vec<Former> {
        let (store, mut formers) = (&mut *self.store, Vec::<Former>::new());
        let mut pending: Vec<Op> =
            occurrences(store, terms.iter().copied()).into_iter().map(|term| store.op(term)).rev().collect();
        let mut types: Vec<Type> = metas_of(store, [terms[0]]).into_iter().map(|meta| store.meta(meta).ty).collect();
        let mut seen = FxHashSet::default();
        while let Some(op) = pending.pop().filter(|_| formers.len() < MAX_FORMERS) {
            let (arguments, result) = match op {
                _ if !seen.insert(op) => continue,
                Op::Add => (vec![Type::NAT; 2], Type::NAT),
                Op::Call(definition, tuple) => {
                    let (own, Ok(by)) = (store.definition(definition).clone(), store.type_arguments(definition, tuple))
                    else {
                        continue;
                    };
                    let inner: Vec<Op> = occurrences(store, [own.body])
                        .into_iter()
                        .map(|term| store.op(term))
                        .filter(|op| matches!(op, Op::Call(..) | Op::Add))
                        .collect();
                    let mut at_use = |ty: Type| store.substitute_types(ty, &own.types, &by, store.top()).unwrap_or(ty);
                    pending.splice(
                        ..0,
                        inner.into_iter().map(|op| op.annotation().map_or(op, |ty| op.annotated(at_use(ty)))),
                    );
                    (own.parameters.iter().map(|&(_, ty)| at_use(ty)).collect(), at_use(own.result))
                }
                _ => continue,
            };
            types.extend(arguments.iter().chain([&result]));
            formers.extend((store.sort(result) == Sort::Value).then_some(Former { op, arguments, result }));
        }
        let mut seen = FxHashSet::default();
        while let Some(ty) = types.pop().filter(|_| formers.len() < 2 * MAX_FORMERS) {
            match store.type_node(ty) {
                _ if !seen.insert(ty) => {}
                TypeNode::Map(from, to) => {
                    formers.push(Former { op: Op::At, arguments: vec![ty, from], result: to });
                    types.push(to);
                }
                TypeNode::Data(..) | TypeNode::Nat | TypeNode::Sum(..) => {
                    for index in 0..store.alternatives(ty).unwrap_or(0) {
                        let fields = store.fields(ty, index).ok().filter(|_| ty != Type::BOOL).unwrap_or_default();
                        formers.push(Former {
                            op: Op::Construct(index as u32, ty),
                            arguments: fields.to_vec(),
                            result: ty,
                        });
                    }
                }
                _ => {}
            }
        }
        formers
    }
}

impl Former {
    fn make(&self, store: &mut Store, arguments: &[Term]) -> Option<Term> {
        match self.op {
            Op::Construct(index, ty) => store.constructed(ty, index as usize, arguments).ok(),
            op => store.make(op, arguments).ok(),
        }
    }
}

/// Up to `most` ways to pick an entry of each type, with weights that add up to `total`.
fn choices(table: &Table, types: &[Type], total: usize, most: usize) -> Vec<Vec<(usize, usize)>> {
    let Some((&last, earlier)) = types.split_last() else { return vec![Vec::new(); usize::from(total == 0).min(most)] };
    let mut found = Vec::new();
    for weight in (1..=total).filter(|&weight| !earlier.is_empty() || weight == total) {
        let own: Vec<usize> = (0..table[weight].len()).filter(|&at| table[weight][at].0 == last).collect();
        let starts =
            if own.is_empty() { Vec::new() } else { choices(table, earlier, total - weight, most - found.len()) };
        let all = starts.iter().flat_map(|start| own.iter().map(move |&at| [&start[..], &[(weight, at)]].concat()));
        found.extend(all.take(most - found.len()).collect::<Vec<_>>());
    }
    found
}

/// Whether the call has a constructor for an argument, and waits for nothing.
fn is_unfolded(store: &mut Store, call: Term) -> bool {
    store.open(call).1.into_iter().any(|argument| store.opened(argument).is_some()) && awaited(store, call).is_none()
}
