//! Interned names, shared by every phase.

use lasso::{Spur, ThreadedRodeo};
use rustc_hash::FxBuildHasher;
use std::fmt;
use std::sync::LazyLock;

/// A name that is cheap to copy and compare.
///
/// It has no order, and no result may depend on its hash: both would vary with the order in which
/// threads meet names.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Name(Spur);

static NAMES: LazyLock<ThreadedRodeo<Spur, FxBuildHasher>> =
    LazyLock::new(|| ThreadedRodeo::with_hasher(FxBuildHasher));

impl Name {
    pub(crate) fn new(text: &str) -> Self {
        Self(NAMES.get_or_intern(text))
    }

    pub(crate) fn as_str(self) -> &'static str {
        NAMES.resolve(&self.0)
    }
}

impl fmt::Display for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.as_str())
    }
}

impl fmt::Debug for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
