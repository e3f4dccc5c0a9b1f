//! `case` and `pm`.

use super::{Parsed, Parser};
use crate::syntax::token::Kind;
use crate::syntax::{Bind, Diagnostic, Expr, ExprKind, Prefix, Span, Spelling};

impl Parser<'_> {
    pub(super) fn case(&mut self) -> Parsed<ExprKind> {
        let (is_match, start) = (self.peek() == Kind::Match, self.advance());
        let subject = self.enclosed()?;
        self.expect(if is_match { Kind::As } else { Kind::Of }, if is_match { "`as`" } else { "`of`" })?;
        let (spelling, kind) = if is_match && self.peek() == Kind::OpenParen {
            (Spelling::OpenMatch, self.tuple_arm(subject)?)
        } else {
            let opener = self.expect(Kind::OpenBrace, "`{`")?;
            let kind = self.with_semicolons(false, |parser| parser.arms(subject, opener))?;
            self.close(Kind::CloseBrace, "`}`", opener)?;
            (if is_match { Spelling::Match } else { Spelling::Case }, kind)
        };
        let is_plain = !is_match && matches!(kind, ExprKind::Case(..) | ExprKind::Unpair(..));
        Ok(if is_plain { kind } else { ExprKind::Spelt(spelling, self.node(start, kind)?) })
    }

    fn arms(&mut self, subject: Expr, opener: Span) -> Parsed<ExprKind> {
        self.eat(Kind::Bar);
        let first = self.peek();
        let (other, expected) = match first {
            Kind::CloseBrace => return Ok(ExprKind::Prefix(Prefix::Absurd, subject)),
            Kind::OpenParen => return self.tuple_arm(subject),
            Kind::Inl => (Kind::Inr, "`|` and the `inr` arm"),
            Kind::Inr => (Kind::Inl, "`|` and the `inl` arm"),
            Kind::True => (Kind::False, "`|` and the `false` arm"),
            Kind::False => (Kind::True, "`|` and the `true` arm"),
            _ => return Err(self.unexpected("`inl x.`, `true.` or `(x, y).`")),
        };
        let one = self.arm()?;
        if !self.eat(Kind::Comma) {
            self.close(Kind::Bar, expected, opener)?;
        }
        if self.peek() != other {
            return Err(self.unexpected(expected.trim_start_matches("`|` and ")));
        }
        let arms = if matches!(first, Kind::Inl | Kind::True) { [one, self.arm()?] } else { [self.arm()?, one] };
        if matches!(first, Kind::Inl | Kind::Inr) {
            return Ok(ExprKind::Case(subject, Box::new(arms)));
        }
        let [(_, when_true), (_, when_false)] = arms;
        Ok(ExprKind::If(subject, when_true, when_false))
    }

    fn arm(&mut self) -> Parsed<(Bind, Expr)> {
        let (constructor, span) = (self.peek(), self.advance());
        if matches!(constructor, Kind::Inl | Kind::Inr) {
            return self.scope();
        }
        self.expect(Kind::Dot, "`.` after the pattern")?;
        Ok((Bind { name: None, span, ty: None }, self.term()?))
    }

    fn tuple_arm(&mut self, subject: Expr) -> Parsed<ExprKind> {
        let (start, pattern) = (self.token().span, self.pattern()?);
        if !pattern.has_parts() {
            let error = Diagnostic::new(self.since(start), "expected a tuple pattern");
            return Err(self.fail(error.help("write `(x, y)` or `(x : A, y : B)`")));
        }
        self.expect(Kind::Dot, "`.` after the pattern")?;
        Ok(pattern.matching(subject, self.term()?))
    }
}
