//! The evaluator, its rules, the translations, the machine and the prover, checked against each other.

use super::programs::{CELLS, Features, program};
use crate::check::{self, Input, Outcome, Script, Settings, Verdict};
use crate::name::Name;
use crate::source::claim::Program;
use crate::source::language::{Form, Meta, MetaKind, Term, patterns, surface};
use crate::source::semantics::{Strategy, sides, trace};
use crate::syntax::{Ident, Source, parse_term, print_expr};
use proptest::prelude::{ProptestConfig, any, prop, prop_assert, prop_assert_eq, proptest};
use proptest::strategy::{Strategy as _, ValueTree};
use proptest::test_runner::{RngSeed, TestRunner};
use std::ops::ControlFlow;
use std::sync::Arc;

pub(super) const TRANSLATIONS: [&str; 4] = ["cbv", "cbn", "name", "need"];
const LIMITS: (usize, usize) = (50_000_000, 50_000_000);

fn header() -> String {
    format!("use diverge, error, print, choose, state\n{CELLS}")
}

pub(super) fn config(cases: u32) -> ProptestConfig {
    ProptestConfig { cases, rng_seed: RngSeed::Fixed(5), failure_persistence: None, ..Default::default() }
}

fn bytes() -> impl proptest::strategy::Strategy<Value = Vec<u8>> {
    prop::collection::vec(any::<u8>(), 0..400)
}

