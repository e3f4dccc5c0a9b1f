//! Random programs with lists and `rec`: the evaluator and its loops, against the machine, approximants and the prover.

use super::programs::{CELLS, Features, program};
use super::properties::{TRANSLATIONS, config, steps, verdicts};
use crate::check::{Script, Verdict};
use crate::elaborate::Options;
use crate::kernel::{self, Op, Relation, Store, TypeNode};
use crate::machine::{Limits, Machine, Observed, Tail, are_apart};
use crate::name::Name;
use crate::source::claim::Program;
use crate::source::language::{Form, Term, surface};
use crate::source::semantics::{Behaviour, Outcome, Whole, evaluate};
use crate::syntax::{Ident, Source, parse_term, print_expr};
use proptest::prelude::{any, prop};
use proptest::strategy::{Strategy, ValueTree};
use proptest::test_runner::TestRunner;
use std::sync::Arc;

const FUEL: usize = 20_000;

fn header() -> String {
    format!("use rec, nat, error, print, choose, state\n{CELLS}data List A = nil | cons A (List A)\n")
}

/// Visits `count` programs under each translation.
fn for_each_program(count: usize, depth: u32, mut visit: impl FnMut(&Script, &Program, &str)) {
    let script = Script::load(Arc::new(Source::new("header", header())), None).with_lazy_types();
    let mut runner = TestRunner::new(config(0));
    for number in 0..count {
        let bytes = prop::collection::vec(any::<u8>(), 100..400).new_tree(&mut runner).unwrap().current();
        for translation in TRANSLATIONS {
            let features =
                Features { strict_let: translation != "cbn", all_effects: number % 2 == 0, depth, recursion: true };
            let (text, name) = (program(&bytes, features), Ident::new(Name::new(translation)));
            let program = script.lowering(usize::MAX).program(name, &parse_term(&text).unwrap());
            visit(
                &script,
                &program.unwrap_or_else(|errors| panic!("{errors:?} in {text}")),
                &format!("{translation}: {text}"),
            );
        }
    }
}

fn translated(script: &Script, program: &Program) -> (Store, kernel::Term) {
    let ((translated, _), mut store) = (program.translate(&[], &[]).unwrap(), script.store.clone());
    let term = script.scope.at(usize::MAX).term(&mut store, &translated, Options::default()).unwrap().term;
    (store, term)
}

/// Whether the text has a recursion, and leaves a type open. Each side of a claim would get an abstract type of its
/// own for that, so the claim would relate two different recursions, and be no step.
fn is_ambiguous(script: &Script, translation: Name, text: &str) -> bool {
    let program = script.lowering(usize::MAX).program(Ident::new(translation), &parse_term(text).unwrap()).unwrap();
    let (store, whole) = translated(script, &program);
    let (mut pending, mut has_recursion, mut is_open) = (vec![whole], false, false);
    while let Some(part) = pending.pop() {
        has_recursion |= matches!(store.op(part), Op::Rec(_));
        is_open |= store.has_part(store.type_of(part), &|ty| matches!(store.type_node(ty), TypeNode::Abstract(_)));
        pending.extend(store.children(part));
    }
    has_recursion && is_open
}

fn on_the_machine(script: &Script, program: &Program) -> Option<Behaviour> {
    let (store, term) = translated(script, program);
    let seen = Machine::default().observe(&mut &store, term, Limits { fuel: FUEL as u64, ..Limits::EVAL }).ok()?;
    Some(seen.into_iter().map(|own| Outcome::of_machine(&store, store.type_of(term), own)).collect())
}

/// Each `rec` unfolded so many times, and then `diverge`.
fn approximant(term: &Term, times: usize) -> Term {
    let term = term.map(|child, _| approximant(child, times));
    if *term.form() != Form::Rec {
        return term;
    }
    let unfolded = |less: Term| if less.size() < 2_000 { term.child(0).substitute(&[less], 0) } else { less };
    (0..times).fold(Form::Diverge.leaf(), |less, _| unfolded(less))
}

#[test]
fn a_run_behaves_as_its_translation_does_on_the_machine() {
    let (mut whole, mut loops) = (0, 0);
    for_each_program(500, 4, |script, program, text| {
        let (Ok((source, round)), Some(machine)) = (program.observe(FUEL), on_the_machine(script, program)) else {
            return;
        };
        assert!(!are_apart(&source, Relation::Equivalent, &machine), "{source:?} and {machine:?} in {text}");
        let is_whole = source.iter().chain(&machine).all(|outcome| outcome.tail() != Tail::Unknown);
        (whole, loops) = (whole + usize::from(is_whole), loops + usize::from(is_whole && round.is_some()));
    });
    assert!(whole > 1_500 && loops > 150, "{whole} were seen whole, and {loops} of those loop");
}

#[test]
fn a_loop_that_is_shown_hides_nothing_that_an_approximant_does() {
    let mut loops = 0;
    for_each_program(500, 4, |_, program, text| {
        let Ok((seen, Some(_))) = program.observe(FUEL) else { return };
        let (world, less) = (&program.world, approximant(&program.term, 6));
        let Ok(less) = evaluate(world, program.table.strategy, &less, &mut { FUEL }, &mut Whole(world, None)) else {
            return;
        };
        assert!(!are_apart(&less, Relation::Below, &seen), "{less:?} is not below {seen:?} in {text}");
        loops += 1;
    });
    assert!(loops > 150, "{loops} loop");
}

#[test]
fn each_new_step_is_proved_between_the_translations() {
    let new = ["unfold", "match_nil", "match_cons", "case_zero", "case_successor", "share_field"];
    let (mut lemmas, mut unused) = (Vec::new(), Vec::from(new));
    for_each_program(80, 3, |script, program, _| {
        let mut left = 12;
        steps(program, |rule, before, after| {
            if new.contains(&rule) {
                let [before, after] = [before, after].map(|at| print_expr(&surface(at, &[], &[]), 100));
                let name = program.table.name;
                if [&before, &after].iter().all(|side| !is_ambiguous(script, name, side)) {
                    lemmas.push(format!("lemma l{} in {name} : {before}\n~= {after}\n", lemmas.len()));
                    unused.retain(|&own| own != rule);
                }
            }
            left -= 1;
            left > 0
        });
    });
    assert!(unused.is_empty() && lemmas.len() > 100, "{} steps, and none by {unused:?}", lemmas.len());
    for (lemma, verdict) in lemmas.iter().zip(verdicts(header() + &lemmas.concat(), Verdict::word)) {
        assert_eq!(verdict, "proved", "{lemma}");
    }
}
