//! A source claim, read only to find the type at one place.

use super::statement::Chain;
use crate::source::language::{Resolver, Surroundings, Term};
use crate::source::translation::Table;
use crate::source::typing::Inference;
use crate::syntax::{self, Span};

/// A claim with no step stands for its first term.
pub(crate) fn type_at(
    surroundings: Surroundings,
    table: &Table,
    claim: &syntax::Claim,
    offset: u32,
) -> Option<(Span, syntax::Type)> {
    let mut resolver = Resolver::new(Some(surroundings), table.strategy.passing);
    let steps = Vec::from_iter(claim.steps.iter().map(|step| (step.relation, &step.term)));
    let (term, chain);
    let groups = if steps.is_empty() {
        term = [resolver.term(&claim.first)];
        vec![&term[..]]
    } else {
        chain = resolver.chain(claim.name, &claim.binders, &claim.first, &steps);
        groups(&chain)
    };
    Inference::new(surroundings.world, table.strategy, &resolver.metas).type_at(&groups, offset, resolver.has_failed)
}

fn groups(chain: &Chain) -> Vec<&[Term]> {
    chain.premises.iter().flat_map(groups).chain([&chain.terms[..]]).collect()
}
