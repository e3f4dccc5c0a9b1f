//! For each claim, a hash of all that its own check can depend on. Comments, layout and its place in the file are not in it.
//!
//! A claim depends on the definitions and properties that it names, and on the lemmas that it cites, but not on how
//! those are proved. Every other earlier declaration is *ambient*: the prover or the search may use it unasked.
//! Of later declarations, a counterexample may use the cells, and must keep its names apart from some others.

use crate::check::load::{Script, code_of, parse};
use crate::elaborate::recursive_groups;
use crate::name::Name;
use crate::syntax::{self, Decl, DeclKind, Keyword, Namespace, Source, Word, words_within};
use rustc_hash::{FxHashMap, FxHashSet};
use std::hash::Hash;
use std::sync::Arc;
use xxhash_rust::xxh3::Xxh3Default;

pub(super) type Fingerprint = u128;

pub(in crate::check) struct Fingerprints {
    /// By position.
    pub(super) claims: FxHashMap<usize, Fingerprint>,
    /// Of all that is ambient at the end of the script.
    pub(super) ambient: Fingerprint,
    pub(super) words: Vec<Word>,
}

/// What the declarations so far have brought.
#[derive(Default)]
struct Brought {
    ambient: Fingerprint,
    definitions: FxHashMap<Name, Fingerprint>,
    claims: FxHashMap<Name, Fingerprint>,
    imported: FxHashSet<Name>,
    /// What counts for earlier claims too.
    everywhere: Fingerprint,
}

/// One file of the script.
struct Text<'a> {
    code: &'a str,
    words: Vec<Word>,
    /// In order.
    errors: Vec<(u32, &'a str)>,
}

pub(super) fn fingerprint(parts: impl Hash) -> Fingerprint {
    let mut hasher = Xxh3Default::new();
    parts.hash(&mut hasher);
    hasher.digest128()
}

fn mix(into: &mut Fingerprint, more: impl Hash) {
    *into = fingerprint((*into, more));
}

impl Fingerprints {
    pub(in crate::check) fn of(script: &Script) -> Self {
        // Whether a lemma rests on a constant passes to each claim that cites it, and on from there.
        let has_constants = !script.scope.at(usize::MAX).constants().is_empty();
        let mut brought = Brought { ambient: script.has_doubtful_language.into(), ..Brought::default() };
        for file in &script.files[1..] {
            mix(&mut brought.ambient, &file.source.path);
            brought.import(
                &Text::new(script, &file.source, &code_of(&file.source)),
                &parse(&file.source).decls,
                has_constants,
            );
        }
        let (code, mut claims, mut position) = (script.code(), FxHashMap::default(), 0);
        let text = Text::new(script, &script.source, &code);
        for group in script.decls.chunk_by(|one, next| one.kind.is_neighbour_of(&next.kind)) {
            claims.extend(brought.declare(&text, group, has_constants).map(|claim| (position, claim)));
            position += group.len();
        }
        claims.values_mut().for_each(|claim| mix(claim, brought.everywhere));
        Self { claims, ambient: fingerprint((brought.ambient, brought.everywhere)), words: text.words }
    }
}

impl<'a> Text<'a> {
    fn new(script: &'a Script, source: &Arc<Source>, code: &'a str) -> Self {
        let own =
            script.errors.iter().filter(|error| error.source.as_ref().is_some_and(|own| Arc::ptr_eq(own, source)));
        let mut errors =
            Vec::from_iter(own.map(|error| (error.diagnostic.span.start, error.diagnostic.message.as_str())));
        errors.sort_unstable();
        Self { code, words: syntax::words(code), errors }
    }
}

impl Brought {
    /// Files are not numbered in the order in which they use each other, so their definitions are ambient too.
    fn import(&mut self, text: &Text, decls: &[Decl], has_constants: bool) {
        self.imported.extend(
            decls
                .iter()
                .flat_map(syntax::declared)
                .filter(|(kind, _)| *kind != Namespace::Law)
                .map(|(_, name)| name.name),
        );
        for group in decls.chunk_by(|one, next| one.kind.is_neighbour_of(&next.kind)) {
            let own = self.of_declarations(text, group.iter());
            match (&group[0].kind, claim_name(&group[0])) {
                (DeclKind::Whole(_), _) => {}
                (_, Some(name)) if !has_constants && !is_axiom(&group[0]) => {
                    mix(self.claims.entry(name).or_default(), own)
                }
                _ => self.ambient = own,
            }
        }
    }

