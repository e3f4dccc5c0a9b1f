//! The lemmas that a simulation needs: stating, testing and proving them.

pub(super) mod clash;
pub(super) mod lemmas;
pub(super) mod starts;
pub(super) mod statement;
pub(super) mod wishes;
