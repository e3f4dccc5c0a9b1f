//! Core terms in an e-graph, and the concrete term that represents each class.

use super::rewrite::Action;
use crate::kernel::{Children, Op, Store, Term};
use crate::prove::budget::{Search, Stop};
use crate::prove::compare::Comparer;
use crate::prove::derivation::Rewriting;
use crate::stack::deep;
use egg::{Analysis, DidMerge, EGraph, Id, Language};
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;
use std::cell::Cell;

/// A union or a new node costs egg about this many of the prover's steps.
const NODE_COST: usize = 4;

pub(super) type Graph<'p, 'a> = EGraph<Node, Terms<'p, 'a>>;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Node {
    /// A position in `Terms::ops`. egg sorts nodes, and names have no order.
    pub(super) op: u32,
    pub(super) children: SmallVec<[Id; 3]>,
}

/// What ties the graph to the prover.
pub(super) struct Terms<'p, 'a> {
    pub(super) prover: &'p mut Comparer<'a>,
    pub(super) actions: Vec<Action<'a>>,
    ops: Vec<Op>,
    op_positions: FxHashMap<Op, u32>,
    /// egg's own id for each term, not its class.
    pub(super) ids: FxHashMap<Term, Id>,
    /// The inverse of `ids`.
    pub(super) terms: Vec<Option<Term>>,
    /// The proof of each union, from one term to the other.
    pub(super) facts: FxHashMap<(Term, Term), Rewriting>,
    /// For each class as it was when the round began.
    representatives: FxHashMap<Id, Term>,
    pub(super) tried: FxHashSet<(usize, Term)>,
    /// The steps that a searcher may still take.
    pub(super) allowance: Cell<usize>,
    /// Why an applier had to stop.
    pub(super) stop: Option<Stop>,
}

impl Language for Node {
    type Discriminant = u32;

    fn discriminant(&self) -> u32 {
        self.op
    }

    fn matches(&self, other: &Self) -> bool {
        self.op == other.op
    }

    fn children(&self) -> &[Id] {
        &self.children
    }

    fn children_mut(&mut self) -> &mut [Id] {
        &mut self.children
    }
}

impl Analysis<Node> for Terms<'_, '_> {
    type Data = ();

    fn make(_: &mut EGraph<Node, Self>, _: &Node, _: Id) {}

    fn merge(&mut self, (): &mut (), (): ()) -> DidMerge {
        DidMerge(false, false)
    }
}

impl<'p, 'a> Terms<'p, 'a> {
    pub(super) fn graph(prover: &'p mut Comparer<'a>, actions: Vec<Action<'a>>) -> Graph<'p, 'a> {
        let terms = Self {
            prover,
            actions,
            ops: Vec::new(),
            op_positions: FxHashMap::default(),
            ids: FxHashMap::default(),
            terms: Vec::new(),
            facts: FxHashMap::default(),
            representatives: FxHashMap::default(),
            tried: FxHashSet::default(),
            allowance: Cell::new(0),
            stop: None,
        };
        EGraph::new(terms).with_explanations_enabled().without_explanation_length_optimization()
    }

    pub(super) fn op(&self, node: &Node) -> Op {
        self.ops[node.op as usize]
    }

    pub(super) fn representative(&self, class: Id) -> Option<Term> {
        self.representatives.get(&class).copied()
    }

    /// Whether the term has no variable that its class can do without. Rewriting one that has, such as a cell
    /// that nothing uses, would let proofs about the class depend on a variable that may not be in scope.
    pub(super) fn is_lean(&self, term: Term, class: Id) -> bool {
        self.representative(class)
            .is_some_and(|best| cost(self.prover.store(), term).0 <= cost(self.prover.store(), best).0)
    }

    /// The node over the representatives of its children.
    fn concrete(&mut self, node: &Node) -> Option<Term> {
        let children = node.children.iter().map(|&child| self.representative(child)).collect::<Option<Children>>()?;
        let op = self.op(node);
        self.prover.store_mut().make(op, &children).ok()
    }
}

