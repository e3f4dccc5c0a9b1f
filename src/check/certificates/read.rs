//! Reading certificates. Nothing in one is trusted.

use super::format::{Certificate, ClassEntry, FORMERS, StepEntry, TermEntry, TypeEntry, VERSIONS, origin_name};
use crate::kernel::{
    Abstract, Children, Class, Conversion, Effects, FactId, Instance, Joins, Law, MetaId, MetaRange, Op, Origin, Step,
    Store, Term, Type, TypeNode,
};
use crate::name::Name;
use rustc_hash::FxHashMap;

/// Certificates by the name of their claim. Claims of different files may share one.
#[derive(Default)]
pub(crate) struct Certificates(FxHashMap<String, Vec<Certificate>>);

/// The types and terms of a certificate, as far as they have been read.
pub(in crate::check) struct Tables<'a> {
    statement: &'a Law,
    pub(super) types: Vec<Type>,
    pub(super) terms: Vec<Term>,
    pub(super) binders: Vec<MetaRange>,
    locals: Vec<MetaId>,
}

pub(in crate::check) type Reading<T> = Result<T, String>;

impl Certificates {
    pub(in crate::check) fn of(&self, claim: &str) -> &[Certificate] {
        self.0.get(claim).map_or(&[], Vec::as_slice)
    }

    /// Says why, if the text is no certificate that this version reads.
    pub(crate) fn add(&mut self, json: &[u8]) -> Result<(), String> {
        #[derive(serde::Deserialize)]
        struct Versioned {
            version: u32,
        }
        let other_version = |version: u32| {
            format!("its format has version {version}, and this program reads up to version {}", VERSIONS.end())
        };
        match serde_json::from_slice::<Certificate>(json) {
            Ok(certificate) if !VERSIONS.contains(&certificate.version) => Err(other_version(certificate.version)),
            Ok(certificate) if certificate.version < certificate.least_version() => {
                Err(format!("it has a step that version {} of the format lacks", certificate.version))
            }
            Ok(certificate) => {
                self.0.entry(certificate.claim.clone()).or_default().push(certificate);
                Ok(())
            }
            Err(error) => Err(match serde_json::from_slice::<Versioned>(json) {
                Ok(Versioned { version }) if !VERSIONS.contains(&version) => other_version(version),
                _ => format!("it is not a certificate: {error}"),
            }),
        }
    }
}

impl<'a> Tables<'a> {
    pub(in crate::check) fn read(store: &mut Store, statement: &'a Law, certificate: &Certificate) -> Reading<Self> {
        let mut tables =
            Self { statement, types: Vec::new(), terms: Vec::new(), binders: Vec::new(), locals: Vec::new() };
        for (position, entry) in certificate.types.iter().enumerate() {
            tables.types.push(tables.ty(store, entry).map_err(|fault| format!("type {position}: {fault}"))?);
        }
        for variables in &certificate.binders {
            let variables =
                store.declare_metas(variables.iter().map(|entry| tables.variable(entry)).collect::<Reading<Vec<_>>>()?);
            tables.binders.push(variables);
            tables.locals.extend(variables.iter());
        }
        for (position, entry) in certificate.terms.iter().enumerate() {
            tables.terms.push(tables.term(store, entry).map_err(|fault| format!("term {position}: {fault}"))?);
        }
        Ok(tables)
    }

