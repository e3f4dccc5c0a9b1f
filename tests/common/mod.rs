//! Running the binary on scripts, as a user would.
#![allow(dead_code, reason = "each test file uses its own share of these")]

use serde_json::Value;
use std::io::Write;
use std::path::Path;
use std::process::{Command, Stdio};

pub struct Run {
    pub code: i32,
    pub out: String,
    pub err: String,
}

pub fn binary() -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_ecbpv"));
    command.env_remove("CLICOLOR_FORCE").env_remove("NO_COLOR").env_remove("GITHUB_STEP_SUMMARY");
    command
}

/// Runs `ecbpv` in `folder`, with `input` on standard input.
pub fn run_in(folder: &Path, arguments: &[&str], input: &[u8]) -> Run {
    let mut command = binary();
    command.current_dir(folder).args(arguments).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut child = command.spawn().unwrap();
    // A command that reads no input may have ended already.
    _ = child.stdin.take().unwrap().write_all(input);
    let output = child.wait_with_output().unwrap();
    let text = |bytes: Vec<u8>| String::from_utf8(bytes).unwrap();
    Run { code: output.status.code().expect("ended by a signal"), out: text(output.stdout), err: text(output.stderr) }
}

/// Runs `ecbpv` at the top of the project.
pub fn run(arguments: &[&str]) -> Run {
    run_in(Path::new(env!("CARGO_MANIFEST_DIR")), arguments, b"")
}

/// `ecbpv check -` on a script.
pub fn check(script: &str, options: &[&str]) -> Run {
    run_in(Path::new(env!("CARGO_MANIFEST_DIR")), &[&["check", "-"], options].concat(), script.as_bytes())
}

/// The JSON report of a script.
pub fn report(script: &str) -> Value {
    check(script, &["--format", "json"]).json()
}

/// A temporary folder with these files in it.
pub fn folder(files: &[(&str, &str)]) -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in files {
        let path = folder.path().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, text).unwrap();
    }
    folder
}

/// Each claim's verdict, of a report with no errors.
pub fn verdicts(report: &Value) -> Vec<&str> {
    assert_eq!(report["errors"], serde_json::json!([]));
    report["claims"].as_array().unwrap().iter().map(|claim| claim["verdict"].as_str().unwrap()).collect()
}

impl Run {
    pub fn json(&self) -> Value {
        serde_json::from_str(&self.out).unwrap_or_else(|error| panic!("{error}: {}{}", self.out, self.err))
    }
}

/// The message of each warning in a report.
pub fn warnings(report: &Value) -> Vec<&str> {
    report["warnings"].as_array().unwrap().iter().map(|warning| warning["message"].as_str().unwrap()).collect()
}
