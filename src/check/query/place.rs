//! What an editor asks about a place in a script.

use super::statements::{declarations, shipped_statement, statement};
use crate::check::load::Script;
use crate::check::words::{in_words, source_in_words};
use crate::elaborate::{Options, Shipped, shipped};
use crate::name::Name;
use crate::syntax::{
    self, Binder, Decl, DeclKind, Expr, ExprKind, Ident, Keyword, Namespace, Role, Source, Span, print_binder,
};

/// Where a name is bound or declared.
pub(crate) enum Definition {
    /// In the script's file of this number, with its statement if it is a claim, a hypothesis or a declaration.
    InFile { file: usize, span: Span, statement: Option<String> },
    /// In a file that is built into the binary.
    Shipped { source: Source, span: Span, law: Name },
}

impl Definition {
    pub(crate) fn statement(self) -> Option<String> {
        match self {
            Self::InFile { statement, .. } => statement,
            Self::Shipped { law, .. } => shipped_statement(law),
        }
    }
}

impl Script {
    /// The smallest term or bound variable at `offset`, with its type and effect.
    pub(crate) fn type_at(&self, offset: u32) -> Option<(Span, syntax::Type)> {
        let (position, decl) = self.declaration_at(offset)?;
        // A `def rec` sees itself and its neighbours.
        let (view, mut store) =
            (self.scope.at(position + usize::from(decl.kind.is_neighbour_of(&decl.kind))), self.store.clone());
        let options = Options { probe: Some(offset), ..Options::default() };
        match &decl.kind {
            DeclKind::Claim(claim) if claim.translation.is_none() => {
                let lowered = self.lowering(position).claim(claim).ok()?;
                view.claim(&mut store, lowered.claim, Options { types: &lowered.types, ..options }).ok()?.probed
            }
            DeclKind::Property(params, claim) => {
                let params = params
                    .iter()
                    .map(|param| Binder::variable(Role::Term, param.name, Vec::new(), Some(param.ty.clone())));
                let whole = syntax::Claim { binders: params.chain(claim.binders.clone()).collect(), ..claim.clone() };
                view.claim(&mut store, whole, options).ok()?.probed
            }
            DeclKind::Eval { body, translation: None, .. } => view.term(&mut store, body, options).ok()?.probed,
            DeclKind::Def { params, ty, body, .. } => {
                let binder = |param: &syntax::Param| {
                    Binder::variable(Role::Term, param.name, Vec::new(), Some(param.ty.clone()))
                };
                let (binders, body) = (
                    Vec::from_iter(params.iter().map(binder)),
                    Expr::from(ExprKind::Ascribe(body.clone(), ty.clone())),
                );
                view.term(&mut store, &body, Options { binders: &binders, ..options }).ok()?.probed
            }
            _ => None,
        }
    }

    /// If a claim's own name is at `offset`: its place, and what the claim ranges over.
    pub(crate) fn words_at(&self, offset: u32) -> Option<(Span, Vec<String>)> {
        let (position, Decl { kind: DeclKind::Claim(written), .. }) = self.declaration_at(offset)? else { return None };
        let name = Some(written.name.span).filter(|name| (name.start..name.end).contains(&offset))?;
        let (view, mut store, lowered) =
            (self.scope.at(position), self.store.clone(), self.lowering(position).claim(written).ok()?);
        if let Some(statement) = &lowered.statement {
            return Some((name, source_in_words(written, statement.is_by_value())));
        }
        let claim =
            view.claim(&mut store, lowered.claim, Options { types: &lowered.types, ..Options::default() }).ok()?;
        Some((name, in_words(&store, view, written, &claim)))
    }

    /// The name at `offset`, and what it refers to.
    pub(crate) fn definition_at(&self, offset: u32) -> Option<(Span, Definition)> {
        let (position, decl) = self.declaration_at(offset)?;
        let mention = syntax::mention_at(decl, offset)?;
        let Ident { name, span } = mention.name;
        if let Some(bound) = mention.bound_at {
            let statement =
                hypotheses(decl).find(|(given, _)| given.span == bound).map(|(_, binder)| print_binder(binder, 80));
            return Some((span, Definition::InFile { file: 0, span: bound, statement }));
        }
        let find = |file: usize, decls: &[Decl]| {
            decls.iter().rev().find_map(|decl| {
                let (_, declared) = syntax::declared(decl).into_iter().find(|&(kind, it)| {
                    it.name == name
                        && (kind == mention.namespace || (mention.namespace == Namespace::Law && is_recursive(decl)))
                })?;
                Some(Definition::InFile { file, span: declared.span, statement: Some(statement(decl)) })
            })
        };
        let imported = || (1..self.files.len()).find_map(|file| find(file, &declarations(&self.files[file].source)));
        let law = || {
            let law = shipped().laws.iter().find(|law| law.family == name && mention.namespace == Namespace::Law)?;
            let (file, text) = Shipped::FILES[law.file];
            Some(Definition::Shipped { source: Source::new(format!("{file}.ecbpv"), text), span: law.span, law: name })
        };
        let neighbours = self.decls[position..].iter().take_while(|next| decl.kind.is_neighbour_of(&next.kind)).count();
        Some((span, find(0, &self.decls[..position + neighbours]).or_else(imported).or_else(law)?))
    }

    /// The names that a step at `offset` may cite, nearest first, each with its statement.
    pub(crate) fn citable_at(&self, offset: u32) -> Vec<(Name, String)> {
        let position = self.decls.partition_point(|decl| decl.span.start <= offset).saturating_sub(1);
        // A claim that ends in `by` does not parse, so its hypotheses are read from the text before that word.
        let current = self.decls.get(position).into_iter().flat_map(|decl| self.repaired(decl, offset));
        let mut names = Vec::new();
        for decl in current {
            names.extend(hypotheses(&decl).map(|(name, binder)| (name.name, print_binder(binder, 80))));
        }
        let imported: Vec<Decl> = self.files[1..].iter().flat_map(|file| declarations(&file.source)).collect();
        for decl in self.decls[..position].iter().rev().chain(&imported) {
            if let DeclKind::Claim(claim) = &decl.kind
                && claim.keyword != Keyword::Refute
            {
                names.push((claim.name.name, statement(decl)));
            } else if let DeclKind::Def { name, is_recursive: true, .. } = &decl.kind {
                names.push((name.name, statement(decl)));
            }
        }
        let laws = shipped().laws.iter().filter(|law| law.law.name == law.family && law.holds_in(&self.scope.language));
        names.extend(laws.filter_map(|law| Some((law.family, shipped_statement(law.family)?))));
        names
    }

    fn repaired(&self, decl: &Decl, offset: u32) -> Vec<Decl> {
        match (&decl.kind, self.source.text.get(decl.span.start as usize..offset as usize)) {
            (DeclKind::Broken(_), Some(typed)) => syntax::parse_script(&format!("{typed} law")).0,
            _ => vec![decl.clone()],
        }
    }

    fn declaration_at(&self, offset: u32) -> Option<(usize, &Decl)> {
        self.decls.iter().enumerate().find(|(_, decl)| (decl.span.start..decl.span.end).contains(&offset))
    }
}

fn hypotheses(decl: &Decl) -> impl Iterator<Item = (Ident, &Binder)> {
    let binders = if let DeclKind::Claim(claim) = &decl.kind { &claim.binders[..] } else { &[] };
    binders
        .iter()
        .filter_map(|binder| if let Binder::Given { name, .. } = binder { Some((*name, binder)) } else { None })
}

fn is_recursive(decl: &Decl) -> bool {
    matches!(decl.kind, DeclKind::Def { is_recursive: true, .. })
}
