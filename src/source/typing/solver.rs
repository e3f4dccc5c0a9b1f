//! Constraints between source types and between effects, and their solution.
//!
//! Subtypes have one shape, so shapes are unified first. Only then is each constraint taken apart
//! into flows between effects.

use crate::kernel::Effects;
use crate::name::Name;
use crate::source::language::{Effectful, Former, MAX_SOURCE_TYPE_SIZE, Ty, too_large};
use crate::source::semantics::Strategy;
use crate::stack::deep;
use crate::syntax::{self, Diagnostic, Span, TypeClass, TypeKind};

/// Types that double in size can ask for more nodes than any machine has.
const MAX_EXPANDED_NODES: usize = 4_000_000;
const SHOWN_DEPTH: usize = 6;

pub(crate) type Solved<T> = Result<T, Box<Diagnostic>>;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct TypeId(usize);

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct EffectId(usize);

#[derive(Clone, Copy)]
pub(crate) struct Typed {
    pub(crate) effect: EffectId,
    pub(crate) ty: TypeId,
}

#[derive(Clone)]
enum Shape {
    Unknown,
    Leaf(Ty),
    Formed(Former, [Typed; 2]),
}

pub(crate) struct Solver {
    top: Effects,
    shapes: Vec<Shape>,
    /// Union-find over types that have one shape.
    leaders: Vec<TypeId>,
    subtypes: Vec<(TypeId, TypeId, Span)>,
    /// The least and the greatest that each effect can be.
    ranges: Vec<(Effects, Effects)>,
    flows: Vec<(EffectId, EffectId, Span)>,
    /// Types that nothing constrains, in the order in which they were named.
    unconstrained: Vec<TypeId>,
}

impl EffectId {
    pub(crate) const PURE: Self = Self(0);
}

impl Solver {
    pub(crate) fn new(top: Effects) -> Self {
        let ranges = vec![(Effects::NONE, Effects::NONE)];
        Self { top, shapes: vec![], leaders: vec![], subtypes: vec![], ranges, flows: vec![], unconstrained: vec![] }
    }

    pub(crate) fn effect_between(&mut self, least: Effects, greatest: Effects) -> EffectId {
        self.ranges.push((least, greatest));
        EffectId(self.ranges.len() - 1)
    }

    pub(crate) fn unknown(&mut self) -> Typed {
        Typed { effect: self.effect_between(Effects::NONE, self.top), ty: self.add(Shape::Unknown) }
    }

    pub(crate) fn formed(&mut self, former: Former, parts: [Typed; 2]) -> TypeId {
        self.add(Shape::Formed(former, parts))
    }

    pub(crate) fn known_type(&mut self, ty: &Ty) -> TypeId {
        let shape = match ty {
            Ty::Formed(former, parts) => Shape::Formed(*former, parts.each_ref().map(|part| deep(|| self.known(part)))),
            leaf => Shape::Leaf(leaf.clone()),
        };
        self.add(shape)
    }

    pub(crate) fn known(&mut self, typed: &Effectful) -> Typed {
        Typed { effect: self.effect_between(typed.effects, typed.effects), ty: self.known_type(&typed.ty) }
    }

    pub(crate) fn flow(&mut self, from: EffectId, into: EffectId, span: Span) {
        if from != EffectId::PURE {
            self.flows.push((from, into, span));
        }
    }

    pub(crate) fn subtype(&mut self, found: TypeId, expected: TypeId, span: Span) -> Solved<()> {
        if !self.unify(found, expected) {
            self.require_finite()?;
            let (expected, found) = (self.show(expected), self.show(found));
            return Err(Diagnostic::new(span, format!("expected the source type `{expected}`, found `{found}`")).into());
        }
        self.subtypes.push((found, expected, span));
        Ok(())
    }

    /// Finds the effects. Those that the context of `exposed` supplies are made as large as they can be,
    /// and then the rest as small.
    pub(crate) fn solve(&mut self, exposed: &[Typed]) -> Solved<()> {
        self.require_finite()?;
        let constraints = std::mem::take(&mut self.subtypes);
        let limit = self.shapes.len() + MAX_EXPANDED_NODES;
        constraints.into_iter().try_for_each(|(found, expected, span)| self.relate(found, expected, span, limit))?;
        self.propagate(false);
        if let Some(error) = self.flows.iter().find_map(|&flow| self.overflow(flow)) {
            return Err(error.into());
        }
        self.propagate(true);
        exposed.iter().for_each(|typed| self.raise_inputs(typed.ty, false, &mut 0));
        self.propagate(false);
        Ok(())
    }

