//! The first pass: labelled products and their parts.

use super::LATER;
use super::draft::{Draft, Form, NodeId};
use super::former::Former;
use super::unification::Shape;
use crate::elaborate::records::{each_label, in_order};
use crate::kernel::{Op, Sort, Type, TypeNode};
use crate::syntax::{Bind, Diagnostic, Expr, Ident, Span};

/// An `M #label`. Which part it is can be told only once the type of `M` is known.
pub(in crate::elaborate) struct Selection {
    label: Ident,
    target: NodeId,
    result: Shape,
    /// The projections that reach the part, innermost first. Empty until it is known.
    pub(in crate::elaborate) path: Vec<Op>,
}

impl Draft<'_> {
    pub(super) fn record(&mut self, fields: &[(Ident, Expr)], span: Span) -> NodeId {
        let (fields, labels) = in_order(fields);
        let Ok(labels) = self.store.make_type(TypeNode::Labels(labels)).map(Shape::Known) else {
            return self.missing(span);
        };
        let (local, top) = (
            self.new_local(&Bind { name: None, span, ty: None }, labels),
            self.constant(Op::Top, &[], span, Type::TOP),
        );
        let shape = self.shapes.formed(Former::Function, [labels, Shape::Known(Type::TOP)]);
        let names = self.core(Op::Lambda(LATER), &[top], span, shape);
        self.nodes[names.0 as usize].local = local;
        let parts: Vec<NodeId> = fields.into_iter().map(|field| self.sorted(field, Sort::Computation)).collect();
        let parts = [names].into_iter().chain(parts).rev();
        parts.reduce(|rest, part| self.formed(Op::Both, Former::With, &[part, rest], span)).unwrap_or(names)
    }

    pub(super) fn select(&mut self, target: &Expr, label: Ident, span: Span) -> NodeId {
        let (target, result) = (self.operator(target), self.shapes.unknown(Some(Sort::Computation)));
        self.selections.push(Selection { label, target, result, path: Vec::new() });
        self.settle(self.selections.len() - 1);
        self.push(Form::Select(self.selections.len() as u32 - 1), &[target], span, result)
    }

    /// An explanation may take such a product apart by position, so it is no error.
    pub(super) fn warn_of_labels(&mut self, pair: NodeId, span: Span) {
        if let Some(labels) = self.shapes.labels(self.store, self.shape(pair)) {
            let message = "this product has labels: its `#1` is a part that only holds them, and its `#2` the rest";
            let first = each_label(labels).next().unwrap_or_default();
            self.warnings.push(Diagnostic::new(span, message).help(format!("select by label, as in `#{first}`")));
        }
    }

    pub(super) fn finish_selections(&mut self) {
        let mut open: Vec<usize> =
            (0..self.selections.len()).filter(|&index| self.selections[index].path.is_empty()).collect();
        // One may wait on another, before it or after it.
        while let Some(&first) = open.first().filter(|_| !self.failed) {
            let count = open.len();
            open.retain(|&index| !self.settle(index));
            open.reverse();
            if open.len() == count {
                let (label, span) = (self.selections[first].label, self.node(self.selections[first].target).span);
                let error =
                    Diagnostic::new(span, format!("nothing says which labels this has besides `{}`", label.name));
                self.error(error.help(format!("give it a type, as in `(M : <{} : C, …>)`", label.name)));
            }
        }
    }

    /// False if the type of the target is not known yet.
    fn settle(&mut self, index: usize) -> bool {
        let Selection { label, target, result, .. } = self.selections[index];
        let (whole, span) = (self.shape(target), self.node(target).span);
        if self.shapes.is_unknown(whole) {
            return false;
        }
        let labels: Vec<&str> = self.shapes.labels(self.store, whole).into_iter().flat_map(each_label).collect();
        let path = labels.iter().position(|&own| own == label.name.as_str()).map(|position| {
            std::iter::repeat_n(Op::Second, position + 1)
                .chain((position + 1 < labels.len()).then_some(Op::First))
                .collect::<Vec<Op>>()
        });
        let step =
            |shape, &op: &Op| Some(self.shapes.open(self.store, shape, Former::With)?[usize::from(op == Op::Second)]);
        let Some((part, path)) = path.as_ref().and_then(|path| path.iter().try_fold(whole, step)).zip(path) else {
            let message =
                format!("this has no part `{}`: its type is `{}`", label.name, self.shapes.show(self.store, whole));
            self.error(Diagnostic::new(span, message).suggest(label.name.as_str(), labels));
            return true;
        };
        if !self.shapes.unify(self.store, part, result) {
            let [found, used] = [part, result].map(|shape| self.shapes.show(self.store, shape));
            self.error(Diagnostic::new(label.span, format!("this part has type `{found}`, but is used as a `{used}`")));
        }
        self.selections[index].path = path;
        true
    }
}
