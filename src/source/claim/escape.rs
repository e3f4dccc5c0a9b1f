//! The check that, by value, the effects of what fills a hole cannot reach a type that rules them out.
//!
//! `e[a]` may put `a` inside a function. If `e` has an abstract type, that function may pass through it, in either
//! direction, to anything else that has the type.

use super::statement::Chain;
use crate::kernel::Effects;
use crate::name::Name;
use crate::source::language::{Effectful, Former, Meta, MetaKind, Passing, Ty, World};
use crate::source::typing::Solved;
use crate::stack::deep;
use crate::syntax::{Diagnostic, TypeClass};

/// The abstract types whose values may hold a filler.
#[derive(Default)]
struct Carriers(Vec<(Name, TypeClass)>);

/// `metas` have the effects that fill their holes.
pub(crate) fn check_escapes(chain: &Chain, metas: &[Meta], world: &World) -> Solved<()> {
    // What comes from outside the claim: each variable, and each argument that the context gives to the sides.
    let variables = metas[chain.variables.clone()].iter().map(|meta| (Some(meta), meta.types().collect()));
    let mut supplied: Vec<(Option<&Meta>, Vec<&Effectful>)> = variables.collect();
    chain.ty.iter().for_each(|typed| arguments(&typed.ty, &mut |argument| supplied.push((None, vec![argument]))));
    for meta in metas.iter().filter(|meta| meta.kind != MetaKind::Context) {
        let Some(effects) =
            meta.holes.first().map(|(_, hole)| hole.effects).filter(|&effects| effects != Effects::NONE)
        else {
            continue;
        };
        let carriers = Carriers::from(meta.types(), &supplied);
        let rules_it_out = |(owner, types): &&(Option<&Meta>, Vec<&Effectful>)| {
            let takes_a_carrier = |owner: &Meta| owner.holes.iter().any(|(_, hole)| carriers.are_in(&hole.ty));
            types.iter().any(|typed| carriers.are_in(&typed.ty))
                && (types.iter().any(|typed| !allows(&typed.ty, effects))
                    || owner.is_some_and(|owner| takes_a_carrier(owner) && !effects.within(owner.ty.effects)))
        };
        let variable = supplied.iter().find(rules_it_out).map(|(owner, _)| match owner {
            Some(owner) => format!("`{}`, whose type rules it out", owner.name),
            None => "an argument from the context, whose type rules it out".into(),
        });
        let is_loud = !effects.within(world.top() & Effects::DIVERGE);
        let quiet = carriers.0.iter().find(|&&(_, class)| class == TypeClass::Quiet && is_loud);
        let handed_out = Carriers::from([&meta.ty].into_iter(), &supplied);
        let hypothesis = chain.premises.iter().find(|premise| handed_out.are_ranged_over(premise, metas));
        let culprit = (variable.or(quiet.map(|(name, _)| format!("`{name}`, which is quiet"))))
            .or(hypothesis.map(|premise| format!("`{}`, which need not hold of such values", premise.name.name)));
        if let Some(culprit) = culprit {
            let message = format!(
                "what fills the hole of `{}` may have the effect `{}`, and a value of type `{}` could carry that to {culprit}",
                meta.name,
                effects.names().collect::<Vec<_>>().join(", "),
                carriers.0[0].0
            );
            let help = "allow that effect there, declare the type `ground`, or fill the hole with a variable";
            return Err(Diagnostic::new(meta.span, message).help(help).into());
        }
    }
    Ok(())
}

impl Carriers {
    /// The abstract types in `first`, and those that stand beside a carrier in the type of something supplied.
    fn from<'a>(first: impl Iterator<Item = &'a Effectful>, supplied: &[(Option<&Meta>, Vec<&Effectful>)]) -> Self {
        let (mut carriers, mut known) = (Self::default(), 0);
        first.for_each(|typed| carriers.add(&typed.ty));
        while known < carriers.0.len() {
            known = carriers.0.len();
            for (_, types) in supplied {
                if types.iter().any(|typed| carriers.are_in(&typed.ty)) {
                    types.iter().for_each(|typed| carriers.add(&typed.ty));
                }
            }
        }
        carriers
    }

    fn add(&mut self, ty: &Ty) {
        ty.walk(&mut |part| match *part {
            Ty::Abstract(name, class) if class != TypeClass::Ground && !self.0.contains(&(name, class)) => {
                self.0.push((name, class))
            }
            _ => {}
        });
    }

    fn are_in(&self, ty: &Ty) -> bool {
        let mut found = false;
        ty.walk(&mut |part| found |= self.0.iter().any(|&(name, _)| part.abstract_name() == Some(name)));
        found
    }

    fn are_ranged_over(&self, hypothesis: &Chain, metas: &[Meta]) -> bool {
        let mut found =
            metas[hypothesis.variables.clone()].iter().flat_map(Meta::types).any(|typed| self.are_in(&typed.ty));
        hypothesis.ty.iter().for_each(|typed| arguments(&typed.ty, &mut |argument| found |= self.are_in(&argument.ty)));
        found
    }
}

/// Whether every function in the type may have the effects.
fn allows(ty: &Ty, effects: Effects) -> bool {
    let mut allows = true;
    ty.clone().with(effects).map_effects(Passing::Value, &mut |slot| {
        allows &= effects.within(slot.effects);
        slot.effects
    });
    allows
}

/// Visits the type of each argument that a value of this type, or of its results, takes.
fn arguments<'a>(ty: &'a Ty, visit: &mut dyn FnMut(&'a Effectful)) {
    match ty {
        Ty::Formed(Former::Function, parts) => {
            visit(&parts[0]);
            deep(|| arguments(&parts[1].ty, visit));
        }
        _ => ty.parts().iter().for_each(|part| deep(|| arguments(&part.ty, visit))),
    }
}
