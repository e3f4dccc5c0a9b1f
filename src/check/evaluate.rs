//! `eval` declarations.

use super::Verdict;
use super::claim::Job;
use crate::elaborate::Errors;
use crate::syntax::Expr;

pub(super) fn evaluate(_: Job, _: &Expr) -> Result<Verdict, Errors> {
    Ok(Verdict::unknown("it was not run"))
}
