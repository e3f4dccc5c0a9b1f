//! Labelled products and their parts, shown by their labels.

use super::{Path, Surface, follow};
use crate::elaborate::records::{each_label, labels_of};
use crate::kernel::{Op, Term};
use crate::name::Name;
use crate::syntax::{ExprKind, Ident, Order};

/// A part of a product with more labels than this is shown by its position.
const MAX_LABELS: usize = 256;

impl Surface<'_> {
    pub(super) fn labelled(&mut self, term: Term, known: bool, path: Path) -> Option<ExprKind> {
        match self.store.op(term) {
            Op::Both => self.record(term, known, path),
            Op::First | Op::Second => self.selection(term, path),
            _ => None,
        }
    }

    fn record(&mut self, term: Term, known: bool, path: Path) -> Option<ExprKind> {
        let store = self.store;
        let labels: Vec<&str> = each_label(labels_of(store, store.type_of(term))?).collect();
        let &[names, mut rest] = store.children(term) else { return None };
        let is_plain = matches!(store.op(names), Op::Lambda(_)) && store.op(store.children(names)[0]) == Op::Top;
        let (mut fields, mut steps) = (Vec::new(), vec![1]);
        while fields.len() + 1 < labels.len() {
            let (Op::Both, &[field, later]) = (store.op(rest), store.children(rest)) else { return None };
            fields.push((
                field,
                follow(path, &steps).filter(|rest| !rest.is_empty()).and_then(|rest| follow(Some(rest), &[0])),
            ));
            steps.push(1);
            rest = later;
        }
        fields.push((rest, follow(path, &steps)));
        let field = |(label, (field, path)): (&str, (Term, Path))| {
            (Ident::new(Name::new(label)), self.term(field, known, path))
        };
        is_plain.then(|| ExprKind::Record(labels.into_iter().zip(fields).map(field).collect()))
    }

    fn selection(&mut self, term: Term, path: Path) -> Option<ExprKind> {
        let (store, is_last) = (self.store, self.store.op(term) == Op::Second);
        let mut target = if is_last { term } else { store.children(term)[0] };
        for position in 0..MAX_LABELS {
            target = *store.children(target).first().filter(|_| store.op(target) == Op::Second)?;
            let Some(labels) = labels_of(store, store.type_of(target)) else { continue };
            let mut later = each_label(labels).skip(position);
            let label = later.next().filter(|_| later.next().is_none() == is_last)?;
            let inside = self.term(target, false, follow(path, &vec![0; position + 1 + usize::from(!is_last)]));
            return Some(ExprKind::Select(inside, Ident::new(Name::new(label)), Order::OperandLast));
        }
        None
    }
}
