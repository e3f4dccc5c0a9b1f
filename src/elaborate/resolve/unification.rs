//! Unification of types without their effects.

use crate::kernel::{Effects, Refusal, Sort, Store, Type, TypeNode};
use crate::name::Name;
use crate::stack::deep;
use crate::syntax::{self, TypeKind};

/// A skeleton that may be partly unknown.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Shape {
    Known(Type),
    /// A position in `Shapes::nodes`.
    Node(u32),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Former {
    Product,
    Sum,
    Thunk,
    Stack,
    Returner,
    Function,
    With,
    Cell,
}

#[derive(Clone, Copy)]
enum Node {
    Unknown(Option<Sort>),
    /// What a known shape is read as. No entry of `Shapes::nodes` is this.
    Known(Type),
    /// A former of one part has that part twice.
    Formed(Former, [Shape; 2]),
    Link(Shape),
    /// Being resolved: meeting it again means that it contains itself.
    Open,
}

pub(crate) enum Unresolved {
    Infinite,
    Refused(Refusal),
}

/// A message shows at most this many nodes of a type.
const SHOWN_NODES: u32 = 60;

#[derive(Default)]
pub(crate) struct Shapes {
    nodes: Vec<Node>,
    /// What the current unification has overwritten, so that a failure can show both types as they were.
    trail: Vec<(Shape, Node)>,
}

impl Former {
    pub(in crate::elaborate) fn of(node: TypeNode) -> Option<(Self, [Type; 2])> {
        Some(match node {
            TypeNode::Product(first, second) => (Self::Product, [first, second]),
            TypeNode::Sum(first, second) => (Self::Sum, [first, second]),
            TypeNode::Function(from, to) => (Self::Function, [from, to]),
            TypeNode::With(first, second) => (Self::With, [first, second]),
            TypeNode::Thunk(part) => (Self::Thunk, [part; 2]),
            TypeNode::Stack(part) => (Self::Stack, [part; 2]),
            TypeNode::Returner(_, part) => (Self::Returner, [part; 2]),
            TypeNode::Cell(part) => (Self::Cell, [part; 2]),
            _ => return None,
        })
    }

    pub(in crate::elaborate) fn node(self, effects: Effects, [first, second]: [Type; 2]) -> TypeNode {
        match self {
            Self::Product => TypeNode::Product(first, second),
            Self::Sum => TypeNode::Sum(first, second),
            Self::Function => TypeNode::Function(first, second),
            Self::With => TypeNode::With(first, second),
            Self::Thunk => TypeNode::Thunk(first),
            Self::Stack => TypeNode::Stack(first),
            Self::Returner => TypeNode::Returner(effects, first),
            Self::Cell => TypeNode::Cell(first),
        }
    }

    /// Applies `map` to each part's position, once for a former of one part.
    pub(in crate::elaborate) fn try_parts<T: Clone, E>(
        self,
        mut map: impl FnMut(usize) -> Result<T, E>,
    ) -> Result<[T; 2], E> {
        deep(|| {
            let first = map(0)?;
            let binary = matches!(self, Self::Product | Self::Sum | Self::Function | Self::With);
            let second = if binary { map(1)? } else { first.clone() };
            Ok([first, second])
        })
    }

    pub(in crate::elaborate) fn parts<T: Clone>(self, mut map: impl FnMut(usize) -> T) -> [T; 2] {
        let Ok(parts) = self.try_parts(|position| Ok::<T, std::convert::Infallible>(map(position)));
        parts
    }

    pub(in crate::elaborate) fn surface(
        self,
        effects: Option<Vec<String>>,
        [first, second]: [syntax::Type; 2],
    ) -> syntax::Type {
        let named = |names: Vec<String>| names.iter().map(|name| syntax::Ident::new(Name::new(name))).collect();
        syntax::Type::from(match self {
            Self::Sum if matches!((first.kind(), second.kind()), (TypeKind::Unit, TypeKind::Unit)) => TypeKind::Bool,
            Self::Product => TypeKind::Product(first, second),
            Self::Sum => TypeKind::Sum(first, second),
            Self::Function => TypeKind::Function(first, second),
            Self::With => TypeKind::With(first, second),
            Self::Thunk => TypeKind::Thunk(first),
            Self::Stack => TypeKind::Stack(first),
            Self::Returner => TypeKind::Returner(effects.map(named), first),
            Self::Cell => return first,
        })
    }

