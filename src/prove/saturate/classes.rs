//! An e-graph as plain data, to be drawn.

use super::language::Graph;
use crate::kernel::Term;
use egg::Id;
use rustc_hash::{FxHashMap, FxHashSet};

/// Terms that are known to be equal.
pub(crate) struct Class {
    /// The smallest term for each of its nodes, smallest first, with the position of each child's class.
    pub(crate) members: Vec<(Term, Vec<usize>)>,
    /// Whether the goal's left side is in it, and its right side.
    pub(crate) holds: [bool; 2],
}

pub(super) fn classes(graph: &Graph, sides: [Term; 2]) -> Vec<Class> {
    let store = graph.analysis.prover.store();
    let mut ids: Vec<Id> = graph.classes().map(|class| class.id).collect();
    ids.sort();
    let positions: FxHashMap<Id, usize> = ids.iter().copied().zip(0..).collect();
    let class_of = |term: &Term| graph.analysis.ids.get(term).map(|&id| positions[&graph.find(id)]);
    let empty = |class| Class { members: Vec::new(), holds: sides.map(|side| class_of(&side) == Some(class)) };
    let (mut classes, mut seen) = ((0..ids.len()).map(empty).collect::<Vec<Class>>(), FxHashSet::default());
    let mut terms: Vec<Term> = graph.analysis.terms.iter().flatten().copied().collect();
    // The sides stand for their own nodes, so that they can be found in the picture.
    terms.sort_by_key(|term| (!sides.contains(term), store.size(*term)));
    for term in terms {
        let children: Vec<usize> = store.children(term).iter().filter_map(class_of).collect();
        if let Some(class) =
            class_of(&term).filter(|_| seen.insert((store.op(term), children.clone())) || sides.contains(&term))
        {
            classes[class].members.push((term, children));
        }
    }
    classes.iter_mut().for_each(|class| class.members.sort_by_key(|&(term, _)| store.size(term)));
    classes
}
