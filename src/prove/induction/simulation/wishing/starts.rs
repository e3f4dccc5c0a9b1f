//! Wishes for a call that starts from a constant. It never comes back to that, so the lemma must speak of any start.

use super::statement::Wish;
use crate::kernel::{Children, Op, Store, Term, Type, TypeNode};
use crate::name::Name;
use crate::prove::induction::simulation::calls::{head, returned};
use crate::prove::induction::simulation::workers::variable;
use crate::prove::terms::subterms;
use crate::stack::deep;

/// How many operations are tried as the meaning of an accumulator.
const MAX_OPERATIONS: usize = 2;

/// Where a part of a term stands.
#[derive(Clone, Copy, PartialEq)]
enum Place {
    /// It is an argument that the recursion changes, and is for a parameter of this type.
    Varying(Type),
    Summand,
    Other,
}

impl Wish {
    pub(in crate::prove::induction::simulation) fn with_any_start(&self, store: &mut Store) -> Vec<Self> {
        let mut wishes = Vec::from_iter([false, true].into_iter().filter_map(|is_wide| self.counted(store, is_wide)));
        wishes.extend([0, 1].into_iter().filter_map(|side| self.accumulated(store, side)).flatten());
        wishes
    }

    /// Each counter starts at a variable, as far from the others as it was. If `is_wide`, the variable also stands for
    /// the least start wherever else that is written, and there must be such a place.
    fn counted(&self, store: &mut Store, is_wide: bool) -> Option<Self> {
        let numeral = |store: &Store, part: Term| returned(store, part).unwrap_or(part);
        let mut starts = Vec::new();
        for side in self.sides {
            mapped(store, side, Place::Other, &mut |store, part, place| {
                let own = numeral(store, part);
                starts.extend(store.number(own).filter(|_| matches!(place, Place::Varying(_))).zip(Some(own)));
                None
            });
        }
        let (least, start) = starts.into_iter().min_by(|one, other| one.0.cmp(&other.0))?;
        let meta = variable(store, &[], Type::NAT).ok()?;
        let (count, mut is_elsewhere) = (store.make(Op::Meta(meta), &[]).ok()?, false);
        let [left, right] = self.sides.map(|side| {
            mapped(store, side, Place::Other, &mut |store, part, place| match place {
                Place::Varying(_) => {
                    let distance = store.number(numeral(store, part))? - &least;
                    let distance = store.make(Op::Number(Name::new(&distance.to_string())), &[]).ok()?;
                    let sum = store.make(Op::Add, &[count, distance]).ok()?;
                    let own = if numeral(store, part) == start { count } else { sum };
                    if numeral(store, part) == part {
                        return Some(own);
                    }
                    [Op::Return, Op::Thunk].into_iter().try_fold(own, |inside, op| store.make(op, &[inside]).ok())
                }
                Place::Other if is_wide && part == start => {
                    is_elsewhere = true;
                    Some(count)
                }
                _ => None,
            })
        });
        (is_wide == is_elsewhere).then_some(Self { sides: [left?, right?], values: vec![(meta, start)] })
    }

    /// This side is a call with a constant for an accumulator or a continuation. That becomes a variable, which the
    /// other side combines with its result.
    fn accumulated(&self, store: &mut Store, side: usize) -> Option<Vec<Self>> {
        let (call, other, mut found) = (self.sides[side], self.sides[1 - side], None);
        let arguments = arguments(store, call);
        let general = mapped(store, call, Place::Other, &mut |store, part, place| match place {
            Place::Varying(ty) if found.is_none() && arguments.contains(&part) && is_constant(store, part) => {
                let meta = variable(store, &[], ty).ok()?;
                found = Some((meta, part));
                store.make(Op::Meta(meta), &[]).ok()
            }
            _ => None,
        })?;
        let (meta, start) = found?;
        let own = store.make(Op::Meta(meta), &[]).ok()?;
        let ways = match store.op(start) {
            _ if is_identity(store, start) => Vec::from_iter(continued(store, other, own)),
            _ => (operations(store, self.sides, store.type_of(own)).into_iter())
                .flat_map(|operation| [(operation, false), (operation, true)])
                .filter_map(|(operation, is_last)| combined(store, operation, other, own, is_last))
                .collect(),
        };
        let sides = |other| if side == 0 { [general, other] } else { [other, general] };
        Some(ways.into_iter().map(|other| Self { sides: sides(other), values: vec![(meta, start)] }).collect())
    }
}

fn is_constant(store: &Store, term: Term) -> bool {
    store.reach(store.free(term)) == 0 && store.metas_in(term).iter().len() == 0
}

/// `\x. x`, or `thunk \x. return x`.
fn is_identity(store: &Store, mut term: Term) -> bool {
    let formers: &[fn(Op) -> bool] = match store.op(term) {
        Op::Mapping(_) => &[|_| true],
        _ => &[|op| op == Op::Thunk, |op| matches!(op, Op::Lambda(_)), |op| op == Op::Return],
    };
    for is_former in formers {
        if !is_former(store.op(term)) {
            return false;
        }
        term = store.children(term)[0];
    }
    matches!(store.op(term), Op::Var(..))
}

