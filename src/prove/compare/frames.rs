//! A law with frames around its sides.

use crate::kernel::{
    Abstract, Class, Instance, Law, Meta, MetaKind, MetaRange, Op, Refusal, Store, Term, Type, TypeNode,
};
use crate::name::Name;

/// How many pairs deep a result is taken apart.
const PART_DEPTH: usize = 3;

/// Adds the law, and the law inside each stack of frames that its type allows.
pub(super) fn add_frames(store: &mut Store, law: Law, room: usize, found: &mut Vec<Law>) {
    let frames: &[Op] = match store.type_node(law.ty) {
        _ if room == 0 => &[],
        TypeNode::Returner(..) => &[Op::To],
        TypeNode::Function(..) => &[Op::Apply],
        TypeNode::With(..) => &[Op::First, Op::Second],
        TypeNode::Thunk(_) => &[Op::Force],
        TypeNode::Product(..) => &[Op::Fst, Op::Snd],
        _ => &[],
    };
    for &frame in frames {
        let has_parts = frame == Op::To
            && store
                .type_node(law.ty)
                .parts()
                .any(|(result, _)| matches!(store.type_node(result), TypeNode::Product(..) | TypeNode::Thunk(_)));
        for holes in [Holes::Whole, Holes::Parts, Holes::Results].into_iter().take(if has_parts { 3 } else { 1 }) {
            if let Ok(framed) = in_frame(store, &law, frame, holes) {
                add_frames(store, framed, room - 1, found);
            }
        }
    }
    found.push(law);
}

/// What the computation after a `to` has holes for.
#[derive(Clone, Copy, PartialEq)]
enum Holes {
    Whole,
    /// Each part of the result, as it would be written in a normal form.
    Parts,
    /// The same, but a part that returns is run first, and the hole is for its result.
    Results,
}

fn in_frame(store: &mut Store, law: &Law, frame: Op, holes: Holes) -> Result<Law, Refusal> {
    let mut framed = law.clone();
    let meta =
        |holes: &[Type], ty: Type| Meta { name: Name::new("frame"), kind: MetaKind::Term, holes: holes.into(), ty };
    let operand = match store.type_node(law.ty) {
        TypeNode::Function(from, _) => {
            let argument = with_variable(store, &mut framed, meta(&[], from))?;
            Some(store.make(argument, &[])?)
        }
        TypeNode::Returner(_, result) => {
            // No script can write this name.
            let class = Class::Computation(store.top());
            let rest = store.make_type(TypeNode::Abstract(Abstract { name: Name::new("the rest"), class }))?;
            let (result, mut parts) = (store.make(Op::Var(0, result), &[])?, Vec::new());
            add_parts(store, result, if holes == Holes::Whole { 0 } else { PART_DEPTH }, &mut parts)?;
            let runs = if holes == Holes::Results { with_results(store, &mut parts)? } else { Vec::new() };
            let holes: Vec<Type> = parts.iter().map(|&part| store.type_of(part)).collect();
            let continuation = with_variable(store, &mut framed, meta(&holes, rest))?;
            framed.types.push(rest);
            let last = store.make(continuation, &parts)?;
            Some(runs.into_iter().rev().try_fold(last, |rest, run| store.make(Op::To, &[run, rest]))?)
        }
        _ => None,
    };
    for side in [&mut framed.left, &mut framed.right] {
        *side = store.make(frame, &[*side].into_iter().chain(operand).collect::<Vec<Term>>())?;
    }
    framed.ty = store.join(store.type_of(framed.left), store.type_of(framed.right))?;
    Ok(framed)
}

/// Puts a new variable for each part that returns. Gives those parts, each under the variables before it.
fn with_results(store: &mut Store, parts: &mut [Term]) -> Result<Vec<Term>, Refusal> {
    let mut runs = Vec::new();
    for position in 0..parts.len() {
        let TypeNode::Returner(_, result) = store.type_node(store.type_of(parts[position])) else { continue };
        runs.push(parts[position]);
        for part in parts.iter_mut() {
            *part = store.shift(*part, 1)?;
        }
        parts[position] = store.make(Op::Var(0, result), &[])?;
    }
    if runs.is_empty() { Err(Refusal::Condition) } else { Ok(runs) }
}

