//! How source programs run. It knows nothing of the translations.

mod calculus;
mod evaluate;
mod loops;
mod outcome;
mod reduce;
mod rules;
mod state;
mod strategy;
mod trace;
mod unwritten;

pub(super) use calculus::{Calculus, constructed, matched};
pub(super) use evaluate::{Seen, evaluate, observe};
pub(crate) use outcome::{Behaviour, Outcome, Unfinished};
pub(super) use rules::{BODY, DEMAND, DEREFERENCE, Entry, LIFT, OPERATIONS, sides};
pub(super) use strategy::Strategy;
pub(super) use trace::{Transition, trace};
pub(super) use unwritten::{Unwritten, Whole};
