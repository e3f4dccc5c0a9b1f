//! What may be typed at a place. The parser says which keywords can follow, and what kind of name.

use super::names::{Home, Index, Occurrence};
use crate::elaborate::{Theory, shipped};
use crate::kernel::Effects;
use crate::name::Name;
use crate::source::Translations;
use crate::syntax::{
    self, Decl, DeclKind, Ident, Keyword, Mention, Namespace, PLACEHOLDER, RESERVED, Reach, TYPE_WORDS, Word,
};
use rustc_hash::FxHashSet;

/// A longer declaration is not parsed again for each keyword.
pub(super) const MAX_UNFINISHED: usize = 1 << 14;
#[rustfmt::skip]
const DECLARATIONS: [&str; 23] = [
    "use", "import", "type", "ctype", "cell", "const", "data", "def", "prop", "lemma", "theorem", "proposition",
    "corollary", "refute", "axiom", "eval", "sound", "adequate", "agree", "algebra", "translation", "strategy", "model",
];

pub(crate) struct Offer {
    pub(crate) label: &'static str,
    pub(crate) kind: OfferKind,
    pub(crate) statement: Option<String>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum OfferKind {
    Variable,
    Definition,
    Constructor,
    Type,
    Law,
    Theory,
    Keyword,
}

struct Offers<'a> {
    index: &'a Index,
    position: usize,
    decl: Option<&'a Decl>,
    found: Vec<Offer>,
}

impl Index {
    /// Nearest first. Absent outside a document's blocks, and in comments and strings.
    pub(crate) fn offers_at(&self, offset: u32) -> Option<Vec<Offer>> {
        let (code, blocks) = (self.script.code(), syntax::blocks_of(&self.script.source));
        let is_in_block = |block: &std::ops::Range<usize>| {
            block.contains(&(offset as usize)) || (block.end == offset as usize && !code[..block.end].ends_with('\n'))
        };
        blocks.is_none_or(|blocks| blocks.ranges.iter().any(is_in_block)).then_some(())?;
        let before = code.get(..offset as usize).filter(|before| !syntax::ends_in_prose(before))?;
        let mut words = syntax::words(before);
        let is_being_typed = |word: &mut Word| {
            word.span.end == offset
                && before[word.span.range()]
                    .starts_with(|first: char| first.is_alphabetic() && first != 'λ' || first == '_')
        };
        let start = words.pop_if(is_being_typed).map_or(offset, |word| word.span.start);
        let count = self.script.decls.partition_point(|decl| decl.span.start < start);
        let from = self.script.decls[..count].last().map_or(start, |decl| decl.span.start);
        // A word such as `theorem` begins a declaration only once its heading is whole. Until then its line must tell.
        let begins = |word: &&Word| {
            let (earlier, own) = (&before[..word.span.start as usize], &before[word.span.range()]);
            word.name.is_some() && DECLARATIONS.contains(&own) && earlier.trim_end_matches([' ', '\t']).ends_with('\n')
        };
        let later =
            words.iter().rev().take_while(|word| word.span.start > from).find(begins).map(|word| word.span.start);
        let later = later.filter(|&later| syntax::reach(&before[from as usize..later as usize]) == Reach::Whole);
        let (from, position) = later.map_or((from, count.saturating_sub(1)), |later| (later, count));
        let typed = &before[from as usize..start as usize];
        let words =
            Vec::from_iter(words.iter().filter(|word| word.span.start >= from).map(|word| &before[word.span.range()]));
        let is_short = typed.len() <= MAX_UNFINISHED;
        let finished = is_short.then(|| syntax::finished(&format!("{typed}{PLACEHOLDER}"), from)).flatten();
        let decl = finished.as_ref().or(self.script.decls[..count].last().filter(|_| !is_short));
        let mut offers = Offers { index: self, position, decl, found: Vec::new() };
        match is_short.then(|| syntax::reach(typed)) {
            _ if words.is_empty() => offers.keywords(DECLARATIONS),
            Some(Reach::Until(_)) | None => offers.after_an_error(&words, start),
            Some(reach) => {
                offers.in_place(typed, &words, start);
                offers.keywords(DECLARATIONS.into_iter().filter(|_| reach == Reach::Whole));
            }
        }
        let mut seen = FxHashSet::default();
        offers.found.retain(|offer| offer.label != PLACEHOLDER && seen.insert(offer.label));
        Some(offers.found)
    }
}

