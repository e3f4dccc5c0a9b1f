//! Bringing in another file's declarations, and what its axioms are worth in this file's language.

use super::Def;
use super::constants::fixed_types;
use super::declarations::abstract_type;
use super::properties::Property;
use super::written_type::Declared;
use crate::elaborate::resolve::names::need_beside_control;
use crate::elaborate::{Algebra, Assumption, Language, Scope};
use crate::kernel::{Abstract, Effects, Law, Store, TypeNode};
use crate::syntax::{Diagnostic, Ident, Span};
use std::sync::Arc;

/// An axiom was tested on the terms and contexts of its own file's language. This says what follows for another.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Standing {
    /// The language has no term that the axiom's own lacks.
    Holds,
    /// The axiom's types keep its instances to its own language, but there are more contexts.
    NeedsTest,
    /// It would have instances that it does not speak of, for this reason.
    Fails(&'static str),
}

/// Why a law is of no use where the kernel cannot narrow it.
pub(crate) const WIDER_WHEN_NARROWED: &str = "without its file's effects, more terms would fit its types";

impl Language {
    pub(crate) fn standing(&self, axiom: &Law) -> Standing {
        let (has_control, has_more_effects) =
            (Effects::CONTROL.within(axiom.language), !self.top().within(axiom.language));
        match (has_control, self.allows_need) {
            (true, true) => Standing::Fails("it is stated under `use control`, where there are no need cells"),
            (true, false) if has_more_effects => Standing::Fails("it is stated of jumps that run fewer effects"),
            (false, false) if !axiom.premises.is_empty() => {
                Standing::Fails("its hypotheses range over need cells, and under `use control` there are none")
            }
            _ if has_more_effects => Standing::NeedsTest,
            _ => Standing::Holds,
        }
    }
}

impl Scope {
    /// Brings in what the file numbered `file` has declared. Its laws and effects keep the meaning that they had
    /// there. Its abstract types are only names, so here they range over this file's types,
    /// unless a constant fixes them.
    pub(crate) fn import(
        &mut self,
        store: &mut Store,
        position: usize,
        (other, file): (&Scope, usize),
        span: Span,
    ) -> Result<(), Diagnostic> {
        let (mut theirs, mut ours) = (Vec::new(), Vec::new());
        let constants = other.at(usize::MAX).constants();
        let fixed = fixed_types(store, &constants);
        let new: Vec<_> =
            constants.into_iter().filter(|&new| self.constants.iter().all(|&(_, known)| known != new)).collect();
        self.constants.extend(new.into_iter().map(|constant| (position, constant)));
        for &(ty, class) in &other.classes {
            let TypeNode::Abstract(Abstract { name, .. }) = store.type_node(ty) else { continue };
            let own = if fixed.contains(&ty) {
                ty
            } else {
                abstract_type(store, &self.language, Ident { name, span }, class)?
            };
            theirs.push(ty);
            ours.push(own);
            if !self.classes.contains(&(own, class)) {
                self.classes.push((own, class));
            }
        }
        let (from, to) = (&other.language.algebra, &self.language.algebra);
        let regrade = |declared: &Declared, from: &Algebra| {
            let convert = |&grade| if from == to { grade } else { to.covering(from.operations(grade)) };
            let grades: Vec<_> = declared.grades.iter().map(convert).collect();
            let is_changed = |(&old, &new)| {
                (old == from.top() && to.operations(new) != to.reach())
                    || !to.operations(new).within(from.operations(old))
            };
            let is_regraded = declared.is_regraded || declared.grades.iter().zip(&grades).any(is_changed);
            Declared { grades, span, is_regraded, ..*declared }
        };
        let ty = |declared: &Arc<Declared>| {
            let skeleton = store.substitute_types(declared.skeleton, &theirs, &ours, Effects::ALL).ok()?;
            Some(Arc::new(Declared { skeleton, ..regrade(declared, from) }))
        };
        self.types.import(position, (&other.types, file), ty, |one, other| one.is_same(other));
        let def = |def: &Arc<Def>| {
            // A file on the way may have had fewer effects than this one.
            let (def, from) = def.home.clone().unwrap_or_else(|| (Arc::clone(def), from.clone()));
            let (params, ty) =
                (def.params.iter().map(|param| regrade(param, &from)).collect(), regrade(&def.ty, &from));
            let (quantified, hidden) = (def.quantified.clone(), def.hidden.clone());
            Some(Arc::new(Def { params, ty, quantified, hidden, home: Some((Arc::clone(&def), from)), ..*def }))
        };
        self.defs.import(position, (&other.defs, file), def, |one, other| one.is_same(other));
        let property = |property: &Arc<Property>| {
            Some(Arc::new(Property {
                law: property.law.clone(),
                head: def(&property.head)?,
                holes: property.holes.clone(),
            }))
        };
        self.properties.import(position, (&other.properties, file), property, |one, other| {
            one.law.variables == other.law.variables && one.law.left == other.law.left
        });
        self.cells.import(position, (&other.cells, file), |&cell| Some(cell), |one, other| one == other);
        // A `refute` or an `eval` cannot be cited, so nothing depends on which of two a name means.
        let is_same = |one: &Assumption, other: &Assumption| one.law().or(other.law()).is_none();
        self.assumptions.import(position, (&other.assumptions, file), |assumption| Some(assumption.clone()), is_same);
        let is_new = |(_, new): &&(usize, Arc<Law>)| self.equations.iter().all(|(_, known)| !Arc::ptr_eq(known, new));
        let equations: Vec<_> =
            other.equations.iter().filter(is_new).map(|(_, law)| (position, Arc::clone(law))).collect();
        self.equations.extend(equations);
        self.has_data |= other.has_data;
        other.axioms.iter().for_each(|(_, axiom)| self.assume(position, axiom.clone()));
        let named = other.assumptions.exported().filter_map(|entry| entry.item.as_ref());
        let mut laws = named.chain(other.axioms.iter().map(|(_, axiom)| axiom)).filter_map(Assumption::law);
        let has_need = laws.any(|law| store.has_need(law.left) || store.has_need(law.right));
        if has_need && !self.language.allows_need { Err(need_beside_control(span)) } else { Ok(()) }
    }

    /// The files in `copies` are one library under different `use` lines. Of those, a name means what `own` says.
    pub(crate) fn prefer(&mut self, position: usize, own: usize, copies: &[usize]) {
        self.defs.prefer(position, own, copies);
        self.properties.prefer(position, own, copies);
        self.assumptions.prefer(position, own, copies);
    }
}

impl Declared {
    fn is_same(&self, other: &Self) -> bool {
        (self.skeleton, &self.grades, self.awaits_arguments) == (other.skeleton, &other.grades, other.awaits_arguments)
    }
}

impl Def {
    fn is_same(&self, other: &Self) -> bool {
        let mut parts = self.params.iter().zip(&other.params).chain([(&self.ty, &other.ty)]);
        (self.body, self.params.len()) == (other.body, other.params.len())
            && parts.all(|(one, other)| one.is_same(other))
    }
}
