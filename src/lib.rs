//! Checks equational reasoning about effectful programs in extended call-by-push-value.
//!
//! ```
//! use ecbpv::{Options, Verdict, check};
//!
//! let script = "
//!     use print
//!     lemma once (M : F bool) : M need x. x to a. x == M
//!     refute twice (M : F bool) : M name x. x to a. x ~= M
//! ";
//! let report = check(script, &Options::default());
//! let verdicts: Vec<Verdict> = report.claims().map(|claim| claim.verdict()).collect();
//! assert_eq!(verdicts, [Verdict::Proved, Verdict::Refuted]);
//! assert!(report.is_ok());
//! ```

// Without the command line, nothing reads what only its reports show.
#![cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports))]

mod api;
mod check;
#[cfg(feature = "cli")]
mod cli;
mod coq;
mod elaborate;
mod kernel;
#[cfg(feature = "cli")]
mod lsp;
mod machine;
mod model;
mod name;
mod prove;
mod refute;
#[cfg(feature = "cli")]
mod report;
mod simplify;
mod source;
mod stack;
mod syntax;
#[cfg(test)]
mod testing;
mod values;

pub use api::{Claim, Error, Options, Report, Verdict, check, verify};

/// The `ecbpv` binary. It is no part of the library's interface.
#[cfg(feature = "cli")]
#[doc(hidden)]
pub fn command_line() -> std::process::ExitCode {
    cli::main(std::env::args_os().collect()).into()
}
