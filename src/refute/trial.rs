//! One try at telling the two sides apart. Every metavariable and the context start as holes.

use super::candidate::{Candidate, Outer, constant};
use super::generate::draft::{Hole, Node, Part, Scope};
use super::generate::values::Generator;
use crate::kernel::{Effects, Instance, Law, MetaId, MetaKind, MetaRange, Op, Sort, Store, Term, Type, TypeNode};
use crate::machine::Code;
use crate::name::Name;

pub(super) struct Trial<'a> {
    pub(super) generator: Generator<'a>,
    law: &'a Law,
    /// The side that [`Node::Subject`] stands for.
    side: Term,
    bodies: Vec<Option<Node>>,
    outer: Vec<OuterDraft>,
    pub(super) scope: Scope,
    context: Node,
    program: Node,
}

/// A need cell or a stack that is bound around the context.
struct OuterDraft {
    name: Option<Name>,
    ty: Type,
    definition: Node,
    /// Where the definition of a stack takes its computation.
    head: Option<Node>,
}

/// A larger random body seldom meets a hypothesis, and is slow to test.
const LARGEST_UNDER_HYPOTHESES: u32 = 100;

impl<'a> Trial<'a> {
    pub(super) fn new(generator: Generator<'a>, law: &'a Law) -> Option<Self> {
        let (bodies, scope) = (vec![None; law.variables.iter().len()], Scope::default());
        let (context, program) = (Node::Subject, Node::Subject);
        let mut trial = Self { generator, law, side: law.left, bodies, outer: Vec::new(), scope, context, program };
        let answer = trial.choose_answer()?;
        if Effects::CONTROL.within(trial.generator.store.top()) {
            trial.bind_stacks(answer)?;
        }
        trial.bind_cells()?;
        trial.context = trial.surround_subject(answer)?;
        trial.program = trial.assemble()?;
        Some(trial)
    }

    /// The whole program, around this side.
    pub(super) fn program(&mut self, side: Term) -> Node {
        self.side = side;
        self.resolve(self.program)
    }

    /// For each hypothesis between values that has no variables of its own, a program that gives each side.
    pub(super) fn conditions(&mut self) -> Vec<[Node; 2]> {
        let Generator { store, draft, .. } = &mut self.generator;
        let is_plain = |given: &&Law| given.variables == MetaRange::NONE && store.sort(given.ty) == Sort::Value;
        let sides = self.law.premises.iter().filter(is_plain).map(|given| [given.left, given.right]);
        sides.map(|sides| sides.map(|side| draft.make(Op::Return, &[Node::Term(side)]))).collect()
    }

    /// Fills the holes that no run reached. That makes no difference to the sides, but may to the hypotheses.
    pub(super) fn complete(&mut self) -> Option<()> {
        let mut choices = self.generator.choices.take();
        self.generator.complete(self.context)?;
        if !self.law.premises.is_empty() {
            self.generator.choices = choices.take();
        }
        for position in 0..self.bodies.len() {
            let body = self.body(position)?;
            self.generator.complete(body)?;
        }
        self.generator.complete(self.program)
    }

    /// The completed trial, as terms that the kernel has typed.
    pub(super) fn into_candidate(mut self) -> Option<Candidate> {
        self.complete()?;
        let Generator { store, draft, setting, .. } = self.generator;
        let (mut outer, mut variables) = (Vec::new(), Vec::new());
        let mut taken: Vec<Name> = self.law.variables.iter().map(|meta| store.meta(meta).name).collect();
        for binding in &self.outer {
            let (kind, stem, head) = match (store.type_node(binding.ty), binding.head) {
                (TypeNode::Stack(takes), Some(head)) => {
                    (MetaKind::Term, "k", Some((head, Candidate::hole(store, takes)?)))
                }
                _ => (MetaKind::NeedVariable, "y", None),
            };
            let mut names = (1..).map(|number| Name::new(&format!("{stem}{number}")));
            let name = binding.name.or_else(|| names.find(|name| !taken.contains(name)))?;
            taken.push(name);
            let definition = draft.graft(store, binding.definition, 0, &variables, head)?;
            let variable = constant(store, name, kind, binding.ty)?;
            variables.push(variable);
            outer.push(Outer { variable, definition });
        }
        let mut instance = Instance { types: setting.types.clone(), ..Instance::default() };
        for (body, variable) in self.bodies.iter().zip(&setting.variables) {
            let body = draft.graft(store, (*body)?, variable.holes.len() as u32, &variables, None)?;
            if store.size(body) > LARGEST_UNDER_HYPOTHESES && !self.law.premises.is_empty() {
                return None;
            }
            instance.bodies.push(body);
        }
        let hole = Candidate::hole(store, setting.subject?)?;
        let context = draft.graft(store, self.context, 0, &variables, Some((Node::Subject, hole)))?;
        Some(Candidate { instance, outer, context })
    }

    /// The type of the whole program: `F nat`, through which everything can be seen, or the sides' own ground result.
    fn choose_answer(&mut self) -> Option<Type> {
        let store = &mut *self.generator.store;
        let mut own = self.generator.setting.subject?;
        while let TypeNode::Thunk(rest) | TypeNode::Function(_, rest) | TypeNode::With(rest, _) = store.type_node(own) {
            own = rest;
        }
        if let TypeNode::Returner(_, result) = store.type_node(own) {
            own = result;
        }
        let options = [(own, 0, 1), (Type::NAT, 1, 1)];
        let result = if store.is_ground(own) && own != Type::NAT { self.generator.among(&options)? } else { Type::NAT };
        self.generator.store.make_type(TypeNode::Returner(self.generator.store.top(), result)).ok()
    }

