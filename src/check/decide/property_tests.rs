//! The whole way from text to verdict, on random claims.

use super::claim::ElaboratedClaim;
use super::counterexample::survives;
use super::declaration::{Declaration, heading};
use crate::check::load::Script;
use crate::check::run::{Input, run};
use crate::check::settings::{Settings, Wants};
use crate::check::verdict::{ClaimReport, Report, Verdict};
use crate::elaborate::{Annotations, Surface, Theory};
use crate::kernel::{Checker, Conversion, Goal, Joins, Law, Relation, Step};
use crate::prove::{self, Clock, Method};
use crate::refute::Effort;
use crate::report::{HumanOptions, human};
use crate::syntax::{DeclKind, Source, print_expr};
use crate::testing::{Flavour, Sample, choices, for_all, runner};
use proptest::strategy::{Strategy, ValueTree};
use rayon::prelude::*;
use std::sync::Arc;
use std::time::{Duration, Instant};

const CALCULUS: Flavour = Flavour {
    theories: Some(&[Theory::Diverge, Theory::Print]),
    steps: 100,
    contextual: false,
    mutated: false,
    recursive: false,
};
const ANY_THEORIES: Flavour = Flavour { theories: None, steps: 20, ..CALCULUS };

/// Runs `look` on the script's last declaration, which is a claim.
fn elaborate<T>(text: &str, look: impl FnOnce(&mut ElaboratedClaim) -> T) -> Result<(T, ClaimReport), String> {
    let (script, settings) = (Script::load(Arc::new(Source::new("sample", text)), None), Settings::default());
    let (position, mut result) = (script.decls.len() - 1, None);
    let DeclKind::Claim(claim) = &script.decls[position].kind else {
        return Err(format!("{}\n{text}", script.errors[0].diagnostic.message));
    };
    let report = Declaration::new(&script, position, &settings).elaborate(
        &heading(&script.decls[position]).unwrap(),
        std::borrow::Cow::Borrowed(claim),
        &[],
        |elaborated| {
            result = Some(look(elaborated));
            Verdict::unknown("")
        },
    );
    report.map(|report| (result.unwrap(), report)).map_err(|errors| format!("{errors:?}\n{text}"))
}

fn check(text: &str, wants: Wants) -> Report {
    run(vec![Input::Text(Source::new("sample", text), None)], &Settings { wants, ..Settings::default() }, &())
}

fn proved(text: &str, wants: Wants) -> Result<Report, String> {
    let report = check(text, wants);
    if report.exit_code() == 0 && report.claims().all(|claim| claim.faults.is_empty()) {
        return Ok(report);
    }
    let errors: Vec<&str> = report.errors.iter().map(|error| error.diagnostic.message.as_str()).collect();
    Err(format!("{text}\n{}{errors:?}", anstream::adapter::strip_str(&human(&report, HumanOptions::default()))))
}

#[test]
fn a_printed_term_elaborates_to_itself() {
    for_all(400, |bytes| {
        let flavour = Flavour { contextual: bytes[1] % 2 == 1, recursive: bytes[2] % 4 == 3, ..ANY_THEORIES };
        let sample = Sample::new(bytes, flavour);
        let text = sample.script(sample.right, sample.right);
        let (again, _) = elaborate(&text, |elaborated| {
            let algebra = &elaborated.declaration.view().language().algebra;
            let nodes = elaborated.store.size(elaborated.claim.law.left);
            (
                nodes,
                print_expr(
                    &Surface::new(&elaborated.store, algebra, elaborated.claim.law.variables, Annotations::Omitted)
                        .expr(elaborated.claim.law.left),
                    100,
                ),
            )
        })?;
        let (store, algebra) = (&sample.generator.store, &sample.generator.language.algebra);
        let plain =
            Surface::new(store, algebra, crate::kernel::MetaRange::NONE, Annotations::Omitted).expr(sample.right);
        let original = (store.size(sample.right), print_expr(&plain, 100));
        // Equal subterms are one node with one set of names, so only the names may differ.
        let unnamed = |text: &str| {
            text.split_whitespace()
                .collect::<String>()
                .replace(|letter: char| letter.is_ascii_digit(), "")
                .replace(['x', 't', 'z', 'k'], "")
        };
        if (again.0, unnamed(&again.1)) == (original.0, unnamed(&original.1)) {
            Ok(())
        } else {
            Err(format!("{text}\n{}", again.1))
        }
    });
}

