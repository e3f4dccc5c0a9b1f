//! The checks that the translation of a claim keeps what its annotations say.
//!
//! A translation may widen a type. On a claim's own variable that only proves more. On a variable of a hypothesis
//! or an axiom it would assume more than was written.

use super::display::surface_type;
use super::meta::{Meta, MetaKind};
use super::solver::Solved;
use super::statement::Chain;
use super::translate_type::TypeTranslator;
use super::types::{Effectful, Former, Slot, Ty};
use super::{Strategy, World};
use crate::kernel::Effects;
use crate::name::Name;
use crate::stack::deep;
use crate::syntax::{self, Diagnostic, Span, TypeClass};

pub(super) struct Fidelity<'a> {
    pub(super) types: TypeTranslator<'a>,
    /// The variables as they were written, and with the effects that fill their holes.
    pub(super) written: &'a [Meta],
    pub(super) widened: &'a [Meta],
}

impl Fidelity<'_> {
    /// `is_assumed` says that the chain is an axiom or a hypothesis. The hypotheses of those are to be proved.
    pub(super) fn check(&mut self, chain: &Chain, is_assumed: bool) -> Solved<()> {
        chain.premises.iter().try_for_each(|premise| deep(|| self.check(premise, !is_assumed)))?;
        if !is_assumed {
            return Ok(());
        }
        for (written, widened) in chain.variables.clone().map(|meta| (&self.written[meta], &self.widened[meta])) {
            let own = if written.kind == MetaKind::Expression { "expr" } else { "var" };
            let is_kept = written.ty.effects == widened.ty.effects
                && self.keeps(own, &written.ty, false)
                && written.holes.iter().all(|(_, ty)| self.keeps("expr", ty, true));
            if !is_kept {
                return Err(self.assumes_more(chain, written.span, &format!("`{}`", written.name), &written.ty));
            }
        }
        match &chain.ty {
            Some(ty) if !self.keeps("expr", ty, true) => {
                Err(self.assumes_more(chain, chain.name.span, "its sides", ty))
            }
            _ => Ok(()),
        }
    }

    /// Whether the translation changes with each effect that the type rules out of its inputs, or of its outputs.
    fn keeps(&mut self, key: &str, typed: &Effectful, of_inputs: bool) -> bool {
        let (strategy, top, mut changes, mut position) = (self.strategy(), self.types.world.top(), Vec::new(), 0);
        typed.map_effects(strategy, &mut |Slot { effects, ty, is_input }| {
            // By value a variable has no effect. By projection a function or a pair has only those of its results.
            let is_idle = (strategy == Strategy::Value && key == "var" && position == 0)
                || (strategy == Strategy::Projection
                    && matches!(ty, Ty::Formed(Former::Function | Former::Product, _)));
            let absent = Effects::NAMED.into_iter().filter(|&(_, effect)| effect.within(top.without(effects)));
            changes.extend(absent.filter(|_| is_input == of_inputs && !is_idle).map(|(_, effect)| (position, effect)));
            position += 1;
            effects
        });
        let mut translated = |typed: &Effectful| {
            self.types.nodes = 0;
            self.types.judgement(key, typed).ok().map(|ty| syntax::print_type(&ty))
        };
        let own = translated(typed);
        changes.into_iter().all(|(changed, effect)| {
            let mut positions = 0..;
            let raise =
                &mut |slot: Slot| slot.effects | if positions.next() == Some(changed) { effect } else { Effects::NONE };
            translated(&typed.map_effects(strategy, raise)) != own
        })
    }

    fn assumes_more(&self, chain: &Chain, span: Span, subject: &str, ty: &Effectful) -> Box<Diagnostic> {
        let (table, ty) = (self.types.table, syntax::print_type(&surface_type(ty, self.types.world, self.strategy())));
        let message = format!(
            "`{}` would assume more than it says: `{}` does not keep the effects in `{ty}`, the type of {subject}",
            chain.name.name, table.name
        );
        let help = match (table.loses_effects(), self.strategy()) {
            (Some(reason), _) => format!("{reason}; state it with no annotation, or in ECBPV"),
            (None, Strategy::Value) => "what fills a hole adds its effects to the whole; allow them in the annotation".into(),
            (None, Strategy::Projection) => "an abstract type has every effect here, and an outer effect adds to the inner \
                ones; use a concrete type with its outer effect written, as in `<> (bool -> <> bool)`, or state it `in name`".into(),
            _ => "give the table's types an effect, as in `expr <f> A : F<f> [[A]]`".into(),
        };
        Diagnostic::new(span, message).help(help).into()
    }

    fn strategy(&self) -> Strategy {
        self.types.table.strategy
    }
}

