//! Questions about one term, or one place in a script.

mod denoted;
mod editor;
mod simplified;
mod single;
mod source_term;
mod statements;
#[cfg(test)]
mod tests;
mod trace;

pub(crate) use denoted::Denoted;
pub(crate) use editor::{Home, Index, Occurrence, Offer, OfferKind};
pub(crate) use single::Single;
pub(crate) use source_term::SourceTerm;
pub(crate) use statements::{Statements, claim_statement, type_classes};
pub(crate) use trace::{Content, ShownState, Waiting};