/// Adds the very term, so that explanations pass through it and not through another of its class.
pub(super) fn add(graph: &mut Graph, term: Term) -> Search<Id> {
    if let Some(&id) = graph.analysis.ids.get(&term) {
        return Ok(id);
    }
    graph.analysis.prover.spend(NODE_COST)?;
    let (op, children) = graph.analysis.prover.store().open(term);
    let children = children.iter().map(|&child| deep(|| add(graph, child))).collect::<Search<_>>()?;
    let Terms { ops, op_positions, .. } = &mut graph.analysis;
    let op = *op_positions.entry(op).or_insert_with(|| {
        ops.push(op);
        ops.len() as u32 - 1
    });
    let id = graph.add_uncanonical(Node { op, children });
    let Terms { ids, terms, .. } = &mut graph.analysis;
    ids.insert(term, id);
    terms.resize(terms.len().max(usize::from(id) + 1), None);
    terms[usize::from(id)] = Some(term);
    Ok(id)
}

/// Joins a term to where a rewriting takes it.
pub(super) fn join(graph: &mut Graph, term: Term, rewriting: Rewriting) -> Search<()> {
    let prover = &graph.analysis.prover;
    // What rests on a variable that neither term has, such as one of type `empty`, holds only under its binder.
    let is_local = prover.has_stray_variable(term, rewriting);
    let variables = |term: Term| prover.store().variables(prover.store().free(term));
    // A bare variable is shared by every binder of its type, which need not justify a narrower annotation.
    if term == rewriting.term
        || is_local
        || (rewriting.fact.is_none() && !variables(term).eq(variables(rewriting.term)))
    {
        return Ok(());
    }
    let (from, to) = (add(graph, term)?, add(graph, rewriting.term)?);
    // egg never frees a symbol, so the reason is kept beside the graph.
    if graph.find(from) != graph.find(to) && graph.union_trusted(from, to, "fact") {
        graph.analysis.facts.insert((term, rewriting.term), rewriting);
    }
    graph.analysis.prover.spend(NODE_COST)
}

/// Gives each class its term with the fewest variables, and of those the smallest. That one is the most likely
/// to avoid the variables that a law forbids.
pub(super) fn choose_representatives(graph: &mut Graph) -> Search<()> {
    graph.analysis.representatives.clear();
    for id in 0..graph.analysis.terms.len() {
        if let Some(term) = graph.analysis.terms[id] {
            offer(graph, Id::from(id), term);
        }
    }
    graph.analysis.prover.spend(graph.analysis.terms.len() / NODE_COST)?;
    for (class, node) in nodes(graph) {
        if let Some(term) = graph.analysis.concrete(&node)
            && offer(graph, class, term)
        {
            add(graph, term)?;
        }
    }
    graph.rebuild();
    Ok(())
}

/// Each node of each class, over representatives, unless it has a variable that its class can do without.
pub(super) fn concrete_nodes(graph: &mut Graph) -> Search<Vec<Term>> {
    let mut found = Vec::new();
    for (class, node) in nodes(graph) {
        graph.analysis.prover.spend(1)?;
        found.extend(graph.analysis.concrete(&node).filter(|&term| graph.analysis.is_lean(term, class)));
    }
    Ok(found)
}

fn nodes(graph: &Graph) -> Vec<(Id, Node)> {
    let mut nodes: Vec<(Id, Node)> =
        graph.classes().flat_map(|class| class.nodes.iter().map(|node| (class.id, node.clone()))).collect();
    nodes.sort_by_key(|&(class, _)| class);
    nodes
}

/// Whether the term is now its class's representative.
fn offer(graph: &mut Graph, member: Id, term: Term) -> bool {
    let class = graph.find(member);
    let Terms { prover, representatives, .. } = &mut graph.analysis;
    let is_better =
        representatives.get(&class).is_none_or(|&best| cost(prover.store(), term) < cost(prover.store(), best));
    if is_better {
        representatives.insert(class, term);
    }
    is_better
}

fn cost(store: &Store, term: Term) -> (usize, u32) {
    (store.variables(store.free(term)).count(), store.size(term))
}
