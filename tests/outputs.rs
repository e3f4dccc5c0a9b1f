//! What a run reads and writes besides its verdicts: nothing is lost, and nothing is passed over in silence.

mod common;

use common::*;
use serde_json::json;
use std::path::Path;

const TRUE: &str = "lemma l : 1 == 1";
const FALSE: &str = "lemma l : 1 == 2";

fn names(folder: &Path) -> Vec<String> {
    let mut names: Vec<_> =
        std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
    names.sort();
    names
}

#[test]
fn an_output_never_replaces_a_script() {
    let files =
        [("a.ecbpv", TRUE), ("b.ecbpv", "import \"lib\" lemma m : 1 == 1"), ("lib", TRUE), ("notes.MD", "Text.")];
    let folder = folder(&files);
    for option in ["--html", "--dot", "--certificates"] {
        for output in ["a.ecbpv", "new.tex", "notes.MD", "lib", "./b.ecbpv"] {
            let run = run_in(folder.path(), &["check", option, output, "b.ecbpv"], b"");
            assert!(run.code == 2 && run.err.contains("will not write here"), "{option} {output}: {}", run.err);
        }
    }
    assert_eq!(run_in(folder.path(), &["check", "a.ecbpv", "--html", "x", "--dot", "./x"], b"").code, 2);
    assert_eq!(names(folder.path()).len(), files.len());
    files.iter().for_each(|(name, text)| assert_eq!(std::fs::read_to_string(folder.path().join(name)).unwrap(), *text));
}

#[cfg(unix)]
#[test]
fn an_output_is_written_through_links_pipes_and_devices() {
    use std::os::unix::fs::{PermissionsExt, symlink};
    let folder = folder(&[("a.ecbpv", TRUE), ("page", "old")]);
    let (at, html) = (
        |name: &str| folder.path().join(name),
        |path| run_in(folder.path(), &["check", "a.ecbpv", "--html", path], b""),
    );
    let is_page = |name| std::fs::read_to_string(at(name)).unwrap().starts_with("<!DOCTYPE");
    std::fs::set_permissions(at("page"), PermissionsExt::from_mode(0o640)).unwrap();
    [("page", "link"), ("absent", "dead"), ("a.ecbpv", "trap")]
        .iter()
        .for_each(|(to, name)| symlink(to, at(name)).unwrap());
    assert_eq!(["link", "dead", "trap", "/dev/null"].map(|path| html(path).code), [0, 0, 2, 0]);
    assert!(at("link").is_symlink() && is_page("page") && is_page("absent") && !is_page("a.ecbpv"));
    assert_eq!(std::fs::metadata(at("page")).unwrap().permissions().mode() & 0o777, 0o640);
    for path in ["-", "/dev/stdout"] {
        let run = html(path);
        assert!(
            run.out.starts_with("<!DOCTYPE") && run.out.ends_with("</html>\n") && run.err.contains("all as claimed")
        );
    }
    assert!(std::process::Command::new("mkfifo").arg(at("pipe")).status().unwrap().success());
    std::thread::scope(|scope| {
        let reader = scope.spawn(|| is_page("pipe"));
        assert!(html("pipe").code == 0 && reader.join().unwrap());
    });
}

#[test]
fn a_certificate_s_name_depends_on_its_claim_alone() {
    let script = "lemma u' : 1 == 1 lemma u_ : 2 == 2 lemma U_ : 3 == 3";
    let scripts = ["a/l.ecbpv", "b/l.ecbpv", "l.ecbpv"];
    let folder = folder(&[(scripts[0], script), (scripts[1], &script.replace('1', "4")), (scripts[2], script)]);
    let check =
        |arguments: &[&str]| assert_eq!(run_in(folder.path(), &[&["check", "."], arguments].concat(), b"").code, 0);
    check(&["--certificates", "whole"]);
    ["1/2", "2/2"].iter().for_each(|shard| check(&["--certificates", "shards", "--shard", shard]));
    let written = names(&folder.path().join("whole"));
    assert_eq!(written, names(&folder.path().join("shards")));
    assert_eq!(std::collections::BTreeSet::from_iter(written.iter().map(|name| name.to_lowercase())).len(), 9);
    assert!(written.contains(&"l.u_.json".into()));
    scripts.iter().for_each(|script| assert_eq!(run_in(folder.path(), &["verify", script, "shards"], b"").code, 0));
}

