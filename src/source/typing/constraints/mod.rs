//! Constraints between source types, put to the solver of the core language.
//!
//! Shapes are unified at once. Subtyping waits until they are all known, and then becomes flows between effects.

mod solution;

use super::encoding::{decode, encode, tag};
use crate::elaborate::Algebra;
use crate::elaborate::solver::{self as core, Cause, Graded, GradedTypes, Shape, Shapes, Slot, Unresolved};
use crate::kernel::{Abstract, Class, Effects, Refusal, Sort, Store, Type, TypeNode};
use crate::name::Name;
use crate::source::language::{DataType, Effectful, Former, Ty};
use crate::stack::deep;
use crate::syntax::{self, Diagnostic, Span, TypeClass};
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

type Chosen = FxHashMap<Name, TypeId>;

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
    parts: Option<Parts>,
    graded: Option<Graded>,
}

#[derive(Clone, Copy)]
enum Parts {
    Formed(Former, [Typed; 2]),
    /// Its tag, and the tuple of its arguments.
    Data([TypeId; 2]),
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
    /// The data types, by their tags.
    tags: FxHashMap<Name, DataType>,
}

impl Constraints {
    pub(super) fn new(top: Effects) -> Self {
        let (store, graded) = (Store::new(top), GradedTypes::new(&SETS));
        let (shapes, types, subtypes, invented, unconstrained, tags) = Default::default();
        Self { top, store, shapes, graded, types, subtypes, invented, unconstrained, tags }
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
        self.add(shape, Some(Parts::Formed(former, parts)))
    }

    /// Its parameter and its result, if it was stated as a function type.
    pub(super) fn function(&self, ty: TypeId) -> Option<[Typed; 2]> {
        if let Some(Parts::Formed(Former::Function, parts)) = self.types[ty.0 as usize].parts {
            Some(parts)
        } else {
            None
        }
    }

    pub(super) fn data(&mut self, data: &DataType, arguments: &[Typed]) -> TypeId {
        let name = tag(data);
        self.tags.insert(name, data.clone());
        let [tag, unit] = [Ty::Abstract(name, TypeClass::Value), Ty::Unit].map(|ty| self.known_type(&ty));
        let pair = |ty, &first: &Typed| self.formed(Former::Product, [first, Typed { effect: Slot::UNIT, ty }]);
        let parts = [tag, arguments.iter().rev().fold(unit, pair)];
        let shape = self.shapes.formed(core::Former::Sum, parts.map(|part| self.types[part.0 as usize].shape));
        self.add(shape, Some(Parts::Data(parts)))
    }

    pub(super) fn known_type(&mut self, ty: &Ty) -> TypeId {
        self.instance_type(ty, None)
    }

    /// With `chosen`, each abstract type stands for an unknown one, which is noted there.
    pub(super) fn instance(&mut self, typed: &Effectful, chosen: Option<&mut Chosen>) -> Typed {
        let effect = self.known_effect(typed.effects, Cause::Annotation(Span::default()));
        Typed { effect, ty: deep(|| self.instance_type(&typed.ty, chosen)) }
    }

    fn instance_type(&mut self, ty: &Ty, mut chosen: Option<&mut Chosen>) -> TypeId {
        let leaf = match *ty {
            Ty::Formed(former, ref parts) => {
                let parts = parts.each_ref().map(|part| self.instance(part, chosen.as_deref_mut()));
                return self.formed(former, parts);
            }
            Ty::Data(ref own) => {
                let arguments: Vec<Typed> =
                    own.1.iter().map(|part| self.instance(part, chosen.as_deref_mut())).collect();
                return self.data(&own.0, &arguments);
            }
            Ty::Abstract(name, _) if let Some(chosen) = chosen => {
                return *chosen.entry(name).or_insert_with(|| self.unknown().ty);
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
        self.instance(typed, None)
    }

    pub(super) fn subtype(&mut self, found: TypeId, expected: TypeId, span: Span) -> Solved<()> {
        let shapes = [expected, found].map(|ty| self.types[ty.0 as usize].shape);
        if self.shapes.unify(&self.store, shapes[1], shapes[0]) {
            // A known shape is a base type, which has no effects to compare.
            if !shapes.iter().any(|shape| matches!(shape, Shape::Known(_))) {
                self.subtypes.push((found, expected, span));
            }
            return Ok(());
        }
        let [expected, found] = [expected, found].map(|ty| syntax::print_type(&self.outline(ty)));
        // A type that contains itself is the earlier fault.
        self.resolve_shapes()?;
        Err(Diagnostic::new(span, format!("expected the source type `{expected}`, found `{found}`")).into())
    }

    /// What is known so far of a type, without its effects.
    pub(super) fn outline(&mut self, ty: TypeId) -> syntax::Type {
        decode(&self.shapes.outline(&self.store, self.types[ty.0 as usize].shape))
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

    fn add(&mut self, shape: Shape, parts: Option<Parts>) -> TypeId {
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
            Stated { parts: Some(Parts::Data([tag, tuple])), .. } => {
                let parts = [self.graded(tag, span)?, deep(|| self.graded(tuple, span))?];
                self.graded
                    .form(&mut self.store, core::Former::Sum, Slot::UNIT, parts)
                    .map_err(|_| too_many_nodes(span))?
            }
            Stated { parts: Some(Parts::Formed(former, parts)), .. } => {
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
