//! The layout of terms.

use super::{Doc, Mark, Printer, quote};
use crate::stack::deep;
use crate::syntax::{Bind, Binding, Expr, ExprKind, Order, Piece, Prefix, Side};
use pretty::DocAllocator;

/// The rule of the grammar that a place in a term is parsed by.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Rule {
    Term,
    Push,
    Sum,
    Application,
    Prefix,
    Atom,
}

/// What comes after a place, which a form that reaches to the right must not swallow.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Next {
    Nothing,
    /// `to`, `need`, `name` or a backquote.
    Connective,
    Plus,
    Argument,
}

impl<'a> Printer<'a> {
    pub(super) fn term(&self, expr: &Expr) -> Doc<'a> {
        self.term_at(expr, Rule::Term, Next::Nothing)
    }

    fn term_at(&self, expr: &Expr, rule: Rule, next: Next) -> Doc<'a> {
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
            ExprKind::Elided => self.text("…"),
            ExprKind::Error(name) => self.text("error ").append(self.ident(name)),
            ExprKind::Marked(inner) => self.bare(inner, next).annotate(Mark),
            ExprKind::Pair(..) => self.tuple(expr),
            ExprKind::Both(first, second) => self.list([first, second].into_iter()).angles(),
            ExprKind::Ascribe(inner, ty) => {
                self.indented_by(1, || self.term(inner)).append(" : ").append(self.ty(ty)).parens()
            }
            ExprKind::Prefix(prefix, operand) => self.prefixed(*prefix, operand, next),
            ExprKind::Add(..) => self.sum(expr, next),
            ExprKind::Apply(.., Order::OperandLast) | ExprKind::Project(.., Order::OperandLast) => self.spine(expr),
            ExprKind::Apply(function, argument, Order::OperandFirst) => {
                self.push(self.term_at(argument, Rule::Sum, Next::Connective), function, next)
            }
            ExprKind::Project(target, side, Order::OperandFirst) => self.push(self.side(*side), target, next),
            ExprKind::Lambda(..) => self.lambda(expr),
            ExprKind::If(..) => self.conditional(expr),
            ExprKind::Case(inspected, arms) => self.case(inspected, || {
                let arm = |tag, (bind, body): &(Bind, Expr)| self.arm(self.text(tag).append(self.bind(bind)), body);
                self.alternatives(arm("inl ", &arms[0]), arm("inr ", &arms[1]))
            }),
            ExprKind::Unpair(inspected, binds, body) => self.case(inspected, || {
                self.arm(self.bind(&binds[0]).append(", ").append(self.bind(&binds[1])).parens(), body)
            }),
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
            | ExprKind::ChangeStack(..) => self.sequence(expr),
        })
    }

    /// Statements one a line, all at the same indentation.
    fn sequence(&self, mut expr: &Expr) -> Doc<'a> {
        let mut doc = self.arena.nil();
        while let Some((statement, rest)) = self.statement(expr) {
            doc = doc.append(statement).append(self.line());
            expr = rest;
        }
        doc.append(self.term(expr)).group()
    }

    fn statement<'e>(&self, expr: &'e Expr) -> Option<(Doc<'a>, &'e Expr)> {
        let operand = |operand, rule| self.indented_by(2, || self.term_at(operand, rule, Next::Connective));
        let (head, rest) = match expr.kind() {
            ExprKind::Bind(binding, bound, bind, rest) => {
                let bind = self.bind(bind);
                let connected = |word| self.term_at(bound, Rule::Push, Next::Connective).append(word);
                let enclosed = || self.indented_by(2, || self.term(bound));
                let head = match binding {
                    Binding::To => connected(" to "),
                    Binding::Need => connected(" need "),
                    Binding::Name => connected(" name "),
                    Binding::LetBe => enclosed().enclose("let ", " be "),
                    Binding::LetIn | Binding::LetStrict => {
                        let keyword = self.text(if *binding == Binding::LetIn { "let " } else { "let! " });
                        return Some((keyword.append(bind).append(enclosed().enclose(" = ", " in")), rest));
                    }
                };
                (head.append(bind), rest)
            }
            ExprKind::Print(pieces, rest) => {
                let pieces = pieces.iter().map(|piece| match piece {
                    Piece::Text(text) => self.arena.text(quote(text)),
                    Piece::Value(value) => operand(value, Rule::Atom),
                });
                (self.text("print ").append(self.arena.intersperse(pieces, " ")), rest)
            }
            ExprKind::Read(cell, bind, rest) => {
                (self.ident(cell).enclose("read ", " as ").append(self.bind(bind)), rest)
            }
            ExprKind::Write(cell, content, rest) => {
                (self.ident(cell).append(" := ").append(operand(content, Rule::Sum)), rest)
            }
            ExprKind::LetStack(bind, rest) => (self.text("letstk ").append(self.bind(bind)), rest),
            ExprKind::ChangeStack(stack, rest) => (self.text("changestk ").append(operand(stack, Rule::Sum)), rest),
            _ => return None,
        };
        Some((head.append("."), rest))
    }

    fn lambda(&self, mut expr: &Expr) -> Doc<'a> {
        let mut binds = Vec::new();
        while let ExprKind::Lambda(bind, body) = expr.kind() {
            binds.push(bind);
            expr = body;
        }
        let several = binds.len() > 1;
        let binds = binds.into_iter().map(|bind| match bind.ty {
            Some(_) if several => self.bind(bind).parens(),
            _ => self.bind(bind),
        });
        self.arena.intersperse(binds, " ").enclose("\\", ".").append(self.hanging(|| self.term(expr))).group()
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
        doc.append(self.hanging(|| self.term(expr)).group()).group()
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

    fn case(&self, inspected: &Expr, arms: impl FnOnce() -> Doc<'a>) -> Doc<'a> {
        self.braced(self.indented_by(2, || self.term(inspected)).enclose("case ", " of "), arms)
    }

    fn arm(&self, pattern: Doc<'a>, body: &Expr) -> Doc<'a> {
        pattern.append(".").append(self.indented_by(4, || self.line().append(self.term(body)))).group()
    }

    fn alternatives(&self, first: Doc<'a>, second: Doc<'a>) -> Doc<'a> {
        first.append(self.line()).append("| ").append(second)
    }

    /// When broken, the first alternative is indented to line up with the second, which follows a `|`.
    fn braced(&self, head: Doc<'a>, inside: impl FnOnce() -> Doc<'a>) -> Doc<'a> {
        let padding = self.text("  ").flat_alt(self.arena.nil());
        let inside = self.arena.line_().append(padding).append(inside()).append(self.arena.line_());
        head.append(inside.braces()).group()
    }
}

