//! The layout of terms.

use super::precedence::{Next, Rule, fits, is_open};
use super::{Doc, Mark, Printer};
use crate::stack::deep;
use crate::syntax::{Expr, ExprKind, Order, Prefix, Side, Spelling};
use pretty::DocAllocator;

impl<'a> Printer<'a> {
    pub(super) fn term(&self, expr: &Expr) -> Doc<'a> {
        self.term_at(expr, Rule::Term, Next::Nothing)
    }

    pub(super) fn term_at(&self, expr: &Expr, rule: Rule, next: Next) -> Doc<'a> {
        if fits(expr, rule, next) {
            self.bare(expr, next)
        } else {
            self.indented_by(1, || self.bare(expr, Next::Nothing)).parens()
        }
    }

    /// After `thunk` and a backquote the grammar also takes an open form.
    fn open_or(&self, expr: &Expr, rule: Rule, next: Next) -> Doc<'a> {
        if next == Next::Nothing && is_open(expr) { self.bare(expr, next) } else { self.term_at(expr, rule, next) }
    }

    fn bare(&self, expr: &Expr, next: Next) -> Doc<'a> {
        deep(|| match expr.kind() {
            ExprKind::Var(name) => self.text(name.as_str()),
            ExprKind::Fill(name, arguments) => self.ident(name).append(self.list(arguments.iter()).brackets()),
            ExprKind::Number(number) => self.arena.as_string(number),
            ExprKind::Bool(true) => self.text("true"),
            ExprKind::Bool(false) => self.text("false"),
            ExprKind::Unit => self.text("()"),
            ExprKind::Top => self.text("<>"),
            ExprKind::Diverge => self.text("diverge"),
            ExprKind::Elided | ExprKind::OtherSide => self.text("…"),
            ExprKind::Error(name) => self.text("error ").append(self.ident(name)),
            ExprKind::Marked(inner) => self.bare(inner, next).annotate(Mark),
            ExprKind::Pair(..) => self.tuple(expr),
            ExprKind::Both(first, second) => self.list([first, second].into_iter()).angles(),
            ExprKind::Ascribe(inner, ty) => {
                self.indented_by(1, || self.term(inner)).append(" : ").append(self.ty(ty)).parens()
            }
            ExprKind::Prefix(prefix, operand) => self.prefixed(*prefix, operand, next),
            ExprKind::Add(..) => self.sum(expr, next),
            ExprKind::Apply(.., Order::OperandLast)
            | ExprKind::Project(.., Order::OperandLast)
            | ExprKind::Select(.., Order::OperandLast) => self.spine(expr),
            ExprKind::Apply(function, argument, Order::OperandFirst) => {
                self.push(self.term_at(argument, Rule::Sum, Next::Connective), function, next)
            }
            ExprKind::Project(target, side, Order::OperandFirst) => self.push(self.side(*side), target, next),
            ExprKind::Lambda(..) => self.lambda(expr),
            ExprKind::If(..) => self.conditional(expr),
            ExprKind::Case(..) | ExprKind::Unpair(..) | ExprKind::Match(..) => self.matching(Spelling::Case, expr),
            ExprKind::Spelt(Spelling::Pattern, inner) => self.bare(inner, next),
            ExprKind::Spelt(spelling, inner) => self.matching(*spelling, inner),
            ExprKind::Implied(value) => self.prefixed(Prefix::Return, value, next),
            ExprKind::Record(fields) => {
                let field = |(label, body): &(_, Expr)| {
                    self.ident(label).append(".").append(self.hanging(|| self.term(body))).group()
                };
                self.indented_by(1, || {
                    self.arena.intersperse(fields.iter().map(field), self.text(",").append(self.line()))
                })
                .group()
                .angles()
            }
            ExprKind::Select(target, label, Order::OperandFirst) => {
                self.push(self.text("#").append(self.ident(label)), target, next)
            }
            ExprKind::Choose(first, second) => self.braced(self.text("choose "), || {
                let choice = |choice| self.indented_by(2, || self.term(choice));
                self.alternatives(choice(first), choice(second))
            }),
            ExprKind::Translate(source, None) => self.indented_by(2, || self.term(source)).enclose("[[", "]]"),
            ExprKind::Translate(source, Some(name)) => {
                self.indented_by(3, || self.term(source)).enclose("[[ ", " ]]@").append(self.ident(name))
            }
            ExprKind::Bind(..)
            | ExprKind::Print(..)
            | ExprKind::Read(..)
            | ExprKind::Write(..)
            | ExprKind::LetStack(..)
            | ExprKind::Callcc(..)
            | ExprKind::Rec(..)
            | ExprKind::ChangeStack(..) => self.sequence(expr),
        })
    }

    fn conditional(&self, mut expr: &Expr) -> Doc<'a> {
        let mut doc = self.arena.nil();
        while let ExprKind::If(test, when_true, when_false) = expr.kind() {
            let test = self.indented_by(3, || self.term(test)).enclose("if ", " then");
            let branch = test.append(self.hanging(|| self.term(when_true))).group();
            expr = when_false;
            let otherwise = if matches!(expr.kind(), ExprKind::If(..)) { "else " } else { "else" };
            doc = doc.append(branch).append(self.line()).append(otherwise);
        }
        // Without brackets, a reader would take a `;` there to end the `if`.
        doc.append(self.hanging(|| self.before_semicolon(expr)).group()).group()
    }

    fn prefixed(&self, prefix: Prefix, operand: &Expr, next: Next) -> Doc<'a> {
        let (keyword, rule) = match prefix {
            Prefix::Thunk => return self.text("thunk ").append(self.open_or(operand, Rule::Application, next)),
            Prefix::Return => ("return ", Rule::Sum),
            Prefix::Force => ("force ", Rule::Prefix),
            Prefix::Fst => ("fst ", Rule::Prefix),
            Prefix::Snd => ("snd ", Rule::Prefix),
            Prefix::Inl => ("inl ", Rule::Prefix),
            Prefix::Inr => ("inr ", Rule::Prefix),
            Prefix::Absurd => ("absurd ", Rule::Prefix),
        };
        self.text(keyword).append(self.term_at(operand, rule, next))
    }

    fn push(&self, operand: Doc<'a>, target: &Expr, next: Next) -> Doc<'a> {
        operand.append(" `").append(self.line()).append(self.open_or(target, Rule::Push, next)).group()
    }

    fn side(&self, side: Side) -> Doc<'a> {
        self.text(if side == Side::First { "#1" } else { "#2" })
    }

    fn spine(&self, mut head: &Expr) -> Doc<'a> {
        let mut operands = Vec::new();
        loop {
            let (inner, operand) = match head.kind() {
                ExprKind::Apply(function, argument, Order::OperandLast) => {
                    (function, self.hanging(|| self.term_at(argument, Rule::Atom, Next::Argument)).group())
                }
                ExprKind::Project(target, side, Order::OperandLast) => {
                    (target, self.text(" ").append(self.side(*side)))
                }
                ExprKind::Select(target, label, Order::OperandLast) => {
                    (target, self.text(" #").append(self.ident(label)))
                }
                _ => break,
            };
            operands.push(operand);
            head = inner;
        }
        self.term_at(head, Rule::Application, Next::Argument).append(self.arena.concat(operands.into_iter().rev()))
    }

    fn sum(&self, mut first: &Expr, mut next: Next) -> Doc<'a> {
        let mut summands = Vec::new();
        while let ExprKind::Add(left, right) = first.kind() {
            summands
                .push(self.hanging(|| self.text("+ ").append(self.term_at(right, Rule::Application, next))).group());
            // An author who brackets a sum on the left is speaking of associativity.
            if matches!(left.kind(), ExprKind::Add(..)) && first.span().start < left.span().start {
                return self.term(left).parens().append(self.arena.concat(summands.into_iter().rev()));
            }
            (first, next) = (left, Next::Plus);
        }
        self.term_at(first, Rule::Sum, Next::Plus).append(self.arena.concat(summands.into_iter().rev()))
    }

    fn tuple(&self, mut rest: &Expr) -> Doc<'a> {
        let mut components = Vec::new();
        while let ExprKind::Pair(first, second) = rest.kind() {
            components.push(first);
            rest = second;
        }
        self.list(components.into_iter().chain([rest])).parens()
    }

    fn list<'e>(&self, items: impl Iterator<Item = &'e Expr>) -> Doc<'a> {
        let comma = self.text(",").append(self.line());
        self.indented_by(1, || self.arena.intersperse(items.map(|item| self.term(item)), comma)).group()
    }
}
