//! The two source semantics, the translations, the machine and the prover, checked against each other.

use super::programs::{CELLS, Features, program};
use crate::check::{self, Input, Outcome, Script, Settings, Verdict};
use crate::name::Name;
use crate::source::claim::Program;
use crate::source::language::surface;
use crate::source::semantics::{Strategy, explore};
use crate::syntax::{Ident, Source, parse_term, print_expr};
use proptest::prelude::{ProptestConfig, any, prop, prop_assert, prop_assert_eq, proptest};
use proptest::strategy::{Strategy as _, ValueTree};
use proptest::test_runner::{RngSeed, TestRunner};
use std::ops::ControlFlow;
use std::sync::Arc;

const TRANSLATIONS: [&str; 4] = ["cbv", "cbn", "name", "need"];
const FUEL: usize = 50_000_000;

fn header() -> String {
    format!("use diverge, error, print, choose, state\n{CELLS}")
}

fn config(cases: u32) -> ProptestConfig {
    ProptestConfig { cases, rng_seed: RngSeed::Fixed(5), failure_persistence: None, ..Default::default() }
}

fn bytes() -> impl proptest::strategy::Strategy<Value = Vec<u8>> {
    prop::collection::vec(any::<u8>(), 0..400)
}

fn verdicts<T>(script: String, read: impl Fn(&Verdict) -> T) -> Vec<T> {
    let settings = Settings { jobs: Some(1), ..Settings::default() };
    let report = check::run(vec![Input::Text(Source::new("random", script.as_str()), None)], &settings, &());
    let errors: Vec<_> = report.errors.iter().map(|error| &error.diagnostic).collect();
    assert!(errors.is_empty(), "{errors:?} in\n{script}");
    report.claims().map(|claim| read(&claim.verdict)).collect()
}

fn outcomes(verdict: &Verdict) -> Vec<Outcome> {
    let Verdict::Evaluated(outcomes) = verdict else { panic!("it did not finish") };
    let mut outcomes = outcomes.clone();
    outcomes.sort();
    outcomes
}

fn resolved(text: &str, translation: &str) -> Program {
    let script = Script::load(Arc::new(Source::new("header", header())), None);
    let program = script.lowering(usize::MAX).program(Ident::new(Name::new(translation)), &parse_term(text).unwrap());
    program.unwrap_or_else(|errors| panic!("{errors:?} in {text}"))
}

proptest! {
    #![proptest_config(config(300))]

    #[test]
    fn each_translation_runs_on_the_machine_as_the_source_does(bytes in bytes()) {
        for translation in TRANSLATIONS {
            let text = program(&bytes, Features { strict_let: translation != "cbn", all_effects: true, depth: 5 });
            let script = format!("{}eval source in {translation} : {text}\neval machine : [[ {text} ]]@{translation}", header());
            let runs = verdicts(script, outcomes);
            prop_assert_eq!(&runs[0], &runs[1], "{} in {}", text, translation);
        }
    }

    #[test]
    fn small_steps_and_the_interpreter_agree(bytes in bytes()) {
        for translation in TRANSLATIONS {
            let text = program(&bytes, Features { strict_let: translation != "cbn", all_effects: true, depth: 5 });
            let program = resolved(&text, translation);
            let stepped = explore(&program.world, program.table.strategy, &program.term, FUEL, &mut |_| ControlFlow::Continue(()));
            prop_assert_eq!(stepped.unwrap(), program.run(None).unwrap(), "{} in {}", text, translation);
        }
    }

    #[test]
    fn by_name_and_by_need_agree_where_the_only_effect_is_divergence(bytes in bytes()) {
        let text = program(&bytes, Features { strict_let: true, all_effects: false, depth: 6 });
        prop_assert_eq!(resolved(&text, "name").run(None).unwrap(), resolved(&text, "need").run(None).unwrap(), "{}", text);
    }
}

proptest! {
    #![proptest_config(config(60))]

    #[test]
    fn each_reduction_is_proved_between_the_translations(bytes in bytes()) {
        for translation in TRANSLATIONS {
            let text = program(&bytes, Features { strict_let: translation != "cbn", all_effects: true, depth: 4 });
            let (program, mut lemmas) = (resolved(&text, translation), vec!["true == true".to_owned()]);
            let has_data = ["(inl ", "(inr ", ", "].iter().any(|constructor| text.contains(constructor));
            let relation = if program.table.strategy == Strategy::Need && has_data { "~=" } else { "==" };
            _ = explore(&program.world, program.table.strategy, &program.term, FUEL, &mut |step| {
                let [before, after] = [step.before, step.after].map(|at| print_expr(&surface(&at.program, &[], &[]), 100));
                let is_reduction = !["print", "choose", "read", "write"].contains(&step.rule);
                lemmas.extend(is_reduction.then(|| format!("{before}\n{relation} {after}")));
                if lemmas.len() < 25 { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
            });
            let script: String = (0..).zip(&lemmas).map(|(number, lemma)| format!("lemma l{number} in {translation} : {lemma}\n")).collect();
            for (lemma, verdict) in lemmas.iter().zip(verdicts(header() + &script, Verdict::word)) {
                prop_assert!(verdict == "proved", "{} in {}: {}", verdict, translation, lemma);
            }
        }
    }
}

#[test]
fn the_random_programs_exercise_every_rule() {
    let mut runner = TestRunner::new(config(0));
    for translation in TRANSLATIONS {
        let mut unused: Vec<&str> =
            resolved("1", translation).table.strategy.rules().into_iter().map(|(name, _)| name).collect();
        unused.extend(["diverge_out", "error_out", "print_out", "choose_out", "read_out", "write_out"]);
        unused
            .extend(["deref", "lift_out_of_apply", "lift_out_of_demand"].into_iter().filter(|_| translation == "need"));
        unused.retain(|&rule| translation != "cbn" || rule != "let_strict");
        for _ in 0..300 {
            let features = Features { strict_let: translation != "cbn", all_effects: true, depth: 5 };
            let program = resolved(&program(&bytes().new_tree(&mut runner).unwrap().current(), features), translation);
            _ = explore(&program.world, program.table.strategy, &program.term, FUEL, &mut |step| {
                unused.retain(|&rule| rule != step.rule);
                ControlFlow::Continue(())
            });
        }
        assert_eq!(unused, [""; 0], "in {translation}");
    }
}
