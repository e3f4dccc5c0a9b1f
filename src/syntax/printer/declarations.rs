//! The layout of declarations.

use super::precedence::{Next, Rule};
use super::{Doc, INDENT, Printer, quote};
use crate::stack::deep;
use crate::syntax::{
    AlgebraItem, Binder, CaseProof, Cases, Claim, Clause, Data, DeclKind, Expr, Ident, Keyword, Pattern, Reason, Rel,
    Role, Step, Strategy, Translation, TypeClass,
};
use pretty::DocAllocator;

impl<'a> Printer<'a> {
    pub(super) fn declaration(&self, kind: &DeclKind) -> Doc<'a> {
        match kind {
            DeclKind::Use(theories) => self.text("use ").append(self.idents(theories, ", ")),
            DeclKind::Import(path) => self.text("import ").append(quote(path)),
            DeclKind::Abstract(names, class) => {
                let (keyword, suffix) = match class {
                    TypeClass::Value => ("type ", ""),
                    TypeClass::Ground => ("type ", " : ground"),
                    TypeClass::Quiet => ("type ", " : quiet"),
                    TypeClass::Failing => ("type ", " : quiet<error>"),
                    TypeClass::Computation => ("ctype ", ""),
                };
                self.idents(names, " ").enclose(keyword, suffix)
            }
            DeclKind::Alias { name, computation, ty } => {
                self.ident(name).enclose(if *computation { "ctype " } else { "type " }, " = ").append(self.ty(ty))
            }
            DeclKind::Cell { name, ty, content } => {
                self.headed(self.ident(name).enclose("cell ", " : ").append(self.ty(ty)).append(" ="), content)
            }
            DeclKind::Library(name) => self.text("import ").append(self.ident(name)),
            DeclKind::Data(Data { name, parameters, constructors }) => {
                let head = self.idents(&[&[*name], &parameters[..]].concat(), " ").enclose("data ", " =");
                let constructors = constructors.iter().map(|(name, fields)| self.applied(name, fields));
                head.append(self.hanging(|| self.arena.intersperse(constructors, self.line().append("| ")))).group()
            }
            DeclKind::Def { name, params, ty, body, is_recursive } => {
                let head =
                    self.with_params(name, params).enclose(if *is_recursive { "def rec " } else { "def " }, " : ");
                self.headed(head.append(self.ty(ty)).append(" ="), body)
            }
            DeclKind::Expression(own) => self.headed(
                self.ident(&own.name).enclose("def expr ", " : ").append(self.ty(&own.ty)).append(" ="),
                &own.body,
            ),
            DeclKind::Const { names, ty } => {
                let names = names.iter().map(|(name, params)| self.with_params(name, params));
                self.arena.intersperse(names, " ").enclose("const ", " : ").append(self.ty(ty))
            }
            DeclKind::Property(params, claim) => {
                self.text("prop ").append(self.with_params(&claim.name, params)).append(self.binders_and_chain(claim))
            }
            DeclKind::Claim(claim) => self.claim(claim),
            DeclKind::Eval { name, translation, body } => {
                self.headed(self.ident(name).append(self.option(" in ", translation)).enclose("eval ", " :"), body)
            }
            DeclKind::Whole(whole) => self.text(if whole.is_denied { "refute " } else { "" }).append(whole.title()),
            DeclKind::Strategy(Strategy { name, base, passing, lines }) => {
                let head = self.text("strategy ").append(self.ident(name)).append(self.option(" extends ", base));
                let line = |this: &Self, (form, operands): &(Expr, Vec<Ident>)| {
                    this.term(form).group().append(" : ").append(this.idents(operands, ", "))
                };
                self.block(head.append(self.option(" passes ", passing)), lines, line)
            }
            DeclKind::Model(model) => self.block(
                self.text("model ").append(self.ident(&model.name)).append(self.option(" extends ", &model.base)),
                &model.clauses,
                Self::clause,
            ),
            DeclKind::Algebra { name, items } => {
                self.block(self.text("algebra ").append(self.ident(name)), items, Self::algebra_item)
            }
            DeclKind::Translation(Translation { name, base, strategy, clauses }) => {
                let options = self.option(" extends ", base).append(self.option(" by ", strategy));
                self.block(self.text("translation ").append(self.ident(name)).append(options), clauses, Self::clause)
            }
            DeclKind::Broken(_) => self.text("…"),
        }
    }

    fn option(&self, keyword: &'static str, name: &Option<Ident>) -> Doc<'a> {
        name.map_or_else(|| self.arena.nil(), |name| self.text(keyword).append(self.ident(&name)))
    }

    fn headed(&self, head: Doc<'a>, body: &Expr) -> Doc<'a> {
        head.append(self.hanging(|| self.term(body))).group()
    }

    fn claim(&self, claim: &Claim) -> Doc<'a> {
        let keyword = match claim.keyword {
            Keyword::Lemma => claim.synonym.map_or("lemma", |word| word.as_str()),
            Keyword::Refute => "refute",
            Keyword::Axiom => "axiom",
        };
        let name = self.ident(&claim.name).append(self.option(" in ", &claim.translation));
        self.text(keyword).append(" ").append(name).append(self.binders_and_chain(claim))
    }

    fn binders_and_chain(&self, claim: &Claim) -> Doc<'a> {
        let separator = if claim.is_property() {
            self.arena.nil()
        } else if claim.steps.len() > 1 {
            self.arena.hardline()
        } else {
            self.line()
        };
        let chain = self.hanging(|| self.chain(&claim.first, &claim.steps, separator));
        self.binders(&claim.binders).append(chain.group())
    }

    fn chain(&self, first: &Expr, steps: &[Step], separator: Doc<'a>) -> Doc<'a> {
        let (written, last) = (&steps[..steps.len() - 1], &steps[steps.len() - 1]);
        let shown = |step: &Step| self.indented_by(INDENT, || separator.clone() + self.step(step));
        let start = self.term(first).append(self.arena.concat(written.iter().map(shown)));
        // The statement may fit on one line, though its cases do not.
        match &last.reason {
            Reason::Cases(cases, lemmas) => {
                let statement = start.append(shown(&Step { reason: Reason::Bare, ..last.clone() })).group();
                statement.append(self.line()).append("by ").append(self.cases(cases, lemmas))
            }
            _ => start.append(shown(last)).group(),
        }
    }

    fn cases(&self, cases: &Cases, lemmas: &[Ident]) -> Doc<'a> {
        let keyword = self.text(if cases.is_induction { "induction on " } else { "cases on " });
        let using = (!lemmas.is_empty()).then(|| self.text(" using ").append(self.idents(lemmas, ", ")));
        let head = keyword.append(self.term_at(&cases.subject, Rule::Sum, Next::Nothing)).append(using);
        let case = |(pattern, proof): &(Pattern, CaseProof)| {
            let proof = self.indented_by(2 * INDENT, || match proof {
                CaseProof::Chain(first, steps) => {
                    let separator = if steps.len() > 1 { self.arena.hardline() } else { self.line() };
                    self.line().append(self.chain(first, steps, separator)).group()
                }
                CaseProof::Cases(inner) => self.text(" ").append(self.cases(inner, &[])),
            });
            self.arena.hardline().append("| ").append(self.case_pattern(pattern, false)).append(".").append(proof)
        };
        let all = self.arena.concat(cases.cases.iter().map(case)).append(self.arena.hardline()).braces();
        head.append((!cases.cases.is_empty()).then(|| self.text(" ").append(all)))
    }

    fn step(&self, step: &Step) -> Doc<'a> {
        let reason = |keyword, laws| self.hanging(|| self.text(keyword).append(self.idents(laws, ", "))).group();
        let reason = match &step.reason {
            Reason::Bare => self.arena.nil(),
            Reason::By(laws) => reason("by ", laws),
            Reason::Using(lemmas) => reason("using ", lemmas),
            Reason::Cases(cases, lemmas) => self.hanging(|| self.text("by ").append(self.cases(cases, lemmas))),
        };
        self.related(step.relation, &step.term).append(reason)
    }

    fn related(&self, relation: Rel, term: &Expr) -> Doc<'a> {
        if term.is_other_side() {
            return self.arena.nil();
        }
        self.text(["== ", "~= ", "<= "][relation as usize]).append(self.indented_by(3, || self.term(term)))
    }

    fn binders(&self, binders: &[Binder]) -> Doc<'a> {
        let groups = binders.chunk_by(|_, next| matches!(next, Binder::Variables { is_joined: true, .. }));
        let group =
            |group: &[Binder]| self.arena.intersperse(group.iter().map(|binder| deep(|| self.binder(binder))), ", ");
        let binders = groups.map(|binders| self.line().append(group(binders).parens()).group());
        self.indented_by(2 * INDENT, || self.arena.concat(binders)).append(" :")
    }

    pub(super) fn binder(&self, binder: &Binder) -> Doc<'a> {
        match binder {
            Binder::Given { name, binders, left, relation, right } => {
                let separator = if right.is_other_side() { self.arena.nil() } else { self.line() };
                let statement = self.hanging(|| self.term(left) + separator + self.related(*relation, right));
                self.text("given ").append(self.ident(name)).append(self.binders(binders)).append(statement.group())
            }
            Binder::Variables { role, names, ty, .. } => {
                let role = self.text(match role {
                    Role::Term => "",
                    Role::Need => "need ",
                    Role::Expr => "expr ",
                    Role::Cell => "cell ",
                    Role::Line => "print ",
                    Role::Error => "error ",
                    Role::Numeral => "numeral ",
                    Role::Total => "total ",
                    Role::Spelling => "spelling ",
                });
                let names = names.iter().map(|(name, params)| self.with_params(name, params));
                let ty = ty.as_ref().map(|ty| self.text(" : ").append(self.ty(ty)));
                role.append(self.arena.intersperse(names, " ")).append(ty)
            }
        }
    }

    fn block<T>(&self, head: Doc<'a>, items: &[T], item: fn(&Self, &T) -> Doc<'a>) -> Doc<'a> {
        if items.is_empty() {
            return head.append(" {}");
        }
        let items = items.iter().map(|each| self.arena.hardline().append(item(self, each)).append(";"));
        let items = self.indented_by(INDENT, || self.arena.concat(items));
        head.append(" ").append(items.append(self.arena.hardline()).braces())
    }

    fn algebra_item(&self, item: &AlgebraItem) -> Doc<'a> {
        match item {
            AlgebraItem::Grades(grades) => self.text("grades ").append(self.idents(grades, ", ")),
            AlgebraItem::Unit(grade) => self.text("unit ").append(self.ident(grade)),
            AlgebraItem::Order(grades) => self.idents(grades, " <= "),
            AlgebraItem::Product(left, right, product) => {
                self.idents(&[*left, *right], " * ").append(" = ").append(self.ident(product))
            }
            AlgebraItem::Operations(operations, grade) => {
                self.idents(operations, ", ").append(" : ").append(self.ident(grade))
            }
        }
    }

    fn clause(&self, clause: &Clause) -> Doc<'a> {
        match clause {
            Clause::Expression(pattern, ty) => self.ty(pattern).enclose("expr ", " : ").append(self.ty(ty)),
            Clause::Variable(pattern, ty) => self.ty(pattern).enclose("var ", " : ").append(self.ty(ty)),
            Clause::Type(pattern, ty) => self.ty(pattern).enclose("type [[", "]] = ").append(self.ty(ty)),
            Clause::Algebra(pattern, ty) => self.ty(pattern).enclose("algebra ", " : ").append(self.ty(ty)),
            Clause::Declaration(decl) => self.declaration(&decl.kind),
            Clause::Run(name, body) => {
                self.ident(name).enclose("run ", " =").append(self.hanging(|| self.before_semicolon(body))).group()
            }
            Clause::Structure(pattern, body) => self
                .ty(pattern)
                .enclose("algebra [[", "]] =")
                .append(self.hanging(|| self.before_semicolon(body)))
                .group(),
            Clause::Term(pattern, body) => {
                self.term(pattern).enclose("[[", "]] =").append(self.hanging(|| self.before_semicolon(body))).group()
            }
        }
    }
}
