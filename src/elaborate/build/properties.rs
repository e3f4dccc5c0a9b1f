//! The equation that a use of a named property stands for.

use super::Builder;
use crate::elaborate::resolve::draft::{Form, NodeId, refused};
use crate::elaborate::scope::properties::Property;
use crate::elaborate::{fixed_types, generic_type, restated, variables_at};
use crate::kernel::{Abstract, Law, Origin, Refusal, Type, TypeNode};
use crate::name::Name;
use crate::syntax::Diagnostic;
use std::ops::Range;

impl Builder<'_> {
    /// Its variables are those at `signatures`, and then the property's own. Its `types` are only those over which a
    /// hypothesis ranges by itself.
    pub(in crate::elaborate) fn property(
        &mut self,
        property: &Property,
        node: NodeId,
        signatures: Range<usize>,
        origin: Origin,
    ) -> Result<Law, Diagnostic> {
        let span = self.grader.draft.node(node).span;
        let refused = |refusal| match refusal {
            Refusal::OutOfRange => Diagnostic::new(
                span,
                format!("the types of these arguments are not among those that `{}` is stated for", property.law.name),
            ),
            other => refused(span, other),
        };
        let (types, generic) = self.types_of(property, node, origin).map_err(refused)?;
        let mut own =
            variables_at(self.store(), &property.law, &types).map_err(refused)?.split_off(property.head.params.len());
        let mut taken: Vec<Name> = self.grader.draft.signatures.iter().map(|signature| signature.meta.name).collect();
        taken.extend(
            self.grader.draft.view.constants().into_iter().map(|constant| self.grader.draft.store.meta(constant).name),
        );
        for meta in &mut own {
            meta.name = primed(meta.name, |name| !taken.contains(&name));
            taken.push(meta.name);
        }
        let variables = self.declare(signatures, own);
        let arguments = self.grader.draft.children(node).to_vec().into_iter().map(|argument| self.term(argument, &[]));
        let arguments = arguments.collect::<Result<Vec<_>, _>>()?;
        let law = restated(self.store(), &property.law, &types, &arguments, variables).map_err(refused)?;
        Ok(Law { types: generic, ..law })
    }

    /// What each of the property's abstract types stands for, and those of them that a hypothesis ranges over.
    fn types_of(
        &mut self,
        property: &Property,
        node: NodeId,
        origin: Origin,
    ) -> Result<(Vec<Type>, Vec<Type>), Refusal> {
        let Form::Def(index) = self.grader.draft.node(node).form else { return Err(Refusal::Unbound) };
        let (mut types, mut generic) = (Vec::new(), Vec::new());
        for &variable in &property.law.types {
            let fixed = self.grader.uses[index as usize].iter().find(|&&(own, _)| own == variable);
            types.push(match fixed {
                Some(&(_, ty)) => self.grader.types.to_core(self.grader.draft.store, ty)?,
                None if origin == Origin::Hypothesis => {
                    generic_type(self.store(), variable).inspect(|&ty| generic.push(ty))?
                }
                None => self.unused_type(variable)?,
            });
        }
        Ok((types, generic))
    }

    /// An abstract type like `model` that the claim does not have yet, and now has.
    fn unused_type(&mut self, model: Type) -> Result<Type, Refusal> {
        let draft = &mut self.grader.draft;
        let TypeNode::Abstract(declared) = draft.store.type_node(model) else { return Err(Refusal::IllFormedType) };
        let taken = [fixed_types(draft.store, &draft.view.constants()), draft.abstracts.clone()].concat();
        let is_free = |name: Name| {
            let meaning = draft.view.scope.types.find(draft.view.position, name).and_then(|entry| entry.item.as_ref());
            let is_taken = taken
                .iter()
                .any(|&ty| matches!(draft.store.type_node(ty), TypeNode::Abstract(other) if other.name == name));
            !is_taken && meaning.is_none_or(|meaning| meaning.skeleton == model)
        };
        let name = primed(declared.name, is_free);
        draft.store.make_type(TypeNode::Abstract(Abstract { name, ..declared })).inspect(|&ty| draft.abstracts.push(ty))
    }
}

fn primed(mut name: Name, is_free: impl Fn(Name) -> bool) -> Name {
    while !is_free(name) {
        name = Name::new(&format!("{name}'"));
    }
    name
}
