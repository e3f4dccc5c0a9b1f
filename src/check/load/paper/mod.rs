//! A LaTeX paper with the chapters that it inputs.

mod joining;
mod paths;
mod reading;
mod sorting;

pub(in crate::check) use joining::Part;

pub(in crate::check) use sorting::parts_of;

use super::disk::Files;
use crate::syntax::Source;
use reading::{Known, Paper};
use std::path::Path;
use std::sync::Arc;

/// The script of a LaTeX file, with the chapters that continue it. Any other source is left as it is.
pub(in crate::check) fn with_chapters(source: Arc<Source>, path: Option<&Path>, files: &Files) -> Arc<Source> {
    match path {
        Some(path) if source.joined_blocks().is_none() && source.is_latex() => {
            Paper::read(source, path, &Known { read: Default::default(), files }).join(0).0
        }
        _ => source,
    }
}
