//! Whether a counterexample keeps within the grades of a claim whose effect algebra is not sets.
//! The kernel knows that `F<2> A` may choose, but not that it may choose only once.

use super::script::cell_declaration;
use crate::elaborate::{Annotations, Language, Needs, Options, Scope, Surface, shipped, surface_type};
use crate::kernel::{Law, MetaKind, Sort, Store, Term, TypeNode};
use crate::name::Name;
use crate::refute::{Candidate, cells_in};
use crate::syntax::{self, Binder, Decl, DeclKind, Expr, ExprKind, Ident, Role};

pub(in crate::check::decide) struct Grades<'a> {
    pub(in crate::check::decide) language: &'a Language,
    pub(in crate::check::decide) law: &'a Law,
    /// The holes and the type of each variable, and last the claim's own type.
    pub(in crate::check::decide) declared: &'a [Vec<syntax::Type>],
}

/// A scope in which the abstract types are what a candidate makes them.
struct Elaborator<'a> {
    source: &'a Store,
    store: Store,
    scope: Scope,
    /// The outer cells and stacks so far.
    outer: Vec<Binder>,
}

impl Grades<'_> {
    /// Elaborates each part of the candidate against its declared type.
    pub(in crate::check::decide) fn admit(&self, store: &Store, candidate: &Candidate) -> bool {
        self.check(store, candidate).is_some()
    }

    fn check(&self, source: &Store, candidate: &Candidate) -> Option<()> {
        let (algebra, hole) = (&self.language.algebra, Name::new("[]"));
        let mut elaborator = self.elaborator(source, candidate)?;
        let variables = || self.law.variables.iter().map(|meta| source.meta(meta)).zip(self.declared);
        for outer in &candidate.outer {
            let (name, ty) = (outer.name(source), source.type_of(outer.variable));
            let ty = if let TypeNode::Stack(takes) = source.type_node(ty) {
                elaborator.type_of(outer.definition, &[(hole, surface_type(source, algebra, takes))], None)?;
                surface_type(source, algebra, ty)
            } else {
                let own = variables().find(|(meta, _)| meta.kind == MetaKind::NeedVariable && meta.name == name);
                elaborator.type_of(outer.definition, &[], own.and_then(|(_, types)| types.last()))?
            };
            elaborator.outer.push(binder(name, ty));
        }
        for ((meta, types), &body) in variables().zip(&candidate.instance.bodies) {
            let (ty, holes) = types.split_last()?;
            let names = (0..).map(|position| Name::new(&format!("hole {position}")));
            if source.sort(meta.ty) != Sort::Label {
                elaborator.type_of(body, &names.zip(holes.iter().cloned()).collect::<Vec<_>>(), Some(ty))?;
            }
        }
        elaborator.type_of(candidate.context, &[(hole, self.declared.last()?.last()?.clone())], None).map(drop)
    }

    fn elaborator<'s>(&self, source: &'s Store, candidate: &Candidate) -> Option<Elaborator<'s>> {
        let algebra = &self.language.algebra;
        let (mut store, mut scope) = (shipped().store.with_top(source.top()), Scope::new(self.language.clone()));
        let aliases = self.law.types.iter().zip(&candidate.instance.types).filter_map(|(&variable, &ty)| {
            let TypeNode::Abstract(variable) = source.type_node(variable) else { return None };
            let computation = source.sort(ty) == Sort::Computation;
            Some(DeclKind::Alias {
                name: Ident::new(variable.name),
                computation,
                ty: surface_type(source, algebra, ty),
            })
        });
        let cells = cells_in(source, candidate.parts()).into_iter().map(|cell| cell_declaration(source, algebra, cell));
        let mut errors = Vec::new();
        let data = Needs::of(source, candidate.parts().chain([self.law.left, self.law.right])).types(source, algebra);
        let data = data.into_iter().filter(|decl| matches!(decl, DeclKind::Data(_)));
        let data: Vec<Decl> = data.map(|kind| Decl { span: Default::default(), kind }).collect();
        if !data.is_empty() {
            scope.declare_group(&mut store, 0, &data, &mut errors);
        }
        aliases.chain(cells).for_each(|decl| _ = scope.declare(&mut store, 1, &decl, &mut errors));
        errors.is_empty().then_some(Elaborator { source, store, scope, outer: Vec::new() })
    }
}

impl Elaborator<'_> {
    /// The graded type of a term with these holes, if it is within `expected`.
    fn type_of(
        &mut self,
        term: Term,
        holes: &[(Name, syntax::Type)],
        expected: Option<&syntax::Type>,
    ) -> Option<syntax::Type> {
        let names: Vec<Name> = holes.iter().map(|&(name, _)| name).collect();
        let surface =
            Surface::new(self.source, &self.scope.language.algebra, self.source.metas_in(term), Annotations::Complete);
        let expr = surface.under(&names).expr(term);
        let expr = expected.map_or(expr.clone(), |ty| Expr::from(ExprKind::Ascribe(expr, ty.clone())));
        let holes = holes.iter().map(|(name, ty)| binder(*name, ty.clone()));
        let binders: Vec<Binder> = self.outer.iter().cloned().chain(holes).collect();
        let typed = self.scope.at(2).term(&mut self.store, &expr, Options { binders: &binders, ..Options::default() });
        typed.ok().map(|typed| typed.ty)
    }
}

fn binder(name: Name, ty: syntax::Type) -> Binder {
    Binder::variable(Role::Term, Ident::new(name), Vec::new(), Some(ty))
}
