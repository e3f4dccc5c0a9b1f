//! Where terms live. A [`Term`] can only come from [`Store::make`], which asks the typing rules, so every term is
//! well typed. The rest of this folder makes that quick, and holds no rule.

mod alike;
pub(super) mod context;
pub(super) mod declarations;
pub(super) mod fill;
mod substitute;
mod table;
mod type_table;

use super::recursion::definition::Extent;
use super::{Children, Context, Data, Definition, Effects, Op, Refusal, Term, Type, TypeNode};
use crate::name::Name;
use declarations::{Cell, Meta, MetaId, MetaKind, MetaRange};
use smallvec::SmallVec;
use std::num::NonZeroU32;
use std::sync::Arc;
use table::{Arena, Table, short_hash};
use type_table::TypeInfo;

pub(crate) const MAX_TERMS: usize = 16_000_000;

/// About what a program needs whose bindings use earlier ones.
const CONTEXT_NODES_PER_TERM: usize = 4;

/// Walking a term of at most this size again is quicker than remembering the result.
const SMALL: u32 = 48;

/// Cheap to clone once frozen, so that each claim can work in a store of its own.
#[derive(Clone)]
pub(crate) struct Store {
    top: Effects,
    /// The most that an annotation may allow: `top`, or more while a file with more effects is being read.
    pub(crate) widest: Effects,
    /// How many terms there may be. One substitution can double their number.
    capacity: usize,
    requests: usize,
    types: Table<TypeNode, TypeInfo>,
    contexts: Arena<context::Node>,
    terms: Table<(Op, Children), TermInfo>,
    metas: Table<u32, Meta>,
    cells: Arc<Vec<Cell>>,
    constants: Arc<Vec<MetaId>>,
    pub(super) data: Arc<Vec<Data>>,
    pub(super) definitions: Arc<Vec<Definition>>,
}

#[derive(Clone)]
struct TermInfo {
    ty: Type,
    free: Context,
    size: u32,
    /// A hash that ignores effect annotations.
    shape: u32,
    metas: MetaRange,
    operations: Effects,
    rigid: Effects,
    has_need: bool,
    is_inductive: bool,
    last_constant: u16,
    /// The first term whose newest child this is. Most terms are found so, sparing the index and its cache misses.
    parent: Option<NonZeroU32>,
    /// What the user called the bound variables. It is for printing, and no check reads it.
    hints: [Option<Name>; 2],
}

impl Store {
    /// A store for a language whose effects are `top`.
    pub(crate) fn new(top: Effects) -> Self {
        let (types, contexts, terms, metas) = (Table::new(), Arena::new(), Table::new(), Table::new());
        let mut store = Self {
            top,
            widest: top,
            capacity: MAX_TERMS,
            requests: 0,
            types,
            contexts,

            terms,
            metas,
            cells: Arc::default(),
            constants: Arc::default(),
            data: Arc::default(),
            definitions: Arc::default(),
        };
        for node in Type::FIRST {
            store.make_type(node).expect("the constant types are well formed");
        }
        store
    }

    /// A copy for a language with other effects. The terms already in it serve only as patterns.
    pub(crate) fn with_top(&self, top: Effects) -> Self {
        Self { top, widest: top, ..self.clone() }
    }

    pub(crate) fn top(&self) -> Effects {
        self.top
    }

    pub(crate) fn freeze(&mut self) {
        self.types.freeze();
        self.contexts.freeze();
        self.terms.freeze();
        self.metas.freeze();
    }

    /// From now on, refuses to make more than this many new terms, or to hold more than [`MAX_TERMS`].
    pub(crate) fn allow_terms(&mut self, count: usize) {
        self.capacity = (self.terms.len() + count).min(MAX_TERMS);
    }

    /// Makes room for this many more terms. Room that stays unused costs nothing, and growing by steps copies.
    pub(crate) fn reserve(&mut self, count: usize) {
        self.terms.reserve(count.min(MAX_TERMS / 8));
        self.contexts.reserve(CONTEXT_NODES_PER_TERM * count.min(MAX_TERMS / 8));
    }

