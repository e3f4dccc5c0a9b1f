//! Named properties. Each is kept as a law, and a use of it is an instance of that law.

use super::Def;
use super::written_type::{Declared, TypeReader, collect_abstract};
use crate::elaborate::{Errors, Options, View};
use crate::kernel::{Abstract, Effects, Instance, Law, Meta, MetaRange, Refusal, Store, Term, Type, TypeNode};
use crate::name::Name;
use crate::syntax::{self, Binder, Diagnostic, Keyword, Param, Reason, Role};
use std::sync::Arc;

pub(in crate::elaborate) struct Property {
    /// Its first variables are the parameters.
    pub(in crate::elaborate) law: Law,
    /// The parameters, which a use fills as it would those of a definition.
    pub(in crate::elaborate) head: Arc<Def>,
    /// What the holes of each of its other variables are called.
    pub(in crate::elaborate) holes: Vec<Vec<Name>>,
}

impl View<'_> {
    pub(super) fn new_property(
        self,
        store: &mut Store,
        params: &[Param],
        written: &syntax::Claim,
    ) -> Result<Property, Errors> {
        let refusal = |message: &str, help: &str| Err(vec![Diagnostic::new(written.name.span, message).help(help)]);
        if written.binders.iter().any(|binder| matches!(binder, Binder::Given { .. })) {
            return refusal("a property has no hypotheses", "give them to the claim that states it");
        }
        if written.steps.len() > 1 || !matches!(written.steps[0].reason, Reason::Bare) {
            return refusal("a property is one equation, with no proof", "prove it in a `lemma`");
        }
        let binders =
            params.iter().map(|param| Binder::variable(Role::Term, param.name, Vec::new(), Some(param.ty.clone())));
        // It may be assumed, so it is read as strictly as an axiom.
        let whole = syntax::Claim {
            keyword: Keyword::Axiom,
            binders: binders.chain(written.binders.clone()).collect(),
            ..written.clone()
        };
        let claim = self.claim(store, &whole, Options::default())?;
        let reader = TypeReader::new(self);
        let declared = params.iter().map(|param| reader.read(store, &param.ty, None)).collect::<Result<Vec<_>, _>>()?;
        let mut quantified = Vec::new();
        declared.iter().for_each(|param| collect_abstract(store, param.skeleton, &mut quantified));
        quantified.retain(|ty| claim.law.types.contains(ty));
        let head = Def {
            params: declared,
            ty: Declared::plain(Type::UNIT, written.name.span),
            quantified,
            hidden: Vec::new(),
            body: claim.law.left,
            language: self.language().top(),
            home: None,
            role: super::DefRole::Abbreviation,
        };
        let holes = written
            .binders
            .iter()
            .flat_map(|binder| if let Binder::Variables { names, .. } = binder { &names[..] } else { &[] });
        let holes = holes.map(|(_, holes)| holes.iter().map(|hole| hole.name.name).collect());
        Ok(Property { holes: holes.chain(claim.holes_of_property).collect(), law: claim.law, head: Arc::new(head) })
    }

    /// The effects in use here that the property's own variables lack, since it comes from a file without them.
    pub(crate) fn effects_beyond_property(self, name: Name) -> Effects {
        let property = self.scope.properties.find(self.position, name).and_then(|entry| entry.item.as_ref());
        property.map_or(Effects::NONE, |property| self.language().top().without(property.law.language))
    }
}

/// A type of the same class, which no script can name. A hypothesis ranges over it.
pub(crate) fn generic_type(store: &mut Store, ty: Type) -> Result<Type, Refusal> {
    let TypeNode::Abstract(declared) = store.type_node(ty) else { return Err(Refusal::IllFormedType) };
    store.make_type(TypeNode::Abstract(Abstract { name: Name::new(&format!("any {}", declared.name)), ..declared }))
}

/// The law's variables, with `types` for its abstract types.
pub(crate) fn variables_at(store: &mut Store, law: &Law, types: &[Type]) -> Result<Vec<Meta>, Refusal> {
    let restated = |variable| {
        let mut meta = store.meta(variable).clone();
        for ty in meta.holes.iter_mut().chain([&mut meta.ty]) {
            *ty = store.substitute_types(*ty, &law.types, types, store.top())?;
        }
        Ok(meta)
    };
    law.variables.iter().map(restated).collect()
}

/// The law without its hypotheses, at these types, with `arguments` for its first variables and the last of
/// `variables` for the rest.
pub(crate) fn restated(
    store: &mut Store,
    law: &Law,
    types: &[Type],
    arguments: &[Term],
    variables: MetaRange,
) -> Result<Law, Refusal> {
    let own = variables.iter().len() + arguments.len() - law.variables.iter().len();
    let mut instance = Instance { types: types.into(), bodies: arguments.into() };
    for variable in variables.iter().skip(own) {
        instance.bodies.push(store.with_own_holes(variable)?);
    }
    let (left, right) = (law.fill(store, &instance, law.left)?, law.fill(store, &instance, law.right)?);
    let ty = store.substitute_types(law.ty, &law.types, types, store.top())?;
    Ok(Law { types: Vec::new(), variables, premises: Vec::new(), left, right, ty, ..*law })
}
