//! Declarations, and the binders and chains of claims.

use super::types::TYPE_WORDS;
use super::{Failed, Parsed, Parser};
use crate::syntax::token::Kind;
use crate::syntax::{
    Binder, Claim, Decl, DeclKind, Diagnostic, Ident, Keyword, MAX_HYPOTHESIS_NESTING, MAX_SYNTAX_ERRORS, Reason, Rel,
    Role, Step, TypeClass,
};

impl Parser<'_> {
    pub(super) fn script(&mut self) -> Vec<Decl> {
        let mut declarations = Vec::new();
        while self.peek() != Kind::End {
            let (first, start) = (self.next, self.token().span);
            if self.errors.len() == MAX_SYNTAX_ERRORS {
                let message =
                    format!("the limit of {MAX_SYNTAX_ERRORS} syntax errors is reached; the rest is not read");
                self.fail(Diagnostic::new(start, message));
                break;
            }
            let kind = self.whole_declaration().unwrap_or_else(|Failed| {
                self.next = self.next.max(first + 1);
                self.recover();
                DeclKind::Broken(self.declared_name(first))
            });
            declarations.push(Decl { span: self.since(start), kind });
        }
        declarations
    }

    pub(super) fn translation_name(&mut self) -> Parsed<Ident> {
        let expected = "a translation's name";
        if matches!(self.peek(), Kind::Need | Kind::ByName) { self.word(expected) } else { self.name(expected) }
    }

    fn declared_name(&self, first: usize) -> Option<Ident> {
        let (keyword, name) = (self.tokens[first].kind, self.tokens[first + 1]);
        let declares = keyword.starts_declaration() && !matches!(keyword, Kind::Use | Kind::Sound | Kind::Agree);
        Some(Ident { name: name.word.filter(|_| declares && name.kind == Kind::Name)?, span: name.span })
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

    fn declaration(&mut self) -> Parsed<DeclKind> {
        let keyword = self.peek();
        self.advance();
        Ok(match keyword {
            Kind::Use => DeclKind::Use(self.separated(Kind::Comma, |parser| parser.word("a theory's name"))?),
            Kind::Import => DeclKind::Import(self.string("a path in double quotes")?),
            Kind::Type | Kind::Ctype => self.type_declaration(keyword == Kind::Ctype)?,
            Kind::Cell => {
                let name = self.name("the cell's name")?;
                self.expect(Kind::Colon, "`:` and the cell's type")?;
                let ty = self.ty()?;
                self.expect(Kind::Is, "`=` and the cell's first content")?;
                DeclKind::Cell { name, ty, content: self.term()? }
            }
            Kind::Def => {
                let name = self.name("the definition's name")?;
                let params = self.params()?;
                self.expect(Kind::Colon, "`:` and the definition's type")?;
                let ty = self.ty()?;
                self.expect(Kind::Is, "`=` and the definition's body")?;
                DeclKind::Def { name, params, ty, body: self.term()? }
            }
            Kind::Lemma => self.claim(Keyword::Lemma)?,
            Kind::Refute => self.claim(Keyword::Refute)?,
            Kind::Axiom => self.claim(Keyword::Axiom)?,
            Kind::Eval => {
                let name = self.name("a name for the `eval`")?;
                let translation = self.in_translation()?;
                self.expect(Kind::Colon, "`:` and the computation to run")?;
                DeclKind::Eval { name, translation, body: self.term()? }
            }
            Kind::Sound => DeclKind::Sound(self.translation_name()?),
            Kind::Agree => DeclKind::Agree(self.translation_name()?, self.translation_name()?),
            Kind::Algebra => self.algebra()?,
            _ => DeclKind::Translation(self.translation()?),
        })
    }

    fn type_declaration(&mut self, computation: bool) -> Parsed<DeclKind> {
        let names = self.names("a type's name")?;
        if let Some(built_in) = names.iter().find(|ident| TYPE_WORDS.contains(&ident.name.as_str())) {
            let message = format!("`{}` already has a meaning in types", built_in.name);
            return Err(self.fail(Diagnostic::new(built_in.span, message).help("give the type another name")));
        }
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
            TypeClass::Quiet
        } else {
            return Err(self.unexpected("`ground` or `quiet`"));
        };
        Ok(DeclKind::Abstract(names, class))
    }

    fn names(&mut self, expected: &str) -> Parsed<Vec<Ident>> {
        let mut names = vec![self.name(expected)?];
        while self.peek() == Kind::Name {
            names.push(self.name(expected)?);
        }
        Ok(names)
    }

    fn in_translation(&mut self) -> Parsed<Option<Ident>> {
        self.eat(Kind::In).then(|| self.translation_name()).transpose()
    }

    fn claim(&mut self, keyword: Keyword) -> Parsed<DeclKind> {
        let name = self.name("the claim's name")?;
        let translation = self.in_translation()?;
        let binders = self.binders()?;
        let first = self.term()?;
        let mut steps = vec![self.step()?];
        while matches!(self.peek(), Kind::Equal | Kind::Equivalent) {
            steps.push(self.step()?);
        }
        Ok(DeclKind::Claim(Claim { keyword, name, translation, binders, first, steps }))
    }

    fn step(&mut self) -> Parsed<Step> {
        let relation = self.relation()?;
        let term = self.term()?;
        let laws = |parser: &mut Self| parser.separated(Kind::Comma, |parser| parser.name("a law's or a lemma's name"));
        let reason = if self.eat(Kind::By) {
            Reason::By(laws(self)?)
        } else if self.eat(Kind::Using) {
            Reason::Using(laws(self)?)
        } else {
            Reason::Bare
        };
        Ok(Step { relation, term, reason })
    }

    fn relation(&mut self) -> Parsed<Rel> {
        if self.eat(Kind::Equal) {
            return Ok(Rel::Equal);
        }
        self.expect(Kind::Equivalent, "`==` or `~=`").map(|_| Rel::Equivalent)
    }

    /// The binders of a claim or a hypothesis, and the `:` after them.
    pub(super) fn binders(&mut self) -> Parsed<Vec<Binder>> {
        let mut binders = Vec::new();
        while self.peek() == Kind::OpenParen {
            let opener = self.advance();
            binders.push(self.nested(Self::binder)?);
            self.close(Kind::CloseParen, "`)`", opener)?;
        }
        self.expect(Kind::Colon, "a binder such as `(x : A)`, or `:` and the statement")?;
        Ok(binders)
    }

    fn binder(&mut self) -> Parsed<Binder> {
        if self.peek_at(1) == Kind::Name && self.eat_word("given") {
            if self.depth > MAX_HYPOTHESIS_NESTING {
                let message = format!("hypotheses nest deeper here than the limit of {MAX_HYPOTHESIS_NESTING}");
                return Err(self.fail(Diagnostic::new(self.token().span, message)));
            }
            let name = self.name("the hypothesis's name")?;
            let binders = self.binders()?;
            return Ok(Binder::Given {
                name,
                binders,
                left: self.term()?,
                relation: self.relation()?,
                right: self.term()?,
            });
        }
        let role = self.role();
        if role != Role::Term {
            self.advance();
        }
        let mut names = Vec::with_capacity(1);
        while names.is_empty() || self.peek() == Kind::Name {
            names.push((self.name("a variable's name")?, self.params()?));
        }
        if matches!(role, Role::Line | Role::Error | Role::Numeral | Role::Total) {
            return Ok(Binder::Variables { role, names, ty: None });
        }
        self.expect(Kind::Colon, "another name, or `:` and a type")?;
        Ok(Binder::Variables { role, names, ty: Some(self.ty()?) })
    }

    fn role(&self) -> Role {
        if self.peek_at(1) != Kind::Name {
            return Role::Term;
        }
        let has_no_type = || {
            let mut kinds = self.tokens[self.next..].iter().map(|token| token.kind);
            kinds.find(|&kind| kind != Kind::Name) == Some(Kind::CloseParen)
        };
        match (self.peek(), self.peek_name()) {
            (Kind::Need, _) => Role::Need,
            (Kind::Cell, _) => Role::Cell,
            (Kind::Print, _) => Role::Line,
            (Kind::Error, _) => Role::Error,
            (_, Some("expr")) => Role::Expr,
            (_, Some("numeral")) if has_no_type() => Role::Numeral,
            (_, Some("total")) if has_no_type() => Role::Total,
            _ => Role::Term,
        }
    }
}