    pub(crate) fn term_count(&self) -> usize {
        self.terms.len()
    }

    /// Counts no further than `enough`.
    pub(super) fn distinct_subterms(&self, term: Term, enough: usize) -> usize {
        let (mut is_seen, mut pending, mut count) = (vec![false; self.term_count()], vec![term], 0);
        while count < enough
            && let Some(term) = pending.pop()
        {
            if !std::mem::replace(&mut is_seen[term.0 as usize], true) {
                pending.extend(self.children(term));
                count += 1;
            }
        }
        count
    }

    /// How much has been built or asked for: a measure of work, and a bound on memory.
    pub(crate) fn weight(&self) -> usize {
        self.terms.len() + self.contexts.len() / 8 + self.types.len() + self.requests / 4
    }

    /// The term with this former and these children, if it is well typed.
    #[inline]
    pub(crate) fn make(&mut self, op: Op, children: &[Term]) -> Result<Term, Refusal> {
        self.requests += 1;
        if op.only_supplies_a_skeleton() {
            self.least_annotation(op).and_then(|op| self.find_or_make(&op, children))
        } else {
            self.find_or_make(&op, children)
        }
    }

    #[inline]
    fn find_or_make(&mut self, op: &Op, children: &[Term]) -> Result<Term, Refusal> {
        let is_key = |(other, others): &(Op, Children)| other == op && others.iter().eq(children);
        let newest = children.iter().copied().max().filter(|child| !self.terms.is_frozen(child.0));
        let found = match newest.map(|child| self.info(child).parent) {
            Some(None) => None,
            Some(Some(parent)) if is_key(&self.terms.get(parent.get()).0) => Some(parent.get()),
            _ => self.terms.find_by(short_hash(&(op, children)), is_key),
        };
        found.map_or_else(|| self.make_new(*op, children, newest), |id| Ok(Term(id)))
    }

    #[inline(never)]
    fn make_new(&mut self, op: Op, children: &[Term], newest: Option<Term>) -> Result<Term, Refusal> {
        if self.terms.len() >= self.capacity {
            return Err(Refusal::TooManyTerms);
        }
        let parts = &mut SmallVec::<[_; 4]>::from_elem((Type::UNIT, Context::EMPTY), children.len())[..];
        let (mut metas, mut last_constant) = match op {
            Op::Meta(meta) if let MetaKind::Constant(number) = self.meta(meta).kind => (MetaRange::NONE, number),
            Op::Meta(meta) => (MetaRange::of(meta), 0),
            _ => (MetaRange::NONE, 0),
        };
        let (mut size, mut shape) = (1_u32, short_hash(&self.erase(op)));
        let (mut operations, mut has_need) = (op.effect(), op == Op::Need);
        let mut is_inductive =
            matches!(op, Op::Match | Op::Construct(..) | Op::Call(..) | Op::At | Op::Rec(_) | Op::Unrolled(_));
        let mut rigid = Effects::NONE;
        match op {
            Op::Call(own, _) => Extent { operations, rigid, has_need, last_constant } = self.definition(own).extent,
            Op::Meta(own) if last_constant > 0 => rigid = self.written_in(own),
            _ => {}
        }
        for (&child, part) in children.iter().zip(&mut *parts) {
            let child = self.info(child);
            *part = (child.ty, child.free);
            size = size.saturating_add(child.size);
            shape = short_hash(&(shape, child.shape));
            metas = metas.with(child.metas);
            (operations, rigid) = (operations | child.operations, rigid | child.rigid);
            has_need |= child.has_need;
            is_inductive |= child.is_inductive;
            last_constant = last_constant.max(child.last_constant);
        }
        let (ty, free) = self.judge(op, parts)?;
        let info = TermInfo {
            ty,
            free,
            size,
            shape,
            metas,
            operations,
            rigid: rigid | self.rigid(ty),
            has_need,
            is_inductive,
            last_constant,
            parent: None,
            hints: [None; 2],
        };
        let (key, id) = ((op, copied(children)), self.terms.len() as u32);
        Ok(Term(match newest.and_then(|newest| self.terms.get_mut(newest.0)) {
            Some(TermInfo { parent: parent @ None, .. }) => {
                *parent = NonZeroU32::new(id);
                self.terms.append(key, info)
            }
            _ => self.terms.insert(key, info),
        }))
    }

