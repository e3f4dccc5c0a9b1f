//! Constraints between source types, put to the solver of the core language.
//!
//! `<f> A` is put as `F<f> A`. An argument or a component is a thunk of that, and a function is a thunk too.
//! Shapes are unified at once. Subtyping waits until they are all known, and then becomes flows between effects.

use crate::elaborate::Algebra;
use crate::elaborate::solver::{self as core, Cause, Graded, GradedTypes, Shape, Shapes, Slot, Unresolved};
use crate::kernel::{Abstract, Class, Effects, Refusal, Sort, Store, Type, TypeNode};
use crate::name::Name;
use crate::source::language::{Effectful, Former, MAX_SOURCE_TYPE_SIZE, Passing, Ty, too_large};
use crate::stack::deep;
use crate::syntax::{self, Diagnostic, Span, TypeClass, TypeKind};
use rustc_hash::FxHashMap;
use std::sync::LazyLock;

/// Types that double in size can ask for more nodes than any machine has. Each constraint adds a few to the limit.
const MAX_EXPANDED_NODES: usize = 4_000_000;
const NODES_PER_CONSTRAINT: usize = 32;

/// Source effects are sets, whatever the file's algebra. What is not in use is dropped as they are read.
static SETS: LazyLock<Algebra> = LazyLock::new(|| Algebra::sets(Effects::ALL));
/// Marks an abstract type that stands for what nothing constrains.
const UNCONSTRAINED: Class = Class::Value(Effects::NONE);

pub(crate) type Solved<T> = Result<T, Box<Diagnostic>>;

/// A position in `Constraints::types`.
#[derive(Clone, Copy)]
pub(super) struct TypeId(u32);

#[derive(Clone, Copy)]
pub(crate) struct Typed {
    pub(super) effect: Slot,
    pub(super) ty: TypeId,
}

struct Stated {
    shape: Shape,
    /// Without these, each effect in it is unknown.
    parts: Option<(Former, [Typed; 2])>,
    graded: Option<Graded>,
}

pub(super) struct Constraints {
    top: Effects,
    store: Store,
    shapes: Shapes,
    graded: GradedTypes<'static>,
    types: Vec<Stated>,
    subtypes: Vec<(TypeId, TypeId, Span)>,
    invented: usize,
    /// The types that nothing constrains, numbered in the order in which they were read.
    unconstrained: FxHashMap<Name, usize>,
}

impl Constraints {
    pub(super) fn new(top: Effects) -> Self {
        let (store, graded) = (Store::new(top), GradedTypes::new(&SETS));
        let (shapes, types, subtypes, invented, unconstrained) = Default::default();
        Self { top, store, shapes, graded, types, subtypes, invented, unconstrained }
    }

    pub(super) fn unknown_effect(&mut self) -> Slot {
        self.graded.flows.unknown()
    }

    pub(super) fn known_effect(&mut self, effects: Effects, cause: Cause) -> Slot {
        self.graded.flows.fixed(SETS.covering(effects), cause)
    }

    pub(super) fn then(&mut self, first: Slot, second: Slot, span: Span) -> Slot {
        self.graded.flows.then(first, second, span)
    }

    pub(super) fn flow(&mut self, from: Slot, into: Slot, span: Span) {
        self.graded.flows.below(from, into, span);
    }

    pub(super) fn unknown(&mut self) -> Typed {
        let shape = self.shapes.unknown(Some(Sort::Value));
        Typed { effect: self.unknown_effect(), ty: self.add(shape, None) }
    }

    pub(super) fn formed(&mut self, former: Former, parts: [Typed; 2]) -> TypeId {
        let shapes = parts.map(|part| (Slot::UNIT, self.types[part.ty.0 as usize].shape));
        let Ok(shape) = encode::<_, std::convert::Infallible>(former, shapes, |former, _, parts| {
            Ok(self.shapes.formed(former, parts))
        });
        self.add(shape, Some((former, parts)))
    }

    pub(super) fn known_type(&mut self, ty: &Ty) -> TypeId {
        let leaf = match *ty {
            Ty::Formed(former, ref parts) => {
                let parts = parts.each_ref().map(|part| deep(|| self.known(part)));
                return self.formed(former, parts);
            }
            Ty::Unit => Type::UNIT,
            Ty::Bool => Type::BOOL,
            Ty::Nat => Type::NAT,
            Ty::Abstract(name, class) => {
                let class = match class {
                    TypeClass::Ground => Class::Ground,
                    TypeClass::Quiet => Class::Value(Effects::DIVERGE),
                    _ => Class::Value(Effects::ALL),
                };
                self.store.make_type(TypeNode::Abstract(Abstract { name, class })).expect("a leaf is well formed")
            }
        };
        self.add(Shape::Known(leaf), None)
    }

