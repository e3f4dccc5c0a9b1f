//! Source expressions and types, read from surface trees and written back.

mod display;
mod meta;
mod names;
mod outline;
mod resolve;
mod term;
mod types;
mod world;

pub(super) use display::{annotation, surface, surface_type};
pub(super) use meta::{Meta, MetaKind};
pub(super) use names::Names;
pub(super) use outline::{Outline, outline};
pub(crate) use resolve::Surroundings;
pub(super) use resolve::{Meaning, Resolver, patterns, too_large};
pub(super) use term::{Binder, Form, Term};
pub(super) use types::{Effectful, Former, MAX_SOURCE_TYPE_SIZE, Passing, Slot, Ty};
pub(super) use world::Cell;
pub(crate) use world::{Content, World};