pub(super) fn verdicts<T>(script: String, read: impl Fn(&Verdict) -> T) -> Vec<T> {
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

pub(super) fn resolved(text: &str, translation: &str) -> Program {
    let script = Script::load(Arc::new(Source::new("header", header())), None);
    let program = script.lowering(usize::MAX).program(Ident::new(Name::new(translation)), &parse_term(text).unwrap());
    program.unwrap_or_else(|errors| panic!("{errors:?} in {text}"))
}

/// Shows the rule of each step, with the programs before and after it, until `show` says to stop.
pub(super) fn steps(program: &Program, mut show: impl FnMut(&str, &Term, &Term) -> bool) {
    let mut before = program.term.without_types();
    _ = trace(&program.world, program.table.strategy, &program.term, LIMITS, &mut |step| {
        let goes_on = show(step.rule, &before, &step.program);
        before = step.program;
        if goes_on { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    });
}

fn is_same(one: &Term, other: &Term) -> bool {
    one.form() == other.form() && one.children().iter().zip(other.children()).all(|(one, other)| is_same(one, other))
}

/// On the left of a rule a metavariable takes every variable around it, in order, so it matches as it stands.
fn matches(strategy: Strategy, metas: &[Meta], pattern: &Term, term: &Term, bodies: &mut [Option<Term>]) -> bool {
    let &Form::Meta(meta) = pattern.form() else {
        let mut children = pattern.children().iter().zip(term.children());
        return pattern.form() == term.form()
            && children.all(|(part, child)| matches(strategy, metas, part, child, bodies));
    };
    bodies[meta] = Some(term.clone());
    match metas[meta].kind {
        MetaKind::Expression | MetaKind::Context | MetaKind::Result => true,
        MetaKind::Variable => matches!(term.form(), Form::Var(_)),
        MetaKind::Numeral | MetaKind::Total | MetaKind::Successor => matches!(term.form(), Form::Number(_)),
        MetaKind::Value => strategy.values().iter().any(|(_, text)| {
            let (metas, [value]) = patterns([text]);
            matches(strategy, &metas, &value, term, &mut vec![None; metas.len()])
        }),
    }
}

/// Whether `after` is `before` with one subterm rewritten by the rule.
fn is_instance(
    strategy: Strategy,
    rule @ (metas, [left, right]): &(Vec<Meta>, [Term; 2]),
    before: &Term,
    after: &Term,
) -> bool {
    let mut bodies = vec![None; metas.len()];
    if matches(strategy, metas, left, before, &mut bodies) {
        if let [Some(one), Some(other), total] = &mut bodies[..]
            && let (Form::Add, Form::Number(one), Form::Number(other)) = (left.form(), one.form(), other.form())
        {
            *total = Some(Form::Number(one + other).leaf());
        }
        if is_same(&right.fill(&bodies), after) {
            return true;
        }
    }
    let mut changed = before.children().iter().zip(after.children()).filter(|(one, other)| !is_same(one, other));
    before.form() == after.form()
        && changed.next().is_some_and(|(before, after)| is_instance(strategy, rule, before, after))
        && changed.next().is_none()
}

proptest! {
    #![proptest_config(config(300))]

    #[test]
    fn each_translation_runs_on_the_machine_as_the_source_does(bytes in bytes()) {
        for translation in TRANSLATIONS {
            let text = program(&bytes, Features { strict_let: translation != "cbn", all_effects: true, recursion: false, depth: 5 });
            let script = format!("{}eval source in {translation} : {text}\neval machine : [[ {text} ]]@{translation}", header());
            let runs = verdicts(script, outcomes);
            prop_assert_eq!(&runs[0], &runs[1], "{} in {}", text, translation);
        }
    }

    #[test]
    fn each_step_is_an_instance_of_the_rule_that_sound_proves(bytes in bytes()) {
        for translation in TRANSLATIONS {
            let text = program(&bytes, Features { strict_let: translation != "cbn", all_effects: true, recursion: false, depth: 5 });
            let program = resolved(&text, translation);
            let (strategy, mut wrong) = (program.table.strategy, None);
            let rules = strategy.rules();
            steps(&program, |rule, before, after| {
                let stated = rules.iter().find(|(name, _)| *name == rule).map(|(_, text)| text.replace('◇', "v"));
                if stated.is_some_and(|stated| !is_instance(strategy, &patterns(sides(&stated)), before, after)) {
                    wrong = Some(rule.to_owned());
                }
                wrong.is_none()
            });
            prop_assert_eq!(wrong, None, "{} in {}", text, translation);
        }
    }

    #[test]
    fn a_trace_ends_as_the_run_does(bytes in bytes()) {
        for translation in TRANSLATIONS {
            let text = program(&bytes, Features { strict_let: translation != "cbn", all_effects: true, recursion: false, depth: 5 });
            let program = resolved(&text, translation);
            let traced = trace(&program.world, program.table.strategy, &program.term, LIMITS, &mut |_| ControlFlow::Continue(()));
            prop_assert_eq!(traced.unwrap(), program.run(None).unwrap(), "{} in {}", text, translation);
        }
    }

    #[test]
    fn by_name_and_by_need_agree_where_the_only_effect_is_divergence(bytes in bytes()) {
        let text = program(&bytes, Features { strict_let: true, all_effects: false, recursion: false, depth: 6 });
        prop_assert_eq!(resolved(&text, "name").run(None).unwrap(), resolved(&text, "need").run(None).unwrap(), "{}", text);
    }
}

proptest! {
    #![proptest_config(config(60))]

    #[test]
    fn each_reduction_is_proved_between_the_translations(bytes in bytes()) {
        for translation in TRANSLATIONS {
            let text = program(&bytes, Features { strict_let: translation != "cbn", all_effects: true, recursion: false, depth: 4 });
            let (program, mut lemmas) = (resolved(&text, translation), vec!["true == true".to_owned()]);
            let has_data = ["(inl ", "(inr ", ", "].iter().any(|constructor| text.contains(constructor));
            let relation = if program.table.strategy.by_need() && has_data { "~=" } else { "==" };
            steps(&program, |rule, before, after| {
                let [before, after] = [before, after].map(|at| print_expr(&surface(at, &[], &[]), 100));
                let is_reduction = !["print", "choose", "read", "write"].contains(&rule);
                lemmas.extend(is_reduction.then(|| format!("{before}\n{relation} {after}")));
                lemmas.len() < 25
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
            let features = Features { strict_let: translation != "cbn", all_effects: true, recursion: false, depth: 5 };
            let program = resolved(&program(&bytes().new_tree(&mut runner).unwrap().current(), features), translation);
            steps(&program, |taken, _, _| {
                unused.retain(|&rule| rule != taken);
                true
            });
        }
        assert_eq!(unused, [""; 0], "in {translation}");
    }
}
