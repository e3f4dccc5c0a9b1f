//! Recursive definitions. One can be called only once it is known to descend.

use crate::kernel::{
    Abstract, Class, Context, Effects, Law, Meta, MetaKind, MetaRange, Op, Origin, Refusal, Relation, Sort, Store,
    Term, Type, TypeNode,
};
use crate::name::Name;
use crate::stack::deep;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use std::sync::Arc;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct DefinitionId(u32);

#[derive(Clone)]
pub(crate) struct Definition {
    pub(crate) name: Name,
    /// The abstract types that it is polymorphic in.
    pub(crate) types: Vec<Type>,
    pub(crate) parameters: Vec<(Name, Type)>,
    pub(crate) result: Type,
    /// Its free variables are the parameters, the last at index 0.
    pub(crate) body: Term,
    pub(in crate::kernel) extent: Extent,
}

/// What the bodies of a group have in them, and so what each call to it counts as having.
#[derive(Clone, Copy, Default)]
pub(in crate::kernel) struct Extent {
    pub(in crate::kernel) operations: Effects,
    pub(in crate::kernel) rigid: Effects,
    pub(in crate::kernel) has_need: bool,
    pub(in crate::kernel) last_constant: u16,
}

/// One of a group of definitions. Until they are defined, a metavariable with holes stands for each.
pub(crate) struct Recursion {
    pub(crate) parameters: Vec<Name>,
    pub(crate) body: Term,
    /// The components of its parameters that get smaller, most significant first.
    pub(crate) order: Vec<usize>,
}

impl DefinitionId {
    /// How many definitions its store had before it.
    pub(crate) fn position(self) -> usize {
        self.0 as usize
    }
}

impl Store {
    /// Defines what `functions` stand for, and gives the equation of each.
    pub(crate) fn define(
        &mut self,
        functions: MetaRange,
        types: &[Type],
        group: &[Recursion],
    ) -> Result<Vec<Law>, Refusal> {
        let extent = self.check_group(functions, types, group)?;
        let (first, own) = (self.definitions.len(), self.type_tuple(types)?);
        for (function, Recursion { parameters, body, .. }) in functions.iter().zip(group) {
            let Meta { name, holes, ty, .. } = self.meta(function).clone();
            let parameters = parameters.iter().copied().zip(holes).collect();
            let definition = Definition { name, types: types.to_vec(), parameters, result: ty, body: *body, extent };
            Arc::make_mut(&mut self.definitions).push(definition);
        }
        let call = |position: usize| Op::Call(DefinitionId((first + position) as u32), own);
        let done = &mut FxHashMap::default();
        let bodies = group.iter().map(|recursion| self.with_calls(recursion.body, functions, &call, done));
        for (definition, body) in (first..).zip(bodies.collect::<Result<Vec<_>, _>>()?) {
            Arc::make_mut(&mut self.definitions)[definition].body = body;
        }
        (0..group.len()).map(|position| self.equation(DefinitionId((first + position) as u32), own)).collect()
    }

    fn check_group(&mut self, functions: MetaRange, types: &[Type], group: &[Recursion]) -> Result<Extent, Refusal> {
        let mut extent = Extent::default();
        if functions.iter().len() != group.len() {
            return Err(Refusal::Arity);
        }
        for (caller, (function, Recursion { parameters, body, order })) in functions.iter().zip(group).enumerate() {
            let Meta { holes, ty, kind, .. } = self.meta(function).clone();
            self.require_subtype(self.type_of(*body), ty)?;
            let outside = holes.iter().rev().try_fold(self.free(*body), |free, &hole| self.discharge(free, hole))?;
            let is_closed = outside == Context::EMPTY && functions.covers(self.metas_in(*body));
            if !is_closed || kind != MetaKind::Term || parameters.len() != holes.len() {
                return Err(Refusal::Foreign);
            }
            if !self
                .recursive_calls(functions, caller, *body)?
                .iter()
                .all(|call| call.descends(order, &group[call.callee].order))
            {
                return Err(Refusal::NoDescent);
            }
            extent.operations = extent.operations | self.operations(*body);
            extent.rigid = extent.rigid | self.requires(*body) | self.written_in(function);
            extent.has_need |= self.has_need(*body);
            extent.last_constant = extent.last_constant.max(self.last_constant(*body));
        }
        for &ty in types {
            if let TypeNode::Abstract(Abstract { class: Class::Computation(top), .. }) = self.type_node(ty) {
                extent.rigid = extent.rigid | top;
            }
        }
        let mut fixed =
            self.constants().iter().take(extent.last_constant.into()).flat_map(|&constant| self.meta(constant).types());
        let are_variables = types.iter().all(|&ty| matches!(self.type_node(ty), TypeNode::Abstract(_)));
        if are_variables && !fixed.any(|ty| self.has_any(ty, types)) { Ok(extent) } else { Err(Refusal::NotGeneric) }
    }