    fn sort(self) -> Sort {
        match self {
            Self::Product | Self::Sum | Self::Thunk | Self::Stack => Sort::Value,
            Self::Returner | Self::Function | Self::With => Sort::Computation,
            Self::Cell => Sort::Label,
        }
    }

    fn part_sort(self, position: usize) -> Sort {
        match (self, position) {
            (Self::Thunk | Self::Stack | Self::With, _) | (Self::Function, 1) => Sort::Computation,
            _ => Sort::Value,
        }
    }
}

impl Shapes {
    pub(crate) fn unknown(&mut self, sort: Option<Sort>) -> Shape {
        self.push(Node::Unknown(sort))
    }

    pub(crate) fn formed(&mut self, former: Former, parts: [Shape; 2]) -> Shape {
        self.push(Node::Formed(former, parts))
    }

    /// The skeleton with `by` in place of the abstract types `variables`.
    pub(in crate::elaborate) fn instantiated(
        &mut self,
        store: &Store,
        skeleton: Type,
        variables: &[Type],
        by: &[Shape],
    ) -> Shape {
        if let Some(position) = variables.iter().position(|&variable| variable == skeleton) {
            return by[position];
        }
        match Former::of(store.type_node(skeleton)) {
            Some((former, parts)) if store.is_polymorphic(skeleton) => {
                let parts = former.parts(|position| self.instantiated(store, parts[position], variables, by));
                self.formed(former, parts)
            }
            _ => Shape::Known(skeleton),
        }
    }

    #[inline]
    pub(in crate::elaborate) fn sort(&mut self, store: &Store, shape: Shape) -> Option<Sort> {
        match self.root(shape).1 {
            Node::Known(skeleton) => Some(store.sort(skeleton)),
            Node::Formed(former, _) => Some(former.sort()),
            Node::Unknown(sort) => sort,
            Node::Link(_) | Node::Open => None,
        }
    }

    /// Gives the shape this sort, if it can have it.
    pub(in crate::elaborate) fn require_sort(&mut self, store: &Store, shape: Shape, sort: Sort) -> bool {
        if let (root, Node::Unknown(None)) = self.root(shape) {
            self.set(root, Node::Unknown(Some(sort)));
        }
        self.sort(store, shape) == Some(sort)
    }

    /// The parts of a shape that has, or can be given, this former.
    pub(in crate::elaborate) fn open(&mut self, store: &Store, shape: Shape, former: Former) -> Option<[Shape; 2]> {
        let (root, node) = self.root(shape);
        match node {
            Node::Unknown(sort) if sort.is_none_or(|sort| sort == former.sort()) => {
                let parts = former.parts(|position| self.unknown(Some(former.part_sort(position))));
                self.set(root, Node::Formed(former, parts));
                Some(parts)
            }
            _ => self.view(store, node).filter(|&(found, _)| found == former).map(|(_, parts)| parts),
        }
    }

    /// Makes the two the same, or changes nothing. A shape may come to contain itself, which `resolve` finds.
    pub(crate) fn unify(&mut self, store: &Store, one: Shape, other: Shape) -> bool {
        self.trail.clear();
        let unified = self.link(store, one, other);
        while !unified && let Some((shape, node)) = self.trail.pop() {
            self.set(shape, node);
        }
        self.trail.clear();
        unified
    }

    /// The finished skeleton. `invent` gives the abstract type for a part that nothing constrains.
    pub(crate) fn resolve(
        &mut self,
        store: &mut Store,
        shape: Shape,
        invent: &mut dyn FnMut(&mut Store, Sort) -> Result<Type, Refusal>,
    ) -> Result<Type, Unresolved> {
        let (root, node) = self.root(shape);
        let skeleton = match node {
            Node::Known(skeleton) => return Ok(skeleton),
            Node::Open | Node::Link(_) => return Err(Unresolved::Infinite),
            Node::Unknown(sort) => invent(store, sort.unwrap_or(Sort::Value)),
            Node::Formed(former, parts) => {
                self.set(root, Node::Open);
                let parts = former.try_parts(|position| self.resolve(store, parts[position], invent))?;
                store.make_type(former.node(Effects::NONE, parts))
            }
        };
        let skeleton = skeleton.map_err(Unresolved::Refused)?;
        self.set(root, Node::Link(Shape::Known(skeleton)));
        Ok(skeleton)
    }

