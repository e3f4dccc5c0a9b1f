//! The report as one page that needs nothing else. `maud` escapes all that is put into it.

mod code;
mod evidence;

use super::error_text;
use super::human::{explanation, outcome_line, summary};
use super::parts::{Part, parts};
use super::text::{counted, listed, plain, printable};
use crate::check::{ClaimReport, Report, Statements, Verdict, claim_statement};
use crate::name::Name;
use crate::syntax::{Decl, DeclKind, print_decl};
use code::{WIDTH, code, prose};
use evidence::{counterexample, law, proof, trusts, undecided};
use maud::{DOCTYPE, Markup, PreEscaped, html};

/// This keeps a page quick to open, whatever was checked.
const MAX_OUTCOMES: usize = 200;

pub(crate) fn page(report: &Report) -> String {
    let count = |word: &str| report.claims().filter(|claim| claim.verdict.word() == word).count();
    let page = html! {
        (DOCTYPE)
        html lang="en" {
            head {
                meta charset="utf-8";
                meta name="viewport" content="width=device-width, initial-scale=1";
                title { "ecbpv report" }
                style { (PreEscaped(include_str!("page.css"))) }
            }
            body {
                header {
                    h1 { "ecbpv report" }
                    p #result data-passed=(report.exit_code() == 0) { b { (result(report)) } " " (plain(&summary(report))) }
                    form #filters hidden {
                        input #search type="search" placeholder="Filter by name" aria-label="Filter by name";
                        @for word in ["proved", "refuted", "unknown", "assumed", "evaluated"].into_iter().filter(|word| count(word) > 0) {
                            label { input type="checkbox" name="verdict" value=(word) checked; " " (word) " (" (count(word)) ")" }
                        }
                        label { input #failing type="checkbox"; " only those not as claimed" }
                    }
                }
                main {
                    @for error in &report.errors { pre.error { (plain(&error_text(error))) } }
                    @for warning in &report.warnings { pre.error { (plain(&super::warning_text(warning))) } }
                    @for file in report.files.iter().filter(|file| !file.claims.is_empty()) {
                        @let statements = Statements::new(file);
                        section {
                            h2 { (printable(&file.source.path)) " " small { "(" (file.language()) ")" } }
                            @for part in parts(file) {
                                @match part {
                                    Part::Declarations(decls) => div.declarations { @for decl in decls { (code(&print_decl(decl, WIDTH), None)) } },
                                    Part::Claim(report) => (claim(report, file.decls.get(report.position), &statements)),
                                }
                            }
                        }
                    }
                    p #nothing hidden { "No claim matches." }
                }
                script { (PreEscaped(include_str!("page.js"))) }
            }
        }
    };
    page.into_string() + "\n"
}

/// As the exit status has it.
fn result(report: &Report) -> &'static str {
    match report.exit_code() {
        0 => "Passed.",
        1 => "Failed: a claim is false.",
        2 if report.errors.is_empty() => "Failed: warnings are denied.",
        2 => "Failed: there are errors.",
        _ => "Failed: a claim is undecided.",
    }
}

/// What it says and what that rests on are always shown. The evidence opens.
fn claim(report: &ClaimReport, declaration: Option<&Decl>, statements: &Statements) -> Markup {
    let (word, name) = (report.verdict.word(), printable(&report.name));
    let law = |name: Name| law(name, statements.of(report, name));
    let evidence = |title: &str, content: Markup| {
        html! { details.evidence open[!report.is_ok()] { summary { (title) } (content) } }
    };
    html! {
        article.claim data-verdict=(word) data-name=(name) data-ok=(report.is_ok()) {
            h3 {
                span.verdict { (word) } " " b { (name) } " "
                small { (report.kind.word()) @if report.path() != report.source.path { ", " (printable(report.path())) } ", line " (report.line()) @if !report.is_ok() { ", not as claimed" } }
            }
            @if let Some(about) = &report.about { p.note { code { (about) } } }
            @if let Some(statement) = statement(report, declaration) { (code(&statement, None)) }
            @if !report.constants.is_empty() { p.note { "Constants: " code { (listed(&report.constants)) } } }
            @if !report.strategies.is_empty() { p.note { "Programs run by " (listed(&report.strategies)) "." } }
            @if !report.left_out.is_empty() { p.note { "Left out: " @for own in &report.left_out { code { (own) } " " } } }
            @match &report.verdict {
                Verdict::Proved(proved) => {
                    (trusts(proved, &law))
                    @if let Some(whole) = explanation(report) { (evidence("Proof", proof(whole, &law))) }
                }
                Verdict::Refuted(refutation) => (evidence("Counterexample", counterexample(report, refutation))),
                Verdict::Unknown(unknown) => (evidence("Why it is undecided", undecided(unknown))),
                Verdict::Assumed { instances } => p.note { (assumed(report, *instances)) },
                Verdict::Evaluated(outcomes) => {
                    h4 { (counted(outcomes.len(), "outcome")) }
                    (code(&outcomes.iter().take(MAX_OUTCOMES).map(outcome_line).collect::<String>(), None))
                }
            }
            @if !report.words.is_empty() {
                details.evidence { summary { "In words" } ul.words { @for sentence in &report.words { li { (prose(sentence)) } } } }
            }
            @for (span, note) in &report.notes { p.note { "Line " (report.source.position(span.start).0) ": " (prose(note)) } }
            @if !report.obligations.is_empty() {
                details.obligations {
                    summary { (counted(report.obligations.len(), "obligation")) }
                    @for obligation in &report.obligations { (claim(obligation, None, statements)) }
                }
            }
        }
    }
}

/// A chain that is proved is shown by its ends. An obligation is stated nowhere but in its proof.
fn statement(report: &ClaimReport, declaration: Option<&Decl>) -> Option<String> {
    match (declaration, explanation(report)) {
        (Some(Decl { kind: DeclKind::Claim(claim), .. }), Some(_)) => Some(claim_statement(claim)),
        (Some(declaration), _) => Some(print_decl(declaration, WIDTH)),
        (None, explanation) => explanation.map(|explanation| claim_statement(&explanation.chain)),
    }
}

fn assumed(report: &ClaimReport, instances: usize) -> String {
    match instances {
        _ if !report.constants.is_empty() => "Assumed. It says what these constants mean.".into(),
        0 => "Assumed. No instance of it was run.".into(),
        _ => format!("Assumed. It showed no difference in {}.", counted(instances, "instance")),
    }
}
