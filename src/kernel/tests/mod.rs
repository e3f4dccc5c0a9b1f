//! Each rule of the kernel: what it accepts, and near misses that it must reject.

use crate::check::Script;
use crate::elaborate::{AssumptionKind, Options, shipped};
use crate::kernel::Relation::{Equal, Equivalent};
use crate::kernel::*;
use crate::name::Name;
use crate::syntax::{DeclKind, Source};
use std::sync::Arc;

const HEADER: &str = "use diverge, print, state, nat\ntype A\nctype C\ncell c : bool = true\ncell d : bool = true\n";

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
        let goal =
            Goal { variables: self.claim.variables, laws: self.laws.iter().collect(), relation, left, right, ty };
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

#[test]
fn a_term_is_made_once_however_many_others_share_its_children() {
    let (mut fixture, [old]) = Fixture::new("", "", ["true"]);
    let store = &mut fixture.store;
    let new = store.make(Op::Number(Name::new("918")), &[]).unwrap();
    let pairs = [[new, old], [old, new], [new, new], [old, old]];
    let make_all = |store: &mut Store| pairs.map(|pair| store.make(Op::Pair, &pair).unwrap());
    let made = make_all(store);
    assert_eq!(made.map(|term| store.children(term).to_vec()), pairs.map(Vec::from));
    assert_eq!(make_all(store), made);
    store.freeze();
    assert_eq!(make_all(store), made);
}

#[test]
fn only_well_typed_terms_can_be_made() {
    let (mut fixture, [yes, run, noisy, takes_quiet]) =
        Fixture::new("", "(M : F bool) (f : U F<diveff> bool -> C)", ["true", "return true", "thunk M", "f"]);
    let store = &mut fixture.store;
    let quiet = store.make(Op::Thunk, &[run]).unwrap();
    assert!(store.make(Op::Apply, &[takes_quiet, quiet]).is_ok());
    refused!(store.make(Op::Apply, &[takes_quiet, noisy]), Refusal::Mismatch);
    refused!(store.make(Op::Return, &[run]), Refusal::IllFormedType);
    refused!(store.make(Op::To, &[run, yes]), Refusal::IllFormedType);
    refused!(store.make(Op::Need, &[takes_quiet, run]), Refusal::IllTyped);
    refused!(store.make(Op::Case, &[yes, run, run]), Refusal::IllTyped);
    refused!(store.make(Op::Fst, &[]), Refusal::IllTyped);
    refused!(store.make(Op::Number(Name::new("007")), &[]), Refusal::IllTyped);
    refused!(store.make(Op::Var(0, Type::LINE), &[]), Refusal::IllTyped);
    let number = store.make(Op::Var(0, Type::NAT), &[]).unwrap();
    let body = store.make(Op::Return, &[number]).unwrap();
    refused!(store.make(Op::To, &[run, body]), Refusal::Mismatch);
    refused!(store.declare_cell(Cell { name: Name::new("e"), ty: Type::NAT, content: number }), Refusal::Foreign);
}

#[test]
fn reflexivity() {
    let (mut fixture, [run, other, lambda]) =
        Fixture::new("axiom stated (z : empty) : z == z", "(M N : F bool)", ["M", "N", "\\x : bool. return x"]);
    assert_eq!(fixture.prove(run, Equal, run, |steps| steps.refl(run)), Ok(()));
    refused!(fixture.prove(run, Equal, other, |steps| steps.refl(run)), Refusal::Differ);
    let open = fixture.child(lambda, 0);
    refused!(fixture.prove(open, Equal, open, |steps| steps.refl(open)), Refusal::Unbound);
    let of_another_claim = fixture.laws.last().unwrap().left;
    refused!(fixture.prove(run, Equal, run, |steps| steps.refl(of_another_claim)), Refusal::Foreign);
    let not_in_use = fixture.store.make(Op::Choose, &[run, run]).unwrap();
    refused!(fixture.prove(run, Equal, run, |steps| steps.refl(not_in_use)), Refusal::Foreign);
}

#[test]
fn symmetry() {
    let (mut fixture, [one, other]) =
        Fixture::new("", "(M N : F bool) (given h : M == N) (given weak : M ~= N)", ["M", "N"]);
    let flipped =
        |name: &'static str| move |steps: &mut Steps| steps.law(name, &[], &[]).and_then(|fact| steps.sym(fact));
    assert_eq!(fixture.prove(other, Equal, one, flipped("h")), Ok(()));
    refused!(fixture.prove(one, Equal, other, flipped("h")), Refusal::Differ);
    refused!(fixture.prove(other, Equal, one, flipped("weak")), Refusal::OnlyContextual);
    refused!(fixture.prove(other, Equal, one, |steps| steps.sym(FactId(0))), Refusal::UnknownFact);
}

