//! What each name in a script refers to.

use crate::check::load::{Script, parse};
use crate::check::query::statements::{shipped_statement, statement};
use crate::elaborate::{Shipped, shipped};
use crate::name::Name;
use crate::syntax::{self, Binder, Decl, DeclKind, Ident, Listener, Mention, Namespace, Source, Span, print_binder};
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// A script, with the declarations of all its files.
pub(crate) struct Index {
    pub(crate) script: Script,
    /// By file.
    decls: Vec<Arc<Vec<Decl>>>,
    pub(super) declared: FxHashMap<Name, Vec<Declared>>,
}

#[derive(Clone, Copy)]
pub(super) struct Declared {
    pub(super) namespace: Namespace,
    pub(super) span: Span,
    pub(super) file: usize,
    pub(super) position: usize,
}

/// Where a name is bound or declared.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Home {
    /// In the declaration that mentions it.
    Local(Span),
    /// In the script's file of this number.
    Declared {
        file: usize,
        position: usize,
        span: Span,
    },
    ShippedLaw,
}

#[derive(Clone, Copy)]
pub(crate) struct Occurrence {
    pub(crate) name: Ident,
    pub(crate) home: Home,
}

/// The names of one declaration.
pub(super) struct Names<'a> {
    index: &'a Index,
    position: usize,
    /// The binders around the use that starts here are kept.
    watched: Option<u32>,
    pub(super) around: Vec<(Namespace, Ident)>,
    pub(super) binders: Vec<Ident>,
    pub(super) mentions: Vec<Mention>,
}

impl Index {
    pub(crate) fn new(script: Script) -> Self {
        let imported = script.files[1..].iter().map(|file| Arc::new(parse(&file.source).decls));
        let decls = Vec::from_iter([Arc::clone(&script.decls)].into_iter().chain(imported));
        let mut declared = FxHashMap::<Name, Vec<Declared>>::default();
        for (file, decls) in decls.iter().enumerate() {
            for (position, decl) in decls.iter().enumerate() {
                for (namespace, Ident { name, span }) in own_names(decl) {
                    declared.entry(name).or_default().push(Declared { namespace, span, file, position });
                }
            }
        }
        Self { script, decls, declared }
    }

    /// The name at `offset`, or just before it.
    pub(crate) fn occurrence_at(&self, offset: u32) -> Option<Occurrence> {
        let (position, decl) = self.declaration_at(offset)?;
        let touches = |own: &Occurrence| (own.name.span.start..=own.name.span.end).contains(&offset);
        self.occurrences(position, &decl).into_iter().filter(touches).max_by_key(|own| own.name.span.start)
    }

    /// All that are spelt so, in order.
    pub(crate) fn occurrences_of(&self, name: Name) -> Vec<Occurrence> {
        let all = self.script.decls.iter().enumerate().flat_map(|(position, decl)| self.occurrences(position, decl));
        let mut found = Vec::from_iter(all.filter(|own| own.name.name == name));
        // Where a chapter repeats a type of its paper, the script has only the first declaration.
        if self.script.source.joined_blocks().is_some()
            && let Some(first) = self.meaning(self.script.decls.len(), name, Namespace::Type, false)
        {
            let all = syntax::parse_script(&self.script.code()).0.into_iter().flat_map(|decl| syntax::declared(&decl));
            let repeated = all.filter(|&(namespace, own)| (namespace, own.name) == (Namespace::Type, name));
            found.extend(repeated.map(|(_, name)| Occurrence { name, home: first.into() }));
        }
        found.sort_by_key(|own| own.name.span.start);
        found.dedup_by_key(|own| own.name.span);
        found
    }

    /// The text that has a name's home, and the place in it. A shipped law's file is made anew.
    pub(crate) fn place(&self, Occurrence { name, home }: Occurrence) -> Option<(Arc<Source>, Span)> {
        match home {
            Home::Local(span) => Some((Arc::clone(&self.script.source), span)),
            Home::Declared { file, span, .. } => Some((Arc::clone(&self.script.files[file].source), span)),
            Home::ShippedLaw => {
                let law = shipped().laws.iter().find(|law| law.family == name.name)?;
                let (file, text) = Shipped::FILES[law.file];
                Some((Arc::new(Source::new(format!("{file}.ecbpv"), text)), law.span))
            }
        }
    }

    /// Whether it is part of this program, and in no file of the user's.
    pub(crate) fn is_built_in(&self, home: Home) -> bool {
        match home {
            Home::Local(_) => false,
            Home::Declared { file, .. } => file > 0 && self.script.files[file].path.is_none(),
            Home::ShippedLaw => true,
        }
    }

    /// The declaration, the binder or the law that a name stands for. `decl` has the occurrence.
    pub(super) fn statement(&self, decl: &Decl, Occurrence { name, home }: Occurrence) -> Option<String> {
        match (home, &decl.kind) {
            (Home::Declared { file, position, .. }, _) => Some(statement(&self.decls[file][position])),
            (Home::ShippedLaw, _) => shipped_statement(name.name),
            (Home::Local(span), DeclKind::Claim(claim) | DeclKind::Property(_, claim)) => {
                binder_at(&claim.binders, span)
            }
            (Home::Local(_), _) => None,
        }
    }

