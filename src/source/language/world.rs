//! What a file's declarations mean to source programs: its effects and its cells.

use super::term::{Form, Term};
use super::types::Ty;
use crate::elaborate::{Language, View};
use crate::kernel::{self, Effects, Store};
use crate::name::Name;
use num_bigint::BigUint;

#[derive(Clone)]
pub(crate) struct World {
    pub(in crate::source) language: Language,
    pub(in crate::source) cells: Vec<Cell>,
}

#[derive(Clone)]
pub(crate) struct Cell {
    pub(crate) name: Name,
    pub(crate) ty: Ty,
    pub(crate) content: Term,
}

/// What a source cell holds.
pub(crate) enum Content {
    Unit,
    Bool(bool),
    Number(BigUint),
}

impl World {
    /// `evaluate` gives a cell's first content, if that is a `unit`, a `bool` or a `nat`.
    pub(crate) fn new(view: View, store: &Store, evaluate: impl Fn(kernel::Cell) -> Option<Content>) -> Self {
        let visible = store.cells().filter(|&id| view.cell(store.cell(id).name) == Some(id));
        let cells = visible.filter_map(|id| {
            let cell = store.cell(id);
            let (ty, content) = match evaluate(cell)? {
                Content::Unit => (Ty::Unit, Form::Unit),
                Content::Bool(truth) => (Ty::Bool, Form::Bool(truth)),
                Content::Number(number) => (Ty::Nat, Form::Number(number)),
            };
            Some(Cell { name: cell.name, ty, content: content.leaf() })
        });
        Self { language: view.language().clone(), cells: cells.collect() }
    }

    /// Every effect that a source program may have here.
    pub(crate) fn top(&self) -> Effects {
        self.language.top()
    }

    pub(crate) fn cell_position(&self, name: Name) -> Option<usize> {
        self.cells.iter().rposition(|cell| cell.name == name)
    }

    pub(crate) fn with_cell(mut self, name: Name, ty: Ty) -> Self {
        self.cells.push(Cell { name, content: ty.least_value(), ty });
        self
    }
}