    pub(super) fn known(&mut self, typed: &Effectful) -> Typed {
        let effect = self.known_effect(typed.effects, Cause::Annotation(Span::default()));
        Typed { effect, ty: self.known_type(&typed.ty) }
    }

    pub(super) fn subtype(&mut self, found: TypeId, expected: TypeId, span: Span) -> Solved<()> {
        let shapes = [expected, found].map(|ty| self.types[ty.0 as usize].shape);
        if self.shapes.unify(&self.store, shapes[1], shapes[0]) {
            self.subtypes.push((found, expected, span));
            return Ok(());
        }
        let [expected, found] =
            shapes.map(|shape| syntax::print_type(&decode(&self.shapes.outline(&self.store, shape))));
        // A type that contains itself is the earlier fault.
        self.resolve_shapes()?;
        Err(Diagnostic::new(span, format!("expected the source type `{expected}`, found `{found}`")).into())
    }

    /// Finds the effects. Those that the context of `exposed` supplies are made as large as they can be,
    /// and then the rest as small.
    pub(super) fn solve(&mut self, exposed: &[Typed]) -> Solved<()> {
        self.resolve_shapes()?;
        let limit = self.graded.flows.weight() + MAX_EXPANDED_NODES + NODES_PER_CONSTRAINT * self.subtypes.len();
        for (found, expected, span) in std::mem::take(&mut self.subtypes) {
            let (found, expected) = (self.graded(found, span)?, self.graded(expected, span)?);
            self.graded.subtype(found, expected, span);
            if self.graded.flows.weight() > limit {
                return Err(too_many_nodes(span).into());
            }
        }
        let mut inputs = Vec::new();
        for typed in exposed {
            let ty = self.graded(typed.ty, Span::default())?;
            self.graded.inputs(ty, Some(false), &mut inputs);
        }
        let help = "a type without `<...>` may have every effect in use; narrow this one, or widen the other";
        Ok(self.graded.flows.solve(&inputs).map_err(|error| error.help(help))?)
    }

    pub(super) fn effects(&self, effect: Slot) -> Effects {
        SETS.operations(self.graded.flows.grade(effect)) & self.top
    }

    /// A solved type. `uniform` replaces every effect in it.
    pub(super) fn read(
        &mut self,
        typed: Typed,
        passing: Passing,
        uniform: Option<Effects>,
        span: Span,
    ) -> Solved<Effectful> {
        let ty = self.graded(typed.ty, span)?;
        self.read_within((typed.effect, ty), passing, uniform, &mut 0).ok_or_else(|| too_large(span).into())
    }

    fn read_within(
        &mut self,
        (effect, ty): (Slot, Graded),
        passing: Passing,
        uniform: Option<Effects>,
        size: &mut usize,
    ) -> Option<Effectful> {
        *size += 1;
        let part = |ty, position| self.graded.part(&self.store, ty, position);
        let components = || [0, 1].map(|position| part(part(ty, position), 0));
        let effects = uniform.unwrap_or(self.effects(effect));
        let (former, returners) = match self.store.type_node(ty.skeleton) {
            _ if *size > MAX_SOURCE_TYPE_SIZE => return None,
            _ if ty.skeleton == Type::BOOL => return Some(Ty::Bool.with(effects)),
            TypeNode::Thunk(_) => (Former::Function, [part(part(part(ty, 0), 0), 0), part(part(ty, 0), 1)]),
            TypeNode::Product(..) => (Former::Product, components()),
            TypeNode::Sum(..) => (Former::Sum, components()),
            TypeNode::Abstract(variable) => return Some(self.read_abstract(variable).with(effects)),
            TypeNode::Nat => return Some(Ty::Nat.with(effects)),
            _ => return Some(Ty::Unit.with(effects)),
        };
        let [first, second] = returners.map(|returner| (self.graded.slot(returner), part(returner, 0)));
        let mut read = |part| deep(|| self.read_within(part, passing, uniform, size));
        Some(Ty::formed(passing, former, [read(first)?, read(second)?]).with(effects))
    }