    pub(crate) fn effects(&self, effect: EffectId) -> Effects {
        self.ranges[effect.0].0
    }

    /// A solved type. `uniform` replaces every effect in it.
    pub(crate) fn read(
        &mut self,
        typed: Typed,
        strategy: Strategy,
        uniform: Option<Effects>,
        span: Span,
    ) -> Solved<Effectful> {
        self.read_within(typed, strategy, uniform, &mut 0).ok_or_else(|| too_large(span).into())
    }

    fn read_within(
        &mut self,
        typed: Typed,
        strategy: Strategy,
        uniform: Option<Effects>,
        size: &mut usize,
    ) -> Option<Effectful> {
        *size += 1;
        let ty = match self.own_shape(typed.ty) {
            _ if *size > MAX_SOURCE_TYPE_SIZE => return None,
            Shape::Unknown => Ty::Abstract(self.name(typed.ty), TypeClass::Value),
            Shape::Leaf(leaf) => leaf,
            Shape::Formed(former, [first, second]) => {
                let mut read = |part| deep(|| self.read_within(part, strategy, uniform, size));
                Ty::formed(strategy, former, [read(first)?, read(second)?])
            }
        };
        Some(ty.with(uniform.unwrap_or(self.effects(typed.effect))))
    }

    fn add(&mut self, shape: Shape) -> TypeId {
        let id = TypeId(self.shapes.len());
        self.shapes.push(shape);
        self.leaders.push(id);
        id
    }

    fn leader(&mut self, mut ty: TypeId) -> TypeId {
        while self.leaders[ty.0] != ty {
            self.leaders[ty.0] = self.leaders[self.leaders[ty.0].0];
            ty = self.leaders[ty.0];
        }
        ty
    }

    fn unify(&mut self, one: TypeId, other: TypeId) -> bool {
        let (one, other) = (self.leader(one), self.leader(other));
        match (self.shapes[one.0].clone(), self.shapes[other.0].clone()) {
            _ if one == other => {}
            (Shape::Unknown, _) => self.leaders[one.0] = other,
            (_, Shape::Unknown) => self.leaders[other.0] = one,
            (Shape::Leaf(this), Shape::Leaf(that)) => return this == that,
            (Shape::Formed(this, these), Shape::Formed(that, those)) if this == that => {
                // Joining them first ends the descent into a cyclic type. A failure parts them again, to be shown.
                self.leaders[one.0] = other;
                if !deep(|| self.unify(these[0].ty, those[0].ty) && self.unify(these[1].ty, those[1].ty)) {
                    self.leaders[one.0] = one;
                    return false;
                }
            }
            _ => return false,
        }
        true
    }

    fn require_finite(&mut self) -> Solved<()> {
        let mut visited = vec![None; self.shapes.len()];
        let cyclic =
            (0..self.subtypes.len()).find(|&constraint| !self.is_finite(self.subtypes[constraint].0, &mut visited));
        let Some(constraint) = cyclic else { return Ok(()) };
        let error = Diagnostic::new(self.subtypes[constraint].2, "this expression has no finite type");
        Err(error.help("a function cannot be applied to itself, and a pair cannot hold itself").into())
    }

    /// `visited` holds whether each type is finite, which it is not while it is being visited.
    fn is_finite(&mut self, ty: TypeId, visited: &mut [Option<bool>]) -> bool {
        let ty = self.leader(ty);
        let Shape::Formed(_, parts) = self.shapes[ty.0] else { return true };
        if visited[ty.0].is_none() {
            visited[ty.0] = Some(false);
            visited[ty.0] = Some(parts.iter().all(|part| deep(|| self.is_finite(part.ty, visited))));
        }
        visited[ty.0] == Some(true)
    }

    /// The shape that unification found, with effects of this type's own.
    fn own_shape(&mut self, ty: TypeId) -> Shape {
        if let Shape::Unknown = self.shapes[ty.0] {
            let leader = self.leader(ty);
            let mut shape = self.shapes[leader.0].clone();
            if let Shape::Formed(_, parts) = &mut shape {
                for part in parts {
                    let own = self.unknown();
                    self.leaders[own.ty.0] = part.ty;
                    *part = own;
                }
            }
            self.shapes[ty.0] = shape;
        }
        self.shapes[ty.0].clone()
    }

