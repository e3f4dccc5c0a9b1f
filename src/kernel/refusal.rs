//! Why the kernel says no.

use super::{FactId, MAX_TERMS, MAX_TYPE_SIZE, MetaId, Op, Term, Type};

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum Refusal {
    #[error("the parts of a term do not have the types that {0:?} needs")]
    IllTyped(Op),
    #[error("a type mixes values and computations")]
    IllFormedType,
    #[error("a term's type is not within the type that is needed")]
    Mismatch { found: Type, expected: Type },
    #[error("an abstract type stands for a type outside its range")]
    OutOfRange { variable: Type, found: Type },
    #[error("a law's condition on one of its metavariables does not hold")]
    Condition { variable: MetaId, body: Term },
    #[error("an instance does not fill exactly the law's variables and premises")]
    Arity,
    #[error("a hypothesis quantifies over something that has no generic instance")]
    NoGenericInstance(MetaId),
    #[error("a law has hypotheses about effects that are not in use")]
    RicherLanguage,
    #[error("a step cites a law that is not available to this claim")]
    UnknownLaw,
    #[error("a step cites something that is not an earlier step")]
    UnknownFact(FactId),
    #[error("two terms that must be the same differ")]
    Differ(Term, Term),
    #[error("a term has a metavariable of another claim, or an operation that is not in use")]
    Foreign(Term),
    #[error("the proof rests on a variable that nothing binds")]
    Unbound,
    #[error("something stated with `~=` is used to justify `==`")]
    OnlyContextual,
    #[error("a type has more than {MAX_TYPE_SIZE} nodes, which is the limit")]
    TypeTooLarge,
    #[error("more than {MAX_TERMS} different terms are needed, which is the limit")]
    TooManyTerms,
}
