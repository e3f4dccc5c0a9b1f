//! What a run gives out: its result, and its lines.

use super::behaviour::Constructor;
use super::value::{Closure, Memory, Slot, Value};
use super::{Code, Unfinished};
use crate::kernel::Op;
use std::hash::Hash;

impl<N: Copy + Eq + Hash> Memory<N> {
    /// The constructors of a ground value, in prefix order.
    pub(super) fn ground(
        &mut self,
        code: &mut impl Code<Node = N>,
        slot: Slot,
    ) -> Result<Vec<Constructor>, Unfinished> {
        let (mut constructors, mut rest) = (Vec::new(), vec![slot]);
        while let Some(slot) = rest.pop() {
            self.spend(4)?;
            let (constructor, parts) = match self.inspect(code, slot)? {
                Value::Unit => (Constructor::Unit, [None, None]),
                Value::Number(number) => (Constructor::Number(self.copy_number(number)?), [None, None]),
                Value::Pair(first, second) => (Constructor::Pair, [Some(second), Some(first)]),
                Value::Inl(inside, _) => (Constructor::Inl, [Some(inside), None]),
                Value::Inr(inside, _) => (Constructor::Inr, [Some(inside), None]),
                Value::Construct(index, fields, _) => (Constructor::Declared(index), [Some(fields), None]),
                _ => return Err(Unfinished::Stuck),
            };
            constructors.push(constructor);
            rest.extend(parts.into_iter().flatten());
        }
        Ok(constructors)
    }

    /// The text of a line.
    pub(super) fn line(&mut self, code: &mut impl Code<Node = N>, line: Closure<N>) -> Result<String, Unfinished> {
        let (mut text, mut next, mut rest) = (String::new(), Some(line), Vec::new());
        while let Some(piece) = next.take().or_else(|| rest.pop()) {
            let before = text.len();
            match code.op(piece.node) {
                Some(Op::Text(words)) => text += words.as_str(),
                Some(Op::Show) => {
                    let slot = self.delay(code, piece, 0);
                    let Value::Number(number) = self.inspect(code, slot)? else { return Err(Unfinished::Stuck) };
                    text += &self.copy_number(number)?.to_string();
                }
                Some(Op::Join) => {
                    next = Some(piece.child(code, 0));
                    rest.push(piece.child(code, 1));
                }
                Some(Op::Meta(meta)) => next = Some(self.unfold(code, piece, meta)?),
                _ => return Err(Unfinished::Stuck),
            }
            self.spend(1 + (text.len() - before) as u64 / 8)?;
        }
        Ok(text)
    }
}
