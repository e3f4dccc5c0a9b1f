//! Bound variables and tuple patterns. A pattern binds a new variable, and its scope begins by taking that apart.

use super::{Parsed, Parser};
use crate::name::Name;
use crate::stack::deep;
use crate::syntax::tokens::token::{Kind, Token};
use crate::syntax::{self, Bind, Binding, Expr, ExprKind, PatternKind, Span, Spelling, Type, TypeKind};
use rustc_hash::FxHashSet;

pub(super) struct Pattern {
    bind: Bind,
    parts: Option<Box<Parts>>,
}

enum Parts {
    Unit,
    Pair([Pattern; 2]),
}

/// Names that the text does not have, so that they capture nothing in it.
#[derive(Default)]
pub(super) struct FreshNames {
    taken: Option<FxHashSet<Name>>,
    found: Vec<Name>,
    tried: usize,
    /// How many the pattern at hand has.
    in_use: usize,
}

impl FreshNames {
    fn next(&mut self, tokens: &[Token]) -> Name {
        let taken = self.taken.get_or_insert_with(|| tokens.iter().filter_map(|token| token.word).collect());
        while self.found.len() <= self.in_use {
            let name = if self.tried == 0 { Name::new("p") } else { Name::new(&format!("p{}", self.tried)) };
            self.tried += 1;
            self.found.extend((!taken.contains(&name)).then_some(name));
        }
        self.in_use += 1;
        self.found[self.in_use - 1]
    }
}

impl Pattern {
    pub(super) fn unnamed(span: Span) -> Self {
        Self { bind: Bind { name: None, span, ty: None }, parts: None }
    }

    pub(super) fn has_parts(&self) -> bool {
        self.parts.is_some() && self.bind.ty.is_none()
    }

    /// The variable that it binds, and `body` inside what takes that apart.
    #[inline]
    pub(super) fn around(self, body: Expr) -> (Bind, Expr) {
        let (Some(name), true) = (self.bind.name, self.parts.is_some()) else { return (self.bind, body) };
        let (bind, span) = (self.bind.clone(), self.bind.span.to(body.span()));
        let matched = Expr::new(span, self.matching(Expr::new(bind.span, ExprKind::Var(name)), body));
        (bind, Expr::new(span, ExprKind::Spelt(Spelling::Pattern, matched)))
    }

    /// `body`, where `subject` has been taken apart by this pattern.
    pub(super) fn matching(self, subject: Expr, body: Expr) -> ExprKind {
        let mut parts = self.parts;
        let Some(Parts::Pair(parts)) = parts.as_deref_mut() else {
            let (span, ty) = (self.bind.span, Some(Type::new(self.bind.span, TypeKind::Unit)));
            return ExprKind::Bind(Binding::LetBe, subject, Bind { name: None, span, ty }, body);
        };
        let [first, second] = std::mem::replace(parts, [(); 2].map(|()| Self::unnamed(self.bind.span)));
        let (second, body) = deep(|| second.around(body));
        let (first, body) = deep(|| first.around(body));
        ExprKind::Unpair(subject, Box::new([first, second]), body)
    }
}

impl Drop for Parts {
    fn drop(&mut self) {
        if let Self::Pair(parts) = self {
            deep(|| parts.iter_mut().for_each(|part| part.parts = None));
        }
    }
}

impl Parser<'_> {
    /// A pattern, a `.`, and the term in which it binds.
    pub(super) fn scope(&mut self) -> Parsed<(Bind, Expr)> {
        let pattern = self.pattern_and_dot()?;
        Ok(pattern.around(self.term()?))
    }

    pub(super) fn pattern_and_dot(&mut self) -> Parsed<Pattern> {
        let pattern = self.pattern()?;
        self.expect(Kind::Dot, "`.` after the bound variable")?;
        Ok(pattern)
    }

    pub(super) fn pattern(&mut self) -> Parsed<Pattern> {
        self.fresh_names.in_use = 0;
        self.subpattern()
    }

    /// A pattern of a `case` that always fits, and has no constructor.
    pub(super) fn irrefutable(&mut self, pattern: &syntax::Pattern) -> Option<Pattern> {
        self.fresh_names.in_use = 0;
        self.as_tuple(pattern)
    }

    fn as_tuple(&mut self, pattern: &syntax::Pattern) -> Option<Pattern> {
        let span = pattern.span();
        Some(match pattern.kind() {
            &PatternKind::Name(name) => Pattern { bind: Bind { name, span, ty: None }, parts: None },
            PatternKind::Unit => self.tuple(span, Parts::Unit),
            PatternKind::Pair(first, second) => {
                let parts = deep(|| Some([self.as_tuple(first)?, self.as_tuple(second)?]))?;
                self.tuple(span, Parts::Pair(parts))
            }
            PatternKind::Typed(inner, ty) => {
                let mut typed = deep(|| self.as_tuple(inner)).filter(|inner| inner.bind.ty.is_none())?;
                typed.bind.ty = Some(ty.clone());
                typed
            }
            _ => return None,
        })
    }

    fn subpattern(&mut self) -> Parsed<Pattern> {
        let span = self.token().span;
        let mut pattern = match self.peek() {
            Kind::OpenParen => self.in_variables(false, |parser| parser.nested(Self::bracketed_pattern))?,
            Kind::Wildcard => Pattern::unnamed(self.advance()),
            _ => Pattern {
                bind: Bind { name: Some(self.name("a variable's name or `_`")?.name), span, ty: None },
                parts: None,
            },
        };
        if pattern.bind.ty.is_none() && self.eat(Kind::Colon) {
            pattern.bind.ty = Some(self.ty()?);
        }
        Ok(pattern)
    }

    fn bracketed_pattern(&mut self) -> Parsed<Pattern> {
        let opener = self.advance();
        let mut pattern =
            if self.peek() == Kind::CloseParen { self.tuple(opener, Parts::Unit) } else { self.component_patterns()? };
        self.close(Kind::CloseParen, "`,` or `)`", opener)?;
        if pattern.parts.is_some() {
            pattern.bind.span = self.since(opener);
        }
        Ok(pattern)
    }

    fn component_patterns(&mut self) -> Parsed<Pattern> {
        let (start, first) = (self.token().span, self.subpattern()?);
        if !self.eat(Kind::Comma) {
            return Ok(first);
        }
        let rest = self.nested(Self::component_patterns)?;
        Ok(self.tuple(self.since(start), Parts::Pair([first, rest])))
    }

    fn tuple(&mut self, span: Span, parts: Parts) -> Pattern {
        Pattern {
            bind: Bind { name: Some(self.fresh_names.next(&self.tokens)), span, ty: None },
            parts: Some(Box::new(parts)),
        }
    }
}
