//! A run with a memory against one without, and which claims an edit makes it decide anew.

use super::*;
use crate::check::load::{Files, Script};
use crate::check::run::run;
use crate::check::verdict::{ClaimReport, Verdict};
use crate::syntax::Source;
use crate::testing::for_all;

/// Each slot of the script is empty or has one of its variants.
const SLOTS: [&[&str]; 16] = [
    &["use state, nat", "use print, nat", "use nat, diverge", "use nat"],
    &["import \"library.ecbpv\""],
    &["type A", "type A = unit", "type  A -- the same"],
    &["def two : nat = 2", "def two : nat = 3", "def two : nat = )"],
    &["def four : nat = two + two"],
    &["def expr one : nat = 1", "def expr one : nat = other", "def expr one : nat = 0"],
    &["def expr other : nat = 1", "lemma apart : 1 == 1 def expr other : nat = 1"],
    &["axiom silent (M : F<> bool) : M to _. return () ~= return ()", "const k : nat axiom fixed : k == 2"],
    &["lemma first : two == 2", "lemma first :\n two /- so -/ == 2", "refute first : two == 2", "lemma first : k == 2"],
    &["lemma second : four == 4 using first", "lemma second : four == 2 + 2 == 5", "lemma first : 1 == 1"],
    &["lemma third (x y : A) : x == y", "lemma third : two + 0 == 2 by second"],
    &["lemma fourth in cbv : one ~= 1", "eval fourth in name : one", "lemma fourth : far == 7 using known"],
    &[
        "lemma fifth (M : F bool) : M to _. return () ~= return ()",
        "lemma fifth : \\x y. return x == \\x y. return () == \\x y. return y",
    ],
    &["lemma sixth : k + 1 == 3", "lemma sixth : 1 == 1 using late lemma late : 1 == 1"],
    &["lemma seventh (M : F bool) : M; M == M", "lemma seventh : \\x y. return x == \\x y. return y"],
    &["type B", "cell c : bool = true", "cell c : bool = false", "type T1"],
];
const LIBRARIES: [&str; 5] = [
    "use nat def far : nat = 7 lemma known : far == 7",
    "use nat def far : nat = 8 lemma known : far == 7",
    "use nat def far : nat = 7 lemma known : far == 8",
    "use nat def far : nat = 7 def two : nat = 2\n\nlemma other : 1 == 1 lemma known : far == 7 using other",
    "use nat def far : nat = 7 axiom known : far == 7",
];

fn settings(library: &str) -> Settings {
    let buffers = FxHashMap::from_iter([("/nowhere/library.ecbpv".into(), Arc::new(Source::new("", library)))]);
    Settings { files: Files::watched(Arc::new(buffers)), jobs: Some(2), ..Settings::default() }
}

fn input(text: &str) -> Vec<Input> {
    vec![Input::Text(Source::new("a", text), Some("/nowhere/a.ecbpv".into()))]
}

fn summary(report: &Report) -> Vec<String> {
    let claim = |claim: &ClaimReport| {
        let detail = match &claim.verdict {
            Verdict::Unknown(unknown) => format!("{} {:?}", unknown.reason, unknown.step.map(|step| step.span)),
            Verdict::Refuted(refutation) => {
                format!("{:?} {}", refutation.step.map(|step| step.span), refutation.script)
            }
            Verdict::Proved(proved) => format!("{:?}", proved.axioms),
            Verdict::Evaluated(outcomes) => outcomes[0].end.clone(),
            Verdict::Assumed { .. } => String::new(),
        };
        format!("{} {} {:?} {} {detail}", claim.name, claim.position, claim.span, claim.verdict.word())
    };
    let messages = report.errors.iter().chain(&report.warnings).map(|error| format!("{:?}", error.diagnostic));
    report.claims().map(claim).chain(messages).collect()
}

#[test]
fn memory_never_changes_a_report() {
    let memory = Memory::default();
    for_all(150, |bytes| {
        // Most slots keep their first variant, so that the scripts are near each other.
        let pick = |(slot, &byte): (&&[&'static str], &u8)| match usize::from(byte) {
            ..170 => slot[0],
            byte => slot.get(byte % (slot.len() + 1)).copied().unwrap_or(""),
        };
        let text = Vec::from_iter(SLOTS.iter().zip(bytes).map(pick)).join("\n");
        let settings = settings(LIBRARIES[usize::from(bytes[20]) % LIBRARIES.len()]);
        let live = run_live(input(&text), &settings, &memory, Some(&|_, _| {})).unwrap();
        let [live, fresh] = [live, run(input(&text), &settings, &())].map(|report| summary(&report));
        if live == fresh { Ok(()) } else { Err(format!("{text}\n{live:#?}\n{fresh:#?}")) }
    });
}

#[test]
fn an_edit_forgets_only_the_claims_that_rest_on_it() {
    let text = "use nat import \"library.ecbpv\" type A\ndef two : nat = 2\ndef expr e : nat = 1\ndef expr f : nat = 2\n\
        lemma a : two == 2\nlemma b : 2 == two using a\nlemma c : 3 == 3 using b\nlemma d in cbv : e ~= 1\n\
        lemma g : 7 == 7 using known\nsound cbv";
    let (memory, library) = (Memory::default(), LIBRARIES[0]);
    assert_eq!(run_live(input(text), &settings(library), &memory, None).unwrap().exit_code(), 0);
    let forgotten = |old: &str, new: &str| {
        let [text, library] = [text, library].map(|text| text.replace(old, new));
        let source = Arc::new(Source::new("a", text));
        let script = Script::load_from(source, Some("/nowhere/a.ecbpv".as_ref()), &settings(&library).files);
        let prints = Fingerprints::of(&script);
        let is_new = |position| !matches!(memory.recall(&script, &prints, position), Recalled::Report(_));
        let names = script.decls.iter().enumerate().filter(|&(position, _)| is_new(position));
        Vec::from_iter(names.filter_map(|(_, decl)| Some(crate::check::decide::heading(decl)?.name))).join(" ")
    };
    assert_eq!(forgotten(" : ", " -- a remark\n  : "), "");
    assert_eq!(forgotten("lemma a", "lemma new : 1 == 1 lemma a"), "new");
    assert_eq!(forgotten("two == 2", "two == 1 + 1"), "a b");
    assert_eq!(forgotten("two : nat = 2", "two : nat = 3"), "a b c");
    assert_eq!([forgotten("e : nat = 1", "e : nat = 0"), forgotten("f : nat = 2", "f : nat = 0")], ["d", ""]);
    assert_eq!(forgotten("far == 7", "7 == far"), "g");
    assert_eq!(forgotten("type A", "type A axiom x : 1 == 1"), "x a b c d g sound cbv");
}