/// A variable for the result of `run`.
fn result_of(store: &mut Store, run: Term) -> Option<Term> {
    store.bound_type(Op::To, 1, store.type_of(run)).and_then(|ty| store.make(Op::Var(0, ty), &[])).ok()
}

/// `run to x.`, and then the continuation at `x`.
fn continued(store: &mut Store, run: Term, continuation: Term) -> Option<Term> {
    let result = result_of(store, run)?;
    let rest = match store.make(Op::Force, &[continuation]) {
        Ok(function) => store.make(Op::Apply, &[function, result]),
        Err(_) => store.make(Op::At, &[continuation, result]).and_then(|value| store.make(Op::Return, &[value])),
    };
    store.make(Op::To, &[run, rest.ok()?]).ok()
}

/// Calls in the sides, of definitions and of closed recursions, that have two arguments like `ty`.
fn operations(store: &Store, sides: [Term; 2], ty: Type) -> Vec<Term> {
    let mut found: Vec<Term> = Vec::new();
    for part in subterms(store, &sides) {
        let function = head(store, part);
        let (operands, operation) = match store.op(function) {
            Op::Call(..) if function == part => (store.children(part).to_vec(), part),
            Op::Rec(_) if is_constant(store, function) && !sides.contains(&part) => (arguments(store, part), function),
            _ => continue,
        };
        let is_like = |&operand: &Term| store.skeleton(store.type_of(operand)) == store.skeleton(ty);
        let is_known = |&known: &Term| {
            known == operation || store.called(known).is_some_and(|own| Some(own) == store.called(operation))
        };
        if operands.len() == 2 && operands.iter().all(is_like) && !found.iter().any(is_known) {
            found.push(operation);
        }
    }
    found.truncate(MAX_OPERATIONS);
    found
}

/// The operation at the accumulator and at `run`, which is passed as a thunk if the accumulator is one.
fn combined(store: &mut Store, operation: Term, run: Term, accumulator: Term, is_last: bool) -> Option<Term> {
    let is_lazy = matches!(store.type_node(store.type_of(accumulator)), TypeNode::Thunk(_));
    let operand = if is_lazy { store.make(Op::Thunk, &[run]).ok()? } else { result_of(store, run)? };
    let operands = if is_last { [operand, accumulator] } else { [accumulator, operand] };
    let call = match store.op(operation) {
        Op::Rec(_) => operands.into_iter().try_fold(operation, |call, own| store.make(Op::Apply, &[call, own])),
        op => store.make(op, &operands).and_then(|value| store.make(Op::Return, &[value])),
    };
    let whole = if is_lazy { call.ok()? } else { store.make(Op::To, &[run, call.ok()?]).ok()? };
    (store.skeleton(store.type_of(whole)) == store.skeleton(store.type_of(run))).then_some(whole)
}

/// Those of the call, first to last.
fn arguments(store: &Store, mut call: Term) -> Vec<Term> {
    let mut found = Vec::new();
    while let (Op::Apply, &[function, argument]) = (store.op(call), store.children(call)) {
        found.insert(0, argument);
        call = function;
    }
    found
}

/// The term with what `change` makes of its outermost parts. The body of a recursive function stays as it is.
fn mapped(
    store: &mut Store,
    term: Term,
    place: Place,
    change: &mut impl FnMut(&mut Store, Term, Place) -> Option<Term>,
) -> Option<Term> {
    if let Some(changed) = change(store, term, place) {
        return Some(changed);
    }
    let (op, children) = store.open(term);
    if matches!(op, Op::Rec(_)) && matches!(store.op(children[0]), Op::Lambda(_) | Op::Both) {
        return Some(term);
    }
    let mut parts = Children::new();
    for (position, &child) in children.iter().enumerate() {
        let place = match (op, position, store.type_node(store.type_of(children[0]))) {
            (Op::Apply, 1, TypeNode::Function(from, _)) if next_argument_varies(store, children[0]) => {
                Place::Varying(from)
            }
            (Op::Add, ..) => Place::Summand,
            _ => Place::Other,
        };
        parts.push(deep(|| mapped(store, child, place, change))?);
    }
    store.remake(term, op, &parts).ok()
}

/// Whether `function` is part of a call of a recursion that calls itself with something new for the next parameter.
fn next_argument_varies(store: &Store, function: Term) -> bool {
    let (recursion, position) = (head(store, function), arguments(store, function).len());
    let mut pending =
        Vec::from_iter(matches!(store.op(recursion), Op::Rec(_)).then(|| (store.children(recursion)[0], 0)));
    while let Some((term, depth)) = pending.pop() {
        let is_variable =
            |term: Term, level: u32| matches!(store.op(term), Op::Var(index, _) if index + level == depth);
        let (called, given) = (head(store, term), arguments(store, term));
        if given.len() == position + 1
            && store.op(called) == Op::Force
            && is_variable(store.children(called)[0], 0)
            && !is_variable(given[position], given.len() as u32)
        {
            return true;
        }
        let children = store.children(term).iter().enumerate();
        pending.extend(children.map(|(at, &child)| (child, depth + store.op(term).binds(at))));
    }
    false
}
