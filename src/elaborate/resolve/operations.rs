//! The first pass: the operations of the effect theories.

use super::LATER;
use super::draft::{Draft, Form, NodeId};
use super::former::Former;
use super::unification::Shape;
use crate::elaborate::Theory;
use crate::kernel::{Op, Sort, Type};
use crate::name::Name;
use crate::syntax::{Diagnostic, Expr, ExprKind, Ident, Piece, Prefix, Span};

impl Draft<'_> {
    pub(in crate::elaborate) fn operation(&mut self, expr: &Expr) -> NodeId {
        let span = expr.span();
        let (op, keyword, local, children) = match expr.kind() {
            ExprKind::Diverge => (Op::Diverge(LATER), "diverge", 0, vec![]),
            ExprKind::Error(name) => (Op::Error(LATER), "error", 0, vec![self.error_name(*name)]),
            ExprKind::Print(pieces, rest) => {
                (Op::Print, "print", 0, vec![self.line(pieces, span), self.sorted(rest, Sort::Computation)])
            }
            ExprKind::Choose(first, second) => {
                let first = self.sorted(first, Sort::Computation);
                (
                    Op::Choose,
                    "choose",
                    0,
                    vec![first, self.fitting(second, self.shape(first), "like the first choice, this")],
                )
            }
            ExprKind::Read(name, _, rest) if matches!(rest.kind(), ExprKind::Implied(_)) && self.is_thunk(*name) => {
                let forced = ExprKind::Prefix(Prefix::Force, ExprKind::Var(name.name).into());
                self.respell(expr, format!("`!` reads a cell, and `{}` is a variable", name.name), forced);
                return self.missing(span);
            }
            ExprKind::Read(cell, bind, rest) => {
                let (cell, content) = self.cell(*cell);
                let (local, rest) = self.computation_under(bind, content, rest);
                (Op::Read, "read", local, vec![cell, rest])
            }
            ExprKind::Write(cell, value, rest) => {
                let (cell, content) = self.cell(*cell);
                (
                    Op::Write,
                    ":=",
                    0,
                    vec![cell, self.fitting(value, content, "what is written"), self.sorted(rest, Sort::Computation)],
                )
            }
            ExprKind::LetStack(bind, body) => {
                let whole = self.shapes.unknown(Some(Sort::Computation));
                let stack = self.shapes.formed(Former::Stack, [whole; 2]);
                let local = self.new_local(bind, stack);
                let body =
                    self.with_local(local, |draft| draft.fitting(body, whole, "to fit the stack that it names, this"));
                (Op::LetStack(LATER), "letstk", local, vec![body])
            }
            ExprKind::Rec(count, bind, body) => {
                self.require_theory(Theory::Rec, "`rec`", span);
                let count = count
                    .as_ref()
                    .map(|count| self.fitting(count, Shape::Known(Type::NAT), "as a number of unfoldings, this"));
                let whole = self.shapes.unknown(Some(Sort::Computation));
                let thunk = self.shapes.formed(Former::Thunk, [whole; 2]);
                let local = self.new_local(bind, thunk);
                let body =
                    self.with_local(local, |draft| draft.fitting(body, whole, "to be what its variable runs, this"));
                let op = if count.is_some() { Op::Unrolled(LATER) } else { Op::Rec(LATER) };
                return self.ending(Form::Core(op), local, &Vec::from_iter(count.into_iter().chain([body])), span);
            }
            ExprKind::ChangeStack(stack, body) => {
                let (stack, [takes, _]) = self.opened(stack, Former::Stack, "`changestk`");
                (
                    Op::ChangeStack(LATER),
                    "changestk",
                    0,
                    vec![stack, self.fitting(body, takes, "to run on that stack, this")],
                )
            }
            _ => return self.source_only("this", span),
        };
        if let Some(theory) = Theory::of(op.effect()) {
            self.require_theory(theory, &format!("`{keyword}`"), span);
        }
        if op.annotation().is_some() && !matches!(op, Op::LetStack(_)) {
            let any = self.shapes.unknown(Some(Sort::Computation));
            return self.core(op, &children, span, any);
        }
        self.ending(Form::Core(op), local, &children, span)
    }

    fn is_thunk(&self, name: Ident) -> bool {
        let is_variable = self.names.contains_key(&name.name) && !self.names_label(&ExprKind::Var(name.name).into());
        is_variable && self.view.cell(name.name).is_none()
    }

    /// The pieces as one label, nested to the right, with neighbouring strings joined.
    fn line(&mut self, pieces: &[Piece], span: Span) -> NodeId {
        let mut labels = Vec::new();
        for run in pieces.chunk_by(|one, other| matches!((one, other), (Piece::Text(_), Piece::Text(_)))) {
            labels.push(match run {
                [Piece::Value(value)] if self.names_label(value) => self.of_label(value, Type::LINE),
                [Piece::Value(value)] => {
                    let number = self.of_type(value, Type::NAT, "what is printed, if it is not a string,");
                    self.constant(Op::Show, &[number], span, Type::LINE)
                }
                _ => {
                    let texts = run
                        .iter()
                        .filter_map(|piece| if let Piece::Text(text) = piece { Some(text.as_str()) } else { None });
                    self.constant(Op::Text(Name::new(&texts.collect::<String>())), &[], span, Type::LINE)
                }
            });
        }
        let joined =
            labels.into_iter().rev().reduce(|rest, label| self.constant(Op::Join, &[label, rest], span, Type::LINE));
        joined.unwrap_or_else(|| self.constant(Op::Text(Name::new("")), &[], span, Type::LINE))
    }

    pub(in crate::elaborate) fn of_label(&mut self, expr: &Expr, ty: Type) -> NodeId {
        self.of_type(expr, ty, "this label")
    }

    pub(in crate::elaborate) fn source_only(&mut self, what: &str, span: Span) -> NodeId {
        let error = Diagnostic::new(span, format!("{what} belongs to the source language"));
        self.error(error.help("put `in cbv`, `in name` or `in need` after the claim's name, or write `[[ e ]]@T`"));
        self.missing(span)
    }
}
