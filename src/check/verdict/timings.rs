//! Where the time went.

use std::time::Duration;

/// Summed over threads.
#[derive(Clone, Copy, Default)]
pub(crate) struct Timings {
    pub(crate) parsing: Duration,
    pub(crate) typing: Duration,
    pub(crate) search: Duration,
    pub(crate) kernel: Duration,
}

impl std::ops::AddAssign for Timings {
    fn add_assign(&mut self, other: Self) {
        self.parsing += other.parsing;
        self.typing += other.typing;
        self.search += other.search;
        self.kernel += other.kernel;
    }
}
