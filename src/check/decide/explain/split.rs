//! A chain that splits on one of the claim's variables, as a chain for each case.

use super::account::Account;
use super::cases::{case_heading, opening};
use super::merge::{Chain, Stride, merged, subterm};
use super::routine::{Reducer, in_case};
use crate::check::decide::claim::ElaboratedClaim;
use crate::check::verdict::ExplainedCase;
use crate::elaborate::{Annotations, Surface, flat_pattern};
use crate::kernel::{Meta, MetaId, MetaKind, MetaRange, Op, Relation, Term, Type};
use crate::name::Name;
use crate::prove::subterms;
use crate::stack::deep;
use crate::syntax::{self, Bind, CaseProof, Cases, Diagnostic, Expr, ExprKind, Reason, Rewrite, Rewritten};

/// Deeper splits stay inside the chains.
const MAX_DEPTH: usize = 3;
/// Each case repeats the steps outside the split, so a larger proof is left whole.
const MAX_STEPS: usize = 16;
const MAX_NODES: u32 = 400;

/// A case of the claim.
struct Branch {
    known: Vec<(MetaId, Term)>,
    /// Whose names are taken.
    variables: MetaRange,
    heading: String,
}

impl ElaboratedClaim<'_> {
    /// Of a claim with one step. Absent if its proof splits on no variable, or would not gain by it.
    pub(super) fn by_cases(&mut self, small: &Chain, flat: &Chain) -> Option<Account> {
        let is_small = flat.strides.len() <= MAX_STEPS && small.terms().all(|term| self.store.size(term) <= MAX_NODES);
        let whole = Branch { known: Vec::new(), variables: self.claim.law.variables, heading: String::new() };
        let (subject, mut shown) = (is_small.then(|| self.next_subject(small, &whole))??, Vec::new());
        let cases = self.split_on(subject, small, &whole, &mut shown)?;
        shown.first_mut()?.opening = Some(opening(false, self.store.meta(subject.0).name.as_str()));
        let steps: usize = shown.iter().map(|case| case.steps.len()).sum();
        let step = syntax::Step {
            relation: self.written.steps[0].relation,
            term: self.term_of_claim(1),
            reason: Reason::Cases(Box::new(cases), Vec::new()),
        };
        let is_worth_it = steps <= flat.strides.len() + 3 * shown.len();
        is_worth_it.then(|| Account { written: vec![step], steps: Vec::new(), cases: shown })
    }

    /// The first variable that the chain splits on in this case, with what its `case` calls the two contents.
    fn next_subject(&mut self, small: &Chain, branch: &Branch) -> Option<(MetaId, [Option<Name>; 2])> {
        let mut reducer = Reducer::new(&mut self.store, &branch.known);
        let reduced = small.terms().map(|term| Some(reducer.reduce(term)?.term)).collect::<Option<Vec<Term>>>()?;
        let steps = small.terms().zip(&small.strides).zip(reduced.windows(2));
        steps.filter(|((_, step), reduced)| step.is_split() && reduced[0] != reduced[1]).find_map(
            |((before, step), _)| {
                let case = subterm(&self.store, if step.is_backward { step.term } else { before }, &step.path)?;
                let subject = *self.store.children(case).first().filter(|_| self.store.op(case) == Op::Case)?;
                let Op::Meta(meta) = self.store.op(subject) else { return None };
                let is_variable =
                    self.store.meta(meta).kind == MetaKind::Term && self.store.children(subject).is_empty();
                let is_open = branch.known.iter().all(|&(known, _)| known != meta);
                (is_variable && is_open)
                    .then(|| (meta, self.store.hints(self.written_case_on(subject).unwrap_or(case))))
            },
        )
    }

    fn written_case_on(&self, subject: Term) -> Option<Term> {
        let parts = subterms(&self.store, &[self.claim.law.left, self.claim.law.right]);
        parts.into_iter().find(|&part| self.store.op(part) == Op::Case && self.store.children(part)[0] == subject)
    }

    fn split_on(
        &mut self,
        (subject, hints): (MetaId, [Option<Name>; 2]),
        small: &Chain,
        outer: &Branch,
        shown: &mut Vec<ExplainedCase>,
    ) -> Option<Cases> {
        let (Meta { name, ty, .. }, mut cases) = (self.store.meta(subject).clone(), Vec::new());
        for (index, hint) in hints.into_iter().enumerate() {
            let (content, variables, value) = self.injection(ty, index, hint, outer.variables)?;
            let pattern = flat_pattern(&self.store, ty, index, vec![Some(content)]);
            let heading = case_heading(&outer.heading, name.as_str(), &pattern);
            let branch = Branch { known: [&outer.known[..], &[(subject, value)]].concat(), variables, heading };
            let proof = match self.next_subject(small, &branch).filter(|_| branch.known.len() < MAX_DEPTH) {
                Some(inner) => CaseProof::Cases(self.split_on(inner, small, &branch, shown)?),
                None => self.chain_in_case(small, branch, shown)?,
            };
            cases.push((pattern, proof));
        }
        Some(Cases { is_induction: false, subject: ExprKind::Var(name).into(), cases })
    }

    /// A name for the content of one side of a sum, the variables with that one added, and the value that it makes.
    fn injection(
        &mut self,
        ty: Type,
        index: usize,
        hint: Option<Name>,
        outer: MetaRange,
    ) -> Option<(Name, MetaRange, Term)> {
        let name = self.surface(outer, Annotations::Omitted).unused_name(hint.map_or("x", Name::as_str));
        let [own, other] = [index, 1 - index].map(|side| self.store.payload(ty, side).ok());
        let (variables, content) = if ty == Type::BOOL {
            (outer, Op::Unit)
        } else {
            let field = Meta { name, kind: MetaKind::Term, holes: Default::default(), ty: own? };
            let metas: Vec<Meta> = outer.iter().map(|meta| self.store.meta(meta).clone()).chain([field]).collect();
            let variables = self.store.declare_metas(metas);
            (variables, Op::Meta(variables.iter().next_back()?))
        };
        let content = self.store.make(content, &[]).ok()?;
        Some((name, variables, self.store.make([Op::Inl, Op::Inr][index](other?), &[content]).ok()?))
    }

    fn chain_in_case(&mut self, small: &Chain, branch: Branch, shown: &mut Vec<ExplainedCase>) -> Option<CaseProof> {
        let mut chain = merged(&mut self.store, small, &branch.known)?;
        if chain.strides.is_empty() {
            let term = in_case(&mut self.store, small.terms().last()?, &branch.known)?;
            let (path, laws) = Default::default();
            chain.strides.push(Stride { term, path, laws, relation: Relation::Equal, is_backward: false });
        }
        let mut account = self.steps_of(&chain, branch.variables, Surface::typed_expr);
        if let Some(ends) = self.written_ends(&branch, Annotations::Omitted) {
            account.show_ends(ends);
        }
        let first = match self.written_ends(&branch, Annotations::Complete) {
            Some([first, last]) => {
                account.end_with(last);
                first
            }
            None => self.surface(branch.variables, Annotations::Complete).typed_expr(chain.start),
        };
        shown.push(ExplainedCase { opening: None, heading: branch.heading, steps: account.steps });
        Some(CaseProof::Chain(first, account.written))
    }

    /// The claim's own two sides, with what is known in the case put in.
    fn written_ends(&self, branch: &Branch, annotations: Annotations) -> Option<[Expr; 2]> {
        let mut surface = self.surface(branch.variables, annotations);
        let values = branch.known.iter().map(|&(meta, value)| (self.store.meta(meta).name, surface.expr(value)));
        let taken = branch.variables.iter().map(|meta| self.store.meta(meta).name).collect();
        let mut filler = Filler { values: values.collect(), taken, bound: Vec::new() };
        let [first, last] =
            [0, 1].map(|end| self.has_own_words().then(|| filler.expr(&self.term_of_claim(end)).ok())?);
        Some([first?, last?])
    }
}

