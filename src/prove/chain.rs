//! A certificate as a chain of whole terms, one law to a step.

use super::Proof;
use crate::kernel::{Children, Fact, FactId, Step, Store, Term};
use crate::stack::deep;
use rustc_hash::{FxHashMap, FxHashSet};

/// A chain is not written out beyond this many steps, or nodes in all its terms.
const MAX_LINKS: usize = 2_000;
const MAX_NODES: usize = 400_000;

pub(crate) struct Link {
    /// The term after the step.
    pub(crate) term: Term,
    /// The child positions down to what was rewritten.
    pub(crate) path: Vec<usize>,
    /// Positions in the goal's laws: the one that rewrites, and those that prove its hypotheses.
    pub(crate) laws: Vec<usize>,
    /// Whether the law is read from right to left.
    pub(crate) is_backward: bool,
}

/// The steps of the proof, from `start`. Absent if there are too many to show.
pub(crate) fn chain(store: &mut Store, proof: &Proof, start: Term) -> Option<Vec<Link>> {
    let mut flattener = Flattener { store, facts: &proof.facts, frames: Vec::new(), links: Vec::new(), nodes: 0 };
    flattener.flatten(proof.last, false)?;
    // A search goes up from both sides, so the same term may be passed twice.
    let (mut links, mut reached) = (Vec::<Link>::new(), FxHashMap::from_iter([(start, 0)]));
    for link in flattener.links {
        match reached.get(&link.term) {
            Some(&count) => links.drain(count..).for_each(|dropped| _ = reached.remove(&dropped.term)),
            None if store.alike(links.last().map_or(start, |last| last.term), link.term) => {}
            None => {
                reached.insert(link.term, links.len() + 1);
                links.push(link);
            }
        }
    }
    Some(links)
}

/// A congruence step that is under way: a term like its result, its children so far, and the one being rewritten.
struct Frame {
    model: Term,
    children: Children,
    position: usize,
}

struct Flattener<'a> {
    store: &'a mut Store,
    facts: &'a [Fact],
    frames: Vec<Frame>,
    links: Vec<Link>,
    nodes: usize,
}

impl Flattener<'_> {
    fn flatten(&mut self, fact: FactId, reversed: bool) -> Option<()> {
        let Fact { step, shows } = &self.facts[fact.0 as usize];
        let (from, to) = if reversed { (shows.right, shows.left) } else { (shows.left, shows.right) };
        match step {
            _ if from == to => Some(()),
            Step::Reflexivity(_) => Some(()),
            Step::Symmetry(inner) => deep(|| self.flatten(*inner, !reversed)),
            Step::Transitivity(first, second) => {
                let order = if reversed { [second, first] } else { [first, second] };
                order.into_iter().try_for_each(|&part| deep(|| self.flatten(part, reversed)))
            }
            Step::Congruence(_, parts) => {
                let mut children = Children::from_slice(self.store.children(from));
                for (position, &part) in parts.iter().enumerate() {
                    self.frames.push(Frame { model: shows.right, children, position });
                    deep(|| self.flatten(part, reversed))?;
                    children = self.frames.pop()?.children;
                    children[position] = self.store.children(to)[position];
                }
                Some(())
            }
            Step::Law { .. }
            | Step::Reduction { .. }
            | Step::Expansion(_)
            | Step::Limit { .. }
            | Step::Reach { .. } => self.link(fact, to, reversed),
            Step::Conversion(_) => None,
        }
    }

    fn link(&mut self, fact: FactId, mut term: Term, is_backward: bool) -> Option<()> {
        for Frame { model, children, position } in self.frames.iter().rev() {
            let mut children = children.clone();
            children[*position] = term;
            term = self.store.remake(*model, self.store.op(*model), &children).ok()?;
        }
        self.nodes += self.store.size(term) as usize;
        let path = self.frames.iter().map(|frame| frame.position).collect();
        self.links.push(Link { term, path, laws: self.laws_under(fact), is_backward });
        (self.links.len() <= MAX_LINKS && self.nodes <= MAX_NODES).then_some(())
    }

    fn laws_under(&self, fact: FactId) -> Vec<usize> {
        let (mut laws, mut pending, mut seen) = (Vec::new(), vec![fact], FxHashSet::default());
        while let Some(fact) = pending.pop() {
            let step = &self.facts[fact.0 as usize].step;
            for &law in step.laws() {
                laws.extend((!laws.contains(&(law as usize))).then_some(law as usize));
            }
            pending.extend(step.premises().filter(|&premise| seen.insert(premise)));
        }
        laws
    }
}
