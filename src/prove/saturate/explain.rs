//! egg's explanations as certificates.

use super::language::{Graph, Node};
use crate::kernel::{Children, Term};
use crate::prove::budget::Search;
use crate::prove::derivation::{Proved, Rewriting};
use crate::stack::deep;
use egg::TreeTerm;
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// egg explains by recursion on the host stack, about this much for each node of the graph at worst.
const STACK_FOR_A_NODE: usize = 1_024;

type Tree = Rc<TreeTerm<Node>>;

/// The congruence steps done so far, by address. Flattening an explanation would unfold its sharing.
type Done = FxHashMap<*const TreeTerm<Node>, Option<Rewriting>>;

/// Absent if egg's route rests on assumptions that cannot be made together, or on a variable of some other binder.
pub(super) fn explain(graph: &mut Graph, left: Term, right: Term) -> Proved {
    let stack = STACK_FOR_A_NODE * graph.analysis.terms.len() + (1 << 20);
    stacker::maybe_grow(stack, stack, || {
        let explanation = graph.explain_id_equivalence(graph.analysis.ids[&left], graph.analysis.ids[&right]);
        let rewriting = sequence(graph, left, &explanation.explanation_trees, &mut Done::default())?;
        Ok(rewriting.filter(|&rewriting| !graph.analysis.prover.has_stray_variable(left, rewriting)))
    })
}

/// The first tree is the term `start`, and each later one a step from the one before.
fn sequence(graph: &mut Graph, start: Term, trees: &[Tree], done: &mut Done) -> Proved {
    let (mut rewriting, mut reached) = (Rewriting::at(start), start);
    for tree in &trees[1..] {
        let step = if tree.forward_rule.is_some() || tree.backward_rule.is_some() {
            union(graph, reached, tree)?
        } else {
            deep(|| congruence(graph, reached, tree, done))?
        };
        let Some(step) = step.filter(|&step| graph.analysis.prover.can_follow(rewriting, step)) else {
            return Ok(None);
        };
        (rewriting, reached) = (graph.analysis.prover.then(rewriting, step)?, step.term);
    }
    Ok(Some(rewriting))
}

fn union(graph: &mut Graph, from: Term, tree: &Tree) -> Proved {
    let terms = &mut graph.analysis;
    let children =
        tree.node.children.iter().map(|&child| terms.terms[usize::from(child)]).collect::<Option<Children>>();
    let op = terms.op(&tree.node);
    let Some(to) = children.and_then(|children| terms.prover.store_mut().make(op, &children).ok()) else {
        return Ok(None);
    };
    match (terms.facts.get(&(from, to)), terms.facts.get(&(to, from))) {
        (Some(&rewriting), _) => Ok(Some(rewriting)),
        (None, Some(&rewriting)) => terms.prover.back(to, rewriting).map(Some),
        (None, None) => Ok(None),
    }
}

fn congruence(graph: &mut Graph, from: Term, tree: &Tree, done: &mut Done) -> Proved {
    if let Some(&known) = done.get(&Rc::as_ptr(tree)) {
        return Ok(known);
    }
    let (op, children) = graph.analysis.prover.store().open(from);
    let parts = children.iter().zip(&tree.child_proofs).map(|(&child, trees)| sequence(graph, child, trees, done));
    let mut found = None;
    if let Some(parts) = parts.collect::<Search<Option<Vec<Rewriting>>>>()? {
        let prover = &mut *graph.analysis.prover;
        // The kernel's term may differ from the graph's in its annotations, and the next step starts from the graph's.
        let children: Children = parts.iter().map(|part| part.term).collect();
        let to = prover.store_mut().make(op, &children).ok();
        found = prover.congruence(from, op, &parts)?.zip(to).map(|(rewriting, term)| Rewriting { term, ..rewriting });
    }
    done.insert(Rc::as_ptr(tree), found);
    Ok(found)
}
