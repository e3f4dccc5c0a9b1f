//! The data types that source programs can use: those whose fields have no function or thunk written in them.

use super::form::Form;
use super::term::Term;
use super::types::{Effectful, Former, Passing, Ty};
use crate::elaborate::View;
use crate::kernel::{DataId, Effects, Store, Type, TypeNode};
use crate::name::Name;
use crate::stack::deep;
use crate::syntax::Side;
use std::ops::{Deref, Range};
use std::sync::Arc;

/// No constructor has more.
pub(crate) const MAX_FIELDS: usize = 64;

/// How far into a type the search for its smallest value goes.
const MAX_LEAST_DEPTH: usize = 6;

/// One of some data types that may mention each other.
#[derive(Clone)]
pub(crate) struct DataType {
    all: Arc<Vec<Declared>>,
    position: u32,
}

pub(crate) struct Declared {
    pub(crate) id: DataId,
    pub(crate) name: Name,
    pub(crate) parameters: Vec<Name>,
    pub(crate) constructors: Vec<Constructor>,
}

pub(crate) struct Constructor {
    pub(crate) name: Name,
    pub(crate) fields: Vec<Field>,
    /// The positions of its fields among those of all the constructors.
    pub(super) binders: Range<usize>,
}

pub(crate) enum Field {
    Parameter(usize),
    Base(Ty),
    Formed(Former, Box<[Field; 2]>),
    Data(DataId, Vec<Field>),
}

impl DataType {
    /// Those that can be named here, and that mention only such types.
    pub(super) fn visible(view: View, store: &Store) -> Vec<Self> {
        let named = store.data_types().filter(|&data| view.can_name(store, data));
        let mut all: Vec<Declared> = named.filter_map(|data| Declared::read(store, data)).collect();
        loop {
            let known: Vec<DataId> = all.iter().map(|own| own.id).collect();
            all.retain(|own| own.mentioned().iter().all(|other| known.binary_search(other).is_ok()));
            if all.len() == known.len() {
                let all = Arc::new(all);
                return (0..all.len() as u32).map(|position| Self { all: Arc::clone(&all), position }).collect();
            }
        }
    }

    /// One that its fields mention.
    pub(crate) fn other(&self, id: DataId) -> Self {
        Self { all: Arc::clone(&self.all), position: self.all.partition_point(|own| own.id < id) as u32 }
    }

    /// Itself, and those that its fields mention, directly or not.
    pub(crate) fn with_mentioned(&self) -> Vec<Self> {
        let (mut all, mut done) = (vec![self.clone()], 0);
        while let Some(next) = all.get(done) {
            for other in next.mentioned().into_iter().map(|id| self.other(id)) {
                all.extend((!all.contains(&other)).then_some(other));
            }
            done += 1;
        }
        all
    }

    /// Unless it is a value already, a field may have any of `effects`, or those that an argument gives it.
    pub(crate) fn fields(
        &self,
        index: usize,
        arguments: &[Effectful],
        passing: Passing,
        effects: Effects,
    ) -> Vec<Effectful> {
        self.constructors[index].fields.iter().map(|field| self.field(field, arguments, passing, effects)).collect()
    }

    fn field(&self, field: &Field, arguments: &[Effectful], passing: Passing, effects: Effects) -> Effectful {
        let part = |part| deep(|| self.field(part, arguments, passing, effects));
        let ty = match field {
            &Field::Parameter(position) => return arguments[position].clone(),
            Field::Base(ty) => ty.clone(),
            Field::Formed(former, parts) => Ty::formed(passing, *former, parts.each_ref().map(part)),
            Field::Data(id, own) => Ty::data(passing, self.other(*id), own.iter().map(part).collect()),
        };
        ty.with(if passing == Passing::Value { Effects::NONE } else { effects })
    }
}

impl Declared {
    fn read(store: &Store, id: DataId) -> Option<Self> {
        let (data, mut count) = (store.data(id), 0);
        let name = |&ty: &Type| if let TypeNode::Abstract(own) = store.type_node(ty) { Some(own.name) } else { None };
        let constructors = data.constructors.iter().map(|own| {
            let fields = own.fields.iter().map(|&field| Field::read(store, field, &data.parameters));
            count += own.fields.len();
            Some(Constructor {
                name: own.name,
                fields: fields.collect::<Option<_>>()?,
                binders: count - own.fields.len()..count,
            })
        });
        let parameters = data.parameters.iter().filter_map(name).collect();
        Some(Self { id, name: data.name, parameters, constructors: constructors.collect::<Option<_>>()? })
    }

