//! Copying a surface term while something is done to its parts.

use super::{Bind, Diagnostic, Expr, ExprKind, Ident, Piece, Type};

pub(crate) type Rewritten<T> = Result<T, Box<Diagnostic>>;

pub(crate) trait Rewrite: Sized {
    fn expr(&mut self, expr: &Expr) -> Rewritten<Expr>;

    /// A variable comes into scope, until the matching `leave`.
    fn enter(&mut self, bind: &Bind) -> Rewritten<Bind> {
        Ok(bind.clone())
    }

    fn leave(&mut self) {}

    fn error_name(&mut self, name: Ident) -> Rewritten<Ident> {
        Ok(name)
    }

    fn cell(&mut self, name: Ident) -> Rewritten<Ident> {
        Ok(name)
    }

    fn ty(&mut self, ty: &Type) -> Rewritten<Type> {
        Ok(ty.clone())
    }

    fn piece(&mut self, value: &Expr) -> Rewritten<Piece> {
        self.expr(value).map(Piece::Value)
    }

    fn scoped(&mut self, bind: &Bind, body: &Expr) -> Rewritten<(Bind, Expr)> {
        let scoped = (self.enter(bind)?, self.expr(body)?);
        self.leave();
        Ok(scoped)
    }

    /// The same form over rewritten parts. What is inside `[[ ]]` is not a part.
    fn parts(&mut self, expr: &Expr) -> Rewritten<ExprKind> {
        use ExprKind::*;
        Ok(match expr.kind() {
            Var(_) | Number(_) | Bool(_) | Unit | Top | Diverge | Elided | OtherSide | Translate(..) => {
                expr.kind().clone()
            }
            Fill(name, fillers) => {
                Fill(*name, fillers.iter().map(|filler| self.expr(filler)).collect::<Rewritten<_>>()?)
            }
            Pair(first, second) => Pair(self.expr(first)?, self.expr(second)?),
            Add(first, second) => Add(self.expr(first)?, self.expr(second)?),
            Both(first, second) => Both(self.expr(first)?, self.expr(second)?),
            Choose(first, second) => Choose(self.expr(first)?, self.expr(second)?),
            ChangeStack(stack, rest) => ChangeStack(self.expr(stack)?, self.expr(rest)?),
            Apply(function, argument, order) => Apply(self.expr(function)?, self.expr(argument)?, *order),
            Project(target, side, order) => Project(self.expr(target)?, *side, *order),
            Prefix(prefix, operand) => Prefix(*prefix, self.expr(operand)?),
            Marked(inner) => Marked(self.expr(inner)?),
            Spelt(spelling, inner) => Spelt(*spelling, self.expr(inner)?),
            Implied(value) => Implied(self.expr(value)?),
            Select(target, label, order) => Select(self.expr(target)?, *label, *order),
            Record(fields) => {
                Record(fields.iter().map(|(label, body)| Ok((*label, self.expr(body)?))).collect::<Rewritten<_>>()?)
            }
            Ascribe(inner, ty) => Ascribe(self.expr(inner)?, self.ty(ty)?),
            If(test, when_true, when_false) => If(self.expr(test)?, self.expr(when_true)?, self.expr(when_false)?),
            Error(name) => Error(self.error_name(*name)?),
            Write(cell, content, rest) => Write(self.cell(*cell)?, self.expr(content)?, self.expr(rest)?),
            Lambda(bind, body) => self.scoped(bind, body).map(|(bind, body)| Lambda(bind, body))?,
            Callcc(bind, body) => self.scoped(bind, body).map(|(bind, body)| Callcc(bind, body))?,
            LetStack(bind, body) => self.scoped(bind, body).map(|(bind, body)| LetStack(bind, body))?,
            Rec(count, bind, body) => {
                let (count, (bind, body)) =
                    (count.as_ref().map(|count| self.expr(count)).transpose()?, self.scoped(bind, body)?);
                Rec(count, bind, body)
            }
            Read(cell, bind, body) => {
                let (cell, (bind, body)) = (self.cell(*cell)?, self.scoped(bind, body)?);
                Read(cell, bind, body)
            }
            Bind(binding, bound, bind, body) => {
                let (bound, (bind, body)) = (self.expr(bound)?, self.scoped(bind, body)?);
                Bind(*binding, bound, bind, body)
            }
            Case(sum, arms) => {
                let [(left, when_left), (right, when_right)] = &**arms;
                Case(self.expr(sum)?, Box::new([self.scoped(left, when_left)?, self.scoped(right, when_right)?]))
            }
            Match(subject, arms) => {
                let subject = self.expr(subject)?;
                let arms = arms.iter().map(|(pattern, body)| Ok((pattern.clone(), self.expr(body)?)));
                Match(subject, arms.collect::<Rewritten<_>>()?)
            }
            Unpair(pair, binds, body) => {
                let (pair, first) = (self.expr(pair)?, self.enter(&binds[0])?);
                let (second, body) = self.scoped(&binds[1], body)?;
                self.leave();
                Unpair(pair, Box::new([first, second]), body)
            }
            Print(pieces, rest) => {
                let pieces = pieces.iter().map(|piece| match piece {
                    Piece::Text(_) => Ok(piece.clone()),
                    Piece::Value(value) => self.piece(value),
                });
                Print(pieces.collect::<Rewritten<_>>()?, self.expr(rest)?)
            }
        })
    }
}
