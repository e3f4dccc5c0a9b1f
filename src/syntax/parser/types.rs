//! Types, and the parameters that carry them.

use super::{Parsed, Parser};
use crate::name::Name;
use crate::syntax::tokens::token::Kind;
use crate::syntax::{Ident, Param, Type, TypeKind};

/// The words that cannot name a type.
pub(crate) const TYPE_WORDS: [&str; 8] = ["F", "U", "stk", "unit", "empty", "bool", "nat", "top"];

type Former = fn(Type, Type) -> TypeKind;

impl Parser<'_> {
    pub(super) fn ty(&mut self) -> Parsed<Type> {
        self.type_binding_at_least(0)
    }

    /// The type in a binder, which may be that of a stack.
    pub(super) fn binder_type(&mut self) -> Parsed<Type> {
        let (start, ty) = (self.token().span, self.ty()?);
        if !self.eat(Kind::Lollipop) {
            return Ok(ty);
        }
        let gives = self.ty()?;
        Ok(Type::new(self.since(start), TypeKind::Linear(ty, gives)))
    }

    /// `[x : A, y : B]`, or nothing.
    pub(super) fn params(&mut self) -> Parsed<Vec<Param>> {
        let start = self.token().span;
        if !self.eat(Kind::OpenBracket) {
            return Ok(Vec::new());
        }
        let params = self.separated(Kind::Comma, |parser| {
            let name = parser.name("a parameter's name")?;
            parser.expect(Kind::Colon, "`:` and the parameter's type")?;
            Ok(Param { name, ty: parser.ty()? })
        })?;
        self.close(Kind::CloseBracket, "`,` or `]`", start)?;
        Ok(params)
    }

    /// Parses where further variables of a `\` may follow, or where none may.
    pub(super) fn in_variables<T>(
        &mut self,
        may_follow: bool,
        parse: impl FnOnce(&mut Self) -> Parsed<T>,
    ) -> Parsed<T> {
        let outer = std::mem::replace(&mut self.among_variables, may_follow);
        let parsed = parse(self);
        self.among_variables = outer;
        parsed
    }

    pub(super) fn type_arguments(&mut self) -> Parsed<Vec<Type>> {
        let mut arguments = Vec::new();
        while self.at_type_argument() {
            arguments.push(self.nested(Self::tight_type)?);
        }
        Ok(arguments)
    }

    fn at_type_argument(&self) -> bool {
        matches!(self.peek(), Kind::Name | Kind::OpenParen | Kind::Number)
    }

    /// In `\x : A y. M`, the `y` is a variable. If `A` has a parameter, the elaborator takes it back.
    fn at_more_variables(&self) -> bool {
        if !self.among_variables {
            return false;
        }
        let mut ahead = 0;
        loop {
            match self.peek_at(ahead) {
                Kind::Name | Kind::Wildcard => ahead += 1,
                Kind::Dot | Kind::Colon => return true,
                Kind::OpenParen => {
                    let inside = (ahead + 1..).find(|&at| self.peek_at(at) != Kind::OpenParen).unwrap_or(ahead);
                    let ends_name = matches!(self.peek_at(inside + 1), Kind::Colon | Kind::Comma | Kind::CloseParen);
                    return ends_name || self.peek_at(inside) == Kind::CloseParen;
                }
                _ => break,
            }
        }
        false
    }

    fn type_binding_at_least(&mut self, weakest: u8) -> Parsed<Type> {
        let (start, first) = (self.token().span, self.peek());
        let mut left = self.nested(Self::tight_type)?;
        if let (&TypeKind::Named(name), Kind::Name) = (left.kind(), first)
            && self.at_type_argument()
            && !self.at_more_variables()
        {
            let arguments = self.type_arguments()?;
            left = Type::new(self.since(start), TypeKind::Applied(Ident { name, span: start }, arguments));
        }
        loop {
            let (strength, former): (u8, Former) = match self.peek() {
                Kind::Arrow => (0, TypeKind::Function),
                Kind::Ampersand => (1, TypeKind::With),
                Kind::FatArrow => (2, TypeKind::Map),
                Kind::Plus => (3, TypeKind::Sum),
                Kind::Star => (4, TypeKind::Product),
                _ => return Ok(left),
            };
            if strength < weakest {
                return Ok(left);
            }
            self.advance();
            let right = self.nested(|parser| parser.type_binding_at_least(strength))?;
            left = Type::new(self.since(start), former(left, right));
        }
    }

    fn tight_type(&mut self) -> Parsed<Type> {
        let start = self.token().span;
        let kind = match self.peek() {
            Kind::OpenParen => {
                self.advance();
                let inner = self.in_variables(false, Self::ty)?;
                self.close(Kind::CloseParen, "`)`", start)?;
                return Ok(inner);
            }
            Kind::OpenAngle if self.at_record(Kind::Colon) => TypeKind::Record(self.fields(Kind::Colon, Self::ty)?),
            Kind::Number if let digit @ ("0" | "1") = &self.text[start.range()] => {
                self.advance();
                if digit == "0" { TypeKind::Zero } else { TypeKind::One }
            }
            Kind::Label => {
                let mut labels = String::new();
                while self.peek() == Kind::Label {
                    labels += &format!("#{}", self.label().name);
                }
                TypeKind::Labels(Name::new(&labels))
            }
            // An effect covers all of `A * B` in `<print> A * B -> C`.
            Kind::OpenAngle => TypeKind::Effectful(self.effects()?, self.type_binding_at_least(1)?),
            Kind::OpenBracket | Kind::OpenDouble if self.in_clause => {
                let opener = self.open_double()?;
                let inner = self.ty()?;
                self.close_double(opener)?;
                TypeKind::Translate(inner)
            }
            Kind::Name => self.named_type()?,
            _ => return Err(self.unexpected("a type")),
        };
        Ok(Type::new(self.since(start), kind))
    }

    fn named_type(&mut self) -> Parsed<TypeKind> {
        let name = self.name("a type")?.name;
        Ok(match name.as_str() {
            "unit" => TypeKind::Unit,
            "empty" => TypeKind::Empty,
            "bool" => TypeKind::Bool,
            "nat" => TypeKind::Nat,
            "top" => TypeKind::Top,
            "U" => TypeKind::Thunk(self.nested(Self::tight_type)?),
            "stk" => TypeKind::Stack(self.nested(Self::tight_type)?),
            "F" => {
                let effects = if self.peek() == Kind::OpenAngle && !self.at_record(Kind::Colon) {
                    Some(self.effects()?)
                } else {
                    None
                };
                TypeKind::Returner(effects, self.nested(Self::tight_type)?)
            }
            _ => TypeKind::Named(name),
        })
    }

    fn effects(&mut self) -> Parsed<Vec<Ident>> {
        let opener = self.advance();
        let effects =
            if self.peek() == Kind::CloseAngle { Vec::new() } else { self.separated(Kind::Comma, Self::grade)? };
        self.close(Kind::CloseAngle, "`,` or `>`", opener)?;
        Ok(effects)
    }
}
