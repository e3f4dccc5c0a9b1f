//! Declarations.

use super::types::TYPE_WORDS;
use super::{Failed, Parsed, Parser};
use crate::syntax::tokens::token::{Kind, Token};
use crate::syntax::{
    Claim, Data, Decl, DeclKind, Diagnostic, Expression, Ident, Keyword, MAX_SYNTAX_ERRORS, TypeClass,
};

impl Parser<'_> {
    pub(super) fn script(&mut self) -> Vec<Decl> {
        let mut declarations = Vec::new();
        while self.peek() != Kind::End {
            let (first, start) = (self.next, self.token().span);
            if self.errors.len() >= MAX_SYNTAX_ERRORS {
                let message =
                    format!("the limit of {MAX_SYNTAX_ERRORS} syntax errors is reached; the rest is not read");
                self.fail(Diagnostic::new(start, message));
                break;
            }
            let kind = self.whole_declaration().unwrap_or_else(|Failed| {
                let stuck = self.next;
                self.next = stuck.max(first + 1);
                self.recover();
                self.repair(first..self.next, stuck);
                DeclKind::Broken(self.declared_names(first))
            });
            declarations.push(Decl { span: self.since(start), kind });
        }
        declarations
    }

    pub(super) fn translation_name(&mut self) -> Parsed<Ident> {
        let expected = "a translation's name";
        if matches!(self.peek(), Kind::Need | Kind::ByName) { self.word(expected) } else { self.name(expected) }
    }

    /// Those of the broken declaration that has just been passed over.
    fn declared_names(&self, first: usize) -> Vec<Ident> {
        let named =
            |token: &Token| Some(Ident { name: token.word.filter(|_| token.kind == Kind::Name)?, span: token.span });
        let own = &self.tokens[first..self.next];
        if own[0].kind == Kind::Data {
            let heads = own.windows(2).filter(|pair| matches!(pair[0].kind, Kind::Data | Kind::Is | Kind::Bar));
            return heads.filter_map(|pair| named(&pair[1])).collect();
        }
        let count = match own[0].kind {
            Kind::Def => 2,
            Kind::Use | Kind::Sound | Kind::Adequate | Kind::Agree => 0,
            Kind::Type | Kind::Ctype | Kind::Const => usize::MAX,
            keyword => usize::from(keyword.starts_declaration()),
        };
        let listed = self.tokens[first + 1..self.next].iter().take(count);
        let names = listed.filter(|token| token.kind != Kind::Comma).take_while(|token| token.kind == Kind::Name);
        names.filter_map(named).collect()
    }

    fn whole_declaration(&mut self) -> Parsed<DeclKind> {
        if !self.peek().starts_declaration() {
            return Err(self.unexpected("a declaration, such as `use`, `type`, `def`, `lemma` or `eval`"));
        }
        let kind = self.declaration()?;
        if self.peek() == Kind::End || self.peek().starts_declaration() {
            Ok(kind)
        } else {
            Err(self.unexpected("the end of the declaration"))
        }
    }

    pub(super) fn declaration(&mut self) -> Parsed<DeclKind> {
        let (keyword, word) = (self.peek(), self.token().word);
        self.advance();
        Ok(match keyword {
            Kind::Use => DeclKind::Use(self.separated(Kind::Comma, |parser| parser.word("a theory's name"))?),
            Kind::Import if self.peek_name().is_some_and(|name| name.starts_with("std")) => {
                DeclKind::Library(self.name("`std`")?)
            }
            Kind::Data => DeclKind::Data(self.data()?),
            Kind::Import => DeclKind::Import(self.string("a path in double quotes")?),
            Kind::Type | Kind::Ctype => self.type_declaration(keyword == Kind::Ctype)?,
            Kind::Cell => {
                let name = self.name("the cell's name")?;
                self.expect(Kind::Colon, "`:` and the cell's type")?;
                let ty = self.ty()?;
                self.expect(Kind::Is, "`=` and the cell's first content")?;
                DeclKind::Cell { name, ty, content: self.term()? }
            }
            Kind::Def if self.peek_at(1) == Kind::Name && self.eat_word("expr") => {
                let name = self.name("the definition's name")?;
                self.expect(Kind::Colon, "`:` and the expression's type")?;
                let ty = self.ty()?;
                self.expect(Kind::Is, "`=` and the expression")?;
                DeclKind::Expression(Expression { name, ty, body: self.term()? })
            }
            Kind::Def => {
                let is_recursive = self.peek_at(1) == Kind::Name && self.eat_word("rec");
                let name = self.name("the definition's name")?;
                let params = self.params()?;
                self.expect(Kind::Colon, "`:` and the definition's type")?;
                let ty = self.ty()?;
                self.expect(Kind::Is, "`=` and the definition's body")?;
                DeclKind::Def { name, params, ty, body: self.term()?, is_recursive }
            }
            Kind::Const => {
                let names =
                    self.separated(Kind::Comma, |parser| parser.names_with_params("a constant's name"))?.concat();
                self.expect(Kind::Colon, "`:` and the constant's type")?;
                DeclKind::Const { names, ty: self.ty()? }
            }
            Kind::Prop => {
                let name = self.name("the property's name")?;
                DeclKind::Property(self.params()?, self.statement(name)?)
            }
            Kind::Lemma => DeclKind::Claim(self.claim(Keyword::Lemma)?),
            Kind::Theorem => DeclKind::Claim(Claim { synonym: word, ..self.claim(Keyword::Lemma)? }),
            Kind::Refute if let question @ (Kind::Sound | Kind::Adequate | Kind::Agree) = self.peek() => {
                self.advance();
                self.whole(question, true)?
            }
            Kind::Refute => DeclKind::Claim(self.claim(Keyword::Refute)?),
            Kind::Axiom => DeclKind::Claim(self.claim(Keyword::Axiom)?),
            Kind::Eval => {
                let name = self.name("a name for the `eval`")?;
                let translation = self.in_translation()?;
                self.expect(Kind::Colon, "`:` and the computation to run")?;
                DeclKind::Eval { name, translation, body: self.term()? }
            }
            Kind::Sound | Kind::Adequate | Kind::Agree => self.whole(keyword, false)?,
            Kind::Strategy => self.strategy()?,
            Kind::Model => self.model()?,
            Kind::Algebra => self.algebra()?,
            _ => DeclKind::Translation(self.translation()?),
        })
    }

    fn type_declaration(&mut self, computation: bool) -> Parsed<DeclKind> {
        let names = self.names("a type's name")?;
        self.require_new_types(&names)?;
        if names.len() == 1 && self.eat(Kind::Is) {
            return Ok(DeclKind::Alias { name: names[0], computation, ty: self.ty()? });
        }
        let class = if computation {
            TypeClass::Computation
        } else if !self.eat(Kind::Colon) {
            TypeClass::Value
        } else if self.eat_word("ground") {
            TypeClass::Ground
        } else if self.eat_word("quiet") {
            self.quiet_class()?
        } else {
            return Err(self.unexpected("`ground` or `quiet`"));
        };
        Ok(DeclKind::Abstract(names, class))
    }

    fn require_new_types(&mut self, names: &[Ident]) -> Parsed<()> {
        if let Some(built_in) = names.iter().find(|ident| TYPE_WORDS.contains(&ident.name.as_str())) {
            let message = format!("`{}` already has a meaning in types", built_in.name);
            return Err(self.fail(Diagnostic::new(built_in.span, message).help("give the type another name")));
        }
        Ok(())
    }

    fn data(&mut self) -> Parsed<Data> {
        let mut parameters = self.names("the type's name")?;
        self.require_new_types(&parameters)?;
        let name = parameters.remove(0);
        self.expect(Kind::Is, "`=` and the constructors")?;
        self.eat(Kind::Bar);
        let constructor = |parser: &mut Self| Ok((parser.name("a constructor's name")?, parser.type_arguments()?));
        Ok(Data { name, parameters, constructors: self.separated(Kind::Bar, constructor)? })
    }

    fn quiet_class(&mut self) -> Parsed<TypeClass> {
        if !self.eat(Kind::OpenAngle) {
            return Ok(TypeClass::Quiet);
        }
        self.expect(Kind::Error, "`error`")?;
        self.expect(Kind::CloseAngle, "`>`").map(|_| TypeClass::Failing)
    }

    fn names(&mut self, expected: &str) -> Parsed<Vec<Ident>> {
        let mut names = vec![self.name(expected)?];
        while self.peek() == Kind::Name || self.eat(Kind::Comma) {
            names.push(self.name(expected)?);
        }
        Ok(names)
    }
}
