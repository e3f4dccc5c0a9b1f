//! Each rule of the kernel: what it accepts, and near misses that it must reject.

use crate::check::Script;
use crate::elaborate::{AssumptionKind, Options, shipped};
use crate::kernel::Relation::{Equal, Equivalent};
use crate::kernel::*;
use crate::name::Name;
use crate::syntax::{DeclKind, Source};
use std::sync::Arc;

const HEADER: &str = "use rec, print, state, nat\ntype A\nctype C\ncell c : bool = true\ncell d : bool = true\n";

/// A store with some terms in it, and the laws that a proof about them may cite.
struct Fixture {
    store: Store,
    claim: Law,
    laws: Vec<Law>,
}

impl Fixture {
    /// `declarations` may state axioms. Each of `terms` may mention the `binders`.
    fn new<const N: usize>(declarations: &str, binders: &str, terms: [&str; N]) -> (Self, [Term; N]) {
        let carriers: String = (0..N).map(|at| format!("(given t{at} : {0} == {0})", terms[at])).collect();
        let text = format!("{HEADER}{declarations}\nlemma fixture {binders} {carriers} : () == ()");
        let script = Script::load(Arc::new(Source::new("fixture", text)), None);
        assert_eq!(script.errors.first().map(|error| &error.diagnostic), None);
        let (position, mut store) = (script.decls.len() - 1, script.store.clone());
        let DeclKind::Claim(written) = &script.decls[position].kind else { panic!() };
        let view = script.scope.at(position);
        let mut claim = view.claim(&mut store, written, Options::default()).unwrap().law;
        let terms: Vec<Term> = claim.premises.drain(claim.premises.len() - N..).map(|carrier| carrier.left).collect();
        let mut laws: Vec<Law> =
            shipped().laws.iter().map(|law| law.law.clone()).chain(claim.premises.clone()).collect();
        if let Some(AssumptionKind::Law(law)) = view.assumption(Name::new("stated")).map(|stated| &stated.kind) {
            laws.push(Law::clone(law));
        }
        (Self { store, claim, laws }, terms.try_into().unwrap())
    }

    fn run<T>(
        &mut self,
        left: Term,
        relation: Relation,
        right: Term,
        proof: impl FnOnce(&mut Steps) -> Result<T, Refusal>,
    ) -> Result<T, Refusal> {
        let ty = self.store.join(self.store.type_of(left), self.store.type_of(right)).unwrap();
        let goal = Goal {
            constants: 0,
            variables: self.claim.variables,
            laws: self.laws.iter().collect(),
            relation,
            left,
            right,
            ty,
        };
        proof(&mut Steps { checker: Checker::new(&mut self.store, &goal), goal: &goal })
    }

    fn prove(
        &mut self,
        left: Term,
        relation: Relation,
        right: Term,
        proof: impl FnOnce(&mut Steps) -> Result<FactId, Refusal>,
    ) -> Result<(), Refusal> {
        self.run(left, relation, right, |steps| proof(steps).and_then(|fact| steps.conclude(fact)).map(drop))
    }

    /// The two sides of one law step.
    fn instance(&mut self, law: &str, types: &[Type], bodies: &[Term]) -> Result<(Term, Term), Refusal> {
        let unit = self.claim.left;
        self.run(unit, Equivalent, unit, |steps| steps.law(law, types, bodies).map(|fact| steps.sides(fact)))
    }

    fn child(&self, term: Term, position: usize) -> Term {
        self.store.children(term)[position]
    }

    fn ty(&self, term: Term) -> Type {
        self.store.type_of(term)
    }
}

struct Steps<'a> {
    checker: Checker<'a>,
    goal: &'a Goal<'a>,
}

impl Steps<'_> {
    fn check(&mut self, step: Step) -> Result<FactId, Refusal> {
        self.checker.check(step).map_err(|refused| refused.refusal)
    }

    fn conclude(&self, fact: FactId) -> Result<Theorem, Refusal> {
        self.checker.conclude(fact).map_err(|refused| refused.refusal)
    }

    fn refl(&mut self, term: Term) -> Result<FactId, Refusal> {
        self.check(Step::Reflexivity(term))
    }

    fn sym(&mut self, fact: FactId) -> Result<FactId, Refusal> {
        self.check(Step::Symmetry(fact))
    }

    fn trans(&mut self, first: FactId, second: FactId) -> Result<FactId, Refusal> {
        self.check(Step::Transitivity(first, second))
    }

    fn cong(&mut self, op: Op, parts: &[FactId]) -> Result<FactId, Refusal> {
        self.check(Step::Congruence(op, parts.into()))
    }

    fn law(&mut self, name: &str, types: &[Type], bodies: &[Term]) -> Result<FactId, Refusal> {
        self.conditional(name, types, bodies, &[])
    }

    fn conditional(
        &mut self,
        name: &str,
        types: &[Type],
        bodies: &[Term],
        premises: &[FactId],
    ) -> Result<FactId, Refusal> {
        let law = self.goal.laws.iter().position(|law| law.name.as_str() == name).unwrap_or(usize::MAX) as u32;
        let instance = Box::new(Instance { types: types.into(), bodies: bodies.into() });
        self.check(Step::Law { law, instance, premises: premises.into() })
    }

    fn sides(&self, fact: FactId) -> (Term, Term) {
        let shows = self.checker.facts()[fact.0 as usize].shows;
        (shows.left, shows.right)
    }
}

macro_rules! refused {
    ($result:expr, $refusal:pat) => {
        let result = $result;
        assert!(matches!(result, Err($refusal)), "{result:?}");
    };
}

const BOOL: Type = Type::BOOL;

// After the macro, which they use.
mod contexts;
mod conversion;
mod induction;
mod laws;
mod order;
mod structure;
