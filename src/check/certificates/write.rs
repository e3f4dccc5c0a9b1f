//! Writing the steps of a proof as a certificate.

use super::format::{Certificate, ClassEntry, FORMERS, StepEntry, TermEntry, TypeEntry, origin_name};
use crate::kernel::{
    Class, Effects, FactId, Goal, Joins, Law, MetaId, MetaKind, MetaRange, Op, Relation, Step, Store, Term, Type,
    TypeNode,
};
use crate::prove::Proof;
use crate::stack::deep;
use rustc_hash::FxHashMap;

/// The certificate of a claim, as JSON.
pub(in crate::check) fn write_certificate(
    store: &Store,
    name: &str,
    statement: &Law,
    goals: &[Goal],
    proofs: &[Proof],
) -> String {
    let (claim, (types, terms, binders, lemmas)) = (name.to_string(), Default::default());
    let certificate = Certificate { version: 1, claim, types, terms, proofs: Vec::new(), binders, lemmas };
    let (types, terms, locals, binders) = Default::default();
    let mut writer = Writer { store, statement, certificate, types, terms, locals, binders };
    if proofs.iter().any(|proof| proof.lemmas.is_some()) {
        writer.lemmas(goals, proofs);
    }
    for (goal, proof) in goals.iter().zip(proofs) {
        let (mut positions, mut steps) = (vec![0; proof.facts.len()], Vec::new());
        for (FactId(fact), step) in proof.steps() {
            positions[fact as usize] = steps.len() as u32;
            steps.push(writer.step(&goal.laws, step, &|fact| positions[fact.0 as usize]));
        }
        writer.certificate.proofs.push(steps);
    }
    writer.certificate.version = writer.certificate.least_version();
    serde_json::to_string(&writer.certificate).expect("tables of numbers and strings are valid JSON") + "\n"
}

pub(super) struct Writer<'a> {
    pub(super) store: &'a Store,
    statement: &'a Law,
    pub(super) certificate: Certificate,
    types: FxHashMap<Type, u32>,
    terms: FxHashMap<Term, u32>,
    /// The position of each variable among those of all the binders.
    pub(super) locals: FxHashMap<MetaId, u32>,
    pub(super) binders: FxHashMap<MetaRange, u32>,
}

