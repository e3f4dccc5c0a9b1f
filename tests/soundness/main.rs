//! Random scripts, of which nothing may be both proved and refuted. See docs/trust.md.
//!
//! A case is a function of its seed. `ECBPV_BINARY` names another binary to test.

#[path = "../common/mod.rs"]
mod common;

mod adequacy;
mod assumptions;
mod checker;
mod data;
mod dice;
mod expressions;
mod imports;
mod laws;
mod models;
mod mutations;
mod recursion;
mod signatures;
mod source_claims;
mod source_types;
mod tables;
mod text;

use checker::Checker;
use dice::Dice;
use std::time::{Duration, Instant};

type Generator = fn(&mut Dice, &mut Checker);

/// A fault counts only if it shows without a timeout, so that a slow machine cannot make one.
fn run_case(generator: Generator, seed: u64, checker: &mut Checker) {
    checker.seed = seed;
    let before = checker.clone();
    generator(&mut Dice::new(seed), checker);
    if checker.hurried && checker.fault_count() > before.fault_count() {
        *checker = before;
        checker.hurried = false;
        generator(&mut Dice::new(seed), checker);
        checker.hurried = true;
    }
}

/// Fails on a fault, and also if so little is decided that a fault could hide.
fn quick_run(generator: Generator, cases: usize, pairs_of_runs: usize) {
    // A machine too slow to decide enough in a hurry gets a second run, with no timeout.
    let decides_enough = [true, false].into_iter().any(|hurried| {
        let mut checker = Checker::new(hurried);
        (0..cases as u64).for_each(|seed| run_case(generator, seed, &mut checker));
        println!("{cases} cases: {checker}");
        assert!(checker.faults.is_empty(), "wrong verdicts: {:?}", checker.faults.keys());
        checker.counted("proved") >= cases / 3
            && checker.counted("refuted") >= cases / 20
            && checker.compared >= pairs_of_runs
    });
    assert!(decides_enough, "too few claims are proved or refuted, or too few programs are run");
}

#[test]
fn imports_keep_the_meaning_of_names_and_laws() {
    quick_run(imports::case, 100, 0);
}

#[test]
fn proved_source_claims_hold_at_their_instances() {
    quick_run(source_claims::case, 40, 400);
}

#[test]
fn what_is_proved_of_a_mutated_table_holds_of_its_programs() {
    quick_run(tables::case, 50, 400);
}

#[test]
fn assumptions_that_pass_their_tests_prove_nothing_false() {
    quick_run(assumptions::case, 60, 0);
}

#[test]
fn constants_stacks_and_properties_say_what_their_plain_forms_do() {
    quick_run(signatures::case, 80, 0);
}

#[test]
fn what_induction_proves_holds_of_its_instances() {
    quick_run(data::case, 90, 400);
}

#[test]
fn what_is_proved_of_loops_holds_of_their_runs() {
    quick_run(recursion::case, 90, 150);
}

#[test]
fn each_model_agrees_with_the_machine() {
    let mut checker = Checker::new(false);
    (0..50).for_each(|seed| run_case(models::case, seed, &mut checker));
    println!("{checker}");
    assert!(checker.faults.is_empty() && checker.compared == 400);
}

#[test]
fn a_mutation_that_changes_a_run_is_refuted_by_adequate() {
    let (mut checker, cases) = (Checker::new(false), setting("ECBPV_CLAIMS", 40));
    (0..cases).for_each(|seed| run_case(adequacy::case, seed, &mut checker));
    println!("{cases} tables: {checker}");
    assert!(checker.faults.is_empty());
    assert!(checker.counted("refuted") >= 5 && checker.counted("proved") >= 2 && checker.compared >= 200);
}

fn setting(name: &str, default: u64) -> u64 {
    std::env::var(name).map_or(default, |value| value.parse().unwrap())
}

#[test]
#[ignore = "runs for 30 minutes: see docs/trust.md"]
fn long_run() {
    let generators: [(&str, Generator); 8] = [
        ("imports", imports::case),
        ("source claims", source_claims::case),
        ("tables", tables::case),
        ("assumptions", assumptions::case),
        ("signatures", signatures::case),
        ("data", data::case),
        ("recursion", recursion::case),
        ("adequacy", adequacy::case),
    ];
    let share = Duration::from_secs(setting("ECBPV_SECONDS", 1_800)) / generators.len() as u32;
    let first = setting("ECBPV_SEED", 1_000);
    let mut faulty = Vec::new();
    for (name, generator) in generators {
        let (mut checker, deadline) = (Checker::new(true), Instant::now() + share);
        for seed in first.. {
            run_case(generator, seed, &mut checker);
            if Instant::now() >= deadline {
                break;
            }
        }
        println!("{name}, seeds {first} to {}: {checker}", checker.seed);
        faulty.extend(checker.faults.keys().map(|kind| format!("{name}: {kind}")));
    }
    assert!(faulty.is_empty(), "wrong verdicts: {faulty:#?}");
}
