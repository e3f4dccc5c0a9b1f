//! Assumptions as they look inside normal forms.
//!
//! A side `S` of an assumption seldom stands whole in a normal form: `S to z. K` is reassociated, and `S V` is
//! reduced. So each side is also put into such frames and normalised, and the result is what is matched.

use super::Comparer;
use crate::elaborate::with_own_holes;
use crate::kernel::{
    Abstract, Class, Goal, Instance, Law, Meta, MetaKind, MetaRange, Op, Origin, Refusal, Relation, Store, Term, Type,
    TypeNode,
};
use crate::name::Name;
use crate::prove::budget::{Search, Stop};
use crate::prove::derivation::part::Part;
use crate::prove::derivation::rewrite::Direction;
use crate::prove::derivation::rules::RewriteRule;
use crate::prove::derivation::{Derivation, Proved};
use crate::prove::matching::Matcher;
use crate::prove::normalise::Normaliser;
use std::sync::Arc;

/// How many frames may be put around one side.
const MAX_FRAMES: usize = 5;

/// How many pairs deep a result is taken apart.
const PART_DEPTH: usize = 3;

const STEPS_FOR_A_PATTERN: usize = 20_000;

#[derive(Clone)]
pub(in crate::prove) struct Variant<'a> {
    rule: RewriteRule<'a>,
    /// From the normal form of one side in its frames, to the other side in the same frames.
    pub(in crate::prove) law: Arc<Law>,
    /// The first side in its frames, as it was before it was normalised.
    framed: Term,
}

impl Variant<'_> {
    /// Whether it is a side of the assumption by itself.
    pub(in crate::prove) fn is_unframed(&self) -> bool {
        [self.rule.statement().left, self.rule.statement().right].contains(&self.framed)
    }

    /// What it matches, and what that becomes.
    pub(in crate::prove) fn sides(&self) -> (Term, Term) {
        (self.law.left, self.law.right)
    }
}

impl<'a> Comparer<'a> {
    pub(in crate::prove) fn variants(&mut self) -> Search<Arc<Vec<Variant<'a>>>> {
        if let Some(variants) = &self.variants {
            return Ok(Arc::clone(variants));
        }
        let mut variants = Vec::new();
        for rule in self.assumptions() {
            let (mut framed, stated) = (Vec::new(), Law { premises: Vec::new(), ..rule.statement().clone() });
            let staged = in_two_stages(self.store_mut(), &stated);
            for law in [stated].into_iter().chain(staged) {
                add_frames(self.store_mut(), law, MAX_FRAMES, &mut framed);
            }
            for law in framed.clone() {
                for consequence in self.consequences(&law)? {
                    add_frames(self.store_mut(), consequence, MAX_FRAMES, &mut framed);
                }
            }
            for (law, direction) in framed.iter().flat_map(|law| Direction::BOTH.map(|direction| (law, direction))) {
                let (from, to) = direction.of(law.left, law.right);
                let is_bare = matches!(self.op(from), Op::Meta(meta) if law.variables.position(meta).is_some());
                if !is_bare
                    && let Some(normal) = self.normal_pattern(from)?
                    && normal != from
                {
                    variants.push(Variant {
                        rule,
                        law: Arc::new(Law { left: normal, right: to, ..law.clone() }),
                        framed: from,
                    });
                }
            }
        }
        Ok(Arc::clone(self.variants.insert(Arc::new(variants))))
    }

    /// Rewrites a term that matches the variant: by the normaliser to the framed side, and by the assumption from there.
    pub(in crate::prove) fn rewrite_variant(&mut self, variant: &Variant<'a>, term: Term) -> Proved {
        let (law, variables) = (&*variant.law, self.goal.variables);
        let (store, mut matcher) = (self.store_mut(), Matcher::new(law));
        let Some(mut found) =
            matcher.against(store, law.left, term).then(|| matcher.into_match(store, variables)).flatten()
        else {
            return Ok(None);
        };
        found.widen_holes(store, law);
        let (Ok(framed), Ok(target)) =
            (law.fill(store, &found.instance, variant.framed), law.fill(store, &found.instance, law.right))
        else {
            return Ok(None);
        };
        let Some(there) = self.equate(term, framed)? else { return Ok(None) };
        let Some(across) = self.bridge(&[variant.rule], framed, target)? else { return Ok(None) };
        self.then(there, across).map(Some)
    }

    /// The pattern's normal form, with its metavariables taken as constants. The proof is not kept.
    pub(super) fn normal_pattern(&mut self, pattern: Term) -> Search<Option<Term>> {
        let laws = self
            .goal
            .laws
            .iter()
            .copied()
            .filter(|law| law.origin == Origin::Shipped && law.relation == Relation::Equal)
            .collect();
        let goal = Goal { variables: MetaRange::ALL, laws, ..*self.goal };
        let clock = self.budget.clock;
        let normal = Normaliser::new(Derivation::new(self.store_mut(), &goal, clock)).with_budget(
            STEPS_FOR_A_PATTERN,
            Stop::NormaliserBudget,
            |prover| prover.normalise(pattern),
        );
        self.spend(0)?;
        Ok(normal.ok().map(|rewriting| rewriting.term))
    }
}

/// Adds the law, and the law inside each stack of frames that its type allows.
fn add_frames(store: &mut Store, law: Law, room: usize, found: &mut Vec<Law>) {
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
        for in_parts in [false, true].into_iter().take(1 + usize::from(has_parts)) {
            if let Ok(framed) = in_frame(store, &law, frame, in_parts) {
                add_frames(store, framed, room - 1, found);
            }
        }
    }
    found.push(law);
}

/// If `in_parts`, what follows a `to` has a hole for each part of the result, as it would be written in a normal form.
fn in_frame(store: &mut Store, law: &Law, frame: Op, in_parts: bool) -> Result<Law, Refusal> {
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
            add_parts(store, result, if in_parts { PART_DEPTH } else { 0 }, &mut parts)?;
            let holes: Vec<Type> = parts.iter().map(|&part| store.type_of(part)).collect();
            let continuation = with_variable(store, &mut framed, meta(&holes, rest))?;
            framed.types.push(rest);
            Some(store.make(continuation, &parts)?)
        }
        _ => None,
    };
    for side in [&mut framed.left, &mut framed.right] {
        *side = store.make(frame, &[*side].into_iter().chain(operand).collect::<Vec<Term>>())?;
    }
    framed.ty = store.join(store.type_of(framed.left), store.type_of(framed.right))?;
    Ok(framed)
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
fn in_two_stages(store: &mut Store, law: &Law) -> Option<Law> {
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
        instance.bodies.push(with_own_holes(store, variable)?);
    }
    Ok((variables, instance))
}
