//! The report as one page that needs nothing else. `maud` escapes all that is put into it.

use super::counterexample::{false_step, headings, loops, parts, rows};
use super::error_text;
use super::human::{explanation, outcome_line, summary};
use super::text::{counted, is_unprintable, listed, plain, printable};
use crate::check::{
    ClaimReport, ExplainedStep, Explanation, Proved, Refutation, Report, Statements, Unknown, Verdict, claim_statement,
};
use crate::name::Name;
use crate::syntax::{Decl, Expr, Lexeme, lexemes, print_decl, print_marked};
use maud::{DOCTYPE, Markup, PreEscaped, html};
use std::ops::Range;

const WIDTH: usize = 80;
/// These keep a page quick to open, whatever was checked.
const MAX_STEPS: usize = 300;
const MAX_OUTCOMES: usize = 200;
const MAX_CODE_BYTES: usize = 20_000;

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
                    p { (plain(&summary(report))) }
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
                            @for report in &file.claims { (claim(report, file.decls.get(report.position), &statements)) }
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

fn claim(report: &ClaimReport, declaration: Option<&Decl>, statements: &Statements) -> Markup {
    let (word, name) = (report.verdict.word(), printable(&report.name));
    // An obligation is stated nowhere but in its proof.
    let generated = || explanation(report).map(|explanation| claim_statement(&explanation.chain));
    let statement = declaration.map(|declaration| print_decl(declaration, WIDTH)).or_else(generated);
    let law = |name: Name| law(name, statements.of(report, name));
    html! {
        details.claim data-verdict=(word) data-name=(name) data-ok=(report.is_ok()) open[!report.is_ok()] {
            summary {
                span.verdict { (word) } " " b { (name) } " "
                small { (report.kind.word()) @if report.path() != report.source.path { ", " (printable(report.path())) } ", line " (report.line()) @if !report.is_ok() { ", not as claimed" } }
            }
            @if let Some(about) = &report.about { p.note { code { (about) } } }
            @if let Some(statement) = statement { (code(&statement, None)) }
            @if !report.words.is_empty() { ul.words { @for sentence in &report.words { li { (prose(sentence)) } } } }
            @if !report.constants.is_empty() { p.note { "Constants: " code { (listed(&report.constants)) } } }
            @match &report.verdict {
                Verdict::Proved(proved) => (proof(proved, &law)),
                Verdict::Refuted(refutation) => (counterexample(report, refutation)),
                Verdict::Unknown(unknown) => (undecided(unknown)),
                Verdict::Assumed { .. } if !report.constants.is_empty() => p { "Assumed. It says what these constants mean." },
                Verdict::Assumed { instances: 0 } => p { "Assumed. No instance of it was run." },
                Verdict::Assumed { instances } => p { "Assumed. It showed no difference in " (counted(*instances, "instance")) "." },
                Verdict::Evaluated(outcomes) => {
                    h3 { (counted(outcomes.len(), "outcome")) }
                    (code(&outcomes.iter().take(MAX_OUTCOMES).map(outcome_line).collect::<String>(), None))
                }
            }
            @for (span, note) in &report.notes { p.note { "Line " (report.source.position(span.start).0) ": " (prose(note)) } }
            @if !report.strategies.is_empty() { p { "Programs run by " (listed(&report.strategies)) "." } }
            @if !report.left_out.is_empty() { p { "Left out: " @for own in &report.left_out { code { (own) } " " } } }
            @if !report.obligations.is_empty() {
                details.obligations {
                    summary { (counted(report.obligations.len(), "obligation")) }
                    @for obligation in &report.obligations { (claim(obligation, None, statements)) }
                }
            }
        }
    }
}

fn proof(proved: &Proved, law: &dyn Fn(Name) -> Markup) -> Markup {
    html! {
        h3 { "Trusts" }
        div.by.trusts {
            "the equations"
            @if proved.principles.is_empty() && proved.axioms.is_empty() { " alone" }
            @if !proved.proved_in_coq.is_empty() { span { "and, proved in Coq," } @for &name in &proved.proved_in_coq { (law(name)) } }
            @if !proved.tested().is_empty() { span { "and the principles" } @for name in proved.tested() { (law(name)) } }
            @if !proved.axioms.is_empty() { span { "and the axioms" } @for &name in &proved.axioms { (law(name)) } }
        }
        @if let Some(whole) = proved.explanation.as_ref().filter(|whole| !whole.steps.is_empty() || !whole.cases.is_empty()) {
            @for lemma in &whole.lemmas {
                h3 { "A lemma that was found" }
                (code(&claim_statement(&lemma.chain), None))
                (argument(lemma, law))
            }
            h3 { "Proof" }
            (argument(whole, law))
        }
    }
}

