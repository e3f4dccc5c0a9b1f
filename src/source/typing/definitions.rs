//! A `def expr` is typed where it is used, since its strategy and the effects in use are known only there.

use super::constraints::Solved;
use super::infer::Inference;
use crate::source::language::{Definition, Effectful, Term, World};
use crate::source::semantics::Strategy;
use crate::syntax::{Diagnostic, Span};

/// The term of a definition with this type, in which each use of another definition says at which type it is used.
pub(crate) fn check_definition(world: &World, strategy: Strategy, term: &Term, ty: &Effectful) -> Solved<Term> {
    let within = |ty: &Effectful| ty.within(strategy.passing, world.top());
    let (term, mut inference) = (term.map_types(&within), Inference::new(world, strategy, &[]));
    let (found, wanted) = (inference.term(&term)?, inference.constraints.known(&within(ty)));
    inference.fit(found, wanted, term.span())?;
    inference.solve()?;
    inference.completed(&term, true)
}

/// A fault inside a definition, told at `place`, which uses it.
pub(crate) fn unusable(definition: &Definition, strategy: Strategy, place: Span, fault: &Diagnostic) -> Diagnostic {
    let error = Diagnostic::new(
        place,
        format!("`{}` cannot be used here, by {}: {}", definition.name, strategy.name, fault.message),
    );
    fault.help.iter().fold(error, |error, help| error.help(help.clone()))
}
