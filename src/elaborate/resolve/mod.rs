//! The first pass: each term's sort, and its type without effects.

pub(super) mod binders;
mod bindings;
pub(super) mod decision;
pub(super) mod draft;
pub(super) mod former;
mod functions;
mod labelled;
pub(super) mod messages;
pub(super) mod names;
mod operations;
mod patterns;
pub(super) mod unification;

use crate::kernel::{Op, Sort, Type};
use crate::name::Name;
use crate::stack::deep;
use crate::syntax::{Bind, Diagnostic, Expr, ExprKind, Ident, Prefix, Side, Span};
use draft::{Draft, Form, NodeId};
use former::Former;
use unification::Shape;

/// Stands for an annotation until the effects are known.
pub(super) const LATER: Type = Type::UNIT;

impl Draft<'_> {
    pub(super) fn term(&mut self, expr: &Expr) -> NodeId {
        match expr.kind() {
            &ExprKind::Var(name) => self.named(Ident { name, span: expr.span() }, &[], expr.span()),
            _ => deep(|| self.resolve(expr)),
        }
    }

    /// A term that must have this shape. `role` says what it is, as in "the argument".
    pub(super) fn fitting(&mut self, expr: &Expr, expected: Shape, role: &str) -> NodeId {
        let node = match self.shapes.sort(self.store, expected) {
            Some(sort) => self.sorted(expr, sort),
            None => self.term(expr),
        };
        self.fit(node, expected, role)
    }

    fn fit(&mut self, node: NodeId, expected: Shape, role: &str) -> NodeId {
        let (found, span) = (self.shape(node), self.node(node).span);
        if !self.shapes.unify(self.store, found, expected) {
            let (expected, found) = (self.shapes.show(self.store, expected), self.shapes.show(self.store, found));
            self.error(Diagnostic::new(span, format!("{role} should have type `{expected}`, but has type `{found}`")));
        }
        node
    }

    pub(super) fn shape(&self, node: NodeId) -> Shape {
        self.node(node).shape
    }

    pub(super) fn sorted(&mut self, expr: &Expr, sort: Sort) -> NodeId {
        let node = match expr.kind() {
            ExprKind::Lambda(bind, body) => deep(|| self.lambda(bind, body, expr.span(), Some(sort))),
            _ => self.term(expr),
        };
        if self.shapes.require_sort(self.store, self.shape(node), sort) {
            return node;
        }
        self.wrong_sort(expr, node, sort, false)
    }

    /// A computation that is applied or projected.
    pub(super) fn operator(&mut self, expr: &Expr) -> NodeId {
        let node = self.term(expr);
        self.taken_apart(expr, node, Sort::Computation)
    }

    fn taken_apart(&mut self, expr: &Expr, node: NodeId, sort: Sort) -> NodeId {
        if self.shapes.require_sort(self.store, self.shape(node), sort) {
            node
        } else {
            self.wrong_sort(expr, node, sort, true)
        }
    }

    /// A term that `user` takes apart, and the shapes of the parts.
    pub(super) fn opened(&mut self, expr: &Expr, former: Former, user: &str) -> (NodeId, [Shape; 2]) {
        let node = self.term(expr);
        self.parts_of(expr, node, former, user)
    }

    #[inline]
    fn parts_of(&mut self, expr: &Expr, node: NodeId, former: Former, user: &str) -> (NodeId, [Shape; 2]) {
        match self.shapes.open(self.store, self.shape(node), former) {
            Some(parts) => (node, parts),
            None => self.wrong_former(expr, node, former, user),
        }
    }

    #[cold]
    fn wrong_former(&mut self, expr: &Expr, node: NodeId, former: Former, user: &str) -> (NodeId, [Shape; 2]) {
        let (sort, needed) = match former {
            Former::Product => (Sort::Value, "a pair, of type `A * B`"),
            Former::Sum => (Sort::Value, "a value of type `A + B`"),
            Former::Map | Former::Data(_) => (Sort::Value, "a value of another type"),
            Former::Thunk => (Sort::Value, "a thunk, of type `U C`"),
            Former::Stack | Former::Cell => (Sort::Value, "a stack, of type `stk C`"),
            Former::Returner => (Sort::Computation, "a computation of type `F A`"),
            Former::Function => (Sort::Computation, "a function, of type `A -> C`"),
            Former::With => (Sort::Computation, "a pair of computations, of type `C & D`"),
        };
        let node = self.taken_apart(expr, node, sort);
        if let Some(parts) = self.shapes.open(self.store, self.shape(node), former) {
            return (node, parts);
        }
        let found = self.shapes.show(self.store, self.shape(node));
        self.error(Diagnostic::new(expr.span(), format!("{user} needs {needed}, but this has type `{found}`")));
        (self.missing(expr.span()), [(); 2].map(|()| self.shapes.unknown(None)))
    }

    pub(super) fn of_type(&mut self, expr: &Expr, ty: Type, role: &str) -> NodeId {
        let shape = Shape::Known(ty);
        self.fitting(expr, shape, role)
    }

    pub(super) fn core(&mut self, op: Op, children: &[NodeId], span: Span, shape: Shape) -> NodeId {
        self.push(Form::Core(op), children, span, shape)
    }

    pub(super) fn constant(&mut self, op: Op, children: &[NodeId], span: Span, ty: Type) -> NodeId {
        let shape = Shape::Known(ty);
        self.core(op, children, span, shape)
    }

    fn formed(&mut self, op: Op, former: Former, children: &[NodeId], span: Span) -> NodeId {
        let shape = self.shapes.formed(former, [self.shape(children[0]), self.shape(children[children.len() - 1])]);
        self.core(op, children, span, shape)
    }

    /// A node whose type is that of its last child.
    pub(super) fn ending(&mut self, form: Form, local: u32, children: &[NodeId], span: Span) -> NodeId {
        let node = self.push(form, children, span, self.shape(children[children.len() - 1]));
        self.nodes[node.0 as usize].local = local;
        node
    }

    pub(super) fn computation_under(&mut self, bind: &Bind, shape: Shape, body: &Expr) -> (u32, NodeId) {
        let local = self.new_local(bind, shape);
        (local, self.with_local(local, |draft| draft.sorted(body, Sort::Computation)))
    }

    fn resolve(&mut self, expr: &Expr) -> NodeId {
        let span = expr.span();
        match expr.kind() {
            ExprKind::Fill(name, arguments) => self.named(*name, arguments, span),
            ExprKind::Prefix(prefix, operand) => self.prefixed(expr, *prefix, operand),
            ExprKind::Bind(binding, bound, bind, body) => self.binding(*binding, bound, bind, body, span),
            ExprKind::Apply(function, argument, _) => self.application(expr, function, argument),
            ExprKind::Lambda(bind, body) => self.lambda(bind, body, span, None),
            _ => self.data(expr),
        }
    }

    /// Kept out of `resolve`, so that the frames of a long chain stay small.
    #[inline(never)]
    fn data(&mut self, expr: &Expr) -> NodeId {
        let span = expr.span();
        match expr.kind() {
            ExprKind::Number(number) => self.constant(Op::Number(Name::new(&number.to_string())), &[], span, Type::NAT),
            ExprKind::Unit => self.constant(Op::Unit, &[], span, Type::UNIT),
            ExprKind::Top => self.constant(Op::Top, &[], span, Type::TOP),
            ExprKind::Bool(truth) => {
                let unit = self.constant(Op::Unit, &[], span, Type::UNIT);
                self.constant(if *truth { Op::Inl(LATER) } else { Op::Inr(LATER) }, &[unit], span, Type::BOOL)
            }
            ExprKind::Add(first, second) => {
                let Some(nodes) = self.operands(expr, [first, second], Sort::Value, ExprKind::Choose) else {
                    return self.missing(span);
                };
                let operands = nodes.map(|node| self.fit(node, Shape::Known(Type::NAT), "an operand of `+`"));
                self.constant(Op::Add, &operands, span, Type::NAT)
            }
            ExprKind::Pair(first, second) => {
                let Some(parts) = self.operands(expr, [first, second], Sort::Value, ExprKind::Both) else {
                    return self.missing(span);
                };
                self.formed(Op::Pair, Former::Product, &parts, span)
            }
            ExprKind::Both(first, second) => {
                let Some(parts) = self.operands(expr, [first, second], Sort::Computation, ExprKind::Pair) else {
                    return self.missing(span);
                };
                self.formed(Op::Both, Former::With, &parts, span)
            }
            ExprKind::Record(fields) => self.record(fields, span),
            ExprKind::Select(target, label, _) => self.select(target, *label, span),
            ExprKind::Project(written, side, _) => {
                let pair = self.term(written);
                if self.is_other_pair(expr, written, pair, *side) {
                    return self.missing(span);
                }
                self.warn_of_labels(pair, span);
                let (pair, parts) = self.parts_of(written, pair, Former::With, "a projection");
                self.core(
                    if *side == Side::First { Op::First } else { Op::Second },
                    &[pair],
                    span,
                    parts[*side as usize],
                )
            }
            ExprKind::Ascribe(inner, ty) => {
                let Some(declared) = self.read_type(ty, None) else { return self.term(inner) };
                let shape = Shape::Known(declared.skeleton);
                let inner = self.fitting(inner, shape, "this term");
                self.ascriptions.push(declared);
                self.push(Form::Ascribe(self.ascriptions.len() as u32 - 1), &[inner], span, shape)
            }
            ExprKind::If(test, first, second) => {
                let test = self.of_type(test, Type::BOOL, "the condition");
                let (unit, unnamed) = (Shape::Known(Type::UNIT), Bind { name: None, span, ty: None });
                self.branches(test, [(&unnamed, unit, first), (&unnamed, unit, second)], span)
            }
            ExprKind::Match(subject, arms) => self.matching(subject, arms, span),
            ExprKind::Case(..) | ExprKind::Unpair(..) if let Some(node) = self.with_constructors(expr) => node,
            ExprKind::Case(sum, arms) => {
                let (sum, parts) = self.opened(sum, Former::Sum, "`case`");
                self.branches(sum, [0, 1].map(|arm| (&arms[arm].0, parts[arm], &arms[arm].1)), span)
            }
            ExprKind::Unpair(pair, binds, body) => self.unpair(pair, binds, body, span),
            ExprKind::Callcc(..) => self.source_only("`callcc k. e`, whose counterpart here is `letstk k. M`,", span),
            ExprKind::Marked(inner) | ExprKind::Spelt(_, inner) => self.term(inner),
            ExprKind::Implied(value) => self.prefixed(expr, Prefix::Return, value),
            _ => self.operation(expr),
        }
    }

    fn prefixed(&mut self, whole: &Expr, prefix: Prefix, operand: &Expr) -> NodeId {
        let span = whole.span();
        match prefix {
            Prefix::Force => {
                let (thunk, [inner, _]) = self.opened(operand, Former::Thunk, "`force`");
                self.core(Op::Force, &[thunk], span, inner)
            }
            Prefix::Fst | Prefix::Snd => {
                let (op, user, side) = if prefix == Prefix::Fst {
                    (Op::Fst, "`fst`", Side::First)
                } else {
                    (Op::Snd, "`snd`", Side::Second)
                };
                let pair = self.term(operand);
                if self.is_other_pair(whole, operand, pair, side) {
                    return self.missing(span);
                }
                let (pair, parts) = self.parts_of(operand, pair, Former::Product, user);
                self.core(op, &[pair], span, parts[side as usize])
            }
            Prefix::Inl | Prefix::Inr => {
                let value = self.sorted(operand, Sort::Value);
                let (own, other) = (self.shape(value), self.shapes.unknown(Some(Sort::Value)));
                let (op, parts) =
                    if prefix == Prefix::Inl { (Op::Inl(LATER), [own, other]) } else { (Op::Inr(LATER), [other, own]) };
                let shape = self.shapes.formed(Former::Sum, parts);
                self.core(op, &[value], span, shape)
            }
            Prefix::Absurd => {
                let value = self.of_type(operand, Type::EMPTY, "the operand of `absurd`");
                let shape = self.shapes.unknown(None);
                self.core(Op::Absurd(LATER), &[value], span, shape)
            }
            Prefix::Return => {
                let value = self.sorted(operand, Sort::Value);
                self.formed(Op::Return, Former::Returner, &[value], span)
            }
            Prefix::Thunk => {
                let computation = self.sorted(operand, Sort::Computation);
                self.formed(Op::Thunk, Former::Thunk, &[computation], span)
            }
        }
    }
}
