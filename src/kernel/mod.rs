//! The trusted core: terms that are well typed by construction, laws as data, and proof checking.
//!
//! It knows no syntax, does no search and no I/O, and refuses by returning a [`Refusal`].

mod context;
mod effects;
mod fill;
mod law;
mod proof;
mod refusal;
mod store;
mod substitute;
mod subtyping;
mod table;
mod term;
mod types;
mod typing;

pub(crate) use context::Context;
pub(crate) use effects::Effects;
pub(crate) use law::{Equation, Instance, Law, Origin, Premise, Relation};
pub(crate) use proof::{Checker, Fact, FactId, Goal, Step, Theorem};
pub(crate) use refusal::Refusal;
pub(crate) use store::{Cell, CellId, MAX_TERMS, Meta, MetaId, MetaKind, MetaRange, Store};
pub(crate) use term::{Children, Op, Term};
pub(crate) use types::{Abstract, Class, MAX_TYPE_SIZE, Sort, Type, TypeNode};
