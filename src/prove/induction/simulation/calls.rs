//! Calls of recursions, and what a computation waits for.

use crate::kernel::{Effects, MetaKind, Op, Store, Term, TypeNode};
use crate::prove::terms::{strengthen, subterms};
use crate::stack::deep;

/// How far what is known of its arguments takes a call through the matches that its body begins with.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Progress {
    None,
    Partial,
    Complete,
}

/// What a computation that is stuck needs to know.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Demand {
    Constructor(Term),
    Result(Term),
    Nothing,
}

/// What the term runs first.
pub(super) fn first_run(store: &Store, term: Term) -> Term {
    if store.op(term) == Op::To { store.children(term)[0] } else { term }
}

/// What stands inside all the term's frames.
pub(in crate::prove::induction) fn head(store: &Store, mut term: Term) -> Term {
    while store.is_frame(term) {
        term = store.children(term)[0];
    }
    term
}

pub(super) fn demand(store: &Store, term: Term) -> Demand {
    let (first, head) = (first_run(store, term), head(store, term));
    let mut subject = if store.op(head) == Op::Force { store.children(head)[0] } else { head };
    if matches!(store.op(subject), Op::Match | Op::Case) {
        while matches!(store.op(subject), Op::Match | Op::Case) {
            subject = store.children(subject)[0];
        }
        return Demand::Constructor(subject);
    }
    match store.op(head) {
        Op::Force | Op::Meta(_) | Op::Var(..) | Op::Call(..) | Op::Rec(_) | Op::Unrolled(_) => Demand::Result(first),
        _ => Demand::Nothing,
    }
}

/// What an argument of the first call matches on, or else a later step of the sequence, if that is known here.
pub(super) fn matched_later(store: &mut Store, mut term: Term) -> Option<Term> {
    let mut call = first_run(store, term);
    while let (Op::Apply, &[function, argument]) = (store.op(call), store.children(call)) {
        match (demand(store, argument), store.type_node(store.type_of(argument))) {
            (_, TypeNode::Thunk(_)) | (Demand::Result(_) | Demand::Nothing, _) => call = function,
            (Demand::Constructor(subject), _) => return Some(subject),
        }
    }
    let mut depth = 0;
    while store.op(term) == Op::To {
        (term, depth) = (store.children(term)[1], depth + 1);
        if let Demand::Constructor(subject) = demand(store, term)
            && store.op(store.children(head(store, term))[0]) == Op::Match
            && let Some(subject) = strengthen(store, subject, depth)
        {
            return Some(subject);
        }
    }
    None
}

/// Whether it is a variable, or a component of one.
pub(super) fn is_path(store: &Store, mut value: Term) -> bool {
    while matches!(store.op(value), Op::Fst | Op::Snd) {
        value = store.children(value)[0];
    }
    match store.op(value) {
        Op::Meta(meta) => store.meta(meta).holes.is_empty() && !matches!(store.meta(meta).kind, MetaKind::Constant(_)),
        op => matches!(op, Op::Var(..)),
    }
}

/// The variable that the computation is, or forces.
pub(super) fn forced(store: &Store, term: Term) -> Option<Term> {
    Some(if store.op(term) == Op::Force { store.children(term)[0] } else { term }).filter(|&own| is_path(store, own))
}

/// Whether it returns a value, and otherwise can only diverge.
pub(super) fn is_silent(store: &Store, term: Term) -> bool {
    matches!(store.type_node(store.type_of(term)), TypeNode::Returner(effects, _) if effects.within(Effects::DIVERGE))
}

pub(super) fn has_recursion(store: &Store, terms: &[Term]) -> bool {
    terms.iter().any(|&term| store.is_inductive(term))
        && subterms(store, terms).into_iter().any(|part| matches!(store.op(part), Op::Rec(_) | Op::Unrolled(_)))
}

