//! Reading a claim's variables, its hypotheses and its sides.

use super::statement::Chain;
use crate::name::Name;
use crate::source::language::{Meaning, Meta, MetaKind, Resolver, Ty};
use crate::stack::deep;
use crate::syntax::{self, Binder, Diagnostic, Expr, Ident, Param, Rel, Role};

impl Resolver<'_> {
    pub(super) fn chain(&mut self, name: Ident, binders: &[Binder], first: &Expr, steps: &[(Rel, &Expr)]) -> Chain {
        let (outer_names, start) = (self.names.clone(), self.metas.len());
        for binder in binders {
            if let Binder::Variables { role, names, ty, .. } = binder {
                names.iter().for_each(|(name, params)| self.declare(*role, *name, params, ty.as_ref()));
            }
        }
        let variables = start..self.metas.len();
        let premises = binders.iter().filter_map(|binder| match binder {
            Binder::Given { name, binders, left, relation, right } => {
                Some(deep(|| self.chain(*name, binders, left, &[(*relation, right)])))
            }
            Binder::Variables { .. } => None,
        });
        let premises = premises.collect();
        let first = Some(first).filter(|_| !steps[0].1.is_other_side());
        let terms = first.into_iter().chain(steps.iter().map(|&(_, term)| term)).map(|term| self.term(term)).collect();
        self.names = outer_names;
        Chain {
            name,
            variables,
            premises,
            terms,
            relations: steps.iter().map(|&(relation, _)| relation).collect(),
            ty: None,
        }
    }

    fn declare(&mut self, role: Role, Ident { name, span }: Ident, params: &[Param], ty: Option<&syntax::Type>) {
        let mut holes: Vec<_> = params.iter().map(|param| (param.name.name, self.of_variable(&param.ty))).collect();
        let (kind, ty) = match (role, ty) {
            (Role::Term, Some(ty)) if let (syntax::TypeKind::Linear(takes, gives), []) = (ty.kind(), params) => {
                holes.push((Name::new("[]"), self.effectful(takes)));
                (MetaKind::Context, self.effectful(gives))
            }
            (Role::Expr, Some(ty)) => (MetaKind::Expression, self.effectful(ty)),
            (Role::Term, Some(ty)) if params.is_empty() => (MetaKind::Variable, self.of_variable(ty)),
            _ => {
                let error = Diagnostic::new(span, format!("a source claim cannot bind `{name}` in this way"));
                self.fail(error.help(format!("write `({name} : A)` for a variable, or `(expr {name} : A)` for an expression, which may have holes")));
                (MetaKind::Expression, Ty::Unit.with(Default::default()))
            }
        };
        self.names.insert(name, Meaning::Meta(self.metas.len()));
        self.metas.push(Meta { name, span, kind, holes, ty });
    }
}