    /// The type as far as it is known, with `_` for the rest.
    pub(in crate::elaborate) fn show(&mut self, store: &Store, shape: Shape) -> String {
        syntax::print_type(&self.outline(store, shape))
    }

    pub(crate) fn outline(&mut self, store: &Store, shape: Shape) -> syntax::Type {
        self.surface(store, shape, &mut { SHOWN_NODES })
    }

    fn surface(&mut self, store: &Store, shape: Shape, budget: &mut u32) -> syntax::Type {
        let node = self.root(shape).1;
        *budget = budget.saturating_sub(1);
        match (self.view(store, node), node) {
            (Some(_), _) if *budget == 0 => TypeKind::Named(Name::new("…")).into(),
            (Some((former, parts)), _) => {
                former.surface(None, former.parts(|at| self.surface(store, parts[at], budget)))
            }
            (None, Node::Known(skeleton)) => crate::elaborate::readback::types::leaf_type(store, skeleton),
            (None, _) => TypeKind::Named(Name::new("_")).into(),
        }
    }

    fn link(&mut self, store: &Store, one: Shape, other: Shape) -> bool {
        let ((one, one_node), (other, other_node)) = (self.root(one), self.root(other));
        match (one_node, other_node) {
            _ if one == other => true,
            (Node::Known(one), Node::Known(other)) => one == other,
            (Node::Unknown(sort), _) if sort.is_none() || sort == self.sort(store, other) => self.redirect(one, other),
            (Node::Unknown(_), Node::Unknown(None)) => self.redirect(other, one),
            (Node::Unknown(_), _) => false,
            (_, Node::Unknown(_)) | (Node::Known(_), _) => self.link(store, other, one),
            _ => match (self.view(store, one_node), self.view(store, other_node)) {
                (Some((former, these)), Some((same, those))) if former == same => {
                    // Linking first keeps shared and cyclic shapes from being walked twice.
                    self.redirect(one, other);
                    let linked = |at: usize| self.link(store, these[at], those[at]).then_some(()).ok_or(());
                    former.try_parts(linked).is_ok()
                }
                _ => false,
            },
        }
    }

    fn redirect(&mut self, from: Shape, to: Shape) -> bool {
        self.trail.push((from, self.get(from)));
        self.set(from, Node::Link(to));
        true
    }

    fn view(&self, store: &Store, node: Node) -> Option<(Former, [Shape; 2])> {
        match node {
            Node::Formed(former, parts) => Some((former, parts)),
            Node::Known(skeleton) => {
                let (former, parts) = Former::of(store.type_node(skeleton))?;
                Some((former, parts.map(Shape::Known)))
            }
            _ => None,
        }
    }

    #[inline]
    fn root(&mut self, mut shape: Shape) -> (Shape, Node) {
        while let Node::Link(next) = self.get(shape) {
            // Halving the path is safe only where nothing may have to be undone.
            if let (Node::Link(further), true) = (self.get(next), self.trail.is_empty()) {
                self.set(shape, Node::Link(further));
            }
            shape = next;
        }
        (shape, self.get(shape))
    }

    #[inline]
    fn get(&self, shape: Shape) -> Node {
        match shape {
            Shape::Known(skeleton) => Node::Known(skeleton),
            Shape::Node(position) => self.nodes[position as usize],
        }
    }

    fn set(&mut self, shape: Shape, node: Node) {
        if let Shape::Node(position) = shape {
            self.nodes[position as usize] = node;
        }
    }

    fn push(&mut self, node: Node) -> Shape {
        self.nodes.push(node);
        Shape::Node(self.nodes.len() as u32 - 1)
    }
}
