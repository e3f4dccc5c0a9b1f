//! Files as people save them, limits, and input that is awkward on purpose.

mod common;

use common::*;
use std::process::Stdio;

const UNIT: &str = "-- Théorème\nlemma unité (M : F bool) :\n  M need x. x == M\n";

/// `count` definitions, each twice the one before, for each of the names.
fn doubling(count: usize, starts: &[(&str, &str)]) -> String {
    let family = |(name, start): &(&str, &str)| {
        let later = (0..count).map(move |at| {
            format!("def {name}{} : U F bool = thunk (force {name}{at} to _. print \"a\". force {name}{at})\n", at + 1)
        });
        format!("def {name}0 : U F bool = thunk ({start})\n") + &later.collect::<String>()
    };
    "use print\n".to_string() + &starts.iter().map(family).collect::<String>()
}

#[test]
fn the_way_a_file_was_saved_changes_no_verdict() {
    let utf16 = |text: &str| text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<u8>>();
    let latin = UNIT.chars().map(|letter| letter as u8).collect();
    let texts = [
        format!("\u{feff}{UNIT}"),
        UNIT.replace('\n', "\r\n"),
        UNIT.replace('\n', "\r"),
        UNIT.replace(' ', "\u{a0}"),
        UNIT.replace(' ', "\t"),
        UNIT.trim().into(),
        UNIT.replace('é', "e\u{301}"),
    ];
    let expected = report(UNIT);
    for bytes in
        texts.map(String::into_bytes).into_iter().chain([utf16(&format!("\u{feff}{UNIT}")), utf16(UNIT), latin])
    {
        assert_eq!(run_in(".".as_ref(), &["check", "-", "--format", "json"], &bytes).json(), expected);
    }
}

#[cfg(unix)]
#[test]
fn odd_paths_and_links_are_handled() {
    use std::os::unix::fs::symlink;
    let folder = folder(&[("mes preuves/été.ecbpv", UNIT), (".hidden/skipped.ecbpv", "(")]);
    symlink("..", folder.path().join("mes preuves/up")).unwrap();
    symlink("itself", folder.path().join("itself")).unwrap();
    assert_eq!(verdicts(&run_in(folder.path(), &["check", ".", "--format", "json"], b"").json()), ["proved"]);
    symlink("loop.ecbpv", folder.path().join("loop.ecbpv")).unwrap();
    let run = run_in(folder.path(), &["check", "."], b"");
    assert!(run.code == 2 && run.err.contains("loop.ecbpv") && run.out.contains("proved"), "{}", run.err);
}

#[test]
fn a_closed_pipe_is_no_error() {
    let mut child = binary()
        .args(["check", "proofs/need.ecbpv", "--explain"])
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    drop(child.stdout.take());
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), &output.stderr[..]), (Some(0), &b""[..]));
}

#[test]
fn control_characters_never_reach_the_terminal() {
    let noise = "\u{1b}[2J\u{7}\u{9b}\u{202e}";
    let script = format!(
        "use print\neval e : print \"{noise}\". return ()\nlemma a : print \"{noise}\". return () == return ()\nlemma b : y == y -- {noise}\n"
    );
    for options in [&["--color", "always"][..], &["--explain", "--color", "always"], &["--format", "json"]] {
        let run = check(&script, options);
        let text = run.out + &run.err;
        assert!(!text.contains("\u{1b}[2J") && !text.contains(['\u{7}', '\u{9b}', '\u{202e}']), "{text:?}");
    }
}

#[test]
fn past_a_limit_the_refusal_names_it() {
    let types: String = (0..60).map(|at| format!("type T{} = T{at} * T{at}\n", at + 1)).collect();
    let pairs: String = (0..60).map(|at| format!("let (x{at}, x{at}) be x{}. ", at + 1)).collect();
    let cases = [
        (format!("type T0\n{types}lemma a (x : T60) : x == x"), "a type has more than 1000000 nodes"),
        (format!("lemma a (x0 : bool) : {pairs} x60 == {pairs} x60"), "a type has more than 1000000 nodes"),
        (format!("lemma a : {}", "(".repeat(600_000)), "nesting limit"),
    ];
    for (script, limit) in cases {
        let run = check(&script, &[]);
        assert!(run.code == 2 && run.err.contains(limit) && run.err.len() < 2_000, "{}", run.err);
    }
    let files: Vec<(String, String)> =
        (0..70).map(|at| (format!("{at}.ecbpv"), format!("import \"{}.ecbpv\"", at + 1))).collect();
    let folder = folder(&files.iter().map(|(name, text)| (&**name, &**text)).collect::<Vec<_>>());
    assert!(run_in(folder.path(), &["check", "0.ecbpv"], b"").err.contains("imports nest more than 64 deep"));
}

