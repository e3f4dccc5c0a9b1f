//! Saying where and why a step got stuck, and what would prove it.

pub(super) mod conditions;
pub(super) mod stuck_case;
pub(super) mod stuck_lemma;

use crate::check::decide::claim::{ElaboratedClaim, cited_name};
use crate::check::settings::Engine;
use crate::check::verdict::{TIMED_OUT, Unknown, Verdict, extend_once};
use crate::elaborate::{Annotations, Surface, Theory, shipped};
use crate::kernel::{Goal, Law, Origin, Relation};
use crate::name::Name;
use crate::prove::{self, Method, Stop, StuckCase};
use crate::syntax::{Keyword, Reason};
use stuck_case::NormalForms;

#[derive(Default)]
pub(in crate::check::decide) struct Stuck {
    pub(in crate::check::decide) stops: Vec<(Method, Stop)>,
    /// How many instances the search for a counterexample ran.
    pub(in crate::check::decide) instances: usize,
    pub(in crate::check::decide) timed_out: bool,
    pub(in crate::check::decide) case: Option<Box<StuckCase>>,
    /// Why the step fails although its sides are related, and what to write instead.
    pub(in crate::check::decide) holds_otherwise: Option<(String, String)>,
}

impl<'a> ElaboratedClaim<'a> {
    /// Tries the step with the laws that its `by` list leaves out, and then as `~=`.
    pub(in crate::check::decide) fn diagnose(&mut self, index: usize, stuck: &mut Stuck) {
        let is_restricted = matches!(self.written.steps[index].reason, Reason::By(_));
        let stated = self.goals[index].relation;
        let ran_out = stuck.stops.iter().any(|&(_, stop)| stop == Stop::NormaliserBudget);
        for relation in [Relation::Equal, stated.max(Relation::Equivalent)] {
            if relation < stated || (!is_restricted && (relation == stated || ran_out)) {
                continue;
            }
            let goal = self.unrestricted(index, relation);
            let is_aided = goal
                .laws
                .iter()
                .any(|law| law.origin != Origin::Shipped && (is_restricted || !stated.may_use(law.relation)));
            let methods = [Method::Normalise, Method::Combined].into_iter().take(1 + usize::from(is_aided));
            let mut methods = methods.chain((is_restricted && self.has_data(index)).then_some(Method::Induct));
            let Some(proof) = methods.find_map(|method| self.attempt(&goal, method).ok()) else { continue };
            let used: Vec<&Law> = proof.laws().into_iter().map(|law| goal.laws[law]).collect();
            let contextual = list(used.iter().filter(|law| !stated.may_use(law.relation)).copied());
            let is_allowed = used.iter().all(|&law| self.goals[index].laws.iter().any(|&own| std::ptr::eq(own, law)));
            stuck.holds_otherwise = Some(match (contextual.is_empty(), is_restricted) {
                (true, _) if is_allowed && self.declaration.settings.engine != Engine::Auto => {
                    ("it holds, but this engine did not find the proof".into(), "try `--engine auto`".into())
                }
                (true, _) if proof.lemmas.is_some() => (
                    "it holds, but under `by` there is no induction".into(),
                    "leave `by` out, or write `using` in its place".into(),
                ),
                (true, _) => (
                    "it holds, but the laws after `by` are not enough".into(),
                    format!("these prove it: `by {}`", list(used)),
                ),
                (false, is_restricted) => (
                    format!("it holds with `~=`, by {contextual}, but nothing stated with `~=` can justify `==`"),
                    if is_restricted { format!("write `~=`, with `by {}`", list(used)) } else { "write `~=`".into() },
                ),
            });
            return;
        }
    }

