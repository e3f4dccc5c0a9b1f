//! The trusted core: terms that are well typed by construction, laws as data, and proof checking.
//!
//! The rules of terms are in `typing` and `subtyping`, those of proofs in `law`, `kinds`, `proof` and `conversion`,
//! and those of data and recursion in `recursion`.
//! They can be read without `store`.
//! It knows no syntax, does no search and no I/O, and refuses by returning a [`Refusal`].

mod conversion;
mod effects;
mod kinds;
mod law;
mod narrowing;
mod proof;
mod recursion;
mod refusal;
mod step;
mod store;
mod subtyping;
mod term;
#[cfg(test)]
mod tests;
mod types;
mod typing;

pub(crate) use conversion::Joins;
pub(crate) use effects::Effects;
pub(crate) use kinds::Piece;
pub(crate) use law::{Equation, Instance, Law, Origin, Premise, Relation};
pub(crate) use proof::{Checker, Theorem};
pub(crate) use recursion::data::{Constructor, Data, DataId, Profile, Usage};
pub(crate) use recursion::definition::{Definition, DefinitionId, Recursion};
pub(crate) use recursion::descent::RecursiveCall;
pub(crate) use recursion::induction::{Argument, Cases, Lemma, Sequent, shared_laws};
pub(crate) use refusal::{Refusal, RefusedStep};
pub(crate) use step::{Conversion, Fact, FactId, Goal, Step};
pub(crate) use store::context::Context;
pub(crate) use store::declarations::{Cell, CellId, Meta, MetaId, MetaKind, MetaRange};
pub(crate) use store::{MAX_TERMS, Store};
pub(crate) use term::{Children, Op, Term};
pub(crate) use types::{Abstract, Class, MAX_TYPE_SIZE, Sort, Type, TypeNode};
