//! The first pass: each term's sort, and its type without effects.

pub(super) mod binders;
pub(super) mod draft;
pub(super) mod names;
mod operations;
pub(super) mod unification;

use crate::kernel::{Op, Sort, Type};
use crate::name::Name;
use crate::stack::deep;
use crate::syntax::{Bind, Binding, Diagnostic, Expr, ExprKind, Ident, Prefix, Side, Span, print_expr};
use draft::{Draft, Form, NodeId};
use unification::{Former, Shape};

/// Stands for an annotation until the effects are known.
pub(super) const LATER: Type = Type::UNIT;

/// A suggestion quotes a term up to this many bytes long.
const QUOTED: u32 = 40;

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
        let found = self.shape(node);
        if !self.shapes.unify(self.store, found, expected) {
            let (expected, found) = (self.shapes.show(self.store, expected), self.shapes.show(self.store, found));
            self.error(Diagnostic::new(
                expr.span(),
                format!("{role} should have type `{expected}`, but has type `{found}`"),
            ));
        }
        node
    }

    pub(super) fn shape(&self, node: NodeId) -> Shape {
        self.node(node).shape
    }

    pub(super) fn sorted(&mut self, expr: &Expr, sort: Sort) -> NodeId {
        let node = self.term(expr);
        if self.shapes.require_sort(self.store, self.shape(node), sort) {
            return node;
        }
        self.wrong_sort(expr, node, sort)
    }

    #[cold]
    fn wrong_sort(&mut self, expr: &Expr, node: NodeId, wanted: Sort) -> NodeId {
        let shape = self.shape(node);
        let ty = self.shapes.show(self.store, shape);
        let short = expr.span().end - expr.span().start <= QUOTED && expr.span() != Span::default();
        let wrapped = |prefix: Prefix, stand_in: &str| {
            let operand = if short { expr.clone() } else { ExprKind::Var(Name::new(stand_in)).into() };
            print_expr(&ExprKind::Prefix(prefix, operand).into(), usize::from(u16::MAX))
        };
        let error = |message: String| Diagnostic::new(expr.span(), message);
        let error = match self.shapes.sort(self.store, shape) {
            Some(Sort::Label) | None => error("this can stand only where its operation takes it".into()),
            _ if wanted == Sort::Value => error(format!("expected a value, found a computation of type `{ty}`"))
                .help(format!("write `{}` to suspend it, or run it first with `to`", wrapped(Prefix::Thunk, "M"))),
            _ => {
                let error = error(format!("expected a computation, found a value of type `{ty}`"));
                let returned = wrapped(Prefix::Return, "V");
                if ty.starts_with("U ") {
                    error.help(format!("write `{}` to run it, or `{returned}`", wrapped(Prefix::Force, "V")))
                } else {
                    error.help(format!("write `{returned}`"))
                }
            }
        };
        self.error(error);
        self.missing(expr.span())
    }

    /// A term that `user` takes apart, and the shapes of the parts.
    pub(super) fn opened(&mut self, expr: &Expr, former: Former, user: &str) -> (NodeId, [Shape; 2]) {
        let (sort, needed) = match former {
            Former::Product => (Sort::Value, "a pair, of type `A * B`"),
            Former::Sum => (Sort::Value, "a value of type `A + B`"),
            Former::Thunk => (Sort::Value, "a thunk, of type `U C`"),
            Former::Stack | Former::Cell => (Sort::Value, "a stack, of type `stk C`"),
            Former::Returner => (Sort::Computation, "a computation of type `F A`"),
            Former::Function => (Sort::Computation, "a function, of type `A -> C`"),
            Former::With => (Sort::Computation, "a pair of computations, of type `C & D`"),
        };
        let node = self.sorted(expr, sort);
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
            ExprKind::Prefix(prefix, operand) => self.prefixed(*prefix, operand, span),
            ExprKind::Bind(binding, bound, bind, body) => self.binding(*binding, bound, bind, body, span),
            ExprKind::Apply(function, argument, _) => {
                let (function, [from, to]) = self.opened(function, Former::Function, "an application");
                let argument = self.fitting(argument, from, "the argument");
                self.core(Op::Apply, &[function, argument], span, to)
            }
            ExprKind::Lambda(bind, body) => {
                let from = self.shapes.unknown(Some(Sort::Value));
                let (local, body) = self.computation_under(bind, from, body);
                let shape = self.shapes.formed(Former::Function, [from, self.shape(body)]);
                let node = self.core(Op::Lambda(LATER), &[body], span, shape);
                self.nodes[node.0 as usize].local = local;
                node
            }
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
                let operands = [first, second].map(|operand| self.of_type(operand, Type::NAT, "an operand of `+`"));
                self.constant(Op::Add, &operands, span, Type::NAT)
            }
            ExprKind::Pair(first, second) => {
                let parts = [first, second].map(|part| self.sorted(part, Sort::Value));
                self.formed(Op::Pair, Former::Product, &parts, span)
            }
            ExprKind::Both(first, second) => {
                let parts = [first, second].map(|part| self.sorted(part, Sort::Computation));
                self.formed(Op::Both, Former::With, &parts, span)
            }
            ExprKind::Project(pair, side, _) => {
                let (pair, parts) = self.opened(pair, Former::With, "a projection");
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
            ExprKind::Case(sum, arms) => {
                let (sum, parts) = self.opened(sum, Former::Sum, "`case`");
                self.branches(sum, [0, 1].map(|arm| (&arms[arm].0, parts[arm], &arms[arm].1)), span)
            }
            ExprKind::Unpair(pair, binds, body) => self.unpair(pair, binds, body, span),
            ExprKind::Marked(inner) => self.term(inner),
            _ => self.operation(expr),
        }
    }

    fn prefixed(&mut self, prefix: Prefix, operand: &Expr, span: Span) -> NodeId {
        match prefix {
            Prefix::Force => {
                let (thunk, [inner, _]) = self.opened(operand, Former::Thunk, "`force`");
                self.core(Op::Force, &[thunk], span, inner)
            }
            Prefix::Fst | Prefix::Snd => {
                let (op, user, part) =
                    if prefix == Prefix::Fst { (Op::Fst, "`fst`", 0) } else { (Op::Snd, "`snd`", 1) };
                let (pair, parts) = self.opened(operand, Former::Product, user);
                self.core(op, &[pair], span, parts[part])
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

    fn binding(&mut self, binding: Binding, bound: &Expr, bind: &Bind, body: &Expr, span: Span) -> NodeId {
        let (form, bound, shape) = match binding {
            Binding::To => {
                let (bound, [result, _]) = self.opened(bound, Former::Returner, "`to`");
                (Form::Core(Op::To), bound, result)
            }
            Binding::Need => {
                self.require_need(bind.span);
                let (bound, _) = self.opened(bound, Former::Returner, "`need`");
                (Form::Core(Op::Need), bound, self.shape(bound))
            }
            Binding::Name => {
                let bound = self.sorted(bound, Sort::Computation);
                (Form::Name, bound, self.shape(bound))
            }
            Binding::LetBe | Binding::LetIn => {
                let bound = self.sorted(bound, Sort::Value);
                let local = self.new_local(bind, self.shape(bound));
                let body = self.with_local(local, |draft| draft.term(body));
                return self.ending(Form::Let, local, &[bound, body], span);
            }
            Binding::LetStrict => return self.source_only("`let!`", span),
        };
        let (local, body) = self.computation_under(bind, shape, body);
        self.ending(form, local, &[bound, body], span)
    }

    fn branches(&mut self, sum: NodeId, arms: [(&Bind, Shape, &Expr); 2], span: Span) -> NodeId {
        let locals = arms.map(|(bind, shape, _)| self.new_local(bind, shape));
        let first = self.with_local(locals[0], |draft| draft.term(arms[0].2));
        let second = self
            .with_local(locals[1], |draft| draft.fitting(arms[1].2, draft.shape(first), "like the first arm, this"));
        self.ending(Form::Core(Op::Case), locals[0], &[sum, first, second], span)
    }

    /// `case V of {(x, y). M}` is `let V be p. let fst p be x. let snd p be y. M`.
    fn unpair(&mut self, pair: &Expr, binds: &[Bind; 2], body: &Expr, span: Span) -> NodeId {
        let (pair, parts) = self.opened(pair, Former::Product, "`case`");
        let whole = self.new_local(&Bind { name: None, span, ty: None }, self.shape(pair));
        let locals = [0, 1].map(|part| self.new_local(&binds[part], parts[part]));
        let mut body = self.with_local(locals[0], |draft| draft.with_local(locals[1], |draft| draft.term(body)));
        for (part, op) in [(1, Op::Snd), (0, Op::Fst)] {
            let variable = self.push(Form::Local(whole), &[], span, self.shape(pair));
            let component = self.core(op, &[variable], span, parts[part]);
            body = self.ending(Form::Let, locals[part], &[component, body], span);
        }
        self.ending(Form::Let, whole, &[pair, body], span)
    }
}
