//! Recursion and definitions. Under every translation a `rec` becomes a `rec`, and a definition its text.

use super::terms::{Translator, Variable};
use crate::name::Name;
use crate::source::language::{Definition, Effectful, Form, Term, Ty};
use crate::source::typing::{check_definition, unusable};
use crate::syntax::Rewritten;
use crate::syntax::{self, Bind, Expr, ExprKind, TypeKind};

impl Translator<'_> {
    pub(super) fn recursion(&mut self, term: &Term) -> Rewritten<Expr> {
        let (binder, span) = (&term.binders()[0], self.types.place);
        let ty = binder.ty.as_ref().map(|ty| self.types.judgement("expr", ty)).transpose()?;
        let name = self.names.enter(binder.name.unwrap_or_else(|| Name::new("x")));
        let (bind, body) = self.under(Variable::Recursion(name), |this| this.term(term.child(0)))?;
        let ty = ty.map(|ty| syntax::Type::new(span, TypeKind::Thunk(ty)));
        Ok(self.node(ExprKind::Rec(None, Bind { ty, ..bind }, body)))
    }

    /// `ascription` uses the definition at the type `ty`. All uses at one type become the same term, effects and all.
    pub(super) fn definition(&mut self, definition: &Definition, ty: &Ty, ascription: &Term) -> Rewritten<Expr> {
        let (world, strategy) = (self.types.world, self.types.table.strategy);
        if !self.definitions.contains_key(definition) {
            let term = check_definition(world, strategy, &definition.term, &definition.ty);
            let term = term.map_err(|fault| unusable(definition, strategy, self.types.place, &fault))?;
            self.definitions.insert(definition.clone(), term);
        }
        let mut chosen = Vec::new();
        definition.ty.ty.match_with(ty, &mut chosen);
        let term = self.definitions[definition].map_types(&|own| instance(own, &chosen));
        self.term(&Term::build(ascription.span(), Form::clone(ascription.form()), Vec::new(), [term]))
    }
}

/// A type that does not show in the definition's own may be any.
fn instance(ty: &Effectful, chosen: &[(Name, Ty)]) -> Effectful {
    let mut chosen = chosen.to_vec();
    ty.ty.walk(&mut |part| chosen.extend(part.abstract_name().map(|name| (name, Ty::Unit))));
    ty.instantiate(&chosen)
}
