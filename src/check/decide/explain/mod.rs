//! A proof as a chain that a person can read and that checks as a script.

pub(super) mod cases;

use crate::check::decide::claim::{ElaboratedClaim, cited_name, type_declaration, written_relation};
use crate::check::verdict::{ExplainedStep, Explanation, extend_once};
use crate::elaborate::{Annotations, Surface};
use crate::kernel::{Goal, Relation, Term};
use crate::name::Name;
use crate::prove::{self, Link, Proof};
use crate::syntax::{self, DeclKind, Expr, Ident, Reason};

/// Any term of a chain that is written out is within this.
const MAX_NODES: usize = 400_000;

impl ElaboratedClaim<'_> {
    pub(in crate::check::decide) fn explain(&mut self, proofs: &[Proof]) -> Explanation {
        let chains: Vec<_> = proofs.iter().zip(self.goals).map(|(proof, goal)| self.links(proof, goal)).collect();
        let by_cases = proofs.iter().zip(self.goals);
        let mut whole = Explanation::of(self.written.clone());
        let mut by_cases: Vec<_> = by_cases
            .map(|(proof, goal)| {
                let reason = self.explain_cases(goal, proof.lemmas.as_ref()?, &mut whole)?;
                Some((reason, std::mem::take(&mut whole.steps)))
            })
            .collect();
        let algebra = &self.declaration.view().language().algebra;
        let surface =
            |annotations: Annotations| Surface::new(&self.store, algebra, self.claim.law.variables, annotations);
        let (mut exact, mut plain) =
            (surface(Annotations::Complete).with_limit(MAX_NODES), surface(Annotations::Omitted));
        let (mut written, mut steps, types) = (Vec::new(), Vec::new(), self.undeclared_types());
        // As written, a term would leave those types open again, and the annotated steps would not share them.
        let end = |term: Term, own: &Expr, exact: &mut Surface| {
            if (types.is_empty() && !self.written.is_property()) || self.store.size(term) as usize > MAX_NODES {
                own.clone()
            } else {
                exact.expr(term)
            }
        };
        let first = end(self.claim.law.left, &self.written.first, &mut exact);
        for (index, (links, goal)) in chains.into_iter().zip(self.goals).enumerate() {
            let own = &self.written.steps[index];
            if let Some((reason, shown)) = by_cases[index].take_if(|(_, shown)| !shown.is_empty() || proofs.len() == 1)
            {
                steps.extend(shown);
                written.push(syntax::Step {
                    relation: own.relation,
                    term: end(goal.right, &own.term, &mut exact),
                    reason,
                });
                continue;
            }
            let Some(links) = links.filter(|links| !links.is_empty()) else {
                let relation = written_relation(goal.relation);
                // Nothing to show, or too much: the step stays as the user wrote it.
                let laws = names(proofs[index].laws().into_iter().map(|law| cited_name(goal.laws[law])));
                steps.push(ExplainedStep {
                    before: plain.expr(goal.left),
                    after: plain.expr(goal.right),
                    relation,
                    laws,
                });
                written.push(syntax::Step {
                    relation,
                    term: end(goal.right, &own.term, &mut exact),
                    reason: by_cases[index].take().map_or(own.reason.clone(), |(reason, _)| reason),
                });
                continue;
            };
            let (mut before, count): (Term, usize) = (goal.left, links.len());
            for (number, Link { term, path, laws }) in (1..).zip(links) {
                let relation = laws.iter().map(|&law| goal.laws[law].relation).max().unwrap_or(Relation::Equal);
                let relation = written_relation(relation.min(goal.relation));
                let laws = names(laws.into_iter().map(|law| cited_name(goal.laws[law])));
                // A match on a constructor takes no law.
                let reason = if laws.is_empty() {
                    Reason::Bare
                } else {
                    Reason::By(laws.iter().copied().map(Ident::new).collect())
                };
                let shown: Expr =
                    if number == count { end(goal.right, &own.term, &mut exact) } else { exact.expr(term) };
                written.push(syntax::Step { relation, term: shown, reason });
                steps.push(ExplainedStep {
                    before: plain.marked(before, &path),
                    after: plain.marked(term, &path),
                    relation,
                    laws,
                });
                before = term;
            }
        }
        let types = types.into_iter().map(type_declaration).collect();
        let chain = self.in_source(&written).filter(|_| !whole.lemmas.is_empty());
        let chain = chain.unwrap_or_else(|| syntax::Claim {
            binders: self.binders(),
            first,
            steps: written,
            ..self.written.clone()
        });
        Explanation { types, chain, steps, ..whole }
    }

    /// A source claim that only cites lemmas can stay as it was written. It also brings the lazy types that they mention.
    fn in_source(&self, steps: &[syntax::Step]) -> Option<syntax::Claim> {
        let DeclKind::Claim(claim) = &self.declaration.script.decls.get(self.declaration.position)?.kind else {
            return None;
        };
        let only_cites = steps.iter().all(|step| matches!(step.reason, Reason::Using(_)));
        (claim.translation.is_some() && only_cites && claim.steps.len() == steps.len()).then(|| {
            let mut claim = syntax::Claim::clone(claim);
            claim.steps.iter_mut().zip(steps).for_each(|(own, step)| own.reason = step.reason.clone());
            claim
        })
    }

    fn links(&mut self, proof: &Proof, goal: &Goal) -> Option<Vec<Link>> {
        if proof.lemmas.is_some() {
            return None;
        }
        let small = self.in_small_steps(goal, proof).ok()?;
        prove::chain(&mut self.store, small.as_ref().unwrap_or(proof), goal.left)
    }
}

fn names(all: impl Iterator<Item = Name>) -> Vec<Name> {
    let mut names = Vec::new();
    all.for_each(|name| extend_once(&mut names, &[name]));
    names
}