#[test]
fn definitions_that_unfold_without_sharing_meet_a_limit() {
    let defs: String = (0..60).map(|at| format!("def d{}[m : F bool] : F bool = d{at}[d{at}[m]]\n", at + 1)).collect();
    let run = check(&format!("use print def d0[m : F bool] : F bool = print \"a\". m\n{defs}lemma a : 1 == 1"), &[]);
    assert!(run.code == 2 && run.err.matches("more than 1500000 different subterms").count() == 1, "{}", run.err);
}

#[test]
fn deep_terms_overflow_no_stack() {
    let depth = 30_000;
    let (left, right) =
        ("(".repeat(depth) + "force f true" + &" to x. force f x)".repeat(depth), " to x. force f x".repeat(depth));
    let script = format!(
        "lemma a (f : U (bool -> F bool)) : {left} == force f true {right}\nlemma b (t : {}bool) : thunk force t == t",
        "U F ".repeat(depth)
    );
    let folder = folder(&[("deep.ecbpv", &script)]);
    assert_eq!(run_in(folder.path(), &["check", "deep.ecbpv", "--explain", "--certificates", "out"], b"").code, 0);
    assert_eq!(run_in(folder.path(), &["verify", "deep.ecbpv", "out"], b"").code, 0);
    assert_eq!(
        run_in(folder.path(), &["normalize", "-"], format!("(f : U (bool -> F bool)) : {left}").as_bytes()).code,
        0
    );
}

#[test]
fn sharing_is_kept_in_proofs_and_cut_short_in_print() {
    let size = |count: usize| {
        let script = doubling(count, &[("l", "return true to x. return x"), ("r", "return true")])
            + &format!("lemma a : l{count} == r{count}");
        let folder = folder(&[("a.ecbpv", &script)]);
        assert_eq!(run_in(folder.path(), &["check", "a.ecbpv", "--explain", "--certificates", "."], b"").code, 0);
        std::fs::metadata(folder.path().join("a.a.json")).unwrap().len()
    };
    assert!(size(120) < size(60) * 5 / 2);
    let pairs: String = (0..60)
        .map(|at| format!("def t{} : U F bool = thunk choose {{force t{at} | print \"a\". force t{at}}}\n", at + 1))
        .collect();
    let folder =
        folder(&[("defs.ecbpv", &format!("use print, choose def t0 : U F bool = thunk return true\n{pairs}"))]);
    let shown = run_in(folder.path(), &["normalize", "--script", "defs.ecbpv", "t60"], b"");
    assert!(shown.code == 0 && shown.out.ends_with("cut short at `…`\n"), "{}", shown.err);
}

#[test]
fn a_budget_that_ran_out_is_not_called_saturation() {
    let names: Vec<String> = (0..30).map(|at| format!("a{at}")).collect();
    let nested =
        |names: &[String]| names.iter().rev().cloned().reduce(|rest, name| format!("f[{name}, {rest}]")).unwrap();
    let shuffled: Vec<String> = (0..30).map(|at| names[at * 7 % 30].clone()).collect();
    let script = format!(
        "lemma a (f[x : nat, y : nat] : nat) ({} : nat) (given c (x y : nat) : f[x, y] == f[y, x])
           (given s (x y z : nat) : f[f[x, y], z] == f[x, f[y, z]]) : {} == {}",
        names.join(" "),
        nested(&names),
        nested(&shuffled),
    );
    for (options, budget) in [(&[][..], "e-graph"), (&["--timeout", "0.001"], "timeout")] {
        let claim = &check(&script, &[options, &["--format", "json"]].concat()).json()["claims"][0];
        assert!(claim["budgets"][0] == budget && !claim["reason"].as_str().unwrap().contains("saturated"), "{claim}");
    }
}

#[test]
fn a_timeout_stops_an_eval_too() {
    let twice = "(\\f. \\x. f (f x))";
    let source = format!("eval s in cbv : {}(\\x : bool. x){} true", format!("{twice} (").repeat(40), ")".repeat(40));
    let script = doubling(60, &[("l", "return true")]) + "eval e : force l60\n" + &source;
    for claim in check(&script, &["--timeout", "0.001", "--format", "json"]).json()["claims"].as_array().unwrap() {
        assert_eq!(claim["budgets"][0], "timeout", "{claim}");
    }
}

#[test]
fn a_failed_write_is_an_error_and_leaves_nothing_behind() {
    let folder = folder(&[("a.ecbpv", "lemma unit : 1 == 1"), ("out/a.unit.json/in the way", "")]);
    let run = run_in(folder.path(), &["check", "a.ecbpv", "--certificates", "out"], b"");
    assert!(run.code == 2 && run.err.contains("cannot write it"), "{}", run.err);
    assert_eq!(std::fs::read_dir(folder.path().join("out")).unwrap().count(), 1);
}