    fn relate(&mut self, narrow: TypeId, wide: TypeId, span: Span, limit: usize) -> Solved<()> {
        let (Shape::Formed(former, these), Shape::Formed(_, those)) = (self.own_shape(narrow), self.own_shape(wide))
        else {
            return Ok(());
        };
        if self.shapes.len().max(self.flows.len()) > limit {
            let message =
                format!("the source types here are larger than the limit of {MAX_EXPANDED_NODES} nodes in all");
            return Err(Diagnostic::new(span, message).into());
        }
        for (position, (this, that)) in these.into_iter().zip(those).enumerate() {
            let (less, more) = if former.is_contravariant(position) { (that, this) } else { (this, that) };
            self.flows.push((less.effect, more.effect, span));
            deep(|| self.relate(less.ty, more.ty, span, limit))?;
        }
        Ok(())
    }

    /// Raises least effects along the flows, or lowers greatest effects against them.
    fn propagate(&mut self, backwards: bool) {
        let ends =
            |&(from, into, _): &(EffectId, EffectId, Span)| if backwards { (into.0, from.0) } else { (from.0, into.0) };
        let mut edges: Vec<(usize, usize)> = self.flows.iter().map(ends).collect();
        edges.sort_unstable();
        let mut pending: Vec<usize> = (0..self.ranges.len()).collect();
        while let Some(origin) = pending.pop() {
            let first = edges.partition_point(|edge| edge.0 < origin);
            for &(_, target) in edges[first..].iter().take_while(|edge| edge.0 == origin) {
                let (given, (least, greatest)) = (self.ranges[origin], self.ranges[target]);
                let range =
                    if backwards { (least, greatest & given.1) } else { (least | (given.0 & greatest), greatest) };
                if range != self.ranges[target] {
                    self.ranges[target] = range;
                    pending.push(target);
                }
            }
        }
    }

    fn overflow(&self, (from, into, span): (EffectId, EffectId, Span)) -> Option<Diagnostic> {
        let allowed = self.ranges[into.0].1;
        let excess = self.effects(from).without(allowed).names().next()?;
        let allowed = allowed.names().collect::<Vec<_>>().join(", ");
        let error = Diagnostic::new(
            span,
            format!("this may have the effect `{excess}`, where its type allows only `<{allowed}>`"),
        );
        Some(error.help("a type without `<...>` may have every effect in use; narrow this one, or widen the other"))
    }

    fn raise_inputs(&mut self, ty: TypeId, is_input: bool, size: &mut usize) {
        *size += 1;
        let Shape::Formed(former, parts) = self.own_shape(ty) else { return };
        for (position, part) in parts.into_iter().enumerate() {
            let is_input = is_input != former.is_contravariant(position);
            if is_input {
                self.ranges[part.effect.0].0 = self.ranges[part.effect.0].1;
            }
            if *size <= MAX_SOURCE_TYPE_SIZE {
                deep(|| self.raise_inputs(part.ty, is_input, size));
            }
        }
    }

    /// The subscript keeps these names apart from those that scripts declare.
    fn name(&mut self, ty: TypeId) -> Name {
        let leader = self.leader(ty);
        let position = self.unconstrained.iter().position(|&known| known == leader).unwrap_or_else(|| {
            self.unconstrained.push(leader);
            self.unconstrained.len() - 1
        });
        Name::new(&format!("{}₀{}", char::from(b'A' + (position % 26) as u8), "'".repeat(position / 26)))
    }

    fn show(&mut self, ty: TypeId) -> String {
        syntax::print_type(&self.outline(ty, SHOWN_DEPTH))
    }

    fn outline(&mut self, ty: TypeId, depth: usize) -> syntax::Type {
        let ty = self.leader(ty);
        let named = |name| TypeKind::Named(Name::new(name));
        syntax::Type::from(match self.shapes[ty.0].clone() {
            Shape::Unknown => named("_"),
            Shape::Leaf(leaf) => named(leaf.key()),
            Shape::Formed(..) if depth == 0 => named("…"),
            Shape::Formed(former, [first, second]) => {
                former.surface(self.outline(first.ty, depth - 1), self.outline(second.ty, depth - 1))
            }
        })
    }
}
