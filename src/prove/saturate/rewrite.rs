//! Laws as egg rewrites. The searcher matches a side's formers. The applier picks a concrete term for the match,
//! rewrites it outside the graph, where scope and types are checked, and joins the two.

use super::language::{Graph, Node, Terms, join};
use crate::kernel::{Children, Law, MetaId, MetaKind, Op, Origin, Sort, Store, Term, Type};
use crate::prove::budget::Search;
use crate::prove::compare::variants::Variant;
use crate::prove::derivation::part::Part as _;
use crate::prove::derivation::rewrite::Direction;
use crate::prove::derivation::rules::RewriteRule;
use crate::prove::matching::{distinct_variables, occurs};
use crate::stack::deep;
use egg::{Applier, Id, PatternAst, Rewrite, SearchMatches, Searcher, Subst, Symbol, Var};
use std::sync::Arc;

/// A larger side is left to the direct comparison of a step's two terms.
const MAX_PATTERN_SIZE: u32 = 2_000;

/// The clock is read once in this many nodes of a search.
const NODES_BETWEEN_LOOKS: usize = 4_096;

#[derive(Clone)]
pub(super) enum Action<'a> {
    Rewrite(RewriteRule<'a>, Direction),
    /// With this term for the law's first variable, which the matched side lacks.
    Seeded(RewriteRule<'a>, Direction, Term),
    Variant(Variant<'a>),
}

pub(super) struct Compiled<'p, 'a> {
    pub(super) rewrite: Rewrite<Node, Terms<'p, 'a>>,
    /// Whether it makes terms larger, and so could fill the graph.
    pub(super) expands: bool,
}

/// One node of a side, in preorder. Its egg variable has its position, and is bound to its class.
struct Part {
    kind: Kind,
    children: Vec<usize>,
}

enum Kind {
    /// This former, whatever its annotation.
    Former(Op),
    Any,
    /// The same class as the part at this position.
    Same(usize),
}

#[derive(Clone)]
struct Side {
    parts: Arc<Vec<Part>>,
    action: usize,
}

/// Absent if the side that would be matched does not determine the other.
pub(super) fn compile<'p, 'a>(store: &Store, index: usize, action: &Action<'a>) -> Option<Compiled<'p, 'a>> {
    let (law, from, to) = match action {
        Action::Rewrite(rule, direction) | Action::Seeded(rule, direction, _) => {
            let (from, to) = direction.of(rule.statement().left, rule.statement().right);
            (rule.statement(), from, to)
        }
        Action::Variant(variant) => (&*variant.law, variant.law.left, variant.law.right),
    };
    let given = law.variables.get(0).filter(|_| matches!(action, Action::Seeded(..)));
    if store.size(from) > MAX_PATTERN_SIZE || !determines(store, law, from, to, given) {
        return None;
    }
    let mut parts = Vec::new();
    flatten(store, law, from, 0, &mut parts, &mut Vec::new());
    let is_bare = matches!(parts[0].kind, Kind::Any);
    let expands = if given.is_some() {
        true
    } else if is_bare {
        store.size(to) > 1
    } else {
        store.size(to) > store.size(from) + 1 && formers(store, law, to) > formers(store, law, from)
    };
    let side = Side { parts: Arc::new(parts), action: index };
    Some(Compiled { rewrite: Rewrite::new("law", side.clone(), side).ok()?, expands })
}

/// Whether matching `from` finds every metavariable of `to` but the one that is `given`.
fn determines(store: &Store, law: &Law, from: Term, to: Term, given: Option<MetaId>) -> bool {
    let mut found: Vec<MetaId> =
        law.variables.iter().filter(|&meta| store.meta(meta).kind == MetaKind::Total).chain(given).collect();
    loop {
        let (known, mut pending) = (found.len(), vec![from]);
        while let Some(pattern) = pending.pop() {
            let Some(meta) = own_meta(store, law, pattern) else {
                pending.extend(store.children(pattern));
                continue;
            };
            // The normaliser sees to the shipped laws of stacks, whose sides would match every term.
            if store.is_frame(pattern) && law.origin != Origin::Shipped {
                found.extend((!found.contains(&meta)).then_some(meta));
                pending.extend(store.children(pattern));
            }
            let is_known = |argument: &Term| {
                law.variables.iter().all(|other| found.contains(&other) || !occurs(store, *argument, other))
            };
            if !found.contains(&meta) && store.children(pattern).iter().all(is_known) {
                found.push(meta);
            }
        }
        if found.len() == known {
            return law
                .variables
                .iter()
                .all(|meta| found.contains(&meta) || !(occurs(store, from, meta) || occurs(store, to, meta)));
        }
    }
}

fn own_meta(store: &Store, law: &Law, pattern: Term) -> Option<MetaId> {
    if let Op::Meta(meta) = store.op(pattern) { law.variables.position(meta).map(|_| meta) } else { None }
}

/// How many nodes of a pattern are not metavariables or what fills their holes.
fn formers(store: &Store, law: &Law, pattern: Term) -> u32 {
    if own_meta(store, law, pattern).is_some() || store.size(pattern) > MAX_PATTERN_SIZE {
        return if own_meta(store, law, pattern).is_some() { 0 } else { MAX_PATTERN_SIZE };
    }
    1 + store.children(pattern).iter().map(|&child| deep(|| formers(store, law, child))).sum::<u32>()
}

fn flatten(
    store: &Store,
    law: &Law,
    pattern: Term,
    depth: u32,
    parts: &mut Vec<Part>,
    seen: &mut Vec<(Term, u32, usize)>,
) -> usize {
    let (op, position) = (store.op(pattern), parts.len());
    if own_meta(store, law, pattern).is_some() {
        let earlier = seen
            .iter()
            .find(|&&(other, at, _)| (other, at) == (pattern, depth) && distinct_variables(store, pattern).is_some());
        parts
            .push(Part { kind: earlier.map_or(Kind::Any, |&(.., earlier)| Kind::Same(earlier)), children: Vec::new() });
        seen.push((pattern, depth, position));
        return position;
    }
    parts.push(Part { kind: Kind::Former(unannotated(op)), children: Vec::new() });
    for (at, &child) in store.children(pattern).iter().enumerate() {
        let child = deep(|| flatten(store, law, child, depth + op.binds(at), parts, seen));
        parts[position].children.push(child);
    }
    position
}

fn unannotated(op: Op) -> Op {
    op.annotated(Type::UNIT)
}

impl Side {
    /// Extends a match whose parts before `position` are settled.
    fn extend(&self, graph: &Graph, position: usize, classes: &mut [Id], found: &mut Vec<Subst>, limit: usize) {
        let terms = &graph.analysis;
        let Some(part) = self.parts.get(position) else {
            let mut subst = Subst::with_capacity(classes.len());
            (0..).zip(&*classes).for_each(|(position, &class)| _ = subst.insert(Var::from_u32(position), class));
            return found.push(subst);
        };
        let op = match part.kind {
            Kind::Same(earlier) if classes[earlier] != classes[position] => return,
            Kind::Same(_) | Kind::Any => return deep(|| self.extend(graph, position + 1, classes, found, limit)),
            Kind::Former(op) => op,
        };
        for node in &graph[classes[position]].nodes {
            if found.len() >= limit || terms.allowance.get() == 0 {
                return;
            }
            if unannotated(terms.op(node)) == op {
                let is_late = terms.allowance.get().is_multiple_of(NODES_BETWEEN_LOOKS)
                    && terms.prover.budget.clock.has_run_out();
                terms.allowance.set(if is_late { 0 } else { terms.allowance.get() - 1 });
                part.children.iter().zip(&node.children).for_each(|(&child, &class)| classes[child] = class);
                deep(|| self.extend(graph, position + 1, classes, found, limit));
            }
        }
    }

    /// The term that a match stands for: its own formers, over the representatives of the other classes.
    fn concrete(&self, graph: &mut Graph, position: usize, subst: &Subst) -> Option<Term> {
        let (part, class_of) = (&self.parts[position], |position: usize| subst[Var::from_u32(position as u32)]);
        let Kind::Former(wanted) = part.kind else { return graph.analysis.representative(class_of(position)) };
        let is_match = |node: &&Node| {
            unannotated(graph.analysis.op(node)) == wanted
                && part
                    .children
                    .iter()
                    .zip(&node.children)
                    .all(|(&child, &class)| graph.find(class_of(child)) == graph.find(class))
        };
        let has_one_spelling = wanted.annotation().is_none();
        let op = if has_one_spelling {
            wanted
        } else {
            graph.analysis.op(graph[class_of(position)].nodes.iter().find(is_match)?)
        };
        let children = part
            .children
            .iter()
            .map(|&child| deep(|| self.concrete(graph, child, subst)))
            .collect::<Option<Children>>()?;
        let term = graph.analysis.prover.store_mut().make(op, &children).ok()?;
        graph.analysis.is_lean(term, class_of(position)).then_some(term)
    }

    fn apply(&self, graph: &mut Graph, subst: &Subst) -> Search<()> {
        graph.analysis.prover.spend(self.parts.len())?;
        let Some(term) = self.concrete(graph, 0, subst) else { return Ok(()) };
        let Terms { prover, actions, tried, .. } = &mut graph.analysis;
        if prover.store().sort(prover.store().type_of(term)) == Sort::Label || !tried.insert((self.action, term)) {
            return Ok(());
        }
        let rewriting = match &actions[self.action] {
            Action::Rewrite(rule, direction) => prover.rewrite(*rule, *direction, term, None)?,
            Action::Seeded(rule, direction, seed) => prover.rewrite(*rule, *direction, term, Some(*seed))?,
            Action::Variant(variant) => prover.rewrite_variant(variant, term)?,
        };
        rewriting.map_or(Ok(()), |rewriting| join(graph, term, rewriting))
    }
}

impl<'p, 'a> Searcher<Node, Terms<'p, 'a>> for Side {
    fn search_eclass_with_limit(
        &self,
        graph: &Graph<'p, 'a>,
        eclass: Id,
        limit: usize,
    ) -> Option<SearchMatches<'_, Node>> {
        let mut substs = Vec::new();
        self.extend(
            graph,
            0,
            &mut smallvec::SmallVec::<[Id; 16]>::from_elem(eclass, self.parts.len()),
            &mut substs,
            limit,
        );
        (!substs.is_empty()).then_some(SearchMatches { eclass, substs, ast: None })
    }

    fn vars(&self) -> Vec<Var> {
        (0..self.parts.len() as u32).map(Var::from_u32).collect()
    }
}

impl<'p, 'a> Applier<Node, Terms<'p, 'a>> for Side {
    fn apply_one(
        &self,
        graph: &mut Graph<'p, 'a>,
        eclass: Id,
        subst: &Subst,
        _: Option<&PatternAst<Node>>,
        _: Symbol,
    ) -> Vec<Id> {
        let unions = graph.analysis.facts.len();
        if graph.analysis.stop.is_none() {
            graph.analysis.stop = self.apply(graph, subst).err();
        }
        if graph.analysis.facts.len() > unions { vec![eclass] } else { Vec::new() }
    }
}
