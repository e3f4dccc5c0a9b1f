//! The reports that CI systems read: JUnit's XML and GitHub's annotations.

use super::human::{headline, plain_details, summary};
use super::text::{plain, printable};
use crate::check::{ClaimReport, Error, Report, Verdict};
use maud::{Markup, PreEscaped, html};

/// A test suite for each file, and one more for the errors.
pub(crate) fn junit(report: &Report) -> String {
    let failures = |claims: &mut dyn Iterator<Item = &ClaimReport>| claims.filter(|claim| !claim.is_ok()).count();
    let errors = report.errors.len();
    let document = html! {
        (PreEscaped("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"))
        testsuites name="ecbpv" tests=(report.claims().count() + errors) failures=(failures(&mut report.claims())) errors=(errors) {
            "\n"
            @for file in report.files.iter().filter(|file| !file.claims.is_empty()) {
                @let failed = failures(&mut file.claims.iter().map(|claim| &**claim));
                testsuite name=(printable(&file.source.path)) tests=(file.claims.len()) failures=(failed) errors="0" {
                    "\n" @for claim in &file.claims { (claim_case(claim)) "\n" }
                }
                "\n"
            }
            @if errors > 0 {
                testsuite name="errors" tests=(errors) failures="0" errors=(errors) {
                    "\n" @for error in &report.errors { (error_case(error)) "\n" }
                }
                "\n"
            }
        }
    };
    // XML cannot hold these two characters in any form.
    document.into_string().replace(['\u{FFFE}', '\u{FFFF}'], "\u{FFFD}") + "\n"
}

/// An annotation for each error and for each claim that needs attention, and then the summary.
pub(crate) fn github(report: &Report) -> String {
    let mut text = String::new();
    for error in &report.errors {
        text += &annotation("error", error.path(), error.position(), "ecbpv", &error_message(error));
    }
    for warning in &report.warnings {
        text += &annotation("warning", warning.path(), warning.position(), "ecbpv", &error_message(warning));
    }
    for claim in report.claims() {
        let level = match claim.verdict {
            Verdict::Assumed { instances: 0 } => "warning",
            _ if claim.is_ok() => continue,
            _ => "error",
        };
        let title = format!("{} {}: {}", claim.kind.word(), claim.name, claim.verdict.word());
        let message = format!("{}\n{}", headline(claim), plain_details(claim));
        text +=
            &annotation(level, &claim.source.path, claim.source.position(claim.span.start), &title, message.trim_end());
    }
    text + &plain(&summary(report))
}

/// With its suggestion.
pub(crate) fn error_message(error: &Error) -> String {
    let help = error.diagnostic.help.iter().map(|help| format!("\nhelp: {}", printable(help)));
    printable(&error.diagnostic.message).into_owned() + &help.collect::<String>()
}

fn claim_case(claim: &ClaimReport) -> Markup {
    let path = printable(&claim.source.path);
    html! {
        testcase classname=(path) name=(printable(&claim.name)) file=(path) line=(claim.line()) {
            @if !claim.is_ok() {
                failure type=(claim.verdict.word()) message=(headline(claim)) { (plain_details(claim)) }
            }
        }
    }
}

fn error_case(error: &Error) -> Markup {
    let (path, (line, column)) = (printable(error.path()), error.position());
    html! {
        testcase classname=(path) name={ (path) ":" (line) ":" (column) } file=(path) line=(line) {
            error message=(printable(&error.diagnostic.message)) { (plain(&super::error_text(error))) }
        }
    }
}

fn annotation(level: &str, path: &str, (line, column): (usize, usize), title: &str, message: &str) -> String {
    let data = |text: &str| text.replace('%', "%25").replace('\r', "%0D").replace('\n', "%0A");
    let property = |text: &str| data(&printable(text)).replace(':', "%3A").replace(',', "%2C");
    // GitHub matches the path against the repository's, which has no `./`.
    let path = property(path.trim_start_matches("./"));
    let place = if path.is_empty() { String::new() } else { format!("file={path},line={line},col={column},") };
    format!("::{level} {place}title={}::{}\n", property(title), data(message))
}
