//! Metavariables, constants and storage cells: the names that a store is told of.

use crate::kernel::{Context, Effects, Op, Refusal, Store, Term, Type};
use crate::name::Name;
use smallvec::SmallVec;
use std::sync::Arc;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct MetaId(u32);

/// Metavariables that were declared one after another.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct MetaRange {
    start: u32,
    end: u32,
}

#[derive(Clone, Debug)]
pub(crate) struct Meta {
    pub(crate) name: Name,
    pub(crate) kind: MetaKind,
    pub(crate) holes: SmallVec<[Type; 2]>,
    pub(crate) ty: Type,
}

/// What a metavariable may stand for, besides having its type.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum MetaKind {
    Term,
    NeedVariable,
    /// A storage cell other than those that the statement's other such variables stand for.
    Cell,
    Numeral,
    /// The numeral that the statement's `Numeral`s add up to.
    Total,
    /// A line with the same text as the statement's other lines.
    Spelling,
    /// A stack of the machine, with its one hole at the head.
    Stack,
    /// One closed term, the same in every claim. No law has it among its variables. It is the store's `n`th, from 1.
    Constant(u16),
}

impl Meta {
    /// Those of its holes, and then its own.
    pub(crate) fn types(&self) -> impl Iterator<Item = Type> {
        self.holes.iter().copied().chain([self.ty])
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct CellId(u32);

#[derive(Clone, Copy, Debug)]
pub(crate) struct Cell {
    pub(crate) name: Name,
    pub(crate) ty: Type,
    pub(crate) content: Term,
}

impl MetaRange {
    pub(crate) const NONE: Self = Self { start: u32::MAX, end: 0 };
    pub(crate) const ALL: Self = Self { start: 0, end: u32::MAX };

    pub(crate) fn iter(self) -> impl ExactSizeIterator<Item = MetaId> + DoubleEndedIterator {
        (self.start..self.end).map(MetaId)
    }

    pub(crate) fn get(self, position: usize) -> Option<MetaId> {
        (position < self.iter().len()).then(|| MetaId(self.start + position as u32))
    }

    pub(crate) fn position(self, meta: MetaId) -> Option<usize> {
        (self.start..self.end).contains(&meta.0).then(|| (meta.0 - self.start) as usize)
    }

    pub(crate) fn covers(self, other: Self) -> bool {
        self.start <= other.start && other.end <= self.end
    }

    pub(crate) fn overlaps(self, other: Self) -> bool {
        self.start < other.end && other.start < self.end
    }

    pub(super) fn of(meta: MetaId) -> Self {
        Self { start: meta.0, end: meta.0 + 1 }
    }

    /// The shortest range that has both.
    pub(super) fn with(self, other: Self) -> Self {
        Self { start: self.start.min(other.start), end: self.end.max(other.end) }
    }
}

impl Store {
    pub(crate) fn declare_metas(&mut self, metas: impl IntoIterator<Item = Meta>) -> MetaRange {
        let start = self.metas.len() as u32;
        for meta in metas {
            self.metas.insert(self.metas.len() as u32, meta);
        }
        let end = self.metas.len() as u32;
        if start == end { MetaRange::NONE } else { MetaRange { start, end } }
    }

    pub(crate) fn meta(&self, meta: MetaId) -> &Meta {
        &self.metas.get(meta.0).1
    }

    /// The effects that are written in its type and in those of its holes.
    pub(in crate::kernel) fn written_in(&self, meta: MetaId) -> Effects {
        self.meta(meta).types().fold(Effects::NONE, |all, ty| all | self.written(ty))
    }

    /// The metavariable with a variable in each hole: the body by which it stands for itself.
    pub(crate) fn with_own_holes(&mut self, meta: MetaId) -> Result<Term, Refusal> {
        let types = self.meta(meta).holes.clone();
        let holes =
            types.iter().zip((0..types.len() as u32).rev()).map(|(&ty, index)| self.make(Op::Var(index, ty), &[]));
        let holes = holes.collect::<Result<Vec<Term>, _>>()?;
        self.make(Op::Meta(meta), &holes)
    }

    /// Absent if there are too many. The kind of `meta` is ignored.
    pub(crate) fn declare_constant(&mut self, meta: Meta) -> Option<MetaId> {
        let kind = MetaKind::Constant(u16::try_from(self.constants.len() + 1).ok()?);
        let constant = self.declare_metas([Meta { kind, ..meta }]).get(0)?;
        Arc::make_mut(&mut self.constants).push(constant);
        Some(constant)
    }

    pub(crate) fn constants(&self) -> &[MetaId] {
        &self.constants
    }

    /// The content must be a closed value: a cell of an empty type would make every claim true.
    pub(crate) fn declare_cell(&mut self, cell: Cell) -> Result<CellId, Refusal> {
        self.require_subtype(self.type_of(cell.content), cell.ty)?;
        let closed = self.free(cell.content) == Context::EMPTY && self.metas_in(cell.content) == MetaRange::NONE;
        if !closed || self.last_constant(cell.content) > 0 || !self.is_ground(cell.ty) {
            return Err(Refusal::Foreign);
        }
        Arc::make_mut(&mut self.cells).push(cell);
        Ok(CellId(self.cells.len() as u32 - 1))
    }

    pub(crate) fn cell(&self, cell: CellId) -> Cell {
        self.cells[cell.0 as usize]
    }

    pub(crate) fn cells(&self) -> impl ExactSizeIterator<Item = CellId> + use<> {
        (0..self.cells.len() as u32).map(CellId)
    }
}