fn argument(explanation: &Explanation, law: &dyn Fn(Name) -> Markup) -> Markup {
    html! {
        (chain(&explanation.steps, law))
        @for case in &explanation.cases { p.case { (prose(&case.heading)) ":" } (chain(&case.steps, law)) }
    }
}

fn chain(steps: &[ExplainedStep], law: &dyn Fn(Name) -> Markup) -> Markup {
    html! {
        @if let Some(last) = steps.last() {
            ol.proof {
                @for step in steps.iter().take(MAX_STEPS) {
                    li {
                        (term(&step.before))
                        div.by { span.relation { (["≡", "≅", "⊑"][step.relation as usize]) } @for &name in &step.laws { (law(name)) } }
                    }
                }
                @if steps.len() > MAX_STEPS { p { "… and " (counted(steps.len() - MAX_STEPS, "more step")) } }
                li { (code(&print_marked(&last.after, WIDTH).0, None)) }
            }
        }
    }
}

/// A law's name, which opens to show its statement.
fn law(name: Name, statement: Option<String>) -> Markup {
    html! {
        @match statement {
            Some(statement) => details.law { summary { (name.as_str()) } (code(&statement, None)) },
            None => code.law { (name.as_str()) },
        }
    }
}

fn counterexample(report: &ClaimReport, refutation: &Refutation) -> Markup {
    html! {
        h3 { "Counterexample" @if let Some(step) = false_step(report, refutation) { ": " (step) } }
        table.choices {
            @for (name, verb, meaning) in refutation.choices.iter().map(|choice| parts(choice, WIDTH - 20)) {
                tr { th { code { (name) } " " (verb) } td { (code(&meaning, None)) } }
            }
            @if let Some(context) = &refutation.context { tr { th { "context" } td { (term(context)) } } }
        }
        table.runs {
            tr { @for heading in headings(refutation) { th { (heading) } } }
            @for row in rows(refutation) { tr.differs[row.differs] { @for side in &row.sides { td { (code(side, None)) } } } }
        }
        @for (words, round) in loops(refutation) { p.note { "The " (words) " " code { (printable(round)) } } }
        details.script { summary { "As a script" } (code(&refutation.script, None)) }
    }
}

fn undecided(unknown: &Unknown) -> Markup {
    html! {
        p { @if let Some(step) = unknown.step { "Step " (step.number) ": " } (prose(&unknown.reason)) }
        @if let Some(case) = &unknown.case { p { (prose(case)) } }
        @for given in &unknown.hypotheses { (code(&format!("given {given}"), None)) }
        @if let Some(forms) = &unknown.normal_forms {
            table.runs {
                tr { th { "left normal form" } th { "right normal form" } }
                tr { @for form in forms { td { (term(form)) } } }
            }
        }
        @if let Some(help) = &unknown.help { p.note { (prose(help)) } }
        @if let Some(lemma) = &unknown.lemma { (code(lemma.trim_end(), None)) }
    }
}

/// A message, in which backquotes surround code.
fn prose(text: &str) -> Markup {
    html! { @for (at, part) in printable(text).split('`').enumerate() { @if at % 2 == 1 { code { (part) } } @else { (part) } } }
}

fn term(expr: &Expr) -> Markup {
    let (text, marked) = print_marked(expr, WIDTH);
    code(&text, marked)
}

fn code(text: &str, marked: Option<Range<usize>>) -> Markup {
    let shown = &text[..text.floor_char_boundary(MAX_CODE_BYTES)];
    let marked = marked.map_or(0..0, |marked| marked.start.min(shown.len())..marked.end.min(shown.len()));
    html! {
        pre {
            (highlighted(&shown[..marked.start]))
            @if !marked.is_empty() { mark { (highlighted(&shown[marked.clone()])) } }
            (highlighted(&shown[marked.end..]))
            @if shown.len() < text.len() { " …" }
        }
    }
}

fn highlighted(text: &str) -> Markup {
    let text = text.replace(|letter: char| letter != '\n' && is_unprintable(letter), "\u{FFFD}");
    let styled = lexemes(&text).filter(|(lexeme, _)| matches!(lexeme, Lexeme::Keyword | Lexeme::String));
    let mut end = 0;
    html! {
        @for (lexeme, range) in styled {
            (text[std::mem::replace(&mut end, range.end)..range.start])
            @if lexeme == Lexeme::Keyword { b { (text[range]) } } @else { i { (text[range]) } }
        }
        (text[end..])
    }
}
