//! Why the kernel says no.

use super::{MAX_TERMS, MAX_TYPE_SIZE, Term};

/// As wide as a term, so that a `Result` of the two is passed in registers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[repr(u32)]
pub(crate) enum Refusal {
    #[error("the parts of a term do not have the types that its former needs")]
    IllTyped,
    #[error("a type mixes values and computations")]
    IllFormedType,
    #[error("a term's type is not within the type that is needed")]
    Mismatch,
    #[error("an abstract type stands for a type outside its range")]
    OutOfRange,
    #[error("a law's condition on one of its metavariables does not hold")]
    Condition,
    #[error("an instance does not fill exactly the law's variables and premises")]
    Arity,
    #[error("a hypothesis quantifies over something that has no generic instance")]
    NoGenericInstance,
    #[error("a type that must stand for any is fixed by a constant or a variable")]
    NotGeneric,
    #[error("a law has hypotheses or types that rest on effects that are not in use")]
    RicherLanguage,
    #[error("a step cites a law that is not available to this claim")]
    UnknownLaw,
    #[error("a step cites something that is not an earlier step")]
    UnknownFact,
    #[error("two terms that must be the same differ")]
    Differ,
    #[error("a term has a metavariable or a constant that is not this claim's, or an effect that is not in use")]
    Foreign,
    #[error("the proof rests on a variable that nothing binds")]
    Unbound,
    #[error("something stated with `~=` is used to justify `==`")]
    OnlyContextual,
    #[error("it shows only `<=`")]
    OnlyBelow,
    #[error("a data type is not as its declaration says, or is not strictly positive")]
    IllFormedData,
    #[error("a recursive call does not descend")]
    NoDescent,
    #[error("a term is not a call, or a match on a constructor")]
    NoRedex,
    #[error("a proof by cases does not have one case for each constructor, with new variables for its fields")]
    WrongCases,
    #[error("a type has more than {MAX_TYPE_SIZE} nodes, which is the limit")]
    TypeTooLarge,
    #[error("more than {MAX_TERMS} different terms are needed, which is the limit")]
    TooManyTerms,
    #[error("evaluating a term takes more steps than its size allows")]
    TooManySteps,
}

/// A step that the kernel refused, with the terms that it was about.
#[derive(Clone, Debug)]
pub(crate) struct RefusedStep {
    pub(crate) refusal: Refusal,
    pub(crate) terms: Vec<Term>,
}

impl From<Refusal> for Box<RefusedStep> {
    fn from(refusal: Refusal) -> Self {
        Box::new(RefusedStep { refusal, terms: Vec::new() })
    }
}