#[test]
fn hidden_and_ignored_files_are_passed_over_with_a_warning() {
    let folder = folder(&[
        (".git/HEAD", ""),
        (".gitignore", "build/\n*.md\n"),
        ("paper/.gitignore", "!kept.md\n"),
        ("paper/kept.md", "```ecbpv\nlemma l : 1 == 1\n```\n"),
        ("paper/notes.md", "No claim."),
        ("paper/build/old.ecbpv", FALSE),
        ("paper/.draft.ecbpv", FALSE),
        ("paper/._kept.ecbpv", "\0\u{5}\u{16}\u{7}"),
    ]);
    #[cfg(unix)]
    std::os::unix::fs::symlink("user@host.1", folder.path().join("paper/.#kept.ecbpv")).unwrap();
    let run = |more: &[&str]| run_in(folder.path(), &[&["check", "paper", "--format", "json"], more].concat(), b"");
    let report = run(&[]).json();
    assert_eq!(verdicts(&report), ["proved"]);
    let files: Vec<_> = report["warnings"].as_array().unwrap().iter().map(|warning| &warning["file"]).collect();
    assert_eq!(files, ["paper/.draft.ecbpv", "paper/build/old.ecbpv"]);
    assert_eq!([run(&[]).code, run(&["--deny-warnings"]).code, run(&["paper/build"]).code], [0, 2, 1]);
    assert_eq!(warnings(&run(&["paper/build"]).json()).len(), 1);
}

#[test]
fn every_report_has_the_warnings_and_the_theories() {
    let folder = folder(&[
        ("a.ecbpv", "import \"lib\" lemma l (M : F<error> bool) : M == M"),
        ("lib", "use print"),
        ("b.ecbpv", "use state, nat lemma l : 1 == 1"),
    ]);
    for format in ["human", "json", "junit", "github", "latex"] {
        for options in [["--format", format], ["--html", "-"]] {
            let run = run_in(folder.path(), &[&["check", "."], &options[..]].concat(), b"");
            let shown = if options[0] == "--html" { run.out } else { run.out + &run.err };
            for wanted in ["no effects", "use state, nat", "`error` is not in use", "this import has `use print`"] {
                assert!(run.code == 0 && shown.contains(wanted), "{options:?}: {wanted}");
            }
        }
    }
    assert_eq!(
        report("use nat lemma l : 1 == 1")["files"],
        json!([{"file": "<stdin>", "theories": ["nat"], "language": "use nat; no effects"}])
    );
    assert_eq!(warnings(&report("use two_point lemma l (M : F<diveff> bool) : M == M")), [""; 0]);
}

#[test]
fn verify_fails_if_it_checked_nothing() {
    let folder = folder(&[("a.ecbpv", "axiom a : 1 == 1 refute r : 1 == 2 eval e : return 1"), ("out/empty", "")]);
    let run = run_in(folder.path(), &["verify", "a.ecbpv", "out"], b"");
    assert!(run.code == 2 && run.err.contains("nothing to verify"));
}

#[test]
fn junit_cases_have_a_time_a_class_and_a_name_of_their_own() {
    let folder = folder(&[("a.b/c.ecbpv", "sound cbv sound cbv")]);
    let run = run_in(folder.path(), &["check", ".", "--format", "junit"], b"");
    let document = roxmltree::Document::parse(&run.out).unwrap();
    let cases = document.descendants().filter(|node| node.has_tag_name("testcase"));
    let cases: Vec<_> =
        cases.map(|case| ["classname", "name", "time"].map(|name| case.attribute(name).unwrap())).collect();
    assert_eq!(cases, [["a_b.c", "sound cbv", "0.000"], ["a_b.c", "sound cbv (2)", "0.000"]]);
}

