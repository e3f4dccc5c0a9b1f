//! The report for GitHub: annotations, and a summary for the job's page.

use super::human::{headline, plain_details, summary};
use super::text::{plain, printable};
use crate::check::{Error, Report, Verdict};
use maud::html;

/// GitHub refuses a summary of over 1 MiB.
const MAX_SUMMARY_BYTES: usize = 900_000;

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
        text += &annotation(level, claim.path(), claim.source.position(claim.span.start), &title, message.trim_end());
    }
    for file in report.files.iter().filter(|file| !file.claims.is_empty()) {
        // The word in front keeps a path from being read as a command.
        text += &format!("checked {}  ({})\n", printable(&file.source.path).replace("##[", "# #["), file.language());
    }
    text + &plain(&summary(report))
}

/// With its suggestion.
pub(crate) fn error_message(error: &Error) -> String {
    let help = error.diagnostic.help.iter().map(|help| format!("\nhelp: {}", printable(help)));
    printable(&error.diagnostic.message).into_owned() + &help.collect::<String>()
}

fn annotation(level: &str, path: &str, (line, column): (usize, usize), title: &str, message: &str) -> String {
    let data = |text: &str| text.replace('%', "%25").replace('\r', "%0D").replace('\n', "%0A");
    let property = |text: &str| data(&printable(text)).replace(':', "%3A").replace(',', "%2C");
    // GitHub matches the path against the repository's, which has no `./`.
    let path = property(path.trim_start_matches("./"));
    let place = if path.is_empty() { String::new() } else { format!("file={path},line={line},col={column},") };
    format!("::{level} {place}title={}::{}\n", property(title), data(message))
}

/// All that needs attention, since GitHub shows only ten annotations of each level for a step. It is HTML with no
/// blank line, so that nothing in it is read as Markdown.
pub(crate) fn job_summary(report: &Report) -> String {
    let row = |place: String, kind: &str, text: &str| {
        html! { tr { td { code { (place) } } td { (kind) } td { pre { (text.trim_end()) } } } }
            .into_string()
            .replace('\n', "&#10;")
            + "\n"
    };
    let message = |kind: &str, error: &Error| {
        row(format!("{}:{}", printable(error.path()), error.position().0), kind, &error_message(error))
    };
    let claims = report.claims().filter(|claim| !claim.is_ok()).map(|claim| {
        let place = format!("{}:{}", printable(claim.path()), claim.line());
        row(place, claim.verdict.word(), &format!("{}\n{}", headline(claim), plain_details(claim)))
    });
    let files = report.files.iter().filter(|file| !file.claims.is_empty());
    let mut rows = (report.errors.iter().map(|error| message("error", error)))
        .chain(claims)
        .chain(report.warnings.iter().map(|warning| message("warning", warning)))
        .chain(files.map(|file| row(printable(&file.source.path).into_owned(), "theories", &file.language())));
    let mut text = format!("### ecbpv\n\n{}\n<table>\n", plain(&summary(report)));
    while let Some(next) = rows.next() {
        if text.len() + next.len() > MAX_SUMMARY_BYTES {
            text += &row(String::new(), "", &format!("{} more are in the job's log", rows.count() + 1));
            break;
        }
        text += &next;
    }
    text + "</table>\n\n"
}
