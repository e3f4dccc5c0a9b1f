//! Characters to words and signs.

pub(super) mod characters;
pub(super) mod highlight;
pub(super) mod lexer;
pub(super) mod soft_words;
pub(super) mod token;
pub(super) mod words;
