//! What a theorem must assume, since the library has no proof of it.

use super::definitions::Scope;
use super::replay::Replay;
use super::theorem::trust_name;
use super::types::ignores_effects;
use super::{Written, outside};
use crate::elaborate::Theory;
use crate::kernel::{Equation, Instance, Law, Term};
use crate::name::Name;

impl Replay<'_> {
    /// A proof that a computation which its type calls pure returns.
    pub(super) fn returns(&mut self, body: Term, scope: Scope) -> Written {
        if !self.language.uses(Theory::Diverge) {
            return Ok(format!("(Model.always_returns {})", self.out.term(body, scope)?));
        }
        self.require_plain_variables(body)?;
        let context = self.out.types_in(scope);
        let (lets, [text]) = self.out.names.patterns(self.out.store, &context, [body])?;
        let text = format!("{lets}returns Γ {} {text}", self.out.names.types.context(self.out.store, &context)?);
        Ok(self.trusting(Name::new("pure"), text))
    }

    pub(super) fn trusting(&mut self, principle: Name, text: String) -> String {
        let trusts = &mut self.theorem.trusts;
        let position = trusts.iter().position(|(_, known)| *known == text).unwrap_or(trusts.len());
        trusts.extend((position == trusts.len()).then_some((principle, text)));
        trust_name(trusts[position].0, position)
    }

    /// An instance can be assumed in Coq only if its conditions do not rest on the effects of a bound variable.
    pub(super) fn require_plain(&mut self, law: &Law, instance: &Instance, shows: Equation) -> Written<()> {
        let mut is_conditional = false;
        for (variable, &body) in law.variables.iter().zip(&instance.bodies) {
            let store = &mut *self.out.store;
            let ty = store.substitute_types(store.meta(variable).ty, &law.types, &instance.types, store.top())?;
            let is_quiet = law
                .types
                .iter()
                .any(|&own| !store.top().within(store.mentions(own)) && store.has_any(store.meta(variable).ty, &[own]));
            if is_quiet || !ignores_effects(store, store.meta(variable).ty)?[1] {
                is_conditional |= !store.is_ground(ty);
                self.require_plain_variables(body)?;
            }
        }
        if is_conditional && !ignores_effects(self.out.store, shows.ty)?[0] { outside(NEEDS_EFFECTS) } else { Ok(()) }
    }

    /// What a lemma trusts may be about all values of its abstract types.
    pub(super) fn require_plain_types(&mut self, instance: &Instance) -> Written<()> {
        for &ty in &instance.types {
            if ignores_effects(self.out.store, ty)? != [true; 2] {
                return outside(NEEDS_EFFECTS);
            }
        }
        Ok(())
    }

    fn require_plain_variables(&mut self, body: Term) -> Written<()> {
        for (_, ty) in Vec::from_iter(self.out.store.variables(self.out.store.free(body))) {
            if !ignores_effects(self.out.store, ty)?[1] {
                return outside(NEEDS_EFFECTS);
            }
        }
        Ok(())
    }
}

const NEEDS_EFFECTS: &str =
    "its proof rests on the effects in a bound variable's type, and the library's types have none";
