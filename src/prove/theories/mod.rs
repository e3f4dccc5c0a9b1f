//! What is known of each theory beyond how its formers reduce: how to simplify them, and how to compare them.
//!
//! The theories that need nothing more have only their rows in `normalise::head` and `normalise::simplify`.

mod choice;
mod control;
pub(super) mod data;
mod nat;
mod need;
mod principles;
mod print;
mod recursion;
mod reorder;
mod stacks;
mod state;
mod sums;
