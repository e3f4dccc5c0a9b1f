//! A claim in words: what it ranges over, and what it does not.

use crate::elaborate::{self, View, constants_in, fixed_types};
use crate::kernel::{Class, Effects, Sort, Store, TypeNode};
use crate::name::Name;
use crate::syntax::{self, Binder, Claim, Ident, Param, Role, TypeKind, print_type};

/// Of a claim in ECBPV, and what it elaborates to.
pub(super) fn in_words(store: &Store, view: View, written: &Claim, claim: &elaborate::Claim) -> Vec<String> {
    let law = &claim.law;
    let mut words = Vec::new();
    for &ty in &law.types {
        let TypeNode::Abstract(declared) = store.type_node(ty) else { continue };
        let class = match declared.class {
            Class::Ground => "ground",
            Class::Value(bound) if store.top().within(bound) => "value",
            Class::Value(bound) if bound.within(Effects::DIVERGE) => "quiet",
            Class::Value(_) => "quiet<error>",
            Class::Computation(_) => "computation",
        };
        words.push(format!("for every {class} type `{}`", declared.name));
    }
    let constants = constants_in(store, elaborate::all_sides(law));
    for ty in fixed_types(store, &view.constants()).into_iter().filter(|_| law.constants > 0) {
        let is_used = law
            .variables
            .iter()
            .chain(constants.iter().copied())
            .flat_map(|meta| store.meta(meta).types())
            .any(|own| store.has_any(own, &[ty]));
        if let (TypeNode::Abstract(declared), true) = (store.type_node(ty), is_used) {
            words.push(format!("for the one type `{}`, which a constant fixes", declared.name));
        }
    }
    let noun = |role: Role, name: Name| {
        let own = law.variables.iter().map(|meta| store.meta(meta)).find(|meta| meta.name == name);
        match role {
            Role::Term if own.is_some_and(|meta| store.sort(meta.ty) == Sort::Computation) => "computation",
            Role::Term => "value",
            _ => noun_of(role),
        }
    };
    let whole = Claim { binders: claim.binders(store, view, written), ..written.clone() };
    words.extend(of_binders(&whole, "stack", &noun));
    words
}

pub(super) fn source_in_words(written: &Claim, is_by_value: bool) -> Vec<String> {
    let variable = if is_by_value { "value" } else { "variable" };
    let noun = |role: Role, _| if role == Role::Term { variable } else { noun_of(role) };
    let mut words = of_binders(written, "evaluation context", &noun);
    let is_plain = |(role, (_, params), ty): &Variable| {
        *role == Role::Term && params.is_empty() && !matches!(ty.map(|ty| ty.kind()), Some(TypeKind::Linear(..)))
    };
    let plain: Vec<String> =
        variables(written).filter(is_plain).map(|(_, (name, _), _)| format!("`{}`", name.name)).collect();
    if !plain.is_empty() {
        words.push(format!("not for any expression in place of {}: that is bound with `expr`", plain.join(", ")));
    }
    words
}

type Variable<'a> = (Role, &'a (Ident, Vec<Param>), Option<&'a syntax::Type>);

fn variables(claim: &Claim) -> impl Iterator<Item = Variable<'_>> {
    claim.binders.iter().flat_map(|binder| {
        let Binder::Variables { role, names, ty, .. } = binder else { return Vec::new() };
        names.iter().map(|name| (*role, name, ty.as_ref())).collect()
    })
}

fn of_binders(claim: &Claim, stack: &str, noun: &dyn Fn(Role, Name) -> &'static str) -> Vec<String> {
    let mut words = Vec::new();
    for (role, (Ident { name, .. }, params), ty) in variables(claim) {
        let holes: Vec<String> =
            params.iter().map(|param| format!("`{} : {}`", param.name.name, print_type(&param.ty))).collect();
        let holes =
            if holes.is_empty() { String::new() } else { format!(", which may mention {}", holes.join(" and ")) };
        words.push(match ty {
            Some(ty) if let TypeKind::Linear(takes, gives) = ty.kind() => {
                format!("for every {stack} `{name}` from `{}` to `{}`", print_type(takes), print_type(gives))
            }
            Some(ty) => format!("for every {} `{name} : {}`{holes}", noun(role, *name), print_type(ty)),
            None => format!("for every {} `{name}`", noun(role, *name)),
        });
    }
    let hypotheses = claim
        .binders
        .iter()
        .filter_map(|binder| if let Binder::Given { name, .. } = binder { Some(name.name) } else { None });
    words.extend(hypotheses.map(|name| format!("provided that `{name}` holds")));
    for (variable, hidden) in syntax::out_of_reach(claim) {
        let hidden: Vec<String> = hidden.iter().map(|name| format!("`{name}`")).collect();
        words.push(format!("`{variable}` cannot mention {}", hidden.join(" or ")));
    }
    words
}

fn noun_of(role: Role) -> &'static str {
    match role {
        Role::Term | Role::Expr => "expression",
        Role::Need => "need variable",
        Role::Cell => "storage cell",
        Role::Line => "line",
        Role::Error => "error",
        Role::Numeral => "numeral",
        Role::Total => "sum of the numerals",
        Role::Spelling => "spelling of the lines",
    }
}
