//! How source programs run. It knows nothing of the translations.

mod explore;
mod interpret;
mod outcome;
mod reduce;
mod rules;

pub(super) use explore::{Configuration, Transition, explore};
pub(super) use interpret::{Unwritten, Whole, interpret};
pub(crate) use outcome::{Behaviour, Outcome, Unfinished};
pub(super) use reduce::{Step, step};
pub(super) use rules::{BODY, DEMAND, DEREFERENCE, Entry, LIFT, OPERATIONS, Strategy, sides};