fn unmarked(mut expr: &Expr) -> &ExprKind {
    while let ExprKind::Marked(inner) = expr.kind() {
        expr = inner;
    }
    expr.kind()
}

fn is_open(expr: &Expr) -> bool {
    use ExprKind::*;
    match unmarked(expr) {
        Bind(binding, ..) => !matches!(binding, Binding::To | Binding::Need | Binding::Name),
        kind => matches!(kind, Lambda(..) | If(..) | Print(..) | Read(..) | Write(..) | LetStack(..) | ChangeStack(..)),
    }
}

/// Whether a term can stand in a place without parentheses.
fn fits(expr: &Expr, rule: Rule, next: Next) -> bool {
    match unmarked(expr) {
        _ if is_open(expr) => rule == Rule::Term,
        ExprKind::Bind(..) => rule == Rule::Term,
        ExprKind::Apply(.., Order::OperandFirst) | ExprKind::Project(.., Order::OperandFirst) => rule <= Rule::Push,
        ExprKind::Add(..) => rule <= Rule::Sum,
        ExprKind::Apply(..) | ExprKind::Project(..) => rule <= Rule::Application,
        ExprKind::Prefix(Prefix::Return, _) => rule <= Rule::Prefix && next < Next::Plus,
        ExprKind::Prefix(Prefix::Thunk, _) => rule <= Rule::Prefix && next < Next::Argument,
        ExprKind::Prefix(..) | ExprKind::Error(_) => rule <= Rule::Prefix,
        _ => true,
    }
}
