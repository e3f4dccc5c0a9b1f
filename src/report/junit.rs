//! The report as JUnit's XML.

use super::human::{headline, plain_details};
use super::text::{plain, printable};
use super::{error_text, warning_text};
use crate::check::{ClaimReport, Error, FileReport, Report};
use maud::{Markup, PreEscaped, html};
use rustc_hash::FxHashMap;
use std::path::{Component, Path};

/// A test suite for each file, and one more for the errors and warnings.
pub(crate) fn junit(report: &Report) -> String {
    let (errors, mut cases) =
        (report.errors.len(), Cases { has_times: report.timings.is_some(), taken: FxHashMap::default() });
    let failures = report.claims().filter(|claim| !claim.is_ok()).count();
    let document = html! {
        (PreEscaped("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"))
        testsuites name="ecbpv" tests=(report.claims().count() + errors) failures=(failures) errors=(errors) time=(cases.time(report.claims())) {
            "\n"
            @for file in report.files.iter().filter(|file| !file.claims.is_empty()) { (cases.suite(file)) "\n" }
            @if errors + report.warnings.len() > 0 {
                testsuite name="errors" tests=(errors) failures="0" errors=(errors) time=(cases.time([])) {
                    "\n" @for error in &report.errors { (cases.error(error)) "\n" }
                    @if !report.warnings.is_empty() {
                        system-err { @for warning in &report.warnings { (plain(&warning_text(warning))) } } "\n"
                    }
                }
                "\n"
            }
        }
    };
    // XML cannot hold these two characters in any form.
    document.into_string().replace(['\u{FFFE}', '\u{FFFF}'], "\u{FFFD}") + "\n"
}

struct Cases {
    /// Without `--timings` every time is zero, so that a report is the same on each run.
    has_times: bool,
    /// How many cases have had each class and name.
    taken: FxHashMap<(String, String), usize>,
}

impl Cases {
    fn suite(&mut self, file: &FileReport) -> Markup {
        let (claims, failures) =
            (file.claims.iter().map(|claim| &**claim), file.claims.iter().filter(|claim| !claim.is_ok()).count());
        html! {
            testsuite name=(printable(&file.source.path)) tests=(file.claims.len()) failures=(failures) errors="0" time=(self.time(claims)) {
                "\n" properties { property name="theories" value=(file.language()) {} } "\n"
                @for claim in &file.claims { (self.claim(claim)) "\n" }
            }
        }
    }

    fn claim(&mut self, claim: &ClaimReport) -> Markup {
        let path = printable(claim.path());
        let (class, name) = self.identity(&path, &printable(&claim.name));
        html! {
            testcase classname=(class) name=(name) file=(path) line=(claim.line()) time=(self.time([claim])) {
                @if !claim.is_ok() {
                    failure type=(claim.verdict.word()) message=(headline(claim)) { (plain_details(claim)) }
                }
            }
        }
    }

    fn error(&mut self, error: &Error) -> Markup {
        let (path, (line, column)) = (printable(error.path()), error.position());
        let (class, name) = self.identity(&path, &format!("{path}:{line}:{column}"));
        html! {
            testcase classname=(class) name=(name) file=(path) line=(line) time=(self.time([])) {
                error message=(printable(&error.diagnostic.message)) { (plain(&error_text(error))) }
            }
        }
    }

    /// A class and a name that no other case has. Readers take a class for a Java one, whose dots part its packages.
    fn identity(&mut self, path: &str, name: &str) -> (String, String) {
        let parts = Path::new(path.strip_suffix(".ecbpv").unwrap_or(path)).components();
        let parts = parts
            .filter(|part| matches!(part, Component::Normal(_)))
            .map(|part| part.as_os_str().to_string_lossy().replace('.', "_"));
        let class = Some(parts.collect::<Vec<_>>().join(".")).filter(|class| !class.is_empty()).unwrap_or("run".into());
        let count = self.taken.entry((class.clone(), name.to_owned())).and_modify(|count| *count += 1).or_insert(1);
        (class, if *count == 1 { name.to_owned() } else { format!("{name} ({count})") })
    }

    fn time<'a>(&self, claims: impl IntoIterator<Item = &'a ClaimReport>) -> String {
        let times = claims.into_iter().filter(|_| self.has_times).map(|claim| claim.timings);
        format!(
            "{:.3}",
            times.map(|time| time.typing + time.search + time.kernel).sum::<std::time::Duration>().as_secs_f64()
        )
    }
}
