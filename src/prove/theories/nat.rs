//! Addition.

use crate::kernel::{Op, Term};
use crate::prove::derivation::Proved;
use crate::prove::derivation::rules::Rule::*;
use crate::prove::normalise::Normaliser;
use crate::prove::terms::order;
use std::cmp::Ordering;

impl Normaliser<'_> {
    /// Sums nest to the right, in order, with one numeral last.
    pub(in crate::prove) fn simplify_sum(&mut self, term: Term) -> Proved {
        let (first, rest) = (self.child(term, 0), self.child(term, 1));
        if let Some(step) = self.forward_any(&[Numerals, AddZero, AddAssoc], term)? {
            return Ok(Some(step));
        }
        let (next, rule) = if self.op(rest) == Op::Add { (self.child(rest, 0), AddRotate) } else { (rest, AddComm) };
        if order(self.store(), first, next) == Ordering::Greater { self.forward(rule, term) } else { Ok(None) }
    }
}
