//! Finding an order of parameters in which a group of definitions descends. The kernel checks it.

use super::recursion::Written;
use crate::elaborate::resolve::draft::refused;
use crate::kernel::{MetaRange, RecursiveCall, Store, Term};
use crate::syntax::{Diagnostic, Span};
use std::cmp::Ordering;

/// How many choices of a parameter are tried for one group.
const MAX_CHOICES: usize = 200_000;

/// For each definition, the components of its parameters, most significant first. `sites` has the place of each call.
pub(super) fn orders(
    store: &Store,
    functions: MetaRange,
    group: &[Written],
    bodies: &[Term],
    sites: &[(Term, Span)],
) -> Result<Vec<Vec<usize>>, Diagnostic> {
    let mut calls = Vec::new();
    for (caller, &body) in bodies.iter().enumerate() {
        calls.extend(
            store
                .recursive_calls(functions, caller, body)
                .map_err(|refusal| refused(group[caller].name.span, refusal))?,
        );
    }
    let (mut orders, mut budget) = (vec![Vec::new(); group.len()], MAX_CHOICES);
    while !calls.is_empty() {
        let mut level = Vec::new();
        if !choose_level(&calls, group.len(), &mut level, &mut budget) {
            return Err(no_descent(&calls, group, sites));
        }
        calls.retain(|call| call.compare(level[call.caller], level[call.callee]) != Some(Ordering::Less));
        orders.iter_mut().zip(level).for_each(|(order, component)| order.push(component));
    }
    Ok(orders)
}

/// Extends `level` to a component for each definition, so that no call makes it larger and some call makes it smaller.
fn choose_level(calls: &[RecursiveCall], count: usize, level: &mut Vec<usize>, budget: &mut usize) -> bool {
    let size =
        |call: &RecursiveCall, level: &[usize]| Some(call.compare(*level.get(call.caller)?, *level.get(call.callee)?));
    if level.len() == count {
        return calls.iter().any(|call| size(call, level) == Some(Some(Ordering::Less)));
    }
    let width = |call: &RecursiveCall| match level.len() {
        next if next == call.callee => call.sizes.len(),
        next if next == call.caller => call.sizes.first().map_or(0, Vec::len),
        _ => 1,
    };
    (0..calls.iter().map(width).max().unwrap_or(1)).any(|component| {
        *budget = budget.saturating_sub(1);
        level.push(component);
        let is_found = *budget > 0
            && calls.iter().all(|call| size(call, level) != Some(None))
            && crate::stack::deep(|| choose_level(calls, count, level, budget));
        level.truncate(level.len() - usize::from(!is_found));
        is_found
    })
}

fn no_descent(calls: &[RecursiveCall], group: &[Written], sites: &[(Term, Span)]) -> Diagnostic {
    let is_level = |call: &&RecursiveCall| !call.sizes.iter().flatten().any(|&size| size == Some(Ordering::Less));
    let (call, reason) = match calls.iter().find(is_level) {
        Some(call) => (call, "none of its arguments is smaller than a parameter"),
        None => (&calls[0], "no one order of the parameters gets smaller in it and in all the other calls"),
    };
    let caller = group[call.caller].name;
    let span = sites.iter().find(|&&(term, _)| term == call.term).map_or(caller.span, |&(_, span)| span);
    let error =
        Diagnostic::new(span, format!("this call to `{}` does not descend: {reason}", group[call.callee].name.name));
    error.related(caller.span, "a definition that might not end could prove anything").help(
        "an argument is smaller if a pattern on a parameter binds it below a constructor, or as the `m` of `m + 1`; \
         what a thunk or a function gives is not",
    )
}
