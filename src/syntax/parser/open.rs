//! The terms that begin with a word or a binder, and reach as far right as they can.

use super::{Parsed, Parser};
use crate::syntax::tokens::token::Kind;
use crate::syntax::{Bind, Binding, Diagnostic, Expr, ExprKind, Piece, Sequencing, Span};

/// The most tokens between a `rec` and its `.`, so that looking for one takes no more than linear time.
const MAX_LOOKAHEAD: usize = 4_096;

impl Parser<'_> {
    #[inline(never)]
    pub(super) fn open(&mut self) -> Parsed<Expr> {
        if self.token().starts_arrow {
            return self.arrow();
        }
        if self.at_callcc() {
            let (start, (bind, body)) = (self.advance(), self.scope()?);
            return self.node(start, ExprKind::Callcc(bind, body));
        }
        if self.at_recursion() {
            let start = self.advance();
            let count = if self.eat(Kind::OpenBracket) { Some(self.enclosed()?) } else { None };
            count.iter().try_for_each(|_| self.expect(Kind::CloseBracket, "`]`").map(drop))?;
            let (bind, body) = self.scope()?;
            return self.node(start, ExprKind::Rec(count, bind, body));
        }
        if self.peek() == Kind::Name {
            let cell = self.name("a cell")?;
            self.advance();
            let (content, rest) = (self.sum()?, self.continuation()?);
            return self.node(cell.span, ExprKind::Write(cell, content, rest));
        }
        let (keyword, start) = (self.peek(), self.advance());
        let kind = match keyword {
            Kind::Lambda => return self.lambda(start),
            Kind::LetStrict => self.let_in(Binding::LetStrict)?,
            Kind::Let if self.at_let_rec() => self.let_rec()?,
            Kind::Let if self.at_let_in() => self.let_in(Binding::LetIn)?,
            Kind::Let => {
                let bound = self.enclosed()?;
                self.expect(Kind::Be, "`be`")?;
                let (bind, body) = self.scope()?;
                ExprKind::Bind(Binding::LetBe, bound, bind, body)
            }
            Kind::If => {
                let test = self.enclosed()?;
                self.expect(Kind::Then, "`then`")?;
                let when_true = self.enclosed()?;
                self.expect(Kind::Else, "`else`")?;
                ExprKind::If(test, when_true, self.term()?)
            }
            Kind::Print => ExprKind::Print(self.pieces()?, self.continuation()?),
            Kind::Read => {
                let cell = self.name("a cell's name")?;
                self.expect(Kind::As, "`as`")?;
                let (bind, body) = self.scope()?;
                ExprKind::Read(cell, bind, body)
            }
            Kind::LetStack => self.scope().map(|(bind, body)| ExprKind::LetStack(bind, body))?,
            _ => {
                let stack = self.sum()?;
                self.expect(Kind::Dot, "`.` after the stack")?;
                ExprKind::ChangeStack(stack, self.term()?)
            }
        };
        self.node(start, kind)
    }

    /// `rec` is a name, unless a variable and a `.` follow it. No application could stand so.
    pub(super) fn at_recursion(&self) -> bool {
        let after = |start: usize, opener: Kind, closer: Kind| {
            let (mut ahead, mut unclosed) = (start + 1, usize::from(self.peek_at(start) == opener));
            while unclosed > 0 && self.peek_at(ahead) != Kind::End && ahead < MAX_LOOKAHEAD {
                unclosed =
                    unclosed + usize::from(self.peek_at(ahead) == opener) - usize::from(self.peek_at(ahead) == closer);
                ahead += 1;
            }
            ahead
        };
        if self.peek_name() != Some("rec") {
            return false;
        }
        let variable =
            if self.peek_at(1) == Kind::OpenBracket { after(1, Kind::OpenBracket, Kind::CloseBracket) } else { 1 };
        matches!(self.peek_at(variable), Kind::Name | Kind::Wildcard | Kind::OpenParen)
            && self.peek_at(after(variable, Kind::OpenParen, Kind::CloseParen)) == Kind::Dot
    }

    /// The same holds of `callcc`.
    pub(super) fn at_callcc(&self) -> bool {
        self.peek_name() == Some("callcc")
            && matches!(self.peek_at(1), Kind::Name | Kind::Wildcard)
            && self.peek_at(2) == Kind::Dot
    }

    /// What follows an operation, if anything does.
    fn continuation(&mut self) -> Parsed<Expr> {
        if self.eat(Kind::Dot) {
            return self.term();
        }
        let end = self.tokens[self.next - 1].span.end;
        let place = Span { start: end, end };
        Ok(Expr::new(place, ExprKind::Implied(Expr::new(place, ExprKind::Unit))))
    }

    /// `x <- M; N`, perhaps after `do`.
    fn arrow(&mut self) -> Parsed<Expr> {
        let start = self.token().span;
        let has_do = self.tokens[self.next + 1].starts_arrow && self.eat_word("do");
        let pattern = self.pattern()?;
        self.expect(Kind::LeftArrow, "`<-`")?;
        let bound = self.with_semicolons(true, |parser| parser.nested(Self::open_or_push))?;
        if matches!(self.peek(), Kind::To | Kind::Need | Kind::ByName) {
            let error = Diagnostic::new(self.token().span, "a binding between `<-` and `;` needs brackets");
            return Err(self.fail(error.help("write `x <- (M to y. N); P`")));
        }
        self.expect(Kind::Semicolon, "`;` and the computation that follows")?;
        let (bind, body) = pattern.around(self.term()?);
        let binding = Binding::Then(if has_do { Sequencing::Do } else { Sequencing::Arrow });
        self.node(start, ExprKind::Bind(binding, bound, bind, body))
    }

    fn lambda(&mut self, start: Span) -> Parsed<Expr> {
        let pattern = self.in_variables(true, Self::pattern)?;
        let body = if matches!(self.peek(), Kind::Name | Kind::Wildcard | Kind::OpenParen) {
            self.nested(|parser| parser.lambda(parser.token().span))?
        } else {
            self.expect(Kind::Dot, "`.` after the bound variable")?;
            self.term()?
        };
        let (bind, body) = pattern.around(body);
        self.node(start, ExprKind::Lambda(bind, body))
    }

    /// Tells `let x = ...` and `let (x : A) = ...` from `let x be ...` and `let (x : A) be ...`.
    fn at_let_in(&self) -> bool {
        let binds = |ahead| matches!(self.peek_at(ahead), Kind::Is | Kind::Colon | Kind::LeftArrow);
        if self.peek() != Kind::OpenParen {
            return self.token().word.is_some() && binds(1);
        }
        let (mut ahead, mut unclosed) = (1, 1);
        while unclosed > 0 {
            match self.peek_at(ahead) {
                Kind::OpenParen => unclosed += 1,
                Kind::CloseParen => unclosed -= 1,
                Kind::Let | Kind::End => return false,
                _ => {}
            }
            ahead += 1;
        }
        binds(ahead)
    }

    fn at_let_rec(&self) -> bool {
        self.peek_name() == Some("rec") && self.peek_at(1) == Kind::Name && self.peek_at(2) == Kind::Is
    }

    /// `let rec f = e1 in e2` is `let f = rec f. e1 in e2`.
    fn let_rec(&mut self) -> Parsed<ExprKind> {
        let (start, name) = (self.advance(), self.name("the function's name")?);
        self.advance();
        let (bind, body) = (Bind { name: Some(name.name), span: name.span, ty: None }, self.enclosed()?);
        let recursion = self.node(start, ExprKind::Rec(None, bind.clone(), body))?;
        self.expect(Kind::In, "`in`")?;
        Ok(ExprKind::Bind(Binding::LetIn, recursion, bind, self.term()?))
    }

    fn let_in(&mut self, mut binding: Binding) -> Parsed<ExprKind> {
        let pattern = self.pattern()?;
        if binding == Binding::LetIn && self.eat(Kind::LeftArrow) {
            binding = Binding::Then(Sequencing::Let);
        } else {
            self.expect(Kind::Is, "`=`")?;
        }
        let bound = self.enclosed()?;
        self.expect(Kind::In, "`in`")?;
        let (bind, body) = pattern.around(self.term()?);
        Ok(ExprKind::Bind(binding, bound, bind, body))
    }

    fn pieces(&mut self) -> Parsed<Vec<Piece>> {
        let mut pieces = Vec::with_capacity(1);
        loop {
            if self.peek().starts_atom() {
                pieces.push(Piece::Value(self.atom()?));
            } else if self.peek() == Kind::String || pieces.is_empty() {
                pieces.push(Piece::Text(self.string("a string or a value to print")?));
            } else {
                return Ok(pieces);
            }
        }
    }
}