fn add_parts(store: &mut Store, value: Term, depth: usize, parts: &mut Vec<Term>) -> Result<(), Refusal> {
    let eliminators: &[Op] = match store.type_node(store.type_of(value)) {
        TypeNode::Product(..) if depth > 0 => &[Op::Fst, Op::Snd],
        TypeNode::Thunk(_) if depth > 0 => &[Op::Force],
        _ => &[],
    };
    parts.extend(eliminators.is_empty().then_some(value));
    eliminators.iter().try_for_each(|&eliminator| {
        let part = store.make(eliminator, &[value])?;
        add_parts(store, part, depth - 1, parts)
    })
}

/// The law where a variable that returns a thunk is `M to x. return thunk N[x]`, as in the definition of linearity.
/// In a normal form that thunk has been forced, and only `M` and `N` are left.
pub(super) fn in_two_stages(store: &mut Store, law: &Law) -> Option<Law> {
    let inside = |ty: Type| if let TypeNode::Thunk(inside) = store.type_node(ty) { Some(inside) } else { None };
    let mut metas: Vec<Meta> = law.variables.iter().map(|meta| store.meta(meta).clone()).collect();
    let (position, is_thunk, effects, last) = metas.iter().enumerate().find_map(|(position, meta)| {
        let TypeNode::Returner(effects, result) = store.type_node(inside(meta.ty).unwrap_or(meta.ty)) else {
            return None;
        };
        let is_plain = meta.kind == MetaKind::Term && meta.holes.is_empty();
        Some((position, inside(meta.ty).is_some(), effects, inside(result).filter(|_| is_plain)?))
    })?;
    let between = Abstract { name: Name::new("the first result"), class: Class::Value(store.top()) };
    let between = store.make_type(TypeNode::Abstract(between)).ok()?;
    metas[position].ty = store.make_type(TypeNode::Returner(effects, between)).ok()?;
    metas.push(Meta { holes: [between][..].into(), ty: last, ..metas[position].clone() });
    let (variables, mut instance) = declare_again(store, law, metas).ok()?;
    let suspended = store.make(Op::Thunk, &[instance.bodies.pop()?]).ok()?;
    let returned = store.make(Op::Return, &[suspended]).ok()?;
    let stages = store.make(Op::To, &[instance.bodies[position], returned]).ok()?;
    instance.bodies[position] = if is_thunk { store.make(Op::Thunk, &[stages]).ok()? } else { stages };
    let (left, right) = (law.fill(store, &instance, law.left).ok()?, law.fill(store, &instance, law.right).ok()?);
    Some(Law { left, right, variables, types: [&law.types[..], &[between]].concat(), ..law.clone() })
}

/// Gives the law one more metavariable, and returns it.
fn with_variable(store: &mut Store, law: &mut Law, added: Meta) -> Result<Op, Refusal> {
    let metas: Vec<Meta> = law.variables.iter().map(|meta| store.meta(meta).clone()).chain([added]).collect();
    let (variables, mut instance) = declare_again(store, law, metas)?;
    let added = instance.bodies.pop().ok_or(Refusal::Arity)?;
    (law.left, law.right) = (law.fill(store, &instance, law.left)?, law.fill(store, &instance, law.right)?);
    law.variables = variables;
    Ok(store.op(added))
}

/// A law's metavariables are one range, so a change declares them all again. The instance has each as its own body.
fn declare_again(store: &mut Store, law: &Law, metas: Vec<Meta>) -> Result<(MetaRange, Instance), Refusal> {
    let variables = store.declare_metas(metas);
    let mut instance = Instance { types: law.types.as_slice().into(), ..Instance::default() };
    for variable in variables.iter() {
        instance.bodies.push(store.with_own_holes(variable)?);
    }
    Ok((variables, instance))
}
