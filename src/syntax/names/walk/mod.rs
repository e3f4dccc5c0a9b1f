//! A walk over the names of one declaration.

mod terms;

use super::mention::{Mention, Namespace, names_in_type};
use crate::name::Name;
use crate::stack::deep;
use crate::syntax::{
    Binder, CaseProof, Cases, Claim, Clause, Decl, DeclKind, Expr, Ident, Param, Reason, Role, Span, Step, Type,
};
use rustc_hash::FxHashMap;

pub(crate) trait Listener {
    /// A use of a name, and the binders around it, innermost last.
    fn mention(&mut self, mention: Mention, around: &[(Namespace, Ident)]);

    fn binder(&mut self, _name: Ident) {}

    /// A variable that a term binds, and the term in which it does.
    fn scope(&mut self, _name: Ident, _scope: Span) {}

    /// The types in a translation's clauses may be the file's, though their terms may not.
    fn hears_of_clauses(&self) -> bool {
        false
    }

    /// Otherwise a bare name in a pattern counts as a variable.
    fn is_constructor(&self, _name: Name) -> bool {
        false
    }
}

pub(crate) fn walk(decl: &Decl, listener: &mut dyn Listener) {
    Walk::new(listener).declaration(&decl.kind);
}

pub(super) fn walk_claim(claim: &Claim, listener: &mut dyn Listener) {
    Walk::new(listener).claim(claim);
}

struct Walk<'a> {
    listener: &'a mut dyn Listener,
    is_in_source: bool,
    /// The binders of each name that are in scope, innermost last.
    binders: FxHashMap<(Namespace, Name), Vec<Span>>,
    entered: Vec<(Namespace, Ident)>,
    cells: Vec<Span>,
}

impl<'a> Walk<'a> {
    fn new(listener: &'a mut dyn Listener) -> Self {
        Self { listener, is_in_source: false, binders: FxHashMap::default(), entered: Vec::new(), cells: Vec::new() }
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
                self.is_in_source = true;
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
                self.is_in_source = translation.is_some();
                self.names(Namespace::Translation, translation);
                self.expr(body);
            }
            DeclKind::Whole(whole) => self.names(Namespace::Translation, &whole.names),
            DeclKind::Translation(translation) => {
                self.names(Namespace::Translation, &translation.base);
                translation.clauses.iter().for_each(|clause| self.clause(clause));
            }
            DeclKind::Model(model) => self.names(Namespace::Translation, &model.base),
            _ => {}
        }
    }

    fn clause(&mut self, clause: &Clause) {
        if let Clause::Type(pattern, ty) | Clause::Expression(pattern, ty) | Clause::Variable(pattern, ty) = clause
            && self.listener.hears_of_clauses()
        {
            names_in_type(pattern, &mut |namespace, name| self.enter(namespace, name));
            self.ty(ty);
            self.leave(0);
        }
    }

    fn claim(&mut self, claim: &Claim) {
        self.is_in_source = claim.translation.is_some();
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

    fn binders(&mut self, binders: &[Binder]) {
        for binder in binders {
            match binder {
                Binder::Variables { names, role, .. } => {
                    self.cells.extend(names.iter().filter(|_| *role == Role::Cell).map(|(name, _)| name.span));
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

    fn params(&mut self, params: &[Param]) {
        params.iter().for_each(|param| self.ty(&param.ty));
    }

    fn ty(&mut self, ty: &Type) {
        names_in_type(ty, &mut |namespace, name| self.name(namespace, name, name.span));
    }

    fn names<'n>(&mut self, namespace: Namespace, names: impl IntoIterator<Item = &'n Ident>) {
        names.into_iter().for_each(|&name| self.name(namespace, name, name.span));
    }

    fn name(&mut self, namespace: Namespace, name: Ident, extent: Span) {
        // A claim binds its cells among its terms.
        let bound_in = if namespace == Namespace::Cell { Namespace::Term } else { namespace };
        let bound_at = self.binders.get(&(bound_in, name.name)).and_then(|spans| spans.last().copied());
        self.report(namespace, name, extent, bound_at.filter(|at| namespace == bound_in || self.cells.contains(at)));
    }

    fn report(&mut self, namespace: Namespace, name: Ident, extent: Span, bound_at: Option<Span>) {
        let mention = Mention { name, namespace, bound_at, extent, is_in_source: self.is_in_source };
        self.listener.mention(mention, &self.entered);
    }

    fn enter(&mut self, namespace: Namespace, name: Ident) {
        self.binders.entry((namespace, name.name)).or_default().push(name.span);
        self.entered.push((namespace, name));
        self.listener.binder(name);
    }

    /// Takes out of scope all but the first `outer` binders.
    fn leave(&mut self, outer: usize) {
        for (namespace, name) in self.entered.drain(outer..) {
            self.binders.get_mut(&(namespace, name.name)).and_then(Vec::pop);
        }
    }
}
