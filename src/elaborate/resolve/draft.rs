//! A declaration on its way to core terms: what the three passes share.

use super::decision::Matching;
use super::labelled::Selection;
use super::messages::gaps::Gaps;
use super::unification::{Shape, Shapes, Unresolved};
use crate::elaborate::scope::Def;
use crate::elaborate::scope::written_type::{Declared, TypeReader, collect_abstract};
use crate::elaborate::{Errors, View};
use crate::kernel::{Abstract, Class, Meta, MetaId, Op, Refusal, Sort, Store, Term, Type, TypeNode};
use crate::name::Name;
use crate::syntax::{self, Diagnostic, Span};
use rustc_hash::FxHashMap;

use std::sync::Arc;

/// More errors than this in one declaration are mostly echoes.
pub(super) const MAX_ERRORS: usize = 20;

#[derive(Clone, Copy, Debug)]
pub(in crate::elaborate) struct NodeId(pub(in crate::elaborate) u32);

pub(in crate::elaborate) struct Node {
    pub(in crate::elaborate) form: Form,
    /// Where its children end in `Draft::children`. They start where those of the node before it end.
    children_end: u32,
    /// The first variable that it binds. A `case` also binds the next.
    pub(in crate::elaborate) local: u32,
    pub(in crate::elaborate) span: Span,
    pub(in crate::elaborate) shape: Shape,
}

#[derive(Clone, Copy)]
pub(in crate::elaborate) enum Form {
    /// A core former. Any annotation on it is a placeholder.
    Core(Op),
    Local(u32),
    /// A metavariable, by its position in `Draft::signatures`.
    Variable(u32),
    /// By its position in `Draft::uses`.
    Def(u32),
    /// By its position in `Draft::ascriptions`.
    Ascribe(u32),
    /// A labelled part, by its position in `Draft::selections`.
    Select(u32),
    /// A `case` with patterns, by its position in `Draft::matches`. Its children are its subject and its arms.
    Match(u32),
    Let,
    Name,
    /// Stands for something that had an error.
    Missing,
}

/// A bound variable.
pub(in crate::elaborate) struct Local {
    pub(in crate::elaborate) name: Option<Name>,
    pub(in crate::elaborate) span: Span,
    pub(in crate::elaborate) shape: Shape,
    pub(in crate::elaborate) declared: Option<Box<Declared>>,
}

pub(in crate::elaborate) struct Signature {
    pub(in crate::elaborate) meta: Meta,
    /// Given in the third pass, when a property's own variables are known too.
    pub(in crate::elaborate) declared: Option<MetaId>,
    pub(in crate::elaborate) hole_names: Vec<Name>,
    pub(in crate::elaborate) holes: Vec<Declared>,
    pub(in crate::elaborate) ty: Declared,
    pub(in crate::elaborate) span: Span,
}

#[derive(Clone, Copy)]
pub(in crate::elaborate) enum Meaning {
    Local(u32),
    Variable(u32),
    /// A binder whose type had an error. Its uses may still say what that type is.
    Broken(Option<Shape>),
}

pub(in crate::elaborate) struct Draft<'a> {
    pub(in crate::elaborate) store: &'a mut Store,
    pub(in crate::elaborate) view: View<'a>,
    pub(in crate::elaborate) local_types: Vec<(Name, Type)>,
    pub(in crate::elaborate) shapes: Shapes,
    pub(in crate::elaborate) nodes: Vec<Node>,
    children: Vec<NodeId>,
    pub(in crate::elaborate) locals: Vec<Local>,
    pub(in crate::elaborate) signatures: Vec<Signature>,
    /// Each use of a definition, with the shapes of its abstract types.
    pub(in crate::elaborate) uses: Vec<(Arc<Def>, Vec<Shape>)>,
    pub(in crate::elaborate) ascriptions: Vec<Declared>,
    pub(in crate::elaborate) selections: Vec<Selection>,
    pub(in crate::elaborate) matches: Vec<Arc<Matching>>,
    pub(in crate::elaborate) gaps: Gaps,
    pub(in crate::elaborate) names: FxHashMap<Name, Meaning>,
    /// The abstract types that the declaration is polymorphic in, in order of appearance.
    pub(in crate::elaborate) abstracts: Vec<Type>,
    /// Each `need` and `to`, with the place of the computation that it binds.
    pub(in crate::elaborate) sites: Vec<(Term, Span)>,
    pub(in crate::elaborate) errors: Errors,
    pub(in crate::elaborate) warnings: Vec<Diagnostic>,
    pub(in crate::elaborate) failed: bool,

    invented: usize,
}

impl Form {
    /// Whether the child at this position sees a new variable.
    pub(in crate::elaborate) fn binds(self, position: usize) -> bool {
        match self {
            Form::Core(op) => op.binds(position) > 0,
            _ => matches!(self, Form::Let | Form::Name) && position == 1,
        }
    }
}

