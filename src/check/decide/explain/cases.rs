//! A proof by cases or by induction, as a person would write it, after the lemmas that were found for it.

use crate::check::decide::claim::{ElaboratedClaim, cited_name, written_relation};
use crate::check::verdict::{ExplainedCase, ExplainedStep, Explanation, extend_once};
use crate::elaborate::{Annotations, flat_pattern};
use crate::kernel::{Goal, Law, Lemma, Op, Origin, Relation};
use crate::name::Name;
use crate::prove::{Lemmas, Move, Outline};
use crate::syntax::{self, CaseProof, Cases, DeclKind, Ident, Reason, Step, print_expr, print_pattern};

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
            Outline::Split(subject, cases) => (*subject, cases),
            Outline::Chain(links) => {
                let (written, steps) = self.case_chain(citable, case, links);
                shown.push(ExplainedCase { heading: heading.into(), steps });
                return written;
            }
        };
        let (ty, mut written) = (self.store.type_of(subject), Vec::new());
        let own = print_expr(&self.surface(case.variables, Annotations::Omitted).expr(subject), usize::MAX);
        let opening = match heading {
            "" if is_induction => format!("Induction on `{own}`, where it is"),
            "" => format!("Where `{own}` is"),
            _ => format!("{heading}, and `{own}` is"),
        };
        for (index, (inner, outline)) in cases.iter().enumerate() {
            let count = self.store.fields(ty, index).map_or(0, |fields| fields.len());
            let fields = inner.variables.iter().skip(inner.variables.iter().len() - count);
            let pattern =
                flat_pattern(&self.store, ty, index, fields.map(|field| Some(self.store.meta(field).name)).collect());
            let heading = format!("{opening} `{}`", print_pattern(&pattern));
            written.push((pattern, self.case_proof(citable, inner, outline, false, &heading, shown)));
        }
        let is_induction = is_induction && matches!(self.store.op(subject), Op::Meta(_));
        CaseProof::Cases(Cases {
            is_induction,
            subject: self.surface(case.variables, Annotations::Complete).expr(subject),
            cases: written,
        })
    }

    fn case_chain(&self, citable: &Citable, case: &Law, links: &[Move]) -> (CaseProof, Vec<ExplainedStep>) {
        let [mut exact, mut plain] =
            [Annotations::Complete, Annotations::Omitted].map(|how| self.surface(case.variables, how));
        let (mut written, mut shown, mut before) = (Vec::new(), Vec::new(), case.left);
        let same = [Move { term: case.right, laws: Vec::new(), hypotheses: Vec::new(), lemmas: Vec::new() }];
        for Move { term, laws, hypotheses, lemmas } in if links.is_empty() { &same } else { links } {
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
            let reason = if names.is_empty() {
                Reason::Bare
            } else {
                Reason::By(names.iter().copied().map(Ident::new).collect())
            };
            written.push(Step { relation, term: exact.typed_expr(*term), reason });
            shown.push(ExplainedStep { before: plain.expr(before), after: plain.expr(*term), relation, laws: names });
            before = *term;
        }
        (CaseProof::Chain(exact.typed_expr(case.left), written), shown)
    }
}

impl Explanation {
    /// With nothing to show yet.
    pub(in crate::check::decide) fn of(chain: syntax::Claim) -> Self {
        Self { types: Vec::new(), chain, steps: Vec::new(), cases: Vec::new(), lemmas: Vec::new() }
    }
}
