//! A group of `def rec`s that does not descend, as one `rec` of functions.

use super::recursion::Written;
use crate::elaborate::resolve::draft::refused;
use crate::elaborate::{Language, Theory, shipped};
use crate::kernel::{Effects, Instance, Law, MetaId, MetaRange, Op, Refusal, Sort, Store, Term, Type, TypeNode};
use crate::syntax::Diagnostic;

/// What each definition stands for, over its parameters. `error` says why they do not descend.
pub(super) fn general(
    store: &mut Store,
    language: &Language,
    functions: MetaRange,
    group: &[Written],
    bodies: &[Term],
    error: Diagnostic,
) -> Result<Vec<Term>, Diagnostic> {
    for (function, own) in functions.iter().zip(group) {
        let ty = store.meta(function).ty;
        match store.sort(ty) {
            Sort::Computation if !language.uses(Theory::Rec) => {
                let help = error.help.clone().unwrap_or_default() + ". Under `use rec`, a computation need not descend";
                return Err(error.help(help));
            }
            Sort::Computation if store.after(Effects::DIVERGE, ty) == Ok(ty) => {}
            Sort::Computation => {
                return Err(
                    error.help(format!("it may then diverge, so give `{}` a type that allows `diveff`", own.name.name))
                );
            }
            _ if language.uses(Theory::Rec) => {
                return Err(error.help("a value must descend, even under `use rec`; make it a computation"));
            }
            _ => return Err(error),
        }
    }
    as_recursion(store, functions, bodies).map_err(|refusal| refused(group[0].name.span, refusal))
}

fn as_recursion(store: &mut Store, functions: MetaRange, bodies: &[Term]) -> Result<Vec<Term>, Refusal> {
    let mut parts = Vec::new();
    for (function, &body) in functions.iter().zip(bodies) {
        parts.push(as_function(store, function, body)?);
    }
    let (mut whole, mut ty) = parts.pop().ok_or(Refusal::Arity)?;
    for (part, own) in parts.into_iter().rev() {
        (whole, ty) = (store.make(Op::Both, &[part, whole])?, store.make_type(TypeNode::With(own, ty))?);
    }
    let thunk = store.make_type(TypeNode::Thunk(ty))?;
    let mut instance = Instance::default();
    for function in functions.iter() {
        let own = store.make(Op::Var(store.meta(function).holes.len() as u32, thunk), &[])?;
        instance.bodies.push(store.make(Op::Force, &[own]).and_then(|own| call(store, own, functions, function))?);
    }
    let schema = Law { types: Vec::new(), variables: functions, ..shipped().laws[0].law.clone() };
    let recursion = schema.fill(store, &instance, whole).and_then(|body| store.make(Op::Rec(ty), &[body]))?;
    functions.iter().map(|function| call(store, recursion, functions, function)).collect()
}

/// The body under a `\` for each parameter, and its declared type. One that is a computation is passed as a thunk.
fn as_function(store: &mut Store, function: MetaId, body: Term) -> Result<(Term, Type), Refusal> {
    let (meta, mut passed, mut uses) = (store.meta(function).clone(), Vec::new(), Vec::new());
    for (&hole, index) in meta.holes.iter().zip((0..meta.holes.len() as u32).rev()) {
        let is_run = store.sort(hole) == Sort::Computation;
        let ty = if is_run { store.make_type(TypeNode::Thunk(hole))? } else { hole };
        let variable = store.make(Op::Var(index, ty), &[])?;
        passed.push(ty);
        uses.push(if is_run { store.make(Op::Force, &[variable])? } else { variable });
    }
    let start = (store.substitute(body, &uses, uses.len() as u32)?, meta.ty);
    passed.into_iter().rev().try_fold(start, |(body, to), from| {
        Ok((store.make(Op::Lambda(from), &[body])?, store.make_type(TypeNode::Function(from, to))?))
    })
}

/// The part of `whole` that is this function, applied to the innermost variables.
fn call(store: &mut Store, mut whole: Term, functions: MetaRange, function: MetaId) -> Result<Term, Refusal> {
    let (position, holes) = (functions.position(function).unwrap_or(0), store.meta(function).holes.clone());
    for op in
        std::iter::repeat_n(Op::Second, position).chain((position + 1 < functions.iter().len()).then_some(Op::First))
    {
        whole = store.make(op, &[whole])?;
    }
    holes.iter().zip((0..holes.len() as u32).rev()).try_fold(whole, |function, (&hole, index)| {
        let variable = store.make(Op::Var(index, hole), &[])?;
        let argument =
            if store.sort(hole) == Sort::Computation { store.make(Op::Thunk, &[variable])? } else { variable };
        store.make(Op::Apply, &[function, argument])
    })
}
