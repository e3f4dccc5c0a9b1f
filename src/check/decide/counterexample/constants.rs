//! A claim about constants, as one about variables. An instance of that gives each constant a meaning.

use crate::elaborate::{Standing, View, all_sides, constants_in, fixed_types, generic_type, restated, variables_at};
use crate::kernel::{Law, Meta, MetaId, MetaKind, MetaRange, Op, Origin, Refusal, Store, Term, Type};
use crate::stack::deep;
use rustc_hash::FxHashMap;

/// The law with the constants that bear on it as its last variables, and their axioms as hypotheses. Also gives how
/// many constants there are. `own` is an axiom that is not yet in force.
pub(super) fn generalised(
    store: &mut Store,
    view: View,
    law: &Law,
    own: Option<&Law>,
) -> Result<(Law, usize), Refusal> {
    let in_force = view
        .axioms()
        .filter(|axiom| axiom.constants > 0 && !matches!(view.language().standing(axiom), Standing::Fails(_)));
    let (constants, axioms) = bearing_on(store, &view.constants(), own.unwrap_or(law), in_force.collect());
    let (mut premises, all_fixed) = (law.premises.clone(), fixed_types(store, &view.constants()));
    for axiom in axioms.into_iter().chain(own) {
        let types = axiom.types.iter().map(|&ty| generic_type(store, ty)).collect::<Result<Vec<Type>, _>>()?;
        let variables = variables_at(store, axiom, &types)?;
        let variables = store.declare_metas(variables);
        // Without its own hypotheses it asks more of a meaning, which is safe.
        let restated = restated(store, axiom, &types, &[], variables)?;
        premises.push(Law { types, origin: Origin::Hypothesis, ..restated });
    }
    let old: Vec<MetaId> = law.variables.iter().chain(constants.iter().copied()).collect();
    let as_variable = |meta: &Meta| Meta {
        kind: if let MetaKind::Constant(_) = meta.kind { MetaKind::Term } else { meta.kind },
        ..meta.clone()
    };
    let metas: Vec<Meta> = old.iter().map(|&meta| as_variable(store.meta(meta))).collect();
    let variables = store.declare_metas(metas);
    let mut renaming = Renaming { new: old.into_iter().zip(variables.iter()).collect(), done: FxHashMap::default() };
    let types = law.types.iter().copied().chain(all_fixed.into_iter().filter(|ty| !law.types.contains(ty))).collect();
    Ok((renaming.law(store, Law { types, variables, premises, ..law.clone() })?, constants.len()))
}

/// The constants that the law mentions, those that axioms or abstract types link to them or to it, and those axioms.
fn bearing_on<'a>(store: &Store, all: &[MetaId], law: &Law, mut others: Vec<&'a Law>) -> (Vec<MetaId>, Vec<&'a Law>) {
    let (mut constants, mut axioms, mut types) =
        (constants_in(store, all_sides(law)), Vec::new(), types_in(store, law));
    loop {
        let known = (constants.len(), axioms.len());
        types.extend(fixed_types(store, &constants));
        let shares_a_type = |&constant: &MetaId| {
            let own = fixed_types(store, &[constant]);
            types.iter().any(|&ty| store.has_any(ty, &own))
        };
        constants.extend(all.iter().copied().filter(shares_a_type));
        axioms.extend(
            others.extract_if(.., |axiom| {
                constants_in(store, all_sides(axiom)).iter().any(|own| constants.contains(own))
            }),
        );
        constants.extend(constants_in(store, axioms.iter().flat_map(|axiom| all_sides(axiom))));
        constants.sort();
        constants.dedup();
        if known == (constants.len(), axioms.len()) {
            return (constants, axioms);
        }
    }
}

fn types_in(store: &Store, law: &Law) -> Vec<Type> {
    let own = law.variables.iter().flat_map(|variable| store.meta(variable).types()).chain([law.ty]);
    own.chain(law.premises.iter().flat_map(|premise| types_in(store, premise))).collect()
}

struct Renaming {
    new: FxHashMap<MetaId, MetaId>,
    done: FxHashMap<Term, Term>,
}

impl Renaming {
    fn law(&mut self, store: &mut Store, law: Law) -> Result<Law, Refusal> {
        let (left, right) = (self.term(store, law.left)?, self.term(store, law.right)?);
        let premises = law.premises.into_iter().map(|premise| self.law(store, premise)).collect::<Result<_, _>>()?;
        Ok(Law { left, right, premises, constants: 0, ..law })
    }

    fn term(&mut self, store: &mut Store, term: Term) -> Result<Term, Refusal> {
        if store.last_constant(term) == 0 && store.metas_in(term) == MetaRange::NONE {
            return Ok(term);
        }
        if let Some(&known) = self.done.get(&term) {
            return Ok(known);
        }
        let (mut op, mut children) = store.open(term);
        if let Op::Meta(meta) = &mut op {
            *meta = self.new.get(meta).copied().unwrap_or(*meta);
        }
        for child in &mut children {
            *child = deep(|| self.term(store, *child))?;
        }
        store.remake(term, op, &children).inspect(|&renamed| _ = self.done.insert(term, renamed))
    }
}
