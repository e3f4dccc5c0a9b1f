//! Programs with holes. They live outside the store, so a trial that fails leaves nothing behind.

use crate::kernel::{Op, Store, Term, Type, TypeNode};
use crate::stack::deep;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use std::cell::{Cell, RefCell};
use std::rc::Rc;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Node {
    Term(Term),
    Draft(u32),
    /// Whichever side of the claim is running.
    Subject,
}

#[derive(Clone, Copy)]
pub(crate) enum Part {
    Hole(Hole),
    /// Of more than three children, the second is held, and the later ones follow it in the draft.
    Made {
        op: Op,
        children: [Node; 3],
        arity: u16,
    },
}

#[derive(Clone, Copy)]
pub(crate) struct Hole {
    pub(crate) ty: Type,
    pub(crate) scope: Scope,
    /// How many steps its computation has taken so far.
    pub(crate) steps: u32,
    /// A bit for each kind of operation among those steps.
    pub(crate) performed: u16,
    /// How many thunks and cells it is inside.
    pub(crate) nesting: u32,
}

/// What a hole may mention.
#[derive(Clone, Copy, Default)]
pub(crate) struct Scope {
    start: u32,
    end: u32,
    /// The number of binders around it.
    pub(crate) depth: u32,
    /// Levels below this are bound outside the claim.
    outer: u32,
    /// Levels below this are bound outside the innermost thunk.
    inherited: u32,
}

/// A variable, or a component of one.
#[derive(Clone, Copy)]
pub(crate) struct Entry {
    pub(crate) ty: Type,
    pub(crate) uses: u8,
    level: u32,
    whole: Type,
    /// After a leading 1, a bit for each projection: 0 for `fst`.
    path: u64,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Distance {
    Local,
    Inherited,
    Outer,
}

#[derive(Default)]
pub(crate) struct Draft {
    pub(crate) parts: Vec<Part>,
    entries: Vec<Entry>,
    /// Looks at a type or an entry since it was cleared.
    looks: Cell<u64>,
    /// The work of earlier drafts that has not been charged yet.
    owed: u64,
    /// Whether each type has a closed term that is built from its own constructors.
    pub(crate) buildable: RefCell<FxHashMap<Type, bool>>,
    pub(crate) bottomless: RefCell<FxHashMap<Type, bool>>,
    pub(crate) depths: RefCell<FxHashMap<Type, Depths>>,
}

/// How deep the least value of each of a data type's constructors is, and whether the type is recursive.
pub(crate) type Depths = (Rc<[Option<u32>]>, bool);

/// A draft that has taken more work than this is given up.
const MAX_WORK: u64 = 400_000;

/// The most components of one variable that are offered.
const MAX_COMPONENTS: usize = 125;

impl From<Term> for Node {
    fn from(term: Term) -> Self {
        Node::Term(term)
    }
}

impl Part {
    pub(crate) fn made(op: Op, given: &[Node]) -> Self {
        let mut children = [Node::Subject; 3];
        children.iter_mut().zip(given).for_each(|(held, &child)| *held = child);
        Part::Made { op, children, arity: given.len() as u16 }
    }

    pub(crate) fn child(self, position: usize) -> Node {
        match self {
            Part::Made { children: [_, Node::Draft(second), _], .. } if position > 2 => {
                Node::Draft(second + position as u32 - 1)
            }
            Part::Made { children, .. } => children[position],
            Part::Hole(_) => Node::Subject,
        }
    }

    pub(crate) fn children(self) -> impl DoubleEndedIterator<Item = Node> {
        let count = if let Part::Made { arity, .. } = self { arity.into() } else { 0 };
        (0..count).map(move |position| self.child(position))
    }
}

impl Hole {
    pub(crate) fn new(ty: Type, scope: Scope) -> Self {
        Self { ty, scope, steps: 0, performed: 0, nesting: 0 }
    }

    /// A hole for a computation that runs apart from this one.
    pub(crate) fn nested(self, ty: Type) -> Self {
        Self { nesting: self.nesting + 1, ..Self::new(ty, Scope { inherited: self.scope.depth, ..self.scope }) }
    }
}

impl Scope {
    /// The same variables, all taken as bound outside the claim.
    pub(crate) fn as_outer(self) -> Self {
        Self { outer: self.depth, inherited: self.depth, ..self }
    }

    /// Under one more binder, whose variable is not offered.
    pub(crate) fn past_binder(self) -> Self {
        Self { depth: self.depth + 1, ..self }
    }

    pub(crate) fn distance(self, entry: Entry) -> Distance {
        match entry.level {
            level if level < self.outer => Distance::Outer,
            level if level < self.inherited => Distance::Inherited,
            _ => Distance::Local,
        }
    }

