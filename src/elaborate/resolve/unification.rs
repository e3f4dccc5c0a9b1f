//! Unification of types without their effects.

use super::former::Former;
use crate::kernel::{Effects, Refusal, Sort, Store, Type, TypeNode};
use crate::name::Name;
use crate::syntax::{self, TypeKind};

/// A skeleton that may be partly unknown.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Shape {
    Known(Type),
    /// A position in `Shapes::nodes`.
    Node(u32),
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

    /// The parts of a shape that is known to have this former.
    pub(in crate::elaborate) fn parts(&mut self, store: &Store, shape: Shape, former: Former) -> Option<[Shape; 2]> {
        let node = self.root(shape).1;
        self.view(store, node).filter(|&(found, _)| found == former).map(|(_, parts)| parts)
    }

    /// The labels of a shape that is known to be a labelled product.
    pub(in crate::elaborate) fn labels(&mut self, store: &Store, shape: Shape) -> Option<Name> {
        let [first, _] = self.parts(store, shape, Former::With)?;
        let [from, _] = self.parts(store, first, Former::Function)?;
        let Node::Known(ty) = self.root(from).1 else { return None };
        if let TypeNode::Labels(labels) = store.type_node(ty) { Some(labels) } else { None }
    }

    pub(in crate::elaborate) fn is_unknown(&mut self, shape: Shape) -> bool {
        matches!(self.root(shape).1, Node::Unknown(_))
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
                former.surface(store, None, former.parts(|at| self.surface(store, parts[at], budget)))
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
