//! Checks equational reasoning about effectful programs in extended call-by-push-value.
#![allow(dead_code, unused_imports)]

mod kernel;
mod name;
mod stack;
mod syntax;
