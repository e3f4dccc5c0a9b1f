//! The statement behind each name that a proof can cite.

use crate::check::load::parse;
use crate::check::verdict::{ClaimReport, FileReport};
use crate::elaborate::shipped;
use crate::name::Name;
use crate::syntax::{self, Binder, Claim, Decl, DeclKind, Source, TypeClass, print_binder, print_decl};
use rustc_hash::FxHashMap;
use std::sync::Arc;

const WIDTH: usize = 80;

/// What the claims of one file can cite.
pub(crate) struct Statements {
    own: Arc<Vec<Decl>>,
    /// Each claim's declarations and its position among them. The file's own hide those of other files.
    claims: FxHashMap<Name, (Arc<Vec<Decl>>, usize)>,
    /// What each abstract type ranges over.
    pub(crate) classes: FxHashMap<Name, TypeClass>,
}

impl Statements {
    pub(crate) fn new(file: &FileReport) -> Self {
        let imported = file.imported.iter().map(|source| Arc::new(declarations(source)));
        let (mut claims, mut classes) = (FxHashMap::default(), FxHashMap::default());
        for decls in imported.chain([Arc::clone(&file.decls)]) {
            classes.extend(type_classes(&decls));
            for (position, decl) in decls.iter().enumerate() {
                if let DeclKind::Claim(claim) = &decl.kind {
                    claims.insert(claim.name.name, (Arc::clone(&decls), position));
                } else if let DeclKind::Def { name, is_recursive: true, .. } = &decl.kind {
                    claims.entry(name.name).or_insert((Arc::clone(&decls), position));
                }
            }
        }
        Self { own: Arc::clone(&file.decls), claims, classes }
    }

    /// The hypothesis, lemma, axiom or shipped law that `claim` means by this name.
    pub(crate) fn of(&self, claim: &ClaimReport, name: Name) -> Option<String> {
        let earlier = self
            .claims
            .get(&name)
            .filter(|(decls, position)| !Arc::ptr_eq(decls, &self.own) || *position < claim.position);
        hypothesis(self.own.get(claim.position)?, name)
            .or_else(|| earlier.map(|(decls, position)| statement(&decls[*position])))
            .or_else(|| shipped_statement(name))
    }
}

pub(crate) fn type_classes(decls: &[Decl]) -> impl Iterator<Item = (Name, TypeClass)> {
    decls.iter().flat_map(|decl| match &decl.kind {
        DeclKind::Abstract(names, class) => names.iter().map(|name| (name.name, *class)).collect(),
        _ => Vec::new(),
    })
}

/// Those of a script or a document, whatever errors it has.
pub(in crate::check) fn declarations(source: &Source) -> Vec<Decl> {
    parse(source).decls
}

/// A declaration. Of a chain, only its two ends.
pub(in crate::check) fn statement(decl: &Decl) -> String {
    let DeclKind::Claim(claim) = &decl.kind else { return print_decl(decl, WIDTH) };
    claim_statement(claim)
}

pub(crate) fn claim_statement(claim: &Claim) -> String {
    print_decl(&Decl { span: syntax::Span::default(), kind: DeclKind::Claim(claim.statement()) }, WIDTH)
}

/// With its comment, and with each of its alternative conditions.
pub(in crate::check) fn shipped_statement(name: Name) -> Option<String> {
    let texts: Vec<&str> = shipped().laws.iter().filter(|law| law.family == name).map(|law| law.text()).collect();
    (!texts.is_empty()).then(|| texts.join("\n\n"))
}

fn hypothesis(decl: &Decl, wanted: Name) -> Option<String> {
    let DeclKind::Claim(claim) = &decl.kind else { return None };
    let given =
        claim.binders.iter().find(|binder| matches!(binder, Binder::Given { name, .. } if name.name == wanted))?;
    Some(print_binder(given, WIDTH))
}
