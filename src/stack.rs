//! Recursion that is as deep as its input.

const RED_ZONE: usize = 256 << 10;
const SEGMENT: usize = 16 << 20;

/// Runs one level of a recursion, on a new stack segment if this one is nearly full.
#[inline]
pub(crate) fn deep<T>(recurse: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(RED_ZONE, SEGMENT, recurse)
}

/// Runs the passes over a script on one large segment. Each then finds the pages that the one before has touched.
pub(crate) fn with_shared_stack<T>(passes: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(4 * SEGMENT, 8 * SEGMENT, passes)
}
