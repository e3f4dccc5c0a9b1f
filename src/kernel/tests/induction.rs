//! Data types, definitions and induction.

use super::*;

const LISTS: &str = "data List = nil | cons bool List  data Stream = stop | more (U F Stream)
    def rec all[xs : List] : bool = case xs of {nil. true | cons x r. if x then all[r] else false}\n";

/// The claim as a lemma, and the case where its first variable is made in the way at `index`.
fn case(fixture: &mut Fixture, [left, right]: [Term; 2], index: usize) -> (Law, Sequent, Vec<Term>) {
    let lemma = Law { left, right, ty: fixture.ty(left), ..fixture.claim.clone() };
    let store = &mut fixture.store;
    let (whole, subject) =
        (Sequent::new(store, &lemma, Some(0)).unwrap(), store.with_own_holes(lemma.variables.get(0).unwrap()).unwrap());
    assert!(whole.hypotheses(store, &[(&lemma, 0)]).unwrap().iter().all(|law| law.name.as_str() != "ih"));
    let metas = whole.variables_of_case(store, subject, index).unwrap();
    let variables = store.declare_metas(metas);
    let fields = variables.iter().map(|meta| store.with_own_holes(meta).unwrap()).collect();
    (lemma, whole.case(store, subject, index, variables).unwrap().0, fields)
}

#[test]
fn the_hypothesis_is_of_the_tail_alone() {
    let (mut fixture, sides) = Fixture::new(LISTS, "(xs : List)", ["all[xs]", "true"]);
    let (lemma, sequent, fields) = case(&mut fixture, sides, 1);
    let hypotheses = sequent.hypotheses(&mut fixture.store, &[(&lemma, 0)]).unwrap();
    assert_eq!(hypotheses.iter().map(|law| fixture.child(law.left, 0)).collect::<Vec<_>>(), [fields[1]]);
    assert_eq!(hypotheses[0].variables.iter().len(), 0);
}

#[test]
fn there_is_no_hypothesis_through_a_thunk() {
    let (mut fixture, sides) = Fixture::new(LISTS, "(s : Stream)", ["s", "stop"]);
    let (lemma, sequent, _) = case(&mut fixture, sides, 1);
    assert!(sequent.hypotheses(&mut fixture.store, &[(&lemma, 0)]).unwrap().is_empty());
}

/// Proves the lemma by cases on its first variable. An induction with one proof has no split.
fn argue(
    fixture: &mut Fixture,
    sides: [Term; 2],
    measure: Option<usize>,
    proofs: Vec<Vec<Step>>,
) -> Result<(), Refusal> {
    let (statement, ..) = case(fixture, sides, 0);
    let subject = fixture.store.with_own_holes(statement.variables.get(0).unwrap()).unwrap();
    let mut cases: Vec<_> = proofs
        .into_iter()
        .zip(0..)
        .map(|(steps, index)| (case(fixture, sides, index).1.statement.variables, Cases::Steps(steps)))
        .collect();
    let proof = if cases.len() == 1 && measure.is_some() { cases.remove(0).1 } else { Cases::Split(subject, cases) };
    let (unit, variables) = (fixture.claim.left, fixture.claim.variables);
    let goal =
        Goal { variables, constants: 0, laws: Vec::new(), relation: Equal, left: unit, right: unit, ty: Type::UNIT };
    let argument = Argument { groups: &[vec![Lemma { statement, measure, proof }]], steps: &[Step::Reflexivity(unit)] };
    argument.check(&mut fixture.store, &goal).map(drop).map_err(|refused| refused.refusal)
}

fn cite(law: u32, premises: &[FactId]) -> Step {
    Step::Law { law, instance: Box::default(), premises: premises.into() }
}

#[test]
fn a_lemma_cannot_assume_itself_at_the_whole_value() {
    let (mut fixture, sides) = Fixture::new(LISTS, "(xs : List)", ["true", "false"]);
    refused!(argue(&mut fixture, sides, Some(0), vec![vec![cite(0, &[])]]), Refusal::UnknownLaw);
    // The step for `cons` is sound, and the same one for `nil` is not.
    refused!(argue(&mut fixture, sides, Some(0), vec![vec![cite(0, &[])]; 2]), Refusal::UnknownLaw);
}