    /// Binds the empty stack, and then a stack of each type that a filling may need.
    fn bind_stacks(&mut self, answer: Type) -> Option<()> {
        let head = self.generator.draft.make(Op::Top, &[]);
        self.bind_stack(answer, head, head)?;
        for &takes in &self.generator.setting.stacks {
            let (at, top) = (Hole::new(answer, self.scope), self.generator.store.top());
            if self.generator.can_run(takes, at, top) {
                let head = self.generator.draft.make(Op::Top, &[]);
                let (call, result) = self.generator.spine(head, takes, at, top)?;
                let rest = self.generator.under(at, result);
                let rest = self.generator.draft.hole(rest);
                let definition = self.generator.draft.make(Op::To, &[call, rest]);
                self.bind_stack(takes, definition, head)?;
            }
        }
        Some(())
    }

    fn bind_stack(&mut self, takes: Type, definition: Node, head: Node) -> Option<()> {
        let ty = self.generator.store.make_type(TypeNode::Stack(takes)).ok()?;
        self.bind(OuterDraft { name: None, ty, definition, head: Some(head) });
        Some(())
    }

    /// Binds up to two need cells that the claim does not name, and then one for each of its need variables.
    fn bind_cells(&mut self) -> Option<()> {
        let weight = self.generator.style.outer.min(4);
        let more = [(false, 0, 2), (true, 1, weight)];
        while self.outer.len() < 2 && self.generator.may_allocate() && self.generator.among(&more)? {
            let ty = self.generator.need_type(Type::UNIT)?;
            self.bind_cell(None, ty);
        }
        for (meta, variable) in self.law.variables.iter().zip(&self.generator.setting.variables) {
            if variable.kind == MetaKind::NeedVariable {
                self.bind_cell(Some(self.generator.store.meta(meta).name), variable.ty);
            }
        }
        Some(())
    }

    fn bind_cell(&mut self, name: Option<Name>, ty: Type) {
        let definition = self.generator.draft.hole(Hole::new(ty, self.scope));
        self.bind(OuterDraft { name, ty, definition, head: None });
    }

    fn bind(&mut self, binding: OuterDraft) {
        self.scope = self.generator.draft.bind(self.generator.store, self.scope, binding.ty).as_outer();
        self.outer.push(binding);
    }

    /// The context: perhaps some writes, then the subject run once, then whatever looks at its result.
    fn surround_subject(&mut self, answer: Type) -> Option<Node> {
        let generator = &mut self.generator;
        let (at, top) = (Hole::new(answer, self.scope), generator.store.top());
        let ty = generator.setting.subject?;
        let (call, result) = if generator.can_run(ty, at, top) {
            generator.spine(Node::Subject, ty, at, top)?
        } else {
            (generator.draft.make(Op::Return, &[Node::Subject]), ty)
        };
        let returns_answer = generator.store.type_node(answer) == TypeNode::Returner(top, result);
        let mut context = call;
        if !returns_answer || generator.among(&[(false, 0, 1), (true, 1, 1)])? {
            let rest = generator.under(at, result);
            let rest = generator.draft.hole(rest);
            context = generator.draft.make(Op::To, &[call, rest]);
        }
        while Effects::WRITE.within(top) && generator.among(&[(false, 0, 2), (true, 1, 1)])? {
            let (cell, content) = generator.storage_cell()?;
            let value = generator.hole(at, content);
            context = generator.draft.make(Op::Write, &[cell, value, context]);
        }
        Some(context)
    }

    /// The context inside the outer bindings. [`Candidate::programs`] does the same with terms.
    fn assemble(&mut self) -> Option<Node> {
        let (draft, mut program) = (&mut *self.generator.draft, self.context);
        for (level, binding) in self.outer.iter().enumerate().rev() {
            let (Some(Node::Draft(head)), TypeNode::Stack(takes)) =
                (binding.head, self.generator.store.type_node(binding.ty))
            else {
                program = draft.make(Op::Need, &[binding.definition, program]);
                continue;
            };
            if level > 0 {
                let empty_stack = draft.make(Op::Var(level as u32, self.outer[0].ty), &[]);
                program = draft.make(Op::ChangeStack(takes), &[empty_stack, program]);
            }
            draft.parts[head as usize] = Part::made(Op::LetStack(takes), &[program]);
            program = binding.definition;
        }
        Some(program)
    }

    pub(super) fn body(&mut self, position: usize) -> Option<Node> {
        if self.bodies[position].is_none() {
            self.bodies[position] = Some(self.new_body(position)?);
        }
        self.bodies[position]
    }

    fn resolve(&self, node: Node) -> Node {
        if node == Node::Subject { Node::Term(self.side) } else { node }
    }
}

impl Code for Trial<'_> {
    type Node = Node;

    fn store(&self) -> &Store {
        self.generator.store
    }

    fn op(&mut self, node: Node) -> Option<Op> {
        match node {
            Node::Term(term) => Some(Store::op(self.generator.store, term)),
            Node::Draft(at) => self.generator.op(at),
            Node::Subject => None,
        }
    }

    fn child(&self, node: Node, position: usize) -> Node {
        match node {
            Node::Term(term) => Node::Term(self.store().children(term)[position]),
            Node::Draft(at) => self.resolve(self.generator.draft.parts[at as usize].child(position)),
            Node::Subject => Node::Subject,
        }
    }

    fn is_large(&self, node: Node) -> bool {
        matches!(node, Node::Term(term) if self.store().is_large(term))
    }

    fn term(&self, node: Node) -> Option<(Term, u32)> {
        if let Node::Term(term) = node { Some((term, self.scope.depth)) } else { None }
    }

    fn definition(&mut self, meta: MetaId) -> Option<(Node, u32)> {
        Some((self.body(self.law.variables.position(meta)?)?, self.scope.depth))
    }
}
