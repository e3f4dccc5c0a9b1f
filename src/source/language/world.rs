//! What a file's declarations mean to source programs: its effects, its cells and its data types.

use super::data::DataType;
use super::form::Form;
use super::term::Term;
use super::types::Ty;
use crate::elaborate::{Language, Theory, View};
use crate::kernel::{self, DataId, Effects, Store};
use crate::name::Name;
use num_bigint::BigUint;

#[derive(Clone)]
pub(crate) struct World {
    pub(in crate::source) language: Language,
    pub(in crate::source) cells: Vec<Cell>,
    pub(in crate::source) data: Vec<DataType>,
    /// For some of those, the type of ECBPV whose fields are thunks.
    pub(in crate::source) lazy: Vec<(DataId, DataNames)>,
    /// Of every data type. A translation must bind none of them.
    pub(in crate::source) constructors: Vec<Name>,
}

#[derive(Clone)]
pub(crate) struct Cell {
    pub(crate) name: Name,
    pub(crate) ty: Ty,
    pub(crate) content: Term,
}

#[derive(Clone)]
pub(crate) struct DataNames {
    pub(crate) ty: Name,
    pub(crate) constructors: Vec<Name>,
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
        let constructors = store.data_types().flat_map(|data| &store.data(data).constructors).map(|own| own.name);
        Self {
            cells: cells.collect(),
            data: DataType::visible(view, store),
            constructors: constructors.collect(),
            ..Self::bare(view.language().clone())
        }
    }

    /// With nothing declared.
    pub(crate) fn bare(language: Language) -> Self {
        Self { language, cells: Vec::new(), data: Vec::new(), lazy: Vec::new(), constructors: Vec::new() }
    }

    pub(crate) fn data_type(&self, id: DataId) -> Option<&DataType> {
        self.data.get(self.data.partition_point(|own| own.id < id)).filter(|own| own.id == id)
    }

    pub(crate) fn has_recursion(&self) -> bool {
        self.language.uses(Theory::Rec)
    }

    /// Whether the search and the obligations take in the `case` on a number. Stored certificates of other files have none.
    pub(crate) fn counts(&self) -> bool {
        self.has_recursion() || !self.data.is_empty()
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