    fn ty(&self, store: &mut Store, entry: &TypeEntry) -> Reading<Type> {
        let part = |position: &u32| earlier(&self.types, *position);
        let node = match entry {
            TypeEntry::Unit => TypeNode::Unit,
            TypeEntry::Empty => TypeNode::Empty,
            TypeEntry::Nat => TypeNode::Nat,
            TypeEntry::Top => TypeNode::Top,
            TypeEntry::Line => TypeNode::Line,
            TypeEntry::ErrorName => TypeNode::ErrorName,
            TypeEntry::Product(first, second) => TypeNode::Product(part(first)?, part(second)?),
            TypeEntry::Sum(first, second) => TypeNode::Sum(part(first)?, part(second)?),
            TypeEntry::Function(from, to) => TypeNode::Function(part(from)?, part(to)?),
            TypeEntry::With(first, second) => TypeNode::With(part(first)?, part(second)?),
            TypeEntry::Thunk(inner) => TypeNode::Thunk(part(inner)?),
            TypeEntry::Stack(inner) => TypeNode::Stack(part(inner)?),
            TypeEntry::Cell(content) => TypeNode::Cell(part(content)?),
            TypeEntry::Returner(names, result) => TypeNode::Returner(effects(names)?, part(result)?),
            TypeEntry::Map(from, to) => TypeNode::Map(part(from)?, part(to)?),
            TypeEntry::Data(name, skip, held) => {
                let mut named = store.data_types().filter(|&data| store.data(data).name.as_str() == name);
                TypeNode::Data(named.nth(*skip as usize).ok_or("the script has no such data type")?, part(held)?)
            }
            TypeEntry::Labels(labels) => TypeNode::Labels(Name::new(labels)),
            TypeEntry::Named(name, class) => {
                let class = match class {
                    ClassEntry::Ground => Class::Ground,
                    ClassEntry::Value(names) => Class::Value(effects(names)?),
                    ClassEntry::Computation(names) => Class::Computation(effects(names)?),
                };
                TypeNode::Abstract(Abstract { name: Name::new(name), class })
            }
            TypeEntry::Abstract(position) => {
                return self
                    .statement
                    .types
                    .get(*position as usize)
                    .copied()
                    .ok_or("the claim has no such abstract type".into());
            }
        };
        store.make_type(node).map_err(|refusal| refusal.to_string())
    }

    fn term(&self, store: &mut Store, entry: &TermEntry) -> Reading<Term> {
        let children = entry.args.iter().map(|&child| earlier(&self.terms, child)).collect::<Reading<Children>>()?;
        let op = self.former(store, entry)?;
        store.make(op, &children).map_err(|refusal| refusal.to_string())
    }

    fn former(&self, store: &Store, entry: &TermEntry) -> Reading<Op> {
        let op = match (&*entry.op, entry.index, entry.text.as_deref()) {
            ("var", Some(index), None) => Some(Op::Var(index, Type::UNIT)),
            ("meta", Some(position), None) => self.statement.variables.get(position as usize).map(Op::Meta),
            ("number", None, Some(digits)) if digits.len() <= 2 * crate::syntax::MAX_NUMERAL_DIGITS => {
                Some(Op::Number(Name::new(digits)))
            }
            ("constant", Some(skip), Some(name)) => {
                let mut named =
                    store.constants().iter().filter(|&&constant| store.meta(constant).name.as_str() == name);
                named.nth(skip as usize).copied().map(Op::Meta)
            }
            ("local", Some(position), None) => self.locals.get(position as usize).copied().map(Op::Meta),
            ("construct", Some(index), None) => Some(Op::Construct(index, Type::UNIT)),
            ("call", Some(skip), Some(name)) => {
                let mut named = store.definitions().filter(|&own| store.definition(own).name.as_str() == name);
                named.nth(skip as usize).map(|definition| Op::Call(definition, Type::UNIT))
            }
            ("text", None, Some(text)) => Some(Op::Text(Name::new(text))),
            ("error_name", None, Some(name)) => Some(Op::ErrorName(Name::new(name))),
            ("cell", None, Some(name)) => {
                store.cells().find(|&cell| store.cell(cell).name.as_str() == name).map(Op::Cell)
            }
            (name, None, None) => FORMERS.iter().find(|(known, _)| *known == name).map(|&(_, op)| op),
            _ => None,
        };
        match (op, entry.ty) {
            (Some(op), Some(ty)) if op.annotation().is_some() => Ok(op.annotated(earlier(&self.types, ty)?)),
            (Some(op), None) if op.annotation().is_none() => Ok(op),
            _ => Err("it is no former, metavariable or cell of this claim".into()),
        }
    }

