//! The report as one JSON object. docs/commands.md lists its fields.

use super::human::{chain_text, explanation};
use super::text::{WIDTH, is_unprintable};
use crate::check::{ClaimReport, Error, Outcome, Report, StepPlace, Timings, Verdict};
use crate::name::Name;
use crate::syntax::{Source, Span, print_expr};
use serde::Serialize;
use std::collections::BTreeMap;

#[derive(Serialize)]
struct Document<'a> {
    version: u32,
    files: Vec<File<'a>>,
    claims: Vec<Claim<'a>>,
    errors: Vec<Message<'a>>,
    warnings: Vec<Message<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    timings: Option<Seconds>,
}

#[derive(Serialize)]
struct File<'a> {
    file: &'a str,
    theories: Vec<&'static str>,
    language: String,
}

#[derive(Default, Serialize)]
struct Claim<'a> {
    file: &'a str,
    line: usize,
    name: &'a str,
    kind: &'static str,
    verdict: &'static str,
    ok: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    relation: Option<&'static str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    laws: Option<Vec<&'static str>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    principles: Option<Vec<&'static str>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    proved_in_coq: Option<Vec<&'static str>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    axioms: Option<Vec<&'static str>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    explanation: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    constants: Option<Vec<&'static str>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    in_words: Option<&'a [String]>,
    #[serde(skip_serializing_if = "Option::is_none")]
    step: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    counterexample: Option<Counterexample<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    reason: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    budgets: Option<&'a [&'static str]>,
    #[serde(skip_serializing_if = "Option::is_none")]
    normal_forms: Option<Sides>,
    #[serde(skip_serializing_if = "Option::is_none")]
    case: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    hypotheses: Option<&'a [String]>,
    #[serde(skip_serializing_if = "Option::is_none")]
    help: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    lemma: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    instances: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    warning: Option<&'static str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    outcomes: Option<&'a [Outcome]>,
    #[serde(skip_serializing_if = "Option::is_none")]
    notes: Option<Vec<Message<'a>>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    obligations: Option<Vec<Claim<'a>>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    about: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    strategies: Option<Vec<&'static str>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    left_out: Option<&'a [String]>,
    #[serde(skip_serializing_if = "Option::is_none")]
    model: Option<&'static str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    faults: Option<&'a [String]>,
}

#[derive(Serialize)]
struct Counterexample<'a> {
    script: &'a str,
    left: &'a [Outcome],
    right: &'a [Outcome],
    /// By side.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    loops: BTreeMap<&'static str, &'a str>,
}

#[derive(Serialize)]
struct Sides {
    left: String,
    right: String,
    cut_short: bool,
}

#[derive(Serialize)]
struct Message<'a> {
    file: &'a str,
    line: usize,
    column: usize,
    message: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    help: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    related: Option<Vec<Message<'a>>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    fix: Option<Vec<Replacement<'a>>>,
}

/// The end is exclusive.
#[derive(Serialize)]
struct Replacement<'a> {
    /// Present if it is not the file of the message.
    #[serde(skip_serializing_if = "Option::is_none")]
    file: Option<&'a str>,
    line: usize,
    column: usize,
    end_line: usize,
    end_column: usize,
    text: &'a str,
}

#[derive(Serialize)]
struct Seconds {
    parsing: f64,
    typing: f64,
    search: f64,
    kernel: f64,
}

pub(crate) fn json(report: &Report) -> String {
    let seconds = |timings: Timings| Seconds {
        parsing: timings.parsing.as_secs_f64(),
        typing: timings.typing.as_secs_f64(),
        search: timings.search.as_secs_f64(),
        kernel: timings.kernel.as_secs_f64(),
    };
    let (claims, errors) = (report.claims().map(claim).collect(), report.errors.iter().map(error).collect());
    let warnings = report.warnings.iter().map(error).collect();
    let files = report.files.iter().filter(|file| !file.claims.is_empty()).map(|file| File {
        file: &file.source.path,
        theories: file.theories.iter().map(|theory| theory.name()).collect(),
        language: file.language(),
    });
    let document =
        Document { version: 1, files: files.collect(), claims, errors, warnings, timings: report.timings.map(seconds) };
    let text = serde_json::to_string_pretty(&document).expect("numbers and strings are valid JSON") + "\n";
    // JSON lets some controls stand raw in a string, and a terminal would obey them.
    let is_raw = |letter: char| letter > '~' && is_unprintable(letter);
    if text.bytes().all(|byte| byte <= b'~') {
        return text;
    }
    text.chars().fold(String::new(), |mut safe, letter| {
        if is_raw(letter) {
            safe += &format!("\\u{:04x}", u32::from(letter))
        } else {
            safe.push(letter)
        }
        safe
    })
}

