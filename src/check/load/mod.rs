//! From files to a script whose claims can be checked in any order.

mod built_in;
mod disk;
mod files;
mod loader;
mod lowering;
mod paper;
mod parsing;
mod script;
mod warnings;

pub(crate) use disk::{Buffers, Files};
pub(super) use files::File;
pub(crate) use files::{canonical, read_source};
pub(super) use lowering::{Lowered, Lowering};
pub(super) use paper::{Part, parts_of};
pub(super) use parsing::{code_of, parse};
pub(crate) use script::Script;
