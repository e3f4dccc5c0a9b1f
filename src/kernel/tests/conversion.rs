//! The rule of conversion. `check::decide::property_tests` compares it with the laws on random terms.

use super::*;

const BINDERS: &str = "(M N : F bool) (f : U (bool -> F bool)) (b : bool) (K[t : U F bool] : F bool)";

fn conversion(sides: [Term; 2], joins: Joins) -> Step {
    Step::Conversion(Box::new(Conversion { sides, joins, laws: Vec::new() }))
}

fn converts(left: &str, right: &str, joins: Joins) -> Result<(), Refusal> {
    let (mut fixture, [left, right]) = Fixture::new("", BINDERS, [left, right]);
    fixture.prove(left, Equal, right, |steps| steps.check(conversion([left, right], joins)))
}

#[test]
fn it_relates_what_evaluates_alike_and_no_near_miss() {
    // A term, one that it equals, and one that it does not.
    let triples = [
        ("(M to x. N) to y. force f y", "M to x. N to y. force f y", "M to x. N to y. force f x"),
        ("(\\x. \\y. force f x) b true", "force f b", "force f true"),
        ("M need x. x to y. x", "M", "M to y. M"),
        ("M need x. N", "N", "M to x. N"),
        ("M need x. N to y. x", "N to y. M", "M to x. N to y. return x"),
        ("M need x. K[thunk x]", "(return () to _. M) need x. K[thunk x]", "K[thunk M]"),
        ("M need x. x to y. K[thunk x]", "M to y. K[thunk return y]", "M to y. K[thunk M]"),
        (
            "M need x. K[thunk x] to y. x",
            "M need x. (return () to _. K[thunk x]) to y. x",
            "M need x. K[thunk x] to y. M",
        ),
        ("(print \"a\". M) to x. N", "print \"a\". M to x. N", "M to x. print \"a\". N"),
        ("(M to x. diverge) to y. N", "M to x. (diverge : F bool)", "(diverge : F bool)"),
        ("return (1 + 2)", "return 3", "return 2"),
        ("return fst (b, true)", "return b", "return true"),
    ];
    for joins in [Joins::Kept, Joins::Copied, Joins::Gathered] {
        for (term, same, other) in triples {
            assert_eq!(converts(term, same, joins), Ok(()), "{term}");
            assert_eq!(converts(term, other, joins), Err(Refusal::Differ), "{term}");
        }
    }
}

#[test]
fn a_cell_that_one_arm_runs_is_still_waiting_in_the_other() {
    let term = "M need x. (if b then x else N) to y. x";
    assert_eq!(converts(term, "if b then M else N to y. M", Joins::Copied), Ok(()));
    for joins in [Joins::Kept, Joins::Copied, Joins::Gathered] {
        refused!(converts(term, "M to z. (if b then return z else N) to y. return z", joins), Refusal::Differ);
        refused!(converts(term, "(if b then M else N) to y. M", joins), Refusal::Differ);
    }
}

#[test]
fn only_arms_that_do_nothing_but_return_are_gathered() {
    let gathered = "force f (if b then false else true)";
    let with_arm = |arm: &str| format!("(if b then return false else {arm}) to z. force f z");
    assert_eq!(converts(&with_arm("return true"), gathered, Joins::Gathered), Ok(()));
    for arm in ["return false", "M", "(M to _. return true)", "(print \"a\". return true)"] {
        refused!(converts(&with_arm(arm), gathered, Joins::Gathered), Refusal::Differ);
    }
}

#[test]
fn a_long_chain_of_stuck_values_is_within_the_steps() {
    let chain = "if (".repeat(3_000) + "b" + &") then false else true".repeat(3_000);
    assert_eq!(converts(&format!("force thunk return ({chain})"), &format!("return ({chain})"), Joins::Kept), Ok(()));
}

#[test]
fn copies_of_a_gathered_case_are_counted() {
    let term = "(if b then return (b, b) else return (true, b)) to p. ".to_string()
        + &"(if fst p then return p else return (snd p, fst p)) to p. ".repeat(40)
        + "return fst p";
    refused!(converts(&term, "N", Joins::Gathered), Refusal::TooManySteps);
}

#[test]
fn it_needs_each_law_that_it_takes() {
    let (mut fixture, sides @ [left, right]) = Fixture::new("", BINDERS, ["force thunk M", "M"]);
    fixture.laws.retain(|law| law.name.as_str() != "beta_fun");
    assert_eq!(fixture.prove(left, Equal, right, |steps| steps.check(conversion(sides, Joins::Kept))), Ok(()));
    fixture.laws.retain(|law| law.name.as_str() != "beta_thunk");
    refused!(
        fixture.prove(left, Equal, right, |steps| steps.check(conversion(sides, Joins::Kept))),
        Refusal::UnknownLaw
    );
}

#[test]
fn it_takes_only_closed_terms() {
    let (mut fixture, [whole]) = Fixture::new("", BINDERS, ["M to x. force thunk return x"]);
    let open = fixture.child(whole, 1);
    let sides = [open, fixture.child(fixture.child(open, 0), 0)];
    refused!(fixture.run(whole, Equal, whole, |steps| steps.check(conversion(sides, Joins::Kept))), Refusal::Unbound);
}

#[test]
fn a_term_that_runs_for_too_long_is_refused() {
    let twice = (0..40).map(|at| format!("return thunk (force t{at} to _. force t{at}) to t{}. ", at + 1));
    let term = format!("return thunk N to t0. {} force t40", twice.collect::<String>());
    refused!(converts(&term, "N", Joins::Kept), Refusal::TooManySteps);
}

#[test]
fn a_refusal_holds_its_terms() {
    let (mut fixture, sides @ [left, right]) = Fixture::new("", BINDERS, ["M", "N"]);
    let refused = fixture.run(left, Equal, right, |steps| Ok(steps.checker.check(conversion(sides, Joins::Kept))));
    assert_eq!(refused.unwrap().unwrap_err().terms, sides);
}

#[test]
fn sharing_buys_no_steps() {
    let doubled = |name: &str, levels: usize, line: &dyn Fn(String) -> String| -> String {
        (0..levels).map(|at| format!("def {name}{} : F unit = {}\n", at + 1, line(format!("{name}{at}")))).collect()
    };
    let dead = "def p0 : F unit = return ()\n".to_string() + &doubled("p", 19, &|half| format!("{half} to _. {half}"));
    let twice = (0..19).map(|at| format!("return thunk (force t{at} to _. force t{at}) to t{}. ", at + 1));
    let term = format!("return thunk p19 to _. return thunk return () to t0. {} force t19", twice.collect::<String>());
    let (mut fixture, sides @ [left, right]) = Fixture::new(&dead, "", [&term, "return ()"]);
    refused!(
        fixture.run(left, Equal, right, |steps| steps.check(conversion(sides, Joins::Kept))),
        Refusal::TooManySteps
    );
}

#[test]
fn a_long_numeral_costs_steps_only_where_it_is_added() {
    let numeral = format!("def big : nat = {}", "9".repeat(100_000));
    for (sum, expected) in [("big + m", Ok(())), ("big + 1", Err(Refusal::TooManySteps))] {
        let term = format!("{} return ()", format!("K[{sum}] to _. ").repeat(100));
        let (mut fixture, [term]) = Fixture::new(&numeral, "(m : nat) (K[x : nat] : F unit)", [&term]);
        let evaluated = fixture.run(term, Equal, term, |steps| steps.checker.normal_form(term, Joins::Kept).map(drop));
        assert_eq!(evaluated, expected);
    }
}
