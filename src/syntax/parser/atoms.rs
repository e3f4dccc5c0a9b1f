//! The terms that need no parentheses as arguments.

use super::{Parsed, Parser};
use crate::name::Name;
use crate::syntax::tokens::token::Kind;
use crate::syntax::{Bind, Diagnostic, Expr, ExprKind, MAX_NUMERAL_DIGITS, Span};
use num_bigint::BigUint;

impl Parser<'_> {
    pub(super) fn atom(&mut self) -> Parsed<Expr> {
        if self.peek() != Kind::OpenParen || self.peek_at(1) == Kind::CloseParen {
            return self.unparenthesised();
        }
        let start = self.advance();
        let first = self.enclosed()?;
        if self.eat(Kind::CloseParen) { Ok(first) } else { self.tuple_or_ascription(start, first) }
    }

    #[inline(never)]
    fn tuple_or_ascription(&mut self, start: Span, first: Expr) -> Parsed<Expr> {
        let kind = if self.eat(Kind::Colon) {
            ExprKind::Ascribe(first, self.ty()?)
        } else if self.eat(Kind::Comma) {
            ExprKind::Pair(first, self.nested(Self::components)?)
        } else {
            return Err(self.unclosed("`)`", start));
        };
        self.close(Kind::CloseParen, "`)`", start)?;
        self.node(start, kind)
    }

    fn components(&mut self) -> Parsed<Expr> {
        let start = self.token().span;
        let first = self.enclosed()?;
        if !self.eat(Kind::Comma) {
            return Ok(first);
        }
        let rest = self.nested(Self::components)?;
        self.node(start, ExprKind::Pair(first, rest))
    }

    #[inline(never)]
    fn unparenthesised(&mut self) -> Parsed<Expr> {
        let start = self.token().span;
        let kind = match self.peek() {
            Kind::Name => self.variable()?,
            Kind::Number => ExprKind::Number(self.number()?),
            Kind::True => self.constant(1, ExprKind::Bool(true)),
            Kind::False => self.constant(1, ExprKind::Bool(false)),
            Kind::Diverge => self.constant(1, ExprKind::Diverge),
            Kind::OpenParen => self.constant(2, ExprKind::Unit),
            Kind::OpenAngle if self.peek_at(1) == Kind::CloseAngle => self.constant(2, ExprKind::Top),
            Kind::OpenAngle if self.at_record(Kind::Dot) => ExprKind::Record(self.fields(Kind::Dot, Self::enclosed)?),
            Kind::OpenAngle => {
                self.advance();
                let first = self.enclosed()?;
                self.close(Kind::Comma, "`,` and a second computation", start)?;
                let second = self.enclosed()?;
                self.close(Kind::CloseAngle, "`>`", start)?;
                ExprKind::Both(first, second)
            }
            Kind::Case | Kind::Match => self.case()?,
            Kind::Bang => self.content()?,
            Kind::Choose => {
                self.advance();
                let opener = self.expect(Kind::OpenBrace, "`{`")?;
                let first = self.enclosed()?;
                self.close(Kind::Bar, "`|` and a second choice", opener)?;
                let second = self.enclosed()?;
                self.close(Kind::CloseBrace, "`}`", opener)?;
                ExprKind::Choose(first, second)
            }
            Kind::OpenBracket | Kind::OpenDouble => self.translated()?,
            _ => return Err(self.unexpected("a term")),
        };
        self.node(start, kind)
    }

    fn constant(&mut self, tokens: usize, kind: ExprKind) -> ExprKind {
        self.next += tokens;
        kind
    }

    fn variable(&mut self) -> Parsed<ExprKind> {
        let name = self.name("a name")?;
        // No term starts with a single `[`, so an even run of them opens translations only.
        let brackets = self.tokens[self.next..].iter().take_while(|token| token.kind == Kind::OpenBracket).count();
        if brackets % 2 == 0 {
            return Ok(ExprKind::Var(name.name));
        }
        let opener = self.advance();
        let arguments = self.separated(Kind::Comma, Self::enclosed)?;
        self.close(Kind::CloseBracket, "`,` or `]`", opener)?;
        Ok(ExprKind::Fill(name, arguments))
    }

    pub(super) fn number(&mut self) -> Parsed<BigUint> {
        let span = self.expect(Kind::Number, "a numeral")?;
        let digits = Some(&self.text[span.range()]).filter(|digits| digits.len() <= MAX_NUMERAL_DIGITS);
        digits.and_then(|digits| digits.parse().ok()).ok_or_else(|| {
            let message = format!("this numeral is longer than the limit of {MAX_NUMERAL_DIGITS} digits");
            self.fail(Diagnostic::new(span, message))
        })
    }

    /// `!c`
    fn content(&mut self) -> Parsed<ExprKind> {
        let (start, cell) = (self.advance(), self.name("a cell's name")?);
        let (span, name) = (self.since(start), Name::new("x"));
        let content = Expr::new(cell.span, ExprKind::Var(name));
        Ok(ExprKind::Read(
            cell,
            Bind { name: Some(name), span: cell.span, ty: None },
            Expr::new(span, ExprKind::Implied(content)),
        ))
    }

    fn translated(&mut self) -> Parsed<ExprKind> {
        if self.peek() == Kind::OpenBracket && self.peek_at(1) != Kind::OpenBracket {
            let help =
                "Moggi's `[V]` is `return V`, a list is `cons a (cons b nil)`, and a translation is `[[ e ]]@cbv`";
            return Err(self.fail(Diagnostic::new(self.token().span, "no term starts with a single `[`").help(help)));
        }
        let opener = self.open_double()?;
        let source = self.enclosed()?;
        self.close_double(opener)?;
        if self.in_clause && self.peek() != Kind::At {
            return Ok(ExprKind::Translate(source, None));
        }
        self.expect(Kind::At, "`@` and a translation's name")?;
        Ok(ExprKind::Translate(source, Some(self.translation_name()?)))
    }
}