#[test]
fn transitivity() {
    let binders = "(M N P : F bool) (given mn : M == N) (given np : N == P) (given weak : N ~= P)";
    let (mut fixture, [first, last]) = Fixture::new("", binders, ["M", "P"]);
    let chain = |one: &'static str, other: &'static str| {
        move |steps: &mut Steps| {
            let (one, other) = (steps.law(one, &[], &[])?, steps.law(other, &[], &[])?);
            steps.trans(one, other)
        }
    };
    assert_eq!(fixture.prove(first, Equal, last, chain("mn", "np")), Ok(()));
    assert_eq!(fixture.prove(first, Equivalent, last, chain("mn", "weak")), Ok(()));
    refused!(fixture.prove(first, Equal, last, chain("mn", "weak")), Refusal::OnlyContextual);
    refused!(fixture.prove(first, Equal, last, chain("np", "mn")), Refusal::Differ);
    refused!(
        fixture.prove(first, Equal, last, |steps| steps.refl(first).and_then(|fact| steps.trans(fact, FactId(1)))),
        Refusal::UnknownFact
    );
}

/// `true == absurd z == false`, where `z : empty` is the innermost variable.
fn absurd_detour(steps: &mut Steps, yes: Term, no: Term) -> Result<FactId, Refusal> {
    let impossible = steps.checker.store_mut().make(Op::Var(0, Type::EMPTY), &[])?;
    let (there, other) =
        (steps.law("eta_empty", &[BOOL], &[impossible, yes])?, steps.law("eta_empty", &[BOOL], &[impossible, no])?);
    let back = steps.sym(other)?;
    steps.trans(there, back)
}

#[test]
fn a_fact_holds_only_under_the_binders_that_it_used() {
    let terms = [
        "true",
        "false",
        "\\z : empty. return true",
        "\\z : empty. return false",
        "\\z : unit. return true",
        "\\z : unit. return false",
    ];
    let (mut fixture, [yes, no, empty_yes, empty_no, unit_yes, unit_no]) = Fixture::new("", "", terms);
    let under = |ty: Type| {
        move |steps: &mut Steps| {
            let values = absurd_detour(steps, yes, no)?;
            let bodies = steps.cong(Op::Return, &[values])?;
            steps.cong(Op::Lambda(ty), &[bodies])
        }
    };
    assert_eq!(fixture.prove(empty_yes, Equal, empty_no, under(Type::EMPTY)), Ok(()));
    refused!(fixture.prove(unit_yes, Equal, unit_no, under(Type::UNIT)), Refusal::Mismatch);
    refused!(fixture.prove(yes, Equal, no, |steps| absurd_detour(steps, yes, no)), Refusal::Unbound);
}

#[test]
fn congruence() {
    let (mut fixture, [left, right, value]) =
        Fixture::new("", "(M N : F bool) (given h : M == N) (given weak : M ~= N)", ["thunk M", "thunk N", "true"]);
    let wrapped = |name: &'static str, op: Op| {
        move |steps: &mut Steps| steps.law(name, &[], &[]).and_then(|fact| steps.cong(op, &[fact]))
    };
    assert_eq!(fixture.prove(left, Equal, right, wrapped("h", Op::Thunk)), Ok(()));
    refused!(fixture.prove(left, Equal, right, wrapped("weak", Op::Thunk)), Refusal::OnlyContextual);
    refused!(fixture.prove(left, Equal, right, wrapped("h", Op::Force)), Refusal::IllTyped);
    refused!(fixture.prove(left, Equal, right, wrapped("h", Op::To)), Refusal::IllTyped);
    refused!(
        fixture.prove(left, Equal, right, |steps| steps
            .refl(value)
            .and_then(|fact| steps.cong(Op::Pair, &[fact, FactId(9)]))),
        Refusal::UnknownFact
    );
    let of_a_law = Op::Meta(fixture.laws[0].variables.iter().next().unwrap());
    refused!(fixture.prove(left, Equal, right, |steps| steps.cong(of_a_law, &[])), Refusal::Foreign);
}

