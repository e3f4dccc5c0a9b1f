//! The declarations that have a block of items: effect algebras and translations.

use super::{Parsed, Parser};
use crate::syntax::token::Kind;
use crate::syntax::{AlgebraItem, Clause, DeclKind, Translation};

impl Parser<'_> {
    pub(super) fn algebra(&mut self) -> Parsed<DeclKind> {
        Ok(DeclKind::Algebra { name: self.name("the algebra's name")?, items: self.block(Self::algebra_item)? })
    }

    pub(super) fn translation(&mut self) -> Parsed<Translation> {
        let name = self.translation_name()?;
        let base = self.eat_word("extends").then(|| self.translation_name()).transpose()?;
        let strategy = self.eat(Kind::By).then(|| self.word("`value`, `name` or `need`")).transpose()?;
        self.in_clause = true;
        let clauses = self.block(Self::clause)?;
        self.in_clause = false;
        Ok(Translation { name, base, strategy, clauses })
    }

    /// `{ item; item }`, where the last item may have a `;` too.
    fn block<T>(&mut self, item: fn(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        let opener = self.expect(Kind::OpenBrace, "`{`")?;
        let mut items = Vec::new();
        while self.peek() != Kind::CloseBrace {
            items.push(item(self)?);
            if !self.eat(Kind::Semicolon) {
                break;
            }
        }
        self.close(Kind::CloseBrace, "`;` or `}`", opener)?;
        Ok(items)
    }

    fn algebra_item(&mut self) -> Parsed<AlgebraItem> {
        match self.peek_at(1) {
            Kind::Below => Ok(AlgebraItem::Order(self.separated(Kind::Below, Self::grade)?)),
            Kind::Star => {
                let left = self.grade()?;
                self.advance();
                let right = self.grade()?;
                self.expect(Kind::Is, "`=` and the product")?;
                Ok(AlgebraItem::Product(left, right, self.grade()?))
            }
            Kind::Comma | Kind::Colon => {
                let operations = self.separated(Kind::Comma, |parser| parser.word("an operation"))?;
                self.expect(Kind::Colon, "`:` and the operations' effect")?;
                Ok(AlgebraItem::Operations(operations, self.grade()?))
            }
            _ if self.eat_word("grades") => Ok(AlgebraItem::Grades(self.separated(Kind::Comma, Self::grade)?)),
            _ if self.eat_word("unit") => Ok(AlgebraItem::Unit(self.grade()?)),
            _ => Err(self.unexpected("`grades a, b`, `unit a`, `a <= b`, `a * b = c` or `print : a`")),
        }
    }

    fn clause(&mut self) -> Parsed<Clause> {
        if self.eat(Kind::Type) {
            let opener = self.open_double()?;
            let pattern = self.ty()?;
            self.close_double(opener)?;
            self.expect(Kind::Is, "`=`")?;
            return Ok(Clause::Type(pattern, self.ty()?));
        }
        if matches!(self.peek(), Kind::OpenBracket | Kind::OpenDouble) {
            let opener = self.open_double()?;
            let pattern = self.term()?;
            self.close_double(opener)?;
            self.expect(Kind::Is, "`=`")?;
            return Ok(Clause::Term(pattern, self.with_semicolons(true, Self::term)?));
        }
        let clause = if self.eat_word("expr") {
            Clause::Expression
        } else if self.eat_word("var") {
            Clause::Variable
        } else {
            return Err(self.unexpected("a clause: `[[e]] = M`, `type [[A]] = B`, `expr A : C` or `var A : B`"));
        };
        let pattern = self.ty()?;
        self.expect(Kind::Colon, "`:` and its type after translation")?;
        Ok(clause(pattern, self.ty()?))
    }
}
