//! What a declaration adds to its file.

use crate::syntax::{Decl, DeclKind, Ident, Namespace};

/// The names that a declaration gives to the rest of its file.
pub(crate) fn declared(decl: &Decl) -> Vec<(Namespace, Ident)> {
    match &decl.kind {
        DeclKind::Abstract(names, _) => names.iter().map(|&name| (Namespace::Type, name)).collect(),
        DeclKind::Alias { name, .. } => vec![(Namespace::Type, *name)],
        DeclKind::Cell { name, .. } => vec![(Namespace::Cell, *name)],
        DeclKind::Def { name, is_recursive: true, .. } => vec![(Namespace::Term, *name), (Namespace::Law, *name)],
        DeclKind::Def { name, .. } => vec![(Namespace::Term, *name)],
        DeclKind::Expression(own) => vec![(Namespace::Term, own.name)],
        DeclKind::Data(data) => {
            let constructors = data.constructors.iter().map(|&(name, _)| (Namespace::Term, name));
            [(Namespace::Type, data.name)].into_iter().chain(constructors).collect()
        }
        DeclKind::Const { names, .. } => names.iter().map(|&(name, _)| (Namespace::Term, name)).collect(),
        DeclKind::Property(_, claim) => vec![(Namespace::Property, claim.name)],
        DeclKind::Claim(claim) => vec![(Namespace::Law, claim.name)],
        DeclKind::Model(model) => vec![(Namespace::Translation, model.name)],
        DeclKind::Translation(translation) => vec![(Namespace::Translation, translation.name)],
        _ => Vec::new(),
    }
}