    pub(super) fn declaration(&self, declared: Declared) -> &Decl {
        &self.decls[declared.file][declared.position]
    }

    /// One that has a syntax error is cut there, and finished in the shortest way.
    pub(super) fn declaration_at(&self, offset: u32) -> Option<(usize, Decl)> {
        let position = self.script.decls.partition_point(|decl| decl.span.start <= offset).checked_sub(1)?;
        let decl = Some(&self.script.decls[position]).filter(|decl| offset <= decl.span.end)?;
        if !matches!(decl.kind, DeclKind::Broken(_)) || decl.span.range().len() > super::completion::MAX_UNFINISHED {
            return Some((position, decl.clone()));
        }
        let code = self.script.code();
        let text = code.get(decl.span.range())?;
        let good = if let syntax::Reach::Until(end) = syntax::reach(text) { &text[..end] } else { text };
        Some((position, syntax::finished(good, decl.span.start)?))
    }

    pub(super) fn names(&self, position: usize, decl: &Decl, watched: Option<u32>) -> Names<'_> {
        let (around, binders, mentions) = Default::default();
        let mut names = Names { index: self, position, watched, around, binders, mentions };
        syntax::walk(decl, &mut names);
        names
    }

    pub(super) fn occurrences(&self, position: usize, decl: &Decl) -> Vec<Occurrence> {
        let Names { binders, mentions, .. } = self.names(position, decl, None);
        let own =
            own_names(decl).into_iter().map(|(_, name)| (name, Home::Declared { file: 0, position, span: name.span }));
        let bound = binders.into_iter().map(|name| (name, Home::Local(name.span)));
        let used = mentions.iter().filter_map(|mention| Some((mention.name, self.home(position, mention)?)));

        own.chain(bound)
            .chain(used)
            .filter(|(name, _)| name.is_written_in(&self.script.source.text))
            .map(|(name, home)| Occurrence { name, home })
            .collect()
    }

    fn home(&self, position: usize, mention: &Mention) -> Option<Home> {
        let (name, namespace) = (mention.name.name, mention.namespace);
        let declared = || self.meaning(position, name, namespace, mention.is_in_source).map(Home::from);
        let law = || {
            (namespace == Namespace::Law && shipped().laws.iter().any(|law| law.family == name))
                .then_some(Home::ShippedLaw)
        };
        mention.bound_at.map(Home::Local).or_else(declared).or_else(law)
    }

    /// The declaration that a free name means at `position`.
    pub(super) fn meaning(
        &self,
        position: usize,
        name: Name,
        namespace: Namespace,
        is_in_source: bool,
    ) -> Option<Declared> {
        let decls = &self.script.decls;
        let is_visible = |own: &&Declared| match own.file {
            0 if own.position < position => true,
            0 => {
                decls[position..=own.position].iter().all(|other| other.kind.is_neighbour_of(&decls[own.position].kind))
            }
            file => decls.get(position).is_none_or(|decl| self.script.files[file].through.start < decl.span.start),
        };
        let origin = self.script.scope.at(position).origin(namespace, name);
        let rank = |&own: &Declared| {
            // A `def` and a `def expr` may share a name.
            let fits = match self.declaration(own).kind {
                DeclKind::Def { .. } | DeclKind::Const { .. } => !is_in_source || namespace != Namespace::Term,
                DeclKind::Expression(_) => is_in_source,
                _ => true,
            };
            (fits, own.file == 0, Some(own.file) == origin, own.file, own.position)
        };
        self.declared
            .get(&name)?
            .iter()
            .filter(|own| own.namespace == namespace)
            .filter(is_visible)
            .copied()
            .max_by_key(rank)
    }
}

impl From<Declared> for Home {
    fn from(Declared { file, position, span, .. }: Declared) -> Self {
        Self::Declared { file, position, span }
    }
}

impl Listener for Names<'_> {
    fn mention(&mut self, mention: Mention, around: &[(Namespace, Ident)]) {
        if Some(mention.name.span.start) == self.watched {
            self.around = around.to_vec();
        }
        self.mentions.push(mention);
    }

    fn binder(&mut self, name: Ident) {
        self.binders.push(name);
    }

    fn hears_of_clauses(&self) -> bool {
        true
    }

    fn is_constructor(&self, name: Name) -> bool {
        let meaning = self.index.meaning(self.position, name, Namespace::Term, false);
        meaning.is_some_and(|own| matches!(self.index.declaration(own).kind, DeclKind::Data(_)))
    }
}

/// Nothing can cite an `eval`, but its name is taken all the same.
fn own_names(decl: &Decl) -> Vec<(Namespace, Ident)> {
    if let DeclKind::Eval { name, .. } = decl.kind { vec![(Namespace::Law, name)] } else { syntax::declared(decl) }
}

/// The variable or the hypothesis whose name is at `span`.
fn binder_at(binders: &[Binder], span: Span) -> Option<String> {
    binders.iter().find_map(|binder| match binder {
        Binder::Given { name, .. } if name.span == span => Some(print_binder(binder, 80)),
        Binder::Given { binders, .. } => binder_at(binders, span),
        Binder::Variables { role, names, ty, .. } => {
            let (name, holes) = names.iter().find(|(name, _)| name.span == span)?;
            Some(print_binder(&Binder::variable(*role, *name, holes.clone(), ty.clone()), 80))
        }
    })
}
