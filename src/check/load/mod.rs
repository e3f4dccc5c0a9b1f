//! From files to a script whose claims can be checked in any order.

mod built_in;
mod files;
mod loader;
mod lowering;
mod paper;
mod parsing;
mod script;
mod warnings;

pub(super) use files::File;
pub(crate) use files::read_source;
pub(super) use lowering::{Lowered, Lowering};
pub(super) use paper::{Part, canonical, parts_of};
pub(super) use parsing::parse;
pub(crate) use script::Script;
