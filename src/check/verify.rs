//! Reading certificates, and putting them to the kernel. Nothing in one is trusted.

use super::Verdict;
use super::certificate::{Certificate, FORMERS, StepEntry, TermEntry, TypeEntry, VERSIONS, origin_name};
use super::claim::Case;
use super::library::extend_once;

use crate::kernel::{
    Checker, Children, Conversion, Effects, Equation, FactId, Goal, Instance, Joins, Law, Op, Refusal, Sort, Step,
    Store, Term, Theorem, Type, TypeNode,
};
use crate::name::Name;

use rustc_hash::FxHashMap;

/// Certificates by the name of their claim. Claims of different files may share one.
#[derive(Default)]
pub(crate) struct Certificates(FxHashMap<String, Vec<Certificate>>);

/// The types and terms of a certificate, as far as they have been read.
struct Tables<'a> {
    statement: &'a Law,
    types: Vec<Type>,
    terms: Vec<Term>,
}

type Reading<T> = Result<T, String>;

impl Certificates {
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

impl<'a> Case<'a> {
    pub(super) fn verify(&mut self, certificates: &Certificates) -> Verdict {
        let mut reason = "it has no certificate".to_string();
        for certificate in certificates.0.get(&self.report.name).into_iter().flatten() {
            match self.replay(certificate) {
                Ok((theorems, used)) => {
                    return self.proved(&theorems, &used);
                }
                Err(fault) => reason = format!("its certificate is rejected: {fault}"),
            }
        }
        Verdict::unknown(reason)
    }

    fn replay(&mut self, certificate: &Certificate) -> Reading<(Vec<Theorem>, Vec<&'a Law>)> {
        if certificate.proofs.len() != self.goals.len() {
            return Err(format!(
                "it has {} proofs, and the claim {} steps",
                certificate.proofs.len(),
                self.goals.len()
            ));
        }
        let mut tables = Tables { statement: &self.claim.law, types: Vec::new(), terms: Vec::new() };
        for (position, entry) in certificate.types.iter().enumerate() {
            tables.types.push(tables.ty(&mut self.store, entry).map_err(|fault| format!("type {position}: {fault}"))?);
        }
        for (position, entry) in certificate.terms.iter().enumerate() {
            tables
                .terms
                .push(tables.term(&mut self.store, entry).map_err(|fault| format!("term {position}: {fault}"))?);
        }
        let (mut theorems, mut used) = (Vec::new(), Vec::new());
        for (goal, entries) in self.goals.iter().zip(&certificate.proofs) {
            let (mut checker, mut last, mut laws) = (Checker::new(&mut self.store, goal), None, Vec::new());
            for (position, entry) in entries.iter().enumerate() {
                let step =
                    tables.step(checker.store(), goal, entry).map_err(|fault| format!("step {position}: {fault}"))?;
                match checker.check(step) {
                    Ok(fact) => last = Some(fact),
                    Err(refused) => return Err(format!("step {position}: {}", self.refusal(&refused))),
                }
            }
            let last = last.ok_or("a proof has no steps")?;
            checker.facts().iter().for_each(|fact| extend_once(&mut laws, fact.step.laws()));
            let (concluded, shown) = (checker.conclude(last), checker.facts()[last.0 as usize].shows);
            theorems.push(concluded.map_err(|refusal| self.other_statement(shown, refusal.refusal))?);
            used.extend(laws.into_iter().map(|law| goal.laws[law as usize]));
        }
        Ok((theorems, used))
    }

    /// Says what a sound proof of something else shows. Most often the claim was edited after it was proved.
    fn other_statement(&self, shown: Equation, refusal: Refusal) -> String {
        let (store, sides) = (&self.store, [shown.left, shown.right]);
        let is_program = |&side: &Term| store.reach(store.free(side)) == 0 && store.sort(shown.ty) != Sort::Label;
        if refusal != Refusal::Differ || !sides.iter().all(is_program) {
            return format!("it does not show the statement: {refusal}");
        }
        let [left, right] = sides.map(|side| self.quoted(side));
        format!("it does not show the statement; it relates `{left}` to `{right}`")
    }
}

impl Tables<'_> {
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
            TypeEntry::Returner(names, result) => {
                let effects = names.iter().try_fold(Effects::NONE, |all, name| Some(all | Effects::named(name)?));
                TypeNode::Returner(effects.ok_or("it has an effect that does not exist")?, part(result)?)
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

    fn step(&self, store: &Store, goal: &Goal, entry: &StepEntry) -> Reading<Step> {
        Ok(match entry {
            StepEntry::Refl(term) => Step::Reflexivity(earlier(&self.terms, *term)?),
            StepEntry::Sym(fact) => Step::Symmetry(FactId(*fact)),
            StepEntry::Trans(first, second) => Step::Transitivity(FactId(*first), FactId(*second)),
            StepEntry::Cong(former) => {
                Step::Congruence(self.former(store, former)?, former.args.iter().copied().map(FactId).collect())
            }
            &StepEntry::Conv { left, right, copy_joins } => {
                let (sides, joins) = (
                    [earlier(&self.terms, left)?, earlier(&self.terms, right)?],
                    if copy_joins { Joins::Copied } else { Joins::Kept },
                );
                Step::Conversion(Box::new(Conversion { sides, joins, laws: Vec::new() }))
            }
            StepEntry::Law { name, origin, skip, types, terms, premises } => {
                let wanted = Name::new(name);
                let mut named =
                    (0..).zip(&goal.laws).filter(|(_, law)| law.name == wanted && origin_name(law.origin) == origin);
                let (law, _) = named
                    .nth(*skip as usize)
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

fn earlier<T: Copy>(table: &[T], position: u32) -> Reading<T> {
    table
        .get(position as usize)
        .copied()
        .ok_or_else(|| format!("it refers to entry {position}, which does not come before it"))
}
