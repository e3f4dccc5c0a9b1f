//! `fmt`, and `check --watch`.

use crate::common::*;
use std::io::{BufRead, BufReader};
use std::process::Stdio;

#[test]
fn fmt_changes_files_in_place_and_check_only_names_them() {
    let files = [
        ("a.ecbpv", "\u{FEFF}type  A\r\n\r\n\r\nlemma a:1==1"),
        ("b.md", "Some  prose\n```ecbpv\ntype A\n```\n"),
        ("c.tex", "Some  prose\n\\begin{ecbpv}\n  type A type B\n\\end{ecbpv}\n"),
    ];
    let folder = folder(&files);
    let (fmt, read) = (
        |arguments: &[&str]| run_in(folder.path(), &[&["fmt"], arguments].concat(), b"type  A"),
        || files.map(|(name, _)| std::fs::read_to_string(folder.path().join(name)).unwrap()),
    );
    let checked = fmt(&["--check", "."]);
    assert_eq!((checked.code, &*checked.out), (1, "./a.ecbpv:1:6: not formatted\n./c.tex:3:9: not formatted\n"));
    assert_eq!(read(), files.map(|(_, text)| text));
    assert_eq!(fmt(&["."]).code, 0);
    let latex = "Some  prose\n\\begin{ecbpv}\n  type A\n  type B\n\\end{ecbpv}\n";
    assert_eq!(read(), ["\u{FEFF}type A\r\n\r\nlemma a : 1 == 1\r\n", files[1].1, latex]);
    assert_eq!((fmt(&["--check", "."]).code, fmt(&["-"]).out), (0, "type A\n".into()));
}

#[test]
fn fmt_leaves_a_file_with_a_syntax_error_and_goes_on() {
    let folder = folder(&[("a.ecbpv", "type  A\nlemma a : )"), ("b.ecbpv", "lemma  b : nope == 1")]);
    let run = run_in(folder.path(), &["fmt", "a.ecbpv", "b.ecbpv", "c.ecbpv"], b"");
    assert!(run.code == 2 && run.err.contains("a.ecbpv:2:11") && run.err.contains("cannot read it"), "{}", run.err);
    let texts = ["a.ecbpv", "b.ecbpv"].map(|name| std::fs::read_to_string(folder.path().join(name)).unwrap());
    assert_eq!(texts, ["type  A\nlemma a : )", "lemma b : nope == 1\n"]);
}

#[test]
fn watch_checks_again_when_a_file_an_import_or_a_folder_changes() {
    let folder =
        folder(&[("in/a.ecbpv", "import \"../b.ecbpv\" lemma a : two == 2"), ("b.ecbpv", "def two : nat = 2")]);
    let mut command = binary();
    command.current_dir(folder.path()).args(["check", "--watch", "in"]).stdout(Stdio::piped()).stderr(Stdio::null());
    let mut watcher = command.spawn().unwrap();
    let (output, (sender, lines)) = (BufReader::new(watcher.stdout.take().unwrap()), std::sync::mpsc::channel());
    std::thread::spawn(move || output.lines().try_for_each(|line| sender.send(line.unwrap())));
    let steps = [
        ("unrelated.txt", "", "1 claim: 1 proved"),
        ("b.ecbpv", "def two : nat = 3", "1 claim: 1 refuted"),
        ("in/c.ecbpv", "lemma c : 1 == 1", "2 claims: 1 proved, 1 refuted"),
        ("in/a.ecbpv", "lemma a : 2 == 2", "2 claims: 2 proved"),
    ];
    let missed = steps.iter().find(|(name, text, summary)| {
        std::fs::write(folder.path().join(name), text).unwrap();
        !std::iter::from_fn(|| lines.recv_timeout(std::time::Duration::from_secs(60)).ok())
            .any(|line| line.starts_with(summary))
    });
    watcher.kill().and_then(|()| watcher.wait()).unwrap();
    assert_eq!(missed, None);
    assert_eq!(run(&["check", "--watch", "-"]).code, 2);
}
