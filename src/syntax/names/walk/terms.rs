//! The names in terms and patterns.

use super::Walk;
use crate::stack::deep;
use crate::syntax::{Bind, Expr, ExprKind, Ident, Namespace, Pattern, PatternKind, Piece, Span};

impl Walk<'_> {
    pub(super) fn expr(&mut self, expr: &Expr) {
        use ExprKind::*;
        deep(|| match expr.kind() {
            Var(name) => self.names(Namespace::Term, [&Ident { name: *name, span: expr.span() }]),
            Fill(name, fillers) => {
                self.name(Namespace::Term, *name, expr.span());
                self.exprs(fillers);
            }
            Pair(first, second) | Add(first, second) | Apply(first, second, _) | Both(first, second) => {
                self.exprs([first, second])
            }
            Choose(first, second) | ChangeStack(first, second) => self.exprs([first, second]),
            Prefix(_, inner) | Project(inner, ..) | Select(inner, ..) | Marked(inner) | Spelt(_, inner) => {
                self.expr(inner)
            }
            Record(fields) => self.exprs(fields.iter().map(|(_, body)| body)),
            Ascribe(inner, ty) => {
                self.expr(inner);
                self.ty(ty);
            }
            If(test, first, second) => self.exprs([test, first, second]),
            Lambda(bind, body) | LetStack(bind, body) | Callcc(bind, body) => self.scoped([bind], body),
            Rec(count, bind, body) => {
                self.exprs(count);
                self.scoped([bind], body)
            }
            Bind(_, bound, bind, body) => {
                self.expr(bound);
                self.scoped([bind], body);
            }
            Case(sum, arms) => {
                self.expr(sum);
                arms.iter().for_each(|(bind, arm)| self.scoped([bind], arm));
            }
            Match(subject, arms) => {
                self.expr(subject);
                for (pattern, body) in arms {
                    let outer = self.entered.len();
                    self.pattern(pattern, Some(body.span()));
                    self.expr(body);
                    self.leave(outer);
                }
            }
            Unpair(pair, binds, body) => {
                self.expr(pair);
                self.scoped(binds.each_ref(), body);
            }
            Print(pieces, rest) => self.exprs(
                pieces
                    .iter()
                    .filter_map(|piece| if let Piece::Value(value) = piece { Some(value) } else { None })
                    .chain([rest]),
            ),
            Read(cell, bind, rest) => {
                self.names(Namespace::Cell, [cell]);
                self.scoped([bind], rest);
            }
            Write(cell, content, rest) => {
                self.names(Namespace::Cell, [cell]);
                self.exprs([content, rest]);
            }
            Translate(source, name) => {
                let outer = std::mem::replace(&mut self.is_in_source, true);
                self.expr(source);
                self.is_in_source = outer;
                self.names(Namespace::Translation, name);
            }
            Number(_) | Bool(_) | Unit | Top | Diverge | Error(_) | Elided | Implied(_) | OtherSide => {}
        });
    }

    pub(super) fn exprs<'e>(&mut self, exprs: impl IntoIterator<Item = &'e Expr>) {
        exprs.into_iter().for_each(|expr| self.expr(expr));
    }

    fn scoped<const COUNT: usize>(&mut self, binds: [&Bind; COUNT], body: &Expr) {
        let outer = self.entered.len();
        for bind in binds {
            bind.ty.iter().for_each(|ty| self.ty(ty));
            let Some(name) = bind.name.map(|name| Ident { name, span: bind.span }) else { continue };
            self.enter(Namespace::Term, name);
            self.listener.scope(name, body.span());
        }
        self.expr(body);
        self.leave(outer);
    }

    pub(super) fn pattern(&mut self, pattern: &Pattern, scope: Option<Span>) {
        match pattern.kind() {
            &PatternKind::Name(Some(name)) if self.listener.is_constructor(name) => {
                let name = Ident { name, span: pattern.span() };
                self.report(Namespace::Term, name, name.span, None)
            }
            &PatternKind::Name(Some(name)) => {
                let name = Ident { name, span: pattern.span() };
                self.enter(Namespace::Term, name);
                scope.inspect(|&scope| self.listener.scope(name, scope));
            }
            &PatternKind::Constructor(name, _) => self.report(Namespace::Term, name, name.span, None),
            PatternKind::Typed(_, ty) => self.ty(ty),
            _ => {}
        }
        pattern.parts().into_iter().for_each(|part| deep(|| self.pattern(part, scope)));
    }
}
