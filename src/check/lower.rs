//! Claims and terms about the source language, as claims and terms of ECBPV.

use crate::elaborate::{Errors, View};
use crate::name::Name;
use crate::syntax::{self, DeclKind, Diagnostic, TypeClass};
use std::borrow::Cow;

/// The translations that a file has declared or imported.
#[derive(Clone, Default)]
pub(crate) struct Translations {}

pub(crate) struct Lowered<'a> {
    pub(crate) claim: Cow<'a, syntax::Claim>,
    /// Abstract types of this claim alone.
    pub(crate) types: Vec<(Name, TypeClass)>,
}

impl Translations {
    pub(super) fn declare(&mut self, _: View, _: usize, _: &syntax::Translation, _: &mut Errors) {}

    pub(super) fn import(&mut self, _: usize, _: &Self) {}
}

pub(crate) fn claim<'a>(_: View, _: &Translations, _: usize, claim: &'a syntax::Claim) -> Result<Lowered<'a>, Errors> {
    match claim.translation {
        Some(name) => Err(vec![Diagnostic::new(name.span, "there is no such translation")]),
        None => Ok(Lowered { claim: Cow::Borrowed(claim), types: Vec::new() }),
    }
}

pub(super) fn declaration<'a>(
    _: View,
    _: &Translations,
    _: usize,
    decl: &'a DeclKind,
) -> Result<Cow<'a, DeclKind>, Errors> {
    Ok(Cow::Borrowed(decl))
}