#[test]
fn a_law_gives_its_instances_and_nothing_else() {
    let terms = ["true", "\\x : bool. return x", "(\\x. return x) true", "return true", "1"];
    let (mut fixture, [yes, identity, redex, reduct, one]) = Fixture::new("", "", terms);
    let (body, result) = (fixture.child(identity, 0), fixture.ty(reduct));
    assert_eq!(fixture.instance("beta_fun", &[result, BOOL], &[body, yes]), Ok((redex, reduct)));
    refused!(fixture.instance("beta_fun", &[result, BOOL], &[body, one]), Refusal::Condition);
    refused!(fixture.instance("beta_fun", &[result, Type::NAT], &[body, one]), Refusal::Mismatch);
    refused!(fixture.instance("beta_fun", &[BOOL, BOOL], &[body, yes]), Refusal::OutOfRange);
    refused!(fixture.instance("beta_fun", &[result, BOOL], &[body]), Refusal::Arity);
    refused!(fixture.instance("beta_fun", &[result], &[body, yes]), Refusal::Arity);
    refused!(fixture.instance("no_such_law", &[], &[]), Refusal::UnknownLaw);
    refused!(fixture.instance("eta_unit", &[], &[yes]), Refusal::Condition);
}

#[test]
fn a_metavariable_without_a_hole_cannot_capture() {
    let (mut fixture, [content, used]) = Fixture::new("", "(M : F bool)", ["M", "M need x. x"]);
    let variable = fixture.child(used, 1);
    let (left, right) = fixture.instance("need_gc", &[BOOL, fixture.ty(content)], &[content, variable]).unwrap();
    assert_eq!((fixture.store.op(fixture.child(left, 1)), right), (Op::Var(1, fixture.ty(content)), variable));
}

#[test]
fn schema_variables_stand_only_for_their_kind() {
    let terms = ["1", "2", "3", "n", "true", "return ()", "c := true. d := true. return ()", "x", "M"];
    let (mut fixture, [one, two, three, unknown, yes, rest, writes, cell, computation]) =
        Fixture::new("", "(n : nat) (need x : F bool) (M : F bool)", terms);
    assert_eq!(fixture.instance("numerals", &[], &[one, two, three]).unwrap().1, three);
    refused!(fixture.instance("numerals", &[], &[one, one, three]), Refusal::Condition);
    refused!(fixture.instance("numerals", &[], &[unknown, two, three]), Refusal::Condition);
    let (first, second, types) =
        (fixture.child(writes, 0), fixture.child(fixture.child(writes, 2), 0), [BOOL, BOOL, fixture.ty(rest)]);
    assert_eq!(fixture.instance("write_write_swap", &types, &[first, second, yes, yes, rest]).unwrap().0, writes);
    refused!(fixture.instance("write_write_swap", &types, &[first, first, yes, yes, rest]), Refusal::Condition);
    assert!(fixture.instance("need_alias", &[BOOL, fixture.ty(rest)], &[cell, rest]).is_ok());
    refused!(fixture.instance("need_alias", &[BOOL, fixture.ty(rest)], &[computation, rest]), Refusal::Condition);
}

#[test]
fn name_need_asks_for_divergence_at_most_and_a_quiet_result() {
    let binders = "(M : F<diveff> bool) (P : F<print> bool) (T : F<diveff> (U F unit))";
    let terms = ["M", "P", "T", "return ()", "M need x. return ()"];
    let (mut fixture, [quiet, printing, leaky, rest, shared]) = Fixture::new("", binders, terms);
    let result = fixture.ty(rest);
    assert_eq!(fixture.instance("name_need", &[BOOL, result], &[quiet, rest]), Ok((shared, rest)));
    refused!(fixture.instance("name_need", &[BOOL, result], &[printing, rest]), Refusal::Condition);
    let (thunk, _) = fixture.store.type_node(fixture.ty(leaky)).parts().next().unwrap();
    refused!(fixture.instance("name_need", &[thunk, result], &[leaky, rest]), Refusal::OutOfRange);
    refused!(
        fixture.prove(shared, Equal, rest, |steps| steps.law("name_need", &[BOOL, result], &[quiet, rest])),
        Refusal::OnlyContextual
    );
}

