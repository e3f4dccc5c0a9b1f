//! Random claims, exported and compiled. `tests/coq.rs` has the other tests that need Coq.

use crate::check::{Input, Settings, Wants, run};
use crate::elaborate::Theory;
use crate::report::coq_project;
use crate::syntax::Source;
use crate::testing::{Flavour, Sample, choices, runner};
use proptest::strategy::{Strategy, ValueTree};
use rayon::prelude::*;
use std::path::Path;
use std::process::Command;

const EVERY_EFFECT: [Theory; 6] =
    [Theory::Diverge, Theory::Error, Theory::Print, Theory::Choose, Theory::State, Theory::Nat];

/// One script of walks of the laws. Every other one also walks by the principles.
fn walks(theories: &'static [Theory], count: usize, seed: u64) -> Input {
    let (mut runner, mut script) = (runner(0, seed), String::new());
    for number in 0..count {
        let bytes = choices().new_tree(&mut runner).unwrap().current();
        let flavour = Flavour { theories: Some(theories), steps: 4, contextual: number % 2 == 1, ..Flavour::default() };
        let sample = Sample::new(&bytes, flavour);
        let text = sample.script(sample.left, sample.right).replace("lemma sample", &format!("lemma l{number}"));
        script += if number == 0 { &text } else { &text[sample.header().len()..] };
    }
    Input::Text(Source::new("random.ecbpv", script), None)
}

fn compile(folder: &Path, files: &[(String, String)]) {
    for (name, text) in files {
        std::fs::write(folder.join(name), text).unwrap();
        let output = Command::new("coqc").args(["-Q", ".", "ECBPV", name]).current_dir(folder).output().unwrap();
        assert!(output.status.success(), "{name}: {}", String::from_utf8_lossy(&output.stderr));
    }
}

#[test]
#[ignore = "needs coqc"]
fn coq_accepts_random_claims() {
    let scripts: [(&[Theory], usize); 5] = [
        (&[Theory::Diverge], 105),
        (&[Theory::Diverge], 105),
        (&[], 10),
        (&EVERY_EFFECT, 20),
        (&[Theory::Control], 10),
    ];
    let inputs = (1..).zip(scripts).map(|(seed, (theories, count))| walks(theories, count, seed)).collect();
    let report = run(inputs, &Settings { wants: Wants { coq: true, ..Wants::default() }, ..Settings::default() }, &());
    let ((files, _), folder) = (coq_project(&report), tempfile::tempdir().unwrap());
    let (library, exported) = files.split_at(super::LIBRARY.len());
    compile(folder.path(), library);
    exported.par_chunks_exact(2).with_max_len(1).for_each(|script| compile(folder.path(), script));
    let counts = Vec::from_iter(exported.chunks_exact(2).map(|script| script[1].1.matches("\nTheorem ").count()));
    println!("theorems in each script: {counts:?}");
    assert!(counts[0] + counts[1] >= 200 && counts[2..].iter().sum::<usize>() >= 30);
}
