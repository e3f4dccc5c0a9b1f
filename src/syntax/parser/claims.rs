//! The binders and chains of claims.

use super::{Parsed, Parser};
use crate::name::Name;
use crate::syntax::tokens::token::Kind;
use crate::syntax::{
    Binder, CaseProof, Cases, Claim, Diagnostic, Expr, ExprKind, Ident, Keyword, MAX_CASE_NESTING,
    MAX_HYPOTHESIS_NESTING, Param, Pattern, Reason, Rel, Role, Span, Step,
};

impl Parser<'_> {
    pub(super) fn in_translation(&mut self) -> Parsed<Option<Ident>> {
        self.eat(Kind::In).then(|| self.translation_name()).transpose()
    }

    pub(super) fn claim(&mut self, keyword: Keyword) -> Parsed<Claim> {
        let name = self.name("the claim's name")?;
        let translation = self.in_translation()?;
        Ok(Claim { keyword, translation, ..self.statement(name)? })
    }

    /// Binders and a chain, as a lemma.
    pub(super) fn statement(&mut self, name: Ident) -> Parsed<Claim> {
        let binders = self.binders()?;
        let first = self.term()?;
        let mut steps = vec![self.step(&first)?];
        while matches!(self.peek(), Kind::Equal | Kind::Equivalent | Kind::Below) && !steps[0].term.is_other_side() {
            steps.push(self.step(&first)?);
        }
        Ok(Claim { keyword: Keyword::Lemma, synonym: None, name, translation: None, binders, first, steps })
    }

    fn step(&mut self, first: &Expr) -> Parsed<Step> {
        let (relation, term) = self.right_side(first)?;
        Ok(Step { relation, term, reason: self.reason()? })
    }

    fn reason(&mut self) -> Parsed<Reason> {
        let laws = |parser: &mut Self| parser.separated(Kind::Comma, |parser| parser.name("a law's or a lemma's name"));
        Ok(if self.peek() == Kind::By && self.at_cases(1) {
            self.advance();
            let (is_induction, subject) = self.subject()?;
            let lemmas = if self.eat(Kind::Using) { laws(self)? } else { Vec::new() };
            Reason::Cases(Box::new(Cases { is_induction, subject, cases: self.cases(1)? }), lemmas)
        } else if self.eat(Kind::By) {
            Reason::By(laws(self)?)
        } else if self.eat(Kind::Using) {
            Reason::Using(laws(self)?)
        } else {
            Reason::Bare
        })
    }

    /// Whether `induction on` or `cases on` stands this far ahead.
    fn at_cases(&self, ahead: usize) -> bool {
        let word = |at: usize| self.tokens.get(self.next + at).and_then(|token| token.word).map(Name::as_str);
        matches!((word(ahead), word(ahead + 1)), (Some("induction" | "cases"), Some("on")))
    }

    fn subject(&mut self) -> Parsed<(bool, Expr)> {
        let is_induction = self.peek_name() == Some("induction");
        self.next += 2;
        Ok((is_induction, self.sum()?))
    }

    /// `{ pattern. proof | … }`, or nothing.
    fn cases(&mut self, nesting: u32) -> Parsed<Vec<(Pattern, CaseProof)>> {
        let (opener, mut cases) = (self.token().span, Vec::new());
        if nesting > MAX_CASE_NESTING {
            return Err(self.fail(Diagnostic::new(
                opener,
                format!("cases nest deeper here than the limit of {MAX_CASE_NESTING}"),
            )));
        }
        if self.eat(Kind::OpenBrace) {
            self.eat(Kind::Bar);
            if self.peek() != Kind::CloseBrace {
                cases =
                    self.separated(Kind::Bar, |parser| Ok((parser.case_pattern()?, parser.case_proof(nesting)?)))?;
            }
            self.close(Kind::CloseBrace, "`|` or `}`", opener)?;
        }
        Ok(cases)
    }

    fn case_proof(&mut self, nesting: u32) -> Parsed<CaseProof> {
        let inner_induction = |span| {
            let help = "state it as a lemma, and cite that; `cases on V` may stand right after a pattern";
            Diagnostic::new(span, "a case cannot begin another induction, nor a step in it have cases").help(help)
        };
        if self.at_cases(0) {
            let (start, (is_induction, subject)) = (self.token().span, self.subject()?);
            if is_induction {
                return Err(self.fail(inner_induction(start)));
            }
            return Ok(CaseProof::Cases(Cases { is_induction, subject, cases: self.cases(nesting + 1)? }));
        }
        let (first, mut steps) = (self.term()?, Vec::new());
        while steps.is_empty() || matches!(self.peek(), Kind::Equal | Kind::Equivalent | Kind::Below) {
            let relation = self.relation()?;
            let term = self.term()?;
            if self.peek() == Kind::By && self.at_cases(1) {
                return Err(self.fail(inner_induction(self.token().span)));
            }
            steps.push(Step { relation, term, reason: self.reason()? });
        }
        Ok(CaseProof::Chain(first, steps))
    }

    fn relation(&mut self) -> Parsed<Rel> {
        if self.eat(Kind::Equivalent) {
            Ok(Rel::Equivalent)
        } else if self.eat(Kind::Below) {
            Ok(Rel::Below)
        } else {
            self.expect(Kind::Equal, "`==` or `~=`").map(|_| Rel::Equal)
        }
    }

    /// A statement that ends after a name, or after `name[…]`, is a named property.
    fn right_side(&mut self, left: &Expr) -> Parsed<(Rel, Expr)> {
        let has_ended = matches!(self.peek(), Kind::By | Kind::Using | Kind::CloseParen | Kind::End)
            || self.peek().starts_declaration();
        if has_ended && matches!(left.kind(), ExprKind::Var(_) | ExprKind::Fill(..)) {
            let end = left.span().end;
            return Ok((Rel::Equal, Expr::new(Span { start: end, end }, ExprKind::OtherSide)));
        }
        Ok((self.relation()?, self.term()?))
    }

    /// The binders of a claim or a hypothesis, and the `:` after them.
    pub(super) fn binders(&mut self) -> Parsed<Vec<Binder>> {
        let mut binders = Vec::new();
        while self.peek() == Kind::OpenParen {
            let opener = self.advance();
            binders.push(self.nested(|parser| parser.binder(false))?);
            while matches!(binders.last(), Some(Binder::Variables { ty: Some(_), .. })) && self.eat(Kind::Comma) {
                binders.push(self.nested(|parser| parser.binder(true))?);
            }
            self.close(Kind::CloseParen, "`)`", opener)?;
        }
        self.expect(Kind::Colon, "a binder such as `(x : A)`, or `:` and the statement")?;
        Ok(binders)
    }

    fn binder(&mut self, is_joined: bool) -> Parsed<Binder> {
        if self.peek_at(1) == Kind::Name && self.eat_word("given") {
            if self.depth > MAX_HYPOTHESIS_NESTING {
                let message = format!("hypotheses nest deeper here than the limit of {MAX_HYPOTHESIS_NESTING}");
                return Err(self.fail(Diagnostic::new(self.token().span, message)));
            }
            let name = self.name("the hypothesis's name")?;
            let binders = self.binders()?;
            let left = self.term()?;
            let (relation, right) = self.right_side(&left)?;
            return Ok(Binder::Given { name, binders, left, relation, right });
        }
        let role = self.role();
        if role != Role::Term {
            self.advance();
        }
        let names = self.names_with_params("a variable's name")?;
        if matches!(role, Role::Line | Role::Error | Role::Numeral | Role::Total | Role::Spelling) {
            return Ok(Binder::Variables { role, names, ty: None, is_joined });
        }
        self.expect(Kind::Colon, "another name, or `:` and a type")?;
        Ok(Binder::Variables { role, names, ty: Some(self.binder_type()?), is_joined })
    }

    pub(super) fn names_with_params(&mut self, expected: &str) -> Parsed<Vec<(Ident, Vec<Param>)>> {
        let mut names = Vec::with_capacity(1);
        while names.is_empty() || self.peek() == Kind::Name {
            names.push((self.name(expected)?, self.params()?));
        }
        Ok(names)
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
            (_, Some("spelling")) if has_no_type() => Role::Spelling,
            _ => Role::Term,
        }
    }
}