    pub(crate) fn is_innermost(self, entry: Entry) -> bool {
        entry.level + 1 == self.depth
    }
}

impl Draft {
    pub(crate) fn clear(&mut self) {
        self.owed += self.work();
        self.looks.set(0);
        self.parts.clear();
        self.entries.clear();
    }

    /// Clears it, and gives the work that has gone into it since this was last asked.
    pub(crate) fn settle(&mut self) -> u64 {
        self.clear();
        std::mem::take(&mut self.owed)
    }

    /// Counts work that adds nothing to it, and says whether more may be done.
    pub(crate) fn look(&self, count: usize) -> bool {
        self.looks.set(self.looks.get() + count as u64);
        self.work() <= MAX_WORK
    }

    fn work(&self) -> u64 {
        (4 * self.parts.len() + self.entries.len() / 4) as u64 + self.looks.get() / 2
    }

    pub(crate) fn add(&mut self, part: Part) -> Node {
        self.parts.push(part);
        Node::Draft(self.parts.len() as u32 - 1)
    }

    pub(crate) fn make(&mut self, op: Op, children: &[Node]) -> Node {
        self.add(Part::made(op, children))
    }

    pub(crate) fn hole(&mut self, hole: Hole) -> Node {
        self.add(Part::Hole(hole))
    }

    pub(crate) fn entries(&self, scope: Scope) -> &[Entry] {
        &self.entries[scope.start as usize..scope.end as usize]
    }

    /// The scope under one more binder.
    pub(crate) fn bind(&mut self, store: &Store, scope: Scope, whole: Type) -> Scope {
        let start = if scope.end as usize == self.entries.len() { scope.start } else { self.copy(scope).start };
        let first = self.entries.len();
        self.entries.push(Entry { ty: whole, uses: 0, level: scope.depth, whole, path: 1 });
        let mut next = first;
        while let Some(&entry) = self.entries.get(next).filter(|_| self.entries.len() - first < MAX_COMPONENTS) {
            if let TypeNode::Product(fst, snd) = store.type_node(entry.ty) {
                self.entries.push(Entry { ty: fst, path: 2 * entry.path, ..entry });
                self.entries.push(Entry { ty: snd, path: 2 * entry.path + 1, ..entry });
            }
            next += 1;
        }
        Scope { start, end: self.entries.len() as u32, depth: scope.depth + 1, ..scope }
    }

    /// The entry at `position` as a term, and the scope in which it has been used once more.
    pub(crate) fn take(&mut self, scope: Scope, position: usize) -> (Node, Scope) {
        let after = self.copy(scope);
        let entry = &mut self.entries[after.start as usize + position];
        entry.uses = entry.uses.saturating_add(1);
        let part = self.mention(scope, position);
        (self.add(part), after)
    }

    pub(crate) fn mention(&mut self, scope: Scope, position: usize) -> Part {
        let entry = self.entries(scope)[position];
        let variable = Part::made(Op::Var(scope.depth - 1 - entry.level, entry.whole), &[]);
        (0..entry.path.ilog2()).rev().fold(variable, |pair, bit| {
            Part::made(if entry.path >> bit & 1 == 0 { Op::Fst } else { Op::Snd }, &[self.add(pair)])
        })
    }

    /// The term for a draft that has no hole left. It is `depth` binders inside those that `outer` names.
    /// The node `head.0` becomes the term `head.1`.
    pub(crate) fn graft(
        &self,
        store: &mut Store,
        node: Node,
        depth: u32,
        outer: &[Term],
        head: Option<(Node, Term)>,
    ) -> Option<Term> {
        let part = match (node, head) {
            (_, Some((place, term))) if place == node => return Some(term),
            (Node::Term(term), _) => return Some(term),
            (Node::Draft(at), _) => self.parts[at as usize],
            (Node::Subject, _) => return None,
        };
        let Part::Made { op, .. } = part else { return None };
        if let Op::Var(index, _) = op
            && index >= depth
        {
            return outer.iter().rev().nth((index - depth) as usize).copied();
        }
        let children = part.children().enumerate();
        let children = children.map(|(at, child)| deep(|| self.graft(store, child, depth + op.binds(at), outer, head)));
        let children = children.collect::<Option<SmallVec<[Term; 3]>>>()?;
        store.make(op, &children).ok()
    }

    fn copy(&mut self, scope: Scope) -> Scope {
        let start = self.entries.len() as u32;
        self.entries.extend_from_within(scope.start as usize..scope.end as usize);
        Scope { start, end: self.entries.len() as u32, ..scope }
    }
}