    /// The laws after the `named` ones go by their position.
    pub(in crate::check) fn step(&self, store: &Store, named: &[&Law], entry: &StepEntry) -> Reading<Step> {
        let shipped = |name: &str| {
            let position = named.iter().position(|law| law.origin == Origin::Shipped && law.name.as_str() == name);
            position.map(|position| position as u32).ok_or(format!("`{name}` is not available to this step"))
        };
        Ok(match entry {
            StepEntry::Refl(term) => Step::Reflexivity(earlier(&self.terms, *term)?),
            &StepEntry::Reduce(term) => {
                let term = earlier(&self.terms, term)?;
                let equation = |called| named.iter().position(|law| store.defined_by(law) == Some(called));
                let is_recursion = matches!(store.op(term), Op::Rec(_) | Op::Unrolled(_));
                let law = store.called(term).and_then(equation).map(|position| position as u32);
                Step::Reduction { term, law: if is_recursion { Some(shipped("unfold")?) } else { law } }
            }
            &StepEntry::Expand(subject, body) => {
                Step::Expansion([earlier(&self.terms, subject)?, earlier(&self.terms, body)?])
            }
            &StepEntry::Limit(fact, is_equivalence) => Step::Limit {
                fact: FactId(fact),
                law: shipped(if is_equivalence { "fixed_point'" } else { "fixed_point" })?,
            },
            &StepEntry::Reach(value, is_equivalence) => Step::Reach {
                value: earlier(&self.terms, value)?,
                law: shipped(if is_equivalence { "reach'" } else { "reach" })?,
            },
            StepEntry::Sym(fact) => Step::Symmetry(FactId(*fact)),
            StepEntry::Trans(first, second) => Step::Transitivity(FactId(*first), FactId(*second)),
            StepEntry::Cong(former) => {
                Step::Congruence(self.former(store, former)?, former.args.iter().copied().map(FactId).collect())
            }
            &StepEntry::Conv { left, right, copy_joins, gather } => {
                let sides = [earlier(&self.terms, left)?, earlier(&self.terms, right)?];
                let joins = match (copy_joins, gather) {
                    (true, _) => Joins::Copied,
                    (false, true) => Joins::Gathered,
                    (false, false) => Joins::Kept,
                };
                Step::Conversion(Box::new(Conversion { sides, joins, laws: Vec::new() }))
            }
            StepEntry::Law { name, origin, skip, types, terms, premises } => {
                let wanted = Name::new(name);
                let mut like =
                    (0..).zip(named).filter(|(_, law)| law.name == wanted && origin_name(law.origin) == origin);
                let local = skip.checked_add(named.len() as u32).filter(|_| origin == "local");
                let law = local
                    .or_else(|| like.nth(*skip as usize).map(|(position, _)| position))
                    .ok_or_else(|| format!("{} is not available to this step", crate::syntax::quote(name)))?;
                let types = types.iter().map(|&ty| earlier(&self.types, ty)).collect::<Reading<_>>()?;
                let bodies = terms.iter().map(|&term| earlier(&self.terms, term)).collect::<Reading<_>>()?;
                Step::Law {
                    law,
                    instance: Box::new(Instance { types, bodies }),
                    premises: premises.iter().copied().map(FactId).collect(),
                }
            }
        })
    }
}

fn effects(names: &[String]) -> Reading<Effects> {
    let effects = names.iter().try_fold(Effects::NONE, |all, name| Some(all | Effects::named(name)?));
    effects.ok_or("it has an effect that does not exist".into())
}

pub(super) fn earlier<T: Copy>(table: &[T], position: u32) -> Reading<T> {
    table
        .get(position as usize)
        .copied()
        .ok_or_else(|| format!("it refers to entry {position}, which does not come before it"))
}