#[test]
fn github_gets_a_summary_of_everything_and_each_error_once() {
    let many: String = (0..12).map(|number| format!("lemma l{number} : 1 == 2\n")).collect();
    let folder = folder(&[
        ("a/main.ecbpv", &format!("import \"../lib.ecbpv\"\n{many}")),
        ("lib.ecbpv", "def v : bool = 1"),
        ("summary", "before\n"),
    ]);
    let mut command = binary();
    command.current_dir(folder.path()).env("GITHUB_STEP_SUMMARY", "summary");
    let out =
        String::from_utf8(command.args(["check", "a", "./lib.ecbpv", "--format", "github"]).output().unwrap().stdout)
            .unwrap();
    assert!(
        out.matches("::error file=lib.ecbpv,").count() == 1 && out.contains(", 1 error") && !out.contains(".."),
        "{out}"
    );
    let summary = std::fs::read_to_string(folder.path().join("summary")).unwrap();
    assert!(summary.starts_with("before\n") && summary.matches("is refuted").count() == 12, "{summary}");
}

#[test]
fn strings_that_look_alike_are_shown_apart() {
    for (one, other, shown) in
        [("a b", r"a\u{a0}b", r"\u{a0}"), ("a", "а", r"\u{430}"), ("é", r"e\u{301}", r"e\u{301}")]
    {
        let run =
            check(&format!("use print refute r : print \"{one}\". return () == print \"{other}\". return ()"), &[]);
        assert!(run.out.contains(shown), "{}", run.out);
    }
    assert_eq!(check("lemma café : 1 == 1", &["--only", "cafe\u{301}"]).code, 0);
}

#[test]
fn an_unknown_blames_only_what_is_there() {
    let long = format!(
        "lemma l (f : U (bool -> F bool)) : {}force f true{} == force f true{}",
        "(".repeat(60),
        " to x. force f x)".repeat(60),
        " to x. force f x".repeat(60)
    );
    let claim = &check(&long, &["--engine", "egraph", "--format", "json"]).json()["claims"][0];
    assert_eq!((&claim["help"], &claim["budgets"]), (&json!("try `--engine auto`"), &json!(["e-graph"])));
    assert!(!claim["reason"].as_str().unwrap().contains("`by`"));
}

#[test]
fn an_explanation_reads_as_its_claim_was_written() {
    let script = "use print, nat
        lemma arms (b : bool) (M N P : F unit) : (if b then M else N); P == if b then (M; P) else (N; P)
        lemma sums (a b c : nat) : (a + b) + c == a + (b + c)
        lemma labels (M : <get : F nat, put : F unit>) : <get. M #get, put. M #put> == M
        refute denied (M : F bool) : M to x. return x == M";
    let explained = check(script, &["--explain"]).out;
    assert!(
        ["else (N; P)", "(a + b) + c", "== M by eta_to"].iter().all(|part| explained.contains(part)),
        "{explained}"
    );
    assert!(!explained.contains("#get#put") && check(&explained, &["--deny-warnings"]).code == 0, "{explained}");
}

#[test]
fn latex_says_what_a_stack_a_small_letter_or_a_hypothesis_cannot_mention() {
    let cases = [
        ("(K : F A -o C) (M : F A) : K[M] == M to x. K[return x]", "not free in ${}{K}$"),
        ("(m n : F A) : m to x. n == m to x. n", "not free in ${}{n}$"),
        ("(M : F A) (given h (N : C) : M to x. N == N) : M == M", "not free in ${}{N}$"),
    ];
    for (claim, wanted) in cases {
        let latex = check(&format!("type A ctype C lemma l {claim}"), &["--format", "latex"]).out;
        assert!(latex.contains(wanted), "{}", &latex[latex.find("\\ecbpvEntry{").unwrap()..]);
    }
}
