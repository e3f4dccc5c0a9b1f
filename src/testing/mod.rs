//! Random well-typed terms and claims, and the tests that build on them.

mod claims;

mod order_tests;
mod terms;

pub(crate) use claims::{Flavour, Sample};
pub(crate) use terms::Generator;

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed, TestRunner};

/// Every choice is read from these bytes, and zero is always the simplest, so that shrinking them shrinks the term.
pub(crate) fn choices() -> impl Strategy<Value = Vec<u8>> {
    proptest::collection::vec(any::<u8>(), 4_000)
}

pub(crate) fn runner(cases: u32, seed: u64) -> TestRunner {
    TestRunner::new(Config {
        cases,
        rng_seed: RngSeed::Fixed(seed),
        failure_persistence: None,
        max_shrink_iters: 3_000,
        ..Config::default()
    })
}

/// Checks a property of `cases` seeded sequences of choices.
pub(crate) fn for_all(cases: u32, property: impl Fn(&[u8]) -> Result<(), String>) {
    match runner(cases, 1).run(&choices(), |bytes| property(&bytes).map_err(TestCaseError::fail)) {
        Ok(()) => {}
        Err(proptest::test_runner::TestError::Fail(reason, _) | proptest::test_runner::TestError::Abort(reason)) => {
            panic!("{reason}")
        }
    }
}
