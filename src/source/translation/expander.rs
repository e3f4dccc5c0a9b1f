//! `[[ e ]]@T` inside terms of ECBPV.

use super::scope::Translations;
use crate::elaborate::Errors;
use crate::name::Name;
use crate::source::claim::Program;
use crate::source::language::Surroundings;
use crate::stack::deep;
use crate::syntax::{self, Bind, Binder, Diagnostic, Expr, ExprKind, Ident, Role, TypeClass};
use crate::syntax::{Rewrite, Rewritten};

/// Puts each `[[ e ]]@T` in a declaration's terms by its translation.
pub(crate) struct Expander<'a> {
    pub(crate) surroundings: Surroundings<'a>,
    pub(crate) translations: &'a Translations,
    pub(crate) position: usize,
    /// The claim's variables for errors, which would capture a clause's own error of the same name.
    pub(crate) labels: Vec<Name>,
    /// The variables that have the name of a constructor.
    pub(crate) hiding: Vec<Name>,
    /// The abstract types that the translations mention.
    pub(crate) types: Vec<(Name, TypeClass)>,
    /// Present once a translation has failed.
    pub(crate) errors: Option<Errors>,
}

impl Expander<'_> {
    pub(crate) fn term(&mut self, expr: &Expr) -> Expr {
        self.expr(expr).unwrap_or_else(|_| expr.clone())
    }

    /// Notes a variable that is bound around some of the terms.
    pub(crate) fn bind(&mut self, name: Name) {
        self.hiding.extend(self.surroundings.world.constructors.contains(&name).then_some(name));
    }

    pub(crate) fn claim(&mut self, claim: &mut syntax::Claim) {
        self.binders(&mut claim.binders);
        claim.first = self.term(&claim.first);
        claim.steps.iter_mut().for_each(|step| step.term = self.term(&step.term));
    }

    fn binders(&mut self, binders: &mut [Binder]) {
        for binder in &*binders {
            if let Binder::Variables { role, names, .. } = binder {
                self.labels.extend(names.iter().filter(|_| *role == Role::Error).map(|(name, _)| name.name));
                names.iter().for_each(|(name, _)| self.bind(name.name));
            }
        }
        for binder in binders {
            if let Binder::Given { binders, left, right, .. } = binder {
                deep(|| self.binders(binders));
                (*left, *right) = (self.term(left), self.term(right));
            }
        }
    }

    fn translate(&mut self, source: &Expr, translation: Ident) -> Result<Expr, Errors> {
        let table = self.translations.find(self.position, translation)?;
        let (translated, types) =
            Program::new(self.surroundings, table, source)?.translate(&self.labels, &self.hiding)?;
        let Surroundings { view, store, .. } = self.surroundings;
        let means = |name| view.skeleton(store, Ident::new(name)).ok().map(|ty| view.abstract_name(store, ty));
        if let Some((name, _)) =
            types.iter().find(|&&(name, class)| means(name).is_some_and(|own| own != Some((name, class))))
        {
            let error = Diagnostic::new(
                source.span(),
                format!("this translation needs the name `{name}` for a type of its own"),
            );
            return Err(vec![error.help(format!("rename the file's `{name}`"))]);
        }
        let new: Vec<_> = types.into_iter().filter(|ty| !self.types.contains(ty)).collect();
        self.types.extend(new);
        Ok(translated)
    }
}

impl Rewrite for Expander<'_> {
    fn enter(&mut self, bind: &Bind) -> Rewritten<Bind> {
        bind.name.into_iter().for_each(|name| self.bind(name));
        Ok(bind.clone())
    }

    fn expr(&mut self, expr: &Expr) -> Rewritten<Expr> {
        let ExprKind::Translate(source, Some(translation)) = expr.kind() else {
            return deep(|| self.parts(expr)).map(|kind| Expr::new(expr.span(), kind));
        };
        Ok(match self.translate(source, *translation) {
            Ok(translated) => Expr::new(expr.span(), translated.kind().clone()),
            Err(errors) => {
                self.errors.get_or_insert_default().extend(errors);
                expr.clone()
            }
        })
    }
}