    /// The data types in its fields.
    pub(crate) fn mentioned(&self) -> Vec<DataId> {
        let mut found = Vec::new();
        self.visit_fields(&mut |field| found.extend(if let Field::Data(id, _) = *field { Some(id) } else { None }));
        found
    }

    pub(crate) fn visit_fields(&self, visit: &mut impl FnMut(&Field)) {
        self.constructors.iter().flat_map(|own| &own.fields).for_each(|field| field.walk(visit));
    }
}

impl Constructor {
    pub(crate) fn holds_data(&self) -> bool {
        let mut found = false;
        self.fields.iter().for_each(|field| field.walk(&mut |part| found |= matches!(part, Field::Data(..))));
        found
    }
}

impl Field {
    fn read(store: &Store, ty: Type, parameters: &[Type]) -> Option<Self> {
        let part = |part| deep(|| Self::read(store, part, parameters));
        let formed = |former, first, second| Some(Self::Formed(former, Box::new([part(first)?, part(second)?])));
        match store.type_node(ty) {
            _ if ty == Type::BOOL => Some(Self::Base(Ty::Bool)),
            TypeNode::Unit => Some(Self::Base(Ty::Unit)),
            TypeNode::Nat => Some(Self::Base(Ty::Nat)),
            TypeNode::Product(first, second) => formed(Former::Product, first, second),
            TypeNode::Sum(first, second) => formed(Former::Sum, first, second),
            TypeNode::Data(data, _) => {
                Some(Self::Data(data, store.arguments(ty)?.1.into_iter().map(part).collect::<Option<_>>()?))
            }
            _ => parameters.iter().position(|&own| own == ty).map(Self::Parameter),
        }
    }

    fn walk(&self, visit: &mut impl FnMut(&Self)) {
        visit(self);
        let parts = match self {
            Self::Formed(_, parts) => &parts[..],
            Self::Data(_, arguments) => arguments,
            _ => &[],
        };
        parts.iter().for_each(|part| deep(|| part.walk(visit)));
    }
}

impl Ty {
    /// The smallest value of a type that has no abstract type in it, or `diverge` if it has no finite one.
    pub(crate) fn least_value(&self) -> Term {
        self.least_outside(&mut Vec::new()).unwrap_or_else(|| Form::Diverge.leaf())
    }

    /// What a jump to the end of a program of this type gives. It is not the least value, so that it shows.
    pub(crate) fn exit_value(&self) -> Term {
        match self {
            Ty::Bool => Form::Bool(false).leaf(),
            Ty::Nat => Form::Number(9_u32.into()).leaf(),
            _ => self.least_value(),
        }
    }

    /// One that holds no value of an `outer` type.
    fn least_outside(&self, outer: &mut Vec<Ty>) -> Option<Term> {
        let mut part = |position: usize| deep(|| self.parts()[position].ty.least_outside(outer));
        Some(match self {
            Ty::Unit | Ty::Abstract(..) => Form::Unit.leaf(),
            Ty::Bool => Form::Bool(true).leaf(),
            Ty::Nat => Form::Number(Default::default()).leaf(),
            Ty::Formed(Former::Function, _) => Form::Lambda.binding(&["x"], [part(1)?]),
            Ty::Formed(Former::Product, _) => Form::Pair.of([part(0)?, part(1)?]),
            Ty::Formed(Former::Sum, _) => [Side::First, Side::Second]
                .into_iter()
                .find_map(|side| Some(Form::Inject(side).of([part(side as usize)?])))?,
            Ty::Data(_) if outer.len() == MAX_LEAST_DEPTH || outer.contains(self) => return None,
            Ty::Data(applied) => {
                let (data, arguments) = &**applied;
                let mut order = Vec::from_iter(0..data.constructors.len());
                order.sort_by_key(|&index| {
                    (data.constructors[index].holds_data(), data.constructors[index].fields.len())
                });
                outer.push(self.clone());
                let found = order.into_iter().take(MAX_LEAST_DEPTH).find_map(|index| {
                    let fields = data.fields(index, arguments, Passing::Value, Effects::NONE);
                    let fields: Option<Vec<Term>> = fields.iter().map(|field| field.ty.least_outside(outer)).collect();
                    Some(Form::Construct(data.clone(), index as u32).of(fields?))
                });
                outer.pop();
                found?
            }
        })
    }
}

impl Deref for DataType {
    type Target = Declared;

    fn deref(&self) -> &Declared {
        &self.all[self.position as usize]
    }
}

impl PartialEq for DataType {
    fn eq(&self, other: &Self) -> bool {
        self.id == other.id
    }
}

impl Eq for DataType {}

impl std::fmt::Debug for DataType {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter.write_str(self.name.as_str())
    }
}
