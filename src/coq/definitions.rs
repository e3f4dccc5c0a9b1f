//! The body of a proof: a `Definition` for each context, term and step, so that its sharing is kept.

use super::names::{string, wrapped};
use super::patterns::{Names, lacking_former};
use super::{Written, outside};
use crate::kernel::{Op, Relation, Store, Term, Type};
use crate::stack::deep;
use rustc_hash::FxHashMap;

const MAX_DEFINITIONS: usize = 40_000;

/// The bound variables in scope. The first is the empty one.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(super) struct Scope(usize);

/// A step that has been written, and what it shows.
#[derive(Clone)]
pub(super) struct Shown {
    pub(super) name: String,
    pub(super) relation: Relation,
    pub(super) sides: [Term; 2],
}

pub(super) struct Definitions<'a> {
    pub(super) store: &'a mut Store,
    pub(super) names: Names,
    pub(super) text: String,
    /// The name for each type and body. Terms that differ only in their effects meet here.
    known: FxHashMap<(String, String), String>,
    /// For each scope: its name, the one outside it, and its newest variable's type.
    scopes: Vec<(String, Scope, Type)>,
    extended: FxHashMap<(Scope, Type), Scope>,
    terms: FxHashMap<(Term, Scope), String>,
}

impl<'a> Definitions<'a> {
    pub(super) fn new(store: &'a mut Store, names: Names) -> Self {
        let (scopes, (text, known, extended, terms)) =
            (vec![("nothing".into(), Scope(0), Type::UNIT)], Default::default());
        Self { store, names, text, known, scopes, extended, terms }
    }

    pub(super) fn scope_name(&self, scope: Scope) -> String {
        self.scopes[scope.0].0.clone()
    }

    /// Outermost first.
    pub(super) fn types_in(&self, scope: Scope) -> Vec<Type> {
        let outwards = std::iter::successors(Some(scope), |scope| Some(self.scopes[scope.0].1));
        let mut types = Vec::from_iter(outwards.take_while(|scope| scope.0 > 0).map(|scope| self.scopes[scope.0].2));
        types.reverse();
        types
    }

    pub(super) fn under(&mut self, mut scope: Scope, types: &[Type]) -> Written<Scope> {
        for &ty in types {
            let key = (scope, self.store.skeleton(ty));
            if !self.extended.contains_key(&key) {
                let body = format!("{} ,, {}", self.scope_name(scope), self.names.types.text(self.store, ty)?);
                let name = self.define("c", "context".into(), body)?;
                self.extended.insert(key, Scope(self.scopes.len()));
                self.scopes.push((name, scope, ty));
            }
            scope = self.extended[&key];
        }
        Ok(scope)
    }

    /// The scope of the child at `position` of a term.
    pub(super) fn inside(&mut self, scope: Scope, term: Term, position: usize) -> Written<Scope> {
        let op = self.store.op(term);
        if op.binds(position) == 0 {
            return Ok(scope);
        }
        let bound = self.store.bound_type(op, position, self.store.type_of(self.store.children(term)[0]))?;
        self.under(scope, &[bound])
    }

    pub(super) fn term(&mut self, term: Term, scope: Scope) -> Written {
        if let Some(known) = self.terms.get(&(term, scope)) {
            return Ok(known.clone());
        }
        let (op, children) = self.store.open(term);
        let mut parts = Vec::new();
        for (position, &child) in children.iter().enumerate() {
            let inside = self.inside(scope, term, position)?;
            parts.push(deep(|| self.term(child, inside))?);
        }
        let body = match (op, self.former(term)?) {
            (_, Some(former)) => format!("Node {former} {}", listed(op, &parts, ["Done", "Plain", "Under"])),
            (Op::Meta(meta), _) => {
                format!("Meta {} {}", self.names.meta(meta)?, filling(&parts, ["Unfilled", "Filler"]))
            }
            (Op::Var(index, _), _) => {
                format!("Var {}newest{}", "(older ".repeat(index as usize), ")".repeat(index as usize))
            }
            _ => return lacking_former(op),
        };
        let ty = format!(
            "schema Γ {} {}",
            self.scope_name(scope),
            self.names.types.text(self.store, self.store.type_of(term))?
        );
        let name = self.define("t", ty, body)?;
        Ok(self.terms.entry((term, scope)).or_insert(name).clone())
    }