#[test]
fn a_false_annotation_on_a_bound_variable_is_caught_at_its_binder() {
    let terms = [
        "\\t : U F<diveff> bool. force t need x. return (thunk x)",
        "\\t : U F<diveff> bool. return (thunk (force t))",
        "\\t : U F bool. force t need x. return (thunk x)",
        "\\t : U F bool. return (thunk (force t))",
    ];
    let (mut fixture, [narrow_left, narrow_right, wide_left, wide_right]) = Fixture::new("", "", terms);
    let cell = fixture.child(narrow_left, 0);
    let (content, scope) = (fixture.child(cell, 0), fixture.child(cell, 1));
    let (result, narrow, wide) = (fixture.ty(scope), fixture.store.op(narrow_left), fixture.store.op(wide_left));
    let under = |lambda: Op| {
        move |steps: &mut Steps| {
            steps.law("name_need", &[BOOL, result], &[content, scope]).and_then(|fact| steps.cong(lambda, &[fact]))
        }
    };
    assert_eq!(fixture.prove(narrow_left, Equivalent, narrow_right, under(narrow)), Ok(()));
    refused!(fixture.prove(wide_left, Equivalent, wide_right, under(wide)), Refusal::Mismatch);
    refused!(fixture.prove(wide_left, Equivalent, wide_right, under(narrow)), Refusal::Mismatch);
    // The narrow domain stays with the proof, even once the wide terms are put at both its ends.
    let smuggled = |steps: &mut Steps| {
        let (start, middle, end) = (steps.refl(wide_left)?, under(narrow)(steps)?, steps.refl(wide_right)?);
        let first = steps.trans(start, middle)?;
        steps.trans(first, end)
    };
    refused!(fixture.prove(wide_left, Equivalent, wide_right, smuggled), Refusal::Mismatch);
}

#[test]
fn a_stated_law_keeps_the_effects_of_its_holes() {
    let axiom = "axiom stated (N[x : F bool] : F<diveff> bool) : N[print \"a\". return true] ~= N[return true]";
    let (mut fixture, [uses_cell, constant]) =
        Fixture::new(axiom, "(M : F<diveff> bool)", ["M need x. x", "return true"]);
    assert_eq!(fixture.instance("stated", &[], &[constant]), Ok((constant, constant)));
    refused!(fixture.instance("stated", &[], &[fixture.child(uses_cell, 1)]), Refusal::Mismatch);
}

#[test]
fn a_law_with_a_hypothesis_needs_it_for_every_instance() {
    let axiom = "axiom stated (f g : U (bool -> F bool)) (given h (b : bool) : force f b == force g b) : f == g";
    let binders = "(p q : U (bool -> F bool)) (given all (b : bool) : force p b == force q b) (given weak (b : bool) : force p b ~= force q b)";
    let (mut fixture, [one, other, yes]) = Fixture::new(axiom, binders, ["p", "q", "true"]);
    let any = fixture.store.make(Op::Var(0, BOOL), &[]).unwrap();
    let from = |name: &'static str, at: Term| {
        move |steps: &mut Steps| {
            steps.law(name, &[], &[at]).and_then(|fact| steps.conditional("stated", &[], &[one, other], &[fact]))
        }
    };
    assert_eq!(fixture.prove(one, Equal, other, from("all", any)), Ok(()));
    refused!(fixture.prove(one, Equal, other, from("all", yes)), Refusal::Differ);
    refused!(fixture.prove(one, Equivalent, other, from("weak", any)), Refusal::OnlyContextual);
    refused!(fixture.prove(one, Equal, other, |steps| steps.law("stated", &[], &[one, other])), Refusal::Arity);
}

#[test]
fn a_chain_must_lead_from_end_to_end() {
    let (mut fixture, [first, middle, last]) =
        Fixture::new("", "(M N P : F bool) (given mn : M == N) (given np : N ~= P)", ["M", "N", "P"]);
    let mut theorem = |left, relation, right, name| {
        fixture
            .run(left, relation, right, |steps| steps.law(name, &[], &[]).and_then(|fact| steps.conclude(fact)))
            .unwrap()
    };
    let steps = [theorem(first, Equal, middle, "mn"), theorem(middle, Equivalent, last, "np")];
    let statement =
        Law { left: first, right: last, ty: fixture.ty(first), relation: Equivalent, ..fixture.claim.clone() };
    let chain = |statement: &Law, steps: &[Theorem]| {
        Theorem::chain(&fixture.store, statement, steps).map(|whole| whole.relation())
    };
    assert_eq!(chain(&statement, &steps), Ok(Equivalent));
    refused!(chain(&statement, &[]), Refusal::Differ);
    refused!(chain(&statement, &steps[..1]), Refusal::Differ);
    refused!(chain(&statement, &steps[1..]), Refusal::Differ);
    refused!(chain(&Law { relation: Equal, ..statement.clone() }, &steps), Refusal::OnlyContextual);
    refused!(chain(&Law { variables: MetaRange::NONE, ..statement.clone() }, &steps), Refusal::Foreign);
}
