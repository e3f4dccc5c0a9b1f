//! The proofs that the search has found, and handing those that the claim needs to the kernel.

use super::Induction;
use crate::kernel::{Argument, Cases, Fact, FactId, Goal, Instance, Law, Lemma, Step, Term, shared_laws};
use crate::name::Name;
use crate::prove::budget::{Search, Stop};
use crate::prove::derivation::part::Part;
use crate::prove::derivation::rewrite::Direction;
use crate::prove::derivation::rules::RewriteRule;
use crate::prove::matching::Match;
use crate::prove::normalise::equations::Orientation;
use crate::prove::{Proof, attack, needed_steps};
use crate::stack::deep;
use rustc_hash::FxHashMap;

/// A conjecture with its proof.
pub(super) struct Proved {
    pub(super) statement: Law,
    pub(super) orientations: Vec<Orientation>,
    pub(super) measure: Option<usize>,
    /// The position of the first lemma that was proved together with it.
    pub(super) group: usize,
    pub(super) tree: Tree,
}

pub(super) enum Tree {
    Leaf(Leaf),
    /// Each case with its statement.
    Split(Term, Vec<(Law, Tree)>),
}

#[derive(Default)]
pub(super) struct Leaf {
    pub(super) steps: Vec<Step>,
    /// What its hypotheses are called. Among its laws they stand between the shared ones and the lemmas.
    pub(super) hypotheses: Vec<Name>,
    /// The terms on its way from left to right, each with the laws that lead there.
    pub(super) way: Vec<(Term, Vec<u32>)>,
}

/// The lemmas that a proof rests on. The last is the claim itself.
pub(crate) struct Lemmas {
    pub(crate) groups: Vec<Vec<Lemma>>,
    /// For each lemma.
    pub(crate) outlines: Vec<Outline>,
    /// The positions in the goal's laws of all that is cited.
    pub(crate) laws: Vec<usize>,
}

/// A proof as a person would write it.
pub(crate) enum Outline {
    Chain(Vec<Move>),
    Split(Term, Vec<(Law, Outline)>),
}

/// A term of a chain, with what leads there.
pub(crate) struct Move {
    pub(crate) term: Term,
    /// Positions in the goal's laws.
    pub(crate) laws: Vec<usize>,
    pub(crate) hypotheses: Vec<Name>,
    /// Positions among the lemmas.
    pub(crate) lemmas: Vec<usize>,
}

impl Proved {
    /// What rewriting alone proves adds nothing to the rules.
    pub(super) fn is_new(&self) -> bool {
        matches!(self.tree, Tree::Split(..))
    }
}

impl Leaf {
    /// Adds the steps that `last` rests on, and joins them to those before.
    pub(super) fn extend(&mut self, facts: &[Fact], last: FactId) {
        let (before, mut positions) = (self.steps.len() as u32, FxHashMap::default());
        for (fact, step) in needed_steps(facts, last) {
            positions.insert(fact, FactId(self.steps.len() as u32));
            self.steps.push(renumbered(step, |fact| positions[&fact], |law| law));
        }
        if let Some(earlier) = before.checked_sub(1) {
            self.steps.push(Step::Transitivity(FactId(earlier), FactId(self.steps.len() as u32 - 1)));
        }
    }
}

impl Tree {
    fn leaves<'t>(&'t self, found: &mut Vec<&'t Leaf>) {
        match self {
            Tree::Leaf(leaf) => found.push(leaf),
            Tree::Split(_, cases) => cases.iter().for_each(|(_, tree)| deep(|| tree.leaves(found))),
        }
    }
}

/// How the laws of the search are numbered in the proof that is handed over.
struct Numbering {
    shared: Vec<u32>,
    /// For each lemma of the search, how many before it are needed.
    lemmas: Vec<usize>,
}

impl Numbering {
    fn lemma(&self, leaf: &Leaf, law: u32) -> Option<usize> {
        (law as usize).checked_sub(self.shared.len() + leaf.hypotheses.len())
    }

    fn cases(&self, tree: &Tree) -> Cases {
        match tree {
            Tree::Leaf(leaf) => {
                let moved =
                    |law: u32| self.lemma(leaf, law).map_or(law, |lemma| law - (lemma - self.lemmas[lemma]) as u32);
                Cases::Steps(leaf.steps.iter().map(|step| renumbered(step, |fact| fact, moved)).collect())
            }
            Tree::Split(subject, cases) => Cases::Split(
                *subject,
                cases.iter().map(|(case, tree)| (case.variables, deep(|| self.cases(tree)))).collect(),
            ),
        }
    }

    fn outline(&self, tree: &Tree) -> Outline {
        match tree {
            Tree::Leaf(leaf) => {
                let link = |(term, laws): &(Term, Vec<u32>)| {
                    let shared = laws.iter().filter_map(|&law| self.shared.get(law as usize)).map(|&law| law as usize);
                    let own = laws
                        .iter()
                        .filter_map(|&law| leaf.hypotheses.get((law as usize).checked_sub(self.shared.len())?));
                    let lemmas = laws.iter().filter_map(|&law| self.lemma(leaf, law)).map(|lemma| self.lemmas[lemma]);
                    Move {
                        term: *term,
                        laws: shared.collect(),
                        hypotheses: own.copied().collect(),
                        lemmas: lemmas.collect(),
                    }
                };
                Outline::Chain(leaf.way.iter().map(link).collect())
            }
            Tree::Split(subject, cases) => Outline::Split(
                *subject,
                cases.iter().map(|(case, tree)| (case.clone(), deep(|| self.outline(tree)))).collect(),
            ),
        }
    }
}

