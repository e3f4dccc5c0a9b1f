//! Budgets, which count work and not time, and the clock that is a safety net over them.

use crate::kernel::Refusal;
use std::sync::Arc;
use std::sync::atomic::{self, AtomicBool};
use std::time::Instant;

/// The clock is read once in this many steps.
const STEPS_BETWEEN_LOOKS: usize = 2_048;

/// Why a search ended without a proof. It is as wide as a term, which keeps a `Search` aligned and quick to copy.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u32)]
pub(crate) enum Stop {
    /// There was nothing left to try.
    Exhausted,
    NormaliserBudget,
    GraphBudget,
    InductionBudget,
    /// The e-graph joined the sides, but by a route that is no proof.
    Unexplained,
    Timeout,
    /// The kernel refused a step, or a term that the search built.
    Refused,
}

/// The safety net over the budgets: a time limit, and a flag that cancels.
#[derive(Clone, Debug, Default)]
pub(crate) struct Clock {
    pub(crate) deadline: Option<Instant>,
    pub(crate) cancelled: Option<Arc<AtomicBool>>,
}

pub(super) type Search<T> = Result<T, Stop>;

pub(super) struct Budget<'a> {
    pub(super) clock: &'a Clock,
    /// Work that has built nothing.
    idle_steps: usize,
    /// How much work there may be, and which budget says so.
    pub(super) limit: (usize, Stop),
    next_look: usize,
}

impl Clock {
    pub(crate) fn has_run_out(&self) -> bool {
        self.deadline.is_some_and(|deadline| Instant::now() >= deadline)
            || self.cancelled.as_ref().is_some_and(|flag| flag.load(atomic::Ordering::Relaxed))
    }
}

impl From<Refusal> for Stop {
    fn from(refusal: Refusal) -> Self {
        if matches!(refusal, Refusal::TooManyTerms | Refusal::TypeTooLarge | Refusal::TooManySteps) {
            Stop::NormaliserBudget
        } else {
            Stop::Refused
        }
    }
}

impl<'a> Budget<'a> {
    pub(super) fn unlimited(clock: &'a Clock) -> Self {
        Self { clock, idle_steps: 0, limit: (usize::MAX, Stop::NormaliserBudget), next_look: 0 }
    }

    /// All the work so far, if this much has been `built`.
    #[inline]
    pub(super) fn work(&self, built: usize) -> usize {
        built + self.idle_steps
    }

    #[inline]
    pub(super) fn spend(&mut self, built: usize, idle_steps: usize) -> Search<()> {
        self.idle_steps += idle_steps;
        let work = self.work(built);
        if work >= self.next_look {
            if self.clock.has_run_out() {
                return Err(Stop::Timeout);
            }
            self.next_look = work + STEPS_BETWEEN_LOOKS;
        }
        if work > self.limit.0 { Err(self.limit.1) } else { Ok(()) }
    }
}