    /// Takes one declaration, or neighbours that may mention each other. Gives the fingerprint of a claim.
    fn declare(&mut self, text: &Text, group: &[Decl], has_constants: bool) -> Option<Fingerprint> {
        let (decl, own) = (&group[0], self.of_declarations(text, group.iter()));
        for (namespace, name) in group.iter().flat_map(syntax::declared) {
            let is_rival =
                namespace != Namespace::Law && (self.imported.contains(&name.name) || may_be_invented(name.name));
            if namespace == Namespace::Cell || is_rival {
                mix(&mut self.everywhere, (name.name.as_str(), (namespace == Namespace::Cell).then_some(own)));
            }
        }
        match &decl.kind {
            kind if kind.is_claim() => {
                let steps = if let DeclKind::Claim(claim) = &decl.kind { &claim.steps[..] } else { &[] };
                let cited = steps.iter().flat_map(|step| step.reason.all_cited()).map(|cited| cited.name);
                let whole = fingerprint((
                    own,
                    Vec::from_iter(cited.chain(claim_name(decl)).map(|name| self.claims.get(&name))),
                ));
                if let Some(name) = claim_name(decl) {
                    mix(self.claims.entry(name).or_default(), if has_constants { whole } else { own });
                }
                if is_axiom(decl) {
                    self.ambient = whole;
                }
                return Some(whole);
            }
            DeclKind::Expression(_) => {
                for members in recursive_groups(group, Namespace::Term) {
                    let own = self.of_declarations(text, members.iter().map(|&member| &group[member]));
                    members.iter().for_each(|&member| self.define(&group[member], own));
                }
            }
            DeclKind::Def { is_recursive: false, .. } | DeclKind::Property(..) => self.define(decl, own),
            // Its names hide those of imports, whatever their kind.
            DeclKind::Broken(names) => {
                for name in names {
                    mix(self.definitions.entry(name.name).or_default(), own);
                }
            }
            _ => self.ambient = own,
        }
        None
    }

    fn define(&mut self, decl: &Decl, own: Fingerprint) {
        syntax::declared(decl).iter().for_each(|(_, name)| mix(self.definitions.entry(name.name).or_default(), own));
    }

    /// Of their words, the definitions that those may name, their errors, and what is ambient.
    fn of_declarations<'d>(&self, text: &Text, decls: impl Iterator<Item = &'d Decl>) -> Fingerprint {
        let mut hasher = Xxh3Default::new();
        self.ambient.hash(&mut hasher);
        for decl in decls {
            for word in words_within(&text.words, decl.span) {
                (&text.code[word.span.range()], word.name.and_then(|name| self.definitions.get(&name)))
                    .hash(&mut hasher);
            }
            let errors = &text.errors[text.errors.partition_point(|&(start, _)| start < decl.span.start)..];
            errors
                .iter()
                .take_while(|&&(start, _)| start < decl.span.end)
                .for_each(|(_, error)| error.hash(&mut hasher));
        }
        hasher.digest128()
    }
}

fn claim_name(decl: &Decl) -> Option<Name> {
    match &decl.kind {
        DeclKind::Claim(claim) => Some(claim.name.name),
        DeclKind::Eval { name, .. } => Some(name.name),
        _ => None,
    }
}

fn is_axiom(decl: &Decl) -> bool {
    matches!(&decl.kind, DeclKind::Claim(claim) if claim.keyword == Keyword::Axiom)
}

/// Whether it is like the names of open types, such as `T1`, or of the lazy forms of data.
fn may_be_invented(name: Name) -> bool {
    let number = name.as_str().strip_prefix(['T', 'S']);
    name.as_str().contains("_lazy") || number.is_some_and(|number| number.parse::<usize>().is_ok())
}
