//! A law as the binders and the conclusion of a Coq theorem.

use super::names::identifier;
use super::patterns::Names;
use super::types::{ignores_effects, sort_text};
use super::{Written, outside};
use crate::kernel::{
    Equation, Instance, Law, MetaId, MetaKind, Origin, Premise, Relation, Store, Term, Type, TypeNode,
};

/// A name and its type.
pub(super) type Binder = (String, String);

pub(super) struct Statement {
    pub(super) names: Names,
    /// Its abstract types and its metavariables, and then that its cells are different ones.
    pub(super) parameters: Vec<Binder>,
    pub(super) givens: Vec<Binder>,
}

impl Statement {
    /// `bodies` is the Coq type of a metavariable, before its holes and its type.
    pub(super) fn new(store: &mut Store, law: &Law, bodies: &str) -> Written<Self> {
        let mut names = Names::default();
        let mut parameters = names.name_types(store, &law.types);
        for variable in law.variables.iter() {
            let meta = store.meta(variable);
            let name = identifier(meta.name.as_str(), &mut names.taken);
            let ty = match meta.kind {
                MetaKind::Total => continue,
                MetaKind::Cell => "string".into(),
                MetaKind::Numeral => "number".into(),
                _ => format!(
                    "{bodies} {} {}",
                    names.types.context(store, &meta.holes)?,
                    names.types.text(store, meta.ty)?
                ),
            };
            parameters.push((name.clone(), ty));
            names.metas.insert(variable, name);
        }
        name_totals(store, law, &mut names);
        for [one, other] in pairs_of_cells(store, law) {
            let [one, other] = [one, other].map(|cell| names.metas[&cell].clone());
            parameters
                .push((identifier(&format!("{one}_is_not_{other}"), &mut names.taken), format!("{one} <> {other}")));
        }
        let mut givens = Vec::new();
        for given in &law.premises {
            let Premise { binders, equation } = generic_form(store, law, given)?;
            let (mut inner, mut text) = (names.clone(), String::new());
            for (name, sort) in inner.name_types(store, &given.types) {
                text += &format!("forall {name} : {sort}, ");
            }
            text += &inner.judgement(store, &binders, equation)?;
            givens.push((identifier(given.name.as_str(), &mut names.taken), text));
        }
        Ok(Self { names, parameters, givens })
    }

    pub(super) fn conclusion(&self, store: &Store, law: &Law) -> Written {
        self.names.relating(store, &[], law.relation, [law.left, law.right])
    }
}

impl Names {
    fn name_types(&mut self, store: &Store, types: &[Type]) -> Vec<Binder> {
        let named = types.iter().filter_map(|&ty| {
            let TypeNode::Abstract(own) = store.type_node(ty) else { return None };
            let name = identifier(own.name.as_str(), &mut self.taken);
            self.types.0.insert(ty, name.clone());
            Some((name, sort_text(store, ty).into()))
        });
        named.collect()
    }

    pub(super) fn judgement(&self, store: &Store, context: &[Type], equation: Equation) -> Written {
        self.relating(store, context, equation.relation, [equation.left, equation.right])
    }

    fn relating(&self, store: &Store, context: &[Type], relation: Relation, sides: [Term; 2]) -> Written {
        let (lets, [left, right]) = self.patterns(store, context, sides)?;
        let local =
            if context.is_empty() { String::new() } else { format!(" & {}", self.types.context(store, context)?) };
        Ok(format!("{lets}Γ{local} ⊢ {left} {} {right}", relation.sign()))
    }
}

/// A numeral that the others add up to is no parameter.
pub(super) fn name_totals(store: &Store, law: &Law, names: &mut Names) {
    let summands = Vec::from_iter(of_kind(store, law, MetaKind::Numeral).map(|meta| names.metas[&meta].clone()));
    let sum = format!("({})%N", if summands.is_empty() { "0".into() } else { summands.join(" + ") });
    names.metas.extend(of_kind(store, law, MetaKind::Total).map(|total| (total, sum.clone())));
}

pub(super) fn pairs_of_cells(store: &Store, law: &Law) -> Vec<[MetaId; 2]> {
    let cells = Vec::from_iter(of_kind(store, law, MetaKind::Cell));
    let later = |(position, &one): (usize, &MetaId)| cells[position + 1..].iter().map(move |&other| [one, other]);
    cells.iter().enumerate().flat_map(later).collect()
}

/// A hypothesis with a value variable for each of its own binders, as the kernel asks for it.
pub(super) fn generic_form(store: &mut Store, law: &Law, given: &Law) -> Written<Premise> {
    let name = given.name;
    if !given.premises.is_empty() {
        return outside(format!("its hypothesis `{name}` has a hypothesis of its own"));
    }
    let bodies = law.variables.iter().map(|variable| store.with_own_holes(variable)).collect::<Result<_, _>>()?;
    let found = law.premise(store, &Instance { types: law.types[..].into(), bodies }, given);
    let has_values = given.variables.iter().all(|variable| store.meta(variable).kind == MetaKind::Term);
    let Some(premise) = found.ok().filter(|_| has_values) else {
        return outside(format!("its hypothesis `{name}` ranges over something that no value variable can stand for"));
    };
    let mut is_plain = given.relation == Relation::Equal || ignores_effects(store, given.ty)?[0];
    is_plain &= given.types.iter().all(|&ty| store.is_ground(ty) || store.top().within(store.mentions(ty)));
    for &ty in &premise.binders {
        is_plain &= ignores_effects(store, ty)? == [true; 2];
    }
    if is_plain || law.origin == Origin::Shipped {
        Ok(premise)
    } else {
        outside(format!("its hypothesis `{name}` holds only at some effects, and the library's types have none"))
    }
}

fn of_kind(store: &Store, law: &Law, kind: MetaKind) -> impl Iterator<Item = MetaId> {
    law.variables.iter().filter(move |&variable| store.meta(variable).kind == kind)
}
