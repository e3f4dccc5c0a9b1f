//! Terms: one function for each rule of the grammar.
//!
//! The forms that build large nodes are kept out of line, so that a level of parentheses costs little stack.

use super::patterns::Pattern;
use super::{Parsed, Parser};
use crate::syntax::tokens::token::{Kind, Token};
use crate::syntax::{Binding, Expr, ExprKind, Ident, Order, Prefix, Sequencing, Side, Span};
use smallvec::SmallVec;

enum Projection {
    Side(Side),
    Label(Ident),
}

impl Projection {
    fn of(self, target: Expr, order: Order) -> ExprKind {
        match self {
            Self::Side(side) => ExprKind::Project(target, side, order),
            Self::Label(label) => ExprKind::Select(target, label, order),
        }
    }
}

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

    /// A term that brackets or keywords close, so that any `;` in it is its own.
    pub(super) fn enclosed(&mut self) -> Parsed<Expr> {
        self.with_semicolons(false, Self::term)
    }

    #[inline(always)]
    pub(super) fn with_semicolons<T>(&mut self, stop: bool, parse: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        let outer = std::mem::replace(&mut self.stops_at_semicolon, stop);
        let parsed = parse(self);
        self.stops_at_semicolon = outer;
        parsed
    }

    pub(super) fn binding(&self) -> Option<Binding> {
        match self.peek() {
            Kind::To => Some(Binding::To),
            Kind::Need => Some(Binding::Need),
            Kind::ByName => Some(Binding::Name),
            Kind::Semicolon if !self.stops_at_semicolon => Some(Binding::Then(Sequencing::Semicolon)),
            _ => None,
        }
    }

    /// `M to x. N need y. ...`, in a loop because such chains are the longest that scripts have.
    #[inline(never)]
    fn sequence(&mut self, mut start: Span, mut last: Expr) -> Parsed<Expr> {
        let mut links = SmallVec::<[_; 2]>::new();
        while let Some(binding) = self.binding() {
            let connective = self.advance();
            let pattern =
                if let Binding::Then(_) = binding { Pattern::unnamed(connective) } else { self.pattern_and_dot()? };
            links.push((start, binding, last, pattern));
            self.descend()?;
            start = self.token().span;
            last = self.open_or_push()?;
        }
        links.into_iter().rev().try_fold(last, |scope, (start, binding, bound, pattern)| {
            let (bind, scope) = pattern.around(scope);
            self.node(start, ExprKind::Bind(binding, bound, bind, scope))
        })
    }

    fn at_open(&self) -> bool {
        let Token { kind, starts_arrow, .. } = self.token();
        kind.starts_open()
            || starts_arrow
            || self.at_recursion()
            || self.at_callcc()
            || (kind == Kind::Name && self.peek_at(1) == Kind::Assign)
    }

    pub(super) fn open_or_push(&mut self) -> Parsed<Expr> {
        let start = self.token().span;
        if self.at_open() {
            return self.open();
        }
        if let Some(projection) = self.projection() {
            self.expect(Kind::Push, "`` ` `` after a projection that stands first")?;
            let target = self.nested(Self::open_or_push)?;
            return self.node(start, projection.of(target, Order::OperandFirst));
        }
        let operand = self.sum()?;
        if !self.eat(Kind::Push) {
            return Ok(operand);
        }
        let function = self.nested(Self::open_or_push)?;
        self.node(start, ExprKind::Apply(function, operand, Order::OperandFirst))
    }

    fn projection(&mut self) -> Option<Projection> {
        let side = match self.peek() {
            Kind::First => Side::First,
            Kind::Second => Side::Second,
            Kind::Label => return Some(Projection::Label(self.label())),
            _ => return None,
        };
        self.advance();
        Some(Projection::Side(side))
    }

    pub(super) fn sum(&mut self) -> Parsed<Expr> {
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
            let kind = if let Some(projection) = self.projection() {
                self.sink_chain()?;
                projection.of(head, Order::OperandLast)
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
