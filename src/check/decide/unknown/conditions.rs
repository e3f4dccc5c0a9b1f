//! Saying why a principle that looks as if it should apply does not.

use crate::check::decide::claim::ElaboratedClaim;
use crate::elaborate::{ShippedLaw, shipped, show_type};
use crate::kernel::{Abstract, Class, Effects, Op, Relation, Store, Term, TypeNode};
use crate::prove::contains;
use crate::syntax::Reason;

const MAX_NOTES: usize = 4;

/// Only this many of a claim's bindings are looked at.
const MAX_SITES: usize = 200;

impl ElaboratedClaim<'_> {
    /// Notes each binding in the step that a principle would rewrite but for its condition.
    pub(in crate::check::decide) fn explain_conditions(&mut self, index: usize) {
        let (step, reason) = (&self.claim.steps[index], &self.written.steps[index].reason);
        let cited = reason.cited();
        let sites =
            self.claim.sites.iter().filter(|(_, span)| step.span.start <= span.start && span.end <= step.span.end);
        for &(site, span) in sites.take(MAX_SITES) {
            let other_side = if span.end <= self.left_end(index) { step.right } else { step.left };
            for family in ["name_need", "need_value", "discard", "copy", "swap"] {
                let is_cited = cited.iter().any(|name| name.name.as_str() == family);
                let is_open = step.relation != Relation::Equal && !matches!(reason, Reason::By(_));
                let is_relevant = has_shape(&mut self.store, family, site)
                    && (is_cited || (is_open && is_likely(&mut self.store, family, site, other_side)));
                let variants = shipped().laws.iter().filter(|law| is_relevant && law.family.as_str() == family);
                let faults: Option<Vec<String>> = variants.map(|law| self.fault(law, site)).collect();
                if let Some(fault) = faults.and_then(|mut faults| faults.pop())
                    && self.report.notes.len() < MAX_NOTES
                {
                    let note = (span, format!("`{family}` does not apply: {fault}"));
                    self.report.notes.extend((!self.report.notes.contains(&note)).then_some(note));
                }
            }
        }
    }

    fn left_end(&self, index: usize) -> u32 {
        index.checked_sub(1).map_or(&self.written.first, |before| &self.written.steps[before].term).span().end
    }

    /// What is wrong with the computations that `site` binds, as the law's metavariables without holes.
    fn fault(&self, law: &ShippedLaw, site: Term) -> Option<String> {
        let store = &self.store;
        let next = store.children(site)[1];
        let bound = [Some(store.children(site)[0]), (law.family.as_str() == "swap").then(|| store.children(next)[0])];
        let subjects = ["this computation", "the computation after this one"];
        law.law.variables.iter().zip(bound).zip(subjects).find_map(|((variable, computation), subject)| {
            let TypeNode::Returner(allowed, stated) = store.type_node(store.meta(variable).ty) else { return None };
            let TypeNode::Returner(effects, result) = store.type_node(store.type_of(computation?)) else { return None };
            let extra: Vec<String> = effects.without(allowed).names().map(verb).collect();
            let bound = match store.type_node(stated) {
                TypeNode::Abstract(Abstract { class: Class::Value(bound), .. }) => bound,
                _ => Effects::ALL,
            };
            if !extra.is_empty() {
                return Some(format!("{subject} may {}", extra.join(" or ")));
            }
            let result_type = || show_type(store, &self.declaration.view().language().algebra, result);
            (!store.mentions(result).within(bound)).then(|| format!("its result type `{}` is not quiet", result_type()))
        })
    }
}

fn verb(effect: &str) -> String {
    match effect {
        "diveff" => "`diverge`".into(),
        "error" => "raise an `error`".into(),
        "control" => "jump, with `control`".into(),
        _ => format!("`{effect}`"),
    }
}

/// Whether the principle's left side matches, conditions aside.
fn has_shape(store: &mut Store, family: &str, site: Term) -> bool {
    let (op, [bound, rest]) = (store.op(site), [0, 1].map(|position| store.children(site)[position]));
    let uses_result = |store: &Store, term: Term| store.lookup(store.free(term), 0).is_some();
    match family {
        "name_need" | "need_value" => op == Op::Need && uses_result(store, rest),
        "discard" => op == Op::To && !uses_result(store, rest),
        "copy" => op == Op::To && contains(store, rest, bound, 1),
        _ => op == Op::To && store.op(rest) == Op::To && !uses_result(store, store.children(rest)[0]),
    }
}

/// Whether the other side looks like what the principle would give.
fn is_likely(store: &mut Store, family: &str, site: Term, other_side: Term) -> bool {
    let [bound, rest] = [0, 1].map(|position| store.children(site)[position]);
    let starts_with =
        |store: &Store, first: Term| store.op(other_side) == Op::To && store.children(other_side)[0] == first;
    match family {
        "name_need" => !store.has_need(other_side) && !starts_with(store, bound),
        "need_value" => !store.has_need(other_side) && starts_with(store, bound),
        "discard" => store.reach(store.free(bound)) == 0 && !contains(store, other_side, bound, 0),
        "copy" => starts_with(store, bound) && !contains(store, store.children(other_side)[1], bound, 1),
        _ => starts_with(store, store.children(rest)[0]) && !starts_with(store, bound) && !store.has_need(site),
    }
}
