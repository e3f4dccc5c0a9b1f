//! The names that a declaration uses, and their binders. Scope is lexical, so this works on ill-typed scripts too.

use crate::name::Name;
use crate::stack::deep;
use crate::syntax::{
    Bind, Binder, CaseProof, Cases, Claim, Decl, DeclKind, Expr, ExprKind, Ident, Param, Pattern, PatternKind, Piece,
    Reason, Span, Step, Type, TypeKind,
};
use rustc_hash::FxHashMap;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Namespace {
    Term,
    Type,
    Cell,
    Law,
    Property,
    Translation,
    Effect,
}

pub(crate) struct Mention {
    pub(crate) name: Ident,
    pub(crate) namespace: Namespace,
    /// Its binder, if that is in the same declaration.
    pub(crate) bound_at: Option<Span>,
    /// The whole of the use, with what fills its holes.
    pub(crate) extent: Span,
}

/// Visits each use of a name. Those in the clauses of a translation are its own, and are left out.
pub(crate) fn mentions(decl: &Decl, visit: &mut dyn FnMut(Mention)) {
    Walk::new(visit, &mut |_, _| {}).declaration(&decl.kind);
}

/// The same for a claim. `scope` hears of each variable that a term binds, and of the term in which it does.
pub(in crate::syntax) fn mentions_and_scopes(
    claim: &Claim,
    visit: &mut dyn FnMut(Mention),
    scope: &mut dyn FnMut(Ident, Span),
) {
    Walk::new(visit, scope).claim(claim);
}

/// The use of a name that covers `offset`.
pub(crate) fn mention_at(decl: &Decl, offset: u32) -> Option<Mention> {
    let mut found = None;
    mentions(decl, &mut |mention| {
        if (mention.name.span.start..mention.name.span.end).contains(&offset) {
            found = Some(mention);
        }
    });
    found
}

struct Walk<'a> {
    visit: &'a mut dyn FnMut(Mention),
    scope: &'a mut dyn FnMut(Ident, Span),
    /// The binders of each name that are in scope, innermost last.
    binders: FxHashMap<(Namespace, Name), Vec<Span>>,
    entered: Vec<(Namespace, Name)>,
}

impl<'a> Walk<'a> {
    fn new(visit: &'a mut dyn FnMut(Mention), scope: &'a mut dyn FnMut(Ident, Span)) -> Self {
        Self { visit, scope, binders: FxHashMap::default(), entered: Vec::new() }
    }

    fn declaration(&mut self, kind: &DeclKind) {
        match kind {
            DeclKind::Alias { ty, .. } => self.ty(ty),
            DeclKind::Cell { ty, content, .. } => {
                self.ty(ty);
                self.expr(content);
            }
            DeclKind::Def { params, ty, body, .. } => {
                params.iter().for_each(|param| self.enter(Namespace::Term, param.name));
                self.params(params);
                self.ty(ty);
                self.expr(body);
            }
            DeclKind::Expression(own) => {
                self.ty(&own.ty);
                self.expr(&own.body);
            }
            DeclKind::Claim(claim) => self.claim(claim),
            DeclKind::Data(data) => {
                data.parameters.iter().for_each(|&parameter| self.enter(Namespace::Type, parameter));
                data.constructors.iter().flat_map(|(_, fields)| fields).for_each(|field| self.ty(field));
            }
            DeclKind::Const { names, ty } => {
                names.iter().for_each(|(_, params)| self.params(params));
                self.ty(ty);
            }
            DeclKind::Property(params, claim) => {
                params.iter().for_each(|param| self.enter(Namespace::Term, param.name));
                self.params(params);
                self.claim(claim);
            }
            DeclKind::Eval { translation, body, .. } => {
                self.names(Namespace::Translation, translation);
                self.expr(body);
            }
            DeclKind::Whole(whole) => self.names(Namespace::Translation, &whole.names),
            DeclKind::Translation(translation) => self.names(Namespace::Translation, &translation.base),
            _ => {}
        }
    }

