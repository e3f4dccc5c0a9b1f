//! `data` declarations.

use super::written_type::{Declared, TypeReader};
use super::{Def, DefRole};
use crate::elaborate::resolve::binders::bound_twice;
use crate::elaborate::resolve::draft::refused;
use crate::elaborate::{Errors, Scope, View, show_type};
use crate::kernel::{
    Abstract, Class, Constructor, DataId, Effects, Op, Profile, Refusal, Sort, Store, Type, TypeNode, Usage,
};
use crate::name::Name;
use crate::syntax::{self, Decl, DeclKind, Diagnostic, Namespace};
use petgraph::graph::DiGraph;
use rustc_hash::FxHashMap;
use std::sync::Arc;

const MAX_CONSTRUCTORS: usize = 1_000;
pub(in crate::elaborate) const MAX_FIELDS: usize = 64;

/// A declaration whose fields have been read.
struct Read {
    data: DataId,
    /// For each constructor.
    fields: Vec<Vec<Declared>>,
    constructors: Vec<Constructor>,
}

/// The positions of the declarations that mention each other, each such group after those that it mentions.
pub(crate) fn recursive_groups(neighbours: &[Decl], namespace: Namespace) -> Vec<Vec<usize>> {
    let mut graph = DiGraph::<(), ()>::new();
    let nodes: Vec<_> = neighbours.iter().map(|_| graph.add_node(())).collect();
    let names: FxHashMap<Name, _> =
        neighbours.iter().map(|decl| syntax::declared(decl)[0].1.name).zip(&nodes).collect();
    for (decl, &node) in neighbours.iter().zip(&nodes) {
        syntax::mentions(decl, &mut |mention| {
            let is_free = mention.namespace == namespace && mention.bound_at.is_none();
            names.get(&mention.name.name).filter(|_| is_free).inspect(|&&&used| _ = graph.add_edge(node, used, ()));
        });
    }
    let mut groups = petgraph::algo::kosaraju_scc(&graph);
    // Where each mentions only earlier ones, they keep their order.
    if graph.edge_indices().filter_map(|edge| graph.edge_endpoints(edge)).all(|(from, to)| to <= from) {
        groups.sort();
    }
    let positions = |group: Vec<petgraph::graph::NodeIndex>| {
        let mut positions: Vec<usize> = group.into_iter().map(|node| node.index()).collect();
        positions.sort_unstable();
        positions
    };
    groups.into_iter().map(positions).collect()
}

impl Scope {
    pub(super) fn declare_data(
        &mut self,
        store: &mut Store,
        position: usize,
        neighbours: &[Decl],
        errors: &mut Errors,
    ) {
        self.has_data = true;
        for group in recursive_groups(neighbours, Namespace::Type) {
            let own = |at: usize| if let DeclKind::Data(data) = &neighbours[at].kind { Some(data) } else { None };
            let group: Vec<&syntax::Data> = group.into_iter().filter_map(own).collect();
            let read = self.at(position + 1).data_group(store, &group).map_err(|found| errors.extend(found)).ok();
            for (at, written) in group.iter().enumerate() {
                let own = read.as_ref().and_then(|read| self.at(position).names_of(store, &read[at], written).ok());
                let (ty, mut constructors) = own.map_or((None, Vec::new()), |(ty, all)| (Some(Arc::new(ty)), all));
                errors.extend(self.types.declare(position, written.name, ty).err());
                constructors.reverse();
                for &(name, _) in &written.constructors {
                    errors.extend(self.defs.declare(position, name, constructors.pop().map(Arc::new)).err());
                }
            }
        }
    }
}