/// The claim's text, if the walk's two ends are not proved equal.
fn prove_walk(bytes: &[u8], flavour: Flavour) -> Result<(), String> {
    let sample = Sample::new(bytes, flavour);
    let text = sample.script(sample.left, sample.right);
    let prove = |elaborated: &mut ElaboratedClaim| {
        [Method::Normalise, Method::Combined]
            .into_iter()
            .any(|method| elaborated.attempt(&elaborated.goals[0], method).is_ok())
    };
    let (is_proved, report) = elaborate(&text, prove)?;
    if is_proved && report.faults.is_empty() { Ok(()) } else { Err(text) }
}

#[test]
fn a_walk_of_the_laws_is_proved() {
    for_all(300, |bytes| prove_walk(bytes, CALCULUS));
}

#[test]
fn a_walk_of_every_theory_is_proved() {
    for_all(200, |bytes| prove_walk(bytes, ANY_THEORIES));
}

#[test]
fn an_explanation_checks_as_a_script() {
    for_all(60, |bytes| {
        let sample = Sample::new(bytes, Flavour { steps: 8, contextual: bytes[1] % 2 == 1, ..ANY_THEORIES });
        let report =
            proved(&sample.script(sample.left, sample.right), Wants { explanations: true, ..Wants::default() })?;
        proved(
            &anstream::adapter::strip_str(&human(&report, HumanOptions { as_script: true })).to_string(),
            Wants::default(),
        )
        .map(drop)
    });
}

#[test]
fn normalising_twice_changes_nothing() {
    for_all(400, |bytes| {
        let sample = Sample::new(bytes, ANY_THEORIES);
        let text = sample.script(sample.right, sample.right);
        let (same, _) = elaborate(&text, |elaborated| {
            let (goal, clock) = (&elaborated.goals[0], Clock::default());
            let once = prove::normal_form(&mut elaborated.store, goal, goal.left, &clock).unwrap();
            prove::normal_form(&mut elaborated.store, goal, once, &clock) == Ok(once)
        })?;
        if same { Ok(()) } else { Err(text) }
    });
}

/// Whether a proof of one law at a time relates a term to what conversion takes it to. If the prover misses that
/// proof, no program may tell the two apart.
fn derive_conversion(bytes: &[u8], joins: Joins) -> bool {
    let sample = Sample::new(bytes, Flavour { steps: 30, contextual: bytes[1] % 2 == 1, ..ANY_THEORIES });
    let (missed, report) = elaborate(&sample.script(sample.right, sample.right), |elaborated| {
        let goal = &elaborated.goals[0];
        let laws = goal.laws.iter().copied().filter(|law| law.relation == Relation::Equal).collect();
        let right = Checker::new(&mut elaborated.store, goal).normal_form(goal.left, joins).unwrap().term;
        let goal = Goal { right, relation: Relation::Equal, laws, ..*goal };
        elaborated.attempt(&goal, Method::SmallSteps).err().map(|_| {
            let (view, law) = (elaborated.declaration.view(), Law { right, ..elaborated.claim.law.clone() });
            let mut surface =
                Surface::new(&elaborated.store, &view.language().algebra, law.variables, Annotations::Omitted);
            let [left, right] = [law.left, right].map(|side| print_expr(&surface.expr(side), 100));
            let script =
                Script { store: elaborated.store.clone(), ..Script::load(Arc::clone(&elaborated.report.source), None) };
            (survives(&script, &law, 0, &Clock::default()), format!("{left}\n==\n{right}\n"))
        })
    })
    .unwrap();
    assert_eq!(report.faults, [""; 0]);
    let Some((has_survived, claim)) = missed else { return true };
    println!("not derived:\n{claim}");
    assert!(has_survived, "conversion relates terms that differ");
    false
}

const JOINS: [Joins; 3] = [Joins::Kept, Joins::Copied, Joins::Gathered];

#[test]
fn what_conversion_relates_the_laws_derive() {
    let (mut runner, terms) = (runner(0, setting("ECBPV_SEED", 1)), setting("ECBPV_CLAIMS", 500) as usize);
    let all: Vec<Vec<u8>> = (0..terms).map(|_| choices().new_tree(&mut runner).unwrap().current()).collect();
    let is_missed = |bytes: &&Vec<u8>| !JOINS.iter().all(|&joins| derive_conversion(bytes, joins));
    let missed = all.par_iter().filter(is_missed).count();
    println!("{missed} of {terms} were not derived");
    assert!(missed * 100 <= terms);
}

#[derive(Default, Debug)]
struct Tally {
    proved: usize,
    refuted: usize,
    unknown: usize,
}

