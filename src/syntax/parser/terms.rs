//! Terms: one function for each rule of the grammar.
//!
//! The forms that build large nodes are kept out of line, so that a level of parentheses costs little stack.

use super::{Parsed, Parser};
use crate::syntax::token::Kind;
use crate::syntax::{Bind, Binding, Expr, ExprKind, Order, Piece, Prefix, Side, Span};
use smallvec::SmallVec;

impl Parser<'_> {
    pub(super) fn term(&mut self) -> Parsed<Expr> {
        self.nested(|parser| {
            let start = parser.token().span;
            let first = parser.open_or_push()?;
            if parser.binding().is_some() { parser.sequence(start, first) } else { Ok(first) }
        })
    }

    #[inline(always)]
    pub(super) fn node(&self, start: Span, kind: ExprKind) -> Parsed<Expr> {
        Ok(Expr::new(self.since(start), kind))
    }

    fn binding(&self) -> Option<Binding> {
        match self.peek() {
            Kind::To => Some(Binding::To),
            Kind::Need => Some(Binding::Need),
            Kind::ByName => Some(Binding::Name),
            _ => None,
        }
    }

    /// `M to x. N need y. ...`, in a loop because such chains are the longest that scripts have.
    #[inline(never)]
    fn sequence(&mut self, mut start: Span, mut last: Expr) -> Parsed<Expr> {
        let mut links = SmallVec::<[_; 2]>::new();
        while let Some(binding) = self.binding() {
            self.advance();
            links.push((start, binding, last, self.bind_and_dot()?));
            self.descend()?;
            start = self.token().span;
            last = self.open_or_push()?;
        }
        links.into_iter().rev().try_fold(last, |scope, (start, binding, bound, bind)| {
            self.node(start, ExprKind::Bind(binding, bound, bind, scope))
        })
    }

    pub(super) fn bind_and_dot(&mut self) -> Parsed<Bind> {
        let bind = self.bind()?;
        self.expect(Kind::Dot, "`.` after the bound variable")?;
        Ok(bind)
    }

    fn at_open(&self) -> bool {
        self.peek().starts_open() || (self.peek() == Kind::Name && self.peek_at(1) == Kind::Assign)
    }

    fn open_or_push(&mut self) -> Parsed<Expr> {
        let start = self.token().span;
        if self.at_open() {
            return self.open();
        }
        if let Some(side) = self.side() {
            self.advance();
            self.expect(Kind::Push, "`` ` `` after a projection that stands first")?;
            let target = self.nested(Self::open_or_push)?;
            return self.node(start, ExprKind::Project(target, side, Order::OperandFirst));
        }
        let operand = self.sum()?;
        if !self.eat(Kind::Push) {
            return Ok(operand);
        }
        let function = self.nested(Self::open_or_push)?;
        self.node(start, ExprKind::Apply(function, operand, Order::OperandFirst))
    }

    fn side(&self) -> Option<Side> {
        match self.peek() {
            Kind::First => Some(Side::First),
            Kind::Second => Some(Side::Second),
            _ => None,
        }
    }

    #[inline(never)]
    fn open(&mut self) -> Parsed<Expr> {
        if self.peek() == Kind::Name {
            let cell = self.name("a cell")?;
            self.advance();
            let content = self.sum()?;
            self.expect(Kind::Dot, "`.` after what is written")?;
            let rest = self.term()?;
            return self.node(cell.span, ExprKind::Write(cell, content, rest));
        }
        let (keyword, start) = (self.peek(), self.advance());
        let kind = match keyword {
            Kind::Lambda => return self.lambda(start),
            Kind::LetStrict => self.let_in(Binding::LetStrict)?,
            Kind::Let if self.at_let_in() => self.let_in(Binding::LetIn)?,
            Kind::Let => {
                let bound = self.term()?;
                self.expect(Kind::Be, "`be`")?;
                ExprKind::Bind(Binding::LetBe, bound, self.bind_and_dot()?, self.term()?)
            }
            Kind::If => {
                let test = self.term()?;
                self.expect(Kind::Then, "`then`")?;
                let when_true = self.term()?;
                self.expect(Kind::Else, "`else`")?;
                ExprKind::If(test, when_true, self.term()?)
            }
            Kind::Print => ExprKind::Print(self.pieces()?, self.term()?),
            Kind::Read => {
                let cell = self.name("a cell's name")?;
                self.expect(Kind::As, "`as`")?;
                ExprKind::Read(cell, self.bind_and_dot()?, self.term()?)
            }
            Kind::LetStack => ExprKind::LetStack(self.bind_and_dot()?, self.term()?),
            _ => {
                let stack = self.sum()?;
                self.expect(Kind::Dot, "`.` after the stack")?;
                ExprKind::ChangeStack(stack, self.term()?)
            }
        };
        self.node(start, kind)
    }

    fn lambda(&mut self, start: Span) -> Parsed<Expr> {
        let bind = self.bind()?;
        let body = if matches!(self.peek(), Kind::Name | Kind::Wildcard | Kind::OpenParen) {
            self.nested(|parser| parser.lambda(parser.token().span))?
        } else {
            self.expect(Kind::Dot, "`.` after the bound variable")?;
            self.term()?
        };
        self.node(start, ExprKind::Lambda(bind, body))
    }

    /// Tells `let x = ...` and `let (x : A) = ...` from `let x be ...` and `let (x : A) be ...`.
    fn at_let_in(&self) -> bool {
        if self.token().word.is_some() {
            return matches!(self.peek_at(1), Kind::Is | Kind::Colon);
        }
        if self.peek() != Kind::OpenParen || self.peek_at(2) != Kind::Colon {
            return false;
        }
        let (mut ahead, mut unclosed) = (3, 1);
        while unclosed > 0 {
            match self.peek_at(ahead) {
                Kind::OpenParen => unclosed += 1,
                Kind::CloseParen => unclosed -= 1,
                Kind::Let | Kind::End => return false,
                _ => {}
            }
            ahead += 1;
        }
        self.peek_at(ahead) == Kind::Is
    }

    fn let_in(&mut self, binding: Binding) -> Parsed<ExprKind> {
        let bind = self.bind()?;
        self.expect(Kind::Is, "`=`")?;
        let bound = self.term()?;
        self.expect(Kind::In, "`in`")?;
        Ok(ExprKind::Bind(binding, bound, bind, self.term()?))
    }

    fn pieces(&mut self) -> Parsed<Vec<Piece>> {
        let mut pieces = Vec::with_capacity(1);
        loop {
            if self.peek().starts_atom() {
                pieces.push(Piece::Value(self.atom()?));
            } else if self.peek() == Kind::String || pieces.is_empty() {
                pieces.push(Piece::Text(self.string("a string or a value to print")?));
            } else {
                self.expect(Kind::Dot, "`.` after what is printed")?;
                return Ok(pieces);
            }
        }
    }

    fn sum(&mut self) -> Parsed<Expr> {
        let start = self.token().span;
        let outer_peak = std::mem::replace(&mut self.peak, self.depth);
        let mut sum = self.application()?;
        while self.eat(Kind::Plus) {
            self.sink_chain()?;
            let summand = self.application()?;
            sum = self.node(start, ExprKind::Add(sum, summand))?;
        }
        self.peak = self.peak.max(outer_peak);
        Ok(sum)
    }

    fn application(&mut self) -> Parsed<Expr> {
        let start = self.token().span;
        let outer_peak = std::mem::replace(&mut self.peak, self.depth);
        let mut head = self.prefix()?;
        loop {
            let kind = if let Some(side) = self.side() {
                self.sink_chain()?;
                self.advance();
                ExprKind::Project(head, side, Order::OperandLast)
            } else if self.peek().starts_atom() {
                self.sink_chain()?;
                ExprKind::Apply(head, self.atom()?, Order::OperandLast)
            } else {
                self.peak = self.peak.max(outer_peak);
                return Ok(head);
            };
            head = self.node(start, kind)?;
        }
    }

    fn prefix(&mut self) -> Parsed<Expr> {
        let prefix = match self.peek() {
            Kind::Force => Prefix::Force,
            Kind::Fst => Prefix::Fst,
            Kind::Snd => Prefix::Snd,
            Kind::Inl => Prefix::Inl,
            Kind::Inr => Prefix::Inr,
            Kind::Absurd => Prefix::Absurd,
            Kind::Return => Prefix::Return,
            Kind::Thunk => Prefix::Thunk,
            Kind::Error => {
                let start = self.advance();
                let error = self.name("the error's name")?;
                return self.node(start, ExprKind::Error(error));
            }
            _ => return self.atom(),
        };
        let start = self.advance();
        let operand = self.nested(match prefix {
            Prefix::Return => Self::sum,
            Prefix::Thunk if self.at_open() => Self::open,
            Prefix::Thunk => Self::application,
            _ => Self::prefix,
        })?;
        self.node(start, ExprKind::Prefix(prefix, operand))
    }
}