    /// Like [`Store::make`], keeping the names that `model` gives its bound variables.
    pub(crate) fn remake(&mut self, model: Term, op: Op, children: &[Term]) -> Result<Term, Refusal> {
        let term = self.make(op, children)?;
        self.offer_hints(term, self.hints(model));
        Ok(term)
    }

    #[inline]
    pub(crate) fn op(&self, term: Term) -> Op {
        self.terms.get(term.0).0.0
    }

    #[inline]
    pub(crate) fn children(&self, term: Term) -> &[Term] {
        &self.terms.get(term.0).0.1
    }

    /// The former and a copy of the children, for walks that also build.
    #[inline(always)]
    pub(crate) fn open(&self, term: Term) -> (Op, Children) {
        let (op, children) = &self.terms.get(term.0).0;
        (*op, copied(children))
    }

    /// Its least type, given the annotations on its variables.
    #[inline]
    pub(crate) fn type_of(&self, term: Term) -> Type {
        self.info(term).ty
    }

    #[inline]
    pub(crate) fn free(&self, term: Term) -> Context {
        self.info(term).free
    }

    /// The number of nodes without sharing, or `u32::MAX` if there are more.
    #[inline]
    pub(crate) fn size(&self, term: Term) -> u32 {
        self.info(term).size
    }

    /// The number of the latest constant in it, or 0.
    pub(crate) fn last_constant(&self, term: Term) -> u16 {
        self.info(term).last_constant
    }

    /// The shortest range that has all its metavariables. Constants do not count.
    pub(crate) fn metas_in(&self, term: Term) -> MetaRange {
        self.info(term).metas
    }

    /// The effects of the operations written in it, whether or not they run.
    pub(crate) fn operations(&self, term: Term) -> Effects {
        self.info(term).operations
    }

    /// The effects that must be in use where it stands: its operations, and those that the declarations of its data
    /// types, constants and definitions allow. Such a declaration means the same in every file, so none is narrowed.
    pub(crate) fn requires(&self, term: Term) -> Effects {
        self.info(term).operations | self.info(term).rigid
    }

    pub(crate) fn has_need(&self, term: Term) -> bool {
        self.info(term).has_need
    }

    /// Whether it has a constructor, a match, a call, a recursion or a mapping's application. No check reads this.
    pub(crate) fn is_inductive(&self, term: Term) -> bool {
        self.info(term).is_inductive
    }

    pub(crate) fn hints(&self, term: Term) -> [Option<Name>; 2] {
        self.info(term).hints
    }

    /// Names the term's bound variables, unless they have names.
    pub(crate) fn offer_hints(&mut self, term: Term, hints: [Option<Name>; 2]) {
        if let Some(info) = self.terms.get_mut(term.0) {
            info.hints = [info.hints[0].or(hints[0]), info.hints[1].or(hints[1])];
        }
    }

    #[inline]
    fn info(&self, term: Term) -> &TermInfo {
        &self.terms.get(term.0).1
    }
}

/// Copying a fixed number is much quicker than copying a slice.
#[inline(always)]
fn copied(children: &[Term]) -> Children {
    match *children {
        [] => Children::new(),
        [only] => Children::from_buf_and_len([only; 4], 1),
        [first, second] => Children::from_buf_and_len([first, second, first, second], 2),
        _ => Children::from_slice(children),
    }
}
