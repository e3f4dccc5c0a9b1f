//! Running the binary on generated scripts, and counting what it says.

use crate::common;
use serde_json::Value;
use std::collections::BTreeMap;
use std::fmt;
use std::process::Command;

/// The report on some files, of which the last is checked.
pub struct Report {
    json: Value,
    /// The files, to show with a fault.
    pub listing: String,
}

impl Report {
    fn claim(&self, name: &str) -> Option<&Value> {
        self.json["claims"].as_array()?.iter().find(|claim| claim["name"] == name)
    }

    /// A claim with an error has no verdict, and is called `rejected`.
    pub fn verdict(&self, name: &str) -> &str {
        self.claim(name).and_then(|claim| claim["verdict"].as_str()).unwrap_or("rejected")
    }

    pub fn proved(&self, name: &str) -> bool {
        self.verdict(name) == "proved"
    }

    pub fn refuted(&self, name: &str) -> bool {
        self.verdict(name) == "refuted"
    }

    /// Those of an `eval` that finished.
    pub fn outcomes(&self, name: &str) -> Option<&Vec<Value>> {
        self.claim(name)?["outcomes"].as_array()
    }

    pub fn has_any(&self, list: &str) -> bool {
        self.json[list].as_array().is_some_and(|items| !items.is_empty())
    }
}

/// Programs that must run alike, if a proof is right.
pub struct Alike {
    pub fault: &'static str,
    pub proof: String,
    /// Each is the text of an `eval` after its name.
    pub pairs: Vec<[String; 2]>,
}

#[derive(Clone, Default)]
pub struct Checker {
    /// Gives up early on each claim. An `unknown` takes a hundred times as long as a verdict, and tests nothing.
    pub hurried: bool,
    verdicts: BTreeMap<String, usize>,
    /// Pairs of programs that both ran to the end.
    pub compared: usize,
    /// The scripts that showed each kind of fault.
    pub faults: BTreeMap<&'static str, Vec<String>>,
    pub seed: u64,
}

impl Checker {
    pub fn new(hurried: bool) -> Self {
        Checker { hurried, ..Checker::default() }
    }

    pub fn check(&mut self, script: &str) -> Report {
        self.check_files(&[("main.ecbpv", script)])
    }

    pub fn check_files(&mut self, files: &[(&str, &str)]) -> Report {
        let folder = common::folder(files);
        let other_binary = std::env::var_os("ECBPV_BINARY").map(|path| std::path::absolute(path).unwrap());
        let mut command = other_binary.map_or_else(common::binary, Command::new);
        command.current_dir(folder.path()).args(["check", files[files.len() - 1].0, "--format", "json", "--jobs", "1"]);
        if self.hurried {
            // The test of an axiom always spends its whole budget.
            let has_axiom = files.iter().any(|(_, text)| text.contains("axiom "));
            command.args(["--timeout", if has_axiom { "0.3" } else { "0.02" }]);
        }
        let output = command.output().unwrap();
        let listing = files.iter().map(|(name, text)| format!("-- {name}\n{text}\n")).collect();
        let report = Report { json: serde_json::from_slice(&output.stdout).unwrap_or_default(), listing };
        let claims = report.json["claims"].as_array();
        if claims.is_none_or(|claims| claims.iter().any(|claim| claim.get("faults").is_some())) {
            self.fault("a crash, or a step that the kernel refused", &[&report.listing]);
        }
        report
    }

    /// Counts a claim under test, as opposed to one that serves as an oracle.
    pub fn count(&mut self, report: &Report, name: &str) {
        *self.verdicts.entry(report.verdict(name).into()).or_default() += 1;
    }

    pub fn counted(&self, verdict: &str) -> usize {
        self.verdicts.get(verdict).copied().unwrap_or(0)
    }

    pub fn fault_count(&self) -> usize {
        self.faults.values().map(Vec::len).sum()
    }

    pub fn fault(&mut self, kind: &'static str, scripts: &[&str]) {
        self.faults.entry(kind).or_default().push(format!("-- seed {}\n{}", self.seed, scripts.concat()));
    }

    /// Runs the programs of all the groups in one process. Each group shows one fault at most.
    pub fn expect_alike(&mut self, preamble: &str, groups: &[Alike]) {
        if groups.is_empty() {
            return;
        }
        let evals =
            |name: &str, [left, right]: &[String; 2]| format!("eval left{name} {left}\neval right{name} {right}\n");
        let named = |number: usize| {
            groups[number].pairs.iter().zip(0..).map(move |(pair, at)| (format!("{number}_{at}"), pair))
        };
        let script: String = (0..groups.len()).flat_map(named).map(|(name, pair)| evals(&name, pair)).collect();
        let runs = self.check(&format!("{preamble}{script}"));
        for (number, group) in groups.iter().enumerate() {
            for (name, pair) in named(number) {
                let outcomes = |side| runs.claim(&format!("{side}{name}")).and_then(|claim| claim.get("outcomes"));
                let (Some(left), Some(right)) = (outcomes("left"), outcomes("right")) else { continue };
                self.compared += 1;
                if left != right {
                    self.fault(group.fault, &[&group.proof, &evals("", pair)]);
                    break;
                }
            }
        }
    }
}

/// The counts, and the shortest script of each kind of fault.
impl fmt::Display for Checker {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        self.verdicts.iter().try_for_each(|(verdict, count)| write!(out, "{count} {verdict}, "))?;
        writeln!(out, "{} pairs of runs compared", self.compared)?;
        self.faults.iter().try_for_each(|(kind, scripts)| {
            let shortest = scripts.iter().min_by_key(|script| script.len()).unwrap();
            writeln!(out, "FAULT in {} cases: {kind}\n{shortest}", scripts.len())
        })
    }
}
