//! A proof as a chain that a person can read and that checks as a script.

mod account;
pub(super) mod cases;
mod dot;
mod merge;
mod recheck;
mod routine;
mod split;

use crate::check::decide::claim::{ElaboratedClaim, cited_name, type_declaration, written_relation};
use crate::check::verdict::{ExplainedStep, Explanation, extend_once};
use crate::elaborate::{Annotations, Surface};
use crate::kernel::{Goal, MetaRange, Relation, Term};
use crate::name::Name;
use crate::prove::{self, Proof};
use crate::syntax::{self, DeclKind, Expr, Ident, Reason};
use account::Account;
use merge::{Chain, Stride};

/// Any term of a chain that is written out is within this.
const MAX_NODES: usize = 400_000;

impl ElaboratedClaim<'_> {
    pub(in crate::check::decide) fn explain(&mut self, proofs: &[Proof]) -> Explanation {
        let (mut whole, mut written, mut steps) = (Explanation::of(self.written.clone()), Vec::new(), Vec::new());
        for (index, (proof, goal)) in proofs.iter().zip(self.goals).enumerate() {
            let by_cases = proof.lemmas.as_ref().and_then(|found| self.explain_cases(goal, found, &mut whole));
            let account = match (by_cases, std::mem::take(&mut whole.steps)) {
                (Some(reason), steps) if !steps.is_empty() || proofs.len() == 1 => {
                    Account { steps, ..self.as_written(index, proof, Some(reason)) }
                }
                (reason, _) => match self.small_steps(proof, goal).filter(|chain| !chain.strides.is_empty()) {
                    Some(chain) => Some(self.readable(index, &chain)).filter(|account| !opens_a_record(account)),
                    None => None,
                }
                .unwrap_or_else(|| self.as_written(index, proof, reason)),
            };
            written.extend(account.written);
            steps.extend(account.steps);
            whole.cases.extend(account.cases);
        }
        let types = self.undeclared_types().into_iter().map(type_declaration).collect();
        let chain = self.in_source(&written).filter(|_| !whole.lemmas.is_empty());
        let chain = chain.unwrap_or_else(|| self.with_chain(self.term_of_claim(0), written));
        Explanation { types, chain, steps, ..whole }
    }

    /// The most readable form of a chain that the kernel accepts when it is checked as written.
    fn readable(&mut self, index: usize, small: &Chain) -> Account {
        let merged = merge::merged(&mut self.store, small, &[]).filter(|_| small.strides.len() > 1);
        if let Some(merged) = merged.filter(|merged| merged.strides.len() <= small.strides.len()) {
            let by_cases = (self.goals.len() == 1).then(|| self.by_cases(small, &merged)).flatten();
            if let Some(account) = by_cases.filter(|account| self.failing_steps(index, &account.written).is_empty()) {
                return account;
            }
            // Small steps that split are hard to read, so it is worth more tries to be rid of them.
            let spare = if small.strides.iter().any(Stride::is_split) {
                routine::laws()
            } else {
                vec![Name::new("beta_thunk")]
            };
            if let Some(account) = (merged != *small).then(|| self.checked(index, merged, &spare)).flatten() {
                return account;
            }
        }
        self.account(index, small)
    }

    /// A merged step may need a routine law that the small one did not show. Each of `spare` is tried alone.
    fn checked(&self, index: usize, mut chain: Chain, spare: &[Name]) -> Option<Account> {
        let mut failing = self.failing_steps(index, &self.account(index, &chain).written);
        for &law in spare {
            if failing.is_empty() {
                break;
            }
            let mut trial = chain.clone();
            failing.iter().for_each(|&step| extend_once(&mut trial.strides[step].laws, &[law]));
            let still = self.failing_steps(index, &self.account(index, &trial).written);
            failing
                .extract_if(.., |step| !still.contains(step))
                .for_each(|step| chain.strides[step] = trial.strides[step].clone());
        }
        failing.is_empty().then(|| self.account(index, &chain))
    }

    fn account(&self, index: usize, chain: &Chain) -> Account {
        let mut account = self.steps_of(chain, self.claim.law.variables, Surface::expr);
        let ends = [index, index + 1].map(|position| self.term_of_claim(position));
        if self.has_own_words() {
            account.show_ends(ends.clone());
        }
        account.end_with(ends[1].clone());
        account
    }

    /// Whether the claim's terms are the user's, with the names of definitions that the kernel's terms have lost.
    fn has_own_words(&self) -> bool {
        self.declaration.subject.is_none() && self.written_terms_suffice()
    }

    /// As written, a term would leave undeclared types open again, and the annotated steps would not share them.
    fn written_terms_suffice(&self) -> bool {
        self.undeclared_types().is_empty() && !self.written.is_property()
    }

    fn steps_of<'s>(
        &'s self,
        chain: &Chain,
        variables: MetaRange,
        write: fn(&mut Surface<'s>, Term) -> Expr,
    ) -> Account {
        let mut exact = self.surface(variables, Annotations::Complete).with_limit(MAX_NODES);
        let (mut plain, mut account, mut before) =
            (self.surface(variables, Annotations::Omitted), Account::default(), chain.start);
        for Stride { term, path, laws, relation, .. } in &chain.strides {
            let relation = written_relation(*relation);
            account.written.push(syntax::Step { relation, term: write(&mut exact, *term), reason: by(laws) });
            account.steps.push(ExplainedStep {
                before: plain.marked(before, path),
                after: plain.marked(*term, path),
                relation,
                laws: laws.clone(),
            });
            before = *term;
        }
        account
    }

    /// Where there is nothing to show, or too much, the step stays as the user wrote it.
    fn as_written(&self, index: usize, proof: &Proof, reason: Option<Reason>) -> Account {
        let (goal, own) = (&self.goals[index], &self.written.steps[index]);
        let mut plain = self.surface(self.claim.law.variables, Annotations::Omitted);
        let (relation, laws) = (written_relation(goal.relation), names(goal, proof.laws()));
        let reason = reason.unwrap_or_else(|| own.reason.clone());
        Account {
            written: vec![syntax::Step { relation, term: self.term_of_claim(index + 1), reason }],
            steps: vec![ExplainedStep { before: plain.expr(goal.left), after: plain.expr(goal.right), relation, laws }],
            cases: Vec::new(),
        }
    }

    /// The term at this position of the claim's own chain.
    fn term_of_claim(&self, position: usize) -> Expr {
        let (term, own) = match position.checked_sub(1) {
            Some(step) => (self.goals[step].right, &self.written.steps[step].term),
            None => (self.claim.law.left, &self.written.first),
        };
        if self.written_terms_suffice() || self.store.size(term) as usize > MAX_NODES {
            return own.clone();
        }
        self.surface(self.claim.law.variables, Annotations::Complete).with_limit(MAX_NODES).expr(term)
    }

    fn with_chain(&self, first: Expr, steps: Vec<syntax::Step>) -> syntax::Claim {
        syntax::Claim { binders: self.binders(), first, steps, ..self.written.clone() }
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

    /// The kernel's steps, one law to each.
    fn small_steps(&mut self, proof: &Proof, goal: &Goal) -> Option<Chain> {
        if proof.lemmas.is_some() {
            return None;
        }
        let small = self.in_small_steps(goal, proof).ok()?;
        let links = prove::chain(&mut self.store, small.as_ref().unwrap_or(proof), goal.left)?;
        let stride = |prove::Link { term, path, laws, is_backward }| {
            let relation = laws.iter().map(|&law| goal.laws[law].relation).max().unwrap_or(Relation::Equal);
            Stride { term, path, laws: names(goal, laws), relation: relation.min(goal.relation), is_backward }
        };
        Some(Chain { start: goal.left, strides: links.into_iter().map(stride).collect() })
    }
}

fn names(goal: &Goal, laws: Vec<usize>) -> Vec<Name> {
    let mut names = Vec::new();
    laws.into_iter().for_each(|law| extend_once(&mut names, &[cited_name(goal.laws[law])]));
    names
}

/// A match on a constructor takes no law.
fn by(laws: &[Name]) -> Reason {
    if laws.is_empty() { Reason::Bare } else { Reason::By(laws.iter().copied().map(Ident::new).collect()) }
}

/// Whether a step shows the part of a labelled product that holds its labels, which no author writes.
fn opens_a_record(account: &Account) -> bool {
    account.written.iter().any(|step| syntax::print_expr(&step.term, usize::MAX).contains(" : #"))
}