    fn claim(&mut self, claim: &Claim) {
        self.names(Namespace::Translation, &claim.translation);
        self.binders(&claim.binders);
        self.left_side(&claim.first, &claim.steps[0].term);
        self.steps(&claim.steps);
    }

    fn steps(&mut self, steps: &[Step]) {
        for step in steps {
            self.expr(&step.term);
            self.names(Namespace::Law, step.reason.cited());
            if let Reason::Cases(cases, _) = &step.reason {
                self.cases(cases);
            }
        }
    }

    fn cases(&mut self, cases: &Cases) {
        self.expr(&cases.subject);
        for (pattern, proof) in &cases.cases {
            let outer = self.entered.len();
            self.pattern(pattern, None);
            match proof {
                CaseProof::Chain(first, steps) => {
                    self.expr(first);
                    self.steps(steps);
                }
                CaseProof::Cases(inner) => self.cases(inner),
            }
            self.leave(outer);
        }
    }

    /// A constructor with no fields counts as a variable here.
    fn pattern(&mut self, pattern: &Pattern, scope: Option<Span>) {
        match pattern.kind() {
            &PatternKind::Name(Some(name)) => {
                let name = Ident { name, span: pattern.span() };
                self.enter(Namespace::Term, name);
                scope.inspect(|&scope| (self.scope)(name, scope));
            }
            PatternKind::Constructor(name, _) => self.names(Namespace::Term, [name]),
            PatternKind::Typed(_, ty) => self.ty(ty),
            _ => {}
        }
        pattern.parts().into_iter().for_each(|part| deep(|| self.pattern(part, scope)));
    }

    fn binders(&mut self, binders: &[Binder]) {
        for binder in binders {
            match binder {
                Binder::Variables { names, .. } => {
                    names.iter().for_each(|&(name, _)| self.enter(Namespace::Term, name))
                }
                Binder::Given { name, .. } => self.enter(Namespace::Law, *name),
            }
        }
        for binder in binders {
            match binder {
                Binder::Variables { names, ty, .. } => {
                    names.iter().for_each(|(_, params)| self.params(params));
                    ty.iter().for_each(|ty| self.ty(ty));
                }
                Binder::Given { binders, left, right, .. } => {
                    let outer = self.entered.len();
                    deep(|| self.binders(binders));
                    self.left_side(left, right);
                    self.expr(right);
                    self.leave(outer);
                }
            }
        }
    }

    fn left_side(&mut self, left: &Expr, right: &Expr) {
        match left.as_named().filter(|_| right.is_other_side()) {
            Some((name, arguments)) => {
                self.names(Namespace::Property, [&name]);
                self.exprs(arguments);
            }
            None => self.expr(left),
        }
    }

    fn expr(&mut self, expr: &Expr) {
        use ExprKind::*;
        deep(|| match expr.kind() {
            Var(name) => self.names(Namespace::Term, [&Ident { name: *name, span: expr.span() }]),
            Fill(name, fillers) => {
                self.name(Namespace::Term, *name, expr.span());
                self.exprs(fillers);
            }
            Pair(first, second) | Add(first, second) | Apply(first, second, _) | Both(first, second) => {
                self.exprs([first, second])
            }
            Choose(first, second) | ChangeStack(first, second) => self.exprs([first, second]),
            Prefix(_, inner) | Project(inner, ..) | Select(inner, ..) | Marked(inner) | Spelt(_, inner) => {
                self.expr(inner)
            }
            Record(fields) => self.exprs(fields.iter().map(|(_, body)| body)),
            Ascribe(inner, ty) => {
                self.expr(inner);
                self.ty(ty);
            }
            If(test, first, second) => self.exprs([test, first, second]),
            Lambda(bind, body) | LetStack(bind, body) | Callcc(bind, body) => self.scoped([bind], body),
            Rec(count, bind, body) => {
                self.exprs(count);
                self.scoped([bind], body)
            }
            Bind(_, bound, bind, body) => {
                self.expr(bound);
                self.scoped([bind], body);
            }
            Case(sum, arms) => {
                self.expr(sum);
                arms.iter().for_each(|(bind, arm)| self.scoped([bind], arm));
            }
            Match(subject, arms) => {
                self.expr(subject);
                for (pattern, body) in arms {
                    let outer = self.entered.len();
                    self.pattern(pattern, Some(body.span()));
                    self.expr(body);
                    self.leave(outer);
                }
            }
            Unpair(pair, binds, body) => {
                self.expr(pair);
                self.scoped(binds.each_ref(), body);
            }
            Print(pieces, rest) => self.exprs(
                pieces
                    .iter()
                    .filter_map(|piece| if let Piece::Value(value) = piece { Some(value) } else { None })
                    .chain([rest]),
            ),
            Read(cell, bind, rest) => {
                self.names(Namespace::Cell, [cell]);
                self.scoped([bind], rest);
            }
            Write(cell, content, rest) => {
                self.names(Namespace::Cell, [cell]);
                self.exprs([content, rest]);
            }
            Translate(source, name) => {
                self.expr(source);
                self.names(Namespace::Translation, name);
            }
            Number(_) | Bool(_) | Unit | Top | Diverge | Error(_) | Elided | Implied(_) | OtherSide => {}
        });
    }

