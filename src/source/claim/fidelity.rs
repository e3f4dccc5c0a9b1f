//! The checks that the translation of a claim keeps what its annotations say.
//!
//! A translation may widen a type. On a claim's own variable that only proves more. On a variable of a hypothesis
//! or an axiom it would assume more than was written.

use super::statement::Chain;
use crate::kernel::Effects;
use crate::source::language::{Effectful, Former, Meta, MetaKind, Slot, Ty, surface_type};
use crate::source::semantics::Strategy;
use crate::source::translation::TypeTranslator;
use crate::source::typing::Solved;

use crate::stack::deep;
use crate::syntax::{self, Diagnostic, Span};

pub(crate) struct Fidelity<'a> {
    pub(crate) types: TypeTranslator<'a>,
    /// The variables as they were written, and with the effects that fill their holes.
    pub(crate) written: &'a [Meta],
    pub(crate) widened: &'a [Meta],
}

impl Fidelity<'_> {
    /// `is_assumed` says that the chain is an axiom or a hypothesis. The hypotheses of those are to be proved.
    pub(crate) fn check(&mut self, chain: &Chain, is_assumed: bool) -> Solved<()> {
        chain.premises.iter().try_for_each(|premise| deep(|| self.check(premise, !is_assumed)))?;
        if !is_assumed {
            return Ok(());
        }
        for (written, widened) in chain.variables.clone().map(|meta| (&self.written[meta], &self.widened[meta])) {
            let own = if written.kind.is_whole() { "expr" } else { "var" };
            let is_kept = written.ty.effects == widened.ty.effects
                && self.keeps(own, &written.ty, false)
                && written.holes.iter().all(|(_, ty)| {
                    self.keeps("expr", ty, true) && (written.kind != MetaKind::Context || self.keeps("expr", ty, false))
                });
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

    /// Whether the translation narrows what the claim ranges over. It does if it forgets that a function's argument
    /// is pure, and keeps that its result is. No law can tell, but an assumption may.
    pub(crate) fn narrows(&mut self, chain: &Chain) -> bool {
        let (strategy, top) = (self.strategy(), self.types.world.top());
        let variable = |position: usize| {
            let meta = &self.written[position];
            let own = if meta.kind.is_whole() { "expr" } else { "var" };
            let is_lost =
                !self.keeps(own, &meta.ty, true) || meta.holes.iter().any(|(_, hole)| !self.keeps("expr", hole, false));
            let mut keeps_some = |key, typed: &Effectful| {
                self.translated(key, typed) != self.translated(key, &typed.map_effects(strategy.passing, &mut |_| top))
            };
            is_lost && (keeps_some(own, &meta.ty) || meta.holes.iter().any(|(_, hole)| keeps_some("expr", hole)))
        };
        chain.variables.clone().any(variable) && !strategy.by_value()
            || chain.ty.as_ref().is_some_and(|ty| {
                let widest =
                    ty.map_effects(strategy.passing, &mut |slot| if slot.is_input { top } else { slot.effects });
                self.translated("expr", ty) != self.translated("expr", &widest) && !self.keeps("expr", ty, false)
            })
    }

    fn translated(&mut self, key: &str, typed: &Effectful) -> Option<String> {
        self.types.nodes = 0;
        self.types.judgement(key, typed).ok().map(|ty| syntax::print_type(&ty))
    }

    /// Whether the translation changes with each effect that the type rules out of its inputs, or of its outputs.
    fn keeps(&mut self, key: &str, typed: &Effectful, of_inputs: bool) -> bool {
        let (strategy, top, mut changes, mut position) = (self.strategy(), self.types.world.top(), Vec::new(), 0);
        typed.map_effects(strategy.passing, &mut |Slot { effects, ty, is_input }| {
            // By value a variable has no effect. By projection a function or a pair has only those of its results.
            let is_idle = (strategy.by_value() && key == "var" && position == 0)
                || (strategy.only_projects() && matches!(ty, Ty::Formed(Former::Function | Former::Product, _)));
            let absent = Effects::NAMED.into_iter().filter(|&(_, effect)| effect.within(top.without(effects)));
            changes.extend(absent.filter(|_| is_input == of_inputs && !is_idle).map(|(_, effect)| (position, effect)));
            position += 1;
            effects
        });
        let own = self.translated(key, typed);
        changes.into_iter().all(|(changed, effect)| {
            let mut positions = 0..;
            let raise =
                &mut |slot: Slot| slot.effects | if positions.next() == Some(changed) { effect } else { Effects::NONE };
            self.translated(key, &typed.map_effects(strategy.passing, raise)) != own
        })
    }

    fn assumes_more(&self, chain: &Chain, span: Span, subject: &str, ty: &Effectful) -> Box<Diagnostic> {
        let (table, ty) =
            (self.types.table, syntax::print_type(&surface_type(ty, self.types.world, self.strategy().passing)));
        let message = format!(
            "`{}` would assume more than it says: `{}` does not keep the effects in `{ty}`, the type of {subject}",
            chain.name.name, table.name
        );
        let help = match table.loses_effects() {
            Some(reason) => format!("{reason}; state it with no annotation, or in ECBPV"),
            None if self.strategy().by_value() => "what fills a hole adds its effects to the whole; allow them in the annotation".into(),
            None if self.strategy().only_projects() => "an abstract type has every effect here, and an outer effect adds to the inner \
                ones; use a concrete type with its outer effect written, as in `<> (bool -> <> bool)`, or state it `in name`".into(),
            _ => "give the table's types an effect, as in `expr <f> A : F<f> [[A]]`".into(),
        };
        Diagnostic::new(span, message).help(help).into()
    }

    fn strategy(&self) -> Strategy {
        self.types.table.strategy
    }
}
