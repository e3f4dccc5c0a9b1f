//! The lemmas in a certificate, each with its proof by cases: how they are written and read.

use super::format::{CaseEntry, LemmaEntry, StatementEntry, VariableEntry};
use super::read::{Reading, Tables, earlier};
use super::write::Writer;
use crate::kernel::{Cases, Goal, Law, Lemma, Meta, MetaKind, MetaRange, Origin, Relation, Store, shared_laws};
use crate::name::Name;
use crate::prove::Proof;
use std::collections::BTreeSet;

/// More than a written proof and the search can nest together.
const MAX_DEPTH: usize = 128;

const KINDS: [(&str, MetaKind); 7] = [
    ("term", MetaKind::Term),
    ("need", MetaKind::NeedVariable),
    ("cell", MetaKind::Cell),
    ("numeral", MetaKind::Numeral),
    ("total", MetaKind::Total),
    ("spelling", MetaKind::Spelling),
    ("stack", MetaKind::Stack),
];

fn shared<'a>(goal: &Goal<'a>) -> Vec<&'a Law> {
    shared_laws(goal).into_iter().map(|position| goal.laws[position as usize]).collect()
}

fn groups(proof: &Proof) -> &[Vec<Lemma>] {
    proof.lemmas.as_ref().map_or(&[], |lemmas| &lemmas.groups)
}

impl Writer<'_> {
    pub(super) fn lemmas(&mut self, goals: &[Goal], proofs: &[Proof]) {
        // The kernel tells variables apart by their order, which is therefore kept.
        let mut binders = BTreeSet::new();
        for Lemma { statement, proof, .. } in proofs.iter().flat_map(groups).flatten() {
            binders.extend(statement.premises.iter().chain([statement]).map(|law| law.variables));
            binders.extend(proof.parts().into_iter().flat_map(Cases::cases).map(|&(variables, _)| variables));
        }
        for variables in binders.into_iter().filter(|variables| variables.iter().len() > 0) {
            self.binders.insert(variables, self.binders.len() as u32);
            self.locals.extend(variables.iter().zip(self.locals.len() as u32..));
            let entries = variables.iter().map(|meta| self.variable(self.store.meta(meta))).collect();
            self.certificate.binders.push(entries);
        }
        for (goal, proof) in goals.iter().zip(proofs) {
            let named = shared(goal);
            let entries = groups(proof)
                .iter()
                .map(|group| group.iter().map(|lemma| self.lemma(&named, lemma)).collect())
                .collect();
            self.certificate.lemmas.push(entries);
        }
    }

    fn variable(&mut self, meta: &Meta) -> VariableEntry {
        let kind = KINDS.iter().find(|&&(_, kind)| kind == meta.kind).map_or("", |&(name, _)| name).into();
        let holes = meta.holes.iter().map(|&hole| self.ty(hole)).collect();
        VariableEntry { name: meta.name.to_string(), kind, holes, ty: self.ty(meta.ty) }
    }

    fn lemma(&mut self, named: &[&Law], lemma: &Lemma) -> LemmaEntry {
        let statement = self.statement(&lemma.statement);
        let entry = |part: &Cases| match part {
            Cases::Steps(steps) => {
                CaseEntry::Steps(steps.iter().map(|step| self.step(named, step, &|fact| fact.0)).collect())
            }
            Cases::Split(subject, cases) => CaseEntry::Split(
                self.term(*subject),
                cases.iter().map(|(variables, _)| self.binders.get(variables).copied()).collect(),
            ),
        };
        LemmaEntry { statement, measure: lemma.measure, cases: lemma.proof.parts().into_iter().map(entry).collect() }
    }

    fn statement(&mut self, law: &Law) -> StatementEntry {
        StatementEntry {
            variables: self.binders.get(&law.variables).copied(),
            types: law.types.iter().map(|&ty| self.ty(ty)).collect(),
            given: law.premises.iter().map(|given| self.statement(given)).collect(),
            relation: law.relation.sign().into(),
            left: self.term(law.left),
            right: self.term(law.right),
            ty: self.ty(law.ty),
        }
    }
}

impl Tables<'_> {
    pub(super) fn variable(&self, entry: &VariableEntry) -> Reading<Meta> {
        let &(_, kind) =
            KINDS.iter().find(|(name, _)| *name == entry.kind).ok_or("there is no such kind of variable")?;
        let holes = entry.holes.iter().map(|&hole| earlier(&self.types, hole)).collect::<Reading<_>>()?;
        Ok(Meta { name: Name::new(&entry.name), kind, holes, ty: earlier(&self.types, entry.ty)? })
    }

    pub(in crate::check) fn lemmas(
        &self,
        store: &Store,
        goal: &Goal,
        groups: &[Vec<LemmaEntry>],
    ) -> Reading<Vec<Vec<Lemma>>> {
        let named = shared(goal);
        let lemma = |entry: &LemmaEntry| {
            let mut rest = entry.cases.iter();
            let (statement, proof) = (
                self.statement(store, goal, &entry.statement, Origin::Lemma)?,
                self.cases(store, &named, &mut rest, 0)?,
            );
            rest.next().map_or(Ok(Lemma { statement, measure: entry.measure, proof }), |_| {
                Err("a lemma has a case too many".into())
            })
        };
        groups.iter().map(|group| group.iter().map(lemma).collect()).collect()
    }

    fn statement(&self, store: &Store, goal: &Goal, entry: &StatementEntry, origin: Origin) -> Reading<Law> {
        let premises = entry.given.iter().map(|given| self.statement(store, goal, given, Origin::Hypothesis));
        Ok(Law {
            name: Name::new("lemma"),
            origin,
            language: store.top(),
            types: entry.types.iter().map(|&ty| earlier(&self.types, ty)).collect::<Reading<_>>()?,
            variables: self.variables(entry.variables)?,
            constants: goal.constants,
            premises: premises.collect::<Reading<_>>()?,
            relation: Relation::ALL
                .into_iter()
                .find(|own| own.sign() == entry.relation)
                .ok_or("there is no such relation")?,
            left: earlier(&self.terms, entry.left)?,
            right: earlier(&self.terms, entry.right)?,
            ty: earlier(&self.types, entry.ty)?,
        })
    }

    fn cases(
        &self,
        store: &Store,
        named: &[&Law],
        rest: &mut std::slice::Iter<CaseEntry>,
        depth: usize,
    ) -> Reading<Cases> {
        match rest.next().ok_or("a lemma lacks a case")? {
            _ if depth > MAX_DEPTH => Err(format!("its cases nest more than {MAX_DEPTH} deep")),
            CaseEntry::Steps(steps) => {
                steps.iter().map(|step| self.step(store, named, step)).collect::<Reading<_>>().map(Cases::Steps)
            }
            CaseEntry::Split(subject, cases) => {
                let case = |&variables| Ok((self.variables(variables)?, self.cases(store, named, rest, depth + 1)?));
                Ok(Cases::Split(earlier(&self.terms, *subject)?, cases.iter().map(case).collect::<Reading<_>>()?))
            }
        }
    }

    fn variables(&self, position: Option<u32>) -> Reading<MetaRange> {
        position.map_or(Ok(MetaRange::NONE), |position| earlier(&self.binders, position))
    }
}
