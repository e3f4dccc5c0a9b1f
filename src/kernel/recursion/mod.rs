//! Data and recursion: which declarations are admitted, how they unfold, and induction.

pub(super) mod data;
pub(super) mod definition;
pub(super) mod descent;
pub(super) mod induction;
pub(super) mod reach;
pub(super) mod reduction;
pub(super) mod unfolding;