    pub(in crate::check::decide) fn unknown(&mut self, index: usize, stuck: Stuck) -> Verdict {
        let mut unknown = Unknown { step: self.place(index), ..Unknown::default() };
        if stuck.timed_out {
            unknown.budgets.push("timeout");
            unknown.reason = TIMED_OUT.into();
            return Verdict::Unknown(Box::new(unknown));
        }
        let mut findings = Vec::new();
        for (method, stop) in stuck.stops {
            let (finding, budget) = match (method, stop) {
                (_, Stop::NormaliserBudget) => ("the normaliser's budget of steps ran out", Some("normaliser")),
                (_, Stop::GraphBudget) => ("the e-graph's budget of steps ran out", Some("e-graph")),
                (_, Stop::InductionBudget) => ("the budget of steps for induction ran out", Some("induction")),
                (Method::Induct, Stop::Exhausted) if stuck.case.is_none() => continue,
                (Method::Induct, Stop::Exhausted) => ("a case is stuck", None),
                (_, Stop::Unexplained) => ("the e-graph joins the sides, but by steps whose types do not fit", None),
                (_, Stop::Timeout) => (TIMED_OUT, Some("timeout")),
                (_, Stop::Refused) => ("the kernel refused a step", None),
                (Method::Normalise, Stop::Exhausted) => ("the normal forms differ", None),
                (_, Stop::Exhausted) => ("the e-graph is saturated", None),
            };
            findings.push(finding.to_string());
            unknown.budgets.extend(budget);
        }
        let has_normal_forms = !unknown.budgets.contains(&"normaliser") || stuck.holds_otherwise.is_some();
        let is_refute = self.written.keyword == Keyword::Refute;
        let wants_lemma =
            !is_refute && stuck.holds_otherwise.is_none() && self.declaration.settings.engine == Engine::Auto;
        let case = stuck
            .case
            .filter(|_| stuck.holds_otherwise.is_none() && !matches!(self.written.steps[index].reason, Reason::By(_)));
        let has_sum = case.as_ref().is_some_and(|case| self.has_open_sum(case));
        let forms = match case {
            Some(case) => Some(self.stuck_case(&case, wants_lemma, &mut unknown)),
            None if has_normal_forms => self.normal_forms(index, wants_lemma),
            None => None,
        };
        if let Some((reason, help)) = stuck.holds_otherwise {
            let is_engine_s = self.declaration.settings.engine != Engine::Auto;
            let spent = findings.iter().filter(|finding| is_engine_s && finding.ends_with("ran out"));
            (unknown.reason, unknown.help) =
                (spent.cloned().chain([reason]).collect::<Vec<_>>().join("; "), Some(help));
        } else {
            let instances = stuck.instances;
            let has_conditions = !self.claim.law.premises.is_empty()
                || (self.claim.law.constants > 0 && self.declaration.view().axioms().any(|axiom| axiom.constants > 0));
            findings.push(match instances {
                0 if has_conditions => {
                    "the counterexample search found no instance that meets the hypotheses, so nothing was tested"
                        .into()
                }
                _ => format!(
                    "the counterexample search's budget ran out after {instances} instances that showed no difference"
                ),
            });
            unknown.budgets.push("counterexample search");
            unknown.reason = findings.join("; ");
            let lacks_arithmetic = !is_refute && self.lacks_arithmetic(index, has_sum);
            unknown.help = Some(match self.declaration.settings.engine {
                _ if is_refute => {
                    "if the sides do differ, state it of the types and terms that show it, or try another `--seed`"
                        .into()
                }
                _ if lacks_arithmetic => "the laws of `+` need `use nat`; add it at the top of the file".into(),
                Engine::Auto if forms.as_ref().is_some_and(|forms| forms.lemma.is_some()) => {
                    "prove the lemma below, and cite it with `using`; as an `axiom` it is tested and then assumed"
                        .into()
                }
                Engine::Auto => "write a chain of smaller steps, or cite a lemma with `using`".into(),
                _ => "try `--engine auto`".into(),
            });
            self.explain_conditions(index);
        }
        if let Some(NormalForms { sides, cut_short, lemma }) = forms {
            (unknown.normal_forms, unknown.cut_short, unknown.lemma) = (Some(sides), cut_short, lemma);
        }
        Verdict::Unknown(Box::new(unknown))
    }

    /// Whether the laws of `nat` are not in use, and would prove the step, or a case is stuck that `has_sum`.
    fn lacks_arithmetic(&mut self, index: usize, has_sum: bool) -> bool {
        let mut goal = self.unrestricted(index, self.goals[index].relation);
        goal.laws.extend(shipped().laws.iter().filter(|law| law.theory == Some(Theory::Nat)).map(|law| &law.law));
        !self.declaration.view().language().uses(Theory::Nat)
            && ((prove::has_sum(&self.store, &goal) && self.attempt(&goal, Method::Normalise).is_ok()) || has_sum)
    }

    /// The step with every law that a bare step has, besides what it cites.
    fn unrestricted(&self, index: usize, relation: Relation) -> Goal<'a> {
        let bare = self.declaration.view().citations(&self.claim.law, &self.claim.steps[index], &Reason::Bare);
        let mut citations = bare.unwrap_or_default();
        self.citations[index].laws.iter().for_each(|law| citations.add(law));
        Goal { laws: citations.usable(&self.store, relation), relation, ..self.goals[index] }
    }

    /// Under a `by` list they are normal for the laws in it, which is where the step stuck.
    fn normal_forms(&mut self, index: usize, wants_lemma: bool) -> Option<NormalForms> {
        let (goal, clock) = (&self.goals[index], &self.declaration.clock);
        let [left, right] =
            [goal.left, goal.right].map(|side| prove::normal_form(&mut self.store, goal, side, clock).ok());
        let (left, right) = (left?, right?);
        let mut path = prove::first_difference(&mut self.store, goal, [left, right], clock);
        let is_marked = !self.store.alike(left, right);
        let lemma =
            if is_marked && wants_lemma { self.stuck_lemma(goal.relation, [left, right], &mut path) } else { None };
        let mut surface = Surface::new(
            &self.store,
            &self.declaration.view().language().algebra,
            goal.variables,
            Annotations::Omitted,
        );
        let sides = [left, right].map(|side| if is_marked { surface.marked(side, &path) } else { surface.expr(side) });
        Some(NormalForms { sides, cut_short: surface.cut_short, lemma })
    }
}

fn list<'a>(laws: impl IntoIterator<Item = &'a Law>) -> String {
    let mut names: Vec<Name> = Vec::new();
    laws.into_iter().for_each(|law| extend_once(&mut names, &[cited_name(law)]));
    names.iter().map(|name| name.as_str()).collect::<Vec<_>>().join(", ")
}
