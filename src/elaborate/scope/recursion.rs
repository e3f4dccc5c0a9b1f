//! `def rec`. While a group is elaborated, a metavariable with holes stands for each of its definitions.

use super::constants::fixed_types;
use super::data::recursive_groups;
use super::general::general;
use super::termination::orders;
use super::written_type::collect_abstract;
use super::{Def, DefRole};
use crate::elaborate::build::Builder;
use crate::elaborate::effects::Grader;
use crate::elaborate::resolve::draft::{Draft, Signature, refused};
use crate::elaborate::resolve::unification::Shape;
use crate::elaborate::{Errors, Scope, View};
use crate::kernel::{Law, Op, Recursion, Refusal, Store, Term, Type};
use crate::syntax::{self, Binder, Decl, DeclKind, Diagnostic, Expr, Ident, Namespace, Param, Role};
use std::sync::Arc;

pub(super) struct Written<'a> {
    pub(super) name: Ident,
    pub(super) params: &'a [Param],
    ty: &'a syntax::Type,
    body: &'a Expr,
}

impl Scope {
    pub(super) fn declare_recursive(
        &mut self,
        store: &mut Store,
        position: usize,
        neighbours: &[Decl],
        errors: &mut Errors,
    ) -> Vec<Diagnostic> {
        let mut warnings = Vec::new();
        for group in recursive_groups(neighbours, Namespace::Term) {
            let own = |at: usize| match &neighbours[at].kind {
                DeclKind::Def { name, params, ty, body, .. } => Some(Written { name: *name, params, ty, body }),
                _ => None,
            };
            let group: Vec<Written> = group.into_iter().filter_map(own).collect();
            let defined = self.at(position + 1).recursive_group(store, &group, &mut warnings);
            let mut defined = defined.map_err(|found| errors.extend(found)).unwrap_or_default().into_iter();
            for written in &group {
                let (def, equation) = defined.next().unzip();
                self.equations.extend(equation.flatten().map(|equation| (position, Arc::new(equation))));
                errors.extend(self.defs.declare(position, written.name, def.map(Arc::new)).err());
            }
        }
        warnings
    }
}

impl View<'_> {
    fn recursive_group(
        self,
        store: &mut Store,
        group: &[Written],
        warnings: &mut Vec<Diagnostic>,
    ) -> Result<Vec<(Def, Option<Law>)>, Errors> {
        let mut draft = Draft::new(store, self);
        let binder = |own: &Written| Binder::variable(Role::Term, own.name, own.params.to_vec(), Some(own.ty.clone()));
        let signatures = draft.variables(&group.iter().map(binder).collect::<Vec<_>>());
        draft.finish_resolving()?;
        let (functions, mut drafts) = (draft.names.clone(), Vec::new());
        for (position, own) in group.iter().enumerate() {
            let (locals, shape) = (draft.parameters(own.params), Shape::Known(draft.signatures[position].ty.skeleton));
            drafts.push((locals, draft.fitting(own.body, shape, "the body")));
            draft.names.clone_from(&functions);
        }
        draft.finish_resolving()?;
        warnings.append(&mut draft.warnings);
        let graded = Grader::new(draft).and_then(|mut grader| {
            for (position, (locals, node)) in drafts.iter().enumerate() {
                locals.iter().try_for_each(|&local| grader.assume_local(local).map(drop))?;
                grader.ascribe(*node, &grader.draft.signatures[position].ty.clone())?;
            }
            grader.solve().map(|()| grader)
        });
        let mut builder = Builder::new(graded.map_err(|error| vec![*error])?);
        builder.notes_calls = true;
        let functions = builder.declare(signatures, Vec::new());
        let bodies = drafts
            .iter()
            .map(|(locals, node)| builder.term(*node, locals))
            .collect::<Result<Vec<Term>, _>>()
            .map_err(|error| vec![error])?;
        let Draft { store, abstracts, signatures, sites, .. } = builder.grader.draft;
        let def = |store: &Store, signature: Signature, types: &[Type], body: Term, role: DefRole| {
            let mut quantified = Vec::new();
            signature
                .holes
                .iter()
                .chain([&signature.ty])
                .for_each(|part| collect_abstract(store, part.skeleton, &mut quantified));
            quantified.retain(|ty| types.contains(ty));
            let hidden = abstracts.iter().copied().filter(|ty| !quantified.contains(ty)).collect();
            let (params, ty, language) = (signature.holes, signature.ty, self.language().top());
            Def { params, ty, quantified, hidden, body, language, home: None, role }
        };
        let constants = bodies.iter().map(|&body| store.last_constant(body)).max().unwrap_or(0);
        let fixed = fixed_types(store, &store.constants()[..constants.into()]);
        let types: Vec<Type> = abstracts.iter().copied().filter(|ty| !fixed.contains(ty)).collect();
        let orders = match orders(store, functions, group, &bodies, &sites) {
            Ok(orders) => orders,
            Err(error) => {
                let bodies =
                    general(store, self.language(), functions, group, &bodies, error).map_err(|error| vec![error])?;
                let own = |(signature, body)| (def(store, signature, &types, body, DefRole::General), None);
                return Ok(signatures.into_iter().zip(bodies).map(own).collect());
            }
        };
        let recursion = |((own, body), order): ((&Written, Term), Vec<usize>)| Recursion {
            parameters: own.params.iter().map(|param| param.name.name).collect(),
            body,
            order,
        };
        let recursions: Vec<Recursion> = group.iter().zip(bodies).zip(orders).map(recursion).collect();
        let defined = store.define(functions, &types, &recursions).and_then(|equations| {
            let own = |(signature, equation): (Signature, Law)| {
                let body = own_call(store, &equation)?;
                Ok((def(store, signature, &types, body, DefRole::Recursive), Some(equation)))
            };
            signatures.into_iter().zip(equations).map(own).collect()
        });
        defined.map_err(|refusal| vec![refused(group[0].name.span, refusal)])
    }
}

/// The left side of the equation, with a bound variable for each argument.
fn own_call(store: &mut Store, equation: &Law) -> Result<Term, Refusal> {
    let (op, arguments) = store.open(equation.left);
    let variable = |(&argument, index): (&Term, u32)| store.make(Op::Var(index, store.type_of(argument)), &[]);
    let variables =
        arguments.iter().zip((0..arguments.len() as u32).rev()).map(variable).collect::<Result<Vec<_>, _>>()?;
    store.make(op, &variables)
}
