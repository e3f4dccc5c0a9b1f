//! A proof by cases or by induction, as a person would write it, after the lemmas that were found for it.

use super::by;
use super::routine::{in_case, without_routine};
use crate::check::decide::claim::{ElaboratedClaim, cited_name, written_relation};
use crate::check::verdict::{ExplainedCase, ExplainedStep, Explanation, extend_once};
use crate::elaborate::{Annotations, flat_pattern};
use crate::kernel::{Goal, Law, Lemma, MetaId, Op, Origin, Relation, Term, Type};
use crate::name::Name;
use crate::prove::{Lemmas, Move, Outline};
use crate::syntax::{self, CaseProof, Cases, DeclKind, Ident, Pattern, Reason, Step, print_expr, print_pattern};

/// What the chains of one step may cite.
struct Citable<'a> {
    goal: &'a Goal<'a>,
    lemmas: &'a [Name],
}

impl ElaboratedClaim<'_> {
    /// Adds the lemmas and the cases to `whole`, and gives the step's reason. Absent if some lemmas were proved
    /// together, which no script can say.
    pub(in crate::check::decide) fn explain_cases(
        &mut self,
        goal: &Goal,
        found: &Lemmas,
        whole: &mut Explanation,
    ) -> Option<Reason> {
        let lemmas: Vec<&Lemma> = found.groups.iter().flatten().collect();
        let ((root, earlier), outline) =
            lemmas.split_last().zip(found.outlines.last()).filter(|_| lemmas.len() == found.groups.len())?;
        let decls = &self.declaration.script.decls;
        let is_taken = |name: Name| {
            decls.iter().any(|decl| matches!(&decl.kind, DeclKind::Claim(claim) if claim.name.name == name))
                || whole.lemmas.iter().any(|lemma| lemma.chain.name.name == name)
        };
        let names = (1..).map(|number| Name::new(&format!("{}_{number}", self.written.name.name)));
        let names: Vec<Name> = names.filter(|&name| !is_taken(name)).take(earlier.len()).collect();
        let citable = Citable { goal, lemmas: &names };
        for ((lemma, outline), &name) in earlier.iter().zip(&found.outlines).zip(&names) {
            let mut own = Explanation::of(self.stated(&lemma.statement, name));
            own.chain.steps[0].reason = self.reason(&citable, lemma, outline, &mut own);
            whole.lemmas.push(own);
        }
        Some(self.reason(&citable, root, outline, whole))
    }

    fn reason(&mut self, citable: &Citable, lemma: &Lemma, outline: &Outline, shown: &mut Explanation) -> Reason {
        let (mut cases, statement) = (Vec::new(), &lemma.statement);
        match self.case_proof(citable, statement, outline, lemma.measure.is_some(), "", &mut cases) {
            CaseProof::Cases(written) => {
                shown.cases.extend(cases);
                Reason::Cases(Box::new(written), Vec::new())
            }
            CaseProof::Chain(_, steps) => {
                shown.steps.extend(cases.into_iter().flat_map(|case| case.steps));
                let mut names = Vec::new();
                steps
                    .iter()
                    .flat_map(|step| step.reason.cited())
                    .for_each(|name| extend_once(&mut names, &[name.name]));
                if names.is_empty() { Reason::Bare } else { Reason::Using(names.into_iter().map(Ident::new).collect()) }
            }
        }
    }

    fn case_proof(
        &mut self,
        citable: &Citable,
        case: &Law,
        outline: &Outline,
        is_induction: bool,
        heading: &str,
        shown: &mut Vec<ExplainedCase>,
    ) -> CaseProof {
        let (subject, cases) = match outline {
            Outline::Split(subject, cases) => (self.with_truth_values(case, *subject), cases),
            Outline::Chain(links) => {
                let (written, steps) = self.case_chain(citable, case, links);
                shown.push(ExplainedCase { opening: None, heading: heading.into(), steps });
                return written;
            }
        };
        let (ty, mut written) = (self.store.type_of(subject), Vec::new());
        let own = print_expr(&self.surface(case.variables, Annotations::Omitted).expr(subject), usize::MAX);
        let first = shown.len();
        for (index, (inner, outline)) in cases.iter().enumerate() {
            let count = self.store.fields(ty, index).map_or(0, |fields| fields.len());
            let fields = inner.variables.iter().skip(inner.variables.iter().len() - count);
            let pattern =
                flat_pattern(&self.store, ty, index, fields.map(|field| Some(self.store.meta(field).name)).collect());
            let heading = case_heading(heading, &own, &pattern);
            written.push((pattern, self.case_proof(citable, inner, outline, false, &heading, shown)));
        }
        let is_induction = is_induction && matches!(self.store.op(subject), Op::Meta(_));
        if let Some(first) = shown.get_mut(first).filter(|_| heading.is_empty()) {
            first.opening = Some(opening(is_induction, &own));
        }
        CaseProof::Cases(Cases {
            is_induction,
            subject: self.surface(case.variables, Annotations::Complete).expr(subject),
            cases: written,
        })
    }

    /// In the case `true`, the kernel has `inl x` for a new `x : unit`, which no pattern names.
    fn with_truth_values(&mut self, case: &Law, term: Term) -> Term {
        let is_content = |&meta: &MetaId| {
            let own = self.store.meta(meta);
            own.ty == Type::UNIT && self.claim.law.variables.iter().all(|known| self.store.meta(known).name != own.name)
        };
        let contents: Vec<MetaId> = case.variables.iter().filter(is_content).collect();
        let Ok(unit) = self.store.make(Op::Unit, &[]) else { return term };
        let known: Vec<(MetaId, Term)> = contents.into_iter().map(|meta| (meta, unit)).collect();
        in_case(&mut self.store, term, &known).unwrap_or(term)
    }

    fn case_chain(&mut self, citable: &Citable, case: &Law, links: &[Move]) -> (CaseProof, Vec<ExplainedStep>) {
        let same = [Move { term: case.right, laws: Vec::new(), hypotheses: Vec::new(), lemmas: Vec::new() }];
        let links = if links.is_empty() { &same } else { links };
        let terms = [case.left].into_iter().chain(links.iter().map(|link| link.term));
        let terms: Vec<Term> = terms.map(|term| self.with_truth_values(case, term)).collect();
        let [mut exact, mut plain] =
            [Annotations::Complete, Annotations::Omitted].map(|how| self.surface(case.variables, how));
        let (mut written, mut shown) = (Vec::new(), Vec::new());
        for (Move { laws, hypotheses, lemmas, .. }, &[before, term]) in links.iter().zip(terms.array_windows()) {
            let (laws, mut names): (Vec<&Law>, _) =
                (laws.iter().map(|&law| citable.goal.laws[law]).collect(), Vec::new());
            // The shipped equations, and what the splits say, go without saying.
            let is_routine = |law: &&&Law| law.origin == Origin::Shipped && law.relation == Relation::Equal;
            let cited = laws.iter().filter(|law| !is_routine(law)).map(|law| cited_name(law));
            let own = hypotheses.iter().copied().filter(|name| name.as_str() != "case");
            cited
                .chain(own)
                .chain(lemmas.iter().map(|&lemma| citable.lemmas[lemma]))
                .for_each(|name| extend_once(&mut names, &[name]));
            let is_equation =
                hypotheses.is_empty() && lemmas.is_empty() && laws.iter().all(|law| law.relation == Relation::Equal);
            let relation = written_relation(if is_equation { Relation::Equal } else { case.relation });
            written.push(Step { relation, term: exact.typed_expr(term), reason: by(&names) });
            if names.is_empty() {
                let equations: Vec<Name> = laws.iter().map(|law| law.name).collect();
                extend_once(&mut names, &without_routine(equations));
            }
            shown.push(ExplainedStep { before: plain.expr(before), after: plain.expr(term), relation, laws: names });
        }
        (CaseProof::Chain(exact.typed_expr(terms[0]), written), shown)
    }
}

pub(super) fn opening(is_induction: bool, subject: &str) -> String {
    format!("By {} on `{subject}`", if is_induction { "induction" } else { "cases" })
}

/// `outer` is the heading of the case that is split further, or empty.
pub(super) fn case_heading(outer: &str, subject: &str, pattern: &Pattern) -> String {
    let pattern = print_pattern(pattern);
    match outer {
        "" => format!("Case `{pattern}`"),
        _ if outer.contains("`, where `") => format!("{outer} and `{subject}` is `{pattern}`"),
        _ => format!("{outer}, where `{subject}` is `{pattern}`"),
    }
}

impl Explanation {
    /// With nothing to show yet.
    pub(in crate::check::decide) fn of(chain: syntax::Claim) -> Self {
        Self { types: Vec::new(), chain, steps: Vec::new(), cases: Vec::new(), lemmas: Vec::new() }
    }
}
