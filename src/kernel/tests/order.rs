//! Recursion and approximation.

use super::*;
use crate::kernel::Relation::Below;

impl Steps<'_> {
    /// The last law of this name.
    fn position(&self, name: &str) -> u32 {
        self.goal.laws.iter().rposition(|law| law.name.as_str() == name).unwrap() as u32
    }

    fn unfold(&mut self, term: Term, law: &str) -> Result<FactId, Refusal> {
        self.check(Step::Reduction { term, law: Some(self.position(law)) })
    }

    fn limit(&mut self, fact: FactId, law: &str) -> Result<FactId, Refusal> {
        self.check(Step::Limit { fact, law: self.position(law) })
    }

    fn bottom(&mut self, above: Term) -> Result<FactId, Refusal> {
        self.law("bottom", &[self.checker.store().type_of(above)], &[above])
    }
}

#[test]
fn a_recursion_has_a_type_that_allows_divergence() {
    let (mut fixture, [pure, printing, diverging]) =
        Fixture::new("", "", ["return ()", "print 0. return ()", "(diverge : F<diveff> unit)"]);
    let mut recursion = |like: Term, body: Term| fixture.store.make(Op::Rec(fixture.store.type_of(like)), &[body]);
    assert!(recursion(diverging, pure).is_ok());
    refused!(recursion(pure, pure), Refusal::Mismatch);
    refused!(recursion(diverging, printing), Refusal::Mismatch);
}

#[test]
fn a_recursion_unfolds_only_by_the_shipped_law() {
    let terms = ["rec x. M[x]", "M[thunk rec x. M[x]]", "M[thunk diverge]"];
    let (mut fixture, [whole, unfolded, cut]) = Fixture::new("", "(M[x : U C] : C)", terms);
    assert_eq!(fixture.prove(whole, Equal, unfolded, |steps| steps.unfold(whole, "unfold")), Ok(()));
    refused!(fixture.prove(whole, Equal, cut, |steps| steps.unfold(whole, "unfold")), Refusal::Differ);
    refused!(fixture.prove(whole, Equal, unfolded, |steps| steps.unfold(whole, "omega")), Refusal::UnknownLaw);
    let uncited = Step::Reduction { term: whole, law: None };
    refused!(fixture.prove(whole, Equal, unfolded, |steps| steps.check(uncited)), Refusal::UnknownLaw);
    let (mut fixture, [whole, unfolded, _]) = Fixture::new("", "(M[x : U C] : C) (given unfold : () == ())", terms);
    refused!(fixture.prove(whole, Equal, unfolded, |steps| steps.unfold(whole, "unfold")), Refusal::UnknownLaw);
}

#[test]
fn an_approximant_unfolds_to_the_one_before_it() {
    let terms = ["rec[0] x. M[x]", "(diverge : C)", "rec[2] x. M[x]", "M[thunk rec[1] x. M[x]]", "rec[n] x. M[x]"];
    let (mut fixture, [none, diverging, two, unfolded, any]) = Fixture::new("", "(n : nat) (M[x : U C] : C)", terms);
    assert_eq!(fixture.prove(none, Equal, diverging, |steps| steps.unfold(none, "unfold")), Ok(()));
    assert_eq!(fixture.prove(two, Equal, unfolded, |steps| steps.unfold(two, "unfold")), Ok(()));
    refused!(fixture.prove(any, Equal, diverging, |steps| steps.unfold(any, "unfold")), Refusal::NoRedex);
}

#[test]
fn no_rule_turns_an_approximation_round_or_makes_it_an_equivalence() {
    let terms = ["(diverge : F unit)", "M", "thunk (diverge : F unit)", "thunk M"];
    let (mut fixture, [low, high, low_thunk, high_thunk]) = Fixture::new("", "(M : F unit)", terms);
    assert_eq!(fixture.prove(low, Below, high, |steps| steps.bottom(high)), Ok(()));
    refused!(fixture.prove(high, Below, low, |steps| steps.bottom(high)), Refusal::Differ);
    let turned = |steps: &mut Steps| steps.bottom(high).and_then(|fact| steps.sym(fact));
    refused!(fixture.prove(high, Below, low, turned), Refusal::OnlyBelow);
    let inside = |steps: &mut Steps| steps.bottom(high).and_then(|fact| steps.cong(Op::Thunk, &[fact]));
    assert_eq!(fixture.prove(low_thunk, Below, high_thunk, inside), Ok(()));
    let joined = |steps: &mut Steps| {
        let (first, middle, last) = (steps.refl(low)?, steps.bottom(high)?, steps.refl(high)?);
        steps.trans(first, middle).and_then(|fact| steps.trans(fact, last))
    };
    for relation in [Equal, Equivalent] {
        refused!(fixture.prove(low, relation, high, |steps| steps.bottom(high)), Refusal::OnlyBelow);
        refused!(fixture.prove(low_thunk, relation, high_thunk, inside), Refusal::OnlyBelow);
        refused!(fixture.prove(low, relation, high, joined), Refusal::OnlyBelow);
    }
}