/// By value, `e[a]` may put `a` inside a function and hand that out at an abstract type. Whatever takes a value of
/// that type can then run `a`, so its own type must allow the effects of `a`.
pub(super) fn check_escapes(chain: &Chain, metas: &[Meta], world: &World) -> Solved<()> {
    for meta in metas {
        let Some((_, hole)) = meta.holes.first().filter(|(_, hole)| hole.effects != Effects::NONE) else { continue };
        let mut escape = Escape { effects: hole.effects, carriers: Vec::new(), is_blocked: false };
        escape.carry(&meta.ty.ty);
        meta.holes.iter().for_each(|(_, hole)| escape.carry_arguments(&hole.ty));
        let mut known = 0;
        while known < escape.carriers.len() {
            known = escape.carriers.len();
            let Some(culprit) = escape.culprit(chain, metas, world) else { continue };
            let effects = hole.effects.names().collect::<Vec<_>>().join(", ");
            let message = format!(
                "what fills the hole of `{}` may have the effect `{effects}`, and a value of type `{}` could carry that to {culprit}",
                meta.name, escape.carriers[0].0
            );
            let help = "allow that effect there, declare the type `ground`, or fill the hole with a variable";
            return Err(Diagnostic::new(meta.span, message).help(help).into());
        }
    }
    Ok(())
}

struct Escape {
    effects: Effects,
    /// The abstract types whose values may hold the filler.
    carriers: Vec<(Name, TypeClass)>,
    is_blocked: bool,
}

impl Escape {
    /// The first thing that takes a carrier and is said not to have the effects. It finds more carriers on the way.
    fn culprit(&mut self, chain: &Chain, metas: &[Meta], world: &World) -> Option<String> {
        let is_loud = !self.effects.within(world.top() & Effects::DIVERGE);
        if let Some((name, _)) = self.carriers.iter().find(|&&(_, class)| class == TypeClass::Quiet && is_loud) {
            return Some(format!("`{name}`, which is quiet"));
        }
        for meta in &metas[chain.variables.clone()] {
            if meta.holes.iter().any(|(_, hole)| self.is_in(&hole.ty)) {
                self.taken_by(&meta.ty);
            }
            self.visit(&meta.ty.ty, true);
            meta.holes.iter().for_each(|(_, hole)| self.visit(&hole.ty, false));
            if self.is_blocked {
                return Some(format!("`{}`, whose type rules it out", meta.name));
            }
        }
        chain.ty.iter().for_each(|typed| self.visit(&typed.ty, false));
        let ranges_over_carriers = |premise: &&Chain| {
            let mut takes =
                metas[premise.variables.clone()].iter().flat_map(Meta::types).any(|typed| self.is_in(&typed.ty));
            premise.ty.iter().for_each(|typed| typed.ty.walk(&mut |ty| takes |= self.is_taken_by(ty)));
            takes
        };
        let hypothesis = chain.premises.iter().find(ranges_over_carriers);
        let hypothesis =
            hypothesis.map(|premise| format!("`{}`, which need not hold of such values", premise.name.name));
        hypothesis.or(self.is_blocked.then(|| "a function that the context supplies, whose type rules it out".into()))
    }

    /// `is_supplied` says that a value of this type comes from outside the claim.
    fn visit(&mut self, ty: &Ty, is_supplied: bool) {
        let Ty::Formed(former, parts) = ty else { return };
        if is_supplied && self.is_taken_by(ty) {
            self.carry(&parts[0].ty);
            self.taken_by(&parts[1]);
        }
        (0..2).for_each(|at| deep(|| self.visit(&parts[at].ty, is_supplied != former.is_contravariant(at))));
    }

    /// Something of this type has been given a carrier.
    fn taken_by(&mut self, result: &Effectful) {
        self.carry(&result.ty);
        result.map_effects(Strategy::Value, &mut |slot| {
            self.is_blocked |= !self.effects.within(slot.effects);
            slot.effects
        });
    }

    fn is_taken_by(&self, ty: &Ty) -> bool {
        matches!(ty, Ty::Formed(Former::Function, parts) if self.is_in(&parts[0].ty))
    }

    fn is_in(&self, ty: &Ty) -> bool {
        let mut found = false;
        ty.walk(&mut |part| found |= self.carriers.iter().any(|&(name, _)| part.abstract_name() == Some(name)));
        found
    }

    fn carry(&mut self, ty: &Ty) {
        ty.walk(&mut |part| match *part {
            Ty::Abstract(name, class) if class != TypeClass::Ground && !self.carriers.contains(&(name, class)) => {
                self.carriers.push((name, class))
            }
            _ => {}
        });
    }

    fn carry_arguments(&mut self, ty: &Ty) {
        ty.walk(&mut |part| {
            if let Ty::Formed(Former::Function, parts) = part {
                self.carry(&parts[0].ty);
            }
        });
    }
}
