//! The use of a law, a principle or a lemma.

use super::definitions::{Scope, Shown};
use super::library::{Standing, allowed, speaks_of_stacks, standing};
use super::patterns::{Names, is_scalar};
use super::replay::Replay;
use super::statement::{generic_form, name_totals, pairs_of_cells};
use super::theorem::Citation;
use super::{Written, outside};
use crate::elaborate::shipped;
use crate::kernel::{Effects, Equation, FactId, Instance, Law, MetaKind, Origin, Relation};

impl Replay<'_> {
    pub(super) fn law(
        &mut self,
        law: &Law,
        instance: &Instance,
        premises: &[FactId],
        shows: Equation,
        scope: Scope,
    ) -> Written<Shown> {
        let (sides, local) = ([shows.left, shows.right], self.out.scope_name(scope));
        if let Some(position) = self.claim.premises.iter().position(|given| std::ptr::eq(given, law)) {
            return self.out.hypothesis(&self.theorem.givens[position].0, law, instance, sides, scope);
        }
        let own = shipped().laws.iter().find(|own| std::ptr::eq(&own.law, law));
        let is_conditional = own.is_none_or(|own| !self.language.top().within(allowed(own)));
        self.theorem.is_particular |= own.is_some_and(|own| own.is_principle() || allowed(own) != Effects::ALL);
        let lemma = self.lemmas.iter().find(|lemma| lemma.law().is_some_and(|own| std::ptr::eq(own, law)));
        let proof = match (own.map(|own| standing(own, self.language)), lemma) {
            (Some(Standing::Law), _) => {
                let arguments = self.arguments(law, instance, scope, |_, _, body| Ok(body))?;
                format!("Replay.by_law (Laws.{} (X := local Γ {local}){arguments})", law.name)
            }
            (Some(Standing::Proved(returning)), _) => {
                let mut conditions = String::new();
                for position in returning.into_iter().filter_map(|meta| law.variables.position(meta)) {
                    let body = instance.bodies[position];
                    let (name, proof) = (self.out.term(body, scope)?, self.returns(body, scope)?);
                    conditions += &format!(" (Replay.cite_returns (M := {name}) {proof})");
                }
                self.citing((format!("Principles.{}", law.name), conditions), law, instance, premises, scope)?
            }
            (None, Some(lemma)) if law.origin == Origin::Lemma => {
                let arguments = self
                    .require_plain_types(instance)
                    .and_then(|()| self.require_plain(law, instance, shows))
                    .and_then(|()| self.shown_arguments(law, instance, scope));
                let number = self.theorem.citations.len();
                self.theorem.citations.push(Citation {
                    place: (lemma.file, lemma.position),
                    name: lemma.name,
                    arguments,
                });
                self.citing((format!("‹{number}›"), format!("‹{number}…›")), law, instance, premises, scope)?
            }
            _ if !premises.is_empty() => {
                return outside(format!("it uses `{}`, which Coq lacks and has hypotheses", law.name));
            }
            // The library's equations are fixed, so to assume another could be to assume something false.
            // Those about a stack follow from the others, at any stack.
            _ if law.relation == Relation::Equal && !own.is_some_and(speaks_of_stacks) => {
                return outside(format!("it uses the equation `{}`, which the library lacks", law.name));
            }
            _ => {
                is_conditional.then(|| self.require_plain(law, instance, shows)).transpose()?;
                let equation = Equation { relation: law.relation, ..shows };
                let text = self.out.names.judgement(self.out.store, &self.out.types_in(scope), equation)?;
                self.trusting(law.name, text)
            }
        };
        self.out.step(law.relation, sides, scope, proof)
    }

    /// A use of a theorem. `callee` has its name, and the arguments that come after its hypotheses.
    fn citing(
        &mut self,
        callee: (String, String),
        law: &Law,
        instance: &Instance,
        premises: &[FactId],
        scope: Scope,
    ) -> Written {
        let (local, mut names) = (self.out.scope_name(scope), Names::default());
        for (&variable, &ty) in law.types.iter().zip(&instance.types) {
            names.types.0.insert(variable, self.out.names.types.argument(self.out.store, variable, ty)?);
        }
        names.taken = self.out.names.taken.clone();
        let mut lets = String::new();
        let arguments = self.arguments(law, instance, scope, |own, position, body| {
            let (name, variable) = (format!("m''{position}"), law.variables.get(position));
            let Some((variable, meta)) = variable.map(|variable| (variable, own.out.store.meta(variable))) else {
                return Ok(name);
            };
            let (holes, ty) =
                (names.types.context(own.out.store, &meta.holes)?, names.types.text(own.out.store, meta.ty)?);
            lets += &format!("let {name} : local Γ {local} {holes} {ty} := {} in ", body);
            names.metas.insert(variable, name.clone());
            Ok(format!("(lower {local} {holes} {name})"))
        })?;
        for (variable, &body) in law.variables.iter().zip(&instance.bodies) {
            names.metas.extend(
                self.out
                    .names
                    .scalar(self.out.store, body)?
                    .filter(|_| is_scalar(self.out.store.meta(variable).kind))
                    .map(|text| (variable, text)),
            );
        }
        name_totals(self.out.store, law, &mut names);
        let mut handed = String::new();
        for (given, &fact) in law.premises.iter().zip(premises) {
            if !given.types.is_empty() {
                return outside(format!(
                    "it cites `{}`, whose hypothesis `{}` is about all types",
                    law.name, given.name
                ));
            }
            let (generic, wanted) =
                (generic_form(self.out.store, law, given)?, law.premise(self.out.store, instance, given)?);
            let inside = self.out.under(scope, &wanted.binders)?;
            let shown = self.fact(fact, inside)?.at(given.relation);
            let (variables, [left, right]) =
                names.patterns(self.out.store, &generic.binders, [generic.equation.left, generic.equation.right])?;
            let context = names.types.context(self.out.store, &generic.binders)?;
            handed += &format!(" ({variables}Replay.hand_over Γ {local} {context} {left} {right} {shown})");
        }
        let (_, [left, right]) = names.patterns(self.out.store, &[], [law.left, law.right])?;
        let (name, last) = callee;
        Ok(format!("{lets}Replay.cite Γ {local} {left} {right} ({name} (Γ +++ {local}){arguments}{handed}{last})"))
    }

    /// What a law's parameters stand for. `written` is given a metavariable's position, and the name of its body.
    fn arguments(
        &mut self,
        law: &Law,
        instance: &Instance,
        scope: Scope,
        mut written: impl FnMut(&Self, usize, String) -> Written,
    ) -> Written {
        let mut all = Vec::new();
        for (&variable, &ty) in law.types.iter().zip(&instance.types) {
            all.push(self.out.names.types.argument(self.out.store, variable, ty)?);
        }
        for (position, (variable, &body)) in law.variables.iter().zip(&instance.bodies).enumerate() {
            match self.out.store.meta(variable).kind {
                MetaKind::Total => {}
                kind if is_scalar(kind) => all.extend(self.out.names.scalar(self.out.store, body)?),
                _ => {
                    let holes = self.out.holes(law, instance, position)?;
                    let name = self.out.under(scope, &holes).and_then(|inside| self.out.term(body, inside))?;
                    all.push(written(self, position, name)?);
                }
            }
        }
        all.extend(pairs_of_cells(self.out.store, law).iter().map(|_| "ltac:(congruence)".into()));
        Ok(all.iter().map(|argument| format!(" {argument}")).collect())
    }

    /// The same arguments, as a statement can show them.
    fn shown_arguments(&mut self, law: &Law, instance: &Instance, scope: Scope) -> Written {
        let (outside, mut bodies) = (self.out.types_in(scope), Vec::new());
        let local = self.out.names.types.context(self.out.store, &outside)?;
        for (position, &body) in instance.bodies.iter().enumerate() {
            let holes = self.out.holes(law, instance, position)?;
            let (lets, [text]) = self.out.names.patterns(self.out.store, &[&outside[..], &holes].concat(), [body])?;
            bodies.push(format!(
                "(lower {local} {} ({lets}{text}))",
                self.out.names.types.context(self.out.store, &holes)?
            ));
        }
        Ok(format!(
            "(Γ +++ {local}){}",
            self.arguments(law, instance, scope, |_, position, _| Ok(bodies[position].clone()))?
        ))
    }
}
