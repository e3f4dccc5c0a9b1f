//! What a metavariable of each kind may stand for, besides having its type.

use super::{MetaId, MetaKind, MetaRange, Op, Store, Term, Type};
use num_bigint::BigUint;

/// A stretch of a printed line.
#[derive(PartialEq)]
pub(crate) enum Piece {
    Text(String),
    /// A line whose text is not known.
    Other(Term),
}

/// Whether `body` may stand for `variable`, where all of a law's `variables` stand for these `bodies`.
pub(super) fn is_of_kind(store: &Store, variables: MetaRange, bodies: &[Term], variable: MetaId, body: Term) -> bool {
    let others = |kind: MetaKind| {
        let all = variables.iter().zip(bodies);
        all.filter(move |&(other, _)| other != variable && store.meta(other).kind == kind).map(|(_, &body)| body)
    };
    let is_meta =
        |term: Term, kind: MetaKind| matches!(store.op(term), Op::Meta(meta) if store.meta(meta).kind == kind);
    match store.meta(variable).kind {
        MetaKind::Term => true,
        MetaKind::NeedVariable => matches!(store.op(body), Op::Var(..)) || is_meta(body, MetaKind::NeedVariable),
        // A claim's cell variable differs from its other cell variables, but may be any declared cell.
        MetaKind::Cell => others(MetaKind::Cell)
            .all(|other| other != body && is_meta(other, MetaKind::Cell) == is_meta(body, MetaKind::Cell)),
        MetaKind::Numeral => store.number(body).is_some(),
        MetaKind::Total => {
            let total = others(MetaKind::Numeral).map(|part| store.number(part)).sum::<Option<BigUint>>();
            total.is_some() && total == store.number(body)
        }
        MetaKind::Spelling => {
            let lines = others(MetaKind::Term).filter(|&other| store.type_of(other) == Type::LINE);
            store.pieces(lines).is_some_and(|pieces| Some(pieces) == store.pieces([body]))
        }
        MetaKind::Stack => store.is_stack(body),
        MetaKind::Constant(_) => false,
    }
}

/// A line of more nodes than this is mostly sharing.
const MAX_LINE_SIZE: u32 = 1 << 16;

impl Store {
    /// The value of a numeral.
    pub(crate) fn number(&self, term: Term) -> Option<BigUint> {
        if let Op::Number(digits) = self.op(term) { digits.as_str().parse().ok() } else { None }
    }

    /// Whether the term is one frame of a stack around its first child.
    pub(crate) fn is_frame(&self, term: Term) -> bool {
        match self.op(term) {
            Op::To | Op::Apply | Op::First | Op::Second => true,
            Op::Meta(meta) => self.meta(meta).kind == MetaKind::Stack,
            _ => false,
        }
    }

    /// Whether it is frames around the variable at index 0, which stands nowhere else.
    fn is_stack(&self, mut term: Term) -> bool {
        while self.is_frame(term) {
            let hole = self.op(term).binds(1);
            if self.children(term)[1..].iter().any(|&operand| self.lookup(self.free(operand), hole).is_some()) {
                return false;
            }
            term = self.children(term)[0];
        }
        matches!(self.op(term), Op::Var(0, _))
    }

    /// What these lines print, with each run of strings and numerals as one text.
    pub(crate) fn pieces(&self, lines: impl IntoIterator<Item = Term>) -> Option<Vec<Piece>> {
        let (mut pieces, mut pending) = (Vec::new(), Vec::from_iter(lines));
        pending.reverse();
        while let Some(line) = pending.pop() {
            let text = match (self.op(line), self.children(line)) {
                _ if self.size(line) > MAX_LINE_SIZE => return None,
                (Op::Join, &[first, second]) => {
                    pending.extend([second, first]);
                    continue;
                }
                (Op::Text(text), _) => text,
                (Op::Show, &[number]) if let Op::Number(digits) = self.op(number) => digits,
                _ => {
                    pieces.push(Piece::Other(line));
                    continue;
                }
            };
            match pieces.last_mut() {
                Some(Piece::Text(before)) => before.push_str(text.as_str()),
                _ => pieces.extend((!text.as_str().is_empty()).then(|| Piece::Text(text.to_string()))),
            }
        }
        Some(pieces)
    }
}
