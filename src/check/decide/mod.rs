//! One declaration to its verdict. A claim is elaborated once, and then searched or verified.

mod claim;
mod counterexample;
mod declaration;
mod dispatch;
mod explain;
mod guide;
mod in_coq;
mod model;
mod obligations;
#[cfg(test)]
mod property_tests;
mod search;
mod source_claim;
mod unknown;
mod verify;

pub(super) use counterexample::survives;
pub(super) use declaration::{Declaration, heading};
pub(super) use dispatch::{decide, decide_lemma};
