//! Where names are bound and used. Scope is lexical, so none of this needs types.

pub(super) mod declared;
pub(super) mod fresh;
pub(super) mod mention;
pub(super) mod reach;
pub(super) mod walk;