    /// Names a proof that the two sides are related.
    pub(super) fn step(&mut self, relation: Relation, sides: [Term; 2], scope: Scope, proof: String) -> Written<Shown> {
        let (left, right) = (self.term(sides[0], scope)?, self.term(sides[1], scope)?);
        let ty = format!("holds {relation:?} Γ {} {left} {right}", self.scope_name(scope));
        Ok(Shown { name: self.define("step", ty, proof)?, relation, sides })
    }

    /// From steps for the parts of two terms with one former.
    pub(super) fn congruence(
        &mut self,
        relation: Relation,
        sides: [Term; 2],
        scope: Scope,
        parts: &[Shown],
    ) -> Written<Shown> {
        let (op, parts) = (self.store.op(sides[0]), Vec::from_iter(parts.iter().map(|part| part.at(relation))));
        let proof = match op {
            _ if parts.is_empty() => "Replay.same _".into(),
            Op::Meta(_) => format!("Replay.by_fillers _ {}", filling(&parts, ["Replay.no_filler", "Replay.filler"])),
            _ => format!(
                "Replay.by_parts _ {}",
                listed(op, &parts, ["Replay.no_part", "Replay.part", "Replay.part_under"])
            ),
        };
        self.step(relation, sides, scope, proof)
    }

    pub(super) fn then(&mut self, first: &Shown, second: &Shown, scope: Scope) -> Written<Shown> {
        let relation = first.relation.max(second.relation);
        let proof = format!("Replay.then_ {} {}", first.at(relation), second.at(relation));
        self.step(relation, [first.sides[0], second.sides[1]], scope, proof)
    }

    pub(super) fn reversed(&mut self, shown: &Shown, scope: Scope) -> Written<Shown> {
        self.step(
            shown.relation,
            [shown.sides[1], shown.sides[0]],
            scope,
            format!("Replay.reversed {} eq_refl", shown.name),
        )
    }

    /// Nothing for a variable, or for a former that the library lacks.
    fn former(&self, term: Term) -> Written<Option<String>> {
        use Op::*;
        Ok(Some(match (self.names.literal(self.store, term)?, self.store.op(term)) {
            (Some((name, Some(content))), _) => format!("(NamedCell {name} {content})"),
            (Some((number, None)), _) => format!("(Numeral {number})"),
            (_, Var(..) | Meta(_) | Construct(..) | Match | Call(..) | Rec(_) | Unrolled(_)) => return Ok(None),
            (_, Text(text)) => format!("(Text {})", string(text.as_str())),
            (_, ErrorName(name)) => format!("(NamedError {})", string(name.as_str())),
            (_, Unit) => "Tt".into(),
            (_, Top) => "Neither".into(),
            // The library calls the others as the kernel does.
            (_, op) => format!("{op:?}").split('(').next().unwrap_or_default().into(),
        }))
    }

    fn define(&mut self, kind: &str, ty: String, body: String) -> Written {
        let (name, key) = (format!("{kind}''{}", self.known.len()), (ty, body));
        if let Some(known) = self.known.get(&key) {
            return Ok(known.clone());
        }
        if self.known.len() == MAX_DEFINITIONS {
            return outside(format!("its proof has more than {MAX_DEFINITIONS} steps and terms"));
        }
        self.text += &wrapped(0, &format!("Definition {name} : {} := {}.", key.0, key.1));
        Ok(self.known.entry(key).or_insert(name).clone())
    }
}

impl Shown {
    /// As a proof of this relation, which is no stronger than its own.
    pub(super) fn at(&self, relation: Relation) -> String {
        if relation == self.relation {
            self.name.clone()
        } else {
            format!("(Replay.weaker {relation:?} {} eq_refl)", self.name)
        }
    }
}

fn listed(op: Op, parts: &[String], [done, plain, under]: [&str; 3]) -> String {
    let before = |rest: String, (position, part): (usize, &String)| {
        format!("({} {part} {rest})", if op.binds(position) > 0 { under } else { plain })
    };
    parts.iter().enumerate().rev().fold(done.into(), before)
}

pub(super) fn filling(parts: &[String], [none, next]: [&str; 2]) -> String {
    parts.iter().fold(none.into(), |before, part| format!("({next} {before} {part})"))
}
