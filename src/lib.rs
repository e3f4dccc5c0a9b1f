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

mod api;
mod check;
mod cli;
mod elaborate;
mod kernel;
mod lsp;
mod machine;
mod name;
mod prove;
mod refute;
mod report;
mod source;
mod stack;
mod syntax;
#[cfg(test)]
mod testing;

pub use api::{Claim, Error, Options, Report, Verdict, check, verify};

/// The `ecbpv` binary. It is no part of the library's interface.
#[doc(hidden)]
pub fn command_line() -> std::process::ExitCode {
    cli::main(std::env::args_os().collect()).into()
}