impl Induction<'_> {
    /// The goal's proof from the lemma at `root`, which is the goal with variables of its own.
    pub(super) fn conclude(&mut self, root: usize) -> Search<Proof> {
        let (mut lemmas, root) = self.needed(root);
        let found: Vec<&Law> = lemmas.groups.iter().flatten().map(|lemma| &lemma.statement).collect();
        let goal = Goal { laws: [&self.goal.laws[..], &found].concat(), ..*self.goal };
        let bodies = goal.variables.iter().map(|meta| self.store.with_own_holes(meta)).collect::<Result<_, _>>()?;
        let (instance, law) = (Match::of(Instance { types: Default::default(), bodies }), found[root]);
        let mut prover = attack::prover(self.store, &goal, self.clock);
        let last = (|| {
            let premises =
                law.premises.iter().map(|given| prover.prove_premise(law, &instance, given)?.ok_or(Stop::Exhausted));
            let (premises, rule) =
                (premises.collect::<Search<_>>()?, RewriteRule::Law((self.goal.laws.len() + root) as u32, law));
            prover
                .apply(rule, Direction::Forward, instance, premises)?
                .and_then(|rewriting| rewriting.fact)
                .ok_or(Stop::Exhausted)
        })();
        let attempt = prover.normaliser.derivation.conclude(last);
        self.refusals.extend(attempt.refusals);
        let (proof, mut own) = (attempt.proof?, Leaf::default());
        own.extend(&proof.facts, proof.last);
        let cited =
            own.steps.iter().flat_map(Step::laws).map(|&law| law as usize).filter(|&law| law < self.goal.laws.len());
        lemmas.laws.extend(cited);
        lemmas.laws.sort_unstable();
        lemmas.laws.dedup();
        let theorem =
            Argument { groups: &lemmas.groups, steps: &own.steps }.check(self.store, self.goal).map_err(|refused| {
                self.refusals.push(*refused);
                Stop::Refused
            })?;
        Ok(Proof { theorem, lemmas: Some(Box::new(lemmas)), ..proof })
    }

    /// The lemmas that `root` rests on, and its position among them.
    fn needed(&self, root: usize) -> (Lemmas, usize) {
        let mut numbering = Numbering { shared: shared_laws(self.goal), lemmas: Vec::new() };
        let (mut is_needed, mut laws) = (vec![false; self.lemmas.len()], Vec::new());
        is_needed[self.lemmas[root].group] = true;
        for lemma in self.lemmas.iter().rev() {
            let mut leaves = Vec::new();
            if is_needed[lemma.group] {
                lemma.tree.leaves(&mut leaves);
            }
            for (leaf, &law) in
                leaves.into_iter().flat_map(|leaf| leaf.steps.iter().flat_map(Step::laws).map(move |law| (leaf, law)))
            {
                laws.extend(numbering.shared.get(law as usize).map(|&law| law as usize));
                numbering.lemma(leaf, law).inspect(|&used| is_needed[self.lemmas[used].group] = true);
            }
        }
        let (mut kept, mut groups) = (Vec::<&Proved>::new(), Vec::new());
        for lemma in &self.lemmas {
            numbering.lemmas.push(kept.len());
            kept.extend(is_needed[lemma.group].then_some(lemma));
        }
        for group in kept.chunk_by(|one, other| one.group == other.group) {
            let lemma = |own: &&Proved| Lemma {
                statement: own.statement.clone(),
                measure: own.measure,
                proof: numbering.cases(&own.tree),
            };
            groups.push(group.iter().map(lemma).collect());
        }
        let outlines = kept.iter().map(|lemma| numbering.outline(&lemma.tree)).collect();
        (Lemmas { groups, outlines, laws }, numbering.lemmas[root])
    }
}

fn renumbered(step: &Step, fact: impl Fn(FactId) -> FactId, law: impl Fn(u32) -> u32) -> Step {
    match step {
        Step::Symmetry(inner) => Step::Symmetry(fact(*inner)),
        Step::Limit { fact: inner, law: own } => Step::Limit { fact: fact(*inner), law: law(*own) },
        Step::Reach { value, law: own } => Step::Reach { value: *value, law: law(*own) },
        Step::Transitivity(first, second) => Step::Transitivity(fact(*first), fact(*second)),
        Step::Congruence(op, parts) => Step::Congruence(*op, parts.iter().copied().map(fact).collect()),
        Step::Law { law: own, instance, premises } => Step::Law {
            law: law(*own),
            instance: instance.clone(),
            premises: premises.iter().copied().map(fact).collect(),
        },
        Step::Reflexivity(_) | Step::Conversion(_) | Step::Reduction { .. } | Step::Expansion(_) => step.clone(),
    }
}