#[test]
fn every_case_is_needed_and_only_an_induction_has_hypotheses() {
    let (mut fixture, sides) = Fixture::new(LISTS, "(xs : List)", ["true", "true"]);
    let (plain, inductive) = (vec![Step::Reflexivity(sides[0])], vec![cite(0, &[])]);
    assert_eq!(argue(&mut fixture, sides, Some(0), vec![plain.clone(), inductive.clone()]), Ok(()));
    refused!(argue(&mut fixture, sides, None, vec![plain.clone(), inductive]), Refusal::UnknownLaw);
    refused!(argue(&mut fixture, sides, None, vec![plain]), Refusal::WrongCases);
}

#[test]
fn the_hypothesis_keeps_its_condition() {
    let (mut fixture, sides) = Fixture::new(LISTS, "(xs : List) (given h : all[xs] == true)", ["true", "true"]);
    let (lemma, sequent, fields) = case(&mut fixture, sides, 1);
    let hypotheses = sequent.hypotheses(&mut fixture.store, &[(&lemma, 0)]).unwrap();
    assert_eq!(fixture.child(hypotheses[1].premises[0].left, 0), fields[1]);
    let plain = vec![Step::Reflexivity(sides[0])];
    refused!(argue(&mut fixture, sides, Some(0), vec![plain.clone(), vec![cite(1, &[])]]), Refusal::Arity);
    // What is given of the whole list is not the condition.
    let inherited = vec![cite(0, &[]), cite(1, &[FactId(0)])];
    refused!(argue(&mut fixture, sides, Some(0), vec![plain, inherited]), Refusal::Differ);
}

#[test]
fn a_definition_must_descend() {
    let (mut fixture, [outer]) = Fixture::new(
        "",
        "(f[n : nat] : nat)",
        ["\\n : nat. return (f[n], case n of {0. 0 | m + 1. f[m]}, case n of {0. 0 | m + 1. f[m + 1]})"],
    );
    let tuple = fixture.child(fixture.child(outer, 0), 0);
    let [same, smaller, rebuilt] =
        [fixture.child(tuple, 0), fixture.child(fixture.child(tuple, 1), 0), fixture.child(fixture.child(tuple, 1), 1)];
    let mut define = |body, order: &[usize]| {
        let recursion = Recursion { parameters: vec![Name::new("n")], body, order: order.into() };
        fixture.store.define(fixture.claim.variables, &[], &[recursion]).map(drop)
    };
    refused!(define(same, &[0]), Refusal::NoDescent);
    refused!(define(rebuilt, &[0]), Refusal::NoDescent);
    refused!(define(smaller, &[]), Refusal::NoDescent);
    assert_eq!(define(smaller, &[0]), Ok(()));
}

#[test]
fn a_data_type_must_be_strictly_positive_and_say_what_it_holds() {
    let declare = |field: fn(Type) -> TypeNode, is_ground: bool| {
        let mut store = Store::new(Effects::NONE);
        let data = store.declare_data(
            Name::new("T"),
            Vec::new(),
            Profile { usages: Vec::new(), is_ground, mentions: Effects::NONE, written: Effects::NONE },
        );
        let own = store.data_type(data, &[]).unwrap();
        let fields = vec![store.make_type(field(own)).unwrap()];
        store.define_data(vec![(data, vec![Constructor { name: Name::new("c"), fields }])])
    };
    assert_eq!(declare(|own| TypeNode::Map(BOOL, own), false), Ok(()));
    refused!(declare(|own| TypeNode::Map(own, BOOL), false), Refusal::IllFormedData);
    refused!(declare(|own| TypeNode::Map(BOOL, own), true), Refusal::IllFormedData);
}

#[test]
fn a_call_unfolds_only_by_its_own_equation() {
    let (mut fixture, [call, stuck]) =
        Fixture::new(LISTS, "(xs : List)", ["all[nil]", "case xs of {nil. true | _. false}"]);
    let mut reduce = |term, law| fixture.run(call, Equal, call, |steps| steps.check(Step::Reduction { term, law }));
    assert!(reduce(call, None).is_err() && reduce(call, Some(0)).is_err());
    refused!(reduce(stuck, None), Refusal::NoRedex);
}
