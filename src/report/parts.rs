//! A file as a reader goes through it: its claims, and the declarations between them.

use crate::check::{ClaimReport, FileReport};
use crate::syntax::{Decl, DeclKind};

pub(super) enum Part<'a> {
    /// Some that claim nothing, and have no reported claim between them.
    Declarations(Vec<&'a Decl>),
    Claim(&'a ClaimReport),
}

pub(super) fn parts(file: &FileReport) -> Vec<Part<'_>> {
    let (mut parts, mut claims) = (Vec::new(), file.claims.iter().peekable());
    for (position, decl) in file.decls.iter().enumerate() {
        match (claims.next_if(|claim| claim.position == position), parts.last_mut()) {
            (Some(claim), _) => parts.push(Part::Claim(claim)),
            _ if decl.kind.is_claim() || matches!(decl.kind, DeclKind::Broken(_)) => {}
            (_, Some(Part::Declarations(earlier))) => earlier.push(decl),
            _ => parts.push(Part::Declarations(vec![decl])),
        }
    }
    parts
}