impl Writer<'_> {
    /// The laws after the `named` ones go by their position.
    pub(super) fn step(&mut self, named: &[&Law], step: &Step, position: &dyn Fn(FactId) -> u32) -> StepEntry {
        let premises: Box<[u32]> = step.premises().map(position).collect();
        match step {
            Step::Reflexivity(term) => StepEntry::Refl(self.term(*term)),
            Step::Symmetry(_) => StepEntry::Sym(premises[0]),
            Step::Transitivity(..) => StepEntry::Trans(premises[0], premises[1]),
            Step::Congruence(op, _) => StepEntry::Cong(self.former(*op, premises)),
            Step::Conversion(conversion) => {
                let [left, right] = conversion.sides.map(|side| self.term(side));
                let [copy_joins, gather] = [Joins::Copied, Joins::Gathered].map(|joins| conversion.joins == joins);
                StepEntry::Conv { left, right, copy_joins, gather }
            }
            &Step::Expansion([subject, body]) => StepEntry::Expand(self.term(subject), self.term(body)),
            Step::Limit { law, .. } => {
                StepEntry::Limit(premises[0], named[*law as usize].relation == Relation::Equivalent)
            }
            &Step::Reach { value, law } => {
                StepEntry::Reach(self.term(value), named[law as usize].relation == Relation::Equivalent)
            }
            Step::Reduction { term, .. } => StepEntry::Reduce(self.term(*term)),
            Step::Law { law, instance, .. } => {
                let (name, origin, skip) = named.get(*law as usize).map_or_else(
                    || ("", "local", *law as usize - named.len()),
                    |own| {
                        let is_like = |other: &&&Law| (other.name, other.origin) == (own.name, own.origin);
                        (
                            own.name.as_str(),
                            origin_name(own.origin),
                            named[..*law as usize].iter().filter(is_like).count(),
                        )
                    },
                );
                StepEntry::Law {
                    name: name.into(),
                    origin: origin.into(),
                    skip: skip as u32,
                    types: instance.types.iter().map(|&ty| self.ty(ty)).collect(),
                    terms: instance.bodies.iter().map(|&term| self.term(term)).collect(),
                    premises,
                }
            }
        }
    }

    pub(super) fn term(&mut self, term: Term) -> u32 {
        if let Some(&position) = self.terms.get(&term) {
            return position;
        }
        let args = self.store.children(term).iter().map(|&child| deep(|| self.term(child))).collect();
        let entry = self.former(self.store.op(term), args);
        self.certificate.terms.push(entry);
        *self.terms.entry(term).or_insert(self.certificate.terms.len() as u32 - 1)
    }

    fn former(&mut self, op: Op, args: Box<[u32]>) -> TermEntry {
        let (name, index, text) = match op {
            Op::Var(index, _) => ("var", Some(index), None),
            Op::Meta(meta) if let MetaKind::Constant(_) = self.store.meta(meta).kind => {
                let (store, name) = (self.store, self.store.meta(meta).name);
                let earlier = store.constants().iter().filter(|&&other| other < meta && store.meta(other).name == name);
                ("constant", Some(earlier.count() as u32), Some(name))
            }
            Op::Meta(meta) if let Some(&position) = self.locals.get(&meta) => ("local", Some(position), None),
            Op::Construct(index, _) => ("construct", Some(index), None),
            Op::Call(definition, _) => {
                let (store, name) = (self.store, self.store.definition(definition).name);
                let earlier =
                    store.definitions().filter(|&other| other < definition && store.definition(other).name == name);
                ("call", Some(earlier.count() as u32), Some(name))
            }
            Op::Meta(meta) => ("meta", self.statement.variables.position(meta).map(|position| position as u32), None),
            Op::Number(digits) => ("number", None, Some(digits)),
            Op::Text(text) => ("text", None, Some(text)),
            Op::ErrorName(name) => ("error_name", None, Some(name)),
            Op::Cell(cell) => ("cell", None, Some(self.store.cell(cell).name)),
            _ => (
                FORMERS.iter().find(|(_, known)| *known == op.annotated(Type::UNIT)).map_or("", |&(name, _)| name),
                None,
                None,
            ),
        };
        TermEntry {
            op: name.into(),
            args,
            ty: op.annotation().map(|ty| self.ty(ty)),
            index,
            text: text.map(|text| text.as_str().into()),
        }
    }

    pub(super) fn ty(&mut self, ty: Type) -> u32 {
        if let Some(&position) = self.types.get(&ty) {
            return position;
        }
        let (node, declared) = (self.store.type_node(ty), self.statement.types.iter().position(|&own| own == ty));
        let names = |effects: Effects| effects.names().map(String::from).collect();
        let store = self.store;
        let mut part = |part: Type| deep(|| self.ty(part));
        let entry = match node {
            TypeNode::Unit => TypeEntry::Unit,
            TypeNode::Empty => TypeEntry::Empty,
            TypeNode::Nat => TypeEntry::Nat,
            TypeNode::Top => TypeEntry::Top,
            TypeNode::Line => TypeEntry::Line,
            TypeNode::ErrorName => TypeEntry::ErrorName,
            TypeNode::Product(first, second) => TypeEntry::Product(part(first), part(second)),
            TypeNode::Sum(first, second) => TypeEntry::Sum(part(first), part(second)),
            TypeNode::Function(from, to) => TypeEntry::Function(part(from), part(to)),
            TypeNode::With(first, second) => TypeEntry::With(part(first), part(second)),
            TypeNode::Thunk(inner) => TypeEntry::Thunk(part(inner)),
            TypeNode::Stack(inner) => TypeEntry::Stack(part(inner)),
            TypeNode::Cell(content) => TypeEntry::Cell(part(content)),
            TypeNode::Returner(effects, result) => TypeEntry::Returner(names(effects), part(result)),
            TypeNode::Map(from, to) => TypeEntry::Map(part(from), part(to)),
            TypeNode::Data(data, held) => {
                let name = store.data(data).name;
                let earlier = store.data_types().filter(|&other| other < data && store.data(other).name == name);
                TypeEntry::Data(name.to_string(), earlier.count() as u32, part(held))
            }
            TypeNode::Labels(labels) => TypeEntry::Labels(labels.to_string()),
            TypeNode::Abstract(_) if let Some(position) = declared => TypeEntry::Abstract(position as u32),
            TypeNode::Abstract(other) => {
                let class = match other.class {
                    Class::Ground => ClassEntry::Ground,
                    Class::Value(bound) => ClassEntry::Value(names(bound)),
                    Class::Computation(bound) => ClassEntry::Computation(names(bound)),
                };
                TypeEntry::Named(other.name.to_string(), class)
            }
        };
        self.certificate.types.push(entry);
        *self.types.entry(ty).or_insert(self.certificate.types.len() as u32 - 1)
    }
}
