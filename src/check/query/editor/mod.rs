//! What an editor asks about a place in a script.

mod completion;
mod hover;
mod names;

pub(crate) use completion::{Offer, OfferKind};
pub(crate) use names::{Home, Index, Occurrence};