impl Offers<'_> {
    /// `typed` is the declaration so far, and `words` are its words.
    fn in_place(&mut self, typed: &str, words: &[&str], start: u32) {
        let mention = self.mention_at(start);
        let namespace = mention.as_ref().map(|mention| mention.namespace);
        match (words, namespace) {
            (["use", ..], _) if matches!(words.last(), Some(&("use" | ","))) => {
                let unused = Theory::ALL.into_iter().map(Theory::name).filter(|name| !words.contains(name));
                return self.add(OfferKind::Theory, unused);
            }
            (["import"], _) => self.add(OfferKind::Theory, ["std"]),
            (["translation" | "strategy" | "model", _], _) => self.keywords(["extends"]),
            (["translation", .., "by"] | ["strategy", .., "extends" | "passes"], _) => {
                return self.add(OfferKind::Theory, ["value", "name", "need"]);
            }
            ([.., "by", "induction" | "cases"], _) => self.keywords(["on"]),
            (["def"], _) => self.keywords(["rec", "expr"]),
            (["type", .., ":"], _) => self.keywords(["ground", "quiet"]),
            ([.., "by"], Some(Namespace::Law)) => self.keywords(["induction on", "cases on"]),
            ([.., "("], None) => self.keywords(["given", "expr", "need"]),
            ([.., "{" | "|"], None) => self.declared(Namespace::Term, false, |kind| kind == OfferKind::Constructor),
            _ => {}
        }
        mention.iter().for_each(|mention| self.names(mention.namespace, mention.is_in_source));
        match namespace {
            Some(Namespace::Effect | Namespace::Translation) => return,
            Some(Namespace::Law) if words.contains(&"induction") => self.add(OfferKind::Law, ["ih"]),
            Some(Namespace::Term | Namespace::Property) => self.keywords(["rec", "do", "pm"]),
            _ => {}
        }
        if let Some(Mention { namespace: Namespace::Term | Namespace::Property, is_in_source: true, .. }) = mention {
            self.keywords(["callcc", "throw"]);
        }
        let may_follow = |word: &&str| !matches!(syntax::reach(&format!("{typed}{word}")), Reach::Until(_));
        self.keywords(RESERVED.into_iter().filter(|&word| word != "_").filter(may_follow));
    }

    /// The grammar is no guide there, so whatever has been written may be wanted again.
    fn after_an_error(&mut self, words: &[&str], start: u32) {
        if let Some(mention) = self.mention_at(start) {
            self.names(mention.namespace, mention.is_in_source);
        }
        let recent = words.iter().rev().take(200).flat_map(|word| syntax::words(word)).filter_map(|word| word.name);
        [Namespace::Term, Namespace::Type, Namespace::Law]
            .into_iter()
            .for_each(|namespace| self.names(namespace, false));
        self.add(OfferKind::Variable, recent.map(Name::as_str));
        self.keywords(RESERVED.into_iter().filter(|&word| word != "_").chain(DECLARATIONS));
    }

    /// The use of a name that starts here. The variables around it are offered.
    fn mention_at(&mut self, start: u32) -> Option<Mention> {
        let names = self.index.names(self.position, self.decl?, Some(start));
        let mention = names.mentions.into_iter().find(|mention| mention.name.span.start == start)?;
        let wanted = if mention.namespace == Namespace::Property { Namespace::Term } else { mention.namespace };
        let kind = if wanted == Namespace::Law { OfferKind::Law } else { OfferKind::Variable };
        let text = &self.index.script.source.text;

        for &(_, name) in
            names.around.iter().rev().filter(|(namespace, name)| *namespace == wanted && name.is_written_in(text))
        {
            self.stated(kind, name, Home::Local(name.span));
        }
        Some(mention)
    }

    fn names(&mut self, namespace: Namespace, is_in_source: bool) {
        self.declared(namespace, is_in_source, |_| true);
        // The script does not have the names of a recursive declaration until that parses.
        let own = self.decl.into_iter().filter(|decl| decl.kind.is_neighbour_of(&decl.kind)).flat_map(syntax::declared);
        let kind = if namespace == Namespace::Type { OfferKind::Type } else { OfferKind::Definition };
        self.add(kind, own.filter(|&(own, _)| own == namespace).map(|(_, name)| name.name.as_str()));
        let language = &self.index.script.scope.language;
        match namespace {
            // A statement of one word would be a property, so a term may start there too.
            Namespace::Property => self.names(Namespace::Term, is_in_source),
            Namespace::Term => self.declared(Namespace::Cell, false, |_| true),
            Namespace::Type => self.add(OfferKind::Type, TYPE_WORDS),
            Namespace::Law => {
                for law in shipped().laws.iter().filter(|law| law.holds_in(language)) {
                    self.stated(OfferKind::Law, Ident::new(law.family), Home::ShippedLaw);
                }
            }
            Namespace::Translation => self.add(OfferKind::Theory, Translations::shipped_names().map(Name::as_str)),
            Namespace::Effect if language.algebra.is_default() => {
                let in_use = Effects::NAMED.into_iter().filter(|(_, effect)| effect.within(language.top()));
                self.add(OfferKind::Theory, in_use.map(|(name, _)| name));
            }
            Namespace::Effect => {
                let words = syntax::words(&self.index.script.code()).into_iter().filter_map(|word| word.name);
                self.add(OfferKind::Theory, words.map(Name::as_str).filter(|word| language.algebra.has_grade(word)));
            }
            Namespace::Cell => {}
        }
    }

    /// Those of the file, latest first, and then those of its imports.
    fn declared(&mut self, namespace: Namespace, is_in_source: bool, is_wanted: impl Fn(OfferKind) -> bool) {
        let index = self.index;
        let meaning = |&name: &Name| Some((name, index.meaning(self.position, name, namespace, is_in_source)?));
        let mut visible = Vec::from_iter(index.declared.keys().filter_map(meaning));
        visible.sort_by_key(|(_, own)| (own.file, std::cmp::Reverse(own.position), own.span.start));
        for (name, own) in visible {
            let kind = match (&index.declaration(own).kind, namespace) {
                (DeclKind::Claim(claim), _) if claim.keyword == Keyword::Refute => continue,
                (DeclKind::Eval { .. }, _) => continue,
                (DeclKind::Expression(_), _) if !is_in_source => continue,
                (DeclKind::Def { .. } | DeclKind::Const { .. }, Namespace::Term) if is_in_source => continue,
                (DeclKind::Data(_), Namespace::Term) => OfferKind::Constructor,
                (_, Namespace::Term | Namespace::Property | Namespace::Cell) => OfferKind::Definition,
                (_, Namespace::Type) => OfferKind::Type,
                (_, Namespace::Law) => OfferKind::Law,
                (_, Namespace::Translation | Namespace::Effect) => OfferKind::Theory,
            };
            if is_wanted(kind) {
                self.stated(kind, Ident::new(name), own.into());
            }
        }
    }

    fn stated(&mut self, kind: OfferKind, name: Ident, home: Home) {
        let decl = self.decl.or(self.index.script.decls.get(self.position));
        let statement = decl.and_then(|decl| self.index.statement(decl, Occurrence { name, home }));
        self.found.push(Offer { label: name.name.as_str(), kind, statement });
    }

    fn keywords(&mut self, words: impl IntoIterator<Item = &'static str>) {
        self.add(OfferKind::Keyword, words);
    }

    fn add(&mut self, kind: OfferKind, labels: impl IntoIterator<Item = &'static str>) {
        self.found.extend(labels.into_iter().map(|label| Offer { label, kind, statement: None }));
    }
}