    fn with_calls(
        &mut self,
        term: Term,
        functions: MetaRange,
        call: &dyn Fn(usize) -> Op,
        done: &mut FxHashMap<Term, Term>,
    ) -> Result<Term, Refusal> {
        if let Some(&known) = done.get(&term).or((self.metas_in(term) == MetaRange::NONE).then_some(&term)) {
            return Ok(known);
        }
        let (op, mut children) = self.open(term);
        for child in &mut children {
            *child = deep(|| self.with_calls(*child, functions, call, done))?;
        }
        let op = if let Op::Meta(meta) = op { functions.position(meta).map_or(op, call) } else { op };
        let result = self.remake(term, op, &children)?;
        Ok(*done.entry(term).or_insert(result))
    }

    fn equation(&mut self, definition: DefinitionId, own: Type) -> Result<Law, Refusal> {
        let Definition { name, types, parameters, result, body, extent } = self.definition(definition).clone();
        let metas =
            parameters.iter().map(|&(name, ty)| Meta { name, kind: MetaKind::Term, holes: SmallVec::new(), ty });
        let variables = self.declare_metas(metas);
        let arguments = variables.iter().map(|meta| self.make(Op::Meta(meta), &[])).collect::<Result<Vec<_>, _>>()?;
        let (left, right) = (self.make(Op::Call(definition, own), &arguments)?, self.substitute(body, &arguments, 0)?);
        let (origin, language, constants) = (Origin::Definition, extent.rigid, extent.last_constant);
        let (premises, relation) = (Vec::new(), Relation::Equal);
        Ok(Law { name, origin, language, types, variables, constants, premises, relation, left, right, ty: result })
    }

    pub(crate) fn definition(&self, definition: DefinitionId) -> &Definition {
        &self.definitions[definition.0 as usize]
    }

    /// Oldest first.
    pub(crate) fn definitions(&self) -> impl Iterator<Item = DefinitionId> + use<> {
        (0..self.definitions.len() as u32).map(DefinitionId)
    }

    pub(crate) fn called(&self, term: Term) -> Option<DefinitionId> {
        if let Op::Call(definition, _) = self.op(term) { Some(definition) } else { None }
    }

    /// The definition whose equation this is.
    pub(crate) fn defined_by(&self, law: &Law) -> Option<DefinitionId> {
        self.called(law.left).filter(|_| law.origin == Origin::Definition)
    }

    /// Types as a call holds them: `X * … * unit`, with a computation type under `U`.
    fn type_tuple(&mut self, types: &[Type]) -> Result<Type, Refusal> {
        types.iter().rev().try_fold(Type::UNIT, |rest, &ty| {
            let held = if self.sort(ty) == Sort::Computation { self.make_type(TypeNode::Thunk(ty))? } else { ty };
            self.make_type(TypeNode::Product(held, rest))
        })
    }

    /// What each of the definition's abstract types stands for in a call. A computation type is given its top effect.
    pub(crate) fn type_arguments(
        &mut self,
        definition: DefinitionId,
        mut tuple: Type,
    ) -> Result<SmallVec<[Type; 4]>, Refusal> {
        let mut types = SmallVec::<[Type; 4]>::from_slice(&self.definition(definition).types);
        for ty in &mut types {
            let (TypeNode::Abstract(variable), TypeNode::Product(held, rest)) =
                (self.type_node(*ty), self.type_node(tuple))
            else {
                return Err(Refusal::Arity);
            };
            (*ty, tuple) = match (variable.class, self.type_node(held)) {
                (Class::Computation(top), TypeNode::Thunk(inner)) => (self.after(top, inner)?, rest),
                (Class::Computation(_), _) => return Err(Refusal::OutOfRange),
                _ => (held, rest),
            };
        }
        if tuple == Type::UNIT { Ok(types) } else { Err(Refusal::Arity) }
    }

    pub(in crate::kernel) fn type_of_call(
        &mut self,
        definition: DefinitionId,
        tuple: Type,
        arguments: &[(Type, Context)],
    ) -> Result<Type, Refusal> {
        let (by, all) = (self.type_arguments(definition, tuple)?, Arc::clone(&self.definitions));
        let Definition { types, parameters, result, .. } = &all[definition.0 as usize];
        if arguments.len() != parameters.len() {
            return Err(Refusal::IllTyped);
        }
        for (&(found, _), &(_, stated)) in arguments.iter().zip(parameters) {
            let expected = self.substitute_types(stated, types, &by, Effects::ALL)?;
            self.require_subtype(found, expected)?;
        }
        self.substitute_types(*result, types, &by, Effects::ALL)
    }

    /// For a script in which each declaration needs a name of its own. No check reads a name.
    pub(crate) fn rename_apart(&mut self) {
        let mut taken = rustc_hash::FxHashSet::default();
        let mut rename = |is_type: bool, name: &mut Name| {
            while !taken.insert((is_type, *name)) {
                *name = Name::new(&format!("{name}'"));
            }
        };
        for data in Arc::make_mut(&mut self.data).iter_mut().rev().filter(|data| !data.constructors.is_empty()) {
            rename(true, &mut data.name);
            data.constructors.iter_mut().for_each(|constructor| rename(false, &mut constructor.name));
        }
        Arc::make_mut(&mut self.definitions)
            .iter_mut()
            .rev()
            .for_each(|definition| rename(false, &mut definition.name));
    }
}
