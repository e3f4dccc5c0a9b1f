//! Making terms, and the rules that use no law.

use super::*;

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
pub(super) fn absurd_detour(steps: &mut Steps, yes: Term, no: Term) -> Result<FactId, Refusal> {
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
