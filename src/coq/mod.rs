//! Claims and proofs as Coq source, over the library in `coq/`.
//!
//! Nothing here is trusted: `coqc` checks the proofs, and the statements are there to be read.

mod citing;
mod definitions;
mod hypotheses;
mod library;
mod names;
mod patterns;
mod replay;
mod statement;
#[cfg(all(test, feature = "cli"))]
mod tests;
mod theorem;
mod trusts;
mod types;

pub(crate) use library::{LIBRARY, is_proved, language_text};
pub(crate) use names::{identifier, wrapped};
pub(crate) use replay::export;
pub(crate) use theorem::{Cited, Theorem};

/// Why a claim is outside the library's language.
#[derive(Clone, Debug)]
pub(crate) struct Outside(pub(crate) String);

type Written<T = String> = Result<T, Outside>;

fn outside<T>(reason: impl Into<String>) -> Written<T> {
    Err(Outside(reason.into()))
}

impl From<crate::kernel::Refusal> for Outside {
    fn from(refusal: crate::kernel::Refusal) -> Self {
        Self(format!("a part of it cannot be written: {refusal}"))
    }
}
