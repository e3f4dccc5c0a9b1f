//! Printing. A line is written as its text, and a read comes before it.

use crate::kernel::{Op, Term};
use crate::prove::derivation::Proved;
use crate::prove::derivation::rules::Rule::*;
use crate::prove::matching::spelt;
use crate::prove::normalise::Normaliser;

impl Normaliser<'_> {
    pub(in crate::prove) fn simplify_print(&mut self, term: Term) -> Proved {
        let line = self.child(term, 0);
        if matches!(self.op(line), Op::Show | Op::Join)
            && spelt(self.store_mut(), [line]).is_some_and(|text| text != line)
            && let Some(step) = self.forward(PrintText, term)?
        {
            return Ok(Some(step));
        }
        if self.op(self.child(term, 1)) == Op::Read { self.backward(ReadPrint, term) } else { Ok(None) }
    }
}