    fn exprs<'e>(&mut self, exprs: impl IntoIterator<Item = &'e Expr>) {
        exprs.into_iter().for_each(|expr| self.expr(expr));
    }

    fn scoped<const COUNT: usize>(&mut self, binds: [&Bind; COUNT], body: &Expr) {
        let outer = self.entered.len();
        for bind in binds {
            bind.ty.iter().for_each(|ty| self.ty(ty));
            let Some(name) = bind.name.map(|name| Ident { name, span: bind.span }) else { continue };
            self.enter(Namespace::Term, name);
            (self.scope)(name, body.span());
        }
        self.expr(body);
        self.leave(outer);
    }

    fn params(&mut self, params: &[Param]) {
        params.iter().for_each(|param| self.ty(&param.ty));
    }

    fn ty(&mut self, ty: &Type) {
        use TypeKind::*;
        deep(|| match ty.kind() {
            Named(name) => self.names(Namespace::Type, [&Ident { name: *name, span: ty.span() }]),
            Product(one, other)
            | Sum(one, other)
            | With(one, other)
            | Function(one, other)
            | Linear(one, other)
            | Map(one, other) => {
                self.ty(one);
                self.ty(other);
            }
            Returner(Some(effects), inner) | Effectful(effects, inner) => {
                self.names(Namespace::Effect, effects);
                self.ty(inner);
            }
            Thunk(inner) | Stack(inner) | Returner(None, inner) | Translate(inner) => self.ty(inner),
            Record(fields) => fields.iter().for_each(|(_, ty)| self.ty(ty)),
            Applied(name, arguments) => {
                self.names(Namespace::Type, [name]);
                arguments.iter().for_each(|argument| self.ty(argument));
            }
            Unit | Empty | Bool | Nat | Top | One | Zero | Labels(_) => {}
        });
    }

    fn names<'n>(&mut self, namespace: Namespace, names: impl IntoIterator<Item = &'n Ident>) {
        names.into_iter().for_each(|&name| self.name(namespace, name, name.span));
    }

    fn name(&mut self, namespace: Namespace, name: Ident, extent: Span) {
        let bound_at = self.binders.get(&(namespace, name.name)).and_then(|spans| spans.last().copied());
        (self.visit)(Mention { name, namespace, bound_at, extent });
    }

    fn enter(&mut self, namespace: Namespace, name: Ident) {
        self.binders.entry((namespace, name.name)).or_default().push(name.span);
        self.entered.push((namespace, name.name));
    }

    /// Takes out of scope all but the first `outer` binders.
    fn leave(&mut self, outer: usize) {
        for key in self.entered.drain(outer..) {
            self.binders.get_mut(&key).and_then(Vec::pop);
        }
    }
}