/// The calls of approximants in the term that mention no variable bound inside it.
pub(super) fn bounded_calls(store: &mut Store, term: Term) -> Vec<Term> {
    let (mut pending, mut found) = (vec![(term, 0)], Vec::new());
    while let Some((term, inner)) = pending.pop() {
        let (op, children) = store.open(term);
        if op != Op::To && matches!(store.op(head(store, term)), Op::Unrolled(_)) {
            found.extend(strengthen(store, term, inner).filter(|call| !found.contains(call)));
        } else if store.is_inductive(term) && !matches!(op, Op::Rec(_)) {
            pending.extend(children.into_iter().enumerate().rev().map(|(at, child)| (child, inner + op.binds(at))));
        }
    }
    found
}

/// Absent unless the term is a `rec` with arguments and projections around it.
pub(super) fn progress(store: &mut Store, mut term: Term) -> Option<Progress> {
    let mut frames = Vec::new();
    while matches!(store.op(term), Op::Apply | Op::First | Op::Second) {
        frames.push(term);
        term = store.children(term)[0];
    }
    matches!(store.op(term), Op::Rec(_)).then_some(())?;
    // What each variable of the body is, outermost first, if it is a part of an argument.
    let (mut known, mut term) = (vec![None], store.children(term)[0]);
    let (mut waiting, mut ended) = (Progress::None, Progress::None);
    loop {
        let (op, children) = store.open(term);
        let inner = children.first().map(|&first| store.open(first));
        term = match (op, inner) {
            (Op::Lambda(_), _) if let Some(frame) = frames.pop() => {
                known.push(store.children(frame).get(1).copied());
                children[0]
            }
            (Op::Both, _) if let Some(frame) = frames.pop() => children[usize::from(store.op(frame) == Op::Second)],
            (Op::To, Some((Op::Force, thunk))) if let Some(thunk) = argument(store, &known, thunk[0]) => {
                let result = returned(store, thunk);
                let is_matched = matches!(demand(store, children[1]), Demand::Constructor(_));
                match result {
                    // Whether anything is entered is then up to the argument.
                    None if is_matched && has_recursion(store, &[thunk]) => {
                        return Some(Progress::Partial);
                    }
                    None => return Some(if is_matched { waiting } else { ended }),
                    Some(_) if is_matched => waiting = Progress::Partial,
                    Some(_) => {}
                }
                known.push(result);
                children[1]
            }
            (Op::To, _) | (Op::Force, Some((Op::Thunk, _))) | (Op::Thunk, _) => children[0],
            (Op::Force, Some((Op::Match | Op::Case, _))) => children[0],
            (Op::Match | Op::Case, _) if let Some(subject) = argument(store, &known, children[0]) => {
                let Some((index, payload)) = store.opened(subject) else { return Some(waiting) };
                (waiting, ended) = (Progress::Partial, Progress::Complete);
                known.push(Some(payload));
                children[index + 1]
            }
            _ => return Some(ended),
        };
    }
}

/// Whether the term begins with a call whose arguments decide its matches.
pub(in crate::prove::induction) fn is_decided(store: &mut Store, term: Term) -> bool {
    progress(store, first_run(store, term)) == Some(Progress::Complete)
}

fn argument(store: &mut Store, known: &[Option<Term>], term: Term) -> Option<Term> {
    match store.op(term) {
        Op::Var(index, _) => *known.iter().rev().nth(index as usize)?,
        op @ (Op::Fst | Op::Snd) => match deep(|| argument(store, known, store.children(term)[0]))? {
            pair if store.op(pair) == Op::Pair => Some(store.children(pair)[usize::from(op == Op::Snd)]),
            pair => store.make(op, &[pair]).ok(),
        },
        _ => None,
    }
}

/// The `V` of `thunk return V`.
pub(super) fn returned(store: &Store, thunk: Term) -> Option<Term> {
    let inside = |term: Term, op: Op| (store.op(term) == op).then(|| store.children(term)[0]);
    inside(inside(thunk, Op::Thunk)?, Op::Return)
}
