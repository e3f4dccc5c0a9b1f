//! The README and the docs: every `ecbpv` block checks, and every `console` block shows what its commands print.
//! With `ECBPV_BLESS=1` the `console` blocks are rewritten instead.

mod common;

use common::*;
use std::path::Path;

const TOP: &str = env!("CARGO_MANIFEST_DIR");

fn pages() -> Vec<String> {
    let docs = std::fs::read_dir(Path::new(TOP).join("docs")).unwrap();
    docs.map(|entry| format!("docs/{}", entry.unwrap().file_name().to_str().unwrap()))
        .chain(["README.md".into()])
        .collect()
}

/// What `ecbpv …` prints, perhaps after `echo TEXT |` or `printf TEXT |`.
fn output_of(command: &str) -> String {
    let words = shlex::split(command).unwrap();
    let (input, arguments) = match &words.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        ["ecbpv", arguments @ ..] => (String::new(), arguments.to_vec()),
        ["echo", text, "|", "ecbpv", arguments @ ..] => (format!("{text}\n"), arguments.to_vec()),
        ["printf", text, "|", "ecbpv", arguments @ ..] => (text.replace("\\n", "\n"), arguments.to_vec()),
        _ => panic!("cannot run {command}"),
    };
    let run = run_in(Path::new(TOP), &arguments, input.as_bytes());
    (run.err + &run.out).lines().map(|line| format!("{}\n", line.trim_end())).collect()
}

fn with_fresh_output(page: &str) -> String {
    let (mut fresh, mut in_console) = (String::new(), false);
    for line in page.lines() {
        let command = line.strip_prefix("$ ").filter(|_| in_console);
        if !in_console || command.is_some() || line == "```" {
            fresh += &format!("{line}\n{}", command.map_or(String::new(), output_of));
        }
        in_console = line == "```console" || (in_console && line != "```");
    }
    fresh
}

#[test]
fn every_block_checks() {
    let report = run(&["check", "README.md", "docs", "latex", "--format", "json"]);
    assert!(report.code == 0 && verdicts(&report.json()).len() > 25, "{}", report.out);
}

#[test]
fn quoted_output_is_what_the_commands_print() {
    for page in pages() {
        let path = Path::new(TOP).join(&page);
        let written = std::fs::read_to_string(&path).unwrap();
        let fresh = with_fresh_output(&written);
        if std::env::var_os("ECBPV_BLESS").is_some() {
            std::fs::write(path, fresh).unwrap();
        } else {
            let difference = written.lines().zip(fresh.lines()).find(|(written, fresh)| written != fresh);
            assert!(written == fresh, "{page} is out of date at {difference:?}");
        }
    }
}

#[test]
fn every_link_leads_to_a_file_and_the_readme_lists_every_page() {
    let readme = std::fs::read_to_string(Path::new(TOP).join("README.md")).unwrap();
    for page in pages() {
        assert!(page == "README.md" || readme.contains(&format!("]({page})")), "{page}");
        let path = Path::new(TOP).join(&page);
        let text = std::fs::read_to_string(&path).unwrap();
        let prose: String = text.split('`').step_by(2).collect();
        for target in prose.split("](").skip(1).filter_map(|rest| rest.split([')', '#']).next()) {
            assert!(path.parent().unwrap().join(target).exists(), "{page}: {target}");
        }
    }
}