impl View<'_> {
    /// How a type uses its parameters shapes the types of its own fields, so they are read until that is settled.
    fn data_group(self, store: &mut Store, group: &[&syntax::Data]) -> Result<Vec<Read>, Errors> {
        let parameters = group
            .iter()
            .map(|data| parameters(store, data))
            .collect::<Result<Vec<_>, _>>()
            .map_err(|error| vec![error])?;
        let least = |own: &Vec<Type>| Profile {
            usages: vec![Usage::default(); own.len()],
            is_ground: true,
            mentions: Effects::NONE,
            written: Effects::NONE,
        };
        let mut profiles: Vec<Profile> = parameters.iter().map(least).collect();
        loop {
            let declare = |at: usize| {
                (
                    group[at].name.name,
                    store.declare_data(group[at].name.name, parameters[at].clone(), profiles[at].clone()),
                )
            };
            let names: Vec<(Name, DataId)> = (0..group.len()).map(declare).collect();
            let read = group.iter().zip(&names).map(|(written, &(_, data))| self.fields(store, written, data, &names));
            let read = read.collect::<Result<Vec<Read>, _>>()?;
            let found: Vec<Profile> = read
                .iter()
                .zip(&parameters)
                .map(|(own, parameters)| store.profile(parameters, &own.constructors))
                .collect();
            if std::mem::replace(&mut profiles, found) != profiles {
                continue;
            }
            group
                .iter()
                .zip(&read)
                .try_for_each(|(written, own)| self.check_fields(store, written, own, &names))
                .map_err(|error| vec![error])?;
            let defined = store.define_data(read.iter().map(|own| (own.data, own.constructors.clone())).collect());
            return defined.map(|()| read).map_err(|refusal| vec![refused(group[0].name.span, refusal)]);
        }
    }

    fn fields(
        self,
        store: &mut Store,
        written: &syntax::Data,
        data: DataId,
        group: &[(Name, DataId)],
    ) -> Result<Read, Errors> {
        let local: Vec<(Name, Type)> =
            written.parameters.iter().map(|own| own.name).zip(store.data(data).parameters.clone()).collect();
        let (reader, algebra) = (TypeReader { view: self, local: &local, group }, &self.language().algebra);
        let mut read = Read { data, fields: Vec::new(), constructors: Vec::new() };
        for (name, fields) in &written.constructors {
            let declared = fields
                .iter()
                .map(|field| reader.read(store, field, Some(Sort::Value)))
                .collect::<Result<Vec<_>, _>>()?;
            let fields = declared.iter().map(|field| field.to_core(store, algebra)).collect::<Result<_, _>>();
            read.constructors.push(Constructor {
                name: name.name,
                fields: fields.map_err(|refusal| vec![refused(name.span, refusal)])?,
            });
            read.fields.push(declared);
        }
        Ok(read)
    }

    /// Says why, where the kernel would only refuse.
    fn check_fields(
        self,
        store: &Store,
        written: &syntax::Data,
        read: &Read,
        group: &[(Name, DataId)],
    ) -> Result<(), Diagnostic> {
        let (algebra, name) = (&self.language().algebra, written.name.name);
        for field in read.fields.iter().flatten() {
            let error = |message: String| Diagnostic::new(field.span, message);
            let mut variables = Vec::new();
            super::written_type::collect_abstract(store, field.skeleton, &mut variables);
            if let Some(&other) = variables.iter().find(|ty| !store.data(read.data).parameters.contains(ty)) {
                let other = show_type(store, algebra, other);
                let error = error(format!(
                    "`{other}` is no parameter of `{name}`: a field of an abstract type would cast any type to any other"
                ));
                return Err(error.help(format!("make it one, as in `data {name} {other} = …`")));
            }
            let is_own =
                |data: DataId| move |ty: Type| matches!(store.type_node(ty), TypeNode::Data(found, _) if found == data);
            if let Some((own, _)) =
                group.iter().find(|&&(_, data)| store.usage(field.skeleton, &is_own(data)).is_not_strict)
            {
                let error =
                    error(format!("`{own}` is not strictly positive here, so a program could loop with no `diveff`"));
                return Err(error.help("a type cannot stand in its own fields to the left of an arrow, under `stk`, or as an argument that another data type uses so"));
            }
            if !field.grades.iter().all(|&grade| algebra.is_exact(grade)) {
                return Err(error("a field cannot have a grade that says more than which operations may run".into()));
            }
        }
        Ok(())
    }

    /// What the type's name means, and each constructor's.
    fn names_of(self, store: &mut Store, read: &Read, written: &syntax::Data) -> Result<(Declared, Vec<Def>), Refusal> {
        let (data, quantified) = (read.data, store.data(read.data).parameters.clone());
        let ty = Declared::plain(store.data_type(data, &quantified)?, written.name.span);
        let constructor = |(index, (params, own)): (usize, (&Vec<Declared>, &Constructor))| {
            let fields = own
                .fields
                .iter()
                .zip((0..own.fields.len() as u32).rev())
                .map(|(&ty, index)| store.make(Op::Var(index, ty), &[]));
            let fields = fields.collect::<Result<Vec<_>, _>>()?;
            let (body, language) = (store.constructed(ty.skeleton, index, &fields)?, self.language().top());
            let (params, ty, quantified, role) =
                (params.clone(), ty.clone(), quantified.clone(), DefRole::Constructor(data, index));
            Ok(Def { params, ty, quantified, hidden: Vec::new(), body, language, home: None, role })
        };
        let constructors =
            read.fields.iter().zip(&read.constructors).enumerate().map(constructor).collect::<Result<_, Refusal>>()?;
        Ok((Declared { awaits_arguments: Some(data).filter(|_| !quantified.is_empty()), ..ty }, constructors))
    }
}

fn parameters(store: &mut Store, data: &syntax::Data) -> Result<Vec<Type>, Diagnostic> {
    let widest = data.constructors.iter().map(|(_, fields)| fields.len()).chain([data.parameters.len()]).max();
    if data.constructors.len() > MAX_CONSTRUCTORS || widest > Some(MAX_FIELDS) {
        let limits = format!("{MAX_CONSTRUCTORS} constructors, and {MAX_FIELDS} parameters or fields");
        return Err(Diagnostic::new(data.name.span, format!("this is past the limit of {limits}")));
    }
    let parameter = |(at, &name): (usize, &syntax::Ident)| {
        if let Some(earlier) = data.parameters[..at].iter().find(|earlier| earlier.name == name.name) {
            return Err(bound_twice(name, earlier.span));
        }
        let variable = TypeNode::Abstract(Abstract { name: name.name, class: Class::Ground });
        store.make_type(variable).map_err(|refusal| refused(name.span, refusal))
    };
    data.parameters.iter().enumerate().map(parameter).collect()
}
