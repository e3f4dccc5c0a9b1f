//! The layout of terms that bind variables, and of operations.

use super::precedence::{Next, Rule, has_open_semicolon, is_implied};
use super::{Doc, Printer, quote};
use crate::stack::deep;
use crate::syntax::{
    Bind, Binding, Expr, ExprKind, Pattern, PatternKind, Piece, Prefix, Sequencing, Side, Spelling, TypeKind,
};
use pretty::DocAllocator;

impl<'a> Printer<'a> {
    /// Statements, all at the same indentation.
    pub(super) fn sequence(&self, mut expr: &Expr) -> Doc<'a> {
        let after = |earlier: Option<Doc<'a>>, next: Doc<'a>| match earlier {
            Some(earlier) if self.fills => earlier.append(self.line().append(next).group()),
            Some(earlier) => earlier.append(self.line()).append(next),
            None => next,
        };
        let mut doc = None;
        while let Some((statement, rest)) = self.statement(expr) {
            if is_implied(rest) {
                return after(doc, statement).group();
            }
            (doc, expr) = (Some(after(doc, statement)), rest);
        }
        after(doc, self.term(expr)).group()
    }

    pub(super) fn lambda(&self, mut expr: &Expr) -> Doc<'a> {
        let (mut binds, mut has_arguments) = (Vec::new(), false);
        while let ExprKind::Lambda(bind, body) = expr.kind() {
            let (pattern, rest) = self.pattern(bind, body);
            binds.push((pattern, bind.ty.is_some()));
            has_arguments |= bind.ty.as_ref().is_some_and(|ty| matches!(ty.last_part().kind(), TypeKind::Applied(..)));
            expr = rest;
        }
        let several = binds.len() > 1 || has_arguments;
        let binds =
            binds.into_iter().map(|(pattern, is_typed)| if is_typed && several { pattern.parens() } else { pattern });
        self.arena.intersperse(binds, " ").enclose("\\", ".").append(self.hanging(|| self.term(expr))).group()
    }

    /// A term that takes a value apart.
    pub(super) fn matching(&self, spelling: Spelling, expr: &Expr) -> Doc<'a> {
        let (ExprKind::Case(subject, _)
        | ExprKind::Match(subject, _)
        | ExprKind::Unpair(subject, ..)
        | ExprKind::If(subject, ..)
        | ExprKind::Prefix(Prefix::Absurd, subject)
        | ExprKind::Bind(Binding::LetBe, subject, ..)) = expr.kind()
        else {
            return self.term(expr).parens();
        };
        let is_match = matches!(spelling, Spelling::Match | Spelling::OpenMatch);
        let (keyword, before_arms) = if is_match { ("pm ", " as ") } else { ("case ", " of ") };
        let head = self.indented_by(2, || self.term(subject)).enclose(keyword, before_arms);
        let both = |[first, second]: [Doc<'a>; 2]| {
            if is_match {
                first.append(",").append(self.line()).append(self.padding()).append(second)
            } else {
                self.alternatives(first, second)
            }
        };
        let arms = || match expr.kind() {
            ExprKind::Case(_, arms) => both([("inl ", &arms[0]), ("inr ", &arms[1])].map(|(tag, (bind, body))| {
                let (pattern, rest) = self.pattern(bind, body);
                self.arm(self.text(tag).append(pattern), rest)
            })),
            ExprKind::Match(_, arms) => {
                let arms = arms.iter().map(|(pattern, body)| self.arm(self.case_pattern(pattern, false), body));
                arms.reduce(|first, second| both([first, second])).unwrap_or(self.arena.nil())
            }
            ExprKind::If(_, first, second) => {
                both([("true", first), ("false", second)].map(|(tag, body)| self.arm(self.text(tag), body)))
            }
            _ => {
                self.components(expr).map_or(self.arena.nil(), |(components, rest)| self.arm(components.parens(), rest))
            }
        };
        if spelling == Spelling::OpenMatch { head.append(arms()) } else { self.braced(head, arms) }
    }

    pub(super) fn alternatives(&self, first: Doc<'a>, second: Doc<'a>) -> Doc<'a> {
        first.append(self.line()).append("| ").append(second)
    }

    pub(super) fn braced(&self, head: Doc<'a>, inside: impl FnOnce() -> Doc<'a>) -> Doc<'a> {
        let inside = self.arena.line_().append(self.padding()).append(inside()).append(self.arena.line_());
        head.append(inside.braces()).group()
    }

    /// A term before a `;` that is not its own.
    pub(super) fn before_semicolon(&self, expr: &Expr) -> Doc<'a> {
        if has_open_semicolon(expr) { self.indented_by(1, || self.term(expr)).parens() } else { self.term(expr) }
    }

    /// When broken, an alternative is indented to line up with one that follows a `|`.
    fn padding(&self) -> Doc<'a> {
        self.text("  ").flat_alt(self.arena.nil())
    }

    fn arm(&self, pattern: Doc<'a>, body: &Expr) -> Doc<'a> {
        pattern.append(".").append(self.indented_by(4, || self.line().append(self.term(body)))).group()
    }

    fn statement<'e>(&self, expr: &'e Expr) -> Option<(Doc<'a>, &'e Expr)> {
        let operand = |operand, rule| self.indented_by(2, || self.term_at(operand, rule, Next::Connective));
        let bound = |head: Doc<'a>, bind, body| {
            let (pattern, rest) = self.pattern(bind, body);
            (head.append(pattern), rest)
        };
        let (head, rest) = match expr.kind() {
            ExprKind::Bind(binding, first, bind, body) => return Some(self.binding(*binding, first, bind, body)),
            ExprKind::Print(pieces, rest) => {
                let pieces = pieces.iter().map(|piece| match piece {
                    Piece::Text(text) => self.arena.text(quote(text)),
                    Piece::Value(value) => operand(value, Rule::Atom),
                });
                (self.text("print ").append(self.arena.intersperse(pieces, " ")), rest)
            }
            ExprKind::Read(cell, _, rest) if is_implied(rest) => (self.text("!").append(self.ident(cell)), rest),
            ExprKind::Read(cell, bind, body) => bound(self.ident(cell).enclose("read ", " as "), bind, body),
            ExprKind::Write(cell, content, rest) => {
                (self.ident(cell).append(" := ").append(operand(content, Rule::Sum)), rest)
            }
            ExprKind::Rec(count, bind, body) => {
                let count = count.as_ref().map(|count| self.term(count).brackets());
                let (pattern, rest) = self.pattern(bind, body);
                (
                    self.text("rec").append(count).append(" ").append(if bind.ty.is_some() {
                        pattern.parens()
                    } else {
                        pattern
                    }),
                    rest,
                )
            }
            ExprKind::Callcc(bind, body) => bound(self.text("callcc "), bind, body),
            ExprKind::LetStack(bind, body) => bound(self.text("letstk "), bind, body),
            ExprKind::ChangeStack(stack, rest) => (self.text("changestk ").append(operand(stack, Rule::Sum)), rest),
            _ => return None,
        };
        Some((if is_implied(rest) { head } else { head.append(".") }, rest))
    }

    fn binding<'e>(&self, binding: Binding, bound: &Expr, bind: &Bind, body: &'e Expr) -> (Doc<'a>, &'e Expr) {
        let (pattern, rest) = self.pattern(bind, body);
        let infix = || self.term_at(bound, Rule::Push, Next::Connective);
        let enclosed = |before, after| self.indented_by(2, || self.term(bound)).enclose(before, after);
        let head = match binding {
            Binding::To => infix().append(pattern.enclose(" to ", ".")),
            Binding::Need => infix().append(pattern.enclose(" need ", ".")),
            Binding::Name => infix().append(pattern.enclose(" name ", ".")),
            Binding::LetBe => enclosed("let ", " be ").append(pattern).append("."),
            Binding::LetIn => self.text("let ").append(pattern).append(enclosed(" = ", " in")),
            Binding::LetStrict => self.text("let! ").append(pattern).append(enclosed(" = ", " in")),
            Binding::Then(Sequencing::Let) => self.text("let ").append(pattern).append(enclosed(" <- ", " in")),
            Binding::Then(Sequencing::Semicolon) => infix().append(";"),
            Binding::Then(sequencing) => {
                let pattern = if bind.ty.is_some() { pattern.parens() } else { pattern };
                let keyword = self.text(if sequencing == Sequencing::Do { "do " } else { "" });
                keyword.append(pattern).append(self.indented_by(2, infix).enclose(" <- ", ";"))
            }
        };
        (head, rest)
    }

    pub(super) fn case_pattern(&self, pattern: &Pattern, is_part: bool) -> Doc<'a> {
        let inner = |pattern: &Pattern, is_part: bool| deep(|| self.case_pattern(pattern, is_part));
        let doc = match pattern.kind() {
            PatternKind::Name(name) => return self.text(name.map_or("_", |name| name.as_str())),
            PatternKind::Bool(truth) => return self.arena.as_string(truth),
            PatternKind::Number(number) => return self.arena.as_string(number),
            PatternKind::Unit => return self.text("()"),
            PatternKind::Pair(first, second) => {
                let (mut doc, mut rest) = (inner(first, false), second);
                while let PatternKind::Pair(next, later) = rest.kind() {
                    (doc, rest) = (doc.append(", ").append(inner(next, false)), later);
                }
                return doc.append(", ").append(inner(rest, false)).parens();
            }
            PatternKind::Constructor(name, fields) => {
                fields.iter().fold(self.ident(name), |doc, field| doc.append(" ").append(inner(field, true)))
            }
            PatternKind::Injection(side, content) => {
                self.text(if *side == Side::First { "inl " } else { "inr " }).append(inner(content, true))
            }
            PatternKind::Plus(variable, number) => inner(variable, true).append(format!(" + {number}")),
            PatternKind::Typed(part, ty) => inner(part, true).append(" : ").append(self.ty(ty)),
        };
        if is_part { doc.parens() } else { doc }
    }

    /// A bound variable, or the pattern that takes it apart, and the rest of its scope.
    fn pattern<'e>(&self, bind: &Bind, body: &'e Expr) -> (Doc<'a>, &'e Expr) {
        let Some((components, rest)) = self.taken_apart(bind, body) else { return (self.bind(bind), body) };
        (components.parens().append(bind.ty.as_ref().map(|ty| self.text(" : ").append(self.ty(ty)))), rest)
    }

    fn taken_apart<'e>(&self, bind: &Bind, body: &'e Expr) -> Option<(Doc<'a>, &'e Expr)> {
        let ExprKind::Spelt(Spelling::Pattern, matching) = body.kind() else { return None };
        let (ExprKind::Unpair(subject, ..) | ExprKind::Bind(_, subject, ..)) = matching.kind() else { return None };
        let is_own = matches!(subject.kind(), &ExprKind::Var(name) if Some(name) == bind.name);
        is_own.then(|| deep(|| self.components(matching)))?
    }

    /// What stands between the parentheses of a tuple pattern.
    fn components<'e>(&self, matching: &'e Expr) -> Option<(Doc<'a>, &'e Expr)> {
        match matching.kind() {
            ExprKind::Unpair(_, binds, body) => {
                let (first, body) = self.pattern(&binds[0], body);
                let is_flat = binds[1].ty.is_none()
                    && matches!(body.kind(), ExprKind::Spelt(_, inner) if matches!(inner.kind(), ExprKind::Unpair(..)));
                let flat = is_flat.then(|| self.taken_apart(&binds[1], body)).flatten();
                let (second, rest) = flat.unwrap_or_else(|| self.pattern(&binds[1], body));
                Some((first.append(", ").append(second), rest))
            }
            ExprKind::Bind(.., body) => Some((self.arena.nil(), body)),
            _ => None,
        }
    }
}
