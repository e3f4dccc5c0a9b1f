//! Random claims, exported and compiled. `tests/coq.rs` has the other tests that need Coq.

use crate::check::{Input, Settings, Verdict, Wants, run};
use crate::elaborate::Theory;
use crate::report::coq_project;
use crate::syntax::Source;
use crate::testing::{Flavour, Sample, choices, runner};
use proptest::strategy::{Strategy, ValueTree};

const EVERY_EFFECT: [Theory; 6] =
    [Theory::Diverge, Theory::Error, Theory::Print, Theory::Choose, Theory::State, Theory::Nat];

/// One script of walks of the laws. Every other one also walks by the principles.
fn walks(theories: &'static [Theory], count: usize) -> Input {
    let (mut runner, mut script) = (runner(0, 1), String::new());
    for number in 0..count {
        let bytes = choices().new_tree(&mut runner).unwrap().current();
        let flavour = Flavour { theories: Some(theories), steps: 8, contextual: number % 2 == 1, ..Flavour::default() };
        let sample = Sample::new(&bytes, flavour);
        let text = sample.script(sample.left, sample.right).replace("lemma sample", &format!("lemma l{number}"));
        script += if number == 0 { &text } else { &text[sample.header().len()..] };
    }
    Input::Text(Source::new("random.ecbpv", script), None)
}

#[test]
#[ignore = "needs coqc"]
fn coq_accepts_random_claims() {
    let inputs = vec![
        walks(&[Theory::Diverge], 220),
        walks(&[], 30),
        walks(&EVERY_EFFECT, 60),
        walks(&[Theory::Control, Theory::Print], 30),
    ];
    let report = run(inputs, &Settings { wants: Wants { coq: true, ..Wants::default() }, ..Settings::default() }, &());
    let ((files, warnings), folder) = (coq_project(&report), tempfile::tempdir().unwrap());
    warnings.iter().for_each(|warning| println!("{}", warning.diagnostic.message));
    let mut counts = Vec::new();
    for (name, text) in files.iter().filter(|(name, _)| name.ends_with(".v")) {
        std::fs::write(folder.path().join(name), text).unwrap();
        let output =
            std::process::Command::new("coqc").args(["-Q", ".", "ECBPV", name]).current_dir(&folder).output().unwrap();
        assert!(
            output.status.success(),
            "{name}: {}\n{}",
            String::from_utf8_lossy(&output.stderr),
            folder.keep().display()
        );
        counts.extend(name.starts_with("Claims_").then(|| text.matches("\nTheorem ").count()));
    }
    let proved = report
        .files
        .iter()
        .map(|file| file.claims.iter().filter(|own| matches!(own.verdict, Verdict::Proved(_))).count());
    println!("theorems {counts:?}, of {:?} proved", Vec::from_iter(proved));
    assert!(counts.iter().zip([200, 25, 45, 25]).all(|(count, least)| *count >= least));
}
