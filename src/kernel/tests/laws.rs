//! Instances of laws, and chains of theorems.

use super::*;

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

#[test]
fn only_frames_around_one_hole_are_a_stack() {
    let stacks = ["force t to x. return x", "L[force t] to x. P"];
    let others = ["P", "force t to x. force t", "P to x. force t", "print \"a\". force t", "force t need x. x"];
    for (body, is_stack) in stacks.map(|body| (body, true)).into_iter().chain(others.map(|body| (body, false))) {
        let scope = format!("P need hole. {}", body.replace("force t", "hole"));
        let (mut fixture, [cell, first]) = Fixture::new("", "(P : F bool) (L : F bool -o F bool)", [&scope, "P"]);
        let (stack, ty) = (fixture.child(cell, 1), fixture.ty(first));
        let law = fixture.laws.iter().find(|law| law.name.as_str() == "stack_to").unwrap();
        let sort_of = |&variable: &Type| if fixture.store.sort(variable) == Sort::Value { BOOL } else { ty };
        let types: Vec<Type> = law.types.iter().map(sort_of).collect();
        let found = fixture.instance("stack_to", &types, &[stack, first, first]).map(drop);
        assert_eq!(found, if is_stack { Ok(()) } else { Err(Refusal::Condition) }, "{body}");
    }
}

#[test]
fn a_line_is_respelt_only_with_the_same_text() {
    let terms = ["print 1 2. M", "print \"12\". M", "print \"21\". M", "print n. M"];
    let (mut fixture, prints) = Fixture::new("", "(M : F bool) (n : nat)", terms);
    let ([numbers, same, other, unknown], rest) =
        (prints.map(|print| fixture.child(print, 0)), fixture.child(prints[0], 1));
    let ty = fixture.ty(rest);
    assert_eq!(fixture.instance("print_text", &[ty], &[numbers, same, rest]), Ok((prints[0], prints[1])));
    refused!(fixture.instance("print_text", &[ty], &[numbers, other, rest]), Refusal::Condition);
    refused!(fixture.instance("print_text", &[ty], &[unknown, same, rest]), Refusal::Condition);
}

#[test]
fn a_proof_rests_on_no_constant_beyond_its_claims() {
    // The fixture's goals have no constants.
    let (mut fixture, [constant, yes]) = Fixture::new("const k : empty", "", ["k", "true"]);
    refused!(fixture.prove(yes, Equal, yes, |steps| steps.refl(constant)), Refusal::Foreign);
    refused!(fixture.instance("eta_empty", &[BOOL], &[constant, yes]), Refusal::Foreign);
}
