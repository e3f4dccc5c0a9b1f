//! What the first pass says of a declaration that it cannot accept.

pub(super) mod gaps;
pub(in crate::elaborate) mod misnamed;
pub(super) mod sorts;