/// Runs both the prover and the search on a claim, true or doubtful, whatever the other finds.
fn cross_examine(bytes: &[u8], tally: &mut Tally) -> Result<(), String> {
    let (contextual, mutated, recursive) = (bytes[1] & 1 == 1, bytes[1] & 6 != 0, bytes[bytes.len() - 1] % 3 == 2);
    let flavour = Flavour { steps: 12, contextual, mutated, recursive, theories: None };
    let sample = Sample::new(bytes, flavour);
    let text = sample.script(sample.left, sample.right);
    let ((is_proved, is_refuted), report) = elaborate(&text, |elaborated| {
        // The e-graph costs far more than the normaliser, so it has one claim in sixteen.
        let graph = [Method::Combined, Method::Saturate].get(usize::from(bytes[1] >> 3));
        let methods = [Method::Normalise].into_iter().chain(graph.copied());
        let proofs = methods.filter(|&method| elaborated.attempt(&elaborated.goals[0], method).is_ok()).count();
        // The prover would convert only long terms.
        let goal = &elaborated.goals[0];
        let converts = JOINS.into_iter().any(|joins| {
            let conversion = Conversion { sides: [goal.left, goal.right], joins, laws: Vec::new() };
            Checker::new(&mut elaborated.store, goal).check(Step::Conversion(Box::new(conversion))).is_ok()
        });
        (proofs > 0 || converts, elaborated.counterexample(0..1, Effort::QUICK).is_ok())
    })?;
    match (is_proved, is_refuted) {
        _ if !report.faults.is_empty() => return Err(format!("{:?}\n{text}", report.faults)),
        (true, true) => return Err(format!("both proved and refuted:\n{text}")),
        (_, true) if !flavour.mutated => return Err(format!("a walk of the laws is refuted:\n{text}")),
        (true, false) => tally.proved += 1,
        (false, true) => tally.refuted += 1,
        (false, false) => tally.unknown += 1,
    }
    Ok(())
}

fn batch(seed: u64, claims: usize) -> (Tally, Vec<String>) {
    let (mut runner, mut tally) = (runner(0, seed), Tally::default());
    let mut next = || choices().new_tree(&mut runner).unwrap().current();
    let failures = (0..claims).filter_map(|_| cross_examine(&next(), &mut tally).err()).collect();
    (tally, failures)
}

#[test]
fn nothing_is_both_proved_and_refuted() {
    let (tally, failures) = batch(0, 600);
    assert!(failures.is_empty(), "{}", failures[0]);
    assert!(tally.proved > 150 && tally.refuted > 60, "the batch tests too little: {tally:?}");
}

fn setting(name: &str, default: u64) -> u64 {
    std::env::var(name).map_or(default, |value| value.parse().unwrap())
}

#[test]
#[ignore = "runs for up to 30 minutes: see docs/trust.md"]
fn long_run() {
    const BATCH: usize = 500;
    let (deadline, first) =
        (Instant::now() + Duration::from_secs(setting("ECBPV_SECONDS", 1_800)), setting("ECBPV_SEED", 1));
    let seeds = first..first + setting("ECBPV_CLAIMS", 1_000_000).div_ceil(BATCH as u64);
    let batches: Vec<_> =
        seeds.par_bridge().filter(|_| Instant::now() < deadline).map(|seed| batch(seed, BATCH)).collect();
    let total = |count: fn(&Tally) -> usize| batches.iter().map(|(tally, _)| count(tally)).sum::<usize>();
    let mut failures: Vec<&String> = batches.iter().flat_map(|(_, failures)| failures).collect();
    failures.sort_by_key(|failure| failure.len());
    failures.iter().take(10).for_each(|failure| println!("{failure}"));
    let (proved, refuted, unknown) =
        (total(|tally| tally.proved), total(|tally| tally.refuted), total(|tally| tally.unknown));
    println!(
        "{} claims: {proved} proved, {refuted} refuted, {unknown} neither, {} failures",
        batches.len() * BATCH,
        failures.len()
    );
    assert!(failures.is_empty());
}

#[test]
#[ignore = "a measurement: see docs/performance.md"]
fn rate_of_proof_on_walks() {
    let contextual = Flavour { contextual: true, ..ANY_THEORIES };
    for (name, flavour) in
        [("calculus", CALCULUS), ("every theory", Flavour { steps: 100, ..ANY_THEORIES }), ("principles", contextual)]
    {
        let (mut runner, claims) = (runner(0, setting("ECBPV_SEED", 1)), setting("ECBPV_CLAIMS", 2_000));
        let all: Vec<Vec<u8>> = (0..claims).map(|_| choices().new_tree(&mut runner).unwrap().current()).collect();
        let mut missed: Vec<String> = all.par_iter().filter_map(|bytes| prove_walk(bytes, flavour).err()).collect();
        missed.sort_by_key(String::len);
        missed.iter().take(5).for_each(|claim| println!("{}\n", claim));
        println!("{name}: {} of {claims} proved", claims - missed.len() as u64);
    }
}