#[test]
fn only_what_can_at_most_diverge_is_dropped() {
    let binders = "(M : F<diveff> bool) (P : F<print> bool) (W : F<write> bool) (N : F unit)";
    let (mut fixture, [both, rest, dead, printing, writing]) = Fixture::new("", binders, ["M; N", "N", "M", "P", "W"]);
    let types = [BOOL, fixture.ty(rest)];
    assert_eq!(fixture.prove(both, Below, rest, |steps| steps.law("drop", &types, &[dead, rest])), Ok(()));
    refused!(
        fixture.prove(both, Equivalent, rest, |steps| steps.law("drop", &types, &[dead, rest])),
        Refusal::OnlyBelow
    );
    refused!(fixture.instance("drop", &types, &[printing, rest]), Refusal::Condition);
    refused!(fixture.instance("drop", &types, &[writing, rest]), Refusal::Condition);
}

#[test]
fn antisymmetry_takes_both_directions_and_gives_no_equation() {
    let (mut fixture, [one, other]) =
        Fixture::new("", "(M N : F unit) (given i : M <= N) (given j : N <= M)", ["M", "N"]);
    let types = [fixture.ty(one)];
    let mut from = |relation: Relation, names: &[&str]| {
        fixture.prove(one, relation, other, |steps| {
            let premises = names.iter().map(|name| steps.law(name, &[], &[])).collect::<Result<Vec<_>, _>>()?;
            steps.conditional("antisymmetry", &types, &[one, other], &premises)
        })
    };
    assert_eq!(from(Equivalent, &["i", "j"]), Ok(()));
    refused!(from(Equal, &["i", "j"]), Refusal::OnlyContextual);
    refused!(from(Equivalent, &["i", "i"]), Refusal::Differ);
    refused!(from(Equivalent, &["i"]), Refusal::Arity);
}

#[test]
fn a_limit_is_of_all_the_approximants_and_keeps_their_relation() {
    let binders = "(m : nat) (M[x : U C] N : C)
        (given each (n : nat) : rec[n] x. M[x] <= N) (given same (n : nat) : rec[n] x. M[x] == N)";
    let (mut fixture, [whole, bound, one]) = Fixture::new("", binders, ["rec x. M[x]", "N", "m"]);
    let any = fixture.store.make(Op::Var(0, Type::NAT), &[]).unwrap();
    let mut limit = |relation: Relation, given: &str, count: Term, law: &str| {
        fixture.prove(whole, relation, bound, |steps| {
            steps.law(given, &[], &[count]).and_then(|fact| steps.limit(fact, law))
        })
    };
    assert_eq!(limit(Below, "each", any, "fixed_point"), Ok(()));
    assert_eq!(limit(Equivalent, "same", any, "fixed_point'"), Ok(()));
    refused!(limit(Below, "each", one, "fixed_point"), Refusal::Differ);
    refused!(limit(Below, "each", any, "bottom"), Refusal::UnknownLaw);
    refused!(limit(Equivalent, "each", any, "fixed_point'"), Refusal::OnlyBelow);
    refused!(limit(Equivalent, "same", any, "fixed_point"), Refusal::OnlyBelow);
    refused!(limit(Equal, "same", any, "fixed_point'"), Refusal::OnlyContextual);
}

#[test]
fn the_count_of_a_limit_stands_nowhere_else() {
    let terms = ["\\n. rec[n] x. print n. M[x]", "\\n. rec[n + n] x. M[x]", "\\n. rec[n] x. M[x]"];
    let (mut fixture, functions) = Fixture::new("", "(M[x : U C] : C)", terms);
    let [printed, doubled, plain] = functions.map(|function| {
        let body = fixture.child(function, 0);
        fixture.run(body, Below, body, |steps| steps.refl(body).and_then(|fact| steps.limit(fact, "fixed_point")))
    });
    refused!(printed, Refusal::Condition);
    refused!(doubled, Refusal::Condition);
    assert!(plain.is_ok());
}

#[test]
fn reach_is_of_data_and_gives_the_relation_of_its_law() {
    let (mut fixture, [returned, flag]) = Fixture::new("data S = s (U F S)", "(x : S)", ["return x", "true"]);
    let value = fixture.child(returned, 0);
    let copy = fixture.store.copy_of(value).unwrap();
    let mut reach = |relation: Relation, value: Term, law: &str| {
        fixture.prove(returned, relation, copy, |steps| steps.check(Step::Reach { value, law: steps.position(law) }))
    };
    assert_eq!([reach(Below, value, "reach"), reach(Equivalent, value, "reach'")], [Ok(()); 2]);
    refused!(reach(Equivalent, value, "reach"), Refusal::OnlyBelow);
    refused!(reach(Equal, value, "reach'"), Refusal::OnlyContextual);
    refused!(reach(Below, value, "fixed_point"), Refusal::UnknownLaw);
    refused!(reach(Below, flag, "reach"), Refusal::IllTyped);
}

#[test]
fn a_declaration_that_allows_an_effect_is_foreign_where_that_is_not_in_use() {
    let declarations = "data Box = box (U F<print> unit)  def rec run[t : U F<print> unit] : F<print> unit = force t
        def rec pure[n : nat] : F<> nat = return n";
    let terms = ["b", "\\x : Box. return 0", "run[thunk return ()]", "pure[0]"];
    let (mut fixture, terms) = Fixture::new(declarations, "(b : Box)", terms);
    for (top, expected) in [(Effects::PRINT, [true; 4]), (Effects::DIVERGE, [false, false, false, true])] {
        fixture.store = fixture.store.with_top(top);
        assert_eq!(terms.map(|term| fixture.prove(term, Equal, term, |steps| steps.refl(term)).is_ok()), expected);
    }
}
