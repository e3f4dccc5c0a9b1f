//! Source expressions and types, read from surface trees and written back.

mod data;
mod declarations;
mod definition;
mod display;
mod form;
mod meta;

mod reading;
mod term;
mod types;
mod world;

pub(super) use data::{DataType, Field, MAX_FIELDS};
pub(super) use definition::{Definition, definitions_in};
pub(super) use display::{EXIT, annotation, applied, surface, surface_type};
pub(super) use form::Form;
pub(super) use meta::{JUMP, Meta, MetaKind};

pub(crate) use reading::Surroundings;
pub(super) use reading::{
    Meaning, Outline, Read, Resolver, outline, patterns, patterns_with, read_group, throwing, too_large,
};
pub(super) use term::{Binder, Term};
pub(super) use types::{Effectful, Former, MAX_SOURCE_TYPE_SIZE, Passing, Slot, Ty};
pub(super) use world::{Cell, DataNames};
pub(crate) use world::{Content, World};
