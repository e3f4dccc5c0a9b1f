//! `case` and `pm`.

use super::{Parsed, Parser};
use crate::syntax::tokens::token::Kind;
use crate::syntax::{Diagnostic, Expr, ExprKind, Pattern, PatternKind, Prefix, Side, Spelling};

impl Parser<'_> {
    pub(super) fn case(&mut self) -> Parsed<ExprKind> {
        let (is_match, start) = (self.peek() == Kind::Match, self.advance());
        let subject = self.enclosed()?;
        self.expect(if is_match { Kind::As } else { Kind::Of }, if is_match { "`as`" } else { "`of`" })?;
        let (spelling, kind) = if is_match && self.peek() == Kind::OpenParen {
            (Spelling::OpenMatch, self.tuple_arm(subject)?)
        } else {
            let opener = self.expect(Kind::OpenBrace, "`{`")?;
            let kind = self.with_semicolons(false, |parser| parser.arms(subject))?;
            self.close(Kind::CloseBrace, "`|` or `}`", opener)?;
            (if is_match { Spelling::Match } else { Spelling::Case }, kind)
        };
        let is_plain = !is_match && matches!(kind, ExprKind::Case(..) | ExprKind::Unpair(..) | ExprKind::Match(..));
        Ok(if is_plain { kind } else { ExprKind::Spelt(spelling, self.node(start, kind)?) })
    }

    fn arms(&mut self, subject: Expr) -> Parsed<ExprKind> {
        self.eat(Kind::Bar);
        let mut arms = Vec::new();
        if self.peek() == Kind::CloseBrace {
            return Ok(ExprKind::Prefix(Prefix::Absurd, subject));
        }
        while arms.is_empty() || self.eat(Kind::Bar) || self.eat(Kind::Comma) {
            arms.push((self.case_pattern()?, self.term()?));
        }
        Ok(self.plain_form(&subject, &arms).unwrap_or(ExprKind::Match(subject, arms)))
    }

    /// A `case` on a sum, a truth value or a tuple has a form of its own, which the source language has too.
    fn plain_form(&mut self, subject: &Expr, arms: &[(Pattern, Expr)]) -> Option<ExprKind> {
        use PatternKind::{Bool, Injection};
        let (subject, [one, other]) = match arms {
            [(pattern, body)] => {
                return Some(
                    self.irrefutable(pattern)
                        .filter(|tuple| tuple.has_parts())?
                        .matching(subject.clone(), body.clone()),
                );
            }
            [one, other] if matches!(one.0.kind(), Injection(Side::First, _) | Bool(true)) => {
                (subject.clone(), [one, other])
            }
            [other, one] => (subject.clone(), [one, other]),
            _ => return None,
        };
        match (one.0.kind(), other.0.kind()) {
            (Bool(true), Bool(false)) => Some(ExprKind::If(subject, one.1.clone(), other.1.clone())),
            (Injection(Side::First, left), Injection(Side::Second, right)) => {
                let arms =
                    [self.irrefutable(left)?.around(one.1.clone()), self.irrefutable(right)?.around(other.1.clone())];
                Some(ExprKind::Case(subject, Box::new(arms)))
            }
            _ => None,
        }
    }

    /// A pattern and its `.`.
    pub(super) fn case_pattern(&mut self) -> Parsed<Pattern> {
        let pattern = self.whole_pattern()?;
        self.expect(Kind::Dot, "`.` after the pattern").map(|_| pattern)
    }

    fn whole_pattern(&mut self) -> Parsed<Pattern> {
        let start = self.token().span;
        let starts_part = |kind: Kind| {
            matches!(kind, Kind::Name | Kind::Wildcard | Kind::Number | Kind::True | Kind::False | Kind::OpenParen)
        };
        let kind = match (self.peek(), self.peek_at(1)) {
            (keyword @ (Kind::Inl | Kind::Inr), _) => {
                self.advance();
                let side = if keyword == Kind::Inl { Side::First } else { Side::Second };
                PatternKind::Injection(side, self.nested(Self::whole_pattern)?)
            }
            (Kind::Name, next) if starts_part(next) => {
                let (name, mut fields) = (self.name("a constructor")?, Vec::new());
                while starts_part(self.peek()) {
                    fields.push(self.nested(Self::part)?);
                }
                PatternKind::Constructor(name, fields)
            }
            (Kind::Name | Kind::Wildcard, Kind::Plus) => {
                let variable = self.part()?;
                self.advance();
                PatternKind::Plus(variable, self.number()?)
            }
            _ => {
                let part = self.part()?;
                if !self.eat(Kind::Colon) {
                    return Ok(part);
                }
                PatternKind::Typed(part, self.ty()?)
            }
        };
        Ok(Pattern::new(self.since(start), kind))
    }

    fn part(&mut self) -> Parsed<Pattern> {
        let (start, first) = (self.token().span, self.peek());
        let kind = match first {
            Kind::Number => PatternKind::Number(self.number()?),
            Kind::True | Kind::False | Kind::Wildcard => {
                self.advance();
                if first == Kind::Wildcard { PatternKind::Name(None) } else { PatternKind::Bool(first == Kind::True) }
            }
            Kind::OpenParen => {
                self.advance();
                let inside = if self.peek() == Kind::CloseParen {
                    Pattern::new(start, PatternKind::Unit)
                } else {
                    self.nested(Self::pattern_list)?
                };
                self.close(Kind::CloseParen, "`,` or `)`", start)?;
                if !matches!(inside.kind(), PatternKind::Pair(..) | PatternKind::Unit) {
                    return Ok(inside);
                }
                inside.kind().clone()
            }
            _ => PatternKind::Name(Some(self.name("a pattern, such as `inl x`, `true` or `(x, y)`")?.name)),
        };
        Ok(Pattern::new(self.since(start), kind))
    }

    fn pattern_list(&mut self) -> Parsed<Pattern> {
        let (start, first) = (self.token().span, self.whole_pattern()?);
        if !self.eat(Kind::Comma) {
            return Ok(first);
        }
        let rest = self.nested(Self::pattern_list)?;
        Ok(Pattern::new(self.since(start), PatternKind::Pair(first, rest)))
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
