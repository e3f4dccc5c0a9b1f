//! The declarations that have a block of items: effect algebras, translations, strategies and models.

use super::{Parsed, Parser};
use crate::syntax::tokens::token::Kind;
use crate::syntax::{AlgebraItem, Clause, Decl, DeclKind, Model, Question, Strategy, Translation, Type, Whole};

impl Parser<'_> {
    pub(super) fn algebra(&mut self) -> Parsed<DeclKind> {
        Ok(DeclKind::Algebra { name: self.name("the algebra's name")?, items: self.block(Self::algebra_item)? })
    }

    pub(super) fn translation(&mut self) -> Parsed<Translation> {
        let name = self.translation_name()?;
        let base = self.eat_word("extends").then(|| self.translation_name()).transpose()?;
        let strategy =
            self.eat(Kind::By).then(|| self.word("a strategy, such as `value`, `name` or `need`")).transpose()?;
        self.in_clause = true;
        let clauses = self.block(Self::clause)?;
        self.in_clause = false;
        Ok(Translation { name, base, strategy, clauses })
    }

    pub(super) fn strategy(&mut self) -> Parsed<DeclKind> {
        let name = self.word("the strategy's name")?;
        let base = self.eat_word("extends").then(|| self.word("a strategy")).transpose()?;
        let passing = self.eat_word("passes").then(|| self.word("`value`, `name` or `need`")).transpose()?;
        let lines = self.block(|parser| {
            let form = parser.with_semicolons(true, Self::term)?;
            parser.expect(Kind::Colon, "`:` and the operands that run")?;
            Ok((form, parser.separated(Kind::Comma, |parser| parser.name("an operand"))?))
        })?;
        Ok(DeclKind::Strategy(Strategy { name, base, passing, lines }))
    }

    pub(super) fn model(&mut self) -> Parsed<DeclKind> {
        let name = self.name("the model's name")?;
        let base = self.eat_word("extends").then(|| self.name("a model")).transpose()?;
        self.in_clause = true;
        let clauses = self.block(Self::model_item)?;
        self.in_clause = false;
        Ok(DeclKind::Model(Model { name, base, clauses }))
    }

    /// What follows `sound`, `adequate` or `agree`.
    pub(super) fn whole(&mut self, keyword: Kind, is_denied: bool) -> Parsed<DeclKind> {
        let (question, count) = match keyword {
            Kind::Sound => (Question::Sound, 1),
            Kind::Adequate => (Question::Adequate, 1),
            _ => (Question::Agree, 2),
        };
        let names = (0..count).map(|_| self.translation_name()).collect::<Parsed<_>>()?;
        Ok(DeclKind::Whole(Whole { is_denied, question, names }))
    }

    fn model_item(&mut self) -> Parsed<Clause> {
        if self.peek_name() == Some("data") {
            self.tokens[self.next].kind = Kind::Data;
        }
        if matches!(self.peek(), Kind::Type | Kind::Data | Kind::Def) && self.peek_at(1) == Kind::Name {
            let (start, kind) = (self.token().span, self.with_semicolons(true, Self::declaration)?);
            return Ok(Clause::Declaration(Box::new(Decl { span: self.since(start), kind })));
        }
        if !self.eat_word("algebra") {
            return self.clause();
        }
        if self.peek() == Kind::Name {
            let pattern = self.ty()?;
            self.expect(Kind::Colon, "`:` and the type of its operations")?;
            return Ok(Clause::Algebra(pattern, self.ty()?));
        }
        Ok(Clause::Structure(self.type_pattern()?, self.with_semicolons(true, Self::term)?))
    }

    /// `[[A]] =`
    fn type_pattern(&mut self) -> Parsed<Type> {
        let (opener, pattern) = (self.open_double()?, self.ty()?);
        self.close_double(opener)?;
        self.expect(Kind::Is, "`=`").map(|_| pattern)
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
            return Ok(Clause::Type(self.type_pattern()?, self.ty()?));
        }
        if self.eat_word("run") {
            let program = self.name("a name for the program")?;
            self.expect(Kind::Is, "`=`")?;
            return Ok(Clause::Run(program, self.with_semicolons(true, Self::term)?));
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
            return Err(
                self.unexpected("a clause: `[[e]] = M`, `type [[A]] = B`, `expr A : C`, `var A : B` or `run e = M`")
            );
        };
        let pattern = self.ty()?;
        self.expect(Kind::Colon, "`:` and its type after translation")?;
        Ok(clause(pattern, self.ty()?))
    }
}