fn claim(report: &ClaimReport) -> Claim<'_> {
    let names = |names: &[Name]| Some(names.iter().map(|name| name.as_str()).collect());
    let number = |step: Option<StepPlace>| step.map(|step| step.number);
    let common = Claim {
        file: report.path(),
        line: report.line(),
        name: &report.name,
        kind: report.kind.word(),
        verdict: report.verdict.word(),
        ok: report.is_ok(),
        notes: any(report.notes.iter().map(|(span, note)| message(&report.source, *span, note))),
        obligations: any(report.obligations.iter().map(claim)),
        about: report.about.as_deref(),
        model: report.model.map(Name::as_str),
        strategies: any(report.strategies.iter().map(|name| name.as_str())),
        left_out: (!report.obligations.is_empty()).then_some(&report.left_out[..]),
        constants: any(report.constants.iter().map(|name| name.as_str())),
        in_words: Some(&report.words[..]).filter(|words| !words.is_empty()),
        faults: Some(&report.faults[..]).filter(|faults| !faults.is_empty()),
        ..Claim::default()
    };
    match &report.verdict {
        Verdict::Proved(proved) => Claim {
            relation: Some(proved.relation().sign()),
            laws: names(&proved.laws),
            principles: names(&proved.principles),
            proved_in_coq: any(proved.proved_in_coq.iter().map(|name| name.as_str())),
            axioms: names(&proved.axioms),
            explanation: explanation(report).map(chain_text),
            ..common
        },
        Verdict::Refuted(refutation) => Claim {
            step: number(refutation.step),
            counterexample: Some(Counterexample {
                script: &refutation.script,
                left: &refutation.behaviours()[0],
                right: &refutation.behaviours()[1],
                loops: (["left", "right"].into_iter().zip(&refutation.loops))
                    .filter_map(|(side, round)| Some((side, round.as_deref()?)))
                    .collect(),
            }),
            ..common
        },
        Verdict::Unknown(unknown) => Claim {
            step: number(unknown.step),
            reason: Some(&unknown.reason),
            budgets: Some(&unknown.budgets),
            normal_forms: unknown.normal_forms.as_ref().map(|[left, right]| Sides {
                left: print_expr(left, WIDTH),
                right: print_expr(right, WIDTH),
                cut_short: unknown.cut_short,
            }),
            help: unknown.help.as_deref(),
            case: unknown.case.as_deref(),
            hypotheses: Some(&unknown.hypotheses[..]).filter(|all| !all.is_empty()),
            lemma: unknown.lemma.as_deref(),
            ..common
        },
        &Verdict::Assumed { instances } => Claim {
            instances: Some(instances),
            warning: (instances == 0).then_some("no instance of it was run"),
            ..common
        },
        Verdict::Evaluated(outcomes) => Claim { outcomes: Some(outcomes), ..common },
    }
}

/// The message ends with the suggestion, so that a tool which shows only `message` shows that too.
fn error(error: &Error) -> Message<'_> {
    let ((line, column), diagnostic) = (error.position(), &error.diagnostic);
    let related = error
        .source
        .iter()
        .flat_map(|source| diagnostic.related.iter().map(|(span, text)| message(source, *span, text)));
    let help = diagnostic.help.as_deref();
    let message = help.map_or(diagnostic.message.clone(), |help| format!("{}; {help}", diagnostic.message));
    let fix = error.edits().map(|(file, span, text)| {
        let ((line, column), (end_line, end_column)) = (file.position(span.start), file.position(span.end));
        Replacement {
            file: Some(&*file.path).filter(|&path| path != error.path()),
            line,
            column,
            end_line,
            end_column,
            text,
        }
    });
    Message { file: error.path(), line, column, message, help, related: any(related), fix: any(fix) }
}

fn message<'a>(source: &'a Source, span: Span, text: &str) -> Message<'a> {
    let (line, column) = source.position(span.start);
    Message {
        file: source.path_at(span.start),
        line,
        column,
        message: text.to_string(),
        help: None,
        related: None,
        fix: None,
    }
}

fn any<T>(items: impl Iterator<Item = T>) -> Option<Vec<T>> {
    Some(items.collect::<Vec<T>>()).filter(|items| !items.is_empty())
}
