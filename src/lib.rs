//! Checks equational reasoning about effectful programs in extended call-by-push-value.
#![allow(dead_code, unused_imports)]

mod elaborate;
mod kernel;
mod machine;
mod name;
mod prove;
mod refute;
mod source;
mod stack;
mod syntax;