/// Puts values for variables in a written term. It gives up wherever a bound variable might get in the way.
struct Filler {
    values: Vec<(Name, Expr)>,
    /// The names of the variables, and those that the values may mention.
    taken: Vec<Name>,
    bound: Vec<Option<Name>>,
}

impl Rewrite for Filler {
    fn expr(&mut self, expr: &Expr) -> Rewritten<Expr> {
        let is_hidden = self.bound.iter().flatten().any(|name| self.taken.contains(name));
        let value = |name: Name| self.values.iter().find(|(known, _)| *known == name).map(|(_, value)| value.clone());
        match expr.kind() {
            &ExprKind::Var(name) if !is_hidden && let Some(value) = value(name) => Ok(value),
            &ExprKind::Var(name) if value(name).is_some() => Err(Diagnostic::new(expr.span(), "it is hidden").into()),
            ExprKind::Match(..) | ExprKind::Translate(..) => Err(Diagnostic::new(expr.span(), "it may bind").into()),
            _ => Ok(deep(|| self.parts(expr))?.into()),
        }
    }

    fn enter(&mut self, bind: &Bind) -> Rewritten<Bind> {
        self.bound.push(bind.name);
        Ok(bind.clone())
    }

    fn leave(&mut self) {
        self.bound.pop();
    }
}