impl<'a> Draft<'a> {
    pub(in crate::elaborate) fn new(store: &'a mut Store, view: View<'a>) -> Self {
        Self {
            store,
            view,
            local_types: Vec::new(),
            shapes: Shapes::default(),
            nodes: Vec::new(),
            children: Vec::new(),
            locals: Vec::new(),
            signatures: Vec::new(),
            uses: Vec::new(),
            ascriptions: Vec::new(),
            selections: Vec::new(),
            matches: Vec::new(),
            gaps: Gaps::default(),
            names: FxHashMap::default(),
            abstracts: Vec::new(),
            sites: Vec::new(),
            errors: Vec::new(),
            warnings: Vec::new(),
            failed: false,

            invented: 0,
        }
    }

    pub(in crate::elaborate) fn node(&self, node: NodeId) -> &Node {
        &self.nodes[node.0 as usize]
    }

    #[inline]
    pub(in crate::elaborate) fn children(&self, node: NodeId) -> &[NodeId] {
        let start = (node.0 as usize).checked_sub(1).map_or(0, |before| self.nodes[before].children_end);
        &self.children[start as usize..self.node(node).children_end as usize]
    }

    pub(in crate::elaborate) fn span_of_child(&self, node: NodeId, position: usize) -> Span {
        self.node(self.children(node)[position]).span
    }

    /// Makes room for this many more nodes. Room that stays unused costs nothing, and growing by steps copies.
    pub(in crate::elaborate) fn reserve(&mut self, nodes: usize) {
        self.nodes.reserve(nodes);
        self.children.reserve(nodes);
        self.locals.reserve(nodes / 3);
    }

    #[inline]
    pub(in crate::elaborate) fn push(&mut self, form: Form, children: &[NodeId], span: Span, shape: Shape) -> NodeId {
        children.iter().for_each(|&child| self.children.push(child));
        self.nodes.push(Node { form, children_end: self.children.len() as u32, local: 0, span, shape });
        NodeId(self.nodes.len() as u32 - 1)
    }

    pub(in crate::elaborate) fn error(&mut self, error: Diagnostic) {
        self.failed = true;
        if self.errors.len() < MAX_ERRORS {
            self.errors.push(error);
        }
    }

    /// A node that fits anywhere, so that one mistake gives one error.
    pub(in crate::elaborate) fn missing(&mut self, span: Span) -> NodeId {
        self.failed = true;
        let shape = self.shapes.unknown(None);
        self.push(Form::Missing, &[], span, shape)
    }

    /// Ends the first pass.
    pub(in crate::elaborate) fn finish_resolving(&mut self) -> Result<(), Errors> {
        self.finish_selections();
        self.fill_gaps();
        if self.failed { Err(std::mem::take(&mut self.errors)) } else { Ok(()) }
    }

    pub(in crate::elaborate) fn read_type(&mut self, ty: &syntax::Type, sort: Option<Sort>) -> Option<Declared> {
        match (TypeReader { local: &self.local_types, ..TypeReader::new(self.view) }).read(self.store, ty, sort) {
            Ok(declared) => {
                collect_abstract(self.store, declared.skeleton, &mut self.abstracts);
                Some(declared)
            }
            Err(errors) => {
                self.failed = true;
                errors.into_iter().for_each(|error| self.error(error));
                None
            }
        }
    }

    /// The finished skeleton of a shape. What nothing constrains becomes a new abstract type.
    pub(in crate::elaborate) fn skeleton(&mut self, shape: Shape, span: Span) -> Result<Type, Diagnostic> {
        let Self { view, abstracts, invented, local_types, .. } = self;
        let mut invent = |store: &mut Store, sort: Sort| {
            let name = loop {
                *invented += 1;
                let name = Name::new(&format!("{}{invented}", if sort == Sort::Value { 'T' } else { 'S' }));
                if view.scope.types.find(usize::MAX, name).is_none()
                    && local_types.iter().all(|(local, _)| *local != name)
                {
                    break name;
                }
            };
            let top = view.language().algebra.reach();
            let class = if sort == Sort::Value { Class::Value(top) } else { Class::Computation(top) };
            store.make_type(TypeNode::Abstract(Abstract { name, class })).inspect(|&ty| abstracts.push(ty))
        };
        self.shapes.resolve(self.store, shape, &mut invent).map_err(|unresolved| match unresolved {
            Unresolved::Infinite => {
                Diagnostic::new(span, "this has no finite type: its type would have to contain itself")
                    .help("look for a variable that is applied to itself, or returned inside its own result")
            }
            Unresolved::Refused(refusal) => refused(span, refusal),
        })
    }
}

pub(in crate::elaborate) fn refused(span: Span, refusal: Refusal) -> Diagnostic {
    Diagnostic::new(span, refusal.to_string())
}