    fn read_abstract(&mut self, Abstract { name, class }: Abstract) -> Ty {
        match class {
            Class::Ground => Ty::Abstract(name, TypeClass::Ground),
            Class::Value(Effects::DIVERGE) => Ty::Abstract(name, TypeClass::Quiet),
            UNCONSTRAINED => {
                let next = self.unconstrained.len();
                let position = *self.unconstrained.entry(name).or_insert(next);
                // The subscript keeps these names apart from those that scripts declare.
                let name = format!("{}₀{}", char::from(b'A' + (position % 26) as u8), "'".repeat(position / 26));
                Ty::Abstract(Name::new(&name), TypeClass::Value)
            }
            _ => Ty::Abstract(name, TypeClass::Value),
        }
    }

    fn add(&mut self, shape: Shape, parts: Option<(Former, [Typed; 2])>) -> TypeId {
        self.types.push(Stated { shape, parts, graded: None });
        TypeId(self.types.len() as u32 - 1)
    }

    fn resolve_shapes(&mut self) -> Solved<()> {
        (0..self.subtypes.len()).try_for_each(|at| self.skeleton(self.subtypes[at].0, self.subtypes[at].2).map(drop))
    }

    fn skeleton(&mut self, ty: TypeId, span: Span) -> Solved<Type> {
        let mut invent = |store: &mut Store, _| -> Result<Type, Refusal> {
            self.invented += 1;
            let name = Name::new(&self.invented.to_string());
            store.make_type(TypeNode::Abstract(Abstract { name, class: UNCONSTRAINED }))
        };
        let resolved = self.shapes.resolve(&mut self.store, self.types[ty.0 as usize].shape, &mut invent);
        Ok(resolved.map_err(|unresolved| match unresolved {
            Unresolved::Infinite => Diagnostic::new(span, "this expression has no finite type")
                .help("a function cannot be applied to itself, and a pair cannot hold itself"),
            Unresolved::Refused(_) => too_many_nodes(span),
        })?)
    }

    /// The shape that unification found, with effects of this type's own.
    fn graded(&mut self, ty: TypeId, span: Span) -> Solved<Graded> {
        let graded = match self.types[ty.0 as usize] {
            Stated { graded: Some(graded), .. } => graded,
            Stated { parts: Some((former, parts)), .. } => {
                let [first, second] = parts.map(|part| deep(|| self.graded(part.ty, span)).map(|ty| (part.effect, ty)));
                let form = |former, slot, parts| self.graded.form(&mut self.store, former, slot, parts);
                encode(former, [first?, second?], form).map_err(|_| too_many_nodes(span))?
            }
            _ => self.skeleton(ty, span).map(|skeleton| self.graded.unknown(&self.store, skeleton))?,
        };
        self.types[ty.0 as usize].graded = Some(graded);
        Ok(graded)
    }
}

fn too_many_nodes(span: Span) -> Diagnostic {
    Diagnostic::new(
        span,
        format!("the source types here are larger than the limit of {MAX_EXPANDED_NODES} nodes in all"),
    )
}

/// The core type that stands for a source former over these parts, each with its effect.
fn encode<T: Copy, E>(
    former: Former,
    parts: [(Slot, T); 2],
    mut form: impl FnMut(core::Former, Slot, [T; 2]) -> Result<T, E>,
) -> Result<T, E> {
    let [first, second] = parts.map(|(effect, ty)| form(core::Former::Returner, effect, [ty; 2]));
    let mut plain = |former, parts| form(former, Slot::UNIT, parts);
    let first = plain(core::Former::Thunk, [first?; 2])?;
    if former == Former::Function {
        let function = plain(core::Former::Function, [first, second?])?;
        return plain(core::Former::Thunk, [function; 2]);
    }
    let second = plain(core::Former::Thunk, [second?; 2])?;
    plain(if former == Former::Product { core::Former::Product } else { core::Former::Sum }, [first, second])
}

/// A core type in a message, as the source type that it stands for. It has few nodes.
fn decode(ty: &syntax::Type) -> syntax::Type {
    match ty.kind() {
        TypeKind::Thunk(inner) | TypeKind::Returner(_, inner) => decode(inner),
        TypeKind::Function(from, to) => TypeKind::Function(decode(from), decode(to)).into(),
        TypeKind::Product(first, second) => TypeKind::Product(decode(first), decode(second)).into(),
        TypeKind::Sum(first, second) => TypeKind::Sum(decode(first), decode(second)).into(),
        _ => ty.clone(),
    }
}
