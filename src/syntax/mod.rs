//! Text to surface trees and back. Nothing here knows what a name or a type means.

mod diagnostic;
mod tree;

pub(crate) use diagnostic::{Diagnostic, Span};
pub(crate) use tree::*;
