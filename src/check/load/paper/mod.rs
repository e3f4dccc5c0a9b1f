//! A LaTeX paper with the chapters that it inputs.

mod joining;
mod paths;
mod reading;
mod sorting;

pub(in crate::check) use joining::Part;
pub(in crate::check) use paths::canonical;
pub(in crate::check) use sorting::parts_of;

use crate::syntax::{Source, is_latex};
use reading::{Known, Paper};
use std::path::Path;
use std::sync::Arc;

/// The script of a LaTeX file, with the chapters that continue it. Any other source is left as it is.
pub(in crate::check) fn with_chapters(source: Arc<Source>, path: Option<&Path>) -> Arc<Source> {
    match path {
        Some(path) if source.joined_blocks().is_none() && is_latex(Path::new(&source.path)) => {
            Paper::read(source, path, &Known::default()).join(0).0
        }
        _ => source,
    }
}
