//! The search for source programs that tell two expressions apart.
//!
//! The context and each metavariable start as holes. Both sides are run, and a hole is filled only when a
//! run needs it, smallest choices first, as in Lazy SmallCheck.

mod counterexample;
mod fillings;
mod instance;
mod problem;
mod script;
mod smaller;
mod trial;
mod uses;

pub(crate) use counterexample::Counterexample;
pub(crate) use problem::Effort;
